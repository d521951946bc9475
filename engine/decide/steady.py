"""A model's methods `design`, `design_without_headroom` and `auto`, for the steady traffic of its inputs."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from ..core import Invalid, Result, Target, TooLarge, WaitfrontError, are_met
from .decision import Decision, objection_to
from .recommendation import recommended, refusal
from .search import search, steady_headroom
from .trials import ROUNDING, Methods, Setting, Trials
from .verify import Ask, best_answer

_RESOLUTION = {"simulate": 0.02, "exact": 0.001}  # of the headroom, by the verifying method


def design_without_headroom(decision: Decision, params: Any, ask: Ask) -> Result:
    """The cheapest verified setting. A page asks for this at every move of a slider."""
    first_pass = verify = verifier(decision, params, ask)
    if decision.quick_answer and verify.method != "formula":
        quick_answer = partial(decision.quick_answer, params)
        first_pass = _trials_by(decision, params, "quick", quick_answer, end="middle")
    methods = Methods(first_pass, verify, verifier(decision, params, ask, is_spot_check=True))
    if not (trial := search(decision, params, methods)).meets:
        raise refusal(decision, params, methods, trial)
    return replace(recommended(decision, params, methods, trial), method="design_without_headroom")


def design(decision: Decision, params: Any, ask: Ask) -> Result:
    """The cheapest setting, with `diagnostics["headroom"]`: with no target, the growth until overload."""
    found = ask("design_without_headroom", params)
    setting, targets = found.diagnostics["setting"], decision.targets_in(params)

    def miss(growth: float) -> float:
        try:
            grown = decision.with_more_traffic(params, growth)
        except Invalid:  # more traffic than the model takes
            return math.inf
        if not targets:
            is_overloaded = objection_to(lambda: decision.require_stable(decision.queue(grown, setting)))
            return 1.0 if is_overloaded else -1.0
        return verifier(decision, grown, ask, is_spot_check=True).at(setting).miss - ROUNDING

    resolution = _RESOLUTION["simulate" if targets and found.kind == "estimate" else "exact"]
    is_tight = any(target.miss(found) > -resolution for target in targets)
    headroom = steady_headroom(miss, resolution, is_tight)
    return replace(found, method="design", diagnostics=found.diagnostics | {"headroom": headroom})


def auto(decision: Decision, params: Any, ask: Ask) -> Result:
    """The setting as given, answered just as `design` verifies one, so that the two never disagree.

    Where the numbers alone do not tell whether it meets its targets, `diagnostics["meets"]` does: it is false
    if the setting can fall into a retry storm, and None if no affordable simulation is long enough.
    """
    queue, targets = decision.queue(params, {}), decision.targets_in(params)
    if getattr(params, "using", None) == "formula":
        return ask("formula", queue)
    try:
        result = best_answer(replace(decision, exact=partial(ask, "exact")), queue, targets, ask)
    except (Invalid, TooLarge) as refusal:
        return _unverified(queue, ask, refusal)
    if are_met(targets, result) and (risk := decision.storm_risk(queue, targets)):
        warnings = [*result.warnings, risk.message]
        return replace(result, diagnostics=result.diagnostics | {"meets": False}, warnings=warnings)
    return result


def _trials_by(
    decision: Decision, params: Any, method: Any, answer: Callable[[Any], Result], **how: Any
) -> Trials:
    """Trials by a function of the queue. A setting that can fall into a retry storm is not even tried."""

    def answer_at(setting: Setting) -> Result:
        queue = decision.queue(params, setting)
        decision.require_no_storm(queue)
        return answer(queue)

    return Trials(method, answer_at, decision.targets_in(params), **how)


def verifier(decision: Decision, params: Any, ask: Ask, is_spot_check: bool = False) -> Trials:
    """Trials by the best method there is."""
    using, targets = getattr(params, "using", "exact"), decision.targets_in(params)
    if using == "formula":
        return _trials_by(decision, params, "formula", partial(_by_formula, decision, targets))

    def answer(queue: Any) -> Result:
        return best_answer(decision, queue, targets, ask, using != "simulate", is_spot_check)

    def confirm(setting: Setting) -> None:
        decision.require_recovery(decision.queue(params, setting), targets)

    return _trials_by(decision, params, using, answer, confirm=confirm)


def _by_formula(decision: Decision, targets: Sequence[Target], queue: Any) -> Result:
    result = decision.formula(queue)
    if lacking := [target for target in targets if target.metric.of(result) is None and result.warnings]:
        raise TooLarge(result.warnings[-1], map(decision.name_of, lacking))
    return result


def _unverified(queue: Any, ask: Ask, why_not: WaitfrontError) -> Result:
    """The means, where there is some way to them. A run that is too short would look better than it is."""
    for method in ("exact", "formula"):
        with suppress(Invalid, TooLarge):
            result = ask(method, queue)
            warnings = [*result.warnings, why_not.message]
            return replace(result, diagnostics=result.diagnostics | {"meets": None}, warnings=warnings)
    raise why_not
