"""A run, and any of its outputs by step or by year."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from engine.compiled import Floats, Ints, kernel
from engine.fleet.model.arrays import Parameters, Structure, Trajectory
from engine.fleet.model.drivers import Drivers
from engine.fleet.model.fishery import Model
from engine.fleet.results.outputs import Factor, Output, Products, Quantity, Recipe

__all__ = ["Output", "Quantity", "Run"]


@dataclass(frozen=True, eq=False)
class Run:
    """What `simulate` returns. Outputs start in the model's `first_year`, after the settling years."""

    model: Model
    structure: Structure
    parameters: Parameters
    drivers: Drivers
    trajectory: Trajectory
    recipe: Callable[[Output], Recipe] = field(repr=False)
    _factors: dict[Factor, Floats] = field(default_factory=dict, init=False, repr=False)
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
            return self._series(output, 1, self.structure.settling_steps)
        if output not in self._yearly:
            self._yearly[output] = self._series(
                output, self.model.steps_per_year, self.structure.settling_steps
            )
        return self._yearly[output].copy()

    def last_year(self, output: Output) -> float:
        if output in self._yearly:
            return float(self._yearly[output][-1])
        periods = self.model.steps_per_year
        return float(self._series(output, periods, len(self.drivers.regime) - periods)[0])

    def yearly_cpue(self, stratum: str) -> Floats:
        """[year, stock]: a stratum's catch a trip of every stock."""
        rates = (Output(Quantity.CPUE, stock.id, stratum) for stock in self.model.stocks)
        return np.column_stack([self.series(rate, yearly=True) for rate in rates])

    def _series(self, output: Output, every: int, first_step: int) -> Floats:
        recipe, parameters = self.recipe(output), self.parameters
        amount = self._sums(recipe.amount, first_step, every)
        base = self._sums(recipe.base, first_step, every) if recipe.base else None
        return recipe.result(amount, base, every, parameters.working_days, parameters.catch_per_biomass)

    def _sums(self, products: Products, first_step: int, every: int) -> Floats:
        for column in products:
            if column.factor not in self._factors:
                self._factors[column.factor] = np.ascontiguousarray(self._factor(column.factor))
        first, second = ((self._factors[column.factor][first_step:], column.items) for column in products)
        return _sums_of_products(*first, *second, every)

    def _factor(self, factor: Factor) -> Floats:
        """[step, item]"""
        structure, parameters, drivers, raw = self.structure, self.parameters, self.drivers, self.trajectory
        regime = drivers.regime
        match factor:
            case "one":
                return np.ones((len(regime), 1))
            case "capacity":
                return (parameters.capacity * drivers.capacity).take(regime, axis=0)
            case "active_units":
                return raw.units * drivers.active.take(regime, axis=0)
            case "days":
                return raw.shares * (raw.units * parameters.working_days).take(
                    structure.choice_strategy, axis=1
                )
            case "subsidy":
                costs = np.resize(np.maximum(parameters.cost, 0), raw.trips.shape)
                return costs * (drivers.cost * (1 - drivers.borne)).take(regime, axis=0)
            case "worth":
                return raw.cpue * (parameters.price * drivers.price)[:, structure.pair_stock].take(
                    regime, axis=0
                )
        return getattr(raw, factor)[: len(regime)]


@kernel()
def _sums_of_products(first: Floats, of_first: Ints, second: Floats, of_second: Ints, every: int) -> Floats:
    """Over each `every` steps, from two tables [step, item] and the items [term] to multiply."""
    sums = np.zeros(len(first) // every)
    for time in range(len(sums)):
        for term in range(len(of_first)):
            one, other, total = np.uint64(of_first[term]), np.uint64(of_second[term]), 0.0
            for step in range(time * every, (time + 1) * every):
                total += first[np.uint64(step), one] * second[np.uint64(step), other]
            sums[time] += total
    return sums
