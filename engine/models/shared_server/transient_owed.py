"""What will yet happen to the jobs present at each row's end, by backward equations.

`solver.by_arrival` turns that into what happens to the jobs that arrive in each row.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ...numerics import uniformisation
from ...numerics.arrays import Floats, Indices
from ...numerics.growing import MOST_STATES, TooMany
from ...numerics.qbd import Blocks
from ...numerics.uniformisation import Moves
from ...over_time.levels import SolvedLevels
from ...over_time.profile import Rows
from .params import SharedServerParams
from .policy import eager_chain, per_count
from .policy import steps as policy_of

# A chain that is left when the last of those jobs has gone, and each state's rate of reward.
Earning = tuple[Moves, Floats]


def policy_steps(params: SharedServerParams) -> Indices:
    """The step of the policy at each tolerant count, from 0; the last entry holds from there on."""
    policy = policy_of(params)
    return per_count(policy, range(len(policy))).astype(np.intp)


def most_behind(params: SharedServerParams) -> int:
    """With this many later tolerant jobs, the policy is at its last step while an earlier one remains."""
    return max(int(sum(step.length for step in policy_of(params)[:-1])) - 1, 0)


def stays(
    params: SharedServerParams,
    blocks: Sequence[Sequence[Blocks]],
    solutions: Sequence[SolvedLevels],
    rows: Rows,
) -> list[Floats]:
    """For each step, by moment: the time that the tolerant jobs present will yet stay, all together.

    They are served in order, but those who come behind them move the gate. So a state is how many of them
    are left, how many have come since, and the phase. `blocks` is by step, and by step of the policy.
    """
    # Their number only falls, so a step needs no more of them than there have been so far.
    tops = np.maximum.accumulate([max(solved.space.level[-1], 1) for solved in solutions])
    width, size, at_count = most_behind(params) + 1, len(blocks[0][0].local), policy_steps(params)

    def earning(index: int) -> Earning:
        left, behind = np.divmod(np.arange(tops[index] * width), width)
        kinds = at_count[np.minimum(left + 1 + behind, len(at_count) - 1)]
        parts = []
        for kind, each in enumerate(blocks[index]):
            here = np.flatnonzero(kinds == kind)
            above = here + (behind[here] < width - 1)
            for block, there in ((each.up, above), (each.local, here), (each.down, here - width)):
                old, new = np.nonzero(block)
                moved = np.add.outer(size * here, old).ravel(), np.add.outer(size * there, new).ravel()
                parts.append((*moved, np.tile(block[old, new], len(here))))
        return _chain(parts, size * len(left)), np.repeat(left + 1.0, size)

    def states(solved: SolvedLevels) -> Indices:
        return (solved.space.level - 1) * width * size + solved.space.phase

    return _owed(earning, states, solutions, rows)


def flushed_losses(
    steps: Sequence[SharedServerParams], size: int, solutions: Sequence[SolvedLevels], rows: Rows
) -> list[Floats]:
    """For each step, by moment: how many of the eager jobs present will be flushed or give up.

    Any change of the tolerant count ends the matter. So a state is the step of the policy, or no tolerant
    job at all; the eager count; and how many of those jobs are among the earlier ones, who stand first.
    """
    at_count, pairs = policy_steps(steps[0]), size * (size - 1) // 2
    kinds = [0, *range(len(policy_of(steps[0])))]
    if len(kinds) * pairs > MOST_STATES:
        raise TooMany
    eager, earlier = (each + 1 for each in np.tril_indices(size - 1))

    def place(kind: int | Indices, eager: Indices, earlier: Indices) -> Indices:
        return np.where(earlier > 0, kind * pairs + eager * (eager - 1) // 2 + earlier - 1, -1)

    def earning(index: int) -> Earning:
        step, parts, rewards = steps[index], [], []
        policy, pace = policy_of(step), step.eager_service_rate * step.speed
        for kind, which in enumerate(kinds):
            sub = policy[which].sub_policy
            chain, here = eager_chain(sub, size), place(kind, eager, earlier)
            served = np.minimum(earlier, sub.open_places) / np.clip(eager, 1, max(sub.open_places, 1))
            giving_up = pace * chain.gives_up[earlier]
            own = pace * chain.holds[eager] * served + giving_up
            others = np.maximum(pace * chain.leaves[eager] - own, 0) * (earlier < eager)
            entering = step.eager_load * step.eager_service_rate * policy[which].gate * chain.enters[eager]
            finishing = step.tolerant_service_rate * step.speed * (1 - chain.holds[eager]) * (kind > 0)
            flushing = step.tolerant_arrival_rate + finishing
            parts += [
                (here, place(kind, eager + 1, earlier), entering),
                (here, place(kind, eager - 1, earlier - 1), own),
                (here, place(kind, eager - 1, earlier), others),
                (here, np.full(pairs, -1), flushing),
            ]
            rewards.append(giving_up + earlier * flushing)
        return _chain(parts, len(kinds) * pairs), np.concatenate(rewards)

    def states(solved: SolvedLevels) -> Indices:
        level, phase = solved.space.level, solved.space.phase
        return place(np.where(level > 0, 1 + at_count[np.minimum(level, len(at_count) - 1)], 0), phase, phase)

    return (
        _owed(earning, states, solutions, rows) if pairs else [np.zeros(len(each.at)) for each in solutions]
    )


def _chain(parts: Iterable[tuple[Indices, Indices, Floats]], size: int) -> Moves:
    """From sources, targets and rates. A negative target leaves the chain."""
    sources, targets, rates = (np.concatenate(each) for each in zip(*parts, strict=True))
    real = (targets != sources) & (rates > 0)
    inner = real & (targets >= 0)
    leaving = np.bincount(sources[real], rates[real], size).astype(float)
    return Moves(sources[inner], targets[inner], rates[inner], leaving)


def _owed(
    earning: Callable[[int], Earning],
    states: Callable[[SolvedLevels], Indices],
    solutions: Sequence[SolvedLevels],
    rows: Rows,
) -> list[Floats]:
    """`states` says where each state of the forward chain begins; a negative one is owed nothing.

    A step may have only the first states of the next. The last step never ends. Before it, at a time t before
    a step's end, v(t) = v + ∫₀ᵗ exp(Qs)(r + Qv) ds, which holds even in a step that serves nobody.
    """
    owed: list[Floats] = []
    for index in reversed(range(len(solutions))):
        (moves, rewards), ends, solved = earning(index), rows.ends_in(index), solutions[index]
        if not owed:
            worth = moves.collected(rewards[None])[0]
            values = np.broadcast_to(worth, (len(ends) + 1, len(worth)))
        else:
            worth = worth[: len(rewards)]
            slope = rewards + moves.matrix() @ worth
            gained = uniformisation.run(moves.backward(), slope, ends)[1]  # the rows are of one length
            values = np.vstack([worth + gained[::-1], worth])
        worth, begins = values[0], states(solved)
        owed.append((solved.at[:, begins >= 0] * values[:, begins[begins >= 0]]).sum(axis=1))
    return owed[::-1]
