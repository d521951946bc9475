"""Which traffic a page answers for: that on its sliders, or a file that the visitor has brought."""

from typing import Any

from dash import html

from waitfront.core import refusal_from_dict
from waitfront.jobs.queue import Status
from waitfront.studies.replay import REPLAYS

from ...frame.controls import data, set_button, tab_button
from ...frame.page import Setting, View
from ...frame.wording import sentence, strong
from . import form
from .opened import Kind, Opened, open_upload

_STAFFED_BY = "erlang"  # the model that plans a forecast


class NotReady(Exception):
    """There is no answer for the file yet. `view` says why, and polls if one is on its way."""

    def __init__(self, view: View) -> None:
        super().__init__()
        self.view = view


def kinds_of_file(model: str) -> list[Kind]:
    takes: dict[Kind, bool] = {"log": model in REPLAYS, "forecast": model == _STAFFED_BY}
    return [kind for kind, is_taken in takes.items() if is_taken]


def file_in_use(model: str, setting: Setting[Any]) -> Kind | None:
    """The kind that the link names, whether or not it has been brought; if it names none, any upload."""
    source = setting.options.source
    chosen = (
        kind for kind in kinds_of_file(model) if kind == source or (not source and setting.kept.get(kind))
    )
    return next(chosen, None)


def read_file(kind: Kind, setting: Setting[Any]) -> Opened:
    """The upload, once it has been read. Raises `NotReady` before that, or if it cannot be read."""
    opened = open_upload(kind, setting.kept)
    if opened.traffic:
        return opened
    if opened.progress is not None:
        raise NotReady(form.unread(opened))
    why = [strong(f"Your {kind} cannot be read yet. ", "ink"), "“Your data” says why. "]
    if not opened.ids:
        why = [
            strong(f"This page needs a {kind}. ", "ink"),
            "A link does not hold the file, so bring it again. ",
        ]
    raise NotReady(View(sentence(*why, tab_button("Go to Your data", "data"), " ", put_aside_button(kind))))


def answer_of(run: Status, doing: str) -> Any:
    """A study's answer. It raises the study's refusal, and `NotReady` until the study has ended."""
    if run.error:
        raise refusal_from_dict(run.error | {"message": form.without_flags(run.error["message"])})
    if run.answer is None:
        raise NotReady(form.unanswered(doing, run))
    return run.answer


def use_button(label: str, kind: Kind) -> html.Button:
    """A button that makes the page answer for the file, and starts its own panel's work."""
    return html.Button(label, className="primary", **data(use=kind, action="run"))


def put_aside_button(kind: Kind) -> html.Button:
    return set_button(f"Put the {kind} aside and use the sliders", {"source": "sliders"})
