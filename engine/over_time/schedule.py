"""What a simulation of a profile works with: the steps on one time axis, and the arrivals of one run."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np

from ..core import Result
from ..numerics.arrays import Floats, Indices
from ..sampling.recorder import Recorder
from ..sampling.replicate import Simulator
from .profile import Rows, each_step, rows_of

# For each metric, an array of numerators and one of denominators, with an entry for each row. A percentile
# has a histogram for each row instead, and a metric of whole runs has one numerator and one denominator.
Tally = dict[str, Floats]
_LEAVING_SERVERS = (
    "When servers leave, idle ones go first and then busy ones at random. A busy one finishes its call, "
    "which no longer holds anybody up or counts as present."
)


@dataclass(frozen=True)
class Clock:
    """An amount, such as work done, that grows at each step's own rate. The last rate holds for ever."""

    starts: Floats
    rates: Floats

    @cached_property
    def _readings(self) -> Floats:
        return np.append(0, np.cumsum(np.diff(self.starts) * self.rates[:-1]))

    def at(self, times: Floats) -> Floats:
        """The amount at these times, which must be finite if the last rate is 0."""
        step = np.searchsorted(self.starts, times, "right") - 1
        return self._readings[step] + (times - self.starts[step]) * self.rates[step]

    def when(self, readings: Floats) -> Floats:
        """The last time at which it shows each reading; infinite if it never gets there."""
        step = np.searchsorted(self._readings, readings, "right") - 1
        rates, left = self.rates[step], readings - self._readings[step]
        return self.starts[step] + np.divide(left, rates, out=np.full(len(left), np.inf), where=rates > 0)


@dataclass(frozen=True)
class Run:
    """One run's arrivals, in order. `marks` are their random attributes, such as sizes."""

    times: Floats
    marks: tuple[np.ndarray, ...]
    rng: np.random.Generator  # for all other randomness
    # The gaps as drawn, of mean 1, if the rate never changes. Differences of `times` would break ties.
    gaps: Floats | None = None


@dataclass(frozen=True)
class Schedule:
    """A profile after a warm-up. The warm-up is step 0, starts at time 0, and may have no length."""

    steps: list[Any]  # the inputs that hold in each
    rows: Rows
    origin: float  # when the profile starts
    crashes: Container[int] = ()  # the steps that begin with a crash

    @cached_property
    def edges(self) -> Floats:
        """When each row starts, and the last ends."""
        return self.origin + self.rows.edges

    @cached_property
    def bounds(self) -> Floats:
        """When each step starts, and the last ends."""
        return np.append(0, self.edges[self.rows.first])

    def each(self, value: Callable[[Any], Any]) -> Floats:
        return np.array([value(step) for step in self.steps], dtype=float)

    def clock(self, rates: Floats) -> Clock:
        return Clock(self.bounds[:-1], rates)

    def falls(self, name: str) -> bool:
        """Whether an input is lower in some step than in the one before."""
        return bool((np.diff(self.each(attrgetter(name))) < 0).any())

    def step_at(self, times: Floats) -> Indices:
        return np.searchsorted(self.bounds[:-1], times, "right") - 1

    def sums(self, times: Floats, *amounts: np.ndarray | None) -> Floats:
        """Add up each amount by the row of its time, if it has one. None counts the times."""
        row, size = np.searchsorted(self.edges, times, "right"), len(self.edges) + 1
        return np.array([np.bincount(row, each, size)[1:-1] for each in amounts], dtype=float)

    def at_ends(self, begins: Floats, ends: Floats) -> Floats:
        """How many of these periods include each row's last instant, and a denominator of one run."""
        edges = self.edges[1:]
        number = np.searchsorted(np.sort(begins), edges) - np.searchsorted(np.sort(ends), edges)
        return np.array([number, np.ones(len(edges))])

    def areas(self, begins: Floats, ends: Floats) -> Floats:
        """The total time of these periods within each row, and the row's length as the denominator."""

        def since(times: Floats) -> Floats:
            times = np.sort(times) - self.origin
            passed = np.searchsorted(times, self.rows.edges)
            return passed * self.rows.edges - np.append(0, np.cumsum(times))[passed]

        return np.array([np.maximum(np.diff(since(begins) - since(ends)), 0), self.rows.lengths])


@dataclass(frozen=True)
class TransientSimulator:
    """What a model supplies in order to be simulated through a profile, and event by event."""

    steady: Simulator
    queue: type[Any]  # the inputs of one step
    # Gaps of mean 1, and then the marks. They must not depend on any rate, nor on the policy.
    draw: Callable[[Any, np.random.Generator, int], tuple[np.ndarray, ...]]
    tally: Callable[[Schedule, Iterator[Run]], Tally]  # of all the runs together
    # Record one run. It gives the index of each job's class, and its size on arrival or NaN.
    record: Callable[[Schedule, Run, Recorder], tuple[np.ndarray, Floats]]
    overhead: Callable[[Schedule], float]  # a run's fixed cost, in arrivals
    arrival_rate: Callable[[Any], float] = attrgetter("arrival_rate")  # of a step
    # As warnings; it may refuse.
    assumptions: Callable[[Schedule], list[str]] = lambda steps: [_LEAVING_SERVERS] * steps.falls("servers")
    warnings: Callable[[Result], list[str]] = lambda result: []  # about what the runs found

    def schedule(self, params: Any, warm_up: float) -> Schedule:
        """Lay out the profile's steps after a warm-up, which lasts for `warm_up` arrivals on average."""
        steps = each_step(params, self.queue)
        rate = self.arrival_rate(steps[0])
        crashes = [number for number, step in enumerate(params.profile, 1) if step.crash]
        return Schedule(
            [steps[0], *steps], rows_of(params.profile), warm_up / rate if warm_up else 0.0, crashes
        )


def summed(tallies: Iterable[Tally]) -> Tally:
    total: Tally = {}
    for tally in tallies:
        total = {name: total.get(name, 0) + column for name, column in tally.items()}
    return total
