"""Intervals from independent replications, also for rare events, and whether one fits an exact value."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from ..core import Estimate, Result
from ..numerics.arrays import Floats

SHOWN = 0.025  # the chance of a miss on each side of a 95% interval
_DOUBT = 0.85  # fades slowly, since the first few episodes seen may all be small ones


@dataclass(frozen=True)
class Measured:
    value: float
    errors: Floats  # each replication's part in the error of `value`, to first order
    bounds: Callable[[float], tuple[float, float]]  # given the chance of a miss on each side

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.value, *self.bounds(SHOWN))

    @property
    def standard_error(self) -> float:
        """Read off the interval's longer arm, so that a rare event's is not understated."""
        low, high = self.bounds(SHOWN)
        return max(high - self.value, self.value - low) / student(len(self.errors), SHOWN)


def student(replications: int, miss: float) -> float:
    return -float(scipy.special.stdtrit(replications - 1, miss))


def spread(errors: Floats) -> float:
    """The standard error of a value whose replications erred by this much."""
    return math.hypot(*errors.tolist()) * math.sqrt(len(errors) / (len(errors) - 1))


def measure_mean(totals: Floats, counts: Floats, unseen: float) -> Measured | None:
    """Estimate Σtotals/Σcounts ≥ 0 from one pair per replication; None if nothing was counted.

    The variance is the delta method's. A queue's averages are made by occasional long episodes, so the
    bounds are those of a weighted Poisson sum (Fay and Feuer's gamma interval): the upper one allows for one
    more episode than was seen. With many episodes they are Student's. `unseen` is the most that one episode
    would add to the value; it gives way to the observed size as more replications see one.
    """
    counted = float(counts.sum())
    if counted <= 0:
        return None
    value = max(float(totals.sum()) / counted, 0.0)
    errors = (totals - value * counts) / counted
    error = spread(errors) if value else 0.0
    least = error * (error / value) if error else 0.0  # the episode's size, were all of one size
    episode = max(least, error * float(((errors / error) ** 3).sum())) if error else 0.0
    saw = int(np.count_nonzero(totals > 0))
    extra = episode + unseen * _DOUBT**saw * (1 - saw / len(totals))

    def bounds(miss: float) -> tuple[float, float]:
        reach = student(len(totals), miss)
        beyond = max(float(scipy.special.ndtr(-reach)), 1e-300)
        if max(error, extra) <= 1e-6 * value or not extra:
            return value - reach * error, value + reach * error + extra
        low = (
            least * scipy.special.gammaincinv(value / least, beyond)
            if least > 1e-12 * value
            else value - reach * error
        )
        episodic = error * (error / episode) if episode else 0.0  # the part of the value that episodes make
        mean, deviation = episodic + extra, math.hypot(error, extra)
        high = (
            value
            - episodic
            + deviation * (deviation / mean) * scipy.special.gammainccinv((mean / deviation) ** 2, beyond)
        )
        return min(float(low), value), max(float(high), value)

    return Measured(value, errors, bounds)


def measure_share(events: Floats, trials: Floats, unseen: float) -> Measured | None:
    """The interval of a share, measured from whichever of 0 and 1 is nearer."""
    tried = float(trials.sum())
    if unseen and tried and not (trials % 1).any():  # the trials are jobs, not time
        unseen = max(unseen, 1 / tried)
    is_common = events.sum() > tried / 2
    rare = measure_mean(np.maximum(trials - events, 0) if is_common else events, trials, unseen)
    if rare is None:
        return None

    def bounds(miss: float) -> tuple[float, float]:
        low, high = rare.bounds(miss)
        return (max(1 - high, 0.0), 1 - low) if is_common else (low, min(high, 1.0))

    return Measured(*((1 - rare.value, -rare.errors) if is_common else (rare.value, rare.errors)), bounds)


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
    """Compare a simulation with the exact answer, on intervals wider than 95% to avoid false alarms."""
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
