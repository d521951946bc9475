"""Many quasi-birth-death chains that differ only in the level from which they repeat."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .qbd import MOST_DOUBLINGS, Blocks, invert, time_in_level

_SETTLED = 1e-11  # convergence is quadratic, so the next step would be lost in rounding


class Top(NamedTuple):
    """A chain's stationary distribution, summed on each side of its level `top`."""

    tail: Floats  # Σ π_n over n ≥ top, by phase
    excess: float  # Σ (n − top)·P(n) over n ≥ top
    level_below: float  # Σ n·P(n) over n < top


def solve_family(blocks: Callable[[int, int], Blocks], tops: Sequence[int]) -> Iterator[Top]:
    """What `qbd.solve` finds for each of the rising `tops`, with the lower levels eliminated only once.

    `blocks(level, top)` must not depend on `top` below it, nor its `local` and `down` at it. Levels are
    censored from the bottom up: π_(n−1) = π_n·D_n·S_(n−1), where S is the time in a level before the next.
    """
    level, here = 0, blocks(0, max(tops, default=1))
    censored = here.local
    # Per unit of time in each phase of `level`: the time below it, and that time weighted by level.
    below, log_scale = np.zeros((len(censored), 2)), 0.0
    for top in tops:
        while level < top:
            stay, up = time_in_level(censored, here.up.sum(axis=1)), here.up
            below = below + np.array([1, level]) * math.exp(-log_scale)
            level += 1
            here = blocks(level, tops[-1])
            descent = here.down @ stay
            censored, below = here.local + descent @ up, descent @ below
            shrink = max(below[:, 0].max(), math.exp(-log_scale))  # these times may span any range
            below, log_scale = below / shrink, log_scale + math.log(shrink)
        yield _close(censored, blocks(top + 1, top), below, math.exp(-log_scale))


def _close(censored: Floats, above: Blocks, below: Floats, weight: float) -> Top:
    """Join the censored top level to the repeating part, which counts `weight` against `below`."""
    rate_matrix = above.up @ time_in_level(_censor_above(above), above.down.sum(axis=1))
    phases = _stationary(censored + rate_matrix @ above.down)
    geometric_sum = np.maximum(invert(np.eye(len(phases)) - rate_matrix), 0)
    tail = weight * phases @ geometric_sum
    mass_below, level_below = phases @ below
    total = mass_below + tail.sum()
    return Top(tail / total, (tail @ rate_matrix @ geometric_sum).sum() / total, level_below / total)


def _censor_above(level: Blocks) -> Floats:
    """L + UG off the diagonal: the rates within a repeating level, trips to higher ones included.

    Cyclic reduction with G's eigenvalue 1 shifted to 0 (He, Meini and Rhee). It takes a third of the time of
    `qbd`'s logarithmic reduction; in return, tiny rates are accurate only against the largest in their row.
    """
    size = len(level.local)
    ups, downs = level.up.sum(axis=1, keepdims=True), level.down.sum(axis=1, keepdims=True)
    middle = _with_diagonal(level.local, (ups + downs)[:, 0])
    scale = -middle.diagonal()[:, None]
    middle = (middle + ups / size) / scale
    censored, down, up = middle, (level.down - downs / size) / scale, level.up / scale
    for _ in range(MOST_DOUBLINGS):
        inverse = invert(middle.copy())
        via_down, via_up = inverse @ down, inverse @ up
        returning = up @ via_down
        censored = censored - returning
        if np.abs(returning).max() < _SETTLED:
            break
        middle, down, up = middle - returning - down @ via_up, down @ via_down, up @ via_up
    return np.maximum(censored * scale, 0)


def _stationary(rates: Floats) -> Floats:
    """π of an irreducible chain. It takes one inverse, where `qbd.stationary_of` takes two."""
    generator = _with_diagonal(rates, 0.0)
    leaving = np.maximum(-generator.diagonal(), 1e-300)
    generator /= leaving[:, None]
    generator[:, 0] = 1
    weights = np.maximum(invert(generator)[0], 0) * (leaving.min() / leaving)
    return weights / weights.sum()


def _with_diagonal(rates: Floats, exits: Floats | float) -> Floats:
    """A copy whose diagonal is minus all the rates out of each state."""
    generator = rates.copy()
    diagonal = generator.reshape(-1)[:: len(rates) + 1]
    diagonal[:] = 0
    diagonal -= generator.sum(axis=1) + exits
    return generator
