"""Runs of the many-server queue through a profile, call by call, with any law of service and of patience."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...numerics.arrays import Floats, Mask
from ...over_time.schedule import Run, Schedule, Tally, TransientSimulator, summed
from ...sampling import laws
from ...sampling.recorder import Recorder
from .general_kernel import GRACE, MOST_ATTEMPTS, GeneralPool
from .params import SimulationParams
from .simulation import SIMULATOR

_MOST_INTERPRETED_ATTEMPTS = 10  # for each call
_MOST_IN_MEMORY = 8_000_000  # attempts
_REDIAL_DRAWS = 512  # at a time


@dataclass(frozen=True)
class _Calls:
    """An entry for each attempt, in order of time."""

    times: Floats
    sizes: Floats
    is_redial: Mask
    is_lost: Mask
    found_busy: Mask
    wait_ends: Floats
    ends: Floats
    counted_until: Floats  # its end, or when its server went off duty


def _draw(params: Any, rng: np.random.Generator, count: int) -> tuple[Floats, Floats, Floats]:
    sizes, patience = rng.spawn(2)
    return (
        rng.standard_exponential(count),
        laws.draw(sizes, params.service_law, params.service_scv, count),
        laws.draw(patience, params.patience_law, params.patience_scv, count),
    )


def play_profile(schedule: Schedule, run: Run, in_python: bool = False) -> _Calls:
    """Simulate a run. The kernel's clock is a busy server's work, so sizes of mean 1 suit every step."""
    params, count = schedule.steps[0], len(run.times)
    work = schedule.clock(1 / schedule.each(lambda step: step.mean_service))
    rates = [
        (step.servers, _giving_up(step), step.mean_service / step.mean_redial_delay)
        for step in schedule.steps
    ]
    steps = np.column_stack([work.at(schedule.bounds), rates + rates[-1:]])
    servers = steps[:, 1].astype(int)

    def draw_redials() -> tuple[Floats, Floats]:
        if not params.redial_probability:
            return np.full(count + 1, np.inf), np.zeros(0)
        delays = run.rng.standard_exponential(_REDIAL_DRAWS)
        delays[run.rng.random(_REDIAL_DRAWS) >= params.redial_probability] = np.inf
        return delays, laws.draw(run.rng, params.patience_law, params.patience_scv, _REDIAL_DRAWS)

    pool = GeneralPool(servers.max(), params.answer_within, params.queue_limit, draw_redials)
    pool.follow(steps, run.rng)
    pool.ledgers = []
    most = min((_MOST_INTERPRETED_ATTEMPTS if in_python else MOST_ATTEMPTS) * count + GRACE, _MOST_IN_MEMORY)
    pool.feed(np.diff(work.at(run.times), prepend=0), run.marks[0], run.marks[1], True, most, in_python)

    came, waited_to, sizes, *flags = np.hstack(pool.ledgers)
    (is_lost, is_redial), has_waited = np.array(flags, bool), waited_to > came
    times = np.empty(len(came))
    times[is_redial], times[~is_redial] = work.when(came[is_redial]), run.times
    wait_ends = np.where(has_waited, np.maximum(work.when(waited_to), times), times)
    ends = np.where(is_lost, wait_ends, np.maximum(work.when(waited_to + sizes), wait_ends))
    off_duty = np.full(len(came) + 1, np.inf)  # the last entry takes the servers who left idle
    off_duty[pool.removals.astype(int)] = schedule.bounds[1:].repeat(
        np.maximum(servers[:-1] - servers[1:], 0)
    )
    counted_until = np.minimum(ends, off_duty[:-1])
    return _Calls(times, sizes, is_redial, is_lost, has_waited | is_lost, wait_ends, ends, counted_until)


def _giving_up(step: SimulationParams) -> float:
    """How fast patience runs out, on the kernel's clock. If a step has a patience of 0, nobody waits."""
    if step.mean_patience is None:
        return 0.0
    return step.mean_service / step.mean_patience if step.mean_patience else np.inf


def tally_of(schedule: Schedule, calls: _Calls) -> Tally:
    times = calls.times
    waits, answered = calls.wait_ends - times, ~calls.is_lost
    amounts = {
        "service_level": answered & (waits <= schedule.steps[0].answer_within),
        "all_busy_probability": calls.found_busy,
        "abandon_probability": ~answered,
        "mean_wait": waits,
    }
    offered, *totals = schedule.sums(times, None, *amounts.values())
    return {name: np.array([total, offered]) for name, total in zip(amounts, totals, strict=True)} | {
        "queue_at_end": schedule.at_ends(times, calls.wait_ends),
        "number_at_end": schedule.at_ends(times, calls.counted_until),
    }


def _record(schedule: Schedule, run: Run, recorder: Recorder) -> tuple[np.ndarray, Floats]:
    calls = play_profile(schedule, run, in_python=True)
    rows = (each.tolist() for each in (calls.times, ~calls.is_lost, calls.wait_ends, calls.ends))
    for now, is_answered, wait_end, end in zip(*rows, strict=True):
        if wait_end > now:
            recorder.arrives(now, "waiting", "queue")
            if is_answered:
                recorder.starts(wait_end, "queue", "server")
            else:
                recorder.leaves(wait_end, "queue", "patience")
        elif is_answered:
            recorder.arrives(now, "in_service", "server")
        else:
            recorder.arrives(now, "lost", reason="full")
        if is_answered:
            recorder.finishes(end, "server")
    recorder.repeats.update(np.flatnonzero(calls.is_redial).tolist())
    means = schedule.each(lambda step: step.mean_service)[schedule.step_at(calls.times)]
    return np.zeros(len(means)), calls.sizes * means


TRANSIENT_SIMULATOR = TransientSimulator(
    SIMULATOR,
    SimulationParams,
    draw=_draw,
    tally=lambda schedule, runs: summed(tally_of(schedule, play_profile(schedule, run)) for run in runs),
    record=_record,
    overhead=lambda schedule: (
        3000 + 3 * max(step.servers for step in schedule.steps) + 10 * len(schedule.steps)
    ),
)
