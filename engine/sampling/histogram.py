"""Percentiles in constant memory: a histogram whose bins are the leading bits of a double."""

from collections.abc import Mapping

import numpy as np

from ..numerics.arrays import Floats
from .compiled import inlined
from .replicate import Totals

_SHIFT = 52 - 7  # 128 bins per doubling, so a bin is under 0.8% wide
_FIRST = (1023 - 64) << 7  # bin 0 holds all below 2⁻⁶⁴, which counts as zero
_BINS = 128 << 7


def empty() -> Floats:
    return np.zeros(_BINS)


@inlined
def record(counts: Floats, value: float) -> None:
    """Count one value, in a compiled loop."""
    bits = int(np.float64(value).view(np.int64))
    counts[min(max((bits >> _SHIFT) - _FIRST, 0), _BINS - 1)] += 1


def percentiles(counts: Floats, shares: Mapping[str, float]) -> Totals:
    """One replication's totals for percentile metrics, given as {"wait_p95": 0.95}."""
    reached = np.cumsum(counts)
    if not reached[-1]:
        return dict.fromkeys(shares, (0.0, 0.0))
    totals = {}
    for name, share in shares.items():
        rank = share * reached[-1]
        place = int(np.searchsorted(reached, rank))
        low, high = ((np.array([place, place + 1], dtype=np.int64) + _FIRST) << _SHIFT).view(np.float64)
        value = high - (high - low) * (reached[place] - rank) / counts[place]
        totals[name] = (float(value) if place else 0.0, 1.0)
    return totals
