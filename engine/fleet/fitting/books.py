"""A starter model's accounts, and the values that keep its behaviour under other prices and costs.

Series hold no money. They settle only how attractive each tactic is: sensitivity × revenue + preference.
So when revenues change, the sensitivity and the preferences make up for it. That is exact for any change of
currency or of costs. A change in one price against another also changes which years paid best, which leaves
a small difference.
"""

from typing import NamedTuple

import numpy as np

from engine.compiled import Floats
from engine.fleet.fitting.parameters import Kind
from engine.fleet.fitting.space import Space
from engine.fleet.kernel.loop import Trajectory, trajectory
from engine.fleet.model.arrays import Parameters
from engine.fleet.model.fishery import MAX_PREFERENCE, Model

ACCOUNTING_YEARS = 3  # the last of the series, against which a trip's cost is judged


class Tariff(NamedTuple):
    price: Floats  # [stock]
    cost: Floats  # [tactic]; for not fishing, minus its income


def tariff_of(model: Model) -> Tariff:
    return Tariff(np.array([s.price for s in model.stocks]), np.array([t.cost for t in model.tactics]))


class Books:
    """The accounts of one set of a model's values, over its fitted period."""

    def __init__(self, space: Space, values: Floats) -> None:
        self._space, self._values = space, values
        self._prepared = prepared = space.prepared(values)
        structure, self._drivers = prepared.structure, prepared.drivers()
        self._run = run = trajectory(structure, prepared.parameters, self._drivers)
        self._fishing, first = structure.fishing, structure.settling_steps
        self._strategy = np.empty(len(self._fishing), np.int64)  # [tactic]
        self._strategy[structure.choice_tactic] = structure.choice_strategy
        self.tariff = Tariff(prepared.parameters.price, space.vector(values, Kind.COST, len(self._fishing)))
        self._trips, catches = self._since(first)
        self.landed = catches.sum(axis=0)  # [stock]
        self._rates = catches / np.maximum(self._trips, 1e-300)[:, None]  # [tactic, stock]
        trips, catches = self._since(
            max(len(run.trips) - ACCOUNTING_YEARS * len(prepared.parameters.cost), first)
        )
        self._recent_rates = np.divide(
            catches, trips[:, None], out=self._rates.copy(), where=trips[:, None] > 0
        )

    def _since(self, step: int) -> tuple[Floats, Floats]:
        """Trips [tactic] and catches [tactic, stock]."""
        structure, trips = self._prepared.structure, self._run.trips[step:]
        catches = np.zeros((len(self._fishing), len(self.tariff.price)))
        landed = np.sum(trips[:, structure.pair_tactic] * self._run.cpue[step:], axis=0)
        catches[structure.pair_tactic, structure.pair_stock] = landed
        return trips.sum(axis=0) * self._fishing, catches

    def gross(self, price: Floats) -> Floats:
        """[tactic]: what a trip's catch is worth in the last years."""
        return self._recent_rates @ price

    def _by_fleet(self, amounts: Floats) -> Floats:
        """[strategy]: the mean of `amounts` [tactic] over its trips."""
        totals = np.bincount(self._strategy, self._trips * amounts)
        return totals / np.maximum(np.bincount(self._strategy, self._trips), 1e-300)

    def _growth(self, price: Floats) -> Floats:
        """[strategy]: of gross revenue."""
        return ratio(self._by_fleet(self._rates @ price), self._by_fleet(self._rates @ self.tariff.price))

    def following(self, price: Floats, cost: Floats) -> Tariff:
        """A cost that is NaN keeps its share of revenue. Not fishing keeps its standing against a trip."""
        old, growth = self.tariff, self._growth(price)
        cost = np.where(np.isnan(cost), old.cost * ratio(self.gross(price), self.gross(old.price)), cost)
        dearer = self._by_fleet(cost) - growth * self._by_fleet(old.cost)
        ashore = np.minimum(old.cost * growth[self._strategy] + dearer[self._strategy], 0.0)
        return Tariff(price, np.where(self._fishing, cost, ashore))

    def under(self, tariff: Tariff) -> Floats:
        """[parameter]: the values with this tariff, and with what makes up for it."""
        space, structure, values = self._space, self._prepared.structure, self._values.copy()
        if all(map(np.array_equal, tariff, self.tariff)):
            return values
        old = self._prepared.parameters
        space.assign(values, Kind.PRICE, tariff.price)
        space.assign(values, Kind.COST, tariff.cost)
        space.assign(values, Kind.SENSITIVITY, old.sensitivity / self._growth(tariff.price))
        new = space.prepared(values).parameters
        held = trajectory(structure, new, self._drivers, self._run.shares)
        lost = self._appeal(old, self._run) - self._appeal(new, held)  # [step, tactic]
        for ashore in np.flatnonzero(~self._fishing):
            lost[:, self._strategy == self._strategy[ashore]] -= lost[:, [ashore]]
        steps = np.arange(structure.settling_steps or 1, len(lost))
        for j, places in space.preferences().items():
            basis = space.harmonics[steps % len(old.cost), : len(places)]
            shift = np.linalg.lstsq(basis, lost[steps, j], rcond=None)[0]
            values[places] = np.clip(values[places] + shift, -MAX_PREFERENCE, MAX_PREFERENCE)
        return values

    def with_odds_at_sea(self, factors: Floats) -> Floats:
        """[parameter]: each fleet's odds of fishing times `factors` [strategy], for the same mean effort."""
        space, structure, values = self._space, self._prepared.structure, self._values.copy()
        shares = self._run.shares[structure.settling_steps :].mean(axis=0)
        at_sea = np.bincount(structure.choice_strategy, shares * self._fishing[structure.choice_tactic])
        sizes = at_sea + (1 - at_sea) / factors
        for place, parameter in enumerate(space.parameters):
            if (parameter.kind, parameter.term) in ((Kind.UNITS, 0), (Kind.UNITS_TREND, 1)):
                values[place] *= sizes[parameter.index]
        for j, places in space.preferences().items():
            values[places[0]] += np.log(factors[self._strategy[j]]) * self._fishing[j]
        return values

    def _appeal(self, parameters: Parameters, run: Trajectory) -> Floats:
        """[step, tactic]: sensitivity × the revenue expected for that step (equation 3)."""
        last, periods = np.maximum(np.arange(len(run.revenue)) - 1, 0), len(parameters.cost)
        year_before = np.where(last >= periods - 1, last - periods + 1, last)
        return parameters.sensitivity[self._strategy] * (run.revenue[last] + run.revenue[year_before]) / 2


def ratio(new: Floats, old: Floats) -> Floats:
    return np.divide(new, old, out=np.ones_like(new), where=(old > 0) & (new > 0))
