"""The whole cell's chain through a profile: forward for the counts, backward for each waiting call's fate.

The first N states have a channel free, and the rest are the kept states of `chain.py`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...numerics.arrays import Floats, Indices, Mask
from ...numerics.growing import MOST_STATES, TooMany, last_that_matters
from ...numerics.uniformisation import (
    Moves,
    birth_death_moves,
    chain_of,
    last_jump,
    looking_ahead,
    stationary,
)
from ...over_time.forward import SolvedStep, Truncated, solve_step
from .chain import kept_states, waiting_moves
from .params import CellParams
from .truncation import Cut, cut

NOBODY = Cut(0, 0, 0)
_DEPTH = 26  # e⁻²⁶ is under `EDGE`


@dataclass(frozen=True)
class Space:
    """The states that are kept: any number of busy channels, and waiting calls up to `edge`."""

    params: CellParams
    edge: Cut

    @cached_property
    def waiting(self) -> Indices:
        """Setups and handovers, in each state with all channels busy."""
        return np.array(np.nonzero(kept_states(self.edge)))

    @cached_property
    def counts(self) -> Indices:
        """Channels busy, setups waiting and handovers waiting, in each state."""
        servers = self.params.servers
        busy = np.minimum(np.arange(servers + self.edge.states), servers)
        return np.vstack([busy, np.pad(self.waiting, ((0, 0), (servers, 0)))])

    @cached_property
    def while_full(self) -> Moves:
        return waiting_moves(self.params, self.edge)

    @cached_property
    def moves(self) -> Moves:
        servers, full = self.params.servers, self.while_full
        free = birth_death_moves(
            self.params.arrival_rate, np.arange(1, servers + 1) / self.params.mean_service
        )
        busy = servers + full.sources, servers + full.targets, full.rates
        return chain_of([*free, busy], servers + len(full.leaving))

    def place(self, setups: Indices, handovers: Indices) -> Indices:
        """The nearest of the states with all channels busy, counted among those."""
        setups = np.clip(setups, 0, self.edge.setups)
        handovers = np.clip(handovers, 0, np.minimum(self.edge.handovers, self.edge.total - setups))
        return np.searchsorted(self.waiting[0], setups) + handovers

    def draw(self) -> Floats:
        """The chance that a free channel goes to a setup, and to a handover: (2.1)."""
        tickets = self.waiting * np.array([[self.params.setup_retry_rate], [self.params.handover_retry_rate]])
        return tickets / np.maximum(tickets.sum(axis=0), 1e-300)

    def boundaries(self) -> Mask:
        """The states with as many setups, handovers, and both, as are kept, where more could come."""
        (busy, setups, handovers), edge = self.counts, self.edge
        is_last = np.array(
            [setups == edge.setups, handovers == edge.handovers, setups + handovers == edge.total]
        )
        return is_last & (busy == self.params.servers) & (_inflows(self.params) > 0)[:, None]

    def widened(self, too_likely: Mask) -> "Space":
        sizes = np.array(self.edge)
        more = (sizes // 3 + 4) * too_likely
        return _space(self.params, _cut(*(sizes + np.maximum(more, [0, 0, more.max()])).tolist()))

    def holding(self, chances: Floats) -> Cut:
        _, setups, handovers = self.counts
        counts = setups, handovers, setups + handovers
        return _cut(*(last_that_matters(np.bincount(each, chances).astype(float)) for each in counts))


def first_cut(params: CellParams, held: Cut, duration: float) -> Cut:
    """The steady state's cut, or what can arrive in the time if that is less; and at least what is `held`."""
    steady, arriving = cut(params, _DEPTH), [last_jump(rate * duration) for rate in _inflows(params)]
    arriving[0] += held.handovers
    bounds = zip(steady, held, arriving, strict=True)
    return _cut(*(max(min(usual, now + more), now) for usual, now, more in bounds))


def steady(params: CellParams) -> tuple[Space, Floats]:
    space = _space(params, cut(params, _DEPTH))
    return space, stationary(space.moves)


def advance(before: Space, chances: Floats, params: CellParams, ends: Floats) -> SolvedStep[Space]:
    """Solve a step, given the probabilities at the end of the one before.

    Channels that are added take waiting calls at once. The calls on channels that are removed stop counting.
    """
    _, setups, handovers = before.counts
    was, servers = before.params.servers, params.servers
    edge = first_cut(params, before.holding(chances), ends[-1])
    free, full = np.zeros(servers), chances[was:].copy()
    free[: min(was, servers)] = chances[: min(was, servers)]
    full[0] += chances[servers:was].sum()
    drawn = [before.place(*(before.waiting - one[:, None])) for one in np.eye(2, dtype=np.intp)]
    shares = Space(params, before.edge).draw()
    for taken in range(was, min(servers, was + before.edge.total + 1)):
        free[taken] = full[0]
        full = np.bincount(np.concatenate(drawn), (full * shares).ravel(), len(full)).astype(float)

    def truncate(space: Space) -> Truncated:
        waiting = np.bincount(space.place(setups[was:], handovers[was:]), full, space.edge.states)
        return Truncated(space.moves, np.append(free, waiting), space.boundaries())

    return solve_step(_space(params, edge), truncate, Space.widened, ends)


def owed(solutions: Sequence[SolvedStep[Space]]) -> list[Floats]:
    """The expected fates of the calls that are waiting at each step's start and at its rows' ends.

    The columns are the setups that will give up, the handovers that will be dropped, and the calls that will
    be lost for good. The last step goes on, arrivals and all, until they have left.
    """
    found: list[Floats] = []
    later: tuple[Space, Floats] | None = None
    for solved in reversed(solutions):
        space = solved.space
        moves, rewards = _one_call(space)
        settled = moves.collected(rewards)
        fates = looking_ahead(moves, settled, _before(space, *later) if later else settled, solved.ends)
        weights = solved.at[:, None, None, space.params.servers :] * space.waiting
        (setups, lost_handovers), (_, dropped) = (
            (fates.reshape(len(fates), 2, 2, -1) * weights).sum(axis=3).transpose(1, 2, 0)
        )
        found.append(np.column_stack([setups, dropped, setups + lost_handovers]))
        later = space, fates[0]
    return found[::-1]


def _one_call(space: Space) -> tuple[Moves, Floats]:
    """The chain as one waiting call sees it: a copy for a setup, then one for a handover, until it leaves.

    A move that takes one of k calls of its class takes this one with the chance 1/k. The rewards are the
    rates of being lost for good, and of being dropped as a handover.
    """
    params, full, waiting, size = space.params, space.while_full, space.waiting, space.edge.states
    here, there = waiting[:, full.sources], waiting[:, full.targets]
    mine = np.where(there < here, 1 / np.maximum(here, 1), 0)
    others = full.rates * (1 - mine) * (here > 0)
    redialling = full.rates * mine[1] * (there[0] > here[0])
    sources = np.concatenate([full.sources, size + full.sources, size + full.sources])
    targets = np.concatenate([full.targets, size + full.targets, full.targets])
    rates = np.append(others, redialling)
    leaving = np.where(waiting > 0, full.leaving, max(full.leaving.max(), 1e-300)).ravel()
    setups, handovers = (waiting > 0) / np.array([[params.setup_patience], [params.handover_patience]])
    rewards = [
        np.append(setups, handovers * (1 - params.redial_probability)),
        np.append(0 * setups, handovers),
    ]
    return Moves(sources[rates > 0], targets[rates > 0], rates[rates > 0], leaving), np.array(rewards)


def _before(space: Space, later: Space, fates: Floats) -> Floats:
    """A call's fates just before a step, from those just after its new channels have been drawn for."""
    fates, waiting = fates.reshape(2, 2, -1)[..., later.place(*space.waiting)], space.waiting
    shares, ones = Space(later.params, space.edge).draw(), np.eye(2, dtype=np.intp)
    for _ in range(min(later.params.servers - space.params.servers, space.edge.total)):
        fates = np.sum(
            [
                fates[..., space.place(*(waiting - one[:, None]))]
                * share
                * (1 - one[:, None] / np.maximum(waiting, 1))
                for one, share in zip(ones, shares, strict=True)
            ],
            axis=0,
        )
    return (fates * (waiting > 0)).reshape(2, -1)


def _inflows(params: CellParams) -> Floats:
    """The most that can join the setups, the handovers, and both."""
    redials = params.redial_probability * params.handover_rate
    return np.array([params.setup_rate + redials, params.handover_rate, params.arrival_rate])


def _cut(setups: int, handovers: int, total: int) -> Cut:
    return Cut(setups, handovers, min(max(total, setups, handovers), setups + handovers))


def _space(params: CellParams, edge: Cut) -> Space:
    if params.servers + edge.states > MOST_STATES:
        raise TooMany
    return Space(params, edge)
