"""The approximation's error, and Kavitha and Sinha's bounds."""

from ...core import Result, rows
from .. import charts
from ..charts import Figure
from .curves import METRICS, delay_title

GATE = "Share admitted"

_RIVALS = {"same loss": "Fixed share, same loss", "same delay": "Fixed share, same delay"}
_RATIOS = (0.1, 1, 10, 100, 1000, 10_000)


def policy_names(accuracy: Result) -> dict[str, str]:
    """What to call each of the two policies in the tables of `accuracy`."""
    first, last = dict.fromkeys(accuracy.tables["within"]["policy"])
    if first == "given":
        return {first: "Your policy", last: _RIVALS[last]}
    return {first: first.capitalize(), last: "Your fixed share"}


def error_figure(accuracy: Result) -> Figure:
    traces = []
    colours = charts.FORMULA, charts.RIVAL
    for (policy, name), colour in zip(policy_names(accuracy).items(), colours, strict=True):
        errors = [row for row in rows(accuracy.tables["errors"]) if row["policy"] == policy]
        ratios = [row["ratio"] for row in errors]
        for what, column, dash in (("delay", "delay_error", "solid"), ("loss", "blocking_error", "dot")):
            if max(values := [max(row[column], 1e-12) for row in errors]) > 1e-6:
                traces.append(charts.line(f"{name}: {what}", ratios, values, colour, dash))
    tolerances = list(dict.fromkeys(accuracy.tables["within"]["tolerance"]))
    ticks, span = [0.001, *tolerances, 0.2, 1], (_RATIOS[0], _RATIOS[-1])
    title = charts.say(METRICS["rate_ratio"].template)
    figure = charts.figure(
        traces,
        charts.axis(title, span, log=True, hoverformat=".3r")
        | {"tickvals": list(_RATIOS), "ticktext": [f"{each:,}" for each in _RATIOS]},
        charts.axis("Relative error", (4e-4, 2), log=True, hoverformat=".2%")
        | {"tickvals": ticks, "ticktext": [f"{100 * each:g}%" for each in ticks]},
    )
    for tolerance in tolerances:
        charts.rule(figure, "y", tolerance, "", charts.CLOUD, "solid")
    if not traces:
        charts.annotate(figure, "The approximation is exact here, at every rate.", x=0.5, y=0.5)
    elif span[0] <= (ratio := accuracy["rate_ratio"]) <= span[1]:
        charts.mark(figure, ratio, "you are here", charts.INK)
    return figure


def bounds_figure(formula: Result, exact: Result) -> Figure:
    """Chart the bounds on delay, from the formula's and the exact `static_curve` under processor sharing."""
    table, stays = formula.tables["gates"], exact.tables["gates"]["mean_sojourn"]
    gates = table["gate"]
    bounded, upper = charts.drop_missing(table, "gate", "mean_sojourn_upper_bound")
    traces = [
        charts.line("Upper bound", bounded, upper, charts.MUTED, "dash"),
        charts.line("Lower bound", gates, table["mean_sojourn_lower_bound"], charts.MUTED, "dot"),
        charts.points("Exact", gates, stays, charts.EXACT, "diamond-open"),
        charts.line("Approximation", gates, table["mean_sojourn"], charts.FORMULA),
    ]
    stay = charts.axis(delay_title(), charts.round_span(0, 1.5 * max(stays)), hoverformat=".3r")
    return charts.figure(traces, charts.axis(GATE, tickformat=".3~%"), stay)
