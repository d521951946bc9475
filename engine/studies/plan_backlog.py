"""Prepare a forecast for the solver that carries a backlog between intervals, and check its size limits."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..core import TooLarge
from ..core.words import input_name
from ..models.erlang import day, day_simulation
from ..models.erlang.day import Counts, Demand, Progress
from ..models.erlang.measures import Measures
from ..models.erlang.params import CallerParams
from ..readers.traffic import Forecast

MOST_SERVERS = 5_000
MOST_WAITING = 20_000
MOST_SECONDS = 3600.0
DEFAULT_SECONDS = 300.0  # for a user who did not ask for the backlog, and so does not expect a long wait
STAFFING_COST = 5  # staffing takes this many times as long as evaluating given servers
_MOST_SPANNED = 12  # intervals that the answer time may cover
_DAY = 86_400


def demand_of(forecast: Forecast, callers: CallerParams) -> Demand:
    """An interval that gives no handling time takes that of the interval before it."""
    known = forecast.handling > 0
    latest = np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))
    handling = forecast.handling[latest] if known.any() else np.ones(len(known))
    delay = getattr(callers, "redial_delay", None)
    after_gap = np.append(True, np.diff(forecast.starts) > forecast.lengths[:-1] + 0.5)
    return Demand(forecast.lengths, forecast.calls, handling, after_gap, callers, delay)


def days(forecast: Forecast) -> list[slice]:
    """The rows of each calendar day. Up to 24 hours are one day, though they pass midnight."""
    if forecast.starts[-1] + forecast.lengths[-1] - forecast.starts[0] <= _DAY:
        return [slice(0, len(forecast.starts))]
    dates = (forecast.timeline.origin // 10**9 + forecast.starts) // _DAY
    edges = [0, *(np.flatnonzero(np.diff(dates) > 0) + 1).tolist(), len(dates)]
    return list(map(slice, edges[:-1], edges[1:]))


def with_margins(demand: Demand, rows: slice) -> slice:
    """These rows, with enough before them to build their backlog and enough after them to answer it."""
    redials = demand.redials(longest := demand.handling[rows].max())
    margin = max(20 * longest, 2 * demand.callers.answer_within, 5 * redials.delay if redials else 0, 7200)
    count = min(int(np.ceil(margin / demand.lengths[rows].min())), day.BLOCK)
    return slice(max(rows.start - count, 0), min(rows.stop + count, len(demand.calls)))


def judge(
    forecast: Forecast, demand: Demand, servers: Counts, progress: Progress, first: int = 0
) -> Measures:
    """The service that these servers give. It is exact, unless redials make a simulation necessary."""
    with naming_the_interval(forecast, first):
        return (day_simulation.judge if demand.callers.redials else day.judge)(demand, servers, progress)


def seconds(demand: Demand, servers: Counts, cost: float) -> float:
    """The CPU time of `cost` evaluations of these servers. With redials, only staffing solves equations."""
    equations = cost * float(day.seconds(demand, servers).sum())
    simulation = day_simulation.seconds(demand, servers)
    if cost >= STAFFING_COST:
        return equations + day_simulation.USUAL_PASSES * simulation
    return simulation or equations


def require_within_limits(
    forecast: Forecast, demand: Demand, servers: Counts, cost: float, most_seconds: float, first: int = 0
) -> None:
    """`cost` counts evaluations, and `first` is the forecast's row at which the demand begins."""
    callers = demand.callers
    if callers.answer_within > _MOST_SPANNED * demand.lengths.min():
        raise TooLarge(
            f"With the backlog counted, {input_name('answer_within')} may cover {_MOST_SPANNED} intervals. "
            "Shorten it, or use longer intervals.",
            ["answer_within"],
        )
    if servers.max() > MOST_SERVERS:
        raise TooLarge(
            f"The interval at {start_of(forecast, first + int(servers.argmax()))} has {servers.max():,} "
            f"servers, and the backlog is counted for up to {MOST_SERVERS:,}. Plan each queue on its own.",
            ["file"],
        )
    if (too_many := day.backlog(demand, servers) > MOST_WAITING).any():
        raise TooLarge(
            f"By {start_of(forecast, first + int(too_many.argmax()))}, over {MOST_WAITING:,} calls would be "
            "waiting, the most that can be counted. Check the roster and the unit of the handling times, "
            f"or let callers give up by setting {input_name('mean_patience')}.",
            ["servers_column", "mean_patience"],
        )
    if (needed := seconds(demand, servers, cost)) > most_seconds:
        longer = ", or run waitfront plan with --carry-over" if needed <= MOST_SECONDS else ""
        raise TooLarge(
            f"Counting the backlog would take about {_in_words(needed)}, and the limit here is "
            f"{_in_words(most_seconds)}. Plan a shorter period{longer}.",
            ["file"],
        )


@contextmanager
def naming_the_interval(forecast: Forecast, first: int = 0) -> Iterator[None]:
    try:
        yield
    except day.Unsolvable as failure:
        raise TooLarge(
            f"The interval at {start_of(forecast, first + failure.args[0])} has too many calls, or times too "
            f"far apart, for its backlog to be counted. Use shorter intervals.",
            ["file"],
        ) from None


def start_of(forecast: Forecast, row: int) -> str:
    return forecast.timeline.label(float(forecast.starts[row]))


def _in_words(seconds: float) -> str:
    return f"{seconds:,.0f} seconds" if seconds < 120 else f"{seconds / 60:,.0f} minutes"
