"""Finds the move of one server between two intervals that most increases the calls answered in time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ...numerics.arrays import Counts, Floats, Indices
from . import transient_chain as chain
from .day import Demand
from .measures import Measures
from .targets import all_hold
from .transient_chain import Calls, Passage

_ALL_TRIED = 24  # with more staffed intervals than this, only a shortlist of promising ones is tried
_SHORTLIST = 4
_FINALISTS = 2
_FORGOTTEN = 1e-5  # two distributions of the calls present count as equal if they differ by less in total
_WORTHWHILE = 0.05  # a move must gain more than this many calls answered in time


@dataclass(frozen=True)
class Move:
    source: int
    target: int
    gain: float  # calls answered in time, over all intervals


def best_move(
    demand: Demand,
    servers: Counts,
    found: Measures,
    passages: Mapping[int, Passage],
    bounds: dict[str, float],
    rows: slice,
) -> Move | None:
    """The best move of one server within `rows`. An interval that meets `bounds` must still meet them.

    `found` (the metrics) and `passages` (the solved intervals) come from `day.judge` for these `servers`.
    Each move is solved by the forward equations, so its gain includes the effect on neighbouring intervals.
    """
    met, level = all_hold(bounds, found), found["service_level"]
    open_periods = list(demand.open_periods(servers))

    def gain(changes: dict[int, int]) -> float:
        total = 0.0
        for whole in open_periods:
            here = {at - whole.first: more for at, more in changes.items()}
            if not (here := {at: more for at, more in here.items() if 0 <= at < len(whole.intervals)}):
                continue
            period = replace(whole, intervals=list(whole.intervals))
            for index, more in here.items():
                period.staff(index, period.intervals[index].servers + more)
            calls: Calls | None = None  # the calls carried into the next interval; None if unchanged
            for index in range(len(period.intervals)):
                passage = usual = passages[row := whole.first + index]
                if calls is not None or index in here:
                    passage = period.advance(
                        index, calls or (passages[row - 1].after if index else chain.EMPTY)
                    )
                    calls = None if _alike(passage.after, usual.after) else passage.after
                elif not any(index < at <= period.last_in_time(index) for at in here):
                    continue
                seen = period.measures(index, [passage])
                if met[row] and demand.calls[row] and not all_hold(bounds, seen)[0]:
                    return -np.inf
                total += demand.calls[row] * (seen["service_level"][0] - level[row])
        return total

    def finalists(candidates: Indices, more: int) -> list[int]:
        gains = {row: gain({row: more}) for row in candidates.tolist()}
        return sorted((row for row in gains if gains[row] > -np.inf), key=lambda row: -gains[row])[
            :_FINALISTS
        ]

    takers, givers = (rows.start + np.flatnonzero(able[rows]) for able in (servers > 0, (servers > 1) & met))
    if not len(givers):
        return None
    if len(takers) > _ALL_TRIED:
        # Estimate one server's effect as the calls not answered in time, over √servers, in this interval and
        # the next. Also try adding one where a backlog begins, and removing one where service is best.
        missed = demand.calls * (1 - level) / np.sqrt(np.maximum(servers, 1))
        onward = missed + np.append(missed[1:], 0)
        takers = np.union1d(_highest(takers, onward), _highest(takers, onward * np.append(1, level[:-1])))
        givers = np.union1d(_highest(givers, -onward), _highest(givers, level + np.append(level[1:], 1)))
    moves = [
        Move(source, target, float(gain({source: -1, target: 1})))
        for source, target in product(finalists(givers, -1), finalists(takers, 1))
        if source != target and demand.lengths[source] == demand.lengths[target]
    ]
    return max((move for move in moves if move.gain > _WORTHWHILE), key=lambda move: move.gain, default=None)


def _highest(rows: Indices, scores: Floats) -> Indices:
    return rows[np.argsort(-scores[rows], kind="stable")[:_SHORTLIST]]


def _alike(one: Calls, other: Calls) -> bool:
    counts = np.append(one.counts, other.counts).astype(np.intp)
    gaps = np.bincount(counts, np.append(one.chances, -other.chances))
    return one.servers == other.servers and bool(np.abs(gaps).sum() + abs(one.away - other.away) < _FORGOTTEN)
