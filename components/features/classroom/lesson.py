"""Check a lesson against its page and work out its numbers, so that nothing fails in front of a class."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

from waitfront import Invalid, Result, WaitfrontError
from waitfront.core import specs, to_text
from waitfront.core.words import Vocabulary, current_vocabulary, rounded, using_vocabulary
from waitfront.figures.charts import Axis, Figure
from waitfront.figures.events import number_over_time
from waitfront.jobs.queue import JobQueue

from ...frame.options import WORDING, Options
from ...frame.page import Chart, Page, Panel, Setting
from .lesson_format import LessonFile, LessonStep, Point
from .lesson_numbers import Phrase, Scope, drawn_at_once, evaluate, phrase, scope_at, stable_end, value_of


@dataclass(frozen=True)
class Slide:
    """One step of a lesson, with its numbers and its chart calculated."""

    step: LessonStep
    query: dict[str, str]
    say: list[Phrase]
    do: Phrase
    choices: list[dict[str, Any]]
    panel: str
    chart_name: str | None
    chart: Chart | None  # None also if drawing it needs a background job
    marks: list[Point]  # with their numbers worked out
    sweep_to: float | None
    draw_run: Callable[[], Figure | None] | None  # where the step shows the moving queue

    @property
    def look(self) -> dict[str, Any]:
        """How its chart is shown, as assets/frame/look.mjs reads it."""
        step, marks = self.step, [mark.model_dump() for mark in self.marks]
        wanted = {"layers": step.layers, "marks": marks or None, "up_to": step.up_to, "plots": step.plots}
        return {
            key: {self.chart_name: value} if self.chart_name and value is not None else {}
            for key, value in wanted.items()
        }

    def to_dict(self) -> dict[str, Any]:
        """What assets/features/classroom/lesson.mjs plays."""
        tools = {"layers", "chart_only", "ghost", "lock", "sweep", "slider", "with_queue"}
        words = {"query": self.query, "say": self.say, "do": self.do, "choices": self.choices}
        staging = {
            "panel": self.panel,
            "chart": self.chart_name,
            "look": self.look,
            "sweep_to": self.sweep_to,
        }
        return self.step.model_dump(include=tools) | words | staging


@dataclass(frozen=True)
class Lesson:
    name: str
    file: LessonFile
    slides: list[Slide]  # empty if the file has been parsed but not calculated

    @property
    def first_question(self) -> int:
        return next(index for index, slide in enumerate(self.slides) if slide.choices)

    def to_dict(self) -> dict[str, Any]:
        about = self.file.model_dump(include={"title", "page", "optional", "headlines"})
        return about | {"name": self.name, "steps": [slide.to_dict() for slide in self.slides]}


def worked_out(name: str, file: LessonFile, pages: Sequence[Page], queue: JobQueue) -> Lesson:
    page = _one_of({each.path: each for each in pages}, file.page, "page")
    query = {key: to_text(value) for key, value in file.inputs.items()}
    with _blaming("inputs"):
        options = Options.model_validate({key: query[key] for key in query.keys() & WORDING})
    # A lesson's author writes the inputs' code names, so messages use those.
    with using_vocabulary(replace(page.vocabulary(options), labels={})):
        return Lesson(name, file, list(_slides(file, page, query, queue)))


def _slides(file: LessonFile, page: Page, query: dict[str, str], queue: JobQueue) -> Iterator[Slide]:
    numbers: Scope = {}
    with _blaming("inputs"):
        scope = scope_at(page, _given(page, query), queue)
    for key, expression in file.numbers.items():
        with _blaming(f"numbers {key}"):
            numbers[key] = evaluate(expression, scope | numbers)
    for position, step in enumerate(file.steps, 1):
        with _blaming(f"Step {position}"):
            query = query | {key: _text(value_of(given, scope | numbers)) for key, given in step.set.items()}
            scope = scope_at(page, _given(page, query), queue)
            # If the browser converted the keys, that would look like a change by the user.
            slide = _slide(step, page, page.inputs.in_own_keys(query), scope | numbers, queue)
        yield slide


def _slide(step: LessonStep, page: Page, query: dict[str, str], scope: Scope, queue: JobQueue) -> Slide:
    given, sweep = _given(page, query), _slider(page, step.sweep)
    say = [phrase(part, scope) for part in re.split(r"\n\s*\n", step.say.strip())]
    choices = _choices(step, scope)
    # The slider on the card is the one named, or else the first that the step moves.
    moved = [key for key in step.set if (spec := specs(page.inputs).get(key)) and spec.slider]
    slider = _slider(page, step.slider) or sweep or next(iter(moved), None)
    setting = Setting(page.inputs.model_validate(given), queue)
    panel = _one_of({each.name: each for each in page.panels}, step.panel or page.panels[0].name, "panel")
    is_queue = panel.name.startswith("queue") and step.chart is None and step.layers is None
    name, chart = (None, None) if is_queue else _chart(step, panel, setting)
    return Slide(
        step.model_copy(update={"sweep": sweep, "slider": slider}),
        query,
        say,
        phrase(step.do, scope) if step.do else [],
        choices,
        panel.name,
        name,
        chart,
        [_mark(point, scope, chart) for point in step.marks],
        stable_end(page, given, sweep) if sweep else None,
        partial(_run_figure, panel, setting, current_vocabulary()) if is_queue else None,
    )


def _run_figure(panel: Panel, setting: Setting[Any], vocabulary: Vocabulary) -> Figure | None:
    """The run that the moving queue plays, as a chart. It is slow to make, so only the handout asks."""
    with using_vocabulary(vocabulary), suppress(WaitfrontError):
        for run in drawn_at_once(panel, setting)[0].asked:
            return number_over_time(cast(Result, run))
    return None


def _mark(point: Point, scope: Scope, chart: Chart | None) -> Point:
    x, y = (evaluate(each, scope) if isinstance(each, str) else each for each in (point.x, point.y))
    if not isinstance(x, int | float) or not isinstance(y, int | float):
        raise Invalid(f"The x and y of the mark “{point.text}” must each be one number.")
    text, layout = "".join(phrase(point.text, scope)), chart.figure["layout"] if chart else {}
    plot = str(point.plot) if point.plot > 1 else ""
    across, up = layout.get(f"xaxis{plot}", layout.get("xaxis")), layout.get(f"yaxis{plot}")
    if not (_can_hold(across, x) and _can_hold(up, y)):
        raise Invalid(f"The step has no chart with a plot {point.plot} that can hold the mark “{text}”.")
    return point.model_copy(update={"text": text, "x": float(x), "y": float(y)})


def _can_hold(axis: Axis | None, value: float) -> bool:
    kind = axis and axis.get("type", "linear")
    return math.isfinite(value) and (kind == "linear" or (kind == "log" and value > 0))


def _text(value: Any) -> str:
    if not isinstance(value, int | float | str | None):
        raise Invalid("An input can be set only to a number or a word, not to a whole answer.")
    return to_text(rounded(value, 6))


def _given(page: Page, query: Mapping[str, str]) -> dict[str, Any]:
    known = specs(page.inputs)
    own = {key: text for key, text in query.items() if key not in WORDING}
    return {key: known[key].from_text(text) if key in known else text for key, text in own.items()}


def _slider(page: Page, name: str | None) -> str | None:
    sliders = {key: key for key, spec in specs(page.inputs).items() if spec.slider}
    return None if name is None else str(_one_of(sliders, page.key_for(name), "slider"))


def _choices(step: LessonStep, scope: Scope) -> list[dict[str, Any]]:
    rights = [bool(evaluate(choice.right_if, scope)) for choice in step.choices]
    if step.choices and sum(rights) != 1:
        raise Invalid(f"Exactly one choice’s right_if must hold, but {sum(rights)} do.")
    return [
        {"text": phrase(choice.text, scope), "right": right}
        for choice, right in zip(step.choices, rights, strict=True)
    ]


def _chart(step: LessonStep, panel: Panel, setting: Setting[Any]) -> tuple[str | None, Chart | None]:
    """The name of the step's chart, and the chart. It is the panel's first, unless the step names another."""
    view, is_whole = drawn_at_once(panel, setting)
    charts = {chart.name: chart for chart in view.charts}
    if not charts and (not is_whole or (step.chart is None and step.layers is None)):
        return step.chart, None
    chart = _one_of(charts, step.chart or next(iter(charts), ""), "chart")
    return chart.name, chart


def _one_of(known: Mapping[str, Any], name: str, noun: str) -> Any:
    if name not in known:
        raise Invalid(f"There is no {noun} “{name}”; the choice is: {', '.join(known) or 'none here'}.")
    return known[name]


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    """Start the message of any refusal with the place in the lesson's file that caused it."""
    try:
        yield
    except WaitfrontError as refusal:
        raise Invalid(f"{place}: {refusal.message}") from None
