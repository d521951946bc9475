"""Cut a simulation into independent replications, and put their totals together again.

A replication is a pure function of (inputs, seed, its number), and the answer depends only on the
completed prefix of replications. So neither the number of workers nor their order can change it.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass
from operator import itemgetter
from typing import Any

import numpy as np

from ..core import MOST_JOBS, Result, RunParams, input_name, make_result, spend
from ..numerics.arrays import Floats
from .intervals import FALSE_ALARM, SHOWN, Measured, measure_mean, measure_share
from .percentiles import measure_percentile
from .tails import Tail

# Per metric, what one replication saw: (total, count), the metric being the ratio of their sums; or the
# sketch that `histogram.percentiles` gives.
Totals = dict[str, tuple[float, ...]]

DEFAULT_PRECISION = 0.01
DEFAULT_BUDGET = 64_000_000
_FEWEST_REPLICATIONS, _MOST_REPLICATIONS = 32, 4096
_FEWEST_TO_REPORT = 4
_CHECK_EVERY = 16
_SHORT_REPLICATION, _USUAL_REPLICATION, _LONGEST_REPLICATION = 200_000, 4_000_000, 40_000_000
WARM_UP_RELAXATIONS = 6
LOADING_SECONDS = 0.5  # of the compiled event loops, in a process that has not yet simulated
_SECONDS_PER_ARRIVAL = 2e-7
_LENGTH_IN_RELAXATIONS = 100
_CHUNK = 16_384  # arrivals drawn at once; they stay in the processor's cache


@dataclass(frozen=True)
class Replication:
    """One replication: `warm_up` arrivals that are discarded, then `measured` ones."""

    rng: np.random.Generator
    warm_up: int
    measured: int


@dataclass(frozen=True)
class Simulator:
    """What a model supplies in order to be simulated."""

    model: str
    # Relaxation time, in arrivals: how long the system takes to forget its start. It may refuse.
    relaxation: Callable[[Any], float]
    replicate: Callable[[Any, Replication], Totals]
    headline: tuple[str, ...]  # the metrics that `precision` refers to
    shares: tuple[str, ...]  # the metrics that lie between 0 and 1
    # For the upper bound on what a run never saw: the metric's largest value during a rare event.
    # It is 1 for a metric that is not named, and 0 for one that cannot be other than it is.
    scales: Callable[[Any], Mapping[str, float]] = lambda _: {}
    cautions: Callable[[Any], Sequence[str]] = lambda _: ()  # warnings that follow from the inputs alone
    tails: Callable[[Any], Sequence[Tail]] = lambda _: ()  # the laws whose long values a run must sample

    def replications(self, params: RunParams) -> "Replications":
        return Replications(self, params)


def stream(seed: int, *key: int) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))


def chunks(arrivals: int) -> Iterator[int]:
    """Sizes in which to draw `arrivals`, so that memory does not grow with the run."""
    for done in range(0, arrivals, _CHUNK):
        yield min(_CHUNK, arrivals - done)


def heaviest(tails: Iterable[Tail]) -> tuple[Tail | None, int]:
    """The distribution that needs the most measured arrivals, and how many it needs."""
    return max(((tail, tail.arrivals_needed()) for tail in tails), key=itemgetter(1), default=(None, 0))


def measure_totals(totals: Floats, is_share: bool, unseen: float) -> Measured | None:
    """A metric, given a row of its `Totals` from each replication."""
    if totals.shape[1] > 2:
        return measure_percentile(totals, unseen)
    return (measure_share if is_share else measure_mean)(totals[:, 0], totals[:, 1], unseen)


class Replications:
    """How one question is cut into replications. `least_relaxation` lets two questions be cut alike."""

    def __init__(self, simulator: Simulator, params: RunParams, least_relaxation: float = 1) -> None:
        self.simulator, self.params = simulator, params
        self.budget = params.jobs or DEFAULT_BUDGET
        self.precision = params.precision or (None if params.jobs else DEFAULT_PRECISION)
        self.relaxation = min(max(simulator.relaxation(params), least_relaxation), 1e15)
        warm_up = math.ceil(WARM_UP_RELAXATIONS * self.relaxation)
        usual = _SHORT_REPLICATION if self.precision else _USUAL_REPLICATION
        wanted = max(
            min(max(usual, _LENGTH_IN_RELAXATIONS * self.relaxation), _LONGEST_REPLICATION), 2 * warm_up
        )
        self.batches = min(max(_FEWEST_REPLICATIONS, int(self.budget // wanted)), _MOST_REPLICATIONS)
        self.warm_up = min(warm_up, self.budget // self.batches // 2)
        self._scales = simulator.scales(params)
        self._is_cold = self.budget < _FEWEST_REPLICATIONS * 2 * warm_up
        self._tail, self._tail_needs = heaviest(simulator.tails(params))
        self.jobs_needed = _FEWEST_REPLICATIONS * warm_up + max(
            _FEWEST_REPLICATIONS * warm_up, self._tail_needs
        )

    @property
    def too_short(self) -> bool:
        """Whether the intervals cannot be trusted, even once the whole budget is spent."""
        return self._is_cold or self.budget < self.jobs_needed

    def run_batch(self, number: int) -> Totals:
        arrivals = self.arrivals_in(number + 1) - self.arrivals_in(number)
        rng = stream(self.params.seed, number)
        return self.simulator.replicate(self.params, Replication(rng, self.warm_up, arrivals - self.warm_up))

    def arrivals_in(self, batches: int) -> int:
        return self.budget * batches // self.batches

    def measured_in(self, batches: int) -> int:
        return self.arrivals_in(batches) - self.warm_up * batches

    def is_final(self, done: Sequence[Totals]) -> bool:
        """Whether the run stops after exactly these replications. Ask after each one, in order."""
        count = len(done)
        # Looking ever more rarely keeps the cost of all the looks linear.
        is_look = count >= _FEWEST_REPLICATIONS and not count % max(
            _CHECK_EVERY, 2 ** count.bit_length() // 16
        )
        return count >= self.batches or (
            is_look and self.measured_in(count) >= self._tail_needs and self._is_precise(done)
        )

    def progress(self, done: Sequence[Totals]) -> float:
        needed = float(self.batches)
        if self.precision and len(done) >= _FEWEST_TO_REPORT:
            expected = len(done) * min(self._width(done) / self.precision, 1e6) ** 2
            for_tail = len(done) * self._tail_needs / self.measured_in(len(done))
            needed = min(needed, max(expected, for_tail, _FEWEST_REPLICATIONS, len(done) + 1))
        return len(done) / needed

    def measure(self, done: Sequence[Totals], name: str) -> Measured | None:
        # An episode that the run happened to miss would have lasted for up to a relaxation time.
        unseen = self._scales.get(name, 1.0) * self.relaxation / self.measured_in(len(done))
        totals = np.array([batch[name] for batch in done], dtype=float)
        return measure_totals(totals, name in self.simulator.shares, unseen)

    def result(self, done: Sequence[Totals]) -> Result | None:
        """The answer from the first replications; None while they are too few for an interval."""
        if len(done) < _FEWEST_TO_REPORT:
            return None
        measured = {name: self.measure(done, name) for name in done[0]}
        seen = {name: each for name, each in measured.items() if each}
        stopped_by = ("precision" if self._is_precise(done) else "budget") if self.is_final(done) else None
        diagnostics = {
            "jobs": self.arrivals_in(len(done)),
            "replications": len(done),
            "warm_up": self.warm_up,
            "stopped_by": stopped_by,
            "too_short": self.too_short,
            "jobs_needed": self.jobs_needed,
            "standard_errors": {name: each.standard_error for name, each in seen.items()},
            "wide_intervals": {
                name: list(each.bounds(FALSE_ALARM / (2 * len(seen)))) for name, each in seen.items()
            },
            "trail": {name: self._trail(done, name) for name in self.simulator.headline},
        }
        warnings = [f"{name} has no value: the run saw no such job." for name in measured if name not in seen]
        warnings += [*self.simulator.cautions(self.params), *self._warnings(stopped_by)]
        values = {name: each.estimate if each else None for name, each in measured.items()}
        return make_result(
            self.simulator.model, "simulate", "estimate", self.params, values, diagnostics, warnings
        )

    def run(self) -> Result:
        """Run the replications here, one after another."""
        spend(LOADING_SECONDS + _SECONDS_PER_ARRIVAL * self.budget)
        done: list[Totals] = []
        while not self.is_final(done):
            done.append(self.run_batch(len(done)))
        result = self.result(done)
        assert result is not None
        return result

    def _warnings(self, stopped_by: str | None) -> Iterator[str]:
        if self.too_short:
            remedy = f"Raise jobs to {self.jobs_needed:,} or more."
            why, other_cure = "for this queue to forget its empty start", "lower the load"
            lacks_long_values = not self._is_cold or self.measured_in(self.batches) < self._tail_needs
            if self._tail and lacks_long_values:
                why = f"{why}, or " * self._is_cold + f"to meet the rare, long values of {self._tail}"
                scv = input_name(f"{self._tail.name}_scv")
                other_cure = f"lower {scv}, or choose a law with a lighter tail"
            yield (
                f"The run is too short {why}, so the intervals cannot be trusted: they may miss the true "
                "values. "
                + (remedy if self.jobs_needed <= MOST_JOBS else f"No run is long enough: {other_cure}.")
            )
        if self.precision and stopped_by == "budget":
            yield (
                f"The run used its budget of {self.budget:,} arrivals before it reached the precision "
                f"of {100 * self.precision:g}%. Raise jobs."
            )

    def _trail(self, done: Sequence[Totals], name: str) -> list[list[float]]:
        """[arrivals, value, low, high] as the run went on."""
        counts = {min(round(_FEWEST_TO_REPORT * 2 ** (step / 2)), len(done)) for step in range(21)}
        return [
            [self.arrivals_in(count), *astuple(seen.estimate)]
            for count in sorted(counts)
            if (seen := self.measure(done[:count], name))
        ]

    def _is_precise(self, done: Sequence[Totals]) -> bool:
        return self.precision is not None and self._width(done) <= self.precision

    def _width(self, done: Sequence[Totals]) -> float:
        """The widest relative half-width among the headline metrics; infinite if one has yet to be seen."""
        widest = 0.0
        for seen in filter(None, (self.measure(done, name) for name in self.simulator.headline)):
            low, high = seen.bounds(SHOWN)
            if high > low:
                widest = max(widest, (high - low) / (2 * seen.value) if seen.value else math.inf)
        return widest
