"""A long state-space fit as a background job. The request holds all that it needs."""

import hashlib
import io
from collections.abc import Mapping
from typing import Any

import numpy as np

from callbacks.jobs import Reporter
from engine.messages import InputError
from engine.production.state_space.model import Model
from engine.production.state_space.run import Run, run_chains


def request_for(model: Model, seed: int) -> bytes:
    return _pack({**model._asdict(), "seed": seed})


def name_of(request: bytes) -> str:
    """The same for the same numbers, whatever file they came from."""
    return hashlib.sha256(request).hexdigest()[:32]


def result_for(request: bytes, finished: Run) -> bytes:
    """It opens with the request's name, under which it is kept."""
    return name_of(request).encode() + _pack(finished._asdict())


def name_in(result: bytes) -> str:
    return result[:32].decode()


def run_in(result: bytes) -> Run:
    return Run(**_unpack(result[32:]))


def run(request: bytes, reporter: Reporter) -> bytes:
    def report(share: float) -> None:
        if reporter.cancelled:
            raise InputError("The fit was stopped.")
        reporter.progress(share)

    asked = _unpack(request)
    seed = asked.pop("seed")
    return result_for(request, run_chains(Model(**asked), seed, report))


def _pack(arrays: Mapping[str, Any]) -> bytes:
    """Not `np.savez`, whose bytes may hold the time of day."""
    stream = io.BytesIO()
    for value in (list(arrays), *arrays.values()):
        np.save(stream, value, allow_pickle=False)
    return stream.getvalue()


def _unpack(content: bytes) -> dict[str, Any]:
    stream = io.BytesIO(content)
    arrays = {str(name): np.load(stream, allow_pickle=False) for name in np.load(stream, allow_pickle=False)}
    return {name: array if array.ndim else array.item() for name, array in arrays.items()}
