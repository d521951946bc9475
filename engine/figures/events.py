"""A run of events as the number of jobs present over time."""

import numpy as np

from ..core.results import Result
from .charts import CURRENT, FORMULA, Figure, axis, count_axis, figure, line, say

_CLASS_LABELS = {
    "eager": "{Eager} jobs",
    "tolerant": "{Tolerant} jobs",
    "urgent": "Urgent {jobs}",
    "other": "Other {jobs}",
    "setup": "New calls",
    "handover": "Handovers",
}


def number_over_time(result: Result) -> Figure:
    """A step curve for each class; with one class, for all jobs present and for those that wait."""
    events, classes = result.tables["events"], result.diagnostics["classes"]
    if len(classes) > 1:
        curves = {say(_CLASS_LABELS[name]): events[f"number_{name}"] for name in classes}
    else:
        present = np.add(events["waiting"], events["in_service"]).tolist()
        curves = {"Present": present, "Waiting": events["waiting"]}
    # Of the rows of one instant, only the last holds for any time.
    time = np.array(events["time"])
    lasts = np.diff(time, append=np.inf) > 0
    traces = [
        line(name, time[lasts], np.array(counts)[lasts], colour)
        for (name, counts), colour in zip(curves.items(), (CURRENT, FORMULA), strict=True)
    ]
    for trace in traces:
        trace["line"] |= {"shape": "hv", "width": 1.5}
    most = max(max(trace["y"], default=0) for trace in traces)
    return figure(traces, axis(say("Time ({time_units})")), count_axis("Jobs", most, rangemode="tozero"))
