"""A finite Markov chain run forward in time: p′ = pQ, by uniformisation.

With Λ the fastest rate of leaving and P = I + Q/Λ, p(t) = Σ Poisson(k; Λt)·pPᵏ. No term is negative, so
nothing cancels. The sum is taken in whichever of three ways costs least: jump by jump; several jumps at a
time, by a banded power of P (Paterson and Stockmeyer's scheme); or by squaring a dense matrix, whose cost
hardly grows with Λt. A birth-death chain that is wanted only near the end first tries `contour`.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import scipy

from . import contour
from .arrays import Floats, Indices

Transitions = tuple[Indices, Indices, Floats]  # sources, targets and rates

MOST_SECONDS = 20.0
_MOST_DENSE = 1600  # states
_MOST_JUMPS = 1e18
_LEAPS = (1, 4, 8, 16, 32)  # jumps at a time
_BLOCK = 128  # leaps between looks at whether anything still changes
_SETTLED = 1e-10  # the most that may still change when the sum is cut short
_ROUNDING = 4e-16
_UNDERFLOW = 1e-100  # smaller chances are dropped: subnormal numbers are a hundred times as slow
_SHIFT, _MOST_ITERATIONS = 1e-13, 30
_WIDEST_BAND = 64  # up to which a banded solve beats a sparse one
_SHORT_SERIES = 20  # terms, for Λt ≤ 1


class TooStiff(ArithmeticError):
    """The rates lie too far apart to solve the chain, or to run it within `MOST_SECONDS`."""


@dataclass(frozen=True)
class Moves:
    """A generator: each transition's source, target and rate, and each state's whole rate of leaving."""

    sources: Indices
    targets: Indices
    rates: Floats
    leaving: Floats
    closed: bool = False  # nothing leaves the chain, so its chances keep their sum

    def backward(self) -> "Moves":
        """The transposed transitions, for the backward equation f′ = Qf."""
        return Moves(self.targets, self.sources, self.rates, self.leaving)

    def matrix(self) -> "scipy.sparse.csc_array":
        size = len(self.leaving)
        between = scipy.sparse.csc_array((self.rates, (self.sources, self.targets)), shape=(size, size))
        return scipy.sparse.csc_array(between - scipy.sparse.diags_array(self.leaving))

    def collected(self, rewards: Floats) -> Floats:
        """What each state earns until the chain is left, for each row of rates of reward."""
        factors = scipy.sparse.linalg.splu(-self.matrix(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
        return factors.solve(rewards.T).T


def chain_of(parts: Iterable[Transitions], size: int, closed: bool = True) -> Moves:
    """Build a chain. A move to a negative target is dropped if it is `closed`, and otherwise exits it."""
    sources, targets, rates = map(np.concatenate, zip(*parts, strict=True))
    real = (targets != sources) & (rates > 0)
    inner = real & (targets >= 0)
    counted = inner if closed else real
    leaving = np.bincount(sources[counted], rates[counted], size).astype(float)
    return Moves(sources[inner], targets[inner], rates[inner], leaving, closed)


def birth_death_moves(birth_rate: float, deaths: Floats) -> list[Transitions]:
    """The transitions of a birth-death chain on 0, 1, ..., where `deaths[k]` is the rate from k + 1 to k."""
    lower = np.arange(len(deaths))
    return [(lower, lower + 1, np.full(len(deaths), float(birth_rate))), (lower + 1, lower, deaths)]


def block_moves(block: Floats, sources: Indices, targets: Indices) -> Transitions:
    """A block of rates, repeated. `sources` and `targets` are the states of its first row and column."""
    rows, columns = np.nonzero(block)
    moved = np.add.outer(sources, rows).ravel(), np.add.outer(targets, columns).ravel()
    return (*moved, np.tile(block[rows, columns], len(sources)))


def stationary(moves: Moves) -> Floats:
    """π of a closed chain that can reach state 0, by inverse iteration on its chain of jumps.

    Fixing one state's weight would fail in overload, where an empty queue is too rare for a double. The
    shifted matrix is an M-matrix, so it needs no pivoting and its solves never subtract.
    """
    leaving, size = moves.leaving, len(moves.leaving)
    visits = np.eye(1, size)[0]
    if not leaving[0]:
        return visits
    solve = _shifted_solver(moves, moves.rates / leaving[moves.sources])
    for _ in range(_MOST_ITERATIONS):
        before, visits = visits, np.abs(solve(visits))
        visits /= visits.sum()
        if np.allclose(visits, before, rtol=1e-6, atol=1e-30):
            time = visits / np.maximum(leaving, 1e-300)
            return time / time.sum()
    raise TooStiff


def _shifted_solver(moves: Moves, shares: Floats) -> Callable[[Floats], Floats]:
    """A solver for (1 + shift)·I − Pᵀ. Its columns are diagonally dominant, so it needs no pivoting."""
    size, steps = len(moves.leaving), moves.targets - moves.sources
    below, above = int(steps.max(initial=0)), int(-steps.min(initial=0))
    if max(below, above) > _WIDEST_BAND:
        factors = scipy.sparse.linalg.splu(
            (1 + _SHIFT) * scipy.sparse.eye_array(size, format="csc")
            - scipy.sparse.csc_array((shares, (moves.targets, moves.sources)), shape=(size, size)),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        return factors.solve
    height = 2 * below + above + 1
    places = moves.sources * height + below + above + steps
    band = np.bincount(places, -shares, height * size).reshape(size, height).T
    band[below + above] += 1 + _SHIFT
    band, pivots, _ = scipy.linalg.lapack.dgbtrf(band, below, above, overwrite_ab=True)
    return lambda vector: scipy.linalg.lapack.dgbtrs(band, below, above, vector, pivots)[0]


def run(moves: Moves, start: Floats, times: Floats) -> tuple[Floats, Floats]:
    """The vector at each of these rising times, and its integral from 0 to each. Both are good to 10⁻⁹."""
    rate = float(moves.leaving.max(initial=0))
    if rate * times[-1] < 1e-18:
        return np.tile(start, (len(times), 1)), np.outer(times, start)
    jumps, size = rate * times, len(start)
    band = int(np.ptp(np.append(moves.targets - moves.sources, 0)))
    is_far = 200 < jumps[-1] < 1e5 and times[0] >= contour.NEAR_THE_END * times[-1]
    if is_far and moves.closed and (np.abs(moves.targets - moves.sources) == 1).all():
        rising = moves.targets > moves.sources
        births, deaths = (np.bincount(moves.sources, moves.rates * way, size) for way in (rising, ~rising))
        if quick := contour.solve_late(births.astype(float), deaths.astype(float), start, times):
            return quick
    leap = min(_LEAPS, key=lambda each: _series_seconds(size, band, jumps[-1], len(times), each))
    series = _series_seconds(size, band, jumps[-1], len(times), leap)
    dense = _dense_seconds(size, jumps[-1], len(times))
    # A chain often settles long before the end, so the series gets a first try even where it looks dearer.
    allowed = 1 if series <= min(dense, MOST_SECONDS) else min(dense / 4, MOST_SECONDS) / series
    found = _series(moves, rate, start, jumps, leap, allowed) if jumps[-1] < _MOST_JUMPS else None
    if found is None and dense > MOST_SECONDS:
        raise TooStiff
    at, integrals = found or _squaring(moves, rate, start, jumps)
    return at, integrals / rate


def seconds(size: float, band: int, jumps: float, times: int, settles: float = math.inf) -> float:
    """About how long `run` takes on one core, if the chain has settled after `settles` jumps.

    `band` is the furthest move up plus the furthest move down, in states.
    """
    series = min(_series_seconds(size, band, min(jumps, settles), times, leap) for leap in _LEAPS)
    return min(series, 1.25 * _dense_seconds(size, jumps, times))


def last_jump(mean: float) -> int:
    """A count that a Poisson variable passes with a chance under 10⁻¹³."""
    return int(mean + 7.5 * math.sqrt(mean) + 12)


def poisson(means: Floats, counts: Floats) -> Floats:
    """A row of chances for each mean."""
    logs = (
        np.outer(np.log(np.maximum(means, 1e-300)), counts)
        - means[:, None]
        - scipy.special.gammaln(counts + 1)
    )
    return np.exp(np.maximum(logs, -230))


def _series_seconds(size: float, band: int, jumps: float, times: int, leap: int) -> float:
    terms = last_jump(min(jumps, _MOST_JUMPS))
    weighing = times * min(terms, 15 * math.sqrt(jumps) + leap * _BLOCK) * (2e-8 + 2e-10 * size)
    if leap == 1:
        return 2e-4 + terms * (6e-6 + 5e-9 * size) + weighing
    if leap * band >= size or times * leap * size > 4e6:
        return math.inf
    power = leap * (1.5e-5 + 2.5e-9 * size * leap * band)
    leaps = terms / leap * (2e-6 + size * (8e-9 + 2.5e-10 * leap * band))
    return 2e-4 + power + leaps + weighing + leap * (1.5e-5 + 1.2e-8 * times * size)


def _dense_seconds(size: float, jumps: float, times: int) -> float:
    if size > _MOST_DENSE or jumps > _MOST_JUMPS:
        return math.inf
    squaring = 6e-5 + 4e-9 * size**2 + 6e-11 * size**2 * (size + 2 * times)
    return math.log2(2 + jumps) * squaring + _SHORT_SERIES * (3e-5 + 6e-9 * size**2)


def _one_jump(moves: Moves, rate: float) -> "scipy.sparse.csr_array":
    """P, transposed so that it multiplies a column."""
    every = np.arange(size := len(moves.leaving))
    places = np.append(moves.targets, every), np.append(moves.sources, every)
    return scipy.sparse.csr_array(
        (np.append(moves.rates, rate - moves.leaving) / rate, places), shape=(size, size)
    )


class _Banded:
    """P by its diagonals, and its power `leap` in BLAS's banded form."""

    def __init__(self, moves: Moves, rate: float, leap: int) -> None:
        size, offsets = len(moves.leaving), moves.targets - moves.sources
        down, up = -int(offsets.min(initial=0)), int(offsets.max(initial=0))
        flat = np.bincount((offsets + down) * size + moves.sources, moves.rates, (down + up + 1) * size)
        band: Floats = flat.astype(float).reshape(-1, size)
        band[down] += rate - moves.leaving
        band /= rate
        self._staying, self._diagonals = band[down], []
        for offset in (np.flatnonzero(band.any(axis=1)) - down).tolist():
            sources = slice(max(-offset, 0), size - max(offset, 0))
            targets = slice(sources.start + offset, sources.stop + offset)
            self._diagonals.append((offset, sources, targets, band[down + offset, sources]))
        power = band
        for _ in range(leap - 1):
            lower, power = power, np.zeros((len(power) + down + up, size))
            for offset, sources, targets, chances in self._diagonals:
                power[down + offset : down + offset + len(lower), sources] += chances * lower[:, targets]
        self._arguments = size, size, leap * up, leap * down, 1.0, np.asfortranarray(power)

    def leap(self, vector: Floats) -> Floats:
        return scipy.linalg.blas.dgbmv(*self._arguments, vector)

    def jump(self, vectors: Floats) -> Floats:
        moved = vectors * self._staying
        for offset, sources, targets, chances in self._diagonals:
            if offset:
                moved[:, targets] += vectors[:, sources] * chances
        return moved


def _series(
    moves: Moves, rate: float, start: Floats, jumps: Floats, leap: int, allowed: float
) -> tuple[Floats, Floats] | None:
    """The sum, with its integral in jumps; None if it has not settled within the share `allowed` of it."""
    banded = _Banded(moves, rate, leap) if leap > 1 else None
    onward: Callable[[Floats], Floats] = banded.leap if banded else _one_jump(moves, rate).__matmul__
    leaps, reach = last_jump(jumps[-1]) // leap + 1, 7.5 * np.sqrt(jumps) + 12
    # By time, then at it or up to it, then how many single jumps are still owed.
    sums, weighed = np.zeros((len(jumps), 2, leap, len(start))), np.zeros((len(jumps), 2))
    earlier, begun = np.zeros(len(start)), 0  # the sum of the vectors so far; the times that have had weight
    block, vector = np.empty((min(_BLOCK, leaps, 2 + 2**22 // len(start)), len(start))), start
    for done in range(0, leaps, len(block)):
        if done > allowed * leaps:
            return None
        vectors = block[: leaps - done]
        for row in vectors:
            row[:] = vector
            vector = onward(vector)
        vector[np.abs(vector) < _UNDERFLOW] = 0
        counts = np.arange(done * leap, (done + len(vectors)) * leap, dtype=float)
        due = max(int(np.count_nonzero(jumps - reach <= counts[-1])), begun)
        sums[begun:due, 1], weighed[begun:due, 1], begun = earlier, counts[0], due
        now = slice(int(np.count_nonzero(jumps + reach < counts[0])), due)
        if now.start < due:
            weights = _weights(jumps[now], counts)
            weighed[now] += weights.sum(axis=2)
            by_leap = weights.reshape(-1, len(vectors), leap).swapaxes(1, 2).reshape(-1, len(vectors))
            sums[now] += (by_leap @ vectors).reshape(-1, 2, leap, len(start))
        earlier += vectors.sum(axis=0)
        # A chain's rate of change never grows, so this bounds all that is still to come.
        change = np.abs(vector - vectors[-1])
        change = change.sum() if moves.closed else change.max() / max(np.abs(start).max(), _UNDERFLOW)
        if change <= max(_SETTLED / (leaps - done), _ROUNDING * leap):
            sums[begun:, 1], weighed[begun:, 1] = earlier, counts[-1] + 1
            break
    total: Floats = sums[:, :, -1].reshape(-1, len(start))
    for owed in range(leap - 2, -1, -1) if banded else ():
        assert banded
        total = banded.jump(total) + sums[:, :, owed].reshape(total.shape)
    total = total.reshape(len(jumps), 2, -1)
    whole = np.stack([np.ones(len(jumps)), jumps], axis=1)
    unfinished = np.maximum(whole - weighed, 0) * (jumps + reach > counts[-1])[:, None]
    total += unfinished[..., None] * vector
    total *= (whole / np.maximum(weighed + unfinished, 1e-300))[..., None]  # the weights' own rounding
    return total[:, 0], total[:, 1]


def _weights(means: Floats, counts: Floats) -> Floats:
    """For each mean, the chance of exactly each count of jumps, and of more."""
    weights = np.empty((len(means), 2, len(counts)))
    weights[:, 0] = poisson(means, counts)
    weights[:, 1, -1] = 0
    weights[:, 1, -2::-1] = np.cumsum(weights[:, 0, :0:-1], axis=1)
    weights[:, 1] += scipy.special.pdtrc(counts[-1], means)[:, None]
    return weights


def _squaring(moves: Moves, rate: float, start: Floats, jumps: Floats) -> tuple[Floats, Floats]:
    """Solve by repeated squaring. Each time is split into a fraction of a mean jump and whole ones."""
    one, whole = _one_jump(moves, rate), np.floor(jumps)
    weights = _weights(np.append(jumps - whole, 1), np.arange(float(_SHORT_SERIES)))
    vectors, term, flow = [start], np.eye(len(start)), np.zeros((len(start), len(start)))
    for weight in weights[-1, 0].tolist():
        flow += weight * term
        term = one @ term
        vectors.append(one @ vectors[-1])
    sums, flow = weights @ np.array(vectors[:-1]), flow.T
    at, spent, stretch = sums[:-1, 0], sums[:-1, 1], sums[-1, 1]
    digits = whole.astype(np.int64)
    while True:
        flow[flow < _UNDERFLOW] = 0
        if moves.closed:
            flow /= flow.sum(axis=1, keepdims=True)
        odd = digits % 2 == 1
        at[odd], spent[odd] = at[odd] @ flow, stretch + spent[odd] @ flow
        if not (digits := digits // 2).any():
            return at, spent
        stretch, flow = stretch + stretch @ flow, flow @ flow


def looking_ahead(moves: Moves, settled: Floats, at_end: Floats, ends: Floats) -> Floats:
    """The backward equation over an interval: its values at the start, and at each of `ends`.

    Each row of `settled` is what the states would collect if the interval never ended, and the same row of
    `at_end` is what they are worth when it does.
    """
    values = np.tile(settled, (len(ends) + 1, 1, 1))
    left = ends[-1] - np.append(0, ends)[::-1]
    for row, gap in enumerate(at_end - settled):
        if np.abs(gap).max(initial=0) > 1e-12 * np.abs(settled[row]).max(initial=0):
            values[:, row] += run(moves.backward(), gap, left)[0][::-1]
    return values
