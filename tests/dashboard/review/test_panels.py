import json
import re
import shlex

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import waitfront
from support.panels import assert_sound, draw, words
from waitfront.cli.main import main
from waitfront.core.fields import specs
from waitfront.dashboard.features.review import code, compare
from waitfront.dashboard.frame.markup import plain
from waitfront.dashboard.frame.page import Scenario, Setting
from waitfront.dashboard.site import PAGES, REVIEWS

HOME, LPS, ERLANG, CELL = PAGES


def test_with_no_headroom_the_harmful_direction_is_named():
    # The stay 1/(μ − λ) is exactly on its target, so the search ends where it starts.
    said = words(draw(HOME, "stress", threshold=0, max_mean_sojourn=0.25))
    assert "Tolerant arrival rate 4 0.21 0.31 any rise" in said
    assert "Tolerant service rate 8 0.42 0.18 any fall" in said


@pytest.mark.parametrize(
    ("page", "inputs", "said"),
    [
        (HOME, {"tolerant_arrival_rate": 9}, "As expected fails"),
        (HOME, {"threshold": 0}, "average time to finish: 0.25 as estimated"),
        (LPS, {"load": 0.9}, "overloaded 1 (+11.1%)"),
        (ERLANG, {}, "One server is lost fails"),
        (ERLANG, {"when_busy": "lost", "servers": 60}, "never, in that range"),
        (CELL, {"setup_rate": 0, "handover_rate": 0}, "Twice the traffic passes"),
    ],
)
def test_what_gives_way_is_said_in_words(page, inputs, said):
    assert said in words(draw(page, "stress", **inputs))


def test_a_failing_rows_button_adopts_the_least_that_would_pass():
    needs = waitfront.erlang.design(arrival_rate=0.22, min_service_level=0.8)["servers"]
    row = json.dumps(plain(draw(ERLANG, "stress").lead)).partition("10% more traffic")[2]
    offered = json.loads(json.loads(re.search(r'"data-set": ("(?:\\.|[^"])*")', row)[1]))
    assert offered == {"servers": str(needs)}


def test_the_table_holds_only_the_differences_and_an_unstable_scenario_says_why(queue):
    pins = (
        Scenario(1, "Today", HOME.inputs(threshold=None)),
        Scenario(4, "Swamped", HOME.inputs(tolerant_arrival_rate=9)),
    )
    view = compare.draw(REVIEWS[HOME.model], Setting(HOME.inputs(max_blocking=0.1), queue, pins=pins))
    said = words(view)
    assert "Eager jobs lost 3.7% overloaded 25.1%" in said
    assert "Meets the target yes no no" in said
    assert "“Swamped”: Tolerant jobs pile up" in said
    assert "Eager places" not in said
    frontier, *points = view.charts[0].figure["data"]
    assert frontier["name"] == "Today and On the sliders"
    assert [round(point["y"][0], 3) for point in points] == [0.037, 0.251]


@pytest.mark.parametrize(
    ("page", "asked"),
    [
        (HOME, {"max_blocking": 0.1}),
        (HOME, {"seed": 5, "delay_axis": "mean_sojourn", "price_per_loss": 2}),
        (LPS, {"max_mean_response": 9, "max_replicas": 3}),
        (ERLANG, {"service_level_percent": 99, "answer_within": 5}),
        (CELL, {"max_handover_drop": 0.001}),
    ],
)
def test_asking_more_of_a_pinned_setting_adds_no_twin(page, asked, queue):
    pins = (Scenario(1, "Today", page.inputs()),)
    view = compare.draw(REVIEWS[page.model], Setting(page.inputs(**asked), queue, pins=pins))
    assert "On the sliders" not in words(view)
    assert view.charts[0].figure["data"][-1]["name"] == "Today"


def test_the_reviews_target_judges_every_scenario_and_a_former_one_is_named(queue):
    pins = (Scenario(1, "Lax", HOME.inputs(max_blocking=0.5)),)
    strict, without = (
        words(compare.draw(REVIEWS[HOME.model], Setting(HOME.inputs(max_blocking=bound), queue, pins=pins)))
        for bound in (0.1, None)
    )
    assert "Meets the target no" in strict
    assert "“Lax” was pinned with a target that is not set now: eager jobs lost at most 50%" in without


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model)
@settings(max_examples=8)
@given(data=st.data())
def test_any_slider_position_draws_sound_charts(page, data):
    chosen = {}
    for name in page.controls:
        spec = specs(page.inputs)[name]
        if spec.slider:
            values = st.integers if spec.kind == "integer" else st.floats
            usual = getattr(page.inputs(), name) or spec.default
            ends = st.sampled_from([spec.slider.low, usual, usual, spec.slider.high])
            chosen[name] = data.draw(ends | values(max(spec.slider.low, usual // 2), usual))
        elif spec.choices:
            chosen[name] = data.draw(st.sampled_from(list(spec.choices)))
    setting = Setting(page.inputs(**chosen), None, pins=(Scenario(1, "Defaults", page.inputs()),))
    panels = {panel.name: panel for panel in page.panels}
    compared = panels["scenarios"].draw(setting)
    assert compared.charts
    assert_sound(compared)
    if isinstance(REVIEWS[page.model].outcome(setting.inputs), waitfront.Result):
        stressed = panels["stress"].draw(setting)
        assert " cases." in words(stressed)
        assert_sound(stressed)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model)
def test_the_code_runs_and_gives_the_views_numbers(page, queue, capsys):
    inputs = HOME.inputs(levels=[1, {"p": 0.5, "sharing": "ps"}, 0]) if page is HOME else page.inputs()
    shown = code.behind(page, REVIEWS[page.model], page.panels[0], Setting(inputs, queue))
    metric = REVIEWS[page.model].shown(inputs)[0]
    value = REVIEWS[page.model].solve(inputs)[metric]
    exec(shown["python"], {})
    assert f"'{metric}': Estimate(value={value!r}" in capsys.readouterr().out
    assert [main(shlex.split(line)[1:]) for line in shown["command"].split("\n\n")].count(2) == 0
    assert f"{value:.7g}" in capsys.readouterr().out


def test_the_checks_code_includes_its_simulation(queue):
    check = next(panel for panel in HOME.panels if panel.name == "check")
    last = code.behind(HOME, REVIEWS[HOME.model], check, Setting(HOME.inputs(seed=7), queue))["command"]
    assert any(" simulate " in line and "--seed 7" in line for line in last.splitlines())


def test_the_heavy_traffic_code_gives_the_views_numbers_on_a_faster_server(queue, capsys):
    # At speed 2 the load is 0.2, so five circuits carry 1 erlang: Erlang C is 1/261 and Erlang B 1/326.
    panel = next(panel for panel in HOME.panels if panel.name == "heavy-traffic")
    assert "0.38% for the separate ones. Turning those away instead (Erlang B) would lose 0.31%" in words(
        draw(HOME, panel.name, speed=2)
    )
    exec(code.behind(HOME, REVIEWS[HOME.model], panel, Setting(HOME.inputs(speed=2), queue))["python"], {})
    printed = capsys.readouterr().out
    sharing, waiting, lost = (
        float(re.search(rf"'{name}': (?:Estimate\(value=|\{{'value': )([^,]+)", printed)[1])
        for name in ("delay_probability", "erlang_c", "erlang_b")
    )
    assert (sharing, waiting, lost) == pytest.approx((0.2**5, 1 / 261, 1 / 326))
