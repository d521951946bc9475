"""What the review's buttons ask the server. These routes serve the pages' own scripts, and may change."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

import orjson
from flask import Blueprint, Response, request
from flask.typing import ResponseReturnValue
from pydantic import BaseModel, Field, ValidationError

from waitfront.core.errors import Busy, Invalid, NotFound, WaitfrontError
from waitfront.core.words import using_vocabulary
from waitfront.jobs.queue import JobQueue

from ...frame import link
from ...frame.drawing import view_of
from ...frame.heavy import waiting_for_jobs
from ...frame.link import Link
from ...frame.page import Page, Panel, Setting, View
from ...frame.wording import notice
from ..traffic.command import command
from ..traffic.source import NotReady, file_in_use
from . import code, from_file, report, scenario_file
from .profile import Review


class ReviewRequest(BaseModel):
    """What the browser sends."""

    model: str
    query: dict[str, str] = {}
    uploads: dict[str, str] = {}  # what the browser keeps of uploads in the panels' kept
    panels: Sequence[str] = report.USUAL_PANELS  # the one whose code is wanted, or those for the report
    text: str = ""  # a scenario file
    origin: Annotated[str, Field(pattern=r"^(https?://[^\s/]+)?$")] = ""
    kept: dict[str, str] | None = None  # of the report's simulation, once it has been started
    wait: bool = True


def routes(pages: Sequence[Page], reviews: Mapping[str, Review], queue: JobQueue) -> Blueprint:
    blueprint = Blueprint("review", __name__, url_prefix="/_review")
    by_model = {page.model: page for page in pages}

    def asked() -> tuple[ReviewRequest, Page, Review, Link, Setting[Any]]:
        try:
            ask = ReviewRequest.model_validate_json(request.get_data())
        except ValidationError:
            raise Invalid("The server cannot read this request. Reload the page, and try again.") from None
        if (page := by_model.get(ask.model)) is None:
            raise NotFound("There is no such page. Reload, and try again.")
        linked = link.read_on(page, ask.query)
        setting = Setting(linked.inputs, queue, ask.uploads, options=linked.options, pins=linked.pins)
        return ask, page, reviews[page.model], linked, setting

    @blueprint.post("/save")
    def save() -> ResponseReturnValue:
        _, page, _, linked, _ = asked()
        return {"text": scenario_file.written(page, linked)}

    @blueprint.post("/open")
    def open_file() -> ResponseReturnValue:
        ask, here, *_ = asked()
        page, linked = scenario_file.read(ask.text, by_model, here)
        return {
            "path": page.path,
            "name": page.name,
            "query": link.query_of(linked),
            "problems": linked.problems,
        }

    @blueprint.post("/code")
    @waiting_for_jobs(queue)
    def show_code() -> ResponseReturnValue:
        ask, page, review, _, setting = asked()
        panel = next((panel for panel in page.panels if panel.name in ask.panels), page.panels[0])
        if (kind := file_in_use(page.model, setting)) and panel.tab not in ("data", "theory"):
            return command(page, "log-design" if kind == "log" else "forecast", setting)
        return code.behind(page, review, panel, setting)

    @blueprint.post("/report")
    @waiting_for_jobs(queue)
    def write_report() -> ResponseReturnValue:
        ask, page, review, linked, setting = asked()
        with using_vocabulary(page.vocabulary(linked.options)):
            if kind := file_in_use(page.model, setting):
                write = from_file.of_a_log if kind == "log" else from_file.of_a_forecast
                try:
                    parts = write(page, review, replace(setting, action="run"), ask.panels)
                except NotReady as waiting:
                    return _no_report_yet(kind, waiting.view.poll, ask.wait)
            else:
                advised = replace(setting, inputs=report.advice(review, linked.inputs).inputs)
                if (check := _check(page, review.check, advised, ask)).poll:
                    return {"kept": check.kept}
                parts = report.of_the_sliders(page, review, setting, check, ask.panels)
            return _as_json(report.rendered(page, review, linked, ask.origin, parts))

    @blueprint.errorhandler(WaitfrontError)
    def refuse(refusal: WaitfrontError) -> ResponseReturnValue:
        return refusal.to_dict()  # as 200: the page shows it, and the browser's console stays clean

    return blueprint


def _no_report_yet(kind: str, is_under_way: bool, will_wait: bool) -> ResponseReturnValue:
    """A report on the sliders' traffic would answer another question, so none is written in its place."""
    if is_under_way and will_wait:
        return {"kept": None}
    if is_under_way:
        raise Busy(f"The answer for your {kind} is still being worked out. Ask for the report again later.")
    raise NotFound(f"The report needs your {kind}, which is missing or cannot be read. See “Your data”.")


def _as_json(written: report.Report) -> Response:
    return Response(orjson.dumps(written, option=orjson.OPT_SERIALIZE_NUMPY), mimetype="application/json")


def _check(page: Page, panel: Panel, setting: Setting[Any], ask: ReviewRequest) -> View:
    """Work the page's own check panel for the recommended setting, as a visitor would."""
    action = None if ask.kept is not None else "run"
    view = view_of(page, panel, replace(setting, kept=ask.kept or {}, action=action))
    if not view.poll:
        return replace(view, notes=[view.lead, view.notes])  # the lead says so if the run was refused
    if ask.wait and setting.queue.has_worker():
        return view
    view_of(page, panel, replace(setting, kept=view.kept, action="cancel"))
    why = "no job worker was running" if ask.wait else "it was stopped before it ended"
    return View(notes=notice(f"The simulation has no verdict: {why}."))
