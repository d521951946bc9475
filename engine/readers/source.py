"""A file's bytes, its limits, and the rows of text that every kind of file becomes."""

import codecs
import gzip
import io
import math
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import charset_normalizer

from ..core import Invalid, TooLarge

if TYPE_CHECKING:
    import polars as pl

MOST_BYTES = 200_000_000
MOST_UNPACKED_BYTES = 250_000_000
MOST_FILES = 20
MOST_ROWS = 5_000_000
MOST_COLUMNS = 1000
_HEAD_BYTES = 1 << 16
_PIECE_BYTES = 1 << 20
_TRIM = "Keep a shorter period, or only the columns that are needed."
_GZIP = b"\x1f\x8b"
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "cp1252"]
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
        """Refuse a line of a megabyte or more that has too many columns, before it is split."""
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
        most = MOST_BYTES // 10**6
        raise TooLarge(
            f"That is more than the {most} MB that a log or a forecast may take. {_TRIM}", ["file"]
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
        most = MOST_UNPACKED_BYTES // 10**6
        raise TooLarge(f"The file unpacks to more than {most} MB, which is the most. {_TRIM}", ["file"])


def unzipped(source: Source, most: int | None = None) -> Source:
    """The file, unpacked if it is gzipped. With `most`, unpacking stops soon after that many bytes."""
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
    data = data.removeprefix(codecs.BOM_UTF8)
    matches = charset_normalizer.from_bytes(
        data, cp_isolation=_ENCODINGS, threshold=math.inf, preemptive_behaviour=False
    )
    # The library ranks its matches as prose, and would read a table's "É" as "Ã‰". A table is mostly ASCII.
    heads = {match.encoding: data[:_HEAD_BYTES].decode(match.encoding, "ignore") for match in matches}
    encoding = min(heads, key=lambda each: len(re.findall(r"[^ -~\s]", heads[each])), default="")
    _require_text(data, head := heads.get(encoding, ""))
    height = max(data.count(b"\n"), data.count(b"\r") if b"\r" in data else 0)
    require_shape(height - 1)
    return Text(data, encoding, head, height + (not data.endswith((b"\n", b"\r"))))


def _require_text(data: bytes, head: str) -> None:
    kind = next((kind for mark, kind in _OTHER_FORMATS.items() if data.startswith(mark)), None)
    if re.match(r"\s*<[?!a-zA-Z]", head):
        kind = "XML or HTML"
    if re.match(r"\s*\[\s*[{\[]", head):
        kind = "one JSON list"
    is_garbled = b"\n" in data[:_HEAD_BYTES] and "\n" not in head
    if not kind and (
        is_garbled or (data and not head) or len(re.findall("[\x01-\x08\x0e-\x19]", head)) > len(head) / 50
    ):
        kind = "not text in UTF-8, UTF-16 or Windows-1252"
    if kind:
        raise Invalid(f"This file is {kind}. Save it as CSV in UTF-8, xlsx or JSON Lines.", ["file"])
