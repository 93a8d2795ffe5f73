"""A bounded store of bytes that every worker sees, on disk or in Redis."""

import zlib
from abc import ABC, abstractmethod
from contextlib import AbstractContextManager

from engine.messages import InputError


class StoreError(InputError):
    """The store cannot be reached. The message tells the user why."""


class StoreAwayError(StoreError):
    """It may be back in a moment, so the page asks again."""


class Store(ABC):
    """Every method may raise `StoreError`. Past its size, a store drops its oldest values."""

    def get(self, key: str) -> bytes | None:
        """The value, or None if it is absent, expired or damaged."""
        sealed = self._read(key)
        return sealed[4:] if sealed and sealed[:4] == _checksum(memoryview(sealed)[4:]) else None

    def set(self, key: str, value: bytes, seconds: float | None = None) -> None:
        """Keep a value, for `seconds` at most."""
        self._write(key, _checksum(value) + value, seconds)

    @abstractmethod
    def has(self, key: str) -> bool:
        """Quicker than `get` for a large value, because it does not notice damage."""

    @abstractmethod
    def delete(self, key: str) -> None: ...

    @abstractmethod
    def lock(self) -> AbstractContextManager[None]:
        """Exclude other holders of this store's lock, in any process. Hold it briefly, and only once."""

    @abstractmethod
    def _read(self, key: str) -> bytes | None: ...

    @abstractmethod
    def _write(self, key: str, value: bytes, seconds: float | None) -> None: ...


def _checksum(value: bytes | memoryview) -> bytes:
    return zlib.crc32(value, 1).to_bytes(4)
