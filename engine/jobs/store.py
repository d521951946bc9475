"""Where jobs live: a Huey queue and a few of its key-value tables, in SQLite or Redis, holding only JSON.

    table       key                 value
    jobs        ID                  its work, when it was submitted, whether it was cancelled
    waiting     WORK/ID             true while that job waits for that work, or when its lease ends
    works       WORK                the question
    sizes       WORK                the bytes that the work takes, for pruning
    so_far      WORK                progress and the answer so far
    ends        WORK                the final result, or the error
    claims      WORK/BATCH/TRY      when the worker that runs that batch last showed life
    workers     NAME                when that worker last showed life
    batches_WORK    BATCH           one batch's output, until the work ends

A work is named DIGEST_ATTEMPT, after its question. On an upload it is UPLOAD_DIGEST_ATTEMPT.

A job's `format` covers all the records that it leads to. A release that changes one raises `FORMAT` and
goes on reading the older ones.
"""

import hashlib
import json
import os
import re
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

from huey import Huey, PriorityRedisHuey
from huey.constants import EmptyData
from huey.registry import Message
from huey.serializer import Serializer

from ..version import VERSION
from . import sqlite_link
from .folder import data_dir, make_private

FORMAT = 2  # added tables in results, the reader's words in questions, and work on uploads


def store_place() -> Path | str:
    """Where the environment says that jobs are kept."""
    return os.environ.get("WAITFRONT_REDIS_URL") or data_dir()


def open_store() -> "Store":
    return Store(store_place())


def digest(question: Any) -> str:
    """A name for the question, which changes with the release."""
    return hashlib.sha256(json.dumps([VERSION, question], sort_keys=True).encode()).hexdigest()[:32]


def upload_of(work: str) -> str | None:
    """The id of the upload that the work is on, if any."""
    return found[1] if (found := re.match("([0-9a-f]{32})_[0-9a-f]{32}", work)) else None


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Write a file whose name fixes its content, so that others see all of it or none."""
    draft = path.with_suffix(f".{threading.get_native_id()}")
    try:
        with draft.open("wb") as file:
            yield file
        try:
            draft.replace(path)
        except PermissionError:  # Windows cannot replace an open file; one of that name holds the same
            if not path.exists():
                raise
    finally:
        draft.unlink(missing_ok=True)


class Store:
    """The job queue's storage: a folder for SQLite, or a Redis URL. No connection stays open over a fork."""

    def __init__(self, place: Path | str) -> None:
        self.folder = place if isinstance(place, Path) else data_dir()  # this machine's, with its uploads
        make_private(self.folder)
        self._link = None
        if isinstance(place, Path):
            self.options = sqlite_link.options_for(place)
        else:
            from .redis_link import RedisLink

            self._link = RedisLink(place)
            self.options = {"connection_pool": self._link.pool, "blocking": False}
        # It turns the store's faults into a refusal.
        self.translating_errors = (self._link or sqlite_link).translating_errors
        kind = PriorityRedisHuey if self._link else partial(Huey, storage_class=sqlite_link.Storage)
        self.huey: Huey = kind("waitfront_turns", serializer=_JsonMessages(), results=False, **self.options)
        self.jobs, self.waiting = StoredTable(self, "jobs"), StoredTable(self, "waiting")
        self.works, self.sizes = StoredTable(self, "works"), StoredTable(self, "sizes")
        self.so_far, self.ends = StoredTable(self, "so_far"), StoredTable(self, "ends")
        self.claims, self.workers = StoredTable(self, "claims"), StoredTable(self, "workers")

    def batches(self, work: str) -> "StoredTable":
        return StoredTable(self, f"batches_{work}")

    def wanted(self) -> set[str]:
        """The works that some job waits for."""
        waiting = self.waiting.read_all()
        now = self.now() if any(until is not True for until in waiting.values()) else 0
        return {key.partition("/")[0] for key, until in waiting.items() if until is True or until > now}

    def forget(self, work: str) -> None:
        """Drop a work's records. A job that is leased again afterwards starts it afresh."""
        self.batches(work).clear()
        for table in (self.works, self.ends, self.so_far, self.sizes):
            table.delete(work)

    def now(self) -> float:
        """Seconds on the store's own clock, so that the machines' clocks need not agree."""
        if not self._link:
            return time.time()
        with self.translating_errors():
            seconds, microseconds = self.huey.storage.conn.time()
        return float(seconds + microseconds / 1e6)

    def send(self, name: str, path: Path) -> None:
        """Put a file in Redis for a while, for workers on other machines. With SQLite it does nothing."""
        if self._link:
            self._link.send(name, path)

    def fetch(self, name: str, path: Path) -> bool:
        """Copy a file that was sent, if it is still there."""
        with suppress(FileNotFoundError):
            if self._link:
                with replacing(path) as file:
                    file.writelines(self._link.pieces(name))
                return True
        return False

    def erase_uploads(self, uploads: Collection[str]) -> bool:
        """Stop all work on them, and delete what came of them. False if the store's log may still hold it."""
        for job, record in self.jobs.read_all().items():
            if upload_of(record["work"]) in uploads:
                self.waiting.delete(f"{record['work']}/{job}")
                self.jobs.delete(job)
        for work in self.sizes.read_all():
            if upload_of(work) in uploads:
                self.forget(work)
        with self.translating_errors():
            return self._link.erase(uploads) if self._link else sqlite_link.empty_log(self.huey.storage)

    def require_writable(self) -> None:
        """Raise `Unreachable` if the data folder cannot take a job. A Redis that is away is waited out."""
        if not self._link:
            with self.translating_errors():
                sqlite_link.try_writing(self.huey.storage)


class StoredTable:
    """JSON values by key. Each call is atomic."""

    def __init__(self, store: Store, name: str) -> None:
        self._storage = type(store.huey.storage)(f"waitfront_{name}", **store.options)
        self._translating_errors = store.translating_errors

    def get(self, key: str) -> Any:
        data = self._call("peek_data", key)
        return None if data is EmptyData else json.loads(bytes(data))

    def get_many(self, keys: list[str]) -> dict[str, Any]:
        """Those of the keys that are present."""
        return _decoded(self._call("peek_many", keys)) if keys else {}

    def read_all(self) -> dict[str, Any]:
        return _decoded(self._call("result_items"))

    def count(self) -> int:
        return int(self._call("result_store_size"))

    def put(self, key: str, value: Any) -> None:
        self._call("put_data", key, json.dumps(value).encode())

    def put_once(self, key: str, value: Any) -> bool:
        """Write unless the key is taken. Among racing writers exactly one gets True."""
        return bool(self._call("put_if_empty", key, json.dumps(value).encode()))

    def delete(self, key: str) -> None:
        self._call("delete_data", key)

    def clear(self) -> None:
        self._call("flush_results")

    def _call(self, method: str, *arguments: Any) -> Any:
        with self._translating_errors():
            return getattr(self._storage, method)(*arguments)


class _JsonMessages(Serializer):  # type: ignore[misc]
    def serialize(self, message: Message) -> bytes:
        return json.dumps(message._asdict()).encode()

    def deserialize(self, data: bytes) -> Message:
        fields = json.loads(data)
        return Message(**fields | {"args": tuple(fields["args"])})


def _decoded(found: dict[str, Any]) -> dict[str, Any]:
    return {key: json.loads(bytes(data)) for key, data in found.items()}
