"""The first screen: the answer in a sentence, over the response at every limit."""

from dash import html

from waitfront.errors import Unstable
from waitfront.models.lps.params import LpsParams
from waitfront.models.lps.speed import capacity
from waitfront.results import Result
from waitfront.words import duration, percent

from ...features import check
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong
from .advice import advice
from .inputs import LpsInputs
from .limit_figure import limit_figure
from .speed import speed_figure
from .sweep import USUAL_REACH, Sweep, sweep
from .two_ways import caveats, two_ways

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
    inputs = setting.inputs
    swept = sweep(inputs)
    current = None
    try:
        both = two_ways(inputs)
        current = both.exact or both.formula
        words = [*(_outcome(inputs, current) if current else ()), *(advice(swept) if swept else ())]
        lead = [sentence(*words), aside(*caveats(both))]
    except Unstable as refusal:
        lead = [notice(strong("Unstable. "), refusal.message, *_way_out(swept))]

    if swept and swept.trusted:
        title = "Mean response at each limit. Lower is better; click a point to load its limit."
        figure = limit_figure(inputs, swept, current, check.simulated(setting, "lps", inputs))
    else:
        title = "The server’s speed at each limit. A limit is stable only where the speed is above the load."
        figure = speed_figure(inputs)
    return View(
        lead, [Chart("limits", title, figure, wide=True)], _notes(), unstable=_unstable(inputs, swept)
    )


def _outcome(params: LpsParams, result: Result) -> list[Content]:
    response = strong(duration(result["mean_response"]))
    if not params.limit:
        return ["With no limit nobody waits, and a job takes ", response, " on average. "]
    wait, waiting = duration(result["mean_wait"]), percent(result["delay_probability"])
    if result["delay_probability"] < 1e-4:
        return [
            f"At a limit of {params.limit:,} a job takes ",
            response,
            " on average and almost never waits. ",
        ]
    return [
        f"At a limit of {params.limit:,} a job takes ",
        response,
        f" on average, {wait} of it waiting; {waiting} of jobs wait. ",
    ]


def _way_out(swept: Sweep | None) -> list[Content]:
    if not swept:
        return []
    limit = swept.trusted.best if swept.trusted else swept.stable[len(swept.stable[:USUAL_REACH]) // 2]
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


def _unstable(params: LpsParams, swept: Sweep | None) -> dict[str, tuple[float, float]]:
    """A slider shades one stretch: for the limit the upper one, unless the limit is too small."""
    stretches = {"load": (min(capacity(params), 1e9), 1e9)}
    if swept:
        first, last = swept.stable[0], swept.stable[-1]
        lower = (params.limit or first) < first or last >= USUAL_REACH
        stretches["limit"] = (0, first - 0.5) if lower else (last + 0.5, 1e9)
    return stretches


PANEL = Panel("answer", "The answer", draw, keeps=(check.RUN,))
