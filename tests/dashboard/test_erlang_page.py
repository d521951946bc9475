import pytest

from support.panels import assert_sound, draw, words
from waitfront.dashboard.frame import url
from waitfront.dashboard.pages.erlang.inputs import ErlangInputs, respell, to_model
from waitfront.dashboard.pages.erlang.page import PAGE
from waitfront.fields import specs, to_text
from waitfront.models.erlang.params import ErlangParams
from waitfront.results import Result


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
    respelt = {name: text for name, text in (query | respell(query)).items() if text is not None}
    assert respelt.keys() <= ErlangInputs.model_fields.keys()
    assert url.read(ErlangInputs, respelt) == (opened, [])


def test_a_bad_model_key_is_named_and_the_rest_of_the_link_kept():
    opened, problems = url.read(ErlangInputs, {"arrival_rate": "-1", "mean_patience": "0"})
    assert "Arrival rate (arrival_rate) must be" in problems[0]
    assert (opened.calls, opened.when_busy) == (360, "lost")


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"calls": 170, "mean_service": 180, "shrinkage_percent": 30}, "21 servers (30 scheduled"),
        ({"calls": 2000, "mean_service": 180, "occupancy_percent": 85}, "target for occupancy decides"),
        ({"when_busy": "lost", "calls": 375, "lost_percent": 1}, "64 servers to lose at most 1%"),
        ({"when_busy": "gives_up", "servers": 50}, "85.1% are answered within 20 s, 4.8% give up"),
        ({"calls": 45, "mean_service": 650, "servers": 14}, "at least 17 servers"),
        ({"calls": 0}, "0 servers"),
        ({"service_level_percent": 100}, "No number of servers answers 100%"),
        ({"service_level_percent": None}, "Set a target"),
    ],
)
def test_the_answer_in_words(queue, inputs, said):
    view = draw(PAGE, "answer", queue, **inputs)
    assert said in words(view) and view.charts


def test_the_planning_panels_give_the_fraction_the_neighbours_and_the_capacity():
    nearby = words(draw(PAGE, "nearby"))
    assert "53.74" in nearby and "Square-root staffing gives 54" in nearby and "53 (-1) 75.2%" in nearby
    assert "55 servers can take 369.3 calls per half hour" in words(draw(PAGE, "capacity"))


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
