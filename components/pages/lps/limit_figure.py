"""Mean response against the limit, split into waiting and service."""

import math

import numpy as np

from waitfront.figures import charts
from waitfront.figures.charts import Figure, Trace
from waitfront.models.lps import formula
from waitfront.models.lps.design import NEAR, Search
from waitfront.models.lps.params import LpsParams
from waitfront.models.lps.speed import has_curve, peak
from waitfront.results import Result

from .sweep import Sweep

_WAITING, _IN_SERVICE, _NEAR_BEST, _UNSTABLE = "#e69f0047", "#56a9dd47", "#007a5a14", "#eba79c55"
_WIDEST_LINEAR = 150
_TALLEST = 4  # times the best response: near instability the curve would flatten all the rest


def limit_figure(params: LpsParams, swept: Sweep, current: Result | None, estimate: Result | None) -> Figure:
    found, size = swept.trusted, params.mean_service
    reach = swept.question.limit or 1
    last = max(reach + 2 * (reach == swept.stable[-1]), params.limit or 1)
    traces = [*_areas(found, size)] if found else []
    if found and swept.exact:
        clickable = charts.loads_on_click({"limit": found.limits})
        line = charts.line("Exact", found.limits, size * found.responses, charts.EXACT, **clickable)
        traces.append(line | {"mode": "lines+markers", "marker": {"size": 5}})
    if swept.formula:
        traces.append(_formula_line(params, swept.formula, min(last, swept.stable[-1])))
    heights = [size * each.responses.max() for each in (swept.exact, swept.formula) if each]
    if found and has_curve(params):
        heights = [min(max(heights), _TALLEST * size * found.responses.min())]
    if swept.unlimited:
        heights.append(swept.unlimited)

    place = params.limit or last
    if found and _has_best(swept, found):
        best = size * found.responses.min()
        traces.append(charts.points("Best", [found.best], [best], charts.EXACT, "star-open", 20))
    if current:
        heights.append(current["mean_response"])
        traces.append(charts.points("Your limit", [place], [heights[-1]], charts.CURRENT, size=13))
    if estimate and (seen := estimate.metrics["mean_response"]):
        heights.append(seen.high or seen.value)
        bars = charts.error_bars(seen)
        traces.append(
            charts.points("Simulated", [place], [seen.value], charts.SIMULATED, "diamond", error_y=bars)
        )

    log = last > _WIDEST_LINEAR
    span = (0.85, 1.15 * last) if log else (0.4, last + 0.8)
    top = charts.round_span(0, 1.15 * max(heights, default=size))[1]
    drawn = charts.figure(
        traces,
        charts.axis("Concurrency limit K", span, log, **({"dtick": 1} if log or last < 12 else {})),
        charts.axis("Mean response (time units)", (0, top), hoverformat=".4~r"),
    )
    drawn["layout"]["legend"]["traceorder"] = "normal"
    _add_landmarks(drawn, params, swept, span)
    return drawn


def _has_best(swept: Sweep, found: Search) -> bool:
    if found.limits[-1] == swept.stable[-1]:
        return True
    return found.trend in ("hurts", "helps, then hurts")


def _areas(found: Search, size: float) -> list[Trace]:
    return [
        charts.line(name, found.limits, size * times, colour, stackgroup="time", fillcolor=colour)
        | {"line": {"width": 0, "color": colour}, "hoverinfo": "skip"}
        for name, times, colour in (
            ("In service", found.means.in_service, _IN_SERVICE),
            ("Waiting", found.means.wait, _WAITING),
        )
    ]


def _formula_line(params: LpsParams, searched: Search, last: int) -> Trace:
    further = np.geomspace(searched.limits[-1], last, 30).round().astype(int).tolist()
    limits = sorted({*searched.limits, *further})
    means = formula.against_limit(params, limits)
    times = params.mean_service * (means.wait + means.in_service)
    return charts.line(
        "Formula", limits, times, charts.FORMULA, "dash", **charts.loads_on_click({"limit": limits})
    )


def _add_landmarks(drawn: Figure, params: LpsParams, swept: Sweep, span: tuple[float, float]) -> None:
    found, stable = swept.trusted, swept.stable
    if stable[0] > 1:
        _shade(drawn, span[0], stable[0] - 0.5, _UNSTABLE, "unstable")
    else:
        charts.mark(drawn, 1, "first come,<br>first served", charts.MUTED)
    if stable[-1] + 0.5 < span[1]:
        _shade(drawn, stable[-1] + 0.5, span[1], _UNSTABLE, "unstable")
    if found and _has_best(swept, found):
        near = found.within(NEAR)
        _shade(drawn, max(near[0] - 0.5, span[0]), near[-1] + 0.5, _NEAR_BEST, f"within {NEAR:.0%}")
    if (fastest := peak(params)) and 1 < fastest < span[1]:
        charts.mark(drawn, fastest, "throughput<br>peak", charts.RIVAL, row=int(stable[0] == 1), side="left")
    if swept.unlimited:
        style = {"color": charts.MUTED, "width": 1.5, "dash": "dot"}
        level = {"y0": swept.unlimited, "y1": swept.unlimited}
        drawn["layout"].setdefault("shapes", []).append(
            {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "line": style} | level
        )
        label = "no limit: processor sharing" + ("" if swept.unlimited_is_exact else " (formula)")
        below = found is not None and found.trend == "helps"
        place = {"x": 1, "xanchor": "right", "y": swept.unlimited, "yanchor": "top" if below else "bottom"}
        charts.annotate(drawn, label, charts.INK, yref="y", yshift=-3 if below else 3, **place)


def _shade(drawn: Figure, start: float, end: float, colour: str, label: str) -> None:
    charts.shade(drawn, start, end, colour)
    middle = math.log10(start * end) / 2 if drawn["layout"]["xaxis"]["type"] == "log" else (start + end) / 2
    charts.annotate(drawn, label, x=middle, xref="x", y=0.85, yanchor="top", textangle=-90)
