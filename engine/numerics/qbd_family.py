"""Many quasi-birth-death chains that differ only in the level from which they repeat."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .qbd import Blocks, _first_passage_down, _time_in_level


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
            stay, up = _time_in_level(censored, here.up.sum(axis=1)), here.up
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
    stay = _time_in_level(above.local + above.up @ _first_passage_down(above), above.down.sum(axis=1))
    rate_matrix = above.up @ stay
    phases = _stationary(censored + rate_matrix @ above.down)
    geometric_sum = np.maximum(np.linalg.inv(np.eye(len(phases)) - rate_matrix), 0)
    tail = weight * phases @ geometric_sum
    mass_below, level_below = phases @ below
    total = mass_below + tail.sum()
    return Top(tail / total, (tail @ rate_matrix @ geometric_sum).sum() / total, level_below / total)


def _stationary(rates: Floats) -> Floats:
    """π of an irreducible chain: the time in each state until a clock rings that is too slow to matter.

    One inverse costs a tenth of `qbd.stationary_of`'s loop.
    """
    generator = rates - np.diag(rates.sum(axis=1))
    generator /= np.maximum(-generator.diagonal(), 1e-300).max()
    generator[:, 0] = 1
    return np.maximum(np.linalg.solve(generator.T, np.eye(len(rates))[0]), 0)
