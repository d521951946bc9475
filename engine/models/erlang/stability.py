"""When no call leaves for good unanswered, the servers must outnumber the erlangs."""

import numpy as np
from numpy.typing import ArrayLike

from ...errors import Unstable
from ...numerics.arrays import Floats
from ...words import counted, say
from .params import ErlangParams

# 170 calls a half hour of 180 s each are 17 erlangs, though doubles make it a hair less.
ROUNDING = 1e-13


def fewest_stable(load: ArrayLike) -> Floats:
    return np.floor(np.asarray(load) * (1 + ROUNDING)) + 1


def require_stable(params: ErlangParams) -> None:
    needed = fewest_stable(params.load)
    if not params.answers_all or params.servers >= needed:
        return
    work = f"{params.load:,.6g}" if params.load < 1e5 else f"{params.load:,.0f}"
    why, cure, field = (
        ("every lost call comes again, the redials grow", "lower the share that redial", "redial_probability")
        if params.redials
        else (
            "nobody gives up (Erlang C), the queue grows",
            "let callers give up (Erlang A) by setting a mean patience",
            "mean_patience",
        )
    )
    raise Unstable(
        f"The calls bring {work} erlangs of work, too much for {counted(params.servers, '{server}')}: "
        f"if {why} without end. Use at least {needed:,.0f} {say('{servers}')}, or {cure}.",
        ["servers", field],
    )
