"""The panel that finds a setting by replaying the visitor's own log, at the growth that they plan for."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import html

from waitfront import catalog
from waitfront.errors import WaitfrontError
from waitfront.fields import specs
from waitfront.jobs.files import Studied
from waitfront.params import Params
from waitfront.results import Result, result_from_dict
from waitfront.studies.growth import GrowthParams
from waitfront.studies.replay import REPLAYS, require_classes
from waitfront.studies.uploaded import designed, judged
from waitfront.words import say

from ...frame.controls import action_button, controls, data, set_button
from ...frame.options import Options
from ...frame.page import Panel, Setting, View
from ...frame.wording import aside
from . import findings, form
from .command import command
from .log import measure
from .opened import Opened, kept_keys, open_upload
from .questions import design_inputs, own_inputs, question

DESIGNED = "log_designed"  # kept, so that the page's answer is drawn again when a design has ended


def design_panel(
    model: str, targets: tuple[str, ...], to_model: Callable[[Any], Params] = lambda inputs: inputs
) -> Panel:
    """`targets` are the page's inputs to show beside the growth."""

    def draw(setting: Setting[Any]) -> View:
        opened = open_upload("log", setting.kept)
        if isinstance(log := measured_log(opened, model), View):
            return log
        params = to_model(setting.inputs)
        if lacks_target(model, params):
            return View(aside("Set a target, and the replays will find what meets it."))
        run = run_design(opened, model, params, setting, start=setting.action == "run")
        if run.error or run.progress is not None:
            return replace(form.unanswered("Replaying", run), kept={DESIGNED: ""})
        if run.answer is None:
            about = aside(say(f"By replays of {log['rows']:,} {{jobs}}"), f" from {', '.join(opened.names)}.")
            start = action_button("Find the setting", "run", primary=True)
            return View(html.Div([start, about], className="buttons"), kept={DESIGNED: ""})
        return replace(_view(result_from_dict(run.answer)), kept={DESIGNED: "yes"})

    return Panel(
        "log-design",
        "What does my log need, and at tomorrow’s traffic?",
        draw,
        "With a log in hand, the log decides: each setting is judged by playing your own {jobs} through it. "
        "The report then rests on this answer.",
        controls=targets,
        keeps=kept_keys("log"),
        tools=controls(Options, GrowthParams.model_fields),
        tab="data",
        command=lambda page, setting: command(page, "log-design", setting),
    )


def measured_log(opened: Opened, model: str) -> dict[str, Any] | View:
    """The record of a log that this model can replay, or else what to show in its place."""
    if not opened.names:
        return View(aside("Bring a log above, or try the sample."))
    if opened.error:
        return View(aside("The log cannot be read yet; the panel above says why."))
    if opened.traffic is None:
        return form.unread(opened)
    if (measuring := measure(opened)).answer is None:
        return form.unanswered("Measuring", measuring)
    log: dict[str, Any] = measuring.answer
    try:
        sizes = {name: each["mean_service"] for name, each in log["classes"].items()}
        require_classes(model, sizes, log["eager_class"])
    except WaitfrontError as refusal:
        return View(form.refusal(refusal.message))
    return log


def lacks_target(model: str, params: Params) -> bool:
    return REPLAYS[model].needs_target and not catalog.MODELS[model].targets_in(params)


def run_design(opened: Opened, model: str, params: Params, setting: Setting[Any], start: bool) -> Studied:
    assert opened.traffic
    asked = question(opened, model, inputs=design_inputs(model, params, setting))
    return opened.traffic.study(designed, asked, start)


def run_own(opened: Opened, model: str, params: Params, setting: Setting[Any], start: bool) -> Studied:
    """Examine the setting on the sliders."""
    assert opened.traffic
    return opened.traffic.study(
        judged, question(opened, model, inputs=own_inputs(model, params, setting.options)), start
    )


def adopted(found: Result) -> dict[str, Any]:
    """The inputs that put a design's answer on the sliders."""
    known = specs(catalog.find(found.model, "exact").params)
    cleared = {name: known[name].default for name in REPLAYS[found.model].sought if found.method == "design"}
    return cleared | dict(found.diagnostics["setting"])


def _view(found: Result) -> View:
    adopt = set_button("Put it on the sliders", adopted(found), action="run")
    whose = "at the recommended setting" if found.diagnostics["meets"] else "at the nearest setting"
    return View(
        [*findings.recommendation(found), html.Div(adopt, className="buttons", **data(live=""))],
        [findings.settings_chart(found), *findings.over_time_charts(found, "designed", whose)],
        [
            findings.alternatives(found),
            *findings.growth(found),
            html.H3("The model, as a second opinion"),
            *findings.second_opinion(found),
        ],
    )
