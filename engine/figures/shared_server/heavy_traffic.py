"""The eager jobs alone and waiting: the heavy-traffic curves of two other models, against the load."""

import math
from collections.abc import Sequence

from ...core import Result, in_full
from .. import charts
from ..charts import Figure


def lps_figure(curves: Sequence[Result], stability: Result) -> Figure:
    """Chart `lps.heavy_traffic` at up to four variabilities, and mark the shared server's loads."""
    traces = []
    for result, colour in zip(curves, charts.SERIES, strict=False):
        table, name = result.tables["formula"], f"Variability {result.inputs['service_scv']:g}"
        traces.append(charts.line(name, table["load"], table["mean_response"], colour))
    chance = table["load"], table["delay_probability"]
    traces.append(charts.line("Any variability", *chance, charts.MUTED, yaxis="y2", showlegend=False))
    response = charts.axis(
        "Time to finish", (0.9, 300), log=True, domain=[0, 0.5], dtick=1, hoverformat=".3r"
    )
    waiting = charts.share_axis("Chance of waiting", domain=[0.57, 1])
    return _marked(traces, "Load", response, stability, yaxis2=waiting)


def erlang_figure(curves: Result, stability: Result) -> Figure:
    """Chart `erlang.heavy_traffic`, and mark the shared server's loads."""
    waiting, loss = curves.tables["waiting"], curves.tables["loss"]
    loads = waiting["load_per_server"]
    traces = [
        charts.line("Waits: exact", loads, waiting["erlang_c"], charts.EXACT),
        charts.line("Waits: approximation", loads, waiting["halfin_whitt"], charts.FORMULA, "dash"),
        charts.line("Lost, if none may wait", loss["load_per_server"], loss["erlang_b"], charts.RIVAL, "dot"),
    ]
    return _marked(traces, "Load per server", charts.share_axis("Chance of waiting, or of loss"), stability)


def _marked(
    traces: list[charts.Trace], title: str, y: charts.Axis, stability: Result, **axes: charts.Axis
) -> Figure:
    load, starving = stability["eager_load_at_speed"], 1 - stability["tolerant_load"]
    figure = charts.figure(
        traces, charts.axis(title, (0, math.floor(load) + 1), hoverformat=".3~f"), y, **axes
    )
    sides = ("left", "right") if load <= starving else ("right", "left")
    charts.mark(
        figure,
        load,
        charts.say("your {eager}<br>load") + f", {in_full(load, 4)}",
        charts.CURRENT,
        side=sides[0],
    )
    label = charts.say("{tolerant_jobs}<br>pile up") + (
        f", {in_full(starving, 2)}" if starving > 0 else " at any load"
    )
    charts.mark(figure, max(starving, 0), label, charts.MUTED, row=1, side=sides[1])
    return figure
