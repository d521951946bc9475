"""Check a lesson against its page and work out its numbers, so that nothing fails in front of a class."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from waitfront.errors import Invalid, WaitfrontError
from waitfront.fields import specs, to_text
from waitfront.jobs.queue import JobQueue

from ...frame.page import Chart, Page, Setting
from .lesson_format import LessonFile, Step
from .lesson_numbers import Phrase, Scope, evaluate, phrase, scope_at, value_of


@dataclass(frozen=True)
class Slide:
    """One step, worked out."""

    step: Step
    query: dict[str, str]
    say: list[Phrase]
    choices: list[dict[str, Any]]
    panel: str
    chart: Chart | None

    def to_dict(self) -> dict[str, Any]:
        """What assets/features/classroom/lesson.mjs plays."""
        tools = self.step.model_dump(include={"layers", "chart_only", "ghost", "lock", "sweep"})
        words = {"query": self.query, "say": self.say, "choices": self.choices}
        return tools | words | {"panel": self.panel, "chart": self.chart and self.chart.name}


@dataclass(frozen=True)
class Lesson:
    name: str
    file: LessonFile
    slides: list[Slide]

    @property
    def first_question(self) -> int:
        return next(index for index, slide in enumerate(self.slides) if slide.choices)

    def to_dict(self) -> dict[str, Any]:
        steps = [slide.to_dict() for slide in self.slides]
        return {"name": self.name, "title": self.file.title, "page": self.file.page, "steps": steps}


def worked_out(name: str, file: LessonFile, pages: Sequence[Page], queue: JobQueue) -> Lesson:
    page = _one_of({each.path: each for each in pages}, file.page, "page")
    query = {key: to_text(value) for key, value in file.inputs.items()}
    numbers: Scope = {}
    with _blaming("inputs"):
        opening = scope_at(page, _given(page, query))
    for key, expression in file.numbers.items():
        with _blaming(f"numbers {key}"):
            numbers[key] = evaluate(expression, opening | numbers)
    slides, scope = [], opening
    for position, step in enumerate(file.steps, 1):
        with _blaming(f"Step {position}"):
            query = query | {key: _text(value_of(given, scope | numbers)) for key, given in step.set.items()}
            inputs = page.inputs.model_validate(_given(page, query))
            scope = scope_at(page, _given(page, query))
            say = [phrase(part, scope | numbers) for part in re.split(r"\n\s*\n", step.say.strip())]
            choices = _choices(step, scope | numbers)
            played = step.model_copy(update={"sweep": _slider(page, step.sweep)})
            staging = _staging(step, page, Setting(inputs, queue))
            slides.append(Slide(played, _respelt(page, query), say, choices, *staging))
    return Lesson(name, file, slides)


def _text(value: Any) -> str:
    if not isinstance(value, int | float | str | None):
        raise Invalid("An input can be set only to a number or a word, not to a whole answer.")
    return to_text(float(f"{value:.6g}") if isinstance(value, float) else value)


def _respelt(page: Page, query: dict[str, str]) -> dict[str, str]:
    """In the page's own keys, or the page would change them and the lesson would seem to have been left."""
    return {key: text for key, text in {**query, **page.respell(query)}.items() if text is not None}


def _given(page: Page, query: Mapping[str, str]) -> dict[str, Any]:
    known = specs(page.inputs)
    return {key: known[key].from_text(text) if key in known else text for key, text in query.items()}


def _slider(page: Page, name: str | None) -> str | None:
    """The page's slider for an input, which may be one that the page takes in other units."""
    if name is None:
        return None
    if name in (respelt := page.respell({name: "1"})) and respelt[name] is None:
        name = next(key for key, text in respelt.items() if text is not None)
    return str(_one_of({key: key for key, spec in specs(page.inputs).items() if spec.slider}, name, "slider"))


def _choices(step: Step, scope: Scope) -> list[dict[str, Any]]:
    rights = [bool(evaluate(choice.right_if, scope)) for choice in step.choices]
    if step.choices and sum(rights) != 1:
        raise Invalid(f"Exactly one choice’s right_if must hold, but {sum(rights)} do.")
    return [
        {"text": phrase(choice.text, scope), "right": right}
        for choice, right in zip(step.choices, rights, strict=True)
    ]


def _staging(step: Step, page: Page, setting: Setting[Any]) -> tuple[str, Chart | None]:
    """The step's panel and chart; the first of each unless it names another."""
    panel = _one_of({each.name: each for each in page.panels}, step.panel or page.panels[0].name, "panel")
    charts = {chart.name: chart for chart in panel.draw(setting).charts}
    if not charts and step.chart is None and step.layers is None:
        return panel.name, None
    return panel.name, _one_of(charts, step.chart or next(iter(charts), ""), "chart")


def _one_of(known: Mapping[str, Any], name: str, noun: str) -> Any:
    if name not in known:
        raise Invalid(f"There is no {noun} “{name}”; the choice is: {', '.join(known) or 'none here'}.")
    return known[name]


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    try:
        yield
    except WaitfrontError as refusal:
        raise Invalid(f"{place}: {refusal.message}") from None
