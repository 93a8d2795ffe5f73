"""Long work in the background: any worker of a server can submit a job, report on it or cancel it.

A task is a function `run(request: bytes, reporter: Reporter) -> bytes`, listed in `runner.TASKS`. It runs in
a low-priority process of its own, on this machine or, with $KAYAR_REDIS_URL, under `kayar worker`. It should
return its best so far soon after `reporter.cancelled` turns true; an `InputError` becomes the job's error.
The same request must give the same result, because all who ask for it share one job.

A tab does not call these functions: it declares a `callbacks.following.Following`.
"""

from callbacks.jobs.queue import Status, cancel, status, submit
from callbacks.jobs.runner import Reporter
from callbacks.jobs.slots import cached_in_turn, heavy_slot, own_turn

__all__ = ["Reporter", "Status", "cached_in_turn", "cancel", "heavy_slot", "own_turn", "status", "submit"]
