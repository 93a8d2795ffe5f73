"""Each job's place in the queue and its expected wait, worked out once for all the pages that ask."""

import heapq
import json
import statistics
from collections.abc import Sequence

from callbacks.jobs import records
from callbacks.jobs.records import Job

FIRST_GUESS_SECONDS = 15.0  # until a job of the task has been timed on this server
_FRESH_SECONDS = 1.0
_TIMINGS_KEPT = 7
_TELLING_SHARE = 0.2  # of its work, from which a job's own pace says more than that of earlier jobs


def is_stale() -> bool:
    return records.store().get("forecast:fresh") is None


def of(job: Job) -> tuple[int, float | None]:
    """The place, which is 0 once the job runs, and the seconds until it should end."""
    position, seconds = json.loads(records.store().get("forecast") or "{}").get(job.id, (0, None))
    return (position if job.state == "queued" else 0), seconds


def publish(active: Sequence[Job], lanes: int) -> None:
    """Play the queue forward, with `lanes` jobs at a time."""
    usual = {
        task: statistics.median(_timings(task) or [FIRST_GUESS_SECONDS]) for task in {j.task for j in active}
    }
    expected = {job.id: (0, _seconds_left(job, usual[job.task])) for job in active if job.state == "running"}
    free_at = sorted([0.0] * (lanes - len(expected)) + [seconds for _, seconds in expected.values()])
    for position, job in enumerate((job for job in active if job.state == "queued"), 1):
        end = free_at[0] + usual[job.task]
        heapq.heapreplace(free_at, end)
        expected[job.id] = (position, end)
    records.store().set("forecast", json.dumps(expected).encode())
    records.store().set("forecast:fresh", b"", _FRESH_SECONDS)


def learn(task: str, seconds: float) -> None:
    """How long a job took, from start to result."""
    records.store().set(f"timings:{task}", json.dumps([*_timings(task), seconds][-_TIMINGS_KEPT:]).encode())


def _timings(task: str) -> list[float]:
    return list(json.loads(records.store().get(f"timings:{task}") or "[]"))


def _seconds_left(job: Job, usual: float) -> float:
    share, elapsed, _ = job.progress()
    return (1 - share) * (elapsed / share if share >= _TELLING_SHARE else max(usual, elapsed))
