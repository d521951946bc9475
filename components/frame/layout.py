"""The frame around the panels: navigation, the column of controls, and each panel's empty parts."""

import json
from collections.abc import Sequence
from typing import Any

from dash import html

from waitfront.core import slots, specs, to_text
from waitfront.decide.decision import PRICE

from . import examples
from .controls import controls, data, described
from .deferred import CANCELLED_KEY
from .link import MOST_PINS, pin_spelling
from .options import WORDING, Options
from .page import TABS, Content, Page, Panel, Tab
from .url import LINK_FORMAT
from .wording import refillable


def site(pages: Sequence[Page], path: str) -> html.Div:
    current = next((page for page in pages if page.path == (str(path).rstrip("/") or "/")), None)
    links = [
        html.A(page.name, href=page.path, className="current" if page is current else None) for page in pages
    ]
    header = html.Header(
        [
            html.A([html.Img(src="/assets/icon.svg", alt=""), "Waitfront"], href="/", className="brand"),
            html.Nav(links),
            html.A("New? Start here", href="/l/01", title="Why queues form", className="front-door"),
        ]
    )
    missing = html.Main([html.H1("There is no such page"), html.P("Choose one above.")], className="missing")
    return html.Div([header, main_of(current, _sidebar(current)) if current else missing])


def slot(page: Page, panel: Panel, part: str) -> dict[str, str]:
    """The id of one part of a panel."""
    return {"part": part, "panel": f"{page.model}/{panel.name}"}


def main_of(page: Page, sidebar: Content) -> html.Main:
    answer, *others = page.panels
    queue = [panel for panel in others if panel.name == "queue"]
    by_tab = {tab: [panel for panel in others if panel.tab == tab and panel not in queue] for tab in TABS}
    tabs = [tab for tab in TABS if by_tab[tab] or tab == "explore"]
    about = {
        "name": page.name,
        "model": page.model,
        "inputs": list(specs(page.inputs)),
        "specs": [described(spec) for spec in specs(page.inputs).values()],
        "options": list(specs(Options)),
        "mainDefaults": {name: to_text(specs(page.inputs)[name].default) for name in page.controls},
        "mainSliders": page.main_sliders,
        "linkVersion": {"v": LINK_FORMAT},
        "pins": [pin_spelling(number + 1) for number in range(MOST_PINS)],
        "words": slots(page.vocabulary(Options())),
        "tabs": tabs,
        "examples": [examples.described(page, example) for example in page.examples],
    }
    heading = [
        html.H1(refillable(page.heading)),
        examples.chooser(page),
        html.P(refillable(page.intro), className="page-intro"),
        html.P(className="story", role="status"),
    ]
    first_screen = [
        html.Div(id="problems", role="alert"),
        _answer(page, answer),
        *(html.Div(_panel(page, panel), className="in-tab", **data(tab="explore")) for panel in queue),
    ]
    return html.Main(
        [
            html.Div(heading, className="heading"),
            html.Div(
                [html.Button("Controls", className="drawer-handle", **_aria(expanded="true")), *sidebar],
                className="sidebar",
            ),
            html.Div([_tab(tab) for tab in tabs], className="tabs", role="tablist"),
            html.Div(first_screen, className="first-screen"),
            html.Div([_tab_panel(page, tab, by_tab[tab]) for tab in tabs], className="panels"),
        ],
        **data(page=json.dumps(about)),
    )


def _sidebar(page: Page) -> list[Content]:
    wording = html.Div(controls(Options, page.wording), className="own-words") if page.wording else None
    more = _fold(page, "More settings", page.more_controls, wording)
    return [
        html.Div(controls(page.inputs, page.controls, page.headings), className="main-controls"),
        html.Ul(className="chips", **_aria(label="Other settings in force")),
        *(_fold(page, title, names) for title, names in page.folds.items()),
        _fold(page, "Price", [PRICE], controls(Options, ["currency"]))
        if PRICE in specs(page.inputs)
        else None,
        more if page.more_controls or wording else None,
        html.Button("Reset everything", className="reset"),
    ]


def _fold(page: Page, title: str, names: Sequence[str], *more: Content) -> html.Details:
    return html.Details([html.Summary(refillable(title)), controls(page.inputs, names, page.headings), *more])


def _aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def _tab(tab: Tab) -> html.Button:
    label: Content = [TABS[tab], html.Span(className="count")] if tab == "review" else TABS[tab]
    return html.Button(label, id=f"tab-{tab}", role="tab", **_aria(controls=f"in-{tab}"), **data(opens=tab))


def _tab_panel(page: Page, tab: Tab, panels: Sequence[Panel]) -> html.Div:
    return html.Div(
        [_panel(page, panel, is_first=panel is panels[0]) for panel in panels],
        id=f"in-{tab}",
        className="in-tab",
        role="tabpanel",
        hidden=True,
        **_aria(labelledby=f"tab-{tab}"),
        **data(tab=tab),
    )


def _answer(page: Page, panel: Panel) -> html.Section:
    children = [*_parts(page, panel), controls(page.inputs, panel.controls)]
    wiring = _wiring(page, panel) | data(tab="explore")
    return html.Section(children, id=panel.name, className="panel answer", **wiring)


def _panel(page: Page, panel: Panel, is_first: bool = True) -> html.Details | html.Section:
    title = html.H2(refillable(panel.title))
    body = [
        html.P(refillable(panel.intro), className="intro") if panel.intro else None,
        controls(page.inputs, panel.controls),
        refillable(panel.tools),
        *_parts(page, panel),
    ]
    shared = {"id": panel.name, "className": "panel", **_wiring(page, panel)}
    if panel.tab == "theory":
        return html.Details([html.Summary(title), *body], open=is_first or not panel.folded, **shared)
    return html.Section([title, *body], **shared)


def _parts(page: Page, panel: Panel) -> list[Content]:
    """Dash shows the words. The browser draws the charts itself, since React would add nothing but time."""
    lead, notes = (html.Div(id=slot(page, panel, part), className=part) for part in ("lead", "notes"))
    return [lead, html.Div(className="charts"), notes]


def _wiring(page: Page, panel: Panel) -> Content:
    reads = None if panel.reads is None else sorted({*panel.reads, *panel.controls, *WORDING})
    keeps = (*panel.keeps, CANCELLED_KEY)
    wiring = data(
        panel=json.dumps({"key": slot(page, panel, "lead")["panel"], "reads": reads, "keeps": keeps})
    )
    return wiring | (data(report=panel.report) if panel.report else {})
