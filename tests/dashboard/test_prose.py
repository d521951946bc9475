"""Every panel and report, at ordinary and extreme settings, speaks in labels and plain numbers."""

import re
from html import unescape

import pytest
from dash import html
from markupsafe import Markup

from support.advice import report_html
from support.panels import assert_sound, assert_sound_text
from support.processes import wait_for
from waitfront.catalog import validate
from waitfront.core.fields import input_setting, specs, to_text
from waitfront.core.words import in_brackets, input_name, say, significant, using_vocabulary
from waitfront.dashboard.frame import examples, link
from waitfront.dashboard.frame.drawing import view_of
from waitfront.dashboard.frame.options import Options
from waitfront.dashboard.frame.page import Setting
from waitfront.dashboard.site import PAGES
from waitfront.jobs.queue import question_for

EXPONENT = re.compile(r"(?<![\w.])\d+(?:\.\d+)?e[-+]?\d+\b")
SNAKE = re.compile(r"\b[a-z]+(?:_[a-z0-9]+)+\b")
SLOT = re.compile(r"\{[A-Za-z_]{3,}\}")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model)

# Nearly idle, overloaded, and with chances too small to write as a percentage.
EXTREMES = {
    "shared_server": [
        {"eager_load": 0.000001, "threshold": 60, "max_blocking": 0.000001},
        {"tolerant_arrival_rate": 20, "max_mean_sojourn": 0.000001},
    ],
    "lps": [{"load": 0.000001, "mean_service": 0.00001}, {"load": 6, "usl_coherency": 0.00000001}],
    "erlang": [{"calls": 0.00001, "servers": 200}, {"calls": 5000, "servers": 1, "when_busy": "waits"}],
    "cell": [{"setup_rate": 0.000001, "handover_rate": 0.000001}, {"setup_rate": 2000000}],
}


def settings():
    for page in PAGES:
        yield pytest.param(page, {}, id=f"{page.model}-defaults")
        for example in page.examples:
            yield pytest.param(page, examples.query_of(example), id=f"{page.model}-{example.name}")
        for index, values in enumerate(EXTREMES[page.model]):
            query = {name: to_text(value) for name, value in values.items()}
            yield pytest.param(page, query, id=f"{page.model}-extreme{index}")


def prose(content):
    if isinstance(content, list | tuple):
        return " ".join(map(prose, content))
    if isinstance(content, html.Code | html.Pre) or content is None:
        return ""
    return (
        str(content) if isinstance(content, str | int | float) else prose(getattr(content, "children", None))
    )


def chart_words(part):
    """Titles, names and labels."""
    if isinstance(part, list | tuple):
        return [text for each in part for text in chart_words(each)]
    if not isinstance(part, dict):
        return [part] if isinstance(part, str) else []
    told = ("text", "name", "ticktext")
    inner = [each for key, each in part.items() if key in told or isinstance(each, dict)]
    nested = [each for key in ("data", "annotations") for each in part.get(key, ()) if isinstance(each, dict)]
    return chart_words([*inner, *nested])


def faults(page, text):
    names = [name for name in SNAKE.findall(text) if name in page.vocabulary(Options()).labels]
    return [*names, *EXPONENT.findall(text)]


@pytest.mark.slow
@pytest.mark.parametrize(("page", "query"), list(settings()))
def test_no_panel_or_report_shows_a_code_name_or_an_exponent(page, query, queue):
    linked = link.read(page.inputs, query)
    assert linked.problems == []
    setting = Setting(linked.inputs, queue, options=linked.options)
    found = {}
    for panel in page.panels:
        view = view_of(page, panel, setting)
        assert_sound(view)
        drawn = [[chart.title, chart_words(chart.figure)] for chart in view.charts]
        found[panel.name] = faults(page, prose([view.lead, view.notes, drawn]))
    written = report_html(page, linked, setting, found)
    text = Markup(
        re.sub(r"<(pre|code|style|a)\b.*?</\1>|</t[hd]>", " ", written, flags=re.DOTALL)
    ).striptags()
    assert_sound_text(text)
    found["the report"] = faults(page, text) + SLOT.findall(text)
    assert {name: each for name, each in found.items() if each} == {}


@each_page
def test_every_input_says_what_it_means_and_how_to_measure_it(page):
    known = specs(Options) | specs(page.inputs)
    assert [name for name, spec in known.items() if not (spec.description and spec.help)] == []
    told = {name: f"{spec.title} {spec.description} {say(spec.help.how)}" for name, spec in known.items()}
    assert {name: faults(page, text) for name, text in told.items() if faults(page, text)} == {}


@pytest.mark.parametrize(
    ("write", "given", "in_the_library", "on_the_page"),
    [
        (input_name, ["eager_load"], "eager_load", "“{jobs} load”"),
        (in_brackets, ["threshold"], " (threshold)", ""),
        (input_setting, ["p_below", 0.25], "p_below = 0.25", "“Share admitted below the threshold” = 25%"),
        (input_setting, ["eager_load", 1e-5], "eager_load = 1e-05", "“{jobs} load” = 0.00001"),
        (significant, [2e6], "2e+06", "2,000,000"),
        (significant, [3.8e-67], "3.8e-67", "almost 0"),
    ],
)
def test_a_message_has_labels_only_on_a_page(write, given, in_the_library, on_the_page):
    assert write(*given) == in_the_library
    with using_vocabulary(PAGES[0].vocabulary(Options(eager_name="{jobs}"))):
        assert write(*given) == on_the_page


def test_a_background_job_answers_in_labels(queue):
    inputs = {"service_law": "lognormal", "service_scv": 50, "jobs": 1000}
    with using_vocabulary(PAGES[1].vocabulary(Options())):
        question = question_for("lps", "simulate", validate("lps", "simulate", inputs))
        done = wait_for(lambda: queue.lease("a" * 24, question).result)
    warnings = " ".join(done.warnings)
    assert f"“{specs(PAGES[1].inputs)['service_law'].title}” lognormal" in warnings
    assert faults(PAGES[1], warnings) == []


SCENARIOS = ["queue_limit 10", "1e-05", "{jobs}"]
# A name may be made singular. Any other change to these shows as a match that differs from the stem.
NAMES = {
    "job_name": ("R&D {servers} calls", r"r&d \S+ call"),
    "server_name": ("max_replicas", r"max.replica"),
    "eager_name": ("Gold {jobs} 2e-05", r"gold \S+ \S+05|gold \S+ 0\.0+2"),
    "tolerant_name": ("tolerant_arrival_rate", r"tolerant_arrival_rate"),
}


@pytest.mark.slow
@each_page
def test_the_users_names_appear_as_typed_on_every_panel_and_in_the_report(page, queue):
    query = {option: name for option, (name, _) in NAMES.items()}
    for slot, name in enumerate(SCENARIOS, 1):
        query[f"pin{slot}"] = name
    linked = link.read_on(page, query)
    setting = Setting(linked.inputs, queue, options=linked.options, pins=linked.pins)
    shown = {}
    for panel in page.panels:
        view = view_of(page, panel, setting)
        drawn = [[chart.title, chart_words(chart.figure)] for chart in view.charts]
        shown[panel.name] = unescape(prose([view.lead, view.notes, drawn])).replace("<br>", " ")
    shown["report"] = Markup(report_html(page, linked, setting, shown)).striptags()
    for place in ("scenarios", "report"):
        assert [name for name in SCENARIOS if name not in shown[place]] == [], place
    found = {
        (place, spelling): name.startswith(spelling)
        for place, text in shown.items()
        for name, pattern in NAMES.values()
        for spelling in re.findall(pattern, text, re.IGNORECASE)
    }
    assert found
    assert [each for each, is_as_typed in found.items() if not is_as_typed] == []


@pytest.mark.parametrize("name", ["Drag races", "your policy checks"])
def test_a_report_leaves_a_name_that_sounds_like_the_page_unchanged(queue, name):
    page = PAGES[0]
    linked = link.read_on(page, {"eager_name": name})
    setting = Setting(linked.inputs, queue, options=linked.options)
    text = Markup(report_html(page, linked, setting, ["target", "optimum", "accuracy"])).striptags()
    assert f"losing fewer {name}" in text
    assert "recommended policy check" not in text and "current policy check" not in text
    assert "Click a point" not in text
