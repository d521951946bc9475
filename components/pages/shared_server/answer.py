"""The first screen: the answer in a sentence, over the achievable region."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from waitfront import catalog, shared_server
from waitfront.errors import Unstable
from waitfront.figures.shared_server.region import overload_figure, region_figure
from waitfront.metrics import Outcome
from waitfront.params import Params
from waitfront.results import Question, Result
from waitfront.words import in_full, say, spoken

from ...features import check
from ...frame import background
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, mark, notice, sentence, strong
from .guards import overload
from .inputs import LOST, METRICS, MODEL, PRESENT, STAY, HomeInputs
from .questions import means
from .rule import admits_everyone, policy_inputs, rule

# Relative gaps between the limit and the exact chain: one too small to quote, and one that misleads.
_SLIGHT, _MISLEADING = 0.02, 0.2


def draw(setting: Setting[HomeInputs]) -> View:
    inputs = setting.inputs
    system = means(inputs)
    answer = catalog.attempt("shared_server", "formula", system)
    limit = exact = everyone = None
    if isinstance(answer, Result):
        limit, chain = answer, catalog.attempt("shared_server", "exact", system)
        exact = chain if isinstance(chain, Result) else None
        lead = [sentence(*_headline(inputs, limit))]
        if inputs.eager_load:
            alternative, everyone = _alternative(inputs, system)
            policy = aside(f"Policy: {rule(inputs, short=True)}.", *alternative, *_leftovers(inputs))
            lead += [_limits_error(inputs, limit, chain), policy]
    else:
        lead = overload(inputs) if isinstance(answer, Unstable) else [notice(answer.message)]

    stability = catalog.answer("shared_server", "stability", system)
    unstable = {
        "tolerant_arrival_rate": (stability["unstable_arrival_rate"], 1e9),
        "tolerant_service_rate": (0, stability["unstable_service_rate"]),
    }
    asked: list[Result | Question] = [each for each in (limit, exact, everyone) if each]
    if setting.brief:
        return View(lead, unstable=unstable, asked=asked)
    try:
        question, table = _region(catalog.narrowed("shared_server", "region", inputs))
        asked.append(question)
        estimate = check.simulated(setting, "shared_server", inputs)
        held = setting.held_axes.get("region", {}).get("xaxis")
        figure = region_figure(table, inputs.delay_axis, limit, exact, estimate, inputs.threshold, held)
        title = "Each dot is a policy: click one to try it. Lower left is better; none passes the frontier."
    except Unstable:
        asked.append(stability)
        figure = overload_figure(stability["tolerant_load"])
        title = (
            "No policy can help: {tolerant_jobs} alone bring at least all the work that the server can do."
        )
    return View(lead, [Chart("region", say(title), figure, wide=True)], unstable=unstable, asked=asked)


def loss_and_stay(result: Result) -> list[Content]:
    return [*_loss(result), say(", and {a_tolerant_job} takes "), *_stay(result)]


def _headline(inputs: HomeInputs, limit: Result) -> list[Content]:
    """In the chart's own measures."""
    if inputs.delay_axis == STAY.name:
        return [*loss_and_stay(limit), " on average."]
    present = [strong(PRESENT.cell(limit)), say(" {tolerant_jobs} are present on average")]
    return [*_loss(limit), ", and ", *present, "; each takes ", *_stay(limit), "."]


def _loss(result: Result) -> list[Content]:
    if not result.inputs["eager_load"]:
        return [say("No {eager_jobs} arrive")]
    return [strong(LOST.cell(result)), say(" of {eager_jobs} are lost")]


def _stay(result: Result) -> list[Content]:
    return [strong(STAY.cell(result)), "" if spoken().time_unit else " time units"]


@lru_cache(maxsize=64)
def _region(system: Any) -> tuple[Question, Mapping[str, Any]]:
    """Kept, since the policy's sliders leave it as it is. A result's lists would double the work."""
    return background.question("shared_server", "region", system), shared_server.region_columns(system)


def _alternative(inputs: HomeInputs, system: Params) -> tuple[list[Content], Result | None]:
    """What admitting everyone would do, in words, and the answer behind them."""
    if admits_everyone(inputs):
        return [], None
    opened = system.replace(**policy_inputs({}))
    # Asked first because the formula's refusal searches for cures, which nobody would read here.
    if not catalog.answer("shared_server", "stability", opened).diagnostics["stable"]:
        return [say(" Admitting everyone would let {tolerant_jobs} pile up without end.")], None
    if not isinstance(everyone := catalog.attempt("shared_server", "formula", opened), Result):
        return [], None
    return [" Admitting all: ", *_pair(inputs, everyone, "rival"), "."], everyone


def _pair(inputs: HomeInputs, result: Result, concept: str) -> list[Content]:
    lost, delay = (strong(metric.cell(result), concept) for metric in (LOST, METRICS[inputs.delay_axis]))
    if inputs.delay_axis == STAY.name:
        return [lost, " lost and ", delay]
    return [lost, " lost and ", delay, " present"]


def _leftovers(inputs: HomeInputs) -> list[Content]:
    """A way out of gates that were adopted with some policy, and now bend what the threshold does."""
    plain = policy_inputs({"threshold": inputs.threshold})
    if all(getattr(inputs, name) == value for name, value in plain.items()):
        return []
    if inputs.threshold is None:
        return [" ", set_button("Use a threshold", plain | {"threshold": HomeInputs().threshold})]
    return [" ", set_button("Use the plain threshold", plain)]


def _limits_error(inputs: HomeInputs, limit: Result, exact: Outcome) -> Content:
    """A mark that opens; but a sentence where the limit would mislead."""
    why = say("These values are the papers’ limit, for very short {eager_jobs}. ")
    if not isinstance(exact, Result):
        return mark("≈ a formula", why, exact.message)
    gap = max(
        abs(exact[name] - limit[name]) / max(limit[name], 1e-3 * (name == LOST.name))
        for name in (LOST.name, STAY.name)
    )
    real = say(
        f"At the real {{eager}} service rate of {in_full(inputs.eager_service_rate)}, the exact chain "
    )
    if gap <= _SLIGHT:
        return mark(f"≈ a formula, right to {_SLIGHT:.0%}", why, real, f"is within {_SLIGHT:.0%} of them.")
    values = [why, real, "gives ", *_pair(inputs, exact, "exact")]
    if _flips_a_target(inputs, limit, exact):
        return notice(*values, ", which misses your target.")
    return notice(*values, ".") if gap > _MISLEADING else mark(f"≈ a formula, off by {gap:.0%}", *values, ".")


def _flips_a_target(inputs: HomeInputs, limit: Result, exact: Result) -> bool:
    """Whether a target that the limit meets is in truth missed by more than a slight gap."""
    return any(
        each.excess(limit) <= 1e-5 and each.excess(exact) > _SLIGHT for each in MODEL.targets_in(inputs)
    )


PANEL = Panel("answer", "The answer", draw, controls=("delay_axis",), keeps=(check.RUN,))
