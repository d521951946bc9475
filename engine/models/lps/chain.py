"""The quasi-birth-death chain for two-phase laws, with time in mean job sizes.

The level is the number of jobs present. A state within it is (how many jobs in service are in their first
phase, the phase of the gap under way). A job draws its phase on admission.
"""

import numpy as np

from ...core import Invalid, input_name, significant
from ...numerics.arrays import Floats
from ...numerics.qbd import Blocks
from ...sampling.laws import LAW_LABELS, Law, Phases, phases, resolve
from .params import LpsParams
from .speed import speed


class Chain:
    """The rates out of each level, for any limit. Jobs of size zero (H2*) take no room, so are left out."""

    def __init__(self, params: LpsParams) -> None:
        self._params = params
        gaps = _phases_of(params.arrival_law, params.arrival_scv, "arrival", "times between arrivals")
        self.sizes = _phases_of(params.service_law, params.service_scv, "service", "job sizes")
        self.gaps, self.gap_phases, self.size_phases = gaps, len(gaps.rates), len(self.sizes.rates)
        self.share_kept = sum(self.sizes.start)
        rates = params.load * np.array(gaps.rates)
        self._ends = rates * [1 - gaps.onward, 1][: len(rates)]
        arrivals = np.outer(self._ends, gaps.start)
        self._kept = self.share_kept * arrivals
        self._unseen = (1 - self.share_kept) * arrivals + gaps.onward * rates[0] * np.eye(len(rates), k=1)
        every_rate = [*rates.tolist(), *self.sizes.rates]
        self.stiffness = max(every_rate) / max(min(every_rate), 1e-300)
        self._same_gap = np.eye(self.gap_phases)
        self._last = (0, *self._service(0))

    def blocks(self, level: int, limit: int) -> Blocks:
        serving = min(level, limit)
        if self._last[0] != serving:  # the levels from the limit up are asked for together
            self._last = (serving, *self._service(serving))
        _, local, departures = self._last
        if level > limit:  # the head of the line takes the free place in the same step
            departures = departures @ self._admission(serving - 1)
        arrival = self._admission(serving) if level < limit else np.eye(len(departures))
        return Blocks(_product(arrival, self._kept), local, _product(departures, self._same_gap))

    def bounded_blocks(self, level: int, limit: int, room: int) -> Blocks:
        """The same where an arrival that finds `room` jobs is rejected, which only starts the next gap."""
        usual = self.blocks(level, limit)
        return usual if level < room else Blocks(0 * usual.up, usual.local + usual.up, usual.down)

    def seen_by_arrivals(self, probabilities: Floats) -> float:
        """The share of arrivals that find the chain in these states of a level."""
        return float(probabilities.reshape(-1, self.gap_phases).sum(axis=0) @ self._ends / self._params.load)

    def _admission(self, serving: int) -> Floats:
        """The transition matrix from the states with `serving` jobs in service to those with one more."""
        if self.size_phases == 1:
            return np.ones((1, 1))
        first, second = self.sizes.start
        return _two_bands(serving + 1, second, first)

    def _service(self, serving: int) -> tuple[Floats, Floats]:
        """The rates within a level; and those of a departure, between the states of the jobs alone."""
        total = speed(self._params, serving) if serving else 0.0
        if self.size_phases == 1:
            return self._unseen, np.full((1, 1), total * self.sizes.rates[0])
        shares, onward = np.arange(serving + 1) * (total / max(serving, 1)), self.sizes.onward
        first, second = self.sizes.rates[0] * shares[1:], self.sizes.rates[1] * shares[:0:-1]
        moves = np.diag(onward * first, -1)
        local = _product(moves, self._same_gap) + _product(np.eye(serving + 1), self._unseen)
        return local, _two_bands(serving, second, (1 - onward) * first).T


def _two_bands(rows: int, diagonal: Floats | float, above: Floats | float) -> Floats:
    """A matrix with one more column than rows."""
    matrix = np.zeros(rows * (rows + 1))
    matrix[:: rows + 2], matrix[1 :: rows + 2] = diagonal, above
    return matrix.reshape(rows, rows + 1)


def _product(sizes: Floats, gaps: Floats) -> Floats:
    """Kronecker's product. NumPy's own costs several times as much on small matrices."""
    if len(gaps) == 1:
        return sizes * gaps[0, 0]
    rows, columns = sizes.shape
    return (sizes[:, None, :, None] * gaps[:, None, :]).reshape(rows * len(gaps), columns * len(gaps))


def _phases_of(law: Law | None, scv: float, prefix: str, noun: str) -> Phases:
    found = phases(law, scv)
    if found and not (prefix == "arrival" and sum(found.start) < 1 - 1e-12):
        return found
    too_even = f"a variability of {significant(scv)}, below 0.5"
    given = f"the distribution {LAW_LABELS.names[resolve(law, scv)]}" if law else too_even
    raise Invalid(
        f"There is no exact solution when {noun} have {given}: the exact method needs one or two "
        f"exponential phases. Simulate instead, or set {input_name(prefix + '_law')} to none and "
        f"{input_name(prefix + '_scv')} to at least 0.5.",
        [f"{prefix}_law", f"{prefix}_scv"],
    )
