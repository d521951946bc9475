"""Slow work on an upload, done in a child process so that a web process stays light and quick.

A task is named by a hash of what it asks, and its outcome is a file: any web process can follow it.
"""

import hashlib
import json
import logging
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..errors import Busy, TooLarge
from ..readers.timeline import Timeline
from ..readers.traffic import Forecast, Log
from ..version import VERSION
from .uploads import Uploads

Traffic = TypeVar("Traffic", Log, Forecast)

_LONGEST_SECONDS = 120
_MOST_WAITING = 50
_KEPT_READINGS = 3
_KEPT_OUTCOMES = 100
_BEAT_SECONDS = 2

_runner = ThreadPoolExecutor(1, "upload")  # one child at a time for each web process
_waiting: set[Path] = set()
_lock = threading.Lock()


@dataclass(frozen=True)
class Task:
    path: Path  # with no suffix
    question: str  # JSON

    @classmethod
    def of(cls, uploads: Uploads, ids: list[str], **question: Any) -> "Task":
        text = json.dumps({"uploads": ids, "version": VERSION, **question}, sort_keys=True)
        return cls(uploads.folder(ids[0]) / hashlib.sha256(text.encode()).hexdigest()[:24], text)

    def file(self, suffix: str) -> Path:
        return self.path.with_suffix(suffix)

    def outcome(self) -> dict[str, Any] | None:
        with suppress(FileNotFoundError):
            return dict(json.loads(self.file(".json").read_text()))
        return None

    def progress(self) -> float | None:
        """None unless it is under way. A task whose web process has died stops showing life."""
        with suppress(FileNotFoundError):
            if time.time() - self.file(".task").stat().st_mtime < 10 * _BEAT_SECONDS:
                return float(self.file(".task").read_text() or 0)
        return None

    def start(self) -> None:
        with _lock:
            if self.progress() is not None or self.file(".json").exists():
                return
            if len(_waiting) >= _MOST_WAITING:
                raise Busy("The server is busy with other files. Try again in a minute.")
            self.report(0)
            _waiting.add(self.file(".task"))
        _runner.submit(self._supervise)

    def report(self, share: float) -> None:
        self._write(".task", f"{share:.3f}")

    def finish(self, outcome: dict[str, Any], traffic: Log | Forecast | None = None) -> None:
        if traffic is not None:
            arrays = {name: value for name, value in vars(traffic).items() if isinstance(value, np.ndarray)}
            with self._draft(".npz").open("wb") as file:
                np.savez(file, allow_pickle=False, **arrays)
            self._draft(".npz").replace(self.file(".npz"))
            rest = {name: value for name, value in vars(traffic).items() if name not in arrays}
            outcome = outcome | {"traffic": rest | {"timeline": vars(traffic.timeline)}}
        self._write(".json", json.dumps(outcome, allow_nan=False))
        self.file(".task").unlink(missing_ok=True)
        self._prune()

    def traffic(self, kind: type[Traffic]) -> Traffic:
        rest = (self.outcome() or {})["traffic"]
        with np.load(self.file(".npz")) as arrays:
            return kind(**dict(arrays), **rest | {"timeline": Timeline(**rest["timeline"])})

    def _draft(self, suffix: str) -> Path:
        return self.file(f"{suffix}-{threading.get_native_id()}")

    def _write(self, suffix: str, text: str) -> None:
        self._draft(suffix).write_text(text)
        self._draft(suffix).replace(self.file(suffix))

    def _prune(self) -> None:
        """Trying option after option must not fill the disk."""
        for pattern, kept in (
            ("*.npz", _KEPT_READINGS),
            ("?" * len(self.path.name) + ".json", _KEPT_OUTCOMES),
        ):
            with suppress(FileNotFoundError):
                for old in sorted(self.path.parent.glob(pattern), key=lambda path: path.stat().st_mtime)[
                    :-kept
                ]:
                    old.with_suffix(".json").unlink(missing_ok=True)
                    old.with_suffix(".npz").unlink(missing_ok=True)

    def _supervise(self) -> None:
        command = [sys.executable, "-m", "waitfront.jobs.perform", str(self.path), self.question]
        try:
            if not self.path.parent.exists():
                return
            with subprocess.Popen(command, stdin=subprocess.DEVNULL) as child:
                deadline = time.monotonic() + _LONGEST_SECONDS
                while child.poll() is None and time.monotonic() < deadline and self.path.parent.exists():
                    _show_life()
                    with suppress(subprocess.TimeoutExpired):
                        child.wait(_BEAT_SECONDS)
                child.kill()
            if self.outcome() is None and self.path.parent.exists():
                refusal = TooLarge(
                    f"This did not finish within the server's memory and {_LONGEST_SECONDS} seconds. Use a "
                    "shorter log or window, or the waitfront command.",
                    ["file"],
                )
                self.finish(refusal.to_dict())
        except Exception:
            logging.getLogger(__name__).exception("A task on an upload could not be run")
        finally:
            with _lock:
                _waiting.discard(self.file(".task"))


def _show_life() -> None:
    with _lock:
        for path in _waiting:
            with suppress(FileNotFoundError):
                path.touch()
