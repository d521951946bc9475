"""A visitor's upload, as far as it has been read. Its id and options are in the tab's memory only."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

from waitfront.errors import WaitfrontError
from waitfront.fields import Spec, specs
from waitfront.jobs.store import data_dir
from waitfront.jobs.tasks import Task
from waitfront.jobs.uploads import Uploads
from waitfront.readers.options import FitOptions, ForecastOptions, LogOptions
from waitfront.readers.reading import Reading
from waitfront.readers.source import MOST_FILES, require_size

from ...frame import url

Kind = Literal["log", "forecast"]
_READ_AT_ONCE_BYTES = 500_000  # below this, starting a child would take longer than the reading


class LogForm(LogOptions, FitOptions):
    """All that a visitor can say about a log."""


@dataclass
class Opened:
    kind: Kind
    options: Any  # a LogForm or ForecastOptions
    problems: list[str]  # with the options as typed
    ids: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    progress: float | None = None  # while it is being read
    reading: Reading = field(default_factory=Reading)
    error: dict[str, Any] | None = None
    task: Task | None = None  # once it has been read

    @property
    def specs(self) -> dict[str, Spec]:
        return specs(self.options.__class__)


def uploads() -> Uploads:
    return Uploads(data_dir() / "uploads")


def kept_keys(kind: Kind) -> tuple[str, str]:
    """assets/uploads.js writes these."""
    return kind, f"{kind}_options"


def open_upload(kind: Kind, kept: Mapping[str, str]) -> Opened:
    """Start reading if need be."""
    ids, typed = (kept.get(key, "") for key in kept_keys(kind))
    form, how = (LogForm, LogOptions) if kind == "log" else (ForecastOptions, ForecastOptions)
    opened = Opened(kind, *url.read(form, _texts(typed)), ids=ids.split()[:MOST_FILES])
    if not opened.ids:
        return opened
    store = uploads()
    try:
        opened.names = [store.name(upload) for upload in opened.ids]
        task = Task.of(store, opened.ids, kind=kind, options=opened.options.to(how).model_dump())
        if task.outcome() is None:
            _read(store, opened.ids, task)
    except WaitfrontError as refusal:
        opened.error = refusal.to_dict()["error"]
        return opened
    if (outcome := task.outcome()) is None:
        opened.progress = task.progress() or 0
    else:
        opened.reading, opened.error = Reading(**outcome.get("reading", {})), outcome.get("error")
        opened.task = None if opened.error else task
    return opened


def _read(store: Uploads, ids: list[str], task: Task) -> None:
    require_size(size := sum(map(store.size, ids)))
    # A small workbook may unpack to a large one.
    if size > _READ_AT_ONCE_BYTES or any(store.source(each).is_workbook for each in ids):
        task.start()
    else:
        from waitfront.jobs.perform import perform  # loads Polars

        perform(task)


def _texts(typed: str) -> dict[str, str]:
    with suppress(ValueError, RecursionError):
        if isinstance(given := json.loads(typed), dict):
            return {name: text for name, text in given.items() if isinstance(text, str)}
    return {}
