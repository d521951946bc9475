"""Text with no header, but with known columns: access logs, SWF, and JMeter's and Asterisk's rows."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from statistics import median

from .source import MOST_COLUMNS, Grid, Text

_ACCESS = re.compile(
    r'([^\["]*)\[(\d\d?/\w{3}/\d{4}:[^\]]{8,30}|\d{4}-\d\d-\d\dT[^\]]{8,30})\] ([^"]{0,200})'
    r'"((?:[^"\\]|\\.)*+)" (\d{3}|-) (\d+|-)(.*)'
)
_FIELD = re.compile(
    r'(?:(\w{1,40})[=:](?!/))?(?:"((?:[^"\\]|\\.)*+)"|(\[[^\]\[]*+\]|\S+(?:(?:(?<=,)| :) \S+)*))'
)
_USUAL_FIELDS = ("client", "time_local", "request", "method", "status", "bytes")
_LEAST_MICROSECONDS = 2000  # a smaller number may as well be milliseconds, seconds or bytes
_SWF = (
    *("Job Number", "Submit Time", "Wait Time", "Run Time", "Allocated Processors", "Average CPU Time"),
    *("Used Memory", "Requested Processors", "Requested Time", "Requested Memory", "Status", "User", "Group"),
    *("Executable", "Queue", "Partition", "Preceding Job", "Think Time"),
)
_SWF_STATUS = {"0": "failed", "1": "completed", "5": "cancelled"} | dict.fromkeys("234", "partial")
_DISPOSITIONS = {"ANSWERED", "NO ANSWER", "BUSY", "FAILED", "CONGESTION", "CANCEL"}
_CALL = ("lastapp", "lastdata", "start", "answer", "end", "duration", "billsec", "disposition")
_JMETER = (
    "timeStamp",
    "elapsed",
    "label",
    "responseCode",
    "responseMessage",
    "threadName",
    "dataType",
    "success",
)


def line_grid(text: Text, wanted: str) -> Grid | None:
    """`wanted` is the option `format`."""
    top = [line for line in islice(text.lines(), 500) if line.strip() and line.lstrip()[0] not in "#;"][:200]
    if 2 * sum(bool(_ACCESS.match(line)) for line in top) > len(top):
        return _access_grid(text, top, wanted)
    is_swf = [len(line.split()) == len(_SWF) and not line.strip("0123456789.- \t\r\n") for line in top]
    if 2 * sum(is_swf) > len(top) and is_swf[0] and (wanted == "swf" or any("-1" in line for line in top)):
        return Grid(_each_line(text, _swf_row), text.height, names=_SWF)
    return None


def with_known_names(grid: Grid) -> Grid:
    top = [row for row in islice(grid.rows(), 20) if any(row)]
    if not top or not len(_JMETER) <= min(map(len, top)) <= MOST_COLUMNS:
        return grid
    names = [f"column {place}" for place in range(1, len(top[0]) + 1)]
    if all(re.match(r"\d{13}$|\d+/\d+/\d+ \d", row[0]) and row[7] in ("true", "false") for row in top):
        return replace(grid, names=(*_JMETER, *names[len(_JMETER) :]))
    for last in range(len(_CALL), min(map(len, top))):
        if all(
            row[last] in _DISPOSITIONS and row[last - 1].isdigit() and ":" in row[last - 5] for row in top
        ):
            names[last + 1 - len(_CALL) : last + 1] = _CALL
            ids = [at for at in range(last, len(names)) if re.search(r"\d{9}\.\d+$", top[0][at])]
            for place in ids[:1]:
                names[place] = "uniqueid"
            return replace(grid, names=tuple(names))
    return grid


def _each_line(text: Text, cells: Callable[[str], list[str]]) -> Callable[[], Iterator[list[str]]]:
    return lambda: (cells(line) if line.lstrip()[:1] not in ("", "#", ";") else [] for line in text.lines())


def _swf_row(line: str) -> list[str]:
    cells = ["" if cell in ("-1", "-1.0", "-1.00") else cell for cell in line.split(maxsplit=len(_SWF))]
    if len(cells) != len(_SWF):
        return ["", line.strip()]  # it will be named as a bad time
    cells[10] = _SWF_STATUS.get(cells[10], "not known")
    return cells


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
            renamed["rt" if "rt" in seconds else max(seconds, key=lambda key: sum(seconds[key]))] = (
                "request_time"
            )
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
    """The bytes sent are the body's and a few hundred more."""
    pairs = [(fields.get(key, ""), fields["bytes"]) for fields in head]
    return all(
        0 <= int(sent) - int(body) < 1500 for sent, body in pairs if (sent + body).isdecimal() and sent
    )
