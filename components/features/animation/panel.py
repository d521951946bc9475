"""The moving queue's panel, which simulates the runs that the browser plays.

No input triggers a redraw. Instead the browser waits until the sliders have stopped moving, and then stores a
request (a `PlayRequest`) in `Setting.kept`, under the panel's name.
"""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
from dash import html
from pydantic import BaseModel, Field, ValidationError

from waitfront import Invalid, Result, WaitfrontError, catalog
from waitfront.core import Params, current_vocabulary, in_full, percent, rounded, say, specs
from waitfront.numerics.arrays import Floats

from ...frame.controls import data
from ...frame.page import Panel, Setting, View
from ...frame.wording import aside
from ..review.profile import Review
from .packing import MOST_DRAWN_SINGLY, packed, pool_sizes
from .scenes import Scene

# Arrivals in successive runs. With one seed, a longer run starts with the events of a shorter one, so the
# playback continues without a jump. After the longest, the next seed is used.
LENGTHS = (500, 2500, 10_000)
_MOST_SECONDS = 0.6  # of the server's time for one run
_ARRIVALS_A_SECOND, _LEAST_SECONDS_IN_SIGHT = 6, 0.6
_RARE = 0.01
_TOOLS = html.Div(**data(tools="queue"))  # the browser puts the picture here
_SURGE_LENGTHS, _MOST_SURGE_SECONDS = (500, 1500, 3000, 5000, 10_000), 1.5
_LONGEST_SURGE_SECONDS = 60  # of playback at normal speed


class PlayRequest(BaseModel):
    """What the browser asks to play."""

    # Keys of `_offered`, from the top down.
    settings: list[str] = Field(default=["mine"], min_length=1, max_length=2)
    turn: int = Field(default=0, ge=0, le=10**6)  # how many runs have ended
    asked: int = 0  # a serial number, echoed so that the browser can ignore an outdated reply


@dataclass(frozen=True)
class PlayedRun:
    """One setting's simulated run, and how to draw it."""

    scene: Scene
    run: Result
    steps: list[dict[str, Any]]  # of a profile


def queue_panel(review: Review) -> Panel:
    draw = partial(_draw, review, "queue", None)
    return Panel("queue", "Watch the queue", draw, reads=(), keeps=("queue",), tools=_TOOLS)


def surge_panel(review: Review, to_transient: Callable[[Any], Params]) -> Panel:
    """The moving queue under changing traffic. `to_transient` gives the inputs of the method `transient`."""
    name = "queue-over-time"
    draw = partial(_draw, review, name, to_transient)
    return Panel(name, "Watch it happen", draw, reads=(), keeps=(name,), tools=_TOOLS, tab="time")


def _draw(
    review: Review, key: str, to_transient: Callable[[Any], Params] | None, setting: Setting[Any]
) -> View:
    request, offered = _read_request(setting.kept.get(key, "{}")), _offered(review, setting)
    choices = {choice: name for choice, (name, _) in offered.items()}
    wanted = [each for each in request.settings if each in choices] or ["mine"]
    chosen, notes = _chosen(review, offered, wanted)
    if to_transient:
        # For a fair comparison, every setting gets the traffic profile of today's setting.
        surge = to_transient(setting.inputs).model_dump(include={"profile", "start"})
        shown = [_surge(review, to_transient(each), each, surge, request.turn) for each in chosen.values()]
    else:
        shown = [_steady(review, each, request.turn) for each in chosen.values()]
    runs = [each.run for each in shown]
    if not all(run.tables["events"]["time"] for run in runs):
        return View(aside("No traffic arrives, so there is nothing to watch."))
    pace, skips = _pace(runs[0])
    questions = [run.inputs | {"arrivals": None} for run in runs]
    answers = [None if to_transient else review.outcome(each) for each in chosen.values()]
    sent = {
        "id": hashlib.sha256(repr(questions).encode()).hexdigest()[:16],
        "wish": request.model_dump() | {"settings": wanted},
        "choices": choices,
        "pace": pace,
        "skips": skips,
        "timeUnit": current_vocabulary().time_unit,
        "runs": [
            packed(_name(choices, choice, chosen), each.scene, each.run, answer)
            | {"steps": each.steps, "end": each.run.diagnostics.get("end")}
            for choice, each, answer in zip(chosen, shown, answers, strict=True)
        ],
    }
    notes += _pairing(runs)
    for choice, each in zip(chosen, shown, strict=True):
        notes += _caveats(choices[choice], each)
    notes += ["The playback skips long periods in which nothing happens."] * skips
    carrier = html.Div(hidden=True, **data(runs=json.dumps(sent, allow_nan=False)))
    return View(carrier, notes=aside(" ".join(dict.fromkeys(notes))) if notes else None, asked=runs)


def _read_request(text: str) -> PlayRequest:
    try:
        return PlayRequest.model_validate_json(text)
    except ValidationError:
        return PlayRequest()


def _offered(review: Review, setting: Setting[Any]) -> dict[str, tuple[str, Any]]:
    """The name and inputs of each setting that can be played. The recommended one is found only if chosen."""
    assert review.scene
    mine = setting.inputs
    offered = {"mine": ("Today’s setting", mine)}
    question = catalog.narrowed(review.model, "events", review.to_model(mine), start="steady", profile=None)
    for name, changes in review.scene(question, mine).rivals.items():
        with suppress(Invalid):  # the change may not go with the other inputs
            if (rival := mine.replace(**changes)) != mine:
                offered[name] = say(name), rival
    pins = {f"pin{pin.slot}": (pin.name, pin.inputs) for pin in setting.pins}
    return offered | {"recommended": ("Recommended", None)} | pins


def _chosen(
    review: Review, offered: dict[str, tuple[str, Any]], wanted: Sequence[str]
) -> tuple[dict[str, Any], list[str]]:
    """The inputs to play, and notes on them. A rival replaces a choice that is missing or is a duplicate."""
    known = {choice: inputs for choice, (_, inputs) in offered.items() if inputs is not None}
    notes = []
    if "recommended" in wanted:
        try:
            known["recommended"] = review.recommend(known["mine"]).inputs
        except WaitfrontError as refusal:
            notes.append(f"There is no recommended setting to play. {refusal.message}")
    chosen: dict[str, Any] = {}
    for choice in (each for each in (*wanted, *known) if each in known and each not in chosen):
        if len(chosen) == len(wanted):
            break
        twin = next((each for each in chosen if review.is_same(known[each], known[choice])), None)
        if twin is None:
            chosen[choice] = known[choice]
        elif choice in wanted:
            notes.append(f"“{offered[choice][0]}” is the same as “{offered[twin][0]}”, so it is not shown.")
    return chosen, notes


def _name(choices: dict[str, str], choice: str, chosen: dict[str, Any]) -> str:
    """A choice's name, followed by its values if it differs from the other in just one or two numbers."""
    mine: Params = chosen[choice]
    fields = specs(type(mine))
    differing = [name for name in fields if len({getattr(each, name) for each in chosen.values()}) > 1]
    values = [(fields[name].lower_title, getattr(mine, name)) for name in differing]
    if len(values) not in (1, 2) or any(type(value) not in (int, float) for _, value in values):
        return choices[choice]
    phrases = (f"{title} {in_full(value)}" for title, value in values)
    return f"{choices[choice]}: {', '.join(phrases)}"


def _steady(review: Review, inputs: Any, turn: int) -> PlayedRun:
    assert review.scene
    model, params = review.model, review.to_model(inputs)
    seed, stage = divmod(turn, len(LENGTHS))
    question = catalog.narrowed(model, "events", params, seed=seed, start="steady", profile=None)
    scene = review.scene(question, inputs)
    return PlayedRun(
        scene, _run(model, question.replace(**scene.changes), LENGTHS[: stage + 1], _MOST_SECONDS), []
    )


def _surge(review: Review, params: Params, inputs: Any, surge: dict[str, Any], turn: int) -> PlayedRun:
    assert review.scene
    model = review.model
    question: Any = catalog.narrowed(model, "events", params, seed=turn, **surge)
    usual = review.scene(question, inputs)
    scenes = [review.scene(question.replace(**dict(step.changes)), inputs) for step in question.profile]
    run = _run(model, question.replace(**usual.changes), _SURGE_LENGTHS, _MOST_SURGE_SECONDS)
    ends = accumulate(step.duration for step in question.profile)
    steps = [
        {"end": end, "rate": rate, "pools": [asdict(pool) for pool in scene.pools]}
        for end, rate, scene in zip(ends, run.diagnostics["arrival_rates"], scenes, strict=True)
    ]
    # The layout is fixed during a run, so it must fit the step with the most servers and queues.
    largest = max(scenes, key=lambda scene: (len(scene.pools), scene.pools[0].places or 0))
    lanes = max((scene.lanes for scene in scenes), key=lambda lanes: (len(lanes), lanes[0].room != 0))
    notes = usual.notes if usual.changes else largest.notes
    return PlayedRun(replace(largest, lanes=lanes, counters=usual.counters, notes=notes), run, steps)


def _run(model: str, question: Params, lengths: Sequence[int], most_seconds: float) -> Result:
    """The longest of `lengths` that takes at most `most_seconds` of CPU time, or else the first."""
    costs = {each: catalog.cost(model, "events", question.replace(arrivals=each)) for each in lengths}
    arrivals = max((each for each in lengths if costs[each] <= most_seconds), default=lengths[0])
    return catalog.answer(model, "events", question, arrivals=arrivals)


def _column(run: Result, name: str, event: str) -> Floats:
    events = run.tables["events"]
    return np.array([cell for cell, each in zip(events[name], events["event"], strict=True) if each == event])


def _pace(run: Result) -> tuple[float, bool]:
    """The simulated time per second of playback, and whether to skip idle periods.

    The pace is slow enough to see each job. If arrivals are then far apart, the gaps are skipped.
    """
    events, stays = run.tables["events"], _column(run, "elapsed", "finishes")
    sent = sum(event in ("arrives", "retries") for event in events["event"])
    by_arrivals = _ARRIVALS_A_SECOND * events["time"][-1] / max(sent, 1)
    by_stays = float(stays.mean()) / _LEAST_SECONDS_IN_SIGHT if stays.any() else by_arrivals
    pace = max(min(by_arrivals, by_stays), run.diagnostics.get("end", 0) / _LONGEST_SURGE_SECONDS)
    skips = pace * _ARRIVALS_A_SECOND < by_arrivals and "end" not in run.diagnostics
    return rounded(pace, 1) or 1.0, skips


def _pairing(runs: Sequence[Result]) -> list[str]:
    if len(runs) < 2:
        return []
    first, second = (_column(run, "time", "arrives")[:20] for run in runs)
    same = len(first) == len(second) and np.allclose(first, second, rtol=1e-6, atol=0)
    return ["Both settings get the same arrivals." if same else "The settings have different traffic."]


def _caveats(name: str, shown: PlayedRun) -> Iterator[str]:
    scene, run = shown.scene, shown.run
    yield from scene.notes
    if (most := max(pool_sizes(scene, run))) > MOST_DRAWN_SINGLY:
        yield f"{most:,} places are too many to draw one by one, so a bar shows how many are taken."
    classes = _column(run, "class", "arrives")
    for job_class, noun in scene.nouns.items():
        if 0 < np.count_nonzero(classes == job_class) < _RARE * len(classes):
            yield f"{noun} rarely arrives here. Raise the playback speed to see one."
    if run.diagnostics["overloaded"]:
        what = f"“{name}” is overloaded{' from the start' if shown.steps else ''}"
        yield f"{what}: more work arrives than can be done. Its queue starts empty and grows."
    if shown.steps and (share := run.diagnostics["end"] / shown.steps[-1]["end"]) < 1 - 1e-6:
        yield f"The run stops after {len(classes):,} arrivals, {percent(share, 0)} along the timeline."
