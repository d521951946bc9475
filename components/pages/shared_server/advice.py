"""A policy as a rule and as inputs, and the best one for the page's targets, as every tab gives it."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from dash import html

from waitfront.core import Result, in_full, number, percent, rounded, say
from waitfront.decide.recommendation import Recommendation
from waitfront.shared_server import AutoParams, DesignParams, Params, gates

from ...features.review.profile import recommendation
from ...frame.controls import set_button
from .inputs import HomeInputs, policy_inputs

_MOST_SPELT_OUT = 7
_COUNTING = ", counting the one in service"


def rule(params: Params, short: bool = False) -> str:
    words = _listed(params) if params.levels else _two_level(params)
    return say(words.replace(_COUNTING, "") if short else words)


def admits_everyone(params: Params) -> bool:
    return bool((gates(params) == 1).all())


def use_button(label: str, found: Mapping[str, Any], primary: bool = False) -> html.Button:
    """A button that loads a policy and its speed, rounded to digits that a person can read."""
    values = {name: rounded(value, 6) for name, value in policy_inputs(found).items()}
    return set_button(label, values, primary=primary)


def _two_level(params: Params) -> str:
    threshold = params.threshold
    at = None if params.p_at_threshold == params.p_above else params.p_at_threshold
    if threshold is None or (threshold == 0 and at is None):
        gate = params.p_below if threshold is None else params.p_above
        return f"admit {_share(gate)} of the {{eager_jobs}}, however many {{tolerant_jobs}} are present"
    above, idle = _share(params.p_above), "no {tolerant_job} is present"
    if threshold == 0 and at is not None:
        return f"admit {_share(at)} of the {{eager_jobs}} while {idle}; otherwise {above}"
    who = "{eager_jobs}" if params.p_below == 1 else f"{_share(params.p_below)} of the {{eager_jobs}}"
    when = f"fewer than {threshold:,} {{tolerant_jobs}} are present{_COUNTING}"
    below = f"admit {who} while {idle if threshold == 1 else when}"
    if at is None:
        return f"{below}; with {threshold:,} or more, admit {above}"
    return f"{below}; with exactly {threshold:,}, admit {_share(at)}; with more, admit {above}"


def _listed(params: Params) -> str:
    shares, first, parts = gates(params).tolist(), 0, []
    for gate, run in groupby(shares):
        last = first + len(list(run)) - 1
        counts = "or more" if last == len(shares) - 1 else f"to {last}" if last > first else ""
        parts.append(f"{_share(gate)} at {first} {counts}".strip())
        first = last + 1
    if len(parts) > _MOST_SPELT_OUT:
        parts[_MOST_SPELT_OUT - 2 : -1] = ["…"]
    own = (item for level in params.levels or () if not isinstance(level, float) for item in level)
    mixed = any(name != "p" and value not in (None, getattr(params, name)) for name, value in own)
    return f"by the number of {{tolerant_jobs}} present, admit {'; '.join(parts)}" + (
        ", sharing the server as the list says" * mixed
    )


def _share(gate: float) -> str:
    if gate in (0, 1):
        return "all" if gate else "none"
    return f"{gate:.0%}" if 0.01 <= gate <= 0.99 else f"{in_full(100 * gate, 6)}%"


_SAME_SPEED = 1e-4  # a speed that was adopted has been rounded, and must not be advised again


def with_targets(inputs: HomeInputs) -> AutoParams:
    """The model's inputs with the page's targets. Of two targets on mean delay, it keeps the tighter."""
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
