"""The record that the command, every tab of a page and the report print."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..core import Infeasible, Result, Target, TooLarge, WaitfrontError, make_result
from ..core.words import in_full, input_name, percent, say
from .decision import COST, Decision, Findings
from .search import MOST_GROWTH
from .trials import Methods, Setting, Trial

_VERIFIED = {
    "exact": "Verified by an exact calculation.",
    "simulate": "Verified by a simulation, allowing for its margin of error.",
    "replay": "Verified by replaying your log, {job} by {job}.",
    None: "This is what the paper’s approximation says. It has not been verified.",
}


@dataclass(frozen=True)
class Recommendation:
    """A view of the `Result` of a design, which is the form in which it is cached, stored and sent."""

    decision: Decision
    result: Result  # its metrics are the verified ones

    @property
    def setting(self) -> dict[str, Any]:
        """The inputs to change, ready to pass to `exact`, `simulate` or `replay`."""
        return dict(self.result.diagnostics["setting"])

    @property
    def verified_by(self) -> str | None:
        return self.result.diagnostics["verified_by"]

    @property
    def targets(self) -> list[Target]:
        return self.decision.targets_from(self.result.inputs)

    @property
    def remarks(self) -> list[str]:
        """What the reader should know about the choice."""
        return list(self.result.diagnostics["remarks"])

    @property
    def alternatives(self) -> dict[str, Setting]:
        return dict(self.result.diagnostics["alternatives"])

    def setting_in_words(self) -> str:
        return self.decision.in_words(self.setting)

    def verification_in_words(self) -> str:
        return say(_VERIFIED[self.verified_by])

    def headroom_in_words(self) -> str | None:
        """A sentence on how far steady traffic can grow."""
        if (headroom := self.result.diagnostics.get("headroom")) is None:
            return None
        holds = "The targets still hold" if self.targets else "It still keeps up"
        if headroom < 1.01:
            return "There is no room for growth: even 1% more traffic would be too much."
        if headroom < 2:
            return f"{holds} with up to {percent(int(100 * headroom - 100 + 1e-9) / 100, 0)} more traffic."
        reach = "at least" if headroom == MOST_GROWTH else "up to"
        return f"{holds} with {reach} {in_full(int(10 * headroom) / 10)} times the traffic."


def recommended(decision: Decision, params: Any, methods: Methods, trial: Trial) -> Result:
    """The `Result` of a design, but for its headroom. `trial` must have passed its verification."""
    assert trial.meets
    assert trial.result is not None
    found, verified = decision.findings(params, methods, trial), trial.result
    remarks = [*found.remarks, *_implied(decision, params)]
    facts = {
        **found.diagnostics,
        "setting": dict(trial.setting),
        "verified_by": None if methods.verify.method == "formula" else verified.method,
        "remarks": remarks,
        "alternatives": _alternatives(found, trial),
    }
    values = {**found.metrics, **verified.metrics}
    if (cost := decision.cost_per_hour(params, trial.setting.get(decision.capacity))) is not None:
        values[COST.name] = cost
    warnings = dict.fromkeys([*remarks, *found.warnings, *verified.warnings])
    aimed = decision.with_implied_targets(params)
    return make_result(decision.model, "design", verified.kind, aimed, values, facts, warnings, found.tables)


def refusal(decision: Decision, params: Any, methods: Methods, nearest: Trial) -> WaitfrontError:
    """Why nothing can be recommended, given the trial that came nearest."""
    why, fields = decision.obstacle(params, methods, nearest)
    if (objection := nearest.objection) or nearest.result is None:
        assert objection is not None
        return type(objection)(f"{why} {objection.message}".strip(), [*objection.fields, *fields])
    target, setting = nearest.tightest, decision.in_words(nearest.setting)
    assert target is not None
    value, name = target.metric.of(nearest.result), decision.name_of(target)
    gives = "no answer" if value is None else target.metric.show(value, fine=True)
    if not nearest.is_hopeless and methods.verify.method != "formula":
        return TooLarge(
            f"No simulation that we can afford settles whether any setting meets the target "
            f"“{target.words()}”. The nearest is {setting}, whose {gives} is within the simulation’s margin "
            "of error of the target. Ease the target a little, or allow more capacity.",
            [name],
        )
    said = [
        "No setting meets every target.",
        f"The nearest is {setting}, which gives {gives} where the target is “{target.words()}”.",
        why,
        *_implied(decision, params),
    ]
    return Infeasible(" ".join(filter(None, said)), [name, *fields])


def _implied(decision: Decision, params: Any) -> list[str]:
    implied: Mapping[str, float] = decision.implied_targets(params)
    return [
        say("Some {jobs} can fail here and no target limits that, so this one applies: ")
        + f"{target.words()}. Set {input_name(decision.name_of(target))} to change it."
        for target in decision.targets_from(implied)
    ]


def _alternatives(found: Findings, trial: Trial) -> dict[str, dict[str, Any]]:
    """Each setting once, under its first name."""
    distinct: dict[str, dict[str, Any]] = {}
    for name, setting in found.alternatives.items():
        if setting != trial.setting and setting not in distinct.values():
            distinct[name] = dict(setting)
    return distinct
