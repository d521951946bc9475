"""Read the points of a load test: a concurrency and a throughput on each row."""

import re
import reprlib
from dataclasses import dataclass, replace

import numpy as np

from ..core import Invalid
from ..numerics.arrays import Floats
from . import vocabulary as called
from .delimited import spaced_cells
from .evidence import Picker
from .numbers import numbers
from .options import FileOptions
from .source import Source, decoded
from .spelling import folded, quoted, words
from .table import Column, FileTable, open_table
from .vocabulary import says

_NUMBER = r"[-+]?[\d.,'’]*\d[\d.,]*(?:[eE][-+]?\d+)?"
_TIME = f"{called.LATENCY}|{called.WORK[2]}|time|ms|p\\d\\d+|response|wait\\w*"
_ASIDE = (
    rf"{called.IDENTITY}|{called.SHARE}|errors?|fail\w*|bytes|[kmg]i?b|std\w*|dev|per (user|thread|client)"
)


@dataclass(frozen=True)
class Points:
    concurrency: Floats
    throughput: Floats
    names: tuple[str, str]  # of their columns; empty if there is no header
    rows: int
    notes: list[str]

    @property
    def summary(self) -> str:
        jobs, rate = map(quoted, self.names)
        sources = f"Concurrency from {jobs}; throughput from {rate}" if self.names[0] else "Read as pairs"
        return f"{sources}; {len(self.concurrency):,} of {self.rows:,} rows."


def file_points(source: Source) -> Points:
    if source.is_parquet:
        raise Invalid("it is a Parquet file. Save the table as CSV")
    if source.is_workbook or source.data.lstrip().startswith(b'{"'):
        return _table_points(source)
    return pasted_points("".join(decoded(source.data).lines()))


def as_line(points: Points, longest: int) -> str:
    """Text that reads as these points. Too many are thinned to the mean at each concurrency."""
    jobs, which = np.unique(points.concurrency, return_inverse=True)
    means = np.bincount(which, points.throughput) / np.bincount(which)
    names = ["_".join(words(name).split()) for name in points.names]
    header = f"{names[0]} {names[1]}: " if all(name[:1].isalpha() for name in names) else ""
    for pairs in ((points.concurrency, points.throughput), (jobs, means)):
        # A fourth decimal keeps 1.234 from being taken for thousands.
        cells = ([re.sub(r"\.\d{3}$", r"\g<0>0", f"{value:.8g}") for value in each] for each in pairs)
        if len(line := header + ", ".join(map(" ".join, zip(*cells, strict=True)))) <= longest:
            return line
    raise Invalid(f"its {len(jobs):,} concurrencies are too many for a link. Use waitfront.lps.fit_speed")


def pasted_points(text: str) -> Points:
    """A table with a row on each line, or pairs on one line."""
    rows = _typed_pairs(text) or _lined_up(text)
    if not re.search(r"\d", text):
        rows = []
    if rows is None:
        return _table_points(Source("pasted", text.encode(errors="replace")))
    if len(rows) < 3:
        raise Invalid(f"the fit needs at least 3 different concurrencies, not {len(rows)}")
    table = "\n".join("\t".join(cell.replace('"', "") for cell in row) for row in rows)
    return _table_points(Source("pasted", table.encode(errors="replace")), "tab")


def _table_points(source: Source, separator: str = "auto") -> Points:
    table = open_table(source, FileOptions(separator=separator))
    names = [folded(name) for name in table.names]
    is_locust = "user count" in names and "name" in names
    if is_locust:
        table.options = table.options.replace(where="Name=Aggregated")
    roles = _roles(table)
    columns = table.read({"time_column": roles[0], "throughput": roles[1]}, lambda _: None).values()
    jobs, rates = (_amounts(table, column) for column in columns)
    used = ~((rates == 0) & ((jobs == 0) | is_locust))  # the test had not begun
    first, second = (column.name if table.header else "" for column in columns)
    notes = [note for note in table.notes if "no header" not in note and not is_locust]
    if says(table.names[roles[1]], "[rtq]pm|min|minute|h|hour"):
        notes.append(f"Times come out in the unit of {quoted(second)}, which is not seconds.")
    return Points(jobs[used], rates[used], (first, second), len(used), notes)


def _typed_pairs(text: str) -> list[list[str]] | None:
    """As in "1 100, 4 290", or "(1,100) (4,290)". A table on one line goes by its header."""
    text = text.strip()
    bracketed = re.findall(rf"[(\[]\s*({_NUMBER}?)\s*[, ]\s*({_NUMBER})\s*[)\]]", text)
    if len(bracketed) > 1 and not re.sub(r"[(\[][^()\[\]]*[)\]]|[\s,;()\[\]]", "", text):
        return [[first.rstrip(","), second] for first, second in bracketed]
    groups = [group.replace(":", " ").split() for group in re.split(r"[,;]\s+|[;\n]", text.strip(",;{}"))]
    if all(
        len(group) == 2 and all(re.fullmatch(_NUMBER, each) for each in group) for group in groups if group
    ):
        return [group for group in groups if group]
    if re.search(r"[\r\n]", text):
        return None
    cells = spaced_cells(re.sub(r",\s|[;:|\"']", " ", text))
    if all(re.search(r"\w,\w", cell) for cell in cells):
        cells = [part for cell in cells for part in cell.split(",")]
    cells = [cell.strip("()[],") for cell in cells if cell.strip("()[],")]
    first = next((at for at, cell in enumerate(cells) if re.fullmatch(_NUMBER, cell)), len(cells))
    header, values = cells[:first], cells[first:]
    if stray := [cell for cell in values if not re.fullmatch(rf"(?i){_NUMBER}|nan|inf", cell)]:
        raise Invalid(f"{reprlib.repr(stray[0])} is not a number")
    is_wide = any(says(name, f"{_TIME}|{_ASIDE}") for name in header)
    width = len(header) if is_wide and len(header) > 1 else 2
    if len(values) % width:
        fault = f"an odd count of numbers, {len(values)}" if width == 2 else "no line break after each row"
        raise Invalid(f"there is {fault}")
    rows = [values[at : at + width] for at in range(0, len(values), width)]
    return [header, *rows] if len(header) == width else rows


def _lined_up(text: str) -> list[list[str]] | None:
    """The cells of a table that is lined up with spaces or bars. In one, a comma belongs to its number."""
    lines = [line for line in text.splitlines() if re.search(r"[^\W_]", line)]
    filled = [line for line in lines if re.match(r"[\s|│┆]*[-+.]?\d", line)]
    if not filled or all(re.search(r"[;\t]", line.strip()) for line in filled):
        return None
    if all(re.search(r"[|│┆]", line) for line in filled):
        return [[cell.strip() for cell in re.split("[|│┆]", line.strip().strip("|│┆"))] for line in lines]
    if not all(re.search(r"[\d%s],?\s+[-+.]?\d", re.sub(r" \d\d?:\d\d", "", line)) for line in filled):
        return None
    rows = [[cell.removesuffix(",") for cell in spaced_cells(line)] for line in lines]
    first = lines.index(filled[0])
    width = len(rows[first])
    if first:
        spellings = (re.split(r"\s{2,}|\t|,\s*", lines[first - 1].strip()), rows[first - 1])
        fitting = [names for count in (width, width - 1) for names in spellings if len(names) == count > 1]
        # R and pandas print no name above the rows' numbers.
        header = [["row"] * (width - len(names)) + names for names in fitting[:1]]
        return header + rows[first:]
    return rows


def _roles(table: FileTable) -> tuple[int, int]:
    pick = Picker(table, {})
    pick.by_name("rate", called.THROUGHPUT, ("number",), f"{_ASIDE}|latency|target|offered")
    pick.by_name("jobs", called.CONCURRENCY, ("number",), f"{_ASIDE}|{_TIME}")
    rest = pick.of_kind(("number",), f"{_ASIDE}|{_TIME}|^row$")
    if len(rest) + len(pick.roles) > 2 and rest and pick.counts_rows(rest[0]):
        is_unnamed = bool(table.header) and not table.header[rest[0]].strip("# ")
        rest = rest[1:] if is_unnamed or pick.values(rest[0])[0] == 0 else rest
    if len(rest) + len(pick.roles) == 2 and not pick.rivals:
        for role in ("jobs", "rate"):
            if role not in pick.roles:
                pick.roles[role] = rest.pop(0)
    jobs, rate = pick.roles.get("jobs"), pick.roles.get("rate")
    if jobs is None or rate is None:
        role, what = ("jobs", "concurrency") if jobs is None else ("rate", "throughput")
        places = pick.rivals.get(role) or pick.of_kind(("number",))
        names = ", ".join(quoted(table.names[place]) for place in places[:12])
        raise Invalid(
            f"it is not clear which column holds the {what}{f' among {names}' if names else ''}. Head "
            "the two columns “concurrency” and “throughput”, or give only those"
        )
    return jobs, rate


def _amounts(table: FileTable, column: Column) -> Floats:
    try:
        values = numbers(table, column)
    except Invalid:
        if len(table.marks) > 1:
            raise Invalid("some numbers have a decimal point and some a decimal comma") from None
        # All are like 1,250 or 19.191. Beside 980, either is a thousand and more.
        is_thousands = column.cells.str.contains(r"^\d{3}$").any()
        has_commas = column.cells.str.contains(",").any()
        is_comma = is_thousands != has_commas if is_thousands else has_commas and table.grid.separator == ";"
        settled = replace(table, options=table.options.replace(decimal="comma" if is_comma else "point"))
        values = numbers(settled, column)
        if has_commas or is_thousands:
            at = int(column.cells.str.contains("[.,]").arg_true()[0])
            table.notes.append(f"{quoted(column.cells[at])} was read as {values[at]:g}.")
    # NaN is left for the fit to refuse as out of range.
    if (bad := np.isnan(values) & (column.cells.str.to_lowercase() != "nan").to_numpy()).any():
        raise Invalid(f"in {column.where(int(bad.argmax()))} is not a number")
    return values
