"""The Policy tab's settings, and the outcomes that they stand for."""

from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, ClassVar

from pydantic import Field

from callbacks.analyses import policy as shared
from callbacks.analyses.policy import USUAL_FLOOR, PolicyOptions
from callbacks.analyses.responses import ResponseOptions, responses_of
from callbacks.following import Ticket
from callbacks.options.fields import OptionState, option_values, with_fields
from callbacks.tabs.fleet_models import FleetState, fishery
from callbacks.tabs.policy_cases import Terms, case_of, read_result
from callbacks.uploads import Stored
from engine.fleet.model.fields import Amount, Id
from engine.fleet.model.responses import Responses
from engine.fleet.model.scenario import Event
from engine.fleet.policy.case import MAX_BACKGROUND, Case
from engine.fleet.policy.measures import (
    ALL,
    MAX_REPEATS,
    Closure,
    Lever,
    Limit,
    Measures,
    Month,
    Months,
    Whom,
)
from engine.fleet.policy.outcomes import Objective, Outcome, Outputs, Trials, parts_of_gain, whole_trials
from engine.fleet.policy.search import Question, check_question
from engine.fleet.results.run import Quantity
from engine.fleet.studies.sample import sample_of
from engine.messages import InputError
from layouts.fleet_words import unit_of
from layouts.policy.study import Found, PolicyStudy

_GLANCE_MEMBERS = 19  # with the model itself, they fill five blocks of lanes
BACKGROUND_FILE, MODEL_FILE, MEMBERS_FILE = "background.json", "model.json", "members.json"


@with_fields(PolicyOptions)
class PolicyState(OptionState, FleetState):
    """The options' fields, with shares in per cent, and these, which the tab holds in a shape of its own."""

    released: ClassVar = {"responses": False}

    background: Annotated[tuple[Event, ...], Field(max_length=MAX_BACKGROUND)] = ()
    closed_months: Months = 0
    closed_from: Month = 7
    closed_for: Whom = ALL
    limit_stock: Id | None = None
    limit: Amount | None = None
    more_closures: Annotated[tuple[Closure, ...], Field(max_length=MAX_REPEATS)] = ()
    more_limits: Annotated[tuple[Limit, ...], Field(max_length=MAX_REPEATS)] = ()
    floor: Annotated[float, Field(ge=0, le=100)] | None = 100 * USUAL_FLOOR  # of `stock`; None is no goal
    budget: Annotated[float, Field(ge=0, le=1e9)] | None = 0  # a year, in the unit on screen
    found: Stored | None = None  # the last search's result
    job: Ticket | None = None
    failed_job: Ticket | None = None


_TERMS = (*Terms.model_fields, *Responses.model_fields)  # the state has a field for each


def terms_of(state: PolicyState) -> Terms:
    return _terms(tuple(getattr(state, field) for field in _TERMS))


@lru_cache(maxsize=16)  # they stay the same while a lever moves
def _terms(fields: tuple[Any, ...]) -> Terms:
    state = PolicyState(**dict(zip(_TERMS, fields, strict=True)))
    values = option_values(PolicyOptions, state)
    return Terms(
        model=state.model,
        members=state.members,
        background=state.background,
        years=values["years"],
        discount=values["discount"],
        responses=responses_of(ResponseOptions.from_tab(values), fishery(state.model).prepared.model),
    )


def case_for(state: PolicyState) -> Case:
    return case_of(terms_of(state))


@lru_cache(maxsize=16)
def measures_of(state: PolicyState) -> Measures:
    """As the controls show them: a lever that is not moved keeps its details."""
    return case_for(state).suited(Measures(**{name: getattr(state, name) for name in Measures.model_fields}))


@lru_cache(maxsize=16)
def options_of(state: PolicyState) -> PolicyOptions:
    """The page computes from these and prints them, so its command cannot give other numbers."""
    case, measures = case_for(state), measures_of(state)
    stock = state.stock or fishery(state.model).focus.stock
    case.check_stock("stock", stock)
    _, scale = unit_of(case.model, Quantity.INCOME, yearly=True)
    allowed = tuple(lever for lever in case.levers if lever in state.allowed)
    values = option_values(PolicyOptions, state) | {
        "model": file_name(state.model, MODEL_FILE),
        "members": state.members and file_name(state.members, MEMBERS_FILE),
        "background": BACKGROUND_FILE if state.background else None,
        "keep": None if state.floor is None else {stock: round(state.floor / 100, 12)},
        "stock": state.stock if state.floor is None else None,
        "budget": state.budget and state.budget * scale,
        "levers": None if allowed == case.levers else allowed,
    }
    lowest = {limit.stock: limit.amount for limit in sorted(measures.limits, key=lambda limit: -limit.amount)}
    values["limit"] = {limit.stock: lowest[limit.stock] for limit in measures.limits}
    values["closure"] = [(closure.first, closure.months, closure.whom) for closure in measures.closures]
    if not case.sectors.industry:
        values |= {"industrial": None, "keep_industrial": None}
    return PolicyOptions.from_tab(values)


def file_name(source: str | Stored, usual: str) -> str:
    """A bundled model's name, or the name of a saved file. A model from Fit has only a title."""
    if isinstance(source, str):
        return source
    return source.name if source.name.lower().endswith(".json") else usual


@lru_cache(maxsize=16)
def question_of(state: PolicyState) -> Question:
    return shared.question_of(options_of(state), case_for(state))


@lru_cache(maxsize=8)
def _trials(case: Case) -> Trials:
    return whole_trials(case)


@lru_cache(maxsize=16)
def _outcome(case: Case, measures: Measures) -> Outcome:
    return _trials(case).run(measures)


@lru_cache(maxsize=16)  # the answer and the view of one request share it
def _study(case: Case, measures: Measures, question: Question) -> PolicyStudy:
    return PolicyStudy(_outcome(case, measures), question)


def study(state: PolicyState) -> PolicyStudy:
    case = case_for(state)
    return _study(case, shared.own_measures(options_of(state), case), question_of(state))


@lru_cache(maxsize=4)
def _glance_trials(case: Case, stock: str) -> Trials:
    sample = sample_of(case.members)[:_GLANCE_MEMBERS]
    return whole_trials(replace(case, members=sample), Outputs(case).at_a_glance(stock))


def glanced(state: PolicyState) -> PolicyStudy:
    """As `study`, for a drag: in a sample of the plausible models, with the first screen's outputs alone."""
    case, question = case_for(state), question_of(state)
    measures = shared.own_measures(options_of(state), case)
    return PolicyStudy(_glance_trials(case, question.stock).run(measures), question)


def baseline(state: PolicyState) -> PolicyStudy:
    return _study(case_for(state), Measures(), question_of(state))


def examples(state: PolicyState) -> list[PolicyStudy]:
    """What is shown in place of a policy that has no measure."""
    case, question = case_for(state), question_of(state)
    if measures_of(state).levers:
        return []
    return [_study(case, measures, question) for measures in shared.examples_of(case, question)]


@lru_cache(maxsize=16)
def parts(case: Case, measures: Measures, objective: Objective) -> dict[Lever, float]:
    return parts_of_gain(case, measures, objective)


def found(state: PolicyState) -> Found | None:
    """The last search, unless it was on another case, stock or objective."""
    try:
        last = _found(state.found, terms_of(state)) if state.found else None
    except InputError:  # a named policy outlives the server's copy of the search that it came from
        return None
    asked = question_of(state)
    return (
        last
        if last and (last.question.stock, last.question.objective) == (asked.stock, asked.objective)
        else None
    )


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
