"""The store of several machines: Redis."""

import contextlib
import time
from collections.abc import Iterator
from typing import cast

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from callbacks.storage.store import Store, StoreAwayError, StoreError

_PAUSE_SECONDS = 2  # after a timeout, so that a silent Redis does not slow every request
_LOCK_SECONDS = 10

# Each store keeps its own account, as Redis's eviction would let cached results push out uploads and jobs.
_WRITE = """
local key, ages, sizes, total = KEYS[1], KEYS[2], KEYS[3], KEYS[4]
local function forget(old)
    redis.call('DECRBY', total, redis.call('HGET', sizes, old) or 0)
    redis.call('HDEL', sizes, old)
    redis.call('ZREM', ages, old)
    redis.call('DEL', old)
end
forget(key)
if #ARGV == 0 then return end
redis.call('SET', key, ARGV[1])
if ARGV[2] ~= '0' then redis.call('PEXPIRE', key, ARGV[2]) end
local now, size = redis.call('TIME'), #ARGV[1] + 300
redis.call('ZADD', ages, now[1] .. '.' .. string.format('%06d', now[2]), key)
redis.call('HSET', sizes, key, size)
redis.call('INCRBY', total, size)
while tonumber(redis.call('GET', total)) > tonumber(ARGV[3]) and redis.call('ZCARD', ages) > 1 do
    forget(redis.call('ZRANGE', ages, 0, 0)[1])
end
"""


def unreachable() -> StoreError:
    return StoreAwayError(
        "The server cannot reach its Redis store. Try again, or tell whoever runs the server."
    )


class RedisStore(Store):
    def __init__(self, url: str, name: str, max_bytes: int, patience: float) -> None:
        self._prefix, self._max_bytes, self._patience = f"kayar:{name}:", max_bytes, patience
        self._paused_until = 0.0
        try:
            self._redis = redis.Redis.from_url(
                url, socket_timeout=patience, socket_connect_timeout=patience, retry=Retry(NoBackoff(), 1)
            )
        except ValueError:
            raise StoreError("KAYAR_REDIS_URL must look like redis://HOST:6379/0.") from None
        self._script = self._redis.register_script(_WRITE)

    def has(self, key: str) -> bool:
        with self._reaching():
            return bool(self._redis.exists(self._prefix + key))

    def delete(self, key: str) -> None:
        self._change(key)

    @contextlib.contextmanager
    def lock(self) -> Iterator[None]:
        lock = self._redis.lock(
            f"{self._prefix}@lock", timeout=_LOCK_SECONDS, sleep=0.005, blocking_timeout=_LOCK_SECONDS + 1
        )
        with self._reaching(), lock:
            yield

    def _read(self, key: str) -> bytes | None:
        with self._reaching():
            return cast(bytes | None, self._redis.get(self._prefix + key))

    def _write(self, key: str, value: bytes, seconds: float | None) -> None:
        self._change(key, value, round(1000 * (seconds or 0)), self._max_bytes)

    def _change(self, key: str, *arguments: bytes | int) -> None:
        with self._reaching():
            self._script([self._prefix + name for name in (key, "@ages", "@sizes", "@total")], arguments)

    @contextlib.contextmanager
    def _reaching(self) -> Iterator[None]:
        if time.monotonic() < self._paused_until:
            raise unreachable()
        try:
            yield
        except redis.RedisError as error:
            if isinstance(error, redis.TimeoutError):
                self._paused_until = time.monotonic() + _PAUSE_SECONDS
            raise unreachable() from error
