"""Where to truncate the chain of waiting counts. This also gives its CPU time before it is solved."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Floats
from ...numerics.birth_death import log
from .params import CellParams

MOST_STATES = 300_000
QUICK_STATES = 25_000  # for one answer that someone waits for
CURVE_STATES = 32_000  # for all the chains of one curve, which a page draws at every step of a slider
STATES_A_SECOND = 150_000  # in a small chain
_DEPTH = 33  # a count is cut where its weight has fallen to e⁻³³, under 10⁻¹⁴, of the largest


class Cut(NamedTuple):
    """The most waiting setups, handovers, and both together, that the chain keeps."""

    setups: int
    handovers: int
    total: int

    @property
    def seconds(self) -> float:
        """The estimated time to solve the chain. Past 10,000 states its sparse factors fill in."""
        return 0.002 + max(math.pow(self.states / 10_000, 0.4), 1) * self.states / STATES_A_SECOND

    @property
    def states(self) -> int:
        corner = max(self.setups + self.handovers - self.total, 0)
        return (self.setups + 1) * (self.handovers + 1) - corner * (corner + 1) // 2


@lru_cache(maxsize=256)  # a curve asks for the size, and then for the answer
def cut(params: CellParams, depth: float = _DEPTH) -> Cut:
    """Bound each waiting count by a birth-death chain that assumes the worst of the other count."""
    first = _tighten(params, Cut(MOST_STATES, MOST_STATES, 2 * MOST_STATES), depth)
    return _tighten(params, _tighten(params, first, depth), depth)


def _tighten(params: CellParams, known: Cut, depth: float) -> Cut:
    ending, redial = params.servers / params.mean_service, params.redial_probability
    beta1, beta2 = 1 / params.setup_patience, 1 / params.handover_patience
    priority = params.handover_retry_rate / params.setup_retry_rate

    # A dropped handover that redials has not left, so handovers may be the slower ones to leave.
    slower = max(beta1 - (1 - redial) * beta2, 0)
    total = _first_negligible(
        params.arrival_rate,
        lambda k: ending + (beta1 - slower) * k + slower * np.maximum(k - known.handovers, 0),
        known.total,
        depth,
    )
    handovers = _first_negligible(
        params.handover_rate,
        lambda k: beta2 * k + ending * k / (k + np.minimum(known.setups, total - k) / priority),
        min(known.handovers, total),
        depth,
    )
    # Redials come no faster than handovers arrive, nor than the most that wait can drop.
    redials = redial * min(params.handover_rate, beta2 * handovers)
    setups = _first_negligible(
        params.setup_rate + redials,
        lambda k: beta1 * k + ending * k / (k + np.minimum(handovers, total - k) * priority),
        min(known.setups, total),
        depth,
    )
    return Cut(setups, handovers, min(total, setups + handovers))


def _first_negligible(births: float, deaths: Callable[[Floats], Floats], most: int, depth: float) -> int:
    """The first count, up to `most`, that is negligible in a chain whose death rates rise with the count."""
    if not births:
        return 0
    if deaths(np.array(float(most))) <= births:
        return most
    length = 512
    while True:
        weights = np.cumsum(log(births) - log(deaths(np.arange(1.0, min(length, most) + 1))))
        past = np.flatnonzero(weights < np.maximum.accumulate(np.maximum(weights, 0)) - depth)
        if len(past) or length >= most:
            return int(past[0]) + 1 if len(past) else most
        length *= 8
