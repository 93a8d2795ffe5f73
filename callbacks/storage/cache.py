"""Results kept by the content of their request and of the code that computed them."""

import contextlib
import hashlib
from collections.abc import Callable
from importlib import metadata
from pathlib import Path

from callbacks.storage.opening import open_store
from callbacks.storage.store import StoreError

MAX_CACHE_BYTES = 250_000_000
MAX_RESULT_BYTES = 20_000_000
_PATIENCE = 0.25  # seconds: past this, computing is quicker than waiting
_PACKAGES = ("engine", "data", "layouts", "callbacks")
_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "plotly", "dash", "dash-mantine-components", "babel")


def fingerprint(root: Path) -> bytes:
    """A digest of the code, bundled data and catalogues under `root`, and of the libraries' versions."""
    digest = hashlib.sha256(" ".join(map(metadata.version, _LIBRARIES)).encode())
    for package in _PACKAGES:
        for path in sorted((root / package).rglob("*")):
            if "__pycache__" not in path.parts and path.is_file():
                digest.update(path.relative_to(root).as_posix().encode())
                digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.digest()


# Taken at import: later, the files may no longer be the code that this process runs.
_FINGERPRINT = fingerprint(Path(__file__).parents[2])


def name_for(key: bytes) -> str:
    """A name in a store for this key under today's code."""
    return hashlib.sha256(_FINGERPRINT + key).hexdigest()


def cached(key: bytes, compute: Callable[[], bytes]) -> bytes:
    """`compute()`, or what it gave any worker for the same key. A cache that fails is simply not used.

    The key must hold everything but the code that the result depends on, the language included.
    """
    name = name_for(key)
    store = result = None
    with contextlib.suppress(StoreError):
        store = open_store("cache", MAX_CACHE_BYTES, patience=_PATIENCE)
        result = store.get(name)
    if result is None:
        result = compute()
        if store and len(result) <= MAX_RESULT_BYTES:
            with contextlib.suppress(StoreError):
                store.set(name, result)
    return result
