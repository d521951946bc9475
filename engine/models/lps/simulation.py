"""An event-by-event run of limited processor sharing, for any laws of gaps and sizes."""

import numpy as np

from ...errors import Invalid
from ...numerics.arrays import Floats
from ...sampling import histogram, laws
from ...sampling.replicate import Simulator, Stretch, Totals, chunks
from . import kernel
from .params import LARGEST_LIMIT, PERCENTILES, LpsParams
from .speed import capacity, require_stable, stable_limits

LEAST_LOAD = 1e-12


def replicate(params: LpsParams, stretch: Stretch) -> Totals:
    """One replication from an empty server, with renewal arrivals and independent sizes."""
    server = kernel.Server(
        params.limit, params.usl_contention, params.usl_coherency, params.mean_service, params.percentiles
    )
    for arrivals in (stretch.warm_up, stretch.measured):
        server.forget()
        for count in chunks(arrivals):
            server.feed(*draw_arrivals(params, stretch.rng, count))
    return totals(params, server)


def draw_arrivals(params: LpsParams, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
    """Gaps and sizes."""
    size = params.mean_service
    gaps = laws.draw(rng, params.arrival_law, params.arrival_scv, count) * (size / params.load)
    return gaps, laws.draw(rng, params.service_law, params.service_scv, count) * size


def totals(params: LpsParams, server: kernel.Server) -> Totals:
    """Each metric as (total, count), from what a server has measured."""
    sums = server.sums.tolist()
    found: dict[str, tuple[float, ...]] = {
        "delay_probability": (sums[kernel.DELAYED], sums[kernel.ADMITTED]),
        "time_full_probability": (sums[kernel.TIME_FULL], sums[kernel.TIME]),
        "mean_number": (sums[kernel.SERVING_AREA] + sums[kernel.WAIT], sums[kernel.TIME]),
        "mean_wait": (sums[kernel.WAIT], sums[kernel.ADMITTED]),
        "mean_time_in_service": (sums[kernel.SERVING_AREA], sums[kernel.ADMITTED]),
        "service_stretch": (sums[kernel.SERVING_AREA] / params.mean_service, sums[kernel.ADMITTED]),
        "mean_response": (sums[kernel.RESPONSE], sums[kernel.DONE]),
    }
    if params.percentiles:
        for pattern, counts in (
            ("wait_{}", server.waits),
            ("response_{}_at_mean_size", server.probe_responses),
            ("response_{}", server.responses),
        ):
            found |= histogram.percentiles(
                counts, {pattern.format(name): share for name, share in PERCENTILES.items()}
            )
    return found


def relaxation(params: LpsParams) -> float:
    """Roughly how many arrivals it takes to forget the empty start.

    At utilisation u the backlog is nearly a reflected Brownian motion, which relaxes in
    2u(ca² + cs²)/(1 − u)² arrivals. Two moments miss the rare long job or gap, so the time to work one off,
    beside the fewest jobs that carry the load, is added.
    """
    require_stable(params)
    if params.load < LEAST_LOAD:
        raise Invalid(
            f"At load {params.load:g} there is no traffic to simulate. Raise it to {LEAST_LOAD:g} or more.",
            ["load"],
        )
    used = params.load / capacity(params)
    crowd = next(iter(stable_limits(params)), LARGEST_LIMIT)
    long_size = laws.long_value(params.service_law, params.service_scv)
    long_gap = laws.long_value(params.arrival_law, params.arrival_scv)
    backlog = 2 * used * (params.arrival_scv + params.service_scv) / (1 - used) ** 2
    return backlog + (crowd * long_size + long_gap) / (1 - used)


def scales(params: LpsParams) -> dict[str, float]:
    """With no limit nobody waits; otherwise a rare wait lasts about as long as a long job."""
    if params.limit is None:
        return dict.fromkeys(("delay_probability", "time_full_probability", "mean_wait"), 0.0)
    return {"mean_wait": params.mean_service * laws.long_value(params.service_law, params.service_scv)}


SIMULATOR = Simulator(
    model="lps",
    relaxation=relaxation,
    replicate=replicate,
    headline=("mean_response", "mean_number"),
    shares=("delay_probability", "time_full_probability"),
    scales=scales,
)
