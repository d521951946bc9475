"""Runs of the many-server queue through a profile, call by call, with any law of service and of patience."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import Invalid
from ...numerics.arrays import Floats
from ...sampling import laws
from ...sampling.compiled import compiled
from ...sampling.heap import pop, push
from ...sampling.recorder import Recorder
from ...sampling.track import LEAVING_SERVERS, Follower, Run, Tally, Track, summed
from .params import SimulationParams
from .simulation import SIMULATOR

_ANSWERED, _GAVE_UP, _REJECTED = range(3)


@dataclass(frozen=True)
class _Calls:
    fate: NDArray[np.int8]
    found_busy: NDArray[np.bool_]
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


def _deadlines(track: Track, times: Floats, patience: Floats) -> Floats:
    """Patience runs out at each step's own rate. In a step with none, nobody stays in line."""
    means = track.each(lambda step: np.inf if step.mean_patience is None else step.mean_patience)
    clock = track.clock(1 / np.where(means > 0, means, np.inf))
    clearings = np.minimum.accumulate(np.where(means > 0, np.inf, track.bounds[:-1])[::-1])[::-1]
    deadlines = np.minimum(clock.when(clock.at(times) + patience), clearings[track.step_at(times)])
    return np.maximum(deadlines, times)


def _play(track: Track, run: Run, interpreted: bool = False) -> _Calls:
    """The loop keeps time by the work that a server has done, so that sizes hold across steps."""
    times, (sizes, patience), count = run.times, run.marks, len(run.times)
    work = track.clock(1 / track.each(lambda step: step.mean_service))
    deadlines, servers = _deadlines(track, times, patience), track.each(lambda step: step.servers)
    arrivals, limit = work.at(times), track.steps[0].queue_limit
    fate, found_busy = np.zeros(count, np.int8), np.zeros(count, bool)
    starts, relieved = np.zeros(count), np.full(count + 1, len(servers))
    free_at, serving = np.zeros((2, int(servers.max()) + 1))
    (_advance.interpreted if interpreted else _advance)(
        run.rng, arrivals, sizes, work.at(deadlines), work.at(track.bounds[:-1]), servers.astype(np.int64),
        -1 if limit is None else limit, free_at, serving, np.zeros(count + 1),
        fate, found_busy, starts, relieved,
    )  # fmt: skip
    answered = fate == _ANSWERED
    served_from = np.where(starts > arrivals, np.maximum(work.when(starts), times), times)
    wait_ends = np.where(answered, served_from, np.where(fate == _GAVE_UP, deadlines, times))
    ends = np.where(answered, np.maximum(work.when(starts + sizes), wait_ends), wait_ends)
    off_duty = np.append(track.bounds[:-1], np.inf)[relieved[:-1]]
    return _Calls(fate, found_busy, wait_ends, ends, np.minimum(ends, off_duty))


@compiled
def _advance(
    rng: np.random.Generator, arrivals: Floats, sizes: Floats, deadlines: Floats,
    changes: Floats, servers: NDArray[np.int64], places: int, free_at: Floats, serving: Floats, line: Floats,
    fate: NDArray[np.int8], found_busy: NDArray[np.bool_], starts: Floats, relieved: NDArray[np.int64],
) -> None:  # fmt: skip
    """Nobody overtakes, so a call's fate follows from when the servers come free: a heap, with their calls.

    A change of servers is made once no call can start before it. `places` is −1 if the line has no limit;
    `relieved` gets the step at whose start a call's server left.
    """
    calls, on_duty, step, waiting = len(arrivals), 0, 0, 0
    for call in range(calls + 1):
        now = arrivals[call] if call < calls else np.inf
        while step < len(changes) and changes[step] <= max(now, free_at[0]):
            change = changes[step]
            while on_duty > servers[step]:
                place = int(rng.random() * on_duty) if free_at[0] > change else 0
                if free_at[place] > change:
                    relieved[int(serving[place])] = step
                push(free_at, serving, place, -1.0, 0.0)  # which lifts it to the top
                pop(free_at, serving, on_duty)
                on_duty -= 1
            while on_duty < servers[step]:
                push(free_at, serving, on_duty, change, float(calls))
                on_duty += 1
            step += 1
        if call == calls:
            break
        start = max(now, free_at[0])
        starts[call], found_busy[call] = start, start > now
        while waiting and line[0] <= now:
            pop(line, line, waiting)
            waiting -= 1
        if start > now and waiting == places:
            fate[call] = _REJECTED
            continue
        if start > now and places > 0:
            until = min(start, deadlines[call])
            push(line, line, waiting, until, until)
            waiting += 1
        if start > deadlines[call]:
            fate[call] = _GAVE_UP
        else:
            free_at[on_duty], serving[on_duty] = start + sizes[call], float(call)
            pop(free_at, serving, on_duty + 1)


def _tally(track: Track, runs: Iterator[Run]) -> Tally:
    return summed(_tally_of(track, run.times, _play(track, run)) for run in runs)


def _tally_of(track: Track, times: Floats, calls: _Calls) -> Tally:
    waits, answered = calls.wait_ends - times, calls.fate == _ANSWERED
    amounts = {
        "service_level": answered & (waits <= track.steps[0].answer_within),
        "all_busy_probability": calls.found_busy,
        "abandon_probability": ~answered,
        "mean_wait": waits,
    }
    offered, *totals = track.sums(times, 1, *amounts.values())
    return {name: np.array([total, offered]) for name, total in zip(amounts, totals, strict=True)} | {
        "queue_at_end": track.at_ends(times, calls.wait_ends),
        "number_at_end": track.at_ends(times, calls.counted_until),
    }


def _record(track: Track, run: Run, recorder: Recorder) -> tuple[NDArray[Any], Floats]:
    calls = _play(track, run, interpreted=True)
    rows = (each.tolist() for each in (run.times, calls.fate, calls.wait_ends, calls.ends))
    for now, fate, wait_end, end in zip(*rows, strict=True):
        if wait_end > now:
            recorder.arrives(now, "waiting", "queue")
            if fate == _ANSWERED:
                recorder.starts(wait_end, "queue", "server")
            else:
                recorder.leaves(wait_end, "queue", "patience")
        elif fate == _ANSWERED:
            recorder.arrives(now, "in_service", "server")
        else:
            recorder.arrives(now, "lost", reason="full")
        if fate == _ANSWERED:
            recorder.finishes(end, "server")
    means = track.each(lambda step: step.mean_service)[track.step_at(run.times)]
    return np.zeros(len(means)), run.marks[0] * means


def _notes(track: Track) -> list[str]:
    if any(step.redials for step in track.steps):
        raise Invalid(
            "A profile is simulated without redials. Set redial_probability to 0, and add them to the "
            "steps’ arrival_rate.",
            ["redial_probability"],
        )
    return [LEAVING_SERVERS] * track.falls("servers")


FOLLOWER = Follower(
    SIMULATOR,
    SimulationParams,
    arrival_rate=lambda step: step.arrival_rate,
    draw=_draw,
    tally=_tally,
    record=_record,
    headline=("all_busy_probability", "mean_wait"),
    notes=_notes,
    upkeep=lambda track: 3000 + 3 * track.each(lambda step: step.servers).max() + 10 * len(track.steps),
)
