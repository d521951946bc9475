"""The forward equations: right values, and the checks that need no second solver."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import poisson

import waitfront
from waitfront.core.results import rows
from waitfront.models.erlang import transient_chain as chain

CASES = json.loads((Path(__file__).parent / "reference.json").read_text())["cases"]
SMALL_CELL = {"setup_rate": 7, "handover_rate": 3, "servers": 11}
# A model, its inputs, and what a surge changes.
SYSTEMS = {
    "erlang C": (
        "erlang",
        {"arrival_rate": 2, "mean_service": 4, "servers": 10, "answer_within": 1.5},
        {"arrival_rate": 3, "servers": 8},
    ),
    "erlang A": (
        "erlang",
        {"arrival_rate": 3, "mean_service": 4, "servers": 10, "mean_patience": 2, "answer_within": 7},
        {"mean_service": 5, "mean_patience": 1, "servers": 13},
    ),
    "erlang B": (
        "erlang",
        {"arrival_rate": 3, "mean_service": 4, "servers": 10, "mean_patience": 0},
        {"mean_patience": None},
    ),
    "few lines": (
        "erlang",
        {"arrival_rate": 3, "mean_service": 4, "servers": 10, "queue_limit": 3, "answer_within": 1},
        {"servers": 6},
    ),
    "lps": ("lps", {"load": 0.6, "limit": 3}, {"load": 1.5, "mean_service": 2}),
    "lps, two phases": (
        "lps",
        {"load": 0.5, "limit": 2, "service_scv": 3, "arrival_scv": 0.5},
        {"load": 1.5, "mean_service": 2},
    ),
    "lps, no limit": ("lps", {"load": 1.5, "limit": None, "usl_contention": 0.3}, {"load": 4}),
    "lps, a service": (
        "lps",
        {"load": 1.8, "limit": 2, "queue_limit": 3, "replicas": 2, "routing": "random"},
        {"load": 4},
    ),
    "shared": ("shared_server", {"eager_service_rate": 10}, {"eager_load": 1, "speed": 0.6}),
    "shared, a room": (
        "shared_server",
        {"eager_service_rate": 3, "eager_places": 2, "room": 3, "patience_rate": 0.5, "p_above": 0.2},
        {"eager_load": 2, "patience_rate": 1},
    ),
    "shared, flushed": ("shared_server", {"eager_service_rate": 10, "flush": True}, {"eager_load": 1}),
    "cell": ("cell", SMALL_CELL, {"handover_rate": 6, "servers": 9}),
}
each_system = pytest.mark.parametrize(("model", "inputs", "surge"), SYSTEMS.values(), ids=SYSTEMS)


def transient(model, *profile, **inputs):
    return waitfront.solve(model, "transient", profile=list(profile), **inputs)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_values(case):
    result = waitfront.solve(case["model"], "transient", **case["input"])
    for found, right in zip(rows(result.tables["steps"]), case["steps"], strict=True):
        assert {name: found[name] for name in right} == pytest.approx(right, abs=1e-6)
    assert result.diagnostics["edge_mass"] <= 1e-11


@each_system
def test_a_steady_start_stays_there(model, inputs, surge):
    steady, result = waitfront.solve(model, "exact", **inputs), transient(model, {"duration": 9}, **inputs)
    shared = steady.keys() & result.keys()
    assert len(shared) >= 2 and result["recovery_time"] == 0
    for name in shared:
        assert result.tables["timeline"][name] == pytest.approx([steady[name]] * 120, abs=1e-7), name
        assert result.tables["steps"][f"steady_{name}"] == pytest.approx([steady[name]])
    assert result["number_at_end"] == pytest.approx(result.tables["steps"]["steady_number"][0])


@each_system
@pytest.mark.parametrize("duration", [2e3, 1e8])
def test_a_long_profile_ends_at_the_steady_values(model, inputs, surge, duration):
    steady = waitfront.solve(model, "exact", **inputs)
    result = transient(model, {"duration": 3, **surge}, {"duration": duration}, start="empty", **inputs)
    for name in steady.keys() & result.keys():
        assert result.tables["timeline"][name][-1] == pytest.approx(steady[name], abs=1e-6), name


@each_system
@pytest.mark.parametrize("using", ["exact", "formula"])
def test_splitting_a_step_changes_nothing(model, inputs, surge, using):
    calm, inputs = {"duration": 5}, inputs | {"using": using}
    whole = transient(model, calm, {"duration": 4, **surge}, calm, **inputs)
    split = transient(model, calm, {"duration": 1, **surge}, {"duration": 3, **surge}, calm, **inputs)
    # The fluid's shares are sampled, and the cell's fluid is stepped.
    slack = 1e-7 if using == "exact" else 0.01
    for name in whole.keys() - {"peak_number", "peak_queue", "recovery_time"}:
        assert split[name] == pytest.approx(whole[name], abs=slack), name


def test_with_patience_as_long_as_service_the_number_is_poisson():
    profile = [{"duration": 3, "arrival_rate": 9}, {"duration": 2, "arrival_rate": 1}]
    result = transient("erlang", *profile, mean_service=2, mean_patience=2, servers=10, start="empty")
    mean, counts = 0, np.arange(200)
    for row in rows(result.tables["timeline"]):
        load = 2 * row["arrival_rate"]
        mean = load + (mean - load) * math.exp(-(row["end"] - row["start"]) / 2)
        assert row["number_at_end"] == pytest.approx(mean, abs=1e-8)
        assert row["queue_at_end"] == pytest.approx(
            poisson.pmf(counts, mean) @ np.maximum(counts - 10, 0), abs=1e-8
        )


@pytest.mark.parametrize("using", ["exact", "formula"])
def test_a_cell_with_classes_alike_is_erlang_a(using):
    alike = {
        "setup_patience": 0.4,
        "handover_patience": 0.4,
        "redial_probability": 0,
        "handover_retry_rate": 1,
    }
    steps = [(1, 10, 11), (2, 20, 8), (1, 15, 14), (3, 10, 11)]
    profile = [
        {"duration": t, "setup_rate": 0.7 * rate, "handover_rate": 0.3 * rate, "servers": n}
        for t, rate, n in steps
    ]
    cell = transient("cell", *profile, using=using, **alike)
    profile = [{"duration": t, "arrival_rate": rate, "servers": n} for t, rate, n in steps]
    erlang = transient("erlang", *profile, mean_service=1, mean_patience=0.4, using=using)
    for name in ("number_at_end", "queue_at_end", "overtime"):
        assert cell.tables["steps"][name] == pytest.approx(erlang.tables["steps"][name], abs=1e-7)
    if using == "exact":
        name = "all_busy_probability"
        assert cell.tables["timeline"][name] == pytest.approx(erlang.tables["timeline"][name], abs=1e-8)


def test_every_call_of_a_cell_that_opens_and_closes_is_accounted_for():
    """The order of service then cannot matter to the total lost, though a lottery moves it between rows."""
    steps, alike = (
        [(2, 20, 8), (0.3, 25, 12), (1, 20, 6), (30, 0, 9)],
        {"setup_patience": 0.4, "handover_patience": 0.4},
    )
    profile = [
        {"duration": t, "setup_rate": 0.7 * rate, "handover_rate": 0.3 * rate, "servers": n}
        for t, rate, n in steps
    ]
    cell = transient("cell", *profile, start="empty", redial_probability=0, **alike)
    profile = [{"duration": t, "arrival_rate": rate, "servers": n} for t, rate, n in steps]
    erlang = transient("erlang", *profile, mean_service=1, mean_patience=0.4, start="empty")
    assert cell["abandon_probability"] == pytest.approx(erlang["abandon_probability"], abs=1e-8)
    assert cell.tables["steps"]["abandon_probability"][-1] is None


def test_one_place_is_one_server_of_erlang_c():
    steps = [(4, 0.5, 1), (6, 1.2, 2), (1, 0.3, 0.5), (9, 0.5, 1)]
    lps = transient(
        "lps",
        *({"duration": t, "load": rate * size, "mean_service": size} for t, rate, size in steps),
        limit=1,
    )
    erlang = transient(
        "erlang",
        *({"duration": t, "arrival_rate": rate, "mean_service": size} for t, rate, size in steps),
        servers=1,
    )
    for ours, theirs in (("mean_wait", "mean_wait"), ("delay_probability", "all_busy_probability")):
        assert lps.tables["timeline"][ours] == pytest.approx(erlang.tables["timeline"][theirs], abs=1e-7)


def test_a_wait_that_crosses_into_the_next_step_meets_its_servers():
    """Nothing ends in the first step, so a call that finds the one server busy waits for the next 60."""
    profile = {"duration": 10, "servers": 1}, {"duration": 10, "servers": 60, "arrival_rate": 0}
    result = transient("erlang", *profile, arrival_rate=1, mean_service=1e9, answer_within=4, start="empty")
    first = rows(result.tables["steps"])[0]
    assert first["service_level"] == pytest.approx((4 + 1 - math.exp(-6)) / 10, abs=1e-7)
    assert first["mean_wait"] == pytest.approx((50 - 9 - math.exp(-10)) / 10, abs=1e-6)


def test_servers_who_leave_finish_their_calls_in_overtime():
    profile = {"duration": 1}, {"duration": 1, "servers": 3}
    result = transient("erlang", *profile, arrival_rate=2, mean_service=2, servers=60)
    counts = np.arange(60)
    assert result["overtime"] == pytest.approx(2 * poisson.pmf(counts, 4) @ np.maximum(counts - 3, 0))


@pytest.mark.parametrize("last", [40, 4e3, 4e6])
@pytest.mark.parametrize("using", ["exact", "formula"])
def test_recovery_time_does_not_depend_on_the_rows(last, using):
    """With ample servers the mean falls from 30 towards 10 as e⁻ᵗ, and is within 10% at ln 20."""
    profile = {"duration": 1, "arrival_rate": 30}, {"duration": last}
    result = transient("erlang", *profile, arrival_rate=10, mean_service=1, servers=99, using=using)
    assert result["recovery_time"] == pytest.approx(math.log(20), rel=1e-3)


@pytest.mark.parametrize(("load", "why"), [(0.7, "Lengthen that step"), (1.1, "overloaded")])
def test_no_recovery_is_null_with_a_warning(load, why):
    result = transient("lps", {"duration": 60, "load": 1.4}, {"duration": 5}, load=load, start="empty")
    assert result.metrics["recovery_time"] is None
    assert any("recovery_time" in warning and why in warning for warning in result.warnings)
    assert result.tables["steps"]["overloaded"] == [True, load > 1]


def test_the_fluid_backlog_is_the_excess_work():
    profile = {"duration": 10}, {"duration": 60, "load": 1.4}, {"duration": 100}
    result = transient("lps", *profile, load=0.7, using="formula")
    assert result.tables["steps"]["number_at_end"] == pytest.approx([0, 24, 0], abs=1e-6)
    assert result["recovery_time"] == pytest.approx(80, rel=0.01)


@pytest.mark.parametrize(
    ("model", "inputs", "surge"),
    [
        (
            "erlang",
            {
                "arrival_rate": 900,
                "mean_service": 1,
                "servers": 1000,
                "mean_patience": 2,
                "answer_within": 0.3,
            },
            {"arrival_rate": 2000},
        ),
        ("lps", {"load": 0.5, "mean_service": 0.001, "limit": 50}, {"load": 2}),
        (
            "cell",
            {"setup_rate": 140, "handover_rate": 60, "servers": 260},
            {"setup_rate": 400, "handover_rate": 170},
        ),
    ],
)
def test_a_large_system_is_near_its_fluid_limit(model, inputs, surge):
    profile = {"duration": 0.5}, {"duration": 2, **surge}
    exact, limit = (transient(model, *profile, using=using, **inputs) for using in ("exact", "formula"))
    for name in exact.keys() - {"recovery_time"}:
        assert limit[name] == pytest.approx(exact[name], rel=0.05, abs=0.02), name


@pytest.mark.parametrize("using", ["exact", "formula"])
@pytest.mark.parametrize(
    "policy", [{"threshold": None}, {"threshold": 0}, {"threshold": 4, "p_at_threshold": 0.5}]
)
def test_a_constant_load_keeps_the_tolerant_jobs_steady_stay(using, policy):
    inputs = {"eager_service_rate": 10, "eager_load": 0.2} | policy
    stay = waitfront.solve("shared_server", using, **inputs)["mean_sojourn"]
    result = transient("shared_server", {"duration": 2}, {"duration": 2}, using=using, **inputs)
    assert result.tables["timeline"]["mean_sojourn"] == pytest.approx([stay] * 120, abs=1e-7)


def test_the_stays_of_all_who_come_add_up_to_the_time_that_they_are_present():
    profile = {"duration": 2, "tolerant_arrival_rate": 12}, {"duration": 60, "tolerant_arrival_rate": 1e-9}
    result = transient("shared_server", *profile, eager_service_rate=10, start="empty")
    assert 24 * result.tables["steps"]["mean_sojourn"][0] == pytest.approx(62 * result["mean_number"])


def test_a_stiff_shared_server_is_near_its_limit():
    profile = {"duration": 5}, {"duration": 5, "eager_load": 1.2, "tolerant_arrival_rate": 6}, {"duration": 5}
    exact, limit = (
        transient("shared_server", *profile, eager_service_rate=1e6, using=way)
        for way in ("exact", "formula")
    )
    assert dict(exact) == pytest.approx(
        {name: limit[name] for name in limit.keys() - {"mean_sojourn"}}, rel=1e-3
    )
    assert any("mean_sojourn is left out" in warning for warning in exact.warnings)


def test_a_day_can_be_stepped_through_one_interval_at_a_time():
    day = [
        chain.Interval(900, rate, 240, servers, 120) for rate, servers in ((0.2, 50), (0.3, 70), (0.2, 48))
    ]
    calls, levels = chain.EMPTY, []
    for index, interval in enumerate(day):
        passage = chain.advance(calls, interval, 20)
        calls, seen = passage.after, chain.fates([passage], 20, later=day[index + 1 :])
        levels.append(
            [seen[name][0] / seen["arrivals"][0] for name in ("service_level", "abandon_probability")]
        )
    profile = [{"duration": 900, "arrival_rate": each.arrival_rate, "servers": each.servers} for each in day]
    steps = transient("erlang", *profile, mean_patience=120, start="empty").tables["steps"]
    assert (
        pytest.approx(np.array([steps["service_level"], steps["abandon_probability"]])) == np.array(levels).T
    )
