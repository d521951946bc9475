"""The panel that plays the visitor's own log through the simulator."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from dash import html

from waitfront import catalog
from waitfront.errors import WaitfrontError
from waitfront.figures.charts import Figure
from waitfront.metrics import Metric
from waitfront.params import Params
from waitfront.readers.options import FitOptions
from waitfront.studies.replay import (
    REPLAYS,
    Entry,
    policy_names,
    require_classes,
    usual_settings,
)
from waitfront.studies.uploaded import replayed
from waitfront.words import speaking, spoken

from ...frame.controls import action_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, strong, table
from . import form
from .command import command
from .log import measure
from .opened import kept_keys, open_upload
from .units import in_seconds

_MOST_REPLAYED = 80  # all at once, so that the slider then moves freely


def replay_panel(
    model: str,
    *,
    sentence: Callable[[list[Entry], Entry, Any], Content],
    figure: Callable[[list[Entry], Entry], Figure],
    caption: str,
    metrics: Sequence[str],
    to_model: Callable[[Any], Params] = lambda inputs: inputs,
) -> Panel:
    """`sentence` and `figure` get the entries in order and the visitor's own; `sentence` also the inputs."""
    varies = REPLAYS[model].varies

    def draw(setting: Setting[Any]) -> View:
        opened = open_upload("log", setting.kept)
        if opened.error and opened.names:
            return View(aside("The log cannot be read yet; the panel above says why."))
        if opened.traffic is None:
            return form.unread(opened)
        if (log := (measuring := measure(opened)).answer) is None:
            return form.unanswered("Measuring", measuring)
        sizes = {name: each["mean_service"] for name, each in log["classes"].items()}
        require_classes(model, sizes, log["eager_class"])
        params = to_model(setting.inputs)
        chosen = getattr(params, varies)
        settings = {*usual_settings(model, log, _MOST_REPLAYED), chosen}
        policy = params.model_dump(mode="json", include=set(policy_names(model)))
        question = {
            "window": opened.options.to(FitOptions).model_dump(),
            "model": model,
            "policy": in_seconds(policy, type(params)),
            "settings": sorted(settings, key=lambda value: (value is None, value)),
        }
        run = opened.traffic.study(replayed, question, start=setting.action == "run")
        if run.error or run.progress is not None:
            return form.unanswered("Replaying", run)
        if run.answer is None:
            about = aside(f"{log['rows']:,} jobs from {', '.join(opened.names)}, as this page is set.")
            return View(
                html.Div([action_button("Replay the log", "run", primary=True), about], className="buttons")
            )
        entries = run.answer["settings"]
        own = next(entry for entry in entries if entry[varies] == chosen)
        why = aside("The model has no answer here. ", own["why_no_model"]) if own["model"] is None else None
        with speaking(replace(spoken(), time_unit="s")):
            return View(
                [sentence(entries, own, setting.inputs), aside(opened.reading.summary)],
                [Chart("replay", caption, figure(entries, own), wide=True)],
                [_table([catalog.MODELS[model].metrics[name] for name in metrics], own), why],
            )

    def draw_or_refuse(setting: Setting[Any]) -> View:
        try:
            return draw(setting)
        except WaitfrontError as refusal:
            return View(form.refusal(refusal.message))

    intro = (
        "A replay plays your log job by job, bursts and all, from an empty start until the last job leaves. "
        "The model is given the same log’s measured averages, whatever the traffic sliders say."
    )
    return Panel(
        "replay",
        "What would have happened to my log?",
        draw_or_refuse,
        intro,
        keeps=kept_keys("log"),
        folded=True,
        tab="data",
        report="sliders",
        command=lambda page, setting: command(page, "replay", setting),
    )


def _table(rows: Sequence[Metric], own: Entry) -> html.Div:
    def cells(row: Metric) -> list[str]:
        values = ((own[source] or {}).get(row.name) for source in ("replay", "model"))
        return [row.label, *("–" if value is None else row.show(value, fine=True) for value in values)]

    return table(
        ["At your setting", strong("Replay", "simulated"), strong("Model", "formula")], map(cells, rows)
    )
