"""A run, and any of its outputs by step or by year."""

from dataclasses import dataclass, field

import numpy as np

from engine.compiled import Floats, Ints
from engine.fleet.arrays import Parameters, Structure, Trajectory
from engine.fleet.drivers import Drivers
from engine.fleet.model import Model
from engine.fleet.outputs import Column, Output, Products, Quantity, recipe_of

__all__ = ["Output", "Quantity", "Run"]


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
        recipe, steps = (
            recipe_of(self.model, self.structure, output),
            slice(first_step, len(self.drivers.regime)),
        )
        amount = self._sums(recipe.amount, steps, every)
        base = self._sums(recipe.base, steps, every) if recipe.base else None
        return recipe.result(
            amount, base, every, self.parameters.working_days, self.parameters.catch_per_biomass
        )

    def _sums(self, products: Products, steps: slice, every: int) -> Floats:
        columns = [self._values(column, steps) for column in products]
        by_step = np.einsum("ti,ti->t" if len(columns) == 2 else "ti->t", *columns)
        return by_step.reshape(-1, every).sum(axis=1)

    def _values(self, column: Column, steps: slice) -> Floats:
        """[step, term]"""
        structure, parameters, drivers, raw = self.structure, self.parameters, self.drivers, self.trajectory
        items, regimes = column.items, drivers.regime[steps]
        match column.factor:
            case "capacity":
                return (parameters.capacity * drivers.capacity)[:, items][regimes]
            case "active_units":
                return raw.units[steps, items] * drivers.active[:, items][regimes]
            case "days":
                units = raw.units[steps, structure.choice_strategy[items]]
                return raw.shares[steps, items] * (units * parameters.working_days)
            case "subsidy":
                periods = np.arange(steps.start, steps.stop) % len(parameters.cost)
                rates = (drivers.cost * (1 - drivers.borne))[:, items]
                return np.maximum(parameters.cost[:, items], 0)[periods] * rates[regimes]
            case "worth":
                prices = (parameters.price * drivers.price)[:, structure.pair_stock[items]]
                return raw.cpue[steps, items] * prices[regimes]
        return getattr(raw, column.factor)[steps, items]
