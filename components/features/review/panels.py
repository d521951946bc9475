"""The review's panels. The browser's modules fill their tools."""

from functools import partial
from typing import Any

from dash import html

from ...frame.controls import controls, data
from ...frame.link import LONGEST_NAME
from ...frame.options import Options
from ...frame.page import Panel, Setting, View
from ...frame.wording import aside
from . import compare, sensitivity
from .profile import Review


def review_panels(review: Review) -> tuple[Panel, ...]:
    return (
        scenarios_panel(review),
        sensitivity_panel(review),
        Panel(
            "report",
            "How do I take this to a review?",
            _what_the_report_holds,
            reads=(),
            tools=html.Div(**data(tools="report")),
            tab="review",
        ),
    )


def scenarios_panel(review: Review) -> Panel:
    tools = html.Div(**data(tools="pins", longest=str(LONGEST_NAME)))
    draw = partial(compare.draw, review)
    return Panel("scenarios", "How do my scenarios compare?", draw, tools=tools, folded=True, tab="review")


def sensitivity_panel(review: Review) -> Panel:
    draw, tools = partial(sensitivity.draw, review), controls(Options, ["wrong_by"])
    return Panel("wrong-by", "What if we are wrong?", draw, tools=tools, folded=True, tab="review")


def _what_the_report_holds(_: Setting[Any]) -> View:
    return View(
        aside(
            "The report is one file that opens offline and prints: the recommendation and its alternatives, "
            "charts, inputs, assumptions, a simulation’s verdict and the link. It also takes in the charts "
            "of the other tabs that you have opened."
        )
    )
