"""The many-server queue under a load that changes: the forward equations, and the fluid limit."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ...errors import Unstable
from ...metrics import Metric, by_name
from ...numerics import fluid, uniformisation
from ...numerics.arrays import Floats
from ...profile import Rows
from ...transient import Changing, Course, Effort, Solver, Steady, each_distinct, in_limits, metrics
from . import transient_chain as chain
from .exact import exact, exact_measures
from .params import ErlangParams
from .stability import require_stable
from .transient_params import VARYING, TransientParams

METRICS = metrics("Calls present", "Calls waiting") | by_name(
    Metric("overtime", "Overtime, to finish calls", "time", "lower")
)

_RATIOS = {
    "service_level": "in_time",
    "all_busy_probability": "all_busy",
    "abandon_probability": "lost",
    "mean_wait": "wait",
}


def _intervals(steps: list[ErlangParams], rows: Rows) -> list[chain.Interval]:
    return [
        chain.Interval(
            time, step.arrival_rate, step.mean_service, step.servers, step.mean_patience, step.queue_limit
        )
        for step, time in zip(steps, rows.durations.tolist(), strict=True)
    ]


def _exact(params: TransientParams, steps: list[ErlangParams], rows: Rows) -> Course:
    intervals, within, passages = _intervals(steps, rows), params.answer_within, []
    with in_limits(0):
        calls = chain.steady(intervals[0]) if params.start == "steady" else chain.EMPTY
    for index, interval in enumerate(intervals):
        with in_limits(index):
            changes = chain.changes_after(intervals, index, within)
            passages.append(chain.advance(calls, interval, within, rows.ends_in(index), changes))
        calls = passages[-1].after
    with in_limits(max(range(len(steps)), key=lambda index: len(passages[index].counts))):
        seen = chain.fates(passages, within)
    last = passages[-1]
    moves = last.interval.moves(last.counts)
    return Course(
        ratios={name: (seen[total], seen["arrivals"]) for name, total in _RATIOS.items()},
        ends={"queue_at_end": seen["queue"], "number_at_end": seen["number"]},
        zoom=lambda row, times: uniformisation.run(moves, last.at[row], times)[0] @ last.counts,
        totals={"overtime": np.array([passage.overtime for passage in passages])},
        diagnostics={
            "states": max(len(passage.counts) for passage in passages),
            "edge_mass": max(passage.edge for passage in passages),
        },
    )


def _efforts(params: TransientParams, steps: list[ErlangParams], rows: Rows) -> Iterator[Effort]:
    intervals = _intervals(steps, rows)
    least, most = chain.steady_range(intervals[0]) if params.start == "steady" else (0, 0)
    for index, interval in enumerate(intervals):
        least = interval.floor(min(least, interval.servers))
        most = int(min(most, interval.brim))
        found = interval.reach(least + 4, most)
        states, most = found.during - least + 1, found.after
        rate = interval.arrival_rate + float(interval.deaths(np.array(float(found.during))))
        times = len(rows.ends_in(index))
        forward = uniformisation.seconds(states, 2, rate * interval.duration, times, rate * found.settles)
        # Each change within the answer time is one more stretch to sum, and one more line to pass.
        changes = len(chain.changes_after(intervals, index, params.answer_within))
        places = max(found.during - interval.servers, 0)
        jumps = rate * min(params.answer_within, interval.line.clears_in(places))
        nodes = min(5 * (changes + times * min(params.answer_within / interval.duration, 1)), 1e6) + 8
        crossing = bool(changes) * (jumps + 20 * changes) * (1e-5 + 4e-9 * nodes * places)
        yield Effort(states, 8e-4 + forward * (1 + 0.5 * (len(steps) > 1 and times > 1)) + crossing)


def _fluid(params: TransientParams, steps: list[ErlangParams], rows: Rows) -> Course:
    """x′ = λ − μ·min(x, N) − β·(x − N)⁺."""
    intervals = _intervals(steps, rows)
    tanks = [_tank(interval) for interval in intervals]
    level, on_duty = tanks[0].after(0) if params.start == "steady" else 0.0, 0
    times = [fluid.moments(rows.ends_in(index)) for index in range(len(steps))]
    paths, overtime = [], []
    for interval, tank, moments in zip(intervals, tanks, times, strict=True):
        finishing = max(min(level, on_duty) - interval.servers, 0)
        opening = level - finishing
        paths.append(tank.path(opening, moments.ravel()).reshape(moments.shape))
        overtime.append(finishing * interval.mean_service)
        level, on_duty = paths[-1][-1, -1], interval.servers
    queues = [np.maximum(path - step.servers, 0) for path, step in zip(paths, steps, strict=True)]
    lines, queue = [interval.line for interval in intervals], np.vstack(queues)
    wait, served, in_time = fluid.waits(lines, times, queues, params.answer_within).reshape(3, *queue.shape)
    spilt = np.vstack([tank.spilt(path) for tank, path in zip(tanks, paths, strict=True)])
    seen = {
        "in_time": (1 - spilt) * in_time,
        "all_busy": np.maximum(queue > 0, spilt),
        "lost": 1 - (1 - spilt) * served,
        "wait": (1 - spilt) * wait,
    }
    arrivals = np.array([step.arrival_rate for step in steps])[rows.step] * rows.lengths
    return Course(
        ratios={
            name: (arrivals * seen[each][:, :-1].mean(axis=1), arrivals) for name, each in _RATIOS.items()
        },
        ends={"queue_at_end": queue[:, -1], "number_at_end": np.vstack(paths)[:, -1]},
        zoom=lambda row, times: tanks[-1].path(opening, row * rows.lengths[-1] + times),
        totals={"overtime": np.array(overtime, dtype=float)},
        settles_at=tanks[-1].after(0),
        warnings=[fluid.CAVEAT],
    )


def _tank(interval: chain.Interval) -> fluid.Tank:
    full = [0, interval.servers], [0, interval.line.serving]
    leaving = interval.giving_up if interval.giving_up < math.inf else 0
    return fluid.Tank(interval.arrival_rate, *full, leaving, interval.brim)


def _steady(params: TransientParams, steps: list[ErlangParams]) -> list[Steady]:
    """Steps with the same patience are answered together, which a day of many needs."""
    if params.redial_probability:
        return each_distinct(steps, _with_redials)
    found: list[Steady] = []
    for _, alike in groupby(steps, lambda step: step.mean_patience):
        run = list(alike)
        given = np.array([(step.servers, step.arrival_rate, step.mean_service) for step in run]).T
        seen: dict[str, Floats] = exact_measures(given[0], given[1], given[2], run[0])
        seen |= {"queue": seen["mean_queue"], "number": seen["mean_queue"] + seen["mean_busy"]}
        for index, step in enumerate(run):
            try:
                require_stable(step)
                found.append({name: float(values[index]) for name, values in seen.items()})
            except Unstable as refusal:
                found.append(refusal)
    return found


def _with_redials(step: ErlangParams) -> dict[str, float]:
    seen = exact(step)
    return {**seen, "queue": seen["mean_queue"], "number": seen["mean_queue"] + seen["mean_busy"]}


CHANGING = Changing(
    "erlang",
    TransientParams,
    ErlangParams,
    honours=(*VARYING, "answer_within", "queue_limit", "redial_delay"),
    exact=Solver(_exact, _efforts),
    formula=Solver(_fluid),
    steady=_steady,
    loading=lambda step: (step.load, step.servers),
    require_stable=lambda params, step: require_stable(step),
)
