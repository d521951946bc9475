"""The list of lessons, their short addresses, the printable handout, and the lecture as the pages play it."""

import re
from pathlib import Path
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request
from flask.typing import ResponseReturnValue

from waitfront import NotFound

from .handout import printed
from .lecture import Lecture, Reader, address_of, lesson_at, short_key, short_path
from .room import qr_code, room, shortened

_OWN_PATH = re.compile(r"/(?![/\\])[!-~]{0,30000}")  # a browser reads // and /\ as another site


def routes(read: Reader, shared: Path) -> Blueprint:
    """The lessons' routes. `shared` is the folder for the settings that have been shared with a room."""
    lessons = Blueprint("lessons", __name__, template_folder="templates")
    lessons.context_processor(lambda: {"short_key": short_key, "short_path": short_path})

    lessons.register_error_handler(NotFound, lambda _: redirect("/lessons"))

    @lessons.get("/lessons/", strict_slashes=False)
    def outline() -> str:
        return render_template("outline.html", lecture=read(None), address=address_of)

    @lessons.get("/lessons/handout")
    def handout() -> str:
        """The printed lecture: all of it, the `path=short`, or one `lesson`."""
        key, is_short = request.args.get("lesson"), request.args.get("path") == "short"
        lecture = Lecture([lesson_at(read, key)], {}) if key else read(None).short if is_short else read(None)
        here, path = room(), short_path(lecture.lessons[0]) if key else "/lessons"
        code = qr_code(f"{request.scheme}://{here.host}{path}")
        sheet = {"room": here, "path": path, "code": code, "parts": list(printed(lecture))}
        return render_template("handout.html", lecture=lecture, **sheet)

    @lessons.get("/lessons/lecture.json")
    def played() -> dict[str, Any]:
        """The lecture as JSON. If `lesson` names one, only it has steps, which is much quicker."""
        lecture = read(request.args.get("lesson"))
        records = [lesson.to_dict() | {"short": short_path(lesson)} for lesson in lecture.lessons]
        return {"lessons": records, "problems": lecture.problems}

    @lessons.post("/lessons/share.json")
    def share() -> dict[str, Any]:
        here, path = room(), request.form["path"]
        if not _OWN_PATH.fullmatch(path):
            abort(400, "The path must be that of a page on this server.")
        address = here.host + (path if path.startswith("/l/") else shortened(path, shared))
        code = qr_code(f"{'https' if request.form.get('scheme') == 'https:' else 'http'}://{address}")
        return {"address": address, "code": code, "advice": here.advice, "open": here.is_open}

    @lessons.get("/s/<string(length=6):code>")
    def setting(code: str) -> ResponseReturnValue:
        if not (code.isalnum() and (file := shared / code.lower()).is_file()):
            abort(404, "No setting has this address. Check its spelling, or ask for it to be shared again.")
        return redirect(file.read_text(encoding="utf-8"))

    @lessons.get("/l/<key>")
    @lessons.get("/l/<key>/<int:step>")
    def short(key: str, step: int = 1) -> ResponseReturnValue:
        return redirect(address_of(lesson_at(read, key), step, request.args.get("path") == "short"))

    return lessons
