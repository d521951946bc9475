"""Plotly figures as plain dicts, which cost a hundredth of Plotly's own classes, in one shared style."""

import base64
import html
import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core import Estimate, Metric, Table, words
from ..numerics.rounding import round_span as round_span

Figure = dict[str, Any]
Trace = dict[str, Any]
Axis = dict[str, Any]
Values = ArrayLike | Sequence[float | None] | dict[str, str]  # None is a gap, and a dict is from `packed`

# One colour per concept, safe for colour-blind readers. assets/frame/style.css has the same ones for prose.
FORMULA, EXACT, SIMULATED = "#0068a8", "#007a5a", "#a8408a"
CURRENT, RIVAL = "#c24a00", "#946200"
INK, MUTED, CLOUD, GRID = "#1b2733", "#566372", "#8aa4ba", "#8896a52e"
SERIES = ("#56a9dd", "#0068a8", "#6a4fb3", "#1b2733")  # for an ordered family of curves

_AXIS_STYLE = {
    "title": {"standoff": 8, "font": {"size": 14}},
    "gridcolor": GRID,
    "zeroline": False,
    "ticklabelstandoff": 4,
    "automargin": True,
    "exponentformat": "power",
    "minexponent": 4,
}
# The Plotly template of every figure, which is shared and never changed. It keeps Plotly's own grey one out
# of a notebook, and the browser makes the dark and the large one from it.
TEMPLATE = {
    "layout": {
        "font": {"family": "Inter, system-ui, sans-serif", "size": 13, "color": INK},
        "paper_bgcolor": "#ffffff",
        "plot_bgcolor": "#ffffff",
        "margin": {"l": 62, "r": 14, "t": 10, "b": 46},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
        "hovermode": "closest",
        "hoverlabel": {"namelength": -1},
        "xaxis": _AXIS_STYLE,
        "yaxis": _AXIS_STYLE,
    }
}
# On a page a cloud of dots lies under the SVG and must show through, and a drag scrolls.
_ON_A_PAGE = {"paper_bgcolor": "rgba(0,0,0,0)", "plot_bgcolor": "rgba(0,0,0,0)", "dragmode": False}


def drop_missing(table: Table, *names: str) -> list[list[Any]]:
    """These columns of a table, without the rows in which any of them has no value."""
    whole = [row for row in zip(*(table[name] for name in names), strict=True) if None not in row]
    return [[row[place] for row in whole] for place in range(len(names))]


def escaped(text: str) -> str:
    """The user's text for a chart, where Plotly would read tags and %{templates}."""
    return html.escape(text, quote=False).replace("%{", "&#37;{")


def say(template: str) -> str:
    """As `words.say`, for text in a chart."""
    return words.filled(template, _escaped_slots(words.current_vocabulary()))


@lru_cache(maxsize=64)
def _escaped_slots(vocabulary: words.Vocabulary) -> Mapping[str, str]:
    return {slot: escaped(word) for slot, word in words.slots(vocabulary).items()}


def packed(values: ArrayLike) -> dict[str, str]:
    """Many numbers as float32 bytes: a quarter of the JSON, and nothing to parse."""
    array = np.ascontiguousarray(values, dtype="<f4")
    shape = ",".join(map(str, array.shape))
    return {"dtype": "f4", "shape": shape, "bdata": base64.b64encode(array.data).decode()}


def unpacked(values: Any) -> NDArray[Any]:
    """A trace's column as an array, whether it was `packed` or not."""
    if not isinstance(values, dict):
        return np.asarray(values)
    shape = [int(size) for size in values["shape"].split(",")]
    return np.frombuffer(base64.b64decode(values["bdata"]), dtype="<f4").reshape(shape)


def line(name: str, x: Values, y: Values, colour: str, dash: str = "solid", **more: Any) -> Trace:
    """A line trace. `more` are Plotly's options for it; those under `line` add to the usual style."""
    style = {"color": colour, "width": 2.5, "dash": dash} | more.pop("line", {})
    return _scatter("lines", name, x, y) | {"line": style} | more


def points(
    name: str, x: Values, y: Values, colour: str, shape: str = "circle", size: float = 9, **more: Any
) -> Trace:
    marker = {"color": colour, "symbol": shape, "size": size, "line": {"width": 2 * ("open" in shape)}}
    return _scatter("markers", name, x, y) | {"marker": marker} | more


def bars(x: Sequence[Any], y: Sequence[Any], colour: str | list[str], **more: Any) -> Trace:
    return {"type": "bar", "x": x, "y": y, "marker": {"color": colour}} | more


def intervals(
    values: Sequence[Any], lows: Sequence[Any], highs: Sequence[Any], colour: str = SIMULATED, **style: Any
) -> dict[str, Any]:
    """Error bars, for a trace's `error_x` or `error_y`. A point that lacks an end has no bar on that side."""
    above, below = (
        [None if None in (end, value) else abs(end - value) for end, value in zip(ends, values, strict=True)]
        for ends in (highs, lows)
    )
    return {"array": above, "arrayminus": below, "color": colour, "visible": any(above + below)} | style


def error_bars(*estimates: Estimate) -> dict[str, Any]:
    values, lows, highs = ([getattr(each, part) for each in estimates] for part in ("value", "low", "high"))
    return intervals(values, lows, highs, thickness=2, width=7)


def band(x: Sequence[float], lows: Sequence[float], highs: Sequence[float], colour: str) -> Trace:
    """A curve's 95% interval, as an outline that goes out along one side and back along the other."""
    filled = {"fill": "toself", "fillcolor": f"{colour}33", "line": {"width": 0}, "hoverinfo": "skip"}
    return line("95% interval", [*x, *x[::-1]], [*highs, *lows[::-1]], colour) | filled


def simulated_point(x: float, seen: Estimate, shape: str = "circle", **more: Any) -> Trace:
    return points("Simulated", [x], [seen.value], SIMULATED, shape, error_y=error_bars(seen), **more)


def click_to_set(columns: Mapping[str, ArrayLike], **fixed: str) -> dict[str, Any]:
    """Trace options that make a click set inputs: `columns` from the point's own values, `fixed` always."""
    table = np.column_stack([np.asarray(column) for column in columns.values()])
    return {"customdata": packed(table), "meta": {"loads": list(columns), "fixed": fixed}}


def axis(title: str, span: Sequence[float] | None = None, log: bool = False, **more: Any) -> dict[str, Any]:
    """An axis; `span` is in the data's units, also when `log`."""
    style: dict[str, Any] = {"title": {"text": title}, "type": "log" if log else "linear"}
    if span is not None:
        style["range"] = [math.log10(end) for end in span] if log else list(span)
    if log and (span is None or (min(span) >= 1e-4 and max(span) <= 1e5)):
        style["tickformat"] = ",~g"  # 100, not 10²
    return style | more


def metric_axis(metric: Metric, **more: Any) -> dict[str, Any]:
    """An axis with a metric's label, unit and way of writing numbers."""
    formats: dict[str, Any] = {"hoverformat": ",d" if metric.unit == "count" else ".3r"}
    if metric.unit == "share":
        formats = {"tickformat": ".3~%", "hoverformat": ".3~%"}
    return axis(say(metric.template + (" ({time_units})" if metric.unit == "time" else "")), **formats | more)


def count_axis(title: str, width: float, span: Sequence[float] | None = None, **more: Any) -> dict[str, Any]:
    """An axis with ticks at whole numbers only, for counts that spread over `width`."""
    return axis(title, span, **more) | ({"dtick": 1} if width < 10 else {})


def share_axis(title: str, **more: Any) -> dict[str, Any]:
    return axis(title, (-0.02, 1.03), tickformat=".0%", hoverformat=".1%") | more


def time_axis(span: Sequence[float] | None = None, **more: Any) -> Axis:
    return axis(say("Time ({time_units})"), span, **more)


def figure(traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    frame = {"template": TEMPLATE, "xaxis": x, "yaxis": y, "legend": {}}
    return {"data": list(traces), "layout": frame | layout}


def mark(drawn: Figure, x: float, label: str, colour: str, row: int = 0, side: str | None = None) -> None:
    """Add a labelled vertical line. Its label goes to `side` if there is room; `row`s keep labels apart."""
    layout = drawn["layout"]
    is_log = layout["xaxis"]["type"] == "log"
    place = math.log10(x) if is_log else x
    low, high = layout["xaxis"].get("range", (place, math.inf))
    style = {"color": colour, "width": 1.5, "dash": "dot"}
    _add_upright(drawn, "line", x, x, line=style)
    along = (place - low) / (high - low)
    if side is None or not 0.3 <= along <= 0.7:
        side = "left" if along > 0.5 else "right"
    anchor = "right" if side == "left" else "left"
    _label_at(drawn, label, colour, place, y=1, xanchor=anchor, yshift=-32 * row, align=anchor)


def rule(
    drawn: Figure, on: str, value: float, name: str = "Target", colour: str = RIVAL, dash: str = "dot"
) -> None:
    """Rule a line across the chart at a value `on` an axis, such as "y" or "x2". Its name is listed once."""
    own, other = ("x", "y") if on[0] == "x" else ("y", "x")
    place = {f"{own}ref": on, f"{own}0": value, f"{own}1": value}
    across = {f"{other}ref": f"{other}{on[1:]} domain", f"{other}0": 0, f"{other}1": 1}
    shapes = drawn["layout"].setdefault("shapes", [])
    is_listed = bool(name) and all(shape.get("name") != name for shape in shapes)
    named = {"type": "line", "name": name, "showlegend": is_listed}
    shapes.append(place | across | named | {"line": {"color": colour, "width": 2, "dash": dash}})


def shade(drawn: Figure, start: float, end: float, colour: str = GRID, label: str = "") -> None:
    """Add an upright band behind the curves."""
    _add_upright(drawn, "rect", start, end, layer="below", fillcolor=colour, line={"width": 0})
    if label:
        is_log = drawn["layout"]["xaxis"]["type"] == "log"
        middle = math.log10(start * end) / 2 if is_log else (start + end) / 2
        _label_at(drawn, label, MUTED, middle, y=0.85, textangle=-90)


def _add_upright(drawn: Figure, kind: str, start: float, end: float, **style: Any) -> None:
    shape = {"type": kind, "x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
    drawn["layout"].setdefault("shapes", []).append(shape | style)


def _label_at(drawn: Figure, text: str, colour: str, x: float, **place: Any) -> None:
    annotate(drawn, text, colour, x=x, xref="x", yanchor="top", **place)


def annotate(drawn: Figure, text: str, colour: str = MUTED, **place: Any) -> None:
    """Add a label; its place is in fractions of the plot unless `xref` or `yref` say otherwise."""
    label = {
        "text": text,
        "showarrow": False,
        "xref": "paper",
        "yref": "paper",
        "font": {"color": colour, "size": 12},
    }
    drawn["layout"].setdefault("annotations", []).append(label | place)


def adapted(drawn: Figure) -> Figure:
    """A copy for a page, with no zooming."""
    layout = _ON_A_PAGE | drawn["layout"]
    layout["legend"] = layout.get("legend", {}) | {"itemclick": False, "itemdoubleclick": False}
    axes = {name: style | {"fixedrange": True} for name, style in layout.items() if name[1:5] == "axis"}
    return {"data": drawn["data"], "layout": layout | axes}


def _scatter(mode: str, name: str, x: Values, y: Values) -> Trace:
    across, up = (each if isinstance(each, dict) else np.asarray(each).tolist() for each in (x, y))
    return {"type": "scatter", "mode": mode, "name": name, "x": across, "y": up}
