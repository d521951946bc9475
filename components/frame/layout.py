"""The frame around the panels: navigation, the column of controls, and each panel's empty parts."""

import json
from collections.abc import Sequence

from dash import dcc, html

from waitfront.fields import specs, to_text
from waitfront.words import slots

from .controls import controls, data, set_button
from .link import MOST_PINS, pin_spelling
from .options import WORDING, Options
from .page import TABS, Content, Page, Panel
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
        ]
    )
    missing = html.Main([html.H1("There is no such page"), html.P("Choose one above.")], className="missing")
    return html.Div([header, _page(current) if current else missing])


def slot(page: Page, panel: Panel, part: str) -> dict[str, str]:
    """The id of one part of a panel."""
    return {"part": part, "panel": f"{page.model}/{panel.name}"}


def _page(page: Page) -> html.Main:
    wording = html.Div(controls(Options, page.wording), className="own-words") if page.wording else None
    more = html.Details([html.Summary("More settings"), controls(page.inputs, page.more_controls), wording])
    sidebar = html.Div(
        [
            html.Div(controls(page.inputs, page.controls), className="main-controls"),
            more if page.more_controls or wording else None,
            set_button("Reset everything", {}, reset=True),
        ],
        className="sidebar",
    )
    answer, *others = page.panels
    described = {
        "name": page.name,
        "model": page.model,
        "inputs": list(specs(page.inputs)),
        "options": list(specs(Options)),
        "mainDefaults": {name: to_text(specs(page.inputs)[name].default) for name in page.controls},
        "linkVersion": {"v": LINK_FORMAT},
        "pins": [pin_spelling(number + 1) for number in range(MOST_PINS)],
        "words": slots(page.vocabulary(Options())),
    }
    return html.Main(
        [
            html.Div(
                [html.H1(refillable(page.heading)), html.P(refillable(page.intro))], className="heading"
            ),
            sidebar,
            html.Div(
                [html.Div(id="problems", role="alert"), _answer(page, answer)], className="first-screen"
            ),
            html.Div(_folds(page, others), className="panels"),
        ],
        **data(page=json.dumps(described)),
    )


def _answer(page: Page, panel: Panel) -> html.Section:
    children = [*_parts(page, panel), controls(page.inputs, panel.controls)]
    return html.Section(children, id=panel.name, className="panel answer", **_wiring(page, panel))


def _folds(page: Page, panels: Sequence[Panel]) -> list[html.Details]:
    tabs = [[panel for panel in panels if panel.tab == tab] for tab in TABS]
    return [_fold(page, panel, panel is tab[0]) for tab in tabs for panel in tab]


def _fold(page: Page, panel: Panel, opens_tab: bool) -> html.Details:
    children = [
        html.Summary(html.H2(refillable(panel.title))),
        html.P(refillable(panel.intro), className="intro") if panel.intro else None,
        controls(page.inputs, panel.controls),
        refillable(panel.tools),
        *_parts(page, panel),
    ]
    group = data(group=TABS[panel.tab]) if opens_tab else {}
    return html.Details(
        children, id=panel.name, open=not panel.folded, className="panel", **_wiring(page, panel), **group
    )


def _parts(page: Page, panel: Panel) -> list[Content]:
    return [
        *(html.Div(id=slot(page, panel, part), className=part) for part in ("lead", "charts", "notes")),
        *(dcc.Store(id=slot(page, panel, part)) for part in ("ask", "reply")),
    ]


def _wiring(page: Page, panel: Panel) -> Content:
    reads = None if panel.reads is None else sorted({*panel.reads, *panel.controls, *WORDING})
    return data(panel=json.dumps({"ask": slot(page, panel, "ask"), "reads": reads, "keeps": panel.keeps}))
