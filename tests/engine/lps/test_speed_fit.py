import numpy as np
import pytest

import waitfront
from waitfront import lps


@pytest.mark.parametrize(("contention", "coherency"), [(0.1, 0.02), (1, 0), (0, 0), (0.02, 1e-5)])
def test_a_known_curve_is_recovered_without_a_lone_measurement(contention, coherency):
    jobs = np.array([2.0, 5, 20, 100])
    rates = 250 * jobs / (1 + contention * (jobs - 1) + coherency * jobs * (jobs - 1))
    found = lps.fit_speed(np.column_stack([jobs, rates]))
    names = ("mean_service", "usl_contention", "usl_coherency", "worst_miss")
    assert [found[name] for name in names] == pytest.approx([1 / 250, contention, coherency, 0], abs=1e-9)
    assert found.get("throughput_peak") == {0.02: 7, 1e-5: 313}.get(coherency)


def test_superlinear_measurements_keep_the_parameters_legal_and_show_as_a_miss():
    found = lps.fit_speed([(1, 10), (2, 30), (4, 90)])
    assert (found["usl_contention"], found["usl_coherency"]) == (0, 0)
    assert found["worst_miss"] > 0.3
    assert "poorly" in found.warnings[0] and not found.diagnostics["fits"]


def test_the_coefficients_are_those_of_rs_usl_package_for_spec_sdm91():
    found = lps.fit_speed("1 64.9, 18 995.9, 36 1652.4, 72 1853.2, 108 1828.9, 144 1775, 216 1702.2")
    assert (found["usl_contention"], found["usl_coherency"]) == pytest.approx((0.0277, 0.000104), rel=4e-3)
    peak = found.metrics["throughput_peak"]
    assert found.diagnostics["fits"] and 72 < peak.low < peak.value < peak.high < 216


@pytest.mark.slow
def test_the_peaks_interval_covers_it_as_often_as_it_says():
    rng, jobs, tries = np.random.default_rng(0), np.array([1.0, 8, 16, 40, 80, 120, 200, 300]), 40
    rates = 100 * jobs / (1 + 0.02 * (jobs - 1) + 0.98e-4 * jobs * (jobs - 1))  # it peaks at 100
    fits = (lps.fit_speed(np.column_stack([jobs, rates + rng.normal(0, 25, 8)])) for _ in range(tries))
    peaks = [fit.metrics["throughput_peak"] for fit in fits]
    assert np.mean([each.low <= 100 <= each.high for each in peaks]) > 0.95 - 3 * (0.05 * 0.95 / tries) ** 0.5
    assert np.median([each.high - each.low for each in peaks]) < 15


@pytest.mark.parametrize(
    "text",
    [
        "1 980, 2 1850.5, 4 3000",
        "1 980 2 1850.5 4 3000",
        "1,980 2,1850.5 4,3000",
        "1,980,2,1850.5,4,3000",
        "1 980, 2 1,850.5, 4 3,000",
        "1 980 2 1,850.5 4 3,000",
        "1: 980; 2: 1850.5; 4: 3000",
        "(1,980) (2,1850.5) (4,3e3)",
        "[[1, 980], [2, 1850.5], [4, 3000]]",
        "threads req/s 1 980 2 1850.5 4 3000",
        "users rps latency_ms 1 980 1 2 1850.5 1.1 4 3000 1.3",
        "threads\treq/s\n1\t980\n2\t1850.5\n4\t3000",
        "1 980\n2 1,850.5\n4 3,000",
        "1, 980\n2, 1,850.5\n4, 3,000\n",
        "1,980\r\n2,1850.5\r\n4,3000",
        "1 980\n2 1850,5\n4 3000",
        "Benutzer;Durchsatz\n1;980\n2;1.850,5\n4;3.000",
        'rps,p99 (ms),VUs,errors/s\n980,3,1,0\n"1,850.5",4,2,0\n"3,000",9,4,2',
        ",clients,tps\n0,1,980\n1,2,1850.5\n2,4,3000",
        "   a       b\n0  1   980.0\n1  2  1850.5\n2  4  3000.0",
        "Run A\nConcurrent users  Throughput (req/s)  Mean latency\n1  980  1\n2  1850.5  2\n4  3000  3",
        "| users | req/s | p95 |\n|---|---|---|\n| 1 | 980 | 3 |\n| 2 | 1,850.5 | 4 |\n| 4 | 3,000 | 9 |",
        "User Count,Name,Requests/s,Failures/s\n0,Aggregated,0,0\n1,/a,5,0\n1,Aggregated,980,0\n"
        "2,Aggregated,1850.5,0\n4,Aggregated,3000,0",
    ],
)
def test_pasted_points_are_read(text):
    assert lps.fit_speed(text).tables["measured"] == {
        "concurrency": [1, 2, 4],
        "throughput": [980, 1850.5, 3000],
    }


@pytest.mark.parametrize("rates", ["1,250 2,400 4,100", "980 2.400 4.100", "980 2,400 4,100"])
def test_thousands_are_thousands(rates):
    text = "\n".join(f"{jobs} {rate}" for jobs, rate in zip((1, 2, 4), rates.split(), strict=True))
    assert lps.fit_speed(text).tables["measured"]["throughput"][1:] == [2400, 4100]


def test_with_no_points_the_answer_says_that_it_is_an_example():
    assert "made-up example" in waitfront.solve("lps", "fit_speed").warnings[0]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("hello", "at least 3"),
        ("1 10 1 11 2 15", "at least 3"),
        ("1 10 2 18 4", "odd count"),
        ("1 10 2 fast 4 30", "'fast' is not a number"),
        ("0 10 2 18 4 30", "concurrency must be"),
        ("1 nan 2 18 4 30", "throughput must be"),
        ("1 -1 2 18 4 30", "throughput must be"),
        ("10 1000 20 10 40 0.1", "cannot follow"),
        ("1 50 20\n2 96 21\n4 176 23\n8 299 27", "which column holds"),
        ("users latency_ms\n1 20\n2 21\n4 23\n8 27", "which column holds the throughput"),
        ("users,rps\n1,980\n2,1,850\n4,3,000", "Row 3 has 3 cells"),
        ("1 980\n2 fast\n4 3000\n8 3500", "row 2.*“fast”"),
        ([1, 10, 2, 18], "text or pairs"),
        ([(1, 10), (2, "fast")], "text or pairs"),
        (None, "text or pairs"),
    ],
)
def test_bad_measurements_are_refused(text, reason):
    with pytest.raises(waitfront.Invalid, match=reason):
        lps.fit_speed(text)
