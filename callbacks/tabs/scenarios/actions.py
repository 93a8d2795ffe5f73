"""What the Scenarios tab's buttons do."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from callbacks.analyses.responses import advised_responses
from callbacks.tab import Download, Handover
from callbacks.tabs.fleet_models import FleetState, fishery, members_of
from callbacks.tabs.scenarios.command import MODEL_FILE, SCENARIO_FILE
from callbacks.tabs.scenarios.state import HEADLINES, ScenarioState, study, without_shocks
from callbacks.uploads import Stored
from data.fleet.files import dump_model, dump_scenario, parse_scenario
from data.validation import damaged_request
from engine.fleet.model import presets
from engine.fleet.model.responses import NO_RESPONSES
from engine.fleet.model.scenario import Event, Kind, Scenario
from engine.fleet.results.run import Output, Quantity
from engine.messages import InputError


def _with_scenario(state: ScenarioState, scenario: Scenario) -> ScenarioState:
    """Events that have the form of a headline go to its slider, and the rest to the list."""
    paper = fishery(state.model).paper
    others = [event for event in scenario.events if () not in (event.stocks, event.tactics, event.strategies)]
    settings: dict[str, Any] = {"until": None if scenario.until == paper.until else scenario.until}
    for name, usual in zip(HEADLINES, paper.events, strict=True):
        dials = {"factor": usual.factor, "year": usual.year, "stocks": usual.stocks}
        event = next((e for e in others if e.stocks and e.model_copy(update=dials) == usual), None)
        settings |= {name: 1, f"{name}_year": None, f"{name}_stocks": None}
        if event:
            others.remove(event)
            settings[name] = event.factor
            settings[f"{name}_year"] = None if event.year == usual.year else event.year
            settings[f"{name}_stocks"] = None if event.stocks == usual.stocks else event.stocks
    return state.but(events=tuple(others), responses=scenario.responses, **settings)


def _preset(state: ScenarioState, name: Any) -> ScenarioState:
    if name not in list(presets.PRESETS):
        raise damaged_request()
    scenario = presets.PRESETS[name](fishery(state.model).prepared.model)
    return _with_scenario(state, scenario).but(until=state.until, responses=state.responses)


def _respond(state: ScenarioState, on: Any) -> ScenarioState:
    return state.but(responses=advised_responses(fishery(state.model).prepared.model) if on else NO_RESPONSES)


def _add_event(state: ScenarioState, kind: Any) -> ScenarioState:
    """With values that show an effect at once."""
    chosen = study(state)
    model = chosen.model
    landed = chosen.baseline.last_year(Output(Quantity.CATCH, stock=chosen.stock))
    examples: dict[str, dict[str, Any]] = {
        Kind.PRICE: {"factor": 1.25, "stocks": (chosen.stock,)},
        Kind.CAPACITY: {"factor": 0.75, "stocks": (chosen.stock,)},
        Kind.CATCHABILITY: {"factor": 1.25, "stocks": (chosen.stock,)},
        Kind.COST: {"factor": 1.25},
        Kind.FLEET: {"factor": 1.25, "strategies": (chosen.strategy,)},
        Kind.CLOSURE: {"tactics": presets.seasonal_closure(model).events[0].tactics[:1]},  # type: ignore[index]
        Kind.LICENCE: {"factor": 0.75, "strategies": (chosen.strategy,)},
        Kind.CATCH_LIMIT: {"limit": float(f"{0.75 * landed:.2g}"), "stocks": (chosen.stock,)},
        Kind.SUBSIDY: {"rate": 0.2},
    }
    if kind not in list(examples):
        return state
    year = min(model.last_year + 2, chosen.until)
    return state.but(events=(*state.events, Event(kind=kind, year=year, **examples[kind])))


def _replace_event(state: ScenarioState, index: Any, edit: Callable[[Event], list[Event]]) -> ScenarioState:
    events = [edit(event) if place == index else [event] for place, event in enumerate(state.events)]
    return state.but(events=tuple(event for replaced in events for event in replaced))


def _remove_event(state: ScenarioState, index: Any) -> ScenarioState:
    return _replace_event(state, index, lambda event: [])


def _toggle_season(state: ScenarioState, index: Any) -> ScenarioState:
    season = presets.seasonal_closure(fishery(state.model).prepared.model).events[0].season
    return _replace_event(
        state, index, lambda event: [event.model_copy(update={"season": None if event.season else season})]
    )


def _use_model(state: ScenarioState, source: Any) -> ScenarioState:
    """Another model keeps every setting if it can take them all, and otherwise the sliders alone.

    A user's model takes nothing from a bundled one.
    """
    if not source:
        return state
    other = state.but(model=source, members=None)
    same_calendar = fishery(other.model).paper.until == fishery(state.model).paper.until
    same_kind = isinstance(other.model, Stored) == isinstance(state.model, Stored)
    with suppress(InputError):
        if same_kind and same_calendar and study(other):
            return other
    sliders = {name: getattr(state, name) for name in HEADLINES} if same_kind else {}
    return without_shocks(ScenarioState(model=other.model, view=state.view, **sliders))


def _open_members(state: ScenarioState, file: Any) -> ScenarioState:
    other = state.but(members=file)
    members_of(other.model, other.members)
    return other


def _open_scenario(state: ScenarioState, file: Any) -> ScenarioState:
    stored = Stored.checked(file)
    model = fishery(state.model).prepared.model
    opened = _with_scenario(state, parse_scenario(stored.content(), model, stored.name))
    study(opened)
    return opened


ACTIONS: dict[str, Callable[[ScenarioState, Any], ScenarioState | Download | Handover]] = {
    "preset": _preset,
    "paper_figures": lambda state, _: _preset(state, "paper").but(
        view="paper", stratum=None, until=None, responses=NO_RESPONSES
    ),
    "respond": _respond,
    "add_event": _add_event,
    "remove_event": _remove_event,
    "toggle_season": _toggle_season,
    "use_model": _use_model,
    "open_members": _open_members,
    "open_scenario": _open_scenario,
    "try_policies": lambda state, _: Handover("policy", FleetState(model=state.model, members=state.members)),
    "save_scenario": lambda state, _: Download(SCENARIO_FILE, dump_scenario(study(state).scenario)),
    "save_model": lambda state, _: Download(MODEL_FILE, dump_model(study(state).model)),
}
