"""Charts for choosing a policy: loss against delay, with any target, and cost against speed."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ...catalog import MODELS
from ...core import Result, Table
from .. import charts
from ..charts import Figure, Trace

METRICS = MODELS["shared_server"].metrics
HOVER = "<br>%{y:.1%} lost, delay %{x:.3r}<extra></extra>"


def lost_axis(**more: Any) -> charts.Axis:
    return charts.share_axis(charts.say(METRICS["blocking_probability"].template), **more)


def delay_title(delay: str = "mean_sojourn") -> str:
    if delay == "mean_sojourn":  # the metric's own label is too long for a phone
        return charts.say("Average time to finish ({time_units})")
    return charts.say(f"{METRICS[delay].template}, on average")


def table_of(results: Iterable[Result]) -> Table:
    """Single policies' answers, for `curve` and `dots`."""
    found = list(results)
    return {name: [each[name] for each in found] for name in ("mean_sojourn", "blocking_probability")}


def curve(name: str, table: Table, colour: str, dash: str = "solid", **more: Any) -> Trace:
    stay, lost = table["mean_sojourn"], table["blocking_probability"]
    return charts.line(name, stay, lost, colour, dash, hovertemplate=name + HOVER, **more)


def dots(name: str, table: Table, colour: str, shape: str = "circle", size: float = 9, **more: Any) -> Trace:
    stay, lost = table["mean_sojourn"], table["blocking_probability"]
    return charts.points(name, stay, lost, colour, shape, size, hovertemplate=name + HOVER, **more)


def delay_span(low: float, high: float) -> tuple[float, float]:
    """The range of a delay axis. Its ends are round, so that it stays still under small changes."""
    high = max(high, 1.01 * low)
    margin = 0.03 * (high - low)
    return charts.round_span(max(low - margin, 0), high + margin)


def loss_against_stay(traces: Sequence[Trace]) -> Figure:
    stays = [stay for trace in traces for stay in trace["x"]] or [1.0]
    most = max((lost for trace in traces for lost in trace["y"]), default=1)
    top = next(end for end in (0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1) if most <= end)
    stay = charts.axis(delay_title(), delay_span(min(stays), max(stays)))
    return charts.figure(traces, stay, lost_axis(range=(-0.03 * top, 1.04 * top)))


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
        speeds, costs = charts.drop_missing(cheapest.tables["speeds"], "speed", column)
        traces.append(charts.line(name, speeds, costs, colour, dash))
    least = cheapest["cost"]
    traces.append(charts.points("Cheapest", [cheapest["speed"]], [least], charts.CURRENT, "star", 17))
    cost = charts.metric_axis(METRICS["cost"], span=charts.round_span(0, 2 * least or 1), hoverformat=".4r")
    return charts.figure(traces, charts.metric_axis(METRICS["speed"]), cost)
