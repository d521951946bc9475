"""The tab's panel: the surge, its answer by the best way that has one, the scenarios, and the check."""

import json
from functools import partial
from typing import Any

from dash import html

from waitfront import Busy, TooLarge, WaitfrontError, catalog
from waitfront.core import Params, Question, Result, rounded, say, specs
from waitfront.figures import over_time
from waitfront.figures.scenarios import STYLES

from ...frame import background
from ...frame.controls import data, set_button
from ...frame.link import ON_THE_SLIDERS
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, fold, notice, sentence
from ..animation.panel import surge_panel
from ..review.profile import Review
from . import telling
from .shapes import Surge, surge_of

RUN = "surge-check"
_MOST_EXACT_SECONDS = 5.0
_MOST_STEPS_OPEN = 6
_CAPTION = "Each point shows what happens to the {jobs} that arrive at that time. Counts are averages."


def over_time_panels(review: Review) -> tuple[Panel, ...]:
    def to_transient(inputs: Any) -> Params:
        """A page's inputs as those of `transient` by simulation, with the profile that the tab shows."""
        params = review.to_model(inputs)
        return surge_of(review.model, inputs, params).question(params, "simulate")

    answer = Panel(
        "over-time",
        "What happens when the traffic changes?",
        partial(_draw, review),
        controls=("shape", "surge_height", "capacity_lost", "surge_length", "start"),
        keeps=(RUN,),
        tools=html.Div(**data(tools="steps")),
        tab="time",
        report="sliders",
    )
    return answer, surge_panel(review, to_transient)


def _draw(review: Review, setting: Setting[Any]) -> View:
    model, params = review.model, review.to_model(setting.inputs)
    surge = surge_of(model, setting.inputs, params)
    (best, caveat), playing = _best(surge, params), surge.question(params, "simulate")
    label = "Check it by simulation" if best else "Simulate it"
    job = background.follow(setting, RUN, model, "transient", playing, label)
    simulated, columns = job.result, _editor(model, params)
    asked: list[Result | Question] = [background.question(model, "transient", playing)]
    view = partial(View, kept=job.kept, poll=job.active, is_overloaded=surge.is_overloaded)
    if (result := best or simulated) is None:
        lead = [sentence("Only a simulation can show this."), aside(caveat), job.bar, columns]
        return view(lead, notes=_edit(surge, params), asked=asked)

    courses, unanswered = _scenarios(review, setting, surge, result)
    figure = over_time.figure(courses, simulated if best else None)
    exact = result if result.kind == "exact" and not caveat else None
    checking = [job.bar, telling.verdict(simulated, exact) if simulated and job.done else None]
    steps = telling.by_step(result, simulated)
    is_short = len(result.inputs["profile"]) <= _MOST_STEPS_OPEN
    forced = result.inputs["start"] != surge.start
    lead = [
        telling.headline(surge, result),
        notice("The first step is overloaded, so the queue starts empty.") if forced else None,
        aside(caveat) if best and caveat else None,
        None if best else checking,
        columns,
    ]
    notes = [
        telling.beside_steady_state(result),
        telling.leaving_rule(result),
        telling.compared([(each.name, each.result) for each in courses]) if len(courses) > 1 else None,
        *unanswered,
        checking if best else None,
        steps if is_short else fold("Step by step", steps),
        _edit(surge, params),
    ]
    asked[:0] = [each.result for each in courses if each.result is not simulated]
    chart = Chart("over-time", say(_CAPTION), figure, wide=True)
    return view(lead, [chart], notes, asked=asked)


def _best(surge: Surge, params: Params) -> tuple[Result | None, str]:
    """The best answer short of a simulation, if there is one, and why it is not the whole truth.

    That is the exact answer if the method applies and is not too slow, and otherwise the approximation.
    """
    model, question = surge.model, surge.question(params, "exact")
    why = "The exact calculation is too slow here."
    exact, needed = None, catalog.surges(model).needed
    if catalog.cost(model, "transient", question) <= _MOST_EXACT_SECONDS:
        exact = catalog.attempt(model, "transient", question)
        if isinstance(exact, Result) and (not needed or needed in exact):
            return _with_caveat(exact)
        if isinstance(exact, WaitfrontError) and not isinstance(exact, TooLarge):
            why = "The exact answer is still being calculated." if isinstance(exact, Busy) else exact.message
    limit = catalog.attempt(model, "transient", surge.question(params, "formula"))
    if isinstance(limit, Busy):
        raise limit
    if isinstance(exact, Result) and not (isinstance(limit, Result) and needed in limit):
        return _with_caveat(exact)
    if isinstance(limit, WaitfrontError):
        return None, limit.message
    return limit, f"{why} These numbers come from {catalog.surges(model).approximation}."


def _with_caveat(exact: Result) -> tuple[Result, str]:
    return exact, exact.warnings[0] if exact.kind == "approximation" else ""


def _scenarios(
    review: Review, setting: Setting[Any], surge: Surge, result: Result
) -> tuple[list[over_time.Course], list[Content]]:
    """The setting on the sliders, and each pinned one against the same surge; and why any has no answer."""
    params, pinned, unanswered = review.to_model(setting.inputs), [], []
    name = ON_THE_SLIDERS
    for pin in setting.pins:
        try:
            theirs = review.to_model(review.aimed_as(pin.inputs, setting.inputs))
            if surge.question(theirs, "exact") == surge.question(params, "exact"):
                name = pin.name
                continue
            found, caveat = _best(surge, theirs)
        except WaitfrontError as refusal:
            found, caveat = None, refusal.message
        if found:
            pinned.append(over_time.Course(pin.name, STYLES[pin.slot][0], found))
        if caveat:
            unanswered.append(aside(f"“{pin.name}”: {caveat}"))
    own = over_time.Course(name, STYLES[0][0], result) if pinned else over_time.course_of(result)
    return [own, *pinned], unanswered


def _edit(surge: Surge, params: Params) -> Content:
    if surge.shape is None:
        return None
    values = {"profile": surge.steps(params), "start": surge.start}
    return html.Div(set_button("Edit the steps", values), className="buttons edit-steps")


def _editor(model: str, params: Params) -> html.Div:
    """The element that `assets/features/over_time/steps.mjs` fills: what a step may change, with defaults."""
    asked: Any = catalog.find(model, "transient").params
    known = specs(asked)
    columns = [
        {
            "name": name,
            "title": known[name].title + (say(", {per_time}") if name == "arrival_rate" else ""),
            "usual": rounded(value, 6) if (value := getattr(params, name)) is not None else "none",
            "low": known[name].low,
            "high": known[name].high,
            "whole": known[name].kind == "integer",
            "offered": name in catalog.surges(model).editable,
        }
        for name in asked.varying
    ]
    return html.Div(hidden=True, **data(columns=json.dumps(columns)))
