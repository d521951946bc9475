"""The heavy-traffic curves: response and the chance of waiting against load."""

from waitfront import lps
from waitfront.core import Result, duration, percent, rows, say
from waitfront.figures.lps.curves import load_figure

from ...frame.page import Chart, Content, Setting, View, decide_panel
from ...frame.wording import aside, sentence, strong
from .capacity import rate_in_words
from .inputs import METRICS, MODEL, LpsInputs, keys_read

# Each chart's name, and its metric.
_RESPONSE, _WAITING = ("load-response", "mean_response"), ("load-waiting", "delay_probability")
_SUCCESS = ("load-success", "success_probability")


@decide_panel("load", "What happens as traffic grows?", reads=keys_read(*MODEL.system))
def draw(setting: Setting[LpsInputs]) -> View:
    curves = lps.over_loads(setting.inputs)
    warnings = [aside(warning) for warning in curves.warnings]
    if not curves.tables:
        return View(warnings, asked=[curves])
    has_failures = setting.inputs.can_fail and all(
        "success_probability" in each for each in curves.tables.values()
    )
    drawn = [
        Chart(name, f"{METRICS[metric].label}, at today’s limit", load_figure(curves, metric, by_rate=True))
        for name, metric in (_RESPONSE, _SUCCESS if has_failures else _WAITING)
    ]
    return View(sentence(*_lead(curves)), drawn, warnings, asked=[curves])


def _lead(curves: Result) -> list[Content]:
    if "capacity" not in curves:
        return ["The server has speed to spare at every rate on this chart."]
    most = rate_in_words(curves["capacity"] / curves.inputs["mean_service"])
    opening = f"With today’s limit, the server can finish at most {most}."
    for table in filter(None, map(curves.tables.get, ("exact", "formula", "simulated"))):
        at = {row["share"]: row for row in rows(table) if row["mean_response"]}
        if 0.5 in at and 0.95 in at:
            half, heavy = (strong(duration(at[share]["mean_response"]), "ink") for share in (0.5, 0.95))
            words = [
                opening,
                say(" {A_job} takes "),
                half,
                " at half of that traffic, and ",
                heavy,
                " at 95% of it",
            ]
            success = at[0.95].get("success_probability", 1)
            return [*words, f", where {percent(success)} succeed." if success < 1 else "."]
    return [opening]
