"""An exhibit is one setting of a page, with its panels drawn at every point of its sliders' grid."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from waitfront import Invalid
from waitfront.core import TooLarge, to_text
from waitfront.core.budget import if_quick
from waitfront.core.words import slots, using_vocabulary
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

MOST_SECONDS_A_VIEW = 60.0  # by the solves' own estimates, which are known before they start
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
    shown: Panel  # beside it stand the words of the page's answer
    with_queue: bool = False
    sliders: Mapping[str, Sequence[str]] = field(default_factory=dict)  # with no values, the page's own steps
    uploads: dict[str, str] = field(default_factory=dict)
    ghost: Mapping[str, str] | None = None  # an earlier setting, whose curves a lesson keeps

    @property
    def panels(self) -> list[Panel]:
        names = {self.page.panels[0].name, self.shown.name, "queue" if self.with_queue else None}
        return [panel for panel in self.page.panels if panel.name in names]

    def setting(self, changes: Mapping[str, str] = {}) -> Setting[Any]:
        """Raises `Invalid` where the live page would show other values in place of these."""
        query = {**self.query, **changes}
        if (linked := link.read_on(self.page, query)).problems:
            raise Invalid(
                url.refusal_of_a_number(self.page.inputs, query) or linked.problems[0], list(changes)
            )
        return Setting(linked.inputs, self.queue, self.uploads, options=linked.options, pins=linked.pins)

    def view(self, panel: Panel, setting: Setting[Any]) -> View:
        """As the live page shows it once its jobs have ended."""
        setting = replace(setting, brief=panel is self.page.panels[0] and panel is not self.shown)
        if not (view := if_quick(MOST_SECONDS_A_VIEW, partial(view_of, self.page, panel, setting))):
            return _TOO_SLOW
        if not (view.charts or setting.action) and 'data-action="run"' in as_html(view.lead):
            return self.view(
                panel, replace(setting, action="wait")
            )  # a file's reader cannot press that button
        if panel.name.startswith("queue"):
            view = replace(
                view, notes=[aside(_RECORDED if panel is self.shown else _RECORDED_ONCE), view.notes]
            )
        return view


def all_packed(
    exhibits: Mapping[str, Exhibit], pool: Pool, allowance: Allowance, report: Callable[[float], None]
) -> tuple[dict[str, Any], list[str]]:
    """Each exhibit that has a slider gets an equal share of what the earlier ones have left."""
    done, notes, began = dict[str, Any](), [], time.monotonic()
    sharing = sum(bool(each.sliders) for each in exhibits.values())
    for place, exhibit in exhibits.items():
        left = (allowance.seconds - time.monotonic() + began, allowance.size - pool.size)
        share = Allowance(*(max(each, 1e-3) / max(sharing, 1) for each in left))
        done[place], thinned = packed(
            exhibit, pool, share, lambda at: report((len(done) + at) / len(exhibits))
        )
        notes += thinned
        sharing -= bool(exhibit.sliders)
    return done, notes


def packed(
    exhibit: Exhibit, pool: Pool, allowance: Allowance, report: Callable[[float], None]
) -> tuple[dict[str, Any], list[str]]:
    """The exhibit as the browser reads it, and a note on each slider that was thinned."""
    page, setting = exhibit.page, exhibit.setting()
    first = {panel.name: _opening_view(exhibit, panel, setting) for panel in exhibit.panels}
    opening = tuple(
        exhibit.query.get(name, to_text(exhibit.page.known[name].default)) for name in exhibit.sliders
    )
    wanted = {
        name: grid.in_track_order([*_values_of(exhibit, name, first[page.panels[0].name]), value])
        for name, value in zip(exhibit.sliders, opening, strict=True)
    }
    keys = {panel.name: slot(page, panel, "lead")["panel"] for panel in exhibit.panels}
    at_first = {keys[name]: pool.add(_reply(view)) for name, view in first.items()}
    views, began, size_before = {",".join(opening): at_first}, time.monotonic(), pool.size
    following = [panel for panel in exhibit.panels if panel.name != "queue" or panel is exhibit.shown]

    def spent() -> float:
        return max((time.monotonic() - began) / allowance.seconds, (pool.size - size_before) / allowance.size)

    def draw(point: grid.Point) -> None:
        try:
            there = exhibit.setting(dict(zip(wanted, point, strict=True)))
            drawn = {panel.name: exhibit.view(panel, there) for panel in following}
        except Invalid as refusal:
            drawn = {panel.name: View(notice(refusal.message)) for panel in following}
        views[",".join(point)] = at_first | {
            keys[name]: pool.add(_reply(view)) for name, view in drawn.items()
        }
        report(min(max(spent(), len(views) / math.prod(map(len, wanted.values()))), 1))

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
        facts["ghost"], _ = packed(before, pool, allowance, report)
    return facts | {"stops": stops, "views": views}, notes


def _opening_view(exhibit: Exhibit, panel: Panel, setting: Setting[Any]) -> View:
    if (view := exhibit.view(panel, setting)) is _TOO_SLOW:
        raise TooLarge(
            f"One answer at this setting takes over {MOST_SECONDS_A_VIEW:.0f} seconds, which is too slow "
            "for a grid of them. Publish a simpler setting, or write a report.",
            ["address"],
        )
    return view


def _values_of(exhibit: Exhibit, name: str, answer: View) -> list[str]:
    """Those that the user gave, which must be legal; or else the legal steps of the page's own slider."""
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


def _reply(view: View) -> dict[str, Any]:
    """A click on a chart's point would load a setting that the file lacks, so no point offers one."""
    charts = list(map(described, view.charts))
    for figure in (chart["figure"] for chart in charts):
        figure["data"] = [each | {"meta": each.get("meta", {}) | {"loads": None}} for each in figure["data"]]
    words = {part: str(static(getattr(view, part), has_folds=True)) for part in ("lead", "notes")}
    return words | {"charts": charts, "unstable": view.unstable}
