"""The first screen: how many servers are needed, and what the current ones achieve."""

from dash import html

from waitfront import catalog, erlang
from waitfront.errors import Unstable
from waitfront.figures.erlang.curves import against_servers
from waitfront.results import Question, Result, Table
from waitfront.words import number

from ...features import check
from ...frame.background import question
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong
from . import words
from .inputs import MODEL, MOST_SERVERS, ErlangInputs, ModelParams, to_model


def draw(setting: Setting[ErlangInputs]) -> View:
    params = to_model(setting.inputs)
    design, curves = catalog.attempt("erlang", "design", params), erlang.by_servers(params)
    need = _need(params, design) if isinstance(design, Result) else notice(words.refused(design))
    asked: list[Result | Question] = [design] if isinstance(design, Result) else []
    try:
        MODEL.require_stable(params)
        lead = [need, _outcome(params, curves.tables["exact"])]
        asked.append(question("erlang", "exact", params))  # the plainest way to that row of the curve
    except Unstable as refusal:
        lead = [need, *_overloaded(curves, refusal)]
    figure = against_servers(curves, simulated=check.simulated(setting, "erlang", params))
    title = "What each number of servers achieves. Click a point to try it."
    return View(
        lead,
        [Chart("staffing", title, figure, wide=True)],
        unstable=_unstable_stretches(setting.inputs, curves),
        asked=[*asked, curves],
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
        words.deciding(design.diagnostics["decided_by"]) if len(MODEL.targets_in(params)) > 1 else "",
    )


def _outcome(params: ModelParams, curve: Table) -> Content:
    row = curve["servers"].index(params.servers)

    def value(metric: str) -> Content:
        return strong(MODEL.metrics[metric].show(curve[metric][row]))

    parts: list[Content] = [f"With your {words.servers(params.servers)} for {number(params.load)} erlangs, "]
    if params.mean_patience == 0:
        parts += [value("abandon_probability"), " of calls are lost"]
    else:
        parts += [value("service_level"), f" are answered within {params.answer_within:g} s, "]
        parts += [value("abandon_probability"), " give up, "] if params.mean_patience else []
        parts += ["the mean wait is ", value("mean_wait")]
    return aside(*parts, " and servers are busy ", value("occupancy"), " of the time.")


def _overloaded(curves: Result, refusal: Unstable) -> Content:
    fewest = curves.diagnostics["fewest_stable"]
    offers = [set_button("Let callers give up (Erlang A)", {"when_busy": "gives_up"})]
    if fewest <= MOST_SERVERS:
        offers.insert(0, set_button(f"Use {words.servers(fewest)}", {"servers": fewest}))
    return [notice(strong("Overloaded. "), refusal.message), html.Div(offers, className="buttons")]


def _unstable_stretches(inputs: ErlangInputs, curves: Result) -> dict[str, tuple[float, float]]:
    if not (edges := curves.diagnostics["overloaded_at"]):
        return {}
    return {
        "servers": (0, edges["servers"]),
        "calls": (edges["arrival_rate"] * inputs.seconds, 1e30),
        "mean_service": (edges["mean_service"], 1e30),
    }


PANEL = Panel("answer", "The answer", draw, keeps=(check.RUN,))
