"""Find the table in a file: its header, and the rows that hold data. Whatever is left out is noted."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import filterfalse, islice
from operator import itemgetter

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..core import Invalid
from .delimited import delimited_grid
from .lines import line_grid, with_known_names
from .options import AUTO, FileOptions, file_error, listed, named
from .records import is_json_lines, json_grid, parquet_grid
from .source import Grid, Source, decoded, require_shape, unzipped
from .spelling import folded, is_missing, looks_like_value, printable, quoted, unit_in, words
from .traffic import Reading
from .workbook import workbook_grid

Progress = Callable[[float], None]
Mask = NDArray[np.bool_]
Roles = dict[str, int | None]  # columns, by the name of the option that overrides the guess
_Piece = tuple[NDArray[np.int64], list[pl.Series]]  # some rows' numbers, and their cells by column

_HEAD_ROWS = 200
_SHOWN_ROWS = 5
_LABELS = ("class_column", "outcome_column")
_CHUNK_ROWS = 20_000
_MOST_NAMED = 5
_NO_DATA = (
    "The file has no rows of data. It needs a row for each job or interval, with cells separated by commas, "
    "semicolons or tabs."
)
_UNIT = re.compile(r"[(\[].*[)\]]|\W*|[a-zµ]{1,3}|[dhmsy:/. -]+|count|\w*seconds|minutes")
_TOTAL = re.compile(
    r"\b((sub|grand ?)?tota(l|ls|le|al|ux)|sum|summe|somme|suma|gesamt\w*"
    r"|average|avg|mean|overall)\b|合計|合计",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Column:
    name: str
    cells: pl.Series  # text, trimmed
    rows: NDArray[np.int64]  # each cell's row in the file, counted from 1

    def where(self, index: int) -> str:
        cell = self.cells[int(index)]
        shown = quoted(cell) if cell else "the empty cell"
        return f"row {self.rows[index]}, column {quoted(self.name)}: {shown}"

    def only(self, kept: Mask) -> "Column":
        return Column(self.name, self.cells.filter(kept), self.rows[kept])


Columns = dict[str, Column]  # by role


@dataclass
class FileTable:
    grid: Grid
    options: FileOptions
    names: list[str]
    first_row: int  # of the data, counted from 1
    head: list[list[str]]  # the first rows of data, each as wide as `names`
    header: list[str]  # as written; empty if the file has none
    notes: list[str] = field(default_factory=list)
    marks: dict[str, str] = field(default_factory=dict)  # each decimal mark met so far, and where
    units: dict[str, str] = field(default_factory=dict)  # by folded name, where an export's are known
    offers: list[tuple[str, str, str]] = field(default_factory=list)  # as in `Reading`
    rows_read: int = 0
    _samples: dict[int, list[str]] = field(default_factory=dict)

    def show_in(self, reading: Reading) -> None:
        reading.names, reading.sheets, reading.columns = self.names, list(self.grid.sheets), {}
        reading.first_rows = [[printable(cell, 40) for cell in row] for row in self.head[:_SHOWN_ROWS]]
        reading.offers = self.offers

    def find(self, text: str, option: str) -> int:
        """The column that the user means."""
        for spell in (folded, words):
            for names in (self.names, self.header):
                if spell(text) in (spelt := [spell(name) for name in names]):
                    return spelt.index(spell(text))
        if text.isdecimal() and 1 <= int(text) <= len(self.names):
            return int(text) - 1
        known = ", ".join(map(quoted, self.names[:30]))
        raise file_error(f"There is no column {quoted(text)}. Set {named(option)} to one of {known}.")

    def unit(self, name: str) -> str | None:
        return self.units.get(folded(name)) or unit_in(name)

    def sample(self, place: int) -> list[str]:
        """A column's first filled cells, however far down they are."""
        if place not in self._samples:
            cells = [row[place] for row in self.head if not is_missing(row[place])]
            if not cells and len(self.head) > _HEAD_ROWS / 2:
                rows = islice(self.grid.rows(), self.first_row, None)
                below = (row[place].strip() for row in rows if row[place:])
                cells = list(islice(filterfalse(is_missing, below), 20))
            self._samples[place] = cells
        return self._samples[place]

    def read(self, roles: Roles, progress: Progress) -> Columns:
        """Each role's column, in the rows that `where` keeps. The times tell data from totals and remarks."""
        places = {option: place for option, place in roles.items() if place is not None}
        conditions = self.conditions()
        key = places.get("time_column", places.get("end_column", 0))
        wanted = sorted({*places.values(), *(place for place, _ in conditions)})
        labels = {places.get(option) for option in _LABELS}
        pieces: dict[int, list[pl.Series]] = {place: [] for place in wanted}
        numbers = []
        for chunk, columns in self._pieces(key, wanted):
            numbers.append(chunk)
            for place, cells in zip(wanted, columns, strict=True):
                pieces[place].append(_trim(cells, is_label=place in labels))
            progress(min(int(chunk[-1]) / self.grid.height, 1))
        if not numbers:
            raise file_error(_NO_DATA)
        rows = np.concatenate(numbers)
        self.rows_read = len(rows)
        whole = {at: Column(self.names[at], pl.concat(pieces[at]), rows) for at in wanted}
        for (place, is_equal), values in conditions.items():
            kept = self._meeting(whole[place], values, is_equal)
            whole = {at: column.only(kept) for at, column in whole.items()}
        return {option: whole[place] for option, place in places.items()}

    def conditions(self) -> dict[tuple[int, bool], list[str]]:
        """The values of `where`, by column and by whether they are wanted."""
        found: dict[tuple[int, bool], list[str]] = {}
        for text in listed(self.options.where):
            name, equals, value = text.partition("=")
            if not equals:
                raise file_error(f"{named('where')} must be COLUMN=VALUE; got {quoted(text)}.")
            place = self.find(name.removesuffix("!").strip(), "where")
            found.setdefault((place, not name.endswith("!")), []).append(value.strip().lower())
        return found

    def _meeting(self, column: Column, values: list[str], is_equal: bool) -> Mask:
        kept: Mask = column.cells.str.to_lowercase().is_in(values).to_numpy() == is_equal
        condition = f"{quoted(column.name)} is {'' if is_equal else 'not '}{' or '.join(map(quoted, values))}"
        if not kept.any():
            seen = ", ".join(map(quoted, column.cells.unique(maintain_order=True).head(10)))
            raise file_error(f"There is no row where {condition}. It has {seen}; change {named('where')}.")
        self.notes.append(f"Kept the {kept.sum():,} rows where {condition}; the others' load is not counted.")
        return kept

    def _pieces(self, key: int, places: list[int]) -> Iterator[_Piece]:
        row = self.first_row
        for columns in self.grid.regular(row, len(self.names), key, places) if self.grid.regular else ():
            yield np.arange(row, row + len(columns[0])), columns
            row += len(columns[0])
        if row == self.first_row or row <= self.grid.height:
            yield from _chunks(self._data_rows(key, row), places)

    def valid_rows(self, column: Column, bad: Mask, expected: str, option: str, hint: str = "") -> Mask:
        """The mask of rows to keep. Raises `Invalid` for a bad cell, unless bad rows may be skipped."""
        if not (count := int(bad.sum())):
            return ~bad
        fault = f"{column.where(int(bad.argmax()))} is not {expected}"
        if self.options.skip_bad_rows and count < len(bad):
            self.notes.append(
                f"Left out {rows_named(column.rows[bad])}. In {fault}. If such rows are real demand, the "
                f"result counts {count / len(bad):.1%} too few of them, and the load is too low."
            )
            return ~bad
        others = f" The same goes for {rows_named(column.rows[bad][1:])}." if count > 1 else ""
        skip = f", or leave such rows out with {named('skip_bad_rows')}" if count < len(bad) else ""
        raise Invalid(f"In {fault}.{others} Correct the file, check {named(option)}{skip}.{hint}", [option])

    def _data_rows(self, key: int, first_row: int) -> Iterator[tuple[int, list[str]]]:
        width = len(self.names)
        aside: dict[str, list[int]] = {}
        remarks: list[tuple[int, list[str]]] = []  # a footer, unless more data follows
        for entry in islice(enumerate(self.grid.rows(), 1), first_row - 1, None):
            number, row = entry
            if len(row) != width or not row[key] or row[key].strip("0123456789-/:.,+ TZ"):
                require_shape(0, len(row))
                if not "".join(row).strip(" \t\xa0\0\x1a"):
                    continue
                row += [""] * (width - len(row))
                if self.grid.names:
                    yield entry
                    continue
                if kind := self._kind_of_extra(row, key):
                    aside.setdefault(kind, []).append(number)
                    continue
                if sum(map(bool, row)) == 1 and not looks_like_value(max(row)):
                    remarks.append(entry)
                    continue
                if len(row) > width:
                    self._require_width(number, row)
            if remarks:
                yield from remarks
                remarks.clear()
            yield entry
        if remarks:
            aside["a footer"] = [number for number, _ in remarks]
        self.notes += [f"Left out {rows_named(numbers)} as {kind}." for kind, numbers in aside.items()]

    def _kind_of_extra(self, row: list[str], key: int) -> str | None:
        if row[0].startswith(("# ", "```")) or (row[0].startswith("#") and not row[key][:1].isdigit()):
            return "a comment"
        if row[key][-2:].isdigit() and ":" in row[key]:
            return None
        if self.header and row[key] and folded(row[key].lstrip("\ufeff")) == folded(self.header[key]):
            return "a repeated header"
        if row[key].strip("-=+: ") == "" and not "".join(row).strip("-=+: "):
            return "a rule"
        labels = [row[key]] if any(map(str.isdigit, row[key])) else row
        return "totals" if any(map(_TOTAL.search, labels)) else None

    def _require_width(self, number: int, row: list[str]) -> None:
        width = _filled_width(self.header) or len(self.names)
        if any(map(str.strip, row[width:])):
            raise file_error(
                f"Row {number:,} has {_filled_width(row)} cells where the table has {width} columns: "
                f"{quoted((self.grid.separator or ' ').join(row))}. Put quotation marks around a cell that "
                "holds the separator, or give every column a name."
            )


def open_table(source: Source, options: FileOptions, format: str = AUTO) -> FileTable:
    """Look at the top of a file only."""
    grid = _grid(unzipped(source), options, format)
    filled = ((number, row) for number, row in enumerate(grid.rows(), 1) if "".join(row).strip())
    top = [(number, [cell.strip() for cell in row]) for number, row in islice(filled, _HEAD_ROWS)]
    require_shape(0, max((len(row) for _, row in top), default=0))
    if grid.names and top:
        names = list(grid.names)
        head = [_padded(row, len(names)) for _, row in top]
        return FileTable(grid, options, _distinct(names), 1, head, names)
    header_at, start = _layout([row for _, row in top])
    header = [] if header_at is None else top[header_at][1]
    if grid.separator == " " and header and len(header) != len(top[start][1]):
        raise file_error(
            f"The header has {len(header)} words, but the row below it {len(top[start][1])} cells. Separate "
            "the cells with commas or tabs, or write each name as one word."
        )
    width = len(header) or len(top[start][1])
    labels = _padded(header, width)
    notes = [] if header else ["The file has no header, so its columns go by number."]
    if above := [number for number, _ in top[: start if header_at is None else header_at]]:
        notes.append(f"Left out {rows_named(above)}, above the table.")
    if header_at is not None and start > header_at + 1:
        units = _padded(top[start - 1][1], width)
        labels = [
            f"{name} ({unit})" if unit.strip("-–") else name for name, unit in zip(labels, units, strict=True)
        ]
        notes.append(f"Took row {top[start - 1][0]:,} as part of the header.")
    if len(grid.sheets) > 1:
        notes.append(f"Read only the sheet {quoted(grid.sheets[0])}; {named('sheet')} picks another.")
    head = [_padded(row, width) for _, row in top[start:]]
    return FileTable(grid, options, _distinct(labels), top[start][0], head, header, notes)


def _grid(source: Source, options: FileOptions, format: str) -> Grid:
    if source.is_workbook:
        return with_known_names(workbook_grid(source.data, options.sheet))
    if source.is_parquet or format == "parquet":
        return parquet_grid(source.data)
    text = decoded(source.data)
    if format == "jsonl" or is_json_lines(text):
        return json_grid(text)
    if format == "csv":
        return delimited_grid(text, options.separator)
    return line_grid(text, format) or with_known_names(delimited_grid(text, options.separator))


def rows_named(numbers: Sequence[int] | NDArray[np.int64]) -> str:
    listed = ", ".join(str(number) for number in numbers[:_MOST_NAMED])
    more = f" and {len(numbers) - _MOST_NAMED:,} more" if len(numbers) > _MOST_NAMED else ""
    return f"row{'s' * (len(numbers) > 1)} {listed}{more}"


def _chunks(rows: Iterator[tuple[int, list[str]]], places: list[int]) -> Iterator[_Piece]:
    """Row numbers, and the cells at `places` by column. Kept rows would keep the garbage collector busy."""
    pick = itemgetter(*places, places[0])  # a tuple even for one place
    while True:
        numbers: list[int] = []
        cells: list[str] = []
        for number, row in islice(rows, _CHUNK_ROWS):
            numbers.append(number)
            cells += pick(row)
        if not numbers:
            return
        columns = [pl.Series(cells[at :: len(places) + 1], dtype=pl.String) for at in range(len(places))]
        yield np.array(numbers), columns


def _layout(rows: list[list[str]]) -> tuple[int | None, int]:
    """Which row is the header, if any, and at which the data starts.

    Data rows have their values in the same columns; the header is the row above that has words there.
    """
    shapes = [frozenset(place for place, cell in enumerate(row) if looks_like_value(cell)) for row in rows]
    counts = Counter(shape for shape in reversed(shapes) if shape)
    if not counts:
        raise file_error(_NO_DATA)
    usual = max(counts, key=lambda shape: counts[shape] * len(shape))
    first = shapes.index(usual)

    def naming(at: int) -> tuple[int, int, int]:
        texts = {place for place, cell in enumerate(rows[at]) if re.search(r"[^\W\d_]", cell)} - shapes[at]
        # Names differ from each other, as a row of NULLs or of group titles does not.
        return len({rows[at][place] for place in texts & usual}), len(texts), at

    candidates = [at for at in range(first) if naming(at)[0] > len(shapes[at] & usual) and naming(at)[1] > 1]
    if len(usual) == 1 and first and not candidates:
        candidates = [first - 1]
    if not candidates:
        return None, next(at for at, shape in enumerate(shapes) if shape & usual)
    header = max(candidates, key=naming)
    if header - 1 in candidates and all(map(_UNIT.fullmatch, rows[header])):
        header -= 1
    return header, header + 1 + (header + 1 < first and not shapes[header + 1])


def _distinct(labels: list[str]) -> list[str]:
    names = [printable(label) for label in labels]
    counts = Counter(map(folded, names))
    return [
        name if name and counts[folded(name)] == 1 else f"{name or 'column'} {place}"
        for place, name in enumerate(names, 1)
    ]


def _padded(row: list[str], width: int) -> list[str]:
    return row[:width] + [""] * (width - len(row))


def _filled_width(row: list[str]) -> int:
    return max((place for place, cell in enumerate(row, 1) if cell.strip()), default=0)


def _trim(cells: pl.Series, is_label: bool) -> pl.Series:
    if not cells.str.contains(r"[^ -~]|^ | $").any():
        return cells
    if cells.str.contains(r"[^ -~]").any():  # full-width digits, no-break spaces and the like
        cells = cells.str.normalize("NFC" if is_label else "NFKC").str.replace_all(
            r"[\x00\u200b\u200e\u200f\ufeff]|\x1b\[[\d;]*m", ""
        )
    # Stripping copies every cell.
    return cells.str.strip_chars() if cells.str.contains(r"^\s|\s$").any() else cells
