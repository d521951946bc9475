"""What reading a file gives: a log of jobs or a forecast of calls, and how the file was understood."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..numerics.arrays import Floats
from .timeline import FileTimeline

SERVED, GAVE_UP, UNSIZED = range(3)  # the last is still waiting or running, or its size was not logged

_JOBS_PER_INTERVAL = 50
_MOST_INTERVALS = 120


@dataclass(frozen=True)
class Log:
    """Jobs in order of arrival."""

    arrivals: Floats  # seconds on the timeline
    sizes: Floats  # seconds of the whole server; a job that was not served has the size of one that was
    classes: NDArray[np.uint8]  # indices into `class_names`
    class_names: list[str]
    timeline: FileTimeline
    fates: NDArray[np.uint8] | None = None  # SERVED, GAVE_UP or UNSIZED, if the log tells
    waits: Floats | None = None  # seconds until service or giving up; NaN where not known

    def part(self, jobs: slice) -> "Log":
        arrays: Any = {name: each[jobs] for name, each in vars(self).items() if isinstance(each, np.ndarray)}
        return replace(self, **arrays)

    def interval_edges(self) -> Floats:
        """The edges of equal intervals from the first arrival to the last, few enough for a chart."""
        count = int(np.clip(len(self.arrivals) // _JOBS_PER_INTERVAL, 4, _MOST_INTERVALS))
        return np.linspace(self.arrivals[0], self.arrivals[-1], count + 1)

    def members(self) -> Iterator[tuple[str, NDArray[np.bool_]]]:
        """Each class that has jobs here, and which they are."""
        for code, name in enumerate(self.class_names):
            if (chosen := self.classes == code).any():
                yield name, chosen


@dataclass(frozen=True)
class Forecast:
    """Intervals in order of time."""

    starts: Floats  # seconds on the timeline, by the file's own clock
    lengths: Floats  # seconds
    calls: Floats
    handling: Floats  # seconds; 0 where an interval with no calls gives none
    timeline: FileTimeline
    servers: Floats | None = None  # on duty, if a column was named for them
    servers_column: str | None = None  # its name in the header

    def start_of(self, row: int) -> str:
        return self.timeline.label(float(self.starts[row]))

    def end_of(self, row: int) -> str:
        return self.timeline.label(float(self.starts[row] + self.lengths[row]))


@dataclass
class Reading:
    """How a file was read, to show to the user. Of several files it describes the last one opened."""

    names: list[str] = field(default_factory=list)
    first_rows: list[list[str]] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # those in use, by the option that changes each
    notes: list[str] = field(default_factory=list)  # all that was left out or assumed
    summary: str = ""  # the reading in a sentence, to stand with the answer
    # The ways to settle a refusal's question: an option, its value and a label for each.
    offers: list[tuple[str, str, str]] = field(default_factory=list)
    is_forecast: bool = False  # a supposed log whose rows sum up periods
    roster: str | None = None  # a forecast's unused column that seems to hold the servers on duty

    def choose(self, roles: Mapping[str, int | None]) -> None:
        self.columns = {option: self.names[place] for option, place in roles.items() if place is not None}
