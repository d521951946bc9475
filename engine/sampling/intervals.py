"""95% intervals from independent replications."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ..numerics.arrays import Floats
from ..results import Estimate


@dataclass(frozen=True)
class Measured:
    estimate: Estimate
    standard_error: float


def ratio_interval(totals: Floats, counts: Floats, is_share: bool) -> Measured | None:
    """Estimate Σtotals/Σcounts from one pair per replication; None if nothing was counted.

    The standard error is the delta method's and the interval Student's. A share of events that was never
    seen (or always seen) gets the rule of three, not a width of zero.
    """
    counted = float(counts.sum())
    if counted <= 0:
        return None
    replications = len(totals)
    value = float(totals.sum() / counted)
    residuals = (totals - value * counts) / counts.mean()
    error = float(np.sqrt((residuals**2).sum() / (replications * (replications - 1))))
    quantile = float(stdtrit(replications - 1, 0.975))
    if is_share and value in (0, 1):
        error = 3 / counted / quantile
    low, high = max(value - quantile * error, 0.0), value + quantile * error
    return Measured(Estimate(value, low, min(high, 1.0) if is_share else high), error)
