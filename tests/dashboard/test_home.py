import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import waitfront
from support.home import parts, press, traces
from support.panels import assert_sound, draw, text_of, words
from waitfront.core.fields import specs, to_text
from waitfront.dashboard.frame import link
from waitfront.dashboard.frame.drawing import view_of
from waitfront.dashboard.frame.page import Setting
from waitfront.dashboard.pages.shared_server.page import PAGE


def example(name, panel="answer", **changes):
    values = next(each.values for each in PAGE.examples if each.name == name) | changes
    linked = link.read(PAGE.inputs, {key: to_text(value) for key, value in values.items()})
    assert not linked.problems
    shown = next(each for each in PAGE.panels if each.name == panel)
    return view_of(PAGE, shown, Setting(linked.inputs, None, options=linked.options))


@pytest.mark.parametrize(
    ("name", "panel", "changes", "says"),
    [
        ("chat", "answer", {}, "25.1% of lookups are lost, and a batch job takes 0.39 s"),
        ("chat", "answer", {}, "Admitting everyone: 3.7% lost and 1.13 s"),
        ("voice", "answer", {}, "Admitting everyone would let downloads pile up without end"),
        ("workshop", "answer", {}, "14.3% of walk-ins are lost, and a repair takes 6.05 h"),
        (
            "workshop",
            "answer",
            {"threshold": 3},
            "25.8% of walk-ins are lost, and a repair takes 2.92 h",
        ),
        ("reports", "target", {}, "Make the server 9.4% faster"),
        ("reports", "decision", {}, "Admitting everyone, it must be 16.7% faster"),
    ],
)
def test_the_examples_show_what_their_stories_tell(name, panel, changes, says):
    assert says in words(example(name, panel, **changes)).replace("\N{NO-BREAK SPACE}", " ")


def test_every_input_is_explained():
    assert [name for name, spec in specs(PAGE.inputs).items() if not (spec.help and spec.description)] == []


@pytest.mark.parametrize("axis", ["mean_number", "mean_sojourn"])
def test_the_sentence_and_the_chart_use_the_same_measures(axis):
    view = draw(PAGE, "answer", delay_axis=axis)
    lost, delay = (text_of(each) for each in parts(view.lead[0], "Strong")[:2])
    drawn = traces(view, "region")["Your policy"]
    assert (lost, delay) == (f"{drawn['y'][0]:.1%}", f"{drawn['x'][0]:.2f}")


@pytest.mark.parametrize(
    ("rate", "lost", "error"), [(1000, "24.1%", "within 2%"), (20, "28.0%", "off by 14%")]
)
def test_the_exact_value_leads_and_the_approximation_stands_beside_it(rate, lost, error):
    view = draw(PAGE, "answer", eager_service_rate=rate)
    assert words(view).startswith(f"{lost} of eager jobs are lost")
    assert error in text_of(view.lead[1]) and "would give 24.0% lost and 1.52 present" in text_of(
        view.lead[1]
    )


def test_the_policy_lies_on_the_exact_frontier_which_is_drawn_beside_the_papers():
    drawn = traces(draw(PAGE, "answer", eager_service_rate=20), "region")
    frontier, own = drawn["Best, exact"], drawn["Your policy"]
    assert (frontier["x"][3], frontier["y"][3]) == pytest.approx((own["x"][0], own["y"][0]), rel=1e-5)
    assert drawn["Approximation"]["y"][0] < own["y"][0]


def test_an_unstable_policy_leaves_the_region_drawn():
    view = draw(PAGE, "answer", eager_load=0.8, threshold=None)
    assert "they need 50.0% of the server, and this policy leaves them 35.9%" in words(view)
    assert "Other rules" in traces(view, "region")
    assert "Your policy" not in traces(view, "region")


@pytest.mark.parametrize(
    "inputs",
    [
        {"tolerant_arrival_rate": 20},
        {"tolerant_service_rate": 0.1},
        {"eager_load": 3, "threshold": None},
        {"tolerant_arrival_rate": 7.9, "p_above": 0.5},
        {"speed": 0.001},
    ],
)
def test_every_cure_for_overload_leaves_a_short_queue(inputs):
    view = draw(PAGE, "answer", **inputs)
    *cures, over_time = parts(view.lead, "Button")
    assert cures
    assert getattr(over_time, "data-opens") == "time"
    for cure in cures:
        cured = press(view, text_of(cure), **inputs)
        assert waitfront.solve("shared_server", "formula", **cured)["mean_number"] < 5


@pytest.mark.parametrize("panel", ["answer", "target", "decision", "prices", "sub-policies", "conservation"])
def test_with_no_eager_jobs_no_share_of_them_is_lost(panel):
    said = words(draw(PAGE, panel, eager_load=0))
    assert said.startswith("No eager jobs arrive")
    assert not re.search(r"\d%", said)


def test_the_check_says_when_no_worker_is_running(queue):
    assert "No job worker is running" in words(draw(PAGE, "check", queue, action="run"))


@settings(max_examples=60)
@given(
    eager_load=st.floats(0, 3) | st.just(1000.0),
    tolerant_arrival_rate=st.floats(0.1, 20),
    tolerant_service_rate=st.floats(0.1, 20),
    eager_places=st.integers(1, 50),
    threshold=st.integers(0, 40) | st.none(),
    sharing=st.sampled_from(["cd", "ps"]),
)
def test_every_slider_position_draws_sound_charts(**inputs):
    for panel in ("answer", "heavy-traffic"):
        view = draw(PAGE, panel, **inputs)
        assert view.charts
        assert_sound(view)


def test_your_own_threshold_is_always_named_on_the_frontier():
    for threshold in range(1, 12):
        drawn = traces(draw(PAGE, "answer", threshold=threshold), "region")
        assert f"L={threshold}" in drawn[""]["text"]
