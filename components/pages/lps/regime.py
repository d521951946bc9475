"""The paper's own regime: the limit grows with K(1 − ρ) held fixed, and exact and formula meet."""

from waitfront import Result, lps
from waitfront.core.words import percent
from waitfront.figures.lps.curves import regime_figure

from ...frame.page import Chart, Content, Setting, View, theory_panel
from ...frame.wording import aside, sentence, strong
from .inputs import METRICS, LpsInputs


@theory_panel(
    "regime",
    "When does the approximation become exact?",
    intro="The paper’s approximation is made for a large limit K and a load ρ near 1. Here both grow "
    "together, with θ = K(1 − ρ) held fixed, for your distributions and a server of constant speed.",
    controls=("slack",),
    reads=tuple(lps.RegimeParams.model_fields),
)
def draw(setting: Setting[LpsInputs]) -> View:
    regime = lps.regime(setting.inputs.to(lps.RegimeParams))  # the intro says that the speed is constant
    drawn = [
        Chart(
            "regime-waiting", "The share that waits levels off", regime_figure(regime, "delay_probability")
        ),
        Chart("regime-response", "The time to finish grows in step with the limit K", regime_figure(regime)),
    ]
    return View(sentence(*_lead(regime)), drawn, [aside(each) for each in regime.warnings], asked=[regime])


def _lead(regime: Result) -> list[Content]:
    formula = regime.tables["formula"]
    first, last = formula["limit"][0], formula["limit"][-1]
    if "errors" not in regime.tables:
        chance = METRICS["delay_probability"].show(formula["delay_probability"][-1])
        return [f"The approximate chance of waiting at a limit of {last} is ", strong(chance, "formula"), "."]
    parts = [
        f"from {percent(round(errors[0], 4))} to {percent(round(errors[-1], 4))} "
        f"for {METRICS[name].lower_label}"
        for name, errors in regime.tables["errors"].items()
        if name in METRICS and max(errors[0], errors[-1]) > 1e-6
    ]
    if not parts:
        return ["Here the approximation is exact at every limit. Change a variability to see them differ."]
    return [f"From a limit of {first} to {last}, the approximation’s error goes {', and '.join(parts)}."]
