"""A limit on the heavy requests that one machine answers at a time, so that sliders stay quick."""

import contextlib
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar

from callbacks.storage import cached
from callbacks.storage.folders import try_lock, writable_folder
from callbacks.storage.store import StoreAwayError, StoreError

HEAVY_SLOTS = max((os.cpu_count() or 1) // 2, 1)
MAX_WAITING = 40  # in a process; a server has more threads than this, so that some are left for sliders
MAX_WAIT_SECONDS = 90  # the page gives up after 120
_RETRY_SECONDS = 0.02

_seats = threading.Semaphore(MAX_WAITING)
_front = threading.Lock()  # only the first in line keeps trying the slots
_holding: ContextVar[bool] = ContextVar("holding", default=False)


@contextlib.contextmanager
def heavy_slot() -> Iterator[bool]:
    """`with heavy_slot() as free:` never waits; `free` is False when other requests hold every slot.

    A slot is a lock on a file, so all workers share it and a killed worker gives it back.
    """
    with contextlib.ExitStack() as stack:
        yield _take_slot(stack)


@contextlib.contextmanager
def own_turn() -> Iterator[None]:
    """Wait for a slot, for heavy work that the user asked for. Too long a line raises `StoreAwayError`."""
    with contextlib.ExitStack() as stack:
        if not _holding.get() and not _wait_for_slot(stack):
            raise StoreAwayError("The server is busy with other people’s requests. Try again in a minute.")
        yield


def cached_in_turn(key: bytes, compute: Callable[[], bytes]) -> bytes:
    """`cached`, for heavy work. Those in line for the same key take the result of the first."""

    def in_turn() -> bytes:
        with own_turn():
            return cached(key, compute)

    return cached(key, in_turn)


def _wait_for_slot(stack: contextlib.ExitStack) -> bool:
    deadline = time.monotonic() + MAX_WAIT_SECONDS
    with contextlib.ExitStack() as line:
        if not _seats.acquire(blocking=False):
            return False
        line.callback(_seats.release)
        if not _front.acquire(timeout=MAX_WAIT_SECONDS):
            return False
        line.callback(_front.release)
        while not _take_slot(stack):
            if time.monotonic() > deadline:
                return False
            time.sleep(_RETRY_SECONDS)
    return True


def _take_slot(stack: contextlib.ExitStack) -> bool:
    """If it is taken, it is held until `stack` closes."""
    with contextlib.ExitStack() as files:
        try:
            paths = (writable_folder("slots") / str(slot) for slot in range(HEAVY_SLOTS))
            if not any(try_lock(files.enter_context(path.open("ab"))) for path in paths):
                return False
        except (StoreError, OSError):
            pass  # with nowhere to keep count, slow answers are better than none
        stack.enter_context(files.pop_all())
    stack.callback(_holding.reset, _holding.set(True))
    return True
