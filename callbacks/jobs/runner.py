"""The process that runs a job, and the way to start it."""

import contextlib
import os
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TypeVar

import psutil

from callbacks.jobs import forecast, records
from callbacks.jobs.records import Job, Part, State
from callbacks.storage.store import StoreError
from engine.messages import InputError, Message

TASKS = {name: f"{__package__}.tasks.{name}:run" for name in ("fit", "policy", "production")}
GRACE_SECONDS = 10  # for a task to return once it is told to stop
ALIVE_SECONDS = 45
SERVER_PID = "KAYAR_SERVER_PID"  # set by `kayar serve` and `kayar worker`, whose jobs end with them
INTERRUPTED = 130  # the exit status after Ctrl+C
_TICK_SECONDS = 0.25
_Value = TypeVar("_Value")

# Set as this process begins to stop, after which it starts no job.
stopping = threading.Event()

# -P keeps the current folder, which may hold someone's own data/ or app.py, off the import path.
_COMMAND = [
    sys.executable,
    "-P",
    "-c",
    f"import sys; sys.path.insert(0, sys.argv[1]); from {__name__} import main; main(sys.argv[2])",
    str(Path(__file__).parents[__name__.count(".")]),
]


class Reporter:
    """A task's line to the page. Calls are cheap: only the latest values are sent, a few times a second."""

    def __init__(self) -> None:
        self.cancelled = False
        self._started = time.monotonic()
        self._unsent: dict[Part, bytes] = {}

    def progress(self, share: float, details: bytes = b"") -> None:
        """`share` of the work is done, from 0 to 1. `details` are for the tab."""
        self._unsent["progress"] = records.packed_progress(share, time.monotonic() - self._started, details)

    def keep(self, best_so_far: bytes) -> None:
        """The result to give if the job is cancelled, killed or fails."""
        self._unsent["result"] = best_so_far

    def _send(self, job: Job) -> None:
        for part in list(self._unsent):
            content = self._unsent.pop(part)
            try:
                job.set(part, content)
            except StoreError:
                self._unsent.setdefault(part, content)
                raise


def start_process(job_id: str) -> "subprocess.Popen[bytes]":
    return subprocess.Popen([*_COMMAND, job_id], stdin=subprocess.DEVNULL)


def runs_jobs(process: psutil.Process) -> bool:
    return process.cmdline()[1:-1] == _COMMAND[1:]


def is_running(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def main(job_id: str) -> None:
    """Run the task in a thread, and report on it from this one, which can end it at any moment."""
    with contextlib.suppress(psutil.Error):
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 15))
    status, parent = 0, os.getppid()
    try:
        # The lock is held by whoever started this process, until the record is complete.
        job = with_patience(lambda: records.load(job_id))
        while job and job.state == "running":
            job = _Run(job, parent).supervise()
    except StoreError:
        pass  # the server notices that the job has gone
    except KeyboardInterrupt:
        status = INTERRUPTED
    sys.stderr.flush()
    os._exit(status)  # the task's threads may still be running


def with_patience(step: Callable[[], _Value]) -> _Value:
    """Take a step under the store's lock, waiting out a store that is away for less than ALIVE_SECONDS."""
    deadline = time.monotonic() + ALIVE_SECONDS
    while True:
        try:
            with records.store().lock():
                return step()
        except StoreError:
            if time.monotonic() > deadline:
                raise
            time.sleep(_TICK_SECONDS)


class _Run:
    def __init__(self, job: Job, parent: int) -> None:
        self.job, self.parent = job, parent
        self.reporter = Reporter()
        self.error: Message | None = None
        self.started = self.reached = time.monotonic()
        self.server = psutil.Process(int(os.environ[SERVER_PID])) if SERVER_PID in os.environ else None

    def supervise(self) -> Job | None:
        """Returns the job that this process is to run next, if any."""
        request = with_patience(lambda: self.job.get("request"))
        task = threading.Thread(target=self._work, args=(request,), daemon=True)
        task.start()
        verdict = None
        while task.is_alive() and not verdict:
            verdict = self._check()
            task.join(0 if verdict else _TICK_SECONDS)
        self.reporter.cancelled = True
        task.join(GRACE_SECONDS)
        state, error = verdict or ("failed" if self.error else "done", self.error)

        def end() -> Job | None:
            self.reporter._send(self.job)
            self.job.end(state, error)
            if state != "done":
                return None
            forecast.learn(self.job.task, time.monotonic() - self.started)
            return self._take_next()

        return with_patience(end)

    def _take_next(self) -> Job | None:
        """The head of this machine's queue, if its task is the one loaded here: loading takes seconds."""
        is_served = os.getppid() == self.parent and (self.server is None or is_running(self.server))
        head = next((job for job in records.active_jobs() if job.state == "queued"), None)
        if not (is_served and self.job.process and head and head.task == self.job.task):
            return None
        head.begin(self.job.process)
        return records.load(head.id)

    def _work(self, request: bytes | None) -> None:
        try:
            if request is None:
                self.error = records.interrupted()
                return
            module, _, function = TASKS[self.job.task].partition(":")
            self.reporter.keep(getattr(import_module(module), function)(request, self.reporter))
        except InputError as error:
            self.error = error.message
        except BaseException as error:
            traceback.print_exc()
            self.error = Message(
                "The job failed unexpectedly ({kind}). The server's log has the details.",
                kind=type(error).__name__,
            )

    def _check(self) -> tuple[State, Message | None] | None:
        """Send the latest news, and return the job's end if it must stop."""
        if time.monotonic() - self.started > self.job.max_seconds:
            return "failed", records.overdue(self.job)
        if self.server and not is_running(self.server):
            return "failed", records.interrupted()
        try:
            self.reporter._send(self.job)
            self.job.set("alive", seconds=ALIVE_SECONDS)
            if self.job.has("cancel"):
                return "cancelled", None
            if self.job.has("abandon"):
                return "failed", records.abandoned()
            self.reached = time.monotonic()
        except StoreError:
            if time.monotonic() - self.reached > ALIVE_SECONDS:
                raise
        return None
