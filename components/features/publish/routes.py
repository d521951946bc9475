"""The Publish button's route. A child process makes the file, so that no visitor's sliders wait for it."""

import json
import threading
from collections.abc import Iterator
from contextlib import closing

from flask import Blueprint, Response, request
from flask.typing import ResponseReturnValue

from waitfront.core import Busy, Failed
from waitfront.jobs.child import child_messages

_PROGRAM, _LONGEST_SECONDS, _NICENESS = "waitfront.dashboard.publishing", 900, 5
_BUSY = Busy("The server is making another file. Try again in a minute, or use “waitfront publish”.")
_UNFINISHED = Failed("The file was not finished. Try again with fewer sliders, or use “waitfront publish”.")
_one_at_a_time = threading.Lock()

blueprint = Blueprint("publish", __name__)


@blueprint.post("/_publish")
def publish() -> ResponseReturnValue:
    """Lines of JSON: the share that is done, and at last the file or a refusal. Hanging up stops the work."""
    asked = request.get_json(force=True)
    return Response(_lines(asked), mimetype="application/x-ndjson", headers={"X-Accel-Buffering": "no"})


def _lines(asked: object) -> Iterator[str]:
    if not _one_at_a_time.acquire(blocking=False):
        yield json.dumps(_BUSY.to_dict())
        return
    try:
        with closing(child_messages(_PROGRAM, asked, _LONGEST_SECONDS, _NICENESS)) as messages:
            for each in messages:
                yield json.dumps(each) + "\n"
                if isinstance(each, dict):
                    return
        yield json.dumps(_UNFINISHED.to_dict())
    finally:
        _one_at_a_time.release()
