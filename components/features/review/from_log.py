"""The parts of a report that rest on a log's replays."""

from dash import html

from waitfront import catalog
from waitfront.core.fields import specs
from waitfront.core.results import Result
from waitfront.core.words import say
from waitfront.studies import log_words
from waitfront.studies.growth import GrowthParams
from waitfront.studies.log_design import design_names

from ...frame.page import Content, View
from ...frame.wording import notice, sentence, strong, table
from ..traffic import findings
from .summary import Summary, aim

_ASSUMPTIONS = (
    "The traffic to come is like the log’s, bursts and all. Another day’s log may need more.",
    "Each {job}’s size is the time that it would take alone. The log is played from an empty start until the "
    "last {job} leaves.",
    "Arrivals do not slow down when the service does.",
)


@log_words.in_seconds()
def summary(found: Result, cost: str | None) -> Summary:
    """`cost` is what the replayed setting takes that the current one does not."""
    question = [
        f"This report is about {log_words.traffic_in_words(found.inputs)}. ",
        aim(log_words.targets_of(found)),
    ]
    sureness = [
        html.P(say("These numbers come from replaying your log. Traffic on another day may be different.")),
        html.P(log_words.second_opinion(found)),
    ]
    if found.method != "design":
        chart = next(iter(findings.over_time_charts(found, "first")), None)
        return Summary(question, _as_it_stands(found), chart=chart, sureness=sureness)
    meets, headroom = found.diagnostics["meets"], log_words.headroom(found)
    advice = [part for part in findings.recommendation(found) if part.children != [headroom]]
    return Summary(
        question,
        advice,
        cost if meets else None,
        findings.alternatives(found),
        findings.settings_chart(found),
        sureness,
        [html.P(headroom), *_fragile(found)] if headroom else None,
    )


def _as_it_stands(found: Result) -> Content:
    today = sentence("In a replay, today’s setting gives: ", *findings.achieved(found), ".")
    return [sentence(strong("No target is set, so nothing is recommended.", "ink")), today]


def sections(found: Result) -> list[tuple[str, View]]:
    charts = findings.over_time_charts(found, "designed")
    growth = findings.growth(found)
    return [
        ("The log, replayed", View(charts=charts)),
        *[("Two ways in which traffic can grow", View(growth))] * bool(growth),
    ]


@log_words.in_seconds()
def inputs(found: Result) -> Content:
    """The growth, and every input of the replay that is off its default."""
    known = specs(GrowthParams) | specs(catalog.find(found.model, "design").params)
    names = [
        name for name in (*GrowthParams.model_fields, *design_names(found.model)) if name in found.inputs
    ]
    shown = [
        name
        for name in names
        if name not in found.diagnostics["setting"]
        and (name == "growth" or found.inputs[name] != known[name].default)
    ]
    rows = [
        [[known[name].title, html.Small(known[name].description)], known[name].in_words(found.inputs[name])]
        for name in shown
    ]
    return table(["Input, with times in seconds", "Value"], rows)


def assumptions() -> list[str]:
    return [say(each) for each in _ASSUMPTIONS]


def _fragile(found: Result) -> list[Content]:
    """A caution if only the kind of growth that was chosen meets the targets."""
    if not (found.diagnostics["meets"] and False in found.tables["growth"]["meets"]):
        return []
    return [
        notice(
            "Under the other kind of growth this setting misses the targets. ",
            log_words.kinds_of_growth(found),
        )
    ]
