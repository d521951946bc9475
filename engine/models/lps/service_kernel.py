"""The event loop of a whole service: replicas, queue orders and limits, timeouts, retries and crashes.

It cannot allocate, so it returns when its arrays are full; `service.Service` owns them and makes room.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...numerics.arrays import Floats, Mask
from ...sampling.compiled import compiled, inlined
from ...sampling.heap import pop, push
from ...sampling.histogram import bin_of
from ...sampling.recorder import Event, Reason, Recorder, State
from .kernel import slowdown_of

Ints = NDArray[np.int64]

ROUTINGS = ("least_loaded", "round_robin", "two_choices", "random")
_LEAST_LOADED, _ROUND_ROBIN, _TWO_CHOICES, _RANDOM = range(4)
ORDERS = ("fifo", "lifo", "priority", "shortest", "srpt")
_FIFO, _LIFO, _PRIORITY, _SHORTEST, _SRPT = range(5)
FULL_BUCKET = 10.0

# Columns of `sums`. These go to the row in which the job first arrived,
JOBS, SUCCEEDED, FAILED, RESPONSE, ATTEMPTS, REJECTED, DELAYED, WAITS, WAIT, WORK, WASTED = range(11)
# and these to the row in which they happen.
TIME, TIME_FULL, NUMBER_AREA, SERVING_AREA, PEAK, SENT, ANSWERED, SUMS = range(11, 19)

# An attempt has a slot: a row of `times` and one of `links`. Slot 0 stands for none.
# In service its tag is the work clock at its end, and in a queue its rank. Ties go to the earlier turn.
_FIRST_SENT, SENT_AT, _SIZE, _TAG, _TURN_SENT, TIMES = range(6)
_JOB, ROW, _TRY, _REPLICA, _PLACE, _STAGE, _IS_LATE, BEHIND = range(8)
_NOT_STARTED, _IN_SERVICE, _DISPLACED = range(3)  # stages
# Two rings run through slot 0, in the order of their deadlines: of the attempts whose client still waits, and
# of those that have yet to start. Each has two columns, for the older and the newer neighbour.
_CLIENTS, _UNSTARTED, LINKS = 8, 10, 12
# A replica has a row of `clocks`, one of `counts`, and a heap of the slots in service. Its queue is a list
# while the oldest goes first, which is quicker, and otherwise a heap in `lines`.
_WORK_CLOCK, _SINCE, _PACE, NEXT_END, CLOCKS = range(5)
PRESENT, SERVING, _HEAD, _TAIL, COUNTS = range(5)
# What is carried from call to call.
_NOW, _MARK, _ORIGIN, TOKENS, FREE, USED, _PENDING, _ARRIVED, _TURN, STATE = range(10)


class Rules(NamedTuple):
    """The inputs as plain numbers. What has no bound is infinite or huge."""

    limit: int
    room: int  # an attempt that finds this many at its replica is rejected
    contention: float
    coherency: float
    routing: int
    timeout: float
    cancel: bool
    retries: int
    retry_delay: float
    jitter: bool
    earned: float  # tokens, by each first attempt
    price: float  # tokens, of each retry
    salt: int


class Extras(NamedTuple):
    """Given None in their place, the kernel is compiled without them, and is a tenth quicker."""

    order: int
    max_wait: float
    is_measured: bool  # the speed curve
    is_crashing: bool  # all that the replicas which are no longer in use hold fails at once


@inlined
def _mixed(bits: int) -> int:
    """A 32-bit hash. No product passes 63 bits, so Python and machine code agree."""
    bits &= 0xFFFFFFFF
    bits = ((bits ^ (bits >> 16)) * 0x21F0AAAD) & 0xFFFFFFFF
    bits = ((bits ^ (bits >> 15)) * 0x735A2D97) & 0xFFFFFFFF
    return bits ^ (bits >> 15)


@inlined
def _coin(salt: int, job: int, toss: int) -> float:
    """A uniform number on (0, 1) that depends only on the job, so that it is the same in every setting."""
    return (_mixed(_mixed(job ^ salt) + salt + toss * 0x9E3779B9) + 0.5) / 2**32


@inlined
def _route(routing: int, counts: Ints, replicas: int, turn: int, coin: float) -> int:
    chosen = 0
    if routing == _LEAST_LOADED:
        fewest = counts[0, PRESENT]
        for other in range(1, replicas):
            chosen = other if counts[other, PRESENT] < fewest else chosen
            fewest = min(fewest, counts[other, PRESENT])
    elif routing == _ROUND_ROBIN:
        chosen = turn % replicas
    else:
        chosen = int(coin * replicas)
        if routing == _TWO_CHOICES:  # the rest of the coin picks one of the others
            other = (chosen + 1 + int((coin * replicas - chosen) * (replicas - 1))) % replicas
            chosen = other if counts[other, PRESENT] < counts[chosen, PRESENT] else chosen
    return chosen


@inlined
def _precedes(order: int, times: Floats, one: int, other: int) -> bool:
    if order != _FIFO and times[one, _TAG] == times[other, _TAG]:
        return times[one, _TURN_SENT] < times[other, _TURN_SENT]
    return times[one, _TAG] < times[other, _TAG]


@inlined
def _seat(
    order: int, heaps: Ints, times: Floats, links: Ints, replica: int, size: int, place: int, slot: int
) -> None:
    """Put a slot in a heap of `size` whose `place` is vacant. Slots know their places, for cancelling."""
    while place > 0 and _precedes(order, times, slot, heaps[replica, (place - 1) >> 1]):
        moved = heaps[replica, (place - 1) >> 1]
        heaps[replica, place], links[moved, _PLACE] = moved, place
        place = (place - 1) >> 1
    while 2 * place + 1 < size:
        left, right = 2 * place + 1, min(2 * place + 2, size - 1)
        child = right if _precedes(order, times, heaps[replica, right], heaps[replica, left]) else left
        moved = heaps[replica, child]
        if not _precedes(order, times, moved, slot):
            break
        heaps[replica, place], links[moved, _PLACE] = moved, place
        place = child
    heaps[replica, place], links[slot, _PLACE] = slot, place


@inlined
def _unseat(order: int, heaps: Ints, times: Floats, links: Ints, replica: int, left: int, slot: int) -> None:
    """Take a slot out of a heap, in which `left` then remain."""
    if links[slot, _PLACE] < left:
        _seat(order, heaps, times, links, replica, left, links[slot, _PLACE], heaps[replica, left])


@inlined
def _most_left(heaps: Ints, times: Floats, replica: int, size: int) -> int:
    """The slot that comes last in a heap, which is one of its leaves."""
    last = heaps[replica, size - 1]
    for place in range(size >> 1, size - 1):
        last = heaps[replica, place] if _precedes(_SRPT, times, last, heaps[replica, place]) else last
    return last


@inlined
def _rank(order: int, turn: int, row: int, size: float) -> float:
    """The lowest in a queue goes next. Among an order's equals, that is the oldest."""
    return -float(turn) if order == _LIFO else -float(row & 1) if order == _PRIORITY else size


@inlined
def _watch(links: Ints, ring: int, slot: int) -> None:
    newest = links[0, ring]
    links[slot, ring], links[slot, ring + 1] = newest, 0
    links[newest, ring + 1] = links[0, ring] = slot


@inlined
def _unwatch(links: Ints, ring: int, slot: int) -> None:
    older, newer = links[slot, ring], links[slot, ring + 1]
    links[older, ring + 1], links[newer, ring] = newer, older


def scale_work(times: Floats, clocks: Floats, state: Floats, factor: float) -> None:
    """Multiply all remaining work by `factor`. Tags and work clocks grow alike, so heaps keep their order."""
    now = state[_NOW]
    times[:, [_SIZE, _TAG]] *= factor
    clocks[:, _WORK_CLOCK] = factor * (clocks[:, _WORK_CLOCK] + (now - clocks[:, _SINCE]) * clocks[:, _PACE])
    clocks[:, _SINCE], clocks[:, NEXT_END] = now, now + factor * (clocks[:, NEXT_END] - now)


def _tell(recorder: Recorder, time: float, links: Ints, slot: int, what: str) -> None:
    comes: Event = "retries" if links[slot, _TRY] else "arrives"
    here: State = "in_service" if links[slot, _STAGE] == _IN_SERVICE else "waiting"
    told: dict[str, tuple[Event, State, Reason | None]] = {
        "admitted": (comes, here, None),
        "rejected": (comes, "lost", "rejected"),
        "started": ("starts", "in_service", None),
        "displaced": ("is_displaced", "waiting", None),
        "resumed": ("resumes", "in_service", None),
        "expired": ("leaves", "lost", "max_wait"),
        "crashed": ("leaves", "lost", "crash"),
        "answered": ("finishes", "done", None),
        "wasted": ("finishes", "lost", "timeout"),
        "cancelled": ("leaves", "lost", "timeout"),
        "abandoned": ("times_out", here, "timeout"),
    }
    recorder.add_event(time, links[slot, _JOB], links[slot, _TRY] + 1, links[slot, _REPLICA] + 1, *told[what])


@compiled
def advance(
    gaps: Floats, sizes: Floats, is_urgent: Mask, beyond: float,
    rules: Rules, extras: Extras | None, speeds: Floats, replicas: int, row: int,
    times: Floats, links: Ints, clocks: Floats, counts: Ints, heaps: Ints, lines: Ints,
    due: Floats, due_slots: Floats, state: Floats, sums: Floats, waits: Floats, responses: Floats,
    recorder: Recorder | None,
) -> int:  # fmt: skip
    """Play the jobs and `beyond` more time, and give -1; or run out of room, and give how many were played.

    Events of one instant go in the order: an end of service, a timeout, a crash or a wait that is too long,
    a retry, an arrival.
    """
    now, mark, origin, tokens = state[_NOW], state[_MARK], state[_ORIGIN], state[TOKENS]
    free, used, pending = int(state[FREE]), int(state[USED]), int(state[_PENDING])
    arrived, turn, limit = int(state[_ARRIVED]), int(state[_TURN]), rules.limit
    order, max_wait, is_measured, is_crashing = _FIFO, np.inf, False, False
    if extras is not None:
        order, max_wait, is_measured, is_crashing = extras
    present = serving = full = busiest = longest = fed = 0
    for replica in range(counts.shape[0]):
        present, serving = present + counts[replica, PRESENT], serving + counts[replica, SERVING]
        full += counts[replica, SERVING] == limit and replica < replicas
        busiest = max(busiest, counts[replica, SERVING])
        longest = max(longest, (counts[replica, PRESENT] - counts[replica, SERVING]) * (order != _FIFO))
    peak, time, time_full, number_area, serving_area = present, 0.0, 0.0, 0.0, 0.0
    slots, places, line_places = times.shape[0], heaps.shape[1], lines.shape[1]
    while used + 3 <= slots and (busiest < places or busiest == limit) and longest + 2 <= line_places:
        replica, ends = 0, clocks[0, NEXT_END]
        for other in range(1, clocks.shape[0]):
            replica = other if clocks[other, NEXT_END] < ends else replica
            ends = min(ends, clocks[other, NEXT_END])
        expires = times[links[0, _CLIENTS + 1], SENT_AT] + rules.timeout
        dropped, drops = 0, np.inf
        if max_wait < np.inf:
            dropped = links[0, _UNSTARTED + 1]
            drops = times[dropped, SENT_AT] + max_wait
        if is_crashing:
            is_crashing = False
            for other in range(replicas, counts.shape[0]):
                if counts[other, PRESENT]:  # its queue goes first, so that nothing starts there
                    dropped, drops, is_crashing = counts[other, _HEAD] or heaps[other, 0], now, True
        returns = due[0] if pending else np.inf
        own = min(ends, expires, returns, drops) if dropped else min(ends, expires, returns)
        at = min(own, mark + (gaps[fed] if fed < len(gaps) else beyond))
        step = at - now if at < np.inf else 0.0
        time, time_full = time + step, time_full + step * full
        number_area, serving_area = number_area + step * present, serving_area + step * serving
        if at == np.inf or (fed == len(gaps) and at < own):
            now = mark = now + step
            fed = -1
            break
        now = at

        joins = fails = is_rejected = False
        if ends == now:
            slot, goes = heaps[replica, 0], True
            if not links[slot, _IS_LATE]:
                _unwatch(links, _CLIENTS, slot)
                sums[links[slot, ROW], SUCCEEDED] += 1
                sums[links[slot, ROW], RESPONSE] += now - times[slot, _FIRST_SENT]
                sums[row, ANSWERED] += 1
                responses[links[slot, ROW], bin_of(now - times[slot, _FIRST_SENT])] += 1
            if recorder is not None:
                _tell(recorder, origin + now, links, slot, ("answered", "wasted")[links[slot, _IS_LATE]])
        elif expires == now:
            slot, goes, fails = links[0, _CLIENTS + 1], rules.cancel, True
            replica, links[slot, _IS_LATE] = links[slot, _REPLICA], 1
            _unwatch(links, _CLIENTS, slot)
            if recorder is not None:
                _tell(recorder, origin + now, links, slot, "cancelled" if goes else "abandoned")
        elif dropped and drops == now:
            slot, goes, fails, is_rejected = dropped, True, not links[dropped, _IS_LATE], not is_crashing
            replica = links[slot, _REPLICA]
            if fails:
                _unwatch(links, _CLIENTS, slot)
            sums[links[slot, ROW], REJECTED] += is_rejected
            sums[links[slot, ROW], DELAYED] -= is_rejected  # waits count only those that are not rejected
            if recorder is not None:
                _tell(recorder, origin + now, links, slot, "crashed" if is_crashing else "expired")
        else:
            if returns == now:
                slot = int(due_slots[0])
                pop(due, due_slots, pending)
                pending -= 1
            else:
                if not used:  # restarting the clock keeps its rounding small however long the run
                    origin, now = origin + now, 0.0
                slot, free, used, mark = free, links[free, BEHIND], used + 1, now
                times[slot, _FIRST_SENT], times[slot, _SIZE] = now, sizes[fed]
                links[slot, _JOB], links[slot, ROW], links[slot, _TRY] = arrived, row, 0
                if extras is not None:
                    links[slot, ROW] += is_urgent[fed]  # each row of the sums is then two, one for each class
                fed, arrived, tokens = fed + 1, arrived + 1, min(tokens + rules.earned, FULL_BUCKET)
                sums[links[slot, ROW], JOBS] += 1
            coin = 0.0
            if rules.routing >= _TWO_CHOICES:
                coin = _coin(rules.salt, links[slot, _JOB], 2 * links[slot, _TRY])
            replica, turn = _route(rules.routing, counts, replicas, turn, coin), turn + 1
            times[slot, SENT_AT], links[slot, _REPLICA] = now, replica
            links[slot, _STAGE], links[slot, _IS_LATE] = _NOT_STARTED, 0
            goes = fails = counts[replica, PRESENT] >= rules.room
            joins = not fails
            sums[row, SENT] += 1
            sums[links[slot, ROW], ATTEMPTS] += 1
            sums[links[slot, ROW], REJECTED] += fails
            if recorder is not None:  # noqa: SIM102 (Numba drops only this plain test)
                if fails:
                    _tell(recorder, origin + now, links, slot, "rejected")

        # The replica gains or loses an attempt.
        if joins or (goes and (min(ends, expires) == at or (dropped and drops == at))):
            # Attempts in service all progress alike, so one clock of work done on each orders their ends.
            sharing = before = counts[replica, SERVING]
            waiting = counts[replica, PRESENT] - sharing
            clock = clocks[replica, _WORK_CLOCK] + (now - clocks[replica, _SINCE]) * clocks[replica, _PACE]
            clock = times[slot, _TAG] if ends == at else clock
            if joins and order == _SRPT and sharing == limit:
                last = _most_left(heaps, times, replica, sharing)
                if times[last, _TAG] - clock > times[slot, _SIZE]:
                    sharing, waiting = sharing - 1, waiting + 1
                    _unseat(order, heaps, times, links, replica, sharing, last)
                    times[last, _TAG], links[last, _STAGE] = times[last, _TAG] - clock, _DISPLACED
                    _seat(order, lines, times, links, replica, waiting, waiting - 1, last)
                    if recorder is not None:
                        _tell(recorder, origin + now, links, last, "displaced")
            if joins:
                _watch(links, _CLIENTS, slot)
                if max_wait < np.inf:
                    _watch(links, _UNSTARTED, slot)
                waiting += 1
                if order == _FIFO:
                    links[counts[replica, _TAIL], BEHIND], links[slot, BEHIND] = slot, 0
                    counts[replica, _HEAD], counts[replica, _TAIL] = counts[replica, _HEAD] or slot, slot
                else:
                    times[slot, _TAG] = _rank(order, turn, links[slot, ROW], times[slot, _SIZE])
                    times[slot, _TURN_SENT] = turn
                    _seat(order, lines, times, links, replica, waiting, waiting - 1, slot)
                    counts[replica, _HEAD], longest = lines[replica, 0], max(longest, waiting)
            elif links[slot, _STAGE] != _NOT_STARTED:
                is_served = order != _SRPT or links[slot, _STAGE] == _IN_SERVICE
                to_do = times[slot, _TAG] - clock if is_served else times[slot, _TAG]
                work = times[slot, _SIZE] - min(max(to_do, 0.0), times[slot, _SIZE])
                sums[links[slot, ROW], WORK] += work
                sums[links[slot, ROW], WASTED] += work * links[slot, _IS_LATE]
                if is_served:
                    sharing -= 1
                    _unseat(order, heaps, times, links, replica, sharing, slot)

            # One attempt may leave the queue. All share their deadlines, so in a list it is always the head.
            is_dropped = not joins and links[slot, _STAGE] != _IN_SERVICE
            first = slot if is_dropped else counts[replica, _HEAD]
            if first and (is_dropped or sharing < limit):
                if order == _FIFO:
                    counts[replica, _HEAD] = links[first, BEHIND]
                    counts[replica, _TAIL] *= links[first, BEHIND] > 0
                else:
                    _unseat(order, lines, times, links, replica, waiting - 1, first)
                    counts[replica, _HEAD] = lines[replica, 0] if waiting > 1 else 0
                is_new = order != _SRPT or links[first, _STAGE] == _NOT_STARTED
                if is_new and max_wait < np.inf:
                    _unwatch(links, _UNSTARTED, first)
                if is_new and not is_rejected:
                    sums[links[first, ROW], WAITS] += 1
                    sums[links[first, ROW], WAIT] += now - times[first, SENT_AT]
                    waits[links[first, ROW], bin_of(now - times[first, SENT_AT])] += 1
                if not is_dropped:
                    clock, sharing = clock if sharing else 0.0, sharing + 1
                    times[first, _TAG] = clock + times[first, _SIZE if is_new else _TAG]
                    links[first, _STAGE] = _IN_SERVICE
                    _seat(order, heaps, times, links, replica, sharing, sharing - 1, first)
                    if recorder is not None:  # noqa: SIM102
                        if not joins:
                            _tell(recorder, origin + now, links, first, "started" if is_new else "resumed")
            if joins:
                sums[links[slot, ROW], DELAYED] += links[slot, _STAGE] == _NOT_STARTED
                if recorder is not None:
                    _tell(recorder, origin + now, links, slot, "admitted")
            slowdown = (
                slowdown_of(sharing, rules.contention, rules.coherency, speeds, is_measured)
                if sharing
                else 1.0
            )
            left = max(times[heaps[replica, 0], _TAG] - clock, 0.0) if sharing else np.inf
            clocks[replica, _WORK_CLOCK], clocks[replica, _SINCE] = clock, now
            clocks[replica, _PACE], clocks[replica, NEXT_END] = 1 / slowdown, now + left * slowdown
            counts[replica, SERVING] = sharing
            counts[replica, PRESENT] += 1 if joins else -1
            present, serving = present + (1 if joins else -1), serving + sharing - before
            full += (int(sharing == limit) - int(before == limit)) * (replica < replicas)
            peak, busiest = max(peak, present), max(busiest, sharing)

        if fails and links[slot, _TRY] < rules.retries and tokens >= rules.price - 1e-9:
            # The retry has a slot of its own, since the server may go on with the attempt before it.
            retry, free, used, tokens = free, links[free, BEHIND], used + 1, tokens - rules.price
            times[retry, _FIRST_SENT], times[retry, _SIZE] = times[slot, _FIRST_SENT], times[slot, _SIZE]
            links[retry, _JOB], links[retry, ROW] = links[slot, _JOB], links[slot, ROW]
            links[retry, _TRY] = links[slot, _TRY] + 1
            delay = rules.retry_delay * (1 << links[slot, _TRY])
            if rules.jitter:
                delay *= _coin(rules.salt, links[slot, _JOB], 2 * links[slot, _TRY] + 1)
            push(due, due_slots, pending, now + delay, float(retry))
            pending += 1
        elif fails:
            sums[links[slot, ROW], FAILED] += 1
            if recorder is not None:
                recorder.last_attempts.add((links[slot, _JOB], links[slot, _TRY] + 1))
        if goes:
            links[slot, BEHIND], free, used = free, slot, used - 1

    for column, amount in enumerate((time, time_full / replicas, number_area, serving_area)):
        sums[row, TIME + column] += amount
    sums[row, PEAK] = max(sums[row, PEAK], peak)
    state[_NOW], state[_MARK], state[_ORIGIN], state[TOKENS] = now, mark, origin, tokens
    state[FREE], state[USED], state[_PENDING] = free, used, pending
    state[_ARRIVED], state[_TURN] = arrived, turn
    return fed
