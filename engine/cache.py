"""Recent answers, up to a number of bytes. Answers range from a few numbers to long tables."""

from collections import OrderedDict
from collections.abc import Hashable
from threading import Lock

_KEY_BYTES = 2000  # about what a parameter object weighs


class Cache:
    """Past `capacity` bytes, whatever was used longest ago goes."""

    def __init__(self, capacity: int) -> None:
        self.capacity, self.size = capacity, 0
        self._entries: OrderedDict[Hashable, bytes] = OrderedDict()
        self._lock = Lock()

    def get(self, key: Hashable) -> bytes | None:
        with self._lock:
            if (found := self._entries.get(key)) is not None:
                self._entries.move_to_end(key)
            return found

    def put(self, key: Hashable, value: bytes) -> None:
        with self._lock:
            if key in self._entries or len(value) + _KEY_BYTES > self.capacity:
                return
            self._entries[key] = value
            self.size += len(value) + _KEY_BYTES
            while self.size > self.capacity:
                self.size -= len(self._entries.popitem(last=False)[1]) + _KEY_BYTES

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.size = 0
