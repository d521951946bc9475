"""The many-server chain, one interval at a time: `advance` the calls present, then ask for their `fates`.

Both are pure, so a search may advance the same calls through an interval with several numbers of servers.
Service and patience are exponential. When servers leave, idle ones go first, and a busy one finishes its call
in overtime, holding nobody up (Ingolfsson, Akhmetshina, Budge, Li and Wu's exhaustive rule).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import accumulate, pairwise

import numpy as np

from ...numerics import line, uniformisation
from ...numerics.arrays import Floats, Mask
from ...numerics.birth_death import log_stationary
from ...numerics.growing import EDGE, MOST_STATES, NEGLIGIBLE, Reach, TooMany, last_that_matters, reach
from ...numerics.uniformisation import birth_death_moves, chain_of
from ...over_time.forward import SolvedStep, Truncated, by_row, solve_step
from ...over_time.solver import by_arrival
from .redials import Redials

RATIOS = ("service_level", "all_busy_probability", "abandon_probability", "mean_wait")  # over the arrivals
_MOST_NODES = 64


@dataclass(frozen=True)
class Interval:
    duration: float
    arrival_rate: float
    mean_service: float
    servers: int
    mean_patience: float | None = None
    queue_limit: int | None = None
    redials: Redials | None = None

    @property
    def giving_up(self) -> float:
        if self.mean_patience is None:
            return 0.0
        return 1 / self.mean_patience if self.mean_patience > 1e-100 else math.inf

    @property
    def max_present(self) -> float:
        """The most calls that can be present."""
        places = 0 if self.giving_up == math.inf else self.queue_limit
        return math.inf if places is None else self.servers + places

    @property
    def line(self) -> line.Line:
        return line.Line(self.duration, self.servers / self.mean_service, self.giving_up, self.servers)

    def deaths(self, counts: Floats) -> Floats:
        busy = np.minimum(counts, self.servers)
        return busy / self.mean_service + (counts - busy) * min(self.giving_up, 1e100)

    def floor(self, least: int) -> int:
        """A count below which the calls, starting from `least` or more, will not fall."""
        load = self.arrival_rate * self.mean_service
        return max(min(least - 4, int(min(load, self.servers) - 7.5 * math.sqrt(min(load, self.servers)))), 0)

    def reach(self, least: int, most: int) -> Reach:
        return reach(
            self.arrival_rate, self.deaths, most, self.duration, 1, self.floor(least), self.max_present
        )


@dataclass(frozen=True)
class Calls:
    """The chances of `first`, `first` + 1, ... calls being present, with this many servers on duty."""

    first: int
    chances: Floats
    servers: int
    away: float = 0.0  # the mean number of lost callers who will redial

    @property
    def counts(self) -> Floats:
        return np.arange(self.first, self.first + len(self.chances), dtype=float)


EMPTY = Calls(0, np.ones(1), 0)


@dataclass(frozen=True)
class Passage(SolvedStep[Floats]):
    """A solved interval. Its `space` is the number of calls present in each state."""

    interval: Interval
    # A call that arrives late in the interval may see the servers change before its answer time is up. So
    # the early part is kept apart, and later arrivals are summed by Gaussian quadrature.
    spent_early: Floats  # as `spent`, for the early part
    nodes: Floats  # the times of the quadrature
    weighed: Floats  # its weights, times the probabilities at those times
    overtime: float  # the mean time that the servers who left at its start stay on
    negligible: float  # the probability that `after` drops at either end
    away: float = 0.0  # as in `Calls`, at the end

    @property
    def counts(self) -> Floats:
        return self.space

    @cached_property
    def after(self) -> Calls:
        calls = _trimmed(int(self.counts[0]), self.at[-1], self.interval.servers, self.negligible)
        return replace(calls, away=self.away)

    @property
    def given_up(self) -> Floats:
        """The calls that give up during each row."""
        waiting = np.maximum(self.counts - self.interval.servers, 0)
        return self.spent @ waiting * min(self.interval.giving_up, 1e100)

    @property
    def blocked(self) -> Floats:
        is_full = self.counts[-1] == self.interval.max_present
        return self.interval.arrival_rate * self.spent[:, -1] * is_full


def steady(interval: Interval) -> Calls:
    """The calls present once a stable interval has run for long."""
    floor, top = steady_range(interval)
    deaths = interval.deaths(_counts(floor, top)[1:])
    chances = np.exp(log_stationary(np.full(len(deaths), float(interval.arrival_rate)), deaths))
    return _trimmed(floor, chances, interval.servers)


def steady_range(interval: Interval) -> tuple[int, int]:
    floor = interval.floor(interval.servers)
    top = replace(interval, duration=1e30).reach(interval.servers, floor).during
    return floor, int(min(floor + 1.2 * (top - floor), interval.max_present))


def advance(
    calls: Calls,
    interval: Interval,
    within: float,
    ends: Floats | None = None,
    changes: Sequence[float] = (0,),
    most_edge: float = EDGE,
) -> Passage:
    """Run the forward equations through an interval, with rows that finish at `ends`, or in one row.

    `within` is the answer time of the service level. `changes` says how long after the interval's end the
    servers or their rates may change; only those before `within` matter. The chain is cut where a count has
    a chance under `most_edge`. With redials, the passage's interval has the rate of all attempts.
    """
    if interval.redials:

        def play(rate: float) -> tuple[Passage, float]:
            level = replace(interval, arrival_rate=rate, redials=None)
            passage = advance(calls, level, within, ends, changes, most_edge)
            return passage, float((passage.given_up + passage.blocked).sum())

        passage, away = interval.redials.settle(calls.away, interval.arrival_rate, interval.duration, play)
        return replace(passage, away=away)
    ends = np.array([float(interval.duration)]) if ends is None else ends
    calls, overtime = _handed_over(calls, interval)
    last = calls.first + len(calls.chances) - 1
    floor, top = interval.floor(calls.first), max(interval.reach(calls.first, last).during, last)
    if most_edge > EDGE:
        top = min(top, _walk(calls, interval, most_edge))
    kinks = [interval.duration + change - within for change in changes if change < within]
    cut = max(min(kinks, default=interval.duration), 0.0)
    bounds = np.unique([cut, *ends[ends > cut], *(kink for kink in kinks if kink > cut)])

    def truncate(counts: Floats) -> Truncated:
        moves = chain_of(birth_death_moves(interval.arrival_rate, interval.deaths(counts[1:])), len(counts))
        start = np.zeros(len(counts))
        start[calls.first - int(counts[0]) :][: len(calls.chances)] = calls.chances
        boundaries = np.zeros((2, len(counts)), bool)
        boundaries[0, 0] = counts[0] > 0
        boundaries[1, -1] = counts[-1] < interval.max_present and interval.arrival_rate > 0
        nodes, _ = _gauss(bounds, moves.leaving.max())
        return Truncated(moves, start, boundaries, np.append(np.minimum(ends, cut), nodes))

    def widen(counts: Floats, too_likely: Mask) -> Floats:
        fewer, more = (len(counts) // 3 + 8) * too_likely
        return _counts(max(counts[0] - fewer, 0), min(counts[-1] + more, interval.max_present))

    solved = solve_step(_counts(floor, top), truncate, widen, ends, most_edge)
    nodes, weights = _gauss(bounds, solved.generator.leaving.max())
    return Passage(
        **vars(solved),
        interval=interval,
        spent_early=by_row(solved.extra_spent[: len(ends)]),
        nodes=nodes,
        weighed=weights[:, None] * solved.extra_at[len(ends) :],
        overtime=overtime,
        negligible=most_edge * NEGLIGIBLE / EDGE,
    )


def _counts(least: float, most: float) -> Floats:
    if most - least > MOST_STATES:
        raise TooMany
    return np.arange(least, most + 1.0)


def fates(passages: Sequence[Passage], within: float, later: Sequence[Interval] = ()) -> dict[str, Floats]:
    """Totals over the calls that arrive in each row: `arrivals`, and the numerator of each of `RATIOS`.

    Also `number` and `queue`, the means at the row's end. `later` are the intervals that follow, of which
    only the servers and their rates matter; the last one stays until every call has left.
    """
    intervals = [*(passage.interval for passage in passages), *later]
    places = max(max(int(passage.counts[-1]) - passage.interval.servers for passage in passages), 0)
    owed = line.owed([each.line for each in intervals], [passage.ends for passage in passages], places)
    parts = []
    for index, passage in enumerate(passages):
        interval, counts = passage.interval, passage.counts
        waiting = np.maximum(counts - interval.servers, 0).astype(np.intp)
        rate, waited = interval.arrival_rate, passage.spent @ waiting
        wait, lost = np.einsum("rkn,rn->kr", owed[index][:, :, waiting], passage.at)
        parts.append(
            {
                "arrivals": rate * passage.spent.sum(axis=1),
                "service_level": rate * _in_time(passage, _ahead(intervals, index, within), within),
                "all_busy_probability": rate * passage.spent @ (counts >= interval.servers),
                "abandon_probability": passage.blocked + by_arrival(passage.given_up, lost),
                "mean_wait": by_arrival(waited, wait),
                "number": passage.at[1:] @ counts,
                "queue": passage.at[1:] @ waiting,
            }
        )
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def changes_after(intervals: Sequence[Interval], index: int, within: float) -> list[float]:
    """The `changes` of `advance`, for one of these intervals."""
    ends = accumulate(each.duration for each in _ahead(intervals, index, within)[:-1])
    return [end - intervals[index].duration for end in ends]


def _ahead(intervals: Sequence[Interval], index: int, within: float) -> list[line.Line]:
    """The lines that a call of one interval can see before its time is up, with like ones joined."""
    joined, time = [intervals[index].line], 0.0
    for later in range(index + 1, len(intervals)):
        if time >= within:
            break
        last, each = joined[-1], intervals[later].line
        if (last.serving, last.giving_up, last.servers) == (each.serving, each.giving_up, each.servers):
            joined[-1] = replace(each, duration=last.duration + each.duration)
        else:
            joined.append(each)
        time += each.duration
    return joined


def _in_time(passage: Passage, lines: Sequence[line.Line], within: float) -> Floats:
    """The time in each row during which an arrival would be answered in time."""
    counts, interval = passage.counts, passage.interval
    free = counts < interval.servers
    joins = ~free & (counts < interval.max_present)
    place = (counts[joins] - interval.servers).astype(np.intp)
    total = passage.spent @ free
    if not any(each.giving_up for each in lines):  # then nobody far back in the line gets a turn in time
        ahead = uniformisation.last_jump(within * max(each.serving for each in lines))
        place = place[: ahead + sum(max(after.servers - each.servers, 0) for each, after in pairwise(lines))]
        joins[np.flatnonzero(joins)[len(place) :]] = False
    if len(place):
        places = int(place[-1]) + 1
        total += (
            passage.spent_early[:, joins] @ line.served_by(lines[0], np.array([within]), places)[0, place]
        )
        if len(passage.nodes):
            chances = line.served_within(lines, passage.nodes, within, places)[:, place]
            late = (passage.weighed[:, joins] * chances).sum(axis=1)
            total += np.bincount(np.searchsorted(passage.ends, passage.nodes), late, len(total))
    return total


def _walk(calls: Calls, interval: Interval, chance: float) -> int:
    """A count that a random walk from these calls, with every server busy, passes with about this chance."""
    serving, rate = interval.line.serving, interval.arrival_rate
    depths = np.maximum(np.log(np.maximum(calls.chances, 1e-300) / chance), 0)
    drift, variance = (rate - serving) * interval.duration, (rate + serving) * interval.duration
    rises = np.sqrt(2 * variance * depths) + drift
    if drift < 0:  # the furthest rise may then come before the end
        rises = np.where(rises > -drift, rises, depths * variance / (-2 * drift))
    return int(max((np.maximum(calls.counts, interval.servers) + rises).max(), calls.counts[-1])) + 4


def _handed_over(calls: Calls, interval: Interval) -> tuple[Calls, float]:
    """The calls that count once the interval has begun, and the overtime for those that no longer do."""
    counts = calls.counts
    if interval.servers >= calls.servers and counts[-1] <= interval.max_present:
        return calls, 0.0
    finishing = np.maximum(np.minimum(counts, calls.servers) - interval.servers, 0)
    left = np.minimum(counts - finishing, interval.max_present).astype(np.intp)
    kept = Calls(int(left[0]), np.bincount(left - left[0], calls.chances).astype(float), interval.servers)
    return kept, float(finishing @ calls.chances) * interval.mean_service


def _trimmed(first: int, chances: Floats, servers: int, negligible: float = NEGLIGIBLE) -> Calls:
    skipped = len(chances) - 1 - last_that_matters(chances[::-1], negligible)
    kept = chances[skipped : last_that_matters(chances, negligible) + 1]
    return Calls(first + skipped, kept / kept.sum(), servers)


def _gauss(bounds: Floats, rate: float) -> tuple[Floats, Floats]:
    """Nodes and weights between each two bounds, enough for a chain that jumps at this rate."""
    nodes, weights = [np.zeros(0)], [np.zeros(0)]
    for start, length in zip(bounds.tolist(), np.diff(bounds).tolist(), strict=False):
        points, shares = _legendre(min(4 + math.ceil(1.2 * math.sqrt(rate * length)), _MOST_NODES))
        nodes.append(start + length * (points + 1) / 2)
        weights.append(length * shares / 2)
    return np.concatenate(nodes), np.concatenate(weights)


_legendre = cache(np.polynomial.legendre.leggauss)
