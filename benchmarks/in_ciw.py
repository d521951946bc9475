"""Waitfront's queues in Ciw. Each function runs about `jobs` arrivals from empty and gives a few metrics."""

import random
from statistics import fmean
from typing import Any

import ciw
from peer_laws import WARM_UP, Inputs, Metrics, lognormal, p95


def _law(mean: float, scv: float = 1) -> list[Any]:
    return [ciw.dists.Exponential(1 / mean) if scv == 1 else ciw.dists.Lognormal(*lognormal(mean, scv))]


def _records(network: Any, jobs: int, seed: int, node: Any = ciw.Node) -> list[Any]:
    """Of the jobs after the warm-up, without the last few, among which the slow ones have yet to leave."""
    ciw.seed(seed)
    simulation = ciw.Simulation(network, node_class=node)
    simulation.simulate_until_max_customers(jobs, method="Arrive")
    return [each for each in simulation.get_all_records() if WARM_UP * jobs < each.id_number < 0.97 * jobs]


def erlang(inputs: Inputs, jobs: int, seed: int) -> Metrics:
    patience = inputs["mean_patience"]
    network = ciw.create_network(
        arrival_distributions=_law(1 / inputs["arrival_rate"]),
        service_distributions=_law(inputs["mean_service"], inputs["service_scv"]),
        reneging_time_distributions=_law(patience, inputs["patience_scv"]) if patience else None,
        number_of_servers=[inputs["servers"]],
    )
    records = _records(network, jobs, seed)
    return {
        "all_busy_probability": fmean(each.waiting_time > 0 for each in records),
        "abandon_probability": fmean(each.record_type == "renege" for each in records),
        "mean_wait": fmean(each.waiting_time for each in records),
    }


def lps(inputs: Inputs, jobs: int, seed: int) -> Metrics:
    network = ciw.create_network(
        arrival_distributions=_law(1 / inputs["load"]),
        service_distributions=_law(1, inputs["service_scv"]),
        number_of_servers=[inputs["limit"]],
    )
    records = _records(network, jobs, seed, ciw.PSNode)
    responses = [each.exit_date - each.arrival_date for each in records]
    return {
        "delay_probability": fmean(each.waiting_time > 0 for each in records),
        "mean_response": fmean(responses),
        "response_p95": p95(responses),
    }


def cell(inputs: Inputs, jobs: int, seed: int) -> Metrics:
    """Without redials."""
    kinds = ("setup", "handover")

    def lottery(waiting: list[Any], _now: float) -> Any:
        return random.choices(waiting, [inputs[f"{each.customer_class}_retry_rate"] for each in waiting])[0]

    network = ciw.create_network(
        arrival_distributions={kind: _law(1 / inputs[f"{kind}_rate"]) for kind in kinds},
        service_distributions={kind: _law(inputs["mean_service"]) for kind in kinds},
        reneging_time_distributions={kind: _law(inputs[f"{kind}_patience"]) for kind in kinds},
        number_of_servers=[inputs["servers"]],
        service_disciplines=[lottery],
    )
    records = _records(network, jobs, seed)
    return {
        f"{kind}_drop_probability": fmean(
            each.record_type == "renege" for each in records if each.customer_class == kind
        )
        for kind in kinds
    }


def shared_server(inputs: Inputs, jobs: int, seed: int) -> Metrics:
    """Processor sharing only: with exponential sizes, tolerant jobs see it as pre-emptive priority."""

    def is_refused(_present: int, next_node: Any, **_: Any) -> float:
        eager, tolerant = map(len, next_node.individuals)
        return float(eager >= inputs["eager_places"] or tolerant >= inputs["threshold"])

    speed = inputs["eager_service_rate"]
    network = ciw.create_network(
        arrival_distributions={
            "eager": _law(1 / (inputs["eager_load"] * speed)),
            "tolerant": _law(1 / inputs["tolerant_arrival_rate"]),
        },
        service_distributions={
            "eager": _law(1 / speed),
            "tolerant": _law(1 / inputs["tolerant_service_rate"]),
        },
        priority_classes=({"eager": 0, "tolerant": 1}, ["resume"]),
        baulking_functions={"eager": [is_refused], "tolerant": [None]},
        number_of_servers=[1],
    )
    records = [each for each in _records(network, jobs, seed) if each.record_type != "interrupted service"]
    stays = [each.exit_date - each.arrival_date for each in records if each.customer_class == "tolerant"]
    return {
        "blocking_probability": fmean(
            each.record_type == "baulk" for each in records if each.customer_class == "eager"
        ),
        "mean_sojourn": fmean(stays),
        "sojourn_p95": p95(stays),
    }
