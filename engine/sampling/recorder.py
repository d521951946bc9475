"""A record of what happens to each job in one run.

A loop takes `recorder: Recorder | None` and calls it only under `if recorder is not None`. Given None, Numba
removes those branches, so the compiled loop pays nothing for them.
"""

from collections import defaultdict
from collections.abc import Hashable
from typing import Literal, NamedTuple

Event = Literal[
    "present",
    "arrives",
    "starts",
    "finishes",
    "leaves",
    "redials",
    "retries",
    "times_out",
    "is_displaced",
    "resumes",
]
State = Literal["waiting", "in_service", "done", "lost"]
Reason = Literal["gate", "full", "balked", "patience", "flushed", "rejected", "timeout", "max_wait", "crash"]


class Note(NamedTuple):
    time: float
    job: int
    event: Event
    state: State  # after the event
    reason: Reason | None
    elapsed: float  # since the job arrived
    attempt: int = 1
    replica: int = 1


class Recorder:
    """Numbers jobs in order of arrival and follows them, since the kernels keep no job numbers.

    A `place` is any key by which a kernel finds a job again, and `rank` counts from the job that has been
    there longest. Notes need not be added in time order; those with equal times keep their order. A kernel
    may pass `elapsed` itself, when subtracting the arrival time would lose precision.
    """

    def __init__(self) -> None:
        self.notes: list[Note] = []
        self.arrival_times: list[float] = []
        self.last_attempts: set[tuple[int, int]] = set()  # (job, attempt) that failed and is not retried
        self.repeats: set[int] = set()  # the jobs that are redials of lost calls, not fresh arrivals
        self._places: defaultdict[Hashable, list[int]] = defaultdict(list)

    def arrives(
        self, time: float, state: State, place: Hashable = None, reason: Reason | None = None
    ) -> None:
        job = len(self.arrival_times)
        time = max(time, self.arrival_times[-1]) if job else time  # rounding must not reorder arrivals
        self.arrival_times.append(time)
        self.notes.append(Note(time, job, "arrives", state, reason, 0.0))
        if state != "lost":
            self._places[place].append(job)

    def starts(self, time: float, place: Hashable, to: Hashable, elapsed: float | None = None) -> None:
        self._places[to].append(self._move(time, place, 0, "starts", "in_service", None, elapsed))

    def finishes(self, time: float, place: Hashable, rank: int = 0, elapsed: float | None = None) -> None:
        self._move(time, place, rank, "finishes", "done", None, elapsed)

    def leaves(self, time: float, place: Hashable, reason: Reason, rank: int = 0) -> None:
        self._move(time, place, rank, "leaves", "lost", reason, None)

    def add_event(
        self, time: float, job: int, attempt: int, replica: int,
        event: Event, state: State, reason: Reason | None,
    ) -> None:  # fmt: skip
        """Record an event of a job that the caller has numbered itself. A job's attempts may overlap."""
        if event == "arrives":
            self.arrival_times.append(time)
        self.notes.append(
            Note(time, job, event, state, reason, time - self.arrival_times[job], attempt, replica)
        )

    def _move(
        self, time: float, place: Hashable, rank: int,
        event: Event, state: State, reason: Reason | None, elapsed: float | None,
    ) -> int:  # fmt: skip
        job = self._places[place].pop(rank)
        elapsed = time - self.arrival_times[job] if elapsed is None else elapsed
        self.notes.append(Note(time, job, event, state, reason, elapsed))
        return job
