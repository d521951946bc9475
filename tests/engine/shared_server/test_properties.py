"""What must hold at every legal setting."""

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import waitfront
from support.shared_server import GATES, families, gate_lists, policies, spread, sub_policies, systems
from waitfront import shared_server
from waitfront.models.shared_server.policy import step_effects, steps
from waitfront.models.shared_server.reach import best_possible
from waitfront.models.shared_server.targets import TARGETS
from waitfront.shared_server import DesignParams, Params

MIXED = st.lists(st.builds(lambda p, sub: sub | {"p": p}, GATES, sub_policies()), min_size=1, max_size=4)
ON_MEANS = ("max_mean_sojourn", "max_mean_number", "max_blocking")
SMALL = {"most_places": 25, "most_room": 8}


def stable(method, params):
    try:
        return method(params)
    except waitfront.Unstable:
        assume(False)


@pytest.mark.slow
@settings(max_examples=300)
@given(systems(), policies() | MIXED.map(lambda levels: {"levels": levels}))
def test_the_server_is_busy_with_one_class_or_the_other_or_idle(system, policy):
    params = Params(**system, **policy, counts=1)
    result = stable(shared_server.formula, params)
    idle = result["number_is_0"] * np.exp(step_effects(params, steps(params)[0])[1])
    eager_work = params.eager_load_at_speed * (1 - result["blocking_probability"])
    assert eager_work + params.tolerant_load + idle == pytest.approx(
        1, abs=1e-9 * max(params.eager_load_at_speed, 1)
    )


@pytest.mark.slow
@settings(max_examples=200)
@given(systems(), gate_lists())
def test_no_list_of_gates_falls_outside_the_outline(system, gates):
    params = Params(**system, levels=gates)
    result, found = stable(shared_server.formula, params), families(params)
    lost, number = result["blocking_probability"], result["mean_number"]
    assert number >= found["frontier"][0][0] * (1 - 1e-9)
    # The frontier falls, so a rounding error in E[N] is allowed for by looking a little to the right.
    right, left = number * (1 + 1e-9), number * (1 - 1e-9)
    if right <= found["frontier"][0][198]:  # up to here the frontier has every corner
        assert lost >= np.interp(right, found["frontier"][0], found["frontier"][1]) * (1 - 1e-9)
    elif number < 1e5:  # past this the best threshold may be above the largest legal one
        best = shared_server.design(DesignParams(**system, using="formula", max_mean_number=right))
        assert lost >= best["blocking_probability"] * (1 - 1e-9)
    assert lost >= best_possible(DesignParams(**system, using="formula"), "max_blocking") * (1 - 1e-9)
    if "far_side" in found:
        numbers = [*found["far_side"][0][::-1], found["static"][0][-1]]
        assert number <= numbers[-1] * (1 + 1e-9)
        losses = [
            *found["far_side"][1][::-1],
            best_possible(DesignParams(**system, using="formula"), "max_blocking"),
        ]
        assert lost <= np.interp(left, numbers, losses, left=1) + 1e-9


def least_blocking_of_any_policy(params, most_number, gates, longest=150):
    """A linear program over the share of time at each tolerant count with each gate.

    From `longest` on the gate is shut, and that geometric tail is the last variable.
    """
    effects = [step_effects(params, steps(params.replace(levels=[gate]))[0]) for gate in gates]
    (lost, log_speed), load = np.array(effects).T, params.tolerant_load
    ups = np.kron(np.eye(longest), np.full(len(gates), load))
    downs = np.kron(np.eye(longest, k=1), np.exp(log_speed))
    cuts = np.column_stack([ups - downs, -(1 - load) * np.eye(longest)[-1]])
    found = linprog(
        np.append(np.tile(lost, longest), 1),
        A_ub=[np.append(np.repeat(np.arange(longest), len(gates)), longest + load / (1 - load))],
        b_ub=[most_number],
        A_eq=np.vstack([cuts, np.ones(cuts.shape[1])]),
        b_eq=np.append(np.zeros(longest), 1),
        # By default the solver may drop counts whose share is under 1e-7, which moves its answer by 1e-5.
        options={"primal_feasibility_tolerance": 1e-9},
    )
    assert found.success
    return found.fun


@pytest.mark.slow
@settings(max_examples=60)
@example({"eager_places": 1, "eager_load": 0.049787068367863944, "percentiles": False}, 0.03125)
@given(systems(loads=st.floats(0.05, 0.85), eager_loads=spread(0.01, 1000)), st.floats(0.01, 5))
def test_the_frontier_agrees_with_a_linear_program_over_all_policies(system, slack):
    params = Params(**system)
    most_number = 1 / (1 / params.tolerant_load - 1) + slack
    best = shared_server.design(DesignParams(**system, using="formula", max_mean_number=most_number))
    least = least_blocking_of_any_policy(params, most_number, gates=(0, 0.3, 0.7, 1))
    assert best["blocking_probability"] == pytest.approx(least, abs=1e-5)


@pytest.mark.slow
@given(systems(**SMALL, loads=st.floats(0.01, 0.99)), policies(most_threshold=300), st.booleans())
def test_the_exact_chain_tends_to_the_limit(system, policy, flush):
    scale = 1e-3 / system["tolerant_service_rate"]
    rates = {name: system[name] * scale for name in ("tolerant_arrival_rate", "tolerant_service_rate")}
    params = Params(**system | rates, **policy, flush=flush)
    limit = stable(shared_server.formula, params)
    assume(limit["mean_number"] < 1000)
    slow, fast = (shared_server.exact(params.replace(eager_service_rate=rate)) for rate in (1e2, 1e4))
    for name, rounding in (("blocking_probability", 1e-9), ("mean_number", 1e-7 * limit["mean_number"])):
        far, near = (abs(each[name] - limit[name]) for each in (slow, fast))
        assert near <= far / 10 + rounding  # the error is of order 1/μ_ε


def assert_design_meets_its_target(params, name, reached):
    """`reached` is some policy's answer, so a target set there is feasible and the best is no worse."""
    target = reached[TARGETS[name]]
    # A loss that is only approached, never attained, can still come out of rounding.
    assume(
        name != "max_blocking" or params.eager_load_at_speed * (1 - target) < 1 - params.tolerant_load - 1e-9
    )
    found = shared_server.design(params.replace(**{name: target}))
    policy = {key: found.metrics[key] and found[key] for key in ("threshold", "p_at_threshold")}
    again = waitfront.solve("shared_server", params.using, **dict(params.to(Params, **policy)))
    assert again[TARGETS[name]] <= target * (1 + 1e-9)
    for metric in map(TARGETS.get, ON_MEANS):
        assert again[metric] == found[metric]
    return again


@pytest.mark.slow
@settings(max_examples=200)
@given(systems(), policies(most_threshold=100_000), st.sampled_from(ON_MEANS))
def test_a_design_fed_back_meets_its_target(system, policy, name):
    reached = stable(shared_server.formula, Params(**system, **policy))
    assume(reached["mean_number"] < 1e5 and reached["mean_sojourn"] <= 1e15)
    again = assert_design_meets_its_target(DesignParams(**system, using="formula"), name, reached)
    other = "mean_number" if name == "max_blocking" else "blocking_probability"
    assert again[other] <= reached[other] * (1 + 1e-6)


@settings(max_examples=40)
@given(
    systems(**SMALL, loads=st.floats(0.01, 0.95)),
    policies(most_threshold=40),
    spread(0.01, 1e4),
    st.booleans(),
    st.sampled_from(ON_MEANS),
)
def test_a_design_at_a_real_rate_fed_back_meets_its_target(system, policy, ratio, flush, name):
    system |= {"eager_service_rate": max(ratio * system["tolerant_service_rate"], 1e-9), "flush": flush}
    reached = stable(shared_server.exact, Params(**system, **policy))
    assume(reached["mean_number"] < 100)
    assert_design_meets_its_target(DesignParams(**system, using="exact"), name, reached)
