"""Run one work on an upload in a child process, which can be killed, and whose death harms no other work.

A question either reads uploads (`read`, `files`) or studies what was read (`study`, `traffic`).
"""

import json
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any

from ..errors import TooLarge
from .store import Store

_LONGEST_SECONDS = 120
_WATCH_SECONDS = 0.25


class Abandoned(Exception):
    """Nobody waits for the work, or its files are gone. Asking again starts it afresh."""


def needs(question: dict[str, Any]) -> list[str]:
    """The files that it reads, within the folder of uploads."""
    if "study" in question:
        return [f"{question['upload']}/{question['traffic']}"]
    return [f"{upload}/file" for upload, _ in question["files"]]


def output_of(work: str, question: dict[str, Any]) -> str:
    """Where a reading leaves its log or forecast."""
    return f"{question['upload']}/{work}.npz"


def run(store: Store, work: str, question: dict[str, Any], show_life: Callable[[], None]) -> dict[str, Any]:
    def watch(share: float) -> None:
        if not store.waiting.get(f"{work}/{work}"):
            raise Abandoned
        show_life()
        store.so_far.put(work, {"progress": share, "result": None})

    with ExitStack() as stack:
        root = store.folder / "uploads"
        if not all((root / name).exists() for name in needs(question)):  # they are on another machine
            root = Path(stack.enter_context(TemporaryDirectory(prefix="waitfront-")))
            for name in needs(question):
                (root / name).parent.mkdir(exist_ok=True)
                if not store.fetch(name, root / name):
                    raise Abandoned
        outcome = _in_child([work, question, str(root)], watch)
        watch(1.0)
        if not root.is_relative_to(store.folder / "uploads") and (root / output_of(work, question)).exists():
            store.send(output_of(work, question), root / output_of(work, question))
    return outcome


def _in_child(order: list[Any], watch: Callable[[float], None]) -> dict[str, Any]:
    """The child prints lines of JSON: the share that is done, now and then, and at last the outcome."""
    command = [sys.executable, "-P", "-m", "waitfront.jobs.perform"]
    last, deadline = deque([b"0\n"], maxlen=1), time.monotonic() + _LONGEST_SECONDS
    with TemporaryFile() as given:
        given.write(json.dumps(order).encode())
        given.seek(0)
        # In a session of its own, or Ctrl-C on the server would be stored as a lack of memory.
        with subprocess.Popen(command, stdin=given, stdout=subprocess.PIPE, start_new_session=True) as child:
            listener = threading.Thread(target=last.extend, args=(child.stdout,), daemon=True)
            listener.start()
            try:
                while listener.is_alive() and time.monotonic() < deadline:
                    if (line := last[0])[:1].isdigit():
                        watch(float(line))
                    listener.join(_WATCH_SECONDS)
            finally:
                child.kill()
                listener.join()
    if last[0].rstrip().endswith(b"}") and last[0].endswith(b"\n"):
        return dict(json.loads(last[0]))
    refusal = TooLarge(
        f"This did not finish within the server's memory and {_LONGEST_SECONDS} seconds. Use a shorter log "
        "or window, or the waitfront command.",
        ["file"],
    )
    return refusal.to_dict()
