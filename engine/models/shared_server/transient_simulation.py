"""Runs of the shared server through a profile, by the steady simulation's own event loop."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...core import say
from ...numerics.arrays import Floats, Indices, Mask
from ...over_time.schedule import Run, Schedule, Tally, TransientSimulator, summed
from ...sampling import laws
from ...sampling.recorder import Recorder
from .kernel import DEPARTURES, LOSSES, Server
from .params import SimulationParams
from .policy import require_one_kind, tolerant_rates
from .simulation import SIMULATOR

Arrivals = tuple[Mask, Floats, Floats]  # whether each is eager, its size of mean 1, and its coin

_AFTERWARDS, _MOST_AFTERWARDS = 256, 1_000_000  # arrivals
_LONGEST_CLEARING = 30  # times the arrivals of the profile itself, or of a short one
_NO_STAYS = (
    "mean_sojourn is left out: the last step would take too long to serve the {tolerant_jobs} present."
)


def _draw(params: Any, rng: np.random.Generator, count: int) -> tuple[Floats, ...]:
    """Gaps; a coin for the class and one for the gate; a size for either class."""
    gaps, tolerant_sizes = rng.standard_exponential((2, count))
    classes, coins = rng.random((2, count))
    return gaps, classes, coins, laws.draw(rng, params.eager_law, params.eager_scv, count), tolerant_sizes


def _arrivals(schedule: Schedule, numbers: Indices, marks: tuple[Floats, ...]) -> Arrivals:
    classes, coins, eager_sizes, tolerant_sizes = marks
    is_eager = classes >= schedule.each(lambda step: step.tolerant_arrival_rate / step.arrival_rate)[numbers]
    return is_eager, np.where(is_eager, eager_sizes, tolerant_sizes), coins


def _play(schedule: Schedule, run: Run, recorder: Recorder | None = None) -> tuple[Server, Arrivals]:
    server = Server(schedule.steps[0], recorder)
    arrivals = _arrivals(schedule, schedule.step_at(run.times), run.marks)
    firsts = np.append(0, np.searchsorted(run.times, schedule.bounds[1:]))
    for number, step in enumerate(schedule.steps):
        own = slice(firsts[number], firsts[number + 1])
        is_eager, sizes, coins = arrivals[0][own], arrivals[1][own], arrivals[2][own]
        server.follow(step, run.rng, run.times[own], schedule.bounds[number + 1], is_eager, sizes, coins)
    return server, arrivals


def _arrivals_to_clear(schedule: Schedule) -> float | None:
    """Roughly the arrivals that pass while the last step serves the backlog; None if too many to play."""
    backlog = 0.0
    for step, time in zip(schedule.steps[1:], schedule.rows.durations.tolist(), strict=True):
        rates = tolerant_rates(step)
        backlog = max(backlog + (step.tolerant_arrival_rate - rates[-1]) * time, 0)
    arrivals = step.arrival_rate * (backlog / max(rates[-1], 1e-100) + 3 / max(rates.min(), 1e-100))
    own = schedule.each(lambda step: step.arrival_rate)[1:] @ schedule.rows.durations
    return float(arrivals) if arrivals < _LONGEST_CLEARING * max(float(own), 10_000) else None


def _play_past_end(schedule: Schedule, server: Server, rng: np.random.Generator, tolerant: int) -> None:
    """Go on with the last step until `tolerant` jobs have left and no counted eager job can be lost."""
    last, end, count = schedule.steps[-1], schedule.bounds[-1], _AFTERWARDS
    now = end
    while len(server.event_times(DEPARTURES)) < tolerant or (
        server.may_lose_one_from_before(end) and count < _MOST_AFTERWARDS
    ):
        gaps, *marks = _draw(last, rng, count)
        times = now + np.cumsum(gaps) / last.arrival_rate
        now = times[-1]
        server.follow(last, rng, times, now, *_arrivals(schedule, np.full(count, -1), tuple(marks)))
        count = min(2 * count, _MOST_AFTERWARDS)


def _tally(schedule: Schedule, runs: Iterator[Run]) -> Tally:
    has_stays = _arrivals_to_clear(schedule) is not None
    return summed(_tally_of(schedule, run, has_stays) for run in runs)


def _tally_of(schedule: Schedule, run: Run, has_stays: bool) -> Tally:
    server, (is_eager, _, _) = _play(schedule, run)
    times = run.times[~is_eager]
    _play_past_end(schedule, server, run.rng, len(times) * has_stays)
    left = server.event_times(DEPARTURES)
    [lost], [offered] = schedule.sums(server.event_times(LOSSES), None), schedule.sums(run.times, is_eager)
    has_none = schedule.each(lambda step: not step.eager_load)[schedule.rows.step + 1]
    return {
        # With no eager jobs none is lost. The least count that says so leaves the other rows' sum alone.
        "blocking_probability": np.array([lost, offered + 1e-200 * has_none]),
        "mean_number": schedule.areas(times, left),
        **({"mean_sojourn": schedule.sums(times, left[: len(times)] - times, None)} if has_stays else {}),
        "number_at_end": schedule.at_ends(times, left),
    }


def _record(schedule: Schedule, run: Run, recorder: Recorder) -> tuple[np.ndarray, Floats]:
    _, (is_eager, sizes, _) = _play(schedule, run, recorder)
    rates = schedule.each(lambda step: (step.eager_service_rate, step.tolerant_service_rate))
    return ~is_eager, sizes / rates[schedule.step_at(run.times), (~is_eager).astype(int)]


def _assumptions(schedule: Schedule) -> list[str]:
    require_one_kind(schedule.steps[0])
    return [say(_NO_STAYS)] if _arrivals_to_clear(schedule) is None else []


TRANSIENT_SIMULATOR = TransientSimulator(
    SIMULATOR,
    SimulationParams,
    draw=_draw,
    tally=_tally,
    record=_record,
    assumptions=_assumptions,
    overhead=lambda schedule: 3000 + 600 * len(schedule.steps) + 1.5 * (_arrivals_to_clear(schedule) or 0),
)
