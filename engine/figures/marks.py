"""Point out on any chart the numbers that are being talked about, with axes that have room for them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from . import charts
from .charts import Axis, Figure

NAME = "Marked"
Side = Literal["above", "below", "left", "right"]

_ROOM = 0.05  # of an axis, beyond a value that widens it
_LABELS: dict[Side, dict[str, Any]] = {
    "above": {"ax": 0, "ay": -24, "yanchor": "bottom"},
    "below": {"ax": 0, "ay": 24, "yanchor": "top"},
    "left": {"ax": -26, "ay": -12, "xanchor": "right"},
    "right": {"ax": 26, "ay": -12, "xanchor": "left"},
}


@dataclass(frozen=True)
class Mark:
    """A point, in the units of the axes."""

    text: str
    x: float
    y: float
    side: Side | None = None  # of the label; by default towards the middle
    plot: int = 1  # which of several stacked plots


def marked(figure: Figure, marks: Sequence[Mark]) -> Figure:
    """A mark that the axes cannot hold is left out."""
    drawn: Figure = {"data": list(figure["data"]), "layout": dict(figure["layout"])}
    layout = drawn["layout"]
    layout["annotations"] = list(layout.get("annotations", ()))
    for mark in (each for each in marks if fits(figure, each)):
        across, up = _axes_of(figure, mark)
        for name, value in ((across, mark.x), (up, mark.y)):
            layout[axis_key(name)] = widened(layout[axis_key(name)], [value])
        ring = charts.points(NAME, [mark.x], [mark.y], charts.INK, "circle-open", 15, xaxis=across, yaxis=up)
        drawn["data"].append(ring | {"showlegend": False, "hoverinfo": "skip", "cliponaxis": False})
        x, y = _along(layout[axis_key(across)], mark.x), _along(layout[axis_key(up)], mark.y)
        label = _label(mark.side, _share(layout[axis_key(across)], x), _share(layout[axis_key(up)], y))
        arrow = {"showarrow": True, "arrowhead": 0, "arrowcolor": charts.INK, "standoff": 8}
        box = {"arrowwidth": 1.5, "bgcolor": "#ffffffd9", "font": {"color": charts.INK, "size": 14}}
        text = f"<b>{charts.escaped(mark.text)}</b>"
        style: dict[str, Any] = label | arrow | box
        charts.annotate(drawn, text, x=x, y=y, xref=across, yref=up, **style)
    return drawn


def fits(figure: Figure, mark: Mark) -> bool:
    """Whether the chart has that plot, and its axes can hold those numbers."""
    axes = [figure["layout"].get(axis_key(name)) for name in _axes_of(figure, mark)]
    return all(
        axis is not None and is_numeric(axis) and math.isfinite(value) and (value > 0 or not _is_log(axis))
        for axis, value in zip(axes, (mark.x, mark.y), strict=True)
    )


def up_to(figure: Figure, top: float) -> Figure:
    """A copy of the figure whose y axis is linear, from 0 to `top`."""
    axis = {key: value for key, value in figure["layout"].get("yaxis", {}).items() if key != "dtick"}
    return figure | {"layout": figure["layout"] | {"yaxis": axis | {"type": "linear", "range": [0, top]}}}


def widened(axis: Axis, values: Sequence[float], margin: float = _ROOM) -> Axis:
    """A copy of the axis that reaches these values. An automatic axis is left as it is."""
    places = [_along(axis, value) for value in values if value > 0 or not _is_log(axis)]
    if not places or "range" not in axis or (span := axis["range"])[0] >= span[1]:
        return axis
    low, high = min(span[0], *places), max(span[1], *places)
    room = margin * (high - low)
    return axis | {"range": [low - room * (low < span[0]), high + room * (high > span[1])]}


def span_of(axis: Axis) -> tuple[float, float]:
    """What an axis shows, in the data's units."""
    if "range" not in axis:
        return -math.inf, math.inf
    low, high = sorted(10**end if _is_log(axis) else end for end in axis["range"])
    return low, high


def axis_key(name: str) -> str:
    """The layout's key for what a trace calls "y2"."""
    return f"{name[0]}axis{name[1:]}"


def is_numeric(axis: Axis) -> bool:
    return axis.get("type", "linear") in ("linear", "log")


def _label(side: Side | None, across: float, up: float) -> dict[str, Any]:
    """Near an edge it leans inwards, or it would be cut off or lie on the legend."""
    inwards: Side = "left" if across >= 0.5 else "right"
    label = _LABELS[side or inwards]
    if abs(across - 0.5) >= 0.35:
        is_upright = side in ("above", "below")
        label = label | {"xanchor": _LABELS[inwards]["xanchor"]} if is_upright else _LABELS[inwards]
    return label | {"ay": abs(label["ay"]), "yanchor": "top"} if up > 0.9 else label


def _share(axis: Axis, place: float) -> float:
    low, high = axis.get("range", (place - 1, place + 1))
    return float((place - low) / ((high - low) or 1))


def _axes_of(figure: Figure, mark: Mark) -> tuple[str, str]:
    up = f"y{mark.plot}" if mark.plot > 1 else "y"
    return next((each.get("xaxis", "x") for each in figure["data"] if each.get("yaxis", "y") == up), "x"), up


def _is_log(axis: Axis) -> bool:
    return axis.get("type") == "log"


def _along(axis: Axis, value: float) -> float:
    return math.log10(value) if _is_log(axis) else value
