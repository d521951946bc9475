"""A surge among clients who retry: what they send, what is answered, and what each cure does."""

from collections.abc import Mapping

from ...core import Result
from .. import charts
from ..charts import Figure, Trace

_STYLES = (
    (charts.CURRENT, "solid"),
    (charts.SERIES[2], "dash"),
    (charts.RIVAL, "dot"),
    (charts.FORMULA, "dashdot"),
    (charts.EXACT, "solid"),
)


def storm_figure(course: Result) -> Figure:
    """From `transient` by simulation."""
    rows = course.tables["timeline"]
    arriving = [load / size for load, size in zip(rows["load"], rows["mean_service"], strict=True)]
    traces = [
        charts.line("Attempts", _middles(course), rows["attempt_rate"], charts.CURRENT),
        charts.line(charts.say("New {jobs}"), _middles(course), arriving, charts.MUTED, "dot"),
        charts.line("Answered in time", _middles(course), rows["goodput"], charts.EXACT),
    ]
    return _over_time(traces, course, charts.axis(charts.say("Number {per_time}"), rangemode="tozero"))


def cures_figure(courses: Mapping[str, Result]) -> Figure:
    """The share of jobs that succeed, by when they first arrive; the first course is the one to cure."""
    traces = [
        charts.line(name, _middles(course), course.tables["timeline"]["success_probability"], *style)
        for (name, course), style in zip(courses.items(), _STYLES, strict=False)
    ]
    success = charts.share_axis(charts.say("{Jobs} that succeed"))
    return _over_time(traces, next(iter(courses.values())), success)


def _middles(course: Result) -> list[float]:
    rows = course.tables["timeline"]
    return [(start + end) / 2 for start, end in zip(rows["start"], rows["end"], strict=True)]


def _over_time(traces: list[Trace], course: Result, y: charts.Axis) -> Figure:
    time = charts.axis(charts.say("Time ({time_units})"), (0, course.tables["steps"]["end"][-1]))
    return charts.figure(traces, time, y | {"hoverformat": y.get("hoverformat", ".3r")}, showlegend=True)
