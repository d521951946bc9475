"""The panel that plays the visitor's own log through the simulator."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import html

from waitfront import catalog
from waitfront.errors import WaitfrontError
from waitfront.metrics import Metric
from waitfront.params import Params
from waitfront.readers.options import FitOptions
from waitfront.studies.fit import Fit
from waitfront.studies.replay import PLAYERS, require_two_classes
from waitfront.studies.uploaded import replayed

from ...frame.controls import action_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, strong, table
from . import form
from .command import command
from .log import summary
from .opened import kept_keys, open_upload

Entry = dict[str, Any]  # one setting's, from waitfront.files.replay


@dataclass(frozen=True)
class Telling:
    """What a page makes of a replay. Each function gets the entries in order, and the visitor's own."""

    settings: Callable[[Fit], Sequence[int | None]]  # to replay, so that the slider then moves freely
    sentence: Callable[[list[Entry], Entry, Any], Content]  # also gets the page's inputs
    chart: Callable[[list[Entry], Entry], Chart]
    rows: Sequence[str]


def replay_panel(
    model: str, telling: Telling, to_model: Callable[[Any], Params] = lambda inputs: inputs
) -> Panel:
    player = PLAYERS[model]

    def draw(setting: Setting[Any]) -> View:
        opened = open_upload("log", setting.kept)
        if opened.error and opened.names:
            return View(aside("The log cannot be read yet; the panel above says why."))
        if opened.traffic is None:
            return form.unread(opened)
        fitted = summary(opened).fit
        if model == "shared_server":
            require_two_classes(fitted)
        params = to_model(setting.inputs)
        chosen = getattr(params, player.varies)
        options = {
            "window": opened.options.to(FitOptions).model_dump(),
            "model": model,
            "policy": params.model_dump(mode="json", include=set(player.policy)),
            "settings": sorted({*telling.settings(fitted), chosen}, key=lambda value: (value is None, value)),
        }
        run = opened.traffic.study(replayed, options, start=setting.action == "run")
        if run.progress is not None:
            return View(form.working("Replaying", run.progress), poll=True)
        if run.error:
            return View(form.refusal(run.error["message"]))
        if run.answer is None:
            about = aside(
                f"{fitted.overall.rows:,} jobs from {', '.join(opened.names)}, as this page is set."
            )
            return View(
                html.Div([action_button("Replay the log", "run", primary=True), about], className="buttons")
            )
        entries = run.answer["settings"]
        own = next(entry for entry in entries if entry[player.varies] == chosen)
        why = aside("The model has no answer here. ", own["why_no_model"]) if own["model"] is None else None
        return View(
            telling.sentence(entries, own, setting.inputs),
            [telling.chart(entries, own)],
            [_table([catalog.MODELS[model].metrics[name] for name in telling.rows], own), why],
        )

    def draw_in_page_words(setting: Setting[Any]) -> View:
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
        draw_in_page_words,
        intro,
        keeps=kept_keys("log"),
        folded=True,
        tab="data",
        report="sliders",
        command=lambda page, setting: command(page, "replay", setting),
    )


def series(entries: list[Entry], source: str, *names: str) -> list[list[float]]:
    """Columns of metrics, or of the setting itself, over the entries that have them all."""
    rows = [[(entry | (entry.get(source) or {})).get(name) for name in names] for entry in entries]
    return [[row[place] for row in rows if None not in row] for place in range(len(names))]  # type: ignore[misc]


def _table(rows: Sequence[Metric], own: Entry) -> html.Div:
    def cells(row: Metric) -> list[str]:
        values = ((own[source] or {}).get(row.name) for source in ("replay", "model"))
        return [row.label, *("–" if value is None else row.show(value, fine=True) for value in values)]

    return table(
        ["At your setting", strong("Replay", "simulated"), strong("Model", "formula")], map(cells, rows)
    )
