"""The Scenarios tab's settings, and the runs that they stand for."""

from functools import lru_cache
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, field_validator

from callbacks.tabs.fleet_models import FleetState, Setting, fishery, members_of
from callbacks.uploads import Stored
from engine.fleet.model.fields import Id, Year
from engine.fleet.model.fishery import Model, Named
from engine.fleet.model.responses import NO_RESPONSES, Responses
from engine.fleet.model.scenario import MAX_EVENTS, Event
from engine.fleet.results.run import Quantity, Run
from engine.fleet.simulation import Prepared, horizon, simulate
from engine.messages import InputError, unknown_value
from layouts.scenarios.study import ALL, ScenariosStudy

HEADLINES = ("price", "capacity", "industrial")  # the paper's three events, in its order
MAX_OTHER_EVENTS = 30

_MOST_WORK = 50_000_000  # members × steps × catch rates in one move; the bundled ones need a fifth at most
_FEWEST_MEMBERS = 10
_Ids = Annotated[tuple[Id, ...], Field(max_length=MAX_EVENTS)]


class ScenarioState(FleetState):
    """None stands for the model's own choice, so the same defaults suit any model."""

    released: ClassVar = {"stratum": None}

    until: Year | None = None
    price: Annotated[float, Field(ge=0, le=100)] = 1.5
    price_year: Year | None = None
    price_stocks: _Ids | None = None
    capacity: Annotated[float, Field(ge=0.001, le=100)] = 1 / 3
    capacity_year: Year | None = None
    capacity_stocks: _Ids | None = None
    industrial: Annotated[float, Field(ge=0, le=100)] = 3
    industrial_year: Year | None = None
    industrial_stocks: _Ids | None = None
    events: Annotated[tuple[Event, ...], Field(max_length=MAX_OTHER_EVENTS)] = ()
    responses: Responses = NO_RESPONSES
    stratum: str | None = ALL
    stock: str | None = None
    strategy: str | None = None
    quantity: Literal["revenue", "income", "trips", "catch", "cpue", "biomass"] = "revenue"
    yearly: bool = True
    all_years: bool = False

    @field_validator("events", mode="before")
    @classmethod
    def _read_blanks(cls, events: Any) -> Any:
        """In the editor, an emptied list of targets means all of them, and an emptied end means never."""
        if not isinstance(events, list):
            return events
        return [_without_blanks(event) if isinstance(event, dict) else event for event in events]


def _without_blanks(event: dict[str, Any]) -> dict[str, Any]:
    kept = {field: value for field, value in event.items() if value != []}
    return kept if kept.get("end_year") is not None else kept | {"end_period": None}


def state_for(model: Stored, members: Stored | None = None) -> ScenarioState:
    return without_shocks(ScenarioState(model=model, members=members))


def without_shocks(state: ScenarioState) -> ScenarioState:
    """How a user's model opens. The sliders' defaults, which links rely on, are the paper's shocks."""
    return state.but(**dict.fromkeys(HEADLINES, 1)) if isinstance(state.model, Stored) else state


@lru_cache(maxsize=8)
def baseline_run(source: str | Stored, until: int) -> Run:
    return simulate(fishery(source).prepared, until=until)


@lru_cache(maxsize=4)  # the answer, the controls and the view of one request share a run
def study(state: ScenarioState) -> ScenariosStudy:
    prepared, focus, paper, _ = fishery(state.model)
    model = prepared.model
    try:
        model.check_events(state.events)
        model.check_responses(state.responses)
        until = horizon(model, paper, state.until)
    except InputError as error:
        raise InputError("{problem}.", problem=error.message) from None
    headlines = {
        name: _headline(state, name, event, model)
        for name, event in zip(HEADLINES, paper.events, strict=True)
        if event.tactics != ()
    }
    stratum = ALL if state.stratum == ALL else _chosen("stratum", state.stratum, focus.stratum, model.strata)
    caught = model.stocks_of(stratum)
    stock = focus.stock if focus.stock in caught or not caught else caught[0]
    tactics = {tactic.id for tactic in model.tactics if tactic.stratum == stratum}
    strategy = next((s for s in model.strategies if tactics & set(s.tactics)), model.strategies[0]).id
    return ScenariosStudy(
        prepared,
        isinstance(state.model, str),
        baseline_run(state.model, until),
        _affordable(members_of(state.model, state.members), until),
        state.members is not None,
        headlines,
        state.events,
        until,
        stratum,
        _chosen("stock", state.stock, stock, model.stocks),
        _chosen("strategy", state.strategy, strategy, model.strategies),
        Quantity(state.quantity),
        state.yearly,
        state.all_years,
        state.responses,
    )


def setting_of(state: ScenarioState) -> Setting:
    """What another tab needs to carry on from this one. The sliders are among the events."""
    return Setting(state.model, state.members, study(state).scenario.events)


def _affordable(members: tuple[Prepared, ...], until: int) -> tuple[Prepared, ...]:
    """They run at every move, so a very large model uses only its first ones. The page gives their number."""
    if not members:
        return members
    model = members[0].model
    steps = (until - model.start_year + 1) * model.steps_per_year
    return members[
        : max(_MOST_WORK // (steps * sum(1 + len(t.catches) for t in model.tactics)), _FEWEST_MEMBERS)
    ]


def _headline(state: ScenarioState, name: str, event: Event, model: Model) -> Event:
    year, stocks = getattr(state, f"{name}_year"), getattr(state, f"{name}_stocks")
    for stock in stocks or ():
        _chosen(f"{name}_stocks", stock, stock, model.stocks)
    if year is not None and year < model.start_year:
        raise InputError(
            "“{field}” is {year}, before the model starts in {start}.",
            field=f"{name}_year",
            year=year,
            start=model.start_year,
        )
    given = {"factor": getattr(state, name), "year": year, "stocks": stocks}
    return event.model_copy(update={field: value for field, value in given.items() if value is not None})


def _chosen(field: str, name: str | None, default: str, items: tuple[Named, ...]) -> str:
    if name is not None and all(item.id != name for item in items):
        raise unknown_value(field, name, (item.id for item in items))
    return default if name is None else name
