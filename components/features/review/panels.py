"""The review's panels. The browser's modules fill their tools."""

import json
from functools import partial
from typing import Any

from dash import html

from waitfront.core.fields import specs

from ...frame.controls import controls, data
from ...frame.link import LONGEST_NAME, ON_THE_SLIDERS
from ...frame.options import Options
from ...frame.page import Panel, Setting, View
from ...frame.wording import aside
from . import compare, sensitivity
from .profile import Review

WRONG_BY = "What if we are wrong by {}%?"


def review_panels(review: Review) -> tuple[Panel, ...]:
    rules = {"longest": LONGEST_NAME, "reserved": ON_THE_SLIDERS, "targets": review.target_keys}
    box = specs(Options)["wrong_by"]
    heading = {"heading": WRONG_BY, "low": box.low, "high": box.high, "usual": box.default}
    pins = html.Div(**data(tools="pins", pins=json.dumps(rules)))
    wrong_by = html.Div(controls(Options, [box.name]), **data(**{"wrong-by": json.dumps(heading)}))
    report = html.Div(**data(tools="report"))
    comparing, probing = partial(compare.draw, review), partial(sensitivity.draw, review)
    panel = partial(Panel, tab="review")
    return (
        panel("scenarios", "How do my scenarios compare?", comparing, tools=pins, report="sliders"),
        panel("wrong-by", "What if we are wrong?", probing, tools=wrong_by, report="recommended"),
        panel("report", "How do I take this to a review?", _what_the_report_holds, reads=(), tools=report),
    )


def _what_the_report_holds(_: Setting[Any]) -> View:
    return View(
        aside(
            "The report is one file that opens offline. Its first page is for whoever decides: the question, "
            "the recommendation, its cost, the alternatives and how sure we are. Inputs, assumptions and "
            "code are in an appendix. If a log or a forecast is in use, it is about that file."
        )
    )
