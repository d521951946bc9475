"""The forward equations p′ = pQ through one step of a profile, for any model's Markov chain.

A queue has no largest state, so the model truncates its chain. If too much probability reaches the boundary
of the truncation, the model widens it and the step is solved again.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

from ..numerics import uniformisation
from ..numerics.arrays import Floats, Mask
from ..numerics.growing import EDGE
from ..numerics.uniformisation import Moves
from .solver import NumberWithinRow

Space = TypeVar("Space")  # a model's own description of the states that it keeps


@dataclass(frozen=True)
class Truncated:
    """A finite chain, ready to be solved."""

    generator: Moves
    start: Floats  # each state's probability when the step begins
    boundaries: Mask  # a row for each direction in which states were left out, marking the last ones kept
    extra_times: Floats = field(default_factory=lambda: np.zeros(0))  # wanted beside the rows' ends


@dataclass(frozen=True)
class SolvedStep(Generic[Space]):
    """Given a reward for each state, `at @ reward` is its mean, and `spent @ reward` its total by row."""

    space: Space
    generator: Moves
    ends: Floats  # of the rows, from the step's start
    at: Floats  # each state's probability at the start, and at each row's end
    spent: Floats  # the mean time in each state, by row
    extra_at: Floats  # each state's probability at the extra times
    extra_spent: Floats  # the mean time in each state up to them
    edge: float  # the largest probability of a boundary

    def number_within_row(self, present: np.ndarray) -> NumberWithinRow:
        """A function for the mean number of jobs at times in a row, given the number `present` by state."""
        return lambda row, times: uniformisation.run(self.generator, self.at[row], times)[0] @ present


def solve_step(
    space: Space,
    truncate: Callable[[Space], Truncated],
    widen: Callable[[Space, Mask], Space],
    ends: Floats,
    most_edge: float = EDGE,
) -> SolvedStep[Space]:
    """Solve on ever larger spaces until no boundary has a probability above `most_edge`.

    `widen` is told which boundaries have. It or `truncate` raises `TooMany` once the space is too large.
    """
    while True:
        chain = truncate(space)
        times, places = np.unique(np.append(ends, chain.extra_times), return_inverse=True)
        probabilities, integrals = uniformisation.run(chain.generator, chain.start, times)
        rows, extra = places[: len(ends)], places[len(ends) :]
        at, spent = np.vstack([chain.start, probabilities[rows]]), by_row(integrals[rows])
        # The rows are of equal length. Their averages catch a peak that falls between two ends.
        edges = (np.vstack([at, spent / ends[0]]) @ chain.boundaries.T).max(axis=0)
        if (edge := float(edges.max())) <= most_edge:
            return SolvedStep(
                space, chain.generator, ends, at, spent, probabilities[extra], integrals[extra], edge
            )
        space = widen(space, edges > most_edge)


def by_row(running_totals: Floats) -> Floats:
    """What each row adds. Rounding must not make that negative."""
    return np.maximum(np.diff(running_totals, axis=0, prepend=0), 0)


def diagnostics(steps: Sequence[SolvedStep[Any]]) -> dict[str, float]:
    return {"states": max(step.at.shape[1] for step in steps), "edge_mass": max(step.edge for step in steps)}


def largest(steps: Sequence[SolvedStep[Any]]) -> int:
    """The index of the step with most states, which is the one to shorten if later work is too large."""
    return int(np.argmax([step.at.shape[1] for step in steps]))
