"""Given jobs, played through limited processor sharing."""

import numpy as np

from ...numerics.arrays import Floats
from ...sampling.replicate import Totals
from .params import LpsParams
from .simulation import totals


def replay(params: LpsParams, arrivals: Floats, sizes: Floats) -> Totals:
    """From an empty server until the last job leaves. Arrivals are sorted times, in the unit of the sizes."""
    from .kernel import Server  # loads Numba

    server = Server(params.limit, params.usl_contention, params.usl_coherency, params.mean_service)
    server.feed(np.diff(arrivals, prepend=arrivals[0]), sizes)
    server.drain()
    return totals(params.replace(percentiles=True), server)
