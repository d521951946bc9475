"""Submit, follow and cancel jobs. Equal questions share one piece of work; a job is a subscription to it.

A question is a JSON object: a model's method with its inputs (`question_for`), or work on an upload
(`files.py`). Every kind is followed by the same `Status`.
"""

import itertools
import json
import secrets
import threading
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from .. import catalog
from ..core import Busy, NotFound, Params, Result
from ..core.errors import Failed, refusal_from_dict
from ..core.results import result_from_dict
from ..core.words import PAPERS, current_vocabulary
from . import filework, upkeep
from .claims import is_recent
from .runner import Runner
from .store import FORMAT, Store, digest, upload_of
from .work import batches_of

State = Literal["queued", "running", "done", "failed", "cancelled"]

MOST_WORKS = 100  # different questions that may be unfinished at once
MOST_WAITING = 2000  # jobs that may wait for them
LEASE_SECONDS = 2.0  # a page asks again within a second
FILE_LEASE_SECONDS = 10.0  # minutes of work on a file should outlast a reload of the page
_LONGEST_LEASE = 64.0


@dataclass(frozen=True)
class Status:
    state: State
    progress: float = 0.0
    answer: Any = None  # as JSON; of a simulation that is under way, the answer so far
    error: dict[str, Any] | None = None
    inputs: dict[str, Any] = field(default_factory=dict)

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def may_retry(self) -> bool:
        """Whether the machine was at fault and not the question, as when a process was killed."""
        return self.state == "failed" and (self.error or {}).get("code") in (Failed.code, Busy.code)

    @cached_property
    def result(self) -> Result | None:
        return result_from_dict(self.answer) if self.answer else None

    def final_result(self) -> Result:
        """Raises the job's refusal, or `Busy` while it is under way."""
        if self.error:
            raise refusal_from_dict(self.error)
        if self.active or self.result is None:
            raise Busy("This takes a while, so it is being worked out in the background.")
        return self.result

    def to_dict(self) -> dict[str, Any]:
        result = self.result.to_dict() if self.result else None
        return {"state": self.state, "progress": self.progress, "result": result, "error": self.error}


NOT_STARTED = Status("cancelled")


def question_for(model: str, method: str, params: Params) -> dict[str, Any]:
    question = {"model": model, "method": method, "inputs": params.model_dump(mode="json")}
    # Warnings are sentences, so the reader's words are part of the question.
    return question if current_vocabulary() == PAPERS else question | {"words": asdict(current_vocabulary())}


def new_job_id() -> str:
    return secrets.token_hex(12)


class JobQueue:
    """Every method raises `Busy` while the store cannot be reached."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.runner = Runner(store)
        self._admitting = threading.Lock()

    def submit(self, model: Any, method: Any, inputs: Any) -> str:
        """Queue a job that runs to its end unless it is cancelled, and return its id."""
        params = catalog.validate(model, method, inputs)
        self._submit(job := new_job_id(), question_for(model, method, params))
        return job

    def lease(self, job: str, question: dict[str, Any]) -> Status:
        """Submit or follow a job that the caller names, and that lapses unless this is called again soon."""
        if not job.isalnum():
            raise _no_such_job()
        record = self.store.jobs.get(job)
        if not record or record["cancelled"] or not self.store.works.get(record["work"]):
            self._submit(job, question, FILE_LEASE_SECONDS if "upload" in question else LEASE_SECONDS)
            record = self._record(job)
        # A worker may just have dropped the work. The next call then submits it again.
        if (status := self._status_of(work := record["work"]) or Status("queued")).active:
            if work not in self.store.wanted():  # the asker is there, but slow: it must not lapse for ever
                record["lease"] = min(2 * (record.get("lease") or LEASE_SECONDS), _LONGEST_LEASE)
                self.store.jobs.put(job, record)
            self._wait(work, job, record.get("lease"))
            if not self.has_worker():
                self.runner.run_without_worker(work)
        return status

    def find(self, question: dict[str, Any]) -> Status | None:
        """The status of the work on this question, if it is done or some job waits for it."""
        work, is_done = self.work_for(question)
        return self._status_of(work) if is_done or work in self.store.wanted() else None

    def status(self, job: str) -> Status:
        record = self._record(job)
        # Work on an upload is only for whoever holds the upload.
        if upload_of(work := record["work"]) or not (status := self._status_of(work)):
            raise _no_such_job()
        if record["cancelled"]:
            return replace(status, state="cancelled", error=None)
        if status.active and not self.store.waiting.get(f"{work}/{job}"):  # the store lost its last writes
            self._wait(work, job, record.get("lease"))
        return status

    def cancel(self, job: str) -> Status:
        """End this subscription. The work stops when its last one ends; a finished job stays done."""
        if self.status(job).active:
            self.release(job)
        return self.status(job)

    def release(self, job: str) -> None:
        """Cancel a job of any kind, if it still waits and the store can be reached."""
        with suppress(Busy, NotFound):
            if self.store.waiting.get(key := f"{(record := self._record(job))['work']}/{job}"):
                self.store.jobs.put(job, record | {"cancelled": True})
                self.store.waiting.delete(key)

    def has_worker(self) -> bool:
        now = self.store.now()
        return any(is_recent(seen, now) for seen in self.store.workers.read_all().values())

    def work_for(self, question: dict[str, Any]) -> tuple[str, bool]:
        """The work that answers this question, and whether it is done. After a failure it starts afresh."""
        name = f"{question['upload']}_{digest(question)}" if "upload" in question else digest(question)
        for work in (f"{name}_{attempt}" for attempt in itertools.count()):
            ended = self.store.ends.get(work)
            if not ended or not ended["error"]:
                break
        return work, bool(ended and self.store.works.get(work))

    def _submit(self, job: str, question: dict[str, Any], lease: float | None = None) -> None:
        store, (work, is_done) = self.store, self.work_for(question)
        if "upload" in question:
            filework.send_files(store, question)
        else:
            batches_of(question)  # refuses a simulation that has no answer
        with self._admitting:
            if not is_done:
                self._require_room(work)
            # The job comes first, so that pruning never takes a new work for an orphan.
            now = store.now()
            store.jobs.put(
                job, {"format": FORMAT, "work": work, "at": now, "cancelled": False, "lease": lease}
            )
            if not is_done:
                store.sizes.put_once(work, len(json.dumps(question)))
                store.works.put_once(work, question | {"format": FORMAT, "at": now})
                self._wait(work, job, lease)
                self.runner.offer_turn(work)
            if store.jobs.count() > 1.1 * upkeep.MOST_JOBS:  # no worker is there to do it
                upkeep.prune(store)

    def _wait(self, work: str, job: str, lease: float | None) -> None:
        self.store.waiting.put(f"{work}/{job}", self.store.now() + lease if lease else True)

    def _status_of(self, work: str) -> Status | None:
        so_far = self.store.so_far.get(work)  # read before the end, which replaces it
        question, ended = self.store.works.get(work), self.store.ends.get(work)
        if question is None:
            return None
        if not (latest := ended or so_far):
            return Status("queued", inputs=question["inputs"])
        state: State = "failed" if latest.get("error") else "done" if ended else "running"
        answer, error = latest["result"], latest.get("error")
        if "upload" in question and answer:  # a file that is refused still tells how it was read
            answer, error = answer.get("answer"), answer.get("error")
        return Status(state, latest["progress"], answer, error, question["inputs"])

    def _require_room(self, work: str) -> None:
        if len(self.store.wanted() | {work}) > MOST_WORKS or self.store.waiting.count() >= MOST_WAITING:
            raise Busy(
                f"Sorry, the queue is full: it holds {MOST_WORKS} different runs, for up to "
                f"{MOST_WAITING:,} requests. Please try again in a minute."
            )

    def _record(self, job: str) -> dict[str, Any]:
        record: dict[str, Any] | None = self.store.jobs.get(job)
        if record is None:
            raise _no_such_job()
        if record["format"] > FORMAT:
            raise NotFound("A later release of Waitfront stored this job. Open it with that release.", ["id"])
        return record


def _no_such_job() -> NotFound:
    return NotFound("There is no such job; old ones are removed. Check the id, or submit it again.", ["id"])
