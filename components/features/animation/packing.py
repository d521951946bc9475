"""Encode a run's table of events compactly, for `assets/features/animation/run.mjs` to decode."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import accumulate, repeat
from typing import Any, NamedTuple

import numpy as np

from waitfront import catalog
from waitfront.core import Outcome, Result, Table, lower

from .scenes import Scene

MOST_DRAWN_SINGLY = 240
_EVENTS_IN_WORDS = {
    ("arrives", "in_service"): "arrives and starts at once",
    ("arrives", "waiting"): "arrives and waits",
    ("arrives", "lost"): "arrives and is lost",
    ("retries", "in_service"): "is sent again, and starts at once",
    ("retries", "waiting"): "is sent again, and waits",
    ("retries", "lost"): "is sent again, and is lost",
    ("starts", "in_service"): "has waited, and now starts",
    ("is_displaced", "waiting"): "gives its place to a smaller one, and waits",
    ("resumes", "in_service"): "goes on from where it stopped",
    ("times_out", "in_service"): "is still being served, but has already failed",
    ("times_out", "waiting"): "is still in the queue, but has already failed",
    ("finishes", "done"): "finishes",
    ("finishes", "lost"): "finishes too late",
    ("leaves", "lost"): "is lost",
}


class Kind(NamedTuple):
    """What happened in a row, apart from when and to which job. Many rows share one, so it is sent once."""

    job_class: str
    lane: int
    event: str
    state: str
    reason: str | None
    is_retry: bool
    is_late: bool


def packed(name: str, scene: Scene, run: Result, answer: Outcome | None) -> dict[str, Any]:
    """One run as JSON. `answer` is the page's steady-state result, which is shown beside the counters."""
    events, metrics = run.tables["events"], catalog.MODELS[run.model].metrics
    attempts = list(zip(events["job"], events.get("attempt") or repeat(1), strict=False))
    numbers = {attempt: number for number, attempt in enumerate(dict.fromkeys(attempts))}
    rows = list(_kinds(scene, events, attempts))
    kinds = {kind: index for index, kind in enumerate(dict.fromkeys(rows))}
    gates = ["gate"] * any(lane.has_gate for lane in scene.lanes)
    columns = {column: events[column] for column in ("time", *gates, *scene.counters)}
    for index, pool in enumerate(scene.pools):
        if pool.gauge:
            columns[f"gauge {index}"] = _gauge(events, pool.gauge, index + 1)
    return {
        "name": name,
        "story": scene.story,
        "lanes": [asdict(lane) for lane in scene.lanes],
        "pools": [
            asdict(pool) | {"drawn": size, "singly": size <= MOST_DRAWN_SINGLY}
            for pool, size in zip(scene.pools, pool_sizes(scene, run), strict=True)
        ],
        "counters": [
            {
                "column": metric.name,
                "label": metric.label,
                "unit": metric.unit,
                "answer": None if metric.of(answer) is None else metric.cell(answer),
            }
            for metric in map(metrics.__getitem__, scene.counters)
        ],
        "kinds": [_told(scene, kind) for kind in kinds],
        "kind": _bytes([kinds[row] for row in rows], "<u2"),
        "job": _bytes([numbers[attempt] for attempt in attempts], "<u4"),
        "columns": {column: _bytes(cells, "<f4") for column, cells in columns.items()},
    }


def pool_sizes(scene: Scene, run: Result) -> list[int]:
    """How many places to draw in each pool. One with no limit gets the most that the run uses."""
    return [pool.places or _most_in_service(run.tables["events"]) for pool in scene.pools]


def _most_in_service(events: Table) -> int:
    """The most jobs that any one replica serves at once."""
    changes = np.diff(events["in_service"], prepend=0)
    replicas = np.array(events.get("replica", [1] * len(changes)))
    return max(int(np.cumsum(changes[replicas == each]).max()) for each in np.unique(replicas))


def _kinds(scene: Scene, events: Table, attempts: Sequence[tuple[int, int]]) -> Iterator[Kind]:
    """Each row's `Kind`. Its lane is its replica if there are any, or else its class; −1 if not drawn."""
    classes, late = list(scene.nouns), set()
    for row, attempt in enumerate(attempts):
        job_class, reason = events["class"][row], events["reason"][row]
        lane = events["replica"][row] - 1 if "replica" in events else classes.index(job_class)
        if reason == "timeout":
            late.add(attempt)
        what = events["event"][row], events["state"][row], reason
        yield Kind(job_class, lane if lane < len(scene.lanes) else -1, *what, attempt[1] > 1, attempt in late)


def _gauge(events: Table, column: str, replica: int) -> list[Any]:
    """A column's values for one replica. Rows about other replicas repeat its last value."""
    if "replica" not in events:
        return events[column]
    own = (
        cell if at == replica else None for cell, at in zip(events[column], events["replica"], strict=True)
    )
    return list(accumulate(own, lambda last, cell: last if cell is None else cell))


def _told(scene: Scene, kind: Kind) -> dict[str, Any]:
    noun, why = scene.nouns[kind.job_class], scene.reasons.get(kind.reason or "")
    if kind.event == "redials":
        why, words = "dropped, dials again", f"A dropped caller dials again, and waits as {lower(noun)}."
    else:
        happens = _EVENTS_IN_WORDS.get((kind.event, kind.state), "is already here")
        words = f"{noun} {happens}: {why}." if why else f"{noun} {happens}."
    return kind._asdict() | {"reason": why, "words": words}


def _bytes(values: Sequence[Any], dtype: str) -> str:
    """The values as a base64 array of `dtype`. None becomes NaN."""
    return base64.b64encode(np.array(values, dtype=dtype).data).decode()
