"""Read a log of jobs: one file, or one for each class."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..errors import Invalid, TooLarge, WaitfrontError
from ..numerics.arrays import Floats
from .columns import LATENCY, log_roles, require_role
from .numbers import durations
from .options import AUTO, LogOptions, named
from .reading import Reading
from .source import MOST_FILES, Source, require_shape, require_size
from .spelling import folded, printable, quoted, words
from .table import Column, Mask, Progress, Roles, Table, open_table
from .timeline import DAY, SECOND, Calendar, Timeline
from .times import Ticks, Times, read_times
from .traffic import Log

MOST_CLASSES = 20
_LARGEST_SIZE = 1e15
_ONE_CLASS = "all jobs"


@dataclass(frozen=True)
class _Jobs:
    """One file's sound rows, in its own order."""

    instants: Ticks
    zone: int
    calendar: Calendar
    sizes: Floats
    classes: NDArray[np.uint8]
    class_names: list[str]


def read_log(
    sources: Sequence[Source], options: LogOptions, reading: Reading, progress: Progress = lambda _: None
) -> Log:
    """`reading` is filled in as the work goes, so that the guess can be shown beside a refusal."""
    if len(sources) > MOST_FILES:
        raise TooLarge(f"A log may come in at most {MOST_FILES} files.", ["file"])
    require_size(sum(len(source.data) for source in sources))
    parts: list[_Jobs] = []
    stems = [printable(PurePath(source.name).stem) for source in sources]
    for source, stem in zip(sources, stems, strict=True):
        prefix = f"{printable(source.name)}: " if len(sources) > 1 else ""
        name = _ONE_CLASS if not prefix else stem if stems.count(stem) == 1 else f"{stem} {len(parts) + 1}"
        try:
            table = open_table(source, options)
            reading.show(table.names, table.head, table.grid.sheets)
            roles = log_roles(table, options)
            reading.choose(roles)
            parts.append(
                _read(
                    table, options, roles, name, lambda share: progress((len(parts) + share) / len(sources))
                )
            )
        except WaitfrontError as refusal:
            raise type(refusal)(prefix + refusal.message, refusal.fields) from None
        reading.notes += [prefix + note for note in dict.fromkeys(table.notes)]
        require_shape(sum(len(part.sizes) for part in parts))
    return _merged(parts)


def _read(table: Table, options: LogOptions, roles: Roles, name: str, progress: Progress) -> _Jobs:
    require_role(table, roles, "time_column", "the arrival times")
    if roles["end_column"] is None:
        require_role(table, roles, "size_column", "the jobs' sizes")
    _require_work(table, options, roles)
    columns = table.read(roles, progress)

    def times_in(option: str) -> tuple[Times, Mask]:
        times = read_times(table, columns[option], columns.get("date_column"))
        return times, table.sound(columns[option], times.bad, "a time", option)

    arrivals, keep = times_in("time_column")
    if size := columns.get("size_column"):
        sizes = durations(table, size, options.size_scale)
        keep &= table.sound(
            size, ~((sizes >= 0) & (sizes < _LARGEST_SIZE)), "a size of 0 or more", "size_column"
        )
    else:
        starts, started = times_in("start_column") if "start_column" in columns else (arrivals, keep)
        columns.pop("start_column", None)  # its text is large, and no message needs it again
        ends, ended = times_in("end_column")
        spans = ends.instants - starts.instants
        if ends.calendar == "clock" or "date_column" in columns:  # a job may run past midnight
            spans = np.where(spans % DAY < DAY // 2, spans % DAY, spans)
        keep &= started & ended
        backward = keep & ((spans < 0) | (ends.calendar != starts.calendar))
        keep &= table.sound(columns["end_column"], backward, "a time after the job's start", "end_column")
        sizes = spans / SECOND * (options.size_scale or 1)
    if not keep.any():
        raise Invalid("No row has both a readable time and a size. Check the columns.", ["time_column"])
    classes, names = _classes(table, options, columns.get("class_column"), keep, name)
    instants = arrivals.instants[keep]
    _note_stray_time(table, columns["time_column"], instants, keep)
    zone = int(arrivals.zone[keep][instants.argmin()])
    return _Jobs(instants, zone, arrivals.calendar, sizes[keep], classes, names)


def _require_work(table: Table, options: LogOptions, roles: Roles) -> None:
    """A size is work. A latency includes waiting, and would count the queue twice."""
    size = roles["size_column"]
    doubt = None
    if size is None and roles["start_column"] is None:
        doubt = "The log has only arrival and end times, and the time between them includes any waiting."
    elif size is not None:
        name = table.names[size]
        if re.search(LATENCY, words(name)):
            doubt = f"{quoted(name)} sounds like a latency, which includes any waiting."
        if options.size_scale is None and re.search("tokens|bytes", words(name)):
            table.notes.append(
                f"Each unit of {quoted(name)} counts as one second until {named('size_scale')} is set."
            )
    if doubt is None or options.nothing_waited:
        return
    if size is not None and options.size_column != AUTO:
        table.notes.append(f"{doubt} If jobs waited, the load comes out too high.")
        return
    raise Invalid(
        f"{doubt} A size must be work only. If no job waited, confirm it with {named('nothing_waited')}; "
        f"otherwise set {named('size_column')} or {named('start_column')}.",
        ["nothing_waited"],
    )


def _classes(
    table: Table, options: LogOptions, column: Column | None, keep: Mask, name: str
) -> tuple[NDArray[np.uint8], list[str]]:
    if column:
        cells = column.cells.filter(keep)
        # The commonest spelling of a class comes first, and names it.
        counts = cells.rename("text").value_counts().sort("count", "text", descending=True)
        spellings = counts["text"].head(10 * MOST_CLASSES).to_list()
        if len(counts) == len(spellings) and len(set(map(_class_key, spellings))) <= MOST_CLASSES:
            codes = cells.cast(pl.Enum(spellings)).to_physical().to_numpy().astype(np.uint8)
            return codes, [printable(text) or "(blank)" for text in spellings]
        crowd = f"{quoted(column.name)} has {len(counts):,} values; the most classes is {MOST_CLASSES}."
        if options.class_column != AUTO:
            raise TooLarge(
                f"{crowd} Set {named('class_column')} to another column, or none.", ["class_column"]
            )
        table.notes.append(f"{crowd} All jobs were taken as one class.")
    return np.zeros(int(keep.sum()), np.uint8), [name]


def _class_key(name: str) -> str:
    return folded(name).rstrip(".")


def _note_stray_time(table: Table, column: Column, instants: Ticks, keep: Mask) -> None:
    """One mistyped year would thin the whole log's rate."""
    low, high = np.quantile(instants, [0.05, 0.95])
    far = np.abs(instants - (low + high) / 2)
    if len(instants) > 20 and far.max() > 5 * (high - low) > 0:
        where = column.where(int(np.flatnonzero(keep)[far.argmax()]))
        table.notes.append(f"In {where} lies far from the other times, which lowers the measured rate.")


def _merged(parts: list[_Jobs]) -> Log:
    if len({part.calendar for part in parts}) > 1:
        raise Invalid("Some files have dates and some do not. Write the times alike in all.", ["time_column"])
    names: dict[str, str] = {}
    for part in parts:
        for name in part.class_names:
            names.setdefault(_class_key(name), name)
    keys = sorted(names)
    if len(keys) > MOST_CLASSES:
        raise TooLarge(
            f"A log may have {MOST_CLASSES} classes; these files have {len(keys)}.", ["class_column"]
        )
    classes = np.concatenate([
        np.array([keys.index(_class_key(name)) for name in part.class_names], np.uint8)[part.classes]
        for part in parts
    ])  # fmt: skip
    instants = np.concatenate([part.instants for part in parts])
    order = np.argsort(instants, kind="stable")
    first = int(instants[order[0]])
    return Log(
        arrivals=(instants[order] - first) / SECOND,
        sizes=np.concatenate([part.sizes for part in parts])[order],
        classes=classes[order],
        class_names=[names[key] for key in keys],
        timeline=Timeline(parts[0].calendar, first + parts[0].zone),
    )
