"""No panel holds up the site: slow work becomes a leased job, and the panel shows what it can meanwhile.

The browser's tab keeps each panel's jobs as QUESTION:JOB. A job lapses unless the panel goes on asking.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import html

from waitfront.core import Busy, Params, Result, Unreachable, using
from waitfront.core.budget import QUICK_SECONDS, budget
from waitfront.jobs.files import LEASE_HOLDER
from waitfront.jobs.queue import NOT_STARTED, Status, new_job_id, question_for
from waitfront.jobs.store import digest

from .controls import action_button
from .heavy import wait_for_result
from .page import Content, Setting, View
from .wording import progress_bar

# Panels share questions, so all of them keep this key: a random word, then the cancelled questions. The word
# changes whenever a button starts or stops work, which has the other panels drawn again.
CANCELLED_KEY = "cancelled-questions"
_MOST_CANCELLED = 20
_MOST_JOBS = 3  # at once, for one panel
_STOP, _RESUME = "stop-waiting", "resume-waiting"
_CANCELLED = Status("cancelled", **Busy("This was cancelled before it was worked out.").to_dict())


def draw_with_background_jobs(panel: str, setting: Setting[Any], draw: Callable[[], View]) -> View:
    """Call `draw`, lease a job for each slow question that it asks, and add a progress bar with Cancel."""
    leases = _Leases(f"deferred-{panel}", setting)
    with using(LEASE_HOLDER, leases.follow), budget(QUICK_SECONDS, leases.result):
        view = draw()
    lead = [view.lead, bar] if (bar := leases.bar()) else view.lead
    return replace(view, lead=lead, kept=view.kept | leases.close(), poll=view.poll or bool(leases.progress))


def draw_without_jobs(draw: Callable[[], View], most_seconds: float) -> tuple[View, bool]:
    """Call `draw`, and refuse any question that takes longer. Also returns whether none was refused."""
    refused = []

    def refuse(*question: Any) -> Any:
        refused.append(question)
        raise Busy("This takes too long to work out here.")

    try:
        with using(LEASE_HOLDER, refuse), budget(most_seconds, refuse):
            return draw(), not refused
    except Busy:
        return View(), False


class _Leases:
    """The jobs of one panel, while it is drawn once."""

    def __init__(self, key: str, setting: Setting[Any]) -> None:
        self._key, self._queue, self._action = key, setting.queue, setting.action
        self._is_starting = setting.action in (_RESUME, "run")
        self._before = dict(entry.partition(":")[::2] for entry in setting.kept.get(key, "").split())
        self._cancelled = setting.kept.get(CANCELLED_KEY, "").split()[1:]
        self._jobs: dict[str, str] = {}
        self._statuses: dict[str, Status] = {}

    @property
    def progress(self) -> list[float]:
        """The progress of each job that is under way."""
        return [status.progress for status in self._statuses.values() if status.active]

    def result(self, model: str, method: str, params: Params) -> Result:
        try:
            return self.follow(question_for(model, method, params), start=True).final_result()
        except Unreachable:
            return wait_for_result(self._queue, lambda: False, model, method, params)

    def follow(self, question: dict[str, Any], start: bool) -> Status:
        """The status of the job for a question. Without `start`, it only joins work already started."""
        name, found = digest(question), self._queue.find(question)
        if found and found.state == "done":
            return found
        if name in self._cancelled and self._is_starting:
            self._cancelled.remove(name)
        elif not start and (name in self._cancelled or not (found or name in self._before)):
            return NOT_STARTED
        self._statuses[name] = self._lease(name, question, is_under_way=bool(found))
        return self._statuses[name]

    def _lease(self, name: str, question: dict[str, Any], is_under_way: bool) -> Status:
        if name in self._cancelled:
            return _CANCELLED
        if len(self.progress) >= _MOST_JOBS and name not in self._jobs:
            status = Status("queued")
        else:
            job = self._jobs.setdefault(name, self._before.get(name) or new_job_id())
            status = self._queue.lease(job, question)
        if status.may_retry and (self._is_starting or is_under_way):
            self._jobs[name] = new_job_id()
            status = self._queue.lease(self._jobs[name], question)
        if status.active and self._action == _STOP:
            self._cancelled.append(name)
            return _CANCELLED
        return status

    def bar(self) -> Content:
        if self.progress:
            state = html.Span("Working it out…", className="job-state", role="status")
            parts = [progress_bar(min(self.progress)), state, action_button("Cancel", _STOP)]
        elif _CANCELLED in self._statuses.values():
            parts = [action_button("Work it out", _RESUME, primary=True)]
        elif any(status.may_retry for status in self._statuses.values()):
            parts = [action_button("Try again", _RESUME, primary=True)]
        else:
            return None
        return html.Div(parts, className="buttons deferred")

    def close(self) -> dict[str, str]:
        """Release the jobs that the panel no longer asks for, and return what the tab should keep."""
        held = {name: job for name, job in self._jobs.items() if name not in self._cancelled}
        for job in {*self._before.values(), *self._jobs.values()} - {*held.values()}:
            self._queue.release(job)
        kept = {}
        if held != self._before:
            kept[self._key] = " ".join(f"{name}:{job}" for name, job in held.items())
        if self._statuses and (self._is_starting or self._action == _STOP):
            kept[CANCELLED_KEY] = " ".join([new_job_id(), *self._cancelled[-_MOST_CANCELLED:]])
        return kept
