"""The panels that replay the visitor's own log: to find a setting, and to judge the one on the sliders."""

from collections.abc import Callable
from functools import partial
from typing import Any

from dash import html

from waitfront.core import Result, WaitfrontError, result_from_dict, say
from waitfront.jobs.queue import NOT_STARTED
from waitfront.studies.growth import GrowthParams
from waitfront.studies.replay import REPLAYS

from ...frame.controls import controls, set_button, tab_button
from ...frame.options import Options
from ...frame.page import Content, Panel, Setting, View
from ...frame.wording import aside, button_row
from . import findings, form
from .command import file_panel
from .log_case import LogCase, ToModel, adopted, open_log_case
from .opened import open_upload
from .source import NotReady, answer_of, file_in_use, use_button


def replay_panels(
    model: str, targets: tuple[str, ...], to_model: ToModel = lambda inputs: inputs
) -> tuple[Panel, Panel]:
    """Build the design panel and the replay panel. `targets` names the inputs to show on the first."""
    can_crash = REPLAYS[model].during_outage is not None
    growth = [name for name in GrowthParams.model_fields if can_crash or "outage" not in name]
    return (
        file_panel(
            "log-design",
            "What does my log need, and at tomorrow’s traffic?",
            partial(_draw_with_log, model, to_model, _design_view),
            "Each setting is judged by playing your own {jobs} through it. Every tab and the report then "
            "give this answer.",
            controls=targets,
            tools=controls(Options, growth),
            report=None,
            folded=False,
        ),
        file_panel(
            "replay",
            "What would have happened to my log?",
            partial(_draw_with_log, model, to_model, _replay_view),
            "A replay plays your log job by job, bursts and all, through the setting on the sliders. It runs "
            "from an empty start until the last job leaves.",
        ),
    )


def _draw_with_log(
    model: str, to_model: ToModel, draw: Callable[[LogCase], View], setting: Setting[Any]
) -> View:
    """Call `draw` with the uploaded log, or else show why not. The upload panel above explains bad files."""
    opened = open_upload("log", setting.kept)
    if not opened.names:
        return View(aside("Bring a log above, or try the sample."))
    if opened.error:
        return View(aside("The log cannot be read yet; the panel above says why."))
    try:
        return draw(open_log_case(model, to_model, setting))
    except NotReady as waiting:
        return waiting.view
    except WaitfrontError as refusal:
        return View(form.refusal(refusal.message))


def replay_result(case: LogCase, is_design: bool, doing: str = "Replaying") -> Result:
    """The design on the log, or else a replay of the sliders' setting. Raises `NotReady` until it is done."""
    study, label = (case.design, "Find the setting") if is_design else (case.examine, "Replay the log")
    if file_in_use(case.model, case.setting) != "log" or (run := study()) is NOT_STARTED:
        jobs = say(f"By replays of {case.log['rows']:,} {{jobs}}")
        about = aside(jobs, f" from {', '.join(case.opened.names)}.")
        raise NotReady(View(button_row(use_button(label, "log"), about)))
    return result_from_dict(answer_of(run, doing))


def _design_view(case: LogCase) -> View:
    if case.lacks_target:
        return View(aside("Set a target, and the replays will find what meets it."))
    found = replay_result(case, is_design=True)
    adopt = button_row(adopt_button(found), tab_button("See the alternatives", "decide"), is_live=True)
    charts = [findings.settings_chart(found), *findings.over_time_charts(found, "designed")]
    return View([*findings.recommendation(found), adopt], charts, _notes(found))


def _replay_view(case: LogCase) -> View:
    found = replay_result(case, is_design=False)
    return View(findings.outcome(found), findings.over_time_charts(found, "replayed"), _notes(found))


def _notes(found: Result) -> list[Content]:
    opinion = [html.H3("The model, as a second opinion"), *findings.second_opinion(found)]
    return [*findings.growth(found), *opinion]


def adopt_button(found: Result) -> html.Button:
    return set_button("Put it on the sliders", adopted(found), action="run")
