"""An event-by-event run of the shared server at a finite μ_ε."""

import math

import numpy as np

from ...sampling.replicate import Simulator, Stretch, Totals, chunks
from .params import SharedServerParams
from .policy import eager_speed, gates, steps
from .stability import log_ratio, require_stable


def replicate(params: SharedServerParams, stretch: Stretch) -> Totals:
    """One replication from an empty server: Poisson arrivals, exponential sizes, tolerant jobs in order."""
    from . import kernel  # loads Numba

    server = kernel.Server(gates(params), eager_speed(params))
    rate, rng = _arrival_rate(params), stretch.rng
    for arrivals in (stretch.warm_up, stretch.measured):
        server.sums[:] = 0
        for count in chunks(arrivals):
            is_eager = rng.random(count) >= params.tolerant_arrival_rate / rate
            service_rate = np.where(is_eager, params.eager_service_rate, params.tolerant_service_rate)
            gaps, sizes = (
                rng.standard_exponential(count) / rate,
                rng.standard_exponential(count) / service_rate,
            )
            server.feed(gaps, is_eager, sizes, rng.random(count))
    sums = server.sums.tolist()
    return {
        "blocking_probability": (sums[kernel.LOST], sums[kernel.OFFERED]),
        "mean_number": (sums[kernel.TOLERANT_AREA], sums[kernel.TIME]),
        "mean_sojourn": (sums[kernel.TOLERANT_STAY], sums[kernel.TOLERANT_DONE]),
        "mean_eager_sojourn": (sums[kernel.EAGER_STAY], sums[kernel.EAGER_DONE]),
    }


def memory(params: SharedServerParams) -> float:
    """Roughly how many arrivals it takes to forget the empty start.

    Each step of the policy is taken for an M/M/1 queue: it settles in 1/(√μ − √λ)² if it drains, is
    crossed in length/(λ − μ) if it fills, and in at most length²/λ by diffusion. Slow eager jobs add the
    time that the backlog built during one of their stays takes to clear.
    """
    require_stable(params)
    time = 0.0
    for step in steps(params):
        capacity = math.exp(-log_ratio(params, step.gate))  # in units of λ_τ
        if capacity > 1:
            settling = 1 / max((math.sqrt(capacity) - 1) ** 2, 1e-30)
        else:
            settling = step.length / max(1 - capacity, 1e-30)
        time += min(settling, step.length**2) / params.tolerant_arrival_rate
    eager_stay = params.eager_places / params.eager_service_rate
    return _arrival_rate(params) * (time + eager_stay / (1 - 1 / capacity) ** 2)


def _arrival_rate(params: SharedServerParams) -> float:
    return params.eager_load * params.eager_service_rate + params.tolerant_arrival_rate


SIMULATOR = Simulator(
    model="shared_server",
    memory=memory,
    replicate=replicate,
    headline=("blocking_probability", "mean_number"),
    shares=("blocking_probability",),
)
