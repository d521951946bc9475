"""Read a forecast: a start, the calls and their handling time for each interval."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from ..errors import Invalid, TooLarge
from ..numerics.arrays import Floats
from .columns import forecast_roles, require_forecast_roles, roster_column
from .numbers import durations, numbers
from .options import AUTO, ForecastOptions, named
from .reading import Reading, in_unit
from .source import Source
from .spelling import quoted, unit_in
from .table import Column, Mask, Progress, Table, open_table, rows_named
from .timeline import SECOND, Timeline
from .times import CLOCK, read_times, respelt, time_of_day
from .traffic import Forecast

MOST_INTERVALS = 250_000
_LARGEST = 1e9
_LONG_CALL = 900
_HALF = r"(?: ?[ap]\.?m\b\.?)?"
_RANGE = (
    rf"(?i)^(?<start>.*?{CLOCK})(?<half>{_HALF})(?<dash> ?[–—~] ?| - | to | bis |-)"
    rf"(?<end>.*{CLOCK}{_HALF})(?<rest>.*)$"
)


def read_forecast(
    source: Source,
    options: ForecastOptions,
    reading: Reading,
    progress: Progress = lambda _: None,
) -> Forecast:
    """`reading` is filled in as the work goes, so that the guess can be shown beside a refusal."""
    table = open_table(source, options)
    reading.show(table.names, table.head, table.grid.sheets)
    if table.grid.height > MOST_INTERVALS + 2:
        raise TooLarge(f"A forecast may have {MOST_INTERVALS:,} rows. Plan a shorter period.", ["file"])
    reading.candidates = table.candidates
    pick = forecast_roles(table, options)
    reading.choose(pick.roles)
    require_forecast_roles(pick, options)
    reading.roster = None if pick.has("servers_column") else roster_column(pick)
    columns = table.read(pick.roles, progress)
    calls = numbers(table, columns["calls_column"])
    columns, calls = _without_bare_total(table, columns, calls)

    starts, written = _split_ranges(respelt(columns["time_column"]))
    times = read_times(table, starts, columns.get("date_column"))
    if times.calendar == "elapsed" and options.time_unit == "auto" and not unit_in(starts.name):
        raise Invalid(
            f"In {starts.where(0)} is a bare number. Write it as 08:30, or set {named('time_unit')}.",
            ["time_unit"],
        )
    keep = table.sound(columns["time_column"], times.bad, "a time", "time_column")
    bad_calls = ~((calls >= 0) & (calls <= _LARGEST))
    keep &= table.sound(columns["calls_column"], bad_calls, "a number of calls, 0 or more", "calls_column")
    handling = _handling(table, options, columns.get("handling_column"), calls, keep)
    servers = None
    if roster := columns.get("servers_column"):
        servers = numbers(table, roster)
        bad_servers = ~((servers >= 0) & (servers <= _LARGEST))
        keep &= table.sound(roster, bad_servers, "a number of servers, 0 or more", "servers_column")
    if not keep.any():
        raise Invalid(
            "No row has a readable time, calls and handling time. Check the columns.", ["time_column"]
        )

    order = np.flatnonzero(keep)[np.argsort(times.instants[keep], kind="stable")]
    instants, local = (np.rint(ticks[order] / SECOND) for ticks in (times.instants, times.local))
    is_open = options.interval is None and written is None and times.calendar == "dated"
    if is_open and (months := _months(local)):
        local, lengths = months
        _note_gaps(table, starts.rows[order], np.diff(local) > lengths[:-1])
    else:
        lengths = _lengths(
            table, options, starts.rows[order], instants, None if written is None else written[order]
        )
    timeline = Timeline(times.calendar, int(local[0]) * SECOND)
    reading.notes += dict.fromkeys(table.notes)
    reading.summary = _summary(table, options, columns, len(order))
    on_duty = None if servers is None else servers[order]
    return Forecast(
        local - local[0],
        lengths,
        calls[order],
        handling[order],
        timeline,
        on_duty,
        roster.name if roster else None,
    )


def _summary(table: Table, options: ForecastOptions, columns: dict[str, Column], used: int) -> str:
    names = {option: quoted(column.name) for option, column in columns.items()}
    starts = " and ".join(names[option] for option in ("date_column", "time_column") if option in names)
    parts = [f"Starts from {starts}", f"calls from {names['calls_column']}"]
    if handling := columns.get("handling_column"):
        unit = in_unit(table.unit(handling.name), options.handling_scale, handling.cells.head(200))
        parts.append(f"handling times from {names['handling_column']}{unit}")
    if "servers_column" in names:
        parts.append(f"servers from {names['servers_column']}")
    return "; ".join([*parts, f"{used:,} of {table.rows_read:,} rows."])


def _months(starts: Floats) -> tuple[Floats, Floats] | None:
    """The starts and lengths of rows that are months, quarters or years. A last day stands for its month."""
    moments = starts.astype("datetime64[s]")
    months = moments.astype("datetime64[M]")
    steps, into = np.diff(months).astype(int), moments - months
    at_ends = bool(((moments + np.timedelta64(1, "D")).astype("datetime64[M]") > months).all())
    if (
        not len(steps)
        or steps.min() < 1
        or (steps % steps.min()).any()
        or not (at_ends or (into == into[0]).all())
    ):
        return None
    if at_ends:
        months, into = months + 1 - steps.min(), into * 0
    first, after = (
        (each + into).astype("datetime64[s]").astype(float) for each in (months, months + steps.min())
    )
    return first, after - first


def _without_bare_total(
    table: Table, columns: dict[str, Column], calls: Floats
) -> tuple[dict[str, Column], Floats]:
    """A last row with no time, whose calls are the sum of the others, is a total with no label."""
    time = columns["time_column"]
    if len(calls) < 2 or time.cells[-1] or not np.isclose(calls[-1], np.nansum(calls[:-1]), atol=0.5):
        return columns, calls
    table.notes.append(f"Left out {rows_named(time.rows[-1:])} as totals.")
    shorter = {key: Column(each.name, each.cells[:-1], each.rows[:-1]) for key, each in columns.items()}
    return shorter, calls[:-1]


def _split_ranges(column: Column) -> tuple[Column, Floats | None]:
    """The starts and the lengths in seconds, where intervals are written as 08:00-08:30."""
    if not column.cells.head(200).str.contains(_RANGE).any():
        return column, None
    parts = column.cells.str.extract_groups(_RANGE).struct.unnest()
    # In 08:00-05:00 the end may be a zone. A zone is one or two values, however many times there are.
    ends, clocks = parts["end"].n_unique(), parts["start"].str.extract(CLOCK, 0).n_unique()
    is_iso = (
        parts["start"].str.contains(r"\dT\d|:\d\d:\d\d").any()
        and parts["end"].str.contains(r"^\d\d:\d\d$").all()
    )
    if (parts["dash"] == "-").all() and (is_iso or ends <= 2 < clocks or ends == 1 < clocks):
        return column, None
    first_half, last_half = (
        parts[name].str.contains("(?i)m\\.?$").fill_null(False).to_numpy()
        * (1 + parts[name].str.contains("(?i)p\\.?m\\.?$").fill_null(False).to_numpy())
        for name in ("half", "end")
    )
    borrowed = (first_half == 0) & (last_half > 0)  # 11:30-12:00 PM starts in the morning
    start = time_of_day(parts["start"], np.where(borrowed, last_half, first_half))[0] / SECOND
    end, bad = time_of_day(parts["end"], last_half)
    lengths = (end / SECOND - start) % np.where(borrowed, 43_200, 86_400)
    halves = np.where(borrowed, np.where((end / SECOND - lengths) % 86_400 < 43_200, " AM", " PM"), "")
    lengths += np.where(lengths % 60 == 59, 1, 60 * (lengths % 300 == 240) * (lengths > 240))  # 08:00-08:29
    starts = parts["start"] + parts["half"] + pl.Series(halves) + parts["rest"]
    lengths[bad | (lengths == 0)] = np.nan
    return replace(column, cells=starts.fill_null(column.cells)), lengths


def _handling(
    table: Table, options: ForecastOptions, column: Column | None, calls: Floats, keep: Mask
) -> Floats:
    """Also takes the rows with a bad handling time out of `keep`."""
    if column is None:
        return np.full(len(calls), options.mean_service)
    seconds = durations(table, column, options.handling_scale)
    known = (seconds >= 1e-9) & (seconds <= _LARGEST)
    keep &= table.sound(column, ~known & (calls > 0), "a handling time above 0", "handling_column")
    if options.handling_scale is None and (keep & known).any():
        cells, usual = column.cells.filter(keep & known), np.median(seconds[keep & known])
        where = column.where(int((keep & known).argmax()))
        if usual >= 3600 and cells.str.contains(r"^\d+:\d\d:00$").all():
            raise Invalid(
                f"In {where} reads as hours, but a spreadsheet writes a typed 3:05 that way too. "
                f"Set {named('handling_scale')} to 0.0166667 for minutes and seconds, or to 1 for hours.",
                ["handling_scale"],
            )
        each = seconds[keep & known & (calls > 0)] / calls[keep & known & (calls > 0)]
        follows_calls = len(each) > 2 and _spread(each) < _spread(seconds[keep & known]) / 2
        if usual > _LONG_CALL and follows_calls and options.handling_column == AUTO:
            raise Invalid(
                f"{quoted(column.name)} grows with the calls, so it seems to be a total. Divide it by the "
                f"calls handled; if it is a mean after all, name it in {named('handling_column')}.",
                ["handling_column"],
            )
        if usual < 20 and not unit_in(column.name) and re.fullmatch(r"[\d.,]+", cells[0]):
            table.notes.append(
                f"In {where} was read as seconds; for minutes, set {named('handling_scale')} to 60."
            )
    return np.where(known, seconds, 0)


def _spread(values: Floats) -> float:
    return float(values.std() / values.mean())


def _lengths(
    table: Table, options: ForecastOptions, rows: np.ndarray, starts: Floats, written: Floats | None
) -> Floats:
    """Each interval's length: as given, as written, or else the commonest step between starts."""
    steps = np.diff(starts)
    repeats = steps == 0
    if repeats.any():
        _require_clock_change(table, rows, starts, repeats)
    inferred = options.interval is None and (written is None or bool(np.isnan(written).any()))
    if inferred and repeats.all():
        raise Invalid(
            f"One row does not tell how long an interval is. Set {named('interval')}.", ["interval"]
        )
    if inferred:
        values, counts = np.unique(steps[~repeats], return_counts=True)
        lengths = np.full(len(starts), values[counts.argmax()])
    else:
        lengths = (
            written
            if options.interval is None and written is not None
            else np.full(len(starts), options.interval)
        )
    odd = ~repeats & ((steps < lengths[:-1]) | (inferred & (steps % lengths[:-1] != 0)))
    if odd.any():
        at = int(odd.argmax())
        raise Invalid(
            f"Rows {rows[at]} and {rows[at + 1]} start {steps[at] / 60:g} minutes apart, but an interval "
            f"lasts {lengths[at] / 60:g}. Correct the times, write them as ranges, "
            f"or set {named('interval')}.",
            ["interval"],
        )
    _note_gaps(table, rows, steps > lengths[:-1])
    return lengths


def _note_gaps(table: Table, rows: np.ndarray, gaps: Mask) -> None:
    if gaps.any():
        table.notes.append(f"Time is missing after {rows_named(rows[:-1][gaps])}; it is not staffed.")


def _require_clock_change(table: Table, rows: np.ndarray, starts: Floats, repeats: Mask) -> None:
    """A start may come twice only in the hour that repeats when summer time ends: early on a Sunday."""
    twice = starts[1:][repeats]
    months = twice.astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12 + 1
    on_sunday = (twice // 86_400 + 4) % 7 == 0
    odd = ~(on_sunday & (twice % 86_400 < 4 * 3600) & np.isin(months, (4, 10, 11)))
    if odd.any():
        at = np.flatnonzero(repeats)[odd.argmax()]
        raise Invalid(
            f"Rows {rows[at]} and {rows[at + 1]} start at the same time. Keep one row for each interval "
            f"(one queue, picked with {named('where')}), "
            f"or set {named('date_column')} if they are on different days.",
            ["time_column", "date_column"],
        )
    table.notes.append(f"Kept {rows_named(rows[1:][repeats])} as the hour that repeats when clocks go back.")
