"""A changing load above, and what it does below, beside each step's own steady state."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..catalog import MODELS, surges
from ..core import Result, Table
from . import charts
from .charts import Figure, Trace

_WAYS = {
    "exact": ("Exact", charts.EXACT),
    "formula": ("Approximation", charts.FORMULA),
    "simulate": ("Simulation", charts.SIMULATED),
}
_STEADY = "If that traffic lasted"
_STAIRS = {"steps": "pairs"}  # for a chart’s CSV, which has one row a step
_LOAD_HEIGHT, _GAP = 0.7, 0.5  # of another panel's height
_OVERLOADED = "#c24a001f"


@dataclass(frozen=True)
class Course:
    name: str
    colour: str
    result: Result


def course_of(result: Result) -> Course:
    return Course(*_WAYS[result.inputs["using"]], result)


def backlog_of(result: Result) -> str:
    """The count that is the backlog: "queue" where servers are many and some wait, or else "number"."""
    inputs = result.inputs
    never_waits = inputs.get("mean_patience") == 0 or inputs.get("queue_limit") == 0
    return "queue" if "servers" in inputs and (not never_waits or result.get("peak_queue")) else "number"


def columns_of(result: Result) -> list[str]:
    """The backlog, then the losses and delays that are not nil throughout."""
    timeline = result.tables["timeline"]
    names = [
        name
        for name in surges(result.model).measures
        if any((cell or 0) > 1e-9 for cell in timeline.get(name, ()))
    ]
    if {"success_probability", "delay_probability"} <= set(names):
        names.remove("delay_probability")
    if backlog_of(result) == "number" and "service_level" in names:
        names.remove("service_level")  # it only mirrors the loss
    return [f"{backlog_of(result)}_at_end", *names]


def figure(courses: Sequence[Course], simulated: Result | None = None) -> Figure:
    """The first course gives the load and the steady states. `simulated` checks it."""
    first = courses[0].result
    steps, metrics = first.tables["steps"], MODELS[first.model].metrics
    names = list(
        dict.fromkeys(
            [*columns_of(first), *(name for each in courses for name in columns_of(each.result)[1:])]
        )
    )
    shown = [*courses, *([course_of(simulated)] if simulated else [])]
    time = charts.time_axis((0, steps["end"][-1]), anchor=f"y{len(names) + 1}")
    drawn = charts.figure([], time, {}, showlegend=True, hovermode="x", height=150 + 130 * len(names))
    drawn["layout"]["legend"] = {"y": 1.05, "traceorder": "normal"}
    area: Trace = {"fill": "tozeroy", "fillcolor": charts.GRID, "showlegend": False}
    load = [_stairs("Load", steps, "offered_load", charts.INK, **area)]
    if any(steps["capacity"]):
        load.append(_stairs("Capacity", steps, "capacity", charts.RIVAL, dash="dot"))
    title = charts.say(surges(first.model).load_title)
    _add(drawn, 0, len(names), title, charts.axis("", hoverformat=".3r"), load)
    for place, name in enumerate(names, 1):
        traces = [
            trace for course in shown for trace in _curve(course, name, is_check=course is not shown[0])
        ]
        top = max((y for trace in traces for y in trace["y"] if y is not None), default=0)
        if (steady := f"steady_{name.removesuffix('_at_end')}") in steps:
            traces.append(_stairs(_STEADY, steps, steady, charts.MUTED, dash="dash", line={"width": 1.5}))
            top = min(max([top, *filter(None, steps[steady])]), 2 * top or 1)  # near overload it has no bound
        for trace in traces:
            trace["showlegend"] = trace.get("showlegend", place == 1)
        axis = charts.metric_axis(metrics[name], range=[-0.04 * (top or 1), 1.08 * (top or 1)])
        title = axis["title"]["text"].removesuffix(" at the end")
        _add(drawn, place, len(names), title, axis, traces, metrics[name].who_is_counted(first.inputs))
    for start, end, is_overloaded in zip(steps["start"], steps["end"], steps["overloaded"], strict=True):
        if is_overloaded:
            charts.shade(drawn, start, end, _OVERLOADED)
    if any(steps["overloaded"]):
        drawn["data"].append(charts.points("Overloaded", [None], [None], "#c24a0050", "square", 12))
    return drawn


def _add(
    drawn: Figure,
    place: int,
    below: int,
    title: str,
    axis: charts.Axis,
    traces: list[Trace],
    counted: str = "",
) -> None:
    """A panel, with its title above it: there is no room for one along its axis."""
    whole, number = _LOAD_HEIGHT + below * (1 + _GAP), place + 1 if place else ""
    bottom = (below - place) * (1 + _GAP) / whole
    top = min(bottom + (1 if place else _LOAD_HEIGHT) / whole, 1)
    style = {"title": {"text": ""}, "domain": [bottom, top], "nticks": 4, "rangemode": "tozero"}
    drawn["layout"][f"yaxis{number}"] = axis | style
    drawn["data"] += [
        trace | {"yaxis": f"y{number}", "meta": trace.get("meta", {}) | {"measure": title}}
        for trace in traces
    ]
    text = f"<b>{title}</b><br>{charts.escaped(counted)}" if counted else f"<b>{title}</b>"
    charts.annotate(drawn, text, charts.INK, x=0, y=top, xanchor="left", yanchor="bottom", align="left")


def _stairs(name: str, steps: Table, column: str, colour: str, **style: Any) -> Trace:
    times = [time for ends in zip(steps["start"], steps["end"], strict=True) for time in ends]
    heights = [cell for cell in steps[column] for _ in range(2)]
    return charts.line(name, times, heights, colour, meta=_STAIRS, **style)


def middles(timeline: Table) -> list[float]:
    return [(start + end) / 2 for start, end in zip(timeline["start"], timeline["end"], strict=True)]


def _curve(course: Course, name: str, is_check: bool) -> list[Trace]:
    """A count stands at its row's end and a share in the middle. An estimate has its interval as a band."""
    rows = course.result.tables["timeline"]
    if name not in rows:
        return []
    times = rows["end"] if name.endswith("_at_end") else middles(rows)
    curve = charts.line(charts.escaped(course.name), times, rows[name], course.colour)
    if f"{name}_low" not in rows:
        return [curve]
    curve["line"]["width"] = 1 if is_check else 2
    x, lows, highs = charts.drop_missing(rows | {"time": times}, "time", f"{name}_low", f"{name}_high")
    return [charts.band(x, lows, highs, course.colour) | {"showlegend": False}, curve]
