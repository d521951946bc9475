import pytest

from support.advice import example_setting, pressed, shown
from support.panels import assert_sound, draw, words
from waitfront import erlang
from waitfront.core.fields import Slider, specs, to_text
from waitfront.core.results import Result
from waitfront.dashboard.frame import url
from waitfront.dashboard.pages.erlang.inputs import ErlangInputs, to_model
from waitfront.dashboard.pages.erlang.page import PAGE
from waitfront.models.erlang.params import ErlangParams


def test_the_page_opens_on_the_models_defaults():
    assert to_model(ErlangInputs()).to(ErlangParams) == ErlangParams()


@pytest.mark.parametrize(
    "inputs",
    [
        {"arrival_rate": 2, "mean_service": 1, "servers": 5},
        {"arrival_rate": 1 / 18, "mean_patience": 90, "max_abandon": 0.03, "shrinkage": 0.3},
        {"arrival_rate": 1e9, "mean_patience": 0, "max_occupancy": 0.85},
        {"mean_patience": None, "min_service_level": None},
    ],
)
def test_a_link_with_the_models_keys_opens_at_that_setting(inputs):
    query = {name: to_text(value) for name, value in inputs.items()}
    opened, problems = url.read(ErlangInputs, query)
    assert problems == []
    for name, value in inputs.items():
        assert getattr(to_model(opened), name) == (value and pytest.approx(value, rel=1e-13))
    respelt = {name: text for name, text in (query | ErlangInputs.respell(query)).items() if text is not None}
    assert respelt.keys() <= ErlangInputs.model_fields.keys()
    assert to_model(url.read(ErlangInputs, respelt)[0]) == to_model(opened)


def test_a_bad_model_key_is_named_and_the_rest_of_the_link_kept():
    opened, problems = url.read(ErlangInputs, {"arrival_rate": "-1", "mean_patience": "0"})
    assert "Arrival rate (arrival_rate) must be" in problems[0]
    assert (opened.calls, opened.when_busy) == (360, "lost")


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"calls": 170, "mean_service": 180, "shrinkage_percent": 30}, "21 servers (30 scheduled"),
        ({"calls": 2000, "mean_service": 180, "occupancy_percent": 85}, "You need 236 servers"),
        ({"when_busy": "lost", "calls": 375, "lost_percent": 1}, "64 servers to lose at most 1%"),
        ({"when_busy": "gives_up", "servers": 50}, "4.8% give up. Use 55 servers Also, 85.1% are answered"),
        ({"calls": 45, "mean_service": 650, "servers": 14}, "Use 21 servers"),
        ({"calls": 0}, "no server is needed"),
        ({"service_level_percent": 100}, "No number of servers answers 100%"),
        ({"service_level_percent": None}, "Set a target"),
    ],
)
def test_the_answer_in_words(queue, inputs, said):
    view = shown(PAGE, "answer", queue, **inputs)
    assert said in words(view) and view.charts


def test_the_planning_panels_give_the_fraction_the_neighbours_and_the_capacity():
    nearby = words(draw(PAGE, "nearby"))
    assert "53.74" in nearby and "square-root staffing, gives 54" in nearby and "53 (-1) 75.2%" in nearby
    assert "55 servers can take 369.3 calls per half hour" in words(shown(PAGE, "capacity"))


@pytest.mark.parametrize("when_busy", ["lost", "waits", "gives_up"])
@pytest.mark.parametrize(
    "inputs", [{"calls": 0}, {"calls": 1, "servers": 1}, {"calls": 7_490_000, "servers": 10**6}], ids=str
)
def test_every_chart_is_strict_json_at_the_extremes(queue, when_busy, inputs):
    for panel in ("answer", "nearby", "capacity", "limit"):
        view = draw(PAGE, panel, queue, when_busy=when_busy, **inputs)
        assert words(view)
        assert_sound(view)


@pytest.mark.parametrize("panel", ["answer", "nearby", "capacity", "laws", "limit"])
def test_the_laws_panels_sliders_make_no_other_answer_an_approximation(queue, panel):
    view = draw(PAGE, panel, queue, service_scv=10, patience_scv=0, when_busy="gives_up")
    answers = [each for each in view.asked if isinstance(each, Result)]
    assert answers and not any(each.warnings or each.kind == "approximation" for each in answers)


def test_inputs_in_percent_keep_the_models_bounds():
    assert specs(ErlangInputs)["shrinkage_percent"].allowed == "a number from 0 to 99"
    assert specs(ErlangInputs)["servers"] == specs(ErlangParams)["servers"]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("help-desk", "You need 54 agents to answer 80% of calls within 20 s. With your 55 agents, 86.7%"),
        ("web-chat", "32 advisers (46 scheduled, after shrinkage) to answer 80% of chats within 60 s"),
        ("web-chat", "27 advisers on duty (39 scheduled), 8.9% give up"),
        ("trunks", "You need 113 lines to lose at most 2.5% of calls. With your 111 lines, 2.9% are lost"),
        ("worker-pool", "28 workers to answer 90% of requests within 0.1 s and lose at most 0.1%."),
    ],
)
def test_the_examples_show_what_their_stories_tell(name, said):
    assert said in words(shown(PAGE, "answer", **example_setting(PAGE, name)))


def test_the_chart_draws_the_measure_that_the_sentence_quotes():
    view = shown(PAGE, "answer", occupancy_percent=70)
    assert "55 servers, servers are busy 87.3% of the time" in words(view)
    assert view.charts[0].figure["layout"]["yaxis"]["title"]["text"] == "Occupancy"


@pytest.mark.parametrize(
    ("inputs", "cured"),
    [
        ({"servers": 40}, {"servers": 54}),
        ({"servers": 40, "service_level_percent": None}, {"servers": 54}),
        ({"servers": 40, "service_level_percent": None, "occupancy_percent": 100}, {"servers": 54}),
        ({"servers": 40, "when_busy": "lost", "lost_percent": 1}, {"servers": 62}),
        ({"calls": 1e8}, {"calls": 369.3}),
        ({"calls": 1e8, "when_busy": "gives_up"}, {"calls": 365.1}),
        ({"servers": 40, "queue_limit": 10**4, "redial_probability": 1}, {"servers": 54}),
    ],
    ids=str,
)
def test_an_overload_is_named_and_its_button_leads_to_a_good_setting(inputs, cured):
    view = shown(PAGE, "answer", **inputs)
    assert "Overloaded" in words(view) and "See it over time" in words(view)
    after = pressed(PAGE, view, **inputs)
    assert after == ErlangInputs(**inputs | cured)
    assert erlang.exact(to_model(after))["service_level"] >= 0.8


def test_a_setting_that_is_advised_is_not_called_overloaded():
    inputs = {"when_busy": "gives_up", "calls": 1000, "lost_percent": None}
    advised = pressed(PAGE, shown(PAGE, "answer", **inputs), **inputs)
    assert advised.servers == 128 < to_model(advised).load
    assert "Overloaded" not in words(shown(PAGE, "answer", **dict(advised)))


@pytest.mark.parametrize("inputs", [{"service_level_percent": None}, {"service_level_percent": 100}], ids=str)
def test_a_missing_or_impossible_target_has_a_button_to_the_usual_one(inputs):
    assert pressed(PAGE, shown(PAGE, "nearby", **inputs), **inputs) == ErlangInputs()


@pytest.mark.parametrize("panel", ["answer", "capacity"])
def test_shrinkage_is_told_beside_the_servers_on_duty(panel):
    assert "50 servers on duty (72 scheduled)" in words(shown(PAGE, panel, servers=50, shrinkage_percent=30))


def test_giving_up_switches_on_no_target_but_a_link_keeps_its_own():
    assert ErlangInputs.respell({"servers": "40"}) == {"lost_percent": "none"}
    for link in ({"when_busy": "gives_up"}, {"when_busy": "lost"}, {"lost_percent": "3"}):
        assert ErlangInputs.respell(link) == {}
    assert "lost_percent" not in ErlangInputs.respell({"mean_patience": "60"})
    assert to_model(ErlangInputs(when_busy="gives_up")).max_abandon == 0.02


@pytest.mark.parametrize("when_busy", ["lost", "waits", "gives_up"])
@pytest.mark.parametrize(
    "inputs", [{"calls": 1e8}, {"servers": 10**6}, {"calls": 1e9, "servers": 10**6}], ids=str
)
def test_no_axis_has_a_tick_for_each_of_very_many_servers(when_busy, inputs):
    for chart in shown(PAGE, "answer", when_busy=when_busy, **inputs).charts:
        axis = chart.figure["layout"]["xaxis"]
        assert "dtick" not in axis or axis["range"][1] - axis["range"][0] < 10


def test_a_slider_follows_a_value_outside_its_range():
    ranges = shown(PAGE, "answer", calls=20_000, mean_service=0.2).ranges
    assert ranges == {"calls": Slider(0, 150_000, 500), "mean_service": Slider(0.005, 0.9, 0.005)}
