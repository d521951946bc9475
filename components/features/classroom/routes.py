"""The list of lessons, the printable handout, and the lecture as the pages play it."""

from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from flask import Blueprint, render_template

from waitfront.figures.charts import Figure, adapted
from waitfront.figures.ghost import with_ghost
from waitfront.figures.layers import revealed

from ...frame.url import link
from .lecture import Lecture
from .lesson import Lesson


def routes(read: Callable[[], Lecture]) -> Blueprint:
    lessons = Blueprint("lessons", __name__, url_prefix="/lessons", template_folder="templates")

    @lessons.get("/", strict_slashes=False)
    def outline() -> str:
        return render_template("outline.html", lecture=read(), address=_address)

    @lessons.get("/handout")
    def handout() -> str:
        return render_template("handout.html", lecture=read(), picture=_picture)

    @lessons.get("/lecture.json")
    def played() -> dict[str, Any]:
        lecture = read()
        return {"lessons": [lesson.to_dict() for lesson in lecture.lessons], "problems": lecture.problems}

    return lessons


def _address(lesson: Lesson) -> str:
    return f"{link(lesson.file.page, lesson.slides[0].query)}#lesson={quote(lesson.name, safe='')}"


def _picture(lesson: Lesson) -> Figure | None:
    """The chart that reveals the lesson's first answer."""
    asking, revealing = lesson.slides[lesson.first_question :][:2]
    if revealing.chart is None:
        return None
    figure = revealing.chart.figure
    if revealing.step.ghost and asking.chart:
        figure = with_ghost(figure, asking.chart.figure)
    if revealing.step.layers is not None:
        figure = revealed(figure, revealing.step.layers)
    return adapted(figure, {}, webgl=False)
