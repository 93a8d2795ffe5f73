"""Which store the environment points to."""

import os
from functools import cache

from callbacks.storage.disk import DiskStore
from callbacks.storage.store import Store, StoreError


def redis_url() -> str | None:
    return os.environ.get("KAYAR_REDIS_URL") or None


def missing_extra() -> StoreError:
    return StoreError("KAYAR_REDIS_URL is set, but Kayar was installed without its “redis” extra.")


def open_store(name: str, max_bytes: int, *, patience: float = 5.0) -> Store:
    """The store that the environment points to now; `patience` is the seconds to wait for a busy one."""
    return _open(name, max_bytes, patience, redis_url())


@cache
def _open(name: str, max_bytes: int, patience: float, url: str | None) -> Store:
    if url is None:
        return DiskStore(name, max_bytes, patience)
    try:
        from callbacks.storage.shared import RedisStore
    except ImportError:
        raise missing_extra() from None
    return RedisStore(url, name, max_bytes, patience)
