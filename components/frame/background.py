"""Run a question in the background from any panel: the button, the progress, and whose result it is."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from dash import html

from waitfront import catalog
from waitfront.core import NotFound, Params, Question, Result, Unreachable, WaitfrontError
from waitfront.jobs.queue import Status

from .controls import action_button
from .page import Content, Setting
from .wording import notice, progress_bar

_NO_WORKER = "No job worker is running, so this waits. On the server, start one with “waitfront worker”."


@dataclass(frozen=True)
class JobView:
    """A panel's job. `result` is only ever an answer to the question on the page now."""

    bar: Content
    result: Result | None = None
    done: bool = False
    active: bool = False  # pass on as `View.poll`
    kept: dict[str, str] = field(default_factory=dict)  # pass on as `View.kept`


def follow(setting: Setting[Any], key: str, model: str, method: str, params: Params, label: str) -> JobView:
    """Act on the panel's button, and report on the job remembered under `key`."""
    if setting.action == "wait":  # a report has no button, and wants the answer now
        found = catalog.attempt(model, method, params)
        return JobView(None, found, True) if isinstance(found, Result) else JobView(notice(found.message))
    inputs = _inputs(model, method, params)
    job, message, has_worker = _job(setting, key), "", True
    run = action_button(label, "run", primary=True)
    try:
        job, message = _act(setting, job, model, method, inputs)
        status = setting.queue.status(job) if job else None
        has_worker = not (status and status.active) or setting.queue.has_worker()
    except NotFound:
        job, status, message = "", None, message or "That run is no longer stored. Please start it again."
    except Unreachable as outage:  # keep asking, so that the run carries on by itself
        cure = "Your last run goes on once that is mended." if job else "Please try again later."
        bar = [_bar(run), notice(f"{outage.message} {cure} The sliders still work.")]
        return JobView(bar, active=bool(job), kept={key: job})
    if status is None:
        return JobView([_bar(run), notice(message) if message else None], kept={key: job})

    active, current = status.active, status.inputs == inputs
    if not has_worker:
        message = f"{message} {_NO_WORKER}".strip()
    elif status.error and current and not message:
        message = f"The run failed. {status.error['message']}"
    # The button keeps its place, so that a second click on it cannot land on Cancel.
    running = html.Button(label, className="primary", disabled=True)
    buttons = [running if active and current else run, action_button("Cancel", "cancel") if active else None]
    progress = progress_bar(status.progress) if active else None
    return JobView(
        bar=[
            _bar(*buttons, progress, _state_in_words(status, current, has_worker)),
            notice(message) if message else None,
        ],
        result=status.result if current else None,
        done=current and status.state == "done",
        active=active,
        # The progress is remembered too, so that other panels that show the result follow it.
        kept={key: f"{job} {status.progress:.3f}"},
    )


def question(model: str, method: str, params: Params) -> Question:
    """The job's question, for `View.asked`, whether or not the job has run."""
    return Question(model, method, _inputs(model, method, params))


def result_so_far(setting: Setting[Any], key: str, model: str, method: str, params: Params) -> Result | None:
    """The latest result of another panel's job under `key`, if it answers exactly this question."""
    with suppress(WaitfrontError):
        if job := _job(setting, key):
            status = setting.queue.status(job)
            return status.result if status.inputs == _inputs(model, method, params) else None
    return None


def _act(setting: Setting[Any], job: str, model: str, method: str, inputs: dict[str, Any]) -> tuple[str, str]:
    """The job to follow after the button that was pressed, and why a new one was refused, if it was."""
    if setting.action not in ("run", "cancel"):
        return job, ""
    try:
        # A second press loses nothing, since the new job shares the work of the one that it replaces.
        following = setting.queue.submit(model, method, inputs) if setting.action == "run" else job
    except Unreachable:
        raise
    except WaitfrontError as refusal:
        return job, refusal.message
    setting.queue.release(job)
    return following, ""


def _job(setting: Setting[Any], key: str) -> str:
    return setting.kept.get(key, "").partition(" ")[0]


def _inputs(model: str, method: str, params: Params) -> dict[str, Any]:
    return catalog.narrowed(model, method, params).model_dump(mode="json")


def _bar(*parts: Content) -> html.Div:
    return html.Div([part for part in parts if part is not None], className="buttons")


def _state_in_words(status: Status, current: bool, has_worker: bool) -> html.Span:
    words = {
        "queued": "Starting…",
        "running": f"Running, {status.progress:.0%}",
        "cancelled": "Cancelled.",
    }.get(status.state, "")
    if not has_worker:
        words = f"Waiting, at {status.progress:.0%}"
    if not current:
        words = "The last run is for other values, so its numbers are not shown."
    return html.Span(words, className="job-state", role="status")
