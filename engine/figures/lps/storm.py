"""A surge among clients who retry: what they send, what is answered, and what each cure does."""

from collections.abc import Mapping

from ...core import Result
from .. import charts
from ..charts import Figure, Trace
from ..over_time import middles

_STYLES = (
    (charts.CURRENT, "solid"),
    (charts.SERIES[2], "dash"),
    (charts.RIVAL, "dot"),
    (charts.FORMULA, "dashdot"),
    (charts.EXACT, "solid"),
)


def storm_figure(course: Result) -> Figure:
    """Chart attempts, new jobs and timely answers over time, from a simulated `transient` result."""
    rows = course.tables["timeline"]
    arriving = [load / size for load, size in zip(rows["load"], rows["mean_service"], strict=True)]
    traces = [
        charts.line("Attempts", middles(rows), rows["attempt_rate"], charts.CURRENT),
        charts.line(charts.say("New {jobs}"), middles(rows), arriving, charts.MUTED, "dot"),
        charts.line("Answered in time", middles(rows), rows["goodput"], charts.EXACT),
    ]
    rate = charts.axis(charts.say("Number {per_time}"), rangemode="tozero", hoverformat=".3r")
    return _over_time(traces, course, rate)


def cures_figure(courses: Mapping[str, Result]) -> Figure:
    """The share of jobs that succeed, by when they first arrive; the first course is the one to cure."""
    timelines = {name: course.tables["timeline"] for name, course in courses.items()}
    traces = [
        charts.line(name, middles(rows), rows["success_probability"], *style)
        for (name, rows), style in zip(timelines.items(), _STYLES, strict=False)
    ]
    success = charts.share_axis(charts.say("{Jobs} that succeed"))
    return _over_time(traces, next(iter(courses.values())), success)


def _over_time(traces: list[Trace], course: Result, y: charts.Axis) -> Figure:
    time = charts.time_axis((0, course.tables["steps"]["end"][-1]))
    return charts.figure(traces, time, y, showlegend=True)
