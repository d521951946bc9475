"""A metric against the number of servers or of calls, with its target and the current setting."""

import math
from typing import Any

import numpy as np

from waitfront.figures import charts
from waitfront.figures.charts import Figure
from waitfront.models.erlang.exact import exact_measures
from waitfront.models.erlang.formula import limit_measures
from waitfront.models.erlang.measures import Measures
from waitfront.models.erlang.params import MOST_SERVERS
from waitfront.models.erlang.targets import METRIC_OF
from waitfront.numerics.arrays import Floats

from .inputs import ModelParams

_TITLES = {
    "service_level": "Calls answered in time",
    "abandon_probability": "Calls lost",
    "all_busy_probability": "Calls that find all busy",
    "mean_wait": "Mean wait (s)",
    "occupancy": "Occupancy",
}
_MOST_POINTS = 80


def headline(params: ModelParams) -> str:
    """The metric that people quote for this model."""
    return "abandon_probability" if params.mean_patience == 0 else "service_level"


def server_counts(params: ModelParams, needed: int | None) -> Floats:
    """The numbers of servers to chart: where the metrics change, the current number and the needed one."""
    root = math.sqrt(params.load)
    low = params.load - (0.5 if params.mean_patience is None else 2) * root - 1
    marked = [params.servers, needed or params.servers]
    low, high = charts.round_span(min(low, min(marked) - 1), max(params.load + 3 * root + 3, max(marked) + 1))
    counts = np.append(np.linspace(low, high, _MOST_POINTS), marked)
    return np.unique(np.clip(np.rint(counts), 1, MOST_SERVERS))


def against_servers(
    params: ModelParams, counts: Floats, metrics: list[str], needed: int | None
) -> list[Figure]:
    """One figure per metric. A click on a point loads its number of servers."""
    exact, limit = (
        measure(counts, params.arrival_rate, params.mean_service, params)
        for measure in (exact_measures, limit_measures)
    )
    clicks = charts.loads_on_click({"servers": counts})
    figures = []
    for metric in metrics:
        x = charts.count_axis("Servers", len(counts), (counts[0] - 0.5, counts[-1] + 0.5), hoverformat=",d")
        drawn = _figure(params, metric, x, counts, exact, params.servers, mode="lines+markers", **clicks)
        curve = charts.line("Heavy-traffic limit", counts, _shown(limit, metric), charts.FORMULA, "dash")
        drawn["data"].insert(0, curve | {"hoverinfo": "skip"})
        if params.mean_patience is None:
            _shade_overload(drawn, -math.inf, params.load)
        if needed:
            clear_of_curve = "left" if metric == "service_level" else "right"
            charts.mark(drawn, needed, f"{needed:,} needed", charts.INK, side=clear_of_curve)
        figures.append(drawn)
    return figures


def against_calls(params: ModelParams, metric: str, seconds: int, title: str, most_calls: float) -> Figure:
    """`seconds` is the interval's length, and `most_calls` the capacity per interval."""
    now = params.arrival_rate * seconds
    low, high = charts.round_span(0.7 * min(now, most_calls), 1.15 * max(now, most_calls))
    calls = np.unique(np.append(np.linspace(low, high, _MOST_POINTS), [now, most_calls]))
    exact = exact_measures(params.servers, calls / seconds, params.mean_service, params)
    drawn = _figure(params, metric, charts.axis(title, (low, high), hoverformat=",.4~r"), calls, exact, now)
    if params.mean_patience is None:
        _shade_overload(drawn, params.servers / params.mean_service * seconds, math.inf)
    charts.mark(drawn, most_calls, "the most", charts.INK, side="right")
    return drawn


def _figure(
    params: ModelParams,
    metric: str,
    x: dict[str, Any],
    along: Floats,
    exact: Measures,
    now: float,
    **style: Any,
) -> Figure:
    values = _shown(exact, metric)
    here = along == now
    traces = [
        charts.line("Exact", along, values, charts.EXACT, marker={"size": 6}, **style),
        charts.points("Your setting", along[here], values[here], charts.CURRENT, "diamond", 14),
    ]
    target = next((getattr(params, name) for name, bounded in METRIC_OF.items() if bounded == metric), None)
    if target is not None:
        traces.append(charts.line("Target", x["range"], [target, target], charts.RIVAL, "dot"))
    return charts.figure(traces, x, _metric_axis(metric, values, target))


def _shown(found: Measures, metric: str) -> Any:
    """A metric's values, with gaps where the queue is overloaded."""
    return np.where(np.isfinite(found["mean_wait"]), found[metric], np.array(None))


def _metric_axis(metric: str, values: Any, target: float | None) -> dict[str, Any]:
    title = _TITLES[metric]
    if metric not in ("mean_wait", "abandon_probability"):
        return charts.share_axis(title)
    # Near overload the wait has no bound, and would flatten the rest of the curve.
    known = [value for value in values if value is not None] or [0]
    top = max(np.quantile(known, 0.9 if metric == "mean_wait" else 1), 1.5 * (target or 0), 1e-9)
    top = charts.round_span(0, top)[1]
    if metric == "mean_wait":
        return charts.axis(title, (-0.02 * top, top), hoverformat=".3r")
    return charts.axis(title, (-0.02 * top, 1.03 * min(top, 1)), tickformat="~%", hoverformat=".3p")


def _shade_overload(drawn: Figure, start: float, end: float) -> None:
    low, high = drawn["layout"]["xaxis"]["range"]
    ends = max(start, low), min(end, high)
    if ends[1] - ends[0] < 0.03 * (high - low):
        return
    charts.shade(drawn, *ends)
    charts.annotate(drawn, "overloaded", x=sum(ends) / 2, xref="x", y=0.4, textangle=-90)
