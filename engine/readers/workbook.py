"""An xlsx workbook as rows of text."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from io import BytesIO
from itertools import islice
from typing import IO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from ..core import TooLarge
from .options import AUTO, file_error, named
from .source import Grid, require_shape, require_unpacked
from .spelling import folded, looks_like_value, quoted

MOST_CELLS = 10_000_000  # a sheet is held whole, its empty cells too
_REFERENCE = rb"""\b[^<>]*?\sr\s*=\s*["']"""
_CELL = re.compile(rb"<(?:\w+:)?c" + _REFERENCE + rb"\$?([A-Za-z]{1,7})\$?0*(\d{1,12})")
_ROW = re.compile(rb"<(?:\w+:)?row(?:" + _REFERENCE + rb"0*(\d{1,12})|\b)")
_ANY_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_PIECE_BYTES = 1 << 22
_DAY_ZERO = datetime(1899, 12, 31)  # of a time of day that has run past 24:00
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)


def workbook_grid(data: bytes, wanted: str) -> Grid:
    try:
        archive = zipfile.ZipFile(BytesIO(data))
        parts = archive.namelist()
        if parts and not any(part.endswith((".xml", ".bin")) for part in parts):
            raise file_error(f"This is a zip archive. Unzip it, and give {quoted(parts[0])} itself.")
        _require_small(archive)
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        names = [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
        for name in names if wanted == AUTO else [name for name in names if folded(name) == folded(wanted)]:
            sheet = book.get_sheet_by_name(name)
            if sheet.height and (wanted != AUTO or _holds_table(sheet)):
                require_shape(sheet.total_height, sheet.width)
                others = (other for other in names if other != name)
                return Grid(partial(_rows, sheet), sheet.total_height + 1, sheets=(name, *others))
    except _DAMAGE as error:
        raise file_error(
            f"This is not a readable xlsx workbook ({str(error)[:100]}). Save it again, as xlsx or CSV."
        ) from None
    where = "on any sheet" if wanted == AUTO else f"on a sheet called {quoted(wanted)}"
    raise file_error(
        f"There is no table {where}. Set {named('sheet')} to one of {', '.join(map(quoted, names[:20]))}."
    )


def _require_small(archive: zipfile.ZipFile) -> None:
    require_unpacked(sum(part.file_size for part in archive.infolist()))
    if archive.testzip():  # also holds each part to the size that it states
        raise zipfile.BadZipFile("a part is damaged")
    for part in archive.infolist():
        with archive.open(part) as file:
            columns, rows = _reach(file)
        if columns * rows > MOST_CELLS:
            raise TooLarge(
                f"A sheet reaches to cell {_letters(columns)}{rows}, past the most of "
                f"{MOST_CELLS:,} cells. Delete stray cells, or save the one sheet as CSV.",
                ["file"],
            )


def _reach(sheet: IO[bytes]) -> tuple[int, int]:
    """The last column and row, from the cells themselves: the stated dimension may be missing or wrong."""
    columns = rows = 0
    rest = b""
    while piece := sheet.read(_PIECE_BYTES):
        piece = rest + piece
        rest = piece[piece.rfind(b"<") :][:_PIECE_BYTES] if b"<" in piece else b""
        for number in _ROW.findall(piece):
            rows = max(rows, int(number)) if number else rows + 1
        if cells := _CELL.findall(piece):
            columns = max(columns, *map(_column_number, {letters.upper() for letters, _ in cells}))
            rows = max(rows, *map(int, {number for _, number in cells}))
        if len(_ANY_CELL.findall(piece)) > len(cells) + 1:  # cells with no reference follow each other
            columns = max(columns, *(len(_ANY_CELL.findall(row or b"")) for row in _ROW.split(piece)))
    return columns, rows


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column else ""


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _holds_table(sheet: CalamineSheet) -> bool:
    return any(sum(map(looks_like_value, row)) > 1 for row in islice(_rows(sheet), 100))


def _rows(sheet: CalamineSheet) -> Iterator[list[str]]:
    return ([_text(cell) for cell in row] for row in sheet.iter_rows())


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, date) and cell.year <= _DAY_ZERO.year + 1:
        cell = (cell if isinstance(cell, datetime) else datetime.combine(cell, time())) - _DAY_ZERO
    if isinstance(cell, timedelta) and cell >= timedelta(0):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(cell)
