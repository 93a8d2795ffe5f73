"""A limit on the heavy requests that one machine answers at a time, so that sliders stay quick."""

import contextlib
import os
from collections.abc import Iterator

from callbacks.storage.folders import try_lock, writable_folder
from callbacks.storage.store import StoreError

HEAVY_SLOTS = max((os.cpu_count() or 1) // 2, 1)


@contextlib.contextmanager
def heavy_slot() -> Iterator[bool]:
    """`with heavy_slot() as free:` never waits; `free` is False when other requests hold every slot.

    A slot is a lock on a file, so all workers share it and a killed worker gives it back.
    """
    with contextlib.ExitStack() as stack:
        try:
            paths = (writable_folder("slots") / str(slot) for slot in range(HEAVY_SLOTS))
            free = any(try_lock(stack.enter_context(path.open("ab"))) for path in paths)
        except (StoreError, OSError):
            free = True  # with nowhere to keep count, slow answers are better than none
        yield free
