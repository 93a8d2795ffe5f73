"""Numba's cache on disk, made to treat a damaged file as an absent one, so that the kernel is compiled again.

Numba raises on a file that is cut short, would run machine code in which bytes have changed, and notices a
change of source only in the kernel's own file.
"""

import contextlib
import io
import sys
import zlib
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import IndexDataCacheFile

_MARK = b"crc32"  # goes last, with the checksum; pickle ignores what follows its own end


def _seal(content: bytes) -> bytes:
    return content + _MARK + zlib.crc32(content).to_bytes(4)


def _loaded(path: str, load: Callable[[], Any]) -> Any:
    try:
        sealed = Path(path).read_bytes()
        content, _, checksum = sealed.rpartition(_MARK)
        return None if len(checksum) == 4 and _seal(content) != sealed else load()
    except Exception:  # unpickling junk can raise anything
        return None


class _CheckedFiles(IndexDataCacheFile):
    def _load_index(self) -> Any:
        return _loaded(self._index_path, super()._load_index) or {}

    def _load_data(self, name: str) -> Any:
        load = super()._load_data
        return _loaded(self._data_path(name), lambda: load(name))

    @contextlib.contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        yield (content := io.BytesIO())
        # On a full disk the kernel is simply compiled at each start.
        with contextlib.suppress(OSError), super()._open_for_write(path) as file:
            file.write(_seal(content.getvalue()))


def _imported_sources(function: Any) -> tuple[int, ...]:
    """Checksums of the engine's modules from which the function's own module takes classes or functions."""
    names = {getattr(value, "__module__", None) for value in function.__globals__.values()}
    own = (str(name) for name in names if str(name).startswith(f"{__package__}."))
    return tuple(map(_checksum, sorted(own)))


@cache
def _checksum(module: str) -> int:
    return zlib.crc32(Path(str(sys.modules[module].__file__)).read_bytes())


def check_cache(dispatcher: Any) -> None:
    """Numba has no public hook for this. A test holds it, and pyproject.toml bounds numba's version."""
    if hasattr(dispatcher, "py_func"):  # NUMBA_DISABLE_JIT leaves a plain function
        files = dispatcher._cache._cache_file
        files.__class__ = _CheckedFiles
        files._source_stamp = (files._source_stamp, _imported_sources(dispatcher.py_func))
