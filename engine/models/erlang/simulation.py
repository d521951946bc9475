"""A call-by-call run of the many-server queue, with any law of service and of patience."""

import math

import numpy as np

from ...numerics.arrays import Floats
from ...sampling.laws import draw, draw_residuals, is_exponential
from ...sampling.replicate import Replication, Simulator, Totals, chunks
from ...sampling.tails import Tail
from . import general_kernel, kernel
from .params import ErlangParams, SimulationParams
from .stability import require_stable

LEAST_LOAD = 1e-100


def replicate(params: SimulationParams, replication: Replication) -> Totals:
    """One replication, with Poisson arrivals."""
    rng = replication.rng
    # Streams of their own, so that all callers, however they behave, bring the same calls.
    own_rng, redial_rng, start_rng = rng.spawn(3)
    pool = make_pool(params, redial_rng)
    if not is_exponential(params.service_law, params.service_scv):
        pool.feed(*_calls_in_progress(params, start_rng))
    for arrivals in (replication.warm_up, replication.measured):
        pool.sums[:] = 0
        for count in chunks(arrivals):
            pool.feed(*draw_arrivals(params, rng, count, own_rng))
    return totals(params, pool.sums.tolist())


def totals(params: ErlangParams, sums: list[float]) -> Totals:
    offered, time = sums[kernel.OFFERED], sums[kernel.TIME]
    answered, found = offered - sums[kernel.LOST], Totals()
    work = sums[kernel.WORK] or answered * params.mean_service  # with no calls, observers bring none
    if params.queue_limit is not None:
        found["rejected_probability"] = sums[general_kernel.REJECTED], offered
    if params.redials:
        found["attempts_per_job"] = offered, sums[general_kernel.CALLS]
    return found | {
        "all_busy_probability": (sums[kernel.FOUND_BUSY], offered),
        "abandon_probability": (sums[kernel.LOST], offered),
        "mean_queue": (sums[kernel.WAIT], time),
        "mean_wait": (sums[kernel.WAIT], offered),
        "mean_wait_answered": (sums[kernel.WAIT_ANSWERED], answered),
        "mean_response": (sums[kernel.WAIT_ANSWERED] + work, answered),
        "mean_busy": (sums[kernel.WORK], time),
        "service_level": (sums[kernel.IN_TIME], offered),
        "occupancy": (sums[kernel.WORK] / params.servers, time),
    }


def _calls_in_progress(params: SimulationParams, rng: np.random.Generator) -> tuple[Floats, Floats, Floats]:
    """As arrivals at time 0: a Poisson number with residual sizes, which is steady if servers abound.

    An empty start would lack the long calls for as long as they last, and many servers feel a small lack.
    """
    count = min(rng.poisson(min(params.load, 1e15)), params.servers)
    left = draw_residuals(rng, params.service_law, params.service_scv, count)
    return np.zeros(count), params.mean_service * left, np.zeros(count)


def make_pool(params: SimulationParams, rng: np.random.Generator) -> kernel.Pool | general_kernel.GeneralPool:
    """The simulated servers: the fast kernel if it suffices, else the general one. `rng` draws redials."""
    if params.queue_limit is None and not params.redials:
        return kernel.Pool(params.servers, params.answer_within)

    def draw_redials(count: int = 2048) -> tuple[Floats, Floats]:
        delays = params.mean_redial_delay * rng.standard_exponential(count)
        delays[rng.random(count) >= params.redial_probability] = np.inf
        return delays, _draw_patience(params, rng, count)

    places = 0 if params.never_waits else params.queue_limit
    return general_kernel.GeneralPool(params.servers, params.answer_within, places, draw_redials)


def draw_arrivals(
    params: SimulationParams, rng: np.random.Generator, count: int, patience_rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Gaps, sizes and patience. With no calls, the arrivals are observers who bring no work."""
    rate, mean_service = (params.arrival_rate, params.mean_service) if params.load > LEAST_LOAD else (1, 0)
    gaps = rng.standard_exponential(count) / rate
    sizes = mean_service * draw(rng, params.service_law, params.service_scv, count)
    return gaps, sizes, _draw_patience(params, patience_rng, count)


def _draw_patience(params: SimulationParams, rng: np.random.Generator, count: int) -> Floats:
    if params.mean_patience:
        return params.mean_patience * draw(rng, params.patience_law, params.patience_scv, count)
    return np.full(count, np.inf if params.mean_patience is None else 0.0)


def relaxation(params: SimulationParams) -> float:
    """Roughly how many arrivals it takes to forget the empty start.

    The servers fill in a service time, or a few if they are many, since the deficit ρe^(−μt) must fall
    well below the noise √ρ. The queue then settles like an M/M/1 queue, in 1/(√(Nμ) − √λ)², or within a
    patience if that is shorter. Variable times stretch each by their SCV. Few places bound it too: the queue
    wanders or drifts across them. Redials add their delay, once for each round that a call may go.
    """
    require_stable(params)
    service = params.mean_service * max(params.service_scv, 1)
    filling = service * (1 + math.log1p(params.load) / 8)
    queueing = service / max(math.sqrt(params.servers) - math.sqrt(params.load), 1e-15) ** 2
    if params.mean_patience is not None:
        queueing = min(queueing, params.mean_patience * max(params.patience_scv, 1))
    if (places := params.queue_limit) is not None:
        drift = max(abs(params.servers - params.load), 1e-15)
        queueing = min(queueing + service * places / drift, service * places**2 / params.servers)
    if params.redials:
        spare_share = 1 - params.load / params.servers
        queueing += (params.mean_redial_delay + queueing) / max(1 - params.redial_probability, spare_share)
    return 1 + params.arrival_rate * (filling + queueing)


def tails(params: SimulationParams) -> list[Tail]:
    """A queue grows once long calls fill the spare servers. A long patience adds no more than the wait."""
    if params.load <= LEAST_LOAD:
        return []
    room = math.inf
    if params.mean_patience is not None:
        room = params.mean_patience * max(params.patience_scv, 1) / params.mean_service
    if params.queue_limit is not None:
        room = min(room, params.queue_limit / params.load)
    used, spare = min(params.load / params.servers, 1 - 1e-12), params.servers - params.load
    noise = 2 * used * (1 + params.service_scv) / (1 - used) ** 2 if room == math.inf else 0.0
    law, scv = params.service_law, params.service_scv
    return [Tail("service", law, scv, load=params.load, room=room, spare=spare, noise=noise)]


def scales(params: SimulationParams) -> dict[str, float]:
    """Each metric's worst value while all are briefly busy. A wait is at most a long call or a patience."""
    is_used = params.load > LEAST_LOAD
    wait = is_used * params.mean_service * max(params.service_scv, 1)
    if params.mean_patience is not None:
        wait = min(wait, params.mean_patience * max(params.patience_scv, 1))
    wait *= not params.never_waits
    return {
        "all_busy_probability": is_used,
        "abandon_probability": is_used and params.loses_calls,
        "rejected_probability": is_used,
        "attempts_per_job": is_used,
        "mean_queue": params.arrival_rate * wait,
        "mean_wait": wait,
        "mean_wait_answered": wait,
        "mean_response": wait,
    }


SIMULATOR = Simulator(
    model="erlang",
    relaxation=relaxation,
    replicate=replicate,
    headline=("all_busy_probability", "mean_wait"),
    shares=("all_busy_probability", "abandon_probability", "rejected_probability", "service_level"),
    scales=scales,
    tails=tails,
)
