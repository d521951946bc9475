"""A call-by-call run of the many-server queue, with any law of service and of patience."""

import math

import numpy as np

from ...numerics.arrays import Floats
from ...sampling.laws import draw
from ...sampling.replicate import Simulator, Stretch, Totals, chunks
from . import kernel
from .params import SimulationParams
from .stability import require_stable

LEAST_LOAD = 1e-100


def replicate(params: SimulationParams, stretch: Stretch) -> Totals:
    """One replication from an empty system, with Poisson arrivals."""
    pool, rng = kernel.Pool(params.servers, params.answer_within), stretch.rng
    (own_rng,) = rng.spawn(1)  # for patience, so that Erlang B, C and A all see the same calls
    for arrivals in (stretch.warm_up, stretch.measured):
        pool.sums[:] = 0
        for count in chunks(arrivals):
            pool.feed(*draw_arrivals(params, rng, count, own_rng))
    sums = pool.sums.tolist()
    offered, time = sums[kernel.OFFERED], sums[kernel.TIME]
    return {
        "all_busy_probability": (sums[kernel.FOUND_BUSY], offered),
        "abandon_probability": (sums[kernel.LOST], offered),
        "mean_queue": (sums[kernel.WAIT], time),
        "mean_wait": (sums[kernel.WAIT], offered),
        "mean_wait_answered": (sums[kernel.WAIT_ANSWERED], offered - sums[kernel.LOST]),
        "mean_busy": (sums[kernel.WORK], time),
        "service_level": (sums[kernel.IN_TIME], offered),
        "occupancy": (sums[kernel.WORK] / params.servers, time),
    }


def draw_arrivals(
    params: SimulationParams, rng: np.random.Generator, count: int, patience_rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Gaps, sizes and patience. With no calls, the arrivals are observers who bring no work."""
    rate, mean_service = (params.arrival_rate, params.mean_service) if params.load > LEAST_LOAD else (1, 0)
    gaps = rng.standard_exponential(count) / rate
    sizes = mean_service * draw(rng, params.service_law, params.service_scv, count)
    if params.mean_patience:
        patience = params.mean_patience * draw(patience_rng, params.patience_law, params.patience_scv, count)
    else:
        patience = np.full(count, np.inf if params.mean_patience is None else 0.0)
    return gaps, sizes, patience


def relaxation(params: SimulationParams) -> float:
    """Roughly how many arrivals it takes to forget the empty start.

    The servers fill in a service time, or a few if they are many, since the deficit ρe^(−μt) must fall
    well below the noise √ρ. The queue then settles like an M/M/1 queue, in 1/(√(Nμ) − √λ)², or within a
    patience if that is shorter. Variable times stretch each by their SCV.
    """
    require_stable(params)
    service = params.mean_service * max(params.service_scv, 1)
    filling = service * (1 + math.log1p(params.load) / 8)
    queueing = service / max(math.sqrt(params.servers) - math.sqrt(params.load), 1e-15) ** 2
    if params.mean_patience is not None:
        queueing = min(queueing, params.mean_patience * max(params.patience_scv, 1))
    return 1 + params.arrival_rate * (filling + queueing)


def scales(params: SimulationParams) -> dict[str, float]:
    """While all servers are briefly busy, a caller waits for less than a long service, or a patience."""
    is_used = params.load > LEAST_LOAD
    wait = is_used * params.mean_service * max(params.service_scv, 1)
    if params.mean_patience is not None:
        wait = min(wait, params.mean_patience * max(params.patience_scv, 1))
    return {
        "all_busy_probability": is_used,
        "abandon_probability": is_used and params.mean_patience is not None,
        "mean_queue": params.arrival_rate * wait,
        "mean_wait": wait,
        "mean_wait_answered": wait,
    }


SIMULATOR = Simulator(
    model="erlang",
    relaxation=relaxation,
    replicate=replicate,
    headline=("all_busy_probability", "mean_wait"),
    shares=("all_busy_probability", "abandon_probability", "service_level"),
    scales=scales,
)
