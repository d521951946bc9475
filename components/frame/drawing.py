"""The one callback that draws any panel. `assets/frame/panels.mjs` decides when to ask."""

import json
import logging
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from dash import ALL, MATCH, Dash, Input, Output, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from pydantic import BaseModel, ValidationError

from waitfront.core.errors import Unstable, WaitfrontError
from waitfront.core.words import slots, using_vocabulary
from waitfront.figures import charts
from waitfront.jobs.queue import JobQueue

from . import link, url
from .controls import data
from .deferred import draw_with_background_jobs
from .layout import slot
from .look import Look, with_look
from .page import Chart, Content, Page, Panel, Setting, View
from .wording import notice

_GRAPH_CONFIG: Any = {"displayModeBar": False, "showTips": False, "plotGlPixelRatio": 1}


class DrawRequest(BaseModel):
    """What the browser sends."""

    serial: int = 0
    query: dict[str, str] = {}
    kept: dict[str, str] = {}
    action: str | None = None
    held_axes: dict[str, dict[str, list[float]]] = {}
    webgl: bool = True
    brief: bool = False
    look: Look = Look()


def register(app: Dash, pages: Sequence[Page], queue: JobQueue) -> None:
    panels = {slot(page, panel, "ask")["panel"]: (page, panel) for page in pages for panel in page.panels}

    def part(name: str, **more: Any) -> dict[str, Any]:
        return {"part": name, "panel": MATCH, **more}

    @app.callback(
        Output(part("graph", chart=ALL), "figure"),
        Output(part("caption", chart=ALL), "children"),
        *(Output(part(name), "children") for name in ("charts", "lead", "notes")),
        Output(part("reply"), "data-reply"),  # an attribute, as a second callback would slow each redraw
        Input(part("ask"), "data"),
        prevent_initial_call=True,
    )
    def draw(sent: Any) -> tuple[Any, ...]:
        try:
            ask, key = DrawRequest.model_validate(sent), ctx.inputs_list[0]["id"]["panel"]
            page, panel = panels[key]
        except (ValidationError, KeyError):
            raise PreventUpdate from None
        linked = link.read_on(page, ask.query)
        setting = Setting(
            linked.inputs, queue, ask.kept, ask.action, ask.held_axes, linked.options, linked.pins, ask.brief
        )

        def view_at(query: dict[str, str]) -> View:
            before = link.read(page.inputs, query)
            return view_of(
                page, panel, Setting(before.inputs, queue, options=linked.options, pins=before.pins)
            )

        def shown() -> View:
            view = view_of(page, panel, setting)
            return with_look(replace(view, charts=()) if ask.brief else view, ask.look, view_at)

        view = draw_with_background_jobs(panel.name, setting, shown)
        with using_vocabulary(page.vocabulary(linked.options)):
            undo = url.refusal_of_a_number(page.inputs, ask.query) if linked.problems else None
        figures = [
            charts.adapted(chart.figure, ask.held_axes.get(chart.name, {}), ask.webgl)
            for chart in view.charts
        ]
        reply = {
            "panel": key,
            "serial": ask.serial,
            "problems": linked.problems,
            "respelt": page.inputs.respell(ask.query) | link.renamed(linked, ask.query),
            "words": slots(page.vocabulary(linked.options)),
            "undo": undo,
            "kept": view.kept,
            "poll": view.poll,
            "unstable": view.unstable,
            "ranges": {name: asdict(slider) for name, slider in view.ranges.items()},
        }
        # Charts already on the page are updated in place, which is what lets them glide.
        mounted = [output["id"]["chart"] for output in ctx.outputs_list[0]]
        words = plain(view.lead), plain(view.notes)
        if sorted(mounted) == sorted(drawn := [chart.name for chart in view.charts]):
            order = [drawn.index(name) for name in mounted]
            updates = [figures[i] for i in order], [plain(_caption(view.charts[i])) for i in order], no_update
            return *updates, *words, json.dumps(reply)
        frames = [_frame(key, chart, figure) for chart, figure in zip(view.charts, figures, strict=True)]
        unchanged = [no_update] * len(mounted)
        return unchanged, unchanged, no_update if ask.brief else plain(frames), *words, json.dumps(reply)


def view_of(page: Page, panel: Panel, setting: Setting[Any]) -> View:
    """Draw a panel in the user's words. Whatever happens, its old numbers go, and no chart is blank."""
    with using_vocabulary(page.vocabulary(setting.options)):
        try:
            try:
                view = panel.draw(replace(setting, main_controls=page.controls))
            except WaitfrontError as refusal:
                cure = page.cure(setting.inputs, refusal)
                return View(notice(refusal.message, *([" ", cure] if cure else [])))
            if view.is_overloaded:
                cure = page.cure(setting.inputs, Unstable("It is overloaded."))
                view = replace(view, lead=[view.lead, cure])
            return replace(view, charts=[chart for chart in view.charts if chart.figure["data"]])
        except WaitfrontError as refusal:  # of the cure
            return View(notice(refusal.message))
        except Exception:
            logging.getLogger(__name__).exception("Panel %s failed at %r", panel.name, setting.inputs)
            fault = "This panel met an internal fault at this setting; the server's log has the details."
            return View(notice(fault))


def plain(content: Content) -> Content:
    """Components as dicts, in flat lists: Dash cannot show a list within a list.

    One component object in a reply would send all of it down Plotly's slow JSON path.
    """
    if isinstance(content, list | tuple):
        parts = map(plain, content)
        return [each for part in parts for each in (part if isinstance(part, list) else [part])]
    if not isinstance(content, Component):
        return content
    described = content.to_plotly_json()
    if "children" in (props := described["props"]):
        props["children"] = plain(props["children"])
    return described


def _caption(chart: Chart) -> Content:
    """The invitation stands apart from the title, since a report or a picture cannot be clicked."""
    is_clickable = any("loads" in trace.get("meta", ()) for trace in chart.figure["data"])
    invitation = html.Span(" Click a point to try it.", className="invitation")
    return [chart.title, invitation] if is_clickable else chart.title


def _frame(key: str, chart: Chart, figure: charts.Figure) -> html.Figure:
    ids = {"panel": key, "chart": chart.name}
    return html.Figure(
        [
            html.Figcaption(_caption(chart), id={"part": "caption", **ids}),
            dcc.Graph(
                id={"part": "graph", **ids},
                figure=figure,
                config=_GRAPH_CONFIG,
                responsive=True,
                className="graph",
            ),
        ],
        className="wide" if chart.wide else None,
        **data(chart=chart.name),
    )
