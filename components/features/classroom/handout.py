"""A lesson on paper: each step with the chart that its words speak of."""

from dataclasses import dataclass

from waitfront.figures.charts import Figure, adapted

from ...frame.look import Look, restyled
from .lesson import Lesson, Slide


@dataclass(frozen=True)
class Printed:
    number: int
    slide: Slide
    figure: Figure | None  # None also where the step before has printed the same


def printed(lesson: Lesson) -> list[Printed]:
    steps, last = [], None
    for number, (before, slide) in enumerate(zip([None, *lesson.slides], lesson.slides, strict=False), 1):
        figure = _picture(slide, before)
        # The answers are on pages of their own.
        is_new = figure != last or number == lesson.first_question + 2
        steps.append(Printed(number, slide, figure if is_new else None))
        last = figure
    return steps


def _picture(slide: Slide, before: Slide | None) -> Figure | None:
    if slide.chart is None:
        return None
    has_ghost = slide.step.ghost and before and before.chart_name == slide.chart_name
    previous = before.chart.figure if has_ghost and before and before.chart else None
    return adapted(restyled(slide.chart, Look.model_validate(slide.look), previous).figure, {}, webgl=False)
