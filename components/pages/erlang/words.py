"""The Erlang page's quantities in words."""

from decimal import ROUND_FLOOR, Context

from waitfront.core.words import in_full, say
from waitfront.erlang import DesignParams

from ...features.review.server_count import servers
from ...frame.page import Content
from ...frame.wording import strong
from .inputs import MODEL, ErlangInputs, to_model

_TARGET_NAMES = {
    "min_service_level": "answering in time",
    "max_abandon": "lost {jobs}",
    "max_mean_wait": "the average wait",
    "max_occupancy": "occupancy",
}


def rounded_down(calls: float) -> float:
    """To four digits, so that the number quoted does meet the targets; 369.99999999 is still 370."""
    return float(Context(4, ROUND_FLOOR).create_decimal(calls * (1 + 1e-7)))


def target_name(name: str) -> str:
    return say(_TARGET_NAMES[name])


def on_duty(count: int, scheduled: int) -> str:
    """Such as "50 agents on duty (72 scheduled)"; with no shrinkage, "50 agents"."""
    if scheduled == count:
        return servers(count)
    return f"{servers(count)} on duty ({scheduled:,} scheduled)"


def per_interval(inputs: ErlangInputs) -> str:
    return f"per {inputs.interval.replace('_', ' ')}"


def traffic(calls: float, inputs: ErlangInputs) -> str:
    return f"{in_full(calls)} {say('{job}' if calls == 1 else '{jobs}')} {per_interval(inputs)}"


def seconds(value: float) -> str:
    return f"{in_full(value, 6)} s"


def main_metrics(inputs: ErlangInputs) -> list[str]:
    """The metrics that mean something for this kind of queue, the most quoted first."""
    params = to_model(inputs)
    idle = {"service_level", "mean_wait"} if params.never_waits else set()
    idle |= set() if params.loses_calls else {"abandon_probability"}
    return [name for name in MODEL.targets.values() if name not in idle]


def targets(inputs: ErlangInputs) -> str:
    """What the targets ask, as the end of "to ..."; empty if there is none."""
    params = to_model(inputs)
    phrases: list[str] = []
    for target in MODEL.targets_in(params):
        share = f"{in_full(100 * target.bound, 6)}%"
        said = {
            "service_level": f"answer {share} of {{jobs}} within {seconds(params.answer_within)}",
            "abandon_probability": f"lose at most {share}{'' if phrases else ' of {jobs}'}",
            "mean_wait": f"keep the average wait within {seconds(target.bound)}",
            "occupancy": f"keep {{servers}} busy at most {share} of the time",
        }
        phrases.append(say(said[target.metric.name]))
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def achieved(metric: str, value: float, params: DesignParams) -> list[Content]:
    """One measure, as a clause."""
    before, after = {
        "service_level": ("", f" are answered within {seconds(params.answer_within)}"),
        "abandon_probability": (
            "",
            " give up" if params.mean_patience and params.queue_limit is None else " are lost",
        ),
        "mean_wait": ("the average wait is ", ""),
        "occupancy": (say("{servers} are busy "), " of the time"),
    }[metric]
    return [before, strong(MODEL.metrics[metric].show(value)), after]


def deciding(decided_by: str | None) -> str:
    if decided_by in (None, "stability"):
        return say("Any fewer {servers} could not keep up with the {jobs} at all.")
    return f"The target for {target_name(decided_by)} is the hardest to meet."
