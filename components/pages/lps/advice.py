"""The recommendation in words. A `curve` is a result of `over_limits`."""

from waitfront.core import Result, Unstable, duration, percent, say
from waitfront.decide.recommendation import Recommendation
from waitfront.figures.lps.limits import searched

from ...frame.page import Content
from ...frame.wording import strong
from .inputs import METRICS, MODEL, LpsInputs
from .sizing import evaluate, is_flat, shown

# What comes before the time, for each target on a percentile.
_WITHIN = {
    "response_p95": "95% of {jobs} finish",
    "response_p99": "99% of {jobs} finish",
    "wait_p99": "99% of {jobs} start",
    "urgent_response_p99": "99% of urgent {jobs} finish",
    "other_response_p99": "99% of other {jobs} finish",
}


def setting_in_words(inputs: LpsInputs) -> str:
    return MODEL.decision.in_words(vars(inputs))


def limit_instruction(limit: int | None, own: int | None) -> str:
    """What to do, as on a button."""
    if limit is None:
        return "Run with no limit"
    return f"{'Keep the limit at' if limit == own else 'Set the limit to'} {limit:,}"


def what_to_do(inputs: LpsInputs, advised: LpsInputs) -> str:
    if advised.replicas != inputs.replicas or inputs.max_replicas:
        return f"Run {'1 replica with ' if advised.replicas == 1 else ''}{setting_in_words(advised)}"
    instruction = limit_instruction(advised.limit, inputs.limit)
    if advised.queue_limit == inputs.queue_limit:
        return instruction
    return f"{instruction}, and set the queue limit to {advised.queue_limit:,}"


def decision(inputs: LpsInputs, advised: LpsInputs, record: Recommendation) -> list[Content]:
    """What to do, what that gives, and what today's setting gives if it is another."""
    opening = say(" {A_job} takes " if advised == inputs else " {A_job} then takes ")
    words = [strong(f"{what_to_do(inputs, advised)}.", "ink"), *_times(inputs, record.result, opening)]
    if is_flat(record.result):
        words.append(" at any limit")
    if record.targets:
        words.append(f", which meets the {'targets' if len(record.targets) > 1 else 'target'}")
    return [*words, ".", *([] if advised == inputs else [" ", *today(inputs)])]


def today(inputs: LpsInputs) -> list[Content]:
    """What the setting on the sliders gives, once that is known."""
    opening, outcome = f"Today, with {setting_in_words(inputs)},", evaluate(inputs)
    if isinstance(outcome, Result):
        return [opening, *_times(inputs, outcome, say(" {a_job} takes "), "current"), "."]
    return [f"{opening} it cannot keep up."] if isinstance(outcome, Unstable) else []


def _times(inputs: LpsInputs, outcome: Result, job_takes: str, colour: str | None = None) -> list[Content]:
    """How long jobs take, in the targets' own measure, and how many succeed."""
    if "mean_response" not in outcome:
        return [say(" no {job} succeeds")]
    if (name := shown(inputs)[0]) not in outcome:
        return [say(" the slowest {jobs} cannot be measured by any simulation that we can afford")]
    colour = colour or {"estimate": "simulated", "exact": "exact"}.get(outcome.kind, "formula")
    time = strong(METRICS[name].cell(outcome), colour)
    words = [job_takes, time, " on average"]
    if name in _WITHIN:
        words = [say(f" {_WITHIN[name]} within "), time]
    if inputs.can_fail:
        words += [", and ", strong(percent(outcome.get("success_probability", 1.0)), colour), " succeed"]
    return words


def reasons(curve: Result) -> str:
    """Why the recommended limit is the best."""
    trend, near = curve.diagnostics["more_concurrency"], f"{curve.diagnostics['near']:.0%}"
    first, last = _shown(curve, "near_best_from"), _shown(curve, "near_best_to")
    if is_flat(curve):
        said = [
            "Running more at once only turns waiting into slower service here. The limit starts to matter if "
            "you change the variability of {job} sizes, the contention or the coherency cost."
        ]
    elif not (curve.diagnostics["has_best"] or "throughput_peak" in curve):
        said = [_how_far_it_helps(curve, near)]
    elif trend == "hurts" and not curve.diagnostics["has_curve"]:
        said = ["Running more at once hurts: {jobs} of similar size all finish late if they share."]
    else:
        said = [f"Limits from {first} to {last} are within {near} of the best."] if first != last else []
    if (gain := curve.get("gain_over_peak", 0)) >= 0.001 and curve.diagnostics["has_best"]:
        said.append(
            f"The server does most work with {_shown(curve, 'throughput_peak')} at once, but with "
            f"{_shown(curve, 'best_limit')} each takes {percent(gain, 0 if gain >= 0.1 else 1)} less time."
        )
    return say(" ".join([*said, *unstable_limits(curve)]))


def unstable_limits(curve: Result) -> list[str]:
    sides = [f"below {_shown(curve, 'stable_from')}"] if curve["stable_from"] > 1 else []
    sides += [f"above {_shown(curve, 'stable_to')}"] if "stable_to" in curve else []
    return [say(f"With a limit {' or '.join(sides)}, {{jobs}} pile up without end.")] if sides else []


def _how_far_it_helps(curve: Result, near: str) -> str:
    table, last = searched(curve), curve.diagnostics["searched_to"]
    opening = (
        f"Running more at once helps: the average falls from {duration(table['mean_response'][0])} "
        f"at a limit of {table['limit'][0]:,} to "
    )
    if "ample_limit" not in curve:
        return f"{opening}{duration(table['mean_response'][-1])} at {last:,}."
    about = "about " if curve["ample_limit"] > last else ""
    return (
        f"{opening}{_shown(curve, 'unlimited_response')} with none. If you need a limit, "
        f"{about}{_shown(curve, 'ample_limit')} comes within {near} of that."
    )


def _shown(curve: Result, metric: str) -> str:
    return METRICS[metric].cell(curve)
