"""Charts against the limit: the time to finish, split into waiting and service, and what a search tried."""

import math

from ...core import Metric, Result, Table, counted, rows
from .. import charts
from ..charts import Figure, Trace
from .curves import method_lines

LIMIT_TITLE = "Limit: the most {jobs} at once"
_WAITING, _IN_SERVICE, _NEAR_BEST, _UNSTABLE = "#e69f0047", "#56a9dd47", "#007a5a14", "#eba79c55"
_WIDEST_LINEAR = 150
_TALLEST = 4  # times the best response: near instability the curve would flatten all the rest


def searched(curve: Result, method: str | None = None) -> Table:
    """A table of `over_limits`, as far as its search went; by default the one that its metrics come from."""
    table = curve.tables[method or ("exact" if "exact" in curve.tables else "formula")]
    rows = sum(limit <= curve.diagnostics["searched_to"] for limit in table["limit"])
    return {name: cells[:rows] for name, cells in table.items()}


def limits_figure(curve: Result, current: Result | None = None, estimate: Result | None = None) -> Figure:
    """Chart `over_limits`, and mark the current limit's answer and simulation if they are given."""
    reach, limit = curve.diagnostics["searched_to"], curve.inputs["limit"]
    last = max(reach + 2 * (reach == curve.get("stable_to")), limit or 1)
    traces = _areas(searched(curve)) if curve.tables else []
    for line in method_lines(curve, "limit", "mean_response"):
        dots = {"mode": "lines+markers", "marker": {"size": 5}} if line["name"] == "Exact" else {}
        traces.append(line | dots | charts.click_to_set({"limit": line["x"]}))
    heights = [max(searched(curve, method)["mean_response"]) for method in curve.tables]
    if heights and curve.diagnostics["has_curve"]:
        heights = [min(max(heights), _TALLEST * curve["least_response"])]
    heights.append(curve.get("unlimited_response", 0))

    place = limit or last
    if curve.diagnostics.get("has_best"):
        best = [curve["best_limit"]], [curve["least_response"]]
        traces.append(charts.points("Recommended", *best, charts.EXACT, "star-open", 20))
    if current and "mean_response" in current:
        heights.append(current["mean_response"])
        traces.append(charts.points("Today", [place], [heights[-1]], charts.CURRENT, size=13))
    if estimate and (seen := estimate.metrics["mean_response"]):
        heights.append(seen.high or seen.value)
        traces.append(charts.simulated_point(place, seen, "diamond"))

    log = last > _WIDEST_LINEAR
    span = (0.85, 1.15 * last) if log else (0.4, last + 0.8)
    top = charts.round_span(0, 1.15 * (max(heights) or 1))[1]
    x = charts.axis(charts.say(LIMIT_TITLE), span, log, **({"dtick": 1} if log or last < 12 else {}))
    y = charts.axis(charts.say("Average time to finish ({time_units})"), (0, top), hoverformat=".4~r")
    drawn = charts.figure(traces, x, y)
    drawn["layout"]["legend"]["traceorder"] = "normal"
    _add_landmarks(drawn, curve, span)
    return drawn


def add_what_if(drawn: Figure, name: str, other: Result) -> None:
    """Add a faint line from another `over_limits`, and make room for some of it."""
    if other.tables:
        table, y = searched(other), drawn["layout"]["yaxis"]
        colour = charts.SERIES[2] if other.inputs["service_scv"] > 1 else charts.RIVAL
        drawn["data"].append(charts.line(name, table["limit"], table["mean_response"], colour, "dot"))
        tallest = min(max(table["mean_response"]), 2 * table["mean_response"][-1])
        y["range"][1] = max(y["range"][1], charts.round_span(0, tallest)[1])


def _areas(table: Table) -> list[Trace]:
    return [
        charts.line(name, table["limit"], table[column], colour, stackgroup="time", fillcolor=colour)
        | {"line": {"width": 0, "color": colour}, "hoverinfo": "skip"}
        for name, column, colour in (
            ("In service", "mean_time_in_service", _IN_SERVICE),
            ("Waiting", "mean_wait", _WAITING),
        )
    ]


def _add_landmarks(drawn: Figure, curve: Result, span: tuple[float, float]) -> None:
    first, last, facts = curve["stable_from"], curve.get("stable_to", math.inf), curve.diagnostics
    if first > 1:
        charts.shade(drawn, span[0], first - 0.5, _UNSTABLE, "overloaded")
    else:
        charts.mark(drawn, 1, "one at<br>a time", charts.MUTED)
    if last + 0.5 < span[1]:
        charts.shade(drawn, last + 0.5, span[1], _UNSTABLE, "overloaded")
    if facts.get("has_best"):
        near = max(curve["near_best_from"] - 0.5, span[0]), curve["near_best_to"] + 0.5
        charts.shade(drawn, *near, _NEAR_BEST, "near the best")
    if 1 < (fastest := curve.get("throughput_peak", 0)) < span[1]:
        charts.mark(drawn, fastest, "most<br>throughput", charts.RIVAL, row=int(first == 1), side="left")
    if unlimited := curve.get("unlimited_response"):
        charts.rule(drawn, "y", unlimited, "", charts.MUTED)
        label = "with no limit" if facts["unlimited_is_exact"] else "with no limit (approximate)"
        below = facts.get("more_concurrency") == "helps"
        place = {"x": 1, "xanchor": "right", "y": unlimited, "yanchor": "top" if below else "bottom"}
        charts.annotate(drawn, label, charts.INK, yref="y", yshift=-3 if below else 3, **place)


_TALLEST_TRIED = 3  # times the best or the target: near overload the curve would flatten all the rest
_MOST_LINES = 3


def tried_figure(found: Result, metric: Metric, bound: float | None, own: Result | None = None) -> Figure:
    """Chart what `design` tried: a metric against the limit, a line per replica count near the answer."""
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
        gap = max(
            min(1 - min(values, default=1), _TALLEST_TRIED * (1 - min(heights))), 1 - min(heights), 1e-3
        )
        span = max(1 - 1.15 * gap, 0), 1 + 0.05 * gap
    else:
        top = max(min(max(values, default=best), _TALLEST_TRIED * max(heights)), *heights)
        span = 0, charts.round_span(0, 1.15 * top)[1]
    ticks = [step * 10**power for power in range(7) for step in (1, 2, 5)]
    x = charts.axis(charts.say(LIMIT_TITLE), (0.8, 1.25 * last), True, tickvals=ticks)
    return charts.figure(traces, x, charts.metric_axis(metric, span=span), showlegend=True)


def _line(tried: list[dict[str, float]], metric: str, colour: str) -> Trace:
    """The line for one number of replicas. It keeps only the rows that have the first row's queue limit."""
    replicas = int(tried[0]["replicas"])
    remedy = {"queue_limit": f"{places:.0f}"} if (places := tried[0].get("queue_limit")) is not None else {}
    tried = [row for row in tried if row.get("queue_limit") == places]
    limits = [row["limit"] for row in tried]
    clickable = charts.click_to_set({"limit": limits}, replicas=str(replicas), **remedy)
    name = counted(replicas, "replica")
    values, lows, highs = ([row.get(metric + part) for row in tried] for part in ("", "_low", "_high"))
    bars = charts.intervals(values, lows, highs, colour, thickness=1, width=3)
    line = charts.line(name, limits, values, colour, error_y=bars, **clickable)
    return line | {"mode": "lines+markers", "marker": {"size": 6}}
