"""Columns of times, as whole nanoseconds so that every spelling of a moment gives the same number."""

import re
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..core import Invalid
from .dates import CLOCK_MARK, Surroundings, on_weekdays, surroundings, usual_orders
from .numbers import numbers
from .options import file_error, named
from .spelling import SECONDS_IN, is_month, weekdays_named, words
from .table import Column, FileTable, Mask
from .timeline import DAY, SECOND, Calendar

Ticks = NDArray[np.int64]

CLOCK = r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?:[.,][0-9]+)?"
_NUMERIC = r"^[+-]?(\d+|\d{1,3}([ ,.'’]\d{3})+)?([.,]\d+)?([eE][+-]?\d+)?$"
_COMPACT_DATE = r"^((?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d)"
_DATE_NAME = r"\b(date|datum|fecha|data|day|yymmdd)$"  # under another name, 990616 is a number
# Other ways to write a time of day, and how each becomes 8:30:00.
_RESPELLINGS = (
    (r"(/\d{4}):", "${1} "),  # web servers' 16/Mar/2026:08:30:00
    (_COMPACT_DATE + r"[T ]?(\d\d)([0-5]\d)([0-5]\d)(\D|$)", "${1} ${2}:${3}:${4}${5}"),
    (_COMPACT_DATE + r"[T ]?(\d\d)([0-5]\d)(Z?)$", "${1} ${2}:${3}${4}"),
    (r"(\d{4},? \d\d?)\.(\d\d)\.(\d\d)", "${1}:${2}:${3}"),
    (r"(\d{4},? \d\d?)\.(\d\d)\b", "${1}:${2}"),
    (r"\b(\d\d?) ?h ?(\d\d)\b", "${1}:${2}"),
    (r"(?i)(^|[\s-])(\d\d?) ?([ap]\.?m\b)", "${1}${2}:00 ${3}"),
)
_ISO = r"^(?:19|20)[0-9]{2}-[0-9]{2}-[0-9]{2}([T ])[0-9]{2}:[0-9]{2}:[0-5][0-9](\.[0-9]{1,9})?(Z?)$"
_EPOCH_UNITS = ((1e17, "nanoseconds"), (1e14, "microseconds"), (1e11, "milliseconds"))
_SERIAL_DATES = (32_000, 60_000)  # 1987 to 2064
_SERIAL_1970 = 25_569
_MOST_SPELLINGS = 50_000
_PIECE_ROWS = 50_000  # the text that is cut from a whole column at once would double the memory


@dataclass(frozen=True)
class Times:
    local: Ticks  # as on the writer's wall clock
    utc_offset: Ticks  # east of UTC; 0 where none is written
    bad: Mask
    calendar: Calendar

    @property
    def instants(self) -> Ticks:
        return self.local - self.utc_offset


def read_times(table: FileTable, column: Column, dates: Column | None = None) -> Times:
    """`dates` supplies the day where the column has only times of day."""
    if times := _from_iso(column.cells):
        return times
    column = standardise_times(column)
    top = _top(column.cells)
    compact = _COMPACT_DATE + (r"$|^\d{6}$" if re.search(_DATE_NAME, words(column.name)) else "$")
    if 2 * top.str.contains(_NUMERIC).sum() > len(top) and not top.str.contains(compact).all():
        times = _from_numbers(table, column)
    else:
        times = _from_text(table, column)
    if dates is None or times.calendar == "dated":
        return _past_midnight(table, column, times) if times.calendar == "clock" else times
    if (dates.cells == "").any():
        table.notes.append(f"Where “{dates.name}” is empty, the date above it was used.")
        dates = replace(dates, cells=dates.cells.replace("", None).forward_fill().fill_null(""))
    days = read_times(table, dates)
    bad = times.bad | ~table.valid_rows(
        dates, (days.bad | (days.calendar != "dated")) & ~times.bad, "a date", "date_column"
    )
    midnights, of_day = days.local // DAY * DAY, times.local
    if (np.diff(midnights)[(np.diff(of_day // DAY) > 0)] > 0).any():  # the date moves on at 24:00 too
        of_day = of_day % DAY
    return Times(midnights + of_day, times.utc_offset, bad, "dated")


def _top(cells: pl.Series) -> pl.Series:
    """The first filled cells."""
    top = cells.head(200)
    return top if (top != "").all() else cells.filter(cells != "").head(200)


def _from_iso(cells: pl.Series) -> Times | None:
    """The usual case, quickly: every cell is an ISO time in one spelling, with no offset."""
    if not (first := re.match(_ISO, cells[0])):
        return None
    digits = len(first[2] or ".") - 1
    is_even = digits % 3 == 0 and (cells.str.len_bytes() == len(first[0])).all()
    if not cells.str.contains(_ISO).all():
        return None
    # Polars is several times quicker when it is told the number of decimals.
    decimals = f".%{digits}f" * bool(digits) if is_even else "%.f"
    spelling = f"%Y-%m-%d{first[1]}%H:%M:%S{decimals}{first[3]}"
    moments = cells.str.to_datetime(spelling, time_unit="ns", strict=False, cache=False)
    if moments.null_count():
        return None
    local = moments.to_physical().to_numpy()
    return Times(local, np.zeros(len(local), np.int64), np.zeros(len(local), bool), "dated")


def standardise_times(column: Column) -> Column:
    """Rewrite months and unusual times of day, such as 8h30, in the forms that the readers parse."""
    cells = column.cells
    top = _top(cells)
    # Jan-26 beside Jan-27 is a day, unless they are all of different months.
    if (
        len(top)
        and all(map(is_month, top))
        and not (top.str.head(3) == top.str.head(3).shift()).filter(top.str.contains(r"^\D+\d\d$")).any()
    ):
        cells = cells.str.replace(r"^(\d\d?)[-/](\d{4})$", "${2}-${1}").str.replace(
            r"^(\d{4})[-/](\d\d?)$", "${1}-${2}-1"
        )
        cells = cells.str.replace(r"^(\p{L}.*\d\d)$", "1 ${1}")
    for pattern, standard in _RESPELLINGS:
        if _top(cells).str.contains(pattern).any():
            cells = cells.str.replace_all(pattern, standard)
    return replace(column, cells=cells)


def _from_numbers(table: FileTable, column: Column) -> Times:
    values = numbers(table, column)
    known = values[~np.isnan(values)]
    unit = _unit(table, column, known if len(known) else np.zeros(1))
    is_serial = unit == "days" and bool((known > _SERIAL_1970).all())
    seconds = (values - _SERIAL_1970 * is_serial) * SECONDS_IN[unit]
    bad = ~((seconds > -2e9) & (seconds < 5e9))
    seconds[bad] = 0
    dated = is_serial or bool(np.median(seconds) > 1e8)
    # Round to what a double of this size can tell apart.
    tick = 10**6 if unit == "days" else 10**3 if dated else 1
    local = np.rint(seconds * (SECOND // tick)).astype(np.int64) * tick
    return Times(local, np.zeros_like(local), bad, "dated" if dated else "elapsed")


def _unit(table: FileTable, column: Column, values: NDArray[np.float64]) -> str:
    if table.options.time_unit != "auto":
        return table.options.time_unit
    if unit := table.unit(column.name):
        return unit
    if _SERIAL_DATES[0] < values.min() and values.max() < min(_SERIAL_DATES[1], values.min() + 1100):
        on_whole_minutes = np.allclose(values * 1440, np.rint(values * 1440), rtol=0, atol=0.01)
        if "dat" in words(column.name) or (on_whole_minutes and (values % 1).any()):
            table.notes.append(f"Took the numbers in “{column.name}” as a spreadsheet's serial dates.")
            return "days"
        raise file_error(
            f"In {column.where(0)} may count seconds, or be a spreadsheet's serial date. "
            f"Set {named('time_unit')} to seconds or days."
        )
    middle = np.median(values)
    if middle < 1e8:
        table.notes.append(
            f"Took the numbers in “{column.name}” as seconds; {named('time_unit')} changes that."
        )
    return next((unit for least, unit in _EPOCH_UNITS if middle >= least), "seconds")


def _from_text(table: FileTable, column: Column) -> Times:
    """Parse times written as text. The date around each time of day repeats, so it is parsed only once."""
    spellings, which = _spellings(column.cells)
    read = [*(surroundings(text) if len(text) < 100 else None for text in spellings), None]
    order = _date_order(table, column, spellings, read, which)
    counts = np.bincount(which % len(read), minlength=len(read))
    dated = (
        sum(count * (1 if each.days else -1) for each, count in zip(read, counts, strict=True) if each) >= 0
    )
    facts = np.array([_facts(each, order, dated) for each in read])
    is_valid, days, offset, half = (fact[which] for fact in facts.T.astype(np.int32))
    local, bad = days.astype(np.int64) * DAY, np.empty(len(which), bool)
    for start in range(0, len(which), _PIECE_ROWS):
        piece = slice(start, start + _PIECE_ROWS)
        of_day, bad[piece] = time_of_day(column.cells[piece], half[piece], 24 if dated else 99)
        local[piece] += of_day
    bad |= is_valid == 0
    if (offset[~bad] == -1).any() and (offset[~bad] != -1).any():
        raise Invalid(
            f"In {column.where(int((~bad & (offset == -1)).argmax()))} has no time zone, while other rows "
            "have one. Give a zone to all of them, or to none.",
            ["time_column"],
        )
    utc_offset = np.where(offset == -1, 0, offset).astype(np.int64) * SECOND
    return Times(local, utc_offset, bad, "dated" if dated else "clock")


def _spellings(cells: pl.Series) -> tuple[pl.Series, Ticks]:
    """The distinct cells once their time of day is cut out, and which each row has (-1: one too many)."""
    rest = cells.str.replace(CLOCK, CLOCK_MARK)
    spellings = rest.unique(maintain_order=True).head(_MOST_SPELLINGS)
    codes = rest.cast(pl.Enum(spellings), strict=False).to_physical()
    return spellings, codes.cast(pl.Int32).fill_null(-1).to_numpy()


def _facts(read: Surroundings | None, order: str, dated: bool) -> tuple[int, int, int, int]:
    """Whether a spelling is valid, its day, its UTC offset (-1 for none), and its half of the day."""
    day = None if read is None else (read.days or {}).get(order)
    if read is None or bool(read.days) != dated or (dated and day is None):
        return 0, 0, -1, 0
    return 1, day or 0, -1 if read.utc_offset is None else read.utc_offset, " ap".index(read.half or " ")


def time_of_day(cells: pl.Series, half: Ticks, most_hours: int = 24) -> tuple[Ticks, Mask]:
    """Nanoseconds since midnight, and a mask of invalid cells. `half` is 1 for AM, 2 for PM, or else 0."""
    parts = cells.str.extract(CLOCK, 0).str.replace(",", ".", literal=True).str.split_exact(":", 2)
    hours, minutes, seconds = (
        part.cast(pl.Float64, strict=False).fill_null(0).to_numpy() for part in parts.struct.unnest()
    )
    bad = (minutes >= 60) | (minutes % 1 != 0) | (seconds >= 61) | ((half > 0) & (hours > 12))
    total = 3600 * np.where(half > 0, hours % 12 + 12 * (half - 1), hours) + 60 * minutes + seconds
    return np.rint(total * SECOND).astype(np.int64), bad | (total > 3600 * most_hours)


def _date_order(
    table: FileTable, column: Column, spellings: pl.Series, read: list[Surroundings | None], which: Ticks
) -> str:
    if table.options.date_order != "auto":
        return table.options.date_order
    dated = [(index, each.days) for index, each in enumerate(read) if each and each.days]
    if not dated:
        return "day"
    fits = {order: sum(order in days for _, days in dated) for order in usual_orders(spellings[dated[0][0]])}
    best = [order for order, count in fits.items() if count == max(fits.values())]
    best = _by_weekday(table, column, best) if len(best) > 1 else best
    for index, days in dated:
        if len({days.get(order) for order in best}) > 1:
            raise file_error(
                f"In {column.where(int((which == index).argmax()))} may have the {' or the '.join(best)} "
                f"first, and no other row settles it. Set {named('date_order')} to {' or '.join(best)}."
            )
    return best[0]


def _by_weekday(table: FileTable, column: Column, orders: list[str]) -> list[str]:
    """Those of the date orders that agree with a column of weekdays, if any do."""
    at = table.names.index(column.name)
    for place in range(len(table.names)):
        rows = [row for row in table.head if row[place] and row[at]]
        known = [(row[at], days) for row in rows if (days := weekdays_named(words(row[place])))]
        agreeing = orders if 2 * len(known) > len(rows) else []
        for cell, weekdays in known if agreeing else ():
            if (read := surroundings(re.sub(CLOCK, CLOCK_MARK, cell, count=1))) and read.days:
                agreeing = [order for order in agreeing if order in on_weekdays(read.days, weekdays)]
        if agreeing:
            return agreeing
    return orders


def _past_midnight(table: FileTable, column: Column, times: Times) -> Times:
    """Times of day that run on in order past midnight belong to the next day."""
    valid = np.flatnonzero(~times.bad)
    steps = np.diff(times.local[valid])
    wraps = steps < -DAY // 2
    if not wraps.any() or (~wraps & ((steps < -DAY // 24) | (steps > DAY // 2))).any():
        return times
    first = column.rows[valid[wraps.argmax() + 1]]
    table.notes.append(
        f"The times in “{column.name}” have no date; row {first:,} was taken to start a new day."
    )
    local = times.local.copy()
    local[valid[1:]] += np.minimum(np.cumsum(wraps), 50_000) * DAY
    return replace(times, local=local)
