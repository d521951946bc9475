"""The best policy for the page's targets, as the headline, Decide and the report all give it."""

from typing import Any

from waitfront import Result
from waitfront.core.words import in_full, number, percent, say
from waitfront.decide.recommendation import Recommendation
from waitfront.shared_server import AutoParams, DesignParams

from ...features.review.profile import recommendation
from .inputs import HomeInputs
from .rule import policy_inputs, rule

_SAME_SPEED = 1e-4  # a speed that was adopted has been rounded, and must not be advised again


def with_targets(inputs: HomeInputs) -> AutoParams:
    """The page has a slider for each of the two delay targets. If both are set, the tighter one counts."""
    params = inputs.to(AutoParams, percentiles=False, counts=0)
    if params.max_mean_sojourn is None or params.max_mean_number is None:
        return params
    stay_is_tighter = params.max_mean_sojourn * params.tolerant_arrival_rate <= params.max_mean_number
    return params.replace(**{"max_mean_number" if stay_is_tighter else "max_mean_sojourn": None})


def to_design(inputs: HomeInputs) -> DesignParams:
    """A server that is fast enough is left as it is. The present policy is no part of the question."""
    usual_policy = policy_inputs({"threshold": DesignParams().threshold})
    return with_targets(inputs).to(DesignParams, keep_speed=True, **usual_policy)


def recommended(inputs: HomeInputs) -> tuple[Recommendation, dict[str, Any]]:
    """The record, and the inputs to change in order to follow it."""
    record = recommendation("shared_server", to_design(inputs))
    changes = policy_inputs(record.setting)
    if changes.get("speed", inputs.speed) < inputs.speed * (1 + _SAME_SPEED):
        changes.pop("speed", None)
    return record, changes


def what_to_do(inputs: HomeInputs, changes: dict[str, Any], short: bool = False) -> str:
    policy = rule(inputs.replace(**changes), short)
    if "speed" in changes:
        return f"make the server {faster_by(changes['speed'], inputs.speed)}, and {policy}"
    return policy


def faster_by(speed: float, present: float) -> str:
    ratio = speed / present
    return f"{percent(ratio - 1)} faster" if ratio < 1.995 else f"{number(ratio)} times as fast"


def method_note(found: Result) -> str:
    if found.kind == "exact":
        rate = in_full(found.inputs["eager_service_rate"])
        return say(f"These numbers are exact, for {{an_eager}} service rate of {rate}.")
    if found.kind == "estimate":
        return "These numbers come from a simulation."
    return say("These numbers come from the paper’s approximation, for very short {eager_jobs}.")
