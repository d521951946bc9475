"""With a log in hand the log decides: the model's own panels say so, and give way to its answer."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from waitfront.errors import WaitfrontError
from waitfront.params import Params
from waitfront.results import Result, result_from_dict

from ...frame.controls import tab_button
from ...frame.page import Content, Panel, Setting, View
from ...frame.wording import notice, sentence
from . import findings
from .design import DESIGNED, lacks_target, run_design
from .opened import kept_keys, open_upload


def yielding_to_a_log(panel: Panel) -> Panel:
    """A panel of the model's advice, which says so when the visitor has brought a log."""

    def draw(setting: Setting[Any]) -> View:
        view = panel.draw(setting)
        if not setting.kept.get("log"):
            return view
        caution = notice(
            "You have brought a log, and the log decides: what follows is only the model’s second opinion. ",
            tab_button("Design on the log", "data"),
        )
        return replace(view, lead=[caution, view.lead])

    return replace(panel, draw=draw, keeps=(*panel.keeps, "log"))


def led_by_a_log(
    answer: Panel, model: str, to_model: Callable[[Any], Params] = lambda inputs: inputs
) -> Panel:
    """The first paragraph stays on every tab, so it must not contradict the log's recommendation."""

    def draw(setting: Setting[Any]) -> View:
        view = answer.draw(setting)
        if not setting.kept.get("log"):
            return view
        first, *rest = view.lead if isinstance(view.lead, list) else [view.lead]
        lead = [_as_the_models(first), *rest]
        if found := _designed(model, to_model(setting.inputs), setting):
            lead.insert(0, findings.recommendation(found)[0])
        return replace(view, lead=lead)

    return replace(answer, draw=draw, keeps=(*answer.keeps, *kept_keys("log"), DESIGNED))


def _as_the_models(paragraph: Content) -> Content:
    if getattr(paragraph, "className", None) != "sentence":
        return paragraph
    return sentence("By the model and the sliders, not your log: ", *paragraph.children)


def _designed(model: str, params: Params, setting: Setting[Any]) -> Result | None:
    """The log's answer to the question on the page, if it has been worked out."""
    if not setting.kept.get(DESIGNED) or lacks_target(model, params):
        return None
    record = None
    with suppress(WaitfrontError):  # “Your data” shows the refusal, and the model's answer still holds
        if (opened := open_upload("log", setting.kept)).traffic:
            record = run_design(opened, model, params, setting, start=False).answer
    return result_from_dict(record) if record else None
