"""A forecast's intervals played one after another, so that each inherits the calls that the last one left.

The queue starts empty at the first interval and after each gap. An interval with nobody on duty is closed:
its calls are lost, and it acts as a gap. Before a gap, the servers stay until the last call has left; callers
who have yet to redial then do not come back.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ...numerics import line
from ...numerics.arrays import Counts, Floats, Mask
from ...numerics.growing import TooMany
from ...numerics.uniformisation import TooStiff, last_jump
from . import transient_chain as chain
from .measures import Measures
from .params import MUCH_LATER, CallerParams
from .redials import USUAL_ROUNDS, Redials
from .transient_chain import Calls, Interval, Passage

Progress = Callable[[float], None]

BLOCK = 96  # intervals whose chances are held at once, so that memory does not grow with the days
_EDGE = 1e-7  # the most chance at a cut of the chain; shares are then good to 10⁻⁶
_CLOSED = {"service_level": 0.0, "abandon_probability": 1.0}
_MEASURES = ("service_level", "occupancy", "mean_wait", "abandon_probability", "queue_at_end", "overtime")


class Unsolvable(ArithmeticError):
    """The chain of the interval `args[0]` is too large or too stiff."""


@dataclass(frozen=True)
class Demand:
    """The calls of each interval. Times are in seconds."""

    lengths: Floats
    calls: Floats
    handling: Floats  # above 0
    after_gap: Mask
    callers: CallerParams  # with a `redial_delay`, if one was given

    def part(self, rows: slice) -> "Demand":
        columns = self.lengths[rows], self.calls[rows], self.handling[rows], self.after_gap[rows]
        return Demand(*columns, self.callers)

    def redials(self, handling: float) -> Redials | None:
        delay = getattr(self.callers, "redial_delay", None) or MUCH_LATER * handling
        return Redials(self.callers.redial_probability, delay) if self.callers.redials else None

    def open_periods(self, servers: Counts) -> Iterator["OpenPeriod"]:
        """The runs of intervals that are open, with no gap between them."""
        is_open = servers > 0
        goes_on = is_open[1:] & is_open[:-1] & ~self.after_gap[1:]
        firsts = np.flatnonzero(is_open & np.append(True, ~goes_on))
        lasts = np.flatnonzero(is_open & np.append(~goes_on, True))
        patience, places = self.callers.mean_patience, self.callers.queue_limit
        columns = self.lengths, self.calls / self.lengths, self.handling, servers
        for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
            rows = zip(*(column[first : last + 1].tolist() for column in columns), strict=True)
            intervals = [
                Interval(time, rate, size, count, patience, places, self.redials(size))
                for time, rate, size, count in rows
            ]
            yield OpenPeriod(first, intervals, self.callers.answer_within)


@dataclass(frozen=True)
class OpenPeriod:
    """Open intervals in a row. A search changes the servers of `intervals` in place."""

    first: int  # its place in the demand
    intervals: list[Interval]
    within: float

    def staff(self, index: int, servers: int) -> None:
        self.intervals[index] = replace(self.intervals[index], servers=servers)

    def advance(self, index: int, calls: Calls) -> Passage:
        """Solve one interval. The result holds for any servers in later intervals."""
        later = self.intervals[index + 1 : self.last_in_time(index) + 1]
        changes = np.cumsum([0, *(each.duration for each in later)])[:-1].tolist()
        with self._blamed(index):
            return chain.advance(calls, self.intervals[index], self.within, changes=changes, most_edge=_EDGE)

    def last_in_time(self, index: int) -> int:
        """The last interval in which a call of this one can be answered in time."""
        time = 0.0
        while time < self.within and index + 1 < len(self.intervals):
            index += 1
            time += self.intervals[index].duration
        return index

    def last_waiting(self, index: int, passage: Passage) -> int:
        """The last interval that matters to a call of this one."""
        ahead = last_jump(max(passage.counts[-1] - passage.interval.servers, 0))
        last, left = index, float(ahead)
        while left > 0 and last + 1 < len(self.intervals):
            last += 1
            each = self.intervals[last]
            left -= each.duration * (each.line.serving + each.giving_up * ahead / 32)
        return max(last, self.last_in_time(index))

    def measures(self, start: int, passages: Sequence[Passage]) -> Measures:
        """The measures of the calls that arrive in these intervals, however long they then wait."""
        end = start + len(passages)
        later = self.intervals[end : self.last_waiting(end - 1, passages[-1]) + 1]
        with self._blamed(start):
            seen = chain.fates(passages, self.within, later)
        has_calls, arrivals = seen["arrivals"] > 0, np.maximum(seen["arrivals"], 1e-300)
        overtime = np.array([passage.overtime for passage in passages])
        if end == len(self.intervals):
            overtime[-1] += _work_left(passages[-1])
        on_duty = np.array([each.interval.servers * each.interval.duration for each in passages])
        busy = [each.spent[0] @ np.minimum(each.counts, each.interval.servers) for each in passages]
        return {
            "service_level": np.where(has_calls, np.minimum(seen["service_level"] / arrivals, 1), 1),
            "occupancy": np.minimum(busy / on_duty, 1),
            "mean_wait": np.where(has_calls, seen["mean_wait"] / arrivals, 0),
            "abandon_probability": np.where(
                has_calls, np.minimum(seen["abandon_probability"] / arrivals, 1), 0
            ),
            "queue_at_end": seen["queue"],
            "overtime": overtime,
        }

    def record(self, found: Measures, start: int, passages: Sequence[Passage]) -> None:
        for name, values in self.measures(start, passages).items():
            found[name][self.first + start :][: len(passages)] = values

    @contextmanager
    def _blamed(self, index: int) -> Iterator[None]:
        try:
            yield
        except (TooMany, TooStiff):
            raise Unsolvable(self.first + index) from None


def closed(demand: Demand) -> Measures:
    """The measures with nobody on duty. Where no call comes, none is missed."""
    found = {name: np.where(demand.calls > 0, _CLOSED.get(name, 0.0), 0.0) for name in _MEASURES}
    found["service_level"][demand.calls == 0] = 1
    return found


def judge(
    demand: Demand, servers: Counts, progress: Progress, kept: dict[int, Passage] | None = None
) -> Measures:
    """What each interval's calls meet, by the forward equations. `kept` is given every passage."""
    found = closed(demand)
    for period in demand.open_periods(servers):
        calls, count = chain.EMPTY, len(period.intervals)
        for start in range(0, count, BLOCK):
            passages = []
            for index in range(start, min(start + BLOCK, count)):
                passages.append(period.advance(index, calls))
                calls = passages[-1].after
                progress((period.first + index + 1) / len(servers))
            period.record(found, start, passages)
            if kept is not None:
                kept.update(enumerate(passages, period.first + start))
    return found


def backlog(demand: Demand, servers: Counts) -> Floats:
    """About the most calls that wait in each interval, by the fluid limit."""
    excess = demand.calls - servers * demand.lengths / demand.handling
    most = np.full(len(excess), np.inf if demand.callers.queue_limit is None else demand.callers.queue_limit)
    if (patience := demand.callers.mean_patience) is not None:
        most = np.minimum(most, (demand.calls / demand.lengths).max() * patience)
    waiting, found = 0.0, []
    limits = np.where(servers > 0, most, 0).tolist()
    for more, limit, afresh in zip(excess.tolist(), limits, demand.after_gap.tolist(), strict=True):
        before = 0.0 if afresh else waiting
        waiting = min(max(before + more, 0), limit)
        found.append(max(before, waiting))
    return np.array(found)


def seconds(demand: Demand, servers: Counts) -> Floats:
    """About how long `judge` takes over each interval, on one core."""
    waiting, patience = backlog(demand, servers), demand.callers.mean_patience
    states = 40 + 25 * np.sqrt(servers) + waiting + 15 * np.sqrt(waiting)
    jumps = demand.calls + demand.lengths * servers / demand.handling
    if patience:
        jumps = jumps + demand.lengths * (waiting + 10) / max(patience, 1e-9)
    squaring = np.where(states < 1600, np.log2(2 + jumps) * 1e-10 * states**3 + 5e-3, np.inf)
    spanned = np.minimum(demand.callers.answer_within / demand.lengths, len(servers))
    crossing = 1e-3 * np.ceil(spanned) ** 2 + 2e-8 * states * jumps * spanned
    rounds = USUAL_ROUNDS if demand.callers.redials else 1
    return rounds * (servers > 0) * (1e-3 + crossing + np.minimum(2e-9 * states * jumps, squaring))


def _work_left(passage: Passage) -> float:
    """The time that it takes to serve the calls present at the end, less those that will give up."""
    interval = passage.interval
    waiting = np.maximum(passage.counts - interval.servers, 0).astype(np.intp)
    giving_up = line.owed([interval.line], [passage.ends], int(waiting[-1]))[0][-1, 1, waiting]
    return float(passage.at[-1] @ (passage.counts - giving_up)) * interval.mean_service
