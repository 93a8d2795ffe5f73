"""A run, and any of its outputs by step or by year (equation 9, and its like for the other quantities)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from engine.compiled import Flags, Floats, Ints
from engine.fleet.arrays import Parameters, Structure
from engine.fleet.drivers import Drivers
from engine.fleet.kernel import Trajectory
from engine.fleet.model import Model, Named
from engine.messages import not_one_of


class Quantity(StrEnum):
    BIOMASS = "biomass"  # at the start of a step, in biomass units; a year has the mean of its steps
    STATUS = "status"  # biomass over carrying capacity; growth is greatest at 0.5
    TRIPS = "trips"  # fishing trips
    CATCH = "catch"  # in biomass units (tonnes)
    CPUE = "cpue"  # in catch units (kg) a trip; 0 where there are no trips
    VALUE = "value"  # of the catch, before costs
    INCOME = "income"  # the value of the catch less trip costs
    INCOME_PER_UNIT = "income_per_unit"
    OTHER_WORK = "other_work"  # the opportunity cost of the days not spent fishing; no measured income
    REVENUE = "revenue"  # income and other work together, which is what units weigh when they choose
    REVENUE_PER_UNIT = "revenue_per_unit"
    UNITS = "units"
    SHARE = "share"  # of the units, using the chosen tactic or stratum
    NOT_FISHING = "not_fishing"  # share of the units


_PER_UNIT = (Quantity.INCOME_PER_UNIT, Quantity.REVENUE_PER_UNIT)


@dataclass(frozen=True)
class Output:
    """A quantity, for the part of the fishery that is named; None means all.

    A name that has no bearing on the quantity (a stock for trips, a stratum for biomass) is ignored.
    `artisanal` leaves out the industrial strategies.
    """

    quantity: Quantity | str
    stock: str | None = None
    stratum: str | None = None
    tactic: str | None = None
    strategy: str | None = None
    artisanal: bool = False


@dataclass(frozen=True, eq=False)
class Run:
    """What `simulate` returns. Outputs start in the model's `first_year`, after the settling years."""

    model: Model
    structure: Structure
    parameters: Parameters
    drivers: Drivers
    trajectory: Trajectory
    # A baseline is asked for the same few years' figures at every move of a slider.
    _yearly: dict[Output, Floats] = field(default_factory=dict, init=False, repr=False)

    @property
    def years(self) -> Ints:
        stop = self.model.start_year + len(self.drivers.regime) // self.model.steps_per_year
        return np.arange(self.model.first_year, stop)

    def times(self, yearly: bool = False) -> Floats:
        """The years, or the start of each step as a decimal year."""
        periods = 1 if yearly else self.model.steps_per_year
        return self.model.first_year + np.arange(len(self.years) * periods) / periods

    def series(self, output: Output, yearly: bool = False) -> Floats:
        """[step] or [year]. A year's flows are sums, and its ratios are ratios of sums."""
        if not yearly:
            return self._series(output, False, self.structure.settling_steps)
        if output not in self._yearly:
            self._yearly[output] = self._series(output, True, self.structure.settling_steps)
        return self._yearly[output].copy()

    def last_year(self, output: Output) -> float:
        if output in self._yearly:
            return float(self._yearly[output][-1])
        return float(self._series(output, True, len(self.trajectory.trips) - self.model.steps_per_year)[0])

    def _series(self, output: Output, yearly: bool, first_step: int) -> Floats:
        amount, base = self._amount_and_base(output, slice(first_step, len(self.trajectory.trips)))
        if yearly:
            periods = self.model.steps_per_year
            amount = amount.reshape(-1, periods).sum(axis=1)
            if base is not None:
                base = base.reshape(-1, periods).sum(axis=1)
                if output.quantity in _PER_UNIT:
                    base /= periods
        return amount if base is None else np.divide(amount, base, out=np.zeros_like(amount), where=base > 0)

    def yearly_cpue(self, stratum: str) -> Floats:
        """[year, stock]: a stratum's catch a trip of every stock at once."""
        structure, raw, periods = self.structure, self.trajectory, self.model.steps_per_year
        tactics = self._tactics(Output(Quantity.CPUE, stratum=stratum), Quantity.CPUE)
        pairs = np.flatnonzero(self._pairs_of(tactics))
        trips = raw.trips[structure.settling_steps :].reshape(len(self.years), periods, -1)
        cpue = raw.cpue[structure.settling_steps :].reshape(
            len(self.years), periods, len(structure.pair_stock)
        )
        catch = np.einsum("ytp,ytp->yp", cpue[..., pairs], trips[..., structure.pair_tactic[pairs]])
        catch = catch @ np.eye(len(self.model.stocks))[structure.pair_stock[pairs]]
        effort = trips[..., tactics].sum(axis=(1, 2))[:, None]
        return np.divide(catch, effort, out=np.zeros_like(catch), where=effort > 0)

    def _amount_and_base(self, output: Output, shown: slice) -> tuple[Floats, Floats | None]:
        """[step]: the quantity's numerator and, for a ratio or a level, its denominator."""
        structure, raw = self.structure, self.trajectory
        quantity = _quantity(output.quantity)
        stocks = _named(self.model.stocks, output.stock)
        if quantity in (Quantity.BIOMASS, Quantity.STATUS):
            biomass = raw.biomass[shown] @ stocks
            if quantity is Quantity.BIOMASS:
                return biomass, np.ones_like(biomass)
            capacity = self.drivers.capacity @ (self.parameters.capacity * stocks)
            return biomass, capacity[self.drivers.regime[shown]]

        strategies = _named(self.model.strategies, output.strategy)
        if output.artisanal:
            strategies &= [not strategy.industrial for strategy in self.model.strategies]
        if quantity is Quantity.UNITS:
            units = raw.units[shown] @ strategies
            return units, np.ones_like(units)

        tactics = self._tactics(output, quantity)
        trips = self._trips(shown, strategies, tactics)
        if quantity is Quantity.TRIPS:
            return trips @ np.ones(len(tactics)), None
        if quantity in (Quantity.CATCH, Quantity.CPUE, Quantity.VALUE):
            pairs = np.flatnonzero(stocks[structure.pair_stock] & self._pairs_of(tactics))
            cpue = raw.cpue[shown, pairs]
            if quantity is Quantity.VALUE:
                prices = (self.parameters.price * self.drivers.price)[:, structure.pair_stock[pairs]]
                cpue = cpue * prices[self.drivers.regime[shown]]
            catch = np.einsum(
                "tp,tp->t", cpue, trips[:, np.searchsorted(tactics, structure.pair_tactic[pairs])]
            )
            if quantity is Quantity.CPUE:
                return catch, trips @ np.ones(len(tactics))
            return (catch if quantity is Quantity.VALUE else catch / self.parameters.catch_per_biomass), None

        units = raw.units[shown] @ strategies
        if quantity in (Quantity.INCOME, Quantity.OTHER_WORK, Quantity.REVENUE, *_PER_UNIT):
            revenue = np.einsum("tj,tj->t", trips, raw.revenue[shown, tactics])
            return revenue, units if quantity in _PER_UNIT else None
        using = np.minimum(trips @ np.ones(len(tactics)) / self.parameters.working_days, units)
        return using if quantity is Quantity.SHARE else units - using, units

    def _tactics(self, output: Output, quantity: Quantity) -> Ints:
        """The indices of the tactics that an output covers."""
        if quantity is Quantity.NOT_FISHING:
            return np.flatnonzero(self.structure.fishing)
        tactics = _named(self.model.tactics, output.tactic)
        if output.stratum is not None:
            _named(self.model.strata, output.stratum)
            tactics &= [tactic.stratum == output.stratum for tactic in self.model.tactics]
        if quantity in (Quantity.TRIPS, Quantity.CPUE, Quantity.INCOME, Quantity.INCOME_PER_UNIT):
            tactics &= self.structure.fishing
        elif quantity is Quantity.OTHER_WORK:
            tactics &= ~self.structure.fishing
        return np.flatnonzero(tactics)

    def _pairs_of(self, tactics: Ints) -> Flags:
        return (self.structure.pair_tactic[:, None] == tactics).any(axis=1)

    def _trips(self, shown: slice, strategies: Flags, tactics: Ints) -> Floats:
        """[step, tactic]: the trips that some strategies make with some tactics."""
        structure, raw = self.structure, self.trajectory
        if strategies.all():
            return raw.trips[shown, tactics]
        choices = np.flatnonzero(strategies[structure.choice_strategy])
        units = raw.shares[shown, choices] * raw.units[shown, structure.choice_strategy[choices]]
        return units @ ((structure.choice_tactic[choices, None] == tactics) * self.parameters.working_days)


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
