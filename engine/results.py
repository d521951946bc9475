"""The answer to a question, the same for every model, method and front end."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from pydantic import BaseModel

from .version import VERSION

Kind = Literal["limit", "approximation", "exact", "estimate"]


@dataclass(frozen=True)
class Estimate:
    """A metric's value; `low` and `high` bound its 95% interval when it comes from a simulation."""

    value: float
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Result:
    """An answer. A metric with no value is None, and `warnings` says why."""

    model: str
    method: str
    kind: Kind
    inputs: dict[str, Any]
    metrics: dict[str, Estimate | None]
    diagnostics: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    version: str = VERSION

    def __getitem__(self, metric: str) -> float:
        """The value of a metric; KeyError if it has none."""
        estimate = self.metrics[metric]
        if estimate is None:
            raise KeyError(f"{metric} has no value. {' '.join(self.warnings)}")
        return estimate.value

    def to_dict(self) -> dict[str, Any]:
        """The record that HTTP and `--json` give: strict JSON, with no NaN or Infinity."""
        return asdict(self)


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
) -> Result:
    """Wrap a method's numbers. One that doubles cannot hold becomes None, with a warning."""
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
    return Result(
        model, method, kind, params.model_dump(mode="json"), metrics, dict(diagnostics or {}), notes
    )
