"""Charts along the number of tolerant jobs present: a policy, the best rule, and the distribution."""

from ...core import Result
from .. import charts
from ..charts import Figure, Trace
from .accuracy import GATE
from .curves import METRICS

_PRESENT = METRICS["mean_number"].template
_ADMIT, _SOMETIMES, _REFUSE = charts.FORMULA, "#e8c547", "#eba79c"


def policy_figure(policy: Result) -> Figure:
    steps = policy.tables["steps"]
    last = steps["tolerant"][-1]
    edges = [count - 0.5 for count in (*steps["tolerant"], last + max(3, last // 4))]
    style: Trace = {"line": {"shape": "hv"}, "hovertemplate": "%{y:.1%}"}
    traces = [
        charts.line(charts.say(name), edges, steps[column] + steps[column][-1:], colour, dash, **style)
        for name, column, colour, dash in (
            (GATE, "gate", charts.INK, "dot"),
            (METRICS["blocking_probability"].template, "blocking_probability", charts.CURRENT, "solid"),
            ("Speed left to {tolerant_jobs}", "speed_left", charts.FORMULA, "dash"),
        )
    ]
    return charts.figure(
        traces, charts.count_axis(charts.say(_PRESENT), edges[-1]), charts.share_axis("Share")
    )


def admission_map(optimum: Result) -> Figure:
    table = optimum.tables["admit"]
    width = max(table["eager"]) + 1
    admit = [table["gate"][first : first + width] for first in range(0, len(table["gate"]), width)]
    rows = [*admit, *admit[-1:] * 2]
    gap = 2 if len(rows) < 40 and len(rows[0]) < 25 else 0
    cells = {
        "type": "heatmap",
        "z": [list(column) for column in zip(*rows, strict=True)],
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, _REFUSE], [1e-4, _SOMETIMES], [1 - 1e-4, _SOMETIMES], [1, _ADMIT]],
        "showscale": False,
        "xgap": gap,
        "ygap": gap,
        "hoverongaps": False,
        "hovertemplate": charts.say("%{x} {tolerant_jobs}, %{y} {eager_jobs}: admit %{z:.0%}<extra></extra>"),
    }
    keys = [
        charts.points(name, [None], [None], colour, "square", 14)
        for name, colour in (("Admit", _ADMIT), ("Admit a share", _SOMETIMES), ("Turn away", _REFUSE))
    ]
    return charts.figure(
        [cells, *keys],
        charts.count_axis(charts.say(f"{_PRESENT} (last column: or more)"), len(rows), showgrid=False),
        charts.count_axis(charts.say("{Eager_jobs} present"), len(rows[0]), showgrid=False),
    )


def counts_figure(formula: Result, exact: Result | None = None, simulated: Result | None = None) -> Figure:
    """Chart the distribution of the number of tolerant jobs. The results must have the same `counts`."""
    x = list(range(formula.inputs["counts"]))
    names = [f"number_is_{count}" for count in x]
    traces = [charts.bars(x, [formula[name] for name in names], charts.FORMULA, name="Approximation")]
    traces[0]["marker"]["opacity"] = 0.45
    size = 11 if len(x) <= 40 else 5
    if exact:
        shares = [exact[name] for name in names]
        traces.append(charts.points("Exact", x, shares, charts.EXACT, "diamond-open", size, cliponaxis=False))
    if simulated:
        estimates = [each for name in names if (each := simulated.metrics[name])]
        shares = [each.value for each in estimates]
        trace = charts.points("Simulation", x, shares, charts.SIMULATED, "square", size / 2, cliponaxis=False)
        traces.append(trace | {"error_y": charts.error_bars(*estimates) | {"width": 0}})
    share = charts.axis("Share of time", tickformat=".3~%", hoverformat=".2%", rangemode="tozero")
    return charts.figure(traces, charts.count_axis(charts.say(_PRESENT), len(x)), share)
