"""Run one work on an upload in a child process.

A question either reads uploads (`read`, `files`) or studies what was read (`study`, `traffic`).
"""

import shutil
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

from ..core import Busy, Failed, refusal_from_dict
from .child import Abandoned, Report, in_child
from .store import Store, digest
from .uploads import age

_LONGEST_SECONDS = 120
_COPIES = "waitfront-upload-copy-"  # starts the names of folders in the system's temporary folder
_UNFINISHED = (
    "This did not finish: its process was killed, perhaps for lack of memory, or it passed "
    f"{_LONGEST_SECONDS} seconds. Try again, or use a shorter log or window, or the waitfront command."
)


def needs(question: dict[str, Any]) -> list[str]:
    """The files that it reads, within the folder of uploads."""
    if "study" in question:
        return [f"{question['upload']}/{question['traffic']}"]
    return [f"{upload}/file" for upload, _ in question["files"]]


def output_of(question: dict[str, Any]) -> str:
    """Where a reading leaves its log or forecast."""
    return f"{question['upload']}/{digest([question.get(key) for key in ('read', 'files', 'inputs')])}.npz"


def send_files(store: Store, question: dict[str, Any]) -> None:
    """Put the files that it reads where workers on other machines find them."""
    for name in needs(question):
        with suppress(FileNotFoundError):  # it has just been removed, so the worker will drop the work
            store.send(name, store.folder / "uploads" / name)


def raise_machine_faults(outcome: dict[str, Any] | None) -> dict[str, Any]:
    """Raise if the process died or the server was busy, so that this is not stored as the answer."""
    if outcome is None:
        raise Failed(_UNFINISHED, ["file"])
    if outcome.get("error", {}).get("code") == Busy.code:
        raise refusal_from_dict(outcome["error"])
    return outcome


def remove_stale_copies() -> None:
    """A worker that is stopped in mid-work leaves its copy of the upload."""
    for folder in Path(gettempdir()).glob(f"{_COPIES}*"):
        with suppress(OSError):  # it is another account's, or has just gone
            if age(folder) > 2 * _LONGEST_SECONDS:
                shutil.rmtree(folder)


def run(store: Store, question: dict[str, Any], watch: Report) -> dict[str, Any]:
    with ExitStack() as stack:
        root = store.folder / "uploads"
        if not all((root / name).exists() for name in needs(question)):  # they are on another machine
            root = Path(stack.enter_context(TemporaryDirectory(prefix=_COPIES)))
            for name in needs(question):
                (root / name).parent.mkdir(exist_ok=True)
                if not store.fetch(name, root / name):
                    raise Abandoned
        outcome = in_child("waitfront.jobs.perform", [question, str(root)], watch, _LONGEST_SECONDS)
        watch(1.0)
        if not root.is_relative_to(store.folder / "uploads") and (root / output_of(question)).exists():
            store.send(output_of(question), root / output_of(question))
    return raise_machine_faults(outcome)
