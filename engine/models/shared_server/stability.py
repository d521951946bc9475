"""Whether the tolerant queue settles, and if not, what to change and how far."""

import math
from collections.abc import Callable

from ...errors import Unstable
from ...numerics.rounding import just_above, just_below
from .params import SharedServerParams, SystemParams
from .policy import standalone, steps, tolerant_load

# A load within rounding error of 1 counts as 1.
STABLE_LOG_RATIO = -1e-9


def log_ratio(system: SystemParams, gate: float) -> float:
    """log r, where r = λ_τ/(μ_τν) is the tolerant load on the speed that this gate leaves."""
    return math.log(tolerant_load(system)) - float(standalone(system, gate)[1])


def require_stable(params: SharedServerParams) -> None:
    """A policy is stable exactly when its last r is below 1, in the limit and at any finite μ_ε."""
    gate = steps(params)[-1].gate
    last = log_ratio(params, gate)
    if last < STABLE_LOG_RATIO:
        return
    load = tolerant_load(params)
    cures = {}
    if math.log(load) < STABLE_LOG_RATIO:
        cause = (
            f"they need {load:.1%} of the server, but the eager jobs that this policy admits leave only "
            f"{load * math.exp(-last):.1%}"
        )
        # Only the product of gate and load matters, so one search serves both.
        scale = _largest_scale(lambda scale: log_ratio(params, gate * scale) < STABLE_LOG_RATIO)
        cures["eager_load"] = f"lower the eager load to {just_below(params.eager_load * scale):g} or less"
        name, words = ("p_below", "below") if params.threshold is None else ("p_above", "from")
        cures[name] = (
            f"lower the gate {words} the threshold{' on' * (name == 'p_above')} to "
            f"{just_below(gate * scale):g} or less"
        )
    else:
        cause = f"they alone need {load * 100:,.4g}% of the server"
    if last < 30:
        arrivals, service = params.tolerant_arrival_rate, params.tolerant_service_rate
        cures = {
            "tolerant_arrival_rate": f"lower the tolerant arrival rate from {arrivals:g} to "
            f"{just_below(arrivals * math.exp(-last)):g} or less",
            "tolerant_service_rate": f"raise the tolerant service rate from {service:g} to "
            f"{just_above(service * math.exp(last)):g} or more",
        } | cures
    advice = ", or ".join(cures.values()) or "lower the tolerant arrival rate and the eager load together"
    raise Unstable(
        f"Tolerant jobs pile up without end: {cause}. {advice[0].upper()}{advice[1:]}.",
        cures or ["tolerant_arrival_rate", "eager_load"],
    )


def _largest_scale(is_stable: Callable[[float], bool]) -> float:
    """Bisect, in logarithms, for the largest stable factor below 1."""
    low, high = 1e-15, 1.0
    for _ in range(24):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if is_stable(middle) else (low, middle)
    return low
