"""When callers never give up, the servers must outnumber the erlangs."""

import numpy as np
from numpy.typing import ArrayLike

from ...errors import Unstable
from ...numerics.arrays import Floats
from .params import ErlangParams

# 170 calls a half hour of 180 s each are 17 erlangs, though doubles make it a hair less.
ROUNDING = 1e-13


def fewest_stable(load: ArrayLike) -> Floats:
    return np.floor(np.asarray(load) * (1 + ROUNDING)) + 1


def require_stable(params: ErlangParams) -> None:
    needed = fewest_stable(params.load)
    if params.mean_patience is None and params.servers < needed:
        raise Unstable(
            f"The calls bring {params.load:,.6g} erlangs of work, too much for {params.servers:,} "
            f"server{'s' * (params.servers != 1)}: if nobody gives up (Erlang C), the queue grows without "
            f"end. Use at least {needed:,.0f} servers, or let callers give up (Erlang A) by setting a "
            "mean patience.",
            ["servers", "mean_patience"],
        )
