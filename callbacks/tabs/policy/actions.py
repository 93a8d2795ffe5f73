"""What the Policy tab's buttons do."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from callbacks.tab import Download
from callbacks.tabs.policy import running
from callbacks.tabs.policy.state import (
    BACKGROUND_FILE,
    MEMBERS_FILE,
    MODEL_FILE,
    PolicyState,
    case_for,
    file_name,
    found,
    study,
)
from callbacks.tabs.scenarios.state import ScenarioState, setting_of
from data.fleet.files import dump_model, dump_scenario
from data.validation import damaged_request
from engine.fleet.model.responses import Responses
from engine.fleet.model.scenario import Scenario
from engine.fleet.policy.measures import MAX_REPEATS, Closure, Limit, Measures, month_grain
from engine.messages import InputError
from layouts.policy.frontier import BASELINE

_NAMING_A_MODELS_PARTS = (
    "background",
    "closed_for",
    "limit_stock",
    "limit",
    "stock",
    "found",
    "more_closures",
    "more_limits",
    "reach",
)


def _checked(state: PolicyState) -> PolicyState:
    study(state)
    return state


def _on_model(state: PolicyState, **source: Any) -> PolicyState:
    """Every setting stays if the model can take them all, and otherwise those that suit any model."""
    with suppress(InputError):
        return _checked(state.but(**source))
    usual = {name: PolicyState.model_fields[name].default for name in _NAMING_A_MODELS_PARTS}
    return _checked(state.but(**usual | source))


def _use_model(state: PolicyState, source: Any) -> PolicyState:
    return _on_model(state, model=source, members=None) if source else state


def _use_background(state: PolicyState, values: Any) -> PolicyState:
    """The events name their model's stocks and fleets, so the model comes with them."""
    model, members, events = setting_of(ScenarioState.checked(values))
    if not events:
        raise InputError("The Scenarios tab has no event at present. Set some there first.")
    return _on_model(state, model=model, members=members, background=events)


def _use_found(state: PolicyState, place: Any) -> PolicyState:
    last = found(state)
    if place == BASELINE:
        return running.with_measures(state, Measures(compliance=state.compliance))
    if last and type(place) is int and 0 <= place < len(last.policies):
        return running.with_measures(state, last.policies[place].measures)
    return state


def _pick(state: PolicyState, point: Any) -> PolicyState:
    return _use_found(state, point.get("customdata")) if isinstance(point, dict) else state


def _respond(state: PolicyState, on: Any) -> PolicyState:
    """On or off, with none of the user's own values."""
    usual = {name: PolicyState.model_fields[name].default for name in Responses.model_fields}
    return state.but(responses=bool(on), **usual)


def _edit_reach(state: PolicyState, _: Any) -> PolicyState:
    """Lists every stock that industry takes, each of which then has a slider."""
    case = case_for(state)
    shares = dict(case.responses.reach)
    return state.but(reach=tuple((stock, shares.get(stock, 1)) for stock in case.sectors.industrial_stocks))


def _add_closure(state: PolicyState, _: Any) -> PolicyState:
    if len(state.more_closures) == MAX_REPEATS:
        return state
    shortest = Closure(first=1, months=month_grain(case_for(state).model.steps_per_year))
    return state.but(more_closures=(*state.more_closures, shortest))


def _add_limit(state: PolicyState, stock: Any) -> PolicyState:
    if stock is None or len(state.more_limits) == MAX_REPEATS:
        return state
    case = case_for(state)
    case.check_stock("more_limits", str(stock))
    return state.but(more_limits=(*state.more_limits, Limit(stock=stock, amount=case.usual_limit(stock))))


def _remover(field: str) -> Callable[[PolicyState, Any], PolicyState]:
    def remove(state: PolicyState, place: Any) -> PolicyState:
        return state.but(**{field: tuple(each for n, each in enumerate(getattr(state, field)) if n != place)})

    return remove


def _save_background(state: PolicyState, _: Any) -> Download:
    return Download(
        BACKGROUND_FILE, dump_scenario(Scenario(until=case_for(state).end, events=state.background))
    )


def _save_policy(state: PolicyState, _: Any) -> Download:
    chosen = study(state)
    return Download("policy.json", dump_scenario(chosen.case.scenario(chosen.measures)))


def _save_model(state: PolicyState, _: Any) -> Download:
    name = MODEL_FILE if isinstance(state.model, str) else file_name(state.model, MODEL_FILE)
    return Download(name, dump_model(case_for(state).model))


def _save_members(state: PolicyState, _: Any) -> Download:
    if state.members is None:
        raise damaged_request()
    return Download(file_name(state.members, MEMBERS_FILE), state.members.content())


ACTIONS: dict[str, Callable[[PolicyState, Any], PolicyState | Download]] = {
    "start": running.start,
    "cancel": running.JOB.cancel,
    "poll": running.JOB.poll,
    "pick": _pick,
    "use_found": _use_found,
    "limit_stock": lambda state, stock: _checked(state.but(limit_stock=stock, limit=None)),
    "add_closure": _add_closure,
    "remove_closure": _remover("more_closures"),
    "add_limit": _add_limit,
    "remove_limit": _remover("more_limits"),
    "respond": _respond,
    "edit_reach": _edit_reach,
    "use_background": _use_background,
    "keep_background": lambda state, kept: state if kept else state.but(background=()),
    "use_model": _use_model,
    "open_members": lambda state, file: _checked(state.but(members=file)),
    "save_policy": _save_policy,
    "save_background": _save_background,
    "save_model": _save_model,
    "save_members": _save_members,
}
