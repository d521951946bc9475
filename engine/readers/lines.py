"""Text with no header, but with known columns: a known format's lines, a W3C log, or an access log."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from statistics import median

from .exports import EXPORTS
from .source import MOST_COLUMNS, Grid, Text, require_shape

_ACCESS = re.compile(
    r'([^\["]*)\[(\d\d?/\w{3}/\d{4}:[^\]]{8,30}|\d{4}-\d\d-\d\dT[^\]]{8,30})\] ([^"]{0,200})'
    r'"((?:[^"\\]|\\.)*+)" (\d{3}|-) (\d+|-)(.*)'
)
_FIELD = re.compile(
    r'(?:(\w{1,40})[=:](?!/))?(?:"((?:[^"\\]|\\.)*+)"|(\[[^\]\[]*+\]|\S+(?:(?:(?<=,)| :) \S+)*))'
)
_USUAL_FIELDS = ("client", "time_local", "request", "method", "status", "bytes")
_LEAST_MICROSECONDS = 2000  # a smaller number may as well be milliseconds, seconds or bytes
_W3C_FIELDS = re.compile(r"#Fields:[^,]+")
_W3C_CELL = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')


def line_grid(text: Text, wanted: str) -> Grid | None:
    """Split a log in a known line format into cells, or return None. `wanted` is the option `format`."""
    if any(map(_W3C_FIELDS.fullmatch, text.head.splitlines())):
        return _w3c_grid(text)
    top = [line for line in islice(text.lines(), 500) if line.strip() and line.lstrip()[0] not in "#;"][:200]
    for export in EXPORTS:
        is_likely = wanted == "auto" and re.match(export.start, "".join(top))
        if export.line and (is_likely or wanted == export.name):
            pattern, names = re.compile(export.line), export.fields.split(",")
            # A server's other messages may stand between its requests.
            if 4 * sum(bool(pattern.match(line)) for line in top) > len(top):
                clocks = export.columns.get("time_column") or export.columns["end_column"]
                clock = next(at for at, name in enumerate(names) if name.lower() in clocks.split("|"))
                cells = partial(_groups, pattern, clock)
                return Grid(_each_line(text, cells), text.height, names=tuple(names))
    if 2 * sum(bool(_ACCESS.match(line)) for line in top) > len(top):
        return _access_grid(text, top, wanted)
    return None


def _groups(pattern: re.Pattern[str], clock: int, line: str) -> list[str]:
    """A line that does not fit goes where the time belongs, and so is named as a bad time."""
    found = pattern.match(line.replace("\xa0", " "))
    return list(found.groups("")) if found else [*[""] * clock, line.strip()]


def with_known_names(grid: Grid) -> Grid:
    """Name the columns of a table with no header, if its cells are those of a known format."""
    top = [row for row in islice(grid.rows(), 20) if any(row)]
    width = min(map(len, top), default=0)

    def fits(place: int, pattern: str) -> bool:
        return all(re.fullmatch(pattern, row[place], re.DOTALL) for row in top)

    for export in (each for each in EXPORTS if each.unnamed and width <= MOST_COLUMNS):
        for first in range(width - len(export.unnamed) + 1):
            known = dict(enumerate(export.unnamed, first))
            if all(fits(place, export.patterns.get(name, ".*")) for place, name in known.items()):
                for name in export.patterns.keys() - export.unnamed:
                    later = [at for at in range(max(known), width) if fits(at, export.patterns[name])]
                    known |= dict.fromkeys(later[:1], name)
                return replace(
                    grid, names=tuple(known.get(at, f"column {at + 1}") for at in range(len(top[0])))
                )
    return grid


def _each_line(text: Text, cells: Callable[[str], list[str]]) -> Callable[[], Iterator[list[str]]]:
    return lambda: (cells(line) if line.lstrip()[:1] not in ("", "#", ";") else [] for line in text.lines())


def _w3c_grid(text: Text) -> Grid:
    """Each #Fields line names the cells below it, and a server that restarts may change them."""
    lists = (line.split()[1:] for line in text.lines() if line.startswith("#Fields:"))
    names = tuple(dict.fromkeys([*chain.from_iterable(lists), "software"]))

    def rows() -> Iterator[list[str]]:
        fields, software = [], ""
        for line in text.lines():
            if line.startswith("#Fields:"):
                fields = line.split()[1:]
            elif line.startswith("#Software:"):
                software = line.partition(":")[2]
            cells = [a or b for a, b in _W3C_CELL.findall(line)] if '"' in line else line.split()
            row = dict(zip(fields, cells, strict=False), software=software)
            yield [row.get(name, "") for name in names] if cells and line[0] != "#" else []

    require_shape(0, len(names))
    return Grid(rows, text.height, names=names)


def _fields(line: str) -> dict[str, str]:
    """The usual fields, and each further one by its label or its place."""
    if not (parts := _ACCESS.match(line)):
        return {"time_local": line.strip()}
    before, time, between, request, status, size, after = parts.groups()
    client, *more = before.split() or [""]
    fields = dict(
        zip(_USUAL_FIELDS, (client, time, request, request.partition(" ")[0], status, size), strict=True)
    )
    further = _FIELD.findall(f"{after} {between} {' '.join(more[2:])}"[:20_000])
    for place, (label, quoted, bare) in enumerate(further[:100], 1):
        fields.setdefault(label or f"field {place}", quoted or bare)
    return fields


def _access_grid(text: Text, top: list[str], wanted: str) -> Grid:
    """nginx writes seconds with three decimals, when a request ends. Apache writes whole microseconds."""
    head = [_fields(line) for line in top if _ACCESS.match(line)]
    keys = list(dict.fromkeys(key for fields in head for key in fields))[:100]

    def written_as(pattern: str) -> dict[str, list[float]]:
        cells = {key: [fields.get(key, "") for fields in head] for key in keys[len(_USUAL_FIELDS) :]}
        fitting = {
            key: [float(cell) for cell in each if re.fullmatch(pattern, cell)] for key, each in cells.items()
        }
        return {key: values for key, values in fitting.items() if len(values) > 0.5 * len(head)}

    seconds, whole = written_as(r"[0-9]{1,6}\.[0-9]{3}"), written_as(r"[0-9]{1,12}")
    renamed = {}
    if wanted != "apache" and (seconds or wanted == "nginx"):
        if seconds and "request_time" not in keys:  # the upstream's times are parts of it
            longest = max(seconds, key=lambda key: sum(seconds[key]))
            renamed["rt" if "rt" in seconds else longest] = "request_time"
    else:
        renamed["time_local"] = "time_received"
        key = next(iter(whole)) if len(whole) == 1 else ""
        if key.startswith(("field", "D", "us", "time", "dur")) and (
            wanted == "apache" or (median(whole[key]) >= _LEAST_MICROSECONDS and not _is_bytes(head, key))
        ):
            renamed[key] = "time_taken"

    def cells(line: str) -> list[str]:
        fields = _fields(line)
        return [fields.get(key, "") for key in keys]

    return Grid(_each_line(text, cells), text.height, names=tuple(renamed.get(key, key) for key in keys))


def _is_bytes(head: list[dict[str, str]], key: str) -> bool:
    """Whether this field looks like the bytes sent: the body's, plus under 1,500 for headers."""
    pairs = [(fields.get(key, ""), fields["bytes"]) for fields in head]
    return all(
        0 <= int(sent) - int(body) < 1500 for sent, body in pairs if (sent + body).isdecimal() and sent
    )
