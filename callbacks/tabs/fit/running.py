"""Starting a fit in the background, following it, and taking its result."""

from typing import Any

from callbacks.following import Following
from callbacks.jobs.tasks.fit import News, Request, pack
from callbacks.tabs.fit.state import FitState, applicable, study
from callbacks.uploads import Stored
from data.fleet.fitting.files import dump_fit
from engine.fleet.fitting.hindcast import is_long_enough
from engine.fleet.fitting.plan import Stage
from engine.fleet.fitting.problem import Problem
from layouts.fit.study import FitStudy

_FIT_NAME = "fit.json"


def _take(state: FitState, result: bytes) -> FitState:
    return state.but(fit=Stored.keep(result, _FIT_NAME))


JOB = Following("fit", _take, live=True)


def start(state: FitState, _: Any) -> FitState:
    """All at once goes from the starting model and is checked. A stage goes on from the fit so far."""
    state = applicable(state)
    chosen, stage = study(state if state.staged else state.but(fit="none")), state.next_stage
    Problem(chosen.compared.comparison, stage, chosen.compared.values)  # refuses before any wait
    return _submit(state, chosen, (stage,), checked=not state.staged)


def check(state: FitState, _: Any) -> FitState:
    return _submit(state, study(state), (), checked=True)


def _submit(state: FitState, chosen: FitStudy, stages: tuple[Stage, ...], checked: bool) -> FitState:
    possible = is_long_enough(chosen.compared.comparison.observations, state.hindcast)
    asked_for = state.hindcast != FitState().hindcast
    request = Request(
        fit=chosen.as_run,
        stages=stages,
        hindcast_years=state.hindcast if checked and (possible or asked_for) else 0,
        members=state.members if checked else 0,
        survey=pack(chosen.survey),
    )
    return JOB.start(state, request.model_dump_json().encode())


def undo_stage(state: FitState, _: Any) -> FitState:
    fit = study(state).as_run.undone()
    return state.but(fit=Stored.keep(dump_fit(fit), _FIT_NAME) if fit.stages else "none", failed_job=None)


def start_again(state: FitState, _: Any) -> FitState:
    return state.but(fit="none", failed_job=None)


def news(state: FitState) -> News | None:
    """The latest that the job has reported."""
    details = JOB.details(state)
    return News.model_validate_json(details) if details else None
