"""Prepare a forecast for the solver that carries a backlog between intervals, and check its size limits."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ..core import TooLarge, input_name
from ..models.erlang import day, day_simulation
from ..models.erlang.day import Counts, Demand, Progress
from ..models.erlang.measures import Measures
from ..models.erlang.params import CallerParams
from ..models.erlang.targets import chosen
from ..readers.traffic import Forecast

MOST_SERVERS = 5_000
MOST_WAITING = 20_000
MOST_SECONDS = 3600.0
DEFAULT_SECONDS = 300.0  # for a user who did not ask for the backlog, and so does not expect a long wait
STAFFING_COST = 5  # staffing takes this many times as long as evaluating given servers
_MOST_SPANNED = 12  # intervals that the answer time may cover
_DAY = 86_400


@dataclass(frozen=True)
class Period:
    """Consecutive intervals of a forecast, as the solver takes them. Rows count from the first of them."""

    forecast: Forecast  # the whole of it
    demand: Demand
    targets: dict[str, float]
    most_seconds: float  # that counting the backlog may take
    first: int = 0  # the forecast's row at which the period begins

    def part(self, rows: slice) -> "Period":
        return replace(self, demand=self.demand.part(rows), first=self.first + rows.start)

    def start_of(self, row: int) -> str:
        return self.forecast.start_of(self.first + row)


def period_of(forecast: Forecast, params: CallerParams, most_seconds: float, growth: float = 1) -> Period:
    grown = replace(forecast, calls=growth * forecast.calls)
    return Period(grown, demand_of(grown, params), chosen(params), most_seconds)


def demand_of(forecast: Forecast, callers: CallerParams) -> Demand:
    """An interval that gives no handling time takes that of the interval before it."""
    known = forecast.handling > 0
    latest = np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))
    handling = forecast.handling[latest] if known.any() else np.ones(len(known))
    after_gap = np.append(True, np.diff(forecast.starts) > forecast.lengths[:-1] + 0.5)
    return Demand(forecast.lengths, forecast.calls, handling, after_gap, callers)


def days(forecast: Forecast) -> list[slice]:
    """The rows of each calendar day. Up to 24 hours are one day, though they pass midnight."""
    if forecast.starts[-1] + forecast.lengths[-1] - forecast.starts[0] <= _DAY:
        return [slice(0, len(forecast.starts))]
    dates = (forecast.timeline.origin // 10**9 + forecast.starts) // _DAY
    edges = [0, *(np.flatnonzero(np.diff(dates) > 0) + 1).tolist(), len(dates)]
    return list(map(slice, edges[:-1], edges[1:]))


def with_margins(demand: Demand, rows: slice) -> tuple[slice, slice]:
    """These rows, with enough before them to build their backlog and enough after them to answer it.

    The second slice says where the rows lie within the first.
    """
    redials = demand.redials(longest := demand.handling[rows].max())
    margin = max(20 * longest, 2 * demand.callers.answer_within, 5 * redials.delay if redials else 0, 7200)
    count = min(int(np.ceil(margin / demand.lengths[rows].min())), day.BLOCK)
    first = max(rows.start - count, 0)
    return slice(first, rows.stop + count), slice(rows.start - first, rows.stop - first)


def judge(period: Period, servers: Counts, progress: Progress = lambda share: None) -> Measures:
    """The service that these servers give. It is exact, unless redials make a simulation necessary."""
    method = day_simulation.judge if period.demand.callers.redials else day.judge
    with naming_the_interval(period):
        return method(period.demand, servers, progress)


def seconds(demand: Demand, servers: Counts, cost: float) -> float:
    """The CPU time of `cost` evaluations of these servers. With redials, only staffing solves equations."""
    equations = cost * float(day.seconds(demand, servers).sum())
    simulation = day_simulation.seconds(demand, servers)
    if cost >= STAFFING_COST:
        return equations + day_simulation.USUAL_PASSES * simulation
    return simulation or equations


def require_within_limits(period: Period, servers: Counts, cost: float) -> None:
    """`cost` counts evaluations."""
    demand = period.demand
    if demand.callers.answer_within > _MOST_SPANNED * demand.lengths.min():
        raise TooLarge(
            f"With the backlog counted, {input_name('answer_within')} may cover {_MOST_SPANNED} intervals. "
            "Shorten it, or use longer intervals.",
            ["answer_within"],
        )
    if servers.max() > MOST_SERVERS:
        raise TooLarge(
            f"The interval at {period.start_of(int(servers.argmax()))} has {servers.max():,} "
            f"servers, and the backlog is counted for up to {MOST_SERVERS:,}. Plan each queue on its own.",
            ["file"],
        )
    if (too_many := day.backlog(demand, servers) > MOST_WAITING).any():
        raise TooLarge(
            f"By {period.start_of(int(too_many.argmax()))}, over {MOST_WAITING:,} calls would be "
            "waiting, the most that can be counted. Check the roster and the unit of the handling times, "
            f"or let callers give up by setting {input_name('mean_patience')}.",
            ["servers_column", "mean_patience"],
        )
    if (needed := seconds(demand, servers, cost)) > period.most_seconds:
        longer = ", or run waitfront plan with --carry-over" if needed <= MOST_SECONDS else ""
        raise TooLarge(
            f"Counting the backlog would take about {_in_words(needed)}, and the limit here is "
            f"{_in_words(period.most_seconds)}. Plan a shorter period{longer}.",
            ["file"],
        )


@contextmanager
def naming_the_interval(period: Period) -> Iterator[None]:
    try:
        yield
    except day.Unsolvable as failure:
        raise TooLarge(
            f"The interval at {period.start_of(failure.args[0])} has too many calls, or times too "
            f"far apart, for its backlog to be counted. Use shorter intervals.",
            ["file"],
        ) from None


def _in_words(seconds: float) -> str:
    return f"{seconds:,.0f} seconds" if seconds < 120 else f"{seconds / 60:,.0f} minutes"
