"""Erlang's loss formula, on which every many-server answer builds."""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats


def erlang_b(servers: int, load: ArrayLike) -> Floats:
    """The share of Poisson arrivals that find all servers busy and are lost, for each `load` in erlangs.

    It holds for any law of service times. This is the recursion E ← ρE/(k + ρE), which forms no power
    and no factorial.
    """
    load = np.asarray(load, dtype=float)
    loss = np.ones_like(load)
    for count in range(1, servers + 1):
        overflow = load * loss
        loss = overflow / (count + overflow)
    return loss
