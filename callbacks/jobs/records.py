"""What the shared store holds about jobs. Change a record only under the store's lock."""

import json
import struct
import time
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from callbacks.storage.opening import open_store
from callbacks.storage.store import Store
from engine.messages import Message

KEPT_SECONDS = 24 * 3600
MAX_STORED_BYTES = 500_000_000
HEEDED_SECONDS = 180  # that a job may run with no page asking about it, while others wait
_PACE = struct.Struct("<dd")  # the share done, and the seconds that it took

State = Literal["queued", "running", "done", "cancelled", "failed", "unknown"]
# "heeded", "alive" and "sent" are flags that expire, so that no two machines' clocks are ever compared.
Part = Literal["request", "progress", "result", "cancel", "abandon", "heeded", "alive", "sent"]


@dataclass(frozen=True)
class Job:
    id: str
    task: str
    max_seconds: float
    state: State = "queued"
    error: Any = None  # a packed Message
    process: tuple[int, float] | None = None  # on this machine: its id and when it started
    began: float = 0.0  # by the clock of the machine that runs it
    tickets: int = 1  # held by the pages that wait for it

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")

    def get(self, part: Part) -> bytes | None:
        return store().get(f"{self.id}:{part}")

    def has(self, part: Part) -> bool:
        return self.get(part) is not None

    def set(self, part: Part, value: bytes = b"", seconds: float = KEPT_SECONDS) -> None:
        store().set(f"{self.id}:{part}", value, seconds)

    def heed(self) -> None:
        """A page still wants the result."""
        self.set("heeded", seconds=HEEDED_SECONDS)

    def begin(self, process: tuple[int, float] | None = None) -> None:
        replace(self, state="running", process=process, began=time.time()).save()
        self.heed()

    def progress(self) -> tuple[float, float, bytes | None]:
        """What `packed_progress` was last given."""
        packed = self.get("progress") or packed_progress(0, 0, b"")
        share, seconds = _PACE.unpack_from(packed)
        return share, seconds, packed[_PACE.size :] or None

    def save(self) -> None:
        store().set(f"{self.id}:record", json.dumps(asdict(self)).encode(), KEPT_SECONDS)

    def end(self, state: State, error: Message | None = None) -> None:
        replace(self, state=state, error=error and _pack(error)).save()
        store().delete(f"{self.id}:request")


def packed_progress(share: float, seconds: float, details: bytes) -> bytes:
    return _PACE.pack(min(max(share, 0), 1), seconds) + details


def store() -> Store:
    return open_store("jobs", MAX_STORED_BYTES)


def load(job_id: str) -> Job | None:
    record = store().get(f"{job_id}:record")
    return Job(**json.loads(record)) if record else None


def point(key: str, job: Job) -> None:
    """`key` is a ticket, or the name of a request."""
    store().set(f"{key}:job", job.id.encode(), KEPT_SECONDS)


def pointed_to(key: str) -> Job | None:
    job_id = store().get(f"{key}:job")
    return load(job_id.decode()) if job_id else None


def active_jobs() -> list[Job]:
    """The jobs that wait or run, oldest first."""
    jobs = map(load, (store().get("queue") or b"").decode().split())
    return [job for job in jobs if job and job.active]


def enqueue(job: Job) -> None:
    job.save()
    store().set("queue", " ".join(other.id for other in [*active_jobs(), job]).encode())


def _pack(value: object) -> Any:
    if isinstance(value, Message):
        return [value.template, {name: _pack(item) for name, item in value.values}]
    value = value.item() if hasattr(value, "item") else value  # a NumPy number
    return value if isinstance(value, int | float) else str(value)


def unpack(value: Any) -> Any:
    if not isinstance(value, list):
        return value
    template, values = value
    return Message(template, **{name: unpack(item) for name, item in values.items()})


def interrupted() -> Message:
    return Message("The job was stopped before it finished, perhaps for lack of memory or by a restart.")


def abandoned() -> Message:
    return Message("The job gave way to others, because its page was closed or asleep for several minutes.")


def overdue(job: Job) -> Message:
    return Message(
        "The job was ended at its time limit of {minutes:.0f} minutes.", minutes=job.max_seconds / 60
    )
