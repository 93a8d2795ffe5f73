"""How a tab follows a background job: starting it, waiting, stopping, and taking its result."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Generic, Protocol, Self, TypeVar

from pydantic import Field

from callbacks import jobs
from engine.messages import Message
from layouts import waiting
from layouts.panels import Json

Ticket = Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]

# They belong to the browser that started the job, so links, workspaces and boards never carry them.
JOB_FIELDS = frozenset({"job", "failed_job", "job_for", "job_failed"})
_POLL_SECONDS = (1.0, 3.0)  # near the result, and far from it


class Follower(Protocol):
    """A tab's state, with two fields of type `Ticket | None`."""

    @property
    def job(self) -> str | None: ...

    @property
    def failed_job(self) -> str | None: ...

    def but(self, **changes: Any) -> Self: ...


State = TypeVar("State", bound=Follower)


@dataclass(frozen=True)
class Following(Generic[State]):
    """Give it as `Tab.job`, and list `poll` and `cancel` among the tab's actions.

    The page then shows the place in the queue, the progress and the expected wait by itself. It asks for the
    tab's results again only when the job starts or ends.
    """

    task: str  # in `jobs.runner.TASKS`
    take: Callable[[State, bytes], State]  # the result, or the best so far of a job that was cut short
    live: bool = False  # the tab draws `details`, so each new report of the task redraws it
    needed: Callable[[State], bool] = lambda state: False  # the next poll will start a job unasked

    def start(self, state: State, request: bytes) -> State:
        """It replaces the state's job. Asking for the same again keeps the place in the queue."""
        ticket = jobs.submit(self.task, request)
        self.drop(state)
        return state.but(job=ticket, failed_job=None)

    def poll(self, state: State, _: Any = None) -> State:
        if state.job is None or (status := self._status(state.job)).active:
            return state
        ended = state.but(job=None, failed_job=None if status.state in ("done", "cancelled") else state.job)
        return self.take(ended, status.result) if status.result else ended

    def cancel(self, state: State, _: Any = None) -> State:
        """The best so far is taken, now or by a later poll."""
        self.drop(state)
        return self.poll(state)

    def drop(self, state: State) -> State:
        """Stop the job, and take nothing from it."""
        if state.job and self._status(state.job).active:
            jobs.cancel(state.job)
        return state.but(job=None, failed_job=None)

    def pending(self, state: State) -> bool:
        return state.job is not None or self.needed(state)

    def details(self, state: State) -> bytes | None:
        """The latest that the task gave to `Reporter.progress`."""
        return self._status(state.job).progress if state.job else None

    def failure(self, state: State) -> Message | None:
        if state.failed_job is None:
            return None
        status = self._status(state.failed_job)
        if status.state == "done":
            return Message("The server could not keep its result.")
        return status.error or Message("The server no longer knows this job.")

    def without_lost(self, state: State) -> State:
        """For settings that were put aside: a job that the server has forgotten since is no failure."""
        tickets = {"job": state.job, "failed_job": state.failed_job}
        lost = [
            name for name, ticket in tickets.items() if ticket and self._status(ticket).state == "unknown"
        ]
        return state.but(**dict.fromkeys(lost))

    def news(self, state: State) -> Json:
        """What a waiting page shows, when it should ask again, and a stamp that changes if it must redraw."""
        status = self._status(state.job) if state.job else jobs.Status("queued")
        drawn = status.state.encode() + ((self.live and status.progress) or b"")
        soonest, latest = _POLL_SECONDS
        return {
            "text": waiting.notice(status.position, status.share, status.seconds, status.error),
            "share": status.share,
            "again": min(max(float(status.position), soonest), latest),
            "stamp": hashlib.blake2s(drawn, digest_size=8).hexdigest(),
        }

    def _status(self, ticket: str) -> jobs.Status:
        """Another tab's job is unknown to this one."""
        status = jobs.status(ticket)
        return status if status.task in ("", self.task) else jobs.Status("unknown")
