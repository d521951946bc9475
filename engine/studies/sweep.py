"""Every combination of some inputs' values, as the rows of one table."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import BaseModel

from .. import catalog
from ..core import Invalid, Result, TooLarge, WaitfrontError, columns, make_frame, specs, to_text

if TYPE_CHECKING:
    import polars as pl

MOST_POINTS = 10_000


def sweep(model: str, method: str, /, **inputs: Any) -> "pl.DataFrame":
    """Cross every input given as a list, range or array, as in `sweep("lps", "exact", limit=range(1, 9))`.

    The frame has a column for each of those inputs and each metric, then `warnings` and `error`. An
    estimate `x` has `x_low` and `x_high` beside it. A setting with no answer has nulls, and its refusal in
    `error`; if none has an answer, the first refusal is raised. An input whose one value is a list, such as
    `levels`, is crossed only when given as a list of such lists.
    """
    declared = catalog.find(model, method).params
    lists = {name for name, spec in specs(declared).items() if spec.kind == "array"}
    given = {name: _plain(name, value) for name, value in inputs.items()}
    crossed = [name for name, value in given.items() if _is_several(value, name in lists)]
    points = grid(model, method, {name: given[name] if name in crossed else [given[name]] for name in given})
    rows, refusals = [], []
    for point in points:
        setting = {name: point[name] for name in crossed}
        try:
            taken = catalog.validate(model, method, point)
            # As text, and as validated: a frame's column has one type.
            as_json = taken.model_dump(mode="json", include=lists & setting.keys())
            setting |= {name: to_text(value) for name, value in as_json.items()}
            rows.append(row(setting, catalog.answer(model, method, taken), None))
        except WaitfrontError as refusal:
            refusals.append(refusal)
            setting |= {name: str(value) for name, value in setting.items() if isinstance(value, list)}
            rows.append(row(setting, None, refusal.to_dict()["error"]))
    if len(refusals) == len(points):
        raise refusals[0]
    frame = make_frame(columns(rows, *column_names(rows)))
    return frame.with_columns(frame[name].cast(str) for name in ("warnings", "error"))


def grid(model: str, method: str, values: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    """Every combination. A value that is legal in none of them is a slip, and is refused at once."""
    if empty := [name for name, each in values.items() if not each]:
        raise Invalid(f"Give {' and '.join(empty)} at least one value to sweep.", empty)
    if (count := math.prod(map(len, values.values()))) > MOST_POINTS:
        raise TooLarge(
            f"A sweep has at most {MOST_POINTS:,} settings; this one has {count:,}. Split it.", values
        )
    points, legal, refusals = [], set(), []
    for places in itertools.product(*(range(len(each)) for each in values.values())):
        parts = list(zip(values, places, strict=True))
        points.append({name: values[name][place] for name, place in parts})
        try:
            catalog.validate(model, method, points[-1])
            legal.update(parts)
        except Invalid as refusal:
            refusals.append((parts, refusal))
    for parts, first in refusals:
        if not legal.issuperset(parts):
            raise first
    return points


def row(setting: Mapping[str, Any], result: Result | None, error: Mapping[str, Any] | None) -> dict[str, Any]:
    cells = dict(setting)
    for metric, estimate in result.metrics.items() if result else ():
        name = f"{metric}_found" if metric in setting else metric  # a design may find one of its own inputs
        cells[name] = estimate and estimate.value
        if result and result.kind == "estimate":
            cells |= {f"{name}_low": estimate and estimate.low, f"{name}_high": estimate and estimate.high}
    warnings = " ".join(result.warnings) if result else None
    return cells | {"warnings": warnings or None, "error": error and f"{error['code']}: {error['message']}"}


def column_names(rows: Iterable[Mapping[str, Any]]) -> list[str]:
    last = ("warnings", "error")
    return [*dict.fromkeys(name for each in rows for name in each if name not in last), *last]


def _plain(name: str, value: Any) -> Any:
    """Any collection as a list, and NumPy's numbers as Python's."""
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and not value.ndim):
        return value.item()
    # A pydantic record is iterable too, but is one value.
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping | BaseModel):
        return value
    values = list(itertools.islice(value, MOST_POINTS + 1))
    if len(values) > MOST_POINTS:
        raise TooLarge(f"An input of a sweep has at most {MOST_POINTS:,} values. Give {name} fewer.", [name])
    return [_plain(name, each) for each in values]


def _is_several(value: Any, takes_list: bool) -> bool:
    if not isinstance(value, list):
        return False
    return not takes_list or (bool(value) and all(each is None or isinstance(each, list) for each in value))
