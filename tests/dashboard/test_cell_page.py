import re
from dataclasses import replace

import pytest

from support.advice import example_setting, pressed, shown
from support.panels import assert_sound, draw, words
from waitfront import cell
from waitfront.core.budget import QUICK_SECONDS, budget
from waitfront.core.errors import Busy
from waitfront.core.fields import specs
from waitfront.dashboard.features.review.profile import meets
from waitfront.dashboard.pages.cell.page import PAGE
from waitfront.dashboard.pages.cell.review import REVIEW

LARGE = {"setup_rate": 7000, "handover_rate": 3000, "servers": 10_050}


def test_the_answer_leads_with_the_decision_and_shows_the_limits_error(queue):
    view = shown(PAGE, "answer", queue)
    assert words(view).startswith(
        "You need 115 channels to drop at most 1% of handovers and 2% of new calls."
    )
    assert "105 channels, 4.3% of handovers and 2.8% of new calls" in words(view)
    assert "3.0% for handovers (29% too low)" in words(view)
    assert {"Handovers, exact", "New calls, approximation"} < {
        trace["name"] for trace in view.charts[0].figure["data"]
    }


def test_a_large_chain_is_left_to_a_job_and_solved_by_no_request(queue, monkeypatch):
    monkeypatch.setattr("waitfront.models.cell.exact.stationary", None)

    def leave(*question):
        raise Busy("It is being worked out.")

    with budget(QUICK_SECONDS, leave):
        headline = words(draw(PAGE, "answer", queue, **LARGE))
        assert (
            headline.startswith("Working out how many servers you need") and "in the background" in headline
        )
        assert "It is being worked out" in words(draw(PAGE, "check", queue, **LARGE))
        assert "by the approximation" in words(draw(PAGE, "load", queue, **LARGE))


def test_the_design_says_how_it_was_verified_and_what_the_paper_would_ask_for(queue):
    said = words(shown(PAGE, "design", queue))
    assert re.search("You need 115 channels.*Verified by an exact calculation.*112: 3 too few", said)


def test_priority_moves_drops_from_handovers_to_setups(queue):
    exact = draw(PAGE, "priority", queue).charts[0].figure["data"][1]
    assert exact["x"] == sorted(exact["x"]) and exact["y"] == sorted(exact["y"], reverse=True)


def test_the_waiting_counts_narrow_onto_the_line(queue):
    view = draw(PAGE, "collapse", queue)
    small, large = map(float, re.findall(r"([\d.]+) at load", words(view)))
    # A hundred times the load; the distance shrinks like its fourth root.
    assert len(view.charts) == 3 and small / large == pytest.approx(100**0.25, rel=0.1)


@pytest.mark.parametrize(
    "inputs",
    [
        {"setup_rate": 0, "handover_rate": 0},
        {"setup_rate": 0, "handover_rate": 3, "servers": 1, "redial_probability": 1},
        {"servers": 50, "setup_patience": 1e9, "handover_patience": 1e9},
    ],
    ids=str,
)
def test_every_panel_says_something_at_the_extremes(queue, inputs):
    for panel in ("answer", "load", "priority", "collapse", "check"):
        view = shown(PAGE, panel, queue, **inputs)
        assert words(view)
        assert_sound(view)


@pytest.mark.parametrize("panel", ["answer", "design", "load", "priority", "collapse"])
def test_every_panel_tells_what_it_asked(queue, panel):
    assert {each.model for each in draw(PAGE, panel, queue).asked} == {"cell"}


def test_the_page_opens_on_targets_and_keeps_the_models_sliders():
    opened, declared = (specs(each)["max_setup_drop"] for each in (PAGE.inputs, cell.DesignParams))
    assert opened == replace(declared, default=0.02)


@pytest.mark.parametrize(
    ("name", "panel", "said"),
    [
        ("busy-cell", "answer", "You need 115 channels"),
        ("motorway", "priority", "takes their drops from 7.6% to 6.1%"),
        ("stadium", "answer", "120 radio slots, 4.0% of handovers and 24.0% of new streams"),
        ("satellite", "answer", "You need 16 circuits"),
    ],
)
def test_the_examples_show_what_their_stories_tell(name, panel, said):
    assert said in words(shown(PAGE, panel, **example_setting(PAGE, name)))


@pytest.mark.parametrize(
    "inputs",
    [
        {"servers": 50},
        {"servers": 50, "max_setup_drop": None, "max_handover_drop": None},
        {"setup_rate": 2e6},
        {"handover_rate": 2e6, "servers": 3},
    ],
    ids=str,
)
def test_an_overload_is_named_and_its_button_leads_to_a_good_setting(queue, inputs):
    view = shown(PAGE, "answer", queue, **inputs)
    assert words(view).startswith("Overloaded") and "See it over time" in words(view)
    after = cell.exact(pressed(PAGE, view, **inputs))
    assert after["handover_drop_probability"] <= 0.01 and after["setup_drop_probability"] <= 0.02


@pytest.mark.parametrize("panel", ["answer", "design", "load"])
def test_no_share_of_no_setups_is_told(queue, panel):
    view = shown(PAGE, panel, queue, setup_rate=0)
    assert "of new calls" not in words(view) and (panel == "load" or "You need 41 channels" in words(view))
    assert not any("New calls" in trace["name"] for chart in view.charts for trace in chart.figure["data"])


def test_the_review_finds_that_its_own_advice_meets_the_targets():
    advised = REVIEW.recommend(PAGE.inputs(setup_rate=0.01)).inputs
    assert advised.servers == 41 and meets(REVIEW.targets(advised), REVIEW.outcome(advised)) == "yes"
