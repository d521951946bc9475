"""A log's rate and sizes, and a forecast's plan, each from the `overview` of its study."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import Floats
from ..readers.timeline import Timeline
from . import charts
from .charts import Axis, Figure, Trace

Overview = Mapping[str, Any]

_MOST_CLASS_LINES = 4
_CLASS_COLOURS = (charts.SERIES[0], charts.SERIES[2], charts.RIVAL, charts.EXACT)


def rate_figure(log: Overview) -> Figure:
    x, axis = _time_axis(log, log["edges"])

    def steps(name: str, rates: list[float], colour: str, width: float) -> Trace:
        trace = charts.line(charts.escaped(name), x, [*rates, rates[-1]], colour, yhoverformat=".3r")
        trace["line"] |= {"shape": "hv", "width": width}
        return trace

    traces = [steps("All jobs", log["rates"], charts.SIMULATED, 2)]
    if 1 < len(log["class_rates"]) <= _MOST_CLASS_LINES:
        for (name, rates), colour in zip(log["class_rates"].items(), _CLASS_COLOURS, strict=False):
            traces.append(steps(name, rates, colour, 1.2))
    ends, _ = _time_axis(log, log["window"])
    traces.append(charts.line("Model’s steady rate", ends, [log["arrival_rate"]] * 2, charts.FORMULA, "dash"))
    figure = charts.figure(traces, axis, charts.axis("Arrivals a second", rangemode="tozero"))
    if log["window"] != [log["edges"][0], log["edges"][-1]]:
        charts.shade(figure, float(ends[0]), float(ends[1]))
    return figure


def size_figure(log: Overview) -> Figure:
    """Tails on log axes, where the few large jobs that decide the delays can be seen."""
    traces = []
    for name, column, colour, dash in (
        ("Your log", "log", charts.SIMULATED, "solid"),
        ("Fitted law", "fitted", charts.FORMULA, "dash"),
        ("Lognormal", "lognormal", charts.RIVAL, "dot"),
    ):
        sizes, shares = (np.array(log["size_tails"][each], float) for each in (column, "share"))
        hover = "%{y:.2%} of jobs are larger than %{x:.3r} s<extra>" + name + "</extra>"
        traces.append(
            charts.line(name, sizes[sizes > 0], shares[sizes > 0], colour, dash, hovertemplate=hover)
        )
    return charts.figure(
        traces,
        charts.axis("Size (seconds)", log=True, dtick=1, tickformat="~g"),
        charts.axis("Jobs that are larger", log=True, tickformat=".2~%", dtick=1),
    )


def people_figure(plan: Overview) -> Figure:
    lines = {"servers": ("Servers", charts.EXACT)}
    if plan["inputs"]["shrinkage"]:
        lines = {"scheduled": ("Scheduled", charts.CURRENT)} | lines
    return _plan_figure(plan, lines, charts.axis("People", rangemode="tozero"))


def service_figure(plan: Overview) -> Figure:
    lines = {"service_level": ("Service level", charts.FORMULA), "occupancy": ("Occupancy", charts.RIVAL)}
    return _plan_figure(plan, lines, charts.share_axis("Share"))


def _plan_figure(plan: Overview, lines: Mapping[str, tuple[str, str]], y_axis: Axis) -> Figure:
    """`lines` gives the name and the colour of each column to draw."""
    starts, ends = (np.array(plan["steps"][name]) for name in ("start", "end"))
    # A third point for each step breaks the line where time is missing.
    x, axis = _time_axis(plan, np.column_stack([starts, ends, ends]).ravel())
    breaks = np.append(starts[1:] > ends[:-1], True)
    drawn = np.column_stack([np.ones_like(breaks), breaks, breaks]).ravel()
    traces = []
    for column, (name, colour) in lines.items():
        y = np.array(plan["steps"][column], float)
        y = np.column_stack([y, y, np.full(len(y), np.nan)]).ravel()
        traces.append(charts.line(name, x[drawn], [], colour) | {"y": charts.packed(y[drawn])})
        traces[-1]["line"] |= {"shape": "hv", "width": 2 if len(starts) < 400 else 1}
    return charts.figure(traces, axis, y_axis, hovermode="x unified", showlegend=True)


def _time_axis(overview: Overview, places: ArrayLike) -> tuple[Floats, Axis]:
    """Places on an axis that shows the file's own times, and that axis."""
    timeline, seconds = Timeline(**overview["timeline"]), np.asarray(places, float)
    if timeline.calendar == "elapsed":
        return timeline.origin / 1e9 + seconds, charts.axis("Time (seconds)")
    clock = dict.fromkeys(("tickformat", "hoverformat"), "%H:%M:%S") if timeline.calendar == "clock" else {}
    axis = charts.axis("Time", type="date", tickangle=0, nticks=5) | clock
    return timeline.origin / 1e6 + 1000 * seconds, axis
