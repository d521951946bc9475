"""Replicas, queue limits, timeouts and retries: the event loop, the finite chain and the fixed point."""

import json
import math
import os
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import service_in_simpy

import waitfront
from waitfront import lps
from waitfront.core.errors import Invalid, TooLarge, Unstable
from waitfront.models.lps import service, simulation
from waitfront.models.lps.service import Service
from waitfront.sampling.intervals import judge
from waitfront.sampling.replicate import Replication

STORM = {"mean_service": 0.1, "limit": 4, "load": 0.7, "timeout": 4}
CURVE = {"usl_contention": 0.3, "usl_coherency": 0.01}
TRACE = os.environ.get("WAITFRONT_AZURE_TRACE")


def values(totals):
    return {
        name: total if sketch else total / count for name, (total, count, *sketch) in totals.items() if count
    }


def played(gaps, sizes, is_urgent=None, **inputs):
    running = Service(lps.Params(**inputs), np.random.default_rng(0))
    running.play(np.array(gaps), np.array(sizes), is_urgent)
    running.drain(row=0)
    return values(running.totals())


def bursty(count=1500):
    rng = np.random.default_rng(3)
    return rng.exponential(np.where(rng.random(count) < 0.02, 15, 0.15)), rng.lognormal(-0.5, 1, count)


@pytest.mark.skipif(not TRACE, reason="WAITFRONT_AZURE_TRACE does not name the trace")
@pytest.mark.parametrize(
    "case", json.loads(Path(__file__).with_name("azure_replays.json").read_text())["cases"]
)
def test_the_replays_of_a_real_trace(case):
    trace = pl.read_csv(TRACE).with_columns(kind=pl.int_range(pl.len()) % 2)
    sizes = {"size_column": "GeneratedTokens", "size_scale": 0.02}
    log = waitfront.read_log(trace, **sizes, class_column="kind", urgent_class="0")
    found = log.replay("lps", **case["input"])
    assert {name: found[name] for name in case["expected"]} == pytest.approx(
        case["expected"], rel=case["rel_tol"]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        {"replicas": 3},
        {"replicas": 3, "routing": "round_robin", "queue_limit": 2, "retries": 2},
        {"queue_limit": 0},
        {"timeout": 6},
        {"timeout": 6, "cancel": True, "retries": 1, "limit": 100},
        {"timeout": 6, "retries": 2, "replicas": 2},
        {"timeout": 3, "cancel": True, "retries": 3, "retry_delay": 0.3, "queue_limit": 6, "replicas": 2},
        {"timeout": 6, "retries": 2, "retry_budget": 0.1, "queue_limit": 20},
        {"order": "lifo"},
        {"order": "lifo", "timeout": 6, "retries": 1, "replicas": 2},
        {"order": "shortest", "queue_limit": 10},
        {"order": "srpt"},
        {"order": "srpt", "timeout": 6, "cancel": True},
        {"order": "priority"},
        {"order": "priority", "max_wait": 3, "retries": 1},
        {"order": "srpt", "max_wait": 3},
    ],
)
def test_simpy_gives_the_same_jobs_the_same_fates(inputs):
    gaps, sizes = bursty()
    inputs = {"limit": 5, "jitter": False, "urgent_share": 1 / 3, **CURVE, **inputs}
    is_urgent = np.arange(len(gaps)) % 3 == 0
    jobs = zip(gaps, sizes, is_urgent, strict=True)
    theirs = service_in_simpy.replay(lps.Params(**inputs).model_dump(), jobs)
    ours = played(gaps, sizes, is_urgent, **inputs)
    assert ours["response_p95"] == pytest.approx(theirs.pop("response_p95"), rel=0.02)
    assert {name: ours[name] for name in theirs} == pytest.approx(theirs, rel=1e-8, abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("routing", ["two_choices", "random"])
def test_simpy_agrees_where_routing_and_jitter_toss_coins(routing):
    inputs = {
        "load": 3,
        "replicas": 3,
        "limit": 2,
        "queue_limit": 1,
        "timeout": 3,
        "cancel": True,
        "retries": 2,
    }
    ours = lps.simulate(**inputs, routing=routing, jobs=500_000)
    runs = [service_in_simpy.service(ours.inputs, 3000, seed) for seed in range(10)]
    for name in runs[0]:
        seen = [run[name] for run in runs]
        error = math.hypot(
            np.std(seen, ddof=1) / math.sqrt(len(seen)), ours.diagnostics["standard_errors"][name]
        )
        assert error < 0.04 * ours[name], "too vague to be a witness"
        assert abs(np.mean(seen) - ours[name]) < 4.5 * error, name


@pytest.mark.parametrize("limit", [1, 7, None])
def test_the_two_loops_agree_on_a_plain_server(limit):
    params = lps.Params(limit=limit, load=0.95, service_scv=4, usl_contention=0.9)
    first, second = (
        values(run(params, Replication(np.random.default_rng(1), 0, 100_000)))
        for run in (simulation.replicate, simulation.replicate_service)
    )
    for name in ("mean_response", "mean_wait", "mean_number", "delay_probability", "response_p99"):
        assert second[name] == pytest.approx(first[name], rel=2e-3)  # they end a few jobs apart


def test_a_retry_worked_by_hand():
    # The second job is rejected at 1 and at 1 + 1, gets in at 2 + 2, and ends at 5.
    found = played([0, 1], [3, 1], limit=1, queue_limit=0, retries=2, jitter=False)
    assert (found["mean_response"], found["attempts_per_job"], found["rejected_probability"]) == (3.5, 2, 0.5)


def test_an_answer_at_the_deadline_is_in_time():
    assert played([0, 5], [2, 2.5], timeout=2)["success_probability"] == 0.5


def test_a_replica_that_leaves_finishes_what_it_has():
    running = Service(lps.Params(limit=1, replicas=2), np.random.default_rng(0), rows=2)
    running.play(np.zeros(2), np.array([1.0, 5.0]), beyond=2)
    running.play(np.zeros(2), np.ones(2), row=1, replicas=1)
    assert (running.present, running.waiting) == (3, 1)
    running.drain()
    assert [values(running.totals(row))["mean_response"] for row in (0, 1)] == [3, 1.5]


def test_every_setting_meets_the_same_arrivals():
    def after(**inputs):
        replication = Replication(np.random.default_rng(5), 100, 1000)
        simulation.replicate(lps.Params(**inputs), replication)
        return replication.rng.random()

    assert after() == after(replicas=3, routing="random", queue_limit=0, retries=2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("clients", "during", "next_100", "late"),
    [
        ({}, 0.32, 0.69, 1),
        ({"retries": 2}, 0.32, 0, 0),
        ({"retries": 2, "retry_budget": 0.1}, 0.32, 0.25, 1),
        ({"retries": 2, "cancel": True}, 0.61, 0.79, 1),
        ({"retries": 2, "queue_limit": 15}, 0.71, 1, 1),
    ],
)
def test_the_retry_storm_and_its_cures(clients, during, next_100, late):
    """The expected shares are of one run, so they must lie among those of many."""
    runs = []
    for seed in range(200):
        rng = np.random.default_rng(seed)
        running = Service(lps.Params(**STORM, **clients), rng, rows=5)
        for row, (seconds, rate) in enumerate([(60, 7), (20, 14), (100, 7), (100, 7), (100, 7)]):
            times = np.sort(rng.uniform(0, seconds, rng.poisson(rate * seconds)))
            running.play(
                np.diff(times, prepend=0), rng.exponential(0.1, len(times)), None, seconds - times[-1], row
            )
        running.drain()
        runs.append([values(running.totals(row, False))["success_probability"] for row in (1, 2, 4)])
    least, usual, most = np.quantile(runs, [0, 0.5, 1], axis=0)
    assert (least[:2] - 0.005 <= [during, next_100]).all()
    assert (most[:2] + 0.005 >= [during, next_100]).all()
    assert usual[2] == pytest.approx(late, abs=0.01)


def test_a_collapse_ends_the_run_with_that_finding(monkeypatch):
    monkeypatch.setattr(service, "MOST_BACKLOG", 5000)
    with pytest.raises(Unstable, match="collapsed: its backlog passed 5,000 attempts"):
        lps.simulate(load=0.9, timeout=2, retries=3, jobs=10**7)


@pytest.mark.parametrize("load", [0.5, 1, 3, 1000])
@pytest.mark.parametrize("method", [lps.exact, lps.formula])
def test_a_queue_limit_gives_the_truncated_geometric_law(method, load):
    weights = load ** np.arange(9.0)
    chances = weights / weights.sum()
    found = method(load=load, limit=3, queue_limit=5, mean_service=2)
    assert found["rejected_probability"] == pytest.approx(chances[-1])
    assert found["mean_number"] == pytest.approx(chances @ np.arange(9))
    assert found["mean_response"] == pytest.approx(found["mean_number"] / found["goodput"])
    assert lps.distribution(load=load, limit=3, queue_limit=5).tables["states"]["probability"][
        -1
    ] == pytest.approx(chances[-1])


@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        {"load": 1.4, "queue_limit": 4, "service_scv": 3, "arrival_scv": 4, **CURVE},
        {"load": 2.5, "queue_limit": 0, "service_scv": 0.6, "replicas": 2, "routing": "random"},
        {"load": 1.5, "replicas": 3, "routing": "random", "service_scv": 2},
    ],
)
def test_the_simulation_agrees_with_the_chain(inputs):
    simulated = lps.simulate(limit=3, **inputs, jobs=1_000_000)
    assert judge(simulated, lps.exact(limit=3, **inputs), ["mean_response"]) == "agrees"


def test_the_formula_times_out_as_the_single_server_does():
    assert lps.formula(load=0.7, limit=1, timeout=5)["success_probability"] == pytest.approx(
        1 - math.exp(-1.5)
    )


def test_the_formula_is_the_fixed_point_of_retries():
    found = lps.formula(load=0.9, limit=2, queue_limit=1, retries=3)
    fails = lps.exact(load=0.9 * found["attempts_per_job"], limit=2, queue_limit=1)["rejected_probability"]
    assert found["attempts_per_job"] == pytest.approx(1 + fails + fails**2 + fails**3)
    assert found["success_probability"] == pytest.approx(1 - fails**4)
    assert lps.formula(load=0.9, limit=2, queue_limit=1, retries=3, retry_budget=0.1)[
        "attempts_per_job"
    ] == pytest.approx(1.1)


@pytest.mark.parametrize(
    ("clients", "has_one"),
    [
        ({"retries": 2}, True),
        ({"retries": 2, "queue_limit": 100}, True),
        ({"retries": 2, "retry_budget": 0.5}, True),
        ({}, False),
        ({"retries": 2, "retry_budget": 0.1}, False),
        ({"retries": 2, "cancel": True}, False),
        ({"retries": 2, "queue_limit": 15}, False),
        ({"retries": 2, "replicas": 3, "routing": "random"}, False),
    ],
)
def test_a_collapsed_state_is_told_however_healthy_the_numbers(clients, has_one):
    assert lps.collapse(**STORM, **clients).diagnostics["has_collapsed_state"] is has_one
    assert (
        any("Play a surge" in each for each in lps.simulate(**STORM, **clients, jobs=1000).warnings)
        is has_one
    )
    if "cancel" not in clients:
        found = lps.formula(**STORM, **clients)
        assert found["success_probability"] > 0.99
        assert found.diagnostics["has_collapsed_state"] is has_one


@pytest.mark.parametrize(
    ("method", "inputs"),
    [
        ("exact", {"timeout": 3}),
        ("exact", {"queue_limit": 3, "retries": 1}),
        ("exact", {"replicas": 2}),
        ("exact", {"replicas": 2, "routing": "random", "arrival_scv": 2}),
        ("formula", {"timeout": 3, "cancel": True}),
        ("formula", {"replicas": 2}),
        ("distribution", {"replicas": 2, "routing": "random"}),
        ("heavy_traffic", {"timeout": 3}),
    ],
)
def test_what_a_method_cannot_honour_is_refused_naming_simulate(method, inputs):
    with pytest.raises(Invalid, match=r"[Ss]imulate") as refusal:
        waitfront.solve("lps", method, **inputs)
    assert {*refusal.value.fields} & {*inputs}


def test_inputs_with_nothing_to_act_on_change_nothing():
    idle = {"retries": 3, "cancel": True, "routing": "random", "retry_budget": 0.1}
    assert lps.exact(**idle).metrics == lps.exact().metrics


def test_stability_counts_replicas_queue_limits_and_cancelling():
    for inputs in ({"replicas": 3}, {"queue_limit": 5}, {"timeout": 5, "cancel": True}):
        assert lps.simulate(load=2.5, **inputs, jobs=10_000)["goodput"] > 0
    for inputs in ({"replicas": 2}, {"timeout": 5}, {"queue_limit": 5, "limit": None}):
        with pytest.raises(Unstable):
            lps.simulate(load=2.5, **inputs)
    with pytest.raises(Unstable, match="always in a retry storm"):
        lps.formula(load=0.9, timeout=2, retries=3)
    with pytest.raises(TooLarge, match="queue limit"):
        lps.exact(queue_limit=10**6)


@pytest.mark.parametrize("cancel", [False, True])
def test_the_events_of_a_service_keep_to_its_rules(cancel):
    inputs = {"load": 2.2, "replicas": 2, "limit": 2, "queue_limit": 3, "timeout": 4, "retries": 2}
    rows = lps.events(**inputs, cancel=cancel, arrivals=300, start="empty").frame().to_dicts()
    states = {}
    for row in rows:
        states[row["job"], row["attempt"]] = row["replica"], row["state"]
        here = [state for replica, state in states.values() if replica == row["replica"]]
        assert here.count("in_service") <= 2
        assert here.count("waiting") <= 3
        assert row["waiting"] == sum(state == "waiting" for _, state in states.values())
    assert {row["reason"] for row in rows} == {None, "rejected", "timeout"}
    assert {row["attempt"] for row in rows} == {1, 2, 3}
    assert ("leaves" if cancel else "times_out") in {row["event"] for row in rows}
    assert all(row["attempt"] == 3 for row in rows if row["gives_up"])
