"""A run of events as `assets/features/animation/run.mjs` reads it: a few bytes a row."""

import base64
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from waitfront import catalog
from waitfront.metrics import Outcome
from waitfront.results import Result
from waitfront.words import lower

from .scenes import Scene

MOST_DRAWN_SINGLY = 240
_DEEDS = {
    ("arrives", "in_service"): "arrives and starts at once",
    ("arrives", "waiting"): "arrives and waits",
    ("arrives", "lost"): "arrives and is lost",
    ("starts", "in_service"): "starts, after its wait",
    ("finishes", "done"): "is done",
    ("leaves", "lost"): "is lost",
}


def packed(name: str, scene: Scene, run: Result, answer: Outcome | None) -> dict[str, Any]:
    """`answer` is the page's own, toward which the counters drift."""
    events, metrics = run.tables["events"], catalog.MODELS[run.model].metrics
    rows = list(zip(events["class"], events["event"], events["state"], events["reason"], strict=True))
    kinds = {kind: index for index, kind in enumerate(dict.fromkeys(rows))}
    gauges = [pool.gauge for pool in scene.pools if pool.gauge]
    gates = ["gate"] * any(lane.has_gate for lane in scene.lanes)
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
        "kinds": [_kind(scene, *kind) for kind in kinds],
        "kind": _bytes([kinds[row] for row in rows], "<u2"),
        "job": _bytes(events["job"], "<i4"),
        "columns": {
            column: _bytes(events[column], "<f4") for column in ("time", *gates, *gauges, *scene.counters)
        },
    }


def pool_sizes(scene: Scene, run: Result) -> list[int]:
    """One with no limit is drawn as large as the run needs."""
    return [pool.places or max(run.tables["events"]["in_service"]) for pool in scene.pools]


def _kind(scene: Scene, job_class: str, event: str, state: str, reason: str | None) -> dict[str, Any]:
    """All that rows of one kind have in common, with the sentence that tells one."""
    noun, why = scene.nouns[job_class], scene.reasons.get(reason or "")
    if event == "redials":
        why, words = "dropped, redials", f"A dropped call redials, and waits as {lower(noun)}."
    else:
        words = f"{noun} {_DEEDS.get((event, state), 'is there')}{f': {why}' if why else ''}."
    lane = list(scene.nouns).index(job_class)
    return {"lane": lane, "event": event, "state": state, "reason": why, "words": words}


def _bytes(values: Sequence[Any], dtype: str) -> str:
    """A cell with no value becomes NaN."""
    return base64.b64encode(np.array(values, dtype=dtype).data).decode()
