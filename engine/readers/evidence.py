"""Give a column a role only where its name and its values agree; otherwise ask."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import cache

import numpy as np

from ..errors import Invalid
from ..numerics.arrays import Floats
from .options import named
from .spelling import is_missing, is_month, looks_like_value, quoted
from .table import Roles, Table
from .vocabulary import says

Test = Callable[[int], bool]

TIMES = ("moment", "clock", "date", "number")
AMOUNTS = ("number", "clock")


class Picker:
    """Fills roles in turn. No guess takes a column twice, and a role that two columns fit stays open."""

    def __init__(self, table: Table, chosen: Roles) -> None:
        self.table = table
        self.roles = dict(chosen)
        self.rivals: dict[str, list[int]] = {}
        self.kind = cache(lambda place: _kind(table.sample(place)))

    def has(self, option: str) -> bool:
        return self.roles.get(option) is not None

    def is_open(self, option: str) -> bool:
        return option not in self.roles and option not in self.rivals

    def by_name(
        self, option: str, tiers: Sequence[str], kinds: Collection[str], never: str, test: Test | None = None
    ) -> None:
        for pattern in tiers:
            if self.is_open(option):
                self.offer(option, [at for at in self.called(pattern, kinds, never) if not test or test(at)])

    def offer(self, option: str, places: Sequence[int]) -> None:
        """Columns with the same cells count as one."""
        if places and self.is_open(option):
            if len({tuple(self.table.sample(place)) for place in places}) == 1:
                self.roles[option] = places[0]
            else:
                self.rivals[option] = list(places)

    def called(self, pattern: str, kinds: Collection[str], never: str = "(?!)") -> list[int]:
        """The free columns of these kinds whose names match."""
        return [
            place
            for place, name in enumerate(self.table.names)
            if place not in self.roles.values()
            and says(name, pattern)
            and not (says(name, never) or "%" in name)
            and self.kind(place) in kinds
            and not self.table.sample(place)[0].endswith("%")
        ]

    def of_kind(self, kinds: Collection[str], never: str = "(?!)") -> list[int]:
        filled = {place for row in self.table.head for place, cell in enumerate(row) if cell}
        return [
            place
            for place, name in enumerate(self.table.names)
            if place in filled
            and place not in self.roles.values()
            and not says(name, never)
            and self.kind(place) in kinds
        ]

    def values(self, place: int) -> Floats:
        """Roughly, to judge their order and size."""
        return np.array([_rough(cell) for cell in self.table.sample(place)])

    def is_ordered(self, place: int) -> bool:
        steps = np.diff(self.values(place))
        return bool(max((steps >= 0).sum(), (steps <= 0).sum()) >= 0.75 * len(steps) and steps.any())

    def counts_rows(self, place: int) -> bool:
        steps = np.diff(self.values(place))
        return len(steps) > 1 and self.kind(place) == "number" and bool((steps == 1).mean() > 0.8)

    def require(self, option: str, what: str, kinds: Collection[str], advice: str = "") -> None:
        if self.has(option):
            return
        rivals = self.rivals.get(option)
        places = rivals or self.of_kind(kinds) or range(len(self.table.names))
        names = [self.table.names[place] for place in places][:30]
        self.table.candidates[option] = names
        doubt = f"More than one column may hold {what}." if rivals else f"No column is clearly {what}."
        cure = f"Set {named(option)} to one of {', '.join(map(quoted, names))}."
        raise Invalid(" ".join(filter(None, [doubt, cure, advice])), [option])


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
    date = re.search(r"\d([-/])\w+\1\d|\d\. ?\d\d?\. ?\d\d(\d\d)?\b|[^\W\d]{3}.* \d|\d{7}|年", before)
    if clock:
        return "moment" if date and not re.match(r"\d+ ?d(ays?)?\b", cell) else "clock"
    is_number = re.fullmatch(r"(\d+s )?[-+]?[\d.,]*\d{7}[\d.,]*(e.*| ?[mnuµ]?s)?", cell, re.IGNORECASE)
    return "date" if date and not is_number else "number"
