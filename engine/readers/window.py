"""Keep part of a log: between two times, or its busiest stretch."""

import numpy as np

from ..errors import Invalid
from .options import FitOptions, named
from .traffic import Log


def window(log: Log, options: FitOptions) -> Log:
    """The jobs from `since` up to but not including `until`; of those, the busiest stretch if asked."""
    since = log.timeline.seconds(options.since, "since") if options.since else -np.inf
    until = log.timeline.seconds(options.until, "until") if options.until else np.inf
    first, end = np.searchsorted(log.arrivals, [since, until]).tolist()
    if options.busiest and end > first:
        arrivals = log.arrivals[first:end]
        counts = np.searchsorted(arrivals, arrivals + options.busiest) - np.arange(len(arrivals))
        first += int(counts.argmax())
        end = first + int(counts.max())
    if end - first < 2 or log.arrivals[end - 1] == log.arrivals[first]:
        chosen = [name for name in ("since", "until", "busiest") if getattr(options, name)]
        span = f"{log.timeline.label(0)} to {log.timeline.label(log.arrivals[-1])}"
        cure = f"The log runs from {span}; change {' or '.join(map(named, chosen))}."
        raise Invalid(
            "A rate needs at least two jobs that arrive at different times. "
            + (cure if chosen else f"Check {named('time_column')}, or give a longer log."),
            chosen or ["time_column"],
        )
    return log.part(slice(first, end))
