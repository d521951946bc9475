"""The panels' views while a log is in use. Their numbers all come from its replays."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import html

from waitfront import catalog
from waitfront.core import Busy, Params, Result, WaitfrontError, refusal_from_dict, result_from_dict, say
from waitfront.studies import log_words
from waitfront.studies.log_stress import log_cases

from ...frame.controls import tab_button
from ...frame.page import Content, Setting, View
from ...frame.wording import aside, button_row, sentence, strong
from ..animation.panel import queue_panel
from ..review import compare
from ..review.choices import COST_HEADING, cost_cell, price_line
from ..review.profile import Advice, Review
from ..review.stress import of_a_setting
from ..traffic import findings
from ..traffic.design import adopt_button, replay_result
from ..traffic.log_case import LogCase, adopted, open_log_case, result_in_page_unit
from ..traffic.source import NotReady, answer_of
from .assumptions import assumptions


def record(case: LogCase) -> Result:
    """The design that every tab prints; or with no target, the setting on the sliders, examined."""
    return replay_result(case, not case.lacks_target, "Replaying your log")


def _answer(review: Review, setting: Setting[Any]) -> View:
    case = open_log_case(review.model, review.to_model, setting)
    if case.lacks_target:
        found = _totals(case)
        own = sentence("On your log, ", *_on_the_sliders(review, case, found), " ", _SET_A_TARGET)
        return View([own, assumptions(review, "log", case.opened.names, found.inputs)])
    found = record(case)
    is_met = found.diagnostics["meets"]
    headline, is_waiting, today = findings.recommendation(found)[0], False, None
    if any(getattr(setting.inputs, name) != value for name, value in adopted(found).items()):
        headline = sentence(*headline.children, " ", adopt_button(found) if is_met else None)
        try:
            today = aside("By comparison, ", *_on_the_sliders(review, case, _totals(case)))
        except NotReady:
            today, is_waiting = aside("Replaying the setting on the sliders…"), True
        except WaitfrontError as refusal:
            today = aside("The setting on the sliders has no answer. ", refusal.message)
    price = price_line(review, setting.inputs.replace(**adopted(found))) if is_met else None
    lead = [headline, price, today, assumptions(review, "log", case.opened.names, found.inputs)]
    charts = [] if setting.brief else [findings.settings_chart(found, "log-answer")]
    return View(lead, charts, poll=is_waiting)


_SET_A_TARGET = tab_button("Set a target", "decide")


def _on_the_sliders(review: Review, case: LogCase, found: Result) -> list[Content]:
    words = [
        f"the setting on the sliders ({review.policy(case.setting.inputs)}) gives: ",
        *findings.achieved(found),
    ]
    if catalog.recommendation(found).targets:
        words.append(
            ". That meets the targets" if found.diagnostics["meets"] else ". That misses the targets"
        )
    return [*words, "."]


def _totals(case: LogCase) -> Result:
    return result_from_dict(answer_of(case.totals(), "Replaying your log"))


def _decide(review: Review, setting: Setting[Any]) -> View:
    if (case := open_log_case(review.model, review.to_model, setting)).lacks_target:
        return View(aside("Set a target, and replays of your log will find what meets it."))
    found = record(case)
    lead = [*findings.recommendation(found), button_row(adopt_button(found), is_live=True)]
    return View(lead, [findings.settings_chart(found, "log-decide")], alternatives(review, setting, found))


@log_words.in_seconds()
def alternatives(review: Review, setting: Setting[Any], found: Result) -> Content:
    decision = review.decision

    def name_of(row: dict[str, Any]) -> Content:
        tried = decision.in_words({name: row[name] for name in found.diagnostics["setting"]})
        if (cost := review.cost_per_hour(setting.inputs, row.get(decision.capacity))) is None:
            return f"{row['name']}: {tried}"
        return [
            f"{row['name']}: {tried}",
            html.Small(f"{COST_HEADING}: {cost_cell(cost)}", className="counted"),
        ]

    return findings.replays_table(found, "alternatives", "Replayed", name_of)


def _over_time(review: Review, setting: Setting[Any]) -> View:
    found = record(open_log_case(review.model, review.to_model, setting))
    about = sentence(f"This is {log_words.traffic_in_words(found.inputs)}, ", findings.whose(found), ".")
    whole = aside("Over the whole log: ", *findings.achieved(found), ". ", _ADD_GROWTH)
    return View([about, whole], findings.over_time_charts(found, "log-time"))


_ADD_GROWTH = tab_button("Add growth, a spike or a crash", "data")


def _stress(review: Review, setting: Setting[Any]) -> View:
    """The log's stress table. Each background job does three rows, since starting one is slow."""
    if (case := open_log_case(review.model, review.to_model, setting)).lacks_target:
        return View(aside("With no target, no case can pass or fail. ", _SET_A_TARGET))
    found, cases, table = record(case), log_cases(review.model), dict[str, Any]()
    advised, is_waiting = setting.inputs.replace(**adopted(found)), False
    for group in (cases[first : first + 3] for first in range(0, len(cases), 3)):
        run = case.at(advised).stress(group)
        table |= run.answer or dict.fromkeys(group, refusal_from_dict(run.error) if run.error else Busy(""))
        is_waiting |= run.active
    with log_words.in_seconds():
        role = "The recommended" if found.diagnostics["meets"] else "The nearest"
        rows = {name: row for name, row in table.items() if row}
        lead = of_a_setting(review, advised, adopted(found), rows, role)
    lost = "When one is lost, only the {jobs} of the log’s busiest five minutes are judged."
    notes = [aside(say(lost)) if "one_lost" in table else None, *findings.growth(found)]
    return View(lead, notes=notes, poll=is_waiting)


def _with_replays(review: Review, setting: Setting[Any]) -> Review:
    """The page's review, with replays in the place of its model."""
    case = open_log_case(review.model, review.to_model, setting)

    def recommend(inputs: Any) -> Advice:
        return Advice(None, inputs.replace(**adopted(record(case.at(inputs)))))

    def replay(inputs: Any) -> Result:
        return result_in_page_unit(_totals(case.at(inputs)))

    return replace(review, on_file=replay, recommend=recommend)


def replayed(draw: Callable[[Review, Setting[Any]], View], review: Review, setting: Setting[Any]) -> View:
    return draw(_with_replays(review, setting), setting)


def _scenarios(review: Review, setting: Setting[Any]) -> View:
    view = replayed(compare.draw, review, setting)
    traffic = log_words.traffic_in_words(vars(setting.options))
    same = aside(f"Every scenario is replayed on {traffic}, whatever traffic it was pinned with.")
    return replace(view, notes=[view.notes, same if setting.pins else None], asked=())


def _queue(review: Review, setting: Setting[Any]) -> View:
    replaying = _with_replays(review, setting)

    def with_the_logs_averages(inputs: Any) -> Params:
        params, played = review.to_model(inputs), replaying.solve(inputs).inputs
        names = {*catalog.MODELS[review.model].system} & played.keys() & vars(params).keys()
        return params.replace(**{name: played[name] for name in names})

    view = queue_panel(replace(replaying, to_model=with_the_logs_averages)).draw(setting)
    about = aside(
        say("These are made-up {jobs} with your log’s averages. The expected figures are those of "),
        strong("the log’s own replay", "ink"),
        ", so where the log is bursty the counts may differ from them.",
    )
    return replace(view, notes=[about, view.notes])


PANELS = {
    "answer": _answer,
    "decide": _decide,
    "over-time": _over_time,
    "stress": _stress,
    "scenarios": _scenarios,
    "queue": _queue,
}
