"""Charts of the cell: each class's drops along a curve of settings, and the two waiting counts.

`now` is the exact answer at the setting itself, where there is one. A click on a point loads its setting.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...catalog import MODELS
from ...core import Result, Table
from ...numerics.arrays import Floats
from .. import charts
from ..charts import Axis, Figure, Trace

SETUPS, HANDOVERS = "setup_drop_probability", "handover_drop_probability"
# Each in its shape and colour in the moving queue.
_CLASSES = {
    HANDOVERS: ("Handovers", "square", charts.FORMULA),
    SETUPS: ("New {jobs}", "circle", charts.CURRENT),
}
_FLOOR = 1e-7  # a log axis goes no lower


def against_servers(curves: Result, now: Result | None = None, simulated: Result | None = None) -> Figure:
    """The share dropped against the number of channels, from `cell.by_servers`."""
    x = charts.count_axis(charts.say("{Servers}"), curves.tables["limit"]["servers"][-1], hoverformat=",d")
    clicks = charts.click_to_set({"servers": curves.tables["exact"]["servers"]})
    drawn = _drops(curves, "servers", x, clicks, now)
    for metric in _arriving(curves):
        if simulated and (seen := simulated.metrics[metric]):
            point = charts.simulated_point(simulated.inputs["servers"], seen, showlegend=metric == SETUPS)
            drawn["data"].append(point)
    return drawn


def mark_design(drawn: Figure, design: Result) -> None:
    """Add to `against_servers` each class's target, and the channels that meet them if they are in view."""
    counts = [count for trace in drawn["data"] for count in trace["x"]]
    if not counts:
        return
    ends = [min(counts), max(counts)]
    for target, metric in MODELS["cell"].targets.items():
        name, _, colour = _CLASSES[metric]
        if (bound := design.inputs[target]) and metric in _arriving(design):
            style: Trace = {"line": {"width": 1.5}, "hoverinfo": "skip", "showlegend": False}
            label = charts.say(f"{name}, target")
            drawn["data"].append(charts.line(label, ends, [bound] * 2, colour, "dot", **style))
            low, high = drawn["layout"]["yaxis"]["range"]
            if low < (height := math.log10(bound)) < high:
                place = {"x": ends[0], "xref": "x", "y": height, "yref": "y", "xanchor": "left"}
                side = "top" if metric == HANDOVERS else "bottom"
                charts.annotate(
                    drawn, charts.say(f"target for {name.lower()}"), colour, yanchor=side, **place
                )
    if ends[0] <= (needed := design["servers"]) <= ends[1]:
        charts.mark(drawn, needed, f"{needed:,} needed", charts.INK, side="right")


def _arriving(result: Result) -> list[str]:
    """The drops of the classes that have calls of their own."""
    return [metric for metric in _CLASSES if result.inputs[metric.replace("drop_probability", "rate")]]


def against_load(curves: Result, now: Result | None = None) -> Figure:
    """The share dropped against the load, from `cell.by_load`."""
    rates = {name: curves.tables["exact"][name] for name in ("setup_rate", "handover_rate")}
    x = charts.axis(charts.say("Load: {servers} that the {jobs} would keep busy"), hoverformat=",.4~r")
    return _drops(curves, "load", x, charts.click_to_set(rates), now)


def against_priority(curves: Result, now: Result | None = None) -> Figure:
    """The share dropped against the handovers' priority, from `cell.by_priority`."""
    x = charts.axis("Priority of handovers", log=True, dtick=1, tickformat="~g")
    return _drops(curves, "priority", x, _loads_priority(curves.tables["exact"]), now)


def trade_off(curves: Result, now: Result | None = None) -> Figure:
    """Chart the result of `cell.by_priority`: one class's drops against the other's."""
    traces = [_priorities("Approximation", curves.tables["limit"], charts.FORMULA, "dash")]
    if curves.tables["exact"]["priority"]:
        labels = {"mode": "lines+markers+text", "textposition": "top right", "cliponaxis": False}
        traces.append(_priorities("Exact", curves.tables["exact"], charts.EXACT, "solid") | labels)
    if now:
        place = [now.get(SETUPS)], [now.get(HANDOVERS)]
        traces.append(charts.points("Your cell", *place, charts.CURRENT, "diamond", 14))
    metrics = MODELS["cell"].metrics
    x, y = charts.metric_axis(metrics[SETUPS]), charts.metric_axis(metrics[HANDOVERS], rangemode="tozero")
    return charts.figure(traces, x, y)


def _priorities(name: str, table: Table, colour: str, dash: str) -> Trace:
    style = {"mode": "lines+markers", "text": [f"×{each:g}" for each in table["priority"]]}
    return charts.line(name, table[SETUPS], table[HANDOVERS], colour, dash) | style | _loads_priority(table)


def _loads_priority(table: Table) -> dict[str, Any]:
    return charts.click_to_set({"handover_retry_rate": table["priority"]}, setup_retry_rate="1")


def _drops(curves: Result, along: str, x: Axis, clicks: dict[str, Any], now: Result | None) -> Figure:
    exact, limit = curves.tables["exact"], curves.tables["limit"]
    traces, seen = [], []
    for metric in _arriving(curves):
        template, shape, colour = _CLASSES[metric]
        name = charts.say(template)
        if any(exact[metric]):
            style = {"mode": "lines+markers", "marker": {"symbol": shape, "size": 9}}
            traces.append(charts.line(f"{name}, exact", exact[along], exact[metric], colour) | style | clicks)
        if any(limit[metric]):
            traces.append(charts.line(f"{name}, approximation", limit[along], limit[metric], colour, "dash"))
        seen += exact[metric] if any(exact[metric]) else limit[metric]
    if now:
        values = [now.get(metric) for metric in _arriving(curves)]
        here = (curves.inputs | curves.diagnostics)[along]
        traces.append(charts.points("Your cell", [here] * len(values), values, charts.INK, "diamond", 13))
        seen += values
    return charts.figure(traces, x, _drop_axis(seen))


def _drop_axis(values: Iterable[float | None]) -> Axis:
    """A log axis of half decades around the values."""
    shown = [math.log10(max(value, _FLOOR)) for value in values if value] or [-2]
    high = min(math.ceil(2 * max(shown) + 0.1) / 2, 0.05)
    low = min(math.floor(2 * min(shown) - 0.1) / 2, high - 1.5)
    ticks = {"dtick": "D2" if high - low <= 3 else 1, "tickformat": "~%", "minorloglabels": "complete"}
    return charts.axis(
        charts.say("{Jobs} dropped"), (10**low, 10**high), log=True, hoverformat=".3p", **ticks
    )


def waiting_counts(collapse: Result, which: int = -1) -> Figure:
    """One of the cells, by default the largest, on axes that hold nearly all of the smallest."""
    loads = collapse.tables["cells"]["load"]
    smallest, joint = _joint(collapse, loads[0]), _joint(collapse, loads[which])
    span = [
        max(np.searchsorted(np.cumsum(smallest.sum(axis=other)), 0.995).item() / math.sqrt(loads[0]), 0.5)
        for other in (1, 0)
    ]
    setups, handovers = (np.arange(size) / math.sqrt(loads[which]) for size in joint.shape)
    rows, columns = np.searchsorted(setups, span[0]) + 1, np.searchsorted(handovers, span[1]) + 1
    heat = {
        "type": "heatmap",
        "name": "Exact",
        "x": setups[:rows].tolist(),
        "y": handovers[:columns].tolist(),
        "z": charts.packed(joint[:rows, :columns].T / joint.max()),
        "colorscale": [[0, "rgba(0,122,90,0)"], [0.02, "rgba(0,122,90,0.25)"], [1, charts.EXACT]],
        "zmin": 0,
        "zmax": 1,
        "showscale": False,
        "hovertemplate": "%{z:.2p} as likely as the likeliest point<extra></extra>",
    }
    ratio = collapse.diagnostics["setups_per_handover"]
    up = min(span[0] / ratio, span[1])
    line = charts.line("Approximation", [0, up * ratio], [0, up], charts.FORMULA, "dash", showlegend=True)
    x = charts.axis(charts.say("New {jobs} waiting ÷ √load"), (-0.03 * span[0], span[0]))
    y = charts.axis("Handovers waiting ÷ √load", (-0.03 * span[1], span[1]))
    return charts.figure([heat, line], x, y)


def _joint(collapse: Result, load: int) -> Floats:
    """The probabilities, with a row per number of setups and a column per number of handovers."""
    table = {name: np.array(cells) for name, cells in collapse.tables["waiting"].items()}
    own = table["load"] == load
    setups, handovers = table["setups_waiting"][own], table["handovers_waiting"][own]
    joint = np.zeros((setups.max() + 1, handovers.max() + 1))
    joint[setups, handovers] = table["probability"][own]
    return joint
