"""How often the 95% intervals hold the true value, and how often a right model is called wrong.

    nice -n 19 python benchmarks/interval_coverage.py [--seeds 1000] [--millions 5000] [WORD ...]

Words choose the cases by name. Unless a case sets its own length, it runs at the hardest one: the shortest
that is not reported as too short. A case takes fewer seeds if they would pass `--millions` of arrivals.
The target is 92% to 98%, and is missed if the 99% interval of a count lies outside it. For a rare event more
is allowed, since a count of a few cannot be covered exactly.
"""

import argparse
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from scipy import optimize, stats

import waitfront
from waitfront import catalog
from waitfront.core.params import RunParams
from waitfront.core.results import Result
from waitfront.numerics.arrays import Floats
from waitfront.sampling import laws
from waitfront.sampling.intervals import judge
from waitfront.sampling.replicate import Replication, Simulator, Totals

Inputs = dict[str, Any]
Truths = dict[str, float]

WITH_A_CHAIN: dict[str, Inputs] = {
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
    "lps service: a queue limit": {"load": 0.9, "limit": 3, "queue_limit": 5, "percentiles": False},
    "lps service: 3 replicas, SCV 4": {"load": 2.4, "limit": 3, "queue_limit": 5, "replicas": 3,
                                       "routing": "random", "service_scv": 4, "percentiles": False},
    "erlang lines": {"servers": 10, "arrival_rate": 9, "mean_service": 1, "queue_limit": 5},
    "erlang lines and patience": {"servers": 10, "arrival_rate": 11, "mean_service": 1, "queue_limit": 5,
                                  "mean_patience": 1},
}  # fmt: skip
SURGES: dict[str, tuple[Inputs, Inputs]] = {
    "erlang": ({"servers": 6, "arrival_rate": 4, "mean_service": 1}, {"arrival_rate": 8}),
    "lps": ({"load": 0.6, "limit": 3, "service_scv": 3}, {"load": 1.5}),
    "cell": ({"servers": 6, "setup_rate": 3, "handover_rate": 2}, {"handover_rate": 6}),
    "shared_server": ({"eager_service_rate": 5}, {"tolerant_arrival_rate": 9}),
}
SCVS: dict[laws.Law, float] = {
    "exponential": 1, "deterministic": 0, "erlang2": 0.5, "two_stage": 0.75, "h2": 10, "h2star": 10,
    "gamma": 10, "bimodal": 10, "bounded_pareto": 10, "lognormal": 4,
}  # fmt: skip


@dataclass(frozen=True)
class Case:
    inputs: Inputs
    truths: Callable[[Inputs], Truths] | None = None  # else the exact chain's headline metrics


def pollaczek_khinchine(inputs: Inputs) -> Truths:
    load = inputs.get("load") or inputs["arrival_rate"]
    return {"mean_wait": load * (1 + inputs["service_scv"]) / (2 * (1 - load))}


def erlang_b(servers: int, load: float) -> float:
    return float(stats.poisson.pmf(servers, load) / stats.poisson.cdf(servers, load))


def lost_calls(inputs: Inputs) -> Truths:
    """Erlang B holds for every law of service."""
    return {"abandon_probability": erlang_b(inputs["servers"], inputs["arrival_rate"])}


def lost_eager_jobs(inputs: Inputs) -> Truths:
    places = inputs["eager_places"]
    return {"blocking_probability": erlang_b(places, places * inputs["eager_load"])}


def sample(inputs: Inputs, name: str) -> Floats:
    """So many values that their error is nothing beside a short run's."""
    return laws.draw(np.random.default_rng(0), inputs[f"{name}_law"], inputs[f"{name}_scv"], 2_000_000)


def renewal_arrivals(inputs: Inputs) -> Truths:
    """GI/M/1: an arrival finds a geometric number, whose ratio r solves r = E exp(−(1 − r)·gap)."""
    gaps = sample(inputs, "arrival") / inputs["load"]
    ratio = optimize.brentq(lambda r: np.exp((r - 1) * gaps).mean() - r, 0, 0.999, xtol=1e-5)
    return {"mean_response": 1 / (1 - ratio)}


def impatient_calls(inputs: Inputs) -> Truths:
    """M/M/N+G, from the density exp(λ·E min(patience, x) − Nx) of the wait x that a caller faces."""
    rate, servers = inputs["arrival_rate"], inputs["servers"]
    patience, waits = np.sort(sample(inputs, "patience")), np.arange(0.0005, 40, 0.001)
    endured = np.cumsum(1 - np.searchsorted(patience, waits) / len(patience)) * 0.001
    endured -= np.diff(endured, prepend=0) / 2
    busy = np.exp(rate * endured - servers * waits).sum() * 0.001
    whole = 1 / erlang_b(servers - 1, rate) + rate * busy
    return {"abandon_probability": (1 + (rate - servers) * busy) / whole}


def all_cases() -> Iterator[tuple[str, Case]]:
    for name, inputs in WITH_A_CHAIN.items():
        yield name, Case(inputs)
    one = {"load": 0.5, "limit": 1, "percentiles": False}
    calls = {"servers": 10, "arrival_rate": 9, "mean_service": 1}
    eager = {"eager_service_rate": 8, "threshold": None, "eager_places": 5, "eager_load": 0.6,
             "tolerant_arrival_rate": 1, "percentiles": False}  # fmt: skip
    for title, role, inputs, truths in (
        ("lps sizes", "service", one, pollaczek_khinchine),
        ("lps gaps", "arrival", one, renewal_arrivals),
        ("erlang loss", "service", calls | {"mean_patience": 0}, lost_calls),
        ("erlang patience", "patience", calls | {"mean_patience": 1}, impatient_calls),
        ("shared_server eager", "eager", eager, lost_eager_jobs),
    ):
        for law, scv in SCVS.items():
            yield f"{title} law {law}", Case({**inputs, f"{role}_law": law, f"{role}_scv": scv}, truths)
    single = calls | {"servers": 1, "arrival_rate": 0.5}
    many = calls | {"servers": 1000, "arrival_rate": 1000, "mean_patience": 0}
    for title, inputs, scv, truths in (
        ("lps tail: load 0.3, short", one | {"load": 0.3, "jobs": 80_000}, 10, pollaczek_khinchine),
        ("lps tail: load 0.3, longer", one | {"load": 0.3, "jobs": 5_700_000}, 100, pollaczek_khinchine),
        ("lps tail: load 0.3", one | {"load": 0.3}, 3, pollaczek_khinchine),
        ("lps tail: load 0.8", one | {"load": 0.8}, 4, pollaczek_khinchine),
        ("lps tail: service loop", one | {"timeout": 1e6}, 3, pollaczek_khinchine),
        ("erlang tail: one server", single, 4, pollaczek_khinchine),
        ("erlang tail: 100 servers", many | {"servers": 100, "arrival_rate": 100}, 10, lost_calls),
        ("erlang tail: 1,000 servers", many | {"jobs": 8_000_000}, 10, lost_calls),
    ):
        yield f"{title}, SCV {scv}", Case({**inputs, "service_law": "lognormal", "service_scv": scv}, truths)
    for model, (inputs, surge) in SURGES.items():
        profile = [{"duration": 5}, {"duration": 5} | surge, {"duration": 10}]
        yield f"{model} transient", Case(inputs | {"profile": profile, "jobs": 10_000})


def outcomes(run: Result, exact: Result | None, truths: Truths) -> Iterator[tuple[str, bool]]:
    """Whether each interval holds its true value. Through a profile, there is one for each step."""
    for name, truth in truths.items():
        if exact and (steps := run.tables.get("steps")):
            rows = zip(steps[f"{name}_low"], exact.tables["steps"][name], steps[f"{name}_high"], strict=True)
            yield from ((f"{name}, step {n}", low <= at <= high) for n, (low, at, high) in enumerate(rows, 1))
        elif estimate := run.metrics[name]:
            yield name, (estimate.low or 0) <= truth <= (estimate.high or 0)


def only(metrics: Truths, simulator: Simulator, params: Any) -> Result:
    """A run of fixed length with no other metrics, whose intervals would take longer than a short run."""

    def replicate(params: Any, replication: Replication) -> Totals:
        totals = simulator.replicate(params, replication)
        return {name: totals[name] for name in metrics}

    return replace(simulator, replicate=replicate, headline=()).replications(params).run()


def measure(title: str, case: Case, most_seeds: int, most_arrivals: float) -> bool:
    """Print one case's figures; True if they meet the targets."""
    model, inputs, began = title.split()[0], case.inputs, time.process_time()
    simulator = cast(Simulator, catalog.find(model, "simulate").answer)
    method, chain = ("transient", "transient") if "profile" in inputs else ("simulate", "exact")
    exact, headline = None, simulator.headline
    if case.truths:
        truths = case.truths(inputs)
    else:
        exact = waitfront.solve(model, chain, **{name: inputs[name] for name in inputs if name != "jobs"})
        truths = {name: exact[name] for name in (["number_at_end"] if "profile" in inputs else headline)}
    if "profile" in inputs:
        inputs = inputs | {"using": "simulate"}
    elif "jobs" not in inputs:
        plan = simulator.replications(cast(RunParams, catalog.validate(model, method, inputs)))
        inputs = inputs | {"jobs": max(plan.jobs_needed, 100)}
    held: Counter[str] = Counter()
    seeds = arrivals = too_short = wrong = 0
    while seeds < most_seeds and arrivals < most_arrivals:
        if exact:
            run = waitfront.solve(model, method, **inputs, seed=seeds)
        else:
            run = only(truths, simulator, catalog.validate(model, method, inputs | {"seed": seeds}))
        seeds, arrivals = seeds + 1, arrivals + run.diagnostics["jobs"]
        too_short += run.diagnostics["too_short"]
        wrong += bool(exact and judge(run, exact, truths) == "disagrees")
        held.update({name: int(holds) for name, holds in outcomes(run, exact, truths)})
    spent = time.process_time() - began
    print(f"{title}: {seeds:,} seeds of {arrivals // seeds:,} arrivals, {spent:.0f} CPU s")
    print(f"  warned too short {too_short}" + f"; called wrong {wrong}" * bool(exact))
    is_covered = bool(held)
    for name, count in held.items():
        low, high = stats.binomtest(count, seeds).proportion_ci(0.99)
        print(f"  {count:5} = {count / seeds:6.1%} ({low:.1%} to {high:.1%})  {name}", flush=True)
        is_covered &= high >= 0.92 and (low <= 0.98 or "rare" in title)
    return (is_covered or too_short == seeds) and wrong <= seeds / 200


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=1000)
    parser.add_argument("--millions", type=float, default=5000)
    parser.add_argument("words", nargs="*")
    options = parser.parse_args()
    missed = [
        title
        for title, case in all_cases()
        if all(word in title for word in options.words)
        and not measure(title, case, options.seeds, options.millions * 1e6)
    ]
    sys.exit(f"Off target: {'; '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
