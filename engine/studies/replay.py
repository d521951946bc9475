"""Play a log through a model's simulator: at one setting, or over a range beside what the model predicts."""

import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from itertools import pairwise
from typing import Any

import numpy as np

from .. import catalog
from ..errors import Invalid, NotFound, TooLarge, WaitfrontError
from ..metrics import Target
from ..model import Replay
from ..numerics.arrays import Floats
from ..params import Params
from ..readers.options import named
from ..results import Result, make_result
from ..sampling.replicate import Totals
from ..words import say
from ..workload import Measured, Workload
from .fit import LogFit, workload

Entry = dict[str, Any]  # one setting of a range: its value, and metrics under "replay" and "model"

MOST_SETTINGS = 100
REPLAYS = {name: model.replay for name, model in catalog.MODELS.items() if model.replay}


def policy_names(model: str) -> list[str]:
    """The inputs that a log cannot tell, and that a range of replays holds fixed."""
    way = REPLAYS[model]
    return [name for name in _choosable(model) if name not in (way.varies, *way.instead)]


def replay_one(fitted: LogFit, model: str, inputs: Mapping[str, Any]) -> Result:
    """The metrics of the whole log, and in `tables["timeline"]` the headline ones stretch by stretch."""
    way, jobs = _find(model), _jobs(fitted, model)
    choosable = _choosable(model)
    if refused := [name for name in inputs if name in catalog.MODELS[model].system and name not in choosable]:
        raise Invalid(
            f"A replay plays the log as it is, and takes no {' or '.join(refused)}. "
            f"It takes {', '.join(choosable)}.",
            refused,
        )
    params = catalog.validate(model, "exact", {**inputs, **fitted.inputs[model]})
    edges = fitted.log.stretches()
    cuts = np.searchsorted(jobs.arrivals, edges[1:-1]).tolist()
    so_far = list(way.play(params, jobs, cuts))
    metrics = _values(so_far[-1])
    timeline = _timeline(way.headline, edges, np.diff([0, *cuts, len(jobs.sizes)]), so_far)
    warnings = [
        f"{name} has no value: no job of this log counts towards it."
        for name, value in metrics.items()
        if value is None
    ]
    facts = {"rows": fitted.overall.rows, "time_unit": "s"}
    return make_result(model, "replay", "estimate", params, metrics, facts, warnings, {"timeline": timeline})


def replay(
    fitted: LogFit,
    model: str,
    policy: Mapping[str, Any],
    settings: Iterable[int | None],
    progress: Callable[[float], None] = lambda _: None,
) -> dict[str, Any]:
    """One entry for each value of the input that the model's replay `varies`. The traffic is the log's."""
    way, jobs = _find(model), _jobs(fitted, model)
    settings = list(dict.fromkeys(settings))
    if len(settings) > MOST_SETTINGS:
        raise TooLarge(f"A replay takes at most {MOST_SETTINGS} settings; got {len(settings)}.", ["over"])
    entries: list[Entry] = []
    for value in settings:
        params = catalog.validate(model, "exact", {**policy, **fitted.inputs[model], way.varies: value})
        [totals] = way.play(params, jobs, [])
        metrics = _values(totals)
        others = {
            name: _predicted(model, params.replace(**changes), metrics)["model"]
            for name, changes in way.also_predicts.items()
        }
        entries.append({way.varies: value, "replay": metrics, **_predicted(model, params, metrics), **others})
        progress(len(entries) / len(settings))
    return {"model": model, "varies": way.varies, "policy": dict(policy), "settings": entries}


def usual_settings(model: str, record: Mapping[str, Any], most: int) -> list[int | None]:
    """The values worth a replay, for the record of a fit."""
    measured = Measured(**{each.name: record[each.name] for each in fields(Measured)})
    return list(REPLAYS[model].usual(measured, most))


def require_classes(model: str, classes: Mapping[str, float], eager_class: str | None) -> None:
    """`classes` gives each one's mean size."""
    kinds = {name == eager_class for name, size in classes.items() if size}
    if REPLAYS[model].has_classes and len(kinds) < 2:
        raise Invalid(
            say(f"A replay of the {model.replace('_', ' ')} needs both {{eager}} and {{tolerant}} jobs. ")
            + f"Set {named('class_column')}, or give one file for each class.",
            ["class_column"],
        )


def first_to_meet(
    entries: Sequence[Entry], source: str, model: str, targets: Sequence[Target]
) -> tuple[int | None, int | None]:
    """The last setting that misses the targets and the first that meets them, by "replay" or "model"."""
    missed = None
    for entry in entries:
        setting = entry[REPLAYS[model].varies]
        found = make_result(model, "replay", "estimate", Params(), entry[source] or {})
        if found.metrics and all(target.excess(found) <= 0 for target in targets):
            return missed, setting
        missed = setting
    return missed, None


def _find(model: object) -> Replay:
    if not isinstance(model, str) or model not in REPLAYS:
        raise NotFound(
            f"A log cannot be replayed through {reprlib.repr(model)}; choose from {', '.join(REPLAYS)}.",
            ["model"],
        )
    return REPLAYS[model]


def _choosable(model: str) -> list[str]:
    system, taken = catalog.MODELS[model].system, catalog.find(model, "exact").params.model_fields
    return [name for name in taken if name in system and name not in REPLAYS[model].unused]


def _jobs(fitted: LogFit, model: str) -> Workload:
    sizes = {name: each.mean_service for name, each in fitted.classes.items()}
    require_classes(model, sizes, fitted.eager_class)
    return workload(fitted.log, fitted.eager_class)


def _values(totals: Totals) -> dict[str, float | None]:
    """A percentile comes with a sketch, and is its own value; any other metric is a ratio."""
    return {
        name: None if not count else total if sketch else total / count
        for name, (total, count, *sketch) in totals.items()
    }


def _timeline(
    metrics: Sequence[str], edges: Floats, arrivals: Floats, so_far: list[Totals]
) -> dict[str, Any]:
    """Running totals give each stretch's own ratios, though not its percentiles."""
    ratios = [name for name in metrics if len(so_far[0][name]) == 2]
    start: Totals = dict.fromkeys(ratios, (0.0, 0.0))
    own = [
        _values({name: tuple(np.subtract(after[name], before[name])) for name in ratios})
        for before, after in pairwise([start, *so_far])
    ]
    times = {"time": edges[:-1] - edges[0], "seconds": np.diff(edges), "arrivals": arrivals}
    return times | {name: [stretch[name] for stretch in own] for name in ratios}


def _predicted(model: str, params: Params, wanted: Iterable[str]) -> dict[str, Any]:
    why = []
    if "percentiles" in type(params).model_fields:
        params = params.replace(percentiles=False)
    for method in REPLAYS[model].predictors:
        if isinstance(result := catalog.attempt(model, method, params), WaitfrontError):
            why.append(result.message)
        else:
            return {"model": {name: result[name] for name in wanted if name in result}, "by": method}
    return {"model": None, "by": None, "why_no_model": why[0]}
