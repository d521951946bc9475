"""The stationary distribution of a quasi-birth-death chain whose blocks repeat from some level on."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from .arrays import Floats

MOST_DOUBLINGS = 100
_FEW_PHASES = 16


@dataclass(frozen=True)
class Blocks:
    """The rates out of one level: rows are its phases. The diagonal of `local` is ignored."""

    up: Floats
    local: Floats
    down: Floats


@dataclass(frozen=True)
class Stationary:
    """Probabilities by phase, for a chain that repeats from level `top` on."""

    levels: list[Floats]  # π_n for n = 0..top
    tail: Floats  # Σ π_n over n ≥ top
    excess: Floats  # Σ (n − top)·π_n over n ≥ top
    rate_matrix: Floats  # R: π_(n+1) = π_n·R for n ≥ top

    @property
    def mean_level(self) -> float:
        top = len(self.levels) - 1
        parts = [*self.levels[:top], self.tail]
        level = np.repeat(np.arange(top + 1.0), [len(part) for part in parts])
        return float(level @ np.concatenate(parts) + self.excess.sum())


def solve(blocks: Callable[[int], Blocks], top: int) -> Stationary:
    """Solve a positive recurrent chain, in time linear in `top` and with no truncation.

    `blocks(n)` gives level n's rates for n = 0..top+1; levels below `top` may differ in size. All levels
    above `top` have the blocks of top+1, and level `top` has their `up`. Method: logarithmic reduction
    (Latouche and Ramaswami) for the repeating part, then the lower levels from the top down.
    """
    above = blocks(top + 1)
    stay, rate_matrix, geometric_sum = repeating_levels(above)
    climbs = []  # R_n = up·stay as its two factors, from n = top down to 0
    prepared = None
    for level in range(top, -1, -1):
        here = blocks(level)
        if not (here is above is prepared):  # equal levels in a row share these
            excursions, exits = _sandwich(here.up, above.down), here.down.sum(axis=1)
            prepared = here if here is above else None
        climbs.append((here.up, stay))
        censored = excursions(stay)
        censored += here.local
        if level:
            stay = time_in_level(censored, exits)
        above = here

    # Each level is kept as a shape that sums to 1 and a log mass, since the masses may span any range.
    shapes, log_masses = [stationary_of(censored)], [0.0]
    for up, stay in climbs[:0:-1]:
        phases = shapes[-1].dot(up).dot(stay)
        mass = sum(phases.tolist())
        shapes.append(phases / mass if mass > 0 else phases)
        log_masses.append(log_masses[-1] + math.log(mass) if mass > 0 else -math.inf)
    masses = np.exp(np.array(log_masses) - max(log_masses))

    tail = masses[-1] * shapes[-1] @ geometric_sum
    total = masses[:-1].sum() + tail.sum()
    return Stationary(
        levels=[shape * mass for shape, mass in zip(shapes, (masses / total).tolist(), strict=True)],
        tail=tail / total,
        excess=tail @ rate_matrix @ geometric_sum / total,
        rate_matrix=rate_matrix,
    )


def repeating_levels(level: Blocks) -> tuple[Floats, Floats, Floats]:
    """For levels that all have these blocks: the time in one before the chain falls below it, R, and Σ Rⁿ."""
    stay = time_in_level(level.local + level.up @ _first_passage_down(level), level.down.sum(axis=1))
    rate_matrix = level.up @ stay
    return stay, rate_matrix, np.maximum(invert(np.eye(len(rate_matrix)) - rate_matrix), 0)


def stationary_of(rates: Floats) -> Floats:
    """π of a finite chain with one recurrent class, from its off-diagonal rates.

    It is the time spent in each state between two visits to the likeliest one. Those times are short and
    well conditioned, so tiny probabilities stay accurate.
    """
    size = len(rates)
    if size == 1:
        return np.ones(1)
    slow_clock = np.full(size, 1e-13 * np.abs(rates).max())
    likeliest = int(time_in_level(rates, slow_clock)[0].argmax())
    others = np.arange(size) != likeliest
    weights = np.ones(size)
    rows = rates[others]
    weights[others] = rates[likeliest, others] @ time_in_level(rows[:, others], rows[:, likeliest])
    return weights / weights.sum()


def _sandwich(up: Floats, down: Floats) -> Callable[[Floats], Floats]:
    """The map X → up·X·down, which needs no matrix product where neither move changes the phase."""
    if len(up) > _FEW_PHASES and _is_diagonal(up) and _is_diagonal(down):
        products = np.outer(up.diagonal(), down.diagonal())
        return lambda matrix: products * matrix
    return lambda matrix: up.dot(matrix).dot(down)


def _is_diagonal(matrix: Floats) -> bool:
    return len(matrix) == len(matrix.T) and np.count_nonzero(matrix) == np.count_nonzero(matrix.diagonal())


def invert(matrix: Floats) -> Floats:
    """The inverse, by way of the transpose and overwriting `matrix`.

    Where rows are diagonally dominant LAPACK then swaps nothing, so tiny entries stay accurate.
    """
    factors, pivots, singular = scipy.linalg.lapack.dgetrf(matrix.T, overwrite_a=True)
    if singular:  # rounding has cancelled the last of some very slow exits
        np.fill_diagonal(
            factors, np.where(factors.diagonal(), factors.diagonal(), 1e-17 * np.abs(factors).max())
        )
    inverse, _ = scipy.linalg.lapack.dgetri(factors, pivots, lwork=64 * len(matrix), overwrite_lu=True)
    return inverse.T


def time_in_level(rates: Floats, exits: Floats) -> Floats:
    """(−Q)⁻¹ for a chain with these off-diagonal rates that leaves each phase at rate `exits`."""
    # The diagonal is a sum of rates, never a difference, so nothing cancels.
    matrix = np.negative(rates, order="C")
    diagonal = matrix.ravel()[:: len(matrix) + 1]
    diagonal.fill(0)
    np.subtract(exits, matrix.sum(axis=1), out=diagonal)
    times = invert(matrix)
    np.abs(times, out=times)
    # The chain leaves with certainty. Enforcing that removes the rounding error of very slow exits.
    times /= times.dot(exits)[:, None]
    return times


def _first_passage_down(level: Blocks) -> Floats:
    """G, the phase in which the level below is first reached: the least solution of D + LG + UG² = 0."""
    stay = time_in_level(level.local, (level.up + level.down).sum(axis=1))
    up, down = stay.dot(level.up), stay.dot(level.down)
    passage, still_above = down, up
    for _ in range(MOST_DOUBLINGS):
        if max(still_above.sum(axis=1).tolist()) < 1e-17:
            break
        two_up, two_down = up.dot(up), down.dot(down)
        stay = time_in_level(up.dot(down) + down.dot(up), (two_up + two_down).sum(axis=1))
        up, down = stay.dot(two_up), stay.dot(two_down)
        passage = passage + still_above.dot(down)
        still_above = still_above.dot(up)
    return passage / passage.sum(axis=1)[:, None]


class Top(NamedTuple):
    """A chain's stationary distribution, summed on each side of its level `top`."""

    tail: Floats  # Σ π_n over n ≥ top, by phase
    excess: float  # Σ (n − top)·P(n) over n ≥ top
    level_below: float  # Σ n·P(n) over n < top
    reward_below: float  # Σ π_n·reward over n < top


def solve_family(
    blocks: Callable[[int, int], Blocks], tops: Sequence[int], reward: Floats | float = 0.0
) -> Iterator[Top]:
    """What `qbd.solve` finds for each of the rising `tops`, with the lower levels eliminated only once.

    `blocks(level, top)` must not depend on `top` below it, nor its `down` at it; its `local` is the same from
    `top` on. `reward` has a value for each phase. Levels are censored from the bottom up:
    π_(n−1) = π_n·D_n·S_(n−1), where S is the time in a level before the next.
    """
    level, here = 0, blocks(0, max(tops, default=1))
    returns = np.zeros_like(here.local)  # the rates of trips to lower levels, by the phase that they end in
    # Per unit of time in each phase of `level`: the time below it, and that weighted by level and by reward.
    below, log_scale, above = np.zeros((len(returns), 3)), 0.0, None
    for top in tops:
        while level < top:
            stay, up = time_in_level(here.local + returns, here.up.sum(axis=1)), here.up
            below = below + np.array([1, level, 0]) * math.exp(-log_scale)
            below[:, 2] += reward * math.exp(-log_scale)
            level += 1
            here = blocks(level, tops[-1])
            descent = here.down @ stay
            returns, below = descent @ up, descent @ below
            shrink = max(below[:, 0].max(), math.exp(-log_scale))  # these times may span any range
            below, log_scale = below / shrink, log_scale + math.log(shrink)
        if (repeating := blocks(top + 1, top)) is not above:
            above = repeating
            _, rate_matrix, geometric_sum = repeating_levels(above)
        phases = stationary_of(repeating.local + returns + rate_matrix @ repeating.down)
        tail = math.exp(-log_scale) * phases @ geometric_sum
        mass_below, level_below, reward_below = phases @ below
        total, excess = mass_below + tail.sum(), (tail @ rate_matrix @ geometric_sum).sum()
        yield Top(tail / total, excess / total, level_below / total, reward_below / total)
