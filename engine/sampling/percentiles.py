"""A percentile of all replications together.

The mean of each replication's own percentile is biased, the more so the shorter they are. So each keeps a
sketch of its distribution around the percentile. The sketches are pooled, and the interval holds every x at
which the interval for the share of values up to x holds the wanted share.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from typing import cast

import numpy as np
import scipy

from ..numerics.arrays import Floats
from .intervals import SHOWN, Measured, measure_share

_STEPS = np.array([0.04, 0.1, 0.2, 0.35, 0.55, 0.8, 1.2, 1.7, 2.4, 3.4, 5, 8])
_ODDS = np.concatenate([-_STEPS[::-1], [0], _STEPS])  # the sketch's shares, in log-odds from the one wanted
_SURE = 40.0  # log-odds that stand for a share of 1

# A sketch is a row of numbers: these, then the values at `sketched_shares`.
OWN, COUNT, SHARE, ZEROS, BLUR, KNOTS = range(6)


def sketched_shares(share: float) -> Floats:
    return scipy.special.expit(scipy.special.logit(share) + _ODDS)


def measure_percentile(sketches: Floats, unseen: float) -> Measured | None:
    """Pool one sketch per replication; None if no value was recorded."""
    counts, share = sketches[:, COUNT], float(sketches[0, SHARE])
    if not counts.any():
        return None
    seen, odds = sketches[counts > 0], scipy.special.logit(share) + _ODDS
    near = np.quantile(seen[:, OWN], np.linspace(0, 1, 65))
    grid = np.unique([*near, *np.quantile(seen[:, KNOTS:], np.linspace(0, 1, 33))])
    below = np.zeros((len(sketches), len(grid)))
    for place in np.flatnonzero(counts):
        knots, zeros = (
            sketches[place, KNOTS:],
            np.clip(scipy.special.logit(sketches[place, ZEROS]), -_SURE, _SURE),
        )
        below[place] = np.interp(grid, knots, np.where(knots > 0, odds, zeros), -_SURE, _SURE)
    below = scipy.special.expit(below) * counts[:, None]
    value = float(np.interp(share, below.sum(axis=0) / counts.sum(), grid))
    middle, blur = int(np.abs(grid - value).argmin()), float(seen[:, BLUR].max())

    @cache
    def under(place: int) -> Measured:
        """The share of values up to a point of the grid."""
        return cast(Measured, measure_share(below[:, place], counts, unseen))

    @cache
    def bounds(miss: float) -> tuple[float, float]:
        least = _crossing(lambda place: under(place).bounds(miss)[1], share, grid)
        most = _crossing(lambda place: under(place).bounds(miss)[0], share, grid)
        return max(min(least, value) - blur, 0.0), max(most, value) + blur

    slope = float(np.ptp(bounds(SHOWN)) / max(np.ptp(under(middle).bounds(SHOWN)), 1e-300))
    return Measured(value, -slope * under(middle).errors, bounds)


def _crossing(curve: Callable[[int], float], share: float, grid: Floats) -> float:
    """Where a rising curve of shares reaches `share`. Past the values seen, the tail is exponential."""
    place = bisect_left(range(len(grid)), share, key=curve)
    if place == len(grid):
        return float(grid[-1]) * math.log1p(-share) / math.log1p(-max(curve(place - 1), 0.01))
    ends = slice(max(place - 1, 0), place + 1)
    return float(np.interp(share, [curve(each) for each in range(len(grid))[ends]], grid[ends]))
