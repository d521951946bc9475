"""Many questions through the queue, a few at a time, so that other people's jobs still find room."""

import time
from collections.abc import Generator, Sequence
from contextlib import ExitStack
from typing import Any

from ..core import Busy, NotFound, WaitfrontError
from .queue import JobQueue, Status
from .worker import working

_AT_ONCE = 16
_POLL_SECONDS = 0.05


class Feeder:
    def __init__(self, queue: JobQueue, model: str, method: str, points: Sequence[dict[str, Any]]) -> None:
        self.points = points
        self.ended: dict[int, Status] = {}  # by place in `points`
        self._queue, self._question = queue, (model, method)
        self._to_submit = list(reversed(range(len(points))))
        self._jobs: dict[int, str] = {}

    def run(self, threads: int) -> Generator[tuple[float, str], None, None]:
        """Yield the share done and what holds it up, if anything. With no worker alive, it works itself."""
        queue, share, is_working = self._queue, 0.0, False
        queue.has_worker()  # a store that is away from the start is refused; a later outage is waited out
        with ExitStack() as stack:
            stack.callback(self._cancel)
            while len(self.ended) < len(self.points):
                try:
                    if not is_working and (is_working := not queue.has_worker()):
                        stack.enter_context(working(queue, threads))
                    under_way = self._collect()
                    share = (len(self.ended) + under_way) / len(self.points)
                    self._submit()
                    yield share, ""
                except Busy as delay:
                    yield share, f"Waiting. {delay.message}"
                time.sleep(_POLL_SECONDS)
            yield 1.0, ""

    def _submit(self) -> None:
        while self._to_submit and len(self._jobs) < _AT_ONCE:
            place = self._to_submit[-1]
            try:
                self._jobs[place] = self._queue.submit(*self._question, self.points[place])
            except Busy:
                raise
            except WaitfrontError as refusal:
                self.ended[place] = Status("failed", error=refusal.to_dict()["error"])
            self._to_submit.pop()

    def _collect(self) -> float:
        """Take in the jobs that have ended; gives the others' progress, summed."""
        under_way = 0.0
        for place, job in list(self._jobs.items()):
            try:
                status = self._queue.status(job)
            except NotFound:  # Redis came back empty
                self._to_submit.append(place)
            else:
                if status.active:
                    under_way += status.progress
                    continue
                self.ended[place] = status
                self._queue.release(job)  # Ctrl-C may come before the worker has tidied up
            del self._jobs[place]
        return under_way

    def _cancel(self) -> None:
        for job in self._jobs.values():
            self._queue.release(job)
