"""A whole service in SimPy: replicas, routing, queue limits, timeouts and retries, client by client."""

import math
import random
from collections import Counter
from collections.abc import Generator, Iterable
from itertools import count
from statistics import fmean
from typing import Any

import simpy
from peer_laws import Inputs, Metrics, sampler

Process = Generator[Any, Any, None]


class _Replica:
    """Its attempts, in order of arrival, with the work that each has left. The first `limit` are served."""

    def __init__(self, world: Any, inputs: Inputs) -> None:
        self._world, self._inputs = world, inputs
        self.left: dict[Any, float] = {}
        self._serving: list[Any] = []
        self._since, self._pace, self._alarm = 0.0, 0.0, None

    def add(self, size: float) -> Any:
        self._settle()
        self.left[done := self._world.event()] = size
        self._plan()
        return done

    def remove(self, attempt: Any) -> float:
        self._settle()
        left = self.left.pop(attempt)
        self._plan()
        return left

    def _settle(self) -> None:
        for attempt in self._serving:
            self.left[attempt] -= (self._world.now - self._since) * self._pace
        self._since = self._world.now

    def _plan(self) -> None:
        self._serving, self._alarm = list(self.left)[: self._inputs["limit"]], None
        if jobs := len(self._serving):
            contention, coherency = self._inputs["usl_contention"], self._inputs["usl_coherency"]
            self._pace = 1 / (1 + contention * (jobs - 1) + coherency * jobs * (jobs - 1))
            first = min(self._serving, key=self.left.__getitem__)
            self._alarm = alarm = self._world.timeout(max(self.left[first], 0) / self._pace, first)
            alarm.callbacks.append(self._finish)

    def _finish(self, alarm: Any) -> None:
        attempt = alarm.value
        if alarm is self._alarm:
            self.remove(attempt)
            attempt.succeed()


def replay(inputs: Inputs, jobs: Iterable[tuple[float, float]]) -> Metrics:
    """Play pairs of a gap and a size, from empty until the last has left."""
    world, turns, tokens = simpy.Environment(), count(), 10.0
    replicas = [_Replica(world, inputs) for _ in range(inputs["replicas"])]
    room = math.inf if inputs["queue_limit"] is None else inputs["limit"] + inputs["queue_limit"]
    seen: dict[str, float] = Counter()  # type: ignore[assignment]
    responses: list[float] = []

    def routed() -> _Replica:
        if inputs["routing"] == "round_robin":
            return replicas[next(turns) % len(replicas)]
        choices = {"random": 1, "two_choices": 2}.get(inputs["routing"])
        return min(random.sample(replicas, choices) if choices else replicas, key=lambda each: len(each.left))

    def client(size: float) -> Process:
        nonlocal tokens
        first, tokens = world.now, min(tokens + (inputs["retry_budget"] or 0), 10)
        for retry in range(inputs["retries"] + 1):
            seen["attempts"] += 1
            if len((replica := routed()).left) >= room:
                seen["rejected"] += 1
            else:
                done = replica.add(size)
                yield done | world.timeout(inputs["timeout"]) if inputs["timeout"] else done
                if done.triggered:
                    seen["useful"] += size
                    responses.append(world.now - first)
                    return
                seen["wasted"] += size - (replica.remove(done) if inputs["cancel"] else 0)
            if retry == inputs["retries"] or tokens < 1 - 1e-9:
                return
            tokens -= inputs["retry_budget"] is not None
            yield world.timeout(
                inputs["retry_delay"] * 2**retry * (random.random() if inputs["jitter"] else 1)
            )

    def arrivals() -> Process:
        for gap, size in jobs:
            yield world.timeout(gap)
            seen["jobs"] += 1
            world.process(client(size))

    world.process(arrivals())
    world.run()
    return {
        "success_probability": len(responses) / seen["jobs"],
        "rejected_probability": seen["rejected"] / seen["attempts"],
        "attempts_per_job": seen["attempts"] / seen["jobs"],
        "wasted_work": seen["wasted"] / (seen["wasted"] + seen["useful"]),
        "mean_response": fmean(responses),
        "response_p95": sorted(responses)[math.ceil(0.95 * len(responses)) - 1],
    }


def service(inputs: Inputs, jobs: int, seed: int) -> Metrics:
    """Poisson arrivals. There is no warm-up, so it suits services that soon forget their start."""
    random.seed(seed)
    gap = sampler(inputs["mean_service"] / inputs["load"])
    size = sampler(inputs["mean_service"], inputs["service_scv"])
    return replay(inputs, ((gap(), size()) for _ in range(jobs)))
