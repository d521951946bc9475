"""The methods behind the papers' figures: static curves, the conservation law, a policy and its paths."""

from functools import partial

import numpy as np
import pytest

import waitfront
from waitfront.core.results import rows

solve = partial(waitfront.solve, "shared_server")


def law(lost):
    """Equation 2 of Kavitha and Sinha at the default rates."""
    return 1 / (8 * (1 - 0.4 * (1 - np.array(lost))) - 4)


@pytest.mark.parametrize("sharing", ["cd", "ps"])
def test_static_policies_follow_the_law(sharing):
    tables = solve("static_curve", sharing=sharing).tables
    assert tables["gates"]["gate"] == pytest.approx(np.linspace(0, 1, 21))
    for table in tables.values():
        assert table["mean_sojourn"] == pytest.approx(law(table["blocking_probability"]))


def test_the_bounds_lie_on_either_side_of_the_exact_static_curve():
    limit, exact = (
        rows(solve("static_curve", sharing="ps", using=using).tables["gates"])
        for using in ("formula", "exact")
    )
    for bounds, real in zip(limit[1:], exact[1:], strict=True):
        assert bounds["mean_sojourn_lower_bound"] < real["mean_sojourn"] < bounds["mean_sojourn_upper_bound"]


def test_admitting_while_idle_loses_fewer_at_the_same_delay():
    static, dynamic = (solve("static_curve", admit_when_idle=each).tables["gates"] for each in (False, True))
    assert dynamic["mean_sojourn"] == pytest.approx(static["mean_sojourn"])
    assert np.less(dynamic["blocking_probability"], static["blocking_probability"])[:-1].all()


def test_a_static_curve_stops_short_of_its_asymptote():
    stays = solve("static_curve", eager_load=2).tables["gates"]["mean_sojourn"]
    assert 8 < stays[-1] / stays[0] <= 12


def test_sub_policies_that_lose_the_same_share_give_the_same_stay():
    found = solve("conservation", common_blocking=0.3)
    tuned = found.tables["sub_policies"]
    assert len(set(tuned["gate"])) == 4
    assert [found["mean_sojourn"], *tuned["mean_sojourn"]] == pytest.approx([law(0.3)] * 5)
    assert min(tuned["exact_mean_sojourn"]) > law(0.3)


def test_a_share_that_no_sub_policy_reaches_has_no_stay():
    found = solve("conservation", common_blocking=0)
    assert found.tables["sub_policies"]["gate"] == [None] * 4
    assert "mean_sojourn" not in found
    assert found.warnings


def test_a_policy_is_spelt_out_even_if_unstable():
    steps = solve("policy", eager_load=0.2, tolerant_arrival_rate=9, threshold=10**6).tables["steps"]
    assert (steps["tolerant"], steps["gate"]) == ([0, 10**6], [1, 0])
    # Erlang B with 5 places and a load of 1 is 1/326.
    assert steps["blocking_probability"] == pytest.approx([1 / 326, 1])
    assert steps["speed_left"] == pytest.approx([1 - 0.2 * 325 / 326, 1])


def test_the_chain_beside_the_paths_is_in_balance_and_every_loss_is_listed():
    tables = solve("paths", threshold=9).tables
    chain = {name: np.array(column) for name, column in tables["chain"].items()}
    assert chain["tolerant"].tolist() == [5, 6, 7, 8, 9, 10]
    up, down = (chain["probability"] * chain[rate] for rate in ("rate_up", "rate_down"))
    assert up[:-1] == pytest.approx(down[1:])
    assert tables["runs"]["lost"] == [len(tables[f"{pace}_losses"]["time"]) for pace in ("slow", "fast")]


def test_the_paths_say_that_they_ignore_the_law_of_eager_sizes():
    assert not solve("paths").warnings
    assert "ignore eager_law" in solve("paths", eager_scv=4).warnings[0]
