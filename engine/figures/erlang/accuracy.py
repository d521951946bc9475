"""The heavy-traffic limit beside the exact answer, from `erlang.accuracy`."""

from itertools import groupby

from ...core.results import Result, rows
from .. import charts
from ..charts import Figure


def convergence(accuracy: Result) -> Figure:
    """Under Erlang B the loss shrinks like 1/√load, so it is shown scaled up by √load."""
    if accuracy.inputs["mean_patience"] == 0:
        column, here = "scaled_probability", accuracy.diagnostics["scaled_probability"]
        y = charts.axis("Share lost × √load", (0, 2.5), hoverformat=".3f")
    else:
        column, here = "all_busy_probability", accuracy["all_busy_probability"]
        y = charts.share_axis(charts.say("{Jobs} that find all busy"))
    table, colours, traces = accuracy.tables["convergence"], (charts.SERIES[at] for at in (0, 2, 3)), []
    for servers, group in groupby(rows(table), lambda row: row["servers"]):
        spares, values = zip(*((row["spare_capacity"], row[column]) for row in group), strict=True)
        traces.append(
            charts.line(charts.say(f"{servers} {{servers}}"), spares, values, next(colours))
            if servers
            else charts.line("Approximation", spares, values, charts.FORMULA, "dash")
        )
    spare = accuracy.diagnostics["spare_capacity"]
    traces.append(charts.points("Your setting", [spare], [here], charts.CURRENT, "diamond", 14))
    span = round(table["spare_capacity"][0]), table["spare_capacity"][-1]
    x = charts.axis(charts.say("Spare {servers} ÷ √load"), span, hoverformat=".2f")
    return charts.figure(traces, x, y)


def density(accuracy: Result) -> Figure:
    """The number of calls present: the paper's Figure 2, over the exact distribution."""
    table, servers = accuracy.tables["density"], accuracy.inputs["servers"]
    whole = [row for row in rows(table) if row["exact"] is not None]
    counts, chances = ([row[name] for row in whole] for name in ("number", "exact"))
    steps = charts.line("Exact", counts, chances, charts.EXACT, fill="tozeroy")
    steps["line"] |= {"shape": "hvh", "width": 1}
    traces = [steps, charts.line("Approximation", table["number"], table["limit"], charts.FORMULA, "dash")]
    x = charts.axis(charts.say("{Jobs} present"), (counts[0], counts[-1]), hoverformat=",.0f")
    drawn = charts.figure(
        traces, x, charts.axis("Share of the time", rangemode="tozero", tickformat="~%", hoverformat=".3p")
    )
    if counts[0] <= servers <= counts[-1]:
        charts.mark(drawn, servers, "all busy", charts.INK, side="right")
    return drawn
