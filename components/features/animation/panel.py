"""The moving queue's panel. It reads no input: the browser asks for it once the controls have come to rest.

What the browser asks for is kept under the panel's name, as `Wish` reads it.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence
from functools import partial
from types import NoneType
from typing import Any

import numpy as np
from dash import html
from pydantic import BaseModel, Field, ValidationError

from waitfront import catalog
from waitfront.errors import WaitfrontError
from waitfront.fields import specs
from waitfront.numerics.arrays import Floats
from waitfront.params import Params
from waitfront.results import Result
from waitfront.words import lower, spoken

from ...frame.controls import data
from ...frame.page import Panel, Setting, View
from ...frame.wording import aside
from ..review.profile import Review
from .packing import MOST_DRAWN_SINGLY, packed, pool_sizes
from .scenes import SCENES, Scene

# A longer run begins as a shorter one does, so each carries on from the last. Then comes a new seed.
LENGTHS = (500, 2500, 10_000)
_MOST_SECONDS = 0.6  # of the server's time for one run
_ARRIVALS_A_SECOND, _LEAST_SECONDS_IN_SIGHT = 6, 0.6
_RARE = 0.01


class Wish(BaseModel):
    settings: list[str] = Field(["mine"], min_length=1, max_length=2)  # keys of `_choices`, from the top down
    turn: int = Field(0, ge=0, le=10**6)  # how many runs have ended
    asked: int = 0  # comes back with the runs, so that the browser knows whether they are current


def queue_panel(review: Review) -> Panel:
    tools = html.Div(**data(tools="queue"))
    draw = partial(_draw, review, "queue")
    return Panel("queue", "Watch the queue", draw, reads=(), keeps=("queue",), tools=tools)


def _draw(review: Review, key: str, setting: Setting[Any]) -> View:
    wish, choices = _wish(setting.kept.get(key, "{}")), _choices(setting)
    chosen, notes = _chosen(review, setting, [each for each in wish.settings if each in choices])
    params = [review.to_model(inputs) for inputs in chosen.values()]
    scenes = [SCENES[review.model](each) for each in params]
    seed, stage = divmod(wish.turn, len(LENGTHS))
    runs = [
        _run(review.model, each, scene, seed, LENGTHS[stage])
        for each, scene in zip(params, scenes, strict=True)
    ]
    if not all(run.tables["events"]["time"] for run in runs):
        return View(aside("With no traffic, there is nothing to watch."))
    pace, skips = _pace(runs[0])
    questions = [run.inputs | {"arrivals": None} for run in runs]
    sent = {
        "id": hashlib.sha256(repr(questions).encode()).hexdigest()[:16],
        "wish": wish.model_dump() | {"settings": list(chosen)},
        "choices": choices,
        "pace": pace,
        "skips": skips,
        "timeUnit": spoken().time_unit,
        "runs": [
            packed(_name(choices, choice, chosen), scene, run, review.outcome(inputs))
            for (choice, inputs), scene, run in zip(chosen.items(), scenes, runs, strict=True)
        ],
    }
    notes += _pairing(runs)
    notes += [note for scene, run in zip(scenes, runs, strict=True) for note in _caveats(scene, run)]
    notes += ["Long idle stretches are skipped."] * skips
    carrier = html.Div(hidden=True, **data(runs=json.dumps(sent, allow_nan=False)))
    return View(carrier, notes=aside(" ".join(dict.fromkeys(notes))) if notes else None, asked=runs)


def _wish(text: str) -> Wish:
    try:
        return Wish.model_validate_json(text)
    except ValidationError:
        return Wish()


def _choices(setting: Setting[Any]) -> dict[str, str]:
    pins = {f"pin{pin.slot}": pin.name for pin in setting.pins}
    return {"mine": "My setting", "recommended": "Recommended"} | pins


def _chosen(review: Review, setting: Setting[Any], wanted: Sequence[str]) -> tuple[dict[str, Any], list[str]]:
    """The page's inputs for each choice that can be played, and why another cannot."""
    known = {"mine": setting.inputs} | {f"pin{pin.slot}": pin.inputs for pin in setting.pins}
    notes = []
    if "recommended" in wanted:
        try:
            known["recommended"] = review.recommend(setting.inputs).inputs
        except WaitfrontError as refusal:
            notes.append(f"There is no recommended setting to play. {refusal.message}")
        else:
            if known["recommended"] == setting.inputs:
                notes.append("Nothing other than your setting is recommended: see the targets under Decide.")
    return {choice: known[choice] for choice in wanted if choice in known} or {"mine": setting.inputs}, notes


def _name(choices: dict[str, str], choice: str, chosen: dict[str, Any]) -> str:
    """Beside another setting, with what tells the two apart if that is soon said."""
    mine, fields = chosen[choice], specs(type(chosen[choice]))
    differing = [name for name in fields if len({getattr(each, name) for each in chosen.values()}) > 1]
    values = [(fields[name].title, getattr(mine, name)) for name in differing]
    if len(values) not in (1, 2) or any(type(value) not in (int, float, NoneType) for _, value in values):
        return choices[choice]
    told = (f"{lower(title)} {'none' if value is None else f'{value:,.6g}'}" for title, value in values)
    return f"{choices[choice]}: {', '.join(told)}"


def _run(model: str, params: Params, scene: Scene, seed: int, arrivals: int) -> Result:
    question = catalog.narrowed(model, "events", params, **scene.changes, seed=seed, start="steady")
    affordable = (
        length
        for length in reversed(LENGTHS)
        if length <= arrivals
        and catalog.cost(model, "events", question.replace(arrivals=length)) <= _MOST_SECONDS
    )
    return catalog.answer(model, "events", question, arrivals=next(affordable, LENGTHS[0]))


def _column(run: Result, name: str, event: str) -> Floats:
    events = run.tables["events"]
    return np.array([cell for cell, each in zip(events[name], events["event"], strict=True) if each == event])


def _pace(run: Result) -> tuple[float, bool]:
    """The model's time in a second of play, and whether a stay is so brief that idle time must be skipped."""
    arrivals, stays = _column(run, "time", "arrives"), _column(run, "elapsed", "finishes")
    by_arrivals = _ARRIVALS_A_SECOND * run.tables["events"]["time"][-1] / max(len(arrivals), 1)
    by_stays = float(stays.mean()) / _LEAST_SECONDS_IN_SIGHT if stays.any() else by_arrivals
    return float(f"{min(by_arrivals, by_stays):.1g}") or 1.0, by_stays * _ARRIVALS_A_SECOND < by_arrivals


def _pairing(runs: Sequence[Result]) -> list[str]:
    if len(runs) < 2:
        return []
    first, second = (_column(run, "time", "arrives")[:20] for run in runs)
    same = len(first) == len(second) and np.allclose(first, second, rtol=1e-6, atol=0)
    return [
        "Both get the very same arrivals." if same else "Their traffic differs, so their arrivals do too."
    ]


def _caveats(scene: Scene, run: Result) -> Iterator[str]:
    yield from scene.notes
    if (most := max(pool_sizes(scene, run))) > MOST_DRAWN_SINGLY:
        yield f"{most:,} places are too many to draw singly, so a bar shows how many are taken."
    classes = _column(run, "class", "arrives")
    for name, noun in scene.nouns.items():
        if 0 < np.count_nonzero(classes == name) < _RARE * len(classes):
            yield f"{noun} is rare here: raise the speed to see one."
    if run.diagnostics["overloaded"]:
        yield "This setting is overloaded, so the queue starts empty and never settles."
