"""Find the table in a file: its header, and the rows that hold data. Whatever is left out is noted."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from operator import itemgetter

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..errors import Invalid
from .options import FileOptions, named
from .source import Grid, Source, require_shape, text_grid
from .spelling import folded, looks_like_value, printable, quoted
from .workbook import workbook_grid

Progress = Callable[[float], None]
Mask = NDArray[np.bool_]
Roles = dict[str, int | None]  # columns, by the name of the option that overrides the guess

_HEAD_ROWS = 200
_CHUNK_ROWS = 20_000
_MOST_NAMED = 5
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


@dataclass
class Table:
    grid: Grid
    options: FileOptions
    names: list[str]
    first_row: int  # of the data, counted from 1
    head: list[list[str]]  # the first rows of data, each as wide as `names`
    header: list[str]  # as written; empty if the file has none
    notes: list[str] = field(default_factory=list)
    marks: dict[str, str] = field(default_factory=dict)  # each decimal mark met so far, and where

    def read(self, roles: Roles, progress: Progress) -> dict[str, Column]:
        """The whole column of each role that has one. The times tell data from totals and remarks."""
        places = {option: place for option, place in roles.items() if place is not None}
        pieces: dict[str, list[pl.Series]] = {option: [] for option in places}
        numbers = []
        for chunk, columns in _chunks(self._data_rows(places["time_column"]), list(places.values())):
            numbers.append(np.array(chunk))
            for option, cells in zip(places, columns, strict=True):
                pieces[option].append(_trim(cells, is_label=option == "class_column"))
            progress(min(chunk[-1] / self.grid.height, 1))
        if not numbers:
            raise _no_data()
        kept = np.concatenate(numbers)
        return {
            option: Column(self.names[place], pl.concat(pieces[option]), kept)
            for option, place in places.items()
        }

    def sound(self, column: Column, bad: Mask, expected: str, option: str) -> Mask:
        """The rows to keep. A bad cell is refused by name, unless bad rows are to be skipped."""
        if not (count := int(bad.sum())):
            return ~bad
        fault = f"{column.where(int(bad.argmax()))} is not {expected}"
        if self.options.skip_bad_rows and count < len(bad):
            self.notes.append(f"Left out {rows_named(column.rows[bad])}. In {fault}.")
            return ~bad
        others = f" The same goes for {rows_named(column.rows[bad][1:])}." if count > 1 else ""
        skip = f", or leave such rows out with {named('skip_bad_rows')}" if count < len(bad) else ""
        raise Invalid(f"In {fault}.{others} Correct the file, check {named(option)}{skip}.", [option])

    def _data_rows(self, key: int) -> Iterator[tuple[int, list[str]]]:
        width = len(self.names)
        aside: dict[str, list[int]] = {}
        remarks: list[tuple[int, list[str]]] = []  # a footer, unless more data follows
        for entry in islice(enumerate(self.grid.rows(), 1), self.first_row - 1, None):
            number, row = entry
            if len(row) != width or not row[key] or row[key].strip("0123456789-/:.,+ TZ"):
                if not "".join(row).strip(" \t\xa0\0\x1a"):
                    continue
                row += [""] * (width - len(row))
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
        labels = [row[key]] if any(map(str.isdigit, row[key])) else row
        return "totals" if any(map(_TOTAL.search, labels)) else None

    def _require_width(self, number: int, row: list[str]) -> None:
        width = _filled_width(self.header) or len(self.names)
        if any(map(str.strip, row[width:])):
            raise Invalid(
                f"Row {number:,} has {_filled_width(row)} cells where the table has {width} columns: "
                f"{quoted((self.grid.separator or ' ').join(row))}. Put quotation marks around a cell that "
                "holds the separator, or give every column a name.",
                ["file"],
            )


def open_table(source: Source, options: FileOptions) -> Table:
    """Look at the top of a file only."""
    grid = workbook_grid(source.data, options.sheet) if source.is_workbook else text_grid(source.data)
    filled = ((number, row) for number, row in enumerate(grid.rows(), 1) if "".join(row).strip())
    top = [(number, [cell.strip() for cell in row]) for number, row in islice(filled, _HEAD_ROWS)]
    require_shape(0, max((len(row) for _, row in top), default=0))
    header_at, start = _layout([row for _, row in top])
    header = [] if header_at is None else top[header_at][1]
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
    return Table(grid, options, _distinct(labels), top[start][0], head, header, notes)


def rows_named(numbers: Sequence[int] | NDArray[np.int64]) -> str:
    listed = ", ".join(str(number) for number in numbers[:_MOST_NAMED])
    more = f" and {len(numbers) - _MOST_NAMED:,} more" if len(numbers) > _MOST_NAMED else ""
    return f"row{'s' * (len(numbers) > 1)} {listed}{more}"


def _chunks(
    rows: Iterator[tuple[int, list[str]]], places: list[int]
) -> Iterator[tuple[list[int], list[pl.Series]]]:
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
        yield numbers, [pl.Series(cells[at :: len(places) + 1], dtype=pl.String) for at in range(len(places))]


def _layout(rows: list[list[str]]) -> tuple[int | None, int]:
    """Which row is the header, if any, and at which the data starts.

    Data rows have their values in the same columns; the header is the row above that has words there.
    """
    shapes = [frozenset(place for place, cell in enumerate(row) if looks_like_value(cell)) for row in rows]
    counts = Counter(shape for shape in reversed(shapes) if shape)
    if not counts:
        raise _no_data()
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
    if header - 1 in candidates and _is_units(rows[header]):
        header -= 1
    return header, header + 1 + (header + 1 < first and not shapes[header + 1])


def _is_units(row: list[str]) -> bool:
    return all(
        re.fullmatch(r"[(\[].*[)\]]|\W*|[a-zµ]{1,3}|[dhmsy:/. -]+|count|\w*seconds|minutes", cell)
        for cell in row
    )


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
    if cells.str.contains(r"[^ -~]").any():  # full-width digits, no-break spaces and the like
        cells = cells.str.normalize("NFC" if is_label else "NFKC").str.replace_all(
            r"[\x00\u200b\u200e\u200f\ufeff]|\x1b\[[\d;]*m", ""
        )
    # Stripping copies every cell.
    return cells.str.strip_chars() if cells.str.contains(r"^\s|\s$").any() else cells


def _no_data() -> Invalid:
    return Invalid(
        "The file has no rows of data. It needs a row for each job or interval, with cells separated by "
        "commas, semicolons or tabs.",
        ["file"],
    )
