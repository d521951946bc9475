"""Submit, follow and cancel jobs, and run their batches.

Equal questions share one piece of work, named by their hash; a job is one subscription to it. The keys:

    work/W              the question          job/ID          which work, and the format's version
    work/W/batch/N      one batch's output    job/ID/end      "cancelled", once it is
    work/W/job/N        a subscriber's ID     work/W/error    why the work failed
"""

import hashlib
import json
import logging
import secrets
import time
from dataclasses import dataclass
from typing import Any, Literal

from .. import catalog
from ..errors import NotFound, WaitfrontError
from ..results import Result
from ..version import VERSION
from .store import Store
from .work import plan_for

State = Literal["queued", "running", "done", "failed", "cancelled"]

FORMAT = 1
_LANES = 8  # batches of one work in the queue at once, so that jobs take turns
HEARTBEAT_SECONDS = 2


@dataclass(frozen=True)
class Status:
    inputs: dict[str, Any]
    state: State
    progress: float
    result: Result | None
    error: dict[str, Any] | None = None

    def to_dict(self) -> dict[str, Any]:
        result = self.result.to_dict() if self.result else None
        return {"state": self.state, "progress": self.progress, "result": result, "error": self.error}


class JobQueue:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._task = store.huey.task(name="batch")(lambda work, number: self._run_batch(work, number))

    def submit(self, model: Any, method: Any, inputs: Any) -> str:
        """Queue a question and return the job's id. A question that has no answer is refused here."""
        params = catalog.validate(model, method, inputs)
        question = {"model": model, "method": method, "inputs": params.model_dump(mode="json")}
        plan = plan_for(question)
        work = hashlib.sha256(json.dumps([VERSION, question], sort_keys=True).encode()).hexdigest()[:32]
        job = secrets.token_hex(12)
        self.store.put_once(f"work/{work}", question)
        self.store.put(f"job/{job}", {"format": FORMAT, "work": work})
        seat = len(self.store.series(f"work/{work}/job"))
        while not self.store.put_once(f"work/{work}/job/{seat}", job):
            seat += 1
        done = self.store.series(f"work/{work}/batch")
        if not plan.stops_at(done):
            for number in range(len(done), min(len(done) + _LANES, plan.batches)):
                self._task(work, number)
        return job

    def status(self, job: str) -> Status:
        work = self._work_of(job)
        question = self.store.get(f"work/{work}")
        plan = plan_for(question)
        done = self.store.series(f"work/{work}/batch")
        cancelled = self.store.get(f"job/{job}/end")
        if not cancelled and (count := plan.stops_at(done)):
            return Status(question["inputs"], "done", 1.0, plan.result(done[:count]))
        error = None if cancelled else self.store.get(f"work/{work}/error")
        state: State = "cancelled" if cancelled else "failed" if error else "running" if done else "queued"
        return Status(question["inputs"], state, min(plan.progress(done), 1.0), plan.result(done), error)

    def cancel(self, job: str) -> Status:
        """End this subscription. The work stops when its last one ends; a finished job stays done."""
        if self.status(job).state in ("queued", "running"):
            self.store.put(f"job/{job}/end", "cancelled")
        return self.status(job)

    def has_worker(self) -> bool:
        return time.time() - (self.store.get("heartbeat") or 0) < 4 * HEARTBEAT_SECONDS

    def beat(self) -> None:
        self.store.put("heartbeat", time.time())

    def _work_of(self, job: str) -> str:
        record = self.store.get(f"job/{job}") if job.isalnum() else None
        if record is None:
            raise NotFound("There is no such job. Check the id, or submit the question again.", ["id"])
        return str(record["work"])

    def _is_wanted(self, work: str) -> bool:
        subscribers = self.store.series(f"work/{work}/job")
        return not all(self.store.get(f"job/{job}/end") for job in subscribers)

    def _run_batch(self, work: str, number: int) -> None:
        key = f"work/{work}/batch"
        plan = plan_for(self.store.get(f"work/{work}"))
        if not self._is_wanted(work) or plan.stops_at(self.store.series(key)):
            return
        try:
            if self.store.get(f"{key}/{number}") is None:
                self.store.put_once(f"{key}/{number}", plan.run_batch(number))
        except WaitfrontError as refusal:
            self.store.put(f"work/{work}/error", refusal.to_dict()["error"])
        except Exception as fault:
            logging.getLogger(__name__).exception("A batch failed")
            message = f"The worker met an internal fault ({type(fault).__name__}); its log has the details."
            self.store.put(f"work/{work}/error", {"code": "failed", "message": message, "fields": []})
        else:
            if number + _LANES < plan.batches:
                self._task(work, number + _LANES)
