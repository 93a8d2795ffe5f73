"""Starting a long fit in the background, following it, and taking its result."""

from contextlib import suppress
from typing import Any

from callbacks.following import Following
from callbacks.jobs.tasks.production import name_of
from callbacks.tabs.production import runs
from callbacks.tabs.production.runs import NotReadyError
from callbacks.tabs.production.state import ProductionState, posed
from engine.messages import InputError
from engine.production.settings import Form


def _take(state: ProductionState, result: bytes) -> ProductionState:
    runs.keep(result)
    return state


def _needs_job(state: ProductionState) -> bool:
    request = _wanted(state)
    return request is not None and not (state.failed_job and state.job_for == name_of(request))


JOB = Following("production", _take, needed=_needs_job)


def poll(state: ProductionState, _: Any) -> ProductionState:
    """The job starts here, and so a second after the settings: a user who is still typing starts none."""
    polled = JOB.poll(state)
    request = _wanted(polled)
    if request is None:
        return try_again(polled, None)
    if name_of(request) != state.job_for or not (state.job or state.failed_job):
        return JOB.start(polled, request).but(job_for=name_of(request), job_failed=False)
    return polled if polled.job else polled.but(failed_job=state.job or state.failed_job, job_failed=True)


def try_again(state: ProductionState, _: Any) -> ProductionState:
    return JOB.drop(state).but(job_for=None, job_failed=False)


def raise_if_failed(state: ProductionState, request: bytes) -> None:
    if state.job_for == name_of(request) and (reason := JOB.failure(state)):
        raise InputError("The fit did not finish. {reason}", reason=reason)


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
