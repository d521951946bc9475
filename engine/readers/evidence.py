"""Give a column a role only where its name and its values agree; otherwise ask."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl

from ..core import Invalid
from ..numerics.arrays import Floats
from .options import named, options_named
from .spelling import is_missing, is_month, looks_like_value, quoted
from .table import Column, FileTable, Roles
from .timeline import SECOND
from .times import read_times
from .vocabulary import says

Test = Callable[[int], bool]
Check = Callable[["Picker", str, int], str | None]  # why a column cannot have a role

TIMES = ("moment", "clock", "date", "number")
AMOUNTS = ("number", "clock")


class Picker:
    """Fills roles in turn. No guess takes a column twice, and a role that two columns fit stays open."""

    def __init__(self, table: FileTable, chosen: Roles, check: Check = lambda *_: None) -> None:
        self.table = table
        self.roles = dict(chosen)
        self.rivals: dict[str, list[int]] = {}
        self.faults: dict[str, str] = {}  # of the first column that each role passed over
        self.check = check
        self.kind = cache(lambda place: _kind(table.sample(place)))
        self.values = cache(self._values)

    @property
    def clock(self) -> int | None:
        """The column that says when each row happened."""
        return self.roles.get("time_column" if self.has("time_column") else "end_column")

    def has(self, option: str) -> bool:
        return self.roles.get(option) is not None

    def is_open(self, option: str) -> bool:
        return option not in self.roles and option not in self.rivals

    def by_name(
        self,
        option: str,
        tiers: Sequence[str],
        kinds: Collection[str],
        never: str = "(?!)",
        test: Test | None = None,
    ) -> None:
        for pattern in tiers:
            if self.is_open(option):
                self.offer(option, [at for at in self.called(pattern, kinds, never) if not test or test(at)])
                self._sensible(option, self.called(pattern, ("empty",), never))  # for a refusal to name

    def offer(self, option: str, places: Sequence[int]) -> None:
        """Columns with the same cells count as one."""
        if self.is_open(option) and (places := self._sensible(option, places)):
            if len({tuple(self.table.sample(place)) for place in places}) == 1:
                self.roles[option] = places[0]
            else:
                self.rivals[option] = list(places)

    def called(self, pattern: str, kinds: Collection[str], never: str = "(?!)") -> list[int]:
        """The free columns of these kinds whose names match."""
        names = self.table.names
        places = [at for at, name in enumerate(names) if says(name, pattern) and "%" not in name]
        free = self._free(places, kinds, never)
        return [at for at in free if not "".join(self.table.sample(at)[:1]).endswith("%")]

    def of_kind(self, kinds: Collection[str], never: str = "(?!)") -> list[int]:
        """The free columns of these kinds that have a cell in the first rows."""
        filled = {place for row in self.table.head for place, cell in enumerate(row) if cell}
        return self._free(sorted(filled), kinds, never)

    def _free(self, places: list[int], kinds: Collection[str], never: str) -> list[int]:
        unused = (at for at in places if at not in self.roles.values())
        return [at for at in unused if not says(self.table.names[at], never) and self.kind(at) in kinds]

    def _values(self, place: int) -> Floats:
        """Roughly, to judge their order and size. Dates that cannot be read yet are taken to be in order."""
        cells = self.table.sample(place)
        if self.kind(place) not in ("moment", "date"):
            return np.array([_rough(cell) for cell in cells])
        column = Column(self.table.names[place], pl.Series(cells), np.arange(len(cells)))
        with suppress(Invalid):
            return read_times(replace(self.table, notes=[], marks={}), column).instants / SECOND
        return np.arange(len(cells), dtype=np.float64) ** 2  # but not evenly spaced

    def by_row(self, place: int) -> Floats:
        """The values in the table's first rows, with NaN for a missing one."""
        filled = [not is_missing(row[place]) for row in self.table.head]
        values = np.full(len(filled), np.nan)
        values[filled] = self.values(place)[: sum(filled)]
        return values

    def is_ordered(self, place: int) -> bool:
        signs = np.sign(np.diff(self.values(place)))
        return bool(signs.any() and abs(signs.sum()) >= np.count_nonzero(signs) / 2)

    def counts_rows(self, place: int) -> bool:
        steps = np.diff(self.values(place))
        return len(steps) > 1 and self.kind(place) == "number" and bool((steps == 1).mean() > 0.8)

    def require(self, option: str, what: str, kinds: Collection[str], advice: str = "") -> None:
        """Refuse unless the role has a column, and offer those that would make sense."""
        if self.has(option):
            return
        rivals = self._sensible(option, self.rivals.get(option, ()))
        doubt = f"More than one column may hold {what}." if rivals[1:] else f"No column is clearly {what}."
        said = [doubt, self.faults.get(option), self._cure(option, rivals or self.of_kind(kinds)), advice]
        raise Invalid(" ".join(filter(None, said)), [option, *options_named(advice)])

    def require_one(self, option: str, what: str, kinds: Collection[str]) -> None:
        """Refuse if several columns could fill this role. It may stay empty."""
        if option in self.rivals:
            self.require(option, what, kinds)

    def require_sense(self) -> None:
        """Check the columns in use, whoever chose them."""
        for role, place in sorted(self.roles.items(), key=lambda each: each[0] != "time_column"):
            if place is not None and (fault := self.check(self, role, place)):
                option = role.split()[0]
                remedy = self._cure(option, self.of_kind(TIMES))
                raise Invalid(f"{quoted(self.table.names[place])} {fault}. {remedy}", [option])

    def _cure(self, option: str, places: Sequence[int]) -> str:
        names = [self.table.names[at] for at in places[:100] if not self.check(self, option, at)][:30]
        self.table.offers += [(option, name, name) for name in names]
        if not names:
            return f"No unused column makes sense as {named(option)}; the file may lack one."
        return f"Set {named(option)} to one of {', '.join(map(quoted, names))}."

    def _sensible(self, option: str, places: Sequence[int]) -> list[int]:
        faults = {place: fault for place in places if (fault := self.check(self, option, place))}
        for place, fault in faults.items():
            self.faults.setdefault(option, f"{quoted(self.table.names[place])} {fault}.")
        return [place for place in places if place not in faults]


def is_whole(values: Floats) -> bool:
    return not (values % 1).any()


def _rough(cell: str) -> float:
    if clock := re.match(r"(\d{1,3})[:h](\d\d)(?::(\d\d))?", cell):
        hours = int(clock[1])
        if half := re.match(r"(?i) ?([ap])\.?m", cell[clock.end() :]):
            hours = hours % 12 + 12 * (half[1] in "pP")
        return 3600.0 * hours + 60 * int(clock[2]) + int(clock[3] or 0)
    number = re.match(
        r"[-+]?\d{1,20}(\.\d*)?([eE][-+]?\d\d?)?", re.sub(r",(?!.*[.,])", ".", cell).replace(",", "")
    )
    return float(number[0]) if number else 0.0


def _kind(cells: Sequence[str]) -> str:
    """What most of a column's cells are. A few values among gaps such as "n/a" still count."""
    kinds = Counter(_kind_of_cell(cell) for cell in cells if not is_missing(cell))
    if kinds["moment"]:  # a workbook gives midnight as a bare date
        kinds["moment"] += kinds.pop("date", 0)
    return max(+kinds, key=lambda kind: (kinds[kind], kind != "text"), default="empty")


def _kind_of_cell(cell: str) -> str:
    if is_month(cell):
        return "date"
    if not looks_like_value(cell):
        return "text"
    clock = re.search(r"\d[:h]\d\d|\d ?[ap]\.?m\b|(?<=\d{4}) \d\d?\.\d\d|\dT\d{4}", cell, re.IGNORECASE)
    before = cell[: clock.start()] if clock else cell
    date = re.search(
        r"\d([-/])\w+\1\d|\d\. ?\d\d?\. ?\d\d(\d\d)?\b|[^\W\d]{3}.* \d|\d{7}|^\d{6}[ T]\d|年", before
    )
    if clock:
        return "moment" if date and not re.match(r"\d+ ?d(ays?)?\b", cell) else "clock"
    is_number = re.fullmatch(r"(\d+s )?[-+]?[\d.,]*\d{7}[\d.,]*(e.*| ?[mnuµ]?s)?", cell, re.IGNORECASE)
    return "date" if date and not is_number else "number"
