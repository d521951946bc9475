"""Give a page its review panels."""

from dataclasses import replace
from functools import partial
from typing import Any

from dash import html

from ...frame.controls import controls, data
from ...frame.link import LONGEST_NAME, MOST_PINS
from ...frame.options import Options
from ...frame.page import Page, Panel, Setting, View
from ...frame.wording import aside
from . import compare, sensitivity
from .profile import Review

CHECK, SCENARIOS, WRONG_BY, REPORT = "check", "scenarios", "wrong-by", "report"


def reviewed(page: Page, review: Review) -> Page:
    """The page with three more panels, after its simulation check. Scripts in assets/ fill their tools."""
    added = (
        Panel(
            SCENARIOS,
            "How do my scenarios compare?",
            partial(compare.draw, review),
            tools=html.Div(**data(tools="pins", most=str(MOST_PINS), longest=str(LONGEST_NAME))),
            folded=True,
        ),
        Panel(
            WRONG_BY,
            "What if we are wrong by 20%?",
            partial(sensitivity.draw, review),
            tools=controls(Options, ["wrong_by"]),
            folded=True,
        ),
        Panel(
            REPORT,
            "How do I take this to a review?",
            _what_the_report_holds,
            reads=(),
            tools=html.Div(**data(tools="report")),
        ),
    )
    after = next((at for at, panel in enumerate(page.panels, 1) if panel.name == CHECK), 1)
    return replace(page, panels=(*page.panels[:after], *added, *page.panels[after:]), review=review)


def _what_the_report_holds(_: Setting[Any]) -> View:
    return View(
        aside(
            "The report is one file that opens offline and prints: the recommendation and its alternatives, "
            "charts, inputs, assumptions, a simulation’s verdict and the link. It also takes in the charts "
            "of any panel that you have unfolded."
        )
    )
