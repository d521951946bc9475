"""Runs of a service through a profile. Arrivals keep their law, on a clock that follows the rate."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...core import Result, Unstable, percent
from ...numerics.arrays import Floats, Mask
from ...over_time.profile import each_step
from ...over_time.schedule import Run, Schedule, Tally, TransientSimulator
from ...sampling import laws
from ...sampling.recorder import Recorder
from .kernel import Server
from .metrics import BY_CLASS
from .overload import collapse_warnings, is_plain
from .params import LpsParams, SimulationParams
from .service import Service, ratios
from .service_params import CLASSES
from .simulation import LEAST_LOAD, SIMULATOR, draw_jobs
from .transient import TransientParams

_SPARE_ROW = -1
_LEAVING = "A replica that is taken away gets no new work, and finishes what it has."
_CRASHING = "A replica that crashes fails all that it holds, and comes back empty."
_COLUMNS = (
    "delay_probability", "mean_wait", "mean_number", "mean_response", "success_probability",
    "rejected_probability", "attempt_rate", "goodput",
)  # fmt: skip
# The test of recovery sends enough jobs that a brief queue cannot fail half of them. In heavy traffic those
# would all arrive within one timeout, so it also lasts for at least this share of the last step.
_FEWEST_TEST_JOBS, _TEST_SHARE = 100, 0.1


def _draw(params: Any, rng: np.random.Generator, count: int) -> tuple[Floats, Floats, Mask]:
    gaps, sizes, *coins = rng.spawn(3 if params.urgent_share else 2)
    return (
        laws.draw(gaps, params.arrival_law, params.arrival_scv, count),
        laws.draw(sizes, params.service_law, params.service_scv, count),
        coins[0].random(count) < params.urgent_share if coins else np.zeros(count, bool),
    )


def _sizes(schedule: Schedule, run: Run) -> Floats:
    means = schedule.each(lambda step: step.mean_service)[schedule.step_at(run.times)]
    return run.marks[0] * means * np.take(schedule.steps[0].class_sizes, run.marks[1])


def _play(schedule: Schedule, run: Run, service: Service) -> Floats:
    """Up to the profile's end. Gives the attempts present, and those waiting, at the end of each row."""
    sizes, ends, seen = _sizes(schedule, run), schedule.edges.tolist(), []
    firsts = np.append(0, np.searchsorted(run.times, ends)).tolist()
    # With the rows' ends among the arrivals, each row's gaps are followed by the time that is left of it.
    gaps = np.diff(np.insert(run.times, firsts[1:], ends), prepend=0)
    before = schedule.steps[0]
    for place, number in enumerate([0, *(schedule.rows.step + 1).tolist()]):
        step, first, last = schedule.steps[number], firsts[place], firsts[place + 1]
        if step.mean_service != before.mean_service:
            service.scale_work(step.mean_service / before.mean_service)
        own = gaps[first + place : last + place + 1]
        jobs = own[:-1], sizes[first:last], run.marks[1][first:last]
        row = place - 1 if place else _SPARE_ROW
        service.play(*jobs, own[-1], row, step.replicas, number in schedule.crashes)
        seen.append((service.present, service.waiting))
        before = step
    return np.array(seen[1:], dtype=float).T


def _successes(service: Service, *jobs: Any) -> float:
    try:
        service.play(*jobs)
    except Unstable:  # the backlog has outgrown the simulator
        return 0.0
    service.drain()
    return service.totals(0, percentiles=False)["success_probability"][0]


def _is_still_down(schedule: Schedule, run: Run, service: Service) -> bool:
    """Whether under half as many of the next jobs would succeed as on an idle service.

    Comparing the same jobs leaves out those that fail anyway, by being too long or too many.
    """
    step = schedule.steps[-1]
    if step.load < LEAST_LOAD:
        return False
    rate = step.load / step.mean_service
    count = max(_FEWEST_TEST_JOBS, round(_TEST_SHARE * schedule.rows.durations[-1] * rate))
    jobs = draw_jobs(step, run.rng, count)
    succeeded = _successes(service.fork(), *jobs)
    return 2 * succeeded < count and 2 * succeeded < _successes(Service(step, run.rng), *jobs)


def _tally(schedule: Schedule, runs: Iterator[Run]) -> Tally:
    rows = len(schedule.edges) - 1
    total = Service(schedule.steps[0], np.random.default_rng(0), rows)
    at_ends, endings = np.zeros((3, rows)), []
    for run in runs:
        service = Service(schedule.steps[0], run.rng)
        service.sums, service.waits, service.responses = total.sums, total.waits, total.responses
        at_ends += [*_play(schedule, run, service), np.ones(rows)]
        if schedule.steps[-1].timeout is not None:
            endings.append(_is_still_down(schedule, run, service))
        service.drain()
    sums, responses = total.by_class(total.sums)[:-1], total.by_class(total.responses)[:-1]
    by_row = ratios(sums.sum(axis=1).T)
    tally = {name: np.array(by_row[name]) for name in _COLUMNS} | {
        "number_at_end": at_ends[[0, 2]],
        "queue_at_end": at_ends[[1, 2]],
        "response_p99": responses.sum(axis=1) if sums.shape[1] > 1 else responses[:, 0],
    }
    for place, kind in enumerate(CLASSES if sums.shape[1] > 1 else ()):
        own = ratios(sums[:, place].T) | {"response_p99": responses[:, place]}
        tally |= {f"{kind}_{name}": np.asarray(own[name]) for name in BY_CLASS if name in own}
    if endings:
        tally["unrecovered_probability"] = np.array([sum(endings), len(endings)], dtype=float)
    return tally


def _record(schedule: Schedule, run: Run, recorder: Recorder) -> tuple[np.ndarray, Floats]:
    step, sizes = schedule.steps[0], _sizes(schedule, run)
    if run.gaps is None:
        _play(schedule, run, Service(step, run.rng, len(schedule.edges) - 1, recorder))
    elif is_plain(step):  # the plain loop is quicker
        Server(step, recorder).feed(run.gaps * (step.mean_service / step.load), sizes)
    else:
        Service(step, run.rng, recorder=recorder).play(
            run.gaps * (step.mean_service / step.load), sizes, run.marks[1]
        )
    return run.marks[1], sizes


def describe_unrecovered(result: Result) -> tuple[str, str] | None:
    """Two sentences on a simulated `transient`: how many runs do not recover, and how sure that is.

    None if every run recovers, or if the result does not count them.
    """
    share = result.metrics.get("unrecovered_probability")
    if share is None or not share.value:
        return None
    last_step = each_step(TransientParams.model_validate(result.inputs), LpsParams)[-1]
    # Only a backlog that feeds itself is known to outlast the profile.
    is_for_ever = bool(collapse_warnings(last_step))
    runs = result.diagnostics["replications"]
    counted = f"That happened in {round(share.value * runs):,} of {runs:,} simulated runs"
    if share.value > 0.995:
        fate = "never recovers" if is_for_ever else "is still down at the end"
        return f"The service {fate}.", f"{counted}."
    fate = "never recover" if is_for_ever else "are still down at the end"
    out_of = 10 ** max(2, math.ceil(math.log10(1.5 / share.value)))  # so that the count is at least 2
    low, high = (percent(end or 0) for end in (share.low, share.high))
    return (
        f"About {share.value * out_of:.0f} runs in {out_of:,} {fate}.",
        f"{counted} (95% interval: {low} to {high}).",
    )


def _warnings(result: Result) -> list[str]:
    sentences = describe_unrecovered(result)
    return [" ".join([*sentences, "The other metrics are averages over all runs."])] if sentences else []


TRANSIENT_SIMULATOR = TransientSimulator(
    replace(SIMULATOR, shares=(*SIMULATOR.shares, "unrecovered_probability")),
    SimulationParams,
    arrival_rate=lambda step: step.load / step.mean_service,
    draw=_draw,
    tally=_tally,
    record=_record,
    assumptions=lambda schedule: [_CRASHING if schedule.crashes else _LEAVING] * schedule.falls("replicas"),
    warnings=_warnings,
    overhead=lambda schedule: 200 * len(schedule.edges),
)
