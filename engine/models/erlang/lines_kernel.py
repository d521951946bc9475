"""The many-server event loop with a limit on waiting places, and redials."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...errors import TooLarge
from ...numerics.arrays import Floats
from ...sampling.compiled import compiled
from ...sampling.heap import pop, push
from ...sampling.recorder import Recorder
from .kernel import (
    FOUND_BUSY,
    IN_TIME,
    LOST,
    OFFERED,
    TIME,
    WAIT,
    WAIT_ANSWERED,
    WORK,
    note_answer,
    note_loss,
    replace_soonest,
)

# More indices into `sums`, where OFFERED now counts attempts.
REJECTED, CALLS = WORK + 1, WORK + 2
# Indices into the loop's `counts`: the next call of those fed, the sizes of two heaps, and spare draws used.
_NEXT, _WAITING, _AWAY, _USED = range(4)
_SPARES = 2048
_MOST_ATTEMPTS, _MOST_RECORDED_ATTEMPTS, _GRACE = 200, 10, 50_000  # per call, and in all beyond that

# For so many lost calls: the delay to the next attempt, infinite if there is none, and a fresh patience.
Spares = Callable[[int], tuple[Floats, Floats]]


class Lines:
    """As `kernel.Pool`. An attempt's fate is still known on arrival, and with it the time of its redial.

    A redial brings its call's own size. `sizes` lists those of every attempt, if there is a recorder.
    If `ledgers` is set to a list, it gains arrays with a row for each attempt: its time, its wait, its loss.
    """

    def __init__(
        self,
        servers: int,
        answer_within: float,
        places: int | None,
        spares: Spares,
        recorder: Recorder | None,
    ) -> None:
        self.sums, self._counts = np.zeros(CALLS + 1), np.zeros(4, dtype=np.int64)
        self.sizes: list[float] = []
        self.ledgers: list[Floats] | None = None
        self._limits = float(answer_within), -1 if places is None else places
        self._clocks = np.zeros(2)  # of the last call fed, and of the last attempt
        self._free_at = np.zeros(servers + 1)
        self._leave_at = np.zeros((places or 0) + 1)  # a heap: when each of those waiting leaves the queue
        self._due, self._due_sizes = np.zeros(_SPARES), np.zeros(_SPARES)  # a heap of redials
        self._draw, self._spares, self._recorder = spares, spares(_SPARES), recorder

    def feed(self, gaps: Floats, sizes: Floats, patience: Floats, to_the_end: bool = False) -> None:
        """Take these calls, and the redials that come before the last of them."""
        most = _MOST_ATTEMPTS if self._recorder is None else _MOST_RECORDED_ATTEMPTS
        self._counts[_NEXT] = 0
        while not self._go_on(gaps, sizes, patience, to_the_end):
            if self.sums[OFFERED] > most * self.sums[CALLS] + _GRACE:
                raise TooLarge(
                    f"Calls are redialled more than {most} times each here, too often to play. Add servers, "
                    "lower the share that redial, or lengthen their delay.",
                    ["servers", "redial_probability", "redial_delay"],
                )
            if self._counts[_AWAY] == len(self._due):
                self._due, self._due_sizes = np.tile(self._due, 2), np.tile(self._due_sizes, 2)
            else:
                self._spares, self._counts[_USED] = self._draw(_SPARES), 0

    def drain(self) -> None:
        """Run on until the last redial has come and the last call has ended."""
        self.feed(np.zeros(0), np.zeros(0), np.zeros(0), to_the_end=True)
        self.sums[TIME] += max(float(self._free_at[:-1].max()) - self._clocks[1], 0)

    def _go_on(self, gaps: Floats, sizes: Floats, patience: Floats, to_the_end: bool) -> bool:
        advance = _advance if self._recorder is None else _advance.interpreted
        ledger = None if self.ledgers is None else np.empty((len(gaps) + _SPARES, 3))
        before = self.sums[OFFERED]
        is_done: bool = advance(
            gaps, sizes, patience, *self._spares, *self._limits, to_the_end, self._clocks, self._counts,
            self._free_at, self._leave_at, self._due, self._due_sizes, self.sums,
            self._recorder, None if self._recorder is None else self.sizes, ledger,
        )  # fmt: skip
        if self.ledgers is not None and ledger is not None:
            self.ledgers.append(ledger[: int(self.sums[OFFERED] - before)].copy())
        return is_done


@compiled
def _advance(
    gaps: Floats, sizes: Floats, patiences: Floats, delays: Floats, spare_patiences: Floats,
    answer_within: float, places: int, to_the_end: bool, clocks: Floats, counts: NDArray[np.int64],
    free_at: Floats, leave_at: Floats, due: Floats, due_sizes: Floats, sums: Floats,
    recorder: Recorder | None, attempt_sizes: list[float] | None, ledger: Floats | None,
) -> bool:  # fmt: skip
    """False if it stopped early, for more spare draws or room for redials. No limit is −1 `places`."""
    call, waiting, away, used = counts[_NEXT], counts[_WAITING], counts[_AWAY], counts[_USED]
    last_call, now, noted = clocks[0], clocks[1], 0
    while (call < len(gaps) or (to_the_end and away > 0)) and used < len(delays) and away < len(due):
        is_redial = away > 0 and (call == len(gaps) or due[0] < last_call + gaps[call])
        if is_redial:
            now, size, patience = due[0], due_sizes[0], spare_patiences[used]
            pop(due, due_sizes, away)
            away -= 1
        else:
            last_call += gaps[call]
            now, size, patience = last_call, sizes[call], patiences[call]
            call += 1
        while waiting > 0 and leave_at[0] <= now:
            pop(leave_at, leave_at, waiting)
            waiting -= 1
        start = max(free_at[0], now)
        is_rejected = start > now and waiting == places
        is_lost = is_rejected or start - now > patience
        wait = 0.0 if is_rejected else min(start - now, patience)
        leaves = now + wait if is_lost else start
        if places > 0 and wait > 0:
            push(leave_at, leave_at, waiting, leaves, leaves)
            waiting += 1
        if not is_lost:
            replace_soonest(free_at, start + size)
            sums[IN_TIME] += wait <= answer_within
            sums[WAIT_ANSWERED] += wait
            sums[WORK] += size
        elif delays[used] < np.inf:
            push(due, due_sizes, away, leaves + delays[used], size)
            away += 1
        used += is_redial or is_lost
        sums[OFFERED] += 1
        sums[CALLS] += not is_redial
        sums[FOUND_BUSY] += start > now
        sums[LOST] += is_lost
        sums[REJECTED] += is_rejected
        sums[WAIT] += wait
        if ledger is not None:
            ledger[noted, 0], ledger[noted, 1], ledger[noted, 2] = now, wait, is_lost
            noted += 1
        if attempt_sizes is not None:
            attempt_sizes.append(size)
        if recorder is not None:
            if is_redial:
                recorder.repeats.add(len(recorder.arrival_times))
            if is_lost:
                note_loss(recorder, now, wait)
            else:
                note_answer(recorder, now, start, wait, size)
    sums[TIME] += now - clocks[1]
    clocks[0], clocks[1] = last_call, now
    counts[_NEXT], counts[_WAITING], counts[_AWAY], counts[_USED] = call, waiting, away, used
    return call == len(gaps) and not (to_the_end and away > 0)
