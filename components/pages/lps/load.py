"""The heavy-traffic curves: response and the chance of waiting against load."""

from waitfront import lps
from waitfront.figures.lps.curves import load_response_figure, load_success_figure, load_waiting_figure
from waitfront.results import Result
from waitfront.words import percent, say

from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, sentence, strong
from .capacity import rate_in_words
from .inputs import METRICS, MODEL, LpsInputs, keys_read


def draw(setting: Setting[LpsInputs]) -> View:
    curves = lps.over_loads(setting.inputs)
    warnings = [aside(warning) for warning in curves.warnings]
    if not curves.tables:
        return View(warnings, asked=[curves])
    drawn = [
        Chart("load-response", "Mean response at your limit", load_response_figure(curves, by_rate=True)),
        Chart("load-waiting", "Chance of waiting at your limit", load_waiting_figure(curves, by_rate=True)),
    ]
    if all("success_probability" in table for table in curves.tables.values()) and setting.inputs.can_fail:
        drawn[1] = Chart("load-success", "The share that succeeds", load_success_figure(curves, by_rate=True))
    return View(sentence(*_lead(curves)), drawn, warnings, asked=[curves])


def _lead(curves: Result) -> list[Content]:
    if "capacity" not in curves:
        return ["The server has speed to spare at every rate on this chart."]
    most = rate_in_words(curves["capacity"] / curves.inputs["mean_service"])
    opening = f"At your limit the server is full at {most}."
    for table in filter(None, map(curves.tables.get, ("exact", "formula", "simulated"))):
        times = dict(zip(table["share"], table["mean_response"], strict=True))
        if times.get(0.95) and times.get(0.5):
            half, heavy = (
                strong(METRICS["mean_response"].show(times[share]), "ink") for share in (0.5, 0.95)
            )
            words = [opening, say(" {A_job} takes "), half, " at half of that and ", heavy, " at 95% of it"]
            success = dict(zip(table["share"], table.get("success_probability", ()), strict=False)).get(
                0.95, 1
            )
            return [*words, f", where {percent(success)} succeed." if success < 1 else "."]
    return [opening]


PANEL = Panel(
    "load",
    "What happens as traffic grows?",
    draw,
    reads=keys_read(*MODEL.system),
    tab="decide",
    report="recommended",
)
