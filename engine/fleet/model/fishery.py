"""A fishery as data: stocks, tactics, strategies and strata. Equation numbers are Pech et al.'s (2001)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.fleet.model.fields import (
    MAX_YEAR,
    Amount,
    Frozen,
    Id,
    Label,
    Number,
    Period,
    Positive,
    Share,
    Source,
    Year,
)
from engine.fleet.model.quality import Quality
from engine.fleet.model.responses import Responses
from engine.fleet.model.scenario import MAX_EVENTS, Event
from engine.messages import InputError
from engine.origins import Origin

MAX_STOCKS = 100
MAX_TACTICS = 200
MAX_STRATEGIES = 100
MAX_STRATA = 100
MAX_HARMONIC_TERMS = 12
MAX_GROWTH_RATE = 30
MAX_PREFERENCE = 100
MAX_SEASON_EXPONENT = 10
MAX_STEPS = 20_000
MAX_CELLS = 10_000_000  # steps × (pairs + choices + stocks + tactics), which bounds a run's memory
DEFAULT_YEARS_AHEAD = 60

_Preference = Annotated[float, Field(ge=-MAX_PREFERENCE, le=MAX_PREFERENCE)]
_Exponent = Annotated[float, Field(ge=-MAX_SEASON_EXPONENT, le=MAX_SEASON_EXPONENT)]


class Sourced(Frozen):
    """`sources` gives the origin of a field, by its name. A field left out has the model's `source`."""

    sources: dict[str, Source] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_sources(self) -> Self:
        _check_known("sources", self.sources, type(self).model_fields)
        return self


class Named(Sourced):
    id: Id
    label: Label
    note: Annotated[str, Field(max_length=1000)] = ""


class Trend(Frozen):
    """Equations 2 and 13: value + (final − value) / (1 + exp(4·slope·(midpoint − t))).

    t counts steps, and is 1 in the first step of the model's `start_year`.
    """

    final: Amount
    midpoint: Number
    slope: Number


class Stock(Named):
    """Biomass in the model's biomass unit, growth per year, price in currency per catch unit.

    With `status_bounds`, a fit first assesses the stock, whose last year lies between those shares of its
    capacity; (0, 1) says that nothing is known. A run does not read them.
    """

    initial_biomass: Amount
    capacity: Positive
    growth_rate: Annotated[float, Field(ge=1e-6, le=MAX_GROWTH_RATE)]
    price: Amount
    exported: bool = False
    status_bounds: tuple[Share, Share] | None = None

    @model_validator(mode="after")
    def _check_status(self) -> Self:
        if self.status_bounds and self.status_bounds[0] > self.status_bounds[1]:
            raise InputError("“status_bounds” needs its lower share first")
        return self


class Catch(Sourced):
    """What a tactic takes from one stock: catchability × (biomass − α × capacity) a trip (equation 6).

    The inaccessible share α is given in one of two ways, and is zero with neither:
    `refuge` holds α itself, one value or one for each period of the year;
    `refuge_harmonics` holds u of equation 15, α = 1 / (1 + exp(u0 + u1·sin + u2·cos + u3·sin 2 + …)).
    The catchability is multiplied by exp(`catchability_harmonics` × (sin, cos, sin 2, …)). Unlike a season
    of α, this one is the same whatever the stock's size. It is not in the paper.
    """

    stock: Id
    catchability: Amount
    trend: Trend | None = None
    catchability_harmonics: Annotated[tuple[_Exponent, ...], Field(max_length=MAX_HARMONIC_TERMS)] = ()
    refuge: tuple[Share, ...] = ()
    refuge_harmonics: Annotated[tuple[Number, ...], Field(max_length=1 + MAX_HARMONIC_TERMS)] = ()

    @model_validator(mode="after")
    def _check_refuge(self) -> Self:
        if self.refuge and self.refuge_harmonics:
            raise InputError("give “refuge” or “refuge_harmonics”, not both")
        return self


class Tactic(Named):
    """A way to spend a working day. With no catches it is not fishing, and a negative cost is its income.

    The cost a trip is `cost` plus `cost_harmonics` × (sin, cos, sin 2, cos 2, …) of the year (equation 14).
    `preference` × (1, sin, cos, sin 2, …) is what draws units besides money. It has no unit, is added to the
    exponent of equation 4, and is no part of any income. The linear rule takes none.
    """

    stratum: Id | None = None
    cost: Number
    cost_harmonics: Annotated[tuple[Number, ...], Field(max_length=MAX_HARMONIC_TERMS)] = ()
    preference: Annotated[tuple[_Preference, ...], Field(max_length=1 + MAX_HARMONIC_TERMS)] = ()
    catches: Annotated[tuple[Catch, ...], Field(max_length=MAX_STOCKS)] = ()

    @property
    def fishing(self) -> bool:
        return bool(self.catches)


class Strategy(Named):
    """Fishing units that choose among the same tactics. `inertia` is μ of equation 5.

    `sensitivity` takes the place of the model's.
    """

    tactics: Annotated[tuple[Id, ...], Field(min_length=1, max_length=MAX_TACTICS)]
    units: Amount
    trend: Trend | None = None
    inertia: Share = 0
    sensitivity: Amount | None = None
    industrial: bool = False


class Stratum(Named):
    """A gear at a landing place, as the survey sees it: one or more tactics."""


class Units(Frozen):
    """What the numbers are counted in. One unit of biomass is `catch_per_biomass` units of catch."""

    currency: Label = Label(en="FCFA")
    effort: Label = Label(en="trips", fr="sorties")
    catch: Label = Label(en="kg")
    biomass: Label = Label(en="t")
    catch_per_biomass: Positive = 1000


class Focus(Frozen):
    """What the default view shows and the headline events act on. Blanks are filled by `presets.focus`."""

    stratum: Id | None = None
    stock: Id | None = None
    capacity_stock: Id | None = None
    industrial_stocks: Annotated[tuple[Id, ...], Field(max_length=MAX_STOCKS)] | None = None


class Model(Named):
    """A whole fishery.

    A run starts in `start_year`, with biomass held until `first_year` while the choices settle.
    `first_year` to `last_year` is the fitted period, and `max_year` the furthest horizon.
    `sensitivity` is ρ of equation 4 (per unit of currency) under the logit rule, and λ under the linear one.
    After the year `trends_until`, every trend keeps the value that it had in that year's last step.
    `events` are the model's own dated changes, and belong to its baseline.
    """

    source: Source = Source(origin=Origin.USER)
    steps_per_year: Period
    start_year: Year
    first_year: Year
    last_year: Year
    max_year: Year | None = None
    trends_until: Year | None = None
    working_days: Positive
    choice_rule: Literal["logit", "linear"] = "logit"
    sensitivity: Amount
    units: Units = Units()
    focus: Focus = Focus()
    quality: Quality | None = None
    stocks: Annotated[tuple[Stock, ...], Field(min_length=1, max_length=MAX_STOCKS)]
    strata: Annotated[tuple[Stratum, ...], Field(min_length=1, max_length=MAX_STRATA)]
    tactics: Annotated[tuple[Tactic, ...], Field(min_length=1, max_length=MAX_TACTICS)]
    strategies: Annotated[tuple[Strategy, ...], Field(min_length=1, max_length=MAX_STRATEGIES)]
    events: Annotated[tuple[Event, ...], Field(max_length=MAX_EVENTS)] = ()

    @property
    def horizon_limit(self) -> int:
        """The last year that a run may reach."""
        width = len(self.stocks) + sum(1 + len(tactic.catches) for tactic in self.tactics)
        width += sum(len(strategy.tactics) for strategy in self.strategies)
        years = min(MAX_STEPS, MAX_CELLS // width) // self.steps_per_year
        wanted = self.last_year + DEFAULT_YEARS_AHEAD if self.max_year is None else self.max_year
        return min(wanted, self.start_year + years - 1, MAX_YEAR)

    @property
    def artisanal(self) -> tuple[Strategy, ...]:
        """The fleets that are not industrial; or all of them, where every one is."""
        return tuple(fleet for fleet in self.strategies if not fleet.industrial) or self.strategies

    def source_of(self, item: Sourced, field: str) -> Source:
        return item.sources.get(field, self.source)

    def sensitivity_of(self, strategy: Strategy) -> float:
        return self.sensitivity if strategy.sensitivity is None else strategy.sensitivity

    def stocks_of(self, stratum: str) -> tuple[str, ...]:
        """The stocks that a stratum can catch, each of which has a catch-per-trip series."""
        caught = {catch.stock for t in self.tactics if t.stratum == stratum for catch in t.catches}
        return tuple(stock.id for stock in self.stocks if stock.id in caught)

    def check_events(self, events: Sequence[Event]) -> None:
        """Refuse an event that names what this model lacks, or a date outside its calendar."""
        known = {
            "stocks": _ids(self.stocks),
            "tactics": [tactic.id for tactic in self.tactics if tactic.fishing],
            "strategies": _ids(self.strategies),
        }
        for number, event in enumerate(events):
            for field, names in known.items():
                _check_known(f"events[{number}].{field}", getattr(event, field) or (), names)
            if event.year < self.start_year:
                raise InputError(
                    "“{field}” is {year}, before the model starts in {start}",
                    field=f"events[{number}].year",
                    year=str(event.year),
                    start=str(self.start_year),
                )
            periods = {"period": event.period, "end_period": event.end_period or 1}
            for field, period in {**periods, "season": max(event.season or (1,))}.items():
                if period > self.steps_per_year:
                    raise InputError(
                        "“{field}” is {period}, but the model’s year has {count} periods",
                        field=f"events[{number}].{field}",
                        period=period,
                        count=self.steps_per_year,
                    )

    def check_responses(self, responses: Responses) -> None:
        stocks = [stock for stock, _ in responses.reach]
        _check_known("responses.reach", stocks, _ids(self.stocks))
        _check_unique("responses.reach", stocks)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for field in ("stocks", "strata", "tactics", "strategies"):
            _check_unique(field, _ids(getattr(self, field)))
        self._check_calendar()
        self._check_tactics()
        for number, strategy in enumerate(self.strategies):
            _check_unique(f"strategies[{number}].tactics", strategy.tactics)
            _check_known(f"strategies[{number}].tactics", strategy.tactics, _ids(self.tactics))
        focus, stocks = self.focus, _ids(self.stocks)
        _check_known("focus.stratum", [focus.stratum], _ids(self.strata))
        _check_known("focus", [focus.stock, focus.capacity_stock, *(focus.industrial_stocks or ())], stocks)
        self.check_events(self.events)
        for number, event in enumerate(self.events):
            if event.is_measure:
                raise InputError(
                    "“{field}” belongs in a scenario: a model’s own events take no licence, catch limit, "
                    "subsidy or compliance, and close a tactic for every fleet",
                    field=f"events[{number}]",
                )
        return self

    def _check_calendar(self) -> None:
        years = [self.start_year, self.first_year, self.last_year]
        if years != sorted(years) or (self.max_year is not None and self.max_year < self.last_year):
            raise InputError("“start_year”, “first_year”, “last_year” and “max_year” must be in that order")
        if self.trends_until is not None and self.trends_until < self.start_year:
            raise InputError(
                "“{field}” is {year}, before the model starts in {start}",
                field="trends_until",
                year=str(self.trends_until),
                start=str(self.start_year),
            )
        if self.last_year > self.horizon_limit:
            raise InputError(
                "“last_year” is too far: a model of this size can run until {limit}",
                limit=str(self.horizon_limit),
            )

    def _check_tactics(self) -> None:
        stocks, strata = _ids(self.stocks), _ids(self.strata)
        for number, tactic in enumerate(self.tactics):
            place = f"tactics[{number}]"
            _check_known(f"{place}.stratum", [tactic.stratum], strata)
            if self.choice_rule == "linear" and any(tactic.preference):
                raise InputError("“{field}” needs the “logit” choice rule", field=f"{place}.preference")
            _check_unique(f"{place}.catches", [catch.stock for catch in tactic.catches])
            _check_known(f"{place}.catches", [catch.stock for catch in tactic.catches], stocks)
            for index, catch in enumerate(tactic.catches):
                if len(catch.refuge) not in (0, 1, self.steps_per_year):
                    raise InputError(
                        "“{field}” needs one value, or {count}: one for each period of the year",
                        field=f"{place}.catches[{index}].refuge",
                        count=self.steps_per_year,
                    )


def _ids(items: Iterable[Named]) -> list[str]:
    return [item.id for item in items]


def _check_unique(field: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError("“{field}” lists “{name}” more than once", field=field, name=name)


def _check_known(field: str, names: Iterable[str | None], known: Iterable[str]) -> None:
    for name in names:
        if name is not None and name not in known:
            raise InputError(
                "“{field}” names “{name}”, which is not one of: {known}",
                field=field,
                name=name,
                known=", ".join(known),
            )
