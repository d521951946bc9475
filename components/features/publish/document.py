"""The published file itself: the live pages' layout, style sheets and modules, with the answers packed in."""

import base64
import gzip
import posixpath
import re
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

from dash import html
from jinja2 import Environment, PackageLoader
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from waitfront import assets
from waitfront.core.words import say, using_vocabulary
from waitfront.version import VERSION

from ...frame.controls import controls
from ...frame.layout import main_of
from ...frame.markup import as_html, static
from ...frame.page import Content
from ..classroom.lecture import Lecture, address_of, short_key
from .contents import Contents
from .exhibit import Allowance, Exhibit, packed
from .pool import Pool

_ASSETS = Path(assets.__file__).parent
_TEMPLATES = Environment(loader=PackageLoader("waitfront.dashboard", "features"), autoescape=True)
_ENTRY = "features/publish/published.mjs"
_STAND_INS = {"frame/server.mjs": "features/publish/no_server.mjs"}
_IMPORT = re.compile(r'(?m)^((?:import |} ).*?from ")(\.[^"]+)";$')
# Plotly and the modules take about 2.2 MB, and base 64 adds a third to this, so a page stays under 5 MB.
_MOST_BYTES = 1_800_000
_LECTURE_TIMES = 5  # which keeps it under 15 MB


@dataclass(frozen=True)
class Published:
    name: str
    html: str
    notes: list[str]  # what was thinned or left out


def written(contents: Contents, server: str, seconds: float, report: Callable[[float], None]) -> Published:
    """The grids of a page or of a lesson may take `seconds`. A lecture gets several times as much."""
    pool, lecture = Pool(), contents.lecture
    times = min(len(lecture.lessons), _LECTURE_TIMES) if lecture else 1
    exhibits, notes = _packed_exhibits(
        contents, pool, Allowance(times * seconds, times * _MOST_BYTES), report
    )
    made = f"Made by Waitfront {VERSION}, {datetime.now(UTC):%Y-%m-%d}"
    paths = {each.page.path for each in contents.exhibits.values()}
    pages = {
        path: _page(
            [each for each in contents.exhibits.values() if each.page.path == path], made, bool(lecture)
        )
        for path in paths
    }
    if lecture:
        pages["/lessons"] = _outline(lecture, made, server)
        thinning = "Some sliders stop at fewer values than on the live page, to keep the file small."
        notes = [thinning] if notes else []
        notes += [f"{file} is left out. {why}" for file, why in lecture.problems.items()]
    lessons = [lesson.to_dict() for lesson in lecture.lessons] if lecture else []
    held = {
        "server": server,
        "opening": contents.opening,
        "pages": pages,
        "exhibits": exhibits,
        "lessons": lessons,
    }
    title, preview = _title_and_preview(contents)
    text = _TEMPLATES.get_template("publish/published.html").render(
        title=title,
        preview=static(preview),
        made=made,
        link=server + contents.opening,
        has_lessons=bool(lecture),
        icon=quote(_asset("icon.svg")),
        styles=Markup(_styles()),
        first_paint=Markup(_asset("frame/first_paint.js")),
        modules=_modules(),
        entry=_ENTRY,
        contents=base64.b64encode(pool.closed_with(held)).decode(),
        plotly=base64.b64encode(gzip.compress(get_plotlyjs().encode(), 6, mtime=0)).decode(),
    )
    return Published(f"waitfront-{contents.name}.html", text, notes)


def iframe_for(name: str) -> str:
    """The HTML that shows a published file inside another page in the same folder."""
    return f'<iframe src="{quote(name)}" title="Waitfront" width="100%" height="800"></iframe>'


def _packed_exhibits(
    contents: Contents, pool: Pool, allowance: Allowance, report: Callable[[float], None]
) -> tuple[dict[str, Any], list[str]]:
    """Each exhibit that has a slider gets an equal share of what the earlier ones have left."""
    exhibits, notes, began = dict[str, Any](), [], time.monotonic()
    sharing = sum(bool(each.sliders) for each in contents.exhibits.values())
    for place, exhibit in contents.exhibits.items():
        left = (allowance.seconds - time.monotonic() + began, allowance.size - pool.size)
        share = Allowance(*(max(each, 1e-3) / max(sharing, 1) for each in left))
        whole, thinned = packed(
            exhibit, pool, share, lambda done: report((len(exhibits) + done) / len(contents.exhibits))
        )
        ghost = contents.ghosts.get(place)
        exhibits[place] = whole | {"ghost": ghost and packed(ghost, pool, share, report)[0]}
        notes += thinned
        sharing -= bool(exhibit.sliders)
    return exhibits, notes


def _page(exhibits: Sequence[Exhibit], made: str, is_lesson: bool) -> str:
    """The live page's layout, with only the panels and sliders that these exhibits use."""
    page, used = exhibits[0].page, {panel.name for each in exhibits for panel in each.panels}
    sliders = dict.fromkeys(name for each in exhibits for name in each.sliders) or page.main_sliders
    panels = tuple(
        replace(
            panel,
            controls=(),
            reads=None,
            folded=False,
            tools=panel.tools if panel.name.startswith("queue") else None,
        )
        for panel in page.panels
        if panel.name in used
    )
    about = [
        html.Summary(made),
        html.P(html.A("Open this setting on a live server", className="live-link", target="_blank")),
        html.P("Inputs with no slider here are fixed. Those not listed are at their defaults."),
        html.Div(className="fixed-inputs"),
    ]
    sidebar = [
        html.Div(controls(page.inputs, sliders), className="main-controls"),
        html.Details(about, className="about", open=not is_lesson),
    ]
    return str(as_html(main_of(replace(page, panels=panels, examples=()), sidebar)))


def _outline(lecture: Lecture, made: str, server: str) -> str:
    template = _TEMPLATES.get_template("classroom/templates/outline.html")
    names = {
        "lecture": lecture,
        "short_key": short_key,
        "address": lambda *at, **how: "#" + address_of(*at, **how),
    }
    listed = Markup("".join(template.blocks["content"](template.new_context(names))))
    about = html.P(
        [f"{made}. ", html.A("Open the lecture on a live server", href=f"{server}/lessons", target="_blank")],
        className="about",
    )
    return str(as_html(html.Main([listed, about])))


def _title_and_preview(contents: Contents) -> tuple[str, Content]:
    """The preview is for a reader whose mail program runs no scripts."""
    if contents.lecture:
        titles = [lesson.file.title for lesson in contents.lecture.lessons]
        return (
            (titles[0], None)
            if len(titles) == 1
            else ("An introduction to queues", html.Ol(list(map(html.Li, titles))))
        )
    [exhibit] = contents.exhibits.values()
    with using_vocabulary(exhibit.page.vocabulary((setting := exhibit.setting()).options)):
        return say(exhibit.page.heading), exhibit.view(exhibit.page.panels[0], setting).lead


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def _styles() -> str:
    sheets: Iterable[str] = re.findall(r'@import "(.+)";', _asset("main.css"))
    return "\n".join(map(_asset, [*sheets, "features/classroom/sheet.css", "features/publish/published.css"]))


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
