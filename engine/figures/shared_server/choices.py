"""Charts for choosing a policy: by a target, or by cost."""

from collections.abc import Mapping
from typing import Any

from ...core.results import Result, rows
from .. import charts
from ..charts import Figure
from .curves import METRICS, curve, dots, loss_against_stay, table_of


def target_figure(
    inputs: Mapping[str, Any], formula: Result, exact: Result | None, best: Result | None
) -> Figure:
    """Two answers of `frontier` and one of `design`, over the area that the targets in `inputs` allow."""
    traces = [curve("Best, approximate", formula.tables["frontier"], charts.FORMULA)]
    if exact:
        traces.append(curve("Best, exact", exact.tables["frontier"], charts.EXACT, "dash"))
    if best:
        traces.append(dots("Best policy", table_of([best]), charts.CURRENT, "star", 17))
    stay = inputs["max_mean_sojourn"]
    if inputs["max_mean_number"] is not None:
        stay = inputs["max_mean_number"] / inputs["tolerant_arrival_rate"]
    if best and {"max_sojourn_p95", "max_sojourn_p99"} & set(best.diagnostics["binds"]):
        stay = best["mean_sojourn"]  # along the frontier, the percentile is met up to here
    figure = loss_against_stay(traces)
    low, high = figure["layout"]["xaxis"]["range"]
    right = high if stay is None else min(stay, high)
    figure["layout"]["xaxis"]["range"] = [low := min(low, 0.9 * right), high]
    top = 1 if inputs["max_blocking"] is None else inputs["max_blocking"]
    allowed = charts.line(
        "Meets the target", [low, right, right, low], [0, 0, top, top], charts.EXACT, hoverinfo="skip"
    )
    figure["data"].insert(0, allowed | {"mode": "none", "fill": "toself", "fillcolor": "#007a5a22"})
    return figure


def costs_figure(cheapest: Result) -> Figure:
    """Cost against speed, from an answer of `cheapest`."""
    traces = []
    for name, column, colour, dash in (
        ("With the cheapest threshold", "cost", charts.FORMULA, "solid"),
        ("Admitting everyone", "cost_admitting_everyone", charts.RIVAL, "dash"),
    ):
        stable = [row for row in rows(cheapest.tables["speeds"]) if row[column] is not None]
        speeds, costs = [row["speed"] for row in stable], [row[column] for row in stable]
        traces.append(charts.line(name, speeds, costs, colour, dash))
    least = cheapest["cost"]
    traces.append(charts.points("Cheapest", [cheapest["speed"]], [least], charts.CURRENT, "star", 17))
    cost = charts.metric_axis(METRICS["cost"], span=charts.round_span(0, 2 * least or 1), hoverformat=".4r")
    return charts.figure(traces, charts.metric_axis(METRICS["speed"]), cost)
