"""Judge a simulation against the exact chain, in standard errors."""

from collections.abc import Iterable
from typing import Literal

from scipy.special import stdtrit

from ..results import Result

Verdict = Literal["agrees", "too short to tell", "disagrees"]

_FALSE_ALARM = 0.001  # over all metrics together, by Bonferroni's bound
_VAGUE = 0.1  # a relative half-width at which agreement proves little


def distances(simulated: Result, exact: Result) -> dict[str, float]:
    """How many standard errors each estimate lies from its exact value."""
    return {
        # The floor keeps rounding from counting where every replication saw the same value.
        name: abs(simulated[name] - exact[name]) / max(error, 1e-9 * abs(exact[name]), 1e-300)
        for name, error in simulated.diagnostics["standard_errors"].items()
        if exact.metrics.get(name)
    }


def judge(simulated: Result, exact: Result, headline: Iterable[str]) -> Verdict:
    """The verdict uses wider intervals than the 95% ones shown, so a right model is rarely called wrong."""
    apart = distances(simulated, exact)
    if simulated.diagnostics["too_short"] or not apart:
        return "too short to tell"
    allowed = stdtrit(simulated.diagnostics["replications"] - 1, 1 - _FALSE_ALARM / (2 * len(apart)))
    if max(apart.values()) > allowed:
        return "disagrees"
    estimates = [simulated.metrics[name] for name in headline]
    vague = any(each and each.value and (each.high or 0) > each.value * (1 + _VAGUE) for each in estimates)
    return "too short to tell" if vague else "agrees"
