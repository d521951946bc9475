"""Charts of loss against delay, from any table with `mean_sojourn` and `blocking_probability`."""

from collections.abc import Iterable, Sequence
from typing import Any

from ...catalog import MODELS
from ...core.results import Result, Table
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
    """On round numbers, so that the axis stays still under small changes."""
    high = max(high, 1.01 * low)
    margin = 0.03 * (high - low)
    return charts.round_span(max(low - margin, 0), high + margin)


def loss_against_stay(traces: Sequence[Trace]) -> Figure:
    stays = [stay for trace in traces for stay in trace["x"]] or [1.0]
    most = max((lost for trace in traces for lost in trace["y"]), default=1)
    top = next(end for end in (0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1) if most <= end)
    stay = charts.axis(delay_title(), delay_span(min(stays), max(stays)))
    return charts.figure(traces, stay, lost_axis(range=(-0.03 * top, 1.04 * top)))
