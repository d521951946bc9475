"""Runs of a service through a profile. A stream of arrivals keeps its law, on a clock that follows the rate."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...numerics.arrays import Floats
from ...sampling import histogram, laws
from ...sampling.course import Course, Follower, Run, Tally
from ...sampling.recorder import Recorder
from . import service_kernel as kernel
from .params import SimulationParams
from .service import Service
from .simulation import SIMULATOR

_SPARE_ROW = -1
_LEAVING = "A replica that is taken away gets no new work, and finishes what it has."
_COLUMNS = (
    "delay_probability", "mean_wait", "mean_number", "mean_response", "success_probability",
    "rejected_probability", "attempt_rate", "goodput",
)  # fmt: skip


def _draw(params: Any, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
    gaps, sizes = rng.spawn(2)
    return (
        laws.draw(gaps, params.arrival_law, params.arrival_scv, count),
        laws.draw(sizes, params.service_law, params.service_scv, count),
    )


def _sizes(course: Course, run: Run) -> Floats:
    return np.asarray(run.marks[0] * course.each(lambda step: step.mean_service)[course.step_at(run.times)])


def _play(course: Course, run: Run, service: Service) -> Floats:
    """Up to the profile's end. Gives the attempts present, and those waiting, at the end of each row."""
    sizes, ends, seen = _sizes(course, run), course.edges.tolist(), []
    firsts = np.append(0, np.searchsorted(run.times, ends)).tolist()
    # With the rows' ends among the arrivals, each row's gaps are followed by the time that is left of it.
    gaps = np.diff(np.insert(run.times, firsts[1:], ends), prepend=0)
    before = course.steps[0]
    for place, number in enumerate([0, *(course.rows.step + 1).tolist()]):
        step, first, last = course.steps[number], firsts[place], firsts[place + 1]
        if step.mean_service != before.mean_service:
            service.scale_work(step.mean_service / before.mean_service)
        own = gaps[first + place : last + place + 1]
        service.play(own[:-1], sizes[first:last], own[-1], place - 1 if place else _SPARE_ROW, step.replicas)
        seen.append((service.present, service.waiting))
        before = step
    return np.array(seen[1:], dtype=float).T


def _tally(course: Course, runs: Iterator[Run]) -> Tally:
    rows = len(course.edges) - 1
    sums, responses, at_ends = np.zeros((rows + 1, kernel.SUMS)), histogram.empty(rows + 1), np.zeros((3, rows))
    for run in runs:
        service = Service(course.steps[0], run.rng)
        service.sums, service.responses = sums, responses  # so that the runs add up
        at_ends += [*_play(course, run, service), np.ones(rows)]
        service.drain()
    by_row = [service.totals(row, percentiles=False) for row in range(rows)]
    return {name: np.array([each[name] for each in by_row]).T for name in _COLUMNS} | {
        "number_at_end": at_ends[[0, 2]],
        "queue_at_end": at_ends[[1, 2]],
        "response_p99": responses[:-1],
    }


def _record(course: Course, run: Run, recorder: Recorder) -> tuple[NDArray[Any], Floats]:
    _play(course, run, Service(course.steps[0], run.rng, len(course.edges) - 1, recorder))
    return np.zeros(len(run.times)), _sizes(course, run)


def _notes(course: Course) -> list[str]:
    return [_LEAVING] if (np.diff(course.each(lambda step: step.replicas)) < 0).any() else []


FOLLOWER = Follower(
    SIMULATOR,
    SimulationParams,
    arrival_rate=lambda step: step.load / step.mean_service,
    draw=_draw,
    tally=_tally,
    record=_record,
    headline=("mean_response", "mean_number"),
    notes=_notes,
    upkeep=lambda course: 120 * len(course.edges),
)
