"""An exhibit is one setting of a page, with its panels drawn at every point of its sliders' grid."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from waitfront.core import Invalid, TooLarge, if_quick, slots, to_text, using_vocabulary
from waitfront.jobs.queue import JobQueue

from ...frame import link, url
from ...frame.drawing import described, view_of
from ...frame.layout import slot
from ...frame.markup import as_html, static
from ...frame.page import Page, Panel, Setting, View
from ...frame.wording import aside, notice
from ..review.from_file import inputs_from_the_file
from ..review.profile import Review
from ..review.report import inputs_table
from . import grid
from .pool import Pool

_MOST_SECONDS_PER_VIEW = 120.0  # by its solves’ estimates, which are known before they start, and run high
_TOO_SLOW = View(notice("This setting takes too long to work out for a file. Open it on a live server."))
_RECORDED = "This is one recorded run, and it plays again from its start."
_RECORDED_ONCE = "This is a recorded run of the opening setting. It does not follow the sliders."


@dataclass(frozen=True)
class Allowance:
    """What one exhibit's grid may cost."""

    seconds: float
    size: float  # in compressed bytes


@dataclass(frozen=True)
class Exhibit:
    page: Page
    review: Review
    queue: JobQueue
    query: Mapping[str, str]
    shown: Panel  # the main panel, which is shown with the words of the page's answer
    with_queue: bool = False  # whether the moving queue is shown too
    sliders: Mapping[str, Sequence[str]] = field(default_factory=dict)  # with no values, the page's own steps
    uploads: dict[str, str] = field(default_factory=dict)
    ghost: Mapping[str, str] | None = None  # an earlier setting, whose curves a lesson keeps

    @property
    def panels(self) -> list[Panel]:
        names = {self.page.panels[0].name, self.shown.name, "queue" if self.with_queue else None}
        return [panel for panel in self.page.panels if panel.name in names]

    def setting(self, changes: Mapping[str, str] = {}) -> Setting[Any]:
        """Raises `Invalid` for bad values, where the live page would fall back on valid ones."""
        query = {**self.query, **changes}
        if (linked := link.read_on(self.page, query)).problems:
            raise Invalid(
                url.refusal_of_a_number(self.page.inputs, query) or linked.problems[0], list(changes)
            )
        return Setting(linked.inputs, self.queue, self.uploads, options=linked.options, pins=linked.pins)

    def view(self, panel: Panel, setting: Setting[Any]) -> View:
        """As the live page shows it once its jobs have ended."""
        setting = replace(setting, brief=panel is self.page.panels[0] and panel is not self.shown)
        if not (view := if_quick(_MOST_SECONDS_PER_VIEW, partial(view_of, self.page, panel, setting))):
            return _TOO_SLOW
        if not (view.charts or setting.action) and 'data-action="run"' in as_html(view.lead):
            # A file's reader cannot press that button, so the run is made now.
            return self.view(panel, replace(setting, action="wait"))
        if panel.name.startswith("queue"):
            view = replace(
                view, notes=[aside(_RECORDED if panel is self.shown else _RECORDED_ONCE), view.notes]
            )
        return view


def pack_all(
    exhibits: Mapping[str, Exhibit], pool: Pool, allowance: Allowance, on_progress: Callable[[float], None]
) -> tuple[dict[str, Any], list[str]]:
    """Pack every exhibit. Each that has a slider gets an equal share of the remaining time and bytes."""
    done, notes, began = dict[str, Any](), [], time.monotonic()
    sharing = sum(bool(each.sliders) for each in exhibits.values())
    for key, exhibit in exhibits.items():
        left = (allowance.seconds - time.monotonic() + began, allowance.size - pool.size)
        share = Allowance(*(max(each, 1e-9) / max(sharing, 1) for each in left))
        done[key], thinned = _pack(
            exhibit, pool, share, lambda at: on_progress((len(done) + at) / len(exhibits))
        )
        notes += thinned
        sharing -= bool(exhibit.sliders)
    return done, notes


def _pack(
    exhibit: Exhibit, pool: Pool, allowance: Allowance, on_progress: Callable[[float], None]
) -> tuple[dict[str, Any], list[str]]:
    """The exhibit as the browser reads it, and a note on each slider that was thinned."""
    page, setting = exhibit.page, exhibit.setting()
    first = {panel.name: _opening_view(exhibit, panel, setting) for panel in exhibit.panels}
    opening = tuple(
        exhibit.query.get(name, to_text(exhibit.page.known[name].default)) for name in exhibit.sliders
    )
    wanted = {
        name: grid.sorted_unique([*_values_of(exhibit, name, first[page.panels[0].name]), value])
        for name, value in zip(exhibit.sliders, opening, strict=True)
    }
    keys = {panel.name: slot(page, panel, "lead")["panel"] for panel in exhibit.panels}
    opening_pieces = {keys[name]: pool.add(_view_as_json(view)) for name, view in first.items()}
    views, began, size_before = {",".join(opening): opening_pieces}, time.monotonic(), pool.size
    redrawn = [panel for panel in exhibit.panels if panel.name != "queue" or panel is exhibit.shown]

    def spent() -> float:
        return max((time.monotonic() - began) / allowance.seconds, (pool.size - size_before) / allowance.size)

    def draw(point: grid.Point) -> None:
        try:
            at_point = exhibit.setting(dict(zip(wanted, point, strict=True)))
            drawn = {panel.name: exhibit.view(panel, at_point) for panel in redrawn}
        except Invalid as refusal:
            drawn = {panel.name: View(notice(refusal.message)) for panel in redrawn}
        views[",".join(point)] = opening_pieces | {
            keys[name]: pool.add(_view_as_json(view)) for name, view in drawn.items()
        }
        on_progress(min(max(spent(), len(views) / math.prod(map(len, wanted.values()))), 1))

    with using_vocabulary(vocabulary := page.vocabulary(setting.options)):
        stops = grid.fill(wanted, opening, draw, spent)
        notes = [
            f"The slider “{exhibit.page.known[name].title}” stops at {len(stops[name])} of its {len(values)} "
            "values, to keep the file small and quick to make. The stops are closest near the opening value."
            for name, values in wanted.items()
            if len(stops[name]) < len(values)
        ]
        left_out = {*wanted, *inputs_from_the_file(page, exhibit.review, setting)}
        about = static([inputs_table(page, exhibit.review, setting.inputs, left_out), *map(aside, notes)])
    facts: dict[str, Any] = {"query": dict(exhibit.query), "words": slots(vocabulary), "about": str(about)}
    if exhibit.ghost is not None:
        before = replace(exhibit, query=exhibit.ghost, with_queue=False, sliders={}, ghost=None)
        facts["ghost"], _ = _pack(before, pool, allowance, on_progress)
    return facts | {"stops": stops, "views": views}, notes


def _opening_view(exhibit: Exhibit, panel: Panel, setting: Setting[Any]) -> View:
    if (view := exhibit.view(panel, setting)) is _TOO_SLOW:
        raise TooLarge(
            f"This view is estimated to take over {_MOST_SECONDS_PER_VIEW:.0f} seconds, which is too slow "
            "for a grid of them. Publish a simpler setting, or write a report.",
            ["address"],
        )
    return view


def _values_of(exhibit: Exhibit, name: str, answer: View) -> list[str]:
    """A slider's values: the user's, once validated, or else the valid steps of the live page's slider."""
    if given := exhibit.sliders[name]:
        settings = [exhibit.setting({name: text}) for text in given]
        return [to_text((vars(each.options) | vars(each.inputs))[name]) for each in settings]
    spec = exhibit.page.known[name]
    example = exhibit.page.example_named(exhibit.query.get("example"))
    slider = (example.ranges if example else {}).get(name) or answer.ranges.get(name) or spec.slider
    assert slider
    steps = grid.steps_of(slider, spec.kind == "integer")
    return [
        text for text in steps if not link.read(exhibit.page.inputs, {**exhibit.query, name: text}).problems
    ]


def _view_as_json(view: View) -> dict[str, Any]:
    """Its words as HTML, and its charts. A click on a point would ask for a missing setting, so it is off."""
    charts = list(map(described, view.charts))
    for figure in (chart["figure"] for chart in charts):
        figure["data"] = [each | {"meta": each.get("meta", {}) | {"loads": None}} for each in figure["data"]]
    words = {part: str(static(getattr(view, part), has_folds=True)) for part in ("lead", "notes")}
    return words | {"charts": charts, "unstable": view.unstable}
