"""Whether the tolerant queue settles, and if not, what to change and how far."""

import math
from dataclasses import replace

import numpy as np

from ...core import Result, Unstable, make_result, say, significant, specs
from ...numerics.birth_death import log, log_stationary, log_sum
from ...numerics.rounding import just_above, just_below
from ...numerics.search import last_passing
from .params import SharedServerParams, SystemParams
from .policy import PolicyStep, eager_chain, step_effects, steps

# A load within rounding error of 1 counts as 1.
STABLE_LOG_RATIO = -1e-9
_COMFORTABLE = 0.8  # a load at which queues are short, and a small error in it does no harm


def stability(params: SharedServerParams) -> Result:
    """The loads at the server's speed, and the tolerant rates from which on this policy is unstable.

    It answers for an unstable setting too: `diagnostics["stable"]` says which. The rates are the limit's.
    Either comfortable value brings all the work offered to 80% of the server. The arrival rate leaves eager
    jobs at most half of it, so where they bring more it also needs a policy that turns them away.
    """
    last = log_ratio(params, steps(params)[-1])
    ratio = math.exp(min(last, 100))
    spare = _COMFORTABLE - min(params.eager_load_at_speed, _COMFORTABLE / 2)
    values = {
        "eager_load_at_speed": params.eager_load_at_speed,
        "tolerant_load": params.tolerant_load,
        "unstable_arrival_rate": params.tolerant_arrival_rate / ratio,
        "unstable_service_rate": params.tolerant_service_rate * ratio,
        "comfortable_arrival_rate": params.tolerant_service_rate * params.speed * spare,
        "comfortable_speed": params.speed
        * (params.eager_load_at_speed + params.tolerant_load)
        / _COMFORTABLE,
    }
    return make_result(
        "shared_server", "stability", "limit", params, values, {"stable": last < STABLE_LOG_RATIO}
    )


def log_ratio(system: SystemParams, step: PolicyStep) -> float:
    """log r, where r = λ_τ/(μ_τν) is the tolerant load on the speed that this step's eager jobs leave."""
    return math.log(system.tolerant_load) - step_effects(system, step)[1]


def real_log_ratio(params: SharedServerParams, step: PolicyStep) -> float:
    """log r at the real μ_ε, with exponential sizes. Only flushing makes it differ from the limit's.

    ν is then averaged from an empty eager system until the next tolerant arrival or departure.
    """
    if not params.flush:
        return log_ratio(params, step)
    chain = eager_chain(step.sub_policy)
    births, deaths = params.eager_load_at_speed * step.gate * chain.enters, chain.leaves
    flushes = params.tolerant_service_rate * (params.tolerant_load + 1 - chain.holds)
    flushes /= params.eager_service_rate
    escapes = np.zeros(len(births) + 1)  # the chance of a flush before the eager count next drops below n
    for count in range(len(births) - 1, 0, -1):
        away = flushes[count] + births[count] * escapes[count + 1]
        escapes[count] = away / (away + deaths[count])
    log_time = log_stationary(births[:-1], (deaths + flushes + births * escapes[1:])[1:])
    return math.log(params.tolerant_load) - float(log_sum(log_time + log(1 - chain.holds)))


def require_stable(params: SharedServerParams, in_the_limit: bool = True) -> None:
    """Raise `Unstable` unless the tolerant load ratio r is below 1 at the policy's last step."""
    step = steps(params)[-1]
    gate, last = step.gate, log_ratio(params, step)
    if last < STABLE_LOG_RATIO or (not in_the_limit and real_log_ratio(params, step) < STABLE_LOG_RATIO):
        return
    load = params.tolerant_load
    cures = {}
    if math.log(load) < STABLE_LOG_RATIO:
        cause = (
            f"they need {load:.1%} of the server, but the {{eager_jobs}} that this policy admits leave only "
            f"{load * math.exp(-last):.1%}"
        )
        # Only the product of gate and load matters, so one search serves both.
        scale = _largest_stable_scale(params, step)
        most_load = significant(just_below(params.eager_load * scale))
        cures["eager_load"] = f"lower the {{eager}} load to {most_load} or less"
        if params.levels:
            name, words = "levels", "the last share in the list"
        elif params.threshold is None:
            name, words = "p_below", "the share admitted below the threshold"
        else:
            name, words = "p_above", "the share admitted from the threshold on"
        most = specs(SharedServerParams)[name].in_words(just_below(gate * scale))
        cures[name] = f"lower {words} to {most} or less"
    else:
        cause = f"they alone need {load:,.0%} of the server"
    if last < 30:
        arrivals, service = params.tolerant_arrival_rate, params.tolerant_service_rate
        cures = {
            "tolerant_arrival_rate": f"lower the {{tolerant}} arrival rate from {significant(arrivals)} to "
            f"{significant(just_below(arrivals * math.exp(-last)))} or less",
            "tolerant_service_rate": f"raise the {{tolerant}} service rate from {significant(service)} to "
            f"{significant(just_above(service * math.exp(last)))} or more",
        } | cures
    advice = ", or ".join(cures.values()) or "lower the {tolerant} arrival rate and the {eager} load together"
    raise Unstable(
        say(f"{{Tolerant_jobs}} pile up without end: {cause}. {advice[0].upper()}{advice[1:]}."),
        cures or ["tolerant_arrival_rate", "eager_load"],
    )


def _largest_stable_scale(system: SystemParams, step: PolicyStep) -> float:
    """The largest factor by which the step's gate can be multiplied for a stable queue."""

    def is_stable(power: float) -> bool:
        return log_ratio(system, replace(step, gate=step.gate * math.exp(power))) < STABLE_LOG_RATIO

    return math.exp(last_passing(is_stable, math.log(1e-15), 0, 2e-6))
