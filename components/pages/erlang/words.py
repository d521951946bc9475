"""The Erlang page's quantities in words."""

from decimal import ROUND_FLOOR, Context

from waitfront.erlang import DesignParams
from waitfront.errors import Infeasible, Invalid, WaitfrontError
from waitfront.words import counted, lower

from .inputs import MODEL, ErlangInputs


def rounded_down(calls: float) -> str:
    """To four digits, so that the number quoted does meet the targets; 369.99999999 is still 370."""
    return f"{float(Context(4, ROUND_FLOOR).create_decimal(calls * (1 + 1e-7))):,.12g}"


def target_name(name: str) -> str:
    return lower(MODEL.metrics[MODEL.targets[name]].label)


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
        phrase.format(bound=bound, percent=100 * bound)
        for name, phrase in phrases.items()
        if (bound := getattr(params, name)) is not None
    )
    return f"{', '.join(others)} and {last}" if others else last


def deciding(decided_by: str) -> str:
    if decided_by == "stability":
        return "Keeping up with the calls at all is what decides."
    return f"The target for {target_name(decided_by)} decides."


def refused(refusal: WaitfrontError) -> str:
    """Why there is no staffing answer, without the names of inputs that this page does not have."""
    if isinstance(refusal, Invalid):
        return "Set a target to see how many servers you need."
    if isinstance(refusal, Infeasible) and len(refusal.fields) == 1:
        reason = refusal.message.partition(". ")[0]
        return f"{reason}. Ease the target for {target_name(refusal.fields[0])} a little."
    return refusal.message
