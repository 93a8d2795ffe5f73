"""Limits on how often something may be asked for, across all workers."""

import hashlib
import math
import time

import orjson

from callbacks.storage.opening import open_store
from engine.messages import InputError

_MAX_STORED_BYTES = 50_000_000
_WINDOW_SECONDS = 60


def count(what: str, most_a_minute: int) -> None:
    """Count one request, or refuse it with the time to wait."""
    store, key = open_store("rates", _MAX_STORED_BYTES), hashlib.sha256(what.encode()).hexdigest()[:32]
    with store.lock():
        now = time.time()
        times = [then for then in orjson.loads(store.get(key) or b"[]") if now - then < _WINDOW_SECONDS]
        if len(times) >= most_a_minute:
            raise InputError(
                "That is more than the limit of {limit} a minute. Try again in {seconds} s.",
                limit=most_a_minute,
                seconds=math.ceil(times[0] + _WINDOW_SECONDS - now),
            )
        store.set(key, orjson.dumps([*times, now]), _WINDOW_SECONDS)
