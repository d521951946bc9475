"""A visitor's upload, as far as it has been read. Its id and options are kept by the browser's tab only."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, TypeAdapter

from waitfront.core import Help, Spec, WaitfrontError, specs
from waitfront.jobs.files import Traffic, read
from waitfront.jobs.folder import data_dir
from waitfront.jobs.queue import JobQueue, Status
from waitfront.jobs.store import Store, store_place
from waitfront.jobs.uploads import Uploads
from waitfront.readers.options import ForecastOptions, LogFlags, LogOptions
from waitfront.readers.source import MOST_FILES
from waitfront.readers.traffic import Reading
from waitfront.studies.plan import BacklogParams, PlanParams
from waitfront.studies.plan_overview import is_quick

from ...frame import url

Kind = Literal["log", "forecast"]


class LogForm(LogFlags):
    """A field cannot be repeated as a flag can, so a sum's second term has fields of its own."""

    plus_column: Annotated[
        str | None,
        Field(max_length=200, title="Add to the size column", description="The size is then a weighted sum."),
        Help("a column", "Such as the input tokens, beside the output tokens."),
    ] = None
    plus_scale: Annotated[
        float,
        Field(ge=1e-15, le=1e9, title="Seconds per unit added", description="Of the whole server."),
        Help("seconds", "Time a job that is large in this column only, and divide by its value there."),
    ] = 1

    def as_flags(self) -> LogFlags:
        if self.plus_column is None:
            return self.to(LogFlags)
        columns, scales = (
            (self.size_column or "none", self.plus_column),
            (self.size_scale or 1, self.plus_scale),
        )
        return self.to(LogFlags, size_column=columns, size_scale=scales)


class ForecastFlags(BacklogParams, ForecastOptions):
    """All that the command takes beside the targets."""


class ForecastForm(ForecastFlags):
    has_roster_file: bool = False

    def as_flags(self) -> ForecastFlags:
        """A page shows the servers needed beside a roster, which `carry_over` asks for."""
        if self.servers_column or self.has_roster_file:
            return self.to(ForecastFlags, carry_over=True)
        return self.to(ForecastFlags, servers_are="auto")


@dataclass
class Opened:
    kind: Kind
    options: Any  # a LogForm or ForecastForm
    problems: list[str]  # with the options as typed
    ids: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    progress: float | None = None  # while it is being read
    reading: Reading = field(default_factory=Reading)
    error: dict[str, Any] | None = None
    traffic: Traffic | None = None  # once it has been read

    @property
    def flags(self) -> Any:
        """The options as the command takes them."""
        return self.options.as_flags()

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
    form, how = (LogForm, LogOptions) if kind == "log" else (ForecastForm, ForecastOptions)
    opened = Opened(kind, *url.read(form, _texts(typed)), ids=ids.split()[:MOST_FILES])
    if not opened.ids:
        return opened
    if kind == "forecast":
        opened.options = opened.options.replace(has_roster_file=len(opened.ids) > 1)
    stored = uploads()
    try:
        opened.names = [stored.name(upload) for upload in opened.ids]
        run, opened.traffic = read(job_queue(), stored, opened.ids, kind, opened.flags.to(how).model_dump())
    except WaitfrontError as refusal:
        opened.error = refusal.to_dict()["error"]
    else:
        opened.progress, opened.error = run.progress if run.active else None, run.error
        opened.reading = TypeAdapter(Reading).validate_python(run.answer or {})
    return opened


def plan_study(traffic: Traffic, study: Callable[..., Any], params: PlanParams) -> Status:
    """Run a study of the forecast: here if it is quick, and otherwise as a background job."""
    return traffic.study(
        study, params.model_dump(), light=traffic.is_small and is_quick(traffic.load(), params)
    )


def _texts(typed: str) -> dict[str, Any]:
    """An option that the command was given several times is a list."""
    with suppress(ValueError, RecursionError):
        if isinstance(given := json.loads(typed), dict):
            return {name: text for name, text in given.items() if isinstance(text, str | list)}
    return {}
