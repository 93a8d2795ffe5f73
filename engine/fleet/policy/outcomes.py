"""What a policy does over the whole period, against the same models without it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from itertools import permutations
from operator import add
from statistics import fmean

import numpy as np

from engine.compiled import Floats
from engine.fleet.outlook import projection
from engine.fleet.policy.case import Case
from engine.fleet.policy.measures import Lever, Measures
from engine.fleet.results.run import Output, Quantity
from engine.fleet.simulation import Prepared

NEGLIGIBLE = 0.005  # a change, as a share of the baseline, that is neither a gain nor a loss
_YEARS_BEFORE = 5  # kept ahead of the period, for charts


class Outputs:
    """The series that outcomes are made of. Those with no fleet in their name cover all canoes."""

    def __init__(self, case: Case) -> None:
        sectors, apart = case.sectors, bool(case.sectors.industry)
        self.income = Output(Quantity.INCOME, artisanal=apart)
        self.other_work = Output(Quantity.OTHER_WORK, artisanal=apart)
        self.landings = Output(Quantity.CATCH, artisanal=apart)
        self.trips = Output(Quantity.TRIPS, artisanal=apart)
        self.active_units = Output(Quantity.ACTIVE_UNITS, artisanal=apart)
        self.state_cost = Output(Quantity.STATE_COST)
        self.fleets = {fleet: Output(Quantity.INCOME, strategy=fleet) for fleet in sectors.canoes}
        self.industry = [Output(Quantity.VALUE, strategy=fleet) for fleet in sectors.industry]
        self.status = {stock.id: Output(Quantity.STATUS, stock=stock.id) for stock in case.model.stocks}

    def headline(self, stocks: Sequence[str]) -> list[Output]:
        """Enough for the gain, the industry's share and these stocks."""
        return [self.income, self.state_cost, *self.industry, *(self.status[stock] for stock in stocks)]

    def whole(self) -> list[Output]:
        canoes = (self.other_work, self.landings, self.trips, self.active_units)
        return [*self.headline(list(self.status)), *self.fleets.values(), *canoes]


@dataclass(frozen=True, eq=False)
class Outcome:
    """Series are [model, year] and figures are [model]. A change is a share of the baseline's size.

    Where the baseline is nil, a change is 0 if the policy's is too, and otherwise NaN.
    """

    case: Case
    outputs: Outputs
    measures: Measures
    before: Mapping[Output, Floats]
    after: Mapping[Output, Floats]

    @property
    def years(self) -> Floats:
        return np.arange(_since(self.case), self.case.end + 1.0)

    def mean(self, series: Floats) -> Floats:
        """A year of the period, discounted."""
        weights = self.case.weights
        return series[:, -len(weights) :] @ weights

    def means(self, *outputs: Output) -> tuple[Floats, Floats]:
        """Of their sum, without the policy and with it."""
        before, after = (reduce(add, map(side.__getitem__, outputs)) for side in (self.before, self.after))
        return self.mean(before), self.mean(after)

    def change(self, *outputs: Output) -> Floats:
        return relative(*self.means(*outputs))

    @cached_property
    def state_cost(self) -> Floats:
        """A year: a subsidy's cost, or less than zero for a tax's yield."""
        before, after = self.means(self.outputs.state_cost)
        return after - before

    @cached_property
    def gain(self) -> Floats:
        """The change in canoe income, less the cost to the state. The search raises this."""
        before, after = self.means(self.outputs.income)
        return relative(before, after - self.state_cost)

    def status(self, stock: str) -> Floats:
        """In the last year."""
        return self.after[self.outputs.status[stock]][:, -1]

    def usual_status(self, stock: str) -> Floats:
        return self.before[self.outputs.status[stock]][:, -1]

    @cached_property
    def yearly_change(self) -> Floats:
        """[year of the period]: in the first model's canoe income."""
        return relative(*self._own_income)

    @property
    def worst_year(self) -> tuple[int, float]:
        """The year in which canoes stand worst against the baseline, and that change."""
        place = int(np.argmin(np.nan_to_num(self.yearly_change, nan=np.inf)))
        return self.case.start + place, float(self.yearly_change[place])

    @property
    def years_to_repay(self) -> float:
        """From the start until the canoes' summed change is back above zero for good.

        It is 0 if they are never behind, and infinite if they still are at the end.
        """
        before, after = self._own_income
        behind = np.cumsum((after - before) * self.case.weights) < -1e-9 * np.abs(before).max()
        if not behind.any():
            return 0
        return math.inf if behind[-1] else int(np.flatnonzero(behind)[-1]) + 2

    @property
    def _own_income(self) -> tuple[Floats, Floats]:
        income, years = self.outputs.income, len(self.case.weights)
        return self.before[income][0, -years:], self.after[income][0, -years:]


class Trials:
    """Runs policies on some of a case's models, for some of the outputs."""

    def __init__(
        self, case: Case, models: Sequence[Prepared], outputs: Outputs, wanted: Sequence[Output]
    ) -> None:
        self.case, self.outputs = case, outputs
        self._projection = projection(models, wanted, case.end, since=_since(case))
        self._before = self._projection.run(case.baseline) if case.background else self._projection.baseline

    def run(self, measures: Measures) -> Outcome:
        after = self._projection.run(self.case.scenario(measures)) if measures.levers else self._before
        return Outcome(self.case, self.outputs, measures, self._before, after)


def whole_trials(case: Case) -> Trials:
    """Every output. The first model is the case's own, and its members follow."""
    outputs = Outputs(case)
    return Trials(case, (case.prepared, *case.members), outputs, outputs.whole())


def parts_of_gain(case: Case, measures: Measures) -> dict[Lever, float]:
    """What each measure adds in the case's own model, averaged over the orders of adding them (Shapley)."""
    outputs = Outputs(case)
    trials = Trials(case, (case.prepared,), outputs, outputs.headline(()))

    @cache
    def gain(levers: frozenset[Lever]) -> float:
        return float(trials.run(measures.only(*levers)).gain[0])

    def added(lever: Lever, order: tuple[Lever, ...]) -> float:
        earlier = frozenset(order[: order.index(lever)])
        return gain(earlier | {lever}) - gain(earlier)

    orders = list(permutations(measures.levers))
    return {lever: fmean(added(lever, order) for order in orders) for lever in measures.levers}


def relative(before: Floats, after: Floats) -> Floats:
    difference = after - before
    unknown = np.where(difference == 0, 0.0, np.nan)
    return np.divide(difference, np.abs(before), out=unknown, where=np.abs(before) > 1e-9)


def _since(case: Case) -> int:
    return max(case.model.first_year, case.start - _YEARS_BEFORE)
