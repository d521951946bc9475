"""The first screen: the answer in a sentence, over the response at every limit."""

from dash import html

from waitfront import lps
from waitfront.errors import Unstable
from waitfront.fields import specs
from waitfront.figures.lps.limits import limits_figure
from waitfront.figures.lps.speed import speed_figure
from waitfront.results import Result

from ...features import check
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong
from .advice import advice
from .caveats import caveats
from .inputs import METRICS, LpsInputs

_FAR_END = 1e9
_EXAMPLES: dict[str, dict[str, float]] = {
    "A few huge jobs": {"load": 0.8, "service_scv": 19},
    "Jobs much alike": {"service_scv": 0.5},
    "A database that thrashes": {
        "load": 2,
        "limit": 7,
        "service_scv": 19,
        "usl_contention": 0.1,
        "usl_coherency": 0.02,
    },
}


def draw(setting: Setting[LpsInputs]) -> View:
    inputs, current = setting.inputs, None
    try:
        curve = lps.over_limits(inputs)
    except Unstable:
        curve = lps.speed(inputs)
    any_stable = "stable_from" in curve
    try:
        current = lps.accuracy(inputs)
        lead = [
            sentence(*_outcome(current), *(advice(curve) if any_stable else ())),
            aside(*caveats(current)),
        ]
    except Unstable as refusal:
        lead = [notice(strong("Unstable. "), refusal.message, *(_way_out(curve) if any_stable else ()))]

    asked = [current, curve] if current else [curve]
    if "best_limit" in curve:
        title = "Mean response at each limit. Lower is better; click a point to load its limit."
        figure = limits_figure(curve, current, check.simulated(setting, "lps", inputs))
    else:
        title = "The server’s speed at each limit. A limit is stable only where the speed is above the load."
        asked.append(speeds := lps.speed(inputs))
        figure = speed_figure(speeds)
    drawn = [Chart("limits", title, figure, wide=True)]
    return View(lead, drawn, _notes(), unstable=_unstable(curve), asked=asked)


def _outcome(result: Result) -> list[Content]:
    if not result.metrics:
        return []
    response, wait, waiting = (
        METRICS[name].cell(result) for name in ("mean_response", "mean_wait", "delay_probability")
    )
    if not (limit := result.inputs["limit"]):
        return ["With no limit nobody waits, and a job takes ", strong(response), " on average. "]
    rest = f", {wait} of it waiting; {waiting} of jobs wait"
    if result["delay_probability"] < 1e-4:
        rest = " and almost never waits"
    return [f"At a limit of {limit:,} a job takes ", strong(response), f" on average{rest}. "]


def _way_out(curve: Result) -> list[Content]:
    limit = curve.diagnostics["suggested_limit"]
    return [" ", set_button(f"Set the limit to {limit:,}", {"limit": limit})]


def _notes() -> list[Content]:
    examples = [set_button(name, values, reset=True) for name, values in _EXAMPLES.items()]
    return [
        html.Div(["Try:", *examples], className="buttons"),
        aside(
            "This is limited processor sharing (LPS). It queues the jobs that find the server full, where "
            "the shared server’s eager sub-policy of the same name loses them. Variability is the squared "
            "coefficient of variation (SCV): 0 if all are equal, 1 if exponential."
        ),
    ]


def _unstable(curve: Result) -> dict[str, tuple[float, float]]:
    """A slider shades one stretch: for the limit the upper one, unless the limit is too small."""
    stretches = {"load": (min(curve.get("capacity", _FAR_END), _FAR_END), _FAR_END)}
    if (first := curve.get("stable_from")) and (slider := specs(LpsInputs)["limit"].slider):
        last = curve.get("stable_to", _FAR_END)
        lower = (curve.inputs["limit"] or first) < first or last >= slider.high
        stretches["limit"] = (0, first - 0.5) if lower else (last + 0.5, _FAR_END)
    return stretches


PANEL = Panel("answer", "The answer", draw, keeps=(check.RUN,))
