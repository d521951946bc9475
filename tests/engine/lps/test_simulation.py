import math

import numpy as np
import pytest

import waitfront
from waitfront import lps
from waitfront.models.lps import kernel, simulation
from waitfront.models.lps.params import LpsParams
from waitfront.sampling.intervals import judge
from waitfront.sampling.replicate import Replication


def simulate(**inputs):
    return waitfront.solve("lps", "simulate", jobs=2_000_000, **inputs)


def errors_from(result, name, expected):
    return abs(result[name] - expected) / result.diagnostics["standard_errors"][name]


def by_hand(gaps, sizes, limit, contention, coherency):
    """Total wait and response, by lowering every job's remaining work at every event."""
    coming = list(zip(np.cumsum(gaps), sizes, strict=True))
    now, present, wait, response = 0.0, [], 0.0, 0.0
    while coming or present:
        serving = min(len(present), limit)
        slowdown = 1 + contention * (serving - 1) + coherency * serving * (serving - 1)
        to_departure = min(present[:limit]) * slowdown if present else math.inf
        step = min(to_departure, coming[0][0] - now if coming else math.inf)
        now, wait, response = (
            now + step,
            wait + step * (len(present) - serving),
            response + step * len(present),
        )
        present[:limit] = [left - step / slowdown for left in present[:limit]]
        if step == to_departure:
            present.remove(min(present[:limit]))
        else:
            present.append(coming.pop(0)[1])
    return wait, response


@pytest.mark.parametrize(("limit", "curve"), [(1, (1, 0)), (4, (1, 0)), (7, (0.1, 0.02)), (None, (1, 0))])
def test_a_log_fed_in_pieces_and_drained_matches_a_replay_by_hand(limit, curve):
    rng = np.random.default_rng(0)
    gaps, sizes = rng.exponential([[0.5], [2]], (2, 600)) * (
        rng.random((2, 600)) < 0.7
    )  # overloaded, with zeros
    server = kernel.Server(LpsParams(limit=limit, usl_contention=curve[0], usl_coherency=curve[1]))
    for piece in np.split(np.arange(600), [0, 1, 5, 50, 51, *range(60, 600, 9)]):
        server.feed(gaps[piece], sizes[piece])
    server.drain()
    sums = server.sums
    assert (sums[kernel.WAIT], sums[kernel.RESPONSE]) == pytest.approx(
        by_hand(gaps, sizes, limit or 600, *curve)
    )
    assert sums[kernel.DONE] == sums[kernel.ADMITTED] == server.waits.sum() == server.responses.sum() == 600
    assert server.probe_responses.sum() == (sizes >= 1).sum()


@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        {"load": 0.7, "limit": 3, "arrival_scv": 3, "service_scv": 4, "mean_service": 0.05},
        {"load": 0.8, "limit": 4, "arrival_law": "erlang2", "service_scv": 0.7},
        {"load": 0.6, "limit": 2, "arrival_scv": 2, "service_scv": 5, "service_law": "h2star"},
        {"load": 2, "limit": 7, "service_scv": 4, "usl_contention": 0.1, "usl_coherency": 0.02},
        {"load": 0.5, "limit": None, "arrival_scv": 2, "service_scv": 3},
    ],
)
def test_it_agrees_with_the_exact_chain(inputs):
    exact = waitfront.solve("lps", "exact", **inputs)
    assert judge(simulate(**inputs), exact, simulation.SIMULATOR.headline) == "agrees"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "scv"), [("lognormal", 2), ("gamma", 0.25), ("bounded_pareto", 4), ("deterministic", 0)]
)
def test_laws_with_no_chain_meet_the_two_known_ends(law, scv):
    sizes = {"load": 0.6, "service_law": law, "service_scv": scv}
    assert errors_from(simulate(limit=1, **sizes), "mean_wait", 0.6 * (1 + scv) / 2 / 0.4) < 4
    assert errors_from(simulate(limit=None, **sizes), "mean_response", 1 / 0.4) < 4


def test_percentiles_match_the_m_m_1_queue():
    result = simulate(load=0.6, limit=1, mean_service=2)
    wait = 5 * math.log(0.6 / 0.05)
    expected = {"wait_p95": wait, "response_p95_at_mean_size": wait + 2, "response_p50": 5 * math.log(2)}
    assert max(errors_from(result, name, value) for name, value in expected.items()) < 4


def test_a_probe_takes_as_long_as_a_job_of_its_size_would():
    rng = np.random.default_rng(0)
    gaps, sizes = rng.exponential(0.4, 40), rng.uniform(0, 0.99, 40)
    probed, real = kernel.Server(LpsParams(limit=3)), kernel.Server(LpsParams(limit=3))
    for server, size in ((probed, 9.0), (real, 1.0)):
        sizes[10] = size
        server.feed(gaps, sizes)
        server.drain()
    assert (probed.probe_responses == real.probe_responses).all()
    assert real.responses @ real.probe_responses == 1


def test_after_a_few_memories_the_empty_start_is_forgotten():
    params = lps.Params(load=0.85, limit=5, service_scv=19, percentiles=False)
    relaxation, truth = int(simulation.relaxation(params)), lps.exact(params)["delay_probability"]
    rng = np.random.default_rng(0)

    def errors_after(warm_up):
        runs = [simulation.replicate(params, Replication(rng, warm_up, 200)) for _ in range(400)]
        shares = np.array([run["delay_probability"][0] / 200 for run in runs])
        return (shares.mean() - truth) / (shares.std() / 20)

    assert errors_after(0) < -4
    assert abs(errors_after(3 * relaxation)) < 4
