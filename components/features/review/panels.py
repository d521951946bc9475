"""The review's panels. The browser's modules fill their tools."""

import json
from functools import partial
from typing import Any

from dash import html

from ...frame.controls import data
from ...frame.link import LONGEST_NAME, ON_THE_SLIDERS
from ...frame.page import Panel, Setting, View
from ...frame.wording import aside
from . import compare, stress
from .profile import Review


def review_panels(review: Review) -> tuple[Panel, ...]:
    rules = {"longest": LONGEST_NAME, "reserved": ON_THE_SLIDERS, "targets": review.target_keys}
    pins, report = html.Div(**data(tools="pins", pins=json.dumps(rules))), html.Div(**data(tools="report"))
    comparing, panel = partial(compare.draw, review), partial(Panel, tab="review")
    return (
        panel("stress", "What if things go wrong?", partial(stress.draw, review)),
        panel("scenarios", "How do my scenarios compare?", comparing, tools=pins, report="sliders"),
        panel("report", "How do I take this to a review?", _what_the_report_holds, reads=(), tools=report),
    )


def _what_the_report_holds(_: Setting[Any]) -> View:
    return View(
        aside(
            "The report is one file that opens offline. Its first page is for whoever decides: the question, "
            "the data, the recommendation, its price, the stress table and one chart. The alternatives, "
            "inputs and assumptions follow. If a log or a forecast is in use, it is about that file."
        )
    )
