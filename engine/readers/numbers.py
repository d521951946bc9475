"""Columns of numbers and durations. A cell that cannot be read becomes NaN, for the caller to report."""

import re

import numpy as np
import polars as pl

from ..numerics.arrays import Floats
from .options import file_error, named
from .spelling import SECONDS_IN, UNIT_SPELLINGS
from .table import Column, FileTable

_OTHER = {".": ",", ",": "."}
_EITHER_WAY = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_SPACED = r"^[+-]?\d{1,3}([ '’]\d{3})+([.,]\d*)?$"
_AMOUNT = r"\d+(?:[.,]\d+)?"
_CLOCK = (
    r"^(?:(?<days>\d+) ?d(?:ays?)?,? ?)?"
    r"(?:(?<hours>\d+):(?<m>[0-5]?\d)|(?<minutes>\d+)):(?<seconds>[0-5]\d(?:[.,]\d+)?)$"
)
_DAYS_AND_HOURS = (
    r"^(?<days>\d+)[-.](?<hours>\d\d?):(?<m>[0-5]\d):(?<seconds>[0-5]\d(?:\.\d+)?)$"  # Slurm, .NET
)
_SPELT = UNIT_SPELLINGS | {"minutes": UNIT_SPELLINGS["minutes"] + "|m", "days": "d|days?"}
_WITH_UNITS = "(?i)^P?{}$".format(
    "".join(rf"T?(?:(?<{unit}>{_AMOUNT}) ?(?:{_SPELT[unit]})\.? ?)?" for unit in reversed(_SPELT))
)


def numbers(table: FileTable, column: Column) -> Floats:
    cells = column.cells
    if (values := _plain(table, column)) is not None:
        return values
    if cells.str.contains(_SPACED).any():
        grouped = pl.first().str.contains(_SPACED)
        bare = pl.when(grouped).then(pl.first().str.replace_all("[ '’]", "")).otherwise(pl.first())
        cells = cells.to_frame().select(bare).to_series()
    mark = _decimal_mark(table, column, cells)
    plain = cells.str.replace_all(_OTHER[mark], "", literal=True).str.replace(",", ".", literal=True)
    return np.where(cells.str.contains(_pattern(mark)).to_numpy(), _floats(plain), np.nan)


def _plain(table: FileTable, column: Column) -> Floats | None:
    """The usual case, quickly: every cell is a number as a program writes it."""
    top = column.cells.head(200)
    if table.options.decimal == "comma" or np.isnan(_floats(top)).any():
        return None
    if np.isnan(values := _floats(column.cells)).any():
        return None
    if table.options.decimal == "auto" and column.cells.str.contains(".", literal=True).any():
        if _proven_mark(top) != ".":
            return None
        _require_one_mark(table, column, top, ".")
    return values


def durations(table: FileTable, column: Column, scale: float | None) -> Floats:
    """Seconds, from 185, 3:05 or 3m 5s, times `scale`. Without `scale`, 185 is in the header's unit."""
    unit = table.unit(column.name)
    values = numbers(table, column)
    if scale is None and unit and unit != "seconds" and not np.isnan(values).all():
        values *= SECONDS_IN[unit]
    for pattern in (_CLOCK, _DAYS_AND_HOURS, _WITH_UNITS):
        if len(left := np.flatnonzero(np.isnan(values))):
            parts = column.cells.gather(left).str.extract_groups(pattern).struct.unnest()
            seconds = np.array([
                _floats(part.str.replace(",", ".", literal=True)) * SECONDS_IN.get(part.name, 60)
                for part in parts
            ])  # fmt: skip
            values[left] = np.where(np.isnan(seconds).all(axis=0), np.nan, np.nansum(seconds, axis=0))
    if re.search(r"(?i)h:mm(?!:)", column.name):
        values[column.cells.str.contains(r"^\d+:\d\d$").to_numpy()] *= 60
    return values * (scale or 1)


def _floats(cells: pl.Series) -> Floats:
    values = cells.cast(pl.Float64, strict=False).to_numpy()
    return np.where(np.abs(values) < 1e30, values, np.nan)


def _pattern(mark: str) -> str:
    whole = rf"([0-9]+|[1-9]\d{{0,2}}([{_OTHER[mark]}]\d{{3}})+)"
    return rf"^[+-]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?$"


def _proven_mark(cells: pl.Series) -> str | None:
    """The decimal mark, point or comma, with which more of the cells parse. None if they tie."""
    point, comma = (int(cells.str.contains(_pattern(mark)).sum()) for mark in ".,")
    return None if point == comma else "." if point > comma else ","


def _require_one_mark(table: FileTable, column: Column, cells: pl.Series, mark: str) -> None:
    """Record that this column needs `mark`, and refuse the file if another column needs the other mark."""
    proof = cells.str.contains(_pattern(mark)) & ~cells.str.contains(_pattern(_OTHER[mark]))
    table.marks[mark] = column.where(int(proof.arg_true()[0]))
    if len(table.marks) > 1:
        raise file_error(
            f"In {table.marks[',']} needs a decimal comma, but in {table.marks['.']} a point. "
            f"Write all numbers alike, or set {named('decimal')}."
        )


def _decimal_mark(table: FileTable, column: Column, cells: pl.Series) -> str:
    """Decide between a decimal point and a comma. Other cells usually settle an ambiguous one like 1,234."""
    if table.options.decimal != "auto":
        return "." if table.options.decimal == "point" else ","
    if mark := _proven_mark(cells):
        _require_one_mark(table, column, cells, mark)
        return mark
    doubtful = cells.str.contains(_EITHER_WAY)
    if not doubtful.any():
        return "."
    first = int(doubtful.arg_true()[0])
    written = cells[first][-4]
    if mark := _proven_mark(pl.Series([cell for row in table.head for cell in row])):
        return mark
    if table.grid.separator in (",", None) and written == ".":
        return "."
    # A program that writes 45 without decimals would not write 1.2 as 1.200, so 1.200 means 1200.
    padded = cells.filter(doubtful).str.ends_with("0").any()
    if cells.str.contains(r"^[1-9]\d{0,2}$").any() and (padded or table.grid.separator == ","):
        table.notes.append(f"In {column.where(first)} was read as {cells[first].replace(written, '')}.")
        return _OTHER[written]
    raise file_error(
        f"In {column.where(first)} may have a decimal mark or a thousands separator. "
        f"Set {named('decimal')} to point or comma."
    )
