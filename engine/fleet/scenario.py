"""A scenario is a list of dated events."""

from enum import StrEnum
from typing import Annotated, Self

from pydantic import Field, model_validator

from engine.fleet.fields import Frozen, Id, Label, Period, Share, Source, Year
from engine.messages import InputError

MAX_EVENTS = 100
MAX_FACTOR = 1e6

Targets = Annotated[tuple[Id, ...], Field(max_length=500)] | None


class Kind(StrEnum):
    PRICE = "price"
    CAPACITY = "capacity"  # carrying capacity, and with it the inaccessible biomass
    CATCHABILITY = "catchability"
    COST = "cost"  # of a fishing trip; what is earned by not fishing stays
    FLEET = "fleet"  # number of units
    CLOSURE = "closure"
    BIOMASS = "biomass"  # once, at the event's date
    REFUGE = "refuge"  # the inaccessible share is raised to `floor` wherever it is lower


# The lists of targets that each kind of event takes.
TARGETS = {
    Kind.PRICE: ("stocks",),
    Kind.CAPACITY: ("stocks",),
    Kind.CATCHABILITY: ("stocks", "tactics"),
    Kind.COST: ("tactics",),
    Kind.FLEET: ("strategies",),
    Kind.CLOSURE: ("tactics",),
    Kind.BIOMASS: ("stocks",),
    Kind.REFUGE: ("stocks", "tactics"),
}


class Event(Frozen):
    """A change that starts at `period` of `year`. Events on the same target multiply.

    A list of targets left as None means all of them; an empty list means none.
    `end_year` and `end_period` are the last step in force (by default the end of that year, or never).
    `season` is the first and last period in force each year, and may run over New Year: (23, 2).
    Over `phase_in_years` a factor moves in a straight line from 1, and a closure's season lengthens from nil.
    """

    kind: Kind
    year: Year
    period: Period = 1
    factor: Annotated[float, Field(ge=0, le=MAX_FACTOR)] | None = None
    floor: Share | None = None
    stocks: Targets = None
    tactics: Targets = None
    strategies: Targets = None
    phase_in_years: Annotated[float, Field(ge=0, le=200)] = 0
    end_year: Year | None = None
    end_period: Period | None = None
    season: tuple[Period, Period] | None = None
    label: Label | None = None
    source: Source | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        size = {Kind.CLOSURE: None, Kind.REFUGE: "floor"}.get(self.kind, "factor")
        unused = {"factor", "floor", "stocks", "tactics", "strategies"} - {size, *TARGETS[self.kind]}
        if self.kind is Kind.BIOMASS:
            unused |= {"phase_in_years", "end_year", "season"}
        for field in sorted(unused):
            if getattr(self, field) != Event.model_fields[field].default:
                raise InputError("an event of kind “{kind}” takes no “{field}”", kind=self.kind, field=field)
        if size and getattr(self, size) is None:
            raise InputError("an event of kind “{kind}” needs a “{field}”", kind=self.kind, field=size)
        if self.kind is Kind.CAPACITY and (self.factor or 0) < 1 / MAX_FACTOR:
            raise InputError("“factor” must be above zero for a carrying capacity")
        if self.end_year is None:
            if self.end_period is not None:
                raise InputError("“end_period” needs an “end_year”")
        elif (self.end_year, self.end_period or self.period) < (self.year, self.period):
            raise InputError("“end_year” and “end_period” come before the event starts")
        return self


class Scenario(Frozen):
    """Events on top of a model's own, and the last year to run (by default that of the fitted period)."""

    label: Label | None = None
    until: Year | None = None
    events: Annotated[tuple[Event, ...], Field(max_length=MAX_EVENTS)] = ()
