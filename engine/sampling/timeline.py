"""A recorder's notes as rows in order of time, with the counts after each."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from ..numerics.arrays import Counts, Floats, Mask
from .recorder import Recorder

# What each row adds to a metric's numerator and to its denominator.
Ratio = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Timeline:
    """One entry per row. Jobs that arrived before time 0 have negative numbers."""

    time: Floats
    job: Counts
    job_class: NDArray[np.str_]
    event: NDArray[np.str_]
    state: NDArray[np.str_]
    reason: list[str | None]
    elapsed: Floats
    # The state and class that the job had before the row; "" if the row is its first.
    earlier_state: NDArray[np.str_]
    earlier_class: NDArray[np.str_]
    attempt: Counts  # from 1; where clients retry, a row is about one attempt of its job
    replica: Counts  # from 1
    since_sent: Floats  # as `elapsed`, but from the sending of this attempt
    gives_up: Mask  # the attempt fails in this row, and is not retried

    def count(self, state: str, job_class: str | None = None) -> Counts:
        """How many jobs are in this state after each row."""
        enters, exits = self.state == state, self.earlier_state == state
        if job_class:
            enters, exits = enters & (self.job_class == job_class), exits & (self.earlier_class == job_class)
        return np.cumsum(enters, dtype=np.int64) - np.cumsum(exits)

    def present(self, job_class: str | None = None) -> Counts:
        return self.count("waiting", job_class) + self.count("in_service", job_class)

    @property
    def arrives(self) -> Mask:
        return self.event == "arrives"

    @property
    def is_sent(self) -> Mask:
        return self.arrives | (self.event == "retries")

    @property
    def enters_service(self) -> Mask:
        """The rows at which a job starts service, on arrival or after a wait of `elapsed`."""
        return (self.state == "in_service") & ~np.isin(self.event, ("present", "times_out", "resumes"))

    @property
    def steps(self) -> Floats:
        """The time from the row before."""
        return np.diff(self.time, prepend=0.0)

    def time_average(self, after_each_row: np.ndarray, when_empty: float = 0) -> Ratio:
        before_each_row = np.concatenate([[when_empty], after_each_row])[:-1]
        return before_each_row * self.steps, self.steps

    def mean_elapsed(self, rows: Mask) -> Ratio:
        return self.elapsed * rows, rows

    def percentile(self, rows: Mask, share: float) -> float | None:
        """A percentile of `elapsed` over these rows."""
        return float(np.quantile(self.elapsed[rows], share, method="inverted_cdf")) if rows.any() else None


def arrange(
    recorder: Recorder, classes: Sequence[str], warm_up: int, redial_class: str, span: tuple[float, float]
) -> Timeline:
    """The rows within a `span` of time, whose start becomes time 0.

    The first `warm_up` jobs arrived before that. `classes` has each job's class on arrival.
    """
    (origin, end), time_of = span, attrgetter("time")
    notes = sorted(recorder.notes, key=time_of)  # stable, which settles ties
    after_arrivals = [0, *(row + 1 for row, note in enumerate(notes) if note.event == "arrives")]
    first = max(after_arrivals[warm_up], bisect_left(notes, origin, key=time_of))
    before, shown = notes[:first], notes[first : bisect_right(notes, end, key=time_of)]
    latest = {(note.job, note.attempt): note for note in before}
    timed_out = {(note.job, note.attempt) for note in before if note.event == "times_out"}
    present = [
        note._replace(
            time=origin,
            event="present",
            reason="timeout" if (note.job, note.attempt) in timed_out else None,
            elapsed=origin - recorder.arrival_times[note.job],
        )
        for wanted in ("in_service", "waiting")
        for note in latest.values()
        if note.state == wanted
    ]
    redialled = {note.job for note in before if note.event == "redials"}
    rows, known, changes = present + shown, dict[tuple[int, int], tuple[str, str]](), []
    for note in rows:
        if note.event == "redials":
            redialled.add(note.job)
        now = redial_class if note.job in redialled else classes[note.job]
        changes.append((now, *known.get((note.job, note.attempt), ("", ""))))
        known[note.job, note.attempt] = note.state, now
    time, job, event, state, reason, elapsed, attempt, replica = zip(*rows, strict=True) if rows else [()] * 8
    resent = {(note.job, note.attempt): note.elapsed for note in notes if note.event == "retries"}
    since_sent = [note.elapsed - resent.get((note.job, note.attempt), 0.0) for note in rows]
    gives_up = [
        (note.job, note.attempt) in recorder.last_attempts
        and (note.reason == "rejected" or note.event in ("leaves", "times_out"))
        for note in rows
    ]
    job_class, earlier_state, earlier_class = np.array(changes, dtype=str).reshape(-1, 3).T
    return Timeline(
        np.array(time, dtype=float) - origin, np.array(job, dtype=np.int64) - warm_up, job_class,
        np.array(event, dtype=str), np.array(state, dtype=str), list(reason), np.array(elapsed, dtype=float),
        earlier_state, earlier_class, np.array(attempt, dtype=np.int64), np.array(replica, dtype=np.int64),
        np.array(since_sent, dtype=float), np.array(gives_up, dtype=bool),
    )  # fmt: skip
