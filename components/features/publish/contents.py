"""From an address to what its published file holds: one view of a page, one lesson, or the whole lecture."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

from pydantic import BaseModel

from waitfront.core import Invalid, NotFound, TooLarge, specs
from waitfront.jobs.queue import JobQueue

from ...frame.examples import query_of
from ...frame.page import Page, Panel
from ...frame.url import link
from ..classroom.lecture import Lecture, Reader, address_of, lesson_at
from ..review.profile import Review
from ..traffic.source import NotReady, file_in_use, read_file
from .exhibit import Exhibit

MOST_SLIDERS, MOST_SETTINGS, USUAL_SECONDS = 3, 20_000, 18.0
_FILE_SLIDERS = ("growth", "spike", "outage")  # these apply only to a log or a forecast
_LESSON_PATH = re.compile(r"/l/([^/]+)(?:/(\d{1,4}))?")


class PublishRequest(BaseModel):
    """What the command or the Publish button asks for."""

    address: str
    sliders: dict[str, list[str]] = {}  # with no values, a slider has the steps that it has on the page
    uploads: dict[str, str] = {}  # the ids and reading options of an uploaded log or forecast
    server: str = ""  # the live site that the file links to
    seconds: float = USUAL_SECONDS  # to spend on the sliders' values


@dataclass(frozen=True)
class Contents:
    name: str  # for the file
    opening: str  # the path and query at which the file opens
    exhibits: Mapping[str, Exhibit]  # by "LESSON/STEP"; a page's only one is under ""
    lecture: Lecture | None = None


@dataclass(frozen=True)
class Site:
    pages: Sequence[Page]
    reviews: Mapping[str, Review]
    queue: JobQueue
    read_lessons: Reader

    def exhibit(self, path: str, query: Mapping[str, str], panel: str | None = None, **more: Any) -> Exhibit:
        [page] = [each for each in self.pages if each.path == path]
        shown = next((each for each in page.panels if each.name == panel), page.panels[0])
        return Exhibit(page, self.reviews[page.model], self.queue, query, shown, **more)


def contents_at(from_path_on: str, asked: PublishRequest, site: Site) -> Contents:
    address = urlsplit("/" + from_path_on.lstrip("/"))
    path, query = address.path.rstrip("/") or "/", dict(parse_qsl(address.query, keep_blank_values=True))
    paths = [page.path for page in site.pages]
    if short := _LESSON_PATH.fullmatch(path):
        query |= {"lesson": unquote(short[1]), "step": short[2] or "1"}
    elif path not in (*paths, "/lessons"):
        raise NotFound(
            f"There is no page at {path[:80]!r}. Give the link of a page ({', '.join(paths)}), of a "
            "lesson such as /l/30, or /lessons for the whole lecture.",
            ["address"],
        )
    if path in paths and "lesson" not in query:
        return _of_a_page(site.exhibit(path, query, uploads=asked.uploads), address.fragment, asked.sliders)
    if asked.sliders:
        raise Invalid("Each step of a lesson has its own slider, so leave out --slider.", ["slider"])
    return _of_lessons(site, query)


def _of_a_page(exhibit: Exhibit, anchor: str, sliders: Mapping[str, list[str]]) -> Contents:
    page, query = exhibit.page, dict(exhibit.query)
    # As on the live page, an address with no setting opens an example.
    if query.keys() <= {"tab", "example"}:
        example = page.example_named(query.get("example")) or page.examples[0]
        query = query_of(example) | {"tab": example.tab} | query | {"example": example.name}
    setting = replace(exhibit, query=query).setting()
    by_default = page.main_sliders
    allowed = [name for name, spec in specs(page.inputs).items() if spec.slider]
    if kind := file_in_use(page.model, setting):
        try:
            read_file(kind, setting)
        except NotReady:
            why = f"This view needs a {kind}, and a link does not hold the file."
            raise NotFound(f"{why} Bring it to the page, and press Publish there.", ["source"]) from None
        by_default = [by_default[0], "growth"] if kind == "log" else ["growth"]
        allowed += _FILE_SLIDERS
        query = {name: str(getattr(setting.options, name)) for name in _FILE_SLIDERS} | query
    shown = _panel_in_view(page, query.get("tab"), anchor)
    query = page.inputs.in_own_keys(query) | {"tab": shown.tab}
    sliders = _checked(sliders or {name: [] for name in by_default}, allowed, page.key_for)
    exhibit = replace(exhibit, query=query, shown=shown, with_queue=shown.tab == "explore", sliders=sliders)
    return Contents(page.model.replace("_", "-"), link(page.path, query), {"": exhibit})


def _panel_in_view(page: Page, tab: str | None, anchor: str) -> Panel:
    """The panel that the address names, or else its tab's first. Never the data tab, which shows rows."""
    candidates = [each for each in page.panels if each.tab == tab and each.reads != ()]
    if tab in ("explore", "data") or not candidates:
        return page.panels[0]
    return next((each for each in candidates if each.name == anchor), candidates[0])


def _checked(
    sliders: Mapping[str, list[str]], allowed: Sequence[str], key_for: Callable[[str], str]
) -> dict[str, list[str]]:
    """Validate the sliders. A model's name for one is refused with values, whose unit may differ."""
    if len(sliders) > MOST_SLIDERS:
        raise TooLarge(f"A file has at most {MOST_SLIDERS} sliders. Leave some out.", ["slider"])
    if (count := math.prod(len(values) or 1 for values in sliders.values())) > MOST_SETTINGS:
        why = f"These values make {count:,} settings, and a file has at most {MOST_SETTINGS:,}."
        raise TooLarge(f"{why} Take wider steps.", ["slider"])
    named = {name if values else key_for(name): values for name, values in sliders.items()}
    if strays := [name for name in named if name not in allowed]:
        raise Invalid(f"This view has no slider {strays[0][:50]!r}. It has {', '.join(allowed)}.", ["slider"])
    return named


def _of_lessons(site: Site, query: Mapping[str, str]) -> Contents:
    if "lesson" in query:
        lesson, digits = lesson_at(site.read_lessons, query["lesson"]), query.get("step", "")
        number = int(digits) if digits.isdecimal() else 1
        lecture, name, opening = Lecture([lesson], {}), lesson.name, address_of(lesson, number)
    else:
        lecture, name, opening = site.read_lessons(None), "lecture", "/lessons"
        lecture = lecture.short if query.get("path") == "short" else lecture
    exhibits = {}
    for lesson in lecture.lessons:
        for index, slide in enumerate(lesson.slides):
            step = slide.step
            exhibits[f"{lesson.name}/{index + 1}"] = replace(
                site.exhibit(lesson.file.page, slide.query, slide.panel),
                with_queue=step.with_queue,
                sliders={each: [] for each in (step.slider, step.sweep) if each},
                ghost=lesson.slides[index - 1].query if step.ghost else None,
            )
    return Contents(name, opening, exhibits, lecture)
