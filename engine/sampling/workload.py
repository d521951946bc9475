"""Given jobs, as opposed to drawn ones: what a replay plays, and their averages."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Counts, Floats, Mask
from .replicate import Totals


@dataclass(frozen=True)
class TrafficSummary:
    """Times are in seconds. An SCV is a variance over the squared mean."""

    rows: int
    arrival_rate: float
    mean_service: float
    load: float
    arrival_scv: float
    service_scv: float


class Outage(NamedTuple):
    """A number of replicas that are down from `start` until `end`, on the clock of the arrivals."""

    replicas: int
    start: float
    end: float


@dataclass(frozen=True)
class Workload:
    """At least two jobs, in order of arrival. Times and sizes are in one unit."""

    arrivals: Floats
    sizes: Floats
    is_eager: Mask
    is_served: Mask | None = None  # the others' sizes are stand-ins, and are not measured
    opening: Counts | None = None  # how often the service had closed before each job
    # If jobs were repeated: an id that is the same at every growth, so each job keeps its random numbers.
    identity: Counts | None = None
    is_urgent: Mask | None = None  # where a log names an urgent class
    outage: Outage | None = None

    def own_draws(self, draw: Callable[[int], Floats]) -> Floats:
        """A random value for each job, given a function that draws so many."""
        if self.identity is None:
            return draw(len(self.sizes))
        return draw(int(self.identity.max()) + 1)[self.identity]

    def measured(self, chosen: Mask | slice = slice(None)) -> TrafficSummary:
        """Measure the chosen jobs' traffic. If they have no gaps, their rate is taken over the whole log."""
        sizes, gaps = self.sizes[chosen], np.diff(self.arrivals[chosen])
        if self.opening is not None:
            gaps = gaps[np.diff(self.opening[chosen]) == 0]
        rows = len(sizes)
        if self.is_served is not None and self.is_served[chosen].any():
            sizes = sizes[self.is_served[chosen]]
        has_gaps = bool(gaps.any())
        rate = 1 / float(gaps.mean()) if has_gaps else rows / float(np.ptp(self.arrivals))
        size = float(sizes.mean())
        return TrafficSummary(
            rows=rows,
            arrival_rate=rate,
            mean_service=size,
            load=rate * size,
            arrival_scv=float(gaps.var()) * rate**2 if has_gaps else 1.0,
            service_scv=float((sizes / size).var()) if size else 0.0,
        )

    def part(self, jobs: slice) -> "Workload":
        arrays: Any = {name: each[jobs] for name, each in vars(self).items() if isinstance(each, np.ndarray)}
        return replace(self, **arrays)

    def gaps_and_sizes(self) -> tuple[Floats, Floats]:
        """As an event loop takes them: each gap comes before its job."""
        # A copy, because a stored log is read-only and Numba would compile again for that.
        return np.diff(self.arrivals, prepend=self.arrivals[0]), np.array(self.sizes)


Values = dict[str, float | None]
Column = list[float | None]  # a value for each interval of time; None if no job arrives in it


def ratios_of(totals: Totals) -> Values:
    """Each metric's value: its total over its count. A percentile, which has a sketch, is its own value."""
    return {
        name: None if not count else total if sketch else total / count
        for name, (total, count, *sketch) in totals.items()
    }


def split(edges: Floats, arrivals: Floats, values: Floats) -> list[Floats]:
    """`arrivals` rise. The first and last intervals take all that lies beyond them."""
    return np.split(values, np.searchsorted(arrivals, edges[1:-1]))


def means(edges: Floats, arrivals: Floats, values: Floats) -> Column:
    return [float(each.mean()) if len(each) else None for each in split(edges, arrivals, values)]


def p99s(edges: Floats, arrivals: Floats, values: Floats) -> Column:
    return [
        float(np.quantile(each, 0.99, method="inverted_cdf")) if len(each) else None
        for each in split(edges, arrivals, values)
    ]


def most_at_once(edges: Floats, arrivals: Floats, ends: Floats) -> Column:
    """The highest count of jobs that have arrived and not ended. It peaks at an arrival or at the start."""
    ends = np.sort(ends)

    def present(times: Floats) -> Floats:
        return np.searchsorted(arrivals, times, "right") - np.searchsorted(ends, times, "right") + 0.0

    peaks = zip(present(edges[:-1]), split(edges, arrivals, present(arrivals)), strict=True)
    return [float(each.max(initial=opening)) for opening, each in peaks]
