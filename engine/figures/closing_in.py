"""The chart of a simulation's interval closing in on the exact value."""

import numpy as np

from ..core.metrics import Metric
from . import charts
from .charts import EXACT, SIMULATED, Figure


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
