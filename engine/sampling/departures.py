"""Jobs in service by when they will leave: keys and payloads in two plain arrays, for compiled event loops.

A few jobs are kept sorted, the soonest last. One pass with no branches then adds a job, which is quicker than
a heap, whose branches the processor cannot predict. A crowd becomes a heap until it has left. The caller
keeps `is_heap`, which `add` gives back.
"""

import numpy as np

from ..numerics.arrays import Floats
from .compiled import inlined
from .heap import pop, push

FEW = 48


@inlined
def soonest(size: int, is_heap: bool) -> int:
    """The place of the least key."""
    return 0 if is_heap else max(size - 1, 0)


@inlined
def add(keys: Floats, payloads: Floats, size: int, is_heap: bool, key: float, payload: float) -> bool:
    if size == FEW and not is_heap:  # in rising order they are a heap
        for low in range(FEW // 2):
            high = FEW - 1 - low
            keys[low], keys[high] = keys[high], keys[low]
            payloads[low], payloads[high] = payloads[high], payloads[low]
    as_heap = size == FEW or (is_heap and size > 1)
    if as_heap:
        push(keys, payloads, size, key, payload)
    else:
        least, its_payload = key, payload
        for place in range(np.uint64(size)):  # unsigned, to spare the test for a negative index
            other, others_payload = keys[place], payloads[place]
            swap = other < least
            keys[place] = least if swap else other
            payloads[place] = its_payload if swap else others_payload
            least = other if swap else least
            its_payload = others_payload if swap else its_payload
        keys[size], payloads[size] = least, its_payload
    return as_heap


@inlined
def remove_soonest(keys: Floats, payloads: Floats, size: int, is_heap: bool) -> None:
    if is_heap:
        pop(keys, payloads, size)
