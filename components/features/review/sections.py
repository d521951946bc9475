"""The panels that the user chose for a report, each saying which policy it is about."""

import copy
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from waitfront.core.words import say
from waitfront.figures.charts import Figure

from ...frame.drawing import view_of
from ...frame.options import WORDING
from ...frame.page import Content, Page, Panel, Setting, View
from .panels import WRONG_BY

# A panel calls whatever setting it is drawn for "yours". What stands in quotes is the user's own text.
_YOURS = re.compile(r"“[^”]*”|\b([Yy])our (policy|limit|setting|cell|servers|threshold)\b")


@dataclass(frozen=True)
class Subject:
    role: str  # such as "recommended"
    policy: str
    setting: Setting[Any]

    @property
    def line(self) -> str:
        return f"About the {self.role} setting: {self.policy}."


@dataclass(frozen=True)
class Section:
    title: str
    about: str
    view: View


def chosen_sections(page: Page, names: Collection[str], advised: Subject, current: Subject) -> list[Section]:
    """The review's own panels come first. Scenarios are left out while none is pinned."""
    panels = [
        panel
        for panel in page.panels
        if panel.report and panel.name in names and (panel.name != "scenarios" or current.setting.pins)
    ]
    panels.sort(key=lambda panel: (panel.name != "wrong-by", panel.tab != "review"))
    return [_section(page, panel, advised if panel.report == "recommended" else current) for panel in panels]


def _section(page: Page, panel: Panel, subject: Subject) -> Section:
    view, title, about = view_of(page, panel, subject.setting), say(panel.title), subject.line
    if panel.name == "wrong-by":
        title = WRONG_BY.format(f"{subject.setting.options.wrong_by:g}")
    if panel.name == "scenarios":
        about = f"About the pinned scenarios, beside the current setting on the sliders: {subject.policy}."
    else:
        view = _in_third_person(view, subject)
    return Section(title, about, view)


def _in_third_person(view: View, subject: Subject) -> View:
    """With "the recommended policy", say, wherever it had "your policy" in words of its own."""
    setting = subject.setting
    own_words = [*(pin.name for pin in setting.pins), *(getattr(setting.options, key) for key in WORDING)]
    own_text = "\n".join(filter(None, own_words)).casefold()

    def named(found: re.Match[str]) -> str:
        is_own = not found[1] or found[0].casefold() in own_text
        return found[0] if is_own else f"{'The' if found[1] == 'Y' else 'the'} {subject.role} {found[2]}"

    def reworded(content: Content) -> Content:
        if isinstance(content, str):
            return _YOURS.sub(named, content)
        if isinstance(content, list | tuple):
            return [reworded(part) for part in content]
        if getattr(content, "children", None) is not None:
            content = copy.copy(content)
            content.children = reworded(content.children)
        return content

    def relabelled(figure: Figure) -> Figure:
        traces = [trace | {"name": reworded(trace.get("name", ""))} for trace in figure["data"]]
        notes = [note | {"text": reworded(note["text"])} for note in figure["layout"].get("annotations", ())]
        return {"data": traces, "layout": figure["layout"] | {"annotations": notes}}

    charts = [
        replace(chart, title=reworded(chart.title), figure=relabelled(chart.figure)) for chart in view.charts
    ]
    return replace(view, lead=reworded(view.lead), charts=charts, notes=reworded(view.notes))
