"""An event-by-event run of the shared server at a finite μ_ε."""

import math

import numpy as np

from ...numerics.arrays import Floats, Mask
from ...sampling import histogram, laws
from ...sampling.replicate import Replication, Simulator, Totals, chunks
from ...sampling.tails import Tail
from . import kernel
from .params import MOST_COUNTS, SharedServerParams
from .policy import require_one_kind, steps
from .stability import real_log_ratio, require_stable
from .tails import PERCENTILES, count_metrics


def replicate(params: SharedServerParams, replication: Replication) -> Totals:
    """One replication from an empty server, tolerant jobs being served in order."""
    server = kernel.Server(params)
    to_discard = replication.warm_up
    # The draws ignore where the warm-up ends, which depends on the policy: all policies see the same jobs.
    for count in chunks(replication.warm_up + replication.measured):
        arrivals = draw_arrivals(params, replication.rng, count)
        if 0 <= to_discard < count:
            server.feed(*(each[:to_discard] for each in arrivals))  # type: ignore[arg-type]
            server.forget()
            arrivals = tuple(each[to_discard:] for each in arrivals)  # type: ignore[assignment]
        server.feed(*arrivals)
        to_discard -= count
    sums = server.sums.tolist()
    return {
        "blocking_probability": (sums[kernel.LOST], sums[kernel.OFFERED]),
        "mean_number": (sums[kernel.TOLERANT_AREA], sums[kernel.TIME]),
        "mean_sojourn": (sums[kernel.TOLERANT_STAY], sums[kernel.TOLERANT_DONE]),
        **(histogram.percentiles(server.stays, PERCENTILES) if params.percentiles else {}),
        "mean_eager_sojourn": (sums[kernel.EAGER_STAY], sums[kernel.EAGER_DONE]),
        **count_metrics((time, sums[kernel.TIME]) for time in server.time_at[:-1].tolist()),
    }


def draw_arrivals(
    params: SharedServerParams, rng: np.random.Generator, count: int
) -> tuple[Floats, Mask, Floats, Floats]:
    """Both Poisson streams as one, in the form that `Server.feed` takes. Tolerant sizes are exponential."""
    rate = params.arrival_rate
    eager_share = params.eager_arrival_rate / rate
    coins = rng.random(count)
    is_eager = coins < eager_share
    coins *= 1 / max(eager_share, 1e-300)  # an eager job's coin is uniform again
    tolerant = np.flatnonzero(~is_eager)
    sizes = laws.draw(rng, params.eager_law, params.eager_scv, count)
    sizes *= 1 / params.eager_service_rate
    sizes[tolerant] = rng.standard_exponential(len(tolerant)) / params.tolerant_service_rate
    return rng.standard_exponential(count) / rate, is_eager, sizes, coins


def relaxation(params: SharedServerParams) -> float:
    """Roughly how many arrivals it takes to forget the empty start.

    Each step of the policy is taken for an M/M/1 queue: it settles in 1/(√μ − √λ)² if it drains, is
    crossed in length/(λ − μ) if it fills, and in at most length²/λ by diffusion. Slow eager jobs add the
    time that the backlog built during one of their stays takes to clear.
    """
    require_one_kind(params)
    require_stable(params, in_the_limit=False)
    time, policy = 0.0, steps(params)
    for step in policy:
        capacity = math.exp(-real_log_ratio(params, step))  # in units of λ_τ
        if capacity > 1:
            settling = 1 / max((math.sqrt(capacity) - 1) ** 2, 1e-30)
        else:
            settling = step.length / max(1 - capacity, 1e-30)
        time += min(settling, step.length**2) / params.tolerant_arrival_rate
    places = max(step.sub_policy.eager_places + step.sub_policy.room for step in policy)
    eager_stay = places * max(params.eager_scv, 1) / (params.eager_service_rate * params.speed)
    return params.arrival_rate * (time + eager_stay / (1 - 1 / capacity) ** 2)


def tails(params: SharedServerParams) -> list[Tail]:
    """The size distributions that a run must sample well. Tolerant jobs pile up behind a long eager job."""
    eager_rate, used = params.eager_arrival_rate, params.offered_load / params.speed
    piled_up = (
        params.tolerant_arrival_rate
        * min(params.eager_load, 1)
        * (1 + params.eager_scv)
        / (params.eager_service_rate * params.speed)
    )
    return [
        Tail(
            "eager",
            params.eager_law,
            params.eager_scv,
            share=eager_rate / max(params.arrival_rate, 1e-300),
            load=min(params.eager_load, params.eager_places),
            room=math.inf,
            spare=params.eager_places * (1 - used) if params.sharing == "cd" and not params.levels else 0.0,
            noise=2 * eager_rate / max(params.tolerant_arrival_rate * piled_up * piled_up, 1e-100),
        )
    ]


SIMULATOR = Simulator(
    model="shared_server",
    relaxation=relaxation,
    replicate=replicate,
    headline=("blocking_probability", "mean_number"),
    shares=("blocking_probability", *count_metrics(range(MOST_COUNTS))),
    tails=tails,
)
