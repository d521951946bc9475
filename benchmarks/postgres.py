"""Size a connection pool from a load test of a real PostgreSQL, and check the prediction against it.

    python benchmarks/postgres.py [ROUNDS]

It needs Linux, two cores, and Debian's package postgresql. It starts a server of its own, on a Unix socket in
a temporary folder. The target is a predicted mean within 20% of the measured one.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import waitfront

# The work of a query is exponentially distributed, and all of it is CPU time.
QUERY = """\\set rows random_exponential(1, 600000, 10)
SELECT count(*) FROM (SELECT generate_series(1, :rows)) AS series;
"""
CLIENTS, POOLS = (1, 2, 3, 4, 8, 16), (2, 4, 16)
STEP_SECONDS, CHECK_SECONDS = 3, 8
SHARE_OF_CAPACITY = 0.6
ACCOUNT = "postgres" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root


def run(folder: Path, cores: list[int], program: str, *arguments: object) -> str:
    programs = max(Path("/usr/lib/postgresql").glob("*/bin"))
    command = [
        "taskset",
        "--cpu-list",
        ",".join(map(str, cores)),
        str(programs / program),
        *map(str, arguments),
    ]
    return subprocess.run(
        command, cwd=folder, user=ACCOUNT, check=True, capture_output=True, text=True
    ).stdout


@contextmanager
def server(cores: list[int]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if ACCOUNT:
            shutil.chown(folder, ACCOUNT)
        (folder / "query.sql").write_text(QUERY)
        run(folder, cores, "initdb", "data", "--no-sync")
        options = f"-c listen_addresses= -c unix_socket_directories={folder} -c jit=off"
        run(folder, cores, "pg_ctl", "start", "--pgdata=data", "--log=server.log", f"--options={options}")
        try:
            yield folder
        finally:
            run(folder, cores, "pg_ctl", "stop", "--pgdata=data", "--mode=fast")


def pgbench(folder: Path, cores: list[int], clients: int, seconds: int, *flags: str) -> Path:
    """Gives its log, which has a line for each query."""
    for old in folder.glob("pgbench_log.*"):
        old.unlink()
    usual = ("--no-vacuum", "--file=query.sql", "--log", f"--host={folder}", "postgres")
    run(folder, cores, "pgbench", f"--client={clients}", f"--time={seconds}", *flags, *usual)
    return next(folder.glob("pgbench_log.*"))


def response_ms(log: Path) -> Any:
    """With --rate, a query's time includes its wait for a connection."""
    return np.loadtxt(log, usecols=2) / 1000


def trial(folder: Path, cores: list[int]) -> dict[int, tuple[float, ...]]:
    """By pool size: the predicted and the measured mean, and then the same for the p99, in ms."""
    alone = waitfront.read_log(pgbench(folder, cores, 1, STEP_SECONDS), nothing_waited=True).fit()["inputs"][
        "lps"
    ]
    measured = [
        (clients, len(response_ms(pgbench(folder, cores, clients, STEP_SECONDS))) / STEP_SECONDS)
        for clients in CLIENTS
    ]
    fitted = waitfront.lps.fit_speed(measured).diagnostics["setting"]
    rate = SHARE_OF_CAPACITY * median(throughput for clients, throughput in measured if clients > 1)
    queue = fitted | {"load": rate * fitted["mean_service"], "service_scv": alone["service_scv"]}
    found: dict[int, tuple[float, ...]] = {}
    for pool in POOLS:
        predicted = waitfront.lps.simulate(**queue, limit=pool, jobs=1_000_000)
        times = response_ms(pgbench(folder, cores, pool, CHECK_SECONDS, f"--rate={rate}"))
        means = 1000 * predicted["mean_response"], times.mean()
        found[pool] = (*means, 1000 * predicted["response_p99"], np.percentile(times, 99))
    return found


def main(rounds: int = 3) -> None:
    available = sorted(os.sched_getaffinity(0))[:2]
    print("cores  pool  predicted / measured, in ms, for each round: the mean; then the p99")
    for count in (1, 2):
        with server(available[:count]) as folder:
            trials = [trial(folder, available[count - 2 :]) for _ in range(rounds)]
        for pool in POOLS:
            means, tails = (
                "  ".join(f"{each[pool][place]:.1f} / {each[pool][place + 1]:.1f}" for each in trials)
                for place in (0, 2)
            )
            print(f"{count:>5}{pool:>6}  {means};  {tails}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
