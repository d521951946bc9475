"""A file's bytes as rows of text, whether it is delimited text or a workbook."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from ..errors import Invalid, TooLarge
from .spelling import looks_like_value

MOST_BYTES = 200_000_000
MOST_FILES = 20
MOST_ROWS = 5_000_000
MOST_COLUMNS = 1000
_HEAD_BYTES = 1 << 16
_PIECE_BYTES = 1 << 22
_SEPARATORS = "\t;,|"  # on a tie the earlier wins, since a comma may be a decimal mark
_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed with gzip",
    b"PAR1": "a Parquet file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")


@dataclass(frozen=True)
class Grid:
    """Rows as a spreadsheet would show them, the empty ones included."""

    rows: Callable[[], Iterator[list[str]]]  # each call starts from the top
    height: int  # at most this many
    separator: str | None = None  # a workbook has none
    sheets: tuple[str, ...] = ()  # of a workbook, the one read coming first


def load(path: Path, name: str | None = None) -> Source:
    try:
        with path.open("rb") as file:
            require_size(path.stat().st_size)
            data = file.read(MOST_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise Invalid(f"Cannot read {path}: {error.strerror}. Check the path.", ["file"]) from None
    require_size(len(data))
    return Source(name or path.name, data)


def require_size(size: int) -> None:
    if size > MOST_BYTES:
        raise TooLarge(
            f"That is more than the {MOST_BYTES // 10**6} MB that a log or a forecast may take. "
            "Keep a shorter period, or only the columns that are needed.",
            ["file"],
        )


def require_shape(rows: int, columns: int = 0) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise TooLarge(
            f"The file has {f'{rows:,} rows' if rows > MOST_ROWS else f'{columns:,} columns'}; the most is "
            f"{MOST_ROWS:,} rows of {MOST_COLUMNS:,} columns. Keep a shorter period, or fewer columns.",
            ["file"],
        )


def text_grid(data: bytes) -> Grid:
    encoding = _encoding(data)
    head = data[:_HEAD_BYTES].decode(encoding, "replace")
    _require_text(data, head)
    height = max(data.count(b"\n"), data.count(b"\r"))
    require_shape(height - 1)
    separator = max(_SEPARATORS, key=lambda candidate: _values_found(head, candidate))

    def rows() -> Iterator[list[str]]:
        text = io.TextIOWrapper(io.BytesIO(data), encoding, "replace", newline="")
        # Strict, or a quote that is never closed would swallow the rows below it.
        reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=True)
        done = 0
        try:
            for row in reader:
                yield row
                done += 1
        except csv.Error as error:
            raise Invalid(
                f"Row {done + 1:,} cannot be split into cells ({error}). Look there for a stray quotation "
                "mark or an overlong cell.",
                ["file"],
            ) from None

    return Grid(rows, height + 1, separator)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", data[1:200:2]), ("utf-16-be", data[:200:2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _PIECE_BYTES):
            decoder.decode(data[start : start + _PIECE_BYTES])
    except UnicodeDecodeError:
        return "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "cp1252"
    return "utf-8-sig"


def _require_text(data: bytes, head: str) -> None:
    kind = next((kind for mark, kind in _OTHER_FORMATS.items() if data.startswith(mark)), None)
    if re.match(r'\s*(\{\s*"|\[\s*[{\[]|<[?!a-zA-Z])', head):
        kind = "JSON, XML or HTML"
    if kind or len(re.findall("[\x01-\x08\x0e-\x19]", head)) > len(head) / 50:
        raise Invalid(f"This file is {kind or 'not text'}. Save it as CSV, TSV or xlsx.", ["file"])


def _values_found(head: str, separator: str) -> int:
    """The right separator is the one that lays the most numbers and times bare."""
    rows = islice(csv.reader(head.splitlines(), delimiter=separator, skipinitialspace=True), 100)
    return sum(looks_like_value(cell) for row in rows if len(row) > 1 for cell in row[:MOST_COLUMNS])
