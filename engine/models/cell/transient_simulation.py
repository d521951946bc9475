"""Simulates the cell through a profile. A dropped call counts in the row of time in which it arrived."""

from types import SimpleNamespace
from typing import cast

import numpy as np

from ...core import TooLarge
from ...numerics.arrays import Floats, Mask
from ...over_time.schedule import Run, Schedule, Tally, TransientSimulator, summed
from ...sampling.recorder import Event, Reason, Recorder, State
from .kernel import NEXT_STEP, TIME, Cell
from .params import SimulationParams
from .simulation import SIMULATOR, draw_arrivals

_FEWEST_AFTERWARDS, _MOST_AFTERWARDS = 32, 8_000_000  # extra calls in one batch, after the profile's end


def _is_handover(schedule: Schedule, run: Run) -> Mask:
    shares = schedule.each(lambda step: step.handover_rate / (step.arrival_rate or 1))
    return run.marks[0] < shares[schedule.step_at(run.times)]


def _play(schedule: Schedule, run: Run, is_handover: Mask, in_python: bool = False) -> Cell:
    """Simulate to the end of the profile, recording what happens to each call."""
    times = np.concatenate([run.times, schedule.bounds[1:]])
    kinds = np.concatenate([is_handover, np.full(len(schedule.steps), NEXT_STEP, np.uint8)])
    order = times.argsort(kind="stable")
    cell = Cell(schedule.steps, run.rng, follow=len(run.times))
    cell.feed(times[order], kinds[order], in_python)
    return cell


def _play_past_end(schedule: Schedule, cell: Cell, rng: np.random.Generator) -> None:
    """Continue the last step, with new calls competing for channels, until no recorded call is waiting."""
    count = _FEWEST_AFTERWARDS + cell.followed_waiting
    while cell.followed_waiting:
        if count > _MOST_AFTERWARDS:
            raise TooLarge(
                "The calls that are waiting when the profile ends take too long to be served or dropped. End "
                "it with a step that the cell can carry, or shorten the patience.",
                ["profile"],
            )
        gaps, kinds = draw_arrivals(schedule.steps[-1], rng, count)
        cell.feed(cell.sums[TIME] + gaps.cumsum(), kinds)
        count *= 2


def _tally_of(schedule: Schedule, run: Run) -> Tally:
    """Simulate one run and total its metrics by row. A redial counts as a new call when it is made."""
    times, handover = run.times, _is_handover(schedule, run)
    _play_past_end(schedule, cell := _play(schedule, run, handover), run.rng)
    queued, started, finished, displaced, redialled_at, lost_at = cell.history[:, :-1]
    lost, redialled = np.isfinite(lost_at), np.isfinite(redialled_at)
    amounts = None, lost, np.isfinite(queued), handover & (lost | redialled), handover, ~handover & lost
    offered, gone, found_busy, handovers_dropped, handovers, setups_dropped = schedule.sums(times, *amounts)
    redials = schedule.sums(redialled_at[redialled], lost[redialled], None)
    return {
        "handover_drop_probability": np.array([handovers_dropped, handovers]),
        "setup_drop_probability": np.array([setups_dropped, offered - handovers]) + redials,
        "abandon_probability": np.array([gone, offered]),
        "all_busy_probability": np.array([found_busy, offered]),
        "queue_at_end": schedule.at_ends(times, np.minimum(started, lost_at)),
        "number_at_end": schedule.at_ends(times, np.minimum(np.minimum(finished, displaced), lost_at)),
    }


def _separate_streams(rng: np.random.Generator) -> np.random.Generator:
    """A stand-in generator that draws departure times from one random stream, and choices from another.

    The kernel draws the time to the next departure, not a holding time per call. With separate streams, two
    settings use the same random number for their n-th departure, and so can be compared side by side.
    """
    times, choices = rng.spawn(2)
    streams = SimpleNamespace(standard_exponential=times.standard_exponential, random=choices.random)
    return cast(np.random.Generator, streams)


def _record(schedule: Schedule, run: Run, recorder: Recorder) -> tuple[np.ndarray, Floats]:
    is_handover = _is_handover(schedule, run)
    cell = _play(schedule, Run(run.times, run.marks, _separate_streams(run.rng)), is_handover, True)
    queued, started, finished, displaced, redialled, lost = cell.history[:, :-1]
    holding = schedule.each(lambda step: step.mean_service)[schedule.step_at(displaced)]
    finished = np.minimum(finished, displaced + holding * run.rng.standard_exponential(len(holding)))
    has_waited = np.isfinite(queued)
    for call, (time, waits) in enumerate(zip(run.times.tolist(), has_waited.tolist(), strict=True)):
        recorder.add_event(time, call, 1, 1, "arrives", "waiting" if waits else "in_service", None)
    # In the order of simultaneous events: a call finishes before the one that takes its channel starts.
    later: list[tuple[Floats, Event, State, Reason | None]] = [
        (redialled, "redials", "waiting", "patience"),
        (lost, "leaves", "lost", "patience"),
        (np.where(finished > started, finished, np.inf), "finishes", "done", None),
        (np.where(has_waited, started, np.inf), "starts", "in_service", None),
        (np.where(finished > started, np.inf, finished), "finishes", "done", None),  # a service of length 0
    ]
    for times, event, state, reason in later:
        for call in np.flatnonzero(np.isfinite(times)).tolist():
            recorder.add_event(float(times[call]), call, 1, 1, event, state, reason)
    return is_handover, np.full(len(is_handover), np.nan)


TRANSIENT_SIMULATOR = TransientSimulator(
    SIMULATOR,
    SimulationParams,
    draw=lambda params, rng, count: (rng.standard_exponential(count), rng.random(count)),
    tally=lambda schedule, runs: summed(_tally_of(schedule, run) for run in runs),
    record=_record,
    overhead=lambda schedule: 3000 + 10 * len(schedule.steps),
)
