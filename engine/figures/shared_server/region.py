"""The achievable region: its outline, a cloud of policies, the frontier, and the current policy."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core import Result
from .. import charts
from ..charts import Figure, Trace
from .curves import HOVER, delay_span, delay_title, lost_axis

Policies = dict[str, NDArray[np.float64]]  # `threshold`, `p_below`, `p_above`, `lost` and `delay`

_FAMILIES = ("frontier", "far_side", "static", "cloud")
_MOST_MARKED = 60
_LABEL_WIDTH = 0.125  # of the axis, on a phone


def region_figure(
    table: Mapping[str, Any],
    delay: str = "mean_number",
    formula: Result | None = None,
    exact: Result | None = None,
    estimate: Result | None = None,
    threshold: int | None = None,
    held_span: list[float] | None = None,
    exact_frontier: Result | None = None,
) -> Figure:
    """Chart the table of `region`. `formula`, `exact`, `estimate` and `threshold` are the user's policy's."""
    frontier, far_side, static, cloud = _families(table, delay)
    bounded = bool(len(far_side["delay"]))
    shown = [result[delay] for result in (formula, exact) if result]
    if held_span and len(held_span) > 1:
        low, high = held_span[:2]
    else:
        low, high = _span(frontier, static if bounded else None, shown)
    traces = [
        _outline(frontier, static, far_side, high),
        _cloud(cloud),
        _static(static),
        *_frontier(frontier, low, high, threshold),
        *([_exact_frontier(exact_frontier, delay)] if exact_frontier else []),
        *_current_policy(delay, formula, exact, estimate),
    ]
    across = charts.axis(delay_title(delay), (low, high))
    figure = charts.figure(traces, across, lost_axis(range=(-0.07, 1.03)))
    if not bounded:
        charts.annotate(figure, "Delays can grow without end →", x=1, y=0.95, xanchor="right", yanchor="top")
    if shown and not low <= shown[-1] <= high:
        charts.annotate(
            figure, "Your policy is off the chart while the axes are held", charts.CURRENT, x=0.5, y=0.5
        )
    return figure


def overload_figure(tolerant_load: float) -> Figure:
    """Chart the work offered beside the server's capacity, for when no policy is stable."""
    labels = ["The server<br>can do", charts.say("{Tolerant_jobs}<br>bring")]
    bars = charts.bars([1, tolerant_load], labels, [charts.CLOUD, charts.CURRENT], orientation="h")
    bars |= {"width": 0.45, "texttemplate": "%{x:,.0%}", "hoverinfo": "skip"}
    work = charts.axis("Work, as a share of the server’s capacity", tickformat=",.0%")
    return charts.figure([bars], work, charts.axis("", type="category"))


def _policies(table: Mapping[str, Any], delay: str) -> Policies:
    names = {"blocking_probability": "lost", delay: "delay"}
    taken = table.keys() & {"threshold", "p_below", "p_above", *names}
    return {names.get(name, name): np.asarray(table[name], float) for name in taken}


def _families(table: Mapping[str, Any], delay: str) -> list[Policies]:
    policies, family = _policies(table, delay), np.asarray(table["family"])
    members = (family == each for each in _FAMILIES)
    return [{name: column[rows] for name, column in policies.items()} for rows in members]


def _span(frontier: Policies, static: Policies | None, shown: list[float]) -> tuple[float, float]:
    """The delay axis's range: up to where more delay saves almost no loss, and wide enough for `shown`."""
    gain_left = frontier["lost"][:40] - frontier["lost"][-1]
    knee = max(int((gain_left > 0.02 * gain_left[0]).sum()), 7)
    low, high = frontier["delay"][0], frontier["delay"][: knee + 1][-1]
    if static and static["delay"][-1] < low + 4 * (high - low):
        high = static["delay"][-1]
    return delay_span(float(low), max([float(high), *shown]))


def _outline(frontier: Policies, static: Policies, far_side: Policies, edge: float) -> Trace:
    if len(far_side["delay"]):
        x, y = (np.append(static[name][-1], far_side[name]) for name in ("delay", "lost"))
    else:
        x, y = np.full(2, max(frontier["delay"][-1], 2 * edge)), np.array([frontier["lost"][-1], 1])
    corner = frontier["delay"][:1]
    across = charts.packed(np.concatenate([corner, frontier["delay"], x, corner]))
    up = charts.packed(np.concatenate([[1], frontier["lost"], y, [1]]))
    area = {"fill": "toself", "fillcolor": "#8aa4ba1f", "hoverinfo": "skip", "showlegend": False}
    return charts.line("Achievable region", across, up, charts.CLOUD, line={"width": 1.5}) | area


def _clickable(policies: Policies, hover: str, *varied: str, **fixed: str) -> Trace:
    """Trace options that describe a policy on hover, and load its `varied` and `fixed` inputs on a click."""
    columns = {name: policies[name] for name in varied}
    clicks = charts.click_to_set(columns, **fixed, p_at_threshold="none", levels="none")
    return clicks | {"hovertemplate": hover + HOVER}


def _cloud(cloud: Policies) -> Trace:
    x, y = charts.packed(cloud["delay"]), charts.packed(cloud["lost"])
    dots = charts.points("Other rules", x, y, charts.CLOUD, size=4, type="scattergl", opacity=0.6)
    hover = "Admit %{customdata[1]:.0%} below a threshold of %{customdata[0]}, then %{customdata[2]:.0%}"
    return dots | _clickable(cloud, hover, "threshold", "p_below", "p_above")


def _static(static: Policies) -> Trace:
    # It is first in the legend, and so the first layer that a lecture reveals.
    line = charts.line("Fixed share", static["delay"], static["lost"], charts.RIVAL, "dash", legendrank=1)
    return line | _clickable(static, "Always admit %{customdata[0]:.4~%}", "p_below", threshold="none")


def _frontier(frontier: Policies, low: float, high: float, yours: int | None) -> list[Trace]:
    """The frontier's traces. Labels get their own, since Plotly is slow to place even empty ones."""
    x = frontier["delay"]
    end = int(min(np.searchsorted(x, high) + 1, np.searchsorted(x, x[-1] - 1e-4 * (high - low)) + 1))
    shown = {name: column[:end] for name, column in frontier.items()}
    x, y, thresholds = shown["delay"], shown["lost"], shown["threshold"]
    curve = _thresholds("Best, approximate", "approximated", shown, charts.FORMULA)
    curve |= {"mode": "lines+markers", "marker": {"size": 8 if end <= _MOST_MARKED else 4}}
    named = _labelled(((x - low) / (high - low)).tolist(), thresholds.tolist(), yours)
    labels = charts.points("", x[named], y[named], charts.FORMULA, size=8, showlegend=False) | {
        "hoverinfo": "skip",
        "mode": "markers+text",
        "text": [f"L={threshold:.0f}" for threshold in thresholds[named]],
        "textposition": ["bottom left" if lost > 0.12 else "bottom center" for lost in y[named]],
        "textfont": {"color": charts.FORMULA, "size": 12},
    }
    return [curve, labels]


def _exact_frontier(found: Result, delay: str) -> Trace:
    policies = _policies(found.tables["frontier"], delay)
    # It is last in the legend, so that a lesson's count of layers means what it always did.
    return _thresholds("Best, exact", "exact", policies, charts.EXACT) | {"legendrank": 2000}


def _thresholds(name: str, method: str, policies: Policies, colour: str) -> Trace:
    """A line through plain thresholds, which admit everyone below and no one above."""
    line = charts.line(name, policies["delay"], policies["lost"], colour)
    hover = "Threshold of %{customdata[0]}, " + method
    return line | _clickable(policies, hover, "threshold", p_below="1", p_above="0")


def _labelled(places: list[float], thresholds: list[float], yours: int | None) -> list[int]:
    """The points that have room for a label. The user's goes first, so that no other is taken for it."""
    taken: list[int] = []
    for index in sorted(range(len(places)), key=lambda each: thresholds[each] != yours):
        if places[index] < 0.97 and all(abs(places[index] - places[other]) > _LABEL_WIDTH for other in taken):
            taken.append(index)
    return sorted(taken)


def _current_policy(
    delay: str, formula: Result | None, exact: Result | None, estimate: Result | None
) -> list[Trace]:
    traces = []
    for name, result, colour, shape, size in (
        ("Your policy", exact or formula, charts.CURRENT, "circle", 15),
        ("Approximation", exact and formula, charts.FORMULA, "diamond-open", 13),
        ("Simulation", estimate, charts.SIMULATED, "square", 6),
    ):
        x, y = (result.metrics[delay], result.metrics["blocking_probability"]) if result else (None, None)
        if x and y:
            trace = charts.points(name, [x.value], [y.value], colour, shape, size, hovertemplate=name + HOVER)
            if result is estimate:
                trace |= {"error_x": charts.error_bars(x), "error_y": charts.error_bars(y)}
            traces.append(trace)
    return traces
