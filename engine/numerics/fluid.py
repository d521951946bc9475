"""The fluid limit x′ = λ − d(x), in closed form for an outflow d that is linear between knots."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from .arrays import Floats
from .line import Line

SAMPLES = 48  # moments at which a row is looked at
CAVEAT = "The fluid limit leaves chance out, so it shows no wait or loss while the servers can keep up."
_FOR_EVER = 1e100


@dataclass(frozen=True)
class Tank:
    inflow: float
    knots: Sequence[float]  # rising from 0
    outflows: Sequence[float]
    slope: float  # of the outflow beyond the last knot
    brim: float = math.inf  # what would rise above it spills

    def path(self, start: float, times: Floats) -> Floats:
        begun, level, net, slope = np.array(list(self._legs(start, times[-1]))).T
        leg = np.searchsorted(begun, times, side="right") - 1
        since = times - begun[leg]
        return np.clip(
            level[leg] + net[leg] * since * scipy.special.exprel(-slope[leg] * since), 0, self.brim
        )

    def after(self, start: float, time: float = _FOR_EVER) -> float:
        *_, (begun, level, net, slope) = self._legs(start, time)
        since = -math.expm1(-slope * (time - begun)) / slope if slope else time - begun
        return min(max(level + net * since, 0), self.brim)

    def spilt(self, levels: Floats) -> Floats:
        """The share of the inflow that spills at each level."""
        if self.brim == math.inf or not self.inflow:
            return np.zeros_like(levels)
        return np.where(levels >= self.brim, max(1 - self._outflow(self.brim) / self.inflow, 0.0), 0.0)

    def _slope_of(self, piece: int) -> float:
        if piece + 1 >= len(self.knots):
            return self.slope
        return (self.outflows[piece + 1] - self.outflows[piece]) / (self.knots[piece + 1] - self.knots[piece])

    def _outflow(self, level: float) -> float:
        piece = bisect_right(self.knots, level) - 1
        return self.outflows[piece] + self._slope_of(piece) * (level - self.knots[piece])

    def _legs(self, level: float, until: float) -> Iterator[tuple[float, float, float, float]]:
        """Yield each linear piece's entry time, entry level, net inflow, and slope of the outflow."""
        time, level = 0.0, min(level, self.brim)
        rises = self.inflow > self._outflow(level)
        while time <= until:
            net = self.inflow - self._outflow(level)
            room = self.brim - level if rises else level
            if not room or net * (1 if rises else -1) <= 1e-13 * self.inflow:
                yield time, level, 0.0, 0.0
                return
            piece = (bisect_right if rises else bisect_left)(self.knots, level) - 1
            bound = min([*self.knots[piece + 1 : piece + 2], self.brim]) if rises else self.knots[piece]
            slope, straight = self._slope_of(piece), (bound - level) / net
            yield time, level, net, slope
            if straight == math.inf or slope * straight >= 1:
                return
            time, level = time + (-math.log1p(-slope * straight) / slope if slope else straight), bound


def moments(ends: Floats) -> Floats:
    """For each of equal rows, the midpoints of its `SAMPLES` parts and then its end."""
    return ends[:, None] - ends[0] * np.append(1 - (np.arange(SAMPLES) + 0.5) / SAMPLES, 0)


def waits(lines: Sequence[Line], times: Sequence[Floats], queue: Floats, within: float = 0) -> Floats:
    """The mean wait, the share served and the share served `within`, of fluid that joins a queue.

    `times` has each line's `moments` of arrival, and `queue` the fluid ahead at all of them, row by row.
    """
    left = np.concatenate([line.duration - each.ravel() for line, each in zip(lines, times, strict=True)])
    ahead = queue.flatten()
    wait, age, staying = np.zeros(len(ahead)), np.zeros(len(ahead)), np.ones(len(ahead))
    waiting, born = np.zeros(0, dtype=np.intp), 0
    for index, line in enumerate(lines):
        left[waiting] = line.duration
        ahead[waiting] -= max(line.servers - lines[index - 1].servers, 0)
        waiting, born = np.append(waiting, born + np.arange(times[index].size)), born + times[index].size
        waiting = waiting[ahead[waiting] > 0]
        leaving = min(max(line.giving_up, 1 / _FOR_EVER), _FOR_EVER)
        turn = np.log1p(leaving * ahead[waiting] / line.serving) / leaving
        spent = turn if index == len(lines) - 1 else np.minimum(turn, left[waiting])
        fading, mean_spent = np.exp(-leaving * spent), spent * scipy.special.exprel(-leaving * spent)
        wait[waiting] += staying[waiting] * mean_spent
        staying[waiting] *= fading
        age[waiting] += spent
        ahead[waiting] = ahead[waiting] * fading - line.serving * mean_spent
        waiting = waiting[spent < turn]
    return np.array([wait, staying, staying * (age <= within)]).reshape(3, *queue.shape)
