"""Starting a long fit in the background, following it, and taking its result."""

from contextlib import suppress
from typing import Any

from callbacks import jobs
from callbacks.jobs.tasks.production import name_of
from callbacks.tabs.production import runs
from callbacks.tabs.production.runs import NotReadyError
from callbacks.tabs.production.state import ProductionState, posed
from engine.messages import InputError, Message
from engine.production.settings import Form


def pending(state: ProductionState) -> bool:
    request = _wanted(state)
    return request is not None and not has_failed(state, request)


def has_failed(state: ProductionState, request: bytes) -> bool:
    return state.job_failed and state.job_for == name_of(request)


def poll(state: ProductionState, _: Any) -> ProductionState:
    """The job starts here, and so a second after the settings: a user who is still typing starts none."""
    request = _wanted(state)
    if request and state.job and state.job_for == name_of(request):
        status = jobs.status(state.job)
        if state.job_failed or status.state in ("queued", "running"):
            return state
        if status.state == "done" and status.result and status.result.startswith(state.job_for.encode()):
            runs.keep(request, status.result)
        if status.state in ("done", "failed") and _wanted(state) == request:
            return state.but(job_failed=True)
        request = _wanted(state)
    elif state.job:
        jobs.cancel(state.job)
    if request is None:
        return try_again(state, None)
    return state.but(job=jobs.submit("production", request), job_for=name_of(request), job_failed=False)


def try_again(state: ProductionState, _: Any) -> ProductionState:
    return state.but(job=None, job_for=None, job_failed=False)


def news(state: ProductionState, request: bytes) -> tuple[int, float, Message | None]:
    """The job's place in the queue, 0 once it runs, the share that is done, and any passing trouble."""
    if state.job is None or state.job_for != name_of(request):
        return 0, 0.0, None
    status = jobs.status(state.job)
    if state.job_failed:
        reason = status.error or Message("The server could not keep its result.")
        raise InputError("The fit did not finish. {reason}", reason=reason)
    with suppress(ValueError):  # an address may name a job of another kind
        return status.position, float(status.progress or 0), status.error
    return status.position, 0.0, status.error


def _wanted(state: ProductionState) -> bytes | None:
    """The request for the first fit that the page needs and does not have."""
    if not state.is_state_space:
        return None
    for chosen in (state, *(state.but(form=form) for form in Form if state.view == "forms")):
        try:
            with suppress(InputError):  # the report says what is wrong
                runs.assessment(posed(chosen), state.seed)
        except NotReadyError as waiting:
            return waiting.request
    return None
