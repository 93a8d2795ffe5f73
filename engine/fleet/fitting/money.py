"""Prices, trip costs and units for a starter model, changed so that its fit stays."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field

from engine.compiled import Flags, Floats
from engine.fleet.fitting.books import Books, Tariff, ratio, tariff_of
from engine.fleet.fitting.parameters import is_starter, with_values
from engine.fleet.fitting.results import Fit, values_by_name
from engine.fleet.fitting.space import Space
from engine.fleet.model.fields import Amount, Frozen, Id, Label, Positive, Source
from engine.fleet.model.fishery import MAX_STOCKS, MAX_STRATA, Model
from engine.messages import InputError
from engine.origins import Origin

CURRENCY = Label(en="currency units", fr="unités monétaires")
EFFORT_UNIT = Label(en="units of effort", fr="unités d’effort")
GIVEN = Source(origin=Origin.USER, note="Given by the user.")
COST_SPREAD, PRICE_SPREAD = 0.3, 0.2  # of the logs of what is assumed, among plausible models
_ABSURD_COST = 30  # times a trip's gross revenue; no preference could make up for much more
_MOST_COST = 1.6  # times the assumed one, so that no drawn cost makes fishing a loss

UnitName = Annotated[str, Field(max_length=40, pattern=r"^[^\x00-\x1f]*$")]


class Money(Frozen):
    """What the user knows. Prices are a kg, by stock; costs are a unit of effort, by stratum."""

    currency: UnitName = ""
    effort_unit: UnitName = ""
    prices: Annotated[tuple[tuple[Id, Positive], ...], Field(max_length=MAX_STOCKS)] = ()
    costs: Annotated[tuple[tuple[Id, Amount], ...], Field(max_length=MAX_STRATA)] = ()

    def under(self, other: "Money") -> Self:
        """These values, where `other` gives none."""
        return type(self)(
            currency=other.currency.strip() or self.currency,
            effort_unit=other.effort_unit.strip() or self.effort_unit,
            prices=tuple(dict((*self.prices, *other.prices)).items()),
            costs=tuple(dict((*self.costs, *other.costs)).items()),
        )


def money_in(model: Model) -> Money:
    """What a starter model was given."""
    currency, effort = model.units.currency, model.units.effort
    prices, costs = _given(model)
    return Money(
        currency="" if currency == CURRENCY else currency.en[:40],
        effort_unit="" if effort == EFFORT_UNIT else effort.en[:40],
        prices=tuple(
            (s.id, s.price) for s, given in zip(model.stocks, prices, strict=True) if given and s.price
        ),
        costs=tuple(
            {
                t.stratum: max(t.cost, 0)
                for t, given in zip(model.tactics, costs, strict=True)
                if given and t.stratum
            }.items()
        ),
    )


def takes_money(model: Model) -> bool:
    """Whether it is a starter whose fleets still have their own tactics, sensitivity and preferences."""
    chosen = [name for strategy in model.strategies for name in strategy.tactics]
    return (
        is_starter(model)
        and model.choice_rule == "logit"
        and len(chosen) == len(set(chosen)) == len(model.tactics)
        and all(strategy.sensitivity and len(strategy.tactics) > 1 for strategy in model.strategies)
        and all(tactic.preference for tactic in model.tactics if tactic.fishing)
        and all(stock.price for stock in model.stocks)
    )


def with_money(model: Model, money: Money) -> Model:
    """The model with these values, and the same behaviour in its own years.

    Prices that stay assumed follow the given ones, and costs that stay assumed keep their share of revenue.
    """
    if money == Money():
        return model
    if not takes_money(model):
        raise InputError(
            "Only a starter model takes prices, costs and units in this way. Edit the model instead."
        )
    stocks, strata = [stock.id for stock in model.stocks], [t.stratum for t in model.tactics if t.fishing]
    prices, costs = _by_name(money.prices, stocks), _by_name(money.costs, list(filter(None, strata)))
    space = Space(model)
    books = Books(space, space.start)
    price = np.array([prices.get(name, np.nan) for name in stocks])
    cost = np.array([costs.get(t.stratum or "", np.nan) if t.fishing else np.nan for t in model.tactics])
    given = _given(model)
    typed = ~np.isnan(price)
    weights = np.maximum(books.landed, 1e-300)[typed]
    level = weights @ price[typed] / (weights @ books.tariff.price[typed]) if typed.any() else 1.0
    price = np.where(typed, price, books.tariff.price * np.where(given[0], 1, level))
    tariff = books.following(price, np.where(given[1] & np.isnan(cost), books.tariff.cost, cost))
    gross = books.gross(price)
    for j in np.flatnonzero((tariff.cost > _ABSURD_COST * gross) & (gross > 0))[:1]:
        raise InputError(
            "The cost of “{name}” is {times:,.0f} times what its catch is worth. Give the prices first, in "
            "the same currency.",
            name=model.tactics[j].stratum,
            times=float(tariff.cost[j] / gross[j]),
        )
    fields = _with_values(space, books.under(tariff)).model_dump()
    for stock in fields["stocks"]:
        stock["sources"] |= {"price": GIVEN} if stock["id"] in prices else {}
    for tactic in fields["tactics"]:
        tactic["sources"] |= {"cost": GIVEN} if tactic["catches"] and tactic["stratum"] in costs else {}
    for unit, name in (("currency", money.currency), ("effort", money.effort_unit)):
        if name.strip() and name.strip() != fields["units"][unit]["en"]:
            fields["units"][unit] = Label(en=name.strip())
    if fields["quality"]:  # it still holds, under another fingerprint
        fields["quality"]["model"] = ""
    return Model.model_validate(fields)


def repriced(fit: Fit, priced: Model, space: Space) -> Fit:
    """The fit with the money of `priced`, a model with the same stocks and tactics. `space` is the fit's.

    Each plausible model takes what is given, and keeps its own departure from what is assumed.
    """
    old, new = tariff_of(fit.model), tariff_of(priced)
    if money_in(fit.model) == money_in(priced) and all(map(np.array_equal, old, new)):
        return fit
    start = _with_values(space, Books(space, space.start).under(new))
    stocks, tactics = (
        tuple(item.model_copy(update={"sources": other.sources}) for item, other in zip(*pair, strict=True))
        for pair in ((start.stocks, priced.stocks), (start.tactics, priced.tactics))
    )
    start = start.model_copy(update={"stocks": stocks, "tactics": tactics, "units": priced.units})
    given = _given(priced)

    def moved(values: tuple[float, ...], member: bool = False) -> tuple[float, ...]:
        books = Books(space, values_by_name(space.parameters, fit.names, values))
        price, cost = (
            np.where(fixed, after, after * ratio(np.abs(own), np.abs(before)))
            for fixed, before, after, own in zip(given, old, new, books.tariff, strict=True)
        )
        return tuple(books.under(books.following(price, cost) if member else Tariff(price, cost)).tolist())

    return fit.model_copy(
        update={
            "model": start,
            "names": tuple(parameter.name for parameter in space.parameters),
            "stages": tuple(one.model_copy(update={"values": moved(one.values)}) for one in fit.stages),
            "members": tuple(moved(values, member=True) for values in fit.members),
        }
    )


def with_drawn_money(space: Space, values: Floats, random: np.random.RandomState) -> list[Floats]:
    """`values` with other assumed prices and costs; then with other costs alone, which leave the fit."""
    books, model = Books(space, values), space.base.model
    old = books.tariff
    prices = [model.source_of(stock, "price").origin is Origin.ASSUMED for stock in model.stocks]
    costs = [t.fishing and model.source_of(t, "cost").origin is Origin.ASSUMED for t in model.tactics]
    other_prices = old.price * random.lognormal(0, PRICE_SPREAD * np.array(prices))
    factors = np.minimum(random.lognormal(0, COST_SPREAD, len(costs)), _MOST_COST)
    drawn = []
    for price in (other_prices, old.price):
        usual = books.following(price, np.where(costs, np.nan, old.cost)).cost
        cost = usual * factors
        drawn.append(books.under(books.following(price, np.where(costs, cost, old.cost))))
    return drawn


def losing_strata(space: Space, values: Floats) -> list[str]:
    """Those whose given cost is more than the mean trip's catch is worth."""
    books = Books(space, values)
    losing = (books.tariff.cost > books.gross(books.tariff.price)) & _given(space.base.model)[1]
    tactics = zip(space.base.model.tactics, losing, strict=True)
    return list(dict.fromkeys(tactic.stratum for tactic, loses in tactics if loses and tactic.stratum))


def _given(model: Model) -> tuple[Flags, Flags]:
    """[stock] and [tactic]: the prices and trip costs that came from the user."""
    prices = [model.source_of(stock, "price").origin is Origin.USER for stock in model.stocks]
    costs = [t.fishing and model.source_of(t, "cost").origin is Origin.USER for t in model.tactics]
    return np.array(prices), np.array(costs)


def _by_name(given: tuple[tuple[str, float], ...], known: list[str]) -> dict[str, float]:
    for name, _ in given:
        if name not in known:
            raise InputError(
                "A price or a cost is given for “{name}”, which is not one of: {known}.",
                name=name,
                known=", ".join(known),
            )
    return dict(given)


def _with_values(space: Space, values: Floats) -> Model:
    try:
        return with_values(space.base.model, space.parameters, values)
    except ValueError:
        raise InputError("These prices or costs are too extreme. Count money in another unit.") from None
