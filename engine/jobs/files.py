"""What a page may ask of an upload: that it be read, and studies of what was read. Both are leased jobs."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..core import current_vocabulary, using
from ..readers.source import load, require_size
from . import arrays
from .filework import needs, output_of, raise_machine_faults
from .folder import data_dir
from .perform import perform
from .queue import NOT_STARTED, JobQueue, Status
from .store import Store, digest
from .uploads import Uploads

_SMALL_BYTES = 500_000  # below this, starting a child would take longer than the work

# A panel that is being drawn holds the leases itself. It is given the question, and whether to start it.
Holder = Callable[[dict[str, Any], bool], Status]
LEASE_HOLDER: ContextVar[Holder | None] = ContextVar("holder", default=None)


@contextmanager
def without_workers() -> Iterator[JobQueue]:
    """Do all work on uploads at once, in this process. Panels need a queue, so this gives a scratch one."""
    at_once = using(LEASE_HOLDER, lambda question, _: _run_in_this_process(data_dir() / "uploads", question))
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, at_once:
        yield JobQueue(Store(Path(folder)))


@dataclass(frozen=True)
class Traffic:
    """A log or a forecast that has been read. Light and hashable, so it may be a cache's key."""

    path: Path
    is_small: bool
    queue: JobQueue = field(compare=False)

    def load(self) -> Any:
        """The `Log` or `Forecast`."""
        return arrays.load(self.path)

    def study(
        self,
        function: Callable[..., Any],
        options: Mapping[str, Any],
        start: bool = True,
        light: bool = False,
    ) -> Status:
        """Follow `function(traffic, progress, **options)`, which is in `waitfront.studies` and gives JSON.

        Without `start`, it only joins work that has been started.
        A `light` study needs no simulator, so that of a small upload is done at once, in this process.
        """
        question = {
            "upload": self.path.parent.name,
            "study": f"{function.__module__}:{function.__name__}",
            "traffic": self.path.name,
            "inputs": dict(options),
            # Without the reader's own names, so that changing one does not discard a long study.
            "words": {"labels": current_vocabulary().labels, "percentages": current_vocabulary().percentages},
        }
        if light and self.is_small:  # not stored: a slider's every step would crowd out finished jobs
            return _run_in_this_process(self.path.parents[1], question)
        return _follow(self.queue, question, start)


def read(
    queue: JobQueue, uploads: Uploads, ids: list[str], kind: str, options: Mapping[str, Any]
) -> tuple[Status, Traffic | None]:
    """Start reading if need be. The answer says how the files were understood, even after a refusal."""
    files = [[each, uploads.name(each)] for each in ids]
    question = {"upload": ids[0], "read": kind, "files": files, "inputs": dict(options)}
    sources = [uploads.root / name for name in needs(question)]
    require_size(size := sum(source.stat().st_size for source in sources))
    # A small file may unpack to a large one.
    is_small = size <= _SMALL_BYTES and not any(load(source).is_packed for source in sources)
    path = uploads.root / output_of(question)
    while True:
        reading = (
            _run_in_this_process(uploads.root, question) if is_small else _follow(queue, question, start=True)
        )
        if reading.error or reading.active:
            return reading, None
        if not (is_small or path.exists()) and queue.store.fetch(output_of(question), path):
            arrays.prune(path.parent)
        if path.exists():
            return reading, Traffic(path, is_small, queue)
        if is_small:  # its arrays have made room for later ones, so it is read again
            _cached_outcome.cache_clear()
        else:
            queue.store.forget(queue.work_for(question)[0])


def _run_in_this_process(root: Path, question: dict[str, Any]) -> Status:
    return Status("done", 1.0, **json.loads(_cached_outcome(root, json.dumps(question))))


@lru_cache(maxsize=128)
def _cached_outcome(root: Path, question: str) -> str:
    outcome = perform(json.loads(question), root, lambda share: None)
    return json.dumps(raise_machine_faults(outcome), allow_nan=False)


def _follow(queue: JobQueue, question: dict[str, Any], start: bool) -> Status:
    """The status of a question's job. Its id is the question's hash, as a polled route keeps no state."""
    if holder := LEASE_HOLDER.get():
        return holder(question, start)
    job = digest(question)
    if not (start or queue.find(question) or queue.store.jobs.get(job)):
        return NOT_STARTED
    if (status := queue.lease(job, question)).may_retry:
        queue.store.jobs.delete(job)  # the failure is told once, and the next request tries again
    return status
