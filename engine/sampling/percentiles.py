"""A percentile of all replications together.

The mean of each replication's own percentile is biased, the more so the shorter they are. So each keeps a
sketch of its distribution around the percentile. The sketches are pooled, and the interval for the share of
values below the estimate is carried over to the percentile (Woodruff's method).
"""

import numpy as np
from scipy.special import expit, logit

from ..numerics.arrays import Floats
from .intervals import SHOWN, Measured, measure_share

_STEPS = np.array([0.04, 0.1, 0.2, 0.35, 0.55, 0.8, 1.2, 1.7, 2.4, 3.4, 5, 8])
_ODDS = np.concatenate([-_STEPS[::-1], [0], _STEPS])  # the sketch's shares, in log-odds from the one wanted
_SURE = 40.0  # log-odds that stand for a share of 1

# A sketch is a row of numbers: these, then the values at `sketched_shares`.
OWN, COUNT, SHARE, ZEROS, BLUR, KNOTS = range(6)


def sketched_shares(share: float) -> Floats:
    return expit(logit(share) + _ODDS)


def measure_percentile(sketches: Floats, unseen: float) -> Measured | None:
    """Pool one sketch per replication; None if no value was recorded."""
    counts, share = sketches[:, COUNT], float(sketches[0, SHARE])
    if not counts.any():
        return None
    seen, odds = sketches[counts > 0], logit(share) + _ODDS
    near = np.quantile(seen[:, OWN], np.linspace(0, 1, 65))
    grid = np.unique([*near, *np.quantile(seen[:, KNOTS:], np.linspace(0, 1, 33))])
    below = np.zeros((len(sketches), len(grid)))
    for place in np.flatnonzero(counts):
        knots, zeros = sketches[place, KNOTS:], np.clip(logit(sketches[place, ZEROS]), -_SURE, _SURE)
        below[place] = np.interp(grid, knots, np.where(knots > 0, odds, zeros), -_SURE, _SURE)
    below = expit(below) * counts[:, None]
    pooled = below.sum(axis=0) / counts.sum()

    def value_at(level: float) -> float:
        return float(np.interp(level, pooled, grid))

    value, blur = value_at(share), float(seen[:, BLUR].max())
    under = measure_share(below[:, np.abs(grid - value).argmin()], counts, unseen)
    assert under is not None

    def bounds(miss: float) -> tuple[float, float]:
        low, high = under.bounds(miss)
        least, most = value_at(share - (high - under.value)), value_at(share + (under.value - low))
        return max(least - blur, 0.0), most + blur

    slope = float(np.ptp(bounds(SHOWN)) / max(np.ptp(under.bounds(SHOWN)), 1e-300))
    return Measured(value, -slope * under.errors, bounds)
