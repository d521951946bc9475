"""Text whose cells stand between separators, or in columns lined up with spaces."""

import csv
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice, pairwise

import polars as pl

from .options import AUTO, file_error, named
from .source import MOST_COLUMNS, Grid, Text, require_shape
from .spelling import looks_like_value, quoted

_SEPARATORS = "\t;,|"  # on a tie the earlier wins, since a comma may be a decimal mark
_SPELT = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "bar": "|", "pipe": "|", "space": " "}
_WORD = re.compile(r'"([^"]*)"|((?:\d+[-/.]\d+[-/.]\d+ (?=\d\d?:\d\d))?\S+(?: [AP]M\b)?(?: [(\[]\S*[)\]])?)')
_PIECE_BYTES = 1 << 22
_WIDEST_REGULAR = 100


def delimited_grid(text: Text, wanted: str) -> Grid:
    lines = text.head.splitlines()[:100]
    if wanted == AUTO:
        found = {each: _values_found(lines, each) for each in _SEPARATORS}
        separator = max(found, key=lambda each: found[each])
        if _ruler(lines) or (not found[separator] and _is_spaced(lines)):
            separator = " "
    elif len(separator := _SPELT.get(wanted.casefold(), wanted)) != 1 or separator in '"\r\n\0':
        raise file_error(f"{named('separator')} must be one character, tab or space; got {quoted(wanted)}.")
    text.require_short_lines(separator)
    if separator == " ":
        return Grid(partial(_spaced_rows, text, _ruler(lines)), text.height, separator)
    return Grid(
        partial(_rows, text, separator), text.height, separator, regular=partial(_regular, text, separator)
    )


def _values_found(lines: list[str], separator: str) -> int:
    """Count the cells that look like numbers or times with this separator. The right one gives the most."""
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    return sum(looks_like_value(cell) for row in rows if len(row) > 1 for cell in row[:MOST_COLUMNS])


def _is_spaced(lines: list[str]) -> bool:
    return (
        2 * sum(sum(map(looks_like_value, spaced_cells(line)[:50])) > 1 for line in lines) >= len(lines) > 1
    )


def spaced_cells(line: str) -> list[str]:
    return [inside or bare for inside, bare in _WORD.findall(line)]


def _ruler(lines: list[str]) -> list[int]:
    """Where the columns start, if a line of dashes under the header marks them."""
    marked = next((line for line in lines[1:10] if re.fullmatch(r" *-{2,}( +-{2,})+ *", line)), "")
    return [dashes.start() for dashes in re.finditer("-+", marked)]


def _spaced_rows(text: Text, starts: list[int]) -> Iterator[list[str]]:
    for line in text.lines():
        if not line.strip("- \r\n"):
            yield []
        elif starts:
            yield [line[a:b].strip() for a, b in pairwise([*starts, len(line)])]
        else:
            yield spaced_cells(line)


def _rows(text: Text, separator: str) -> Iterator[list[str]]:
    # Strict, or a quote that is never closed would swallow the rows below it.
    reader = csv.reader(text.lines(), delimiter=separator, skipinitialspace=True, strict=True)
    done = 0
    try:
        for row in reader:
            yield row
            done += 1
    except csv.Error as error:
        raise file_error(
            f"Row {done + 1:,} cannot be split into cells ({error}). Look there for a stray quotation "
            "mark or an overlong cell."
        ) from None


def _regular(
    text: Text, separator: str, first_row: int, width: int, key: int, places: Sequence[int]
) -> Iterator[list[pl.Series]]:
    """Polars splits the lines for as long as each is plainly one row of data."""
    require_shape(0, width)
    above = list(islice(text.lines(), first_row - 1))
    is_plain = all(line.endswith("\n") and line.count('"') % 2 == 0 for line in above)
    if not (is_plain and text.encoding == "utf_8" and separator in _SEPARATORS and width <= _WIDEST_REGULAR):
        return
    mark = re.escape(separator)
    cells = [rf'(?:[^"\r{mark}]*|"(?:[^"\r]|"")*")'] * width
    time = "[0-9][0-9/:.,+ TZ-]*"
    cells[key] = f'(?:{time.replace(separator, "")}|"{time}")'
    row = f"^{mark.join(cells)}$"
    data, start = text.data, 0
    for _ in above:
        start = data.index(b"\n", start) + 1
    while start < len(data):
        end = data.find(b"\n", start + _PIECE_BYTES) + 1 or len(data)
        piece, start = data[start:end], end
        try:
            odd = (~pl.read_lines(piece).to_series().str.contains(row)).arg_true()
            if len(odd) and not odd[0]:
                return
            if len(odd):
                piece = b"\n".join(piece.split(b"\n")[: odd[0]])
            schema = {str(place): pl.String for place in range(width)}
            frame = pl.scan_csv(piece, has_header=False, separator=separator, schema=schema)
            yield frame.select(pl.col(str(place)).fill_null("") for place in places).collect().get_columns()
        except pl.exceptions.PolarsError:
            return
        if len(odd):
            return
