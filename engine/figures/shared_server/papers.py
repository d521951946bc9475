"""The papers' figures, from the answers of `frontier`, `static_curve` and `conservation`."""

from collections.abc import Sequence

from ...core import Result, Table, in_full, number, rows
from .. import charts
from ..charts import Figure, Trace
from .accuracy import GATE
from .curves import curve, delay_title, dots, loss_against_stay, lost_axis, table_of

_SHARINGS = {
    "cd": ("Capacity division", charts.FORMULA, "solid", 12),
    "ps": ("Processor sharing", charts.CURRENT, "dash", 6),
}
_LOOKS = (("circle-open", 15), ("square-open", 10), ("x-thin-open", 8), ("triangle-up-open", 8))


def frontiers(formula: Result, exact: Result, *static: Result, yours: Result | None = None) -> Figure:
    """The thresholds from L = 1, in the limit and at the real μ_ε, and both static curves if given."""
    from_one = _where(exact.tables["frontier"], "threshold", formula.tables["frontier"]["threshold"])
    traces = [
        curve("Thresholds, approximated", formula.tables["frontier"], charts.FORMULA, mode="lines+markers"),
        curve("Thresholds, exact", from_one, charts.EXACT, "dash", mode="lines+markers"),
    ]
    if static:
        traces.append(curve("Fixed shares, approximated", static[0].tables["gates"], charts.RIVAL))
        traces.append(curve("Fixed shares, exact", static[1].tables["gates"], charts.MUTED, "dash"))
    if yours:
        traces.append(dots("Your policy, exact", table_of([yours]), charts.CURRENT, "diamond", 12))
    return loss_against_stay(traces)


def add_simulated(figure: Figure, estimates: Sequence[Result]) -> None:
    figure["data"].append(dots("Simulation", table_of(estimates), charts.SIMULATED, "square"))


def static_at_two_rates(formula: Result, *exact: Result) -> Figure:
    traces = [curve("Approximation", formula.tables["gates"], charts.FORMULA)]
    for each, shape in zip(exact, ("diamond-open", "circle-open"), strict=True):
        name = f"Exact, at service rate {in_full(each.inputs['eager_service_rate'])}"
        traces.append(dots(name, each.tables["gates"], charts.EXACT, shape))
    return loss_against_stay(traces)


def sharings_at_two_sizes(*curves: Result) -> Figure:
    """Two curves at one size, then two at another."""
    traces = []
    for each, shape in zip(curves, ["circle-open"] * 2 + ["square-open"] * 2, strict=True):
        size = f", {each.inputs['eager_places']:,} places, load {number(each.inputs['eager_load'])}"
        traces.append(_sharing_dots(each, shape, size))
    return loss_against_stay(traces)


def loss_and_delay_against_gate(*curves: Result) -> list[Figure]:
    def against_gate(column: str, axis: charts.Axis) -> Figure:
        traces = []
        for each in curves:
            (name, colour, dash, _), table = _SHARINGS[each.inputs["sharing"]], each.tables["gates"]
            traces.append(charts.line(name, table["gate"], table[column], colour, dash))
        return charts.figure(traces, charts.share_axis(GATE), axis)

    delay = charts.axis(delay_title(), hoverformat=".3r")
    return [against_gate("blocking_probability", lost_axis()), against_gate("mean_sojourn", delay)]


def on_the_law(*curves: Result) -> Figure:
    """Equation 2 of Kavitha and Sinha, which knows no sub-policy, under those that follow it."""
    figure = loss_against_stay([_sharing_dots(each, "circle-open") for each in curves])
    stays, losses = (curves[0].tables["law"][name] for name in ("mean_sojourn", "blocking_probability"))
    figure["data"].insert(0, charts.line("Predicted from the loss alone", stays, losses, charts.CLOUD))
    return figure


def static_beside_dynamic(static: Result, dynamic: Result) -> Figure:
    return loss_against_stay(
        [
            curve("Fixed share", static.tables["gates"], charts.RIVAL),
            curve("The same, but admit all while idle", dynamic.tables["gates"], charts.FORMULA, "dash"),
        ]
    )


def conservation_figure(conservation: Result) -> Figure:
    tuned = conservation.tables["sub_policies"]
    traces = [
        dots(name, _where(conservation.tables["curves"], "sub_policy", [name]), colour, *look)
        for name, look, colour in zip(tuned["sub_policy"], _LOOKS, charts.SERIES, strict=True)
    ]
    for name, prefix, colour in (
        (f"All at {conservation.inputs['common_blocking']:.0%} lost", "", charts.CURRENT),
        (f"The same, with a threshold of {conservation['threshold']:,}", "threshold_", charts.RIVAL),
    ):
        stays, losses = charts.drop_missing(tuned, f"{prefix}mean_sojourn", f"{prefix}blocking_probability")
        if stays:
            table = {"mean_sojourn": stays, "blocking_probability": losses}
            traces.append(dots(name, table, colour, "star", 17))
    return loss_against_stay(traces)


def _where(table: Table, column: str, wanted: Sequence[object]) -> Table:
    kept = [row for row in rows(table) if row[column] in wanted]
    return {name: [row[name] for row in kept] for name in table}


def _sharing_dots(static: Result, shape: str, suffix: str = "") -> Trace:
    name, colour, _, size = _SHARINGS[static.inputs["sharing"]]
    return dots(name + suffix, static.tables["gates"], colour, shape, size)
