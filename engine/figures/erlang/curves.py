"""Charts of many servers: a metric against the servers or the calls, and the heavy-traffic limit."""

import math
from itertools import groupby
from typing import Any

import numpy as np

from ...catalog import MODELS
from ...core import Result, rows
from .. import charts
from ..charts import Axis, Figure

_MODEL = MODELS["erlang"]


def headline(result: Result) -> str:
    """The metric that people quote for this kind of queue."""
    never_waits = 0 in (result.inputs["mean_patience"], result.inputs["queue_limit"])
    return "abandon_probability" if never_waits else "service_level"


def against_servers(
    curves: Result, metric: str | None = None, simulated: Result | None = None, needed: float | None = None
) -> Figure:
    """Chart the result of `erlang.by_servers`, and mark the number of servers `needed`.

    A click on a point loads its number of servers.
    """
    metric, (low, high) = metric or headline(curves), curves.diagnostics["span"]
    clicks = charts.click_to_set({"servers": curves.tables["exact"]["servers"]})
    x = charts.count_axis(charts.say("{Servers}"), high - low + 1, (low - 0.5, high + 0.5), hoverformat=",d")
    figure = _figure(curves, "servers", 1, metric, x, mode="lines+markers", **clicks)
    limit = curves.tables["limit"]
    curve = charts.line("Approximation", limit["servers"], limit[metric], charts.FORMULA, "dash")
    figure["data"].insert(0, curve | {"hoverinfo": "skip"})
    if overloaded := curves.diagnostics["overloaded_at"]:
        _shade_overload(figure, -math.inf, overloaded["servers"])
    if needed:
        clear_of_curve = "left" if metric == "service_level" else "right"
        charts.mark(figure, needed, f"{needed:,} needed", charts.INK, side=clear_of_curve)
    if simulated and (seen := simulated.metrics[metric]):
        figure["data"].append(charts.simulated_point(simulated.inputs["servers"], seen))
    return figure


def against_arrival_rate(curves: Result, interval: float = 1, title: str = "{Jobs} {per_time}") -> Figure:
    """Chart `erlang.by_arrival_rate` for the metric whose target binds, with calls counted per `interval`."""
    metric = _MODEL.targets.get(curves.diagnostics["decided_by"], headline(curves))
    span = [end * interval for end in curves.diagnostics["span"]]
    x = charts.axis(charts.say(title), span, hoverformat=",.4~r")
    figure = _figure(curves, "arrival_rate", interval, metric, x)
    if overloaded := curves.diagnostics["overloaded_at"]:
        _shade_overload(figure, overloaded["arrival_rate"] * interval, math.inf)
    if most := curves.get("max_arrival_rate"):
        charts.mark(figure, most * interval, "most traffic", charts.INK, side="right")
    return figure


def _figure(curves: Result, varied: str, scale: float, metric: str, x: Axis, **style: Any) -> Figure:
    xs, values = (np.array(curves.tables["exact"][name]) for name in (varied, metric))
    is_own = xs == curves.inputs[varied]
    name = "Exact" if curves.kind == "exact" else "If redials come much later"
    traces = [
        charts.line(name, xs * scale, values, charts.EXACT, marker={"size": 6}, **style),
        charts.points("Your setting", xs[is_own] * scale, values[is_own], charts.CURRENT, "diamond", 14),
    ]
    target = next(
        (curves.inputs[name] for name, bounded in _MODEL.targets.items() if bounded == metric), None
    )
    if target is not None:
        traces.append(charts.line("Target", x["range"], [target, target], charts.RIVAL, "dot"))
    return charts.figure(traces, x, _metric_axis(metric, values.tolist(), target, values[is_own].sum()))


def _metric_axis(name: str, values: list[float], target: float | None, current: float) -> Axis:
    metric = _MODEL.metrics[name]
    if metric.unit == "share" and name != "abandon_probability":
        return charts.share_axis(metric.label)
    # Near overload a wait has no bound, and would flatten the rest of the curve.
    top = max(np.quantile(values or [0], 0.9 if metric.unit == "time" else 1), 1.5 * (target or 0), 1e-9)
    if target and metric.unit == "share":  # large losses would likewise flatten the curve near the target
        top = max(min(top, max(6 * target, 2 * current)), 1e-9)
    top = charts.round_span(0, top)[1]
    return charts.metric_axis(
        metric, span=(-0.02 * top, 1.03 * min(top, 1) if metric.unit == "share" else top)
    )


def _shade_overload(figure: Figure, start: float, end: float) -> None:
    low, high = figure["layout"]["xaxis"]["range"]
    ends = max(start, low), min(end, high)
    if ends[1] - ends[0] >= 0.03 * (high - low):  # skip a band under 3% of the axis
        charts.shade(figure, *ends, label="overloaded")


def convergence(accuracy: Result) -> Figure:
    """Chart exact curves as they near the limit. Erlang B's loss shrinks like 1/√load, so is scaled up."""
    if accuracy.inputs["mean_patience"] == 0:
        column, here = "scaled_probability", accuracy.diagnostics["scaled_probability"]
        y = charts.axis("Share lost × √load", (0, 2.5), hoverformat=".3f")
    else:
        column, here = "all_busy_probability", accuracy["all_busy_probability"]
        y = charts.share_axis(charts.say("{Jobs} that find all busy"))
    table, colours, traces = accuracy.tables["convergence"], (charts.SERIES[at] for at in (0, 2, 3)), []
    for servers, group in groupby(rows(table), lambda row: row["servers"]):
        spares, values = zip(*((row["spare_capacity"], row[column]) for row in group), strict=True)
        traces.append(
            charts.line(charts.say(f"{servers} {{servers}}"), spares, values, next(colours))
            if servers
            else charts.line("Approximation", spares, values, charts.FORMULA, "dash")
        )
    spare = accuracy.diagnostics["spare_capacity"]
    traces.append(charts.points("Your setting", [spare], [here], charts.CURRENT, "diamond", 14))
    span = round(table["spare_capacity"][0]), table["spare_capacity"][-1]
    x = charts.axis(charts.say("Spare {servers} ÷ √load"), span, hoverformat=".2f")
    return charts.figure(traces, x, y)


def density(accuracy: Result) -> Figure:
    """Chart the number of calls present: exactly, and as in Figure 2 of Fleming, Stolyar and Simon."""
    table, servers = accuracy.tables["density"], accuracy.inputs["servers"]
    counts, chances = charts.drop_missing(table, "number", "exact")
    outline = {"shape": "hvh", "width": 1}
    steps = charts.line("Exact", counts, chances, charts.EXACT, fill="tozeroy", line=outline)
    traces = [steps, charts.line("Approximation", table["number"], table["limit"], charts.FORMULA, "dash")]
    x = charts.axis(charts.say("{Jobs} present"), (counts[0], counts[-1]), hoverformat=",.0f")
    figure = charts.figure(
        traces, x, charts.axis("Share of the time", rangemode="tozero", tickformat="~%", hoverformat=".3p")
    )
    if counts[0] <= servers <= counts[-1]:
        charts.mark(figure, servers, "all busy", charts.INK, side="right")
    return figure
