"""Read a log of jobs: one file, or one for each class."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import PurePath

import numpy as np
import polars as pl

from ..core import Invalid, TooLarge, WaitfrontError
from .clock import spread_arrivals
from .columns import log_roles, require_log_roles
from .evidence import Picker
from .exports import recognise
from .jobs import Codes, Jobs, read_jobs
from .options import AUTO, LogOptions, file_error, named
from .sense import sign_of_periods
from .source import MOST_FILES, Source, require_shape, require_size
from .spelling import folded, printable, quoted
from .stream import require_one_kind
from .table import Column, FileTable, Mask, Progress, open_table
from .timeline import SECOND, FileTimeline
from .traffic import SERVED, Log, Reading
from .vocabulary import RUN, says

MOST_CLASSES = 20
_ONE_CLASS = "all jobs"
_Classes = tuple[Codes, list[str]]  # each job's class, as an index into the names


def read_log(
    sources: Sequence[Source], options: LogOptions, reading: Reading, progress: Progress = lambda _: None
) -> Log:
    """Read files as one log. `reading` is filled in along the way, so a refusal can show what was guessed."""
    if len(sources) > MOST_FILES:
        raise TooLarge(f"A log may come in at most {MOST_FILES} files.", ["file"])
    require_size(sum(len(source.data) for source in sources))
    files: list[Jobs] = []
    classes: list[_Classes] = []
    summaries = []
    stems = [printable(PurePath(source.name.removesuffix(".gz")).stem) for source in sources]
    for source, stem in zip(sources, stems, strict=True):
        prefix = f"{printable(source.name)}: " if len(sources) > 1 else ""
        name = _ONE_CLASS if not prefix else stem if stems.count(stem) == 1 else f"{stem} {len(files) + 1}"
        try:
            table = open_table(source, options, options.format)
            table.show_in(reading)
            export = recognise(table, options.format)
            table.units = dict(export.units) if export else {}
            pick = log_roles(table, options, export)
            reading.choose(pick.roles)
            if not (export or options.exact_times):
                _require_jobs(pick, reading)
            require_log_roles(pick, options, export)
            if not export and options.outcome_column in (AUTO, None):
                require_one_kind(pick)
            run = next((place for place, name in enumerate(table.names) if says(name, RUN)), None)
            read = partial(export.read, table) if export else table.read
            roles = pick.roles | {"run": run}
            columns = read(roles, lambda share: progress((len(files) + share) / len(sources)))
            jobs = read_jobs(table, options, columns, export)
            classes.append(_classes(table, options, columns.get("class_column"), jobs.kept, name))
        except WaitfrontError as refusal:
            raise type(refusal)(prefix + refusal.message, refusal.fields) from None
        reading.notes += [prefix + note for note in dict.fromkeys(table.notes)]
        told = f"Read as {export.title}. " if export else ""
        if classes[-1][1] != [name]:
            jobs.sources.append(f"classes from {quoted(columns['class_column'].name)}")
        rows = f"{len(jobs.sizes):,} of {table.rows_read:,} rows."
        summaries.append(prefix + told + "; ".join([*jobs.sources, rows]))
        files.append(jobs)
        require_shape(sum(len(each.sizes) for each in files))
    reading.summary = " ".join(summaries)
    return _merged(files if options.exact_times else spread_arrivals(files, reading.notes), classes)


def _require_jobs(pick: Picker, reading: Reading) -> None:
    if sign := sign_of_periods(pick):
        reading.is_forecast = True
        raise file_error(
            f"This file seems to be a forecast, not a log: its rows each sum up a period ({sign}). Staff it "
            f"as a forecast (waitfront plan). If each row is one job after all, set {named('exact_times')}."
        )


def _classes(table: FileTable, options: LogOptions, column: Column | None, keep: Mask, name: str) -> _Classes:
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


def _merged(files: list[Jobs], classes: list[_Classes]) -> Log:
    if len({jobs.calendar for jobs in files}) > 1:
        raise Invalid("Some files have dates and some do not. Write the times alike in all.", ["time_column"])
    names: dict[str, str] = {}
    for name in chain.from_iterable(own for _, own in classes):
        names.setdefault(_class_key(name), name)
    keys = sorted(names)
    if len(keys) > MOST_CLASSES:
        raise TooLarge(
            f"A log may have {MOST_CLASSES} classes; these files have {len(keys)}.", ["class_column"]
        )
    codes = [np.array([keys.index(_class_key(name)) for name in own], np.uint8)[at] for at, own in classes]
    instants = np.concatenate([jobs.instants for jobs in files])
    order = slice(None) if (instants[1:] >= instants[:-1]).all() else np.argsort(instants, kind="stable")
    first = int(instants.min())
    log = Log(
        arrivals=(instants[order] - first) / SECOND,
        sizes=np.concatenate([jobs.sizes for jobs in files])[order],
        classes=np.concatenate(codes)[order],
        class_names=[names[key] for key in keys],
        timeline=FileTimeline(files[0].calendar, first + files[0].utc_offset),
    )
    if all(jobs.waits is None for jobs in files):
        return log
    fates = np.concatenate([jobs.fates for jobs in files])
    waits = [np.full(len(jobs.sizes), np.nan) if jobs.waits is None else jobs.waits for jobs in files]
    return _with_stand_ins(replace(log, fates=fates[order], waits=np.concatenate(waits)[order]))


def _with_stand_ins(log: Log) -> Log:
    """Give unserved jobs sizes drawn from their class, by a fixed seed, since a replay needs every size."""
    served, sizes, rng = log.fates == SERVED, log.sizes.copy(), np.random.default_rng(0)
    for _, members in log.members():
        known = log.sizes[members & served if (members & served).any() else served]
        sizes[members & ~served] = np.resize(rng.permutation(known), (members & ~served).sum())
    return replace(log, sizes=sizes)
