"""A limit on waiting places, and redials."""

import numpy as np
import pytest
from scipy.linalg import expm

import waitfront
from support.judging import verdict
from waitfront import catalog, erlang
from waitfront.core.errors import Infeasible, TooLarge, Unstable
from waitfront.models.erlang.params import StaffingParams
from waitfront.models.erlang.staffing import staff

TRUNKS = {"arrival_rate": 100, "mean_service": 1, "mean_patience": 0, "redial_probability": 0.5}
SHARES = ("all_busy_probability", "abandon_probability", "service_level", "occupancy")


def by_the_chain(rate, servers, places, patience, within):
    """The whole chain, and a second one that follows a single caller through the queue."""
    leaving, counts = 1 / patience if patience else 0, np.arange(1, servers + places + 1)
    logs = np.cumsum(np.log(rate / (np.minimum(counts, servers) + leaving * np.maximum(counts - servers, 0))))
    chances = np.exp(np.append(0, logs) - max(logs.max(), 0))
    chances /= chances.sum()
    forward = servers + leaving * np.arange(places)
    moves = np.diag(-forward - leaving) + np.diag(forward[1:], -1)
    served = np.linalg.solve(-moves, servers * np.eye(places)[0])
    free, joins = chances[:servers].sum(), chances[servers:-1]
    return {
        "all_busy_probability": chances[servers:].sum(),
        "rejected_probability": chances[-1],
        "abandon_probability": chances[-1] + leaving * chances[servers:] @ np.arange(places + 1) / rate,
        "mean_wait": chances[servers:] @ np.arange(places + 1) / rate,
        "mean_wait_answered": joins @ np.linalg.solve(-moves, served) / (free + joins @ served),
        "service_level": free + joins @ (served - expm(moves * within) @ served),
    }


@pytest.mark.parametrize("patience", [None, 0.5, 300, 1e6])
@pytest.mark.parametrize(
    ("rate", "servers", "places", "within"),
    [(1, 1, 1, 1), (48, 50, 10, 0.1), (20, 20, 150, 2), (30, 10, 150, 15), (5, 10, 100, 0.2)],
)
def test_exact_is_the_chains_answer(rate, servers, places, within, patience):
    queue = {"servers": servers, "queue_limit": places, "mean_patience": patience, "answer_within": within}
    got = erlang.exact(arrival_rate=rate, mean_service=1, **queue)
    assert got.kind == "exact"
    for name, value in by_the_chain(rate, servers, places, patience, within).items():
        assert got[name] == pytest.approx(value, rel=1e-7, abs=1e-15), name


@pytest.mark.parametrize("method", [erlang.exact, erlang.formula])
@pytest.mark.parametrize("patience", [None, 120])
def test_no_places_are_erlang_b_and_very_many_are_no_limit(method, patience):
    for places, same in ((0, method(mean_patience=0)), (10**6, method(mean_patience=patience))):
        got = method(mean_patience=patience, queue_limit=places)
        assert {name: got[name] for name in same} == pytest.approx(dict(same), rel=1e-9)


@pytest.mark.parametrize("more", [{}, {"mean_patience": 1}, {"redial_probability": 0.8}])
@pytest.mark.parametrize("servers", [9950, 10_000, 10_050])
def test_the_limit_is_close_in_a_large_system(servers, more):
    queue = {"arrival_rate": 1e4, "mean_service": 1, "queue_limit": 80, "answer_within": 0.003} | more
    limit, exact = erlang.formula(servers=servers, **queue), erlang.exact(servers=servers, **queue)
    assert dict(limit) == pytest.approx(dict(exact), rel=0.05)


def test_extended_erlang_b():
    for lines, lost in ((111, 0.029209), (112, 0.025081), (113, 0.021420)):
        got = erlang.exact(servers=lines, **TRUNKS)
        assert got["abandon_probability"] == pytest.approx(lost, abs=5e-7)
        assert got["attempts_per_job"] == pytest.approx(1 / (1 - lost / 2))
        assert got.kind == "approximation" and "much later" in got.warnings[0]
    design = erlang.design(max_abandon=0.025, **TRUNKS)
    assert (design["servers"], design.diagnostics["verified_by"]) == (113, "simulate")
    assert verdict(design, {"servers": 113}, 4_000_000) == "meets"
    assert verdict(design, {"servers": 112}, 4_000_000) != "meets"
    assert erlang.design(max_abandon=0.025, **TRUNKS | {"redial_probability": 0})["servers"] == 111


def test_if_every_lost_call_redials_the_servers_must_carry_them_all():
    insistent = TRUNKS | {"redial_probability": 1}
    assert erlang.exact(servers=101, **insistent)["mean_busy"] == pytest.approx(100)
    assert erlang.design(max_abandon=0.99, **insistent)["servers"] == 101
    with pytest.raises(Unstable, match="at least 101"):
        erlang.exact(servers=100, **insistent)


def test_redials_change_nothing_where_no_call_is_lost():
    got = erlang.exact(redial_probability=0.7)
    assert (dict(got), got.kind) == (dict(erlang.exact()), "exact")


@pytest.mark.slow
@pytest.mark.parametrize("patience", [None, 120])
@pytest.mark.parametrize(
    "target", [{"max_abandon": 0.02}, {"min_service_level": 0.8}, {"max_mean_wait": 4, "max_abandon": 0.5}]
)
def test_staffing_capacity_curves_and_distribution_agree_with_exact(patience, target):
    callers = {"queue_limit": 5, "redial_probability": 0.4, "mean_patience": patience}
    bound = catalog.MODELS["erlang"].targets_in(erlang.DesignParams(**target))[-1]
    servers = int(staff(0.2, 240, StaffingParams(**callers, **target)).servers[0])
    exact = erlang.exact(servers=servers, **callers)
    assert bound.excess(exact) <= 0 < bound.excess(erlang.exact(servers=servers - 1, **callers))
    most = erlang.capacity(servers=servers, **callers, **target)["max_arrival_rate"]
    at_most = erlang.exact(servers=servers, arrival_rate=most, **callers)
    assert 0.2 <= most < 0.21 and at_most[bound.metric.name] == pytest.approx(bound.bound)
    curve = erlang.by_servers(servers=servers, **callers).tables["exact"]
    assert curve["mean_wait"][curve["servers"].index(servers)] == pytest.approx(exact["mean_wait"])
    states = erlang.distribution(servers=servers, **callers).tables["states"]
    assert states["number"][-1] == servers + 5
    assert states["probability"][-1] == pytest.approx(exact["rejected_probability"])


def test_places_make_a_loss_of_zero_unreachable_and_a_target_on_the_wait_brings_one_on_the_loss():
    with pytest.raises(Infeasible):
        erlang.design(queue_limit=5, max_abandon=0)
    found = erlang.design(queue_limit=2, max_mean_wait=60)
    fewer, enough = (erlang.exact(queue_limit=2, servers=found["servers"] - less) for less in (1, 0))
    assert enough["abandon_probability"] <= found.inputs["max_abandon"] == 0.01 < fewer["abandon_probability"]
    assert "Set max_abandon to change it" in found.warnings[0]


@pytest.mark.parametrize("redialling", [0, 0.99])
@pytest.mark.parametrize("patience", [None, 1e-9, 1e9])
@pytest.mark.parametrize("rate", [0, 1e-300, 54, 1e9])
def test_extremes_give_numbers(rate, patience, redialling):
    queue = {"arrival_rate": rate, "mean_service": 1, "mean_patience": patience, "queue_limit": 1000}
    for method in (erlang.exact, erlang.formula, erlang.accuracy):
        got = method(redial_probability=redialling, **queue)
        assert len(got) == len(got.metrics) and min(got.values()) >= 0
        assert max(got[name] for name in SHARES) <= 1


def test_capacity_tells_the_roster_behind_its_servers():
    plain, shrunk = (erlang.capacity(servers=50, min_service_level=0.8, shrinkage=each) for each in (0, 0.3))
    assert dict(shrunk) == dict(plain) | {"scheduled": 72}


def with_an_orbit(rate, servers, places, leaving, redialling, delay, most=60):
    """Lost share per attempt and attempts per call, from the chain of calls present and calls away."""
    top = servers + places
    moves = np.zeros((top + 1, most + 1, top + 1, most + 1))
    for present, away in np.ndindex(top + 1, most + 1):
        to, more, fewer = moves[present, away], min(away + 1, most), max(away - 1, 0)
        giving_up = leaving * max(present - servers, 0)
        to[max(present - 1, 0), away] += min(present, servers) + (1 - redialling) * giving_up
        to[max(present - 1, 0), more] += redialling * giving_up
        if present < top:
            to[present + 1, away] += rate
            to[present + 1, fewer] += away / delay
        else:
            to[top, more] += redialling * rate
            to[top, fewer] += (1 - redialling) * away / delay
    moves = moves.reshape(2 * [(top + 1) * (most + 1)])
    balance = (moves - np.diag(moves.sum(axis=1))).T
    balance[0] = 1
    chances = np.linalg.solve(balance, np.eye(len(moves))[0]).reshape(top + 1, -1)
    attempts = rate + chances.sum(axis=0) @ np.arange(most + 1) / delay
    carried = chances.sum(axis=1) @ np.minimum(np.arange(top + 1), servers)
    return {"abandon_probability": 1 - carried / attempts, "attempts_per_job": attempts / rate}


SMALL = {"arrival_rate": 4, "mean_service": 1, "servers": 4, "answer_within": 0.3}


def assert_within_chance(run, wanted):
    for name, value in wanted.items():
        assert abs(run[name] - value) <= 4 * run.diagnostics["standard_errors"][name], name


@pytest.mark.parametrize("patience", [None, 0.7])
def test_the_simulation_with_places_agrees_with_exact(patience):
    queue = SMALL | {"queue_limit": 3, "mean_patience": patience}
    assert_within_chance(erlang.simulate(jobs=10**6, **queue), erlang.exact(**queue))


@pytest.mark.parametrize(("places", "patience", "delay"), [(0, None, 0.2), (2, 0.5, 1), (2, None, 3)])
def test_simulated_redials_agree_with_their_chain(places, patience, delay):
    callers = {"queue_limit": places, "mean_patience": patience, "redial_probability": 0.6}
    run = erlang.simulate(jobs=10**6, redial_delay=delay, **SMALL, **callers)
    assert_within_chance(run, with_an_orbit(4, 4, places, 1 / patience if patience else 0, 0.6, delay))
    assert run["abandon_probability"] > erlang.exact(**SMALL, **callers)["abandon_probability"]


def test_places_that_never_fill_leave_the_run_as_it_was():
    plain, placed = (erlang.events(queue_limit=places, mean_patience=60) for places in (None, 1000))
    assert placed.tables == plain.tables


def test_events_keep_to_the_places_and_add_redials_to_the_same_calls():
    once, again = (
        erlang.events(**SMALL, queue_limit=2, redial_probability=share, redial_delay=1).frame()
        for share in (0, 0.6)
    )
    assert again["waiting"].max() == 2 and set(again["reason"]) == {None, "full"}
    calls, attempts = (rows.filter(event="arrives") for rows in (once, again))
    assert len(calls) == 1000 < len(attempts)
    assert set(calls.select("time", "size").rows()) < set(attempts.select("time", "size").rows())


def test_endless_redialling_is_refused_not_played():
    with pytest.raises(TooLarge, match="Redials take a run past"):
        erlang.events(**SMALL | {"servers": 5}, queue_limit=0, redial_probability=1, redial_delay=1e-9)


def test_a_replay_and_a_plan_take_places_and_redials(tmp_path):
    (log := tmp_path / "log.csv").write_text("time,duration\n" + "".join(f"{at},3.5\n" for at in range(100)))
    one_line = {"servers": 1, "queue_limit": 0}
    assert waitfront.read_log(log).replay("erlang", **one_line)["rejected_probability"] == 0.75
    insistent = waitfront.read_log(log).replay("erlang", **one_line, redial_probability=1)
    assert insistent["attempts_per_job"] * (1 - insistent["abandon_probability"]) == pytest.approx(1)

    (day := tmp_path / "day.csv").write_text("start,calls,aht\n09:00,1800,100\n09:30,1800,100\n")
    plan = waitfront.plan(day, queue_limit=0, redial_probability=0.5, max_abandon=0.025, carry_over=False)
    assert (plan["peak_servers"], plan.kind) == (113, "approximation") and "much later" in " ".join(
        plan.warnings
    )
