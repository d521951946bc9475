"""The answer of `paths`: a run moment by moment, and the limit's chain."""

from typing import Any

import numpy as np

from ...core import Result, number, percent, rows
from .. import charts
from ..charts import Figure, Trace

_ARROW: dict[str, Any] = {
    "showarrow": True,
    "arrowhead": 2,
    "arrowcolor": charts.MUTED,
    "axref": "x",
    "ayref": "y",
}


def path_figure(paths: Result, pace: str) -> Figure:
    """Chart the run at one pace. The axes fit the runs at every pace, so that they can be compared."""
    runs = [paths.tables[each] for each in paths.tables["runs"]["pace"]]
    low, high = min(min(run["tolerant"]) for run in runs), max(max(run["tolerant"]) for run in runs)
    most_eager, run = max(max(run["eager"]) for run in runs), paths.tables[pace]
    times, lost_at = run["time"], paths.tables[f"{pace}_losses"]["time"]

    def staircase(name: str, counts: list[int], colour: str, width: float, axis: str) -> Trace:
        changes = [*np.flatnonzero(np.diff(counts, prepend=-1)), len(counts) - 1]
        x, y = charts.packed(np.take(times, changes)), np.take(counts, changes)
        style = {"shape": "hv", "width": width}
        return charts.line(name, x, y, colour, line=style, yaxis=axis, showlegend=False)

    spacing = most_eager // 6 + 1
    ticks, lost_row = range(0, most_eager + 1, spacing), most_eager + spacing
    tolerant, eager, lost = map(charts.say, ("{Tolerant_jobs}", "{Eager_jobs}", "A lost {eager_job}"))
    traces = [
        staircase(tolerant, run["tolerant"], charts.FORMULA, 2, "y"),
        staircase(eager, run["eager"], charts.MUTED, 1, "y2"),
        charts.points(lost, lost_at, [lost_row] * len(lost_at), charts.CURRENT, "x-thin-open", 6, yaxis="y2"),
    ]
    threshold = None if paths.inputs["levels"] else paths.inputs["threshold"]
    if threshold is not None and low - 10 <= threshold <= high + 10:
        traces.append(charts.line("Threshold", [0, times[-1]], [threshold] * 2, charts.RIVAL, "dot"))
        low, high = min(low, threshold), max(high, threshold)
    return charts.figure(
        traces,
        charts.time_axis((0, times[-1]), anchor="y2", hoverformat=".3r"),
        charts.count_axis(tolerant, high - low, span=(low - 0.4, high + 0.4), domain=[0.48, 1]),
        yaxis2=charts.axis(eager, (-0.08 * lost_row, 1.1 * lost_row), domain=[0, 0.42])
        | {"tickvals": [*ticks, lost_row], "ticktext": [*map(str, ticks), "lost"]},
        showlegend=True,
    )


def chain_figure(paths: Result) -> Figure:
    chain = paths.tables["chain"]
    counts = chain["tolerant"]
    colours = [charts.FORMULA if gate else charts.CURRENT for gate in chain["gate"]]
    name = charts.say("{Tolerant_jobs} present")
    circles = charts.points(name, np.arange(len(counts)), [0] * len(counts), charts.FORMULA, size=30)
    circles["marker"] |= {"color": colours, "opacity": 1}
    circles |= {"mode": "markers+text", "text": counts, "textfont": {"color": "#ffffff"}, "hoverinfo": "skip"}
    figure = charts.figure(
        [circles],
        charts.axis("", (-0.6, len(counts) - 0.4), visible=False),
        charts.axis("", (-1.5, 0.9), visible=False),
        showlegend=False,
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
    )
    at = {"xref": "x", "yref": "y"}
    for place, state in enumerate(rows(chain)):
        words = {0: "none", 1: "all"}.get(state["gate"], f"{state['gate']:.0%}")
        label = f"<b>{percent(state['probability'])}</b><br>admit<br>{words}"
        charts.annotate(figure, label, colours[place], x=place, y=-0.7, yanchor="top", **at)
        for rate, side in ((state["rate_up"], 1), (state["rate_down"], -1)) if place else ():
            middle, height = place - 0.5, 0.22 * side
            charts.annotate(
                figure, "", x=middle + 0.3 * side, ax=middle - 0.3 * side, y=height, ay=height, **_ARROW, **at
            )
            charts.annotate(figure, number(rate), charts.INK, x=middle, y=2 * height, **at)
    for end in [-0.5] * (counts[0] > 0) + [len(counts) - 0.55]:
        charts.annotate(figure, "…", x=end, y=0, **at)
    return figure
