"""`transient` by simulation, against the forward equations and against what is known without them."""

import numpy as np
import pytest

import waitfront
from support.processes import call, wait_for
from waitfront.core.errors import Invalid, TooLarge, Unstable
from waitfront.jobs.work import batches_of

pytestmark = pytest.mark.slow

RUNS = 640
# Under one run in ten sees a wait in ROSTER's last step. At 640 runs its 95% interval holds, but the mean
# is too skewed for the far tail to be read in standard errors.
ROSTER_RUNS = 5000
CALLS = {"arrival_rate": 4, "mean_service": 1, "servers": 6, "answer_within": 0.3}
CELL = {"servers": 5, "setup_rate": 3, "handover_rate": 2, "setup_patience": 1, "handover_patience": 0.4}
SHARED = {"eager_service_rate": 6, "eager_places": 2, "eager_load": 0.8, "threshold": 2}
ROOM = {"room": 2, "join": 0.7, "patience_rate": 0.5}
REDIALS = {"mean_patience": 0, "redial_probability": 0.7, "redial_delay": 0.5}
ROSTER = [
    {"duration": 2},
    {"duration": 3, "arrival_rate": 9, "servers": 8},
    {"duration": 2, "servers": 3, "mean_service": 1.5},
    {"duration": 1, "arrival_rate": 0},
    {"duration": 2, "mean_service": 0.6},
]
MOODS = [
    {"duration": 2, "arrival_rate": 8},
    {"duration": 2, "arrival_rate": 8, "mean_patience": None},
    {"duration": 1, "mean_patience": 0},
    {"duration": 2, "arrival_rate": 9, "mean_patience": 0.2, "servers": 4},
]
CELL_SURGE = [
    {"duration": 1},
    {"duration": 2, "handover_rate": 6, "servers": 3, "handover_retry_rate": 0.5},
    {"duration": 1, "servers": 8, "mean_service": 2},
    {"duration": 1, "setup_rate": 7, "setup_patience": 3, "handover_patience": 1},
]
SHARED_SURGE = [
    {"duration": 1},
    {"duration": 2, "tolerant_arrival_rate": 9, "eager_load": 1.5},
    {"duration": 1, "speed": 2, "patience_rate": 2},
    {"duration": 1, "eager_load": 0, "tolerant_service_rate": 12},
    {"duration": 1, "eager_service_rate": 2, "eager_load": 2},
]
LPS_SURGE = [{"duration": 5}, {"duration": 8, "load": 1.5}, {"duration": 15, "mean_service": 0.4}]
CASES = [
    ("erlang", CALLS, ROSTER),
    ("erlang", CALLS | {"mean_patience": 0.8, "start": "empty"}, ROSTER),
    ("erlang", CALLS | {"mean_patience": 0}, ROSTER),
    ("erlang", CALLS | {"mean_patience": 2, "queue_limit": 3}, ROSTER),
    ("erlang", CALLS | {"mean_patience": 1}, MOODS),
    ("cell", CELL, CELL_SURGE),
    ("cell", CELL | {"start": "empty", "redial_probability": 1}, CELL_SURGE),
    ("shared_server", SHARED, SHARED_SURGE),
    ("shared_server", SHARED | ROOM | {"sharing": "ps"}, SHARED_SURGE),
    ("shared_server", SHARED | ROOM | {"flush": True}, SHARED_SURGE),
    ("shared_server", SHARED | {"flush": True, "eager_service_rate": 1, "start": "empty"}, SHARED_SURGE),
    ("lps", {"load": 0.6, "limit": 3}, LPS_SURGE),
    ("lps", {"load": 0.6, "limit": 3, "service_scv": 3, "usl_contention": 0.7, "start": "empty"}, LPS_SURGE),
]


def simulate(model, **inputs):
    return waitfront.solve(model, "transient", using="simulate", **inputs)


def arrivals_in_a_run(model, profile, inputs):
    cut = batches_of(
        {"model": model, "method": "transient", "inputs": inputs | {"profile": profile, "using": "simulate"}}
    )
    return cut.arrivals_in(1) // cut.runs_in(1)


def standard_errors(table, name, right):
    """How far each row is from the right value, by the interval's arm on that side."""
    value, low, high = (np.array(table[name + end], float) for end in ("", "_low", "_high"))
    right = np.array(right, float)
    assert (np.isnan(value) == np.isnan(right)).all(), name
    arm = np.where(right > value, high - value, value - low)
    return np.nan_to_num(np.abs(value - right) / (arm / 2 + 1e-9))


@pytest.mark.parametrize(("model", "inputs", "profile"), CASES)
def test_every_row_agrees_with_the_forward_equations(model, inputs, profile):
    exact = waitfront.solve(model, "transient", profile=profile, **inputs)
    runs = ROSTER_RUNS if profile is ROSTER else RUNS
    simulated = simulate(
        model, profile=profile, jobs=runs * arrivals_in_a_run(model, profile, inputs), **inputs
    )
    compared = [name for name in exact if f"{name}_low" in simulated.tables["steps"]]
    assert "number_at_end" in compared and len(compared) >= 4
    for table, most in (("steps", 4.5), ("timeline", 5.5)):  # a timeline has some 700 cells
        for name in compared:
            gaps = standard_errors(simulated.tables[table], name, exact.tables[table][name])
            assert gaps.max() < most, (table, name, gaps.argmax())
    assert simulated.diagnostics["standard_errors"]["number_at_end"] < 0.1 * exact["number_at_end"]


def test_with_servers_to_spare_constant_calls_are_present_for_exactly_their_length():
    profile = [{"duration": 3}, {"duration": 3, "arrival_rate": 12}]
    inputs = CALLS | {"servers": 100, "service_law": "deterministic"}
    rows = simulate("erlang", profile=profile, jobs=200_000, **inputs).tables["timeline"]
    in_the_last_unit = 4 + 8 * np.clip(np.array(rows["end"]) - 3, 0, 1)
    assert standard_errors(rows, "number_at_end", in_the_last_unit).max() < 5


@pytest.mark.parametrize("callers", [{}, {"mean_patience": 0.5, "queue_limit": 2, "service_scv": 3}])
def test_a_constant_profile_with_redials_agrees_with_the_steady_simulation(callers):
    inputs = CALLS | REDIALS | {"arrival_rate": 7, "mean_service": 1.2} | callers
    steady = waitfront.solve("erlang", "simulate", jobs=500_000, **inputs)
    runs = simulate("erlang", profile=[{"duration": 100}] * 2, jobs=400_000, **inputs)
    for name in ("service_level", "all_busy_probability", "abandon_probability", "mean_wait"):
        error = np.hypot(*(each.diagnostics["standard_errors"][name] for each in (steady, runs)))
        assert abs(runs[name] - steady[name]) <= 4 * error < 0.03, name
    plain = {name: inputs[name] for name in inputs.keys() - {"redial_delay", "service_scv"}}
    later = waitfront.solve("erlang", "exact", **plain)["abandon_probability"]
    assert runs.tables["steps"]["steady_abandon_probability"] == [later] * 2


@pytest.mark.parametrize("arrivals", [30, 1000])
def test_redials_go_on_after_the_last_new_call(arrivals):
    profile = [{"duration": 5, "arrival_rate": 20}, {"duration": 3, "arrival_rate": 0}]
    run = waitfront.solve("erlang", "events", profile=profile, arrivals=arrivals, **CALLS | REDIALS)
    time, job, event = (np.array(run.tables["events"][name]) for name in ("time", "job", "event"))
    came = event == "arrives"
    assert job[came].tolist() == list(range(came.sum())) and (job[event == "present"] < 0).all()
    assert came.sum() > 30 and (time[came] > 5).any() == (arrivals == 1000)


def test_a_steady_profile_keeps_the_known_percentile():
    # One job at a time is M/M/1, whose response is exponential with mean 1/(1 − ρ).
    steps = simulate("lps", load=0.5, limit=1, profile=[{"duration": 300}] * 2).tables["steps"]
    assert standard_errors(steps, "response_p99", [2 * np.log(100)] * 2).max() < 4
    assert steps["success_probability"] == [1, 1]


def test_retries_keep_a_service_down_after_a_surge_unless_its_queue_is_short():
    service = {"mean_service": 0.1, "limit": 4, "load": 0.7, "timeout": 4, "retries": 2, "jobs": 200_000}
    profile = [{"duration": 20}, {"duration": 20, "load": 1.4}, {"duration": 200}, {"duration": 100}]
    storm, shed = (
        simulate("lps", profile=profile, queue_limit=places, **service).tables["steps"]["success_probability"]
        for places in (None, 15)
    )
    assert storm[-1] < 0.2 < 0.99 < shed[-1]


def test_a_seed_fixes_the_answer_and_the_rule_for_leaving_servers_is_told():
    first, other = (simulate("erlang", profile=ROSTER, jobs=20_000, seed=seed, **CALLS) for seed in (1, 2))
    waitfront.catalog.CACHE.clear()
    assert simulate("erlang", profile=ROSTER, jobs=20_000, seed=1, **CALLS) == first
    assert first["mean_wait"] != other["mean_wait"] and first.diagnostics["jobs"] <= 20_000
    assert any("idle ones go first" in warning for warning in first.warnings)


@pytest.mark.parametrize(
    ("refusal", "inputs", "told"),
    [
        (Unstable, {"profile": [{"duration": 1, "servers": 3}]}, "step 1.*start to empty"),
        (TooLarge, {"profile": [{"duration": 1}, {"duration": 1e7}]}, "step 2.*formula"),
        (Invalid, {"profile": [{"duration": 100}], "jobs": 100}, "Raise jobs to"),
        (TooLarge, {"profile": [{"duration": 1e7}], "service_scv": 3}, "Shorten the profile.$"),
        (
            TooLarge,
            REDIALS | {"redial_probability": 1, "redial_delay": 1e-9, "profile": ROSTER},
            "Redials take",
        ),
    ],
)
def test_a_refusal_names_the_step_and_the_cure(refusal, inputs, told):
    with pytest.raises(refusal, match=told):
        simulate("erlang", **CALLS | inputs)


def test_over_http_it_is_a_job_with_the_librarys_answer(address):
    inputs = CELL | {"profile": CELL_SURGE, "using": "simulate", "jobs": 30_000}
    assert call(f"{address}/api/v1/cell/transient", inputs)[0] == 422
    _, job = call(f"{address}/api/v1/jobs", {"model": "cell", "method": "transient", "inputs": inputs})
    wait_for(lambda: call(f"{address}/api/v1/jobs/{job['id']}")[1]["state"] in ("done", "failed"))
    answer = call(f"{address}/api/v1/jobs/{job['id']}")[1]["result"]
    assert answer["tables"] == waitfront.solve("cell", "transient", **inputs).tables


@pytest.mark.parametrize(("model", "inputs", "profile"), CASES)
def test_events_play_the_same_profile(model, inputs, profile):
    exact = waitfront.solve(model, "transient", profile=profile, **inputs).tables["steps"]
    runs = [waitfront.solve(model, "events", profile=profile, seed=seed, **inputs) for seed in range(16)]
    assert all(run.diagnostics["end"] == pytest.approx(exact["end"][-1]) for run in runs)
    present = []
    for events in (run.tables["events"] for run in runs):
        number = events.get("number_tolerant") or np.add(events["waiting"], events["in_service"])
        assert 0 <= events["time"][0] <= events["time"][-1] <= exact["end"][-1] and min(number) >= 0
        present.append(number[np.searchsorted(events["time"], exact["end"][1] - 1e-9) - 1])
    assert abs(np.mean(present) - exact["number_at_end"][1]) < 4.5 * np.std(present, ddof=1) / 4


def test_two_settings_meet_the_same_surge_even_if_one_is_overloaded():
    def arrivals(servers):
        run = waitfront.solve("erlang", "events", profile=ROSTER, **CALLS | {"servers": servers})
        events = run.tables["events"]
        return np.array([events["time"], events["size"]])[:, np.array(events["event"]) == "arrives"]

    np.testing.assert_allclose(arrivals(3), arrivals(9))
