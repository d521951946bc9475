"""JSON in which each long value is stored once, however many views hold it.

Each line is one piece. It names an earlier piece by that one's number between two tabs, and JSON text never
holds a bare tab. `assets/features/publish/contents.mjs` puts the pieces together again.
"""

import gzip
import io
from typing import Any

import orjson

_SHORTEST_PIECE = 48  # bytes; a shorter value is cheaper to repeat


class Pool:
    def __init__(self) -> None:
        self._numbers: dict[bytes, int] = {}
        self._packed = io.BytesIO()
        self._packer = gzip.GzipFile(fileobj=self._packed, mode="wb", compresslevel=6, mtime=0)

    @property
    def size(self) -> int:
        """The bytes so far, compressed."""
        self._packer.flush()
        return self._packed.tell()

    def add(self, value: Any) -> int:
        """The number of the piece that holds this value."""
        return self._number_of(self._text_of(value))

    def finish(self, contents: Any) -> bytes:
        """The whole pool as gzip, with `contents` as its last piece."""
        self._packer.write(self._text_of(contents))
        self._packer.close()
        return self._packed.getvalue()

    def _text_of(self, value: Any) -> bytes:
        if isinstance(value, dict):
            value = {key: self._text_or_number(each) for key, each in value.items()}
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            value = list(map(self._text_or_number, value))
        return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)

    def _text_or_number(self, value: Any) -> orjson.Fragment:
        text = self._text_of(value)
        return orjson.Fragment(text if len(text) < _SHORTEST_PIECE else b"\t%d\t" % self._number_of(text))

    def _number_of(self, text: bytes) -> int:
        if text not in self._numbers:
            self._numbers[text] = len(self._numbers)
            self._packer.write(text + b"\n")
        return self._numbers[text]
