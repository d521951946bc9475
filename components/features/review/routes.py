"""What the review's buttons ask the server. These routes serve the pages' own scripts, and may change."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import orjson
from flask import Blueprint, Response, request
from flask.typing import ResponseReturnValue
from pydantic import BaseModel, Field, ValidationError

from waitfront.core import Invalid, NotFound, WaitfrontError, using_vocabulary
from waitfront.jobs.queue import JobQueue

from ...frame import link
from ...frame.heavy import waiting_for_jobs
from ...frame.link import Link
from ...frame.page import Page, Setting
from ..traffic.command import command
from ..traffic.source import NotReady, file_in_use
from . import code, report, scenario_file
from .from_file import written
from .profile import Review


class ReviewRequest(BaseModel):
    """What the browser sends."""

    model: str
    query: dict[str, str] = {}
    uploads: dict[str, str] = {}  # what the browser keeps of uploads in the panels' kept
    panels: Sequence[str] = report.USUAL_PANELS  # the one whose code is wanted, or those for the report
    text: str = ""  # a scenario file
    origin: Annotated[str, Field(pattern=r"^(https?://[^\s/]+)?$")] = ""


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
            try:
                found, _ = written(page, review, linked, setting, ask.origin, ask.panels)
            except NotReady as waiting:
                if waiting.view.poll:
                    return {}, 202  # the browser asks again
                needed = f"The report needs your {file_in_use(page.model, setting)}"
                raise NotFound(f"{needed}, which is missing or cannot be read. See “Your data”.") from None
        return Response(orjson.dumps(found, option=orjson.OPT_SERIALIZE_NUMPY), mimetype="application/json")

    @blueprint.errorhandler(WaitfrontError)
    def refuse(refusal: WaitfrontError) -> ResponseReturnValue:
        return refusal.to_dict()  # as 200: the page shows it, and the browser's console stays clean

    return blueprint
