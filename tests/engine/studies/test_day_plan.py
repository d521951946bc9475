"""Plans and rosters with the backlog counted."""

import json
import re
from itertools import permutations

import numpy as np
import pytest

import waitfront
from support.files import forecast_of, table
from waitfront.cli.main import main
from waitfront.core.errors import Invalid, TooLarge
from waitfront.models.erlang import day, day_simulation, day_staffing
from waitfront.models.erlang.targets import all_hold, chosen
from waitfront.studies import plan_backlog
from waitfront.studies.plan import PlanParams, plan
from waitfront.studies.plan_backlog import demand_of
from waitfront.studies.plan_findings import roster_in_words

# Quarter hours of ten-minute calls, for 80% in 20 s.
CALLS = [6, 14, 30, 44, 48, 40, 26, 14, 8]
ALONE, CARRIED = [7, 13, 25, 35, 38, 32, 22, 13, 9], [4, 9, 18, 29, 35, 35, 25, 16, 10]
STEEP = [300, 300, 250, 200, 160, 130, 100, 80, 60, 50, 40, 30, 20]
QUICK_REDIALS = {"mean_patience": 0, "max_abandon": 0.05, "redial_probability": 0.8, "redial_delay": 5}
CALLERS = {
    "C": {"min_service_level": 0.8},
    "A": {"mean_patience": 90, "min_service_level": 0.7, "max_abandon": 0.05},
    "B": {"mean_patience": 0, "max_abandon": 0.02},
    "few places": {"queue_limit": 2, "max_abandon": 0.03},
    "a mean wait": {"max_mean_wait": 200, "max_occupancy": 0.95},
    "a long answer time": {"min_service_level": 0.9, "answer_within": 1200},
}


def text(calls=CALLS, servers=None, quarters=None, column="agents", handling=600):
    quarters = np.arange(len(calls)) if quarters is None else np.array(quarters)
    starts = np.datetime64("2026-03-02T08:00") + quarters * np.timedelta64(15, "m")
    columns = [starts, calls, [handling] * len(calls), *([] if servers is None else [servers])]
    return table("start,calls,aht" + f",{column}" * (servers is not None), *columns)


def staffed(content, **inputs):
    return plan(forecast_of(content)[0], PlanParams(**inputs))


def judged(calls, servers, column="agents", quarters=None, **inputs):
    forecast, _ = forecast_of(text(calls, servers, quarters, column), servers_column=column)
    return plan(forecast, PlanParams(**inputs))


def transient(calls, servers, inputs, **more):
    steps = [
        {"duration": 900, "arrival_rate": count / 900, "servers": int(people)}
        for count, people in zip(calls, servers, strict=True)
    ]
    callers = {name: value for name, value in inputs.items() if not name.startswith(("min_", "max_"))}
    return waitfront.solve(
        "erlang", "transient", mean_service=600, start="empty", profile=steps, **callers, **more
    )


def test_a_morning_peak_takes_181_servers_with_carry_over_and_194_without():
    carried, alone = staffed(text()), judged(CALLS, ALONE)
    assert carried.columns["servers"].tolist() == CARRIED
    assert np.rint(100 * carried.columns["service_level"]).tolist() == [85, 81, 81, 84, 82, 83, 81, 81, 81]
    assert plan(forecast_of(text())[0], PlanParams(carry_over=False)).columns["servers"].tolist() == ALONE
    by_matrix_exponentials = [0.990898, 0.984026, 0.990816, 0.983304, 0.941386, 0.780786, 0.658947, 0.607534]
    assert alone.columns["service_level"][:-1] == pytest.approx(by_matrix_exponentials, abs=2e-6)
    assert (carried.totals["intervals_missed"], alone.totals["intervals_missed"]) == (0, 4)


@pytest.mark.slow
@pytest.mark.parametrize("inputs", CALLERS.values(), ids=CALLERS)
def test_every_interval_meets_its_targets_and_none_can_spare_a_server(inputs):
    found = staffed(text(), **inputs)
    servers = found.columns["servers"]
    steps = transient(CALLS, servers, inputs).tables["steps"]
    for name in ("service_level", "abandon_probability", "mean_wait", "queue_at_end"):
        assert found.columns[name] == pytest.approx(steps[name], rel=1e-4, abs=2e-6)
    assert found.totals["intervals_missed"] == 0
    if found.params.answer_within > 900:  # neighbours can hand their work on without end
        assert "swing" in found.warnings[0]
        return
    demand = demand_of(found.forecast, found.params)
    for row in np.flatnonzero(servers > 1):
        fewer = day.judge(demand, servers - (np.arange(9) == row), lambda share: None)
        assert not all_hold(chosen(found.params), fewer)[row]


@pytest.mark.slow
@pytest.mark.parametrize("callers", ["C", "A"])
def test_a_staffed_day_keeps_its_promise_call_by_call(callers):
    found = staffed(text(), **CALLERS[callers])
    played = transient(CALLS, found.columns["servers"], CALLERS[callers], using="simulate", jobs=1_000_000)
    steps = {name: np.array(values) for name, values in played.tables["steps"].items()}
    errors = (steps["service_level_high"] - steps["service_level_low"]) / 4
    assert errors.max() < 0.01
    assert (np.abs(steps["service_level"] - found.columns["service_level"]) < 4 * errors).all()


@pytest.mark.slow
@pytest.mark.parametrize("inputs", [CALLERS["C"], CALLERS["a mean wait"]])
def test_a_long_forecast_is_worked_in_blocks_that_leave_no_seam(inputs, monkeypatch):
    whole = staffed(text(CALLS * 2), **inputs)
    monkeypatch.setattr(day, "BLOCK", 2)
    monkeypatch.setattr(day_staffing, "BLOCK", 2)
    cut = staffed(text(CALLS * 2), **inputs)
    assert cut.totals["intervals_missed"] == 0
    again = judged(CALLS * 2, whole.columns["servers"], **inputs)
    assert again.columns["mean_wait"] == pytest.approx(whole.columns["mean_wait"], rel=1e-5)


def test_the_queue_starts_empty_after_a_gap_and_after_an_interval_with_no_calls():
    assert (
        staffed(text(CALLS * 2, quarters=[*range(9), *range(12, 21)])).columns["servers"].tolist()
        == CARRIED * 2
    )
    assert staffed(text([*CALLS, 0, *CALLS])).columns["servers"].tolist() == [*CARRIED, 0, *CARRIED]
    assert staffed(text([0, 0])).totals["server_hours"] == 0


@pytest.mark.slow
def test_the_work_that_comes_is_done_on_duty_or_in_overtime():
    totals = judged(CALLS, ALONE).totals
    worked = totals["occupancy"] * totals["server_hours"] + totals["overtime_hours"]
    assert worked == pytest.approx(sum(CALLS) * 600 / 3600, rel=1e-5)
    totals = judged(CALLS, CARRIED, mean_patience=60).totals
    worked = totals["occupancy"] * totals["server_hours"] + totals["overtime_hours"]
    assert worked == pytest.approx(sum(CALLS) * (1 - totals["abandon_probability"]) / 6, rel=1e-5)


def test_a_roster_has_its_worst_stretch_and_the_best_of_all_moves():
    calls, servers = [10, 24, 20, 8], np.array([11, 19, 16, 7])
    roster = judged(calls, servers).findings["roster"]
    assert (roster["worst_stretch"]["start"][11:], roster["worst_stretch"]["end"][11:]) == (
        "08:30:00",
        "09:00:00",
    )

    def levels(servers):
        return np.array(transient(calls, servers, {}).tables["steps"]["service_level"])

    before, gains = levels(servers), {}
    for source, target in permutations(range(4), 2):
        after = levels(servers - (np.arange(4) == source) + (np.arange(4) == target))
        if before[source] >= 0.8 and (after[before >= 0.8] >= 0.8).all():
            gains[f"08:{15 * source:02}", f"08:{15 * target:02}"] = (after - before) @ calls
    move = roster["best_move"]
    assert (move["from"][11:16], move["to"][11:16]) == max(gains, key=gains.get)
    assert move["calls_gained"] == pytest.approx(max(gains.values()), abs=1e-3)


@pytest.mark.parametrize(
    ("column", "inputs", "taken_as", "servers", "scheduled"),
    [
        ("agents", {}, "on_phones", 30, 30),
        ("agents", {"shrinkage": 0.3}, "scheduled", 21, 30),
        ("agents", {"shrinkage": 0.3, "servers_are": "on_phones"}, "on_phones", 30, 43),
        ("servers", {"shrinkage": 0.3}, "on_phones", 30, 43),
    ],
)
def test_a_roster_is_on_the_phones_or_scheduled(column, inputs, taken_as, servers, scheduled):
    found = judged([20, 20], [30, 30], column, **inputs)
    assert found.findings["roster"]["taken_as"] == taken_as
    assert (found.totals["peak_servers"], found.totals["peak_scheduled"]) == (servers, scheduled)


def test_calls_that_find_nobody_on_duty_are_lost_and_it_is_said():
    found = judged([5, 5, 5], [6, 0, 6])
    assert found.columns["service_level"][1] == 0 and found.columns["abandon_probability"][1] == 1
    assert "Nobody is on duty for the traffic in 1 interval, first at 2026-03-02 08:15" in found.warnings[0]


@pytest.mark.slow
def test_a_steady_state_plan_that_misses_on_its_busiest_day_says_so_first(tmp_path, capsys):
    quarters = [*range(9), *range(96, 109)]
    (path := tmp_path / "days.csv").write_text(text(CALLS + STEEP, [9] * 22, quarters, handling=900))
    assert main(["plan", str(path), "--carry-over", "false", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    busiest, servers = record["busiest_day"], [row["servers"] for row in record["intervals"]]
    alone, _ = forecast_of(text(STEEP, servers[9:], handling=900), servers_column="agents")
    assert busiest["service_level"] == pytest.approx(plan(alone, PlanParams()).totals["service_level"])
    assert busiest["service_level"] < 0.8 < record["totals"]["service_level"]
    assert main(["plan", str(path), "--carry-over", "false"]) == 0
    first, *rest = capsys.readouterr().out.splitlines()
    assert f"2026-03-03, answers {busiest['service_level']:.1%}" in first
    assert "“agents” seems to hold a roster" in rest[-1]
    result = waitfront.plan(path, carry_over=False)
    assert (result.warnings[0], result.diagnostics["busiest_day"]) == (first, busiest)
    counted = waitfront.plan(path)
    busiest, levels = counted.diagnostics["busiest_day"], counted.tables["intervals"]["service_level"]
    assert (counted["intervals_missed"], busiest["start"], busiest["misses"]) == (
        0,
        "2026-03-03 08:00:00",
        [],
    )
    assert busiest["service_level"] == pytest.approx(np.average(levels[9:], weights=STEEP))
    assert waitfront.plan(path, servers_column="agents")["peak_servers"] == 9


@pytest.mark.parametrize(
    ("ask", "refusal", "said"),
    [
        (lambda: judged([10, 9000], [10, 6000]), TooLarge, "08:15:00 has 6,000 servers"),
        (lambda: staffed(text(), servers_are="scheduled"), Invalid, "servers_column"),
        (lambda: judged([15_000] * 3, [1] * 3), TooLarge, "By 2026-03-02 08:15:00.*mean_patience"),
    ],
)
def test_what_cannot_be_counted_is_refused_with_its_cure(ask, refusal, said):
    with pytest.raises(refusal, match=said):
        ask()


def played(servers, inputs, name):
    """A metric and its standard error by `transient`, whose runs share no random number with a plan's."""
    steps = transient(CALLS, servers, inputs, using="simulate", jobs=1_000_000, seed=77).tables["steps"]
    return np.array(steps[name]), (np.array(steps[f"{name}_high"]) - steps[f"{name}_low"]) / 4


@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        QUICK_REDIALS,
        {"mean_patience": 60, "max_abandon": 0.15, "redial_probability": 0.8, "redial_delay": 1800},
    ],
    ids=["quick", "late"],
)
def test_a_plan_with_redials_meets_its_target_in_another_simulation_with_little_to_spare(inputs):
    shares = []
    found = plan(forecast_of(text())[0], PlanParams(**inputs), shares.append)
    assert (found.findings["verified_by"], found.to_result().kind) == ("simulate", "estimate")
    assert found.totals["intervals_missed"] == 0
    assert shares == sorted(shares) and shares[-1] == 1
    servers, target = found.columns["servers"], inputs["max_abandon"]
    lost, errors = played(servers, inputs, "abandon_probability")
    assert (lost < target + 3 * errors).all()
    # The plan's own runs are about as many, so a difference has √2 times the error.
    assert (np.abs(lost - found.columns["abandon_probability"]) < 4 * np.sqrt(2) * errors).all()
    assert (played(servers - 2, inputs, "abandon_probability")[0] > target).all()


@pytest.mark.slow
def test_the_servers_that_the_equations_choose_for_quick_redials_are_judged_to_miss():
    params = PlanParams(**QUICK_REDIALS)
    demand = demand_of(forecast_of(text())[0], params)
    servers, _, promised = day_staffing.staff_with_backlog(demand, params, lambda share: None)
    lost, errors = played(servers, QUICK_REDIALS, "abandon_probability")
    assert promised["abandon_probability"].max() <= 0.05 and (lost > 0.05 + 4 * errors).all()
    found = judged(CALLS, servers, **QUICK_REDIALS)
    assert (found.findings["verified_by"], found.totals["intervals_missed"]) == ("simulate", 9)
    assert (np.abs(lost - found.columns["abandon_probability"]) < 4 * np.sqrt(2) * errors).all()
    assert "too hard to verify" in roster_in_words(found.findings["roster"], dict(params))[-1]
    alone = staffed(text(), **QUICK_REDIALS, carry_over=False)
    assert alone.findings["busiest_day"]["misses"] == ["max_abandon"] and alone.warnings[0] == alone.alert


@pytest.mark.slow
def test_without_redials_the_simulated_day_agrees_with_the_equations_in_every_measure():
    starts = np.datetime64("2026-03-02T08:00") + np.array([0, 1, 2, 3, 6, 7]) * np.timedelta64(15, "m")
    forecast, _ = forecast_of(table("start,calls,aht", starts, [30, 40, 10, 5, 20, 20], [300, 500] * 3))
    demand = demand_of(forecast, PlanParams(mean_patience=200, queue_limit=4))
    servers = np.array([10, 18, 4, 0, 6, 9])
    exact = day.judge(demand, servers, lambda share: None)
    sample = day_simulation._simulate(demand, servers, 3200, 1, lambda share: None)
    assert len(sample) == len(exact) * 5
    for (name, row), measured in sample.items():
        if name != "overtime":  # the two book it to different intervals
            assert abs(measured.value - exact[name][row]) < 4 * measured.standard_error
    overtime = [measured for (name, _), measured in sample.items() if name == "overtime"]
    error = sum(each.standard_error for each in overtime)
    assert abs(sum(each.value for each in overtime) - exact["overtime"].sum()) < 4 * error


@pytest.mark.slow
def test_an_interval_with_hardly_a_call_gets_more_runs_and_not_more_servers(monkeypatch):
    monkeypatch.setattr(day_simulation, "_MOST_USUAL_RUNS", 32)  # too few to show that under 5% are lost
    found = staffed(text([0.2, 0, 0.2], handling="1s"), **QUICK_REDIALS)
    assert found.columns["servers"].tolist() == [1, 0, 1]
    assert staffed(text([0, 0]), **QUICK_REDIALS).totals["server_hours"] == 0


def test_a_plan_with_redials_that_no_affordable_simulation_settles_is_refused():
    forecast, params = forecast_of(text())[0], PlanParams(**QUICK_REDIALS)
    with pytest.raises(TooLarge, match=r"only a simulation.*would take about.*--carry-over false"):
        plan(forecast, params, most_seconds=1)
    demand, servers = demand_of(forecast, params), np.array(CARRIED)
    with pytest.raises(TooLarge, match="No simulation that fits"):
        day_simulation.staff_up(demand, servers, chosen(params), lambda share: None, 1)


def test_the_default_plan_counts_the_backlog_and_has_every_key_of_a_steady_state_plan(tmp_path, capsys):
    (path := tmp_path / "day.csv").write_text(text())

    def printed(*flags):
        assert main(["plan", str(path), *flags]) == 0
        return capsys.readouterr().out

    counted, alone = json.loads(printed("--json")), json.loads(printed("--json", "--carry-over", "false"))
    assert [row["servers"] for row in counted["intervals"]] == CARRIED
    assert (counted["verified_by"], counted["inputs"]["carry_over"]) == ("exact", True)
    assert waitfront.plan(path).diagnostics["verified_by"] == "exact"
    assert alone.keys() <= counted.keys()
    for part in ("totals", "busiest_day"):
        assert alone[part].keys() <= counted[part].keys()
    assert printed("--csv").splitlines()[0] == (
        "start,seconds,calls,mean_service,servers,scheduled,fractional_servers,service_level,occupancy,"
        "mean_wait,abandon_probability,queue_at_end"
    )
    assert alone["verified_by"] is None and "steady-state" in alone["warnings"][0]
    assert "Service levels (steady-state" in printed("--carry-over", "false")
    assert "steady-state" not in printed()


def test_fractional_servers_lie_where_the_service_level_with_the_backlog_reaches_its_target():
    found = staffed(text([*CALLS, 0]))
    servers, levels = found.columns["servers"], found.columns["service_level"]
    for row in range(9):
        fewer = transient(CALLS, servers[:9] - (np.arange(9) == row), {}).tables["steps"]["service_level"]
        wanted = np.interp(0.8, [fewer[row], levels[row]], [servers[row] - 1, servers[row]])
        assert found.columns["fractional_servers"][row] == pytest.approx(wanted, abs=1e-3)
    assert found.columns["fractional_servers"][9] == 0


@pytest.mark.parametrize("carry_over", [None, True])
@pytest.mark.parametrize(
    ("calls", "inputs", "most_seconds", "why"),
    [
        ([10, 9000], {}, 3600, "08:15:00 has 6,0.. servers"),
        (CALLS, {"answer_within": 1e6}, 3600, "answer_within may cover"),
        (CALLS, {}, 0.01, "would take about.*shorter period"),
    ],
)
def test_past_the_limits_each_interval_is_staffed_alone_and_the_plan_says_why(
    calls, inputs, most_seconds, why, carry_over
):
    forecast, _ = forecast_of(text(calls))
    found = plan(forecast, PlanParams(**inputs, carry_over=carry_over), most_seconds=most_seconds)
    alone = plan(forecast, PlanParams(**inputs, carry_over=False))
    assert (found.intervals(), found.params) == (alone.intervals(), alone.params)
    assert (found.findings["verified_by"], found.to_result().kind) == (None, "approximation")
    assert re.match(f"This plan is not verified.*steady-state.*{why}", found.warnings[0])


def test_a_long_wait_for_the_backlog_must_be_asked_for(monkeypatch):
    monkeypatch.setattr(plan_backlog, "DEFAULT_SECONDS", 0.01)
    by_default = staffed(text())
    assert by_default.columns["servers"].tolist() == ALONE and "--carry-over" in by_default.warnings[0]
    assert staffed(text(), carry_over=True).columns["servers"].tolist() == CARRIED


def test_the_command_says_first_and_in_every_saved_row_that_it_fell_back(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(plan_backlog, "DEFAULT_SECONDS", 0.01)
    (path := tmp_path / "day.csv").write_text(text())
    assert main(["plan", str(path)]) == 0
    assert capsys.readouterr().out.startswith("This plan is not verified.")
    assert main(["plan", str(path), "--csv"]) == 0
    header, *rows = capsys.readouterr().out.splitlines()
    assert header.endswith(",note") and all(row.endswith("not verified") for row in rows)


def test_a_roster_has_the_servers_needed_only_if_asked_and_is_judged_even_if_they_take_too_long():
    assert "servers_needed" not in judged(CALLS, ALONE).columns
    assert judged(CALLS, ALONE, carry_over=True).columns["servers_needed"].tolist() == CARRIED
    forecast, _ = forecast_of(text(CALLS, ALONE), servers_column="agents")
    judging = day.seconds(demand_of(forecast, PlanParams()), np.array(ALONE)).sum()
    found = plan(forecast, PlanParams(carry_over=True), most_seconds=2 * judging)
    assert found.totals["intervals_missed"] == 4 and "servers_needed" not in found.columns
    assert found.warnings[0].startswith("The servers needed are not shown. Counting the backlog would take")


def random_question(rng):
    """A short forecast with gaps, empty intervals and changing handling times, and targets for it."""
    count = rng.integers(2, 11)
    calls = np.round(rng.choice([2, 10, 40]) * rng.lognormal(0, 0.8, count), 1) * (rng.random(count) > 0.1)
    quarters = np.cumsum(rng.choice([1, 3], count, p=[0.9, 0.1]))
    starts = np.datetime64("2026-03-02T08:00") + quarters * np.timedelta64(15, "m")
    handling = np.rint(rng.choice([60, 300, 1200]) * rng.uniform(0.7, 1.4, count))
    callers = [{}, {"mean_patience": rng.uniform(20, 600)}, {"queue_limit": int(rng.integers(6))}]
    inputs = callers[rng.integers(3)]
    targets = {
        "min_service_level": rng.uniform(0.5, 0.98),
        "max_mean_wait": rng.uniform(5, 300),
        "max_occupancy": rng.uniform(0.6, 0.95),
    }
    if inputs:
        targets["max_abandon"] = rng.uniform(0.01, 0.2)
    inputs |= {name: targets[name] for name in rng.permutation(list(targets))[: rng.integers(1, 3)].tolist()}
    inputs["answer_within"] = float(rng.choice([0, 20, 120, 1000]))
    forecast, _ = forecast_of(table("start,calls,aht", starts, calls, handling), interval=900)
    return forecast, PlanParams(**inputs)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_a_verified_plan_meets_its_targets_when_its_servers_are_judged_afresh(seed):
    forecast, params = random_question(np.random.default_rng(seed))
    found = plan(forecast, params)
    servers = found.columns["servers"]
    afresh = day.judge(demand_of(forecast, params), servers, lambda share: None)
    assert found.findings["verified_by"] == "exact"
    assert all_hold(chosen(params), afresh)[forecast.calls > 0].all()
    assert found.columns["service_level"] == pytest.approx(afresh["service_level"], abs=2e-6)
    # A mean wait beyond the patience holds with no server at all, but calls always get one.
    rounded_up = np.maximum(np.ceil(found.columns["fractional_servers"]), forecast.calls > 0)
    assert rounded_up.tolist() == servers.tolist()
