"""What a log's rows mean: when each job arrived, how large it was, and whether it was served."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..core import Invalid
from ..numerics.arrays import Floats
from . import vocabulary as called
from .exports import Export
from .numbers import durations
from .options import AUTO, LogOptions, file_error, listed, named
from .spelling import MISSING, SECONDS_IN, folded, is_missing, quoted
from .stream import require_one_run, without_strays
from .table import Column, Columns, FileTable, Mask, rows_named
from .timeline import DAY, SECOND, Calendar
from .times import Ticks, Times, read_times
from .traffic import GAVE_UP, SERVED, UNSIZED
from .units import is_bare, require_clock_unit, require_size_unit, with_unit
from .vocabulary import says

_LARGEST_SIZE = 1e15
_LONGEST_SPAN = 2e9  # seconds; times are kept in 64 bits of nanoseconds
_MOST_OUTCOMES = 200
# What an outcome may say, beside the three fates.
_CUT_SHORT, _OTHER, _SILENT = range(3, 6)

Codes = NDArray[np.uint8]
_Terms = list[tuple[Column, float | None]]  # the columns whose weighted sum is the size, with their scales


@dataclass(frozen=True)
class Jobs:
    """One file's valid rows, in its own order."""

    kept: Mask  # which of the rows read they are
    instants: Ticks  # of the arrivals
    stamps: Ticks  # the times as written, which may be those of the ends
    utc_offset: int
    calendar: Calendar
    sizes: Floats
    fates: Codes
    waits: Floats | None  # None unless the file tells who was served; NaN where not known
    sources: list[str]  # where each came from, in words


def read_jobs(table: FileTable, options: LogOptions, columns: Columns, export: Export | None) -> Jobs:
    terms = _size_terms(options, columns)
    _require_work(table, options, terms, "start_column" in columns, export)
    key = "time_column" if "time_column" in columns else "end_column"
    stamp, dates = columns[key], columns.get("date_column")
    are_gaps = key == "time_column" and says(stamp.name, called.GAP) and not dates
    stamps = _from_gaps(table, stamp) if are_gaps else read_times(table, stamp, dates)
    keep = table.valid_rows(stamp, stamps.bad, "a gap of 0 or more" if are_gaps else "a time", key)
    start, end = (
        _later(table, columns[option], stamps, dates, bool(terms))
        if option in columns and option != key
        else None
        for option in ("start_column", "end_column")
    )
    said = _outcomes(table, columns.get("outcome_column"), len(keep))
    unit = _size_unit(table, *terms[0]) if terms else 1
    waits = _waits(table, columns.get("wait_column"), unit)
    if terms:
        parts = [durations(table, column, scale) for column, scale in terms]
        fates, blank = _fates_by_size(options, columns, parts, said, [start, end])
        for (column, _), part in zip(terms, parts, strict=True):
            keep &= _valid_sizes(table, column, part, fates == SERVED, blank)
        sizes = np.where(fates == SERVED, sum(parts), 0)
        size_source = ", plus ".join(with_unit(table, column, scale) for column, scale in terms)
    else:
        assert end
        sizes, fates = _from_spans(table, said, start, end, keep)
        size_source = f"{quoted((start.column if start else stamp).name)} to {quoted(end.column.name)}"
        for scale in listed(options.size_scale):
            sizes, size_source = sizes * scale, f"{size_source}, times {scale:g}"
    if not (served := keep & (fates == SERVED)).any():
        raise Invalid("No row has both a readable time and a size. Check the columns.", ["time_column"])
    require_one_run(table, columns, stamps.instants, keep, stamps.calendar == "dated")
    stays = end.after if end else np.full(len(keep), np.nan)
    if (size := columns.get("size_column")) and options.size_scale is None:
        spans = (stays - (start.after if start else 0))[served]
        require_size_unit(table, size, sizes[served], stamps.instants[keep], spans[~np.isnan(spans)])
    if size and stamps.calendar == "elapsed":
        require_clock_unit(table, stamp, stamps.instants[keep], sizes[served], unit)
    if not export and options.outcome_column == AUTO:
        _require_recent(stamp, stamps.instants, keep & (fates == UNSIZED) & (said != UNSIZED), sizes.max())
    if not options.exact_times:
        keep = without_strays(table, stamp, stamps.instants, keep, stays)
    if waits is not None and export and folded(columns["wait_column"].name) in export.stays:
        waits = np.maximum(waits - sizes, 0)

    instants, arrivals = stamps.instants, " and ".join(quoted(each.name) for each in (dates, stamp) if each)
    if are_gaps:
        arrivals = f"the gaps in {arrivals}"
    elif key == "end_column":
        taken = _time_taken(table, terms, sizes) + (0 if waits is None else np.nan_to_num(waits))
        if not _is_lost_in_the_tick(instants[keep], taken[keep]):
            instants = _earlier(instants, taken)
        arrivals += f", the end, less the {'duration' if waits is None else 'wait and the duration'}"
    elif waits is not None and options.time_column == AUTO and says(stamp.name, called.SERVICE_START):
        instants, arrivals = _earlier(instants, np.nan_to_num(waits)), f"{arrivals} less the wait"
    elif says(stamp.name, f"{called.END[0]}|{called.SERVICE_START}"):
        table.notes.append(
            f"{quoted(stamp.name)} sounds later than the arrival; bursts may be smoothed away."
        )
    if waits is None and start:
        waits = np.where(fates == GAVE_UP, stays, start.after)

    sources = [f"Arrivals from {arrivals}", f"sizes from {size_source}"]
    tells = bool((fates[keep] != SERVED).any() or np.isin(said, (SERVED, GAVE_UP)).any())
    for what in ("outcome", "wait") if tells else ():
        if source := columns.get(f"{what}_column"):
            sources.append(f"{what}s from {quoted(source.name)}")
    _note_fates(table, fates[keep])
    if tells and waits is not None and (count := int(np.isnan(waits[keep & (fates != UNSIZED)]).sum())):
        table.notes.append(
            f"{count:,} of the waits are not known. Any patience takes them to be like the others; if many "
            "are missing, none is given."
        )
    instants, written = instants[keep], stamps.instants[keep]
    offset = int(stamps.utc_offset[keep][instants.argmin()])
    known_waits = None
    if tells:
        known_waits = np.full(len(instants), np.nan) if waits is None else waits[keep]
    return Jobs(
        keep, instants, written, offset, stamps.calendar, sizes[keep], fates[keep], known_waits, sources
    )


@dataclass(frozen=True)
class _Later:
    """The start or the end of service."""

    column: Column
    ticks: Ticks  # after the arrival
    missing: Mask  # it has not happened
    bad: Mask

    @property
    def after(self) -> Floats:
        return np.where(self.missing | self.bad | (self.ticks < 0), np.nan, self.ticks / SECOND)


def _later(
    table: FileTable, column: Column, arrivals: Times, dates: Column | None, is_aside: bool
) -> _Later | None:
    """`is_aside`: the sizes do not depend on it, so a column that cannot be read is done without."""
    missing = _is_missing(column) | (column.cells == "-1").to_numpy()
    missing &= not missing.all()  # an empty column is a bad one
    rows = ~missing
    try:
        filled = read_times(table, column.only(rows), dates and dates.only(rows))
    except Invalid:
        if is_aside:
            return None
        raise
    ticks, bad = np.zeros(len(rows), np.int64), np.zeros(len(rows), bool)
    ticks[rows], bad[rows] = filled.instants - arrivals.instants[rows], filled.bad
    if filled.calendar == "clock" or dates:  # a job may run past midnight
        ticks = np.where(ticks % DAY < DAY // 2, ticks % DAY, ticks)
    elif filled.calendar != arrivals.calendar:
        bad[:] = True
    if (ticks < 0).any():
        missing = missing | ((ticks < 0) & column.cells.str.contains(r"^(0(\.0*)?$|1970-01-01)").to_numpy())
    return _Later(column, ticks, missing, bad & ~missing)


def _is_missing(column: Column) -> Mask:
    return column.cells.str.contains(MISSING).to_numpy()


def _from_gaps(table: FileTable, column: Column) -> Times:
    if table.options.where:
        raise file_error(
            f"{quoted(column.name)} holds gaps, which lose their meaning when rows are left out. Give "
            f"arrival times, or clear {named('where')}."
        )
    unit = table.options.time_unit
    gaps = durations(table, column, None if unit == AUTO else SECONDS_IN[unit])
    if unit == AUTO and not table.unit(column.name):
        table.notes.append(
            f"Took the gaps in {quoted(column.name)} as seconds; {named('time_unit')} changes that."
        )
    gaps[0] = 0 if is_missing(column.cells[0]) else gaps[0]
    seconds = np.cumsum(np.where(gaps >= 0, gaps, 0))
    ticks = np.rint(np.minimum(seconds, _LONGEST_SPAN) * SECOND).astype(np.int64)
    return Times(ticks, np.zeros_like(ticks), ~(gaps >= 0) | (seconds > _LONGEST_SPAN), "elapsed")


def _is_lost_in_the_tick(ends: Ticks, seconds: Floats) -> bool:
    """Whether all jobs are under a second long, while their ends are distinct whole seconds."""
    are_short = float(np.nanmax(seconds, initial=0)) < 1
    return are_short and not (ends % SECOND).any() and len(np.unique(ends)) == len(ends)


def _earlier(instants: Ticks, seconds: Floats) -> Ticks:
    return instants - np.rint(np.clip(np.nan_to_num(seconds), 0, _LONGEST_SPAN) * SECOND).astype(np.int64)


def _outcomes(table: FileTable, column: Column | None, rows: int) -> Codes:
    if column is None:
        return np.full(rows, _SILENT, np.uint8)
    yes, no = (GAVE_UP, SERVED) if says(column.name, called.GAVE_UP) else (SERVED, GAVE_UP)
    is_question = says(column.name, f"{called.OUTCOME[1]}|{called.GAVE_UP}")
    meanings = (
        *(((called.YES, yes), (called.NO, no)) if is_question else ()),
        (called.GAVE_UP, GAVE_UP),
        (called.CUT_SHORT, _CUT_SHORT),
        (called.UNFINISHED, UNSIZED),
        (called.SERVED, SERVED),
    )
    cells = column.cells.str.replace(r" by \d+$", "")  # Slurm says who cancelled
    if len(spellings := cells.unique()) > _MOST_OUTCOMES:
        raise file_error(
            f"{quoted(column.name)} has {len(spellings):,} values, too many for outcomes. Set "
            f"{named('outcome_column')} to another column, or none."
        )
    codes = {
        text: next((code for pattern, code in meanings if says(text, pattern)), _OTHER if text else _SILENT)
        for text in spellings
    }
    return cells.replace_strict(codes, return_dtype=pl.UInt8).to_numpy()


def _require_recent(stamp: Column, instants: Ticks, unsized: Mask, longest: float) -> None:
    """Refuse if many rows with no size arrived too early to be jobs still unfinished at the log's end."""
    old = unsized & ((instants.max() - instants) / SECOND > 2 * longest)
    if old.sum() > max(2, len(old) / 10):
        raise file_error(
            f"There is no size in {rows_named(stamp.rows[old])}, which are too old to be unfinished jobs. "
            f"If they are rows of another kind, leave them out with {named('where')}. If they are jobs that "
            f"were never served, set {named('outcome_column')}."
        )


def _size_unit(table: FileTable, column: Column, scale: float | None) -> float:
    """The seconds in one unit of the column of sizes."""
    return SECONDS_IN[unit] if (unit := table.unit(column.name)) else scale or 1


def _waits(table: FileTable, column: Column | None, size_unit: float) -> Floats | None:
    if column is None:
        return None
    unit = next((name for name, seconds in SECONDS_IN.items() if seconds == size_unit != 1), None)
    if shares_unit := unit and is_bare(table, column):
        table.notes.append(f"Took the waits in {quoted(column.name)} as {unit}, like the sizes.")
    seconds = durations(table, column, size_unit if shares_unit else None)
    return np.where((seconds >= 0) & (seconds < _LARGEST_SIZE), seconds, np.nan)


def _size_terms(options: LogOptions, columns: Columns) -> _Terms:
    roles = (role for role in columns if role.startswith("size_column"))
    terms = [columns[role] for role in sorted(roles, key=lambda role: (len(role), role))]
    scales = listed(options.size_scale) or (None,) * len(terms)
    if len(scales) != max(len(terms), 1) and options.size_scale is not None:
        raise Invalid(
            f"There are {len(scales)} of {named('size_scale')} for {len(terms)} of {named('size_column')}. "
            "Give one scale for each column, in the same order.",
            ["size_scale"],
        )
    return list(zip(terms, scales, strict=False))


def _fates_by_size(
    options: LogOptions, columns: Columns, sizes: list[Floats], said: Codes, later: list[_Later | None]
) -> tuple[Codes, Mask]:
    """Each job's fate, and whether its size is blank. `sizes` has an array for each term of their sum."""
    size, (start, end) = columns["size_column"], later
    blank, fates = np.isnan(sizes[0]), np.full(len(said), SERVED, np.uint8)
    if blank.any():
        blank &= _is_missing(size) | (size.cells == "-1").to_numpy()
    blank |= (sizes[0] == -1) & (said != _SILENT)
    empty = blank | (sum(sizes) == 0)
    unsure = np.isin(said, (_OTHER, _SILENT)) if "outcome_column" in columns else np.True_
    if options.outcome_column is not None:
        if says(size.name, called.TALK) or options.outcome_column != AUTO:
            fates[empty & unsure] = GAVE_UP
        elif wait := columns.get("wait_column"):
            fates[blank & unsure & ~_is_missing(wait)] = GAVE_UP
    if start and end:
        fates[end.missing & (fates == SERVED) & (empty | ~start.missing)] = UNSIZED
    if start:
        fates[start.missing & empty & (~end.missing if end else True)] = GAVE_UP
    fates[said == UNSIZED] = UNSIZED
    fates[(said == GAVE_UP) | ((said == _CUT_SHORT) & empty)] = GAVE_UP
    fates[blank & (fates == SERVED) & (said != _SILENT)] = UNSIZED
    return fates, blank


def _valid_sizes(table: FileTable, column: Column, sizes: Floats, served: Mask, blank: Mask) -> Mask:
    bad = ~((sizes >= 0) & (sizes < _LARGEST_SIZE)) & served
    hint = (
        f" If these rows are no jobs, leave them out with {named('where')}. If they are jobs that "
        f"were never served, they are still demand: set {named('outcome_column')}."
    )
    shown_hint = hint if (bad & blank).any() else ""
    return table.valid_rows(column, bad, "a size of 0 or more", "size_column", shown_hint)


def _from_spans(
    table: FileTable, said: Codes, start: _Later | None, end: _Later, keep: Mask
) -> tuple[Floats, Codes]:
    """The seconds from each start to its end, and the fates. Also takes the bad rows out of `keep`."""
    fates = np.where(end.missing, UNSIZED, SERVED).astype(np.uint8)
    if start:
        keep &= table.valid_rows(start.column, start.bad, "a time", "start_column")
        fates[start.missing & (~end.missing | (said == _CUT_SHORT))] = GAVE_UP
    fates[said == GAVE_UP] = GAVE_UP
    keep &= table.valid_rows(end.column, end.bad, "a time", "end_column")
    spans = end.ticks - (start.ticks if start else 0)
    backward = keep & (fates == SERVED) & (spans < 0)
    keep &= table.valid_rows(end.column, backward, "a time after the job's start", "end_column")
    return np.where(fates == SERVED, spans / SECOND, 0), fates


def _time_taken(table: FileTable, terms: _Terms, sizes: Floats) -> Floats:
    """A scale on a column whose unit is known makes the work smaller, but not the time that it took."""
    [(column, scale), *more] = terms
    unit = table.unit(column.name)
    return sizes / scale * SECONDS_IN[unit] if scale and unit and not more else sizes


def _require_work(
    table: FileTable, options: LogOptions, terms: _Terms, has_start: bool, export: Export | None
) -> None:
    """Check that the sizes are work. A latency includes waiting, and would count the queue twice."""
    doubt = None
    if not terms and not has_start:
        doubt = "The log has only arrival and end times, and the time between them includes any waiting."
    for column, _ in terms:
        name = column.name
        is_work = any(says(name, tier) for tier in called.WORK[:2]) or (export and export.name == "sacct")
        if (export and folded(name) in export.latencies) or (says(name, called.LATENCY) and not is_work):
            doubt = f"{quoted(name)} sounds like a latency, which includes any waiting."
    if doubt is None or options.nothing_waited:
        return
    if terms and options.size_column != AUTO:
        table.notes.append(f"{doubt} If jobs waited, the load comes out too high.")
        return
    raise Invalid(
        f"{doubt} A size must be work only. If no job waited, confirm it with {named('nothing_waited')}; "
        f"otherwise set {named('size_column')} or {named('start_column')}.",
        ["nothing_waited"],
    )


def _note_fates(table: FileTable, fates: Codes) -> None:
    if count := int((fates == GAVE_UP).sum()):
        table.notes.append(
            f"{count:,} of the jobs left without being served. They count as arrivals, but not towards the "
            "mean size; a replay gives each the size of a served job."
        )
    if count := int((fates == UNSIZED).sum()):
        table.notes.append(
            f"{count:,} of the jobs had not finished, or have no size. They count as arrivals, but not "
            "towards the mean size, which is too low if they are the long ones."
        )
