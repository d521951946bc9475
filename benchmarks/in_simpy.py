"""Waitfront's queues in SimPy. Each function runs `jobs` arrivals from empty and gives a few metrics."""

import random
from collections import defaultdict
from collections.abc import Callable, Generator
from statistics import fmean
from typing import Any

import simpy
from peer_laws import WARM_UP, Inputs, Metrics, p95, sampler

Process = Generator[Any, Any, None]
Log = dict[str, list[float]]


def _run(world: Any, rate: float, job: Callable[[Log], Process], jobs: int, seed: int) -> Log:
    """Start a `job` at each Poisson arrival. Those after the warm-up, but for the last few, write the log."""
    log: Log = defaultdict(list)
    discarded: Log = defaultdict(list)

    def arrivals() -> Process:
        for number in range(jobs):
            yield world.timeout(random.expovariate(rate))
            world.process(job(log if WARM_UP * jobs < number < 0.97 * jobs else discarded))

    random.seed(seed)
    world.process(arrivals())
    world.run()
    return log


def _means(log: Log) -> Metrics:
    return {name: fmean(values) for name, values in log.items()}


class _Machine:
    """Jobs whose speed changes while they run. Call `settle` before a change of speed and `plan` after it."""

    def __init__(self, world: Any, speed: Callable[[int], float]) -> None:
        self._world, self._speed = world, speed
        self._left: dict[Any, float] = {}
        self._since, self._alarm = 0.0, None

    def work(self, size: float) -> Any:
        self.settle()
        done = self._world.event()
        self._left[done] = size
        self.plan()
        return done

    def settle(self) -> None:
        for job in self._left:
            self._left[job] -= (self._world.now - self._since) * self._speed(len(self._left))
        self._since = self._world.now

    def plan(self) -> None:
        self._alarm = None
        if self._left and (speed := self._speed(len(self._left))) > 1e-9:
            self._alarm = alarm = self._world.timeout(max(min(self._left.values()), 0) / speed)
            alarm.callbacks.append(self._finish)

    def _finish(self, alarm: Any) -> None:
        if alarm is self._alarm:
            self.settle()
            del self._left[done := min(self._left, key=self._left.__getitem__)]
            done.succeed()
            self.plan()


def erlang(inputs: Inputs, jobs: int, seed: int) -> Metrics:
    world = simpy.Environment()
    servers = simpy.Resource(world, inputs["servers"])
    size = sampler(inputs["mean_service"], inputs["service_scv"])
    patience = sampler(inputs["mean_patience"], inputs["patience_scv"]) if inputs["mean_patience"] else None

    def caller(log: Log) -> Process:
        arrived = world.now
        with servers.request() as turn:
            yield turn | world.timeout(patience()) if patience else turn
            log["all_busy_probability"].append(world.now > arrived)
            log["abandon_probability"].append(not turn.triggered)
            log["mean_wait"].append(world.now - arrived)
            if turn.triggered:
                yield world.timeout(size())

    return _means(_run(world, inputs["arrival_rate"], caller, jobs, seed))


def lps(inputs: Inputs, jobs: int, seed: int) -> Metrics:
    world = simpy.Environment()
    places, server = simpy.Resource(world, inputs["limit"]), _Machine(world, lambda jobs: 1 / jobs)
    size = sampler(1, inputs["service_scv"])

    def job(log: Log) -> Process:
        arrived = world.now
        with places.request() as turn:
            yield turn
            log["delay_probability"].append(world.now > arrived)
            yield server.work(size())
        log["mean_response"].append(world.now - arrived)

    log = _run(world, inputs["load"], job, jobs, seed)
    return _means(log) | {"response_p95": p95(log["mean_response"])}


def cell(inputs: Inputs, jobs: int, seed: int) -> Metrics:
    world, free = simpy.Environment(), inputs["servers"]
    rate = inputs["setup_rate"] + inputs["handover_rate"]
    waiting: dict[Any, float] = {}  # with its weight in the lottery

    def call(log: Log, kind: str | None = None) -> Process:
        nonlocal free
        kind = kind or ("setup" if random.random() * rate < inputs["setup_rate"] else "handover")
        is_dropped = False
        if free:
            free -= 1
        else:
            waiting[turn := world.event()] = inputs[f"{kind}_retry_rate"]
            yield turn | world.timeout(random.expovariate(1 / inputs[f"{kind}_patience"]))
            is_dropped = waiting.pop(turn, None) is not None
        log[f"{kind}_drop_probability"].append(is_dropped)
        if is_dropped:
            if kind == "handover" and random.random() < inputs["redial_probability"]:
                yield from call(log, "setup")
            return
        yield world.timeout(random.expovariate(1 / inputs["mean_service"]))
        if waiting:
            del waiting[winner := random.choices(list(waiting), list(waiting.values()))[0]]
            winner.succeed()
        else:
            free += 1

    return _means(_run(world, rate, call, jobs, seed))


def shared_server(inputs: Inputs, jobs: int, seed: int) -> Metrics:
    world, places, eager, tolerant = simpy.Environment(), inputs["eager_places"], 0, 0
    divides = inputs["sharing"] == "cd"
    eager_part = _Machine(world, lambda jobs: 1 / (places if divides else jobs))
    the_rest = _Machine(world, lambda _: 1 - (eager / places if divides else eager > 0))
    line, size = simpy.Resource(world), sampler(1 / inputs["eager_service_rate"], inputs["eager_scv"])
    rate = inputs["eager_load"] * inputs["eager_service_rate"] + inputs["tolerant_arrival_rate"]

    def count_eager(change: int) -> None:
        nonlocal eager
        the_rest.settle()
        eager += change
        the_rest.plan()

    def job(log: Log) -> Process:
        nonlocal tolerant
        if random.random() * rate < inputs["tolerant_arrival_rate"]:
            arrived, tolerant = world.now, tolerant + 1
            with line.request() as turn:
                yield turn
                yield the_rest.work(random.expovariate(inputs["tolerant_service_rate"]))
            tolerant -= 1
            log["mean_sojourn"].append(world.now - arrived)
            return
        is_lost = eager >= places or tolerant >= inputs["threshold"]
        log["blocking_probability"].append(is_lost)
        if not is_lost:
            count_eager(+1)
            yield eager_part.work(size())
            count_eager(-1)

    log = _run(world, rate, job, jobs, seed)
    return _means(log) | {"sojourn_p95": p95(log["mean_sojourn"])}
