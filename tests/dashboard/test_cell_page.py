import re
from dataclasses import replace

import pytest

from support.panels import assert_sound, draw, words
from waitfront import cell
from waitfront.dashboard.pages.cell.page import PAGE
from waitfront.fields import specs

LARGE = {"setup_rate": 7000, "handover_rate": 3000, "servers": 10_050}


def test_the_answer_leads_with_the_exact_value_and_shows_the_limits_error(queue):
    view = draw(PAGE, "answer", queue)
    assert words(view).startswith("4.25% of handovers and 2.80% of call setups")
    assert "3.01% for handovers (29% too low)" in words(view)
    assert {"Handovers, exact", "Setups, limit"} < {trace["name"] for trace in view.charts[0].figure["data"]}


def test_a_large_chain_is_offered_as_a_job_and_solved_by_no_request(queue, monkeypatch):
    monkeypatch.setattr("waitfront.models.cell.exact.splu", None)
    assert "Solve the exact chain" in words(draw(PAGE, "answer", queue, **LARGE))
    assert "solves it in the background" in words(draw(PAGE, "check", queue, **LARGE))
    assert "by the limit" in words(draw(PAGE, "load", queue, **LARGE))


def test_design_is_direct_when_quick_and_a_job_when_not(queue):
    assert re.search("You need 115 channels.*112: 3 too few", words(draw(PAGE, "design", queue)))
    assert "Search with the exact chain" in words(draw(PAGE, "design", queue, **LARGE))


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
        view = draw(PAGE, panel, queue, **inputs)
        assert words(view)
        assert_sound(view)


@pytest.mark.parametrize("panel", ["answer", "design", "load", "priority", "collapse"])
def test_every_panel_tells_what_it_asked(queue, panel):
    assert {each.model for each in draw(PAGE, panel, queue).asked} == {"cell"}


def test_the_page_opens_on_targets_and_keeps_the_models_sliders():
    opened, declared = (specs(each)["max_setup_drop"] for each in (PAGE.inputs, cell.DesignParams))
    assert opened == replace(declared, default=0.02)
