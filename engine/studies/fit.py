"""Measure a log's traffic, and turn it into the models' inputs."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..catalog import MODELS
from ..errors import Invalid
from ..numerics.arrays import Floats
from ..readers.options import AUTO, FitOptions, named
from ..readers.spelling import folded, quoted
from ..readers.traffic import Log
from ..readers.window import window
from ..workload import Measured, Workload
from .misfit import misfits, size_tails

_FEW = 20


@dataclass(frozen=True)
class LogFit:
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
            "inputs": {model: dict(inputs) for model, inputs in self.inputs.items()},
            "warnings": list(self.warnings),
        }


def fit(whole: Log, options: FitOptions) -> LogFit:
    log = window(whole, options)
    if not log.sizes.mean() > 1e-100:
        raise Invalid(f"Every job has size 0. Check {named('size_column')}.", ["size_column"])
    span = float(log.arrivals[-1] - log.arrivals[0])
    unclassed = workload(log, None)
    overall = unclassed.measured()
    warnings = misfits(log.arrivals, log.sizes, log.timeline)
    classes = {}
    for name, members in log.members():
        arrivals, sizes = log.arrivals[members], log.sizes[members]
        classes[name] = unclassed.measured(members)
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
    jobs = workload(log, eager)
    inputs = {name: model.replay.inputs(jobs) for name, model in MODELS.items() if model.replay}
    return LogFit(log, overall, classes, eager, inputs, list(warnings.values()))


def overview(whole: Log, progress: Callable[[float], None], **options: Any) -> dict[str, Any]:
    """The record of a fit and what its charts need, as the job queue calls a study.

    The rates are of the whole log, so that the window is seen in its place.
    """
    fitted, edges = fit(whole, FitOptions(**options)), whole.stretches()

    def rates(arrivals: Floats) -> Any:
        return (np.histogram(arrivals, edges)[0] / edges[1]).tolist()

    return fitted.to_dict() | {
        "timeline": asdict(whole.timeline),
        "window": fitted.log.arrivals[[0, -1]].tolist(),
        "edges": edges.tolist(),
        "rates": rates(whole.arrivals),
        "class_rates": {name: rates(whole.arrivals[members]) for name, members in whole.members()},
        "size_tails": size_tails(fitted.log.sizes),
    }


def workload(log: Log, eager_class: str | None) -> Workload:
    code = -1 if eager_class is None else log.class_names.index(eager_class)
    return Workload(log.arrivals, log.sizes, log.classes == code)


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
