"""Whether a column makes sense in a role, judged by the file's first rows.

A guess, a column that the user names and a candidate that a refusal offers all pass the same check.
"""

import numpy as np

from ..numerics.arrays import Floats
from . import vocabulary as called
from .evidence import AMOUNTS, Picker, is_whole
from .options import LogOptions, named
from .spelling import SECONDS_IN, quoted
from .vocabulary import says

_EPOCH = 1e9  # seconds since 1970 have been above this since 2001
_FEW = 8  # so many random values are in order once in 20,000 times
_LONG_CALL = 900
_GROWS = "grows from row to row, as a clock or a running counter does"
_CLOCKS = "|".join((*called.ARRIVAL, *called.START, *called.END, called.WHEN))
_DURATIONS = "|".join((*called.WORK, called.LATENCY, called.BARE_SIZE, called.WAIT))
_COUNTS = f"{called.IDENTITY}|{called.AMOUNT}|{called.SHARE}|size|length|depth"
_CALLS = "|".join(called.CALLS)
NO_CALLS = (
    f"{called.IDENTITY}|{called.SHARE}|{called.WAIT}|{called.ROSTER}|{called.HANDLING[0]}|{called.STATISTIC}"
    "|rate|time|duration|length|outbound|transfer\\w*|within|error|variance"
)


def fault(pick: Picker, option: str, place: int) -> str | None:
    """Why the column cannot have the role, as the end of a sentence about it."""
    check = _CHECKS.get(option.split()[0])
    if check is None or pick.kind(place) == "text":
        return None
    if pick.kind(place) == "empty":
        return "is empty"
    return check(pick, place) if check is _as_clock else _as_amount(pick, place) or check(pick, place)


def is_epoch(pick: Picker, place: int) -> bool:
    """Whether a column holds Unix times. Durations in nanoseconds are as large, but vary far more."""
    low, high = np.quantile(pick.values(place), [0.1, 0.9])
    unit = SECONDS_IN[pick.table.unit(pick.table.names[place]) or "seconds"]
    return bool(low * unit > _EPOCH and 0 < high - low < low / 10)


def _as_clock(pick: Picker, place: int) -> str | None:
    name, values, in_order = pick.table.names[place], pick.values(place), pick.is_ordered(place)
    if pick.kind(place) not in AMOUNTS or np.median(values) > _EPOCH or says(name, called.GAP):
        return None
    if pick.kind(place) == "clock":
        is_short = np.median(values) < 3600 and np.ptp(values) > 0
        return "holds durations, not times of day" if is_short and not in_order else None
    unit, is_confirmed = pick.table.unit(name), pick.table.options.time_unit != "auto"
    is_named = unit or says(name, "|".join((_CLOCKS, *called.INTERVAL)))
    if is_whole(values):
        is_count = says(name, f"{_COUNTS}|({called.COUNT})(?<=s)$")
        is_count |= says(name, called.COUNT) and not (is_named and in_order)
        is_count |= pick.counts_rows(place) and not is_named and isinstance(pick.table.options, LogOptions)
        if is_count and not (unit or says(name, "time|timestamp")):
            return "counts or numbers things, and is no clock"
        repeats = not in_order and len(values) >= max(_FEW, 2 * len(set(values)))
        is_unknown = not is_named and in_order and (pick.table.header or pick.counts_rows(place))
        if (repeats or is_unknown) and not (unit or is_confirmed):
            return f"seems to count or number things, and is no clock unless {named('time_unit')} is set"
    is_bunched = len(values) >= 20 and values.mean() < values.max() / 3.5
    if not in_order and (is_bunched or not says(name, _CLOCKS)):
        return "holds amounts in no order, and is no clock"
    return None


def _as_amount(pick: Picker, place: int) -> str | None:
    """What sizes, handling times and calls must all pass, before their own checks."""
    name = pick.table.names[place]
    if pick.kind(place) not in AMOUNTS or is_epoch(pick, place) or place == pick.clock:
        return "holds clock times"
    if pick.clock is not None and pick.kind(place) == "clock":  # such as the end of each interval
        own, times = _paired(pick, place, pick.clock)
        if len(set(own)) > 2 and not np.ptp((own - times) % 86_400):
            return "holds clock times"
    if says(name, f"({called.IDENTITY}|status|priority)$") and is_whole(pick.values(place)):
        return "holds ids or codes"
    is_short = len(pick.values(place)) < _FEW
    if pick.counts_rows(place) and not (is_short and says(name, f"{_DURATIONS}|{_CALLS}|{called.ROSTER}")):
        return "numbers the rows"
    if says(name, called.RUNNING):
        return "is a running counter"
    return "holds shares" if says(name, f"({called.SHARE})$") or "%" in name else None


def _as_size(pick: Picker, place: int) -> str | None:
    name, clock = pick.table.names[place], pick.clock
    rises = _only_rises(pick.values(place), _FEW)
    if clock is None or says(pick.table.names[clock], called.GAP):
        return _GROWS if rises else None
    sizes, times = _paired(pick, place, clock)
    is_varied = min(len(set(sizes)), len(set(times))) >= _FEW
    likeness = np.corrcoef(sizes.argsort().argsort(), times.argsort().argsort())[0, 1] if is_varied else 0
    is_later = pick.kind(place) == pick.kind(clock) and len(sizes) and (sizes >= times).all()
    is_named = says(name, "|".join((*called.START, *called.END)))
    if is_later and (is_named or likeness > 0.7) and not says(name, _DURATIONS):
        return "holds clock times"
    # In a file that is sorted by size the sizes rise too, but the clock does not.
    return _GROWS if likeness > 0.98 or (rises and pick.is_ordered(clock)) else None


def _as_handling(pick: Picker, place: int) -> str | None:
    name, values = pick.table.names[place], pick.values(place)
    if _only_rises(values, _FEW) and values.max() > 4 * values.min():
        return _GROWS
    counting = f"{_CALLS}|{called.ANSWERED}|{called.LOST}|{called.ROSTER}"
    if says(name, counting) and not (_is_timed(pick, place) or says(name, called.MEAN)):
        return "is a count, not a time"
    is_long, is_mean = np.median(values) > _LONG_CALL, says(name, called.MEAN)
    is_total = is_long and says(name, called.TOTAL) and not is_mean
    if (calls := pick.roles.get("calls_column")) is not None:
        seconds, counts = _paired(pick, place, calls)
        seconds, counts = seconds[counts > 0], counts[counts > 0]
        if len(counts) > 2 and (is_long or (len(counts) >= _FEW and not is_mean)):
            is_total |= _spread(seconds / counts) < _spread(seconds) / 2
    return "seems to be a total, not a mean: divide it by the calls handled" if is_total else None


def _as_calls(pick: Picker, place: int) -> str | None:
    name, values = pick.table.names[place], pick.values(place)
    # Calls may well rise for a whole morning, but not tenfold over dozens of intervals with never a dip.
    if _only_rises(values, 3 * _FEW) and values.max() > 10 * values.min():
        return _GROWS
    if pick.kind(place) == "clock" or (_is_timed(pick, place) and not says(name, _CALLS)):
        return "is a time, not a count"
    if says(name, called.GAVE_UP):
        return "counts only the callers who hung up"
    for other in pick.of_kind(("number",), f"{NO_CALLS}|{called.LOST}|{called.ANSWERED}|{called.TALK}"):
        own, whole = _paired(pick, place, other)
        is_within = (own <= whole).all() and own.sum() < whole.sum() < 2 * own.sum()
        if is_within and says(name, called.ANSWERED):
            return f"leaves out the callers who hung up, unlike {quoted(pick.table.names[other])}"
    return None


def lost_calls(pick: Picker) -> list[int]:
    """The columns of abandoned calls that the column of calls leaves out."""
    if (calls := pick.roles.get("calls_column")) is None:
        return []
    lost = [at for at in pick.called(called.GAVE_UP, ("number",), NO_CALLS) if is_whole(pick.values(at))]
    is_answered = says(pick.table.names[calls], called.ANSWERED)
    lost = [] if says(pick.table.names[calls], called.CALLS[0]) and not is_answered else lost
    return [at for at in lost if is_answered or np.greater(*_paired(pick, at, calls)).any()]


def sign_of_periods(pick: Picker) -> str | None:
    """Why each row of a supposed log seems to sum up a period, if it does."""
    names, size = pick.table.names, pick.roles.get("size_column")
    numbers = [at for at in range(len(names)) if pick.kind(at) == "number" and at != pick.clock]
    numbers = [at for at in numbers if not _as_amount(pick, at)]
    counting = f"{_CALLS}|{called.THROUGHPUT[0]}|samples|hits|^n$"
    counts = [at for at in numbers if says(names[at], counting) and pick.values(at).max() > 1]
    counts = [at for at in counts if not says(names[at], f"{_DURATIONS}|time|tokens?|retry|bytes?")]
    amounts = [at for at in (range(len(names)) if size is None else [size]) if pick.kind(at) in AMOUNTS]
    means = [at for at in amounts if says(names[at], f"{called.STATISTIC}|{called.MEAN}")]
    if counts and means and counts != means:
        return f"it has {quoted(names[counts[0]])} and {quoted(names[means[0]])}"
    clocks = pick.of_kind(("moment", "clock", "date")) if pick.clock is None else [pick.clock]
    times = pick.values(clocks[0]) if clocks else np.zeros(1)
    steps = np.diff(np.unique(times))
    # Months differ in length by a tenth, and nights may be left out.
    if len(steps) < 2 or (abs(steps / np.median(steps) - 1) < 0.11).mean() < 0.7:
        return None
    is_once, on_minutes = len(steps) + 1 == len(times), not (times % 60).any()
    if is_once and on_minutes and not counts and len(numbers) + (size not in (None, *numbers)) > 1:
        counts = [at for at in numbers if is_whole(pick.values(at)) and pick.values(at).max() > 1]
    if counts and (is_once or np.median(steps) >= 300):
        return f"its times are evenly spaced, and it has {quoted(names[counts[0]])}"
    return None


def _is_timed(pick: Picker, place: int) -> bool:
    name = pick.table.names[place]
    return bool(pick.kind(place) == "clock" or pick.table.unit(name) or says(name, f"{_DURATIONS}|time"))


def _paired(pick: Picker, *places: int) -> list[Floats]:
    """Each column's values, in the first rows that have them all."""
    columns = np.array([pick.by_row(place) for place in places])
    return list(columns[:, ~np.isnan(columns).any(axis=0)])


def _only_rises(values: Floats, least: int) -> bool:
    """Or only falls, with the newest row first. A counter may be reset now and then."""
    signs = np.sign(np.diff(values))
    return bool(np.count_nonzero(signs) >= least - 1 and abs(signs.sum()) > 0.85 * np.count_nonzero(signs))


def _spread(values: Floats) -> float:
    """Relative to their size. Quartiles are not swayed by a last row of totals."""
    low, high = np.quantile(np.abs(values), [0.25, 0.75])
    return float((high - low) / (high + low)) if high else 0.0


_CHECKS = {
    "time_column": _as_clock,
    "size_column": _as_size,
    "handling_column": _as_handling,
    "calls_column": _as_calls,
}
