"""A short run of limited processor sharing, event by event."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...numerics.arrays import Counts
from ...over_time.events import EventsModel
from ...sampling.timeline import Ratio, Timeline
from .overload import is_plain
from .params import PERCENTILES, LpsParams
from .service_params import CLASSES
from .simulation import LEAST_LOAD
from .speed import speed
from .transient_simulation import TRANSIENT_SIMULATOR


def _is_plain(params: Any) -> bool:
    return is_plain(params) and all(
        dict(step.changes).get("replicas", 1) == 1 for step in params.profile or ()
    )


def _ratios(params: LpsParams, rows: Timeline) -> dict[str, Ratio]:
    succeeds, admitted = rows.state == "done", rows.is_sent & (rows.state != "lost")
    was_full, is_full = (each == (params.limit or np.inf) for each in _in_service(rows))
    full_replicas = np.cumsum(is_full) - np.cumsum(was_full)
    ratios = {
        "mean_response": rows.mean_elapsed(succeeds),
        "mean_wait": (rows.since_sent * rows.enters_service, rows.enters_service),
        "delay_probability": (admitted & (rows.state == "waiting"), admitted),
        "time_full_probability": rows.time_average(full_replicas / params.replicas),
        "mean_number": rows.time_average(rows.present()),
    }
    if _is_plain(params):
        return ratios
    for kind in CLASSES if params.urgent_share else ():
        ratios[f"{kind}_mean_response"] = rows.mean_elapsed(succeeds & (rows.job_class == kind))
    has_waited_too_long = np.array([reason == "max_wait" for reason in rows.reason], bool)
    return ratios | {
        "success_probability": (succeeds, succeeds | rows.gives_up),
        "rejected_probability": ((rows.is_sent & ~admitted) | has_waited_too_long, rows.is_sent),
        "attempts_per_job": (rows.is_sent, rows.arrives),
    }


def _percentiles(params: LpsParams, rows: Timeline) -> dict[str, float | None]:
    waits = replace(rows, elapsed=rows.since_sent)
    return {
        f"{measure}_{name}": timed.percentile(ends, share)
        for measure, timed, ends in (
            ("wait", waits, rows.enters_service),
            ("response", rows, rows.state == "done"),
        )
        for name, share in PERCENTILES.items()
        if params.percentiles
    }


def _columns(params: LpsParams, rows: Timeline) -> dict[str, np.ndarray]:
    """The model's own columns of the events. `job_speed` is that of each job at the row's replica."""
    sharing = np.maximum(_in_service(rows)[1], 1.0)
    columns: dict[str, np.ndarray] = {"job_speed": speed(params, sharing) / sharing}
    if _is_plain(params):
        return columns
    return columns | {"replica": rows.replica, "attempt": rows.attempt, "gives_up": rows.gives_up}


def _in_service(rows: Timeline) -> tuple[Counts, Counts]:
    """Before each row and after it, at its own replica."""
    changes = (rows.state == "in_service").astype(np.int64) - (rows.earlier_state == "in_service")
    after = np.zeros_like(changes)
    for replica in np.unique(rows.replica):
        here = rows.replica == replica
        after[here] = np.cumsum(changes[here])
    return after - changes, after


EVENTS_MODEL = EventsModel(
    TRANSIENT_SIMULATOR,
    classes=lambda params: CLASSES if params.urgent_share else ("job",),
    load=lambda params: params.load * (params.load >= LEAST_LOAD),
    ratios=_ratios,
    counters=(
        "mean_response",
        "delay_probability",
        "success_probability",
        *(f"{kind}_mean_response" for kind in CLASSES),
    ),
    percentiles=_percentiles,
    columns=_columns,
    seconds_per_arrival=lambda params: (
        3e-5 if is_plain(params) and not params.profile else 8e-5 * (1 + params.retries)
    ),
)
