"""Charts of one simulated run: the jobs present over time, and its interval closing in."""

import numpy as np

from ..core import Metric, Result
from . import charts
from .charts import CURRENT, EXACT, FORMULA, SIMULATED, Figure, count_axis, figure, line, say, time_axis

_CLASS_LABELS = {
    "eager": "{Eager} jobs",
    "tolerant": "{Tolerant} jobs",
    "urgent": "Urgent {jobs}",
    "other": "Other {jobs}",
    "setup": "New calls",
    "handover": "Handovers",
}


def number_over_time(result: Result) -> Figure:
    """A step curve for each class; with one class, for all jobs present and for those that wait."""
    events, classes = result.tables["events"], result.diagnostics["classes"]
    if len(classes) > 1:
        curves = {say(_CLASS_LABELS[name]): events[f"number_{name}"] for name in classes}
    else:
        present = np.add(events["waiting"], events["in_service"]).tolist()
        curves = {"Present": present, "Waiting": events["waiting"]}
    # Of the rows of one instant, only the last holds for any time.
    time = np.array(events["time"])
    lasts = np.diff(time, append=np.inf) > 0
    traces = [
        line(name, time[lasts], np.array(counts)[lasts], colour, line={"shape": "hv", "width": 1.5})
        for (name, counts), colour in zip(curves.items(), (CURRENT, FORMULA), strict=True)
    ]
    most = max(max(trace["y"], default=0) for trace in traces)
    return figure(traces, time_axis(), count_axis("Jobs", most, rangemode="tozero"))


def closing_in(trail: list[list[float]], exact: float | None, metric: Metric) -> Figure:
    """`trail` holds [arrivals, value, low, high] as the run went on."""
    arrivals, values, lows, highs = np.array(trail).T
    band = charts.band(arrivals, lows, highs, SIMULATED)
    traces = [band, charts.line("Simulation", arrivals, values, SIMULATED, mode="lines+markers")]
    span = arrivals[0] / 1.1, max(arrivals[-1], 2 * arrivals[0]) * 1.1
    if exact is not None:
        traces.append(charts.line("Exact", span, [exact] * 2, EXACT, "dash"))
    # Doubling ticks: a run spans about one power of ten, which a log axis would label only once.
    ticks = arrivals[0] * 2.0 ** np.arange(0, 13, 1 + (span[1] > 100 * span[0]))
    x = charts.axis("Arrivals simulated", span, log=True, tickvals=ticks.tolist(), tickformat=".2~s")
    return charts.figure(
        traces, x, charts.metric_axis(metric, tickformat=".4~p" if metric.unit == "share" else "")
    )
