"""The home page's panels on the papers' theory."""

import re

import pytest

from support.home import assert_sound_at_most_settings, press, rows, traces
from support.jobs import drain
from support.panels import draw, draw_as_served, words
from waitfront import catalog
from waitfront.core.words import say
from waitfront.dashboard.pages.shared_server.page import PAGE
from waitfront.dashboard.pages.shared_server.presets import PRESETS

PANELS = ("tails", "accuracy", "paths", "optimum", "sub-policies", "conservation", "papers")


@pytest.mark.slow
@pytest.mark.parametrize("inputs", [{}, {"eager_places": 63, "threshold": 32}])
def test_the_tails_come_computed_and_simulated(queue, inputs):
    catalog.CACHE.clear()
    before = draw_as_served(PAGE, "tails", queue, action="run", **inputs)
    drain(queue)
    view = draw_as_served(PAGE, "tails", queue, before.kept, **inputs)
    assert list(traces(view, "distribution")) == ["Approximation", "Exact", "Simulation"]
    assert all("–" not in row for row in rows(view))
    assert (rows(before)[-1][2] == "–") == bool(inputs)  # a large chain's percentiles come from a job


def test_the_limits_error_is_told_for_both_kinds_of_policy():
    view = draw(PAGE, "accuracy", eager_service_rate=20)
    assert "off by 14.3% on loss and 10.0% on delay" in words(view)  # 0.2399 for 0.2799, 1.5250 for 1.6950
    assert [row[0] for row in rows(view)] == ["Your policy", "Fixed share, same loss"]
    assert "rises above" not in view.charts[-1].title


def test_a_bound_that_fails_is_said_to():
    view = draw(
        PAGE, "accuracy", eager_load=1, eager_places=4, tolerant_arrival_rate=0.1, eager_service_rate=7
    )
    assert "rises above the upper one" in view.charts[-1].title


def test_the_chain_is_drawn_with_its_live_rates():
    labels = [
        each["text"] for each in draw(PAGE, "paths", speed=2).charts[-1].figure["layout"]["annotations"]
    ]
    # Erlang B with 5 places and a load of 1 is 1/326.
    assert labels.count(f"{16 * (1 - 0.2 * 325 / 326):.1f}") == 2
    assert labels.count("16.0") == 3


def test_the_optimum_at_slow_eager_jobs(queue):
    view = draw(PAGE, "optimum", queue, **press(draw(PAGE, "optimum", queue), "Try slow eager jobs"))
    assert "loses 30.86%, where the best threshold loses 36.41%" in words(view)


def test_a_large_optimum_runs_as_a_job(queue):
    started = draw_as_served(PAGE, "optimum", queue, eager_places=25)
    assert started.poll
    assert not started.charts
    drain(queue)
    assert (
        len(
            draw_as_served(PAGE, "optimum", queue, started.kept, eager_places=25)
            .charts[0]
            .figure["data"][0]["z"]
        )
        == 25
    )


def test_a_threshold_becomes_a_list_of_gates():
    assert press(draw(PAGE, "sub-policies"), "Set a share")["levels"] == (1, 1, 1, 0)


def test_equal_losses_by_different_gates_land_on_one_point_and_one_curve():
    view = draw(PAGE, "conservation")
    assert len({row[1] for row in rows(view)}) == 4
    assert len({(row[2], row[4]) for row in rows(view)}) == 1
    for trace in view.charts[0].figure["data"][:4]:
        assert trace["x"] == pytest.approx([1 / (8 * (1 - 0.4 * (1 - lost)) - 4) for lost in trace["y"]])


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_sets_the_controls_from_anywhere(queue, name):
    elsewhere = {"room": 2, "speed": 3, "levels": [1, 0], "flush": "true", "eager_scv": 3}
    start = draw(PAGE, "papers", **elsewhere)
    inputs = press(start, say(PRESETS[name].label), **elsewhere)
    view = draw(PAGE, "papers", queue, **inputs)
    assert inputs["figure"] == name
    assert view.charts
    assert "You have moved" not in words(view)
    assert "You have moved" in words(draw(PAGE, "papers", queue, **inputs | {"speed": 2}))


def test_the_presets_give_the_papers_numbers(queue):
    def said(name):
        return words(draw(PAGE, "papers", queue, figure=name, **PRESETS[name].values))

    # Kavitha and Sinha print 0.05 and 0.019, 0.002 and 0.0002, and an error of about 10% that becomes slight.
    assert re.findall(r"(?:loses|sharing) ([\d.]+)%", said("ks4")) == ["5.0", "1.9", "0.2", "0.015"]
    assert re.findall(r"K = (\d) and an eager load of ([\d.]+),", said("ks4")) == [
        ("3", "0.30"),
        ("5", "0.18"),
    ]
    slow, fast = map(float, re.findall(r"([\d.]+)% at", said("ks3")))
    assert 8 < slow < 12
    assert fast < 3
    static, dynamic = map(float, re.findall(r"by ([\d.]+)% at", said("ckn4")))
    assert static > dynamic


@pytest.mark.slow
def test_a_figure_gets_its_simulated_points(queue):
    inputs = PRESETS["ckn3"].values | {"figure": "ckn3"}
    kept = draw(PAGE, "papers", queue, action="run", **inputs).kept
    drain(queue)
    assert len(traces(draw(PAGE, "papers", queue, kept, **inputs), "ckn3-0")["Simulation"]["x"]) == 3


@pytest.mark.slow
@pytest.mark.parametrize("panel", PANELS)
def test_any_setting_draws_sound_charts_or_is_refused(tmp_path, panel):
    assert_sound_at_most_settings(tmp_path, panel)
