"""Reveal any chart one legend entry at a time, in the legend's order."""

from collections.abc import Sequence

from .charts import CURRENT, Figure, Trace

_DEFAULT_RANK = 1000  # Plotly's, for a trace with no `legendrank`


def revealed(figure: Figure, count: int) -> Figure:
    """Only the first `count` layers, and the point that marks the setting, which is no layer.

    The names of all the layers go in `layout.meta`, for the toolbar.
    """
    traces = figure["data"]
    owners = _owners(traces)
    layers = {owner for owner in owners if not _marks_setting(traces[owner])}
    order = sorted(layers, key=lambda owner: (traces[owner].get("legendrank", _DEFAULT_RANK), owner))
    layout = figure["layout"] | {"meta": {"layers": [traces[owner].get("name", "") for owner in order]}}
    if count < len(order):
        # Marks and labels would give away what is still hidden.
        layout |= {"annotations": [], "shapes": []}
    data = [
        _hidden(trace) if owner in order[count:] else trace
        for trace, owner in zip(traces, owners, strict=True)
    ]
    return {"data": data, "layout": layout}


def _owners(traces: Sequence[Trace]) -> list[int]:
    """For each trace, the one whose legend entry it appears with: its namesake, or else the one before."""
    listed = [index for index, trace in enumerate(traces) if trace.get("showlegend", True)]
    if not listed:
        return list(range(len(traces)))
    groups = [trace.get("legendgroup") or trace.get("name") or index for index, trace in enumerate(traces)]
    entries = {groups[index]: index for index in reversed(listed)}
    owners: list[int] = []
    for group in groups:
        owners.append(entries.get(group, owners[-1] if owners else listed[0]))
    return owners


def _marks_setting(trace: Trace) -> bool:
    return trace.get("mode") == "markers" and trace.get("marker", {}).get("color") == CURRENT


def _hidden(trace: Trace) -> Trace:
    # Transparent rather than absent, so that an automatic axis already has room for it.
    hidden = trace | {"opacity": 0, "showlegend": False, "hoverinfo": "skip", "hovertemplate": ""}
    # Plotly paints a fill with the trace before it, whose opacity it then takes.
    return hidden | {"fillcolor": "rgba(0,0,0,0)"} if "fill" in trace or "stackgroup" in trace else hidden
