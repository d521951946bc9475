"""A whole service beside SimPy, a design on a log, and memory in a collapse.

    python benchmarks/service.py

The targets: 100 times SimPy's arrivals per CPU second, and 64 limits by 8 numbers of replicas on a log of
8,819 jobs in under 3 s.
"""

import resource
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import polars as pl
import service_in_simpy
from timing import cpu_seconds

import waitfront

_CLIENTS = {"timeout": 8, "retries": 2, "retry_budget": 0.1}
SERVICES: dict[str, dict[str, Any]] = {
    "1 replica, queue limit, retries": {"load": 0.9, "limit": 4, "queue_limit": 4, **_CLIENTS},
    "4 replicas, everything": {
        "load": 3.6,
        "replicas": 4,
        "limit": 4,
        "queue_limit": 4,
        "cancel": True,
        **_CLIENTS,
    },
    "16 replicas, two choices": {
        "load": 14,
        "replicas": 16,
        "limit": 4,
        "routing": "two_choices",
        "timeout": 8,
    },
    **{
        f"order {order}, two classes": {"load": 0.9, "limit": 4, "order": order, "urgent_share": 0.5}
        for order in ("fifo", "lifo", "priority", "shortest", "srpt")
    },
}
_OURS, _THEIRS, _ROUNDS, _ROWS = 4_000_000, 15_000, 3, 8819


def speeds() -> None:
    print(f"{'arrivals per CPU second':<34}{'Waitfront':>12}{'SimPy':>9}{'× SimPy':>9}")
    for name, given in SERVICES.items():
        inputs = waitfront.lps.simulate(**given, jobs=100).inputs  # also compiles
        taken = [
            (
                _OURS / cpu_seconds(partial(waitfront.lps.simulate, **given, jobs=_OURS, seed=seed)),
                _THEIRS / cpu_seconds(partial(service_in_simpy.service, inputs, _THEIRS, seed)),
            )
            for seed in range(_ROUNDS)
        ]
        ours, simpy = map(max, zip(*taken, strict=True))
        print(f"{name:<34}{ours:>12,.0f}{simpy:>9,.0f}{ours / simpy:>9.0f}", flush=True)


def backlogs() -> None:
    """All the jobs arrive within a second. A quadratic loop would take ten times as long for each."""
    rng = np.random.default_rng(0)
    logs = {
        rows: waitfront.read_log(
            pl.DataFrame({"time_s": np.sort(rng.random(rows)), "size_s": rng.exponential(1, rows)})
        )
        for rows in (40_000, 400_000)
    }
    for order in ("fifo", "lifo", "priority", "shortest", "srpt"):
        short, long = (
            cpu_seconds(partial(log.replay, "lps", limit=4, order=order, timeout=1e9), tries=2) / rows
            for rows, log in logs.items()
        )
        print(f"{order}: with ten times the backlog, a job takes {long / short:.2f} times as long")


def design() -> None:
    """The target cannot be met and the bursts fill every limit, so that no setting is skipped."""
    rng = np.random.default_rng(0)
    gaps = rng.exponential(np.where(rng.random(_ROWS) < 0.002, 180, 0.03))
    log = waitfront.read_log(pl.DataFrame({"time": gaps.cumsum(), "size": rng.lognormal(-1.4, 1.3, _ROWS)}))

    def search() -> None:
        with suppress(waitfront.Infeasible):
            log.design("lps", max_response_p99=0.1, limit=64, max_replicas=8)

    print(f"64 limits by 8 numbers of replicas, {_ROWS:,} jobs: {cpu_seconds(search, tries=2):.2f} s")


def collapse() -> None:
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    try:
        waitfront.lps.simulate(load=0.9, timeout=4, retries=3, jobs=10**9)
    except waitfront.Unstable as finding:
        more = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) // 1024
        print(f"{finding.message} Peak memory rose by {more} MB (Linux).")


if __name__ == "__main__":
    speeds()
    collapse()
    backlogs()
    design()
