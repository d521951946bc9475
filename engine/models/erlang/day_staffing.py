"""The fewest servers with which each interval meets its targets, with the backlog counted.

It sweeps forward. A call may wait into later intervals, so when one changes, the sweep steps back to those
that counted on it. It ends where no interval could lose a server and still meet its own targets, unless
neighbours keep handing their work on, as with an answer time beyond an interval.
"""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ...numerics.arrays import Counts, Floats
from ...numerics.search import first_passing
from . import transient_chain as chain
from .day import BLOCK, Demand, OpenPeriod, Progress, Unsolvable, closed
from .measures import Measures
from .params import MOST_SERVERS, StaffingParams
from .staffing import fractional_servers, staff
from .targets import all_hold, chosen
from .transient_chain import Calls, Passage

_MOST_CUTS = 4  # after so many an interval may only gain servers, which ends any cycle between neighbours


@dataclass
class _Tried:
    """An interval's passages from one opening, by the number of servers."""

    opening: Calls
    passages: dict[int, Passage] = field(default_factory=dict)
    measures: dict[int, Measures] = field(default_factory=dict)  # of the latest search only
    counts_on: int = 0  # the last interval whose servers bear on its targets


def staff_with_backlog(
    demand: Demand, params: StaffingParams, progress: Progress
) -> tuple[Counts, Floats, Measures]:
    """The servers, the fractional servers, and what the servers achieve.

    An interval with no calls is closed.
    """
    servers, found = _first_guess(demand, params), closed(demand)
    with_one_fewer = {name: np.full(len(servers), np.nan) for name in found}
    for period in demand.open_periods(servers.copy()):
        _sweep(period, chosen(params), found, with_one_fewer, lambda done: progress(done / len(servers)))
        servers[period.first :][: len(period.intervals)] = [each.servers for each in period.intervals]
    return servers, _fractional(servers, found, with_one_fewer, params), found


def _fractional(servers: Counts, found: Measures, with_one_fewer: Measures, params: StaffingParams) -> Floats:
    """Where the targets come to hold between one server fewer and the servers chosen.

    An interval that must keep its servers for a neighbour's sake was not tried with fewer, and needs all.
    """
    pair = {name: np.column_stack([with_one_fewer[name], found[name]]) for name in found}
    # The load is no lower bound here, since an interval may leave some of its work to the next.
    fractional, _ = fractional_servers(servers.astype(float), np.zeros(len(servers)), pair, params)
    is_known = (servers == 1) | ~np.isnan(with_one_fewer["service_level"])
    return np.where(is_known, fractional, servers)


def _first_guess(demand: Demand, params: StaffingParams) -> Counts:
    """Steady staffing for the work that unlimited servers would have in hand (the modified offered load)."""
    present, loads = 0.0, []
    columns = demand.lengths, demand.calls, demand.handling, demand.after_gap
    for length, calls, handling, afresh in zip(*(column.tolist() for column in columns), strict=True):
        load = calls * handling / length
        lag, fading = (0 if afresh else present) - load, -math.expm1(-length / handling)
        loads.append(max(load + lag * fading * handling / length, 1e-9) if calls else 0)
        present = load + lag * (1 - fading) if calls else 0
    return staff(np.array(loads) / demand.handling, demand.handling, params).servers


def _sweep(
    period: OpenPeriod,
    bounds: dict[str, float],
    found: Measures,
    with_one_fewer: Measures,
    progress: Progress,
) -> None:
    """Staffs the period in place, and fills in its rows of `found` and `with_one_fewer`."""
    intervals, cuts = period.intervals, Counter[int]()
    looks_far = bool(bounds.keys() & {"max_abandon", "max_mean_wait"})
    tried: dict[int, _Tried] = {}
    index = recorded = furthest = 0
    promised = -1  # recorded intervals count on the servers up to this one

    def passage(index: int) -> Passage:
        here, servers = tried[index], intervals[index].servers
        if servers not in here.passages:
            here.passages[servers] = period.advance(index, here.opening)
        return here.passages[servers]

    def passes(servers: int) -> bool:
        period.staff(index, servers)
        measures = tried[index].measures[servers] = period.measures(index, [passage(index)])
        return bool(all_hold(bounds, measures)[0])

    def record(end: int) -> None:
        period.record(found, recorded, [passage(each) for each in range(recorded, end)])
        for each in range(recorded, end):
            for name, value in tried[each].measures.get(intervals[each].servers - 1, {}).items():
                with_one_fewer[name][period.first + each] = value[0]

    tried[0] = _Tried(chain.EMPTY)
    while index < len(intervals):
        here, before = tried[index], intervals[index].servers
        here.measures.clear()
        may_cut = index > promised and cuts[index] < _MOST_CUTS
        servers = first_passing(passes, 1 if may_cut else before, MOST_SERVERS, guess=before)
        if servers is None:
            raise Unsolvable(period.first + index)
        period.staff(index, servers)
        cuts[index] += servers < before
        here.counts_on = (
            period.last_waiting(index, passage(index)) if looks_far else period.last_in_time(index)
        )
        if index + 1 not in tried or tried[index + 1].opening is not passage(index).after:
            tried[index + 1] = _Tried(passage(index).after)
        upset = (each for each in range(recorded, index) if tried[each].counts_on >= index)
        index = next(upset, index + 1) if servers != before else index + 1
        if index > furthest:
            progress(period.first + (furthest := index))
        if index - recorded >= 2 * BLOCK:
            record(recorded + BLOCK)
            promised = max(
                promised, *(tried.pop(each).counts_on for each in range(recorded, recorded + BLOCK))
            )
            recorded += BLOCK
    record(len(intervals))
