"""The home page's folded panels."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.jobs import drain
from support.panels import assert_sound, draw, text_of, words
from support.shared_server import GATES, policies, spread, systems
from waitfront import WaitfrontError
from waitfront.dashboard.frame import link
from waitfront.dashboard.pages.shared_server.page import PAGE
from waitfront.dashboard.pages.shared_server.presets import PRESETS
from waitfront.dashboard.pages.shared_server.rule import rule
from waitfront.jobs.queue import JobQueue
from waitfront.jobs.store import Store
from waitfront.shared_server import Params

PANELS = (
    "target", "decision", "prices", "tails", "accuracy", "paths", "optimum", "sub-policies", "conservation",
    "papers",
)  # fmt: skip
PRICES = {"price_per_loss": 1, "price_per_wait": 5, "price_per_speed": 40}


def parts(content, kind):
    """The components of one kind, anywhere in the content."""
    if isinstance(content, list):
        return [found for part in content for found in parts(part, kind)]
    if not hasattr(content, "children"):
        return []
    return [content] if type(content).__name__ == kind else parts(content.children, kind)


def rows(view):
    return [[text_of(cell) for cell in row.children] for row in parts([view.lead, view.notes], "Tr")][1:]


def press(view, label, **inputs):
    """The inputs after a button has set some of them in the link."""
    button = next(each for each in parts([view.lead, view.notes], "Button") if label in text_of(each))
    query = {name: str(value) for name, value in inputs.items()} | json.loads(getattr(button, "data-set"))
    linked = link.read(PAGE.inputs, query)
    assert not linked.problems
    return linked.inputs.model_dump(exclude_defaults=True)


def traces(view, chart):
    return {each.get("name"): each for one in view.charts if one.name == chart for each in one.figure["data"]}


def test_a_target_becomes_a_rule_and_the_rule_loads():
    view = draw(PAGE, "target", **press(draw(PAGE, "target"), "stay at most 0.50"))
    assert "while fewer than 4 tolerant jobs are present, counting the one in service" in words(view)
    assert "; at 4, admit 74%; above, none" in words(view)
    answer = words(draw(PAGE, "answer", **press(view, "Use this policy")))
    assert "15.7% of eager jobs are lost and tolerant jobs stay 0.50" in answer


@pytest.mark.parametrize(
    "inputs",
    [
        {"max_mean_sojourn": 0.1},
        {"max_mean_number": 0.5},
        {"max_blocking": 0},
        {"max_blocking": 0.1, "eager_load": 0.8},
        {"max_blocking": 0.1, "eager_load": 0.8, "using": "exact"},
    ],
)
def test_an_impossible_target_offers_the_nearest_possible_one(inputs):
    view = draw(PAGE, "target", **inputs)
    assert "Out of reach" in words(view)
    assert "Use this policy" in words(draw(PAGE, "target", **press(view, "nearest possible", **inputs)))


def test_of_two_delay_targets_the_tighter_counts():
    assert "stay 0.50" in words(draw(PAGE, "target", max_mean_sojourn=0.5, max_mean_number=3))
    assert "stay 0.30" in words(draw(PAGE, "target", max_mean_sojourn=0.5, max_mean_number=1.2))


def test_at_a_real_rate_the_best_policy_is_drawn_on_the_exact_frontier():
    drawn = traces(draw(PAGE, "target", max_mean_sojourn=0.8, using="exact", eager_service_rate=1), "target")
    (stay,), (lost,) = drawn["Best policy"]["x"], drawn["Best policy"]["y"]
    frontier = drawn["The exact frontier"]
    after = next(index for index, each in enumerate(frontier["x"]) if each > stay)
    assert frontier["y"][after] < lost < frontier["y"][after - 1]


def test_the_decision_at_the_defaults():
    view = draw(PAGE, "decision")
    assert [row[1:4] for row in rows(view)] == [
        ["24.0%", "0.38", "0.050"],
        ["3.7%", "1.09", "0.050"],
        ["57.0%", "0.38", "0.050"],
        ["2.0%", "0.41", "0.042"],
    ]
    assert "shut 21.1% of the time, for 0.25 on average" in words(view)
    assert "assumed not to retry" in words(view)


def test_the_capacity_for_both_targets_meets_them():
    view = draw(PAGE, "decision", max_mean_sojourn=0.3, max_blocking=0.1)
    answer = words(draw(PAGE, "answer", **press(view, "Use this speed")))
    assert "10.0% of eager jobs are lost and tolerant jobs stay 0.30" in answer


@pytest.mark.parametrize(
    ("name", "pattern", "rival"),
    [
        ("price_per_loss", r"one costs less than ([\d.]+\d)", "Admit everyone"),
        ("price_per_speed", r"capacity costs less than ([\d.]+\d)", "20% faster, admitting everyone"),
    ],
)
def test_at_a_break_even_price_both_choices_cost_the_same(name, pattern, rival):
    price = float(re.search(pattern, words(draw(PAGE, "prices", **PRICES)))[1])
    costs = {row[0]: float(row[-1]) for row in rows(draw(PAGE, "prices", **PRICES | {name: price}))}
    assert costs["Your policy"] == pytest.approx(costs[rival], abs=0.11)
    assert costs["Cheapest"] == min(costs.values())


@pytest.mark.parametrize("inputs", [{}, {"eager_places": 15}])
def test_the_tails_come_computed_and_simulated(queue, inputs):
    before = draw(PAGE, "tails", queue, action="run", **inputs)
    drain(queue)
    view = draw(PAGE, "tails", queue, before.kept, **inputs)
    assert list(traces(view, "distribution")) == ["Limit", "Exact chain", "Simulation"]
    assert all("–" not in row for row in rows(view))
    assert (rows(before)[-1][2] == "–") == bool(inputs)  # a large chain's percentiles wait for the button


def test_the_limits_error_is_told_for_both_kinds_of_policy():
    view = draw(PAGE, "accuracy", eager_service_rate=20)
    assert "off by 14.3% on loss and 10.0% on delay" in words(view)  # 0.2399 for 0.2799, 1.5250 for 1.6950
    assert [row[0] for row in rows(view)] == ["Your policy", "Static, same loss"]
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
    started = draw(PAGE, "optimum", queue, action="run", eager_places=25)
    assert started.poll
    assert not started.charts
    drain(queue)
    assert (
        len(draw(PAGE, "optimum", queue, started.kept, eager_places=25).charts[0].figure["data"][0]["z"])
        == 25
    )


def test_a_threshold_becomes_a_list_of_gates():
    assert press(draw(PAGE, "sub-policies"), "Set a gate")["levels"] == (1, 1, 1, 0)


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
    inputs = press(start, PRESETS[name].label, **elsewhere)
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
    slow, fast = map(float, re.findall(r"([\d.]+)% at", said("ks3")))
    assert 8 < slow < 12
    assert fast < 3
    static, dynamic = map(float, re.findall(r"by ([\d.]+)% at", said("ckn4")))
    assert static > dynamic


def test_a_figure_gets_its_simulated_points(queue):
    inputs = PRESETS["ckn3"].values | {"figure": "ckn3"}
    kept = draw(PAGE, "papers", queue, action="run", **inputs).kept
    drain(queue)
    assert len(traces(draw(PAGE, "papers", queue, kept, **inputs), "ckn3-0")["Simulation"]["x"]) == 3


@pytest.mark.parametrize(
    ("inputs", "says"),
    [
        ({"threshold": None, "p_below": 0.4}, "admit 40% of the eager jobs, however many"),
        ({"threshold": 0}, "admit none of the eager jobs, however many"),
        ({"threshold": 1, "p_above": 0.5}, "while no tolerant job is present; from 1 on, 50%"),
        ({"p_at_threshold": 0.9993}, "at 3, admit 99.93%"),
        ({"levels": [1, 1, 0.5, 0]}, "all at 0 to 1; 50% at 2; none at 3 or more"),
    ],
)
def test_rules_in_words(inputs, says):
    assert says in rule(Params(**inputs))


OPTIONS = st.fixed_dictionaries(
    {"figure": st.sampled_from(list(PRESETS)), "price_per_loss": spread(1e-9, 1e15) | st.just(0.0)}
    | {"price_per_wait": spread(1e-9, 1e15), "flush": st.booleans()},
    optional={
        "eager_service_rate": spread(1e-3, 1e6),
        "max_mean_sojourn": spread(1e-3, 1e3),
        "max_blocking": GATES,
        "using": st.just("exact"),
        "price_per_speed": spread(1e-12, 1e15),
        "common_blocking": GATES,
    },
)


@pytest.mark.parametrize("panel", PANELS)
@settings(max_examples=20)
@given(system=systems(most_places=12, most_room=4), policy=policies(), options=OPTIONS)
def test_any_setting_draws_sound_charts_or_is_refused(tmp_path_factory, panel, system, policy, options):
    queue = JobQueue(Store(tmp_path_factory.getbasetemp() / "no-jobs"))
    try:
        view = draw(PAGE, panel, queue, **system, **policy, **options)
    except WaitfrontError as refusal:
        assert refusal.code in ("unstable", "too_large", "infeasible")
        return
    assert_sound(view)
