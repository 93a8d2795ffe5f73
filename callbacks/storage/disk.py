"""The store of one machine: diskcache, which starts afresh when it finds itself damaged."""

import contextlib
import shutil
import sqlite3
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import diskcache

from callbacks.storage.folders import unwritable, writable_folder
from callbacks.storage.store import Store, StoreError

_Result = TypeVar("_Result")
# Damage shows in many ways, as diskcache acts on whatever its tables hold.
_FAILURES = (sqlite3.Error, OSError, ValueError, TypeError, diskcache.Timeout)
_NOT_DAMAGE = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_FULL)


class _BytesOnly(diskcache.Disk):
    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> bytes | None:
        """Never unpickle, whatever the database says."""
        if mode == diskcache.core.MODE_PICKLE:
            return None
        found = super().fetch(mode, filename, value, read)
        return found if isinstance(found, bytes) else None


class DiskStore(Store):
    def __init__(self, name: str, max_bytes: int, patience: float) -> None:
        self._name, self._max_bytes, self._patience = name, max_bytes, patience
        self._opened: tuple[tuple[Path, int | None], diskcache.Cache] | None = None

    def delete(self, key: str) -> None:
        self._attempt(lambda cache: cache.delete(key))

    @contextlib.contextmanager
    def lock(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            self._attempt(lambda cache: stack.enter_context(cache.transact()))
            yield
            try:
                stack.close()
            except _FAILURES as error:
                self._opened = None
                raise unwritable() from error

    def _read(self, key: str) -> bytes | None:
        return self._attempt(lambda cache: cache.get(key))

    def _write(self, key: str, value: bytes, seconds: float | None) -> None:
        def write(cache: diskcache.Cache) -> None:
            cache.set(key, value, expire=seconds)
            if len(value) > self._max_bytes // 1000:  # `set` drops ten values at most, which may be small
                cache.cull()

        self._attempt(write)

    def _attempt(self, action: Callable[[diskcache.Cache], _Result], *, heal: bool = True) -> _Result:
        folder = writable_folder(self._name)
        try:
            return action(self._cache(folder))
        except _FAILURES as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if isinstance(error, diskcache.Timeout) or code == sqlite3.SQLITE_BUSY:
                raise StoreError("The server's storage is busy. Try again in a moment.") from error
            if not heal or code in _NOT_DAMAGE or (isinstance(error, OSError) and self._opened):
                raise unwritable() from error
        if self._opened:
            self._opened[1].close()
        self._opened = None
        shutil.rmtree(folder, ignore_errors=True)
        return self._attempt(action, heal=False)

    def _cache(self, folder: Path) -> diskcache.Cache:
        opened = self._opened
        if opened and opened[0] == _identity(folder):  # another worker may have replaced the database
            return opened[1]
        self._opened = None
        cache = diskcache.Cache(
            str(folder),
            timeout=self._patience,
            disk=_BytesOnly,
            size_limit=self._max_bytes,
            disk_min_file_size=2**20,
            # With a write-ahead log or a memory map, a file that is cut short kills its readers (SIGBUS).
            sqlite_journal_mode="persist",
            sqlite_mmap_size=0,
            sqlite_synchronous=0,
            sqlite_cache_size=256,
        )
        self._opened = (_identity(folder), cache)
        return cache


def _identity(folder: Path) -> tuple[Path, int | None]:
    try:
        return folder, (folder / diskcache.core.DBNAME).stat().st_ino
    except OSError:
        return folder, None
