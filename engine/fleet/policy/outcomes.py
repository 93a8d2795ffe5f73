"""What a policy does over the whole period, against the same models without it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property, reduce
from itertools import combinations, permutations
from operator import add
from statistics import fmean

import numpy as np

from engine.compiled import Floats
from engine.fleet.model.drivers import EventTable
from engine.fleet.outlook import Draws, projection
from engine.fleet.policy.accounts import Account, Industry, cost_saved, profit_change, taste_weight
from engine.fleet.policy.case import Case
from engine.fleet.policy.measures import Lever, Measures
from engine.fleet.results.run import Output, Quantity
from engine.fleet.simulation import Prepared

NEGLIGIBLE = 0.005  # a change, as a share of the baseline, that is neither a gain nor a loss
_YEARS_BEFORE = 5  # kept ahead of the period, for charts


class Objective(StrEnum):
    """What a search raises."""

    INCOME = "income"  # the canoes', less the cost to the state
    NET_BENEFIT = "net_benefit"  # the nation's


class Outputs:
    """The series that outcomes are made of. Those with no fleet in their name cover all canoes."""

    def __init__(self, case: Case) -> None:
        sectors, apart = case.sectors, bool(case.sectors.industry)
        self.income = Output(Quantity.INCOME, artisanal=apart)
        self.income_a_boat = Output(Quantity.INCOME_PER_UNIT, artisanal=apart)
        self.surplus = Output(Quantity.SURPLUS, artisanal=apart)
        self.taste = Output(Quantity.TASTE, artisanal=apart)
        self.other_work = Output(Quantity.OTHER_WORK, artisanal=apart)
        self.landings = Output(Quantity.CATCH, artisanal=apart)
        self.trips = Output(Quantity.TRIPS, artisanal=apart)
        self.active_units = Output(Quantity.ACTIVE_UNITS, artisanal=apart)
        self.all_landings = Output(Quantity.CATCH)
        self.buyers = Output(Quantity.BUYERS_GAIN)
        self.state_cost = Output(Quantity.STATE_COST)
        self.fleets = {fleet: Output(Quantity.INCOME, strategy=fleet) for fleet in sectors.canoes}
        self.industry = {fleet: _industrial_outputs(fleet) for fleet in sectors.industry}
        self.status = {stock.id: Output(Quantity.STATUS, stock=stock.id) for stock in case.model.stocks}

    def headline(self, stocks: Sequence[str] = ()) -> list[Output]:
        """Enough for the gain, the industry's share and these stocks."""
        industry = (output for fleet in self.industry.values() for output in fleet)
        return [self.income, self.state_cost, *industry, *(self.status[stock] for stock in stocks)]

    def accounts(self, stocks: Sequence[str] = ()) -> list[Output]:
        return [*self.headline(stocks), self.surplus, self.taste, self.buyers]

    def at_a_glance(self, stock: str) -> list[Output]:
        """Enough for the answer, and for the charts of income and of one stock."""
        return [
            *self.accounts([stock]),
            *self.fleets.values(),
            *([] if self.industry else [self.all_landings]),
        ]

    def whole(self) -> list[Output]:
        canoes = (self.income_a_boat, self.other_work, self.landings, self.trips, self.active_units)
        return [*self.accounts(list(self.status)), *self.fleets.values(), *canoes, self.all_landings]


def _industrial_outputs(fleet: str) -> tuple[Output, ...]:
    """Its catch value, the part of that beyond reach, its income and its trips."""
    value, income, trips = (
        Output(q, strategy=fleet) for q in (Quantity.VALUE, Quantity.INCOME, Quantity.TRIPS)
    )
    return value, replace(value, unreached=True), income, trips


@dataclass(frozen=True, eq=False)
class Effects:
    """Series are [run, year] and figures are [run]. A change is a share of the baseline's size.

    The runs are several models under one policy, or one model under several policies. Where the baseline is
    nil, a change is 0 if the policy's is too, and otherwise NaN.
    """

    case: Case
    outputs: Outputs
    draws: Draws  # the responses in each model
    before: Mapping[Output, Floats]
    after: Mapping[Output, Floats]
    _means: dict[Output, tuple[Floats, Floats]] = field(default_factory=dict, init=False, repr=False)

    def mean(self, series: Floats) -> Floats:
        """A year of the period, discounted."""
        weights = self.case.weights
        return series[:, -len(weights) :] @ weights

    def means(self, output: Output) -> tuple[Floats, Floats]:
        """Without the policy and with it."""
        if output not in self._means:
            self._means[output] = self.mean(self.before[output]), self.mean(self.after[output])
        return self._means[output]

    def change(self, output: Output) -> Floats:
        return relative(*self.means(output))

    def difference(self, output: Output) -> Floats:
        before, after = self.means(output)
        return after - before

    @cached_property
    def state_cost(self) -> Floats:
        """A year: a subsidy's cost, or less than zero for a tax's yield."""
        return self.difference(self.outputs.state_cost)

    @cached_property
    def gain(self) -> Floats:
        """The change in canoe income, less the cost to the state."""
        before, after = self.means(self.outputs.income)
        return relative(before, after - self.state_cost)

    def merit(self, objective: Objective) -> Floats:
        """As a share of the canoes' baseline income."""
        if objective == Objective.INCOME:
            return self.gain
        before = self.means(self.outputs.income)[0]
        return relative(before, before + self.account.nation)

    @cached_property
    def _industry(self) -> list[tuple[Industry, Industry]]:
        """Each industrial fleet, without the policy and with it."""
        fleets = []
        for outputs in self.outputs.industry.values():
            value, unreached, income, trips = map(self.means, outputs)
            reached = 1 - np.divide(unreached[0], value[0], out=np.zeros(len(value[0])), where=value[0] > 0)
            before, after = (
                Industry(value[side] - unreached[side], reached * (value[side] - income[side]), trips[side])
                for side in (0, 1)
            )
            fleets.append((before, after))
        return fleets

    @property
    def industrial_value(self) -> tuple[Floats, Floats]:
        """Of the industrial catch within reach, without the policy and with it. The model must have some."""
        before, after = (reduce(add, (fleet[side].value for fleet in self._industry)) for side in (0, 1))
        return before, after

    @cached_property
    def account(self) -> Account:
        given = self.case.responses.industry_cost is not None
        shares = np.array([draw.industry_cost for draw in self.draws]) if given else None
        industry = sum(
            (profit_change(*fleet, shares) for fleet in self._industry), np.zeros(len(self.state_cost))
        )
        income, surplus, taste = self.outputs.income, self.outputs.surplus, self.outputs.taste
        weight = taste_weight(*(self.means(output)[0] for output in (income, surplus, taste)))
        canoes = self.difference(surplus) - (1 - weight) * self.difference(taste)
        return Account(canoes, self.difference(self.outputs.buyers), industry, 0 - self.state_cost)

    def status(self, stock: str) -> Floats:
        """In the last year."""
        return self.after[self.outputs.status[stock]][:, -1]

    def usual_status(self, stock: str) -> Floats:
        return self.before[self.outputs.status[stock]][:, -1]


@dataclass(frozen=True, eq=False)
class Outcome(Effects):
    """Of one policy."""

    measures: Measures

    @property
    def years(self) -> Floats:
        return np.arange(_since(self.case), self.case.end + 1.0)

    @property
    def cost_saved(self) -> float:
        """In the first model, if industry's costs were the whole of its baseline catch value."""
        return float(sum(cost_saved(*fleet)[0] for fleet in self._industry))

    @property
    def break_even_cost(self) -> float | None:
        """The share of its catch value that industry's costs must be for the nation to break even, if any."""
        if not self._industry:
            return None
        before, after = self.industrial_value
        costless = (self.account.nation - self.account.industry + after - before)[0]
        saved = self.cost_saved
        least = NEGLIGIBLE * abs(self.means(self.outputs.income)[0][0])
        return float(-costless / saved) if abs(saved) > least and 0 < -costless / saved < 1 else None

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
    """Runs policies on some of a case's models, each with its own responses, for some of the outputs."""

    def __init__(
        self, case: Case, models: Sequence[Prepared], draws: Draws, wanted: Sequence[Output]
    ) -> None:
        self.case, self.outputs, self._draws = case, Outputs(case), draws
        self._projection = projection(models, wanted, case.end, since=_since(case))
        self._before = self._projection.run(case.baseline, draws, case.start)

    def run(self, measures: Measures) -> Outcome:
        after = (
            self._projection.run(self.case.scenario(measures), self._draws, self.case.start)
            if measures.levers
            else self._before
        )
        return Outcome(self.case, self.outputs, self._draws, self._before, after, measures)

    def run_abreast(self, policies: Sequence[Sequence[EventTable]]) -> Effects:
        """Many policies at once, each as the tables of its events. The trials must be `own_trials`."""
        after = self._projection.run_abreast(self.case.baseline, policies, self.case.start)
        return Effects(self.case, self.outputs, self._draws, self._before, after)


def own_trials(case: Case, wanted: Sequence[Output]) -> Trials:
    return Trials(case, (case.prepared,), (case.responses,), wanted)


def member_trials(case: Case, wanted: Sequence[Output]) -> Trials:
    return Trials(case, case.members, case.responses.draws(len(case.members)), wanted)


def whole_trials(case: Case, wanted: Sequence[Output] = ()) -> Trials:
    """By default for every output. The first model is the case's own, and its members follow."""
    draws = (case.responses, *case.responses.draws(len(case.members)))
    return Trials(case, (case.prepared, *case.members), draws, wanted or Outputs(case).whole())


def parts_of_gain(
    case: Case, measures: Measures, objective: Objective = Objective.INCOME
) -> dict[Lever, float]:
    """What each lever adds in the case's own model, averaged over the orders of adding them (Shapley)."""
    levers = measures.levers
    subsets = [frozenset(subset) for size in range(len(levers) + 1) for subset in combinations(levers, size)]
    tables = [case.prepared.tabulated(case.events(measures.only(*subset))) for subset in subsets]
    merits = own_trials(case, Outputs(case).accounts()).run_abreast(tables).merit(objective)
    gain = dict(zip(subsets, merits.tolist(), strict=True))

    def added(lever: Lever, order: tuple[Lever, ...]) -> float:
        earlier = frozenset(order[: order.index(lever)])
        return gain[earlier | {lever}] - gain[earlier]

    orders = list(permutations(levers))
    return {lever: fmean(added(lever, order) for order in orders) for lever in levers}


def relative(before: Floats, after: Floats) -> Floats:
    difference = after - before
    unknown = np.where(difference == 0, 0.0, np.nan)
    return np.divide(difference, np.abs(before), out=unknown, where=np.abs(before) > 1e-9)


def _since(case: Case) -> int:
    return max(case.model.first_year, case.start - _YEARS_BEFORE)
