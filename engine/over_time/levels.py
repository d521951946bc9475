"""`transient` for a quasi-birth-death chain: one whose level, the jobs present, moves by one at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics import uniformisation
from ..numerics.arrays import Floats, Mask
from ..numerics.growing import MOST_STATES, Ladder, Reach, TooMany, last_that_matters, reach
from ..numerics.uniformisation import stationary
from .forward import SolvedStep, Truncated, solve_step
from .profile import Rows, UsingParams
from .solver import StepCost, refuse_if_too_large

SolvedLevels = SolvedStep[Ladder]

_FOR_EVER = 1e30
_INSTANT = np.array([1e-100])  # long enough to check the boundary of a steady state


@dataclass(frozen=True)
class LevelChain:
    """The chain of one step.

    `ladder` and `max_present` define it. The other fields only guide the first truncation and the estimate
    of the cost, so they may be rough.
    """

    ladder: Callable[[int], Ladder]  # the chain, truncated at a given level
    births: float  # the mean rate up from a level
    deaths: Callable[[Floats], Floats]  # the mean rate down from each level
    phases: Callable[[int], int]  # how many states a level has
    fastest: Callable[[int], float]  # the highest rate of leaving a state, up to a level
    distinct: float  # how many levels have rates of their own
    variability: float = 1  # the mean of the squared coefficients of variation of gaps and sizes
    max_present: float = math.inf  # the highest level, if there is one

    def reach(self, top: int, duration: float) -> Reach:
        return reach(self.births, self.deaths, top, duration, self.variability, ceiling=self.max_present)


def solve(params: UsingParams, steps: Sequence[LevelChain], rows: Rows, empty: Floats) -> list[SolvedLevels]:
    """Solve each step in turn. `empty` is the probability of each phase of level 0, for an empty start."""
    solved, start, top = [], empty, 0
    if params.start == "steady" and steps[0].births:
        with refuse_if_too_large(0):
            start, top = _final_state(_solve_step(steps[0], None, steps[0].reach(0, _FOR_EVER), _INSTANT))
    for index, step in enumerate(steps):
        with refuse_if_too_large(index):
            solved.append(
                _solve_step(step, start, step.reach(top, rows.durations[index]), rows.ends_in(index))
            )
        start, top = _final_state(solved[-1])
    return solved


def costs(params: UsingParams, steps: Sequence[LevelChain], rows: Rows) -> Iterator[StepCost]:
    """Estimate each step's states and seconds without solving it."""
    top = steps[0].reach(0, _FOR_EVER).during if params.start == "steady" else 0
    for index, step in enumerate(steps):
        found = step.reach(top, duration := rows.durations[index])
        if found.during > MOST_STATES:
            yield StepCost(found.during, 0)
            return
        top, phases, rate = found.after, step.phases(found.during), step.fastest(found.during)
        states, times = (found.during + 1) * phases, len(rows.ends_in(index))
        running = uniformisation.seconds(states, 2 * phases, rate * duration, times, rate * found.settles)
        building = min(step.distinct, found.during) * (1.5e-4 + 2e-8 * phases**2) + 2e-6 * states
        yield StepCost(states, 1e-3 + building + running)


def _solve_step(step: LevelChain, start: Floats | None, guess: Reach, ends: Floats) -> SolvedLevels:
    """Solve one step of a profile. With no `start`, it begins in its own steady state."""

    def up_to(top: int) -> Ladder:
        if (top + 1) * step.phases(top) > MOST_STATES:
            raise TooMany
        return step.ladder(top)

    def truncate(ladder: Ladder) -> Truncated:
        top, size = ladder.level[-1], len(ladder.level)
        boundary = (ladder.level == top) & (step.births > 0 and top < step.max_present)
        first = stationary(ladder.moves) if start is None else np.pad(start, (0, size - len(start)))
        return Truncated(ladder.moves, first, boundary[None])

    def widen(ladder: Ladder, _: Mask) -> Ladder:
        return up_to(int(min(1.5 * ladder.level[-1] + 8, step.max_present)))

    return solve_step(up_to(guess.during), truncate, widen, ends)


def _final_state(step: SolvedLevels) -> tuple[Floats, int]:
    """The probabilities at the end, less the levels that are negligible; and the highest level left."""
    top = int(step.space.level[last_that_matters(step.at[-1])])
    kept = step.at[-1, step.space.level <= top]
    return kept / kept.sum(), top
