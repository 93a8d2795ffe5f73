"""Jobs on this machine. No process owns the queue: whichever worker looks at it starts what may start."""

import contextlib
import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Sequence

import psutil

from callbacks.jobs import records, runner
from callbacks.jobs.records import Job
from callbacks.storage.store import StoreError
from engine.messages import Message

MAX_RUNNING = min(max((os.cpu_count() or 1) // 2, 1), 4)
# Ctrl+C or a closed terminal reaches the job too, and it may end before this process has heard of it.
_STOPPED_WITH_THE_SERVER = (runner.INTERRUPTED, -signal.SIGINT, -getattr(signal, "SIGHUP", signal.SIGINT))


def lanes() -> int:
    """How many jobs run at a time."""
    return MAX_RUNNING


def fault(job: Job) -> Message | None:
    """Why an active job will never finish, if so."""
    if job.process is None:
        return None
    pid, started = job.process
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(pid)
        # Ids are reused; the margin allows for a clock that was adjusted.
        if abs(process.create_time() - started) < 5 and runner.is_running(process):
            if time.time() - job.began < job.max_seconds + 3 * runner.GRACE_SECONDS:
                return None
            if runner.runs_jobs(process):
                process.kill()  # too stuck to end itself
            return records.overdue(job)
    return records.interrupted()


def dispatch(jobs: Sequence[Job], on_exit: Callable[[], object]) -> None:
    """Start the oldest queued jobs, while there is room."""
    room = 0 if runner.stopping.is_set() else MAX_RUNNING - sum(job.state == "running" for job in jobs)
    for job in [job for job in jobs if job.state == "queued"][: max(room, 0)]:
        try:
            process = runner.start_process(job.id)
            started = psutil.Process(process.pid).create_time()
        except (OSError, psutil.Error):
            job.end("failed", records.interrupted())
            continue
        job.begin((process.pid, started))
        threading.Thread(target=_reap, args=(process, on_exit), daemon=True).start()


def _reap(process: "subprocess.Popen[bytes]", on_exit: Callable[[], object]) -> None:
    if process.wait() not in _STOPPED_WITH_THE_SERVER:
        with contextlib.suppress(StoreError):
            on_exit()
