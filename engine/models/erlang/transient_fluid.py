"""The many-server queue under a load that changes, in the fluid limit."""

import math
from dataclasses import replace

import numpy as np

from ...numerics import fluid
from ...numerics.arrays import Floats
from ...over_time.profile import Rows, UsingParams
from ...over_time.solver import Solution, Solver, StepCost
from . import transient_chain as chain
from .params import PlayedParams
from .transient_pieces import pieces_of, with_peak_redials


def _solution(params: UsingParams, steps: list[PlayedParams], rows: Rows) -> Solution:
    """x′ = λ + y/delay − μ·min(x, N) − β·(x − N)⁺, with y the callers who will redial."""
    pieces, level, away, on_duty = pieces_of(steps, rows), 0.0, 0.0, 0
    if params.start == "steady":
        first = _at_rest(pieces.intervals[0])
        level, away = first.after(0), (first.inflow - steps[0].arrival_rate) * steps[0].mean_redial_delay
    times = [*map(fluid.moments, pieces.ends)]
    tanks, openings, paths, overtime = [], [], [], []
    for interval, moments in zip(pieces.intervals, times, strict=True):
        finishing = max(min(level, on_duty) - interval.servers, 0)
        openings.append(level - finishing)
        tank, away = _with_its_redials(interval, openings[-1], away, moments.ravel())
        tanks.append(tank)
        paths.append(tank.path(openings[-1], moments.ravel()).reshape(moments.shape))
        overtime.append(finishing * interval.mean_service)
        level, on_duty = paths[-1][-1, -1], interval.servers
    lines, number = [interval.line for interval in pieces.intervals], np.vstack(paths)
    queue = np.maximum(number - np.array([step.servers for step in steps])[rows.step, None], 0)
    wait, served, in_time = fluid.waits(lines, times, queue, steps[0].answer_within)
    spilt = np.vstack([tank.spilt(path) for tank, path in zip(tanks, paths, strict=True)])
    seen = {
        "service_level": (1 - spilt) * in_time,
        "all_busy_probability": np.maximum(queue > 0, spilt),
        "abandon_probability": 1 - (1 - spilt) * served,
        "mean_wait": (1 - spilt) * wait,
    }
    arrivals = np.repeat([tank.inflow for tank in tanks], [*map(len, paths)]) * rows.lengths

    def number_within_row(row: int, times: Floats) -> Floats:
        piece, place = pieces.locate(row)
        return tanks[piece].path(openings[piece], place * rows.lengths[-1] + times)

    return Solution(
        ratios={name: (arrivals * each[:, :-1].mean(axis=1), arrivals) for name, each in seen.items()},
        ends={"queue_at_end": queue[:, -1], "number_at_end": number[:, -1]},
        number_within_row=number_within_row,
        totals={"overtime": pieces.by_step(overtime)},
        settles_at=_at_rest(pieces.intervals[-1]).after(0),
        warnings=[fluid.CAVEAT],
    )


def _at_rest(interval: chain.Interval) -> fluid.Tank:
    """The fluid model with its steady-state redials, in which all traffic above the capacity is lost."""
    if interval.redials:
        interval = with_peak_redials(replace(interval, duration=1e30))
    return _tank(interval)


def _with_its_redials(
    interval: chain.Interval, opening: float, away: float, moments: Floats
) -> tuple[fluid.Tank, float]:
    """The tank of one row, and the callers away after it."""
    if not interval.redials:
        return _tank(interval), 0.0

    def play(rate: float) -> tuple[fluid.Tank, float]:
        tank = _tank(replace(interval, arrival_rate=rate))
        levels = tank.path(opening, moments)
        if max(opening, levels[-1]) < interval.servers:
            return tank, 0.0
        served = np.minimum(levels[:-1], interval.servers).mean() / interval.mean_service
        return tank, max(float(opening - levels[-1] + (rate - served) * interval.duration), 0.0)

    return interval.redials.settle(away, interval.arrival_rate, interval.duration, play)


def _tank(interval: chain.Interval) -> fluid.Tank:
    full = [0, interval.servers], [0, interval.line.serving]
    leaving = interval.giving_up if interval.giving_up < math.inf else 0
    return fluid.Tank(interval.arrival_rate, *full, leaving, interval.max_present)


def _costs(params: UsingParams, steps: list[PlayedParams], rows: Rows) -> list[StepCost]:
    return [
        StepCost(0, 4e-4 * step.redials * count)
        for step, count in zip(steps, np.diff(rows.first), strict=True)
    ]


FLUID = Solver(_solution, _costs)
