"""The Erlang page's quantities in words, and its own part of the advice on a number of servers."""

from collections.abc import Collection
from typing import Any

from waitfront import Result, catalog
from waitfront.core import in_full, rounded_down, say, specs
from waitfront.erlang import DesignParams

from ...features.review.server_count import ServerCount, servers
from ...frame.controls import set_button
from ...frame.page import Content
from ...frame.wording import strong
from .inputs import IN_PERCENT, MODEL, ErlangInputs, to_model

_TARGET_NAMES = {
    "min_service_level": "answering in time",
    "max_abandon": "lost {jobs}",
    "max_mean_wait": "the average wait",
    "max_occupancy": "occupancy",
}


def most_calls(rate: float, inputs: ErlangInputs) -> float:
    """The calls per interval at the highest rate that meets the targets; 369.99999999 is still 370."""
    return rounded_down(rate * inputs.seconds * (1 + 1e-7))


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


_USUAL = {"min_service_level": 80, "max_abandon": 1, "max_mean_wait": 20, "max_occupancy": 85}  # % or seconds


def _usual_targets(inputs: ErlangInputs, impossible: Collection[str]) -> dict[str, Any]:
    main = "max_abandon" if to_model(inputs).never_waits else "min_service_level"
    bounds = {name: _USUAL[name] for name in impossible} or dict.fromkeys(_USUAL) | {main: _USUAL[main]}
    return {IN_PERCENT.get(name, name): bound for name, bound in bounds.items()}


def _less_traffic(inputs: ErlangInputs) -> Content:
    capacity = catalog.attempt("erlang", "capacity", to_model(inputs))
    if not isinstance(capacity, Result) or not (rate := capacity.get("max_arrival_rate")):
        return None
    calls = min(most_calls(rate, inputs), specs(ErlangInputs)["calls"].high or 0)
    return set_button(f"Go back to {traffic(calls, inputs)}", {"calls": calls}, primary=True)


def _explain(inputs: ErlangInputs, design: Result) -> tuple[str, str, str]:
    decided_by = design.diagnostics["decided_by"]
    roster = (
        f", which is {design['scheduled']:,} scheduled after shrinkage" if inputs.shrinkage_percent else ""
    )
    return (
        f"Have {servers(design['servers'])} on duty{roster}.",
        f"That is the fewest that {targets(inputs)}. {deciding(decided_by)}",
        MODEL.targets.get(decided_by, main_metrics(inputs)[0]),
    )


ADVICE = ServerCount("erlang", targets, _usual_targets, _less_traffic, _explain, 2, to_model)
