"""The stationary distribution of a quasi-birth-death chain whose blocks repeat from some level on."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .arrays import Floats

_MOST_DOUBLINGS = 100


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
        below = sum(level * phases.sum() for level, phases in enumerate(self.levels[:top]))
        return float(below + top * self.tail.sum() + self.excess.sum())


def solve(blocks: Callable[[int], Blocks], top: int) -> Stationary:
    """Solve a positive recurrent chain, in time linear in `top` and with no truncation.

    `blocks(n)` gives level n's rates for n = 0..top+1; levels below `top` may differ in size. All levels
    above `top` have the blocks of top+1, and level `top` has their `up`. Method: logarithmic reduction
    (Latouche and Ramaswami) for the repeating part, then the lower levels from the top down.
    """
    above = blocks(top + 1)
    passage = _first_passage_down(above)
    stay = _time_in_level(above.local + above.up @ passage, above.down.sum(axis=1))
    ratios = []  # R_n, from n = top down to 0
    for level in range(top, -1, -1):
        here = blocks(level)
        ratios.append(here.up @ stay)
        censored = here.local + ratios[-1] @ above.down
        if level:
            stay = _time_in_level(censored, here.down.sum(axis=1))
        above = here

    # Each level is kept as a shape that sums to 1 and a log mass, since the masses may span any range.
    shapes, log_masses = [stationary_of(censored)], [0.0]
    for ratio in ratios[:0:-1]:
        phases = shapes[-1] @ ratio
        mass = phases.sum()
        shapes.append(phases / mass if mass > 0 else phases)
        log_masses.append(log_masses[-1] + np.log(mass) if mass > 0 else -np.inf)
    masses = np.exp(np.array(log_masses) - max(log_masses))

    rate_matrix = ratios[0]
    geometric_sum = np.maximum(np.linalg.inv(np.eye(len(rate_matrix)) - rate_matrix), 0)
    tail = masses[-1] * shapes[-1] @ geometric_sum
    total = masses[:-1].sum() + tail.sum()
    return Stationary(
        levels=[shape * (mass / total) for shape, mass in zip(shapes, masses, strict=True)],
        tail=tail / total,
        excess=tail @ rate_matrix @ geometric_sum / total,
        rate_matrix=rate_matrix,
    )


def stationary_of(rates: Floats) -> Floats:
    """π of a finite chain in which every state leads to state 0, from its off-diagonal rates.

    Grassmann, Taksar and Heyman's elimination: it never subtracts, so tiny probabilities stay accurate.
    """
    rates = rates.copy()
    size = len(rates)
    leaving = np.ones(size)
    for state in range(size - 1, 0, -1):
        leaving[state] = max(rates[state, :state].sum(), 1e-150)
        rates[:state, :state] += rates[:state, state, None] * (rates[state, :state] / leaving[state])
    weights = np.zeros(size)
    weights[0] = 1
    for state in range(1, size):
        weights[state] = weights[:state] @ rates[:state, state] / leaving[state]
        if weights[state] > 1e50:
            weights /= weights[state]
    return weights / weights.sum()


def _time_in_level(rates: Floats, exits: Floats) -> Floats:
    """(−Q)⁻¹ for a chain with these off-diagonal rates that leaves each phase at rate `exits`."""
    # The diagonal is a sum of rates, never a difference, so nothing cancels.
    matrix = -rates
    diagonal = np.einsum("ii->i", matrix)  # a writable view
    diagonal[:] = 0
    diagonal[:] = exits - matrix.sum(axis=1)
    # The transpose is dominant by columns, so LAPACK swaps no rows and tiny entries stay accurate.
    times = np.abs(np.linalg.inv(matrix.T).T)
    # The chain leaves with certainty. Enforcing that removes the rounding error of very slow exits.
    return times / (times @ exits)[:, None]


def _first_passage_down(level: Blocks) -> Floats:
    """G, the phase in which the level below is first reached: the least solution of D + LG + UG² = 0."""
    stay = _time_in_level(level.local, level.up.sum(axis=1) + level.down.sum(axis=1))
    up, down = stay @ level.up, stay @ level.down
    passage, still_above = down, up
    for _ in range(_MOST_DOUBLINGS):
        if still_above.sum(axis=1).max() < 1e-17:
            break
        two_up, two_down = up @ up, down @ down
        stay = _time_in_level(up @ down + down @ up, two_up.sum(axis=1) + two_down.sum(axis=1))
        up, down = stay @ two_up, stay @ two_down
        passage = passage + still_above @ down
        still_above = still_above @ up
    return passage / passage.sum(axis=1, keepdims=True)
