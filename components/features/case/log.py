"""The panels' views while a log is in use. Their numbers all come from its replays."""

from dataclasses import replace
from typing import Any

from waitfront import catalog
from waitfront.core.errors import WaitfrontError
from waitfront.core.params import Params
from waitfront.core.results import Result, result_from_dict
from waitfront.core.words import say
from waitfront.jobs.queue import NOT_STARTED
from waitfront.studies import log_words

from ...frame.controls import tab_button
from ...frame.page import Content, Setting, View
from ...frame.wording import aside, sentence, strong
from ..animation.panel import queue_panel
from ..review import compare
from ..review.profile import Advice, Review
from ..traffic import findings
from ..traffic.design import adopt_button, decision, offer_to_design
from ..traffic.log_case import LogCase, adopted, open_log_case
from ..traffic.source import NotReady, answer_of
from ..traffic.units import result_in_page_unit
from .assumptions import assumptions


def record(case: LogCase) -> Result:
    """The design that every tab prints; or with no target, the setting on the sliders, examined."""
    if (run := case.examine(start=True) if case.lacks_target else case.design()) is NOT_STARTED:
        raise NotReady(View(offer_to_design(case)))
    return result_from_dict(answer_of(run, "Replaying your log"))


def _answer(review: Review, setting: Setting[Any]) -> View:
    case = open_log_case(review.model, review.to_model, setting)
    if case.lacks_target:
        found = _totals(case)
        own = sentence("On your log, ", *_on_the_sliders(review, case, found), " ", _SET_A_TARGET)
        return View([own, assumptions(review, "log", case.opened.names, found.inputs)])
    found = record(case)
    headline, is_waiting, today = findings.recommendation(found)[0], False, None
    if any(getattr(setting.inputs, name) != value for name, value in adopted(found).items()):
        headline = sentence(
            *headline.children, " ", adopt_button(found) if found.diagnostics["meets"] else None
        )
        try:
            today = aside("By comparison, ", *_on_the_sliders(review, case, _totals(case)))
        except NotReady:
            today, is_waiting = aside("Replaying the setting on the sliders…"), True
        except WaitfrontError as refusal:
            today = aside("The setting on the sliders has no answer. ", refusal.message)
    lead = [headline, today, assumptions(review, "log", case.opened.names, found.inputs)]
    charts = [] if setting.brief else [findings.settings_chart(found, "log-answer")]
    return View(lead, charts, poll=is_waiting)


_SET_A_TARGET = tab_button("Set a target", "decide")


def _on_the_sliders(review: Review, case: LogCase, found: Result) -> list[Content]:
    words = [
        f"the setting on the sliders ({review.policy(case.setting.inputs)}) gives: ",
        *findings.achieved(found),
    ]
    if log_words.targets_of(found):
        words.append(
            ". That meets the targets" if found.diagnostics["meets"] else ". That misses the targets"
        )
    return [*words, "."]


def _totals(case: LogCase) -> Result:
    return result_from_dict(answer_of(case.totals(), "Replaying your log"))


def _decide(review: Review, setting: Setting[Any]) -> View:
    if (case := open_log_case(review.model, review.to_model, setting)).lacks_target:
        return View(aside("Set a target, and replays of your log will find what meets it."))
    return decision(record(case), "log-decide")


def _over_time(review: Review, setting: Setting[Any]) -> View:
    found = record(open_log_case(review.model, review.to_model, setting))
    about = sentence(f"This is {log_words.traffic_in_words(found.inputs)}, ", findings.whose(found), ".")
    whole = aside("Over the whole log: ", *findings.achieved(found), ". ", _ADD_GROWTH)
    return View([about, whole], findings.over_time_charts(found, "log-time"))


_ADD_GROWTH = tab_button("Add growth or a spike", "data")


def _room_for_growth(review: Review, setting: Setting[Any]) -> View:
    found = record(open_log_case(review.model, review.to_model, setting))
    room = log_words.headroom(found) or "Set a target to see how much more traffic the setting can take."
    about = f"This is about {log_words.traffic_in_words(found.inputs)}, {findings.whose(found)}. "
    return View([sentence(room), aside(about, _ADD_GROWTH)], notes=findings.growth(found))


def _replaying(review: Review, case: LogCase) -> Review:
    """The page's review, with replays in the place of its model."""

    def recommend(inputs: Any) -> Advice:
        return Advice(None, inputs.replace(**adopted(record(case.at(inputs)))))

    def replay(inputs: Any) -> Result:
        return result_in_page_unit(_totals(case.at(inputs)))

    return replace(review, on_file=replay, recommend=recommend)


def _scenarios(review: Review, setting: Setting[Any]) -> View:
    case = open_log_case(review.model, review.to_model, setting)
    view = compare.draw(_replaying(review, case), setting)
    traffic = log_words.traffic_in_words(vars(setting.options))
    same = aside(f"Every scenario is replayed on {traffic}, whatever traffic it was pinned with.")
    return replace(view, notes=[view.notes, same if setting.pins else None], asked=())


def _queue(review: Review, setting: Setting[Any]) -> View:
    replaying = _replaying(review, open_log_case(review.model, review.to_model, setting))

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
    "wrong-by": _room_for_growth,
    "scenarios": _scenarios,
    "queue": _queue,
}
