"""Exact chain and formula as the load grows."""

from collections.abc import Sequence

from ...catalog import MODELS
from ...core import Result, in_full
from .. import charts
from ..charts import Figure, Trace

METRICS = MODELS["lps"].metrics
# For each method: its table or column, its name in a legend, and how its line is drawn.
METHOD_LINES = (
    ("exact", "Exact", charts.EXACT, "solid"),
    ("formula", "Approximation", charts.FORMULA, "dash"),
    ("simulated", "Simulated", charts.SIMULATED, "solid"),
)


def load_figure(curves: Result, metric: str = "mean_response", by_rate: bool = False) -> Figure:
    """Chart `over_loads` or `heavy_traffic`: the average time to finish, or a metric that is a share."""
    top = curves.diagnostics.get("highest_load") or curves.tables["formula"]["load"][-1]
    size, title = (curves.inputs["mean_service"], "{Jobs} {per_time}") if by_rate else (1, "Load")
    x = charts.axis(charts.say(title), (0, top / size), hoverformat=".3~r")
    y = charts.share_axis(charts.say(METRICS[metric].template))
    if metric == "mean_response":
        y = charts.metric_axis(METRICS[metric], log=True, dtick="D2")
    lines = method_lines(curves, "load", metric)
    lines = [line | {"x": [load / size for load in line["x"]]} for line in lines]
    figure = charts.figure(lines, x, y, showlegend=True)
    if (load := curves.inputs.get("load")) is not None and load <= top:
        charts.mark(figure, load / size, f"today, {in_full(load / size, 4)}", charts.CURRENT)
    return figure


def regime_figure(regime: Result, column: str = "scaled_response") -> Figure:
    """Chart the column `scaled_response` or `delay_probability` of the result of `regime`."""
    limits, ticks = regime.tables["formula"]["limit"], [1, 2, 5, 10, 20, 50, 100]
    x = charts.axis("Limit K, at load 1 − θ/K", (limits[0], limits[-1]), log=True, tickvals=ticks)
    y = charts.axis("Time to finish ÷ (K × average size)", rangemode="tozero", hoverformat=".3r")
    if column in METRICS:
        y = charts.metric_axis(METRICS[column], rangemode="tozero")
    return charts.figure(method_lines(regime, "limit", column), x, y, showlegend=True)


def paper_figure(paper: Result, estimates: Sequence[Result] = ()) -> Figure:
    """Zhang and Zwart's Figure 2, from `paper` with that exhibit and any simulations of its cases."""
    traces = method_lines(paper, "load", "mean_response")
    for estimate in estimates:
        if seen := estimate.metrics["mean_response"]:
            traces.append(charts.simulated_point(estimate.inputs["load"], seen))
    response = charts.axis("Time to finish ÷ average size", rangemode="tozero", hoverformat=".3r")
    return charts.figure(traces, charts.axis("Load", (0, 1)), response, showlegend=True)


def method_lines(curves: Result, x: str, y: str) -> list[Trace]:
    """A line for each method whose table has the column `y`."""
    return [
        charts.line(name, table[x], table[y], colour, dash)
        for method, name, colour, dash in METHOD_LINES
        if y in (table := curves.tables.get(method, {}))
    ]
