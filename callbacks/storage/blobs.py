"""Uploads, edited models and fits, kept by content across restarts and upgrades."""

import contextlib
import hashlib
import re

from callbacks.storage.opening import open_store
from callbacks.storage.store import Store, StoreError
from engine.messages import InputError

MAX_STORED_BYTES = 1_000_000_000
MAX_BLOB_BYTES = 50_000_000
_REFRESH_SECONDS = 600


def save_blob(content: bytes) -> str:
    """Keep `content` and return its id, 32 hex digits. Raises `InputError` if it cannot be kept."""
    if len(content) > MAX_BLOB_BYTES:
        raise InputError("This is too large to keep: the limit is {limit} MB.", limit=MAX_BLOB_BYTES // 10**6)
    blob_id = _identify(content)
    _keep(blob_id, content)
    return blob_id


def load_blob(blob_id: str, /) -> bytes | None:
    """The content saved under an id, or None if it is absent or damaged.

    Raises `InputError` if the store cannot be reached, which is not the same as absent.
    """
    if not re.fullmatch("[0-9a-f]{32}", blob_id):
        return None
    content = _store().get(blob_id)
    if content is None or _identify(content) != blob_id:
        _store().delete(f"{blob_id}:fresh")
        return None
    with contextlib.suppress(StoreError):
        if _store().get(f"{blob_id}:fresh") is None:  # the oldest go first, so renew what is in use
            _keep(blob_id, content)
    return content


def has_blob(blob_id: str, /) -> bool:
    """As `load_blob(blob_id) is not None`, without reading a file that is in use."""
    in_use = _store().has(blob_id) and _store().get(f"{blob_id}:fresh") is not None
    return in_use or load_blob(blob_id) is not None


def _keep(blob_id: str, content: bytes) -> None:
    _store().set(blob_id, content)
    _store().set(f"{blob_id}:fresh", b"", _REFRESH_SECONDS)


def _identify(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _store() -> Store:
    return open_store("uploads", MAX_STORED_BYTES)
