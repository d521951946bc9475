"""The Python calls and the commands that reproduce a view."""

import json
import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from waitfront import catalog
from waitfront.core import Question, Result, specs, to_text

from ...frame.drawing import view_of
from ...frame.page import Page, Panel, Setting
from .profile import DESIGN, Review

_MOST_QUESTIONS = 60


def behind(page: Page, review: Review, panel: Panel, setting: Setting[Any]) -> dict[str, str]:
    """Draw the panel, and spell out what it asked the engine."""
    if panel.command:
        return panel.command(page, setting)
    if asked := view_of(page, panel, setting).asked:
        return spelt(asked, page) | {"note": "These give the numbers in this view."}
    if not isinstance(outcome := review.outcome(setting.inputs), Result):
        return {"note": "This setting has no answer, so there is nothing to reproduce."}
    note = "This view starts from the question below. The link and the charts’ CSV files hold the rest."
    return spelt([outcome], page) | {"note": note}


def spelt(questions: Sequence[Question | Result], page: Page) -> dict[str, str]:
    """The code that asks these questions. It omits inputs at their defaults, except the page's main ones."""
    every = [_call(page, each) for each in questions]
    distinct = list({repr(each): each for each in every}.values())
    shown, left_out = distinct[:_MOST_QUESTIONS], len(distinct[_MOST_QUESTIONS:])
    first, *others = [given for *_, given in shown] or [{}]
    common = {k: v for k, v in first.items() if others and all(k in each and each[k] == v for each in others)}
    calls = ["import waitfront", "", *[f"setting = dict({', '.join(_keywords(common))})"] * bool(common)]
    commands = []
    for model, method, part, given in shown:
        own = _keywords({name: value for name, value in given.items() if name not in common})
        arguments = [json.dumps(model), json.dumps(method), *["**setting"] * bool(common), *own]
        calls.append(f"print(waitfront.solve({', '.join(arguments)}){part})")
        flags = [f"--{name.replace('_', '-')} {shlex.quote(to_text(value))}" for name, value in given.items()]
        commands.append(" ".join(["waitfront solve", model, method, *flags]))
    more = [f"# and {left_out:,} more like these"] if left_out else []
    return {"python": "\n".join(calls + more), "command": "\n\n".join(commands + more)}


def _call(page: Page, question: Question | Result) -> tuple[str, str, str, dict[str, Any]]:
    """The model, the method, the part of the result to print, and the inputs."""
    known = specs(catalog.find(question.model, question.method).params)
    given = {
        name: value
        for name, value in question.inputs.items()
        if value != known[name].default or (question.model == page.model and name in page.controls)
    }
    # Where there may be tables, the whole result is printed.
    part = ".metrics" if isinstance(question, Result) and not question.tables else ""
    return question.model, "design" if question.method == DESIGN else question.method, part, given


def _keywords(inputs: Mapping[str, Any]) -> list[str]:
    return [f"{name}={_literal(value)}" for name, value in inputs.items()]


def _literal(value: Any) -> str:
    return json.dumps(value) if isinstance(value, str) else repr(value).removesuffix(".0")
