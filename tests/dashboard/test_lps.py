import json
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.panels import assert_sound, draw, words
from waitfront import catalog
from waitfront.dashboard.frame.drawing import view_of
from waitfront.dashboard.frame.page import Setting
from waitfront.dashboard.pages.lps.page import PAGE
from waitfront.dashboard.pages.shared_server.page import PAGE as HOME
from waitfront.dashboard.site import PAGES
from waitfront.sampling.laws import Law
from waitfront.words import Vocabulary, speaking

THRASHING = {"load": 2, "limit": 7, "service_scv": 19, "usl_contention": 0.1, "usl_coherency": 0.02}


def traces(view, chart=0):
    return {trace["name"]: trace for trace in view.charts[chart].figure["data"]}


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({}, "More concurrency makes no difference"),
        ({}, "queues the jobs that find the server full"),
        ({"service_scv": 0.5}, "More concurrency hurts: the best limit is 1, where it takes 7.75"),
        (
            {"load": 0.8, "service_scv": 19},
            "More concurrency helps: from 41.0 at a limit of 1 to 5.00 with none",
        ),
        (THRASHING, "Throughput peaks at 7, but 10 answers 13% faster"),
        (THRASHING | {"limit": 30}, "Choose a stable limit: 3 to 18. Set the limit to 10"),
        ({"load": 0.5, "limit": 5, "service_scv": 19}, "is 77% too high"),
        ({"load": 0.3, "limit": 5, "arrival_scv": 0.5, "service_scv": 0.5}, "something impossible"),
        ({"service_law": "lognormal", "service_scv": 9}, "no exact solution"),
        ({"service_scv": 0.2}, "Run the simulation"),
    ],
)
def test_the_answer_in_words(inputs, expected):
    assert expected in words(draw(PAGE, "answer", **inputs))


def test_waiting_and_service_stack_up_to_the_exact_curve():
    view = draw(PAGE, "answer", load=0.8, service_scv=9, mean_service=0.5)
    drawn = traces(view)
    assert drawn["Exact"]["x"] == drawn["Formula"]["x"] == list(range(1, 51))
    assert (drawn["Waiting"]["y"][0], drawn["In service"]["y"][0]) == pytest.approx((10, 0.5))
    stacked = [sum(parts) for parts in zip(drawn["Waiting"]["y"], drawn["In service"]["y"], strict=True)]
    assert stacked == pytest.approx(drawn["Exact"]["y"])
    labels = {label["text"]: label for label in view.charts[0].figure["layout"]["annotations"]}
    assert labels["no limit: processor sharing"]["y"] == pytest.approx(2.5)
    assert labels["first come,<br>first served"]["x"] == 1


def test_exact_and_formula_meet_in_the_papers_regime():
    drawn = traces(draw(PAGE, "regime", service_scv=4), 1)
    gaps = [abs(a / b - 1) for a, b in zip(drawn["Formula"]["y"], drawn["Exact"]["y"], strict=True)]
    assert gaps[-1] < 0.005 < 0.02 < gaps[0]


@pytest.mark.parametrize(
    ("exhibit", "verdict"),
    [
        ("table1", "right to the last digit"),
        ("table2", "right to the last digit"),
        ("table3", "values, 5 are wrong"),
    ],
)
def test_the_papers_tables_are_recomputed(exhibit, verdict):
    assert verdict in words(draw(PAGE, "paper", exhibit=exhibit))


def test_table_3s_second_misprint_is_what_the_page_says_it_is():
    view = draw(PAGE, "answer", arrival_scv=1 / 1.8)
    assert traces(view)["Formula"]["y"][9] == pytest.approx(2.0070 + 5.7708, abs=1e-4)


def test_unreadable_measurements_keep_the_curve_in_use():
    view = draw(PAGE, "speed", measured="1 10 2 <b>")
    assert "'<b>' is not a number" in words(view)
    assert [chart.name for chart in view.charts] == ["speed"]


def test_the_home_page_links_carry_its_setting():
    view = draw(HOME, "heavy-traffic", eager_load=0.7, eager_places=8, eager_service_rate=20)
    assert [chart.title[-1].href for chart in view.charts] == [
        "/lps?load=0.7&limit=8&mean_service=0.05&v=1",
        "/erlang?arrival_rate=14&mean_service=0.4&servers=8&v=1",
    ]


@settings(max_examples=25)
@given(
    load=st.floats(0, 1) | st.floats(0, 3),
    limit=st.integers(1, 12) | st.sampled_from([None, 1_000_000]),
    arrival_scv=st.sampled_from([0, 0.5, 1, 1, 1, 4]),
    service_scv=st.floats(0, 20),
    service_law=st.sampled_from([None, None, "lognormal"]),
    usl_contention=st.floats(0, 1) | st.just(1),
    usl_coherency=st.floats(0, 0.05) | st.just(0),
)
def test_every_slider_position_draws_sound_charts(**inputs):
    for panel in PAGE.panels:
        if panel.name in ("answer", "speed", "load", "tail"):
            view = view_of(PAGE, panel, Setting(PAGE.inputs(**inputs), None))
            assert view.charts or panel.name in ("load", "tail")
            assert_sound(view)


@pytest.mark.parametrize("law", get_args(Law))
def test_every_law_can_be_reviewed(law):
    reviewed = next(page for page in PAGES if page.model == "lps")
    assert "matters most" in words(draw(reviewed, "wrong-by", service_law=law))


@pytest.mark.parametrize("name", ["answer", "speed", "load", "tail", "regime", "paper"])
def test_each_view_speaks_the_readers_unit_and_lists_its_questions(name):
    with speaking(Vocabulary(time_unit="ms")):
        view = draw(PAGE, name, service_scv=4, measured="1 100, 4 290, 16 220", exhibit="figure2")
        assert view.asked
        assert all(catalog.solve(each.model, each.method, **each.inputs) == each for each in view.asked)
    said = words(view) + json.dumps([chart.figure for chart in view.charts])
    assert not any(stale in said for stale in ("time unit", "unit of time", "{time", "{per"))
    assert ("millisecond" in said) == (name not in ("regime", "paper"))  # those two count in mean job sizes
