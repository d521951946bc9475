"""The first screen: how many servers are needed, and what the current ones achieve."""

from dash import html

from waitfront import erlang
from waitfront.errors import Unstable, WaitfrontError
from waitfront.figures import charts
from waitfront.models.erlang.params import MOST_SERVERS
from waitfront.models.erlang.stability import fewest_stable
from waitfront.models.erlang.targets import chosen
from waitfront.results import Result
from waitfront.words import number, percent

from ...features import check
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong
from . import words
from .figures import against_servers, headline, server_counts
from .inputs import ErlangInputs, ModelParams, to_model


def draw(setting: Setting[ErlangInputs]) -> View:
    inputs, params = setting.inputs, to_model(setting.inputs)
    needed = None
    try:
        design = erlang.design(params)
        needed = int(design["servers"])
        need = _need(params, design)
    except WaitfrontError as refusal:
        need = notice(words.refused(refusal))
    try:
        now = [_outcome(params, erlang.exact(params))]
    except Unstable as refusal:
        now = _overloaded(params, refusal)

    metric = headline(params)
    [figure] = against_servers(params, server_counts(params, needed), [metric], needed)
    simulated = check.simulated(setting, "erlang", params)
    if simulated and (estimate := simulated.metrics[metric]):
        bars = charts.error_bars(estimate)
        figure["data"].append(
            charts.points("Simulated", [params.servers], [estimate.value], charts.SIMULATED, error_y=bars)
        )
    title = "What each number of servers achieves. Click a point to try it."
    return View(
        [need, *now], [Chart("staffing", title, figure, wide=True)], unstable=_overload(inputs, params)
    )


def _need(params: ModelParams, design: Result) -> Content:
    if not design["servers"]:
        return sentence("With no calls nobody waits, and you need ", strong("0 servers", "ink"), ".")
    roster = [" (", strong(f"{design['scheduled']:,} scheduled", "ink"), ", after shrinkage)"]
    return sentence(
        "You need ",
        strong(words.servers(design["servers"]), "ink"),
        *(roster if params.shrinkage else ()),
        f" to {words.targets(params)}. ",
        words.deciding(design.diagnostics["decided_by"]) if len(chosen(params)) > 1 else "",
    )


def _outcome(params: ModelParams, exact: Result) -> Content:
    parts: list[Content] = [f"With your {words.servers(params.servers)} for {number(params.load)} erlangs, "]
    lost = strong(percent(exact["abandon_probability"]))
    if params.mean_patience == 0:
        parts += [lost, " of calls are lost"]
    else:
        parts += [
            strong(percent(exact["service_level"])),
            f" are answered within {params.answer_within:g} s, ",
        ]
        parts += [lost, " give up, "] if params.mean_patience else []
        parts += ["the mean wait is ", strong(words.seconds(exact["mean_wait"]))]
    return aside(*parts, " and servers are busy ", strong(percent(exact["occupancy"])), " of the time.")


def _overloaded(params: ModelParams, refusal: Unstable) -> Content:
    fewest = int(fewest_stable(params.load))
    offers = [set_button("Let callers give up (Erlang A)", {"when_busy": "gives_up"})]
    if fewest <= MOST_SERVERS:
        offers.insert(0, set_button(f"Use {words.servers(fewest)}", {"servers": fewest}))
    return [notice(strong("Overloaded. "), refusal.message), html.Div(offers, className="buttons")]


def _overload(inputs: ErlangInputs, params: ModelParams) -> dict[str, tuple[float, float]]:
    """The stretches of the sliders at which Erlang C has no steady state."""
    if params.mean_patience is not None:
        return {}
    return {
        "servers": (0, params.load),
        "calls": (params.servers / params.mean_service * inputs.seconds, 1e30),
        "mean_service": (params.servers / max(params.arrival_rate, 1e-20), 1e30),
    }


PANEL = Panel("answer", "The answer", draw, keeps=(check.RUN,))
