import json
import re

import pytest

from waitfront.core.words import Vocabulary, counted, duration, say, using_vocabulary
from waitfront.dashboard.frame.drawing import view_of
from waitfront.dashboard.frame.markup import static
from waitfront.dashboard.frame.options import Options
from waitfront.dashboard.frame.page import Scenario, Setting
from waitfront.dashboard.site import PAGES

HOME = PAGES[0]
PANELS = {panel.name: panel for panel in HOME.panels}


@pytest.mark.parametrize(
    ("eager", "tolerant", "expected"),
    [
        ("live chat", "overnight", "Live chat load: a live chat job, an overnight job, eager_load."),
        ("tolerant", "eager", "Tolerant load: a tolerant job, an eager job, eager_load."),
        ("iOS", "SMS", "iOS load: an iOS job, an SMS job, eager_load."),
        (r"\1 $&", "user jobs", r"\1 $& load: a \1 $& job, a user job, eager_load."),
        (" ", "", "Eager load: an eager job, a tolerant job, eager_load."),
    ],
)
def test_names_fit_their_sentence(eager, tolerant, expected):
    with using_vocabulary(Vocabulary(eager, tolerant)):
        assert say("{Eager} load: {an_eager} job, {a_tolerant} job, eager_load.") == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("live chats", "Live chat load: live chats, a live chat"),
        ("batch", "Batch load: batch jobs, a batch job"),
        ("batch jobs", "Batch load: batch jobs, a batch job"),
        ("searches", "Search load: searches, a search"),
        ("launches", "Launch load: launches, a launch"),
        ("buses", "Bus load: buses, a bus"),
        ("analytics", "Analytics load: analytics jobs, an analytics job"),
        ("", "Eager load: eager jobs, an eager job"),
    ],
)
def test_a_plural_name_is_a_noun_and_any_other_describes_jobs(name, expected):
    with using_vocabulary(Vocabulary(name, jobs="queries", servers="agents")):
        assert say("{Eager} load: {eager_jobs}, {an_eager_job}") == expected
        assert say("{A_job}, {jobs}, {a_server}") == "A query, queries, an agent"
        assert (counted(1, "{job}"), counted(2, "{job}")) == ("1 query", "2 queries")


@pytest.mark.parametrize("name", PANELS)
def test_no_panel_keeps_the_papers_words_or_lets_a_name_become_markup(name, queue):
    options = Options(eager_name="<i>%{x}", tolerant_name="batch", time_unit="ms")
    inputs = HOME.inputs(max_mean_sojourn=0.5, delay_axis="mean_sojourn")
    pins = (Scenario(1, "<i>%{x}", inputs.replace(threshold=1)),)
    view = view_of(HOME, PANELS[name], Setting(inputs, queue, options=options, pins=pins))
    prose = static([view.lead, view.notes, [chart.title for chart in view.charts]])
    prose = re.sub(r' data-\w+="[^"]*"', "", prose)  # what the browser's modules read has the code's names
    figures = json.dumps([chart.figure for chart in view.charts])
    assert not re.findall(r"(?i)\b(?:eager|tolerant|time units)\b|<i>%|gt;%\{", figures)
    assert not re.findall(r"(?i)\b(?:eager|tolerant|time units)\b|<i>%|internal fault", prose)


def test_the_unit_follows_times_and_stays_with_its_request(queue):
    view = view_of(HOME, PANELS["answer"], Setting(HOME.inputs(), queue, options=Options(time_unit="min")))
    assert "takes 0.39 min." in static(view.lead).striptags()
    assert duration(0.38) == "0.38"


def test_a_scenarios_own_name_is_not_renamed(queue):
    pins = (Scenario(1, "More eager", HOME.inputs(threshold=9)),)
    view = view_of(
        HOME, PANELS["scenarios"], Setting(HOME.inputs(), queue, options=Options(eager_name="x"), pins=pins)
    )
    assert "More eager" in static(view.notes)
    assert "More eager" in [trace["name"] for trace in view.charts[0].figure["data"]]
