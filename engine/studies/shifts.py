"""Shifts of given lengths that cover what each interval needs, for the least paid hours.

It is an integer program. Each shift covers consecutive intervals, so its linear relaxation has a whole
solution (Veinott and Wagner), and the solver seldom needs to branch.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..core import Invalid, TooLarge, input_name, percent
from ..models.erlang.day import Counts
from .plan_backlog import Period

_MOST_SECONDS = 30.0


class Roster(NamedTuple):
    shifts: list[dict[str, Any]]  # `start`, `hours` and `people`
    rostered: Counts  # by interval
    warnings: list[str]


def cheapest_roster(period: Period, needed: Counts, lengths: Sequence[float]) -> Roster:
    """Cover `needed` with shifts of `lengths` hours, each within an unbroken run of intervals if it fits."""
    from scipy import optimize, sparse  # slow to import, and most plans have no shifts

    _require_whole_intervals(lengths, float(period.demand.lengths.min()))
    ends = np.cumsum(period.demand.lengths)
    firsts, hours = (grid.ravel() for grid in np.meshgrid(np.arange(len(ends)), np.unique(lengths)))
    run = np.cumsum(period.demand.after_gap)
    run_ends = np.searchsorted(run, run[firsts], "right")
    finishes = (ends - period.demand.lengths)[firsts] + 3600 * hours
    lasts = np.minimum(np.searchsorted(ends, finishes + 0.5), run_ends)
    counts = np.maximum(lasts - firsts, 0)
    places = np.repeat(lasts - np.cumsum(counts), counts) + np.arange(counts.sum())
    covers = sparse.csc_array(
        (np.ones(len(places)), places, np.append(0, np.cumsum(counts))), (len(ends), len(hours))
    )
    fits = finishes <= ends[run_ends - 1] + 0.5
    may_overhang = np.isin(run[firsts], run[covers @ fits == 0])
    solved = optimize.milp(
        hours,
        integrality=1,
        bounds=optimize.Bounds(0, np.where(fits | may_overhang, np.inf, 0)),
        constraints=optimize.LinearConstraint(covers, needed),
        options={"time_limit": _MOST_SECONDS, "mip_rel_gap": 0},
    )
    if solved.x is None:
        raise TooLarge(
            f"No shifts of these lengths were found in {_MOST_SECONDS:g} seconds. Plan a shorter period, or "
            f"change {input_name('shift_hours')}.",
            ["shift_hours", "file"],
        )
    people = np.rint(solved.x).astype(np.int64)
    shifts = [
        {"start": period.start_of(firsts[each]), "hours": float(hours[each]), "people": int(people[each])}
        for each in sorted(np.flatnonzero(people), key=firsts.__getitem__)
    ]
    early = (
        f"The search for shifts stopped early. They may cost {percent(solved.mip_gap)} more than the best."
    )
    return Roster(shifts, (covers @ people).astype(np.int64), [early] if solved.status else [])


def _require_whole_intervals(lengths: Sequence[float], interval: float) -> None:
    for hours in lengths:
        if abs(3600 * hours - max(round(3600 * hours / interval), 1) * interval) > 0.5:
            raise Invalid(
                f"A shift of {hours:g} hours ends in the middle of an interval. Give "
                f"{input_name('shift_hours')} in multiples of the forecast’s {interval / 60:g} minutes.",
                ["shift_hours"],
            )
