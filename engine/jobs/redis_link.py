"""The connection to Redis, and what to say when it fails, never quoting the URL with its password."""

import itertools
import re
import secrets
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import redis

from ..core import Invalid, Unreachable

_TIMEOUT_SECONDS = 2  # seconds
_FILE_LIFETIME_SECONDS = 15 * 60
_PIECE_BYTES = 1 << 20  # small enough to pass within the timeout
_FILES = "waitfront.files."
_DOWN = "Redis, which holds the jobs, is not answering."


class RedisLink:
    def __init__(self, url: str) -> None:
        self._down_until = 0.0
        try:
            parts = urlsplit(url)
            # The client would take any other path for database 0, and half of a password for the host.
            if parts.scheme != "unix" and (
                not re.fullmatch("/?|/[0-9]+/?", parts.path) or "@" in parts.query + parts.fragment
            ):
                raise ValueError
            self.pool = redis.ConnectionPool.from_url(
                url,
                socket_timeout=_TIMEOUT_SECONDS,
                socket_connect_timeout=_TIMEOUT_SECONDS,
                max_connections=1000,
            )
            self.pool.connection_class(**self.pool.connection_kwargs)  # checks the options, not connecting
        except (ValueError, TypeError):
            raise Invalid(
                "WAITFRONT_REDIS_URL must look like redis://[:PASSWORD@]HOST:6379/0, where 0 is the number "
                "of the database. In a password, write / as %2F, ? as %3F and # as %23. Correct or unset it.",
                ["redis_url"],
            ) from None
        self._client: Any = redis.Redis(connection_pool=self.pool)

    def send(self, name: str, path: Path) -> None:
        """Keep a file as a list of pieces, which gets its name only once it is whole."""
        key, client = _FILES + name, self._client
        with self.translating_errors():
            if client.expire(key, _FILE_LIFETIME_SECONDS):
                return
            draft, piece = f"{key}.{secrets.token_hex(8)}", None
            with path.open("rb") as file:
                while piece != b"":  # the last piece is empty, so that an empty file has one
                    piece = file.read(_PIECE_BYTES)
                    client.pipeline().rpush(draft, piece).expire(draft, _FILE_LIFETIME_SECONDS).execute()
            client.rename(draft, key)

    def pieces(self, name: str) -> Iterator[bytes]:
        with self.translating_errors():
            for place in itertools.count():
                if (piece := self._client.lindex(_FILES + name, place)) is None:
                    raise FileNotFoundError(name)
                if not piece:
                    return
                yield piece

    def erase(self, uploads: Collection[str]) -> bool:
        """Drop their files, and have Redis rewrite its log and snapshot. False if it is busy writing one."""
        client = self._client
        for key in client.scan_iter(f"{_FILES}*", count=1000):
            if key.decode().removeprefix(_FILES).partition("/")[0] in uploads:
                client.delete(key)
        with suppress(redis.ResponseError):  # a hosted Redis may forbid these commands
            state = client.info("persistence")
            if state["aof_rewrite_in_progress"] or state["rdb_bgsave_in_progress"]:
                return False
            if state["aof_enabled"]:
                client.bgrewriteaof()
            if client.config_get("save").get("save"):
                client.bgsave(schedule=True)
        return True

    @contextmanager
    def translating_errors(self) -> Iterator[None]:
        """After a time-out, refuse at once for a while, so that a frozen Redis does not freeze the pages."""
        if time.monotonic() < self._down_until:
            raise Unreachable(_DOWN)
        try:
            yield
        except redis.TimeoutError:
            self._down_until = time.monotonic() + 2 * _TIMEOUT_SECONDS
            raise Unreachable(_DOWN) from None
        except redis.AuthenticationError:
            raise Unreachable("Redis refuses the password. Correct WAITFRONT_REDIS_URL.") from None
        except redis.ConnectionError:
            raise Unreachable(_DOWN) from None
        except redis.RedisError as fault:
            raise Unreachable(f"Redis refuses the request ({fault}). Check its memory and disk.") from None
