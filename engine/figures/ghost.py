"""The previous setting's curves, faint, behind the current ones."""

from typing import Any

import numpy as np

from .charts import MUTED, Figure, Trace, unpacked
from .marks import axis_key, is_numeric, span_of, widened

NAME = "Before the change"


def with_ghost(figure: Figure, previous: Figure) -> Figure:
    """Curves that did not move get no ghost, and nor does a chart whose axes now measure something else."""
    if _meaning(figure) != _meaning(previous):
        return figure
    now = [_course(trace) for trace in figure["data"]]
    moved = [trace for trace in previous["data"] if _is_curve(trace) and _course(trace) not in now]
    # A line makes the clearer legend entry.
    moved.sort(key=lambda trace: "lines" not in trace.get("mode", "lines"))
    ghosts = [_faint(trace) | {"showlegend": trace is moved[0]} for trace in moved]
    layout = figure["layout"]
    for ghost in ghosts:
        layout = layout | _room_for(ghost, layout, previous["layout"])
    return {"data": [*figure["data"], *ghosts], "layout": layout}


def _room_for(ghost: Trace, now: dict[str, Any], before: dict[str, Any]) -> dict[str, Any]:
    """The axes that must widen to hold as much of a curve as was in view before."""
    axes = {}
    for side in "xy":
        key, values = axis_key(ghost.get(f"{side}axis", side)), unpacked(ghost.get(side, ()))
        if key in now and is_numeric(now[key]) and values.dtype.kind != "U":
            numbers = values.astype(float)
            seen = np.clip(numbers[np.isfinite(numbers)], *span_of(before[key]))
            axes[key] = widened(now[key], [float(seen.min()), float(seen.max())] if seen.size else [])
    return axes


def _meaning(figure: Figure) -> dict[str, Any]:
    return {name: axis.get("title") for name, axis in figure["layout"].items() if name[1:5] == "axis"}


def _course(trace: Trace) -> tuple[Any, Any]:
    return trace.get("x"), trace.get("y")


def _is_curve(trace: Trace) -> bool:
    """Not a cloud, a shaded region, labels or a hidden layer, whose ghosts would only blur the chart."""
    is_drawn = trace.get("type") == "scatter" and trace.get("opacity") != 0
    return is_drawn and trace.get("fill") != "toself" and "textfont" not in trace


def _faint(trace: Trace) -> Trace:
    kept: Trace = {key: trace[key] for key in ("type", "x", "y", "xaxis", "yaxis") if key in trace}
    if "stackgroup" in trace:
        kept |= {"stackgroup": f"ghost {trace['stackgroup']}", "fill": "none"}
    return kept | {
        "name": NAME,
        "mode": "lines" if "lines" in trace.get("mode", "lines") else "markers",
        "line": trace.get("line", {}) | {"color": MUTED, "width": 2.5},
        "marker": trace.get("marker", {}) | {"color": MUTED},
        "opacity": 0.4,
        "hoverinfo": "skip",
        "legendrank": 2000,
    }
