"""The published file itself: the live pages' layout, style sheets and modules, with the answers packed in."""

import base64
import gzip
import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from dash import html
from plotly.offline import get_plotlyjs

from waitfront import assets
from waitfront.core import say, using_vocabulary
from waitfront.version import VERSION

from ...frame.controls import controls
from ...frame.layout import main_of
from ...frame.markup import as_html, static
from ..classroom.lecture import Lecture, address_of, short_key
from ..review.report import TEMPLATES
from .contents import Contents
from .exhibit import Allowance, Exhibit, pack_all
from .pool import Pool

_ASSETS = Path(assets.__file__).parent
_ENTRY = "features/publish/published.mjs"
_STAND_INS = {"frame/server.mjs": "features/publish/no_server.mjs"}
_IMPORT = re.compile(r'(?m)^((?:import |} ).*?from ")(\.[^"]+)";$')
# Of compressed views. With a third more for base 64, and 2.2 MB of scripts, a page stays under 5 MB.
_MOST_BYTES = 1_800_000
_LECTURE_FACTOR = 5  # a lecture gets this many times a page's time and bytes, and stays under 15 MB
_THINNED = "Some sliders stop at fewer values than on the live page, to keep the file small."


@dataclass(frozen=True)
class Published:
    name: str
    html: str
    notes: list[str]  # what was thinned or left out


def build_file(
    contents: Contents, server: str, seconds: float, on_progress: Callable[[float], None]
) -> Published:
    """Spend about `seconds` on the sliders' values of a page or a lesson, and more on a lecture's."""
    pool, lecture = Pool(), contents.lecture
    times = min(len(lecture.lessons), _LECTURE_FACTOR) if lecture else 1
    exhibits, notes = pack_all(
        contents.exhibits, pool, Allowance(times * seconds, times * _MOST_BYTES), on_progress
    )
    version_line = f"Made by Waitfront {VERSION}, {datetime.now(UTC):%Y-%m-%d}"
    pages = {
        path: _page(contents, path, version_line)
        for path in {each.page.path for each in contents.exhibits.values()}
    }
    payload: dict[str, Any] = {
        "server": server,
        "opening": contents.opening,
        "pages": pages,
        "exhibits": exhibits,
    }
    if lecture:
        pages["/lessons"] = _outline(lecture, version_line, server)
        payload["lessons"] = [lesson.to_dict() for lesson in lecture.lessons]
        notes = [_THINNED, *lecture.notes] if notes else lecture.notes
    text = TEMPLATES.get_template("publish/published.html").render(
        lecture=lecture,
        opening=None if lecture else _opening_answer(contents.exhibits[""]),
        version_line=version_line,
        link=server + contents.opening,
        asset=_asset,
        styles=re.findall(r'@import "(.+)";', _asset("main.css")),
        modules=_modules(),
        contents=base64.b64encode(pool.finish(payload)).decode(),
        plotly=base64.b64encode(gzip.compress(get_plotlyjs().encode(), 6, mtime=0)).decode(),
    )
    return Published(f"waitfront-{contents.name}.html", text, notes)


def iframe_for(name: str) -> str:
    """The HTML that shows a published file inside another page in the same folder."""
    return f'<iframe src="{quote(name)}" title="Waitfront" width="100%" height="800"></iframe>'


def _page(contents: Contents, path: str, version_line: str) -> str:
    """The live page's layout, with only the panels and sliders that the file uses."""
    exhibits = [each for each in contents.exhibits.values() if each.page.path == path]
    page, used = exhibits[0].page, {panel.name for each in exhibits for panel in each.panels}
    sliders = dict.fromkeys(name for each in exhibits for name in each.sliders) or page.main_sliders
    bare = (
        replace(panel, controls=(), reads=None, folded=False) for panel in page.panels if panel.name in used
    )
    panels = tuple(each if each.name.startswith("queue") else replace(each, tools=None) for each in bare)
    about = [
        html.Summary(version_line),
        html.P(html.A("Open this setting on a live server", className="live-link", target="_blank")),
        html.P("Inputs with no slider here are fixed. Those not listed are at their defaults."),
        html.Div(className="fixed-inputs"),
    ]
    sidebar = [
        html.Div(controls(page.inputs, sliders), className="main-controls"),
        html.Details(about, className="about", open=not contents.lecture),
    ]
    return str(as_html(main_of(replace(page, panels=panels, examples=()), sidebar)))


def _outline(lecture: Lecture, version_line: str, server: str) -> str:
    outline = TEMPLATES.get_template("classroom/templates/outline.html")
    return outline.render(
        frame=TEMPLATES.get_template("publish/outline.html"),
        lecture=lecture,
        address=partial(address_of, start="#"),
        short_key=short_key,
        version_line=version_line,
        server=server,
    )


def _opening_answer(exhibit: Exhibit) -> dict[str, str]:
    """For a reader whose mail program runs no scripts."""
    page, setting = exhibit.page, exhibit.setting()
    with using_vocabulary(page.vocabulary(setting.options)):
        return {"title": say(page.heading), "words": static(exhibit.view(page.panels[0], setting).lead)}


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _modules() -> dict[str, str]:
    """For an import map: the entry point and all that it imports, each as a data URL.

    Such a URL has no folder, so every relative import is replaced by the module's name in the map.
    """
    modules, names = {}, [_ENTRY]
    for name in names:  # the list grows as imports are found
        text = _asset(name)
        for start, relative in _IMPORT.findall(text):
            imported = posixpath.normpath(posixpath.join(posixpath.dirname(name), relative))
            imported = _STAND_INS.get(imported, imported)
            text = text.replace(f'{start}{relative}"', f'{start}{imported}"')
            names += [] if imported in names else [imported]
        modules[name] = f"data:text/javascript;base64,{base64.b64encode(text.encode()).decode()}"
    return modules
