"""Submitting, following and cancelling jobs.

Each page holds a ticket of its own. Identical requests share one job, which stops when every holder has
cancelled. A ticket keeps its place whether or not its page is awake.
"""

import re
import secrets
from dataclasses import dataclass, field, replace
from types import ModuleType

from callbacks.jobs import forecast, local, records, runner
from callbacks.jobs.records import Job, State
from callbacks.storage.cache import name_for
from callbacks.storage.opening import missing_extra, redis_url
from callbacks.storage.store import StoreError
from engine.messages import InputError, Message

MAX_JOBS = 100  # waiting or running: one for everyone in the largest room
MAX_JOB_SECONDS = 30 * 60
MAX_REQUEST_BYTES = 50_000_000


@dataclass(frozen=True)
class Status:
    state: State  # "queued", "running", "done", "cancelled", "failed" or "unknown"
    position: int = 0  # in the queue, from 1; 0 unless queued
    progress: bytes | None = None  # the latest details that the task reported
    result: bytes | None = None  # once ended: the result if done, otherwise the best so far, if any
    error: Message | None = None  # why it failed or, while it is "running", why there is no news of it
    share: float = 0.0  # of the work that is done
    seconds: float | None = field(default=None, compare=False)  # expected, until the result
    task: str = field(default="", compare=False)  # empty if the job cannot be found

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")


def submit(task: str, request: bytes) -> str:
    """Queue a job, or join one with the same request, and return a ticket that cannot be guessed.

    Raises `InputError` if the queue is full or the store cannot be reached.
    """
    if task not in runner.TASKS:
        raise KeyError(task)
    if len(request) > MAX_REQUEST_BYTES:
        raise InputError(
            "This is too large to keep: the limit is {limit} MB.", limit=MAX_REQUEST_BYTES // 10**6
        )
    ticket, name = secrets.token_hex(16), name_for(f"{task} ".encode() + request)
    _advance()
    with records.store().lock():
        job = _join(name) or _enqueue(task, request)
        for key in (name, ticket):
            records.point(key, job)
    _advance()
    return ticket


def status(ticket: str) -> Status:
    """Where a job stands, from a few small reads. An ended job is remembered for a day.

    A store that is out of reach says nothing of the job, which is taken to run on: keep asking.
    """
    try:
        job = _find(ticket)
        if job and job.active:
            if job.state == "running":
                job.heed()
            if forecast.is_stale():  # however many pages wait, the queue is gone through once a second
                _advance()
                job = _find(ticket)
        if job is None:
            return Status("unknown")
        share, _, details = job.progress()
        position, seconds = forecast.of(job) if job.active else (0, None)
        result = None if job.active else job.get("result")
        error = records.unpack(job.error)
        return Status(job.state, position, details, result, error, share, seconds, job.task)
    except StoreError as error:
        return Status("running", error=error.message)


def cancel(ticket: str) -> None:
    """Stop waiting. A job that stops stays "running" for a moment, until it hands over its best so far."""
    with records.store().lock():
        job = _find(ticket)
        if job is None or not job.active:
            return
        if job.tickets > 1:
            _leave(job, ticket)
        elif job.state == "queued":
            job.end("cancelled")
        else:
            job.set("cancel")
        forecast.publish(records.active_jobs(), _backend().lanes())


def _find(ticket: str) -> Job | None:
    return records.pointed_to(ticket) if re.fullmatch("[0-9a-f]{32}", ticket) else None


def _join(name: str) -> Job | None:
    """The job that has the whole answer to this request, or will have."""
    job = records.pointed_to(name)
    if job and job.active and not (job.has("cancel") or job.has("abandon")):
        replace(job, tickets=job.tickets + 1).save()
        job.heed()
        return job
    return job if job and job.state == "done" and job.has("result") else None


def _enqueue(task: str, request: bytes) -> Job:
    if len(records.active_jobs()) >= MAX_JOBS:
        raise InputError(
            "The server already has {limit} jobs waiting. Try again in a few minutes.", limit=MAX_JOBS
        )
    job = Job(secrets.token_hex(16), task, MAX_JOB_SECONDS)
    job.set("request", request)
    records.enqueue(job)
    return job


def _leave(job: Job, ticket: str) -> None:
    """The job goes on for the others, and this ticket gets a cancelled copy with the best so far."""
    replace(job, tickets=job.tickets - 1).save()
    copy = Job(secrets.token_hex(16), job.task, job.max_seconds, "cancelled")
    if best := job.get("result"):
        copy.set("result", best)
    copy.save()
    records.point(ticket, copy)


def _advance() -> list[Job]:
    """End the jobs that died, start those that may start, and return the active ones."""
    backend = _backend()
    with records.store().lock():
        active = records.active_jobs()
        others_wait = any(job.state == "queued" for job in active)
        for job in active:
            if fault := backend.fault(job):
                job.end("failed", fault)
            elif job.state == "running" and others_wait and not job.has("heeded"):
                job.set("abandon")
        backend.dispatch(records.active_jobs(), _advance)
        active = records.active_jobs()
        forecast.publish(active, backend.lanes())
        return active


def _backend() -> ModuleType:
    if redis_url() is None:
        return local
    try:
        from callbacks.jobs import remote
    except ImportError:
        raise missing_extra() from None
    return remote
