"""The numbers of a model that a fit may move, with the paper's constraints (its section 2.5.2.3).

A stock that a tactic cannot catch has no parameters, a number that is zero on a log scale stays zero, and
seasons are the harmonics of equations 14 and 15. What the model holds constant through the year stays so,
unless a rule frees its seasonal terms.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, StrEnum
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.special import expit, logit

from engine.compiled import Floats
from engine.fleet.fitting.plan import DEFAULT_PULL, Rule, matching, name_of, word
from engine.fleet.model.arrays import pairs_of
from engine.fleet.model.fields import MAX_MAGNITUDE, Label, Source
from engine.fleet.model.fishery import (
    MAX_GROWTH_RATE,
    MAX_PREFERENCE,
    MAX_SEASON_EXPONENT,
    Catch,
    Model,
    Named,
    Sourced,
    Trend,
)
from engine.fleet.model.scenario import MAX_FACTOR
from engine.messages import InputError
from engine.origins import Origin

STARTER = "starter"
SEASONAL_TERMS = 4  # one and two cycles a year
TREND_TERMS = ("final", "midpoint", "slope")
_REACH = 1000  # by default, a positive number stays within this factor of its start
_LEAST_SHARE = 1e-9


class Kind(StrEnum):
    INITIAL_BIOMASS = "initial_biomass"
    CAPACITY = "capacity"
    GROWTH_RATE = "growth_rate"
    PRICE = "price"
    CATCHABILITY = "catchability"
    CATCHABILITY_TREND = "catchability_trend"
    CATCHABILITY_SEASON = "catchability_season"
    REFUGE = "refuge"  # α at the year's mean logit: 1 / (1 + exp(u0))
    REFUGE_SEASON = "refuge_season"
    COST = "cost"
    COST_SEASON = "cost_season"
    PREFERENCE = "preference"
    PREFERENCE_SEASON = "preference_season"
    UNITS = "units"
    UNITS_TREND = "units_trend"
    INERTIA = "inertia"
    SENSITIVITY = "sensitivity"
    WORKING_DAYS = "working_days"
    EVENT = "event"  # the factor of one of the model's own events


class Scale(Enum):
    LOG = "log"
    LOGIT = "logit"
    LINEAR = "linear"


# What a model file accepts, and so the widest bounds that a rule may set.
_POSITIVE = (1 / MAX_MAGNITUDE, MAX_MAGNITUDE)
_DOMAINS = {
    Kind.GROWTH_RATE: (1e-6, float(MAX_GROWTH_RATE)),
    Kind.CATCHABILITY_SEASON: (-MAX_SEASON_EXPONENT, MAX_SEASON_EXPONENT),
    Kind.REFUGE: (_LEAST_SHARE, 1 - _LEAST_SHARE),
    Kind.PREFERENCE: (-MAX_PREFERENCE, MAX_PREFERENCE),
    Kind.PREFERENCE_SEASON: (-MAX_PREFERENCE, MAX_PREFERENCE),
    Kind.INERTIA: (0.0, 1.0),
    Kind.EVENT: (1 / MAX_FACTOR, MAX_FACTOR),
}


@dataclass(frozen=True)
class Parameter:
    """`index` is its stock, pair, tactic, strategy or event, and `term` its place in a trend or a season."""

    kind: Kind
    index: int
    term: int
    words: tuple[str, ...]  # after the kind, in its name
    labels: tuple[Label, ...]  # of what it belongs to
    place: tuple[str | int, ...]  # of the item that holds it, in the model
    stratum: str | None
    value: float
    low: float
    high: float
    scale: Scale = Scale.LOG
    unit: float = 1.0  # a step of this size on a linear scale counts like a factor of e
    fixed: bool = False
    drawn: bool = False  # taken from the stock's assessment, and drawn anew by each plausible model
    pull: float = DEFAULT_PULL

    @cached_property
    def name(self) -> str:
        return name_of((self.kind, *self.words))

    @cached_property
    def tags(self) -> frozenset[str]:
        return frozenset(map(word, (self.kind, *self.words, *filter(None, [self.stratum]))))

    @property
    def domain(self) -> tuple[float, float]:
        return _DOMAINS.get(
            self.kind, _POSITIVE if self.scale is Scale.LOG else (-MAX_MAGNITUDE, MAX_MAGNITUDE)
        )


def built_from_series(model: Model) -> bool:
    """Whether it began as a starter model, of any release."""
    return model.id.split("-")[0] == STARTER


def is_starter(model: Model) -> bool:
    """Fitted, edited or neither. Those of the first release have no end to their trends, and are fitted as
    any other model is."""
    return built_from_series(model) and model.trends_until is not None


def parameters_in(model: Model) -> tuple[Parameter, ...]:
    """Every parameter, with its default bounds, and fixed where series cannot or should not decide it."""
    found = [*_of_stocks(model), *_of_pairs(model), *_of_tactics(model), *_of_strategies(model)]
    # Money only acts through sensitivity × revenue, and working days through units × days.
    prices_move = any(p.kind is Kind.PRICE and not p.fixed for p in found)
    whole = partial(_positive, index=0, owners=(), place=())
    if any(strategy.sensitivity is None for strategy in model.strategies):
        found += whole(Kind.SENSITIVITY, model.sensitivity, fixed=prices_move)
    for s, strategy in enumerate(model.strategies):
        if strategy.sensitivity and len(strategy.tactics) > 1:
            at = (s, (strategy,), ("strategies", s))
            found += _positive(Kind.SENSITIVITY, strategy.sensitivity, *at, fixed=prices_move)
    found += whole(Kind.WORKING_DAYS, model.working_days, fixed=True)
    for e, event in enumerate(model.events):
        label = event.label or Label(en=f"{event.kind} {event.year}")
        for parameter in _positive(Kind.EVENT, event.factor or 0, e, (), ("events", e), fixed=True):
            found.append(replace(parameter, words=(str(e + 1),), labels=(label,)))
    return tuple(sorted(found, key=lambda parameter: list(Kind).index(parameter.kind)))


def ruled(parameters: Sequence[Parameter], rules: Sequence[Rule]) -> tuple[Parameter, ...]:
    """The parameters under the user's rules. A default bound gives way to one of the user's."""
    settings: list[dict[str, Any]] = [{} for _ in parameters]
    for rule in rules:
        for index in np.flatnonzero(matching(rule.parameters, parameters)):
            settings[index] |= rule.model_dump(exclude={"parameters"}, exclude_none=True)
    return tuple(_under(p, chosen) if chosen else p for p, chosen in zip(parameters, settings, strict=True))


def _under(parameter: Parameter, chosen: dict[str, Any]) -> Parameter:
    least, most = parameter.domain
    low, high = max(chosen.get("low", parameter.low), least), min(chosen.get("high", parameter.high), most)
    if low > high and "high" not in chosen:
        high = most
    elif low > high and "low" not in chosen:
        low = least
    if low > high:
        raise InputError(
            "The bounds on “{name}” leave no value. The lower comes first, and it can lie from {least:g} "
            "to {most:g}.",
            name=parameter.name,
            least=least,
            most=most,
        )
    # An assessed value that a rule fixes is no longer drawn. One that it bounds is fitted within the bounds.
    taken = {"drawn": False, "fixed": False} if parameter.drawn and chosen.keys() - {"pull"} else {}
    return replace(parameter, **{**taken, **chosen, "low": low, "high": high})


def with_values(
    model: Model, parameters: Sequence[Parameter], values: Floats, source: Source | None = None
) -> Model:
    """The model with these values. Those that differ from the parameters' own get `source`, if given."""
    fields = model.model_dump(mode="json")
    for parameter, value in zip(parameters, values.tolist(), strict=True):
        if value != parameter.value:
            item = fields
            for step in parameter.place:
                item = item[step]  # type: ignore[index]
            field = _write(item, parameter, value)
            if source and parameter.kind is Kind.EVENT:
                item["source"] = source
            elif source:
                item["sources"][field] = source
    return Model.model_validate(fields)


def _write(item: dict[str, Any], parameter: Parameter, value: float) -> str:
    """Put a value in its stock, catch, tactic, strategy, event or model, and return the field's name."""
    kind, term = parameter.kind, parameter.term
    if kind in (Kind.CATCHABILITY_TREND, Kind.UNITS_TREND):
        item["trend"][TREND_TERMS[term - 1]] = value
        return "trend"
    if kind in (Kind.COST_SEASON, Kind.CATCHABILITY_SEASON):
        field = kind.replace("_season", "_harmonics")
        _set_term(item[field], term - 1, value)
        return field
    if kind in (Kind.PREFERENCE, Kind.PREFERENCE_SEASON):
        _set_term(item["preference"], term, value)
        return "preference"
    if kind is Kind.REFUGE and item["refuge"]:
        item["refuge"] = [value]
        return "refuge"
    if kind in (Kind.REFUGE, Kind.REFUGE_SEASON):
        if item["refuge"]:
            item["refuge_harmonics"] = [-float(logit(item["refuge"].pop()))]
            item["sources"].pop("refuge", None)
        _set_term(item["refuge_harmonics"], term, value if term else -float(logit(value)))
        return "refuge_harmonics"
    field = "factor" if kind is Kind.EVENT else kind.value
    item[field] = value
    return field


def _set_term(terms: list[float], index: int, value: float) -> None:
    terms += [0.0] * (index + 1 - len(terms))
    terms[index] = value


def _parameter(
    kind: Kind,
    value: float,
    index: int,
    owners: Sequence[Named],
    place: tuple[str | int, ...],
    bounds: tuple[float, float],
    term: int = 0,
    suffix: str = "",
    **settings: Any,
) -> Parameter:
    words = (*(owner.id for owner in owners), *filter(None, [suffix]))
    labels = tuple(owner.label for owner in owners)
    stratum = getattr(owners[0], "stratum", None) if owners else None
    made = Parameter(kind, index, term, words, labels, place, stratum, value, *bounds, **settings)
    least, most = made.domain
    return replace(made, low=min(max(made.low, least), value), high=max(min(made.high, most), value))


def _positive(
    kind: Kind, value: float, index: int, owners: Sequence[Named], place: tuple[str | int, ...], **more: Any
) -> list[Parameter]:
    bounds = more.pop("bounds", (value / _REACH, value * _REACH))
    return [_parameter(kind, value, index, owners, place, bounds, **more)] if value > 0 else []


def _is_given(model: Model, item: Named, field: str) -> bool:
    """Series hold no money, so a price or a trip's cost that was assumed or typed stays as it is."""
    return model.source_of(item, field).origin in (Origin.ASSUMED, Origin.USER)


def _assessed(model: Model, stock: int, item: Sourced, field: str) -> dict[str, Any]:
    """The settings of a value that a stock's assessment gives, unless the user typed it."""
    if not model.stocks[stock].status_bounds:
        return {}
    return {"fixed": True, "drawn": model.source_of(item, field).origin is not Origin.USER}


def assumes_money(model: Model) -> bool:
    """Whether any price or trip cost is an assumption."""
    sources = [model.source_of(stock, "price") for stock in model.stocks]
    sources += [model.source_of(tactic, "cost") for tactic in model.tactics if tactic.fishing]
    return any(source.origin is Origin.ASSUMED for source in sources)


def _of_stocks(model: Model) -> Iterator[Parameter]:
    for k, stock in enumerate(model.stocks):
        make = partial(_positive, index=k, owners=(stock,), place=("stocks", k))
        yield from make(Kind.INITIAL_BIOMASS, stock.initial_biomass)
        yield from make(Kind.CAPACITY, stock.capacity)
        yield from make(
            Kind.GROWTH_RATE,
            stock.growth_rate,
            bounds=(0.05, 15.0),
            **_assessed(model, k, stock, "growth_rate"),
        )
        yield from make(Kind.PRICE, stock.price, fixed=_is_given(model, stock, "price"))


def _of_pairs(model: Model) -> Iterator[Parameter]:
    for p, (k, j, catch) in enumerate(pairs_of(model)):
        tactic = model.tactics[j]
        at = (p, (tactic, model.stocks[k]), ("tactics", j, "catches", tactic.catches.index(catch)))
        yield from _positive(Kind.CATCHABILITY, catch.catchability, *at)
        yield from _of_trend(model, Kind.CATCHABILITY_TREND, catch.trend, at)
        if catch.catchability and catch.catchability_harmonics:
            yield from _of_season(
                model, Kind.CATCHABILITY_SEASON, catch.catchability_harmonics, at, 1.0, False
            )
        terms = refuge_terms(catch)
        if terms:
            share, settings = float(expit(-terms[0])), _assessed(model, k, catch, "refuge")
            yield _parameter(Kind.REFUGE, share, *at, (1e-3, 0.99), scale=Scale.LOGIT, **settings)
            yield from _of_season(model, Kind.REFUGE_SEASON, terms[1:], at, 1.0, fixed=len(terms) == 1)


def refuge_terms(catch: Catch) -> tuple[float, ...]:
    """u of equation 15; none where α is nil, total, or a table by period, which a fit leaves alone."""
    terms = (-float(logit(catch.refuge[0])),) if len(catch.refuge) == 1 else catch.refuge_harmonics
    return terms if terms and _LEAST_SHARE < expit(-terms[0]) < 1 - _LEAST_SHARE else ()


def _of_tactics(model: Model) -> Iterator[Parameter]:
    typical = float(np.mean([abs(tactic.cost) for tactic in model.tactics])) or 1.0
    choosers = {name: s for s in model.strategies if len(s.tactics) > 1 for name in s.tactics}
    preferred = {tactic.id for tactic in model.tactics if tactic.preference}
    for j, tactic in enumerate(model.tactics):
        if tactic.id in choosers:
            at, sensitivity = (j, (tactic,), ("tactics", j)), model.sensitivity_of(choosers[tactic.id])
            unit = 1 / sensitivity if model.choice_rule == "logit" and sensitivity else typical
            if tactic.fishing:
                given, bounds = _is_given(model, tactic, "cost"), (0.0, tactic.cost + 50 * unit)
            else:  # series cannot tell an income ashore from a preference for fishing
                given = preferred >= set(choosers[tactic.id].tactics) - {tactic.id}
                bounds = (tactic.cost - 50 * unit, 0.0)
            yield _parameter(Kind.COST, tactic.cost, *at, bounds, scale=Scale.LINEAR, unit=unit, fixed=given)
            if tactic.cost_harmonics or not tactic.fishing:
                constant = given or not tactic.cost_harmonics
                yield from _of_season(model, Kind.COST_SEASON, tactic.cost_harmonics, at, unit, constant)
            if tactic.preference:
                level, *season = tactic.preference
                yield _parameter(Kind.PREFERENCE, level, *at, (level - 20, level + 20), scale=Scale.LINEAR)
                yield from _of_season(model, Kind.PREFERENCE_SEASON, season, at, 1.0, fixed=not season)


def _of_strategies(model: Model) -> Iterator[Parameter]:
    for s, strategy in enumerate(model.strategies):
        at = (s, (strategy,), ("strategies", s))
        yield from _positive(
            Kind.UNITS, strategy.units, *at, fixed=strategy.industrial and not is_starter(model)
        )
        yield from _of_trend(model, Kind.UNITS_TREND, strategy.trend, at)
        if len(strategy.tactics) > 1 and model.choice_rule == "logit":
            yield _parameter(Kind.INERTIA, strategy.inertia, *at, (0.0, 0.95), scale=Scale.LINEAR, unit=0.25)


_At = tuple[int, Sequence[Named], tuple[str | int, ...]]


def _of_trend(model: Model, kind: Kind, trend: Trend | None, at: _At) -> Iterator[Parameter]:
    if trend:
        span = (model.last_year - model.start_year + 1) * model.steps_per_year
        yield from _positive(kind, trend.final, *at, term=1, suffix="final")
        yield _parameter(
            kind, trend.midpoint, *at, (0.0, span), 2, "midpoint", scale=Scale.LINEAR, unit=span / 8
        )
        # From a change far slower than the series to one that takes about a quarter of a year.
        bounds = (0.01 / span, 4 / model.steps_per_year)
        yield from _positive(kind, trend.slope, *at, term=3, suffix="slope", bounds=bounds)


def _of_season(
    model: Model, kind: Kind, terms: Sequence[float], at: _At, unit: float, fixed: bool
) -> Iterator[Parameter]:
    count = max(len(terms), min(SEASONAL_TERMS, (model.steps_per_year - 1) // 2 * 2))
    for term, value in enumerate((*terms, *[0.0] * (count - len(terms))), 1):
        suffix = f"{'sin' if term % 2 else 'cos'}{(term + 1) // 2}"
        bounds = (value - 10 * unit, value + 10 * unit)
        yield _parameter(kind, value, *at, bounds, term, suffix, scale=Scale.LINEAR, unit=unit, fixed=fixed)
