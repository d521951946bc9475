"""An xlsx workbook as rows of text."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from io import BytesIO
from itertools import islice

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from ..errors import Invalid, TooLarge
from .options import AUTO, named
from .source import Grid, require_shape
from .spelling import folded, looks_like_value, quoted

MOST_UNPACKED_BYTES = 250_000_000
MOST_CELLS = 10_000_000  # a sheet is held whole, its empty cells too
_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="(?:\w+:)?([A-Z]{1,3})(\d{1,9})"')
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)


def workbook_grid(data: bytes, wanted: str) -> Grid:
    try:
        _require_small(data)
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        names = [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
        for name in names if wanted == AUTO else [name for name in names if folded(name) == folded(wanted)]:
            sheet = book.get_sheet_by_name(name)
            if sheet.height and (wanted != AUTO or _holds_table(sheet)):
                require_shape(sheet.total_height, sheet.width)
                others = (other for other in names if other != name)
                return Grid(partial(_rows, sheet), sheet.total_height + 1, sheets=(name, *others))
    except _DAMAGE as error:
        raise Invalid(
            f"This is not a readable xlsx workbook ({str(error)[:100]}). Save it again, as xlsx or CSV.",
            ["file"],
        ) from None
    where = "on any sheet" if wanted == AUTO else f"on a sheet called {quoted(wanted)}"
    raise Invalid(
        f"There is no table {where}. Set {named('sheet')} to one of {', '.join(map(quoted, names[:20]))}.",
        ["sheet"],
    )


def _require_small(data: bytes) -> None:
    with zipfile.ZipFile(BytesIO(data)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked > MOST_UNPACKED_BYTES:
            raise TooLarge(
                f"The workbook unpacks to {unpacked // 10**6:,} MB; the most is "
                f"{MOST_UNPACKED_BYTES // 10**6} MB. Save the one sheet as CSV.",
                ["file"],
            )
        if archive.testzip():  # also holds each part to the size that it states
            raise zipfile.BadZipFile("a part is damaged")
        for part in archive.infolist():
            with archive.open(part) as file:
                corner = _DIMENSION.search(file.read(4096))
            if corner and _column_number(corner[1]) * int(corner[2]) > MOST_CELLS:
                raise TooLarge(
                    f"A sheet reaches to cell {(corner[1] + corner[2]).decode()}, past the most of "
                    f"{MOST_CELLS:,} cells. Delete stray cells, or save the one sheet as CSV.",
                    ["file"],
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _holds_table(sheet: CalamineSheet) -> bool:
    return any(sum(map(looks_like_value, row)) > 1 for row in islice(_rows(sheet), 100))


def _rows(sheet: CalamineSheet) -> Iterator[list[str]]:
    return ([_text(cell) for cell in row] for row in sheet.iter_rows())


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, timedelta) and cell >= timedelta(0):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return str(cell)
