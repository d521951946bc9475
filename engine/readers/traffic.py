"""What reading a file gives: a log of jobs, or a forecast of calls."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..numerics.arrays import Floats
from .timeline import Timeline

_JOBS_PER_STRETCH = 50
_MOST_STRETCHES = 120


@dataclass(frozen=True)
class Log:
    """Jobs in order of arrival."""

    arrivals: Floats  # seconds on the timeline
    sizes: Floats  # seconds of the whole server
    classes: NDArray[np.uint8]  # indices into `class_names`
    class_names: list[str]
    timeline: Timeline

    def stretches(self) -> Floats:
        """The edges of equal stretches from the first arrival to the last, few enough for a chart."""
        count = int(np.clip(len(self.arrivals) // _JOBS_PER_STRETCH, 4, _MOST_STRETCHES))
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
    timeline: Timeline
