"""Queue orders, two classes, the longest wait, measured speeds and crashes."""

import numpy as np
import polars as pl
import pytest

import waitfront
from waitfront import lps

TWO_CLASSES = {"limit": 1, "load": 0.8, "service_scv": 2, "urgent_share": 0.6, "urgent_size": 0.25}
TWO_CORES = [(1, 357), (2, 735), (3, 681), (4, 697), (8, 760), (16, 723)]


def log_of(times, sizes, urgent=None):
    frame = pl.DataFrame({"time_s": times, "size_s": sizes}, strict=False).cast(pl.Float64)
    if urgent is None:
        return waitfront.read_log(frame, exact_times=True)
    kinds = pl.Series(np.where(urgent, "chat", "batch"))
    return waitfront.read_log(frame.with_columns(kind=kinds), class_column="kind", urgent_class="chat")


def assert_agrees(simulated, exact, names):
    for name in names:
        seen = simulated.metrics[name]
        standard_error = (seen.high - seen.low) / 4
        assert abs(seen.value - exact[name]) < 4 * standard_error, name


@pytest.mark.parametrize(
    ("order", "mean_response"),
    [
        ("fifo", (4 + 5.5 + 6 + 8.5) / 4),
        ("lifo", (4 + 9.5 + 7 + 5.5) / 4),
        ("shortest", (4 + 4 + 6.5 + 8.5) / 4),
        ("srpt", (10 + 3 + 1 + 5) / 4),
    ],
)
def test_four_jobs_worked_by_hand(order, mean_response):
    # Sizes 4, 2, 1 and 3 arrive at 0, 0.5, 1 and 1.5.
    played = log_of([0, 0.5, 1, 1.5], [4, 2, 1, 3]).replay("lps", limit=1, order=order)
    assert played["mean_response"] == pytest.approx(mean_response)


@pytest.mark.slow
@pytest.mark.parametrize("order", ["fifo", "lifo", "priority", "shortest", "srpt"])
def test_the_simulation_agrees_with_each_formula(order):
    names = ("mean_response", "urgent_mean_response", "other_mean_response")
    simulated = lps.simulate(**TWO_CLASSES, order=order, jobs=2_000_000)
    assert_agrees(simulated, lps.exact(**TWO_CLASSES, order=order), names)


def test_kleinrocks_law_holds_for_orders_that_ignore_sizes():
    def weighted_wait(order):
        found = lps.exact(**TWO_CLASSES, order=order)
        return 0.6 * 0.25 * found["urgent_mean_wait"] + 0.4 * found["other_mean_wait"]

    assert [weighted_wait("lifo"), weighted_wait("priority")] == pytest.approx([weighted_wait("fifo")] * 2)


@pytest.mark.parametrize("seed", range(3))
def test_on_any_run_no_order_beats_least_work_left(seed):
    rng = np.random.default_rng(seed)
    log = log_of(rng.exponential(1, 500).cumsum(), rng.lognormal(-0.7, 1, 500), rng.random(500) < 0.5)
    means = {
        order: log.replay("lps", limit=1, order=order)["mean_response"]
        for order in ("fifo", "lifo", "priority", "shortest", "srpt")
    }
    assert min(means, key=means.get) == "srpt"


def test_a_logs_classes_change_nothing_until_one_is_named_urgent():
    frame = pl.DataFrame({"time_s": [0.0, 0.5, 1, 1.5], "size_s": [4.0, 2, 1, 3], "kind": ["a", "b"] * 2})
    played = waitfront.read_log(frame, class_column="kind").replay("lps", limit=1, order="lifo")
    assert played["mean_response"] == pytest.approx((4 + 9.5 + 7 + 5.5) / 4)


def test_an_attempt_that_waits_too_long_is_rejected():
    played = log_of([0, 0.5, 3.5], [4, 1, 1]).replay("lps", limit=1, max_wait=2)
    assert played["rejected_probability"] == pytest.approx(1 / 3)
    assert played["mean_response"] == pytest.approx((4 + 1.5) / 2)


def test_a_machine_of_four_cores_is_erlangs_queue():
    cores = lps.exact(speeds=[[1, 1], [4, 4]], limit=4, load=3)
    agents = waitfront.erlang.exact(servers=4, arrival_rate=3, mean_service=1)
    assert cores["mean_response"] == pytest.approx(agents["mean_response"])


def test_measured_speeds_and_the_law_are_refused_together():
    with pytest.raises(waitfront.Invalid) as refusal:
        lps.exact(speeds=[[1, 1], [2, 2]], usl_contention=0.1)
    assert "speeds" in refusal.value.fields


def test_a_load_test_with_a_corner_is_joined_by_lines():
    fit = lps.fit_speed(TWO_CORES)
    assert not fit.diagnostics["fits"]
    capacity = lps.speed(speeds=(server := fit.diagnostics["setting"])["speeds"], limit=2)["capacity"]
    assert capacity / server["mean_service"] == pytest.approx(735, rel=1e-3)


def test_a_crash_fails_what_the_replica_holds_and_is_no_rejection():
    # The second job is on the second replica when that crashes, at 2 s. The third finds only the first.
    log = log_of([0, 0.5, 3.5, 30.5], [10, 10, 1, 1])
    played = log.replay("lps", limit=1, replicas=2, outage=1, outage_at=2, outage_seconds=20)
    assert (played["success_probability"], played["rejected_probability"]) == (0.75, 0)
    assert played["mean_response"] == pytest.approx((10 + 7.5 + 1) / 3)


@pytest.mark.parametrize("bad", [{"outage": 2}, {"outage": -1}, {"outage": 1, "outage_seconds": 0}])
def test_a_bad_outage_is_refused_by_name(bad):
    with pytest.raises(waitfront.Invalid) as refusal:
        log_of([0, 0.5, 3.5], [4, 1, 1]).replay("lps", replicas=2, **bad)
    assert list(bad)[-1] in refusal.value.fields


@pytest.mark.slow
def test_priority_meets_the_urgent_target_with_fewer_replicas():
    question = {"load": 1.7, "limit": 1, "urgent_share": 0.5, "urgent_size": 0.2, "max_replicas": 8}
    oldest, urgent = (
        waitfront.solve("lps", "design_without_headroom", **question, max_urgent_response_p99=9, order=order)
        for order in ("fifo", "priority")
    )
    assert urgent["replicas"] < oldest["replicas"]
    assert urgent["urgent_response_p99"] <= 9
