"""`transient` by simulation: independent runs of a whole profile, with an interval for every row.

A batch adds up several runs. It plays the part that one replication has in a steady simulation.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..core import Invalid, Result, TooLarge
from ..numerics.arrays import Floats
from ..sampling import histogram
from ..sampling.intervals import SHOWN
from ..sampling.replicate import (
    DEFAULT_BUDGET,
    WARM_UP_RELAXATIONS,
    Replications,
    Simulator,
    Totals,
    heaviest,
    measure_totals,
    stream,
)
from .profile import in_step, starting_steady
from .schedule import Run, Schedule, Tally, TransientSimulator

MOST_IN_A_RUN = 4_000_000  # arrivals, all of which are held in memory
_MOST_WARM_UP = 1_000_000
_USUAL_BUDGET = 12_000_000
_FEWEST_RUNS, _USUAL_BATCHES, _MOST_BATCHES = 32, 64, 256
_MOST_RUNS = 1_000_000
_PERCENTILE, _ITS_SHARE = "_p99", 0.99  # the ending of a metric whose tally is a histogram
_TABLES = ("steps", "timeline")


@dataclass(frozen=True, kw_only=True)
class ProfileSimulator(Simulator):
    """A `Simulator` whose replications are runs of a profile, so that the job queue can run it too."""

    transient: TransientSimulator
    # `TransientModel.result`, which builds the answer from the columns.
    assemble: Callable[..., Result]
    has_formula: Callable[[Any], bool]  # whether a refusal may point to it

    def replications(self, params: Any) -> "ProfileRuns":
        return ProfileRuns(self, params)


class ProfileRuns(Replications):
    """A batch is the `Totals` of the whole profile, and under "TABLE.COLUMN" those of each row."""

    def __init__(self, simulator: ProfileSimulator, params: Any) -> None:
        self.simulator, self.params, self.precision = simulator, params, params.precision
        self._transient, self._assemble = simulator.transient, simulator.assemble
        schedule = self._transient.schedule(params, 0)
        self._assumptions = self._transient.assumptions(schedule)
        self._rates = schedule.each(self._transient.arrival_rate)
        self._measured = _arrivals_in(schedule, self._rates, lambda: simulator.has_formula(params))
        with starting_steady():
            relaxation = _relaxation(self._transient, schedule.steps[0]) if params.start == "steady" else 0.0
        filling = [tail.warm_up() for tail in simulator.tails(schedule.steps[0]) if relaxation]
        wanted = math.ceil(min(max([WARM_UP_RELAXATIONS * relaxation, *filling]), 1e15))
        affordable = _MOST_WARM_UP if params.jobs is None else params.jobs // _FEWEST_RUNS - self._measured
        if affordable < 0:
            raise Invalid(
                f"An interval needs {_FEWEST_RUNS} runs of this profile. Raise jobs to "
                f"{_FEWEST_RUNS * (self._measured + min(wanted, _MOST_WARM_UP)):,} or more, or leave it out.",
                ["jobs"],
            )
        self.warm_up = min(wanted, affordable, _MOST_WARM_UP)
        self._is_cold, self._is_capped = self.warm_up < wanted, wanted > _MOST_WARM_UP
        self._tail, self._tail_needs = heaviest(
            dict.fromkeys(tail for step in schedule.steps for tail in simulator.tails(step))
        )
        self._fewest_runs = max(_FEWEST_RUNS, math.ceil(self._tail_needs / self._measured))
        self.jobs_needed = self._fewest_runs * (self._measured + wanted)
        self._schedule = self._transient.schedule(params, self.warm_up)
        self._runs = min(max(self._affordable_runs(), _FEWEST_RUNS), max(_MOST_RUNS, self._fewest_runs))
        most_batches = _MOST_BATCHES if params.jobs or self.precision else _USUAL_BATCHES
        self.batches = min(self._runs, max(min(most_batches, self._runs // 32), _USUAL_BATCHES))
        self.budget = self.arrivals_in(self.batches)
        self.relaxation = min(relaxation or self._measured, self._measured)
        by_step = [simulator.scales(step) for step in schedule.steps]
        self._scales = {name: max(each.get(name, 1.0) for each in by_step) for name in by_step[0]}

    def runs_in(self, batches: int) -> int:
        return self._runs * batches // self.batches

    def arrivals_in(self, batches: int) -> int:
        """The mean number of arrivals in the first batches, warm-ups included."""
        return self.runs_in(batches) * (self.warm_up + self._measured)

    def measured_in(self, batches: int) -> int:
        return self.runs_in(batches) * self._measured

    def run_batch(self, number: int) -> Totals:
        runs = map(self._run, range(self.runs_in(number), self.runs_in(number + 1)))
        return self._totals(self._transient.tally(self._schedule, runs))

    def result(self, done: Sequence[Totals]) -> Result | None:
        whole = super().result([{name: batch[name] for name in batch if "." not in name} for batch in done])
        if whole is None:
            return None
        tables = [
            {
                column + end: cells
                for column in whole.metrics
                if f"{table}.{column}" in done[0]
                for end, cells in zip(("", "_low", "_high"), self._column(done, table, column), strict=True)
            }
            for table in _TABLES
        ]
        facts = whole.diagnostics | {"replications": self.runs_in(len(done))}
        warnings = [*self._transient.warnings(replace(whole, diagnostics=facts)), *whole.warnings]
        return self._assemble(self.params, "estimate", whole.metrics, *tables, facts, warnings)

    def _affordable_runs(self) -> int:
        each = self.warm_up + self._measured
        if self.params.jobs:
            return int(self.params.jobs // each)
        budget = DEFAULT_BUDGET if self.precision else _USUAL_BUDGET
        cost = each + self._transient.overhead(self._schedule)
        # Worth a longer wait, if that makes the intervals hold.
        return max(int(budget // cost), self._fewest_runs * (self._fewest_runs * cost <= DEFAULT_BUDGET))

    def _run(self, number: int) -> Run:
        """The profile's arrivals come first in the stream, so that every policy gets the same ones."""
        schedule, rng = self._schedule, stream(self.params.seed, number)
        clock = schedule.clock(self._rates)
        begin, end = clock.at(schedule.bounds[[1, -1]])
        shown, *marks = self._draw(rng, end - begin)
        # Drawn backwards from the start, which leaves Poisson arrivals as they are.
        early, *early_marks = self._draw(rng, begin)
        readings = np.concatenate([begin - early[::-1], begin + shown])
        joined = (np.concatenate([first[::-1], then]) for first, then in zip(early_marks, marks, strict=True))
        return Run(clock.when(readings), tuple(joined), rng)

    def _draw(self, rng: np.random.Generator, length: float) -> list[Any]:
        """The arrivals of a stream of rate 1 within `length`, and their marks."""
        blocks, reached = list[list[Any]](), 0.0
        while not blocks or reached < length:
            count = math.ceil(length + 4 * math.sqrt(length) + 1)
            gaps, *marks = self._transient.draw(self._schedule.steps[0], rng, count)
            times = reached + np.cumsum(gaps)
            reached, count = times[-1], int(np.searchsorted(times, length))
            blocks.append([each[:count] for each in (times, *marks)])
        return [np.concatenate(pieces) for pieces in zip(*blocks, strict=True)]

    def _totals(self, tally: Tally) -> Totals:
        rows, totals = self._schedule.rows, dict[str, tuple[float, ...]]()
        for name, by_row in tally.items():
            if by_row.ndim == 1:
                totals[name] = tuple(by_row.tolist())
                continue
            if name.endswith(_PERCENTILE):
                by_step = np.array([part.sum(axis=0) for part in np.split(by_row, rows.first[1:-1])])
                whole, *tables = (
                    histogram.sketches(each, _ITS_SHARE) for each in (by_step.sum(0)[None], by_step, by_row)
                )
            elif name.endswith("_at_end"):
                whole, tables = by_row[:, -1], [rows.at_ends(by_row).T, by_row.T]
            else:
                whole, tables = by_row.sum(axis=1), [rows.summed(by_row).T, by_row.T]
            totals[name] = tuple(whole.ravel().tolist())
            for table, cells in zip(_TABLES, tables, strict=True):
                totals[f"{table}.{name}"] = tuple(cells.ravel().tolist())
        return totals

    def _column(self, done: Sequence[Totals], table: str, name: str) -> Floats:
        """Each row's value and interval. A rare event that no run saw could have filled one run's row."""
        cells = np.array([batch[f"{table}.{name}"] for batch in done])
        unseen = self._scales.get(name, 1.0) / self.runs_in(len(done))
        rows = cells.reshape(len(done), -1, len(done[0][name])).swapaxes(0, 1)
        measured = (measure_totals(row, name in self.simulator.shares, unseen) for row in rows)
        return np.array([(each.value, *each.bounds(SHOWN)) if each else [np.nan] * 3 for each in measured]).T

    def _warnings(self, stopped_by: str | None) -> Iterator[str]:
        yield from self._assumptions
        if self._is_capped:
            yield (
                "The first step takes longer to settle than a run can warm up, so the early rows may be too "
                "good. Lower its load, or set start to empty."
            )
        else:
            yield from super()._warnings(stopped_by)


def _relaxation(transient: TransientSimulator, step: Any) -> float:
    """A step's relaxation time, in arrivals; 0 if it has no traffic. Raises `Unstable`."""
    try:
        return transient.steady.relaxation(step) if transient.arrival_rate(step) > 1e-100 else 0.0
    except Invalid as refusal:
        if set(refusal.fields) == {"load"}:  # too little traffic to matter
            return 0.0
        raise


def _arrivals_in(schedule: Schedule, rates: Floats, has_formula: Callable[[], bool]) -> int:
    """The mean number of arrivals in one run of the profile. Too many are refused."""
    so_far = np.cumsum(schedule.rows.durations * rates[1:])
    if so_far[-1] > MOST_IN_A_RUN:
        remedy = "Shorten the profile" + ", or set using to formula" * has_formula()
        problem = f"a run passes {MOST_IN_A_RUN:,} arrivals, the most that a simulation takes. {remedy}."
        raise TooLarge(in_step(int(np.argmax(so_far > MOST_IN_A_RUN)) + 1, problem), ["profile", "using"])
    return max(math.ceil(so_far[-1]), 1)
