"""The first screen: the answer in a sentence, over the achievable region."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from waitfront import catalog
from waitfront.errors import Unstable
from waitfront.figures.shared_server.region import as_arrays, overload_figure, region_figure
from waitfront.metrics import Outcome
from waitfront.params import Params
from waitfront.results import Question, Result
from waitfront.words import say

from ...features import check
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong, symbol
from .inputs import LOST, STAY, HomeInputs
from .rule import admits_everyone, policy_inputs, rule

_WORTH_SAYING = 0.02  # a relative gap between the limit and the exact chain


def draw(setting: Setting[HomeInputs]) -> View:
    inputs = setting.inputs
    answer = catalog.attempt("shared_server", "formula", inputs)
    limit = exact = everyone = None
    if isinstance(answer, Result):
        limit, chain = answer, catalog.attempt("shared_server", "exact", inputs)
        exact = chain if isinstance(chain, Result) else None
        alternative, everyone = _alternative(inputs)
        lead = [
            sentence(*loss_and_stay(limit), *alternative),
            aside(f"Policy: {rule(inputs)}. ", *_extras(inputs), *_caveat(limit, chain)),
        ]
    else:
        lead = [notice(strong("Unstable. ") if isinstance(answer, Unstable) else "", answer.message)]
    if inputs.levels:
        back = set_button("Use the threshold again", {"levels": None})
        lead.append(
            aside("A list of gates is in force, so the threshold and its gates have no effect. ", back)
        )

    stability = catalog.answer("shared_server", "stability", inputs)
    asked: list[Result | Question] = [each for each in (limit, exact, everyone) if each]
    try:
        question, table = _region(catalog.narrowed("shared_server", "region", inputs))
        asked.append(question)
        estimate = check.simulated(setting, "shared_server", inputs)
        held = setting.held_axes.get("region", {}).get("xaxis")
        figure = region_figure(table, inputs.delay_axis, limit, exact, estimate, inputs.threshold, held)
        title = "What every policy can achieve. Lower left is better; click a point to load its policy."
    except Unstable:
        asked.append(stability)
        figure = overload_figure(stability["tolerant_load"])
        title = (
            "No policy can help: {tolerant} jobs alone bring at least all the work that the server can do."
        )
    unstable = {
        "tolerant_arrival_rate": (stability["unstable_arrival_rate"], 1e9),
        "tolerant_service_rate": (0, stability["unstable_service_rate"]),
    }
    return View(lead, [Chart("region", say(title), figure, wide=True)], unstable=unstable, asked=asked)


def loss_and_stay(result: Result) -> list[Content]:
    return [
        strong(LOST.cell(result)),
        say(" of {eager} jobs are lost and {tolerant} jobs stay "),
        strong(STAY.cell(result)),
    ]


@lru_cache(maxsize=64)
def _region(system: Params) -> tuple[Question, Mapping[str, Any]]:
    """Kept ready to draw, since the policy's sliders leave it as it is."""
    region = catalog.answer("shared_server", "region", system)
    return Question(region.model, region.method, region.inputs), as_arrays(region.tables["region"])


def _alternative(inputs: HomeInputs) -> tuple[list[Content], Result | None]:
    """What admitting everyone would do, in words, and the answer behind them."""
    if admits_everyone(inputs):
        return ["; this is admitting everyone."], None
    policy = policy_inputs({})
    # Asked first because the formula's refusal searches for cures, which nobody would read here.
    if not catalog.answer("shared_server", "stability", inputs, **policy).diagnostics["stable"]:
        return ["; admitting everyone would make their queue grow without end."], None
    if not isinstance(everyone := catalog.attempt("shared_server", "formula", inputs, **policy), Result):
        return ["."], None
    lost, stay = strong(LOST.cell(everyone), "rival"), strong(STAY.cell(everyone), "rival")
    return ["; admitting everyone would lose ", lost, " and make it ", stay, "."], everyone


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


def _caveat(limit: Result, exact: Outcome) -> list[Content]:
    if not isinstance(exact, Result):
        return [f"These are the limit’s values. {exact}"]
    rate = ["at ", symbol("μ_ε"), f" = {exact.inputs['eager_service_rate']:g} the exact chain "]
    opening = say("These values are the limit for very short {eager} jobs; ")
    if all(abs(exact[name] - limit[name]) <= _WORTH_SAYING * limit[name] for name in (LOST.name, STAY.name)):
        return [opening, *rate, f"is within {_WORTH_SAYING:.0%} of them."]
    lost, stay = strong(LOST.cell(exact), "exact"), strong(STAY.cell(exact), "exact")
    return [opening, *rate, "gives ", lost, " and ", stay, "."]


PANEL = Panel("answer", "The answer", draw, controls=("delay_axis",), keeps=(check.RUN,))
