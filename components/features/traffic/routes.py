"""Files travel by these routes, not through a callback. They serve the pages and are not public."""

import time
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from flask import Blueprint, Response, request, send_from_directory
from flask.typing import ResponseReturnValue
from pydantic import BaseModel, ValidationError
from werkzeug.exceptions import ClientDisconnected

from waitfront import samples
from waitfront.core import Invalid, NotFound, WaitfrontError, refusal_from_dict
from waitfront.jobs import upkeep
from waitfront.jobs.queue import JobQueue
from waitfront.readers.source import MOST_BYTES, MOST_FILES, require_size
from waitfront.studies.plan import PlanParams
from waitfront.studies.plan_overview import spreadsheet

from . import points
from .opened import open_upload, plan_study, uploads

_STATUS = {"not_found": 404, "too_large": 413, "busy": 429}


class _PlanWanted(BaseModel):
    kept: dict[str, str]
    targets: dict[str, Any]


def routes(queue: JobQueue) -> Blueprint:
    files = Blueprint("uploads", __name__)
    next_expiry = 0.0

    @files.before_app_request
    def expire() -> None:
        nonlocal next_expiry
        if time.monotonic() > next_expiry:
            next_expiry = time.monotonic() + upkeep.EVERY_SECONDS
            upkeep.erase_old_uploads(queue.store)

    @files.get("/samples/<any('jobs.csv', 'requests.csv', 'forecast.csv'):name>")
    def sample(name: str) -> ResponseReturnValue:
        return send_from_directory(Path(samples.__file__).parent, name, as_attachment=True)

    @files.post("/uploads")
    def receive() -> ResponseReturnValue:
        # Browsers let no other site send a header of its own here.
        if (name := request.headers.get("X-File-Name")) is None:
            raise Invalid("Send the file as the body, and its name in the header X-File-Name.", ["file"])
        require_size(request.content_length or 0)
        request.max_content_length = 2 * MOST_BYTES  # so that `save` is the one to refuse, in words
        return {"id": uploads().save(unquote(name), request.stream, request.content_length)}, 201

    @files.delete("/uploads")
    def remove() -> ResponseReturnValue:
        for upload in request.get_data(as_text=True).split()[:MOST_FILES]:
            uploads().remove(upload)
        upkeep.erase_old_uploads(queue.store)
        return "", 204

    @files.post("/uploads/points")
    def read_points() -> ResponseReturnValue:
        request.max_content_length = points.MOST_BYTES
        return {"line": points.points_line(request.get_data())}

    @files.post("/uploads/plan")
    def download_plan() -> ResponseReturnValue:
        try:
            wanted = _PlanWanted.model_validate_json(request.get_data())
        except ValidationError:
            raise Invalid('Send {"kept": ..., "targets": ...}, as the page does.') from None
        opened = open_upload("forecast", wanted.kept)
        if opened.traffic is None:
            raise NotFound(opened.error["message"] if opened.error else "No forecast has been read yet.")
        run = plan_study(opened.traffic, spreadsheet, PlanParams.model_validate(wanted.targets))
        if run.error:
            raise refusal_from_dict(run.error)
        return ("", 202) if run.answer is None else Response(run.answer, mimetype="text/csv")

    @files.errorhandler(ClientDisconnected)
    def broken_off(_: ClientDisconnected) -> ResponseReturnValue:
        return refuse(Invalid("The upload broke off. Send it again.", ["file"]))

    @files.errorhandler(WaitfrontError)
    def refuse(refusal: WaitfrontError) -> ResponseReturnValue:
        return refusal.to_dict(), _STATUS.get(refusal.code, 422)

    return files
