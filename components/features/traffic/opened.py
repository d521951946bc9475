"""A visitor's upload, as far as it has been read. Its id and options are kept by the browser's tab only."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from waitfront.errors import WaitfrontError
from waitfront.fields import Spec, specs
from waitfront.jobs.files import Traffic, read
from waitfront.jobs.queue import JobQueue
from waitfront.jobs.store import Store, data_dir, store_place
from waitfront.jobs.uploads import Uploads
from waitfront.readers.options import ForecastOptions, LogFlags, LogOptions
from waitfront.readers.reading import Reading
from waitfront.readers.source import MOST_FILES

from ...frame import url

Kind = Literal["log", "forecast"]


@dataclass
class Opened:
    kind: Kind
    options: Any  # a LogFlags or ForecastOptions
    problems: list[str]  # with the options as typed
    ids: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    progress: float | None = None  # while it is being read
    reading: Reading = field(default_factory=Reading)
    error: dict[str, Any] | None = None
    traffic: Traffic | None = None  # once it has been read

    @property
    def specs(self) -> dict[str, Spec]:
        return specs(self.options.__class__)


def uploads() -> Uploads:
    return Uploads(data_dir() / "uploads")


def job_queue() -> JobQueue:
    return _queue_at(store_place())


@lru_cache(maxsize=1)
def _queue_at(place: Path | str) -> JobQueue:
    return JobQueue(Store(place))


def kept_keys(kind: Kind) -> tuple[str, str]:
    """assets/features/traffic/uploads.mjs writes these."""
    return kind, f"{kind}_options"


def open_upload(kind: Kind, kept: Mapping[str, str]) -> Opened:
    """Start reading if need be."""
    ids, typed = (kept.get(key, "") for key in kept_keys(kind))
    form, how = (LogFlags, LogOptions) if kind == "log" else (ForecastOptions, ForecastOptions)
    opened = Opened(kind, *url.read(form, _texts(typed)), ids=ids.split()[:MOST_FILES])
    if not opened.ids:
        return opened
    stored = uploads()
    try:
        opened.names = [stored.name(upload) for upload in opened.ids]
        run, opened.traffic = read(job_queue(), stored, opened.ids, kind, opened.options.to(how).model_dump())
    except WaitfrontError as refusal:
        opened.error = refusal.to_dict()["error"]
    else:
        opened.progress, opened.reading, opened.error = run.progress, Reading(**run.answer or {}), run.error
    return opened


def _texts(typed: str) -> dict[str, str]:
    with suppress(ValueError, RecursionError):
        if isinstance(given := json.loads(typed), dict):
            return {name: text for name, text in given.items() if isinstance(text, str)}
    return {}
