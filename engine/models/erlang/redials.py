"""Lost calls that come again so much later that they are Poisson: Extended Erlang B, for any loss."""

from collections.abc import Callable

import numpy as np

from ...numerics.arrays import Floats
from ...results import Kind
from .params import CallerParams

_MOST_STEPS = 80
_MOST_ATTEMPTS = 1e12  # per call
_CAVEAT = (
    "Redials are taken to come much later, as if they were new calls, so this is an approximation. Quick "
    "redials meet the same busy spell and fare worse; a simulation takes their delay."
)


def offered_load(load: Floats, redialling: float, answered_at: Callable[[Floats], Floats]) -> Floats:
    """The a of a = a₀/(1 − p·loss(a)), in erlangs, from the share of attempts answered at a load.

    The calls that leave for good, a(1 − p·loss(a)), rise concavely in a with a slope from 1 − p to 1. So
    secants from a₀ climb to the root and never pass it.
    """
    offered, slope, before = load, np.ones_like(load), None
    for _ in range(_MOST_STEPS):
        settled = offered * (1 - redialling + redialling * answered_at(offered))
        is_open = (np.abs(load - settled) > 1e-13 * load) & (offered < _MOST_ATTEMPTS * load)
        if not is_open.any():
            break
        if before:
            moved = offered != before[0]
            slope = np.where(moved, (settled - before[1]) / np.where(moved, offered - before[0], 1), slope)
        before = offered, settled
        step = (load - settled) / np.clip(slope, max(1 - redialling, 1 / _MOST_ATTEMPTS), 1)
        offered = np.clip(offered + is_open * step, load, _MOST_ATTEMPTS * load)
    return offered


def kind_of(callers: CallerParams, otherwise: Kind = "exact") -> Kind:
    return "approximation" if callers.redials else otherwise


def caveats(callers: CallerParams) -> list[str]:
    return [_CAVEAT] * callers.redials
