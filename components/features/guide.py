"""A page’s guide, made from `guide.md` and `guide.svg` in the page's folder."""

import re
from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote
from xml.etree import ElementTree

from dash import dcc, html

from waitfront.core import Params, current_vocabulary, filled, say, slots, specs
from waitfront.figures import charts

from ..frame.options import Options
from ..frame.page import Panel, Setting, View
from ..frame.wording import fold, sentence, symbol, table

_MARKDOWN_SIGN = re.compile(r"[^\w ]|_")
# What all the diagrams share. An image cannot see the page's style sheets.
_KIT = f"""<style>
text {{ font: 15px Inter, system-ui, sans-serif; fill: {charts.INK}; text-anchor: middle }}
.small {{ font-size: 14px; fill: {charts.MUTED} }}
rect, circle {{ fill: none; stroke: {charts.MUTED}; stroke-width: 1.5 }}
path {{ fill: none; stroke: {charts.MUTED}; stroke-width: 2; marker-end: url(#tip) }}
.signal {{ stroke-dasharray: 4 4; stroke-width: 1.5 }}
.first {{ fill: {charts.CURRENT}; stroke: none }}
.second {{ fill: {charts.FORMULA}; stroke: none }}
</style><marker id="tip" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="5" markerHeight="5" orient="auto">
<polygon points="0,0 8,4 0,8" fill="{charts.MUTED}"/></marker></svg>"""


def guide_panel(folder: Path) -> Panel:
    return Panel(
        "guide",
        "What is the model, and where do its formulas come from?",
        lambda setting: _view(folder, setting),
        reads=(),
        folded=True,  # MathJax is large, and is fetched only once the guide is drawn
        tab="theory",
    )


def _view(folder: Path, setting: Setting[Any]) -> View:
    opening, _, text = (folder / "guide.md").read_text(encoding="utf-8").partition("\n\n")
    text = _filled_and_escaped(text, lambda word: _MARKDOWN_SIGN.sub(lambda sign: f"&#{ord(sign[0])};", word))
    drawing = _filled_and_escaped((folder / "guide.svg").read_text(encoding="utf-8"), escape)
    diagram = html.Img(
        src="data:image/svg+xml," + quote(drawing.replace("</svg>", _KIT)),
        alt=ElementTree.fromstring(drawing).findtext("{*}title"),
        className="drawing",
    )
    picture = html.Div([sentence(say(opening)), diagram], className="guide")
    theory = html.Div(dcc.Markdown(text, mathjax=True), className="guide")
    return View([picture, _inputs(type(setting.inputs), setting.main_controls)], notes=theory)


def _inputs(params: type[Params], main: Sequence[str]) -> html.Div:
    """What each control's (?) says. The main ones come first, and the others are folded away."""
    rows = {
        spec.name: [
            [spec.title, *([" ", symbol(spec.symbol)] if spec.symbol else [])],
            spec.description,
            say(spec.unit_in_a_box),
            say(spec.help.how) if spec.help else "",
        ]
        for spec in (specs(params) | specs(Options)).values()
    }
    head = ["Input", "What it means", "Unit", "How to measure or choose it"]
    first = table(head, [rows.pop(name) for name in main])
    others = fold("The other inputs", table(head, rows.values()))
    return html.Div([html.H3("The inputs"), first, others], className="input-table")


def _filled_and_escaped(template: str, quoted: Callable[[str], str]) -> str:
    """Fill the slots of a template with the user's words, escaped so that they are not read as markup."""
    printable = {
        slot: "".join(filter(str.isprintable, word)) for slot, word in slots(current_vocabulary()).items()
    }
    return filled(template, {slot: quoted(word) for slot, word in printable.items()})
