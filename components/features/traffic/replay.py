"""The panel that plays the visitor's own log through the simulator."""

from collections.abc import Sequence

from dash import html

from waitfront import catalog
from waitfront.core.metrics import Metric
from waitfront.core.results import Result, result_from_dict
from waitfront.figures.replay import replay_figure
from waitfront.jobs.queue import Status
from waitfront.studies import log_words
from waitfront.studies.growth import GrowthParams
from waitfront.studies.replay import REPLAYS, usual_settings, values_by

from ...frame.controls import action_button
from ...frame.page import Chart, Content, Panel, View
from ...frame.wording import aside, metric_heading, notice, sentence, strong, table
from . import findings, form
from .command import file_panel
from .design import on_the_log
from .log_case import LogCase, ToModel
from .source import file_in_use, use_button

_MOST_REPLAYED = 80  # all at once, so that the slider then moves freely
_CAPTION = "What each setting would have achieved on your log."


def replay_panel(
    model: str, metrics: Sequence[str], to_model: ToModel = lambda inputs: inputs, against: str | None = None
) -> Panel:
    """The first of the `metrics` is charted, `against` another or else against the setting."""
    varies = REPLAYS[model].varies

    def draw(case: LogCase) -> View:
        setting, opened, log = case.setting, case.opened, case.log
        is_in_use, chosen = file_in_use(model, setting) == "log", getattr(case.params, varies)
        start = is_in_use and setting.action == "run"
        run = case.replay_each({*usual_settings(model, log, _MOST_REPLAYED), chosen}, start)
        closer = case.examine(start)
        if is_in_use and (run.error or run.active):
            return form.unanswered("Replaying", run)
        if not is_in_use or run.answer is None:
            about = aside(f"{log['rows']:,} jobs from {', '.join(opened.names)}, as this page is set.")
            return View(html.Div([use_button("Replay the log", "log"), about], className="buttons"))
        replays = [result_from_dict(each) for each in run.answer]
        own = next(each for each in replays if each.inputs[varies] == chosen)
        why = (refusal := own.diagnostics.get("why_no_model")) and aside(
            "The model has no answer here. ", refusal
        )
        more, growth = _closer_look(closer), setting.options.to(GrowthParams)
        traffic = aside(f"This is at {log_words.traffic_in_words(growth.model_dump())}, as set above.")
        read = aside(opened.reading.summary)
        with log_words.in_seconds():
            figure = replay_figure(replays, own, varies, against or varies, metrics[0])
            return View(
                [
                    _outcome(own),
                    traffic if growth != GrowthParams() else None,
                    more.lead,
                    read,
                ],
                [Chart("replay", _CAPTION, figure, wide=True), *more.charts],
                [
                    _table([catalog.MODELS[model].metrics[name] for name in metrics], own),
                    why,
                    more.notes,
                ],
                poll=more.poll,
            )

    intro = (
        "A replay plays your log job by job, bursts and all, from an empty start until the last job leaves. "
        "The model is given the same log’s measured averages, whatever the traffic sliders say."
    )
    return file_panel(
        "replay", "What would have happened to my log?", on_the_log(model, to_model, draw), intro
    )


def _outcome(own: Result) -> Content:
    setting = {
        name: own.inputs[name] for name in (REPLAYS[own.model].varies, "replicas") if name in own.inputs
    }
    words = catalog.MODELS[own.model].decision.in_words(setting)
    return sentence(f"With {words}, the results would have been: ", *findings.achieved(own), ".")


def _closer_look(run: Status) -> View:
    """The visitor's own setting over time, its headroom, and why the model differs."""
    if run.error or run.active:
        return form.unanswered("Replaying your setting", run)
    if run.answer is None:
        again = action_button("Show this setting over time", "run")
        return View(notes=html.Div(again, className="buttons"))
    found = result_from_dict(run.answer)
    headroom, differs = log_words.headroom(found), log_words.disagreement(found)
    return View(
        aside(headroom) if headroom else None,
        findings.over_time_charts(found, "replayed"),
        [notice(differs) if differs else None, *findings.growth(found)],
    )


def _table(rows: Sequence[Metric], own: Result) -> html.Div:
    def cells(row: Metric) -> list[Content]:
        values = (values_by(source, own).get(row.name) for source in ("replay", "model"))
        return [
            metric_heading(row, own.inputs),
            *("–" if value is None else row.show(value, fine=True) for value in values),
        ]

    return table(
        ["At your setting", strong("Replay", "simulated"), strong("Model", "formula")], map(cells, rows)
    )
