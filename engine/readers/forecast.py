"""Read a forecast: a start, the calls and their handling time for each interval."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..core import Invalid, TooLarge
from ..numerics.arrays import Floats
from .columns import forecast_roles, require_forecast_roles, roster_column
from .numbers import durations, numbers
from .options import AUTO, ForecastOptions, file_error, named
from .source import Source
from .spelling import quoted, unit_in
from .table import Column, Columns, FileTable, Mask, Progress, open_table, rows_named
from .timeline import SECOND, FileTimeline
from .times import CLOCK, read_times, standardise_times, time_of_day
from .traffic import Forecast, Reading
from .units import require_call_length, with_unit

MOST_INTERVALS = 250_000
_LARGEST = 1e9  # the most calls, servers or seconds of handling time in a row
_DAY = 86_400
_WEEK = 7 * _DAY
_AM_PM = r"(?: ?[ap]\.?m\b\.?)?"
_RANGE = (
    rf"(?i)^(?<start>.*?{CLOCK})(?<half>{_AM_PM})(?<dash> ?[–—~] ?| - | to | bis |-)"
    rf"(?<end>.*{CLOCK}{_AM_PM})(?<rest>.*)$"
)


def read_forecasts(
    sources: Sequence[Source], options: ForecastOptions, reading: Reading, progress: Progress = lambda _: None
) -> Forecast:
    """Read a forecast, and a roster from any second file. `servers_column` then refers to the roster."""
    if len(sources) == 1:
        return read_forecast(sources[0], options, reading, progress)
    forecast = read_forecast(sources[0], options.replace(servers_column=None), reading, progress)
    # A roster is read as a forecast whose calls are people.
    as_forecast = ForecastOptions(handling_column=None, mean_service=1, date_order=options.date_order)
    try:
        guess = roster_column(forecast_roles(open_table(sources[1], as_forecast), as_forecast))
        as_forecast = as_forecast.replace(calls_column=options.servers_column or guess or AUTO)
        roster = read_forecast(sources[1], as_forecast, own := Reading())
    except Invalid as refusal:
        # The remedies that follow the first sentence name a forecast's options, which a roster lacks.
        cause = re.sub(r"(of|the) calls( offered)?", r"\1 people", refusal.message.partition(". ")[0])
        needs = "Give it a start and a number of people in each row."
        raise Invalid(f"The roster cannot be read. {cause.removesuffix('.')}. {needs}", ["roster"]) from None
    reading.roster, column = None, own.columns["calls_column"]
    reading.summary += f" The roster is {quoted(column)} in {sources[1].name}."
    return replace(forecast, servers=roster.calls[_rows_covering(forecast, roster)], servers_column=column)


def _rows_covering(forecast: Forecast, roster: Forecast) -> NDArray[np.intp]:
    """The index of the roster row that covers each interval. A roster without dates repeats every day."""
    wanted, starts = (each.timeline.origin / SECOND + each.starts for each in (forecast, roster))
    if {forecast.timeline.calendar, roster.timeline.calendar} != {"dated"} and np.ptp(starts) < _DAY:
        wanted = starts[0] + (wanted - starts[0]) % _DAY
    rows = np.searchsorted(starts, wanted, "right") - 1
    if (lacking := (rows < 0) | (wanted + forecast.lengths > (starts + roster.lengths)[rows] + 0.5)).any():
        first = forecast.start_of(int(lacking.argmax()))
        raise Invalid(
            f"No row of the roster covers the whole interval at {first}. Add one, with 0 if need be.",
            ["roster"],
        )
    return rows


def read_forecast(
    source: Source, options: ForecastOptions, reading: Reading, progress: Progress = lambda _: None
) -> Forecast:
    """Read one file. `reading` is filled in along the way, so a refusal can show the columns guessed."""
    table = open_table(source, options)
    table.show_in(reading)
    if table.grid.height > MOST_INTERVALS + 2:
        raise TooLarge(f"A forecast may have {MOST_INTERVALS:,} rows. Plan a shorter period.", ["file"])
    selection = forecast_roles(table, options)
    reading.choose(selection.roles)
    require_forecast_roles(selection, options)
    reading.choose(selection.roles)
    reading.roster = None if selection.has("servers_column") else roster_column(selection)
    columns = table.read(selection.roles, progress)
    calls = numbers(table, columns["calls_column"])
    if lost := columns.get("calls_column 2"):
        calls = calls + np.where((lost.cells == "").to_numpy(), 0, numbers(table, lost))
    columns, calls = _without_bare_total(table, columns, calls)

    starts, written_lengths = _split_ranges(standardise_times(columns["time_column"]))
    times = read_times(table, starts, columns.get("date_column"))
    if times.calendar == "elapsed" and options.time_unit == "auto" and not unit_in(starts.name):
        raise file_error(
            f"In {starts.where(0)} is a bare number. Write it as 08:30, or set {named('time_unit')}."
        )
    keep = table.valid_rows(columns["time_column"], times.bad, "a time", "time_column")
    bad = ~((calls >= 0) & (calls <= _LARGEST))
    keep &= table.valid_rows(columns["calls_column"], bad, "a number of calls, 0 or more", "calls_column")
    handling = _handling(table, options, columns.get("handling_column"), calls, keep)
    if roster := columns.get("servers_column"):
        servers = numbers(table, roster)
        bad_servers = ~((servers >= 0) & (servers <= _LARGEST))
        keep &= table.valid_rows(roster, bad_servers, "a number of servers, 0 or more", "servers_column")
    if not keep.any():
        raise Invalid(
            "No row has a readable time, calls and handling time. Check the columns.", ["time_column"]
        )

    order = np.flatnonzero(keep)[np.argsort(times.instants[keep], kind="stable")]
    instants, local = (np.rint(ticks[order] / SECOND) for ticks in (times.instants, times.local))
    rows, written_lengths = starts.rows[order], None if written_lengths is None else written_lengths[order]
    may_be_monthly = options.interval is None and written_lengths is None and times.calendar == "dated"
    if may_be_monthly and (months := _months(local)):
        local, lengths = months
        instants = local
    else:
        lengths = _lengths(table, options.interval, rows, instants, written_lengths)
    if (gaps := (np.diff(instants) > lengths[:-1]) & ~_closures(local, lengths)).any():
        table.notes.append(f"Time is missing after {rows_named(rows[:-1][gaps])}; it is not staffed.")
    timeline = FileTimeline(times.calendar, int(local[0]) * SECOND)
    reading.notes += dict.fromkeys(table.notes)
    reading.summary = _summary(table, options, columns, len(order))
    forecast = Forecast(local - local[0], lengths, calls[order], handling[order], timeline)
    return replace(forecast, servers=servers[order], servers_column=roster.name) if roster else forecast


def _summary(table: FileTable, options: ForecastOptions, columns: Columns, used: int) -> str:
    names = {option: quoted(column.name) for option, column in columns.items()}
    starts = " and ".join(names[option] for option in ("date_column", "time_column") if option in names)
    calls = " plus ".join(name for option, name in names.items() if option.startswith("calls_column"))
    parts = [f"Starts from {starts}", f"calls from {calls}"]
    if handling := columns.get("handling_column"):
        parts.append(f"handling times from {with_unit(table, handling, options.handling_scale)}")
    if "servers_column" in names:
        parts.append(f"servers from {names['servers_column']}")
    return "; ".join([*parts, f"{used:,} of {table.rows_read:,} rows."])


def _months(starts: Floats) -> tuple[Floats, Floats] | None:
    """The starts and lengths, if rows are months, quarters or years. A row may be dated by its last day."""
    moments = starts.astype("datetime64[s]")
    months = moments.astype("datetime64[M]")
    steps, offsets = np.diff(months).astype(int), moments - months
    at_ends = bool(((moments + np.timedelta64(1, "D")).astype("datetime64[M]") > months).all())
    if not len(steps) or steps.min() < 1 or (steps % steps.min()).any():
        return None
    if at_ends:
        months, offsets = months + 1 - steps.min(), offsets * 0
    elif (offsets != offsets[0]).any():
        return None
    first, after = (
        (each + offsets).astype("datetime64[s]").astype(float) for each in (months, months + steps.min())
    )
    return first, after - first


def _without_bare_total(table: FileTable, columns: Columns, calls: Floats) -> tuple[Columns, Floats]:
    """Drop an unlabelled row of totals: a last row with no time, whose calls are the sum of the others."""
    time = columns["time_column"]
    if len(calls) < 2 or time.cells[-1] or not np.isclose(calls[-1], np.nansum(calls[:-1]), atol=0.5):
        return columns, calls
    table.notes.append(f"Left out {rows_named(time.rows[-1:])} as totals.")
    return {role: each.only(time.rows < time.rows[-1]) for role, each in columns.items()}, calls[:-1]


def _split_ranges(column: Column) -> tuple[Column, Floats | None]:
    """Split ranges such as 08:00-08:30 into starts and lengths in seconds. Plain times have no lengths."""
    if not column.cells.head(200).str.contains(_RANGE).any():
        return column, None
    parts = column.cells.str.extract_groups(_RANGE).struct.unnest()
    # In 08:00-05:00 the end may be a UTC offset. If so it takes only one or two values in the whole file.
    ends, clocks = parts["end"].n_unique(), parts["start"].str.extract(CLOCK, 0).n_unique()
    is_iso = parts["start"].str.contains(r"\dT\d|:\d\d:\d\d").any()
    is_iso &= parts["end"].str.contains(r"^\d\d:\d\d$").all()
    if (parts["dash"] == "-").all() and (is_iso or ends <= 2 < clocks or ends == 1 < clocks):
        return column, None
    start_am_pm, end_am_pm = (  # 0 if neither is written, 1 for AM and 2 for PM
        parts[name].str.contains("(?i)m\\.?$").fill_null(False).to_numpy()
        * (1 + parts[name].str.contains("(?i)p\\.?m\\.?$").fill_null(False).to_numpy())
        for name in ("half", "end")
    )
    only_at_end = (start_am_pm == 0) & (end_am_pm > 0)  # 11:30-12:00 PM starts in the morning
    start = time_of_day(parts["start"], np.where(only_at_end, end_am_pm, start_am_pm))[0] / SECOND
    end, bad = time_of_day(parts["end"], end_am_pm)
    lengths = (end / SECOND - start) % np.where(only_at_end, 43_200, _DAY)
    am_pm = np.where(only_at_end, np.where((end / SECOND - lengths) % _DAY < 43_200, " AM", " PM"), "")
    # An inclusive end is a second short (08:00-08:29:59) or a minute short (08:00-08:29).
    lengths += np.where(lengths % 60 == 59, 1, 60 * (lengths % 300 == 240) * (lengths > 240))
    starts = parts["start"] + parts["half"] + pl.Series(am_pm) + parts["rest"]
    lengths[bad | (lengths == 0)] = np.nan
    return replace(column, cells=starts.fill_null(column.cells)), lengths


def _handling(
    table: FileTable, options: ForecastOptions, column: Column | None, calls: Floats, keep: Mask
) -> Floats:
    """Each row's handling time in seconds. Rows with a bad one are cleared in `keep`, in place."""
    if column is None:
        return np.full(len(calls), options.mean_service)
    seconds = durations(table, column, options.handling_scale)
    is_valid = (seconds >= 1e-9) & (seconds <= _LARGEST)
    keep &= table.valid_rows(column, ~is_valid & (calls > 0), "a handling time above 0", "handling_column")
    if options.handling_scale is None and (keep & is_valid).any():
        cells, median = column.cells.filter(keep & is_valid), np.median(seconds[keep & is_valid])
        where = column.where(int((keep & is_valid).argmax()))
        if median >= 3600 and cells.str.contains(r"^\d+:\d\d:00$").all():
            raise file_error(
                f"In {where} reads as hours, but a spreadsheet writes a typed 3:05 that way too. "
                f"Set {named('handling_scale')} to 0.0166667 for minutes and seconds, or to 1 for hours."
            )
        require_call_length(table, column, float(median), "handling_scale")
    return np.where(is_valid, seconds, 0)


def _lengths(
    table: FileTable, interval: float | None, rows: np.ndarray, starts: Floats, written: Floats | None
) -> Floats:
    """Each interval's length: as given, as written, or else the commonest step between starts."""
    steps = np.diff(starts)
    repeats = steps == 0
    if repeats.any():
        _require_clock_change(table, rows, starts, repeats)
    lengths = (
        written if interval is None and written is not None else np.full(len(starts), interval or np.nan)
    )
    if inferred := bool(np.isnan(lengths).any()):
        if repeats.all():
            raise file_error(f"One row does not tell how long an interval is. Set {named('interval')}.")
        values, counts = np.unique(steps[~repeats], return_counts=True)
        lengths = np.full(len(starts), values[counts.argmax()])
    odd = ~repeats & ((steps < lengths[:-1]) | (inferred & (steps % lengths[:-1] != 0)))
    if odd.any():
        at = int(odd.argmax())
        raise file_error(
            f"Rows {rows[at]} and {rows[at + 1]} start {steps[at] / 60:g} minutes apart, but an interval "
            f"lasts {lengths[at] / 60:g}. Correct the times, write them as ranges, "
            f"or set {named('interval')}."
        )
    return lengths


def _closures(starts: Floats, lengths: Floats) -> Mask:
    """Whether the gap after each interval is outside opening hours: no row starts then in any week."""
    monday = starts + 3 * _DAY  # 1970 began on a Thursday
    opens, span = np.unique(monday % _WEEK), starts[-1] + lengths[-1] - starts[0]
    if span < 2 * _WEEK:  # with no second week to compare, assume that all weekdays have the same hours
        working = opens[opens < 5 * _DAY] % _DAY
        opens = np.union1d(opens, np.add.outer(working, _DAY * np.arange(5)))
    ended, resumed = (
        times // _WEEK * len(opens) + np.searchsorted(opens, times % _WEEK)
        for times in ((monday + lengths)[:-1], monday[1:])
    )
    return np.asarray((ended == resumed) & (span > _DAY) & (lengths[:-1] <= _DAY))


def _require_clock_change(table: FileTable, rows: np.ndarray, starts: Floats, repeats: Mask) -> None:
    """Refuse repeated starts, except in the hour that repeats when summer time ends: early on a Sunday."""
    twice = starts[1:][repeats]
    months = twice.astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12 + 1
    on_sunday = (twice // _DAY + 4) % 7 == 0
    odd = ~(on_sunday & (twice % _DAY < 4 * 3600) & np.isin(months, (4, 10, 11)))  # April: Australia
    if odd.any():
        at = np.flatnonzero(repeats)[odd.argmax()]
        raise Invalid(
            f"Rows {rows[at]} and {rows[at + 1]} start at the same time. Keep one row for each interval "
            f"(one queue, picked with {named('where')}), "
            f"or set {named('date_column')} if they are on different days.",
            ["time_column", "date_column"],
        )
    table.notes.append(f"Kept {rows_named(rows[1:][repeats])} as the hour that repeats when clocks go back.")
