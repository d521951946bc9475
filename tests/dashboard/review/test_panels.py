import json
import re
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import waitfront
from support.panels import draw, words
from waitfront.cli.main import main
from waitfront.dashboard.features.review import code, compare
from waitfront.dashboard.features.review.headroom import swings
from waitfront.dashboard.frame.page import Scenario, Setting
from waitfront.dashboard.site import PAGES
from waitfront.fields import specs

HOME, LPS, ERLANG, CELL = PAGES


def headroom(page, **inputs):
    return {swing.name: swing for swing in swings(page.review, page.inputs(**inputs), 0.2)}


def test_headroom_is_that_of_the_single_queue_when_no_eager_job_is_admitted():
    # M/M/1: the stay is 1/(μ − λ), so 0.5 is reached at λ = 6 or μ = 6, and instability at λ = μ.
    moved = headroom(HOME, threshold=0, max_mean_sojourn=0.5)
    arrivals, service = moved["tolerant_arrival_rate"], moved["tolerant_service_rate"]
    assert (arrivals.lower["mean_sojourn"], arrivals.higher["mean_sojourn"]) == pytest.approx(
        (1 / 4.8, 1 / 3.2)
    )
    edges = [arrivals.missed_at, arrivals.unstable_at, service.missed_at, service.unstable_at]
    assert [edge.factor for edge in edges] == pytest.approx([1.5, 2, 0.75, 0.5], rel=1e-4)
    assert (moved["eager_load"].missed_at, moved["eager_load"].unstable_at) == (None, None)


def test_with_no_headroom_the_harmful_direction_is_named():
    # The stay 1/(μ − λ) is exactly on its target, so the search ends where it starts.
    said = words(draw(HOME, "wrong-by", threshold=0, max_mean_sojourn=0.25))
    assert "Tolerant arrival rate4any rise" in said
    assert "Tolerant service rate8any fall" in said


def test_erlang_headroom_is_the_capacity_that_the_engine_finds_another_way():
    calls = headroom(ERLANG)["calls"]
    most = waitfront.solve("erlang", "capacity", servers=55, min_service_level=0.8)["max_arrival_rate"]
    assert calls.value * calls.missed_at.factor == pytest.approx(1800 * most, rel=1e-4)
    assert calls.unstable_at.factor == pytest.approx(55 / 48, rel=1e-4)


@pytest.mark.parametrize(
    ("page", "inputs", "said"),
    [
        (HOME, {"max_blocking": 0.105}, "already misses its target (eager jobs lost at most 10.5%)"),
        (HOME, {"tolerant_arrival_rate": 9}, "unstable already"),
        (HOME, {"threshold": 0, "max_mean_sojourn": 0.25}, "no headroom"),
        (HOME, {"threshold": 0}, "most is tolerant service rate. A tolerant job’s mean stay: 0.25 now"),
        (LPS, {"load": 0.9}, "unstable if 20% higher.The queue grows without end with load 11.1% higher"),
        (ERLANG, {"when_busy": "lost", "servers": 60}, "No error tried here makes it unstable"),
        (CELL, {"setup_rate": 0, "handover_rate": 0}, "nothing to be wrong about"),
    ],
)
def test_what_gives_way_is_said_in_words(page, inputs, said):
    assert said in words(draw(page, "wrong-by", **inputs))


def test_a_change_of_method_does_not_pass_for_an_effect():
    # The exact chain ends at a variability of 1/2; below it only the formula answers.
    assert isinstance(headroom(LPS, load=0.5, service_scv=0.5)["service_scv"].lower, waitfront.Invalid)


def test_the_table_holds_only_the_differences_and_an_unstable_scenario_says_why(queue):
    pins = (
        Scenario(1, "Today", HOME.inputs(threshold=None)),
        Scenario(4, "Swamped", HOME.inputs(tolerant_arrival_rate=9)),
    )
    view = compare.draw(HOME.review, Setting(HOME.inputs(max_blocking=0.1), queue, pins=pins))
    said = words(view)
    assert "Eager jobs lost3.7%unstable24.0%" in said
    assert "Meets the targetyesnono" in said
    assert "“Swamped”: Tolerant jobs pile up" in said
    assert "Eager places" not in said
    frontier, *points = view.charts[0].figure["data"]
    assert frontier["name"] == "Today and On the sliders"
    assert [round(point["y"][0], 3) for point in points] == [0.037, 0.24]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model)
@settings(max_examples=8)
@given(data=st.data())
def test_any_slider_position_draws_sound_charts(page, data):
    chosen = {}
    for name in page.controls:
        spec = specs(page.inputs)[name]
        if spec.slider:
            values = st.integers if spec.kind == "integer" else st.floats
            ends = st.sampled_from([spec.slider.low, spec.default, spec.default, spec.slider.high])
            chosen[name] = data.draw(ends | values(max(spec.slider.low, spec.default // 2), spec.default))
        elif spec.choices:
            chosen[name] = data.draw(st.sampled_from(list(spec.choices)))
    setting = Setting(page.inputs(**chosen), None, pins=(Scenario(1, "Defaults", page.inputs()),))
    for panel in page.panels:
        if panel.name in ("scenarios", "wrong-by"):
            try:
                view = panel.draw(setting)
            except waitfront.WaitfrontError:
                continue
            json.dumps([chart.figure for chart in view.charts], allow_nan=False)
            assert not {"nan", "inf"} & set(words(view).split())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model)
def test_the_code_runs_and_gives_the_views_numbers(page, queue, capsys):
    inputs = HOME.inputs(levels=[1, {"p": 0.5, "sharing": "ps"}, 0]) if page is HOME else page.inputs()
    shown = code.behind(page, page.review, page.panels[0], Setting(inputs, queue))
    metric = page.review.measures(inputs)[0].metric
    value = page.review.solve(inputs)[metric]
    exec(shown["python"], {})
    assert f"'{metric}': Estimate(value={value!r}" in capsys.readouterr().out
    assert [main(shlex.split(line)[1:]) for line in shown["command"].split("\n\n")].count(2) == 0
    assert f"{value:.7g}" in capsys.readouterr().out


def test_the_checks_code_includes_its_simulation(queue):
    check = next(panel for panel in HOME.panels if panel.name == "check")
    last = code.behind(HOME, HOME.review, check, Setting(HOME.inputs(seed=7), queue))["command"]
    assert any(" simulate " in line and "--seed 7" in line for line in last.splitlines())


def test_the_heavy_traffic_code_gives_the_views_numbers_on_a_faster_server(queue, capsys):
    # At speed 2 the load is 0.2, so five circuits carry 1 erlang: Erlang C is 1/261 and Erlang B 1/326.
    panel = next(panel for panel in HOME.panels if panel.name == "heavy-traffic")
    assert "0.38% under Erlang C, where Erlang B would lose 0.31%" in words(draw(HOME, panel.name, speed=2))
    exec(code.behind(HOME, HOME.review, panel, Setting(HOME.inputs(speed=2), queue))["python"], {})
    printed = capsys.readouterr().out
    chances = re.findall(r"'(?:delay|all_busy)_probability': Estimate\(value=([^,]+)", printed)
    sharing, waiting, _, lost = map(float, chances)
    assert (sharing, waiting, lost) == pytest.approx((0.2**5, 1 / 261, 1 / 326))
