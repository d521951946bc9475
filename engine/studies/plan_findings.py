"""A plan's busiest day, worst period and best change of roster, as records and as sentences."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core import Vocabulary, counted, current_vocabulary, filled, number, percent, slots
from ..models.erlang import day
from ..models.erlang.day import Counts, Demand
from ..models.erlang.day_moves import best_move
from ..models.erlang.measures import Measures
from ..models.erlang.targets import METRIC_OF, all_hold, holds
from ..models.erlang.transient_chain import Passage
from ..readers.traffic import Forecast
from .plan_backlog import Period, days, judge, naming_the_interval, require_within_limits, with_margins

Finding = dict[str, Any]

_SERVICE = ("service_level", "mean_wait", "abandon_probability")
_MOST_DAY_SECONDS = 10.0  # for a check that nobody asked for


def say(template: str) -> str:
    """Fill a template with the page's vocabulary. Outside a page, jobs are called calls."""
    return filled(
        template, slots(current_vocabulary() if current_vocabulary().labels else Vocabulary(jobs="calls"))
    )


def overall(demand: Demand, servers: Counts, found: Measures) -> dict[str, float]:
    weights, on_duty = demand.calls if demand.calls.any() else None, servers * demand.lengths
    return {
        "occupancy": float(found["occupancy"] @ on_duty / (on_duty.sum() or 1)),
        **{name: float(np.average(found[name], weights=weights)) for name in _SERVICE},
    }


def missed(period: Period, found: Measures) -> NDArray[np.bool_]:
    return ~all_hold(period.targets, found) & (period.demand.calls > 0)


def judge_busiest_day(period: Period, servers: Counts) -> Finding:
    """The day with the most calls, under these servers and with the backlog counted."""
    wide, rows = with_margins(period.demand, busiest_day(period.forecast))
    part = replace(period.part(wide), most_seconds=_MOST_DAY_SECONDS)
    require_within_limits(part, servers[wide], 1)
    return summary(part, servers[wide], judge(part, servers[wide]), rows)


def summary(period: Period, servers: Counts, found: Measures, rows: slice) -> Finding:
    """The service in these rows of the period."""
    found = {name: values[rows] for name, values in found.items()}
    part, worst = period.part(rows), int(found["service_level"].argmin())
    whole = overall(part.demand, servers[rows], found)
    as_row = {name: np.array([value]) for name, value in whole.items()}
    return {
        "start": part.start_of(0),
        "calls": float(part.demand.calls.sum()),
        **whole,
        "misses": [name for name, bound in period.targets.items() if not holds(name, bound, as_row)[0]],
        "intervals": len(part.demand.calls),
        "intervals_missed": int(missed(part, found).sum()),
        "worst_start": part.start_of(worst),
        "worst_service_level": float(found["service_level"][worst]),
    }


def worst_stretch(period: Period, found: Measures) -> Finding | None:
    """The run of intervals that miss a target with the most calls not answered in time, if there is one."""
    if not (under := missed(period, found)).any():
        return None
    forecast, demand = period.forecast, period.demand
    begins = under & (demand.after_gap | np.append(True, ~under[:-1]))
    runs, late = np.cumsum(begins) * under, demand.calls * (1 - found["service_level"])
    rows = np.flatnonzero(runs == 1 + np.bincount(runs, late)[1:].argmax())
    return {
        "start": forecast.start_of(rows[0]),
        "end": forecast.end_of(rows[-1]),
        "intervals": len(rows),
        "calls": float(demand.calls[rows].sum()),
        **{name: float(np.average(found[name][rows], weights=demand.calls[rows])) for name in _SERVICE},
    }


def helpful_move(
    period: Period, servers: Counts, found: Measures, passages: dict[int, Passage] | None
) -> Finding | None:
    """Within the day that has the most late calls. `passages` are `judge`'s, if the forecast is one day."""
    late = period.demand.calls * (1 - found["service_level"])
    wide, movable = with_margins(period.demand, max(days(period.forecast), key=lambda rows: late[rows].sum()))
    part = period.part(wide)
    with naming_the_interval(part):
        if passages is None:
            passages = {}
            found = day.judge(part.demand, servers[wide], lambda share: None, passages)
        if (move := best_move(part.demand, servers[wide], found, passages, period.targets, movable)) is None:
            return None
    return {"from": part.start_of(move.source), "to": part.start_of(move.target), "calls_gained": move.gain}


def moment(label: str, beside: str = "") -> str:
    """A start without its seconds, and without its date if that is the date of `beside`."""
    date, _, clock = label.rpartition(" ")
    if clock.count(":") != 2:
        return label
    return f"{'' if beside.startswith(date) else date} {clock.removesuffix(':00')}".strip()


def shortfall(busiest: Finding, inputs: Mapping[str, Any]) -> str:
    """A warning about a day that misses a target."""
    figures = []
    for target in busiest["misses"]:
        value, bound = busiest[METRIC_OF[target]], inputs[target]
        said = {
            "min_service_level": f"answers {percent(value)} of {{jobs}} in time",
            "max_abandon": f"loses {percent(value)} of {{jobs}}",
            "max_mean_wait": f"has an average wait of {number(value)} s",
            "max_occupancy": f"has an occupancy of {percent(value)}",
        }[target]
        wanted = f"{bound:g} s" if target == "max_mean_wait" else f"{100 * bound:g}%"
        figures.append(f"{say(said)}, against a target of {wanted}")
    date = busiest["start"].rpartition(" ")[0] if busiest["start"].count("-") == 2 else ""
    return (
        f"This plan misses its target once the backlog is counted: its busiest day{date and f', {date},'} "
        f"{', and '.join(figures)}. {intervals_under(busiest)}"
    )


def intervals_under(judged: Finding) -> str:
    if not (count := judged["intervals_missed"]):
        return "No interval is under target."
    return (
        f"{count:,} of {counted(judged['intervals'], 'interval')} {'is' if count == 1 else 'are'} under "
        f"target; the lowest service level is {percent(judged['worst_service_level'])}, at "
        f"{moment(judged['worst_start'])}."
    )


def busiest_day_in_words(busiest: Finding) -> str:
    """A sentence about the busiest day, when it meets its targets."""
    return say(
        f"With the backlog counted, the busiest day answers {percent(busiest['service_level'])} of {{jobs}} "
        f"in time. {intervals_under(busiest)}"
    )


def roster_in_words(roster: Finding, inputs: Mapping[str, Any]) -> list[str]:
    """How the column was taken, the worst stretch, and the best move."""
    taken = "the {servers} on duty, with no shrinkage taken off"
    if roster["taken_as"] == "scheduled":
        taken = f"the {{servers}} scheduled, of whom {100 * (1 - inputs['shrinkage']):g}% are on duty"
    said = []
    if worst := roster["worst_stretch"]:
        said.append(
            f"The worst period is {moment(worst['start'])} to {moment(worst['end'], worst['start'])}: "
            f"{percent(worst['service_level'])} of its {worst['calls']:,.0f} {{jobs}} are answered in time, "
            f"and the average wait is {number(worst['mean_wait'])} s."
        )
    if move := roster["best_move"]:
        said.append(
            f"Moving one {{server}} from the interval at {moment(move['from'])} to the one at "
            f"{moment(move['to'], move['from'])} helps most: {move['calls_gained']:,.1f} more {{jobs}} are "
            "answered in time."
        )
    elif worst and not roster["moves_tried"]:
        said.append("No move of one {server} is suggested, since redials make its effect too hard to verify.")
    elif worst:
        said.append("No move of one {server} was found that helps and takes no other interval under target.")
    return [f"The column “{roster['column']}” was taken as {say(taken)}.", *map(say, said)]


def assumption(overtime_hours: float, has_redials: bool) -> str:
    redials = " Because of redials, these figures come from a simulation, and each redial counts again."
    return say(
        "When a shift ends, idle {servers} leave first, and a busy one finishes its {job} before leaving. At "
        "closing, those on duty stay until the queue is empty. That adds "
        f"{number(overtime_hours, 1)} hours of overtime to the hours on duty.{redials * has_redials}"
    )


def busiest_day(forecast: Forecast) -> slice:
    return max(days(forecast), key=lambda rows: forecast.calls[rows].sum())
