"""Cut a simulation into independent replications, and put their totals together again.

A replication is a pure function of (inputs, seed, its number), and the answer depends only on the
completed prefix of replications. So neither the number of workers nor their order can change it.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..params import RunParams
from ..results import Result, make_result
from .intervals import Measured, ratio_interval

# Per metric, what one replication saw: (total, count). The metric is the ratio of their sums.
Totals = dict[str, tuple[float, float]]

DEFAULT_PRECISION = 0.01
DEFAULT_BUDGET = 64_000_000
_FEWEST_REPLICATIONS = 32
_FEWEST_TO_REPORT = 4
_CHECK_EVERY = 16
_SHORT_REPLICATION, _USUAL_REPLICATION, _LONGEST_REPLICATION = 200_000, 4_000_000, 40_000_000
_WARM_UP_MEMORIES = 6
_LENGTH_IN_MEMORIES = 100
_CHUNK = 16_384  # arrivals drawn at once; they stay in the processor's cache


@dataclass(frozen=True)
class Stretch:
    """One replication: `warm_up` arrivals that are discarded, then `measured` ones."""

    rng: np.random.Generator
    warm_up: int
    measured: int


@dataclass(frozen=True)
class Simulator:
    """What a model supplies in order to be simulated."""

    model: str
    # About how many arrivals the system needs to forget its start. It raises the model's refusals.
    memory: Callable[[Any], float]
    replicate: Callable[[Any, Stretch], Totals]
    headline: tuple[str, ...]  # the metrics that `precision` refers to
    shares: tuple[str, ...]  # the metrics that lie between 0 and 1


def chunks(arrivals: int) -> Iterator[int]:
    """Sizes in which to draw `arrivals`, so that memory does not grow with the run."""
    for done in range(0, arrivals, _CHUNK):
        yield min(_CHUNK, arrivals - done)


class Plan:
    """How one question is cut into replications."""

    def __init__(self, simulator: Simulator, params: RunParams) -> None:
        self.simulator, self.params = simulator, params
        self.budget = params.jobs or DEFAULT_BUDGET
        self.precision = params.precision or (None if params.jobs else DEFAULT_PRECISION)
        memory = min(simulator.memory(params), 1e15)
        usual = _SHORT_REPLICATION if self.precision else _USUAL_REPLICATION
        wanted = min(max(usual, _LENGTH_IN_MEMORIES * memory), _LONGEST_REPLICATION)
        self.batches = max(_FEWEST_REPLICATIONS, int(self.budget // wanted))
        length = self.budget // self.batches
        self.warm_up = min(math.ceil(_WARM_UP_MEMORIES * memory), length // 2)
        self.too_short = self.warm_up < _WARM_UP_MEMORIES * memory

    def run_batch(self, number: int) -> Totals:
        stream = np.random.SeedSequence(self.params.seed, spawn_key=(number,))
        arrivals = self.arrivals_in(number + 1) - self.arrivals_in(number)
        rng = np.random.Generator(np.random.SFC64(stream))
        return self.simulator.replicate(self.params, Stretch(rng, self.warm_up, arrivals - self.warm_up))

    def is_final(self, done: Sequence[Totals]) -> bool:
        """Whether the run stops after exactly these replications. Ask after each one, in order."""
        count = len(done)
        # Looking ever more rarely keeps the cost of all the looks linear.
        is_look = (
            count >= _FEWEST_REPLICATIONS and count % max(_CHECK_EVERY, 2 ** count.bit_length() // 16) == 0
        )
        return count >= self.batches or bool(
            self.precision and is_look and self._width(done) <= self.precision
        )

    def progress(self, done: Sequence[Totals]) -> float:
        needed = float(self.batches)
        if self.precision and len(done) >= _FEWEST_TO_REPORT:
            expected = len(done) * (self._width(done) / self.precision) ** 2
            needed = min(needed, max(expected, _FEWEST_REPLICATIONS, len(done) + 1))
        return len(done) / needed

    def result(self, done: Sequence[Totals]) -> Result | None:
        """The answer from the first replications; None while they are too few for an interval."""
        if len(done) < _FEWEST_TO_REPORT:
            return None
        measured = {name: self._measure(done, name) for name in done[0]}
        precise = self.precision is not None and self._width(done) <= self.precision
        stopped_by = None
        if self.is_final(done):
            stopped_by = "precision" if precise else "budget"
        warnings = [
            f"{name} has no value: the run saw no such job." for name, seen in measured.items() if not seen
        ]
        if self.too_short:
            warnings.append(
                "The run is too short for this queue to forget its empty start, so the intervals may miss "
                "the true values. Raise jobs."
            )
        if self.precision and stopped_by == "budget":
            warnings.append(
                f"The run used its budget of {self.budget:,} arrivals before it reached the precision "
                f"{self.precision:g}. Raise jobs."
            )
        diagnostics = {
            "jobs": self.arrivals_in(len(done)),
            "replications": len(done),
            "warm_up": self.warm_up,
            "stopped_by": stopped_by,
            "too_short": self.too_short,
            "standard_errors": {name: seen.standard_error for name, seen in measured.items() if seen},
        }
        values = {name: seen.estimate if seen else None for name, seen in measured.items()}
        return make_result(
            self.simulator.model, "simulate", "estimate", self.params, values, diagnostics, warnings
        )

    def run(self) -> Result:
        """Run the replications here, one after another."""
        done: list[Totals] = []
        while not self.is_final(done):
            done.append(self.run_batch(len(done)))
        result = self.result(done)
        assert result is not None
        return result

    def arrivals_in(self, batches: int) -> int:
        return self.budget * batches // self.batches

    def _measure(self, done: Sequence[Totals], name: str) -> Measured | None:
        totals, counts = np.array([batch[name] for batch in done], dtype=float).T
        return ratio_interval(totals, counts, name in self.simulator.shares)

    def _width(self, done: Sequence[Totals]) -> float:
        """The widest relative half-width among the headline metrics that were seen at all."""
        estimates = [seen.estimate for name in self.simulator.headline if (seen := self._measure(done, name))]
        return max(((each.high or 0) / each.value - 1 for each in estimates if each.value), default=0.0)
