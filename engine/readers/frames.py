"""What a notebook hands over, as files: a path, several paths, or a Polars or pandas frame."""

import os
import reprlib
from collections.abc import Mapping
from datetime import date, time
from pathlib import Path
from typing import Any, TypeVar

import polars as pl

from ..core import Invalid, Params, specs
from .records import as_text
from .source import Source, load, require_shape
from .spelling import looks_like_value

Options = TypeVar("Options", bound=Params)


def sources(given: Any) -> list[Source]:
    """Load paths or a data frame. A frame is written as CSV, so that it is read exactly as a file is."""
    if isinstance(given, str | os.PathLike):
        return [load(Path(given).expanduser())]
    if isinstance(given, list | tuple) and given and all(isinstance(one, str | os.PathLike) for one in given):
        return [source for path in given for source in sources(path)]
    if isinstance(given, pl.DataFrame | pl.LazyFrame):
        frame = given.lazy().collect()
    elif hasattr(given, "reset_index") and hasattr(given, "columns"):
        frame = _from_pandas(given)
    else:
        raise Invalid(f"Give a path, or a Polars or pandas frame; got {reprlib.repr(given)}.", ["file"])
    require_shape(*frame.shape)
    # A header of bare numbers would be read as a job.
    names = [f"column {at}" if looks_like_value(name) else name for at, name in enumerate(frame.columns, 1)]
    cells = [as_text(column).rename(name) for column, name in zip(frame, names, strict=True)]
    return [Source("frame.csv", pl.DataFrame(cells).write_csv().encode())]


def from_keywords(options: type[Options], keywords: Mapping[str, Any]) -> Options:
    """Where a flag takes a position or a time as text, a keyword may give a number or a datetime."""
    texts = {name for name, spec in specs(options).items() if spec.kind == "string"}
    return options.model_validate(
        {name: _spelt(value) if name in texts else value for name, value in keywords.items()}
    )


def _spelt(value: Any) -> Any:
    if isinstance(value, Mapping):  # where={"queue": "sales"}
        return tuple(f"{column}={cell}" for column, cell in value.items())
    if isinstance(value, list | tuple):
        return tuple(map(_spelt, value))
    return (
        str(value) if isinstance(value, int | float | date | time) and not isinstance(value, bool) else value
    )


def _from_pandas(frame: Any) -> pl.DataFrame:
    """Convert to Polars without PyArrow. An index that is named, or holds times, becomes a column."""
    if any(frame.index.names) or frame.index.dtype.kind == "M":
        frame = frame.rename_axis([name or "time" for name in frame.index.names])
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for place, (label, column) in enumerate(frame.items(), 1):
        name = f"{label} {place}" if list(frame.columns).count(label) > 1 else str(label)
        if column.dtype.kind == "m":
            columns.append(pl.Series(name, column.to_numpy().astype("timedelta64[ns]")))
        else:
            texts = zip(column.astype(str).tolist(), column.notna().tolist(), strict=True)
            columns.append(pl.Series(name, [text if known else None for text, known in texts], pl.String))
    return pl.DataFrame(columns)
