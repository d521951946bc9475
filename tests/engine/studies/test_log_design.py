"""Growth, spikes and design on a log."""

import json

import numpy as np
import pytest

import waitfront
from support.files import SAMPLES
from waitfront.catalog import MODELS
from waitfront.cli.main import main
from waitfront.core.errors import Infeasible, Invalid, TooLarge
from waitfront.sampling.workload import Workload
from waitfront.studies.growth import GrowthParams, grown

CURVE = {"usl_contention": 0.05, "usl_coherency": 0.0002}
JOBS = Workload(np.array([10.0, 11, 12, 40]), np.array([1.0, 2, 3, 4]), np.zeros(4, dtype=bool))


@pytest.fixture(scope="module")
def log():
    return waitfront.read_log(SAMPLES / "requests.csv")


@pytest.fixture(scope="module")
def classes():
    return waitfront.read_log(SAMPLES / "jobs.csv")


@pytest.mark.parametrize(
    ("how", "arrivals", "sizes"),
    [
        ({"growth": 2}, [0, 0.5, 1, 15], [1, 2, 3, 4]),
        ({"growth": 1.5, "growth_by": "repeating"}, [10, 10, 11, 12, 12, 40], [1, 1, 2, 3, 3, 4]),
        ({"growth": 0.5, "growth_by": "repeating"}, [10, 12], [1, 3]),
        ({"spike": 2, "spike_seconds": 1.5}, [10, 10, 11, 11, 12, 40], [1, 1, 2, 2, 3, 4]),
        ({"spike": 3, "spike_at": 20, "growth": 2}, [0, 0.5, 1, 15, 15, 15], [1, 2, 3, 4, 4, 4]),
    ],
)
def test_growth_worked_by_hand(how, arrivals, sizes):
    jobs = grown(JOBS, GrowthParams(**how))
    assert (jobs.arrivals.tolist(), jobs.sizes.tolist()) == (arrivals, sizes)


def test_a_timeline_has_the_backlog_and_each_stretchs_percentile(log):
    found = log.replay("lps", **CURVE, limit=20, growth=2, spike=3)
    timeline = found.frame("timeline")
    start, end = found.diagnostics["spike"]
    assert end - start == pytest.approx(30)
    assert timeline["arrivals"].sum() == found.diagnostics["rows"] > log.rows
    assert (timeline["arrivals"] * timeline["mean_response"]).sum() == pytest.approx(
        found["mean_response"] * found.diagnostics["rows"]
    )
    assert timeline["response_p99"].max() > found["response_p99"]
    calm = log.replay("lps", **CURVE, limit=20, growth=2).frame("timeline")
    before = timeline["time"] + timeline["seconds"] < start
    assert timeline["backlog"].filter(before).equals(calm["backlog"].filter(before))
    assert timeline["backlog"].max() > 2 * calm["backlog"].max()


@pytest.mark.slow
def test_the_design_is_what_replaying_every_setting_finds(log):
    case = {**CURVE, "growth": 3, "growth_by": "repeating"}
    found = log.design("lps", **case, max_response_p99=12, limit=40, max_replicas=8)
    replicas = found["replicas"]
    fewer, enough = (
        {limit: log.replay("lps", **case, limit=limit, replicas=count) for limit in limits}
        for count, limits in ((replicas - 1, [20, 40]), (replicas, range(found["least_limit"] - 3, 41)))
    )
    meeting = [limit for limit, each in enough.items() if each["response_p99"] <= 12]
    assert all(each["response_p99"] > 12 for each in fewer.values())
    assert found["least_limit"] == meeting[0]
    assert found["best_limit"] == min(meeting, key=lambda limit: enough[limit]["mean_response"])
    assert found["response_p99"] == enough[found["best_limit"]]["response_p99"]
    assert found.metrics.keys() <= MODELS["lps"].metrics.keys()
    json.dumps(found.to_dict(), allow_nan=False)


def test_the_headroom_is_where_the_target_gives_way(log):
    found = log.design("lps", **CURVE, max_response_p99=12, limit=30)
    for kind, headroom in found.frame("growth").select("growth_by", "headroom").rows():
        holds, fails = (
            log.replay("lps", **CURVE, limit=found["best_limit"], growth=growth, growth_by=kind)[
                "response_p99"
            ]
            for growth in (headroom, 1.05 * headroom)
        )
        assert holds <= 12 < fails
    assert found.diagnostics["headroom"] == found.tables["growth"]["headroom"][0]


def test_a_setting_that_misses_has_no_headroom(log):
    found = log.design("lps", **CURVE, max_response_p99=12, limit=30, growth=2)
    repeated = log.replay("lps", **CURVE, limit=found["best_limit"], growth=2, growth_by="repeating")
    assert repeated["response_p99"] > 12
    assert found.tables["growth"]["headroom"] == [found.diagnostics["headroom"], None]
    assert found.diagnostics["headroom"] >= 2
    assert any("closer together" in each and "repeated at its own moment" in each for each in found.warnings)


def test_a_difference_from_the_model_is_put_down_to_correlation(log):
    [said] = [each for each in log.design("lps", **CURVE, limit=10).warnings if "the model gives" in each]
    assert "times as much" in said
    assert "long bursts" in said
    assert "Poisson" not in " ".join([said, *log.fit()["warnings"]])


def test_shedding_does_not_pass_for_speed(log):
    with pytest.raises(Infeasible, match=r"nearest is a limit of 12.*at least 99%.*Set min_success"):
        log.design("lps", **CURVE, queue_limit=0, limit=12)
    assert log.design("lps", **CURVE, queue_limit=0, limit=12, min_success=0.5)["best_limit"] == 12


@pytest.mark.slow
@pytest.mark.parametrize(
    ("inputs", "binds"),
    [
        ({"max_response_p99": 1, "limit": 4, "max_replicas": 2}, "own sizes are too large"),
        ({"max_response_p99": 8, "limit": 4, **CURVE}, "largest limit to try, 4, may be too small"),
        ({"max_mean_response": 1, "limit": 4, "max_replicas": 2}, "nearest is 2 replicas"),
        ({"min_success": 0.99, "timeout": 1, "limit": 4}, "timeout is too short"),
    ],
)
def test_a_target_out_of_reach_names_the_nearest_and_what_binds(log, inputs, binds):
    with pytest.raises(Infeasible, match=binds) as refusal:
        log.design("lps", **inputs)
    assert refusal.value.fields[0] == next(iter(inputs))


def test_the_fewest_servers(log):
    case = {"answer_within": 1, "growth": 2}
    servers = log.design("erlang", **case, min_service_level=0.9)["servers"]
    fewer, enough = (log.replay("erlang", **case, servers=count) for count in (servers - 1, servers))
    assert fewer["service_level"] < 0.9 <= enough["service_level"]


def test_the_threshold_and_the_speed(classes):
    threshold = classes.design("shared_server", max_sojourn_p95=15)["threshold"]
    holds, fails = (classes.replay("shared_server", threshold=each) for each in (threshold, threshold + 1))
    assert holds["sojourn_p95"] <= 15 < fails["sojourn_p95"]
    both = classes.design("shared_server", max_mean_sojourn=2, max_blocking=0.02)
    assert both["mean_sojourn"] <= 2
    assert both["blocking_probability"] <= 0.02
    slower = [
        classes.replay("shared_server", threshold=each, speed=0.97 * both["speed"]) for each in range(20)
    ]
    assert not any(each["mean_sojourn"] <= 2 and each["blocking_probability"] <= 0.02 for each in slower)


def test_the_command_gives_the_librarys_design(log, capsys):
    flags = ["fit", str(SAMPLES / "requests.csv"), "--design=erlang", "--max-mean-wait=0.5", "--growth=2"]
    main([*flags, "--json"])
    found = log.design("erlang", max_mean_wait=0.5, growth=2)
    assert json.loads(capsys.readouterr().out)["design"]["metrics"] == found.to_dict()["metrics"]
    main(flags)
    assert f"choose {found['servers']} servers" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("model", "inputs", "refusal", "said"),
    [
        ("lps", {"load": 2}, Invalid, "takes no load"),
        ("lps", {"max_replicas": 3}, Invalid, "depend on a target"),
        ("lps", {"growth": 0}, Invalid, "growth"),
        ("lps", {"spike": 2, "spike_at": 1e6}, Invalid, "No job arrives"),
        ("lps", {"growth": 1000, "growth_by": "repeating", "spike": 1000}, TooLarge, "at most"),
        ("erlang", {}, Invalid, "at least one target"),
        ("cell", {}, waitfront.NotFound, "cannot be replayed"),
    ],
)
def test_slips_are_refused(log, model, inputs, refusal, said):
    with pytest.raises(refusal, match=said):
        log.design(model, **inputs)
