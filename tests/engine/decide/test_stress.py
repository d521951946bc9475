"""The stress table, prices, and a plan's growth and shifts."""

from itertools import product

import polars as pl
import pytest

import waitfront
from support.files import SAMPLES
from waitfront.core.results import rows

CALLS = {"arrival_rate": 0.2, "mean_service": 240, "min_service_level": 0.8}
DAY = pl.DataFrame({"start": [f"{hour:02}:00" for hour in range(8, 14)], "calls": [20, 60, 90, 40, 70, 10]})


def by_case(result):
    return {row["case"]: row for row in rows(result.tables["stress"])}


def plan(**inputs):
    return waitfront.plan(DAY, mean_service=240, **inputs)


def test_each_case_needs_what_a_design_for_that_case_finds():
    table = by_case(waitfront.erlang.stress(**CALLS))
    changes = {
        "expected": {},
        "traffic_plus_10": {"arrival_rate": 0.22},
        "traffic_doubled": {"arrival_rate": 0.4},
        "jobs_slower_20": {"mean_service": 288},
    }
    for case, changed in changes.items():
        needs = waitfront.erlang.design(**CALLS | changed)["servers"]
        assert (table[case]["needs"], table[case]["meets"]) == (needs, needs <= 54), case
    assert (table["one_lost"]["needs"], table["one_lost"]["meets"]) == (55, False)
    assert table["one_lost"]["service_level"] == waitfront.erlang.exact(servers=53)["service_level"]


def test_the_price_is_paid_for_scheduled_agents():
    found = waitfront.erlang.stress(**CALLS, price_per_server=20, shrinkage=0.25)
    assert found["cost_per_hour"] == 72 * 20
    assert by_case(found)["one_lost"]["cost_per_hour"] == 74 * 20


@pytest.mark.parametrize(
    ("model", "question", "capacity"),
    [
        ("cell", {"max_setup_drop": 0.02}, "servers"),
        ("shared_server", {"max_mean_sojourn": 0.5, "max_blocking": 0.05}, "speed"),
        ("lps", {"load": 2.5, "max_replicas": 8, "max_mean_response": 5, "routing": "random"}, "replicas"),
    ],
)
def test_what_twice_the_traffic_needs_does_pass(model, question, capacity):
    found = waitfront.solve(model, "stress", **question)
    table = by_case(found)
    assert table["expected"]["meets"] and not table["traffic_doubled"]["meets"]
    setting = {name: value for name, value in question.items() if name != "max_replicas"}
    setting |= found.diagnostics["setting"] | {capacity: table["traffic_doubled"]["needs"]}
    assert by_case(waitfront.solve(model, "stress_case", **setting, case="traffic_doubled"))[
        "traffic_doubled"
    ]["meets"]


def test_a_single_replica_cannot_lose_one():
    lost = by_case(waitfront.lps.stress(load=0.5, max_mean_response=5))["one_lost"]
    assert (lost["meets"], lost["needs"]) == (False, 2)


def test_a_logs_cases_are_its_own_replays():
    log = waitfront.read_log(SAMPLES / "requests.csv")
    found = log.stress("lps", max_response_p99=12, max_replicas=16, price_per_server=2)
    table, setting = by_case(found), found.diagnostics["setting"]
    assert list(table)[-3:] == ["part_1", "part_2", "part_3"]
    doubled = table["traffic_doubled"]
    assert doubled["response_p99"] == log.replay("lps", **setting, growth=2)["response_p99"]
    enough, too_few = (
        log.replay("lps", **setting | {"replicas": count}, growth=2)["response_p99"]
        for count in (doubled["needs"], doubled["needs"] - 1)
    )
    assert enough <= 12 < too_few
    assert doubled["cost_per_hour"] == 2 * doubled["needs"]


def test_a_plans_stress_rows_judge_its_staff_with_more_calls():
    staffed = plan()
    roster = DAY.with_columns(agents=staffed.frame("intervals")["servers"])
    judged = waitfront.plan(roster, mean_service=240, servers_column="agents", growth=1.1)
    row = by_case(staffed)["traffic_plus_10"]
    assert row["service_level"] == pytest.approx(judged["service_level"])
    assert not row["meets"] and row["service_level"] < by_case(staffed)["traffic_plus_5"]["service_level"]


def test_growth_multiplies_every_intervals_calls():
    doubled = waitfront.plan(DAY.with_columns(pl.col("calls") * 2), mean_service=240)
    assert plan(growth=2).tables["intervals"] == doubled.tables["intervals"]


def test_no_roster_of_those_shifts_covers_the_need_in_fewer_hours():
    found = plan(shift_hours=[3], price_per_server=10)
    needed = found.tables["intervals"]["scheduled"]

    def covers(starting):
        return all(sum(starting[max(hour - 2, 0) : hour + 1]) >= need for hour, need in enumerate(needed))

    least = min(3 * sum(each) for each in product(range(max(needed) + 1), repeat=4) if covers(each))
    assert (found["paid_hours"], found["cost"]) == (least, 10 * least)
    assert all(row["rostered"] >= row["scheduled"] for row in rows(found.tables["intervals"]))


def test_a_roster_in_a_file_of_its_own_is_judged_like_a_column():
    roster = DAY.select("start", agents=pl.Series([3, 4, 5, 6, 7, 8]))
    together = waitfront.plan(DAY.join(roster, "start"), mean_service=240, servers_column="agents")
    assert plan(roster=roster).tables["intervals"] == together.tables["intervals"]


@pytest.mark.parametrize(
    "bad",
    [{"shift_hours": [0]}, {"shift_hours": [2.5]}, {"shift_hours": "long"}, {"price_per_server": -1}],
    ids=str,
)
def test_a_bad_shift_or_price_is_refused_by_name(bad):
    with pytest.raises(waitfront.Invalid) as refusal:
        plan(**bad)
    assert list(refusal.value.fields) == list(bad)


def test_a_bad_roster_names_its_cell_and_no_option_of_the_forecast():
    with pytest.raises(waitfront.Invalid, match="“about 7” is not a number of people") as refusal:
        plan(roster=DAY.select("start", agents=pl.Series(["3", "about 7", "9", "5", "7", "2"])))
    assert "--" not in refusal.value.message
