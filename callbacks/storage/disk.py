"""The store of one machine: a file for each value, replaced atomically.

With no index there is nothing to corrupt, reopen after a fork or wait for: damage costs only the values
that it touches, and a folder that disappears is made again.
"""

import contextlib
import math
import os
import random
import struct
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

from callbacks.storage.folders import home, try_lock, unwritable, writable_folder
from callbacks.storage.store import Store, StoreError

_SUFFIX = ".kayar"  # nothing else is ever deleted
_EXPIRY = struct.Struct("<d")
_LEAST_BYTES = 16_000  # charged for any file, which bounds their number too
_SWEEPS = 20  # for each time the store's size is written
_Result = TypeVar("_Result")


class DiskStore(Store):
    def __init__(self, name: str, max_bytes: int, patience: float) -> None:
        self._name, self._max_bytes, self._patience = name, max_bytes, patience
        # A random start lets short-lived processes do their share of the sweeping.
        self._unswept = random.Random().uniform(0, max_bytes / _SWEEPS)

    def has(self, key: str) -> bool:
        with contextlib.suppress(StoreError, OSError):
            if _file(writable_folder(self._name), key).exists():
                return True
        return self._read(key) is not None

    def delete(self, key: str) -> None:
        with contextlib.suppress(OSError):
            _file(writable_folder(self._name), key).unlink()

    @contextlib.contextmanager
    def lock(self) -> Iterator[None]:
        deadline = time.monotonic() + self._patience
        try:
            file = (writable_folder(self._name) / "lock").open("ab")
        except OSError as error:
            raise unwritable() from error
        with file:
            while not try_lock(file):
                if time.monotonic() > deadline:
                    raise StoreError("The server's storage is busy. Try again in a moment.")
                time.sleep(0.002)
            yield

    def _read(self, key: str) -> bytes | None:
        folders = [home() / self._name]  # worth reading even when it can no longer be written
        with contextlib.suppress(StoreError):
            folders.insert(0, writable_folder(self._name))
        for folder in dict.fromkeys(folders):
            with contextlib.suppress(OSError, struct.error):
                content = _insist(_file(folder, key).read_bytes)
                return content[_EXPIRY.size :] if time.time() < _EXPIRY.unpack_from(content)[0] else None
        return None

    def _write(self, key: str, value: bytes, seconds: float | None) -> None:
        folder = writable_folder(self._name)
        draft = _file(folder, f"draft-{os.urandom(8).hex()}")
        self._unswept += max(len(value), _LEAST_BYTES)
        if self._unswept > self._max_bytes / _SWEEPS:
            self._unswept = 0
            self._sweep(folder)
        try:
            draft.write_bytes(_EXPIRY.pack(time.time() + (seconds or math.inf)) + value)
            _insist(lambda: draft.replace(_file(folder, key)))
        except OSError as error:
            with contextlib.suppress(OSError):
                draft.unlink()
            raise unwritable() from error

    def _sweep(self, folder: Path) -> None:
        """Delete the oldest files that do not fit. Other workers may be doing the same."""
        files = []
        with contextlib.suppress(OSError), os.scandir(folder) as entries:
            for entry in entries:
                with contextlib.suppress(OSError):
                    if entry.name.endswith(_SUFFIX):
                        files.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.name))
        room = 0.9 * self._max_bytes
        for _, size, name in sorted(files, reverse=True):
            room -= max(size, _LEAST_BYTES)
            if room < 0:
                with contextlib.suppress(OSError):
                    (folder / name).unlink()


def _file(folder: Path, key: str) -> Path:
    return folder / (key.replace(":", ".") + _SUFFIX)


def _insist(action: Callable[[], _Result]) -> _Result:
    """Windows refuses to replace a file that is being read, and the reverse, for a moment."""
    for _ in range(20 if os.name == "nt" else 0):
        with contextlib.suppress(PermissionError):
            return action()
        time.sleep(0.005)
    return action()
