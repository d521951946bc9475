"""Given calls, played through many servers."""

import numpy as np

from ...numerics.arrays import Floats
from ...sampling.replicate import Totals
from .params import ErlangParams


def replay(params: ErlangParams, arrivals: Floats, sizes: Floats) -> Totals:
    """From idle servers until the last call ends. Arrivals are sorted times, in the unit of the sizes.

    A log does not tell how patient its callers were, so patience is exponential, from a fixed seed.
    """
    from . import kernel  # loads Numba

    patience = np.full(len(sizes), np.inf)
    if params.mean_patience is not None:
        patience = params.mean_patience * np.random.default_rng(0).standard_exponential(len(sizes))
    pool = kernel.Pool(params.servers, params.answer_within)
    pool.feed(np.diff(arrivals, prepend=arrivals[0]), np.array(sizes), patience)
    pool.drain()
    sums = pool.sums.tolist()
    return {
        "all_busy_probability": (sums[kernel.FOUND_BUSY], sums[kernel.OFFERED]),
        "abandon_probability": (sums[kernel.LOST], sums[kernel.OFFERED]),
        "mean_wait": (sums[kernel.WAIT], sums[kernel.OFFERED]),
        "service_level": (sums[kernel.IN_TIME], sums[kernel.OFFERED]),
        "occupancy": (sums[kernel.WORK] / params.servers, sums[kernel.TIME]),
    }
