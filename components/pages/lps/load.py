"""The heavy-traffic curves: response and the chance of waiting against load."""

from waitfront import catalog, lps
from waitfront.figures.lps.curves import load_response_figure, load_waiting_figure
from waitfront.results import Result

from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, sentence, strong
from .inputs import METRICS, LpsInputs


def draw(setting: Setting[LpsInputs]) -> View:
    curves = lps.over_loads(setting.inputs)
    warnings = [aside(warning) for warning in curves.warnings]
    if not curves.tables:
        return View(warnings, asked=[curves])
    drawn = [
        Chart("load-response", "Mean response at your limit", load_response_figure(curves)),
        Chart("load-waiting", "Chance of waiting at your limit", load_waiting_figure(curves)),
    ]
    return View(sentence(*_lead(curves)), drawn, warnings, asked=[curves])


def _lead(curves: Result) -> list[Content]:
    if "capacity" not in curves:
        return ["The server has speed to spare at every load on this chart."]
    opening = f"The server is saturated at load {METRICS['capacity'].cell(curves)}."
    for table in filter(None, map(curves.tables.get, ("exact", "formula"))):
        times = dict(zip(table["share"], table["mean_response"], strict=True))
        if 0.95 in times:
            half, heavy = (
                strong(METRICS["mean_response"].show(times[share]), "ink") for share in (0.5, 0.95)
            )
            return [opening, " A job takes ", half, " at half of that and ", heavy, " at 95% of it."]
    return [opening]


PANEL = Panel(
    "load",
    "What happens as the load grows?",
    draw,
    reads=catalog.MODELS["lps"].system,
    folded=True,
    tab="decide",
    report="recommended",
)
