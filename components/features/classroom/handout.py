"""A lesson on paper: each step with the chart that its words speak of."""

from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from typing import Any

from waitfront.figures.charts import adapted

from ...frame.drawing import described
from .lecture import Lecture
from .lesson import Lesson, Slide
from .lesson_numbers import Phrase


@dataclass(frozen=True)
class Printed:
    """One step on paper."""

    number: int
    slide: Slide
    say: list[Phrase]
    figure: dict[str, Any] | None  # for handout.mjs; None also where the step before has printed the same
    is_on_screen: bool  # something of it can be seen only on the screen, so its address is printed


def printed(lecture: Lecture) -> Iterator[tuple[Lesson, list[Printed], list[Printed]]]:
    """Each lesson with its questions and its answers. No question's chart gives away an earlier answer."""
    revealing: dict[str, set[str]] = defaultdict(set)  # by page, the charts that earlier answers use
    for lesson in lecture.lessons:
        cut, hidden = lesson.first_question + 1, revealing[lesson.file.page]
        questions = _steps(lesson, range(cut), hidden)
        answers = _steps(lesson, range(cut, len(lesson.slides)))
        # A later question may follow the answer to the one before, so only its last paragraph is printed.
        questions += [replace(each, say=each.say[-1:], figure=None) for each in answers if each.slide.choices]
        hidden.update(each.slide.chart_name for each in answers if each.slide.chart_name)
        yield lesson, questions, answers


def _steps(lesson: Lesson, indices: range, hidden: Container[str | None] = ()) -> list[Printed]:
    steps, last = [], None
    for index in indices:
        slide, before = lesson.slides[index], lesson.slides[index - 1] if index else None
        figure = None if slide.chart_name in hidden else _picture(slide, before)
        is_on_screen = figure is None or bool(slide.step.sweep)
        steps.append(Printed(index + 1, slide, slide.say, None if figure == last else figure, is_on_screen))
        last = figure
    return steps


def _picture(slide: Slide, before: Slide | None) -> dict[str, Any] | None:
    if slide.chart is None:
        run = slide.draw_run() if slide.draw_run else None
        return run and {"figure": adapted(run), "look": {}}
    has_ghost = slide.step.ghost and before and before.chart_name == slide.chart_name
    previous = before.chart.figure if has_ghost and before and before.chart else None
    return described(slide.chart) | {"look": slide.look, "previous": previous}
