"""A policy as the settings of five levers, and the events that it stands for."""

from enum import StrEnum
from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import Field

from engine.fleet.model.fields import Amount, Frozen, Id, Label
from engine.fleet.model.fishery import Model
from engine.fleet.model.scenario import Event, Kind

ALL, CANOES, INDUSTRY = "all", "canoes", "industrial"  # whom a closed season binds
FLEET_PREFIX = "fleet:"  # or one fleet, by this and its id


class Lever(StrEnum):
    CLOSURE = "closure"
    LICENCES = "licences"
    INDUSTRIAL = "industrial"
    FUEL = "fuel"
    LIMIT = "limit"


class Measures(Frozen):
    """The defaults change nothing. Shares are in per cent, as a decree would give them."""

    closed_months: Annotated[int, Field(ge=0, le=12)] = 0
    closed_from: Annotated[int, Field(ge=1, le=12)] = 7  # the first closed month
    closed_for: Annotated[str, Field(min_length=1, max_length=130)] = ALL
    licences: Annotated[float, Field(ge=0, le=100)] = 100  # of each canoe fleet's units
    industrial: Annotated[float, Field(ge=0, le=1000)] = 100  # of the industrial fleet's baseline size
    fuel: Annotated[float, Field(ge=-1000, le=100)] = 0  # of canoes' trip costs, paid by the state
    limit_stock: Id | None = None
    limit: Amount | None = None  # a year, in biomass units
    compliance: Annotated[float, Field(ge=0, le=100)] = 100  # with the closure, licences and limit

    @property
    def levers(self) -> tuple[Lever, ...]:
        """Those that are moved."""
        moved = (
            self.closed_months > 0,
            self.licences != 100,
            self.industrial != 100,
            self.fuel != 0,
            self.limit_stock is not None and self.limit is not None,
        )
        return tuple(lever for lever, is_moved in zip(_LEVERS, moved, strict=True) if is_moved)

    def without(self, *levers: Lever) -> Self:
        return self.model_copy(update={name: _USUAL[name] for lever in levers for name in _FIELDS[lever]})

    def only(self, *levers: Lever) -> Self:
        return self.without(*(lever for lever in Lever if lever not in levers))

    def tidied(self) -> Self:
        """Equal for two policies that differ only in the details of a lever that neither moves."""
        return self.only(*self.levers)


_LEVERS = tuple(Lever)
_USUAL = dict(Measures())
_FIELDS = {
    Lever.CLOSURE: ("closed_months", "closed_from", "closed_for"),
    Lever.LICENCES: ("licences",),
    Lever.INDUSTRIAL: ("industrial",),
    Lever.FUEL: ("fuel",),
    Lever.LIMIT: ("limit_stock", "limit"),
}
_LABELS = {
    "closure": Label(en="Closed season", fr="Fermeture saisonnière"),
    "licences": Label(en="Licences", fr="Licences"),
    "industrial": Label(en="Industrial fleet", fr="Flottille industrielle"),
    "subsidy": Label(en="Fuel subsidy", fr="Subvention du carburant"),
    "tax": Label(en="Fuel tax", fr="Taxe sur le carburant"),
    "limit": Label(en="Catch limit", fr="Plafond de captures"),
}


class Sectors:
    """A model's fleets as a policy sees them. Where every fleet is industrial, they all count as canoes."""

    def __init__(self, model: Model) -> None:
        canoes = [fleet for fleet in model.strategies if not fleet.industrial] or model.strategies
        self.canoes = tuple(fleet.id for fleet in canoes)
        self.industry = tuple(fleet.id for fleet in model.strategies if fleet.id not in self.canoes)
        used = {tactic for fleet in canoes for tactic in fleet.tactics}
        self.canoe_tactics = tuple(t.id for t in model.tactics if t.fishing and t.id in used)
        self.groups: dict[str, tuple[str, ...] | None] = {ALL: None}
        if self.industry:
            self.groups |= {CANOES: self.canoes, INDUSTRY: self.industry}
        single = {FLEET_PREFIX + fleet: (fleet,) for fleet in self.canoes} if len(self.canoes) > 1 else {}
        self.closable = self.groups | single


def month_grain(steps_per_year: int) -> int:
    """The fewest months that a model can close: 3 if its steps are quarters."""
    return next(months for months in (1, 2, 3, 4, 6, 12) if months * steps_per_year >= 12)


def season_of(first_month: int, months: int, steps_per_year: int) -> tuple[int, int]:
    """The first and last closed periods."""
    first = round((first_month - 1) * steps_per_year / 12)
    length = max(round(months * steps_per_year / 12), 1)
    return first % steps_per_year + 1, (first + length - 1) % steps_per_year + 1


def events_of(measures: Measures, sectors: Sectors, year: int, steps_per_year: int) -> tuple[Event, ...]:
    """An event for each lever that is moved, in force from the start of `year`."""
    events, obeyed = [], measures.compliance / 100
    for lever in measures.levers:
        name: str = lever
        fields: dict[str, Any]
        if lever is Lever.CLOSURE:
            season = season_of(measures.closed_from, measures.closed_months, steps_per_year)
            fleets = sectors.closable[measures.closed_for]
            fields = {"kind": Kind.CLOSURE, "season": season, "strategies": fleets, "compliance": obeyed}
        elif lever is Lever.LICENCES:
            share = measures.licences / 100
            fields = {
                "kind": Kind.LICENCE,
                "factor": share,
                "strategies": sectors.canoes,
                "compliance": obeyed,
            }
        elif lever is Lever.INDUSTRIAL:
            fields = {"kind": Kind.FLEET, "factor": measures.industrial / 100, "strategies": sectors.industry}
        elif lever is Lever.FUEL:
            name = "subsidy" if measures.fuel > 0 else "tax"
            fields = {"kind": Kind.SUBSIDY, "rate": measures.fuel / 100, "tactics": sectors.canoe_tactics}
        else:
            stocks = (measures.limit_stock,)
            fields = {
                "kind": Kind.CATCH_LIMIT,
                "limit": measures.limit,
                "stocks": stocks,
                "compliance": obeyed,
            }
        events.append(_event(name, year, **fields))
    return tuple(events)


@lru_cache(maxsize=1024)  # a search meets each of a few hundred events many times
def _event(name: str, year: int, **fields: Any) -> Event:
    return Event(year=year, label=_LABELS[name], **fields)
