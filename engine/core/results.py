"""The answer to a question, the same for every model, method and front end."""

import copy
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from pydantic import BaseModel

from ..version import VERSION
from .display import as_html
from .errors import NotFound, WaitfrontError

if TYPE_CHECKING:
    import polars as pl

Kind = Literal["limit", "approximation", "exact", "estimate"]
Table = dict[str, list[Any]]  # by column; a cell with no value is None


@dataclass(frozen=True)
class Estimate:
    """A metric's value; `low` and `high` bound its 95% interval when it comes from a simulation."""

    value: float
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Result(Mapping[str, float]):
    """An answer, and a read-only mapping from each metric that has a value to that value.

    In `metrics`, one with no value is None, and `warnings` says why.
    """

    model: str
    method: str
    kind: Kind
    inputs: dict[str, Any]
    metrics: dict[str, Estimate | None]
    diagnostics: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    version: str = VERSION
    tables: dict[str, Table] = field(default_factory=dict, repr=False)

    def __getitem__(self, metric: str) -> float:
        """The value of a metric; KeyError if it has none."""
        estimate = self.metrics[metric]
        if estimate is None:
            raise KeyError(f"{metric} has no value. {' '.join(self.warnings)}")
        return estimate.value

    def __iter__(self) -> Iterator[str]:
        return (name for name, estimate in self.metrics.items() if estimate is not None)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __bool__(self) -> bool:
        """An answer that is all tables is still an answer."""
        return True

    def _repr_html_(self) -> str:
        return as_html(self.to_dict())

    def frame(self, table: str | None = None) -> "pl.DataFrame":
        """One of `tables` as a Polars frame. The name may be left out if there is only one."""
        if table is None and len(self.tables) == 1:
            [table] = self.tables
        if table not in self.tables:
            remedy = f"Choose from {', '.join(self.tables)}." if self.tables else "It has only metrics."
            which = "single table" if table is None else f"table {table!r}"
            raise NotFound(f"This result of {self.method} has no {which}. {remedy}", ["table"])
        return make_frame(self.tables[table])

    def to_dict(self) -> dict[str, Any]:
        """The record that HTTP and `--json` give: strict JSON, with no NaN or Infinity."""
        # `asdict` would copy a long table cell by cell.
        return vars(self) | {
            "inputs": copy.deepcopy(self.inputs),
            "metrics": {name: each and asdict(each) for name, each in self.metrics.items()},
            "diagnostics": copy.deepcopy(self.diagnostics),
            "warnings": list(self.warnings),
            "tables": {
                name: {column: list(cells) for column, cells in table.items()}
                for name, table in self.tables.items()
            },
        }


Outcome = Result | WaitfrontError


@dataclass(frozen=True)
class Question:
    """What a `Result` answers."""

    model: str
    method: str
    inputs: dict[str, Any]


def result_from_dict(record: Mapping[str, Any]) -> Result:
    metrics = {name: entry and Estimate(**entry) for name, entry in record["metrics"].items()}
    return Result(**{**record, "metrics": metrics})


def make_result(
    model: str,
    method: str,
    kind: Kind,
    params: BaseModel,
    values: Mapping[str, float | Estimate | None],
    diagnostics: Mapping[str, Any] | None = None,
    warnings: Iterable[str] = (),
    tables: Mapping[str, Mapping[str, Any]] | None = None,
) -> Result:
    """Wrap a method's numbers. One that doubles cannot hold becomes None, and a metric then has a warning."""
    notes = list(warnings)
    metrics: dict[str, Estimate | None] = {}
    for name, value in values.items():
        if value is None or isinstance(value, Estimate):
            metrics[name] = value
        elif math.isfinite(value):
            metrics[name] = Estimate(value if isinstance(value, int) else float(value))
        else:
            metrics[name] = None
            notes.append(f"{name} is beyond what floating-point numbers can hold at this setting.")
    inputs, facts = params.model_dump(mode="json"), dict(diagnostics or {})
    strict = {name: make_table(table) for name, table in (tables or {}).items()}
    return Result(model, method, kind, inputs, metrics, facts, notes, tables=strict)


def make_table(table: Mapping[str, Any]) -> Table:
    """Arrays or sequences as columns of strict JSON."""
    return {name: _cells(values) for name, values in table.items()}


def make_frame(table: Table) -> "pl.DataFrame":
    import polars as pl  # slow to import, and most answers need no frame

    # Not strict: a column may mix whole numbers and fractions.
    return pl.DataFrame(table, strict=False).cast({pl.Null: pl.Float64})


def columns(records: Sequence[Mapping[str, Any]], *first: str) -> Table:
    """The reverse of `rows`. A record that lacks a column has None there. `first` are columns in any case."""
    names = dict.fromkeys([*first, *(name for record in records for name in record)])
    return {name: [record.get(name) for record in records] for name in names}


def rows(table: Table) -> list[dict[str, Any]]:
    return [dict(zip(table, cells, strict=True)) for cells in zip(*table.values(), strict=True)]


def _cells(values: Any) -> list[Any]:
    if isinstance(values, np.ndarray) and values.dtype.kind in "iubUf":
        has_gaps = values.dtype.kind == "f" and not np.isfinite(values).all()
        cells: Any = (
            np.where(np.isfinite(values), values.astype(object), np.array(None)) if has_gaps else values
        )
        return list(cells.tolist())
    plain = (cell.item() if isinstance(cell, np.generic) else cell for cell in values)
    return [None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in plain]
