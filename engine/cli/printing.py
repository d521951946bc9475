"""What `fit` and `plan` show on a terminal."""

import io
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import orjson

from ..readers.traffic import Reading
from ..version import VERSION


def print_reading(reading: Reading, for_a_program: bool) -> None:
    """The guess, the first rows and the notes go to stderr. The summary heads a report that people read."""
    places = [reading.names.index(name) for name in reading.columns.values()]
    guess = [
        ["--" + option.split()[0].replace("_", "-") for option in reading.columns],
        *([row[place] for place in places] for row in (reading.names, *reading.first_rows[:3])),
    ]
    print(aligned(guess), *(f"Note: {note}" for note in reading.notes), "", sep="\n", file=sys.stderr)
    if for_a_program:
        print(reading.summary, file=sys.stderr)
    else:
        print_report([reading.summary], [])


def print_record(record: dict[str, Any]) -> None:
    """Print JSON in ASCII, which suits any terminal. It uses `orjson`, as `json` is slow on a year's plan."""
    style = orjson.OPT_INDENT_2 | orjson.OPT_SERIALIZE_NUMPY
    text = orjson.dumps(record | {"version": VERSION}, option=style)
    print(text.decode() if text.isascii() else json.dumps(json.loads(text), indent=2))


def print_report(blocks: Iterable[str], warnings: Iterable[str]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a class's name may not fit the terminal's encoding
    print("\n\n".join(filter(None, [*blocks, "\n".join(f"Warning: {text}" for text in warnings)])))


def aligned(rows: Sequence[Sequence[Any]]) -> str:
    texts = [
        ["-" if cell is None else f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in row]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in texts)


def tabulated(records: Sequence[Mapping[str, Any]]) -> str:
    return aligned([list(records[0]), *(list(record.values()) for record in records)])
