"""Guess which column plays which role, from the header's words and the first rows."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from ..errors import Invalid
from .options import AUTO, ForecastOptions, LogOptions, named
from .spelling import folded, looks_like_value, quoted, words
from .table import Roles, Table

# Each role's words, the likeliest first.
_ARRIVAL = (
    r"arriv\w*|ankunft\w*|llegada|enqueued?|queued|submit\w*|created",
    r"(?<!bytes )(?<!tokens )(received|requested)(?! bytes| tokens)",
    r"timestamp|time stamp|zeitstempel|ts|date ?time|epoch",
    r"^(time|t|when|zeit|uhrzeit|heure|hora|date|datum)( \w+)?$",
)
_START = (r"start\w*|begin\w*|began|answered|dequeued|debut|inicio",)
_END = (r"end|ended|ende|endtime|finish\w*|completed|completion(?! tokens)|depart\w*|done|stop\w*|fin",)
_WORK = (
    r"service|work|cpu|processing|execution|exec|run ?time|handl\w*|aht|bearbeitung\w*",
    r"(?<!wait )(?<!queue )duration|dur|dauer|duree|duracion|talk",
    r"size|grosse|taille|cost|length",
    r"(generated|output|completion) ?tokens",
    r"tokens|bytes",
)
LATENCY = r"latency|response ?time|elapsed|sojourn|turnaround|time taken"
_CLASS = (r"class|klasse|classe|clase", r"type|typ|kind|category|priority|tier|queue")
_INTERVAL = (
    r"interval\w*|start\w*|begin\w*|from|von|period\w*|slot",
    r"time\w*|\w*zeit|heure|hora|hour|date\w*",
)
_CALLS = (
    r"offered|forecast\w*",
    r"calls?|contacts?|volume\w*|anrufe|appels|llamadas|arrivals|chats|tickets|requests|jobs|count",
)
_HANDLING = (r"aht|handl\w*|bearbeitung\w*|dmt|tmo", r"service(?! level)|duration|dauer|duree|talk|length")
_NEVER = r"\b(id|ids|no$|nr$|index|level|wait\w*|abandon\w*|status)\b"
_TIMES = ("moment", "clock", "date", "number")
_AMOUNTS = ("number", "clock")


def log_roles(table: Table, options: LogOptions) -> Roles:
    pick = _Picker(table, options)
    pick.by_name("time_column", _ARRIVAL, ("moment", "clock"))
    pick.by_name("time_column", _ARRIVAL, ("number",))
    pick.by_name("time_column", _START, _TIMES)
    pick.by_name("end_column", _END, _TIMES)
    if options.size_column == AUTO and {options.start_column, options.end_column} <= {AUTO, None}:
        pick.by_name("start_column", _START, _TIMES)
        has_both = None not in (pick.roles.get("start_column"), pick.roles.get("end_column"))
        pick.by_name("size_column", _WORK[:1] if has_both else (*_WORK, LATENCY), _AMOUNTS)
    pick.by_name("start_column", _START, _TIMES)
    pick.by_kind("time_column", _TIMES)
    if pick.roles.get("end_column") is None:
        pick.by_kind("size_column", _AMOUNTS, only=True)
    if pick.roles.get("size_column") is not None:
        pick.roles |= {"start_column": None, "end_column": None}
    pick.by_name("class_column", _CLASS, ("text", "number"))
    if not table.header:
        pick.by_kind("class_column", ("text",), only=True)
    return pick.finish()


def forecast_roles(table: Table, options: ForecastOptions) -> Roles:
    pick = _Picker(table, options)
    if options.mean_service is not None:
        pick.roles["handling_column"] = None
    pick.by_name("handling_column", _HANDLING, (*_AMOUNTS, "empty"))
    pick.by_name("time_column", _INTERVAL, ("moment", "clock"))
    pick.by_kind("time_column", ("moment", "clock"))
    pick.by_name("calls_column", _CALLS, ("number",))
    pick.by_name("time_column", _INTERVAL, _TIMES)
    pick.by_kind("time_column", _TIMES)
    pick.by_kind("calls_column", ("number",), only=bool(table.header))
    if not table.header:
        pick.by_kind("handling_column", _AMOUNTS, only=True)
    return pick.finish()


def require_role(table: Table, roles: Roles, option: str, what: str) -> None:
    if roles[option] is None:
        raise Invalid(f"It is not clear which column holds {what}. {_choose(table, option)}", [option])


def _choose(table: Table, option: str) -> str:
    return f"Set {named(option)} to one of {', '.join(map(quoted, table.names[:30]))}."


class _Picker:
    """Fills roles in turn. The user's choices come first, and no guess takes a column twice."""

    def __init__(self, table: Table, options: LogOptions | ForecastOptions) -> None:
        self._table = table
        self._kinds = [_kind(cells) for cells in zip(*table.head, strict=True)]
        self._words = [words(name) for name in table.names]
        self._given = {name: text for name, text in options if name.endswith("_column")}
        self.roles: Roles = {
            option: self._find(option, text) for option, text in self._given.items() if text != AUTO
        }

    def by_name(self, option: str, patterns: Sequence[str], kinds: Collection[str]) -> None:
        for pattern in patterns:
            found = [
                place for place in self._free(kinds) if re.search(rf"\b({pattern})\b", self._words[place])
            ]
            if found:
                self.roles.setdefault(option, found[0])

    def by_kind(self, option: str, kinds: Sequence[str], only: bool = False) -> None:
        free = sorted(self._free(kinds), key=lambda place: kinds.index(self._kinds[place]))
        if free and not (only and len(free) > 1):
            self.roles.setdefault(option, free[0])

    def finish(self) -> Roles:
        time = self.roles.get("time_column")
        if time is not None and self._kinds[time] == "clock":
            self.by_kind("date_column", ("date", "moment"))
            self.by_name("date_column", ("date|datum|fecha",), ("number",))
        return {option: self.roles.get(option) for option in self._given}

    def _free(self, kinds: Collection[str]) -> list[int]:
        return [
            place
            for place, kind in enumerate(self._kinds)
            if kind in kinds
            and place not in self.roles.values()
            and not re.search(_NEVER, self._words[place])
        ]

    def _find(self, option: str, text: str | None) -> int | None:
        if text is None:
            return None
        for spell in (folded, words):
            for names in (self._table.names, self._table.header):
                if spell(text) in (spelt := [spell(name) for name in names]):
                    return spelt.index(spell(text))
        if text.isdecimal() and 1 <= int(text) <= len(self._kinds):
            return int(text) - 1
        raise Invalid(f"There is no column {quoted(text)}. {_choose(self._table, option)}", [option])


def _kind(cells: Sequence[str]) -> str:
    """What most of a column's cells are. A few values among gaps such as "n/a" still count."""
    kinds = Counter(
        _kind_of_cell(cell) for cell in cells if not re.fullmatch(r"(?i)\W*|#.*|n/?a|nan|null", cell)
    )
    if kinds["moment"]:  # a workbook gives midnight as a bare date
        kinds["moment"] += kinds.pop("date", 0)
    return max(kinds, key=lambda kind: (kinds[kind], kind != "text"), default="empty")


def _kind_of_cell(cell: str) -> str:
    if not looks_like_value(cell):
        return "text"
    clock = re.search(r"\d[:h]\d\d|\d ?[ap]\.?m\b|(?<=\d{4}) \d\d?\.\d\d|\dT\d{4}", cell, re.IGNORECASE)
    before = cell[: clock.start()] if clock else cell
    date = re.search(r"\d([-/])\w+\1\d|\d\. ?\d\d?\. ?\d\d(\d\d)?\b|[^\W\d]{3}.* \d|\d{7}|年", before)
    if clock:
        return "moment" if date else "clock"
    return (
        "date" if date and not re.fullmatch(r"[\d.,]*\d{7}[\d.,]*(e.*)?", cell, re.IGNORECASE) else "number"
    )
