"""`waitfront.plot`: a figure for any result or frame, chosen from its columns and the declared metrics."""

import re
import reprlib
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle, takewhile
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..catalog import MODELS
from ..core import Invalid, Result, Table, capital, current_vocabulary, specs, to_text, using_vocabulary
from ..model import Model
from . import charts
from .by_method import own_figure
from .charts import Axis, Figure, Trace

_MOST_PANELS = 3
_MOST_LINES = 12
_MOST_MARKERS = 60
_LEAST_SHOWN = 1e-5  # of the likeliest count; a long flat tail would crowd out the rest
_COLOURS = (charts.FORMULA, charts.CURRENT, charts.EXACT, charts.SIMULATED, charts.RIVAL, *charts.SERIES[::2])
_TITLES = {"time": "Time ({time_units})", "start": "Start"}


def plot(result_or_frame: Any, *, x: str | None = None, y: str | Sequence[str] | None = None) -> go.Figure:
    """A Plotly figure of a `Result`, or of a frame from `sweep`, `region`, `frontier` or `Result.frame`.

    `x` and `y` name the columns to draw, if the usual ones will not do; each `y` gets a panel. A sweep is
    drawn against its input with the most values, with a line for each combination of the others.
    """
    ys = [y] if isinstance(y, str) else list(y or ())
    if isinstance(result_or_frame, Result):
        unit = result_or_frame.diagnostics.get("time_unit", current_vocabulary().time_unit)
        with using_vocabulary(replace(current_vocabulary(), time_unit=unit)):
            drawn = _of_result(result_or_frame, x, ys)
    else:
        table = _as_table(result_or_frame)
        model = max(MODELS.values(), key=lambda each: len(table.keys() & {*each.metrics, *_inputs(each)}))
        drawn = _of_table(table, model, x, ys)
    return go.Figure(drawn)


def _as_table(frame: Any) -> Table:
    if not hasattr(frame, "columns") or not hasattr(frame, "to_dict"):
        raise Invalid(f"Give a Result or a frame to plot; got {reprlib.repr(frame)}.", ["result_or_frame"])
    cells = {str(name): frame[name].to_list() for name in frame.columns}
    # Pandas has NaN for null.
    return {name: [None if cell != cell else cell for cell in column] for name, column in cells.items()}


def _of_result(result: Result, x: str | None, ys: list[str]) -> Figure:
    model = MODELS[result.model]
    if not x and not ys and (own := own_figure(result)):
        return own
    tables = [table for table in result.tables.values() if any(table.values())]
    for table in tables:
        if {*filter(None, [x]), *ys} <= table.keys():
            return _of_table(table, model, x, ys)
    if tables and (x or not set(ys) <= set(result)):
        return _of_table(tables[0], model, x, ys)  # refuses, and names the columns
    if x:
        raise Invalid("This result has no table, so it has no x. Draw a `sweep` of that input.", ["x"])
    if not len(result):
        raise Invalid("There is nothing to plot: this result holds no numbers.", ["result_or_frame"])
    _require(list(result), ys)
    return _of_metrics(result, model, ys or list(result))


def _of_metrics(result: Result, model: Model, names: list[str]) -> Figure:
    """Bars, in a panel for each unit."""
    by_unit: dict[str, list[str]] = {}
    for name in names:
        by_unit.setdefault(model.metrics[name].unit, []).append(name)
    colour = {"exact": charts.EXACT, "estimate": charts.SIMULATED}.get(result.kind, charts.FORMULA)
    drawn = charts.figure([], charts.axis(""), charts.axis(""), showlegend=False)
    heights = [len(group) + 1.4 for group in by_unit.values()]
    for place, (unit, group) in enumerate(by_unit.items()):
        number, metrics = _numbered(place), [model.metrics[name] for name in group]
        estimates = [each for name in group if (each := result.metrics[name])]
        labels = [f"{charts.say(each.template)}: <b>{each.show(result[each.name])}</b>" for each in metrics]
        bars = charts.bars([each.value for each in estimates], labels, colour, orientation="h", hoverinfo="x")
        errors = charts.error_bars(*estimates) | {"color": charts.INK}
        drawn["data"].append(bars | {"xaxis": f"x{number}", "yaxis": f"y{number}", "error_x": errors})
        top = 1 - sum(heights[:place]) / sum(heights)
        across = charts.metric_axis(metrics[0], anchor=f"y{number}", rangemode="tozero")
        drawn["layout"][f"xaxis{number}"] = across | {"title": {"text": ""}}
        if unit == "time":
            drawn["layout"][f"xaxis{number}"]["title"] = {"text": charts.say("{time_units}"), "standoff": 2}
        domain = [max(top - len(group) / sum(heights), 0), top]
        down = charts.axis("", type="category", autorange="reversed", domain=domain, anchor=f"x{number}")
        drawn["layout"][f"yaxis{number}"] = down
    drawn["layout"]["height"] = 110 + round(32 * sum(heights))
    return drawn


def _of_table(table: Table, model: Model, x: str | None, ys: list[str]) -> Figure:
    _require(list(table), [*filter(None, [x]), *ys])
    numeric = [name for name, cells in table.items() if _is_numeric(cells)]
    if not numeric:
        raise Invalid("There is nothing to plot: no column holds numbers.", ["result_or_frame"])
    swept = _swept(table, model)
    if not x and not ys and "probability" in numeric and len(numeric) > 1:
        return _distribution(table, model, [name for name in numeric if name != "probability"])
    if not x and not ys and not swept and model.trade_off and set(model.trade_off) <= table.keys():
        x, ys = model.trade_off[0], [model.trade_off[1]]
    longest = max(swept, key=lambda name: (name in numeric, len(set(table[name]))), default=None)
    x = x or longest or next(iter(table))
    along = x if x in swept else longest  # against a metric, a line still follows one input
    ys = ys or _usual_ys(table, model, [name for name in numeric if name != x and name not in swept]) or [x]
    if not swept and x != next(iter(table)):
        swept = [name for name, cells in table.items() if name != x and _is_label(cells)][:1]
    lines = _lines(table, [name for name in swept if name != along])
    return _panels(table, model, x, ys, lines, is_curve=along is not None)


def _swept(table: Table, model: Model) -> list[str]:
    """The inputs that a sweep crossed. They come first, and only a sweep has `error`."""
    if "error" not in table:
        return []
    inputs = _inputs(model)
    leading = list(takewhile(lambda name: name in inputs, table))
    # A design's first metrics may share their names with inputs, but they do not tell rows apart.
    while leading and leading[-1] in model.metrics and f"{leading[-1]}_found" not in table:
        others = {tuple(table[name][row] for name in leading[:-1]) for row in range(len(table["error"]))}
        if len(others) < len(table["error"]):
            break
        leading.pop()
    return leading


def _usual_ys(table: Table, model: Model, candidates: list[str]) -> list[str]:
    """Decisions first, then the metrics in their declared order; those that vary, if any do."""
    declared = [name for name in model.metrics if name in candidates]
    declared.sort(key=lambda name: model.metrics[name].unit != "count")
    names = declared or [name for name in candidates if not name.endswith(("_low", "_high"))]
    varying = [name for name in names if len(set(table[name]) - {None}) > 1]
    return (varying or names)[:_MOST_PANELS]


def _lines(table: Table, by: list[str]) -> dict[str, list[int]]:
    """The rows of each line, by its name."""
    lines: dict[str, list[int]] = {}
    for row in range(len(next(iter(table.values())))):
        name = ", ".join(f"{column} = {_short(table[column][row])}" for column in by)
        lines.setdefault(charts.escaped(name), []).append(row)
    return lines


def _panels(
    table: Table, model: Model, x: str, ys: list[str], lines: Mapping[str, list[int]], is_curve: bool
) -> Figure:
    places, across = table[x], _axis(model, x, anchor=f"y{_numbered(len(ys) - 1)}")
    if not _is_numeric(places) or (None in places and x in _inputs(model) and x not in model.metrics):
        is_dated = all(re.match(r"\d{4}-\d\d-\d\d", str(cell)) for cell in places)
        places = [str(cell) if is_dated else charts.escaped(_short(cell)) for cell in places]
        across |= {"type": "date" if is_dated else "category", "nticks": 12}
    drawn = charts.figure([], across, {}, showlegend=1 < len(lines) <= _MOST_LINES)
    for place, y in enumerate(ys):
        number, top = _numbered(place), 1 - place / len(ys)
        domain = [max(top - 1 / len(ys), 0) + 0.06 * (place < len(ys) - 1), top]
        drawn["layout"][f"yaxis{number}"] = _axis(model, y, domain=domain, wrapped=len(ys) > 1)
        for (name, rows), colour in zip(lines.items(), cycle(_COLOURS)):
            trace = _trace(name, [places[row] for row in rows], table, y, rows, colour, is_curve)
            drawn["data"].append(
                trace | {"yaxis": f"y{number}", "legendgroup": name, "showlegend": not place}
            )
    drawn["layout"]["height"] = max(450, 230 * len(ys))
    return drawn


def _trace(
    name: str, x: list[Any], table: Table, y: str, rows: list[int], colour: str, is_curve: bool
) -> Trace:
    """A line if x is an input or only moves one way, and otherwise separate points."""
    values, low, high = (
        [table[column][row] if column in table else None for row in rows]
        for column in (y, f"{y}_low", f"{y}_high")
    )
    known = [each for each in x if isinstance(each, int | float)]
    if is_curve or known in (sorted(known), sorted(known, reverse=True)):
        trace = charts.line(
            name, [], [], colour, mode="lines+markers" if len(x) <= _MOST_MARKERS else "lines"
        )
    else:
        trace = charts.points(name, [], [], colour, size=9 if len(x) <= _MOST_MARKERS else 4)
    return trace | {"x": x, "y": values, "error_y": charts.intervals(values, low, high, charts.INK)}


def _distribution(table: Table, model: Model, counts: list[str]) -> Figure:
    """The distribution of each count on its own."""
    traces = []
    for name, colour in zip(counts, cycle(_COLOURS)):
        values, places = np.unique(table[name], return_inverse=True)
        shares = np.bincount(places, weights=table["probability"])
        seen = shares >= _LEAST_SHOWN * shares.max()
        mode = "lines+markers" if seen.sum() <= _MOST_MARKERS else "lines"
        traces.append(charts.line(charts.escaped(name), values[seen], shares[seen], colour, mode=mode))
    across = _axis(model, counts[0]) if len(counts) == 1 else charts.axis("Count")
    return charts.figure(traces, across, charts.axis("Probability", rangemode="tozero"))


def _axis(model: Model, column: str, wrapped: bool = False, **more: Any) -> Axis:
    if metric := model.metrics.get(column.removesuffix("_found")):
        axis = charts.metric_axis(metric, **more)
    elif template := _inputs(model).get(column) if column not in _TITLES else _TITLES[column]:
        axis = charts.axis(charts.say(template), **more)
    else:
        axis = charts.axis(charts.escaped(capital(column.replace("_", " "))), **more)
    if wrapped:
        axis["title"]["text"] = "<br>".join(textwrap.wrap(axis["title"]["text"], 24, break_long_words=False))
    return axis


def _inputs(model: Model) -> dict[str, str]:
    """The title of every input of any method."""
    described = (
        spec for method in reversed(list(model.methods.values())) for spec in specs(method.params).values()
    )
    return {spec.name: spec.title_template for spec in described}


def _require(known: list[str], wanted: list[str]) -> None:
    if missing := [name for name in wanted if name not in known]:
        raise Invalid(
            f"There is no {reprlib.repr(missing[0])} to plot; choose from {', '.join(known)}.", ["x", "y"]
        )


def _is_numeric(cells: list[Any]) -> bool:
    given = [cell for cell in cells if cell is not None]
    return bool(given) and all(isinstance(cell, int | float) and not isinstance(cell, bool) for cell in given)


def _is_label(cells: list[Any]) -> bool:
    return all(isinstance(cell, str) for cell in cells) and len(set(cells)) <= _MOST_LINES


def _short(cell: Any) -> str:
    return f"{cell:.6g}" if isinstance(cell, float) else to_text(cell) if cell is None else str(cell)


def _numbered(place: int) -> str:
    """The suffix of an axis's name in Plotly, whose axes are y, y2, y3."""
    return str(place + 1) if place else ""
