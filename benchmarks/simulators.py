"""Arrivals per CPU second beside Ciw and SimPy, on the same queues, on one core; and memory on a long run.

    python benchmarks/simulators.py [--rounds 5] [--billion]

The three take turns, and each keeps its best round. Waitfront's time covers a whole `solve`: random numbers,
percentiles and intervals. The target is 300 times Ciw, and under 300 MB for a billion jobs.
"""

import argparse
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import in_ciw
import in_simpy
from timing import cpu_seconds

import waitfront

_MANY = {"servers": 20, "arrival_rate": 18, "mean_service": 1}
QUEUES: dict[str, dict[str, Any]] = {
    "erlang M/M/20 at load 18": _MANY,
    "erlang M/M/20+M at load 18": _MANY | {"mean_patience": 1},
    "erlang M/M/1 at load 0.5": {"servers": 1, "arrival_rate": 0.5, "mean_service": 1},
    "erlang M/M/200 at load 190": {"servers": 200, "arrival_rate": 190, "mean_service": 1},
    "lps K=1, load 0.5": {"limit": 1, "load": 0.5, "service_scv": 1},
    "lps K=100, load 0.9": {"limit": 100, "load": 0.9, "service_scv": 1},
    "lps K=10, load 0.9": {"limit": 10, "load": 0.9, "service_scv": 1},
    "lps K=10, lognormal SCV 4": {"limit": 10, "load": 0.8, "service_scv": 4, "service_law": "lognormal"},
    "cell, no redials": {"redial_probability": 0},
    "shared_server, ps": {"sharing": "ps"},
    "shared_server, ps, slow eager": {"sharing": "ps", "eager_service_rate": 10},
}
_OURS, _THEIRS = 8_000_000, 15_000
_BILLION = """
import resource, sys, waitfront
waitfront.solve(sys.argv[1], "simulate", jobs=int(sys.argv[2]))
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
"""


def rate(run: Callable[[], object], jobs: int) -> float:
    return jobs / cpu_seconds(run)


def speeds(rounds: int) -> None:
    print(f"{'arrivals per CPU second':<30}{'Waitfront':>12}{'Ciw':>9}{'SimPy':>9}{'× Ciw':>8}{'× SimPy':>9}")
    for name, given in QUEUES.items():
        model = name.split()[0].rstrip(",")
        inputs = waitfront.solve(model, "simulate", **given, jobs=100).inputs  # also compiles
        taken = [
            (
                rate(partial(waitfront.solve, model, "simulate", **given, jobs=_OURS, seed=seed), _OURS),
                *(
                    rate(partial(getattr(peer, model), inputs, _THEIRS, seed), _THEIRS)
                    for peer in (in_ciw, in_simpy)
                ),
            )
            for seed in range(rounds)
        ]
        ours, ciw, simpy = map(max, zip(*taken, strict=True))
        print(
            f"{name:<30}{ours:>12,.0f}{ciw:>9,.0f}{simpy:>9,.0f}{ours / ciw:>8.0f}{ours / simpy:>9.0f}",
            flush=True,
        )


def memory() -> None:
    for model in ("lps", "shared_server", "erlang", "cell"):
        few, many = (
            int(subprocess.check_output([sys.executable, "-c", _BILLION, model, str(jobs)]))
            for jobs in (10**6, 10**9)
        )
        print(f"{model}: peak {few} MB for a million jobs, {many} MB for a billion", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--billion", action="store_true", help="measure memory instead (Linux)")
    options = parser.parse_args()
    memory() if options.billion else speeds(options.rounds)
