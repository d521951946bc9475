"""Lost calls that come again as a Poisson stream: Extended Erlang B for any loss, and the same over time."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ...core import Kind
from ...numerics.arrays import Floats
from .params import CallerParams

_MOST_STEPS = 80
_MOST_ATTEMPTS = 1e12  # per call
_CAVEAT = (
    "This is an approximation, because it assumes that redials come much later. A quick redial finds the "
    "same busy period and is more often lost. A simulation takes that into account."
)
OVER_TIME_CAVEAT = (
    "This is an approximation, because it assumes that redials are spread evenly. Quick redials come in "
    "bunches and are more often lost, which only a simulation shows."
)
USUAL_ROUNDS = 4  # how often `Redials.settle` solves an interval
_MOST_ROUNDS, _CLOSE_ENOUGH = 20, 1e-5

Played = TypeVar("Played")


@dataclass(frozen=True)
class Redials:
    """The mean number y of callers who will redial follows y′ = p·(rate of loss) − y/`delay`."""

    share: float  # p
    delay: float

    def settle(
        self, away: float, fresh: float, duration: float, play: Callable[[float], tuple[Played, float]]
    ) -> tuple[Played, float]:
        """Solve one interval at the rate of attempts that its own losses cause. Also returns y at its end.

        `away` is y at its start, `fresh` the rate of new calls, and `play` gives the calls lost at a rate.
        Both rates are held level through the interval. Secants find the root, as in `offered_load`.
        """
        returning = -math.expm1(-duration / self.delay)
        in_time = self.share * (1 - returning * self.delay / duration)  # of its losses, those back within it
        rate = least = fresh + away * returning / duration
        slope, before = 1.0, None
        for _ in range(_MOST_ROUNDS):
            played, lost = play(rate)
            gap = least + in_time * lost / duration - rate
            if abs(gap) <= _CLOSE_ENOUGH * rate:
                break
            if before and rate != before[0]:
                slope = min(max((before[1] - gap) / (rate - before[0]), 1 - in_time, 1 / _MOST_ATTEMPTS), 1)
            before, rate = (rate, gap), max(rate + gap / slope, least)
        return played, away * (1 - returning) + (self.share - in_time) * lost


def offered_load(load: Floats, redialling: float, answered_at: Callable[[Floats], Floats]) -> Floats:
    """The a of a = a₀/(1 − p·loss(a)), in erlangs, from the share of attempts answered at a load.

    The calls that leave for good, a(1 − p·loss(a)), rise concavely in a with a slope from 1 − p to 1. So
    secants from a₀ climb to the root and never pass it.
    """
    offered, slope, before = load, np.ones_like(load), None
    for _ in range(_MOST_STEPS):
        settled = offered * (1 - redialling + redialling * answered_at(offered))
        is_open = (np.abs(load - settled) > 1e-13 * load) & (offered < _MOST_ATTEMPTS * load)
        if not is_open.any():
            break
        if before:
            moved = offered != before[0]
            slope = np.where(moved, (settled - before[1]) / np.where(moved, offered - before[0], 1), slope)
        before = offered, settled
        step = (load - settled) / np.clip(slope, max(1 - redialling, 1 / _MOST_ATTEMPTS), 1)
        offered = np.clip(offered + is_open * step, load, _MOST_ATTEMPTS * load)
    return offered


def kind_of(callers: CallerParams, otherwise: Kind = "exact") -> Kind:
    return "approximation" if callers.redials else otherwise


def caveats(callers: CallerParams) -> list[str]:
    return [_CAVEAT] * callers.redials
