import math

import numpy as np
import pytest

from waitfront import erlang
from waitfront.models.erlang import kernel
from waitfront.sampling.intervals import distances


def run(**inputs):
    params = erlang.SimulationParams(**{"mean_service": 1, "answer_within": 0.1, "jobs": 2_000_000} | inputs)
    return params, erlang.simulate(params)


def errors_from(simulated, name, value):
    return abs(simulated[name] - value) / simulated.diagnostics["standard_errors"][name]


@pytest.mark.parametrize(("load", "patience"), [(18, None), (18, 0), (18, 0.5), (30, 2)])
def test_the_simulation_agrees_with_the_exact_formulas(load, patience):
    params, simulated = run(arrival_rate=load, servers=20, mean_patience=patience)
    assert not simulated.diagnostics["too_short"]
    apart = distances(simulated, erlang.exact(params))
    assert len(apart) == 9 and max(apart.values()) < 4


def test_erlang_b_does_not_depend_on_the_law_of_service():
    params, simulated = run(arrival_rate=18, servers=20, mean_patience=0, service_scv=5)
    assert distances(simulated, erlang.exact(params.to(erlang.Params)))["abandon_probability"] < 4


@pytest.mark.parametrize("scv", [0, 4])
def test_one_server_follows_pollaczek_and_khinchine(scv):
    _, simulated = run(arrival_rate=0.6, servers=1, service_scv=scv)
    assert errors_from(simulated, "mean_wait", 0.6 / 0.4 * (1 + scv) / 2) < 4


def test_a_fixed_patience_follows_barrers_formula():
    _, simulated = run(arrival_rate=0.8, servers=1, mean_patience=2, patience_law="deterministic")
    tail = 0.8 * math.exp(-0.2 * 2)
    assert errors_from(simulated, "abandon_probability", 0.2 * tail / (1 - 0.8 * tail)) < 4


def test_with_no_calls_nobody_waits():
    _, simulated = run(arrival_rate=0, jobs=10_000)
    assert (simulated["mean_wait"], simulated["mean_busy"], simulated["service_level"]) == (0, 0, 1)


def test_a_pool_carries_its_state_from_feed_to_feed_and_drains():
    pool = kernel.Pool(2, answer_within=1)
    # Calls at times 0, 1, 2 and 3. The third would wait 2 and leaves after 1.5; the fourth waits 1.
    first = pool.feed(np.array([0.0, 1]), np.array([4.0, 6]), np.zeros(2))
    second = pool.feed(np.ones(2), np.array([9.0, 5]), np.array([1.5, np.inf]))
    pool.drain()
    assert [*first, *second] == [0, 0, 2, 1]
    sums = pool.sums[[kernel.TIME, kernel.LOST, kernel.IN_TIME, kernel.WAIT, kernel.WORK]]
    assert sums.tolist() == [9, 1, 3, 2.5, 15]
