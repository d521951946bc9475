"""A whole service in SimPy: replicas, routing, queue orders, limits, timeouts and retries."""

import math
import random
from collections import Counter
from collections.abc import Generator, Iterable
from heapq import nsmallest
from itertools import count
from statistics import fmean
from typing import Any

import simpy
from peer_laws import Inputs, Metrics, sampler

Process = Generator[Any, Any, None]


class _Replica:
    """Its attempts, in order of arrival, with the work that each has left. Up to `limit` are served."""

    def __init__(self, world: Any, inputs: Inputs) -> None:
        self._world, self._inputs = world, inputs
        self.left: dict[Any, float] = {}
        self.started: set[Any] = set()
        self._serving: list[Any] = []
        self._rank: dict[Any, float] = {}  # the lowest takes a free place; of equals, the oldest
        self._since, self._pace, self._alarm = 0.0, 0.0, None

    def add(self, size: float, is_urgent: bool) -> Any:
        self._settle()
        self.left[done := self._world.event()] = size
        ranks = {"lifo": -self._world.now, "priority": not is_urgent, "shortest": size}
        self._rank[done] = ranks.get(self._inputs["order"], 0)
        self._plan()
        return done

    def remove(self, attempt: Any) -> float:
        self._settle()
        left, _ = self.left.pop(attempt), self._rank.pop(attempt)
        self.started.discard(attempt)
        self._plan()
        return left

    def _settle(self) -> None:
        for attempt in self._serving:
            self.left[attempt] -= (self._world.now - self._since) * self._pace
        self._since = self._world.now

    def _plan(self) -> None:
        self._serving, self._alarm = self._chosen(), None
        self.started.update(self._serving)
        if jobs := len(self._serving):
            contention, coherency = self._inputs["usl_contention"], self._inputs["usl_coherency"]
            self._pace = 1 / (1 + contention * (jobs - 1) + coherency * jobs * (jobs - 1))
            first = min(self._serving, key=self.left.__getitem__)
            self._alarm = alarm = self._world.timeout(max(self.left[first], 0) / self._pace, first)
            alarm.callbacks.append(self._finish)

    def _chosen(self) -> list[Any]:
        limit, order = self._inputs["limit"], self._inputs["order"]
        if order == "fifo":
            return list(self.left)[:limit]
        if order == "srpt":
            return sorted(self.left, key=self.left.__getitem__)[:limit]
        kept = [attempt for attempt in self._serving if attempt in self.left]
        waiting = (attempt for attempt in self.left if attempt not in self.started)
        return kept + nsmallest(limit - len(kept), waiting, key=self._rank.__getitem__)

    def _finish(self, alarm: Any) -> None:
        attempt = alarm.value
        if alarm is self._alarm:
            self.remove(attempt)
            attempt.succeed()


def replay(inputs: Inputs, jobs: Iterable[tuple[float, float, bool]]) -> Metrics:
    """Play jobs, each a gap, a size and whether it is urgent, from empty until the last has left."""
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

    def reject_if_stale(replica: _Replica, attempt: Any) -> Process:
        yield world.timeout(inputs["max_wait"])
        if attempt in replica.left and attempt not in replica.started:
            replica.remove(attempt)
            seen["rejected"] += 1
            attempt.succeed("rejected")

    def client(size: float, is_urgent: bool) -> Process:
        nonlocal tokens
        first, tokens = world.now, min(tokens + (inputs["retry_budget"] or 0), 10)
        for retry in range(inputs["retries"] + 1):
            seen["attempts"] += 1
            if len((replica := routed()).left) >= room:
                seen["rejected"] += 1
            else:
                done = replica.add(size, is_urgent)
                if inputs["max_wait"] is not None:
                    world.process(reject_if_stale(replica, done))
                yield done | world.timeout(inputs["timeout"]) if inputs["timeout"] else done
                if done.triggered and done.value != "rejected":
                    seen["useful"] += size
                    responses.append(world.now - first)
                    return
                if not done.triggered:
                    seen["wasted"] += size - (replica.remove(done) if inputs["cancel"] else 0)
            if retry == inputs["retries"] or tokens < 1 - 1e-9:
                return
            tokens -= inputs["retry_budget"] is not None
            yield world.timeout(
                inputs["retry_delay"] * 2**retry * (random.random() if inputs["jitter"] else 1)
            )

    def arrivals() -> Process:
        for gap, size, is_urgent in jobs:
            yield world.timeout(gap)
            seen["jobs"] += 1
            world.process(client(size, is_urgent))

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
    return replay(inputs, ((gap(), size(), random.random() < inputs["urgent_share"]) for _ in range(jobs)))
