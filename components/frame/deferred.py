"""No panel holds up the site: a slow question becomes a job, and the panel shows what it can meanwhile."""

import hashlib
import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from dash import html

from waitfront.budget import QUICK_SECONDS, budget
from waitfront.errors import Busy, WaitfrontError, refusal_from_dict
from waitfront.jobs.outage import Unreachable
from waitfront.jobs.slots import SLOTS
from waitfront.params import Params
from waitfront.results import Result
from waitfront.words import spoken

from .controls import action_button
from .page import Setting, View
from .wording import progress_bar

_MOST_JOBS = 3  # at once, for one panel
_STOP, _RESUME = "stop-waiting", "resume-waiting"
_STOPPED = "stopped"


def patiently(panel: str, setting: Setting[Any], draw: Callable[[], View]) -> View:
    """The tab keeps the panel's jobs as QUESTION:JOB. Each lapses unless the tab goes on asking for it."""
    key, queue = f"deferred-{panel}", setting.queue
    before = dict(entry.partition(":")[::2] for entry in setting.kept.get(key, "").split())
    jobs: dict[str, str] = {}
    progress: dict[str, float] = {}

    def by_job(model: str, method: str, params: Params) -> Result:
        question = hashlib.sha256(repr((model, method, params, spoken())).encode()).hexdigest()[:16]
        job = before.get(question) or secrets.token_hex(12)
        if setting.action == _STOP or (job == _STOPPED and setting.action != _RESUME):
            jobs[question] = _STOPPED
            raise Busy("This was cancelled before it was worked out.")
        if question in progress or len(progress) < _MOST_JOBS:
            job = jobs.setdefault(question, secrets.token_hex(12) if job == _STOPPED else job)
            try:
                status = queue.lease(job, model, method, params.model_dump(mode="json"))
            except Unreachable:
                return SLOTS.answer(lambda: False, model, method, params)
            if status.error:
                raise refusal_from_dict(status.error)
            if status.state == "done" and status.result is not None:
                return status.result
            progress[question] = status.progress
        raise Busy("This takes a while, so it is being worked out in the background.")

    with budget(QUICK_SECONDS, by_job):
        view = draw()
    for job in set(before.values()) - set(jobs.values()):
        with suppress(WaitfrontError):
            queue.cancel(job)
    if not jobs and not before:
        return view
    kept = view.kept | {key: " ".join(f"{question}:{job}" for question, job in jobs.items())}
    if progress:
        done = progress_bar(min(progress.values()))
        state = html.Span("Working it out…", className="job-state", role="status")
        bar = html.Div([done, state, action_button("Cancel", _STOP)], className="buttons deferred")
    elif _STOPPED in jobs.values():
        bar = html.Div(action_button("Work it out", _RESUME, primary=True), className="buttons deferred")
    else:
        return replace(view, kept=kept)
    return replace(view, lead=[view.lead, bar], kept=kept, poll=view.poll or bool(progress))
