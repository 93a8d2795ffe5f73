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
        sums = np.zeros((len(self.drivers.regime) - first_step) // every)
        for columns in products:
            if len(columns[0].items):
                first, second = ((self._factor(c.factor)[first_step:], c.items) for c in columns)
                _add_products(sums, *first, *second, every)
        return sums

    def _factor(self, factor: Factor) -> Floats:
        """[step, item], from what the step recorded."""
        if factor not in self._factors:
            raw, steps = self.trajectory, len(self.drivers.regime)
            if factor == "one":
                table = np.ones((steps, 1))
            elif factor == "days":
                working = raw.units * self.parameters.working_days
                table = raw.shares * working.take(self.structure.choice_strategy, axis=1)
            else:
                table = raw.cpue * raw.price if factor == "worth" else getattr(raw, factor)[:steps]
            self._factors[factor] = np.ascontiguousarray(table)
        return self._factors[factor]


@kernel()
def _add_products(
    sums: Floats, first: Floats, of_first: Ints, second: Floats, of_second: Ints, every: int
) -> None:
    """Over each `every` steps, from two tables [step, item] and the items [term] to multiply."""
    for time in range(len(sums)):
        for term in range(len(of_first)):
            one, other, total = np.uint64(of_first[term]), np.uint64(of_second[term]), 0.0
            for step in range(time * every, (time + 1) * every):
                total += first[np.uint64(step), one] * second[np.uint64(step), other]
            sums[time] += total
