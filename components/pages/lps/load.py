"""The heavy-traffic curves: response and the chance of waiting against load."""

import math

from waitfront.figures import charts
from waitfront.models.lps.params import LpsParams
from waitfront.models.lps.speed import capacity, require_stable
from waitfront.sampling.laws import is_exponential
from waitfront.words import duration, number

from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, sentence, strong
from .curves import Curves, along
from .inputs import QUEUE, LpsInputs

_SHARES = (
    0.02,
    0.1,
    0.2,
    0.3,
    0.4,
    0.5,
    0.6,
    0.65,
    0.7,
    0.75,
    0.8,
    0.84,
    0.87,
    0.9,
    0.93,
    0.95,
    0.97,
    0.98,
    0.99,
)
_LARGEST_EXACT = 60
_LARGEST_LOAD = 1e6


def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    most = capacity(inputs)
    if not most:
        require_stable(inputs.to(LpsParams, load=inputs.load or 1))
    top = min(most if most < math.inf else max(2 * inputs.load, 1), _LARGEST_LOAD)
    poisson = is_exponential(inputs.arrival_law, inputs.arrival_scv)
    quick = inputs.limit <= _LARGEST_EXACT if inputs.limit else poisson
    path = [(top * share, inputs.to(LpsParams, load=top * share, percentiles=False)) for share in _SHARES]
    curves = along(path, quick)
    gaps = [
        *curves.gaps,
        *([] if quick else [f"The exact curves are drawn for limits up to {_LARGEST_EXACT}."]),
    ]
    if not curves.formula and not curves.exact:
        return View([aside(gap) for gap in gaps])

    drawn = []
    for name, title, metric, y in (
        (
            "load-response",
            "Mean response",
            "mean_response",
            charts.axis(
                "Mean response (time units)", log=True, dtick="D2", tickformat=",~g", hoverformat=".3r"
            ),
        ),
        (
            "load-waiting",
            "Chance of waiting",
            "delay_probability",
            charts.share_axis("Share of jobs that wait"),
        ),
    ):
        figure = charts.figure(
            curves.traces(metric), charts.axis("Load", (0, top), hoverformat=".3~r"), y, showlegend=True
        )
        if inputs.load <= top:
            charts.mark(figure, inputs.load, f"your load, {inputs.load:g}", charts.CURRENT)
        drawn.append(Chart(name, f"{title} at your limit", figure))
    return View(sentence(*_lead(curves, top, most)), drawn, [aside(gap) for gap in gaps])


def _lead(curves: Curves, top: float, most: float) -> list[Content]:
    if most > top:
        return ["The server has speed to spare at every load on this chart."]
    found = curves.exact if top * 0.95 in curves.exact else curves.formula
    opening = f"The server is saturated at load {number(top)}."
    if top * 0.95 not in found:
        return [opening]
    half, heavy = (duration(found[top * share]["mean_response"]) for share in (0.5, 0.95))
    return [
        opening,
        " A job takes ",
        strong(half, "ink"),
        " at half of that and ",
        strong(heavy, "ink"),
        " at 95% of it.",
    ]


PANEL = Panel(
    "load",
    "What happens as the load grows?",
    draw,
    reads=QUEUE,
    folded=True,
    tab="decide",
    report="recommended",
)
