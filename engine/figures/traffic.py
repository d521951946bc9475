"""A log's rate and sizes, and a forecast's plan, each from the `overview` of its study."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core import say
from ..readers.timeline import FileTimeline
from . import charts
from .charts import Axis, Figure, Trace

Overview = Mapping[str, Any]

_MOST_CLASS_LINES = 4
_CLASS_COLOURS = (charts.SERIES[0], charts.SERIES[2], charts.RIVAL, charts.EXACT)


def rate_figure(log: Overview) -> Figure:
    x, axis = _time_axis(log, log["edges"])

    def steps(name: str, rates: list[float], colour: str, width: float) -> Trace:
        style: Trace = {"line": {"shape": "hv", "width": width}, "meta": {"steps": "edges"}}
        return charts.line(charts.escaped(name), x, [*rates, rates[-1]], colour, yhoverformat=".3r", **style)

    traces = [steps(say("All {jobs}"), log["rates"], charts.SIMULATED, 2)]
    if 1 < len(log["class_rates"]) <= _MOST_CLASS_LINES:
        for (name, rates), colour in zip(log["class_rates"].items(), _CLASS_COLOURS, strict=False):
            traces.append(steps(name, rates, colour, 1.2))
    ends, _ = _time_axis(log, log["window"])
    traces.append(charts.line("Model’s steady rate", ends, [log["arrival_rate"]] * 2, charts.FORMULA, "dash"))
    figure = charts.figure(traces, axis, charts.axis("Arrivals per second", rangemode="tozero"))
    if log["window"] != [log["edges"][0], log["edges"][-1]]:
        charts.shade(figure, *ends.tolist())
    return figure


def size_figure(log: Overview) -> Figure:
    """Tails on log axes, where the few large jobs that decide the delays can be seen."""
    traces = []
    for name, column, colour, dash in (
        ("Your log", "log", charts.SIMULATED, "solid"),
        ("Fitted distribution", "fitted", charts.FORMULA, "dash"),
        ("Lognormal", "lognormal", charts.RIVAL, "dot"),
    ):
        sizes, shares = (np.array(log["size_tails"][each], float) for each in (column, "share"))
        hover = "%{y:.2%} are larger than %{x:.3r} s<extra>" + name + "</extra>"
        traces.append(
            charts.line(name, sizes[sizes > 0], shares[sizes > 0], colour, dash, hovertemplate=hover)
        )
    return charts.figure(
        traces,
        charts.axis("Size (seconds)", log=True, dtick=1, tickformat="~g"),
        charts.axis(charts.say("{Jobs} that are larger"), log=True, tickformat=".2~%", dtick=1),
    )


def people_figure(plan: Overview) -> Figure:
    lines = {
        "servers_alone": ("Each interval alone", charts.RIVAL, "dot"),
        "servers_needed": ("Needed", charts.FORMULA, "dot"),
        "servers": ("On duty", charts.EXACT, "solid"),
    }
    if plan["inputs"]["shrinkage"]:
        lines["scheduled"] = ("Scheduled", charts.CURRENT, "solid")
    if "shifts" in plan:
        lines |= {
            "servers": ("Needed on duty", charts.EXACT, "solid"),
            "rostered": ("On shift", charts.INK, "solid"),
        }
    return _plan_figure(plan, lines, charts.axis(charts.say("{Servers}"), rangemode="tozero"))


def service_figure(plan: Overview) -> Figure:
    lines = {
        "occupancy": ("Occupancy", charts.CLOUD, "solid"),
        "service_level_alone": ("Each interval alone", charts.RIVAL, "dot"),
        "service_level": ("Answered in time", charts.EXACT, "solid"),
    }
    figure = _plan_figure(plan, lines, charts.share_axis("Share"))
    if (target := plan["inputs"]["min_service_level"]) is not None:
        charts.rule(figure, "y", target)
    return figure


def _plan_figure(plan: Overview, lines: Mapping[str, tuple[str, str, str]], y_axis: Axis) -> Figure:
    """`lines` gives the name, the colour and the dash of each column to draw, if the plan has it."""
    steps, timeline = plan["steps"], FileTimeline(**plan["timeline"])
    starts, ends = (np.array(steps[name]) for name in ("start", "end"))
    # A third point for each step breaks the line where time is missing.
    x, axis = _time_axis(plan, np.column_stack([starts, ends, ends]).ravel())
    breaks = np.append(starts[1:] > ends[:-1], True)
    drawn = np.column_stack([np.ones_like(breaks), breaks, breaks]).ravel()
    times = {name.title(): list(map(timeline.label, steps[name])) for name in ("start", "end")}
    style = {"shape": "hv", "width": 2 if len(starts) < 400 else 1}
    traces = []
    for column, (name, colour, dash) in lines.items():
        if column in steps:
            y = np.array(steps[column], float)
            y = np.column_stack([y, y, np.full(len(y), np.nan)]).ravel()
            rows = {"table": times | {y_axis["title"]["text"]: steps[column]}}
            heights = charts.packed(y[drawn])
            traces.append(charts.line(name, x[drawn], heights, colour, dash, line=style, meta=rows))
    return charts.figure(traces, axis, y_axis, hovermode="x unified", showlegend=True)


def _time_axis(overview: Overview, places: ArrayLike) -> tuple[NDArray[Any], Axis]:
    """Places on an axis that shows the file's own times, and that axis."""
    timeline, seconds = FileTimeline(**overview["timeline"]), np.asarray(places, float)
    if timeline.calendar == "elapsed":
        return timeline.origin / 1e9 + seconds, charts.axis("Time (seconds)")
    form = "%H:%M" if np.ptp(seconds) >= 600 else "%H:%M:%S"
    clock = {"tickformat": form, "hoverformat": "%H:%M:%S"} if timeline.calendar == "clock" else {}
    axis = charts.axis("Time", type="date", tickangle=0, nticks=5) | clock
    # As text, since Plotly would shift a number by the browser's time zone.
    moments = np.rint(timeline.origin / 1e6 + 1000 * seconds).astype("datetime64[ms]")
    return np.datetime_as_string(moments), axis
