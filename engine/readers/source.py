"""A file's bytes, its limits, and the rows of text that every kind of file becomes."""

import codecs
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import Invalid, TooLarge

if TYPE_CHECKING:
    import polars as pl

MOST_BYTES = 200_000_000
MOST_UNPACKED_BYTES = 250_000_000
MOST_FILES = 20
MOST_ROWS = 5_000_000
MOST_COLUMNS = 1000
_HEAD_BYTES = 1 << 16
_PIECE_BYTES = 1 << 20
_GZIP = b"\x1f\x8b"
_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    b"%PDF": "a PDF",
    _GZIP: "compressed with gzip twice",
    b"BZh9": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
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

    @property
    def is_parquet(self) -> bool:
        return self.data.startswith(b"PAR1")

    @property
    def is_packed(self) -> bool:
        """Whether it may hold far more than its size."""
        return self.is_workbook or self.is_parquet or self.data.startswith(_GZIP)


@dataclass(frozen=True)
class Grid:
    """Rows as a spreadsheet would show them, the empty ones included."""

    rows: Callable[[], Iterator[list[str]]]  # each call starts from the top
    height: int  # at most this many
    separator: str | None = None  # a workbook has none
    sheets: tuple[str, ...] = ()  # of a workbook, the one read coming first
    names: tuple[str, ...] = ()  # if the format tells them; every row is then data
    # A quick way to the leading rows that need no care. It takes the first row's number, the table's
    # width, the place of its times and the places wanted, and gives those columns piece by piece.
    regular: Callable[[int, int, int, Sequence[int]], Iterator[list["pl.Series"]]] | None = None


@dataclass(frozen=True)
class Text:
    data: bytes
    encoding: str
    head: str
    height: int  # lines, at most

    def lines(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self.data), self.encoding, "replace", newline="")

    def require_short_lines(self, separator: str) -> None:
        """Before a line of a megabyte or more is split."""
        for start in range(0, len(self.data), _PIECE_BYTES):
            end = start + _PIECE_BYTES
            if all(self.data.find(mark, start, end) < 0 for mark in (b"\n", b"\r")):
                stop = self.data.find(b"\n", start)
                require_shape(0, self.data.count(separator.encode(), start, stop if stop > 0 else None) + 1)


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


def require_unpacked(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise TooLarge(
            f"The file unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB, which is the most. "
            "Keep a shorter period, or only the columns that are needed.",
            ["file"],
        )


def unzipped(source: Source, most: int | None = None) -> Source:
    """With `most`, unpacking stops soon after that many bytes."""
    if not source.data.startswith(_GZIP):
        return source
    whole = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(source.data)) as file:
            while whole.tell() <= (most or MOST_UNPACKED_BYTES) and (piece := file.read(_PIECE_BYTES)):
                require_unpacked(whole.tell() + whole.write(piece))
    except (OSError, EOFError, zlib.error):
        raise Invalid("This gzip file is damaged or cut short. Compress it again.", ["file"]) from None
    return Source(source.name.removesuffix(".gz"), whole.getvalue())


def unpacked_size(source: Source) -> int:
    """As a workbook's directory states it; of anything else, its size."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            return sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, ValueError, RuntimeError, OSError):
        return len(source.data)


def decoded(data: bytes) -> Text:
    encoding = _encoding(data)
    head = data[:_HEAD_BYTES].decode(encoding, "replace")
    _require_text(data, head)
    height = max(data.count(b"\n"), data.count(b"\r") if b"\r" in data else 0)
    require_shape(height - 1)
    return Text(data, encoding, head, height + (not data.endswith((b"\n", b"\r"))))


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", data[1:200:2]), ("utf-16-be", data[:200:2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    if data.isascii():
        return "utf-8-sig"
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _PIECE_BYTES):
            decoder.decode(data[start : start + _PIECE_BYTES])
    except UnicodeDecodeError:
        return "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "cp1252"
    return "utf-8-sig"


def _require_text(data: bytes, head: str) -> None:
    kind = next((kind for mark, kind in _OTHER_FORMATS.items() if data.startswith(mark)), None)
    if re.match(r"\s*<[?!a-zA-Z]", head):
        kind = "XML or HTML"
    if re.match(r"\s*\[\s*[{\[]", head):
        kind = "one JSON list"
    if kind or len(re.findall("[\x01-\x08\x0e-\x19]", head)) > len(head) / 50:
        raise Invalid(f"This file is {kind or 'not text'}. Save it as CSV, xlsx or JSON Lines.", ["file"])
