"""The list of lessons, their short addresses, the printable handout, and the lecture as the pages play it."""

from typing import Any
from urllib.parse import quote

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from ...frame.url import link
from .handout import printed
from .lecture import Reader
from .lesson import Lesson
from .room import LONGEST_PATH, qr_code, room


def routes(read: Reader) -> Blueprint:
    lessons = Blueprint("lessons", __name__, template_folder="templates")

    @lessons.get("/lessons/", strict_slashes=False)
    def outline() -> str:
        return render_template("outline.html", lecture=read(None), address=_address)

    @lessons.get("/lessons/handout")
    def handout() -> str:
        here = room()
        code = qr_code(f"{request.scheme}://{here.host}/lessons")
        return render_template("handout.html", lecture=read(None), printed=printed, room=here, code=code)

    @lessons.get("/lessons/lecture.json")
    def played() -> dict[str, Any]:
        """With `lesson`, the others have no steps, so that one lesson does not wait for all."""
        lecture = read(request.args.get("lesson"))
        told = [lesson.to_dict() | {"short": lecture.short_path(lesson)} for lesson in lecture.lessons]
        return {"lessons": told, "problems": lecture.problems}

    @lessons.get("/lessons/share.json")
    def share() -> dict[str, Any]:
        here, path = room(), "/" + request.args.get("path", "").lstrip("/")
        page = path.partition("?")[0][:100]
        scheme = "https" if request.args.get("scheme") == "https:" else "http"
        is_whole = len(path.encode()) <= LONGEST_PATH
        cut = "" if is_whole else " This setting is too long for a code, which opens the page without it."
        return {
            "address": here.host + page.rstrip("/"),
            "code": qr_code(f"{scheme}://{here.host}{path if is_whole else page}"),
            "advice": (here.advice + cut).strip(),
            "open": here.is_open,
        }

    @lessons.get("/l/<key>")
    @lessons.get("/l/<key>/<int:step>")
    def short(key: str, step: int = 1) -> ResponseReturnValue:
        listed = read("")
        named = (each for each in listed.lessons if key in (each.name, listed.key(each)))
        name = next((each.name for each in named), "")
        lesson = next((each for each in read(name).lessons if each.name == name), None)
        if lesson is None:
            return redirect("/lessons")
        step = min(max(step, 1), len(lesson.slides))
        return redirect(_address(lesson, step, request.args.get("path") == "short"))

    return lessons


def _address(lesson: Lesson, step: int = 1, short: bool = False) -> str:
    setting = link(lesson.file.page, lesson.slides[step - 1].query)
    return f"{setting}&lesson={quote(lesson.name, safe='')}&step={step}" + "&path=short" * short
