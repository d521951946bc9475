"""Work in a child process, which can be killed, and whose death harms no other work."""

import json
import os
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

Report = Callable[[float], None]  # of the share that is done

_WATCH_SECONDS = 0.25


class Abandoned(Exception):
    """Nobody waits for the work, or its files are gone. Asking again starts it afresh."""


def in_child(
    module: str, order: Any, watch: Report, seconds: float = float("inf"), niceness: int = 10
) -> dict[str, Any] | None:
    """Run a module that calls `serve_parent`; None if it dies or runs out of time. `watch` may raise."""
    with closing(child_messages(module, order, seconds, niceness)) as messages:
        for each in messages:
            if isinstance(each, dict):
                return each
            watch(each)
    return None


def child_messages(
    module: str, order: Any, seconds: float, niceness: int
) -> Generator[float | dict[str, Any], None, None]:
    """Now and then the share that is done, and at last the outcome, if any. Closing this kills the child."""
    command = [sys.executable, "-P", "-m", module]
    last, deadline = deque([b"0\n"], maxlen=1), time.monotonic() + seconds
    with TemporaryFile() as given:
        given.write(json.dumps(order).encode())
        given.seek(0)
        # In a session of its own, or Ctrl-C on the server would be stored as a lack of memory.
        with subprocess.Popen(command, stdin=given, stdout=subprocess.PIPE, start_new_session=True) as child:
            _lower_priority(child.pid, niceness)
            listener = threading.Thread(target=last.extend, args=(child.stdout,), daemon=True)
            listener.start()
            try:
                while listener.is_alive() and time.monotonic() < deadline:
                    if (line := last[0])[:1].isdigit():
                        yield float(line)
                    listener.join(_WATCH_SECONDS)
            finally:
                child.kill()
                listener.join()
    if last[0].rstrip().endswith(b"}") and last[0].endswith(b"\n"):
        yield dict(json.loads(last[0]))


def _lower_priority(pid: int, niceness: int) -> None:
    """The sliders come first. The parent does this, so that it covers the child's imports too."""
    with suppress(OSError, AttributeError):  # Windows has no such call
        os.setpriority(os.PRIO_PROCESS, pid, niceness)
    # A session of its own is a scheduling group of its own, against which Linux ignores a process's nice.
    for name, value in (("autogroup", niceness), ("oom_score_adj", 1000)):
        with suppress(OSError):
            Path("/proc", str(pid), name).write_text(str(value))


def serve_parent(perform: Callable[[Any, Report], dict[str, Any]]) -> None:
    """Print lines of JSON: the share that is done, now and then, and at last the outcome."""
    printing = threading.RLock()

    def tell(line: str) -> None:
        try:
            with printing:
                print(line, flush=True)
        except OSError:  # the parent is gone
            os._exit(0)

    with suppress(MemoryError):
        outcome = perform(json.load(sys.stdin), lambda share: tell(f"{share:.3f}"))
        printing.acquire()  # for good: the outcome is the last line
        tell(json.dumps(outcome, allow_nan=False))
    os._exit(0)  # the parent waits, and there is nothing to tidy
