"""The connection to Redis, and what to say when it fails, never quoting the URL with its password."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import redis

from ..errors import Invalid
from .outage import Unreachable

_PATIENCE = 2  # seconds
_DOWN = "Redis, which holds the jobs, is not answering."


class RedisLink:
    def __init__(self, url: str) -> None:
        self._down_until = 0.0
        try:
            self.pool = redis.ConnectionPool.from_url(
                url, socket_timeout=_PATIENCE, socket_connect_timeout=_PATIENCE, max_connections=1000
            )
            self.pool.connection_class(**self.pool.connection_kwargs)  # checks the options, not connecting
        except (ValueError, TypeError):
            raise Invalid(
                "WAITFRONT_REDIS_URL must look like redis://[:PASSWORD@]HOST:6379/0. Correct or unset it.",
                ["redis_url"],
            ) from None

    @contextmanager
    def reaching(self) -> Iterator[None]:
        """After a time-out, refuse at once for a while, so that a frozen Redis does not freeze the pages."""
        if time.monotonic() < self._down_until:
            raise Unreachable(_DOWN)
        try:
            yield
        except redis.TimeoutError:
            self._down_until = time.monotonic() + 2 * _PATIENCE
            raise Unreachable(_DOWN) from None
        except redis.AuthenticationError:
            raise Unreachable("Redis refuses the password. Correct WAITFRONT_REDIS_URL.") from None
        except redis.ConnectionError:
            raise Unreachable(_DOWN) from None
        except redis.RedisError as fault:
            raise Unreachable(f"Redis refuses the request ({fault}). Check its memory and disk.") from None
