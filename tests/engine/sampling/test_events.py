"""The method `events`: its rows against themselves, the compiled loops and the exact chains."""

import json
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

import waitfront
from waitfront import catalog
from waitfront.core.results import rows
from waitfront.figures.events import number_over_time
from waitfront.models import cell, erlang, lps, shared_server

ROOM = {"eager_load": 1.5, "eager_places": 2, "room": 3, "join": 0.7, "patience_rate": 0.5, "p_below": 0.8}
BUSY_CELL = {"servers": 8, "setup_rate": 6, "handover_rate": 4}
SETTINGS = [
    ("shared_server", {}),
    ("shared_server", ROOM),
    ("shared_server", ROOM | {"flush": True, "sharing": "ps", "speed": 1.3}),
    ("shared_server", {"eager_load": 3, "eager_places": 80, "threshold": None, "eager_scv": 0}),
    ("shared_server", {"eager_law": "h2star", "eager_scv": 4}),
    ("shared_server", {"eager_load": 0}),
    ("lps", {"limit": 3}),
    ("lps", {"limit": None, "load": 2}),
    ("lps", {"limit": 4, "load": 1.5, "usl_contention": 0.2, "usl_coherency": 0.02, "service_scv": 4}),
    ("lps", {"limit": 1, "load": 1, "mean_service": 0.1, "arrival_scv": 0, "service_scv": 0}),
    ("lps", {"limit": 2, "arrival_law": "h2star", "arrival_scv": 5, "service_scv": 0}),
    (
        "lps",
        {"limit": 2, "arrival_law": "h2star", "arrival_scv": 5, "service_law": "h2star", "service_scv": 3},
    ),
    ("erlang", {"servers": 50}),
    ("erlang", {"servers": 40}),
    ("erlang", {"servers": 40, "mean_patience": 0}),
    ("erlang", {"servers": 40, "mean_patience": 60, "service_law": "h2star", "service_scv": 3}),
    ("erlang", {"servers": 1_000_000}),
    ("cell", BUSY_CELL),
    ("cell", {"servers": 50}),
    ("cell", {"servers": 1_000_000, "setup_rate": 0}),
]
# (state before, event, state after)
MOVES = {
    *((None, "present", state) for state in ("waiting", "in_service")),
    *((None, "arrives", state) for state in ("waiting", "in_service", "lost")),
    *((state, "leaves", "lost") for state in ("waiting", "in_service")),
    ("waiting", "starts", "in_service"),
    ("waiting", "redials", "waiting"),
    ("in_service", "finishes", "done"),
}


def play(model, **inputs):
    return waitfront.solve(model, "events", **inputs)


def events(model, **inputs):
    return rows(play(model, **inputs).tables["events"])


@pytest.mark.slow
@pytest.mark.parametrize("start", ["steady", "empty"])
@pytest.mark.parametrize(("model", "inputs"), SETTINGS)
def test_every_row_follows_from_those_before(model, inputs, start):
    result = play(model, **inputs, start=start, arrivals=400)
    json.dumps(result.to_dict(), allow_nan=False)
    assert set(result.metrics) <= set(catalog.MODELS[model].metrics)
    played, classes = rows(result.tables["events"]), result.diagnostics["classes"]
    places = result.inputs.get("servers") or result.inputs.get("limit") or np.inf
    latest, arrived, states, present = {}, {}, Counter(), Counter()
    for row, following in zip(played, [*played[1:], None], strict=True):
        earlier = latest.get(row["job"], {"state": None})
        assert (earlier["state"], row["event"], row["state"]) in MOVES
        assert (row["reason"] is not None) == (row["state"] == "lost" or row["event"] == "redials")
        for change, each in ((-1, earlier), (1, row)):
            states[each["state"]] += change
            present[each.get("class")] += change * (each["state"] in ("waiting", "in_service"))
        latest[row["job"]] = row
        since = arrived.setdefault(row["job"], row["time"] - row["elapsed"])
        assert row["elapsed"] == pytest.approx(row["time"] - since, abs=1e-8)
        assert (row["waiting"], row["in_service"]) == (states["waiting"], states["in_service"])
        assert len(classes) == 1 or all(row[f"number_{name}"] == present[name] for name in classes)
        assert row["in_service"] <= places
        if following and following["time"] != row["time"]:
            assert following["time"] > row["time"] >= 0
            assert model == "shared_server" or not row["waiting"] or row["in_service"] == places
    assert [row["job"] for row in played if row["event"] == "arrives"] == list(range(400))
    assert all(played[-1][name] == result.get(name) for name in result.diagnostics["counters"])


def _shared_server_totals(params, run, played):
    kernel = shared_server.kernel
    _, coins, eager_sizes, tolerant_sizes = run.marks
    is_eager = np.array([row["class"] == "eager" for row in played if row["event"] == "arrives"])
    sizes = np.where(
        is_eager, eager_sizes / params.eager_service_rate, tolerant_sizes / params.tolerant_service_rate
    )
    (server := kernel.Server(params)).feed(np.diff(run.times, prepend=0), is_eager, sizes, coins)
    # If the last job has no size, it also finishes in the run's last instant.
    server.feed(np.zeros(1), np.ones(1, bool), np.zeros(1), np.full(1, kernel._STOP), timed=True)
    stays = [row["elapsed"] for row in played if (row["class"], row["state"]) == ("tolerant", "done")]
    sums = server.sums
    counts = len(stays), sum(row["state"] == "lost" for row in played)
    assert counts == (sums[kernel.TOLERANT_DONE], sums[kernel.LOST])
    return {
        "blocking_probability": (sums[kernel.LOST], sums[kernel.OFFERED]),
        "mean_number": (sums[kernel.TOLERANT_AREA], sums[kernel.TIME]),
        "mean_sojourn": (sums[kernel.TOLERANT_STAY], sums[kernel.TOLERANT_DONE]),
        "mean_eager_sojourn": (sums[kernel.EAGER_STAY], sums[kernel.EAGER_DONE]),
    }


def _lps_totals(params, run, played):
    """The loop runs until its last job starts, so it is fed just those that the rows saw start."""
    kernel, draws = (
        lps.kernel,
        (run.gaps * (params.mean_service / params.load), run.marks[0] * params.mean_service),
    )
    starts = [place for place, row in enumerate(played) if row["state"] == "in_service"]
    server = kernel.Server(params)
    server.feed(*(each[: len(starts)] for each in draws))
    stays = [row["elapsed"] for row in played[: starts[-1]] if row["state"] == "done"]
    assert len(stays) == server.sums[kernel.DONE]
    assert sum(stays) == pytest.approx(server.sums[kernel.RESPONSE])
    totals = {"mean_wait": server.sums[[kernel.WAIT, kernel.ADMITTED]]}
    server.feed(*(each[len(starts) :] for each in draws))
    return totals | {"delay_probability": server.sums[[kernel.DELAYED, kernel.ADMITTED]]}


def _erlang_totals(params, run, played):
    """The fast loop knows each call's fate on arrival; the rows lack that of the calls still waiting."""
    kernel = erlang.kernel
    pool = kernel.Pool(params.servers, params.answer_within)
    patience = run.marks[1] * (np.inf if params.mean_patience is None else params.mean_patience)
    faced = pool.feed(np.diff(run.times, prepend=0), run.marks[0] * params.mean_service, patience)
    for row in played:
        if row["state"] == "lost":
            assert faced[row["job"]] > patience[row["job"]] == pytest.approx(row["elapsed"], abs=1e-9)
        elif row["state"] == "in_service":
            assert pytest.approx(row["elapsed"], abs=1e-9) == faced[row["job"]] <= patience[row["job"]]
    unseen = pool.sums[kernel.LOST] - sum(row["state"] == "lost" for row in played)
    assert 0 <= unseen <= played[-1]["waiting"]
    return {"all_busy_probability": pool.sums[[kernel.FOUND_BUSY, kernel.OFFERED]]}


def _cell_totals(params, run, played):
    kernel = cell.kernel
    kinds = np.array([row["class"] == "handover" for row in played if row["event"] == "arrives"], np.uint8)
    (compiled := kernel.Cell([params], np.random.default_rng(1), len(kinds))).feed(run.times, kinds)
    sums = compiled.sums
    assert sum(row["event"] == "redials" for row in played) == sums[kernel.REDIALS]
    return {
        "all_busy_probability": (sums[kernel.FOUND_BUSY], len(kinds)),
        "handover_drop_probability": sums[[kernel.HANDOVER_DROPS, kernel.HANDOVERS]],
        "setup_drop_probability": (sums[kernel.SETUP_DROPS], sums[kernel.SETUPS] + sums[kernel.REDIALS]),
        "mean_busy": sums[[kernel.BUSY_AREA, kernel.TIME]],
        "mean_setups_waiting": sums[[kernel.SETUP_AREA, kernel.TIME]],
        "mean_handovers_waiting": sums[[kernel.HANDOVER_AREA, kernel.TIME]],
    }


@pytest.mark.parametrize(("model", "inputs"), SETTINGS)
def test_the_rows_add_up_to_the_compiled_loops_totals(model, inputs, monkeypatch):
    package, totals = {
        "shared_server": (shared_server, _shared_server_totals),
        "lps": (lps, _lps_totals),
        "erlang": (erlang, _erlang_totals),
        "cell": (cell, _cell_totals),
    }[model]
    # Machine code takes only a real generator.
    monkeypatch.setattr(cell.transient_simulation, "_separate_streams", lambda rng: np.random.default_rng(1))
    player = package.events.EVENTS_MODEL
    params = catalog.validate(model, "events", inputs | {"start": "empty", "arrivals": 600})
    result = player.answer(params)
    _, run = player._steady_run(params, 0)
    found = totals(params, run, rows(result.tables["events"]))
    for name, (total, count) in found.items():
        assert result.get(name) == (pytest.approx(total / count, rel=1e-9) if count else None), name


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "inputs"),
    [
        ("shared_server", {"eager_service_rate": 10, "counts": 2}),
        ("shared_server", ROOM | {"eager_service_rate": 10}),
        ("lps", {"limit": 2, "load": 0.6, "service_scv": 2}),
        ("erlang", {"servers": 5, "arrival_rate": 0.02, "mean_patience": 200}),
        ("cell", BUSY_CELL),
    ],
)
def test_averages_agree_with_the_exact_chain(model, inputs):
    exact = waitfront.solve(model, "exact", **inputs, **{"percentiles": False} if model == "lps" else {})
    runs = [play(model, **inputs, seed=seed, arrivals=2000) for seed in range(16)]
    shared = set(exact) & set(runs[0])
    assert len(shared) >= 4
    for name in shared:
        values = np.array([run[name] for run in runs])
        assert abs(values.mean() - exact[name]) <= 4.5 * values.std(ddof=1) / np.sqrt(len(runs)), name


@pytest.mark.slow
def test_a_steady_start_holds_the_usual_number_of_jobs():
    runs = [events("erlang", seed=seed, arrivals=1) for seed in range(30)]
    counts = np.array([sum(row["event"] == "present" and row["job"] != -1 for row in run) for run in runs])
    exact = waitfront.solve("erlang", "exact")
    usual = exact["mean_busy"] + exact["mean_queue"]
    assert abs(counts.mean() - usual) <= 4 * counts.std(ddof=1) / np.sqrt(len(runs))


def test_each_job_gets_exactly_its_size_in_service():
    played = events("lps", limit=60, load=8, usl_contention=0.1, usl_coherency=0.001, start="empty")
    work, at_start = 0.0, {}
    for earlier, row in zip([played[0], *played], played, strict=False):
        work += (row["time"] - earlier["time"]) * earlier["job_speed"]
        if row["state"] == "in_service":
            at_start[row["job"]] = work
        elif row["state"] == "done":
            assert work - at_start[row["job"]] == pytest.approx(row["size"], abs=1e-9)
    assert max(row["in_service"] for row in played) == 60


def test_an_eager_job_is_lost_for_the_reason_given():
    played = events("shared_server", **ROOM, flush=True, start="empty")
    reasons, started = Counter(), {}
    for row in played:
        reasons[row["reason"]] += 1
        eager_waiting = row["waiting"] - max(row["number_tolerant"] - 1, 0)
        assert row["gate"] == (0.8 if row["number_tolerant"] < 3 else 0)
        if row["reason"] in ("full", "balked"):
            assert row["gate"] > 0
            assert row["number_eager"] - eager_waiting == 2
            assert (eager_waiting == 3) == (row["reason"] == "full")
        if row["state"] == "in_service":
            started[row["job"]] = row["time"]
        if (row["class"], row["state"]) == ("eager", "done"):  # on half of the server
            assert row["time"] - started[row["job"]] == pytest.approx(2 * row["size"])
    assert set(reasons) == {None, "gate", "full", "balked", "patience", "flushed"}


@pytest.mark.parametrize(
    ("model", "one", "other"),
    [
        ("shared_server", {"threshold": 1}, {"threshold": None, "eager_places": 9, "speed": 2}),
        ("lps", {"limit": 1}, {"limit": 30}),
        ("erlang", {"servers": 60}, {"servers": 40}),  # the second is overloaded, and so starts empty
        ("erlang", {"mean_patience": 0}, {"mean_patience": 100}),
        ("cell", {"servers": 90}, {"servers": 120}),
        ("lps", {"arrivals": 700}, {"arrivals": 1200, "start": "empty"}),
    ],
)
def test_two_policies_see_the_same_jobs(model, one, other):
    def arrivals(**inputs):
        arriving = [row for row in events(model, **inputs) if row["event"] == "arrives"][:700]
        return [row["time"] for row in arriving], [(row["class"], row["size"]) for row in arriving]

    (times, jobs), (other_times, other_jobs) = arrivals(**one), arrivals(**other)
    assert jobs == other_jobs
    assert times == pytest.approx(other_times, abs=1e-8)
    assert times != pytest.approx(arrivals(**one, seed=1)[0], abs=1e-8)


def test_at_one_instant_a_job_finishes_then_one_starts_then_one_arrives():
    played = events("lps", limit=1, load=2, arrival_scv=0, service_scv=0, arrivals=5)
    assert [(row["job"], row["event"]) for row in played if row["time"] == 1.5] == [
        (0, "finishes"),
        (1, "starts"),
        (2, "arrives"),
    ]


@pytest.mark.parametrize("size", [0.1, 0.7, 49])
def test_a_job_that_arrives_just_as_the_last_one_finishes_never_waits(size):
    run = play("lps", limit=1, load=1, mean_service=size, arrival_scv=0, service_scv=0)
    assert run["delay_probability"] == 0


def test_an_overloaded_or_unsettled_run_says_so():
    overloaded, slow = play("lps", load=1.2), play("lps", load=0.99)
    assert (overloaded.diagnostics["overloaded"], overloaded.diagnostics["warm_up"]) == (True, 0)
    assert "overloaded" in overloaded.warnings[0]
    assert (slow.diagnostics["overloaded"], slow.diagnostics["settled"]) == (False, False)
    assert "to settle" in slow.warnings[1]


@pytest.mark.parametrize(
    ("model", "inputs"),
    [("lps", {"load": 0}), ("erlang", {"arrival_rate": 0}), ("cell", {"setup_rate": 0, "handover_rate": 0})],
)
def test_with_no_traffic_the_table_has_its_columns_and_no_rows(model, inputs):
    result = play(model, **inputs)
    assert result.tables["events"] == {name: [] for name in play(model).tables["events"]}
    assert (dict(result), result.warnings) == ({}, ["With no traffic, nothing happens."])
    assert number_over_time(result)["data"][0]["y"] == []


@pytest.mark.parametrize("model", catalog.MODELS)
def test_it_takes_every_input_that_the_simulation_does(model):
    assert set(catalog.MODELS[model].system) <= set(catalog.find(model, "events").params.model_fields)


def test_the_figure_draws_the_number_that_the_run_averages():
    result = play("shared_server")
    tolerant = number_over_time(result)["data"][1]
    assert np.average(tolerant["y"][:-1], weights=np.diff(tolerant["x"])) == pytest.approx(
        result["mean_number"]
    )


@pytest.mark.slow
def test_it_loads_no_numba():
    script = (
        "import sys, waitfront.catalog as c; [c.solve(model, 'events') for model in c.MODELS]; "
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
