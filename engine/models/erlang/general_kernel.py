"""The many-server event loop with every feature: a queue limit, redials, and the steps of a profile."""

from collections.abc import Callable

import numpy as np

from ...core import TooLarge
from ...numerics.arrays import Counts, Floats
from ...sampling.compiled import compiled, inlined
from ...sampling.heap import pop, push
from .kernel import FOUND_BUSY, IN_TIME, LOST, OFFERED, TIME, WAIT, WAIT_ANSWERED, WORK, replace_soonest

# For some number of lost calls: the delay to the next attempt, infinite if there is none, and a new patience.
DrawRedials = Callable[[], tuple[Floats, Floats]]

# More indices into `sums`, where OFFERED now counts attempts.
REJECTED, CALLS = WORK + 1, WORK + 2
MOST_ATTEMPTS, GRACE = 200, 50_000  # for each call, and in all beyond that
# The columns of `steps`. The last two are how fast a patience and a redial's delay are used up.
_START, _SERVERS, _GIVING_UP, _REDIALLING = range(4)
# The kernel's `counts`: calls taken, calls waiting, redials due, and draws used; then its place in the steps.
_CALL, _WAITING, _AWAY, _USED, _ON_DUTY, _REMOVED, _NEXT_STEP, _STEP = range(8)
_FIRST_ROOM = 256  # for redials that are due


class GeneralPool:
    """As `kernel.Pool`: an attempt's fate is known on arrival, and with it the time of its redial.

    A redial brings its call's own size. `places` is the queue limit. If `ledgers` is set to a list, it gains
    arrays with a column for each attempt: its time, the end of its wait, its size, whether it was lost, and
    whether it was a redial.
    """

    def __init__(self, servers: int, answer_within: float, places: int | None, redials: DrawRedials) -> None:
        self.sums = np.zeros(CALLS + 1)
        self.ledgers: list[Floats] | None = None
        self.removals = np.zeros(0)
        self._steps: Floats | None = None
        self._limits = float(answer_within), -1 if places is None else places
        self._clocks = np.zeros(2)  # of the last call fed, and of the last attempt
        self._counts = np.zeros(8, dtype=np.int64)
        self._free_at = np.zeros((2, servers + 1))  # a heap: when each server comes free, and its attempt
        self._leave_at = np.zeros((places or 0) + 1)  # a heap: when each of those waiting leaves the queue
        self._due = np.zeros((2, _FIRST_ROOM))  # a heap: when each redial comes, and its size
        self._draw, self._drawn = redials, redials()

    def follow(self, steps: Floats, rng: np.random.Generator) -> None:
        """Go through these steps, whose calls must then come in one `feed`. The last row is the end.

        `servers` must be the most in any step. Afterwards `removals` has, for each server that went off
        duty in turn, the attempt that it was serving, or −1. Until then it has the coins that choose them.
        """
        self._steps = steps
        self.removals = rng.random(int(np.maximum(-np.diff(steps[:, _SERVERS]), 0).sum()))

    def feed(
        self, gaps: Floats, sizes: Floats, patience: Floats,
        to_the_end: bool = False, most_attempts: float | None = None, in_python: bool = False,
    ) -> None:  # fmt: skip
        """Take these calls, and the redials that come before the last of them, or else all redials."""
        advance, self._counts[_CALL] = _advance.run_in_python if in_python else _advance, 0
        while True:
            ledger = None if self.ledgers is None else np.empty((5, len(gaps) + len(self._drawn[0])))
            before = self.sums[OFFERED]
            (free_at, serving), (due, due_sizes) = self._free_at, self._due
            is_done = advance(
                gaps, sizes, patience, *self._drawn, *self._limits, to_the_end, self._clocks, self._counts,
                free_at, serving, self._leave_at, due, due_sizes, self.sums,
                self._steps, self.removals, ledger,
            )  # fmt: skip
            if self.ledgers is not None and ledger is not None:
                self.ledgers.append(ledger[:, : int(self.sums[OFFERED] - before)].copy())
            if is_done:
                return
            self._require_few_attempts(most_attempts)
            if self._counts[_AWAY] == self._due.shape[1]:
                self._due = np.tile(self._due, 2)
            else:
                self._drawn, self._counts[_USED] = self._draw(), 0

    def drain(self) -> None:
        """Run on until the last redial has come and the last call has ended."""
        self.feed(np.zeros(0), np.zeros(0), np.zeros(0), to_the_end=True)
        self.sums[TIME] += max(float(self._free_at[0, :-1].max()) - self._clocks[1], 0)

    def _require_few_attempts(self, most: float | None) -> None:
        if self.sums[OFFERED] > (most or MOST_ATTEMPTS * self.sums[CALLS] + GRACE):
            problem = f"Calls are redialled more than {MOST_ATTEMPTS} times each here, too often to play."
            if most:
                problem = f"Redials take a run past {most:,} attempts, too many to play."
            raise TooLarge(
                f"{problem} Add servers, lower the share that redial, or lengthen their delay.",
                ["servers", "redial_probability", "redial_delay"],
            )


@inlined
def _used_up_at(amount: float, steps: Floats, column: int, step: int, now: float, by: float) -> float:
    """When an amount is used up, at each step's rate in a column. It is exact only if it is before `by`.

    `step` is the step of `now`, or an earlier one.
    """
    while step + 1 < len(steps) and steps[step + 1, _START] <= by:
        if steps[step + 1, _START] > now:
            used = steps[step, column] * (steps[step + 1, _START] - now)
            if not used < amount:
                break
            amount, now = amount - used, steps[step + 1, _START]
        step += 1
    return now + amount / steps[step, column] if steps[step, column] > 0 else np.inf


@inlined
def _remove_server(free_at: Floats, serving: Floats, on_duty: int, time: float, coin: float) -> float:
    """An idle server goes first, and otherwise any. Gives the attempt that it is serving, or −1."""
    place = int(coin * on_duty) if free_at[0] > time else 0
    attempt = serving[place] if free_at[place] > time else -1.0
    push(free_at, serving, place, -1.0, 0.0)  # which lifts it to the top
    pop(free_at, serving, on_duty)
    return attempt


@compiled
def _advance(
    gaps: Floats, sizes: Floats, patiences: Floats, delays: Floats, new_patiences: Floats,
    answer_within: float, places: int, to_the_end: bool, clocks: Floats, counts: Counts,
    free_at: Floats, serving: Floats, leave_at: Floats, due: Floats, due_sizes: Floats, sums: Floats,
    steps: Floats | None, removals: Floats, ledger: Floats | None,
) -> bool:  # fmt: skip
    """False if it stopped early, for more draws or more room for redials. No queue limit is −1 `places`."""
    call, waiting, away, used = counts[_CALL], counts[_WAITING], counts[_AWAY], counts[_USED]
    on_duty, removed, next_step, step = counts[_ON_DUTY], counts[_REMOVED], counts[_NEXT_STEP], counts[_STEP]
    last_call, now, noted, is_over = clocks[0], clocks[1], 0, False
    while (call < len(gaps) or to_the_end) and used < len(delays) and away < len(due):
        next_call = last_call + gaps[call] if call < len(gaps) else np.inf
        is_redial = away > 0 and due[0] < next_call
        comes = due[0] if is_redial else next_call
        if steps is not None:
            # The servers change once no call can start before the change, which may lie ahead of `comes`.
            while next_step < len(steps) and steps[next_step, _START] <= max(comes, free_at[0]):
                change = steps[next_step, _START]
                while on_duty > steps[next_step, _SERVERS]:
                    removals[removed] = _remove_server(free_at, serving, on_duty, change, removals[removed])
                    on_duty, removed = on_duty - 1, removed + 1
                while on_duty < steps[next_step, _SERVERS]:
                    push(free_at, serving, on_duty, change, -1.0)
                    on_duty += 1
                next_step += 1
            while step + 1 < len(steps) and steps[step + 1, _START] <= comes:
                step += 1
        if comes == np.inf:
            is_over = True
            break
        now = comes
        if is_redial:
            size, patience = due_sizes[0], new_patiences[used]
            pop(due, due_sizes, away)
            away -= 1
        else:
            last_call, size, patience = now, sizes[call], patiences[call]
            call += 1
        while waiting > 0 and leave_at[0] <= now:
            pop(leave_at, leave_at, waiting)
            waiting -= 1
        start, deadline = max(free_at[0], now), now + patience
        if steps is not None:
            deadline = _used_up_at(patience, steps, _GIVING_UP, step, now, start) if start > now else now
        is_rejected = start > now and waiting == places
        leaves = now if is_rejected else min(start, deadline)
        is_lost, wait = leaves < start, leaves - now
        if places > 0 and wait > 0:
            push(leave_at, leave_at, waiting, leaves, leaves)
            waiting += 1
        if not is_lost:
            if steps is None:
                replace_soonest(free_at, start + size)
            else:
                free_at[on_duty], serving[on_duty] = start + size, sums[OFFERED]
                pop(free_at, serving, on_duty + 1)
            sums[IN_TIME] += wait <= answer_within
            sums[WAIT_ANSWERED] += wait
            sums[WORK] += size
        elif delays[used] < np.inf:
            back, end = leaves + delays[used], np.inf
            if steps is not None:
                end = steps[len(steps) - 1, _START]
                back = _used_up_at(delays[used], steps, _REDIALLING, step, leaves, end)
            if back < end:
                push(due, due_sizes, away, back, size)
                away += 1
        used += is_redial or is_lost
        sums[OFFERED] += 1
        sums[CALLS] += not is_redial
        sums[FOUND_BUSY] += start > now
        sums[LOST] += is_lost
        sums[REJECTED] += is_rejected
        sums[WAIT] += wait
        if ledger is not None:
            ledger[0, noted], ledger[1, noted], ledger[2, noted] = now, leaves, size
            ledger[3, noted], ledger[4, noted] = is_lost, is_redial
            noted += 1
    sums[TIME] += now - clocks[1]
    clocks[0], clocks[1] = last_call, now
    counts[_CALL], counts[_WAITING], counts[_AWAY], counts[_USED] = call, waiting, away, used
    counts[_ON_DUTY], counts[_REMOVED], counts[_NEXT_STEP], counts[_STEP] = on_duty, removed, next_step, step
    return is_over if to_the_end else call == len(gaps)
