"""The one route that draws any panel. `assets/frame/panels.mjs` decides when to ask."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import orjson
from flask import Blueprint, Response, request
from flask.typing import ResponseReturnValue
from pydantic import BaseModel, ValidationError

from waitfront.core import QUICK_SECONDS, Invalid, Unstable, WaitfrontError, slots, using_vocabulary
from waitfront.figures import charts
from waitfront.jobs.queue import JobQueue

from . import link, url
from .deferred import draw_with_background_jobs, draw_without_jobs
from .layout import slot
from .markup import plain
from .page import Chart, Page, Panel, Setting, View
from .wording import notice


class DrawRequest(BaseModel):
    """What the browser sends."""

    panel: str
    query: dict[str, str] = {}
    kept: dict[str, str] = {}
    action: str | None = None
    held_axes: dict[str, dict[str, list[float]]] = {}
    brief: bool = False


def routes(pages: Sequence[Page], queue: JobQueue) -> Blueprint:
    """The route that draws panels. A Dash callback would cost the browser 40 ms, and cannot prefetch."""
    panels = {slot(page, panel, "lead")["panel"]: (page, panel) for page in pages for panel in page.panels}
    blueprint = Blueprint("drawing", __name__)

    @blueprint.post("/_draw/<any(now, ahead):when>")
    def draw(when: str) -> ResponseReturnValue:
        try:
            ask = DrawRequest.model_validate_json(request.get_data())
            page, panel = panels[ask.panel]
        except (ValidationError, KeyError):
            return Invalid("The server cannot read this request. Reload the page.").to_dict(), 400
        linked = link.read_on(page, ask.query)
        setting = Setting(
            linked.inputs, queue, ask.kept, ask.action, ask.held_axes, linked.options, linked.pins, ask.brief
        )
        shown = partial(view_of, page, panel, setting)
        if when == "now":
            view = draw_with_background_jobs(panel.name, setting, shown)
        else:  # nobody may ever look at it, so it starts no job
            view, is_whole = draw_without_jobs(shown, QUICK_SECONDS)
            if view.poll or not is_whole:
                return "", 204
        with using_vocabulary(vocabulary := page.vocabulary(linked.options)):
            undo = url.refusal_of_a_number(page.inputs, ask.query) if linked.problems else None
        reply = {
            "lead": plain(view.lead),
            "notes": plain(view.notes),
            "charts": None if ask.brief else list(map(described, view.charts)),
            "problems": linked.problems,
            "respelt": page.inputs.respell(ask.query) | link.renamed(linked, ask.query),
            "words": slots(vocabulary),
            "undo": undo,
            "kept": view.kept,
            "poll": view.poll,
            "unstable": view.unstable,
            "ranges": view.ranges,
        }
        return Response(orjson.dumps(reply, option=orjson.OPT_SERIALIZE_NUMPY), mimetype="application/json")

    return blueprint


def described(chart: Chart) -> dict[str, Any]:
    """A chart as `assets/frame/plots.mjs` draws it."""
    return vars(chart) | {"figure": charts.adapted(chart.figure)}


def view_of(page: Page, panel: Panel, setting: Setting[Any]) -> View:
    """Draw a panel in the user's words. Whatever happens, its old numbers go, and no chart is blank."""
    with using_vocabulary(page.vocabulary(setting.options)):
        try:
            try:
                view = panel.draw(replace(setting, main_controls=page.controls))
            except WaitfrontError as refusal:
                cure = page.cure(setting.inputs, refusal)
                return View(notice(refusal.message, *([" ", cure] if cure else [])))
            if view.is_overloaded:
                cure = page.cure(setting.inputs, Unstable("It is overloaded."))
                view = replace(view, lead=[view.lead, cure])
            return replace(view, charts=[chart for chart in view.charts if chart.figure["data"]])
        except WaitfrontError as refusal:  # of the cure
            return View(notice(refusal.message))
        except Exception:
            logging.getLogger(__name__).exception("Panel %s failed at %r", panel.name, setting.inputs)
            fault = "This panel met an internal fault at this setting; the server's log has the details."
            return View(notice(fault))
