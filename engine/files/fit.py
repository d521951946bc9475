"""Measure a log's traffic, and turn it into the models' inputs."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..errors import Invalid
from ..numerics.arrays import Floats
from .misfit import misfits
from .options import AUTO, FitOptions, named
from .spelling import folded, quoted
from .traffic import Log
from .window import window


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
            if len(sizes) > 20 and arrivals[-1] - arrivals[0] < span / 2:
                warnings[f"part {name}"] = (
                    f"Class {quoted(name)} appears in under half of the log; its rate is for that part only."
                )
    eager = _eager_class(classes, options.eager_class)
    inputs = {
        "shared_server": _shared_inputs(classes, eager),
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


def _eager_class(classes: dict[str, Measured], wanted: str) -> str | None:
    by_key = {folded(name): name for name in classes}
    if wanted == AUTO:
        smallest = min(classes, key=lambda name: classes[name].mean_service)
        return by_key.get("eager", smallest if len(classes) > 1 else None)
    if folded(wanted) not in by_key:
        raise Invalid(
            f"There is no class {quoted(wanted)} here. Set {named('eager_class')} to one of "
            f"{', '.join(map(quoted, classes))}.",
            ["eager_class"],
        )
    return by_key[folded(wanted)]


def _shared_inputs(classes: dict[str, Measured], eager: str | None) -> dict[str, float]:
    inputs = {}
    if eager is not None and classes[eager].load:
        inputs |= {"eager_load": classes[eager].load, "eager_service_rate": 1 / classes[eager].mean_service}
    tolerant = [measured for name, measured in classes.items() if name != eager]
    if load := sum(each.load for each in tolerant):
        rate = sum(each.arrival_rate for each in tolerant)
        inputs |= {"tolerant_arrival_rate": rate, "tolerant_service_rate": rate / load}
    return inputs
