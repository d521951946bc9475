"""The panels that every page shares. They follow the file that is in use, so that all tabs agree."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from dash import html

from waitfront import WaitfrontError

from ...frame.controls import data
from ...frame.link import LONGEST_NAME, ON_THE_SLIDERS
from ...frame.page import Panel, Setting, View
from ...frame.wording import aside, sentence, strong
from ..animation.panel import queue_panel
from ..over_time.panel import over_time_panels
from ..review import compare, stress
from ..review.choices import price_line
from ..review.profile import Review
from ..traffic import form
from ..traffic.opened import Kind, kept_keys
from ..traffic.source import NotReady, file_in_use, kinds_of_file, put_aside_button
from . import forecast, log

Draw = Callable[[Review, Setting[Any]], View]  # it may raise `NotReady`

_DRAWN_BY: Mapping[Kind, Mapping[str, Draw]] = {"log": log.PANELS, "forecast": forecast.PANELS}


def review_panels(review: Review) -> tuple[Panel, ...]:
    rules = {"longest": LONGEST_NAME, "reserved": ON_THE_SLIDERS, "targets": review.target_keys}
    pins, report = html.Div(**data(tools="pins", pins=json.dumps(rules))), html.Div(**data(tools="report"))
    comparing, panel = partial(compare.draw, review), partial(Panel, tab="review")
    return (
        panel("stress", "What if things go wrong?", partial(stress.draw, review)),
        panel("scenarios", "How do my scenarios compare?", comparing, tools=pins, report="sliders"),
        panel("report", "How do I take this to a review?", _what_the_report_holds, reads=(), tools=report),
    )


def _what_the_report_holds(_: Setting[Any]) -> View:
    return View(
        aside(
            "The report is one file that opens offline. Its first page is for whoever decides: the question, "
            "the data, the recommendation, its price, the stress table and one chart. The alternatives, "
            "inputs and assumptions follow. If a log or a forecast is in use, it is about that file."
        )
    )


def following_files(review: Review, *panels: Panel) -> tuple[Panel, ...]:
    """The first panel under Decide gives the file's decision. Your data and Theory stay as they are."""
    deciding = next(panel for panel in panels if panel.tab == "decide")
    return tuple(
        panel
        if panel.tab in ("data", "theory") or panel.name == "report"
        else _following(review, panel, "decide" if panel is deciding else panel.name)
        for panel in panels
    )


def _following(review: Review, panel: Panel, role: str) -> Panel:
    uploads = [key for kind in kinds_of_file(review.model) for key in kept_keys(kind)]
    reads = panel.reads and (*panel.reads, "source")
    draw = partial(_draw, review, panel, role)
    return replace(panel, draw=draw, reads=reads, keeps=(*panel.keeps, *uploads))


def _draw(review: Review, panel: Panel, role: str, setting: Setting[Any]) -> View:
    if not (kind := file_in_use(review.model, setting)):
        return panel.draw(setting)
    draw = _DRAWN_BY[kind].get(role)
    if kind == "log" and panel.on_a_log:
        draw = partial(log.replayed, panel.on_a_log)
    if not draw:
        why = f"This part is about steady traffic, so it is left out while your {kind} is in use."
        return _marked(kind, View(aside(why)), "left-out")
    try:
        view = draw(review, setting)
    except NotReady as waiting:
        view = waiting.view
    except WaitfrontError as refusal:
        said = [strong(f"There is no answer for your {kind}. ", "ink"), form.without_flags(refusal.message)]
        view = View(sentence(*said, " ", put_aside_button(kind)))
    return _marked(kind, view)


def _marked(kind: Kind, view: View, how: str = "") -> View:
    """Add a hidden marker to a view, by which style sheets hide the controls that the file replaces."""
    mark = html.Span(className=f"on-file on-{kind} {how}".strip(), hidden=True)
    return replace(view, lead=[view.lead, mark])


def with_shared_panels(review: Review, answer: Panel, *own: Panel) -> tuple[Panel, ...]:
    """Add the moving queue, the check, Over time and Review. They all follow any file that is in use."""
    answer = replace(answer, draw=partial(_with_its_price, review, answer.draw))
    before, after = ([each for each in own if (each.tab == "time") == is_late] for is_late in (False, True))
    early = answer, queue_panel(review), *before, review.check
    panels = *early, *over_time_panels(review), *after, *review_panels(review)
    return following_files(review, *panels) if kinds_of_file(review.model) else panels


def _with_its_price(review: Review, draw: Callable[[Setting[Any]], View], setting: Setting[Any]) -> View:
    view = draw(setting)
    with suppress(WaitfrontError):  # then nothing is recommended, and the view says why
        if review.cost_per_hour(setting.inputs) is not None:
            return replace(
                view, lead=[view.lead, price_line(review, review.recommend(setting.inputs).inputs)]
            )
    return view
