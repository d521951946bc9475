"""Kavitha and Sinha's bounds on the mean stay at a real μ_ε, for static processor sharing."""

import math

from ...core import say
from .params import SharedServerParams
from .policy import PolicyStep, eager_chain, steps

LOWER, UPPER = "mean_sojourn_lower_bound", "mean_sojourn_upper_bound"


def bound_metrics(params: SharedServerParams) -> tuple[dict[str, float | None], list[str]]:
    """The bounds and warnings; none unless the policy is static processor sharing, as in the paper."""
    step, *others = steps(params)
    if (
        step.sub_policy.sharing != "ps"
        or any((other.gate, other.sub_policy) != (step.gate, step.sub_policy) for other in others)
        or params.flush
        or not params.is_exponential
    ):
        return {}, []
    lower, upper = _sojourn_bounds(params, step)
    if upper == math.inf:
        why = "the queue that bounds this one from above is unstable at this {eager} service rate"
        return {LOWER: lower, UPPER: None}, [say(f"{UPPER} has no value: {why}.")]
    doubt = f"{UPPER} can be too low once the admitted {{eager}} load passes 1/2, as here. Use exact."
    return {LOWER: lower, UPPER: upper}, [say(doubt)] if params.eager_load_at_speed * step.gate > 0.5 else []


def _sojourn_bounds(params: SharedServerParams, step: PolicyStep) -> tuple[float, float]:
    """Lower and upper bounds on a tolerant job's mean time to finish; ∞ where a bounding queue is unstable.

    Equations 5 to 7 of Kavitha and Sinha, for exponential sizes and no flushing. Tolerant jobs are served
    only between eager busy periods Ψ, so M/G/1 queues with service Υ, and with Υ + Ψ, lie on either side.
    The upper one can fail once the admitted eager load passes 1/2: what is left of the busy period that an
    arrival finds may then be longer than a fresh one.
    """
    chain = eager_chain(step.sub_policy)
    arrivals = (params.eager_arrival_rate * step.gate * chain.enters).tolist()
    ends = (params.eager_service_rate * params.speed * chain.leaves).tolist()
    ends[0] = params.tolerant_service_rate * params.speed
    # The time to get from n eager jobs to n − 1 is an exponential time, stretched by the same passage from
    # n + 1 for each arrival in it. At n = 1 that is Ψ, and with a tolerant job's service at n = 0 it is Υ.
    mean = square = busy = busy_square = 0.0
    for arrival, end in zip(arrivals[::-1], ends[::-1], strict=True):
        busy, busy_square = mean, square
        mean = (1 + arrival * busy) / end
        square = 2 * mean * mean + arrival * busy_square / end
    rate = params.tolerant_arrival_rate
    return (
        _pollaczek_khinchine(rate, mean, square),
        _pollaczek_khinchine(rate, mean + busy, square + 2 * mean * busy + busy_square),
    )


def _pollaczek_khinchine(rate: float, mean: float, square: float) -> float:
    return mean + rate * square / (2 * (1 - rate * mean)) if rate * mean < 1 else math.inf
