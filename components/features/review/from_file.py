"""The report while a log or a forecast is in use. It prints the record that the page's tabs print."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from dash import html

from waitfront.core import Result, counted, make_result, say
from waitfront.studies.plan import PlanParams
from waitfront.studies.replay import REPLAYS

from ...frame.link import Link
from ...frame.page import Page, Setting, View
from ...frame.wording import notice, sentence
from ..case.forecast import plan_of
from ..case.log import alternatives, record
from ..traffic import findings, forecast
from ..traffic.command import command
from ..traffic.log_case import adopted, open_log_case
from ..traffic.source import file_in_use, read_file
from .choices import price_line
from .profile import Review
from .report import Findings, Report, Section, inputs_table, of_the_sliders, rendered

_LOG_ASSUMES = (
    "The traffic to come is like the log’s, bursts and all. The stress table shows how its thirds differ.",
    "Each {job}’s size is the time that it would take alone. The log is played from an empty start until the "
    "last {job} leaves.",
    "Arrivals do not slow down when the service does.",
)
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


def written(
    page: Page, review: Review, linked: Link, setting: Setting[Any], origin: str, also: Collection[str]
) -> tuple[Report, Result | None]:
    """The report on whichever traffic is in use, and the design or the plan that it tells of.

    It raises `NotReady` while a file is being worked on.
    """
    if kind := file_in_use(page.model, setting):
        setting = replace(setting, action="run")
        # Of the panels that the visitor chose, only these are about the file.
        also = {"scenarios", *(["log", "replay", "speed", "orders"] if kind == "log" else [])} & {*also}
    found = {None: of_the_sliders, "log": _of_a_log, "forecast": _of_a_forecast}[kind](page, review, setting)
    return rendered(page, review, linked, setting, found, origin, also), found.record


def inputs_from_the_file(page: Page, review: Review, setting: Setting[Any]) -> Collection[str]:
    """The page's inputs that count for nothing while a file is in use."""
    if (kind := file_in_use(page.model, setting)) != "log":
        return _TAKEN_FROM_A_FORECAST if kind else ()
    measured = open_log_case(page.model, review.to_model, setting).log["inputs"][page.model]
    return {
        "interval",
        *(review.page_names.get(name, name) for name in (*measured, *REPLAYS[page.model].unused)),
    }


def _of_a_log(page: Page, review: Review, setting: Setting[Any]) -> Findings:
    found = record(case := open_log_case(page.model, review.to_model, setting))
    advised, is_design = setting.inputs.replace(**adopted(found)), found.method == "design"
    charts = findings.over_time_charts(found, "designed")
    span = "from {first_arrival} to {last_arrival}".format_map(case.log)
    sections = [Section("The log, replayed", View(charts=charts))]
    advice = [
        sentence(
            "No target is set, so nothing is recommended. Today’s setting gives: ",
            *findings.achieved(found),
            ".",
        )
    ]
    if is_design:
        advice = findings.recommendation(found)
        sections.insert(0, Section("The alternatives", View(alternatives(review, setting, found))))
    return Findings(
        f"This advice rests on {', '.join(case.opened.names)}: {counted(case.log['rows'], '{job}')}, {span}.",
        advice,
        price_line(review, advised),
        findings.settings_chart(found) if is_design else next(iter(charts), None),
        advised,
        sections,
        inputs_table(page, review, advised, inputs_from_the_file(page, review, setting)),
        [*map(say, _LOG_ASSUMES), *(each.words for each in review.beyond_a_file(found.inputs))],
        Section("The model, as a second opinion", View(findings.second_opinion(found))),
        command(page, "log-design" if is_design else "replay", setting),
        found,
    )


def _of_a_forecast(page: Page, review: Review, setting: Setting[Any]) -> Findings:
    plan, names = plan_of(review, setting), read_file("forecast", setting).names
    totals, (people, service) = plan["totals"], forecast.charts(plan)
    detail = View(forecast.in_all(plan), [service], [forecast.download(plan), *forecast.by_interval(plan)])
    checked = [html.P(_PLAN_CHECKED[plan["verified_by"]]), html.P(plan.get("assumption"))]
    return Findings(
        f"This advice rests on {' and '.join(names)}: {counted(totals['calls'], '{job}')} in "
        f"{counted(totals['intervals'], 'interval')}, from {plan['first']} to {plan['last']}.",
        [*forecast.in_words(plan), *map(notice, plan["warnings"])],
        None,  # the plan's own sentences give its price
        people,
        setting.inputs,
        [Section("The plan", detail)],
        inputs_table(page, review, setting.inputs, _TAKEN_FROM_A_FORECAST),
        [*map(say, _PLAN_ASSUMES), *(each.words for each in review.beyond_a_file(plan["inputs"]))],
        Section("How the plan was checked", View(checked)),
        command(page, "forecast", setting),
        make_result(page.model, "plan", "exact", PlanParams(**plan["inputs"]), totals),
    )
