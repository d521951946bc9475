"""Reveal any chart in parts: by legend entry, in the legend's order, or by stacked plot."""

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


def top_plots(figure: Figure, count: int) -> Figure:
    """Only the first `count` of the plots that are stacked over one x axis, at the chart's full height."""
    layout = figure["layout"]
    stacked = [key for key, axis in layout.items() if key.startswith("yaxis") and "domain" in axis]
    stacked.sort(key=lambda key: -layout[key]["domain"][0])
    if count >= len(stacked) or "xaxis2" in layout:
        return figure
    kept, dropped = stacked[:count], {key.replace("axis", "") for key in stacked[count:]}
    floor = layout[kept[-1]]["domain"][0]

    def stretched(height: float) -> float:
        return float((height - floor) / (1 - floor))

    axes = {key: layout[key] | {"domain": list(map(stretched, layout[key]["domain"]))} for key in kept}
    axes["xaxis"] = layout["xaxis"] | {"anchor": kept[-1].replace("axis", "")}
    labels = [
        label | {"y": stretched(label["y"])} if label["yref"] == "paper" else label
        for label in layout.get("annotations", ())
        if label["yref"] not in dropped and (label["yref"] != "paper" or label["y"] >= floor)
    ]
    rest = {key: value for key, value in layout.items() if key not in stacked}
    data = [trace for trace in figure["data"] if trace.get("yaxis", "y") not in dropped]
    return {"data": data, "layout": rest | axes | {"annotations": labels}}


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
