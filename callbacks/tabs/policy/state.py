"""The Policy tab's settings, and the outcomes that they stand for."""

from functools import lru_cache
from typing import Annotated

from pydantic import Field

from callbacks.following import Ticket
from callbacks.jobs.tasks.policy import Terms, case_of, read_result
from callbacks.tabs.fleet_models import FleetState, fishery
from callbacks.uploads import Stored
from engine.fleet.model.fields import Id
from engine.fleet.model.scenario import Event
from engine.fleet.policy.case import MAX_BACKGROUND, MAX_YEARS, YEARS, Case
from engine.fleet.policy.goals import Goals
from engine.fleet.policy.measures import Lever, Measures
from engine.fleet.policy.outcomes import Outcome, Trials, parts_of_gain, whole_trials
from engine.fleet.policy.search import Question, check_question
from engine.fleet.results.run import Quantity
from engine.messages import InputError
from layouts.fleet_words import unit_of
from layouts.policy.study import Found, PolicyStudy

_Percent = Annotated[float, Field(ge=0, le=100)]


class PolicyState(Measures, FleetState):
    """The levers are the fields of `Measures`. Shares are in per cent, and a goal of None is no goal."""

    background: Annotated[tuple[Event, ...], Field(max_length=MAX_BACKGROUND)] = ()
    years: Annotated[int, Field(ge=1, le=MAX_YEARS)] = YEARS
    discount: _Percent = 0
    stock: Id | None = None  # to protect; None for the model's own choice
    floor: _Percent | None = 50
    confidence: Annotated[float, Field(ge=50, le=100)] = 50
    keep_industrial: Annotated[float, Field(ge=0, le=1000)] | None = 60
    max_loss: _Percent | None = None
    budget: Annotated[float, Field(ge=0, le=1e9)] | None = 0  # a year, in the unit on screen
    allowed: Annotated[tuple[Lever, ...], Field(max_length=len(Lever))] = tuple(Lever)
    found: Stored | None = None  # the last search's result
    job: Ticket | None = None
    failed_job: Ticket | None = None


def terms_of(state: PolicyState) -> Terms:
    return Terms(
        model=state.model,
        members=state.members,
        background=state.background,
        years=state.years,
        discount=state.discount / 100,
    )


def case_for(state: PolicyState) -> Case:
    return case_of(terms_of(state))


def measures_of(state: PolicyState) -> Measures:
    return case_for(state).suited(Measures(**{name: getattr(state, name) for name in Measures.model_fields}))


def question_of(state: PolicyState) -> Question:
    case = case_for(state)
    stock = state.stock or fishery(state.model).focus.stock
    case.check_stock("stock", stock)
    _, scale = unit_of(case.model, Quantity.INCOME, yearly=True)
    goals = Goals(
        keep=() if state.floor is None else ((stock, state.floor / 100),),
        confidence=state.confidence / 100,
        keep_industrial=_share(state.keep_industrial) if case.sectors.industry else None,
        max_loss=_share(state.max_loss),
        budget=None if state.budget is None else state.budget * scale,
    )
    levers = tuple(lever for lever in case.levers if lever in state.allowed)
    return Question(stock=stock, goals=goals, levers=levers, compliance=state.compliance)


def _share(per_cent: float | None) -> float | None:
    return None if per_cent is None else per_cent / 100


@lru_cache(maxsize=8)
def _trials(case: Case) -> Trials:
    return whole_trials(case)


@lru_cache(maxsize=16)
def _outcome(case: Case, measures: Measures) -> Outcome:
    return _trials(case).run(measures)


@lru_cache(maxsize=4)  # the answer and the view of one request share it
def study(state: PolicyState) -> PolicyStudy:
    question = question_of(state)
    return PolicyStudy(_outcome(case_for(state), measures_of(state).tidied()), question.stock, question.goals)


def today(state: PolicyState) -> PolicyStudy:
    own = study(state)
    return PolicyStudy(_outcome(own.case, Measures()), own.stock, own.goals)


@lru_cache(maxsize=16)
def parts(case: Case, measures: Measures) -> dict[Lever, float]:
    return parts_of_gain(case, measures)


def found(state: PolicyState) -> Found | None:
    """The last search, unless it was on another model, background, period or stock."""
    try:
        last = _found(state.found, terms_of(state)) if state.found else None
    except InputError:  # a named policy outlives the server's copy of the search that it came from
        return None
    return last if last and last.question.stock == question_of(state).stock else None


@lru_cache(maxsize=16)
def _found(file: Stored, terms: Terms) -> Found | None:
    result = read_result(file)
    if result.terms != terms:
        return None
    case = case_of(terms)
    check_question(case, result.question)
    return Found.of(
        result.question, result.findings, lambda measures: _trials(case).run(case.suited(measures))
    )
