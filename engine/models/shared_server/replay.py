"""Given jobs, played through the shared server."""

import numpy as np
from numpy.typing import NDArray

from ...numerics.arrays import Floats
from ...sampling.replicate import Totals
from .params import SharedServerParams
from .tails import PERCENTILES

_AFTER_EVERYTHING = 1e100


def replay(
    params: SharedServerParams, arrivals: Floats, sizes: Floats, is_eager: NDArray[np.bool_]
) -> Totals:
    """From an empty server until the last job leaves. Arrivals are sorted times, in the unit of the sizes.

    A gate that is partly open tosses coins from a fixed seed, so that all policies meet the same luck.
    """
    from ...sampling import histogram  # these load Numba
    from . import kernel

    server = kernel.Server(params)
    coins = np.random.default_rng(0).random(len(sizes))
    server.feed(np.diff(arrivals, prepend=arrivals[0]), is_eager, sizes, coins)
    # The loop runs up to an arrival: here one that is certain to be lost, and is not counted.
    server.feed(np.array([_AFTER_EVERYTHING]), np.array([True]), np.zeros(1), np.ones(1))
    sums = server.sums.tolist()
    return {
        "blocking_probability": (sums[kernel.LOST] - 1, sums[kernel.OFFERED] - 1),
        "mean_sojourn": (sums[kernel.TOLERANT_STAY], sums[kernel.TOLERANT_DONE]),
        **histogram.percentiles(server.stays, PERCENTILES),
        "mean_eager_sojourn": (sums[kernel.EAGER_STAY], sums[kernel.EAGER_DONE]),
    }
