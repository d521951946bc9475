"""Limited processor sharing under a load that changes: the forward equations, and the fluid limit."""

import math
from collections.abc import Iterator

import numpy as np

from ...core import Invalid, TooLarge, if_quick
from ...numerics import fluid
from ...numerics.arrays import Floats
from ...numerics.growing import Ladder, ladder
from ...numerics.line import Line
from ...numerics.qbd import Blocks
from ...numerics.uniformisation import Moves, looking_ahead
from ...over_time import forward, levels
from ...over_time.levels import LevelChain, SolvedLevels
from ...over_time.profile import Rows, UsingParams, in_step
from ...over_time.solver import Solution, Solver, StepCost, by_arrival, refuse_if_too_large, unsupported
from ...over_time.transient import TransientModel
from . import exact
from .chain import Chain
from .formula import formula
from .params import LpsParams, SimulationParams
from .speed import capacity, has_queue_limit, require_stable, speed

_LAWS = ("arrival_law", "arrival_scv", "service_law", "service_scv")
_SERVER = ("limit", "usl_contention", "usl_coherency", "speeds", "routing", "queue_limit", "percentiles")
# These do nothing without a timeout, retries or urgent jobs.
_IDLE = ("cancel", "retry_delay", "jitter", "retry_budget", "urgent_size")
_NO_LIMIT = 10**12


class TransientParams(UsingParams, SimulationParams):
    """A queue, and the steps that it goes through."""

    varying = ("load", "mean_service", "replicas")
    can_crash = True


def _replica(step: LpsParams) -> LpsParams:
    return step.replace(replicas=1, load=step.load / step.replicas)


def _max_present(step: LpsParams) -> float:
    return math.inf if step.limit is None or step.queue_limit is None else step.limit + step.queue_limit


def _levels(step: LpsParams) -> LevelChain:
    chain, limit, rate = Chain(step), step.limit or _NO_LIMIT, 1 / step.mean_service

    def cut_at(top: int) -> Ladder:
        def blocks(level: int) -> Blocks:
            found = chain.blocks(level, limit)
            return Blocks(rate * found.up, rate * found.local, rate * found.down)

        own = [(blocks(level), 1) for level in range(min(top, limit) + 1)]
        return ladder([*own, (blocks(limit + 1), top - limit)] if top > limit else own)

    gap, size = max(chain.gaps.rates), max(chain.sizes.rates)
    return LevelChain(
        cut_at,
        step.load * rate,
        lambda counts: rate * speed(step, np.minimum(counts, limit)),
        phases=lambda level: chain.gap_phases * (min(level, limit) + 1 if chain.size_phases == 2 else 1),
        fastest=lambda level: (
            rate * (step.load * gap + size * speed(step, np.arange(1.0, min(level, limit) + 2)).max())
        ),
        distinct=limit,
        variability=max((step.arrival_scv + step.service_scv) / 2, 1),
        max_present=_max_present(step),
    )


def _exact(params: TransientParams, steps: list[LpsParams], rows: Rows) -> Solution:
    """Solve the profile exactly. A non-exponential gap between arrivals continues at the next step's rate."""
    replicas, steps = steps[0].replicas, [_replica(step) for step in steps]
    limit, max_present, gaps = params.limit or _NO_LIMIT, _max_present(params), Chain(params).gaps
    empty = np.array(gaps.start[: len(gaps.rates)], dtype=float)
    solutions = levels.solve(params, [_levels(step) for step in steps], rows, empty)
    with refuse_if_too_large(forward.largest(solutions)):
        owed = _yet_to_wait(steps, rows, solutions)
    parts = []
    for solved, ahead in zip(solutions, owed, strict=True):
        level, arriving = solved.space.level, solved.spent * solved.space.rising
        waiting = np.maximum(level - limit, 0)
        parts.append(
            [
                arriving @ (level < max_present),
                arriving @ (level >= max_present),
                arriving @ ((level >= limit) & (level < max_present)),
                by_arrival(solved.spent @ waiting, ahead),
                replicas * solved.spent @ level,
                replicas * solved.at[1:] @ level,
                replicas * solved.at[1:] @ waiting,
            ]
        )
    return Solution(
        *_columns(params, rows, np.hstack(parts)),
        number_within_row=solutions[-1].number_within_row(replicas * solutions[-1].space.level),
        diagnostics=forward.diagnostics(solutions),
    )


def _yet_to_wait(steps: list[LpsParams], rows: Rows, solutions: list[SolvedLevels]) -> list[Floats]:
    """The expected total wait still ahead of the queued jobs, at each step's start and its rows' ends.

    The job in place k waits as long as the chain, without arrivals, takes from level K + k down to K.
    """
    limit, top = steps[0].limit or _NO_LIMIT, max(int(solved.space.level[-1]) for solved in solutions)
    if top <= limit:
        return [np.zeros(len(solved.at)) for solved in solutions]
    draining = _levels(steps[0].replace(load=0, mean_service=1)).ladder(top)
    first, moves = int(np.searchsorted(draining.level, limit + 1)), draining.moves
    inside = (moves.sources >= first) & (moves.targets >= first)
    places = moves.sources[inside] - first, moves.targets[inside] - first
    rates, leaving = moves.rates[inside], moves.leaving[first:]
    work = Moves(*places, rates, leaving).collected(np.ones((1, len(leaving))))
    found, later = [], work * steps[-1].mean_service
    for index in reversed(range(len(steps))):
        size, at = steps[index].mean_service, solutions[index].at[:, first:]
        waits = looking_ahead(
            Moves(*places, rates / size, leaving / size), work * size, later, rows.ends_in(index)
        )
        in_all = np.cumsum(waits.reshape(len(waits), top - limit, -1), axis=1).reshape(len(waits), -1)
        found.append((at * in_all[:, : at.shape[1]]).sum(axis=1))
        later = waits[0]
    return found[::-1]


def _columns(
    params: LpsParams, rows: Rows, totals: Floats
) -> tuple[dict[str, tuple[Floats, Floats]], dict[str, Floats]]:
    admitted, rejected, delayed, wait, present, number, queue = totals
    ratios = {"delay_probability": (delayed, admitted), "mean_wait": (wait, admitted)}
    if has_queue_limit(params):
        ratios["rejected_probability"] = rejected, admitted + rejected
        ratios["success_probability"] = admitted, admitted + rejected
    return ratios | {"mean_number": (present, rows.lengths)}, {"number_at_end": number, "queue_at_end": queue}


def _fluid(params: TransientParams, steps: list[LpsParams], rows: Rows) -> Solution:
    """x′ = (ρ − s(min(x, K)))/β on each replica, with s the speed curve. Any routing keeps them level."""
    replicas, steps, limit = steps[0].replicas, [_replica(step) for step in steps], params.limit or _NO_LIMIT
    knots = np.unique(np.concatenate([np.geomspace(1e-6, limit, 200), np.arange(1.0, min(limit, 100) + 1)]))
    speeds = np.minimum(speed(params, knots), np.maximum(knots, 1))
    # Without contention to spare, even the thinnest fluid has the whole speed.
    speeds = np.append(speeds[0] * (params.usl_contention == 1 and not params.speeds), speeds)
    points, brim = [0.0, *knots.tolist()], _max_present(params)
    tanks = [
        fluid.Tank(step.load / step.mean_service, points, (speeds / step.mean_service).tolist(), 0, brim)
        for step in steps
    ]
    times = [fluid.moments(rows.ends_in(index)) for index in range(len(steps))]
    level, paths = tanks[0].after(0) if params.start == "steady" else 0.0, []
    for tank, moments in zip(tanks, times, strict=True):
        paths.append(tank.path(opening := level, moments.ravel()).reshape(moments.shape))
        level = paths[-1][-1, -1]
    lines = [
        Line(time, tank.outflows[-1], 0, limit) for time, tank in zip(rows.durations, tanks, strict=True)
    ]
    number = np.vstack(paths)
    queue = np.maximum(number - limit, 0)
    wait = fluid.waits(lines, times, queue)[0]
    spilt = np.vstack([tank.spilt(path) for tank, path in zip(tanks, paths, strict=True)])
    means = np.array([1 - spilt, spilt, (1 - spilt) * (queue > 0), (1 - spilt) * wait])[..., :-1].mean(axis=2)
    arrivals = np.array([tank.inflow for tank in tanks])[rows.step] * rows.lengths
    counts = [number[:, :-1].mean(axis=1) * rows.lengths, number[:, -1], queue[:, -1]]
    return Solution(
        *_columns(params, rows, np.vstack([arrivals * means, replicas * np.array(counts)])),
        number_within_row=lambda row, times: (
            replicas * tanks[-1].path(opening, row * rows.lengths[-1] + times)
        ),
        settles_at=replicas * tanks[-1].after(0),
        warnings=[fluid.CAVEAT],
    )


def _require_fixed_replicas(params: TransientParams, steps: list[LpsParams], rows: Rows) -> list[StepCost]:
    for number, step in enumerate(steps, 1):
        if step.replicas != steps[0].replicas:
            refusal = unsupported(params, "a change in the number of replicas", ["profile"])
            raise Invalid(in_step(number, refusal.message), refusal.fields)
    return []


def _costs(params: TransientParams, steps: list[LpsParams], rows: Rows) -> Iterator[StepCost]:
    _require_fixed_replicas(params, steps, rows)
    is_split = params.routing == "random" and params.is_poisson
    if steps[0].replicas > 1 and not is_split:
        what = "replicas, unless Poisson arrivals are routed to them at random"
        raise unsupported(params, what, ["replicas", "routing"])
    try:
        chain = Chain(params)
    except Invalid as refusal:
        what = "a law that is not one or two exponential phases"
        raise unsupported(params, what, refusal.fields) from None
    if chain.share_kept < 1 - 1e-12:
        raise unsupported(params, "jobs of size zero", ["service_law"])
    return levels.costs(params, [_levels(_replica(step)) for step in steps], rows)


def _steady(params: TransientParams, step: LpsParams) -> dict[str, float]:
    step = step.replace(percentiles=False)
    # Beside the fluid limit, the steady state is by the exact chain only if that is quick.
    seconds = 0.1 / len(params.profile) if params.using == "formula" else math.inf
    try:
        found = dict(if_quick(seconds, lambda: exact.exact(step)) or formula(step))
    except (Invalid, TooLarge):
        found = dict(formula(step))
    if not {"mean_number", "mean_wait", "mean_response"} <= found.keys() or step.timeout is not None:
        return found
    number = found["mean_number"]
    return found | {"number": number, "queue": number * found["mean_wait"] / found["mean_response"]}


TRANSIENT_MODEL = TransientModel(
    "lps",
    TransientParams,
    LpsParams,
    supports=(*_LAWS, *_SERVER, *_IDLE),
    exact=Solver(_exact, _costs),
    formula=Solver(_fluid, _require_fixed_replicas, ignores=_LAWS),
    steady=_steady,
    load_and_capacity=lambda step: (step.load, capacity(step)),
    require_stable=lambda params, step: require_stable(step),
)
