"""The Erlang page's quantities in words."""

from waitfront.errors import Infeasible, Invalid, WaitfrontError
from waitfront.models.erlang.params import DesignParams
from waitfront.models.erlang.targets import chosen
from waitfront.words import counted, number

from .inputs import ErlangInputs

TARGET_NAMES = {
    "min_service_level": "service level",
    "max_abandon": "calls lost",
    "max_mean_wait": "mean wait",
    "max_occupancy": "occupancy",
}


def seconds(value: float) -> str:
    return f"{number(value)} s"


def servers(count: float) -> str:
    return counted(count, "server")


def per_interval(inputs: ErlangInputs) -> str:
    return f"per {inputs.interval.replace('_', ' ')}"


def targets(params: DesignParams) -> str:
    """What the targets ask, as the end of "to ..."."""
    phrases = {
        "min_service_level": "answer {percent:.6g}% within " + f"{params.answer_within:g} s",
        "max_abandon": "lose at most {percent:.6g}%",
        "max_mean_wait": "keep the mean wait within {bound:g} s",
        "max_occupancy": "keep occupancy within {percent:.6g}%",
    }
    *others, last = (
        phrases[name].format(bound=bound, percent=100 * bound) for name, bound in chosen(params).items()
    )
    return f"{', '.join(others)} and {last}" if others else last


def deciding(decided_by: str) -> str:
    if decided_by == "stability":
        return "Keeping up with the calls at all is what decides."
    return f"The target for {TARGET_NAMES[decided_by]} decides."


def refused(refusal: WaitfrontError) -> str:
    """Why there is no staffing answer, without the names of inputs that this page does not have."""
    if isinstance(refusal, Invalid):
        return "Set a target to see how many servers you need."
    if isinstance(refusal, Infeasible) and len(refusal.fields) == 1:
        reason = refusal.message.partition(". ")[0]
        return f"{reason}. Ease the target for {TARGET_NAMES[refusal.fields[0]]} a little."
    return refusal.message
