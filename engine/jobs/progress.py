"""One worker's copy of a work's finished batches. Each is read from the store only once."""

import json
import threading
import time
from collections.abc import Collection
from typing import Any

from ..core import Result
from ..version import VERSION
from .store import FORMAT, Store
from .work import Batches

_READ_AHEAD = 32
_REPORT_SECONDS = 0.2
_REPORT_PAUSE_FACTOR = 20  # so that reports take at most a twentieth of the time


class Progress:
    def __init__(self, store: Store, work: str, question: dict[str, Any], plan: Batches) -> None:
        self.store, self.work, self.question, self.plan = store, work, question, plan
        self._table = store.batches(work)
        self._prefix: list[Any] = []  # batches 0, 1, ... up to the first gap
        self._beyond: dict[int, Any] = {}
        self._is_final = False
        self._next_report = 0.0
        self._lock = threading.RLock()

    def first_missing(self, skipping: Collection[int]) -> int | None:
        """The first batch that is needed and not stored, other than those."""
        with self._lock:
            self._catch_up()
            for number in range(len(self._prefix), 0 if self._is_final else self.plan.batches):
                if number not in skipping and not self.has(number):
                    return number
        return None

    def has(self, number: int) -> bool:
        with self._lock:
            if number >= len(self._prefix) and number not in self._beyond:
                ahead = [str(n) for n in range(number, number + _READ_AHEAD) if n not in self._beyond]
                for key, batch in self._table.get_many(ahead).items():
                    if batch["version"] == VERSION:  # another release may cut the work differently
                        self._beyond[int(key)] = batch["output"]
            return number < len(self._prefix) or number in self._beyond

    def save(self, number: int, output: Any) -> None:
        self._table.put(str(number), {"version": VERSION, "output": output})
        if self.store.ends.get(self.work):
            self._table.clear()

    def report(self) -> None:
        """End the work if its answer is final; otherwise publish the answer so far, now and then."""
        with self._lock:
            self._catch_up()
            if self._is_final:
                end(self.store, self.work, self._summary() | {"progress": 1.0})
            elif (began := time.monotonic()) >= self._next_report:
                summary, earlier = self._summary(), self.store.so_far.get(self.work) or {"progress": 0.0}
                # The estimate of what is needed wavers, but a progress bar should not run backwards.
                summary["progress"] = max(summary["progress"], earlier["progress"])
                self.store.so_far.put(self.work, summary)
                batches = len(json.dumps(self._prefix[:1])) * len(self._prefix)
                self.store.sizes.put(self.work, len(json.dumps([self.question, summary])) + batches)
                self._next_report = began + max(
                    _REPORT_SECONDS, _REPORT_PAUSE_FACTOR * (time.monotonic() - began)
                )

    def _catch_up(self) -> None:
        while not self._is_final and self.has(len(self._prefix)):
            self._prefix.append(self._beyond.pop(len(self._prefix)))
            self._is_final = self.plan.is_final(self._prefix)

    def _summary(self) -> dict[str, Any]:
        result = self.plan.result(self._prefix)
        record = result.to_dict() if isinstance(result, Result) else result
        return {"progress": self.plan.progress(self._prefix), "result": record}


def end(store: Store, work: str, outcome: dict[str, Any]) -> None:
    """Record the work's result or error for good, and drop what led to it."""
    record = {"format": FORMAT, "progress": 0.0, "result": None, "error": None} | outcome
    if store.ends.put_once(work, record):
        store.sizes.put(work, len(json.dumps([store.works.get(work), record])))
    for key in store.waiting.read_all():
        if key.startswith(f"{work}/"):
            store.waiting.delete(key)
    store.so_far.delete(work)
    store.batches(work).clear()
