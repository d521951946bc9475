"""The first screen: the answer in a sentence, over the achievable region."""

import math

from waitfront import catalog, shared_server
from waitfront.errors import Invalid, TooLarge, Unstable
from waitfront.figures.shared_server.region import overload_figure, region_figure
from waitfront.models.shared_server.design import threshold_policy
from waitfront.models.shared_server.policy import steps, tolerant_load
from waitfront.models.shared_server.stability import log_ratio
from waitfront.results import Result
from waitfront.words import duration, percent

from ...features import check
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong, symbol
from .inputs import HomeInputs
from .rule import rule

_WORTH_SAYING = 0.02  # a relative gap between the limit and the exact chain


def draw(setting: Setting[HomeInputs]) -> View:
    inputs = setting.inputs
    limit = exact = None
    try:
        limit = shared_server.formula(inputs)
        lead = [sentence(*_outcome(limit), *_alternative(inputs))]
        try:
            exact = shared_server.exact(inputs)
            caveat = _caveat(inputs, limit, exact)
        except (Invalid, TooLarge) as refusal:
            caveat = [f"These are the limit’s values. {refusal}"]
        lead.append(aside(f"Policy: {rule(inputs)}. ", *_extras(inputs), *caveat))
    except (Invalid, Unstable) as refusal:
        lead = [notice(strong("Unstable. ") if isinstance(refusal, Unstable) else "", refusal.message)]
    if inputs.levels:
        back = set_button("Use the threshold again", {"levels": None})
        lead.append(
            aside("A list of gates is in force, so the threshold and its gates have no effect. ", back)
        )

    try:
        estimate = check.simulated(setting, "shared_server", inputs)
        held = setting.held_axes.get("region", {}).get("xaxis")
        figure = region_figure(
            catalog.answer("shared_server", "region", inputs).tables["region"],
            inputs.delay_axis,
            limit,
            exact,
            estimate,
            inputs.threshold,
            held,
        )
        title = "What every policy can achieve. Lower left is better; click a point to load its policy."
    except Unstable:
        figure = overload_figure(tolerant_load(inputs))
        title = "No policy can help: tolerant jobs alone bring at least all the work that the server can do."
    return View(lead, [Chart("region", title, figure, wide=True)], unstable=_unstable_stretches(inputs))


def _outcome(result: Result) -> list[Content]:
    return [
        strong(percent(result["blocking_probability"])),
        " of eager jobs are lost and tolerant jobs stay ",
        strong(duration(result["mean_sojourn"])),
    ]


def _alternative(inputs: HomeInputs) -> list[Content]:
    if all(step.gate == 1 for step in steps(inputs)):
        return ["; this is admitting everyone."]
    try:
        everyone = shared_server.formula(threshold_policy(inputs, None))
    except Unstable:
        return ["; admitting everyone would make their queue grow without end."]
    return [
        "; admitting everyone would lose ",
        strong(percent(everyone["blocking_probability"]), "rival"),
        " and make it ",
        strong(duration(everyone["mean_sojourn"]), "rival"),
        ".",
    ]


def _extras(inputs: HomeInputs) -> list[str]:
    """The settings that change the answer from inside a folded panel."""
    in_force = {
        f"speed {inputs.speed:.4g}": inputs.speed != 1,
        f"{inputs.open_places} places open": inputs.open_places is not None,
        f"a waiting room of {inputs.room:,}": inputs.room > 0,
        "flushing": inputs.flush,
    }
    named = [words for words, is_on in in_force.items() if is_on]
    return [f"With {', '.join(named)}. "] if named else []


def _caveat(inputs: HomeInputs, limit: Result, exact: Result) -> list[Content]:
    rate = ["at ", symbol("μ_ε"), f" = {inputs.eager_service_rate:g} the exact chain "]
    opening = "These values are the limit for very short eager jobs; "
    if all(
        abs(exact[name] - limit[name]) <= _WORTH_SAYING * limit[name]
        for name in ("blocking_probability", "mean_sojourn")
    ):
        return [opening, *rate, f"is within {_WORTH_SAYING:.0%} of them."]
    lost, stay = percent(exact["blocking_probability"]), duration(exact["mean_sojourn"])
    return [opening, *rate, "gives ", strong(lost, "exact"), " and ", strong(stay, "exact"), "."]


def _unstable_stretches(inputs: HomeInputs) -> dict[str, tuple[float, float]]:
    ratio = math.exp(min(log_ratio(inputs, steps(inputs)[-1]), 100))
    return {
        "tolerant_arrival_rate": (inputs.tolerant_arrival_rate / ratio, 1e9),
        "tolerant_service_rate": (0, inputs.tolerant_service_rate * ratio),
    }


PANEL = Panel("answer", "The answer", draw, controls=("delay_axis",), keeps=(check.RUN,))
