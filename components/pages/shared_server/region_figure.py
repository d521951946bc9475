"""The achievable region: its outline, a cloud of policies, the frontier, and the current policy."""

import numpy as np

from waitfront.figures import charts
from waitfront.figures.charts import Figure, Trace
from waitfront.models.shared_server.region import Policies, Region
from waitfront.results import Result

from .inputs import HomeInputs

DELAY_TITLES = {
    "mean_number": "Tolerant jobs present, on average",
    "mean_sojourn": "A tolerant job’s mean stay (time units)",
}
OUTCOME = "<br>%{y:.1%} lost, delay %{x:.3r}<extra></extra>"
_MOST_MARKED = 60
_LABEL_WIDTH = 0.125  # of the axis, on a phone


def region_figure(
    inputs: HomeInputs,
    region: Region,
    limit: Result | None,
    exact: Result | None,
    estimate: Result | None,
    held_span: list[float] | None = None,
) -> Figure:
    delay = inputs.delay_axis
    scale = 1 / inputs.tolerant_arrival_rate if delay == "mean_sojourn" else 1.0
    shown = [result[delay] for result in (limit, exact) if result]
    low, high = held_span[:2] if held_span and len(held_span) > 1 else _frame(region, scale, shown)
    traces = [
        _outline(region, scale, high),
        _cloud(region.cloud, scale),
        _static(region.static, scale),
        _frontier(region, scale, low, high, inputs.threshold),
        *_current_policy(delay, limit, exact, estimate),
    ]
    figure = charts.figure(
        traces,
        charts.axis(DELAY_TITLES[delay], (low, high)),
        charts.share_axis("Eager jobs lost", range=(-0.07, 1.03)),
    )
    if not region.bounded:
        charts.annotate(
            figure, "The region goes on without end →", x=1, y=0.95, xanchor="right", yanchor="top"
        )
    if limit and not low <= limit[delay] <= high:
        charts.annotate(
            figure, "Your policy is off the chart while the axes are held", charts.CURRENT, x=0.5, y=0.5
        )
    return figure


def overload_figure(tolerant_load: float) -> Figure:
    """In place of a region that does not exist: the work offered beside the work possible."""
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [1, tolerant_load],
        "y": ["The server<br>can do", "Tolerant<br>jobs bring"],
        "width": 0.45,
        "marker": {"color": [charts.CLOUD, charts.CURRENT]},
        "texttemplate": "%{x:,.0%}",
        "hoverinfo": "skip",
    }
    work = charts.axis("Work, as a share of the server’s capacity", tickformat=",.0%")
    return charts.figure([bars], work, charts.axis("", type="category"))


def _frame(region: Region, scale: float, shown: list[float]) -> tuple[float, float]:
    """From the shortest queue to where a longer one buys almost nothing, and wide enough for `shown`."""
    frontier = region.frontier
    gain_left = frontier.blocking[:40] - region.least_blocking
    knee = max(int((gain_left > 0.02 * gain_left[0]).sum()), 7)
    low, high = frontier.mean_number[0], frontier.mean_number[knee]
    if region.bounded and region.static.mean_number[-1] < low + 4 * (high - low):
        high = region.static.mean_number[-1]
    low, high = float(low * scale), float(max(high * scale, low * scale * 1.01, *shown))
    margin = 0.03 * (high - low)
    return charts.round_span(max(low - margin, 0), high + margin)


def _outline(region: Region, scale: float, edge: float) -> Trace:
    frontier = region.frontier
    if region.bounded:
        x = [frontier.mean_number, region.static.mean_number[-1:], region.far_side.mean_number]
        y = [frontier.blocking, region.static.blocking[-1:], region.far_side.blocking]
    else:
        beyond = max(frontier.mean_number[-1], 2 * edge / scale)
        x = [frontier.mean_number, np.array([beyond, beyond])]
        y = [frontier.blocking, np.array([frontier.blocking[-1], 1])]
    corner = frontier.mean_number[:1]
    trace = charts.line(
        "Achievable region", [], [], charts.CLOUD, fill="toself", fillcolor="#8aa4ba1f", hoverinfo="skip"
    )
    trace["line"]["width"] = 1.5
    return trace | {
        "x": charts.packed(scale * np.concatenate([corner, *x, corner])),
        "y": charts.packed(np.concatenate([[1], *y, [1]])),
        "showlegend": False,
    }


def _cloud(cloud: Policies, scale: float) -> Trace:
    columns = {"threshold": cloud.threshold, "p_below": cloud.p_below, "p_above": cloud.p_above}
    return charts.points("Two-level policies", [], [], charts.CLOUD, size=4) | {
        "type": "scattergl",
        "x": charts.packed(scale * cloud.mean_number),
        "y": charts.packed(cloud.blocking),
        "opacity": 0.6,
        "hovertemplate": "Admit %{customdata[1]:.0%} below L = %{customdata[0]}, then %{customdata[2]:.0%}"
        + OUTCOME,
        **charts.loads_on_click(columns, p_at_threshold="none", levels="none"),
    }


def _static(static: Policies, scale: float) -> Trace:
    return charts.line(
        "Static policies",
        scale * static.mean_number,
        static.blocking,
        charts.RIVAL,
        "dash",
        legendrank=1,  # first in the legend, and so the first layer that a lecture reveals
        hovertemplate="Static: always admit %{customdata[0]:.4~%}" + OUTCOME,
        **charts.loads_on_click(
            {"p_below": static.p_below}, threshold="none", p_at_threshold="none", levels="none"
        ),
    )


def _frontier(region: Region, scale: float, low: float, high: float, yours: int | None) -> Trace:
    frontier = region.frontier
    x = scale * frontier.mean_number
    end = int(min(np.searchsorted(x, high) + 1, np.searchsorted(x, x[-1] - 1e-4 * (high - low)) + 1))
    x, y, thresholds = x[:end], frontier.blocking[:end], frontier.threshold[:end]
    return charts.line(
        "Frontier: threshold policies",
        x,
        y,
        charts.FORMULA,
        mode="lines+markers+text",
        marker={"size": 8 if end <= _MOST_MARKED else 4},
        text=_labels(((x - low) / (high - low)).tolist(), thresholds.tolist(), yours),
        textposition=["bottom left" if lost > 0.12 else "bottom center" for lost in y],
        textfont={"color": charts.FORMULA, "size": 12},
        hovertemplate="Threshold L = %{customdata[0]}: admit all below, then none" + OUTCOME,
        **charts.loads_on_click(
            {"threshold": thresholds}, p_below="1", p_above="0", p_at_threshold="none", levels="none"
        ),
    )


def _labels(places: list[float], thresholds: list[float], yours: int | None) -> list[str]:
    """Name thresholds where there is room. Yours comes first, lest it seem to bear its neighbour's name."""
    labels, taken = [""] * len(places), list[float]()
    for index in sorted(range(len(places)), key=lambda each: thresholds[each] != yours):
        if places[index] < 0.97 and all(abs(places[index] - other) > _LABEL_WIDTH for other in taken):
            labels[index] = f"L={thresholds[index]:.0f}"
            taken.append(places[index])
    return labels


def _current_policy(
    delay: str, limit: Result | None, exact: Result | None, estimate: Result | None
) -> list[Trace]:
    traces = []
    for name, result, colour, shape, size in (
        ("Your policy", limit, charts.CURRENT, "circle", 15),
        ("Exact chain", exact, charts.EXACT, "diamond-open", 13),
        ("Simulation", estimate, charts.SIMULATED, "square", 6),
    ):
        x, y = (result.metrics[delay], result.metrics["blocking_probability"]) if result else (None, None)
        if x and y:
            trace = charts.points(
                name, [x.value], [y.value], colour, shape, size, hovertemplate=name + OUTCOME
            )
            if result is estimate:
                trace |= {"error_x": charts.error_bars(x), "error_y": charts.error_bars(y)}
            traces.append(trace)
    return traces
