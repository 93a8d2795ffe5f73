"""What can be asked of a run, and how each answer is made from a step's numbers (equation 9 and its like).

Every output is a sum of products, or a ratio of two. A single run evaluates them from its trajectory, and an
ensemble as it goes, so the two cannot mean different things.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple

import numpy as np

from engine.compiled import Flags, Floats, Ints
from engine.fleet.model.arrays import Structure
from engine.fleet.model.fishery import Model, Named
from engine.messages import not_one_of


class Quantity(StrEnum):
    BIOMASS = "biomass"  # at the start of a step, in biomass units; a year has the mean of its steps
    STATUS = "status"  # biomass over carrying capacity; growth is greatest at 0.5
    TRIPS = "trips"  # fishing trips
    CATCH = "catch"  # in biomass units (tonnes)
    CPUE = "cpue"  # in catch units (kg) a trip; 0 where there are no trips
    VALUE = "value"  # of the catch, before costs
    INCOME = "income"  # the value of the catch less trip costs, after any subsidy or tax
    INCOME_PER_UNIT = "income_per_unit"  # over the active units
    OTHER_WORK = "other_work"  # the opportunity cost of the days not spent fishing; no measured income
    REVENUE = "revenue"  # income and other work together, which is what units weigh when they choose
    REVENUE_PER_UNIT = "revenue_per_unit"  # over all the units
    STATE_COST = "state_cost"  # subsidies paid, less taxes raised
    SURPLUS = "surplus"  # the logit surplus: what fishing is worth over other work, newcomers apart
    TASTE = "taste"  # the part of that surplus which is not money
    BUYERS_GAIN = "buyers_gain"  # the change in consumer surplus on the beach, where prices respond
    UNITS = "units"
    ACTIVE_UNITS = "active_units"  # less those that stay ashore for want of a licence
    SHARE = "share"  # of the units, using the chosen tactic or stratum
    NOT_FISHING = "not_fishing"  # share of the units


@dataclass(frozen=True)
class Output:
    """A quantity, for the part of the fishery that is named; None means all.

    A name that has no bearing on the quantity (a stock for trips, a stratum for biomass) is ignored.
    `artisanal` leaves out the industrial strategies. `unreached` keeps only that part of a catch or its
    value which is beyond the reach of rules.
    """

    quantity: Quantity | str
    stock: str | None = None
    stratum: str | None = None
    tactic: str | None = None
    strategy: str | None = None
    artisanal: bool = False
    unreached: bool = False


# Fields of the kernel's workspace. Revenue, subsidy, cpue and worth (cpue × price) are for one trip.
Factor = Literal[
    "one",
    "biomass",
    "capacity",
    "units",
    "active_units",
    "days",
    "trips",
    "revenue",
    "subsidy",
    "cpue",
    "worth",
    "surplus",
    "taste",
    "buyers",
    "unreached_trips",
    "extra_trips",
]


class Column(NamedTuple):
    factor: Factor
    items: Ints  # [term]


Products = list[tuple[Column, Column]]  # the sum of the products of each pair of columns, term by term


class Recipe(NamedTuple):
    quantity: Quantity
    amount: Products
    base: Products | None = None  # of a ratio

    def result(
        self,
        amount: Floats,
        base: Floats | None,
        steps: int,
        working_days: float | Floats,
        catch_per_biomass: float | Floats,
    ) -> Floats:
        """The output, from sums over `steps` steps each. Flows are sums, and ratios are ratios of sums."""
        if base is None:
            if self.quantity in (Quantity.BIOMASS, Quantity.UNITS, Quantity.ACTIVE_UNITS):
                return amount / steps
            return amount / catch_per_biomass if self.quantity is Quantity.CATCH else amount
        if self.quantity in _PER_UNIT:
            base = base / steps
        elif self.quantity in (Quantity.SHARE, Quantity.NOT_FISHING):
            using = np.minimum(amount / working_days, base)
            amount = using if self.quantity is Quantity.SHARE else base - using
        return np.divide(amount, base, out=np.zeros(amount.shape), where=base > 0)


_PER_UNIT = (Quantity.INCOME_PER_UNIT, Quantity.REVENUE_PER_UNIT)
_FISHING_ONLY = (
    Quantity.TRIPS,
    Quantity.CPUE,
    Quantity.INCOME,
    Quantity.INCOME_PER_UNIT,
    Quantity.STATE_COST,
)


def recipe_of(model: Model, structure: Structure, output: Output) -> Recipe:
    quantity, stocks = _quantity(output.quantity), _named(model.stocks, output.stock)
    if quantity in (Quantity.BIOMASS, Quantity.STATUS):
        chosen = np.flatnonzero(stocks)
        capacity = _total(Column("capacity", chosen)) if quantity is Quantity.STATUS else None
        return Recipe(quantity, _total(Column("biomass", chosen)), capacity)

    if quantity is Quantity.BUYERS_GAIN:
        return Recipe(quantity, _total(Column("buyers", np.zeros(1, np.int64))))

    strategies = _named(model.strategies, output.strategy)
    if output.artisanal:
        strategies &= [not strategy.industrial for strategy in model.strategies]
    if quantity in (Quantity.SURPLUS, Quantity.TASTE):
        factor: Factor = "surplus" if quantity is Quantity.SURPLUS else "taste"
        return Recipe(quantity, _total(Column(factor, np.flatnonzero(strategies))))
    active = quantity in (Quantity.ACTIVE_UNITS, Quantity.INCOME_PER_UNIT)
    units = _total(Column("active_units" if active else "units", np.flatnonzero(strategies)))
    if quantity in (Quantity.UNITS, Quantity.ACTIVE_UNITS):
        return Recipe(quantity, units)

    named = _tactics(model, structure, output, quantity)
    effort, tactics = _effort(structure, strategies, named)
    if quantity in (Quantity.TRIPS, Quantity.SHARE, Quantity.NOT_FISHING):
        return Recipe(quantity, _total(effort), None if quantity is Quantity.TRIPS else units)
    if quantity is Quantity.STATE_COST:
        return Recipe(quantity, [(effort, Column("subsidy", tactics))])

    offshore = _offshore_pairs(structure, strategies, named)
    if quantity not in (Quantity.CATCH, Quantity.CPUE, Quantity.VALUE):
        extra = (Column("extra_trips", offshore), Column("worth", offshore))
        earned = [(effort, Column("revenue", tactics)), extra]
        return Recipe(quantity, earned, units if quantity in _PER_UNIT else None)
    a_trip: Factor = "worth" if quantity is Quantity.VALUE else "cpue"
    offshore = offshore[stocks[structure.pair_stock[offshore]]]
    if output.unreached:
        return Recipe(quantity, [(Column("unreached_trips", offshore), Column(a_trip, offshore))])
    terms, pairs = np.nonzero((tactics[:, None] == structure.pair_tactic) & stocks[structure.pair_stock])
    landed = (Column(effort.factor, effort.items[terms]), Column(a_trip, pairs.copy()))
    if quantity is Quantity.CPUE:
        return Recipe(quantity, [landed], _total(effort))
    return Recipe(quantity, [landed, (Column("extra_trips", offshore), Column(a_trip, offshore))])


def _total(column: Column) -> Products:
    return [(column, Column("one", np.zeros_like(column.items)))]


def _offshore_pairs(structure: Structure, strategies: Flags, tactics: Flags) -> Ints:
    """Those whose catch beyond reach counts here. Where fleets share a tactic, it goes to the first."""
    used, first_choices = np.unique(structure.choice_tactic, return_index=True)
    owned = np.zeros(len(tactics), np.bool_)
    owned[used] = strategies[structure.choice_strategy[first_choices]]
    return structure.offshore_pairs[(owned & tactics)[structure.pair_tactic[structure.offshore_pairs]]]


def _tactics(model: Model, structure: Structure, output: Output, quantity: Quantity) -> Flags:
    if quantity is Quantity.NOT_FISHING:
        return structure.fishing
    tactics = _named(model.tactics, output.tactic)
    if output.stratum is not None:
        _named(model.strata, output.stratum)
        tactics &= [tactic.stratum == output.stratum for tactic in model.tactics]
    if quantity is Quantity.OTHER_WORK:
        return tactics & ~structure.fishing
    return tactics & structure.fishing if quantity in _FISHING_ONLY else tactics


def _effort(structure: Structure, strategies: Flags, tactics: Flags) -> tuple[Column, Ints]:
    """The days that some strategies spend on some tactics, and the tactic of each term."""
    chosen, own = tactics[structure.choice_tactic], strategies[structure.choice_strategy]
    choices, used = np.flatnonzero(chosen & own), np.zeros(len(tactics), np.bool_)
    used[structure.choice_tactic[choices]] = True
    if used[structure.choice_tactic[~own]].any():
        return Column("days", choices), structure.choice_tactic[choices]
    whole = np.flatnonzero(used)  # no other strategy uses them, so their totals serve
    return Column("trips", whole), whole


def _quantity(name: str) -> Quantity:
    try:
        return Quantity(name)
    except ValueError:
        raise not_one_of(name, Quantity) from None


def _named(items: Sequence[Named], name: str | None) -> Flags:
    flags = [name is None or item.id == name for item in items]
    if not any(flags):
        raise not_one_of(name, (i.id for i in items))
    return np.array(flags)
