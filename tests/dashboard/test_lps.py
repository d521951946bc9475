import json
import math
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.advice import pressed
from support.panels import assert_sound, draw, text_of, words
from waitfront import catalog, lps
from waitfront.core.fields import to_text
from waitfront.core.words import Vocabulary, using_vocabulary
from waitfront.dashboard.features.classroom.lesson_numbers import scope_at
from waitfront.dashboard.features.over_time import telling
from waitfront.dashboard.features.over_time.shapes import surge_of
from waitfront.dashboard.frame import link
from waitfront.dashboard.frame.drawing import view_of
from waitfront.dashboard.frame.page import Scenario, Setting
from waitfront.dashboard.pages.lps.page import PAGE
from waitfront.dashboard.pages.shared_server.page import PAGE as HOME
from waitfront.dashboard.site import PAGES
from waitfront.sampling.laws import Law

THRASHING = {"load": 2, "limit": 7, "service_scv": 19, "usl_contention": 0.1, "usl_coherency": 0.02}
PANELS = {panel.name: panel for panel in PAGE.panels}
PEAKS_AT_22 = {"usl_contention": 0.02, "usl_coherency": 0.002}


def traces(view, chart=0):
    return {trace["name"]: trace for trace in view.charts[chart].figure["data"]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({}, "Keep the limit at 10. A job takes 10.0 on average at any limit."),
        (
            {"service_scv": 0.5},
            "Set the limit to 1. A job then takes 7.75 on average. Today, with a limit of 10",
        ),
        ({"load": 0.8, "service_scv": 19}, "Run with no limit. A job then takes 5.00 on average"),
        ({"load": 0.8, "service_scv": 19}, "from 41.0 at a limit of 1 to 5.00 with none"),
        ({"load": 5, "service_scv": 19, "usl_contention": 0.1, "limit": 20}, "Run with no limit"),
        ({"load": 30, "usl_contention": 0.01, "usl_coherency": 1e-4, "limit": 70}, "Set the limit to 99."),
        (THRASHING, "The server does most work with 7 at once, but with 10 each takes 13% less time"),
        (THRASHING | {"limit": 30}, "it finishes only 1.41. Set the limit to 10 If it is only a surge"),
        (
            THRASHING | {"load": 4},
            "at most 2.87. Run 2 replicas, with a limit of 10 Cut the traffic to 2.3 jobs",
        ),
        (THRASHING | {"load": 0}, "How many jobs arrive per unit of time?"),
        ({"arrival_scv": 5}, "in long bursts"),
        ({"load": 0.5, "limit": 5, "service_scv": 19}, "is 77% too high"),
        ({"load": 0.3, "limit": 5, "arrival_scv": 0.5, "service_scv": 0.5}, "something impossible"),
        ({"service_law": "lognormal", "service_scv": 9}, "no exact solution"),
        ({"service_scv": 0.2}, "The numbers in the text come from a simulation"),
    ],
)
def test_the_answer_in_words(inputs, expected):
    assert expected in words(draw(PAGE, "answer", **inputs))


@pytest.mark.slow
def test_an_overload_is_named_also_where_the_queue_limit_rejects_it():
    inputs = THRASHING | {"load": 20, "mean_service": 0.01, "queue_limit": 50}
    said = words(draw(PAGE, "answer", **inputs))
    assert said.startswith(
        "The server is overloaded: 2,000 jobs per unit of time arrive, and at any limit it"
    )
    assert "Set the limit" not in said and "replicas" in said


@pytest.mark.slow
def test_the_advice_includes_the_cure_for_a_retry_storm_and_one_press_adopts_it():
    inputs = {"arrival_rate": 7, "mean_service": 0.1, "limit": 4, "timeout": 4, "retries": 2}
    after = pressed(PAGE, draw(PAGE, "answer", **inputs), **inputs)
    assert after.queue_limit is not None
    assert lps.collapse(PAGE.inputs(**inputs)).diagnostics["has_collapsed_state"]
    assert not lps.collapse(after).diagnostics["has_collapsed_state"]
    assert words(draw(PAGE, "answer", **dict(after))).startswith("Keep the limit")


def test_waiting_and_service_stack_up_to_the_exact_curve():
    view = draw(PAGE, "answer", load=0.8, service_scv=9, mean_service=0.5)
    drawn = traces(view)
    assert drawn["Exact"]["x"] == drawn["Approximation"]["x"] == list(range(1, 51))
    assert (drawn["Waiting"]["y"][0], drawn["In service"]["y"][0]) == pytest.approx((10, 0.5))
    stacked = [sum(parts) for parts in zip(drawn["Waiting"]["y"], drawn["In service"]["y"], strict=True)]
    assert stacked == pytest.approx(drawn["Exact"]["y"])
    labels = {label["text"]: label for label in view.charts[0].figure["layout"]["annotations"]}
    assert labels["with no limit"]["y"] == pytest.approx(2.5)
    assert labels["one at<br>a time"]["x"] == 1


def test_exact_and_formula_meet_in_the_papers_regime():
    drawn = traces(draw(PAGE, "regime", service_scv=4), 1)
    gaps = [abs(a / b - 1) for a, b in zip(drawn["Approximation"]["y"], drawn["Exact"]["y"], strict=True)]
    assert gaps[-1] < 0.005 < 0.02 < gaps[0]


@pytest.mark.parametrize(
    ("exhibit", "verdict"),
    [
        ("table1", "right to the last digit"),
        ("table2", "right to the last digit"),
        ("table3", "approximations, 5 are wrong"),
    ],
)
def test_the_papers_tables_are_recomputed(exhibit, verdict):
    assert verdict in words(draw(PAGE, "paper", exhibit=exhibit))


def test_table_3s_second_misprint_is_what_the_page_says_it_is():
    view = draw(PAGE, "answer", arrival_scv=1 / 1.8)
    assert traces(view)["Approximation"]["y"][9] == pytest.approx(2.0070 + 5.7708, abs=1e-4)


def test_unreadable_measurements_keep_the_curve_in_use():
    view = draw(PAGE, "speed", measured="1 10 2 <b>")
    assert "'<b>' is not a number" in words(view)
    assert [chart.name for chart in view.charts] == ["speed"]


def test_the_home_page_links_carry_its_setting():
    view = draw(HOME, "heavy-traffic", eager_load=0.7, eager_places=8, eager_service_rate=20)
    assert [link.href for link in view.lead.children[::2]] == [
        "/lps?load=0.7&limit=8&mean_service=0.05&v=1",
        "/erlang?arrival_rate=14&mean_service=0.4&servers=8&v=1",
    ]


@pytest.mark.slow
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
    for name in ("answer", "speed", "load", "tail"):
        view = view_of(PAGE, PANELS[name], Setting(PAGE.inputs(**inputs, search_jobs=10_000), None))
        assert view.charts or name in ("load", "tail")
        assert_sound(view)


@pytest.mark.parametrize("law", get_args(Law))
def test_every_law_can_be_reviewed(law):
    reviewed = next(page for page in PAGES if page.model == "lps")
    assert "As expected passes" in words(draw(reviewed, "stress", service_law=law))


@pytest.mark.parametrize("name", ["answer", "speed", "load", "tail", "regime", "paper"])
def test_each_view_speaks_the_readers_unit_and_lists_its_questions(name):
    with using_vocabulary(Vocabulary(time_unit="ms")):
        view = draw(PAGE, name, service_scv=4, measured="1 100, 4 290, 16 220", exhibit="figure2")
        assert view.asked
        assert all(catalog.solve(each.model, each.method, **each.inputs) == each for each in view.asked)
    said = words(view) + json.dumps([chart.figure for chart in view.charts])
    assert not any(stale in said for stale in ("time unit", "unit of time", "{time", "{per"))
    assert ("millisecond" in said) == (name not in ("regime", "paper"))  # those two count in mean job sizes


@pytest.mark.parametrize(
    ("query", "load"),
    [
        ({"limit": "3"}, 0.9),
        ({"mean_service": "0.07"}, 0.9),
        ({"load": "1", "mean_service": "0.03"}, 1),
        ({"load": "0.123456789", "mean_service": "7e-7", "arrival_rate": "5"}, 0.123456789),
        ({"arrival_rate": "200", "mean_service": "0.003"}, 0.6),
    ],
)
def test_a_link_keeps_its_load_in_either_spelling(query, load):
    respelt = {key: text for key, text in (query | PAGE.inputs.respell(query)).items() if text is not None}
    assert "load" not in respelt
    assert PAGE.inputs.respell(respelt) == {}
    for each in (query, respelt):
        linked = link.read(PAGE.inputs, each | {f"pin1.{key}": text for key, text in each.items()})
        again = link.read(PAGE.inputs, link.query_of(linked))
        assert not linked.problems
        assert PAGE.to_model(again.inputs).load == PAGE.to_model(again.pins[0].inputs).load == load


def test_a_lesson_that_gives_a_load_holds_it_while_the_size_changes(queue):
    scope = scope_at(PAGE, {"load": "0.5"}, queue)
    assert scope["load"] == 0.5
    assert scope["exact"](mean_service=3)["mean_response"] == pytest.approx(6)
    assert scope["exact"](load=0.75)["mean_response"] == pytest.approx(4)


def test_the_sliders_reach_past_what_the_server_carries_in_small_steps():
    sliders = draw(PAGE, "answer", load=6, limit=22, mean_service=0.01, **PEAKS_AT_22).ranges
    assert 1_000 < sliders["arrival_rate"].high < 1_500  # it carries 964
    assert sliders["arrival_rate"].step == 10
    assert draw(PAGE, "answer", usl_contention=0, usl_coherency=1e-4).ranges["limit"].high == 200


def test_a_fitted_curve_asks_for_the_rate_and_advises_nothing():
    view = draw(PAGE, "speed", measured="1 100, 4 290, 16 220")
    adopted = json.loads(getattr(view.notes[-1].children[0], "data-set"))
    said = words(draw(PAGE, "answer", **adopted))
    assert said.startswith("How many jobs arrive")
    assert "Set the limit" not in said


def test_the_first_screen_leads_to_the_load_test_until_there_is_one():
    assert "Use my load test" in words(draw(PAGE, "answer"))
    assert "Use my load test" not in words(draw(PAGE, "answer", measured="1 100, 4 290, 16 220"))


def test_the_unlucky_jobs_are_of_every_size():
    view = draw(PAGE, "tail", load=0.5, limit=1)
    run = view.asked[-1]
    assert (
        abs(run["response_p99"] - 2 * math.log(100)) < 4 * run.diagnostics["standard_errors"]["response_p99"]
    )
    assert list(run).index("response_p99") < list(run).index("response_p99_at_mean_size")
    assert f"1 job in 100 takes longer than {run['response_p99']:.2f}" in text_of(view.lead)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("database", "Set the limit to 10. A query then takes 0.025"),
        ("inference", "Set the limit to 46. A request then takes"),
        ("retry-storm", "Set the limit to"),
        ("reports", "Run with no limit. A report then takes 6.67"),
    ],
)
def test_each_example_leads_with_a_decision_in_its_own_words(name, expected):
    example = next(each for each in PAGE.examples if each.name == name)
    linked = link.read(PAGE.inputs, {key: to_text(value) for key, value in example.values.items()})
    assert not linked.problems
    assert words(
        view_of(PAGE, PAGE.panels[0], Setting(linked.inputs, None, options=linked.options))
    ).startswith(expected)


STORM = {"arrival_rate": 7, "mean_service": 0.1, "limit": 4, "timeout": 4, "retries": 2}


@pytest.mark.parametrize(
    ("panel", "inputs", "expected"),
    [
        ("answer", STORM, "retry storm that never ends. Above 3.33 jobs"),
        (
            "answer",
            THRASHING | {"max_mean_response": 2.6},
            "Set the limit to 10. A job then takes 2.49 on average, which meets",
        ),
        ("answer", THRASHING | {"max_mean_response": 2}, "The targets cannot be met at any limit."),
        ("answer", {"load": 1.5, "limit": 1, "queue_limit": 0}, "40.0% succeed"),
        ("answer", {"load": 3, "replicas": 2}, "Run 4 replicas"),
        ("decide", THRASHING | {"max_mean_response": 3}, "The smallest limit that meets the targets: 7."),
        ("decide", THRASHING, "cannot keep up"),
        ("decide", THRASHING | {"max_mean_response": 2}, "Try up to 8 replicas"),
        (
            "decide",
            {"load": 10.5, "routing": "random", "max_mean_response": 2.5, "max_replicas": 40},
            "The fewest replicas that meet the targets: 18.",
        ),
        ("tail", {"load": 1.5, "queue_limit": 3, "search_jobs": 10_000}, "that succeed"),
    ],
)
def test_a_service_in_words(panel, inputs, expected):
    assert expected in words(draw(PAGE, panel, **inputs))


@pytest.mark.parametrize(
    "cure", [{"cancel": True}, {"retry_budget": 0.1}, {"queue_limit": 15}, {"retries": 0}]
)
def test_each_cure_ends_the_warning(cure):
    assert "See a surge and its cures" not in words(draw(PAGE, "answer", **STORM | cure, search_jobs=10_000))


@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        STORM,
        STORM | {"cancel": True, "min_success": 0.99, "max_response_p99": 5},
        STORM | {"timeout": 1e-9},
        STORM | {"arrival_rate": 30, "queue_limit": 0, "limit": None},
        THRASHING | {"replicas": 3, "load": 6, "arrival_scv": 3},
        THRASHING | {"load": 6, "max_replicas": 6, "max_response_p95": 20},
        {"load": 0.5, "service_law": "lognormal", "service_scv": 3, "max_mean_response": 3},
        {"load": 0, "replicas": 2},
    ],
)
def test_every_panel_answers_soundly_for_a_service(inputs):
    pins = (Scenario(1, "Plain", PAGE.inputs()),)
    setting = Setting(PAGE.inputs(**inputs, search_jobs=10_000), None, pins=pins)
    for name in ("answer", "decide", "speed", "tail", "load", "scenarios", "stress"):
        assert_sound(view := view_of(PAGE, PANELS[name], setting))
        assert "Simulate instead" not in text_of(view.lead)


@pytest.mark.slow
def test_the_retry_storm_lasts_and_each_cure_ends_it():
    view = draw(PAGE, "cures", **STORM)
    assert "never recover" in text_of(view.lead) and view.asked[0]["unrecovered_probability"] > 0.95
    assert [each["unrecovered_probability"] for each in view.asked[1:]] == [0] * 4
    storm, *cures = (each.tables["timeline"] for each in view.asked)
    assert sum(storm["attempt_rate"][-10:]) / 10 == pytest.approx(3 * 7, rel=0.1)
    assert storm["success_probability"][-2] < 0.1
    assert [each["success_probability"][-2] > 0.95 for each in cures] == [True] * 4
    assert all(each["attempt_rate"][0] == storm["attempt_rate"][0] for each in cures)  # the same arrivals
    assert "A queue limit of 15" in words(view)


@pytest.mark.slow
def test_a_rare_storm_is_counted_and_not_averaged_away():
    service = {"replicas": 7, "limit": 1, "arrival_rate": 60, "mean_service": 0.1, "timeout": 2, "retries": 2}
    view = draw(PAGE, "cures", **service, shape="lost_server")
    course = view.asked[0]
    share, error = course["unrecovered_probability"], course.diagnostics["standard_errors"]
    # 12,000 runs of the simulation in test_recovery.py, with this profile, give 0.021 ± 0.0013.
    assert abs(share - 0.021) < 3 * error["unrecovered_probability"] < 0.021
    finding = f"About {100 * share:.0f} runs in 100 never recover."
    assert text_of(view.lead).startswith(finding)
    assert f"Today’s setting {1000 * share:.0f} of 1,000" in words(view) and "No retries 0 of 250" in words(
        view
    )
    inputs = PAGE.inputs(**service, shape="lost_server")
    headline = text_of(telling.headline(surge_of("lps", inputs, PAGE.to_model(inputs)), course))
    assert f"empty queue, losing 1 replica for 10 time units: {finding.lower()}" in headline
    assert "succeed" not in headline
