"""The tails of time and of the crowd, on a log axis."""

import numpy as np

from ...core import Result
from .. import charts
from ..charts import Axis, Figure, Trace
from .curves import METHOD_LINES

_FLOOR = 1e-4
_LONGER = {"p50": 0.5, "p95": 0.05, "p99": 0.01}


def time_tail_figure(tails: Result | None, estimate: Result | None = None) -> Figure:
    """Chart the times in `tails`, and a simulation's percentiles. It has no traces if neither has a tail."""
    times = tails.tables.get("times", {}) if tails else {}
    traces = [
        _line(name, times["time"], times[column], colour, dash)
        for name, column, colour, dash in (
            ("Wait: approximation", "wait", charts.FORMULA, "dash"),
            ("In service, at average size", "in_service", charts.SERIES[2], "dot"),
            ("Time to finish, at average size", "response", charts.SERIES[2], "dash"),
        )
        if column in times and times[column][0] > _FLOOR
    ]
    waits = (tails.diagnostics["exact_delay_probability"] or 0) if tails else 0
    if waits > _FLOOR and (traces or estimate):
        traces.append(
            charts.points("Chance of any wait: exact", [0], [waits], charts.EXACT, size=11, cliponaxis=False)
        )
    for name, pattern, shape in (
        ("Wait: simulated", "wait_{}", "circle"),
        ("Time to finish: simulated", "response_{}", "diamond"),
    ):
        found = {chance: estimate and estimate.get(pattern.format(key)) for key, chance in _LONGER.items()}
        if seen := {chance: time for chance, time in found.items() if isinstance(time, float) and time}:
            traces.append(charts.points(name, list(seen.values()), list(seen), charts.SIMULATED, shape))
    return charts.figure(traces, charts.time_axis(rangemode="tozero"), _chance_axis("taking longer"))


def crowd_tail_figure(tails: Result) -> Figure:
    """Chart the chance of each number of jobs or more, from the table `counts` of `tails`."""
    counts, limit = tails.tables["counts"], tails.inputs["limit"]
    traces = [
        _line(name, counts["number"], counts[method], colour, dash)
        for method, name, colour, dash in METHOD_LINES
        if method in counts
    ]
    x = charts.axis(charts.say("{Jobs} present"), (0, counts["number"][-1]))
    figure = charts.figure(traces, x, _chance_axis("this many or more"), showlegend=True)
    if limit and limit < counts["number"][-1]:
        charts.mark(figure, limit, "today’s limit", charts.CURRENT)
    return figure


def _line(name: str, x: list[float], chances: list[float], colour: str, dash: str) -> Trace:
    return charts.line(name, x, np.maximum(chances, _FLOOR / 100), colour, dash)  # a log axis has no zero


def _chance_axis(what: str) -> Axis:
    ticks = {"tickvals": [1, 0.1, 0.01, 0.001, _FLOOR], "ticktext": ["100%", "10%", "1%", "0.1%", "0.01%"]}
    return charts.axis(f"Chance of {what}", (_FLOOR, 1.3), log=True, hoverformat=".3~p", **ticks)
