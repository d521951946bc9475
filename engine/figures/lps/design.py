"""The settings that a search to targets tried."""

from ...core.metrics import Metric
from ...core.results import Result, rows
from ...core.words import counted
from .. import charts
from ..charts import Figure, Trace
from .limits import LIMIT_TITLE

_TALLEST = 3  # times the best or the target: near overload the curve would flatten all the rest
_MOST_LINES = 3


def tried_figure(found: Result, metric: Metric, bound: float | None, own: Result | None = None) -> Figure:
    """From `design`: one metric against the limit, a line for each number of replicas near the answer."""
    tried = [row for row in rows(found.tables["limits"]) if row["limit"] and row.get(metric.name) is not None]
    chosen, remedy = (found.diagnostics["setting"].get(name) for name in ("replicas", "queue_limit"))
    tried = [row for row in tried if row.get("queue_limit") == remedy or row["replicas"] != chosen]
    counts = sorted({row["replicas"] for row in tried}, key=lambda count: abs(count - chosen))[:_MOST_LINES]
    colour = charts.SIMULATED if found.kind == "estimate" else charts.EXACT
    traces = [
        _line([row for row in tried if row["replicas"] == count], metric.name, shade)
        for count, shade in zip(counts, (colour, charts.MUTED, charts.CLOUD), strict=False)
    ]
    last = max((row["limit"] for row in tried), default=1)
    best = found.get(metric.name, 1.0)
    heights = [best, *([bound] if bound is not None else [])]
    if bound is not None:
        traces.append(charts.line("Target", [0.8, 1.25 * last], [bound] * 2, charts.RIVAL, "dash"))
    if "best_limit" in found:
        traces.append(charts.points("Recommended", [found["best_limit"]], [best], colour, "star-open", 20))
    if own and own.inputs["limit"] and metric.name in own:
        last = max(last, own.inputs["limit"])
        heights.append(own[metric.name])
        traces.append(charts.points("Today", [own.inputs["limit"]], heights[-1:], charts.CURRENT, size=13))
    values = [row[metric.name] for row in tried if row["replicas"] in counts]
    if metric.unit == "share":
        gap = max(min(1 - min(values, default=1), _TALLEST * (1 - min(heights))), 1 - min(heights), 1e-3)
        span = max(1 - 1.15 * gap, 0), 1 + 0.05 * gap
    else:
        top = max(min(max(values, default=best), _TALLEST * max(heights)), *heights)
        span = 0, charts.round_span(0, 1.15 * top)[1]
    ticks = [step * 10**power for power in range(7) for step in (1, 2, 5)]
    x = charts.axis(charts.say(LIMIT_TITLE), (0.8, 1.25 * last), True, tickvals=ticks)
    return charts.figure(traces, x, charts.metric_axis(metric, span=span), showlegend=True)


def _line(tried: list[dict[str, float]], metric: str, colour: str) -> Trace:
    """Of rows with one number of replicas, those with the first one's queue limit."""
    replicas = int(tried[0]["replicas"])
    remedy = {"queue_limit": f"{places:.0f}"} if (places := tried[0].get("queue_limit")) is not None else {}
    tried = [row for row in tried if row.get("queue_limit") == places]
    limits = [row["limit"] for row in tried]
    clickable = charts.loads_on_click({"limit": limits}, replicas=str(replicas), **remedy)
    name = counted(replicas, "replica")
    values, lows, highs = ([row.get(metric + part) for row in tried] for part in ("", "_low", "_high"))
    bars = charts.intervals(values, lows, highs, colour, thickness=1, width=3)
    line = charts.line(name, limits, [row[metric] for row in tried], colour, error_y=bars, **clickable)
    return line | {"mode": "lines+markers", "marker": {"size": 6}}
