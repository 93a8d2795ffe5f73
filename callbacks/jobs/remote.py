"""Jobs on Celery workers, which share a Redis with the web servers. A message carries only a job's id."""

import contextlib
import signal
import threading
import time
from collections.abc import Callable, Sequence
from functools import cache

from celery import Celery
from celery.signals import worker_ready, worker_shutting_down
from kombu.exceptions import OperationalError

from callbacks.jobs import records, runner
from callbacks.jobs.records import Job
from callbacks.storage.opening import redis_url
from callbacks.storage.shared import unreachable
from callbacks.storage.store import StoreError
from engine.messages import Message

WORKER_SILENCE_SECONDS = 15
_RESEND_SECONDS = 30
_TASK = "kayar.run"


@cache
def _celery(url: str) -> Celery:
    app = Celery("kayar", broker=url, set_as_current=False)
    app.conf.update(
        task_serializer="json",
        accept_content=["json"],
        task_default_queue="kayar:queue",
        task_ignore_result=True,
        task_publish_retry=False,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_timeout": 5, "socket_connect_timeout": 5},
    )
    app.task(name=_TASK)(_run)
    return app


def lanes() -> int:
    """How many jobs run at a time, as far as can be seen: while any waits, every lane is taken."""
    return max(sum(job.state == "running" for job in records.active_jobs()), 1)


def fault(job: Job) -> Message | None:
    """Why an active job will never finish, if so."""
    if job.state == "running":
        return None if job.has("alive") else records.interrupted()
    if records.store().get("worker") is None:
        return Message(
            "No worker is there to take the job. Whoever runs the server should start “kayar worker”."
        )
    return None


def dispatch(jobs: Sequence[Job], on_exit: Callable[[], object]) -> None:
    """Announce each queued job, and again now and then: a worker that dies takes its messages with it."""
    app = _celery(redis_url() or "")
    for job in jobs:
        if job.state == "queued" and not job.has("sent"):
            try:
                with app.connection_for_write(transport_options={"max_retries": 0}) as connection:
                    app.send_task(_TASK, [job.id], connection=connection)
            except OperationalError as error:
                raise unreachable() from error
            job.set("sent", seconds=_RESEND_SECONDS)


def work(concurrency: int) -> None:
    """Take jobs until the process is stopped."""
    records.store().set("worker", b"", WORKER_SILENCE_SECONDS)
    worker_shutting_down.connect(lambda **_: runner.stopping.set(), weak=False)
    if hasattr(signal, "SIGHUP"):  # a closed terminal, on which Celery would restart and work on unseen
        hang_up = signal.getsignal(signal.SIGHUP)
        worker_ready.connect(lambda **_: signal.signal(signal.SIGHUP, hang_up), weak=False)
    threading.Thread(target=_announce, daemon=True).start()
    options = ["--pool=threads", f"--concurrency={concurrency}", "--loglevel=WARNING"]
    quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    _celery(redis_url() or "").start(["--quiet", "worker", *options, *quiet])


def _announce() -> None:
    while True:
        time.sleep(WORKER_SILENCE_SECONDS / 5)
        with contextlib.suppress(StoreError):
            records.store().set("worker", b"", WORKER_SILENCE_SECONDS)


def _claim(job_id: str) -> Job | None:
    job = records.load(job_id)
    if job is None or job.state != "queued":
        return None
    job.set("alive", seconds=runner.ALIVE_SECONDS)
    job.begin()
    return job


def _run(job_id: str) -> None:
    if runner.stopping.is_set() or not (job := runner.with_patience(lambda: _claim(job_id))):
        return
    with runner.start_process(job.id) as process:
        killer = threading.Timer(job.max_seconds + 3 * runner.GRACE_SECONDS, process.kill)
        killer.start()
        process.wait()
        killer.cancel()
    with records.store().lock():
        if (job := records.load(job_id)) and job.active:
            job.end("failed", records.interrupted())
