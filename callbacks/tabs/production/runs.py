"""State-space fits, shared among the workers: a quick one is made in its turn, and a long one by a job."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from callbacks.jobs import cached_in_turn
from callbacks.jobs.tasks.production import name_in, name_of, request_for, result_for, run_in
from callbacks.storage import cached
from engine.messages import InputError
from engine.production.state_space.assessment import StateSpaceAssessment, assess_run
from engine.production.state_space.model import Posed
from engine.production.state_space.run import run_if_quick


class NotReadyError(Exception):
    """The fit is a long one, and no job has made it yet."""

    def __init__(self, posed: Posed, request: bytes) -> None:
        self.posed, self.request = posed, request


@contextmanager
def once_fitted() -> Iterator[None]:
    """For what cannot wait for a long fit."""
    try:
        yield
    except NotReadyError:
        raise InputError("Open this scenario first, so that its long fit can run.") from None


@lru_cache(maxsize=32)  # each holds a few megabytes
def assessment(posed: Posed, seed: int) -> StateSpaceAssessment:
    request = request_for(posed.model, seed)

    def quick() -> bytes:
        finished = run_if_quick(posed.model, seed)
        return result_for(request, finished) if finished else b"long"

    def missing() -> bytes:
        raise NotReadyError(posed, request)

    result = cached_in_turn(b"quick production fit " + request, quick)
    return assess_run(
        posed, run_in(cached(_long(name_of(request)), missing) if result == b"long" else result)
    )


def keep(result: bytes) -> None:
    """A job's result, for every worker."""
    cached(_long(name_in(result)), lambda: result)


def _long(name: str) -> bytes:
    return f"long production fit {name}".encode()
