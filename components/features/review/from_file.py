"""The report while a log or a forecast is in use. It prints the record that the page's tabs print."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from dash import html

from waitfront.core.words import say

from ...frame import url
from ...frame.page import Page, Setting, View
from ...frame.wording import notice
from ..case.forecast import plan_of
from ..case.log import record
from ..traffic import findings, forecast
from ..traffic.command import command
from ..traffic.log_case import adopted, open_log_case
from ..traffic.source import NotReady, read_file
from . import from_log
from .profile import Review
from .report import Appendix, Parts, inputs_table
from .sections import Section, Subject, chosen_sections
from .summary import Summary, aim

_PLAN_ASSUMES = (
    "Within each interval, {jobs} arrive at random at the forecast’s rate. The forecast is taken as right.",
    "Handling times are exponential, and every {server} can take every {job}, one at a time.",
)
_PLAN_CHECKED = {
    "exact": "Every interval was calculated exactly, with the backlog that the one before it leaves.",
    "simulate": "The whole forecast was simulated many times, allowing for the margin of error.",
    None: "This plan is not verified. Each interval was taken as a steady queue, with no backlog.",
}
_TAKEN_FROM_A_FORECAST = ("calls", "interval", "mean_service", "servers")


def of_a_log(page: Page, review: Review, setting: Setting[Any], also: Collection[str]) -> Parts:
    found = record(open_log_case(page.model, review.to_model, setting))
    advised, is_design = setting.inputs.replace(**adopted(found)), found.method == "design"
    about = current = Subject("current", review.policy(setting.inputs), setting)
    if is_design:
        role = "recommended" if found.diagnostics["meets"] else "nearest"
        about = Subject(role, review.policy(advised), replace(setting, inputs=advised))
    sections = [Section(title, about.line, view) for title, view in from_log.sections(found)]
    appendix = Appendix(
        about,
        from_log.inputs(found),
        [*from_log.assumptions(), *(each.words for each in review.beyond_a_file(found.inputs))],
        "The model, as a second opinion",
        findings.second_opinion(found),
        command(page, "log-design" if is_design else "replay", setting),
    )
    # A setting that the visitor has never touched is the page's default, and not what they run today.
    has_own = adopted(found).keys() & url.changed(setting.inputs).keys()
    first = from_log.summary(found, review.cost(setting.inputs, advised) if has_own else None)
    return Parts(first, [*sections, *_chosen(page, {"log", *also} - {"forecast"}, about, current)], appendix)


def of_a_forecast(page: Page, review: Review, setting: Setting[Any], also: Collection[str]) -> Parts:
    plan, [name] = plan_of(review, setting), read_file("forecast", setting).names
    totals, (people, service) = plan["totals"], forecast.charts(plan)
    staffing = f"{forecast.hours(totals['scheduled_hours'])} scheduled hours"
    about = Subject("current" if "roster" in plan else "recommended", staffing, setting)
    question = [
        f"The forecast in {name} has {totals['calls']:,.0f} {say('{jobs}')} ",
        f"in {totals['intervals']:,} intervals. ",
        aim(review.targets(setting.inputs)),
    ]
    checked = html.P(_PLAN_CHECKED[plan["verified_by"]])
    sureness = [checked, *map(notice, plan["warnings"])]
    first = Summary(question, forecast.in_words(plan), chart=people, sureness=sureness)
    detail = View(forecast.in_all(plan), [service], [forecast.download(plan), *forecast.by_interval(plan)])
    appendix = Appendix(
        about,
        inputs_table(page, review, setting.inputs, _TAKEN_FROM_A_FORECAST),
        [*map(say, _PLAN_ASSUMES), *(each.words for each in review.beyond_a_file(plan["inputs"]))],
        "How the plan was checked",
        [checked, html.P(plan.get("assumption"))],
        command(page, "forecast", setting),
    )
    sections = _chosen(page, {*also} & {"scenarios"}, about, about)
    return Parts(first, [Section("The plan", about.line, detail), *sections], appendix)


def _chosen(page: Page, names: Collection[str], about: Subject, current: Subject) -> list[Section]:
    """Of the panels that the visitor chose, those that are about the file."""
    on_file = {panel.name for panel in page.panels if panel.tab == "data" or panel.name == "scenarios"}
    sections = chosen_sections(page, on_file & {*names}, about, current)
    if unfinished := [section.view for section in sections if section.view.poll]:
        raise NotReady(unfinished[0])
    return sections
