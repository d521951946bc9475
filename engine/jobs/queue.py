"""Submit, follow and cancel jobs. Equal questions share one piece of work; a job is a subscription to it."""

import hashlib
import itertools
import json
import secrets
import threading
from dataclasses import dataclass
from typing import Any, Literal

from .. import catalog
from ..errors import Busy, NotFound
from ..results import Result, result_from_dict
from ..version import VERSION
from . import upkeep
from .claims import is_recent
from .runner import Runner
from .store import FORMAT, Store
from .work import plan_for

State = Literal["queued", "running", "done", "failed", "cancelled"]

MOST_WORKS = 100  # different questions that may be unfinished at once
MOST_WAITING = 2000  # jobs that may wait for them


@dataclass(frozen=True)
class Status:
    inputs: dict[str, Any]
    state: State
    progress: float
    result: Result | None
    error: dict[str, Any] | None = None

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")

    def to_dict(self) -> dict[str, Any]:
        result = self.result.to_dict() if self.result else None
        return {"state": self.state, "progress": self.progress, "result": result, "error": self.error}


class JobQueue:
    """Every method raises `Busy` while the store cannot be reached."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.runner = Runner(store)
        self._admitting = threading.Lock()

    def submit(self, model: Any, method: Any, inputs: Any) -> str:
        """Queue a question and return the job's id. A simulation that has no answer is refused here."""
        params = catalog.validate(model, method, inputs)
        question = {"model": model, "method": method, "inputs": params.model_dump(mode="json")}
        plan_for(question)
        work, is_done = self._work_for(question)
        job, store = secrets.token_hex(12), self.store
        with self._admitting:
            if not is_done:
                self._require_room(work)
            # The job comes first, so that pruning never takes a new work for an orphan.
            now = store.now()
            store.jobs.put(job, {"format": FORMAT, "work": work, "at": now, "cancelled": False})
            if not is_done:
                store.sizes.put_once(work, len(json.dumps(question)))
                store.works.put_once(work, question | {"format": FORMAT, "at": now})
                store.waiting.put(f"{work}/{job}", True)
                self.runner.offer_turn(work)
            if store.jobs.count() > 1.1 * upkeep.MOST_JOBS:  # no worker is there to do it
                upkeep.prune(store)
        return job

    def status(self, job: str) -> Status:
        record = self._record(job)
        work = record["work"]
        so_far = self.store.so_far.get(work)  # read before the end, which replaces it
        question, end = self.store.works.get(work), self.store.ends.get(work)
        if question is None:
            raise _no_such_job()
        state: State = "running" if so_far else "queued"
        if record["cancelled"]:
            state, end = "cancelled", None
        elif end:
            state = "failed" if end["error"] else "done"
        elif not self.store.waiting.get(f"{work}/{job}"):  # the store lost its last writes
            self.store.waiting.put(f"{work}/{job}", True)
        latest = end or so_far or {"progress": 0.0, "result": None}
        result = latest["result"] and result_from_dict(latest["result"])
        return Status(question["inputs"], state, latest["progress"], result, latest.get("error"))

    def cancel(self, job: str) -> Status:
        """End this subscription. The work stops when its last one ends; a finished job stays done."""
        if self.status(job).active:
            record = self._record(job)
            self.store.jobs.put(job, record | {"cancelled": True})
            self.store.waiting.delete(f"{record['work']}/{job}")
        return self.status(job)

    def has_worker(self) -> bool:
        now = self.store.now()
        return any(is_recent(seen, now) for seen in self.store.workers.read_all().values())

    def _work_for(self, question: dict[str, Any]) -> tuple[str, bool]:
        """The work that answers this question, and whether it is done. After a failure it starts afresh."""
        digest = hashlib.sha256(json.dumps([VERSION, question], sort_keys=True).encode()).hexdigest()[:32]
        for work in (f"{digest}_{attempt}" for attempt in itertools.count()):
            end = self.store.ends.get(work)
            if not end or not end["error"]:
                break
        return work, bool(end and self.store.works.get(work))

    def _require_room(self, work: str) -> None:
        if len(self.store.wanted() | {work}) > MOST_WORKS or self.store.waiting.count() >= MOST_WAITING:
            raise Busy(
                f"Sorry, the queue is full: it holds {MOST_WORKS} different runs, for up to "
                f"{MOST_WAITING:,} requests. Please try again in a minute."
            )

    def _record(self, job: str) -> dict[str, Any]:
        record: dict[str, Any] | None = self.store.jobs.get(job) if job.isalnum() else None
        if record is None:
            raise _no_such_job()
        if record["format"] > FORMAT:
            raise NotFound("A later release of Waitfront stored this job. Open it with that release.", ["id"])
        return record


def _no_such_job() -> NotFound:
    return NotFound("There is no such job; old ones are removed. Check the id, or submit it again.", ["id"])
