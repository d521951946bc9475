"""The JSON routes: thin layers over the catalog and the job queue."""

import json
from typing import Any

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import RequestEntityTooLarge

from waitfront import catalog
from waitfront.core import Invalid, NotFound, TooLarge, Unreachable, WaitfrontError
from waitfront.jobs.queue import JobQueue
from waitfront.sampling.replicate import Simulator

from . import openapi
from .frame.heavy import waiting_for_jobs

_STATUS = {"not_found": 404, "busy": 429}


def routes(queue: JobQueue) -> Blueprint:
    api = Blueprint("api", __name__)

    @api.get("/healthz")
    def health() -> ResponseReturnValue:
        try:
            queue.store.require_writable()
        except Unreachable as fault:
            return {"status": fault.message}, 503
        return {"status": "ok"}

    @api.get("/api/v1/openapi.json")
    def describe() -> ResponseReturnValue:
        return openapi.description()

    @api.post("/api/v1/jobs")
    def submit() -> ResponseReturnValue:
        body = _body()
        if body.keys() - {"model", "method", "inputs"} or "model" not in body:
            raise Invalid(
                'A job is {"model": ..., "method": ..., "inputs": {...}}, and nothing else.', ["model"]
            )
        return {
            "id": queue.submit(body["model"], body.get("method", "simulate"), body.get("inputs", {}))
        }, 202

    @api.route("/api/v1/jobs/<job>", methods=["GET", "DELETE"])
    def follow(job: str) -> ResponseReturnValue:
        return (queue.cancel(job) if request.method == "DELETE" else queue.status(job)).to_dict()

    @api.post("/api/v1/<model>/<method>")
    def solve(model: str, method: str) -> ResponseReturnValue:
        asked = catalog.find(model, method)
        params = catalog.validate(model, method, _body())
        if isinstance(asked.answerer(params), Simulator):
            raise Invalid("A simulation runs as a job: POST it to /api/v1/jobs.", ["method"])
        with waiting_for_jobs(queue):
            return catalog.answer(model, method, params).to_dict()

    @api.route("/api/<path:_rest>", methods=["GET", "POST", "PUT", "PATCH", "DELETE"])
    def unknown(_rest: str) -> ResponseReturnValue:
        raise NotFound("No such route, or not for this HTTP method; /api/v1/openapi.json lists them.")

    @api.errorhandler(WaitfrontError)
    def refuse(refusal: WaitfrontError) -> ResponseReturnValue:
        return refusal.to_dict(), _STATUS.get(refusal.code, 422)

    @api.errorhandler(RequestEntityTooLarge)
    def refuse_body(_: RequestEntityTooLarge) -> ResponseReturnValue:
        return TooLarge(f"The body must be at most {request.max_content_length:,} bytes.").to_dict(), 413

    return api


def _body() -> dict[str, Any]:
    data = request.get_data()
    if len(data) == request.max_content_length:  # a chunked body is cut short, not refused
        raise RequestEntityTooLarge
    if len(data) < (request.content_length or 0):
        raise Invalid("The body is shorter than its Content-Length. Send the request again.")
    try:
        body = json.loads(data or b"{}")
    except (ValueError, RecursionError) as error:
        raise Invalid(f"The body must be a JSON object, but it cannot be read: {error}.") from None
    if not isinstance(body, dict):
        raise Invalid('The body must be a JSON object, such as {"threshold": 3}.')
    return body
