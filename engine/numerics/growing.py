"""Chains with no largest state: how far to cut one for a time interval, and running it by levels."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Indices
from .birth_death import log
from .qbd import Blocks
from .uniformisation import Moves, block_moves, chain_of

MOST_STATES = 200_000
EDGE = 1e-11  # the most chance that may lie at a cut
NEGLIGIBLE = 1e-13  # chance that is dropped between steps
_DEPTH = 27  # e⁻²⁷ is well under `EDGE`
_SPREADS = 6.5


class TooMany(ArithmeticError):
    """The chain would need more than `MOST_STATES`."""


@dataclass(frozen=True)
class Reach:
    """The highest count that matters during a time interval and after it, and when all has settled."""

    during: int
    after: int
    settles: float


def reach(
    births: float,
    deaths: Callable[[Floats], Floats],
    top: int,
    duration: float,
    variability: float = 1,
    floor: int = 0,
    ceiling: float = math.inf,
) -> Reach:
    """A guess from a birth-death likeness of the chain, whose count starts between `floor` and `top`.

    It is the least of three bounds: every arrival stays; a random walk from any level up; and the steady
    state's own tail. It never passes `ceiling`. A guess that is too low costs a second run, never accuracy.
    """
    if top - floor > MOST_STATES:
        return Reach(int(min(top, ceiling)), int(min(top, ceiling)), math.inf)
    arrivals, noise = births * duration, _SPREADS * math.sqrt(variability)
    most = top + arrivals + noise * math.sqrt(arrivals) + 10 * bool(births)
    length = top - floor + 256
    while True:
        counts = np.arange(floor + 1.0, floor + length + 1)
        rates = deaths(counts)
        weights = np.cumsum(log(max(births, 1e-300)) - log(np.maximum(rates, 1e-300)))
        is_past = weights < np.maximum.accumulate(np.maximum(weights, 0)) - _DEPTH * variability
        steady = counts[is_past.argmax()] if is_past.any() else math.inf
        slowest = np.minimum.accumulate(rates[top - floor :][::-1])[::-1]
        walks = (births - slowest) * duration, noise * np.sqrt((births + slowest) * duration)
        walk = (counts[top - floor :] + np.maximum(walks[0], 0) + walks[1]).min() + 10
        held = max(steady, top + 4) if slowest[0] > births or steady > top else math.inf
        during = min(most, walk, held)
        if during <= counts[-1] or length > MOST_STATES:
            break
        length *= 4
    after = min(max(steady, top + walks[0][0] + walks[1][0]), during)
    settles = 0.2 * (during - floor) ** 2 / max(births, rates[0], 1e-300) if during == held else math.inf
    return Reach(math.ceil(min(during, ceiling)), math.ceil(min(after, ceiling)), settles)


def last_that_matters(chances: Floats, negligible: float = NEGLIGIBLE) -> int:
    """The last index beyond which only a negligible chance lies."""
    return max(len(chances) - 1 - int(np.searchsorted(np.cumsum(chances[::-1]), negligible)), 0)


@dataclass(frozen=True)
class Ladder:
    """A quasi-birth-death chain that is cut at some level. States are numbered level by level."""

    moves: Moves
    level: Indices  # of each state
    rising: Floats  # each state's rate of moves up; at the cut they change only the phase

    @property
    def phase(self) -> Indices:
        return np.arange(len(self.level)) - np.searchsorted(self.level, self.level)


def ladder(runs: Iterable[tuple[Blocks, int]]) -> Ladder:
    """Build a chain from level 0 up. Each run is a level's blocks, and how many levels in a row have them."""
    parts, sizes, rising, first = [], [], [], 0
    listed = [(blocks, count) for blocks, count in runs if count > 0]
    for index, (blocks, count) in enumerate(listed):
        size = len(blocks.local)
        starts = first + size * np.arange(count)
        above, below = starts + size, starts - blocks.down.shape[1]
        if index == len(listed) - 1:
            above[-1] = starts[-1] if blocks.up.shape[1] == size else -blocks.up.shape[1]
        for block, bases in ((blocks.up, above), (blocks.local, starts), (blocks.down, below)):
            parts.append(block_moves(block, starts, bases))
        sizes += [size] * count
        rising.append(np.tile(blocks.up.sum(axis=1), count))
        first += size * count
    return Ladder(chain_of(parts, first), np.repeat(np.arange(len(sizes)), sizes), np.concatenate(rising))
