"""Drawing panels with no browser."""

import json
import re
from unittest import mock

from dash import html

from waitfront.dashboard.frame.deferred import draw_with_background_jobs
from waitfront.dashboard.frame.drawing import view_of
from waitfront.dashboard.frame.page import Setting

_INLINE = (html.A, html.Code, html.Em, html.Small, html.Span, html.Strong, html.Sub, html.Sup)
_UNSOUND = re.compile(r"(?<![A-Za-z])(?:nan|inf|None(?! of ))(?![A-Za-z])|internal fault")


def text_of(content):
    """The words in Dash children, with one space between cells, paragraphs and buttons."""
    return re.sub(r"[ \n]*\n[ \n]*", " ", _lines(content)).strip()


def _lines(content):
    if content is None:
        return ""
    if isinstance(content, list | tuple):
        return "".join(map(_lines, content))
    if isinstance(content, str | int | float):
        return str(content)
    inside = _lines(getattr(content, "children", None))
    return inside if isinstance(content, _INLINE) else f"\n{inside}\n"


def draw(page, name, queue=None, kept=None, action=None, **inputs):
    panel = next(panel for panel in page.panels if panel.name == name)
    return panel.draw(Setting(page.inputs(**inputs), queue, kept or {}, action))


def draw_as_served(page, name, queue, kept=None, action=None, **inputs):
    """As `draw`, with slow questions left to jobs, which `drain` then runs."""
    setting = Setting(page.inputs(**inputs), queue, kept or {}, action)
    panel = next(panel for panel in page.panels if panel.name == name)
    with mock.patch.object(queue, "has_worker", return_value=True):
        return draw_with_background_jobs(name, setting, lambda: view_of(page, panel, setting))


def words(view):
    return f"{text_of(view.lead)} {text_of(view.notes)}".strip()


def assert_sound_text(text):
    assert not _UNSOUND.search(text), text


def assert_sound(view):
    """No NaN, infinity or None in a view's prose, captions or charts."""
    figures = json.dumps([chart.figure for chart in view.charts], allow_nan=False, ensure_ascii=False)
    assert_sound_text(" ".join([words(view), *(text_of(chart.title) for chart in view.charts)]))
    assert_sound_text(re.sub(r'"bdata": "[^"]*"', "", figures))
