"""Measure a log's traffic, and turn it into the models' inputs."""

from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..catalog import MODELS
from ..core import Invalid
from ..numerics.arrays import Floats
from ..readers.options import AUTO, FitOptions, file_error, named
from ..readers.spelling import folded, quoted
from ..readers.timeline import SECOND, FileTimeline
from ..readers.traffic import GAVE_UP, SERVED, Log
from ..sampling.workload import TrafficSummary, Workload
from .misfit import misfits, size_tails

_FEW = 20
_MOSTLY = 0.9


@dataclass(frozen=True)
class LogFit:
    log: Log  # the window that was measured
    jobs: Workload  # the same, as a replay plays it
    overall: TrafficSummary
    classes: dict[str, TrafficSummary]
    eager_class: str | None
    urgent_class: str | None
    inputs: dict[str, dict[str, float]]  # by model
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        timeline, arrivals = self.log.timeline, self.log.arrivals
        return asdict(self.overall) | {
            **giving_up(self.log),
            "first_arrival": timeline.label(arrivals[0]),
            "last_arrival": timeline.label(arrivals[-1]),
            "classes": {name: asdict(measured) for name, measured in self.classes.items()},
            "eager_class": self.eager_class,
            "urgent_class": self.urgent_class,
            "inputs": {model: dict(inputs) for model, inputs in self.inputs.items()},
            "warnings": list(self.warnings),
        }


def fit(whole: Log, options: FitOptions) -> LogFit:
    log = _window(whole, options)
    if not log.sizes.mean() > 1e-100:
        raise file_error(f"Every job has size 0. Check {named('size_column')}.")
    span = float(log.arrivals[-1] - log.arrivals[0])
    closed = closed_gaps(log.arrivals, log.timeline)
    opening = np.cumsum(np.append(False, closed)) if closed.any() else None
    is_served = None if log.fates is None else log.fates == SERVED
    unclassed = Workload(log.arrivals, log.sizes, np.zeros(len(log.sizes), bool), is_served, opening)
    overall = unclassed.measured()
    warnings = _closures(log, closed) | misfits(log.arrivals, log.sizes, log.timeline, opening)
    classes = {}
    for name, members in log.members():
        arrivals, sizes = log.arrivals[members], log.sizes[members]
        classes[name] = unclassed.measured(members)
        if len(sizes) < len(log.sizes):
            own_opening = None if opening is None else opening[members]
            for kind, text in misfits(arrivals, sizes, log.timeline, own_opening).items():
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
    urgent = options.urgent_class and _class_named(classes, options.urgent_class, "urgent_class")
    is_eager = log.classes == (-1 if eager is None else log.class_names.index(eager))
    is_urgent = log.classes == log.class_names.index(urgent) if urgent else None
    jobs = replace(unclassed, is_eager=is_eager, is_urgent=is_urgent)
    inputs = {name: model.replay.inputs(jobs) for name, model in MODELS.items() if model.replay}
    return LogFit(log, jobs, overall, classes, eager, urgent, inputs, list(warnings.values()))


def overview(whole: Log, progress: Callable[[float], None], **options: Any) -> dict[str, Any]:
    """The record of a fit and what its charts need, as the job queue calls a study.

    The rates are of the whole log, so that the window is seen in its place.
    """
    fitted, edges = fit(whole, FitOptions(**options)), whole.interval_edges()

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


def giving_up(log: Log) -> dict[str, float]:
    """Where the log tells them, `abandon_probability` and `mean_patience`.

    A served job's wait is a censored observation of its patience. For exponential patience, the likeliest
    mean is then all the waiting over the number who gave up.
    """
    if log.fates is None:
        return {}
    gave_up = log.fates == GAVE_UP
    found = {"abandon_probability": float(gave_up.mean())}
    if log.waits is not None and gave_up.any():
        groups = [log.waits[jobs] for jobs in (gave_up, log.fates == SERVED) if jobs.any()]
        if all(np.isfinite(waits).mean() >= _MOSTLY for waits in groups):
            waited = sum(np.nanmean(waits) * len(waits) for waits in groups)
            waited += np.nansum(log.waits[~gave_up & (log.fates != SERVED)])
            found["mean_patience"] = float(waited / gave_up.sum())
    return found


def _window(log: Log, options: FitOptions) -> Log:
    """The jobs from `since` up to but not including `until`; of those, the busiest stretch if asked."""
    since = log.timeline.seconds(options.since, "since") if options.since else -np.inf
    until = log.timeline.seconds(options.until, "until") if options.until else np.inf
    first, end = np.searchsorted(log.arrivals, [since, until]).tolist()
    if options.busiest and end > first:
        arrivals = log.arrivals[first:end]
        counts = np.searchsorted(arrivals, arrivals + options.busiest) - np.arange(len(arrivals))
        first += int(counts.argmax())
        end = first + int(counts.max())
    if end - first < 2 or log.arrivals[end - 1] == log.arrivals[first]:
        chosen = [name for name in ("since", "until", "busiest") if getattr(options, name)]
        span = f"{log.timeline.label(0)} to {log.timeline.label(log.arrivals[-1])}"
        remedy = f"The log runs from {span}; change {' or '.join(map(named, chosen))}."
        raise Invalid(
            "A rate needs at least two jobs that arrive at different times. "
            + (remedy if chosen else f"Check {named('time_column')}, or give a longer log."),
            chosen or ["time_column"],
        )
    return log.part(slice(first, end))


def _closures(log: Log, closed: NDArray[np.bool_]) -> dict[str, str]:
    if not closed.any():
        return {}
    hours, first = np.diff(log.arrivals)[closed].sum() / 3600, int(closed.argmax())
    return {
        "closed": f"The service seems closed for {hours:,.0f} hours in all, first from "
        f"{log.timeline.label(log.arrivals[first])} to {log.timeline.label(log.arrivals[first + 1])}. The "
        "rate and the load are those of the open hours."
    }


def _is_stray(rows: int, of_all: int) -> bool:
    return rows <= min(_FEW, of_all / 100)


def _eager_class(classes: dict[str, TrafficSummary], wanted: str) -> str | None:
    if wanted != AUTO:
        return _class_named(classes, wanted, "eager_class")
    rows = sum(each.rows for each in classes.values())
    smallest = min(
        classes, key=lambda name: (_is_stray(classes[name].rows, rows), classes[name].mean_service)
    )
    return {folded(name): name for name in classes}.get("eager", smallest if len(classes) > 1 else None)


def _class_named(classes: Collection[str], wanted: str, option: str) -> str:
    for name in classes:
        if folded(name) == folded(wanted):
            return name
    known = ", ".join(map(quoted, classes))
    raise file_error(f"There is no class {quoted(wanted)} here. Set {named(option)} to one of {known}.")


_DAY = 86_400
_STEP = 600  # the day is looked at every ten minutes
_LULL = 1800  # a shorter gap is never a closure
_NIGHT = 6 * 3600
_BEYOND_CHANCE = 8  # mean gaps
_NEARLY_ALWAYS, _OFTEN = 0.8, 0.4
_LONGEST = 30 * 365 * _DAY


def closed_gaps(arrivals: Floats, timeline: FileTimeline) -> NDArray[np.bool_]:
    """Which gaps are closures: too long for chance, and at a time of day or week that always has one.

    Idle spells at no fixed time are part of the traffic, and stay.
    """
    gaps = np.diff(arrivals)
    closed = np.zeros(len(gaps), bool)
    if gaps.max() < _LULL or gaps.min() >= _NIGHT or arrivals[-1] - arrivals[0] > _LONGEST:
        return closed
    long = gaps > max(_LULL, _BEYOND_CHANCE * gaps[gaps < _NIGHT].mean())
    origin = timeline.origin / SECOND
    first, last = (origin + arrivals[[0, -1]]) / _STEP
    steps = np.arange(np.ceil(first), last).astype(np.int64)
    gap_at = np.clip(np.searchsorted(arrivals, steps * _STEP - origin) - 1, 0, len(gaps) - 1)
    for period, shortest in ((_DAY, _LULL), (7 * _DAY, _DAY)):
        phase, idle = steps % (period // _STEP), (long & (gaps > shortest))[gap_at]
        seen, empty = (np.bincount(phase, each, period // _STEP) for each in (np.ones(len(phase)), idle))
        if (seen - empty >= np.maximum(_OFTEN * seen, 1)).sum() * _STEP >= 3600:
            shut = (empty >= _NEARLY_ALWAYS * seen) & (empty > 1)
            closed[gap_at[shut[phase] & idle]] = True
    # A log of two days has only one night to go by.
    nights = np.unique(gap_at[(steps % (_DAY // _STEP) == 3 * 3600 // _STEP)])
    if timeline.calendar != "elapsed" and len(nights) == 1 and long[nights[0]]:
        open_time = gaps[~long].sum()
        closed[nights[0]] |= _NIGHT < gaps[nights[0]] < 3 * _DAY and open_time > 2 * 3600
    return closed
