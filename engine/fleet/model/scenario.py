"""A scenario is a list of dated events."""

from enum import StrEnum
from typing import Annotated, Self

from pydantic import Field, model_validator

from engine.fleet.model.fields import Amount, Frozen, Id, Label, Period, Share, Source, Year
from engine.fleet.model.responses import NO_RESPONSES, Responses
from engine.messages import InputError

MAX_EVENTS = 100
MAX_FACTOR = 1e6
MAX_TAX = 10  # times the cost of a trip
MAX_COMPLIANCES = 8  # different values in a scenario, each of which splits the fleets once more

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
    LICENCE = "licence"  # the share `factor` of the units may fish, and the others turn to other work
    CATCH_LIMIT = "catch_limit"  # `limit` in biomass units a calendar year, on each stock, for all fleets
    SUBSIDY = "subsidy"  # the state pays the share `rate` of a trip's cost; below zero it is a tax


# The lists of targets that each kind of event takes.
TARGETS = {
    Kind.PRICE: ("stocks",),
    Kind.CAPACITY: ("stocks",),
    Kind.CATCHABILITY: ("stocks", "tactics"),
    Kind.COST: ("tactics",),
    Kind.FLEET: ("strategies",),
    Kind.CLOSURE: ("tactics", "strategies"),
    Kind.BIOMASS: ("stocks",),
    Kind.REFUGE: ("stocks", "tactics"),
    Kind.LICENCE: ("strategies",),
    Kind.CATCH_LIMIT: ("stocks",),
    Kind.SUBSIDY: ("tactics",),
}
# The field that holds each kind's size.
SIZES: dict[Kind, str | None] = dict.fromkeys(Kind, "factor") | {
    Kind.CLOSURE: None,
    Kind.REFUGE: "floor",
    Kind.CATCH_LIMIT: "limit",
    Kind.SUBSIDY: "rate",
}
RULES = (Kind.CLOSURE, Kind.LICENCE, Kind.CATCH_LIMIT)  # what units may disobey
_UNDATED = {
    Kind.BIOMASS: {"phase_in_years", "end_year", "season"},
    Kind.CATCH_LIMIT: {"phase_in_years", "season"},
}


class Event(Frozen):
    """A change that starts at `period` of `year`. Events on the same target multiply.

    A list of targets left as None means all of them; an empty list means none.
    `end_year` and `end_period` are the last step in force (by default the end of that year, or never).
    `season` is the first and last period in force each year, and may run over New Year: (23, 2).
    Over `phase_in_years` a factor moves in a straight line from 1, and a closure's season lengthens from nil.
    `compliance` is the share of each fleet that obeys a rule. They are the same units from step to step, and
    those who obey a rule obey every rule that is more widely obeyed.
    """

    kind: Kind
    year: Year
    period: Period = 1
    factor: Annotated[float, Field(ge=0, le=MAX_FACTOR)] | None = None
    floor: Share | None = None
    # Written only where they are used, so that other events read as in every earlier link and file.
    limit: Annotated[Amount | None, Field(exclude_if=lambda limit: limit is None)] = None
    rate: Annotated[float | None, Field(ge=-MAX_TAX, le=1, exclude_if=lambda rate: rate is None)] = None
    compliance: Annotated[Share, Field(exclude_if=lambda share: share == 1)] = 1
    stocks: Targets = None
    tactics: Targets = None
    strategies: Targets = None
    phase_in_years: Annotated[float, Field(ge=0, le=200)] = 0
    end_year: Year | None = None
    end_period: Period | None = None
    season: tuple[Period, Period] | None = None
    label: Label | None = None
    source: Source | None = None

    @property
    def is_measure(self) -> bool:
        """Whether it needs what only a scenario may hold: a model's own events are also fitted."""
        if self.kind is Kind.CLOSURE:
            return self.strategies is not None or self.compliance < 1
        return self.kind in (*RULES, Kind.SUBSIDY)

    @model_validator(mode="after")
    def _check(self) -> Self:
        size = SIZES[self.kind]
        unused = {"factor", "floor", "limit", "rate", "stocks", "tactics", "strategies"}
        unused = unused - {size, *TARGETS[self.kind]} | _UNDATED.get(self.kind, set())
        if self.kind not in RULES:
            unused.add("compliance")
        for field in sorted(unused):
            if getattr(self, field) != Event.model_fields[field].default:
                raise InputError("an event of kind “{kind}” takes no “{field}”", kind=self.kind, field=field)
        if size and getattr(self, size) is None:
            raise InputError("an event of kind “{kind}” needs a “{field}”", kind=self.kind, field=size)
        if self.kind is Kind.CAPACITY and (self.factor or 0) < 1 / MAX_FACTOR:
            raise InputError("“factor” must be above zero for a carrying capacity")
        if self.kind is Kind.LICENCE and (self.factor or 0) > 1:
            raise InputError("“factor” is the share of the units that get a licence, and must be at most 1")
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
    responses: Responses = NO_RESPONSES

    @property
    def compliances(self) -> int:
        """How many different values lie strictly between 0 and 1."""
        return len({event.compliance for event in self.events} - {0, 1})

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.compliances > MAX_COMPLIANCES:
            raise InputError(
                "“compliance” may take at most {count} different values between 0 and 1",
                count=MAX_COMPLIANCES,
            )
        return self
