"""Recognise a known format and apply its declaration. To add a format, add a table to formats.toml."""

import re
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING, Any

import polars as pl

from .options import file_error, named
from .spelling import folded

if TYPE_CHECKING:
    from .table import Columns, FileTable, Progress, Roles

_OPTIONS = ("where", "size_scale")  # that a message may name, as $where


@dataclass(frozen=True)
class Rule:
    """A check on a known format. It applies if the columns in `value` exist, to the rows not yet skipped."""

    value: str  # in Polars' SQL; cells are text, and `index` numbers the rows
    unless: str = ""  # the file has this "column", the user filters on "column=", or sets "--option"
    skip: str = ""  # what the rows are where the value is true; they are left out
    refuse: str = ""  # the message if the value is true in any row
    note: str = ""  # the note if the value is above 0, with braces where the value goes


@dataclass(frozen=True)
class Export:
    """Column names are in lower case, and "a|b" is the first of these that the file has."""

    name: str  # for --format: the first word of the table's name
    title: str
    signs: Sequence[str]  # each pattern must match a column's name
    columns: Mapping[str, str]  # by role
    units: Mapping[str, str]  # by column
    rules: Sequence[Rule]
    latencies: Sequence[str] = ()  # the sizes that include any waiting
    stays: Sequence[str] = ()  # the waits that include the size
    shows: Mapping[str, str] = field(default_factory=dict)  # a further sign: a cell matches one of these
    line: str = ""  # the pattern of a line of text; line breaks in it are ignored
    fields: str = ""  # the names of its groups, with commas between them
    start: str = ""  # the pattern of such a file's start, if other tables have such lines too
    unnamed: Sequence[str] = ()  # adjacent columns of a table with no header
    patterns: Mapping[str, str] = field(default_factory=dict)  # of their cells, and of later columns' cells
    rewrites: Mapping[str, str] = field(default_factory=dict)  # columns' cells after the rules, in SQL
    advice: str = ""  # if a role is missing
    refusal: str = ""  # if it never holds jobs

    def fits(self, table: "FileTable", signs: Sequence[str]) -> bool:
        cells = (
            re.fullmatch(pattern, row[place])
            for name, pattern in self.shows.items()
            if (place := _place(table, name)) is not None
            for row in table.head
        )
        is_named = all(any(re.fullmatch(sign, folded(name)) for name in table.names) for sign in signs)
        return is_named and (not self.shows or any(cells))

    def roles(self, table: "FileTable") -> "Roles":
        """An export that lacks its time or its size leaves them to the evidence."""
        found: Roles = dict.fromkeys(("class_column", "wait_column", "outcome_column"))
        for option, names in self.columns.items():
            if (place := _place(table, names)) is not None and place not in found.values():
                found[option] = place
        if "end_column" in found and "start_column" not in self.columns:
            found.setdefault("time_column", None)
        return found

    def read(self, table: "FileTable", roles: "Roles", progress: "Progress") -> "Columns":
        """Each role's column, once the rules and the rewrites are applied."""
        given = {
            *map(folded, table.names),
            *(f"{folded(table.names[place])}=" for place, is_equal in table.conditions() if is_equal),
            *(f"--{option}" for option in table.options.model_dump(exclude_defaults=True)),
        }

        def inputs(sql: str) -> dict[str, int | None]:
            names = pl.sql_expr(sql).meta.root_names()
            return {name: _place(table, name) for name in names if name != "index"}

        rules = [rule for rule in self.rules if None not in inputs(rule.value).values()]
        rules = [rule for rule in rules if given.isdisjoint(rule.unless.split("|"))]
        rewrites = {name: sql for name, sql in self.rewrites.items() if None not in inputs(sql).values()}
        places: Roles = {}
        for sql in (*rewrites.values(), *(rule.value for rule in rules)):
            places |= inputs(sql)
        columns = table.read(roles | places, progress)
        if not places:
            return columns
        frame = pl.DataFrame({name: columns.pop(name).cells for name in places})
        frame = _apply(rules, frame.with_row_index(), table.notes)
        rewritten = frame.select(pl.sql_expr(sql).alias(name) for name, sql in rewrites.items())
        cells = {places[each.name]: each.cast(pl.String).fill_null("") for each in rewritten}
        kept = frame["index"].to_numpy()
        for option, column in columns.items():
            own = cells.get(roles[option], column.cells.gather(kept))
            columns[option] = replace(column, cells=own, rows=column.rows[kept])
        return columns


def _place(table: "FileTable", names: str) -> int | None:
    spelt = [folded(name) for name in table.names]
    return next((spelt.index(name) for name in names.split("|") if name in spelt), None)


def _apply(rules: Sequence[Rule], frame: pl.DataFrame, notes: list[str]) -> pl.DataFrame:
    skipped: Counter[str] = Counter()
    for rule in rules:
        value = pl.sql_expr(rule.value)
        if rule.note:
            if ((amount := frame.select(value).item()) or 0) > 0:
                notes.append(rule.note.format(amount))
        elif len(left := frame.remove(value)) < len(frame):
            if rule.refuse:
                raise file_error(rule.refuse)
            if left.is_empty():
                raise file_error(f"This file holds only {rule.skip}. Export the jobs themselves.")
            skipped[rule.skip] += len(frame) - len(left)
            frame = left
    notes += [
        f"Left out {count:,} rows that are {what}, so that each job counts once."
        for what, count in skipped.items()
    ]
    return frame


def _declared(name: str, row: dict[str, Any]) -> Export:
    """Build an `Export` from its declaration, whose `terms` are pieces of text that it reuses as $name."""
    terms = row.pop("terms", {}) | {option: named(option) for option in _OPTIONS}

    def filled(texts: dict[str, Any]) -> dict[str, Any]:
        return {
            key: Template(text).safe_substitute(terms).replace("\n", "") if isinstance(text, str) else text
            for key, text in texts.items()
        }

    row["columns"] = {f"{role}_column": names for role, names in row.get("columns", {}).items()}
    row["units"] = {column: unit for unit, columns in row.get("units", {}).items() for column in columns}
    row["rules"] = [Rule(**filled(rule)) for rule in row.get("rules", ())]
    row["rewrites"] = filled(row.get("rewrites", {}))
    return Export(name.split()[0], **filled(row))


_ROWS = tomllib.loads(Path(__file__).with_name("formats.toml").read_text("utf-8"))
EXPORTS = tuple(_declared(name, row) for name, row in _ROWS.items())


def recognise(table: "FileTable", wanted: str) -> Export | None:
    """The known format of a table, if any. One that is `wanted` by name need only show its first sign."""
    asked = [export for export in EXPORTS if export.name == wanted]
    for export in () if wanted == "csv" else asked or EXPORTS:
        if export.fits(table, export.signs[:1] if asked else export.signs):
            return export
    if asked:
        raise file_error(
            f"This file does not have the columns of {asked[0].title}. Set {named('format')} to auto."
        )
    return None
