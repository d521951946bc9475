"""The quasi-birth-death chain for two-phase laws, with time in mean job sizes.

The level is the number of jobs present. A state within it is (how many jobs in service are in their first
phase, the phase of the gap under way). A job draws its phase on admission.
"""

import numpy as np

from ...errors import Invalid
from ...numerics.arrays import Floats
from ...numerics.qbd import Blocks
from ...sampling.laws import LAW_LABELS, Law, Phases, phases, resolve
from .params import LpsParams
from .speed import speed


class Chain:
    """The rates out of each level, for any limit. Jobs of size zero (H2*) take no room, so are left out."""

    def __init__(self, params: LpsParams) -> None:
        self._params = params
        gaps = _phases_of(params.arrival_law, params.arrival_scv, "arrival", "gaps between arrivals")
        self._sizes = _phases_of(params.service_law, params.service_scv, "service", "job sizes")
        self.gap_phases, self.size_phases = len(gaps.rates), len(self._sizes.rates)
        self.share_kept = sum(self._sizes.start)
        rates = params.load * np.array(gaps.rates)
        self._ends = rates * [1 - gaps.onward, 1][: len(rates)]
        arrivals = np.outer(self._ends, gaps.start)
        self._kept = self.share_kept * arrivals
        self._unseen = (1 - self.share_kept) * arrivals + gaps.onward * rates[0] * np.eye(len(rates), k=1)

    def blocks(self, level: int, limit: int) -> Blocks:
        serving = min(level, limit)
        moves, departures = self._service(serving)
        if level > limit:  # the head of the line takes the free place in the same step
            departures = departures @ self._admission(serving - 1)
        stay, gap_stays = np.eye(len(moves)), np.eye(self.gap_phases)
        return Blocks(
            up=_product(self._admission(serving) if level < limit else stay, self._kept),
            local=_product(moves, gap_stays) + _product(stay, self._unseen),
            down=_product(departures, gap_stays),
        )

    def seen_by_arrivals(self, probabilities: Floats) -> float:
        """The share of arrivals that find the chain in these states of a level."""
        return float(probabilities.reshape(-1, self.gap_phases).sum(axis=0) @ self._ends / self._params.load)

    def _admission(self, serving: int) -> Floats:
        """From the states of `serving` jobs to those of one more."""
        if self.size_phases == 1:
            return np.ones((1, 1))
        first, second = self._sizes.start
        return first * np.eye(serving + 1, serving + 2, k=1) + second * np.eye(serving + 1, serving + 2)

    def _service(self, serving: int) -> tuple[Floats, Floats]:
        """The rates of a change of phase, and of a departure."""
        total = speed(self._params, serving) if serving else 0.0
        if self.size_phases == 1:
            return np.zeros((1, 1)), np.full((1, 1), total * self._sizes.rates[0])
        in_first = np.arange(serving + 1.0)[:, None]
        each, onward = total / max(serving, 1), self._sizes.onward
        first, second = each * self._sizes.rates[0] * in_first, each * self._sizes.rates[1] * in_first[::-1]
        one_fewer = np.eye(serving + 1, k=-1)
        departures = (1 - onward) * first * one_fewer + second * np.eye(serving + 1)
        return onward * first * one_fewer, departures[:, :serving]


def _product(sizes: Floats, gaps: Floats) -> Floats:
    """Kronecker's product. NumPy's own costs several times as much on small matrices."""
    rows, columns = sizes.shape
    return (sizes[:, None, :, None] * gaps[:, None, :]).reshape(rows * len(gaps), columns * len(gaps))


def _phases_of(law: Law | None, scv: float, prefix: str, noun: str) -> Phases:
    found = phases(law, scv)
    if found and not (prefix == "arrival" and sum(found.start) < 1 - 1e-12):
        return found
    given = (
        f"the law {LAW_LABELS.names[resolve(law, scv)]}" if law else f"a variability of {scv:g}, below 0.5"
    )
    raise Invalid(
        f"There is no exact solution when {noun} have {given}: the chain needs one or two exponential "
        f"phases. Simulate instead, or set {prefix}_law to none and {prefix}_scv to at least 0.5.",
        [f"{prefix}_law", f"{prefix}_scv"],
    )
