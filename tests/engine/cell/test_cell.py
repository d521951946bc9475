import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import waitfront
from waitfront import cell
from waitfront.models.cell.exact import waiting_counts
from waitfront.models.cell.truncation import cut
from waitfront.sampling.intervals import distances

powers = lambda low, high: st.floats(low, high).map(lambda power: 10**power)  # noqa: E731
cells = st.builds(
    cell.Params,
    servers=st.integers(1, 60),
    setup_rate=powers(-3, 1.7),
    handover_rate=powers(-3, 1.7),
    setup_patience=powers(-3, 0.3),
    handover_patience=powers(-3, 0.3),
    handover_retry_rate=powers(-3, 3),
    redial_probability=st.sampled_from([0, 0.3, 1]),
)


@settings(max_examples=60)
@given(cells)
def test_the_cut_loses_nothing_and_the_calls_balance(params):
    joint, got = waiting_counts(params), cell.exact(params)
    setups, handovers = np.indices(joint.shape)
    edge = cut(params)
    at_edge = (setups == edge.setups) | (handovers == edge.handovers) | (setups + handovers == edge.total)
    assert joint[at_edge].sum() < 1e-13
    # Calls that join the queue leave it by giving up, or by getting the channel of a call that ends.
    served = params.servers / params.mean_service * (1 - joint[0, 0])
    lost = got["abandon_probability"] * params.arrival_rate / got["all_busy_probability"]
    assert served + lost == pytest.approx(params.arrival_rate, rel=1e-8)


@pytest.mark.parametrize(
    "inputs",
    [
        {"setup_rate": 100, "handover_rate": 0},
        {"setup_rate": 0, "handover_rate": 100, "handover_patience": 0.5, "redial_probability": 0},
        {"handover_patience": 0.25},  # β₁ = (1 − p)β₂
        {"setup_rate": 5000, "handover_rate": 0, "servers": 10},  # nobody waiting is too rare for a double
    ],
)
@pytest.mark.parametrize("method", ["exact", "formula"])
def test_where_the_total_is_a_birth_death_chain_the_cell_is_erlang_a(method, inputs):
    params = cell.Params(**inputs)
    got = waitfront.solve("cell", method, **inputs)
    same = {"arrival_rate": params.arrival_rate, "mean_service": 1, "servers": params.servers}
    plain = waitfront.solve("erlang", method, mean_patience=0.5, **same)
    for name in ("all_busy_probability", "abandon_probability", "mean_busy"):
        assert got[name] == pytest.approx(plain[name], rel=1e-8)


@pytest.mark.parametrize(("priority", "error"), [(4, -0.29), (20, -0.76)])
def test_the_limit_understates_handover_drops_and_says_so(priority, error):
    params = cell.Params(handover_retry_rate=priority)
    limit, name = cell.formula(params), "handover_drop_probability"
    assert limit[name] / cell.exact(params)[name] - 1 == pytest.approx(error, abs=0.005)
    assert "understates" in limit.warnings[0]


def test_a_class_with_no_calls_has_no_drop_probability():
    got = cell.exact(cell.Params(setup_rate=0, handover_rate=0))
    assert got.metrics["handover_drop_probability"] is None and "no such call" in got.warnings[0]
    assert got["all_busy_probability"] == got["mean_busy"] == 0


def test_extreme_overload_keeps_every_channel_busy():
    params = cell.Params(servers=1, mean_service=1e9, setup_rate=4000, setup_patience=1e-9)
    assert cell.exact(params)["mean_busy"] == pytest.approx(1, rel=1e-9)


def test_the_limit_has_no_value_where_nobody_leaves_an_overloaded_cell():
    got = cell.formula(cell.Params(setup_rate=0, handover_rate=200, redial_probability=1))
    assert not any(got.metrics.values()) and "no answer" in got.warnings[0]


def test_a_chain_past_the_limit_is_refused_and_the_simulation_offered():
    with pytest.raises(waitfront.TooLarge, match="simulate"):
        cell.exact(cell.Params(servers=50, setup_patience=1000, handover_patience=1000))


@pytest.mark.parametrize("inputs", [{}, {"servers": 60, "redial_probability": 1, "handover_retry_rate": 0.5}])
def test_the_simulation_agrees_with_the_chain(inputs):
    params = cell.SimulationParams(jobs=3_000_000, **inputs)
    apart = distances(cell.simulate(params), cell.exact(params))
    assert len(apart) == 9 and max(apart.values()) < 4


@pytest.mark.parametrize(
    ("targets", "deciding", "metric"),
    [
        (
            {"max_setup_drop": 0.02, "max_handover_drop": 0.01},
            "max_handover_drop",
            "handover_drop_probability",
        ),
        ({"max_setup_drop": 0.001, "max_handover_drop": 0.05}, "max_setup_drop", "setup_drop_probability"),
        ({"max_setup_drop": 0.5}, "max_setup_drop", "setup_drop_probability"),
    ],
)
def test_design_gives_the_fewest_channels(targets, deciding, metric):
    got = cell.design(cell.DesignParams(**targets))
    enough, fewer = (cell.exact(cell.Params(servers=got["servers"] - less)) for less in (0, 1))
    assert got[metric] == enough[metric] <= targets[deciding] < fewer[metric]
    assert got.diagnostics["decided_by"] == [deciding]


def test_design_with_no_calls_no_target_or_a_target_of_zero():
    assert cell.design(cell.DesignParams(setup_rate=0, handover_rate=0, max_setup_drop=0))["servers"] == 0
    with pytest.raises(waitfront.Invalid, match="max_setup_drop or max_handover_drop"):
        cell.design(cell.DesignParams())
    with pytest.raises(waitfront.Infeasible):
        cell.design(cell.DesignParams(max_handover_drop=0))


def test_rare_redials_do_not_size_a_cell_with_few_new_calls():
    rates, targets = (0, 1e-6, 0.01, 0.1, 1, 3, 10), {"max_setup_drop": 0.02, "max_handover_drop": 0.005}
    designs = [cell.design(setup_rate=rate, **targets) for rate in rates]
    channels = [design["servers"] for design in designs]
    assert channels[:3] == [42] * 3 and channels == sorted(channels)
    assert cell.exact(setup_rate=0, servers=41)["handover_drop_probability"] > 0.005
    assert "decides nothing" in designs[0].warnings[0] and "redials" in designs[2].warnings[0]
    assert not designs[-1].warnings and designs[-1]["setup_drop_probability"] <= 0.02


def test_a_few_new_calls_still_get_their_target():
    rates = (0.001, 0.1, 1, 3, 5, 10)
    channels = [cell.design(setup_rate=rate, max_setup_drop=0.001)["servers"] for rate in rates]
    assert channels == sorted(channels) and channels[0] == 46
    assert cell.design(setup_rate=0, max_setup_drop=0, max_handover_drop=0.005)["servers"] == 42
