"""The previous setting's curves, faint, behind the current ones."""

from typing import Any

from .charts import MUTED, Figure, Trace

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
    return figure | {"data": [*figure["data"], *ghosts]}


def _meaning(figure: Figure) -> dict[str, Any]:
    return {name: axis.get("title") for name, axis in figure["layout"].items() if name[1:5] == "axis"}


def _course(trace: Trace) -> tuple[Any, Any]:
    return trace.get("x"), trace.get("y")


def _is_curve(trace: Trace) -> bool:
    """Not a cloud, a shaded region or a hidden layer, whose ghosts would only blur the chart."""
    return trace.get("type") == "scatter" and trace.get("fill") != "toself" and trace.get("opacity") != 0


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
