"""Runs of a service through a profile. Arrivals keep their law, on a clock that follows the rate."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...numerics.arrays import Floats
from ...sampling import histogram, laws
from ...sampling.recorder import Recorder
from ...sampling.track import Follower, Run, Tally, Track
from . import service_kernel as kernel
from .params import SimulationParams
from .service import Service, ratios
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


def _sizes(track: Track, run: Run) -> Floats:
    return np.asarray(run.marks[0] * track.each(lambda step: step.mean_service)[track.step_at(run.times)])


def _play(track: Track, run: Run, service: Service) -> Floats:
    """Up to the profile's end. Gives the attempts present, and those waiting, at the end of each row."""
    sizes, ends, seen = _sizes(track, run), track.edges.tolist(), []
    firsts = np.append(0, np.searchsorted(run.times, ends)).tolist()
    # With the rows' ends among the arrivals, each row's gaps are followed by the time that is left of it.
    gaps = np.diff(np.insert(run.times, firsts[1:], ends), prepend=0)
    before = track.steps[0]
    for place, number in enumerate([0, *(track.rows.step + 1).tolist()]):
        step, first, last = track.steps[number], firsts[place], firsts[place + 1]
        if step.mean_service != before.mean_service:
            service.scale_work(step.mean_service / before.mean_service)
        own = gaps[first + place : last + place + 1]
        service.play(own[:-1], sizes[first:last], own[-1], place - 1 if place else _SPARE_ROW, step.replicas)
        seen.append((service.present, service.waiting))
        before = step
    return np.array(seen[1:], dtype=float).T


def _tally(track: Track, runs: Iterator[Run]) -> Tally:
    rows = len(track.edges) - 1
    sums, responses, at_ends = (
        np.zeros((rows + 1, kernel.SUMS)),
        histogram.empty(rows + 1),
        np.zeros((3, rows)),
    )
    for run in runs:
        service = Service(track.steps[0], run.rng)
        service.sums, service.responses = sums, responses  # so that the runs add up
        at_ends += [*_play(track, run, service), np.ones(rows)]
        service.drain()
    by_row = ratios(sums[:-1].T)
    return {name: np.array(by_row[name]) for name in _COLUMNS} | {
        "number_at_end": at_ends[[0, 2]],
        "queue_at_end": at_ends[[1, 2]],
        "response_p99": responses[:-1],
    }


def _record(track: Track, run: Run, recorder: Recorder) -> tuple[NDArray[Any], Floats]:
    _play(track, run, Service(track.steps[0], run.rng, len(track.edges) - 1, recorder))
    return np.zeros(len(run.times)), _sizes(track, run)


def _notes(track: Track) -> list[str]:
    return [_LEAVING] * track.falls("replicas")


FOLLOWER = Follower(
    SIMULATOR,
    SimulationParams,
    arrival_rate=lambda step: step.load / step.mean_service,
    draw=_draw,
    tally=_tally,
    record=_record,
    headline=("mean_response", "mean_number"),
    notes=_notes,
    upkeep=lambda track: 200 * len(track.edges),
)
