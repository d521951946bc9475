"""The statistics, on made-up replications whose truth is known. benchmarks/ does so on real queues."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from waitfront.core.params import RunParams
from waitfront.sampling import histogram
from waitfront.sampling.intervals import SHOWN, measure_mean, measure_share
from waitfront.sampling.percentiles import measure_percentile
from waitfront.sampling.replicate import Replications, Simulator

RUNS, TRIALS = 32, 1000


def coverage(measure, truth, runs=2000):
    rng = np.random.default_rng(0)
    return np.mean([low <= truth <= high for low, high in (measure(rng).bounds(SHOWN) for _ in range(runs))])


def sketch(values, share):
    counts = histogram.empty()
    bins = np.clip((values.view(np.int64) >> histogram._SHIFT) - histogram._FIRST, 0, None)
    np.add.at(counts, bins, 1)
    return histogram.percentiles(counts, {"p": share})["p"]


def test_with_many_events_the_interval_is_student_s():
    totals = np.random.default_rng(0).normal(1000, 1, RUNS)
    low, high = stats.ttest_1samp(totals, 0).confidence_interval()
    assert measure_mean(totals, np.ones(RUNS), 1).bounds(SHOWN) == pytest.approx(
        (low, high), abs=0.02 * (high - low)
    )


@pytest.mark.slow
@pytest.mark.parametrize("episodes", [0.3, 2, 5, 20, 200])
@pytest.mark.parametrize("clump", [1, 20])
def test_losses_that_come_in_rare_clumps_are_covered(episodes, clump):
    def measure(rng):
        losses = [rng.geometric(1 / clump, count).sum() for count in rng.poisson(episodes / RUNS, RUNS)]
        return measure_share(
            np.array(losses, float), np.full(RUNS, 10.0 * TRIALS), clump / (10 * TRIALS * RUNS)
        )

    covered = coverage(measure, episodes * clump / (10 * TRIALS * RUNS), runs=1000)
    assert 0.92 <= covered <= (0.98 if episodes >= 20 else 1)


@pytest.mark.parametrize("always", [False, True])
def test_an_event_never_seen_gets_a_bound_that_allows_for_clumps(always):
    trials = np.full(RUNS, float(TRIALS))
    for clump in (1, 50):
        low, high = measure_share(trials * always, trials, clump / trials.sum()).bounds(SHOWN)
        assert (high if always else low) == always
        assert high - low == pytest.approx(-math.log(SHOWN) * clump / trials.sum(), rel=0.06)


@given(
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 10**6)), min_size=4, max_size=40),
    st.sampled_from([1e-200, 1e-9, 1, 1e18]),
    st.sampled_from([0, 1e-6, 10]),
)
def test_bounds_are_finite_ordered_and_wider_when_surer(pairs, scale, unseen):
    shares, trials = np.array(pairs).T
    for seen, most in (
        (measure_mean(scale * shares * trials, trials, scale * unseen), math.inf),
        (measure_share(shares * trials, trials, unseen), 1),
    ):
        assert (seen is None) == (not trials.any())
        if seen:
            (low, high), (lower, higher) = seen.bounds(SHOWN), seen.bounds(1e-5)
            assert 0 <= lower <= low <= seen.value <= high <= higher <= most
            assert math.isfinite(higher)


@pytest.mark.slow
def test_a_percentile_of_short_replications_is_covered_where_their_mean_misses():
    """Each replication holds 50 spells of 5 equal values, so its own 98th percentile is far too low."""
    truth, means = -math.log(0.02), []

    def measure(rng):
        sketches = np.array([sketch(np.repeat(rng.exponential(size=50), 5), 0.98) for _ in range(RUNS)])
        means.append(sketches[:, 0].mean())
        return measure_percentile(sketches, 5 / (250 * RUNS))

    assert 0.92 <= coverage(measure, truth, runs=300) <= 0.99
    assert np.mean(means) < truth - 2 * np.std(means)


@pytest.mark.parametrize(("waiting", "truth"), [(0.03, 0), (0.052, math.log(0.052 / 0.05))])
def test_a_percentile_beside_the_jobs_that_never_wait(waiting, truth):
    rng = np.random.default_rng(0)
    waits = rng.exponential(size=(RUNS, 50_000)) * (rng.random((RUNS, 50_000)) < waiting)
    seen = measure_percentile(np.array([sketch(each, 0.95) for each in waits]), 1e-6)
    assert seen.value == pytest.approx(np.quantile(waits, 0.95), abs=1e-3)
    assert abs(seen.value - truth) <= 4 * seen.standard_error <= 0.03 * (truth > 0)


def test_a_percentile_of_equal_values_is_within_its_interval():
    low, high = measure_percentile(np.array([sketch(np.full(1000, 1.001), 0.95)] * RUNS), 1e-5).bounds(SHOWN)
    assert 0.99 < low <= 1.001 <= high < 1.02


def made_up(replicate, relaxation=1):
    return Simulator(
        "made_up", lambda _: relaxation, lambda _, replication: replicate(replication), ("mean",), ()
    )


@pytest.mark.slow
def test_stopping_at_a_precision_keeps_the_coverage():
    simulator = made_up(lambda replication: {"mean": (replication.rng.exponential(), 1)})
    runs = [Replications(simulator, RunParams(seed=seed, precision=0.2)).run() for seed in range(1000)]
    assert {run.diagnostics["stopped_by"] for run in runs} == {"precision"}
    assert len({run.diagnostics["replications"] for run in runs}) > 3
    assert 0.92 <= np.mean([run.metrics["mean"].low <= 1 <= run.metrics["mean"].high for run in runs]) <= 0.98


def test_a_headline_never_seen_is_not_called_precise():
    run = Replications(made_up(lambda _: {"mean": (0, 1)}), RunParams()).run()
    assert (run.diagnostics["stopped_by"], run.diagnostics["jobs"]) == ("budget", 64_000_000)
    assert "before it reached the precision" in run.warnings[0]


def test_a_short_run_names_the_least_length_that_is_not():
    simulator = made_up(lambda replication: {"mean": (replication.warm_up, 1)}, relaxation=1000)
    short = Replications(simulator, RunParams(jobs=1000)).run()
    needed = short.diagnostics["jobs_needed"]
    assert f"Raise jobs to {needed:,}" in short.warnings[0]
    assert Replications(simulator, RunParams(jobs=needed - 1)).too_short
    enough = Replications(simulator, RunParams(jobs=needed)).run()
    assert (enough.warnings, enough["mean"]) == ([], 6000)
