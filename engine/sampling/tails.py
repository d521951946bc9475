"""How long a run must be to have met the rare, long values of a law.

A run that lacks them understates a mean and its spread alike, and nothing in its own output shows it. So the
length is worked out from the law, before the run.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..core import input_name
from ..numerics.arrays import Floats
from .laws import Law, is_exponential, resolve, tabulated

# Set by sampling sums of sizes and of their squares: at this bias, the 95% intervals cover about 94%.
_FEW_EPISODES, _MOST_BIAS = 5, 2.5
_MOST_DEFICIT = 0.03  # of the work in progress after a warm-up, in its standard deviations
_LONGEST = 1e18


@dataclass(frozen=True)
class Tail:
    """One law of a model, and the harm that its long values do. Times are in units of the law's mean."""

    name: str  # of the inputs NAME_law and NAME_scv
    law: Law | None
    scv: float
    share: float = 1.0  # of the arrivals, that draw from it
    load: float = 0.0  # how many of its values are in progress at once
    room: float = 0.0  # the longest that a queue can go on growing behind a long value
    spare: float = 0.0  # places that long values must fill before a queue grows
    noise: float = 0.0  # that queue's relative variance from other causes, times the number of values

    def __str__(self) -> str:
        law, scv = input_name(f"{self.name}_law"), input_name(f"{self.name}_scv")
        return f"{law} {resolve(self.law, self.scv)} with {scv} {self.scv:g}"

    @property
    def is_light(self) -> bool:
        """Whether the tail is at most exponential, so that the relaxation time sets a run's length."""
        has_long_tail = self.law in ("lognormal", "bounded_pareto") and self.scv > 0.01
        return is_exponential(self.law, self.scv) or (self.scv < 1 and not has_long_tail)

    def arrivals_needed(self) -> int:
        """The arrivals that it takes for the intervals to hold, rounded up to two digits.

        A value x adds x to the work, and about x·min(x, room) to the time that others wait, as in the
        Pollaczek–Khinchine formula. The latter happens only while `spare` − 1 other values as long are in
        progress, each with a chance in proportion to the work that such values have left.
        """
        if self.is_light or not self.share:
            return 0
        values, chances = tabulated(self.law, self.scv)
        draws = _draws_needed(values, chances, 0.0)
        if self.room:
            blocking = chances * _work_left(values, chances) ** max(self.spare - 1, 0)
            draws = max(draws, _draws_needed(values * np.minimum(values, self.room), blocking, self.noise))
        arrivals = math.ceil(min(draws / self.share, _LONGEST))
        step: int = 10 ** max(len(str(arrivals)) - 2, 0)
        return -(-arrivals // step) * step

    def warm_up(self) -> float:
        """The arrivals after which an empty start no longer lacks long values in progress.

        With unlimited servers, the deficit at time t is load·E[(X − t)⁺], beside a noise of √load.
        """
        if self.is_light or not self.share:
            return 0.0
        values, chances = tabulated(self.law, self.scv)
        is_enough = _work_left(values, chances) <= _MOST_DEFICIT / math.sqrt(1 + self.load)
        return float(values[np.argmax(is_enough)]) * self.load / self.share


def _from_each_on(terms: Floats) -> Floats:
    return np.cumsum(terms[::-1])[::-1]


def _work_left(values: Floats, chances: Floats) -> Floats:
    """E[(X − x)⁺] at each value x, which is the chance that a residual exceeds x."""
    return np.clip(_from_each_on(values * chances) - values * _from_each_on(chances), 0, 1)


def _draws_needed(harms: Floats, chances: Floats, noise: float) -> float:
    """The least n from which on a sum of n harms (rising) is not ruled by those too rare to have been seen.

    Too rare are the largest, of which n draws hold only a few. Their expected sum must be small beside the
    standard deviation of the others' sum. The skewness would ask far too much of a lognormal law, whose
    sixth moment lies in values that no run meets.
    """
    draws = _FEW_EPISODES / np.maximum(_from_each_on(chances), 1e-100)
    unseen = _from_each_on(chances * harms)
    variance = np.append(0, np.cumsum(chances * harms**2)[:-1]) + min(noise, _LONGEST) * unseen[0] ** 2
    return float(draws[draws * unseen**2 > _MOST_BIAS**2 * variance].max(initial=0))
