"""A running service: the state that its event loop carries, and what it has measured."""

import copy
import math
from typing import Any, Self

import numpy as np

from ...core import Unstable
from ...numerics.arrays import Floats, Mask
from ...sampling import histogram
from ...sampling.recorder import Recorder
from ...sampling.replicate import Totals
from . import service_kernel as kernel
from .metrics import BY_CLASS, SUCCESSES
from .params import PERCENTILES, LpsParams
from .service_params import CLASSES
from .speed import measured_speeds

MOST_BACKLOG = 500_000  # attempts present or due to be retried; they take about 80 MB
SHARES = (*SUCCESSES, "rejected_probability", "wasted_work")

_NO_LIMIT = 2**61
_FIRST_SLOTS, _FIRST_PLACES = 1024, 64
_MOST_PLACES = 16 * MOST_BACKLOG  # over all replicas, each of which has as many as the busiest needs
_NOTHING = np.zeros(0)


class Service:
    """Replicas behind a router, and their clients; empty at first. A size is the time a job takes alone.

    It measures into `rows` rows, and a spare one, -1, for what is not to be counted. A job's attempts and
    fate go to the row in which it first arrived; rates and time averages go to the row being played. Where
    some jobs are urgent, each row is kept as two, one for each class.
    Nothing is drawn from `rng`: jitter and routing come from a child of it, so arrivals stay the same.
    """

    def __init__(
        self, params: LpsParams, rng: np.random.Generator, rows: int = 1, recorder: Recorder | None = None
    ) -> None:
        self._rules = _rules(params, int(rng.spawn(1)[0].integers(2**32)))
        self._recorder, self._replicas = recorder, params.replicas
        self._speeds, self._classes = measured_speeds(params), 2 if params.urgent_share else 1
        order = params.order if params.urgent_share or params.order != "priority" else "fifo"
        max_wait = math.inf if params.max_wait is None else float(params.max_wait)
        self._extras = kernel.Extras(kernel.ORDERS.index(order), max_wait, bool(params.speeds), False)
        self.sums = np.zeros(((rows + 1) * self._classes, kernel.SUMS))
        self.waits, self.responses = histogram.empty(2, len(self.sums))
        self._state = np.zeros(kernel.STATE)
        self._state[kernel.TOKENS] = kernel.FULL_BUCKET
        self._times, self._links = np.full((1, kernel.TIMES), np.inf), np.zeros((1, kernel.LINKS), np.int64)
        self._due = np.zeros((2, 1))
        self._clocks, self._counts = np.zeros((0, kernel.CLOCKS)), np.zeros((0, kernel.COUNTS), np.int64)
        self._heaps = np.zeros((0, min(self._rules.limit, _FIRST_PLACES)), np.int64)
        self._lines = np.zeros((0, _FIRST_PLACES), np.int64)
        self._add_slots(_FIRST_SLOTS)

    @property
    def present(self) -> int:
        """Attempts at all replicas, waiting or in service."""
        return int(sum(self._counts[:, kernel.PRESENT].tolist()))

    @property
    def waiting(self) -> int:
        return self.present - int(sum(self._counts[:, kernel.SERVING].tolist()))

    def play(
        self,
        gaps: Floats,
        sizes: Floats,
        is_urgent: Mask | None = None,
        beyond: float = 0.0,
        row: int = 0,
        replicas: int | None = None,
        crash: bool = False,
    ) -> None:
        """Run to the last of these arrivals and for `beyond` more; each gap comes before its job.

        A replica that `replicas` takes away gets no new attempts. It finishes those that it has, or with
        `crash` they fail at once. Raises `Unstable` if the backlog passes `MOST_BACKLOG`.
        """
        is_urgent = np.zeros(len(gaps), bool) if is_urgent is None else np.array(is_urgent)
        if len(gaps) != len(sizes):
            raise ValueError(f"There are {len(gaps)} gaps but {len(sizes)} sizes.")
        gaps, sizes = np.ascontiguousarray(gaps, dtype=float), np.ascontiguousarray(sizes, dtype=float)
        self._replicas = replicas or self._replicas
        if self._replicas > len(self._counts):
            self._add_replicas(self._replicas)
        extras = self._extras._replace(is_crashing=True) if crash else self._extras
        wanted = None if extras == (0, math.inf, False, False) and self._classes == 1 else extras
        advance = kernel.advance if self._recorder is None else kernel.advance.run_in_python
        while (
            played := advance(
                gaps, sizes, is_urgent, float(beyond), self._rules, wanted, self._speeds, self._replicas,
                int(row) * self._classes % len(self.sums), self._times, self._links,
                self._clocks, self._counts, self._heaps, self._lines, self._due[0], self._due[1],
                self._state, self.sums, self.waits, self.responses, self._recorder,
            )
        ) >= 0:  # fmt: skip
            gaps, sizes, is_urgent = gaps[played:], sizes[played:], is_urgent[played:]
            self._make_room()

    def scale_work(self, factor: float) -> None:
        """From now on, all the work that is left takes `factor` times as long."""
        kernel.scale_work(self._times, self._clocks, self._state, factor)

    def drain(self, row: int = -1) -> None:
        """Run with no more arrivals until every job's fate is settled."""
        self.play(_NOTHING, _NOTHING, beyond=math.inf, row=row)

    def fork(self) -> Self:
        """A copy to play on with. It has one row, which counts only the jobs that arrive from now on."""
        measured, rows = (self.sums, self.waits, self.responses), 2 * self._classes
        fork = copy.deepcopy(self, {id(each): np.zeros((rows, each.shape[1])) for each in measured})
        # The jobs under way go to the spare row.
        fork._links[:, kernel.ROW] = self._classes + fork._links[:, kernel.ROW] % self._classes
        return fork

    def forget(self) -> None:
        """Discard what has been measured, and keep the jobs."""
        for measured in (self.sums, self.waits, self.responses):
            measured[:] = 0

    def by_class(self, measured: Floats) -> Floats:
        """`sums`, `waits` or `responses`, by row and then by class."""
        return measured.reshape(-1, self._classes, measured.shape[1])

    def totals(self, row: int | slice = slice(-1), percentiles: bool = True) -> Totals:
        """Each metric as (total, count) or a percentile's sketch: of one row, or else of all but the spare.

        Waits are over the admitted attempts, and responses over the jobs that succeed.
        """
        rows = row if isinstance(row, slice) else [row]
        measured = (self.sums, self.waits, self.responses) if percentiles else (self.sums,)
        by_class = [self.by_class(each)[rows].sum(axis=0) for each in measured]
        found = _totals(*(each.sum(axis=0) for each in by_class))
        for place, kind in enumerate(CLASSES if self._classes > 1 else ()):
            own = _totals(*(each[place] for each in by_class))
            found |= {f"{kind}_{name}": own[name] for name in BY_CLASS if name in own}
        return found

    def _make_room(self) -> None:
        slots, places = len(self._times), self._heaps.shape[1]
        lacks_slots = self._state[kernel.USED] + 3 > slots
        if slots > MOST_BACKLOG if lacks_slots else max(self._heaps.size, self._lines.size) > _MOST_PLACES:
            raise Unstable(
                f"The service collapsed: its backlog passed {int(self._state[kernel.USED]) - 1:,} attempts, "
                "which ends the run. Shorten the queue, cancel on timeout, retry less, or add capacity.",
                ["queue_limit", "cancel", "retries", "replicas"],
            )
        if lacks_slots:
            self._add_slots(min(4 * slots, MOST_BACKLOG + 3))
        elif self._counts[:, kernel.SERVING].max() == places < self._rules.limit:
            self._heaps = _enlarged(self._heaps, len(self._heaps), min(2 * places, self._rules.limit))
        else:
            self._lines = _enlarged(self._lines, len(self._lines), 2 * self._lines.shape[1])

    def _add_slots(self, slots: int) -> None:
        first = len(self._times)
        self._times, self._links = _enlarged(self._times, slots), _enlarged(self._links, slots)
        self._due = _enlarged(self._due, 2, slots)
        self._links[first:, kernel.BEHIND] = np.arange(first + 1, slots + 1)
        self._links[-1, kernel.BEHIND], self._state[kernel.FREE] = self._state[kernel.FREE], first

    def _add_replicas(self, replicas: int) -> None:
        first = len(self._counts)
        self._clocks, self._counts = _enlarged(self._clocks, replicas), _enlarged(self._counts, replicas)
        self._heaps, self._lines = _enlarged(self._heaps, replicas), _enlarged(self._lines, replicas)
        self._clocks[first:, kernel.NEXT_END] = np.inf


def ratios(sums: Any) -> dict[str, tuple[Any, Any]]:
    """Each metric as (total, count). `sums` has a number or an array for each of the kernel's sums."""
    time, admitted = sums[kernel.TIME], sums[kernel.ATTEMPTS] - sums[kernel.REJECTED]
    return {
        "delay_probability": (sums[kernel.DELAYED], admitted),
        "time_full_probability": (sums[kernel.TIME_FULL], time),
        "mean_number": (sums[kernel.NUMBER_AREA], time),
        "mean_wait": (sums[kernel.WAIT], sums[kernel.WAITS]),
        "mean_time_in_service": (sums[kernel.SERVING_AREA], admitted),
        "mean_response": (sums[kernel.RESPONSE], sums[kernel.SUCCEEDED]),
        "success_probability": (sums[kernel.SUCCEEDED], sums[kernel.SUCCEEDED] + sums[kernel.FAILED]),
        "rejected_probability": (sums[kernel.REJECTED], sums[kernel.ATTEMPTS]),
        "attempts_per_job": (sums[kernel.ATTEMPTS], sums[kernel.JOBS]),
        "attempt_rate": (sums[kernel.SENT], time),
        "goodput": (sums[kernel.ANSWERED], time),
        "wasted_work": (sums[kernel.WASTED], sums[kernel.WORK]),
    }


def _totals(sums: Floats, *histograms: Floats) -> Totals:
    found: Totals = {**ratios(sums.tolist())}
    for pattern, counts in zip(("wait_{}", "response_{}"), histograms, strict=False):
        found |= named_percentiles(pattern, counts)
    return found


def named_percentiles(pattern: str, counts: Floats) -> Totals:
    return histogram.percentiles(counts, {pattern.format(name): share for name, share in PERCENTILES.items()})


def _enlarged(array: np.ndarray, rows: int, columns: int | None = None) -> np.ndarray:
    larger = np.zeros_like(array, shape=(rows, columns or array.shape[1]))
    larger[: array.shape[0], : array.shape[1]] = array
    return larger


def _rules(params: LpsParams, salt: int) -> kernel.Rules:
    limit = params.limit or _NO_LIMIT
    return kernel.Rules(
        limit=limit,
        room=limit + (_NO_LIMIT if params.queue_limit is None else params.queue_limit),
        contention=float(params.usl_contention),
        coherency=float(params.usl_coherency),
        routing=kernel.ROUTINGS.index(params.routing),
        timeout=float(params.timeout or math.inf),
        cancel=params.cancel,
        retries=params.retries,
        retry_delay=float(params.retry_delay),
        jitter=params.jitter,
        earned=float(params.retry_budget or 0),
        price=float(params.retry_budget is not None),
        salt=salt,
    )
