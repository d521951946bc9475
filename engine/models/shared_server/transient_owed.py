"""What will yet happen to the jobs present at each row's end, by backward equations.

`solver.by_arrival` turns that into what happens to the jobs that arrive in each row.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ...numerics import uniformisation
from ...numerics.arrays import Floats, Indices
from ...numerics.growing import MOST_STATES, TooMany
from ...numerics.qbd import Blocks
from ...numerics.uniformisation import Moves, block_moves, chain_of
from ...over_time.levels import SolvedLevels
from ...over_time.profile import Rows
from .params import SharedServerParams
from .policy import eager_chain, last_change, step_at
from .policy import steps as policy_of

# A chain that is left when the last of those jobs has gone, and each state's rate of reward.
Earning = tuple[Moves, Floats]


def most_behind(params: SharedServerParams) -> int:
    """How many later tolerant jobs keep the policy at its last step while an earlier one remains."""
    return max(last_change(policy_of(params)) - 1, 0)


def stays(
    params: SharedServerParams,
    blocks: Sequence[Sequence[Blocks]],
    solutions: Sequence[SolvedLevels],
    rows: Rows,
) -> list[Floats]:
    """The total time in the system still ahead of the tolerant jobs present, by step and moment.

    They are served in order, but those who come behind them move the gate. So a state is how many of them
    are left, how many have come since, and the phase. `blocks` is by step, and by step of the policy.
    """
    # Their number only falls, so a step needs no more of them than there have been so far.
    tops = np.maximum.accumulate([max(solved.space.level[-1], 1) for solved in solutions])
    width, size = most_behind(params) + 1, len(blocks[0][0].local)

    def earning(index: int) -> Earning:
        left, behind = np.divmod(np.arange(tops[index] * width), width)
        kinds = step_at(policy_of(params), left + 1 + behind)
        parts = []
        for kind, each in enumerate(blocks[index]):
            here = np.flatnonzero(kinds == kind)
            above = here + (behind[here] < width - 1)
            for block, there in ((each.up, above), (each.local, here), (each.down, here - width)):
                parts.append(block_moves(block, size * here, size * there))
        return chain_of(parts, size * len(left), closed=False), np.repeat(left + 1.0, size)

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
    pairs = size * (size - 1) // 2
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
            entering = step.eager_arrival_rate * policy[which].gate * chain.enters[eager]
            finishing = step.tolerant_service_rate * step.speed * (1 - chain.holds[eager]) * (kind > 0)
            flushing = step.tolerant_arrival_rate + finishing
            parts += [
                (here, place(kind, eager + 1, earlier), entering),
                (here, place(kind, eager - 1, earlier - 1), own),
                (here, place(kind, eager - 1, earlier), others),
                (here, np.full(pairs, -1), flushing),
            ]
            rewards.append(giving_up + earlier * flushing)
        return chain_of(parts, len(kinds) * pairs, closed=False), np.concatenate(rewards)

    def states(solved: SolvedLevels) -> Indices:
        level, phase = solved.space.level, solved.space.phase
        return place(np.where(level > 0, 1 + step_at(policy_of(steps[0]), level), 0), phase, phase)

    return (
        _owed(earning, states, solutions, rows) if pairs else [np.zeros(len(each.at)) for each in solutions]
    )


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
