"""A policy as the settings of five levers, and the events that it stands for."""

from enum import StrEnum
from functools import lru_cache
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field

from engine.fleet.model.fields import Amount, Frozen, Id, Label
from engine.fleet.model.fishery import Model
from engine.fleet.model.scenario import Event, Kind

ALL, CANOES, INDUSTRY = "all", "canoes", "industrial"  # whom a closed season binds
FLEET_PREFIX, GEAR_PREFIX = "fleet:", "gear:"  # or one fleet or stratum, by this and its id
MAX_REPEATS = 11  # further closed seasons, and further catch limits

Month = Annotated[int, Field(ge=1, le=12)]
Months = Annotated[int, Field(ge=0, le=12)]
Whom = Annotated[str, Field(min_length=1, max_length=130)]


class Lever(StrEnum):
    CLOSURE = "closure"
    LICENCES = "licences"
    INDUSTRIAL = "industrial"
    FUEL = "fuel"
    LIMIT = "limit"


class Closure(Frozen):
    first: Month
    months: Months
    whom: Whom = ALL


class Limit(Frozen):
    stock: Id
    amount: Amount  # a year, in biomass units


_Repeats = Field(max_length=MAX_REPEATS, exclude_if=lambda repeats: not repeats)


class Measures(Frozen):
    """The defaults change nothing. Shares are in per cent, as a decree would give them."""

    closed_months: Months = 0
    closed_from: Month = 7  # the first closed month
    closed_for: Whom = ALL
    licences: Annotated[float, Field(ge=0, le=100)] = 100  # of each canoe fleet's units
    industrial: Annotated[float, Field(ge=0, le=1000)] = 100  # of the industrial fleet's baseline size
    fuel: Annotated[float, Field(ge=-1000, le=100)] = 0  # of canoes' trip costs, paid by the state
    limit_stock: Id | None = None
    limit: Amount | None = None  # a year, in biomass units
    compliance: Annotated[float, Field(ge=0, le=100)] = 100  # with the closure, licences and limit
    more_closures: Annotated[tuple[Closure, ...], _Repeats] = ()
    more_limits: Annotated[tuple[Limit, ...], _Repeats] = ()

    @property
    def closures(self) -> tuple[Closure, ...]:
        first = Closure(first=self.closed_from, months=self.closed_months, whom=self.closed_for)
        return tuple(closure for closure in (first, *self.more_closures) if closure.months)

    @property
    def limits(self) -> tuple[Limit, ...]:
        if self.limit_stock is None or self.limit is None:
            return self.more_limits
        return (Limit(stock=self.limit_stock, amount=self.limit), *self.more_limits)

    @property
    def levers(self) -> tuple[Lever, ...]:
        """Those that are moved."""
        moved = (
            self.closed_months > 0 or any(closure.months for closure in self.more_closures),
            self.licences != 100,
            self.industrial != 100,
            self.fuel != 0,
            (self.limit_stock is not None and self.limit is not None) or bool(self.more_limits),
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
    Lever.CLOSURE: ("closed_months", "closed_from", "closed_for", "more_closures"),
    Lever.LICENCES: ("licences",),
    Lever.INDUSTRIAL: ("industrial",),
    Lever.FUEL: ("fuel",),
    Lever.LIMIT: ("limit_stock", "limit", "more_limits"),
}
_LABELS = {
    "closure": Label(en="Closed season", fr="Fermeture saisonnière"),
    "licences": Label(en="Licences", fr="Licences"),
    "industrial": Label(en="Industrial fleet", fr="Flottille industrielle"),
    "subsidy": Label(en="Fuel subsidy", fr="Subvention du carburant"),
    "tax": Label(en="Fuel tax", fr="Taxe sur le carburant"),
    "limit": Label(en="Catch limit", fr="Plafond de captures"),
}


class Closed(NamedTuple):
    """The targets of a closure. None means all."""

    strategies: tuple[str, ...] | None = None
    tactics: tuple[str, ...] | None = None


class Sectors:
    """A model's fleets as a policy sees them. Where every fleet is industrial, they all count as canoes."""

    def __init__(self, model: Model) -> None:
        canoes = model.artisanal
        self.canoes = tuple(fleet.id for fleet in canoes)
        self.industry = tuple(fleet.id for fleet in model.strategies if fleet.id not in self.canoes)
        used = {tactic for fleet in canoes for tactic in fleet.tactics}
        self.canoe_tactics = tuple(t.id for t in model.tactics if t.fishing and t.id in used)
        industrial = {tactic for fleet in model.strategies for tactic in fleet.tactics} - used
        offshore = [tactic for tactic in model.tactics if tactic.id in industrial]
        self.costless_industry = bool(offshore) and all(tactic.cost <= 0 for tactic in offshore)
        caught = {catch.stock for tactic in offshore for catch in tactic.catches}
        self.industrial_stocks = tuple(stock.id for stock in model.stocks if stock.id in caught)
        self.groups = {ALL: Closed()}
        if self.industry:
            self.groups |= {CANOES: Closed(self.canoes), INDUSTRY: Closed(self.industry)}
        self.closable = dict(self.groups)
        if len(self.canoes) > 1:
            self.closable |= {FLEET_PREFIX + fleet: Closed((fleet,)) for fleet in self.canoes}
        for stratum in model.strata:
            if tactics := tuple(t.id for t in model.tactics if t.fishing and t.stratum == stratum.id):
                self.closable[GEAR_PREFIX + stratum.id] = Closed(tactics=tactics)


def month_grain(steps_per_year: int) -> int:
    """The fewest months that a model can close: 3 if its steps are quarters."""
    return next(months for months in (1, 2, 3, 4, 6, 12) if months * steps_per_year >= 12)


def season_of(first_month: int, months: int, steps_per_year: int) -> tuple[int, int]:
    """The first and last closed periods."""
    first = round((first_month - 1) * steps_per_year / 12)
    length = max(round(months * steps_per_year / 12), 1)
    return first % steps_per_year + 1, (first + length - 1) % steps_per_year + 1


def events_of(measures: Measures, sectors: Sectors, year: int, steps_per_year: int) -> tuple[Event, ...]:
    """An event for each measure, in force from the start of `year`."""
    events, obeyed = [], measures.compliance / 100

    def add(name: str, kind: Kind, **fields: Any) -> None:
        events.append(_event(name, year, kind=kind, **fields))

    for closure in measures.closures:
        season, closed = (
            season_of(closure.first, closure.months, steps_per_year),
            sectors.closable[closure.whom],
        )
        add("closure", Kind.CLOSURE, season=season, compliance=obeyed, **closed._asdict())
    if measures.licences != 100:
        add(
            "licences",
            Kind.LICENCE,
            factor=measures.licences / 100,
            strategies=sectors.canoes,
            compliance=obeyed,
        )
    if measures.industrial != 100:
        add("industrial", Kind.FLEET, factor=measures.industrial / 100, strategies=sectors.industry)
    if measures.fuel:
        name = "subsidy" if measures.fuel > 0 else "tax"
        add(name, Kind.SUBSIDY, rate=measures.fuel / 100, tactics=sectors.canoe_tactics)
    for limit in measures.limits:
        add("limit", Kind.CATCH_LIMIT, limit=limit.amount, stocks=(limit.stock,), compliance=obeyed)
    return tuple(events)


@lru_cache(maxsize=1024)  # a drag or a search meets the same events many times
def _event(name: str, year: int, **fields: Any) -> Event:
    return Event(year=year, label=_LABELS[name], **fields)
