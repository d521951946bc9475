"""The first screen: the answer in a sentence, over the achievable region."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from waitfront import Busy, Invalid, TooLarge, Unstable, WaitfrontError, catalog, shared_server
from waitfront.core import QUICK_SECONDS, Outcome, Params, Question, Result, current_vocabulary, if_quick, say
from waitfront.figures.shared_server.region import overload_figure, region_figure

from ...features import check
from ...frame import background
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Setting, View, panel
from ...frame.wording import aside, mark, notice, sentence, strong
from .advice import admits_everyone, method_note, recommended, rule, use_button, what_to_do
from .guards import overload
from .inputs import (
    LOST,
    METRICS,
    MODEL,
    PRESENT,
    STAY,
    HomeInputs,
    ask,
    attempt,
    averages_only,
    policy_inputs,
)

_SLIGHT = 0.02  # a relative error of the approximation that is too small to quote
_USUAL_THRESHOLDS = 20
_MOST_SECONDS_FOR_A_FRONTIER = 0.02  # it is drawn at every move of a slider


@panel("answer", "The answer", controls=("delay_axis",), keeps=(check.RUN,))
def draw(setting: Setting[HomeInputs]) -> View:
    inputs = setting.inputs
    system = averages_only(inputs)
    answer = attempt("formula", system)
    formula = verified = everyone = None
    advice, design = _advice(inputs)
    if isinstance(answer, Result):
        formula, best = answer, _verified(inputs, system)
        verified = best if isinstance(best, Result) else None
        opening = [] if verified else ["By the paper’s approximation, "]
        lead = [sentence(*opening, *_headline(inputs, verified or formula), *advice)]
        if inputs.eager_load:
            alternative, everyone = _alternative(inputs, system, "exact" if verified else "formula")
            policy = aside(f"Policy: {rule(inputs, short=True)}.", *alternative, *_reset_button(inputs))
            lead += [_method_badge(inputs, formula, best), policy]
    else:
        lead = overload(inputs) if isinstance(answer, Unstable) else [notice(answer.message)]
        lead += [sentence(*advice)] if design else []

    stability = ask("stability", system)
    unstable = {
        "tolerant_arrival_rate": (stability["unstable_arrival_rate"], 1e9),
        "tolerant_service_rate": (0, stability["unstable_service_rate"]),
    }
    asked: list[Result | Question] = [each for each in (verified, formula, design, everyone) if each]
    if setting.brief:
        return View(lead, unstable=unstable, asked=asked)
    try:
        question, table = _region(catalog.narrowed("shared_server", "region", inputs))
        asked.append(question)
        estimate = check.simulated(setting, "shared_server", inputs)
        held = setting.held_axes.get("region", {}).get("xaxis")
        frontier = exact_frontier(inputs, _MOST_SECONDS_FOR_A_FRONTIER)
        asked += [frontier] if frontier else []
        own = formula, verified, estimate
        figure = region_figure(table, inputs.delay_axis, *own, inputs.threshold, held, frontier)
        title = "Each dot is a rule for admitting {eager_jobs}. Lower left is better."
    except Unstable:
        asked.append(stability)
        figure = overload_figure(stability["tolerant_load"])
        title = (
            "No policy can help: {tolerant_jobs} alone bring at least all the work that the server can do."
        )
    return View(lead, [Chart("region", say(title), figure, wide=True)], unstable=unstable, asked=asked)


def exact_frontier(inputs: HomeInputs, most_seconds: float = QUICK_SECONDS) -> Result | None:
    """As far as the page's threshold, if the exact method applies and is quick."""
    with suppress(WaitfrontError):
        reach = max(_USUAL_THRESHOLDS, inputs.threshold or 0)
        return if_quick(most_seconds, lambda: ask("frontier", inputs, using="exact", up_to=reach))
    return None


def _verified(inputs: HomeInputs, system: Params) -> Outcome:
    """The exact means, or where there are none the simulation that every other panel quotes."""
    exact = attempt("exact", system)
    if not isinstance(exact, Invalid | TooLarge):
        return exact
    best = attempt("auto", inputs)
    return exact if isinstance(best, Result) and best.method == "formula" else best


def _advice(inputs: HomeInputs) -> tuple[list[Content], Result | None]:
    """The end of the headline where a target is set, and the design behind it."""
    if not (inputs.eager_load and MODEL.targets_in(inputs)):
        return [], None
    try:
        record, changes = recommended(inputs)
    except Busy:
        return [" Looking for the best policy…"], None
    except WaitfrontError:
        return [" No policy can be recommended for your targets. The Decide tab says why."], None
    if all(_is_same(getattr(inputs, name), value) for name, value in changes.items()):
        return [" That is the best policy for your targets."], record.result
    action = strong(what_to_do(inputs, changes, short=True), "ink")
    gives = _loss_and_delay(inputs, record.result, "exact")
    button = use_button("Use it", changes, primary=True)
    return [" For your targets, ", action, ". That gives ", *gives, ". ", button], record.result


def _is_same(own: Any, advised: Any) -> bool:
    """Compare loosely, because the button that loads a policy rounds its values."""
    return bool(own == advised or (own and advised and abs(own - advised) < 1e-3))


def loss_and_stay(result: Result) -> list[Content]:
    return [*_loss(result), say(", and {a_tolerant_job} takes "), *_stay(result)]


def _headline(inputs: HomeInputs, found: Result) -> list[Content]:
    """The headline measures delay as the chart does."""
    if inputs.delay_axis == STAY.name:
        return [*loss_and_stay(found), " on average."]
    present = [strong(PRESENT.cell(found)), say(" {tolerant_jobs} are present on average")]
    return [*_loss(found), ", and ", *present, "; each takes ", *_stay(found), "."]


def _loss(result: Result) -> list[Content]:
    if not result.inputs["eager_load"]:
        return [say("No {eager_jobs} arrive")]
    return [strong(LOST.cell(result)), say(" of {eager_jobs} are lost")]


def _stay(result: Result) -> list[Content]:
    return [strong(STAY.cell(result)), "" if current_vocabulary().time_unit else " time units"]


@lru_cache(maxsize=64)
def _region(system: Any) -> tuple[Question, Mapping[str, Any]]:
    """Cached, since the policy's sliders do not change it. Arrays take half the time of a result's lists."""
    return background.question("shared_server", "region", system), shared_server.region_columns(system)


def _alternative(inputs: HomeInputs, system: Params, method: str) -> tuple[list[Content], Result | None]:
    """What admitting everyone would do, in words, and the answer behind them."""
    if admits_everyone(inputs):
        return [], None
    opened = system.replace(**policy_inputs({}))
    # Asked first because the formula's refusal searches for cures, which nobody would read here.
    if not ask("stability", opened).diagnostics["stable"]:
        return [say(" Admitting everyone would let {tolerant_jobs} pile up without end.")], None
    if not isinstance(everyone := attempt(method, opened), Result):
        return [], None
    return [" Admitting everyone: ", *_loss_and_delay(inputs, everyone, "rival"), "."], everyone


def _loss_and_delay(inputs: HomeInputs, result: Result, concept: str) -> list[Content]:
    lost, delay = (strong(metric.cell(result), concept) for metric in (LOST, METRICS[inputs.delay_axis]))
    return [lost, " lost and ", delay, "" if inputs.delay_axis == STAY.name else " present"]


def _reset_button(inputs: HomeInputs) -> list[Content]:
    """A button that clears any partial shares left by an earlier policy, since they alter the threshold."""
    plain = policy_inputs({"threshold": inputs.threshold})
    if all(getattr(inputs, name) == value for name, value in plain.items()):
        return []
    if inputs.threshold is None:
        return [" ", set_button("Use a threshold", plain | {"threshold": HomeInputs().threshold})]
    return [" ", set_button("Use only the threshold", plain)]


def _method_badge(inputs: HomeInputs, formula: Result, verified: Outcome) -> Content:
    """Where the headline's numbers come from, and how far the paper's approximation is from them."""
    about = say("The approximation, from a research paper, assumes that {eager_jobs} are very short.")
    if not isinstance(verified, Result):
        return mark("≈ an approximation", about, " ", verified.message)
    gap = max(
        abs(verified[name] - formula[name]) / max(verified[name], 1e-3 * (name == LOST.name))
        for name in (LOST.name, STAY.name)
    )
    basis = "Exact" if verified.kind == "exact" else "Simulated"
    error = f"within {_SLIGHT:.0%}" if gap <= _SLIGHT else f"off by {gap:,.0%}"
    gives = [" It would give ", *_loss_and_delay(inputs, formula, "formula"), "."]
    return mark(f"{basis}; the approximation is {error}", method_note(verified), " ", about, *gives)
