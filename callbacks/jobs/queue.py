"""Submitting, following and cancelling jobs."""

import re
import secrets
from dataclasses import dataclass
from types import ModuleType

from callbacks.jobs import local, records, runner
from callbacks.jobs.records import Job, State
from callbacks.storage.opening import missing_extra, redis_url
from callbacks.storage.store import StoreError
from engine.messages import InputError, Message

MAX_JOBS = 32  # waiting or running: one for everyone in a full room
MAX_JOB_SECONDS = 30 * 60
MAX_REQUEST_BYTES = 50_000_000
ABANDONED_SECONDS = 180  # a hidden browser tab polls only once a minute


@dataclass(frozen=True)
class Status:
    state: State  # "queued", "running", "done", "cancelled", "failed" or "unknown"
    position: int = 0  # in the queue, from 1; 0 unless queued
    progress: bytes | None = None  # the latest that the task reported
    result: bytes | None = None  # once ended: the result if done, otherwise the best so far, if any
    error: Message | None = None  # why it failed or, while it is "running", why there is no news of it


def submit(task: str, request: bytes, owner: str = "") -> str:
    """Queue a job and return its id, which cannot be guessed. It cancels its `owner`'s earlier jobs.

    Raises `InputError` if the queue is full or the store cannot be reached.
    """
    if task not in runner.TASKS:
        raise KeyError(task)
    if len(request) > MAX_REQUEST_BYTES:
        raise InputError(
            "This is too large to keep: the limit is {limit} MB.", limit=MAX_REQUEST_BYTES // 10**6
        )
    job = Job(secrets.token_hex(16), task, owner[:100], MAX_JOB_SECONDS)
    waiting = _advance()
    for earlier in waiting:
        if owner and earlier.owner == job.owner:
            cancel(earlier.id)
    with records.store().lock():
        if len(records.active_jobs()) >= MAX_JOBS:
            raise InputError(
                "The server already has {limit} jobs waiting. Try again in a few minutes.", limit=MAX_JOBS
            )
        job.set("request", request)
        job.set("polled", seconds=ABANDONED_SECONDS)
        records.enqueue(job)
    _advance()
    return job.id


def status(job_id: str) -> Status:
    """Where a job stands. Asking keeps it alive; an ended job is remembered for a day.

    A store that is out of reach says nothing of the job, which is taken to run on: keep asking.
    """
    try:
        job = _find(job_id)
        queued = []
        if job and job.active:
            job.set("polled", seconds=ABANDONED_SECONDS)
            queued = [other.id for other in _advance() if other.state == "queued"]
            job = _find(job_id)
        if job is None:
            return Status("unknown")
        return Status(
            job.state,
            queued.index(job.id) + 1 if job.state == "queued" and job.id in queued else 0,
            job.get("progress"),
            None if job.active else job.get("result"),
            records.unpack(job.error),
        )
    except StoreError as error:
        return Status("running", error=error.message)


def cancel(job_id: str) -> None:
    """Stop a job. A running one stays "running" for a moment, until it has handed over its best so far."""
    with records.store().lock():
        job = _find(job_id)
        if job and job.state == "queued":
            job.end("cancelled")
        elif job and job.state == "running":
            job.set("cancel")


def _find(job_id: str) -> Job | None:
    return records.load(job_id) if re.fullmatch("[0-9a-f]{32}", job_id) else None


def _advance() -> list[Job]:
    """End the jobs that died or were abandoned, start those that may start, and return the active ones."""
    backend = _backend()
    with records.store().lock():
        for job in records.active_jobs():
            if job.state == "queued" and not job.has("polled"):
                job.end("failed", records.abandoned())
            elif fault := backend.fault(job):
                job.end("failed", fault)
        backend.dispatch(records.active_jobs(), _advance)
        return records.active_jobs()


def _backend() -> ModuleType:
    if redis_url() is None:
        return local
    try:
        from callbacks.jobs import remote
    except ImportError:
        raise missing_extra() from None
    return remote
