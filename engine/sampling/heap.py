"""A binary min-heap of keys with one payload each, in two plain arrays, for compiled event loops."""

from ..numerics.arrays import Floats
from .compiled import inlined


@inlined
def push(keys: Floats, payloads: Floats, size: int, key: float, payload: float) -> None:
    """Add an entry to a heap that holds `size`."""
    place = size
    while place > 0 and keys[(place - 1) >> 1] > key:
        parent = (place - 1) >> 1
        keys[place], payloads[place] = keys[parent], payloads[parent]
        place = parent
    keys[place], payloads[place] = key, payload


@inlined
def pop(keys: Floats, payloads: Floats, size: int) -> None:
    """Remove entry 0, the least, from a heap that holds `size`."""
    last = size - 1
    key, payload = keys[last], payloads[last]
    place, child = 0, 1
    while child < last:
        child += (child + 1 < last) & (keys[child + 1] < keys[child])
        if keys[child] >= key:
            break
        keys[place], payloads[place] = keys[child], payloads[child]
        place, child = child, 2 * child + 1
    keys[place], payloads[place] = key, payload
