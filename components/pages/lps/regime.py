"""The paper's own regime: the limit grows with K(1 − ρ) held fixed, and exact and formula meet."""

import math

import numpy as np

from waitfront.figures import charts
from waitfront.models.lps.params import LpsParams
from waitfront.words import percent

from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, sentence, strong
from .curves import Curves, along
from .inputs import LAWS, LpsInputs

_LARGEST = 100


def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    plain = LpsParams(**{name: getattr(inputs, name) for name in LAWS}, percentiles=False)
    limits = np.unique(np.geomspace(math.floor(1.25 * inputs.slack) + 1, _LARGEST, 10).round()).tolist()
    curves = along([(k, plain.replace(limit=int(k), load=1 - inputs.slack / k)) for k in limits])
    ticks = [1, 2, 5, 10, 20, 50, 100]
    x = charts.axis("Limit K, at load 1 − θ/K", (limits[0], _LARGEST), log=True, tickvals=ticks)
    waiting = charts.axis("Share of jobs that wait", tickformat=".1~%", rangemode="tozero")
    scaled = charts.axis("Mean response ÷ (K × mean size)", rangemode="tozero", hoverformat=".3r")
    drawn = [
        Chart(name, title, charts.figure(traces, x, y, showlegend=True))
        for name, title, traces, y in (
            ("regime-waiting", "The chance of waiting settles", curves.traces("delay_probability"), waiting),
            (
                "regime-response",
                "Response grows in step with K",
                curves.traces("mean_response", True),
                scaled,
            ),
        )
    ]
    return View(sentence(*_lead(curves, limits[0])), drawn, [aside(gap) for gap in curves.gaps])


def _lead(curves: Curves, first: float) -> list[Content]:
    if _LARGEST not in curves.exact:
        chance = percent(curves.formula[_LARGEST]["delay_probability"])
        return [
            f"By the formula, the chance of waiting at K = {_LARGEST} is ",
            strong(chance, "formula"),
            ".",
        ]
    parts = []
    for name, label in (("delay_probability", "chance of waiting"), ("mean_response", "mean response")):
        early, late = (abs(curves.formula[k][name] / curves.exact[k][name] - 1) for k in (first, _LARGEST))
        if max(early, late) > 1e-6:
            parts.append(f"from {percent(round(early, 4))} to {percent(round(late, 4))} in the {label}")
    if not parts:
        return ["With these laws the formula is exact at every K. Change a variability to see the two part."]
    return [f"As K grows from {first:.0f} to {_LARGEST}, the formula’s error goes {', and '.join(parts)}."]


PANEL = Panel(
    "regime",
    "When does the formula become exact?",
    draw,
    intro="Zhang and Zwart let the limit K grow while the load ρ closes in on 1, so that the slack "
    "θ = K(1 − ρ) stays fixed. This follows their path with your laws, on a server of constant speed.",
    controls=("slack",),
    reads=LAWS,
    folded=True,
    tab="theory",
    report="recommended",
)
