"""The home page's panels that lead to a decision."""

import re

import pytest

from support.home import assert_sound_at_most_settings, press, rows, traces
from support.panels import draw, text_of, words
from waitfront.dashboard.pages.shared_server.advice import rule
from waitfront.dashboard.pages.shared_server.page import PAGE
from waitfront.dashboard.pages.shared_server.review import REVIEW
from waitfront.shared_server import Params

PANELS = ("target", "decision", "prices")
PRICES = {"price_per_loss": 1, "price_per_wait": 5, "price_per_speed": 40}


def test_a_target_becomes_a_rule_and_the_rule_loads():
    view = draw(PAGE, "target", **press(draw(PAGE, "target"), "average within 0.50"))
    assert "while fewer than 4 tolerant jobs are present, counting the one in service" in words(view)
    assert "; with exactly 4, admit 61%; with more, admit none" in words(view)
    answer = words(draw(PAGE, "answer", **press(view, "Use this policy")))
    assert re.match(r"17.0% of eager jobs are lost, .* each takes 0.50", answer)


@pytest.mark.parametrize(
    "inputs",
    [
        {"max_mean_sojourn": 0.1},
        {"max_mean_number": 0.5},
        {"max_blocking": 0},
        {"max_sojourn_p99": 1, "max_mean_sojourn": 0.5},
        {"max_blocking": 0.1, "eager_load": 0.8},
    ],
)
def test_an_impossible_target_offers_the_nearest_possible_one(inputs):
    view = draw(PAGE, "target", **inputs)
    assert "Out of reach" in words(view)
    assert "Use this policy" in words(draw(PAGE, "target", **press(view, "nearest possible", **inputs)))


def test_targets_that_are_met_leave_the_server_as_it_is():
    targets = {"max_mean_sojourn": 1, "max_blocking": 0.3}
    view = draw(PAGE, "target", **targets)
    assert "already met" in words(view)
    assert "Use this speed" not in words(draw(PAGE, "decision", **targets))
    assert REVIEW.recommend(PAGE.inputs(**targets)).inputs.speed == 1
    used = press(view, "Use this policy", **targets)
    cleared = press(draw(PAGE, "target", **used), "Clear the targets", **used)
    assert "17.0% of eager jobs are lost" in words(draw(PAGE, "target", **cleared, max_mean_sojourn=0.5))


def test_later_advice_names_an_adopted_speed_and_can_undo_it():
    used = press(draw(PAGE, "target", max_mean_sojourn=0.5, max_blocking=0.05), "Use this policy")
    view = draw(PAGE, "target", **used, max_mean_sojourn=0.5)
    assert "starts from a server of speed 1.1" in words(view)
    assert "speed" not in press(view, "Go back to speed 1", **used)


@pytest.mark.parametrize(
    "gates", [{"p_at_threshold": 0.7}, {"p_below": 0.4, "threshold": None}, {"levels": [1, 0]}]
)
def test_adopted_gates_have_a_way_out(gates):
    assert press(draw(PAGE, "answer", **gates), "threshold", **gates) == {}


def test_a_percentile_target_says_what_binds():
    said = words(draw(PAGE, "target", max_mean_sojourn=0.9, max_sojourn_p99=1.5))
    assert "99% of tolerant jobs finish within: 1.50" in said
    assert "loosen “99% finish within”" in said


def test_the_headline_recommends_what_decide_does_and_knows_when_it_is_followed():
    inputs = {"max_mean_sojourn": 0.5, "eager_service_rate": 5}
    headline, decide = (draw(PAGE, panel, **inputs) for panel in ("answer", "target"))
    assert "32.5% lost" in text_of(headline.lead[0]) and "32.5% of eager jobs are lost" in words(decide)
    used = press(headline, "Use it", **inputs)
    assert used == press(decide, "Use this policy", **inputs)
    assert "That is the best policy for your targets" in words(draw(PAGE, "answer", **used))


def test_of_two_delay_targets_the_tighter_counts():
    assert "takes 0.50" in words(draw(PAGE, "target", max_mean_sojourn=0.5, max_mean_number=3))
    assert "takes 0.30" in words(draw(PAGE, "target", max_mean_sojourn=0.5, max_mean_number=1.2))


def test_at_a_real_rate_the_best_policy_is_drawn_on_the_exact_frontier():
    drawn = traces(draw(PAGE, "target", max_mean_sojourn=0.8, eager_service_rate=1), "target")
    (stay,), (lost,) = drawn["Best policy"]["x"], drawn["Best policy"]["y"]
    frontier = drawn["Best, exact"]
    after = next(index for index, each in enumerate(frontier["x"]) if each > stay)
    assert frontier["y"][after] < lost < frontier["y"][after - 1]


def test_the_decision_at_the_defaults():
    view = draw(PAGE, "decision")
    assert [row[1:4] for row in rows(view)] == [
        ["25.1%", "0.39", "0.050"],
        ["3.7%", "1.13", "0.050"],
        ["56.3%", "0.39", "0.050"],
        ["2.0%", "0.42", "0.042"],
    ]
    assert "stopped 22.5% of the time, for 0.28 on average" in words(view)
    assert "assumed not to retry" in words(view)


def test_the_capacity_for_both_targets_meets_them():
    view = draw(PAGE, "decision", max_mean_sojourn=0.3, max_blocking=0.1)
    answer = words(draw(PAGE, "answer", **press(view, "Use this speed")))
    assert re.match(r"10.0% of eager jobs are lost, .* each takes 0.30", answer)


@pytest.mark.parametrize(
    ("name", "pattern", "rival"),
    [
        ("price_per_loss", r"a lost job costs less than ([\d.]+\d)", "Admit everyone"),
        ("price_per_speed", r"capacity costs less than ([\d.]+\d)", "20% faster, admitting everyone"),
    ],
)
def test_at_a_break_even_price_both_choices_cost_the_same(name, pattern, rival):
    price = float(re.search(pattern, words(draw(PAGE, "prices", **PRICES)))[1])
    costs = {row[0]: float(row[-1]) for row in rows(draw(PAGE, "prices", **PRICES | {name: price}))}
    assert costs["Your policy"] == pytest.approx(costs[rival], abs=0.11)
    assert costs["Cheapest"] == min(costs.values())


@pytest.mark.parametrize(
    ("inputs", "says"),
    [
        ({"threshold": None, "p_below": 0.4}, "admit 40% of the eager jobs, however many"),
        ({"threshold": 0}, "admit none of the eager jobs, however many"),
        ({"threshold": 1, "p_above": 0.5}, "while no tolerant job is present; with 1 or more, admit 50%"),
        ({"p_at_threshold": 0.9993}, "with exactly 3, admit 99.93%"),
        ({"levels": [1, 1, 0.5, 0]}, "all at 0 to 1; 50% at 2; none at 3 or more"),
    ],
)
def test_rules_in_words(inputs, says):
    assert says in rule(Params(**inputs))


@pytest.mark.slow
@pytest.mark.parametrize("panel", PANELS)
def test_any_setting_draws_sound_charts_or_is_refused(tmp_path, panel):
    assert_sound_at_most_settings(tmp_path, panel)
