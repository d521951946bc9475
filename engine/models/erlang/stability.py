"""The test for overload: if no call leaves for good unanswered, there must be more servers than load."""

import numpy as np
from numpy.typing import ArrayLike

from ...core import Unstable, say
from ...numerics.arrays import Floats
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
    why = "if nobody gives up (Erlang C), the queue grows"
    remedy, field = "let {jobs} give up (Erlang A) by setting an average patience", "mean_patience"
    if params.redials:
        why = "if every lost {job} comes again, the redials grow"
        remedy, field = "lower the share that redial", "redial_probability"
    message = (
        f"The {{jobs}} would keep {work} {{servers}} busy, and you have {params.servers:,}: {why} without "
        f"end. Use at least {needed:,.0f} {{servers}}, or {remedy}."
    )
    raise Unstable(say(message), ["servers", field])
