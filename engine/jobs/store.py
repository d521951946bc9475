"""Where jobs live: a Huey queue and its key-value store, holding JSON and never pickles."""

import json
import os
from pathlib import Path
from typing import Any

from huey import Huey, SqliteHuey
from huey.constants import EmptyData
from huey.registry import Message
from huey.serializer import Serializer

from ..errors import Invalid


def data_dir() -> Path:
    return Path(os.environ.get("WAITFRONT_DATA_DIR") or Path.home() / ".waitfront").expanduser().resolve()


class _JsonMessages(Serializer):  # type: ignore[misc]
    def _serialize(self, message: Message) -> bytes:
        return json.dumps(message._asdict()).encode()

    def _deserialize(self, data: bytes) -> Message:
        fields = json.loads(data)
        return Message(**fields | {"args": tuple(fields["args"])})


class Store:
    def __init__(self, folder: Path) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Invalid(
                f"Jobs cannot be kept in {folder}: {error.strerror}. "
                "Name a writable folder with --data-dir or WAITFRONT_DATA_DIR.",
                ["data_dir"],
            ) from None
        self.huey: Huey = SqliteHuey(
            "waitfront",
            filename=str(folder / "jobs.sqlite"),
            serializer=_JsonMessages(),
            results=False,
            timeout=30,
            fsync=False,
        )

    def get(self, key: str) -> Any:
        data = self.huey.storage.peek_data(key)
        return None if data is EmptyData else json.loads(bytes(data))

    def get_many(self, keys: list[str]) -> list[Any]:
        found = self.huey.storage.peek_many(keys)
        return [json.loads(bytes(found[key])) if key in found else None for key in keys]

    def put(self, key: str, value: Any) -> None:
        self.huey.storage.put_data(key, json.dumps(value).encode())

    def put_once(self, key: str, value: Any) -> bool:
        """Write unless the key is taken. Among racing writers exactly one gets True."""
        return bool(self.huey.storage.put_if_empty(key, json.dumps(value).encode()))

    def series(self, prefix: str) -> list[Any]:
        """The values under prefix/0, prefix/1, ... up to the first gap."""
        values: list[Any] = []
        while True:
            for value in self.get_many([f"{prefix}/{len(values) + offset}" for offset in range(64)]):
                if value is None:
                    return values
                values.append(value)
