"""How often the 95% intervals hold the exact value, and how often a right model is called wrong.

    nice -n 19 python benchmarks/interval_coverage.py [--seeds 1000] [WORD ...]

Words choose the cases by name. Unless a case sets its own length, it runs at the hardest one: the shortest
that is not reported as too short. The target is 92% to 98% for the headline metrics, marked with *. For a
rare event more is allowed, since a count of a few cannot be covered exactly.
"""

import argparse
import sys
import time
from collections import Counter
from typing import Any, cast

import waitfront
from waitfront import catalog
from waitfront.sampling.replicate import Simulator
from waitfront.sampling.verdict import judge

CASES: dict[str, dict[str, Any]] = {
    "shared_server moderate": {"eager_service_rate": 20},
    "shared_server hard: slow eager jobs": {"eager_service_rate": 0.5},
    "shared_server hard: admit all, load 0.95": {
        "eager_service_rate": 8, "threshold": None, "tolerant_arrival_rate": 4.5,
    },
    "shared_server rare losses": {"eager_service_rate": 8, "threshold": None, "eager_places": 24,
                                  "tolerant_arrival_rate": 1, "jobs": 100_000, "percentiles": False},
    "erlang moderate": {"servers": 20, "arrival_rate": 16, "mean_service": 1, "answer_within": 0.1},
    "erlang hard: load 0.95": {"servers": 20, "arrival_rate": 19, "mean_service": 1, "answer_within": 0.1},
    "erlang stopping at 1% precision": {"servers": 20, "arrival_rate": 17, "mean_service": 1, "jobs": None},
    "erlang rare waits": {"servers": 135, "arrival_rate": 100, "mean_service": 1, "answer_within": 0.1},
    "cell moderate": {},
    "cell hard: patient calls at load 0.95": {"setup_patience": 10, "handover_patience": 2},
    "cell rare drops": {"servers": 130},
    "lps moderate": {"load": 0.7, "limit": 5, "service_scv": 4, "percentiles": False},
    "lps too short": {"load": 0.95, "limit": 10, "service_scv": 19, "percentiles": False, "jobs": 50_000},
    "lps hard: load 0.95, SCV 19": {"load": 0.95, "limit": 10, "service_scv": 19, "percentiles": False},
}  # fmt: skip


def measure(case: str, seeds: int) -> bool:
    """Print one case's figures; True if they meet the targets."""
    model, inputs = case.split()[0], CASES[case]
    headline = cast(Simulator, catalog.find(model, "simulate").answer).headline
    exact = waitfront.solve(model, "exact", **{name: inputs[name] for name in inputs if name != "jobs"})
    if "jobs" not in inputs:
        inputs = inputs | {
            "jobs": waitfront.solve(model, "simulate", **inputs, jobs=100).diagnostics["jobs_needed"]
        }
    held: Counter[str] = Counter()
    verdicts: Counter[str] = Counter()
    too_short, arrivals, began = 0, 0, time.process_time()
    for seed in range(seeds):
        run = waitfront.solve(model, "simulate", **inputs, seed=seed)
        verdicts[judge(run, exact, headline)] += 1
        too_short += run.diagnostics["too_short"]
        arrivals += run.diagnostics["jobs"]
        for name, estimate in run.metrics.items():
            if estimate and exact.metrics.get(name):
                held[name] += (estimate.low or 0) <= exact[name] <= (estimate.high or 0)
    print(
        f"{case}: {seeds:,} seeds of {arrivals // seeds:,} arrivals, {time.process_time() - began:.0f} CPU s"
    )
    print(f"  called wrong {verdicts['disagrees']}, right {verdicts['agrees']}; warned too short {too_short}")
    for name, count in held.items():
        print(f"  {count / seeds:6.1%}  {name}{'*' * (name in headline)} = {exact[name]:.4g}", flush=True)
    most = 1 if "rare" in case else 0.98
    is_covered = too_short == seeds or all(0.92 <= held[name] / seeds <= most for name in headline)
    return is_covered and verdicts["disagrees"] < seeds / 200


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1000)
    parser.add_argument("words", nargs="*")
    options = parser.parse_args()
    chosen = [case for case in CASES if all(word in case for word in options.words)]
    missed = [case for case in chosen if not measure(case, options.seeds)]
    sys.exit(f"Off target: {'; '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
