"""Limited processor sharing: the exact curve, the simulator beside Ciw, its memory, and its warm-up.

Times are CPU times on one core, the best of a few tries. Ciw and Waitfront take turns on the same queues.

    OPENBLAS_NUM_THREADS=1 python benchmarks/lps.py
"""

import tracemalloc
from functools import partial
from typing import Any

import ciw
import numpy as np
from timing import cpu_seconds

from waitfront import lps
from waitfront.models.lps import exact, simulation
from waitfront.sampling import laws
from waitfront.sampling.replicate import Stretch, Totals

CIW_JOBS, OUR_JOBS = 10_000, 5_000_000


def replicate(params: lps.Params, jobs: int, warm_up: int = 0, seed: int = 0) -> Totals:
    return simulation.replicate(params, Stretch(np.random.Generator(np.random.SFC64(seed)), warm_up, jobs))


def run_ciw(params: lps.Params) -> None:
    sizes = laws.phases(params.service_law, params.service_scv)
    assert sizes
    service = ciw.dists.Exponential(1)
    if len(sizes.rates) > 1:  # much faster than Ciw's own HyperExponential
        service = ciw.dists.MixtureDistribution(list(map(ciw.dists.Exponential, sizes.rates)), sizes.start)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(params.load)],
        service_distributions=[service],
        number_of_servers=[params.limit],
    )
    ciw.seed(0)
    run = ciw.Simulation(network, node_class=ciw.PSNode)
    run.simulate_until_max_customers(CIW_JOBS)
    times = [(each.waiting_time, each.exit_date - each.arrival_date) for each in run.get_all_records()]
    np.quantile(times, [0.5, 0.95, 0.99], axis=0)


def exact_curves() -> None:
    print("Exact chain, ms: the curve over K = 1..50 (aim: 50), and one solve at K = 10")
    settings: list[dict[str, Any]] = [
        {},
        {"service_scv": 19},
        {"service_scv": 0.5},
        {"arrival_scv": 4, "service_scv": 8},
    ]
    for inputs in settings:
        params = lps.Params(**inputs)
        curve = cpu_seconds(partial(exact.against_limit, params, range(1, 51)), 7)
        one = cpu_seconds(partial(exact.exact, params), 7)
        print(
            f"  SCVs {params.arrival_scv:g} and {params.service_scv:<4g} {1e3 * curve:6.1f} {1e3 * one:5.1f}"
        )


def beside_ciw() -> None:
    print("Jobs per CPU second at load 0.9, percentiles included (aim: 300 times Ciw)")
    for limit, scv in ((10, 1), (10, 19), (1, 1), (1000, 19)):
        params = lps.Params(limit=limit, service_scv=scv)
        replicate(params, 100)  # compiles
        pairs = [
            (cpu_seconds(partial(replicate, params, OUR_JOBS)), cpu_seconds(partial(run_ciw, params)))
            for _ in range(3)
        ]
        ours, theirs = np.array([OUR_JOBS, CIW_JOBS]) / np.min(pairs, axis=0)
        print(f"  K = {limit:<4} SCV {scv:<2}  {ours:12,.0f}  Ciw {theirs:7,.0f}  {ours / theirs:5.0f} times")


def peak_memory() -> None:
    print("Peak memory of one replication at load 0.95, SCV 19")
    for jobs in (500_000, 50_000_000):
        tracemalloc.start()
        replicate(lps.Params(load=0.95, service_scv=19), jobs)
        print(f"  {jobs:>11,} jobs  {tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB")
        tracemalloc.stop()


def forgetting(runs: int = 600) -> None:
    params = lps.Params(load=0.95, limit=30, service_scv=19, percentiles=False)
    memory, truth = int(simulation.memory(params)), lps.exact(params)["mean_response"]
    print(f"Mean response over exact at load 0.95, SCV 19, in the memory ({memory:,} arrivals) after:")
    for memories in (0, 1, 3):
        seen = [replicate(params, memory, memories * memory, seed)["mean_response"] for seed in range(runs)]
        ratios = np.array([total / count / truth for total, count in seen])
        print(f"  {memories} memories  {ratios.mean():.2f} ± {2 * ratios.std() / runs**0.5:.2f}")


if __name__ == "__main__":
    exact_curves()
    beside_ciw()
    peak_memory()
    forgetting()
