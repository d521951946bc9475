"""The first screen: how many servers are needed, and what the current ones achieve."""

from dash import html

from waitfront import Busy, Result, Unstable, catalog, erlang
from waitfront.core import number, say
from waitfront.figures.erlang.curves import against_servers, headline

from ...features import check
from ...features.review.profile import source
from ...features.review.server_count import NONE_NEEDED, overload_notice
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Setting, View, panel
from ...frame.ranges import following
from ...frame.wording import aside, mark, sentence, strong
from . import words
from .inputs import MODEL, ErlangInputs, to_model
from .words import ADVICE

_SCALED = ("calls", "mean_service", "patience", "servers", "answer_within", "max_mean_wait", "queue_limit")


@panel("answer", "The answer", keeps=(check.RUN,))
def draw(setting: Setting[ErlangInputs]) -> View:
    inputs, params = setting.inputs, to_model(setting.inputs)
    design, today = ADVICE.design(inputs), catalog.attempt("erlang", "auto", params)
    curves = erlang.by_servers(params)
    decided_by = design.diagnostics["decided_by"] if isinstance(design, Result) else None
    metric = MODEL.targets.get(decided_by or "", headline(curves))
    yours = words.on_duty(params.servers, curves.diagnostics["scheduled"])
    if not params.load:
        lead = [sentence(say(NONE_NEEDED))]
    elif isinstance(today, Unstable):
        give_up = set_button(say("Let {jobs} give up"), {"when_busy": "gives_up"})
        grows = "the redials grow" if params.redials else "the queue grows"
        lead = [
            sentence(strong("Overloaded. "), *ADVICE.need(inputs, design), ADVICE.way_back(inputs)),
            overload_notice(params, f"{grows} without end", None if params.loses_calls else give_up),
        ]
    elif isinstance(today, Busy):
        lead = [sentence(*ADVICE.need(inputs, design), f"Simulating your {yours}…")]
    elif not isinstance(today, Result):
        raise today
    else:
        achieved = [f"With your {yours}, ", *words.achieved(metric, today[metric], params), ". "]
        doubts = catalog.recommendation(design).remarks if isinstance(design, Result) else []
        lead = [*ADVICE.headline(inputs, design, today, achieved), *map(aside, doubts)]
        lead.append(_remarks(inputs, today, metric))
    needed = design["servers"] if isinstance(design, Result) else None
    figure = against_servers(curves, metric, check.simulated(setting, "erlang", params), needed)
    title = say("What each number of {servers} achieves.")
    return View(
        lead,
        [Chart("staffing", title, figure, wide=True)] if curves.tables["exact"]["servers"] else [],
        unstable=_overloaded_ranges(inputs, curves),
        ranges=following(inputs, _SCALED),
        asked=[each for each in (design, today, curves) if isinstance(each, Result)],
    )


def _remarks(inputs: ErlangInputs, today: Result, headline_metric: str) -> Content:
    """The metrics that the headline left out, and what the approximation would say."""
    params, others = to_model(inputs), words.main_metrics(inputs)
    *first, last = (words.achieved(name, today[name], params) for name in others if name != headline_metric)
    clauses = [part for clause in first for part in (*clause, ", ")][:-1]
    other_metrics = aside("Also, ", *clauses, " and " if first else "", *last, ".")
    limit, metric = erlang.formula(params), MODEL.metrics[headline_metric]
    marks = [
        mark(
            "How close is the approximation?",
            f"The paper’s approximation, which is the dashed curve, would give {metric.cell(limit)} where "
            f"{source(today)} gives {metric.cell(today)}. It is closer for larger systems. The advice does "
            "not depend on it.",
        )
    ]
    if params.redials:
        why = (
            f"Each {{job}} takes {number(today['attempts_per_job'])} attempts on average, and the "
            "percentages count every attempt. The curves only approximate redials, so the text comes "
            "from a simulation."
        )
        marks.append(mark("Redials: simulated", say(why)))
    return html.Div([other_metrics, *marks], className="remarks")


def _overloaded_ranges(inputs: ErlangInputs, curves: Result) -> dict[str, tuple[float, float]]:
    if not (edges := curves.diagnostics["overloaded_at"]):
        return {}
    return {
        "servers": (0, edges["servers"]),
        "calls": (edges["arrival_rate"] * inputs.seconds, 1e30),
        "mean_service": (edges["mean_service"], 1e30),
    }
