"""The panels' views while a forecast is in use. Their numbers all come from its plan."""

from dataclasses import replace
from typing import Any

from waitfront import WaitfrontError, catalog
from waitfront.core import Params, Result, make_result, money, percent, rounded, say
from waitfront.decide.decision import PRICE
from waitfront.figures.traffic import Overview
from waitfront.stress import GROWTHS
from waitfront.studies.plan_findings import moment

from ...frame.controls import set_button
from ...frame.link import ON_THE_SLIDERS
from ...frame.page import Content, Setting, View
from ...frame.wording import aside, notice, table
from ..animation.panel import queue_panel
from ..review.profile import Advice, Review
from ..review.stress import in_a_table
from ..traffic import forecast
from ..traffic.source import answer_of, read_file
from .assumptions import assumptions

_COMPARED = ("Scheduled hours", "Scheduled at the peak", "Answered in time", "Occupancy")


def plan_of(review: Review, setting: Setting[Any], inputs: Any = None) -> Overview:
    """The plan that every tab prints; or given other `inputs` of the page, theirs."""
    opened = read_file("forecast", setting)
    run = forecast.staff(opened, review.to_model(inputs or setting.inputs), setting.options.growth)
    plan: Overview = answer_of(run, "Staffing your forecast")
    return plan


def _answer(review: Review, setting: Setting[Any]) -> View:
    plan, names = plan_of(review, setting), read_file("forecast", setting).names
    lead = [*forecast.in_words(plan), assumptions(review, "forecast", names, plan["inputs"])]
    return View(lead, [] if setting.brief else forecast.charts(plan, "answer")[:1])


def _decide(review: Review, setting: Setting[Any]) -> View:
    plan = plan_of(review, setting)
    lead = [*forecast.in_words(plan), forecast.download(plan), *map(notice, plan["warnings"])]
    return View(
        lead,
        forecast.charts(plan, "decide")[:1] if "shifts" in plan else (),
        [forecast.in_all(plan), *forecast.by_interval(plan)],
    )


def _over_time(review: Review, setting: Setting[Any]) -> View:
    plan = plan_of(review, setting)
    return View(forecast.in_all(plan), forecast.charts(plan, "time"))


def _stress(review: Review, setting: Setting[Any]) -> View:
    plan = plan_of(review, setting)

    def remedy(row: dict[str, Any]) -> list[Content]:
        if row["needs"] is None:
            return [row["intervals_missed"] or "–", "Not worked out", *["–"] * ("cost" in row)]
        words = f"{forecast.hours(row['needs_hours'])} hours, with a peak of {row['needs']:,} on duty "
        growth = rounded(setting.options.growth * GROWTHS.get(row["case"], 1), 6)
        adopt = None if row["meets"] or "roster" in plan else set_button("Use", {"growth": growth})
        return [row["intervals_missed"], [words, adopt], *([money(row["cost"])] if "cost" in row else [])]

    head = ["Intervals under target", "The plan that would pass", *["Its cost"] * ("cost" in plan["totals"])]
    metrics = [
        target.metric for target in review.targets(setting.inputs) if target.metric.name in plan["stress"][0]
    ]
    subject = "The roster" if "roster" in plan else "The plan"
    return View(in_a_table(subject, {row["case"]: row for row in plan["stress"]}, metrics, head, remedy))


def _scenarios(review: Review, setting: Setting[Any]) -> View:
    def cells(inputs: Any) -> list[Content]:
        try:
            totals = plan_of(review, setting, inputs)["totals"]
        except WaitfrontError as refusal:
            return [refusal.message, *["–"] * (len(_COMPARED) - 1)]
        cost = [money(totals["cost"])] if "cost" in totals else []
        shares = (percent(totals[name]) for name in ("service_level", "occupancy"))
        return [forecast.hours(totals["scheduled_hours"]), f"{totals['peak_scheduled']:,}", *shares, *cost]

    is_priced, price = setting.inputs.price_per_server is not None, {PRICE: setting.inputs.price_per_server}
    scenarios = [
        *((pin.name, pin.inputs.replace(**price)) for pin in setting.pins),
        (ON_THE_SLIDERS, setting.inputs),
    ]
    rows = [[name, *cells(inputs)] for name, inputs in scenarios]
    about = aside("Each scenario staffs your forecast for the targets and patience that it was pinned with.")
    return View(table(["Scenario", *_COMPARED, *["Cost"] * is_priced], rows), notes=about)


def _queue(review: Review, setting: Setting[Any]) -> View:
    """The interval that needs most people, played as if it went on for ever."""

    def at_the_peak(inputs: Any) -> Params:
        peak = plan_of(review, setting, inputs)["at_peak"]
        traffic = {name: peak[name] for name in ("arrival_rate", "mean_service") if peak["calls"]}
        return review.to_model(inputs).replace(**traffic, servers=max(peak["servers"], 1))

    def planned(inputs: Any) -> Result:
        peak = plan_of(review, setting, inputs)["at_peak"]
        values = {name: peak[name] for name in peak.keys() & catalog.MODELS[review.model].metrics.keys()}
        return make_result(review.model, "plan", "exact", at_the_peak(inputs), values)

    following = replace(
        review, to_model=at_the_peak, on_file=planned, recommend=lambda own: Advice(None, own)
    )
    if scene := review.scene:  # the plan sets the number of servers, so more or fewer cannot be played
        following = replace(following, scene=lambda *given: replace(scene(*given), rivals={}))
    view, peak = queue_panel(following).draw(setting), moment(plan_of(review, setting)["peak"])
    about = say(
        f"This is the interval that needs most {{servers}}, at {peak}, with the plan’s figures for it."
    )
    return replace(view, notes=[aside(about), view.notes])


PANELS = {
    "answer": _answer,
    "decide": _decide,
    "over-time": _over_time,
    "stress": _stress,
    "scenarios": _scenarios,
    "queue": _queue,
}
