"""The Python calls and the commands that reproduce a view."""

import json
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from waitfront import catalog, trail
from waitfront.fields import specs, to_text
from waitfront.params import Params
from waitfront.trail import Question

from ...frame.drawing import view_of
from ...frame.page import Page, Panel, Setting
from ..traffic.command import KIND_OF_PANEL, command
from .profile import Review

_MOST_QUESTIONS = 60


def behind(page: Page, review: Review, panel: Panel, setting: Setting[Any]) -> dict[str, str]:
    """Draw the panel, and spell out what it asked the engine."""
    if panel.name in KIND_OF_PANEL:
        return command(page, panel.name, setting)
    with trail.recording() as asked:
        view_of(panel, setting)
    note = "These give the numbers in this view."
    if panel.name in review.questions:
        asked += review.questions[panel.name](setting.inputs)
        note = "These give this view’s numbers at your setting; its curves repeat them along their axes."
    if not asked:
        with trail.recording() as asked:
            review.outcome(setting.inputs)
        note = "This view starts from the question below. The link and the charts’ CSV files hold the rest."
    if not asked:
        return {"note": "This setting has no answer, so there is nothing to reproduce."}
    return spelt(asked, page) | {"note": note}


def spelt(questions: Sequence[Question], page: Page) -> dict[str, str]:
    """Inputs at their defaults are left out, except the page's main ones."""
    every = [(model, method, _given(page, model, method, params)) for model, method, params in questions]
    distinct = list({repr(each): each for each in every}.values())
    shown, left_out = distinct[:_MOST_QUESTIONS], len(distinct[_MOST_QUESTIONS:])
    first, *others = [given for *_, given in shown] or [{}]
    common = {k: v for k, v in first.items() if others and all(k in each and each[k] == v for each in others)}
    calls = ["import waitfront", "", *[f"setting = dict({', '.join(_keywords(common))})"] * bool(common)]
    commands = []
    for model, method, given in shown:
        own = _keywords({name: value for name, value in given.items() if name not in common})
        arguments = [json.dumps(model), json.dumps(method), *["**setting"] * bool(common), *own]
        calls.append(f"print(waitfront.solve({', '.join(arguments)}).metrics)")
        flags = [f"--{name.replace('_', '-')} {shlex.quote(to_text(value))}" for name, value in given.items()]
        commands.append(" ".join(["waitfront solve", model, method, *flags]))
    more = [f"# and {left_out:,} more like these"] * bool(left_out)
    return {"python": "\n".join(calls + more), "command": "\n\n".join(commands + more)}


def _given(page: Page, model: str, method: str, params: Params) -> dict[str, Any]:
    taken = catalog.find(model, method).params
    return {
        name: value
        for name, value in params.to(taken).model_dump(mode="json").items()
        if value != specs(taken)[name].default or (model == page.model and name in page.controls)
    }


def _keywords(inputs: Mapping[str, Any]) -> list[str]:
    return [f"{name}={_literal(value)}" for name, value in inputs.items()]


def _literal(value: Any) -> str:
    return json.dumps(value) if isinstance(value, str) else repr(value).removesuffix(".0")
