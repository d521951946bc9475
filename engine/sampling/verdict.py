"""Judge a simulation against the exact chain."""

from collections.abc import Iterable
from typing import Literal

from ..core.results import Result

Verdict = Literal["agrees", "too short to tell", "disagrees"]

# Over all metrics together, by Bonferroni's bound. It is nominal, and far below the promised 1 in 200:
# a short run that misses a queue's long episodes understates both its mean and its spread.
FALSE_ALARM = 1e-5
_ROUNDING = 1e-9  # does not count where every replication saw the same value
_VAGUE = 0.1  # a relative half-width at which agreement proves little


def distances(simulated: Result, exact: Result) -> dict[str, float]:
    """How many standard errors each estimate lies from its exact value."""
    return {
        name: abs(simulated[name] - exact[name]) / max(error, _ROUNDING * abs(exact[name]), 1e-300)
        for name, error in simulated.diagnostics["standard_errors"].items()
        if exact.metrics.get(name)
    }


def judge(simulated: Result, exact: Result, headline: Iterable[str]) -> Verdict:
    """The verdict uses wider intervals than the 95% ones shown, so a right model is rarely called wrong."""
    wide = {
        name: ends
        for name, ends in simulated.diagnostics["wide_intervals"].items()
        if exact.metrics.get(name)
    }
    if simulated.diagnostics["too_short"] or not wide:
        return "too short to tell"
    if any(
        not low * (1 - _ROUNDING) <= exact[name] <= high * (1 + _ROUNDING)
        for name, (low, high) in wide.items()
    ):
        return "disagrees"
    estimates = [simulated.metrics[name] for name in headline]
    vague = any(each and each.value and (each.high or 0) > each.value * (1 + _VAGUE) for each in estimates)
    return "too short to tell" if vague else "agrees"
