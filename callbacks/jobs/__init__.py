"""Long work in the background: any worker of a server can submit a job, report on it or cancel it.

A task is a function `run(request: bytes, reporter: Reporter) -> bytes`, listed in `runner.TASKS`. It runs in
a low-priority process of its own, on this machine or, with $KAYAR_REDIS_URL, under `kayar worker`. It should
return its best so far soon after `reporter.cancelled` turns true; an `InputError` becomes the job's error.
Poll `status` while the result is wanted: a job that nobody asks about for a few minutes is ended.
"""

from callbacks.jobs.queue import Status, cancel, status, submit
from callbacks.jobs.runner import Reporter
from callbacks.jobs.slots import heavy_slot, own_turn

__all__ = ["Reporter", "Status", "cancel", "heavy_slot", "own_turn", "status", "submit"]
