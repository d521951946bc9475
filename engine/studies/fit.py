"""Measure a log's traffic, and turn it into the models' inputs."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..errors import Invalid
from ..numerics.arrays import Floats
from ..readers.options import AUTO, FitOptions, named
from ..readers.spelling import folded, quoted
from ..readers.traffic import Log
from ..readers.window import window
from .misfit import misfits

_FEW = 20


@dataclass(frozen=True)
class Measured:
    """Times are in seconds. An SCV is a variance over the squared mean."""

    rows: int
    arrival_rate: float
    mean_service: float
    load: float
    arrival_scv: float
    service_scv: float


@dataclass(frozen=True)
class Fit:
    log: Log  # the window that was measured
    overall: Measured
    classes: dict[str, Measured]
    eager_class: str | None
    inputs: dict[str, dict[str, float]]  # by model
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        timeline, arrivals = self.log.timeline, self.log.arrivals
        return asdict(self.overall) | {
            "first_arrival": timeline.label(arrivals[0]),
            "last_arrival": timeline.label(arrivals[-1]),
            "classes": {name: asdict(measured) for name, measured in self.classes.items()},
            "eager_class": self.eager_class,
            "inputs": self.inputs,
            "warnings": self.warnings,
        }


def fit(whole: Log, options: FitOptions) -> Fit:
    log = window(whole, options)
    if not log.sizes.mean() > 1e-100:
        raise Invalid(f"Every job has size 0. Check {named('size_column')}.", ["size_column"])
    span = float(log.arrivals[-1] - log.arrivals[0])
    overall = measure(log.arrivals, log.sizes, span)
    warnings = misfits(log.arrivals, log.sizes, log.timeline)
    classes = {}
    for name, members in log.members():
        arrivals, sizes = log.arrivals[members], log.sizes[members]
        classes[name] = measure(arrivals, sizes, span)
        if len(sizes) < len(log.sizes):
            for kind, text in misfits(arrivals, sizes, log.timeline).items():
                warnings.setdefault(kind, f"Class {quoted(name)}: {text}")
            if _is_stray(len(sizes), overall.rows):
                warnings[f"stray {name}"] = (
                    f"Class {quoted(name)} has only {len(sizes)} of the jobs. Check that it is not misspelt."
                )
            elif len(sizes) > _FEW and arrivals[-1] - arrivals[0] < span / 2:
                warnings[f"part {name}"] = (
                    f"Class {quoted(name)} appears in under half of the log; its rate is for that part only."
                )
    eager = _eager_class(classes, options.eager_class)
    inputs = {
        "shared_server": _shared_inputs(log, eager, span),
        "lps": {key: getattr(overall, key) for key in ("load", "mean_service", "arrival_scv", "service_scv")},
        "erlang": {key: getattr(overall, key) for key in ("arrival_rate", "mean_service")},
    }
    return Fit(log, overall, classes, eager, inputs, list(warnings.values()))


def measure(arrivals: Floats, sizes: Floats, log_span: float) -> Measured:
    """The rate is one over the mean gap. A class too small to have gaps is spread over the whole log."""
    gaps = np.diff(arrivals)
    has_gaps = bool(gaps.any())
    rate = 1 / float(gaps.mean()) if has_gaps else len(arrivals) / log_span
    size = float(sizes.mean())
    return Measured(
        rows=len(sizes),
        arrival_rate=rate,
        mean_service=size,
        load=rate * size,
        arrival_scv=float(gaps.var()) * rate**2 if has_gaps else 1.0,
        service_scv=float((sizes / size).var()) if size else 0.0,
    )


def _is_stray(rows: int, of_all: int) -> bool:
    return rows <= min(_FEW, of_all / 100)


def _eager_class(classes: dict[str, Measured], wanted: str) -> str | None:
    by_key = {folded(name): name for name in classes}
    if wanted == AUTO:
        rows = sum(each.rows for each in classes.values())
        smallest = min(
            classes, key=lambda name: (_is_stray(classes[name].rows, rows), classes[name].mean_service)
        )
        return by_key.get("eager", smallest if len(classes) > 1 else None)
    if folded(wanted) not in by_key:
        raise Invalid(
            f"There is no class {quoted(wanted)} here. Set {named('eager_class')} to one of "
            f"{', '.join(map(quoted, classes))}.",
            ["eager_class"],
        )
    return by_key[folded(wanted)]


def _shared_inputs(log: Log, eager: str | None, span: float) -> dict[str, float]:
    """The tolerant classes are measured as one stream: a rare one's own gaps say little about its rate."""
    is_eager = log.classes == (-1 if eager is None else log.class_names.index(eager))
    inputs: dict[str, float] = {}
    if log.sizes[is_eager].any():
        found = measure(log.arrivals[is_eager], log.sizes[is_eager], span)
        inputs |= {"eager_load": found.load, "eager_service_rate": 1 / found.mean_service}
    if log.sizes[~is_eager].any():
        found = measure(log.arrivals[~is_eager], log.sizes[~is_eager], span)
        inputs |= {
            "tolerant_arrival_rate": found.arrival_rate,
            "tolerant_service_rate": 1 / found.mean_service,
        }
    return inputs
