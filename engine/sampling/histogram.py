"""Percentiles in constant memory: a histogram whose bins are the leading bits of a double."""

from collections.abc import Mapping

import numpy as np

from ..numerics.arrays import Floats
from .compiled import inlined
from .percentiles import sketched_shares
from .replicate import Totals

_SHIFT = 52 - 7  # 128 bins per doubling, so a bin is under 0.8% wide
_FIRST = (1023 - 64) << 7  # bin 0 holds all below 2⁻⁶⁴, which counts as zero
_BINS = 128 << 7
_CROWDED = 0.02  # more than a smooth law puts in one bin


def empty(*rows: int) -> Floats:
    return np.zeros((*rows, _BINS))


@inlined
def bin_of(value: float) -> int:
    bits = int(np.float64(value).view(np.int64))
    return min(max((bits >> _SHIFT) - _FIRST, 0), _BINS - 1)


@inlined
def record(counts: Floats, value: float) -> None:
    """Count one value, in a compiled loop."""
    counts[bin_of(value)] += 1


def percentiles(counts: Floats, shares: Mapping[str, float]) -> Totals:
    """One replication's sketches for percentile metrics, given as {"wait_p95": 0.95}.

    Each begins with this replication's own percentile and its number of values.
    """
    reached = np.cumsum(counts)
    count = float(reached[-1])
    totals = {}
    for name, share in shares.items():
        ranks = sketched_shares(share) * count
        places = np.searchsorted(reached, ranks)
        low, high = ((np.array([places, places + 1], dtype=np.int64) + _FIRST) << _SHIFT).view(np.float64)
        knots = (high - (high - low) * (reached[places] - ranks) / np.maximum(counts[places], 1)) * (
            places > 0
        )
        own = len(knots) // 2
        # Many equal values, as from fixed sizes, may lie anywhere in their bin.
        blur = (high - low)[own] * (places[own] > 0 and counts[places[own]] > _CROWDED * count)
        zeros = float(counts[0]) / max(count, 1)
        totals[name] = (float(knots[own]), count, share, zeros, float(blur), *knots.tolist())
    return totals
