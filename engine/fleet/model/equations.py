"""The fleet model in plain NumPy: a function for each numbered equation of Pech et al. (2001).

This is the statement to read, and the one that the kernel and the fit's derivatives are tested against.
Time is counted in steps, so rates are per step and a step lasts 1. Equations 14 and 15, the seasons of cost
and of the inaccessible share, are in `arrays.py`; 9 is in `outputs.py`, and 10 to 12 in `fitting/`.
"""

from typing import NamedTuple, cast

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from engine.compiled import Flags, Floats, Ints
from engine.fleet.model.arrays import Parameters, Structure, Trajectory
from engine.fleet.model.drivers import AIM, REACHED, Drivers


def effort(units: Floats, shares: Floats, working_days: float, structure: Structure) -> Floats:
    """Equation 1: trips [tactic], from units [strategy] and their shares [choice]."""
    days = units[structure.choice_strategy] * working_days * shares
    return _totals(structure.choice_tactic, days, len(structure.fishing))


def logistic_trend(trends: Floats, times: Ints) -> Floats:
    """Equations 2 and 13: units or catchability [time, row], from trends [row, 4]."""
    value, final, midpoint, slope = trends.T
    return value + (final - value) * expit(4 * slope * (times[:, None] - midpoint))


def trip_revenue(cpue: Floats, price: Floats, cost: Floats, structure: Structure) -> Floats:
    """R of equation 3 [tactic]: catch a trip [pair] at its price [stock], less the cost [tactic]."""
    return _totals(structure.pair_tactic, price[structure.pair_stock] * cpue, len(cost)) - cost


def expected_revenue(last_step: Floats, coming_step_a_year_before: Floats) -> Floats:
    """Equation 3."""
    return (last_step + coming_step_a_year_before) / 2


def appeal(exponent: Floats, is_open: Floats, structure: Structure) -> Floats:
    """Equation 4 [choice], from ρ × expected revenue + preference. Each strategy's best is scaled to 1."""
    exponent = np.where(is_open, exponent, -1e300)
    best = np.maximum.reduceat(exponent, structure.strategy_choices[:-1])
    return is_open * np.exp(exponent - best[structure.choice_strategy])


def logit_shares(shares: Floats, weights: Floats, inertia: Floats, is_open: Floats, strategy: Ints) -> Floats:
    """Equation 5, all by choice. Units whose tactic has closed choose afresh, whatever their inertia."""
    staying = inertia * shares * is_open
    choosing = (1 - _totals(strategy, staying)) / np.maximum(_totals(strategy, weights), 1)
    return staying + choosing[strategy] * weights


def linear_shares(
    shares: Floats, expected: Floats, sensitivity: Floats, is_open: Floats, strategy: Ints
) -> Floats:
    """Laloë and Samba's (1991) rule in place of equations 4 and 5, guarded against a mean of 0 or less."""
    count = np.maximum(_totals(strategy, is_open), 1)
    mean = _totals(strategy, is_open * expected) / count
    scale = np.maximum(np.abs(mean), 1e-6 * _totals(strategy, is_open * np.abs(expected)) + 1e-300)
    shares = is_open * np.clip(
        shares + sensitivity * is_open * (expected - mean[strategy]) / scale[strategy], 0, 1
    )
    total = _totals(strategy, shares)[strategy]
    return np.where(total > 0, shares / np.maximum(total, 1e-300), is_open / count[strategy])


def catch_per_trip(catchability: Floats, mean_accessible: Floats) -> Floats:
    """Equation 6 [pair], in biomass units. Accessible biomass is max(B − α·Bv, 0)."""
    return catchability * mean_accessible


def biomass_step(
    biomass: Floats, growth: Floats, capacity: Floats, stock: Ints, mortality: Floats, threshold: Floats
) -> tuple[Floats, Floats]:
    """Equation 7 over one step: biomass [stock] at its end, and mean accessible biomass [pair].

    `mortality` is trips × catchability, and `threshold` α·Bv, of pairs that belong to `stock`. Between
    thresholds, dB/dt = inflow + net·B − crowding·B² has a closed form, so the step is cut at each one passed.
    """
    count, crowding = len(biomass), growth / capacity
    accessible, left = np.zeros(len(stock)), np.ones(count)
    active, passed = threshold < biomass[stock], np.zeros(len(stock), bool)
    while True:
        net = growth - _totals(stock, mortality * active, count)
        inflow = _totals(stock, mortality * active * threshold, count)
        rate = np.maximum(np.sqrt(net**2 + 4 * crowding * inflow), 1e-150)
        balance = (net + rate) / (2 * crowding)
        gap, lasted = biomass - balance, left
        weight = -np.expm1(-rate * lasted) / rate
        end = balance + gap * (1 - rate * weight) / (1 + crowding * gap * weight)
        crossed = ((threshold < end[stock]) != active) & ~passed
        if crossed.any():
            distance = np.where(crossed, np.abs(threshold - biomass[stock]), np.inf)
            nearest = np.full(count, np.inf)
            np.minimum.at(nearest, stock, distance)
            crossed &= distance == nearest[stock]
            k = stock[crossed]
            end[k] = threshold[crossed]
            weight[k] = (biomass[k] - end[k]) / (gap[k] * (crowding[k] * (end[k] - balance[k]) + rate[k]))
            lasted = left.copy()
            lasted[k] = -np.log1p(-rate[k] * weight[k]) / rate[k]
        integral = balance * lasted + np.log1p(crowding * gap * weight) / crowding
        accessible += active * (integral[stock] - threshold * lasted[stock])
        biomass, left = end, left - lasted
        if not left.any():
            return biomass, accessible
        active, passed = active ^ crossed, passed | crossed


def turned_away(shares: Floats, kept: Floats, structure: Structure) -> Floats:
    """Shares [cohort, choice] once all but `kept` of those fishing have taken other work, if there is any."""
    leaving = shares * (1 - kept) * structure.fishing[structure.choice_tactic]
    return (
        shares
        - leaving
        + leaving @ (structure.other_work[structure.choice_strategy, None] == np.arange(shares.shape[1]))
    )


class _Sea(NamedTuple):
    """All that a step's catch depends on, but for the shares."""

    structure: Structure
    working_days: float
    units: Floats  # [strategy]
    biomass: Floats  # [stock]
    growth: Floats  # [stock]
    capacity: Floats  # [stock]
    catchability: Floats  # [pair]
    threshold: Floats  # [pair]
    settling: bool

    def fished(self, shares: Floats) -> tuple[Floats, Floats, Floats]:
        """Trips [tactic], catch a trip [pair] and biomass at the end [stock], from shares [choice]."""
        stock, trips = (
            self.structure.pair_stock,
            effort(self.units, shares, self.working_days, self.structure),
        )
        if self.settling:
            end, accessible = self.biomass, np.maximum(self.biomass[stock] - self.threshold, 0)
        else:
            mortality = self.catchability * trips[self.structure.pair_tactic]
            end, accessible = biomass_step(
                self.biomass, self.growth, self.capacity, stock, mortality, self.threshold
            )
        return trips, catch_per_trip(self.catchability, accessible), end

    def catch(self, shares: Floats) -> Floats:
        """[stock]"""
        trips, cpue, _ = self.fished(shares)
        return _totals(self.structure.pair_stock, trips[self.structure.pair_tactic] * cpue, len(self.biomass))

    def takers(self) -> Flags:
        """[stock, choice]: whether the choice's tactic takes the stock."""
        takes = np.zeros((len(self.biomass), len(self.structure.fishing)), bool)
        takes[self.structure.pair_stock, self.structure.pair_tactic] = self.catchability > 0
        return takes[:, self.structure.choice_tactic]


def rationed(shares: Floats, sea: _Sea, taken: Floats, limits: Floats) -> Floats:
    """Shares [cohort, choice], cut so that the year's catch, `taken` so far, passes no limit [cohort, stock].

    The trips that take the stock are all cut in one proportion, among the cohorts that obey that limit.
    """
    for stock in np.flatnonzero(np.isfinite(limits[0])).tolist():
        for limit in np.unique(limits[:, stock]):
            if limit == np.inf or taken[stock] >= REACHED * limit:
                continue
            bound = np.outer(limits[:, stock] <= limit, sea.takers()[stock])
            room = AIM * limit - taken[stock]
            kept = _share_within(room, shares, bound, sea, stock)
            shares = turned_away(shares, np.where(bound, kept, 1), sea.structure)
    return shares


def _share_within(room: float, shares: Floats, bound: Flags, sea: _Sea, stock: int) -> float:
    def excess(kept: float) -> float:
        using = turned_away(shares, np.where(bound, kept, 1), sea.structure)
        return float(sea.catch(using.sum(axis=0))[stock] - room)

    return 1.0 if excess(1) <= 0 else 0.0 if excess(0) >= 0 else brentq(excess, 0, 1, xtol=1e-300)


def trajectory(structure: Structure, parameters: Parameters, drivers: Drivers) -> Trajectory:
    """System 8: units choose, fish, and learn what to expect, step after step.

    What does not depend on the state is worked out beforehand, for all steps. Without rules that only some
    units obey there is one cohort, and without a catch limit nothing is rationed.
    """
    regime, periods, sizes = drivers.regime, len(parameters.cost), structure.sizes
    steps, strategy, tactic = len(regime), structure.choice_strategy, structure.choice_tactic
    period, times = np.arange(steps) % periods, np.minimum(np.arange(1, steps + 1), structure.trend_steps)

    units = logistic_trend(parameters.units, times) * drivers.units[regime]
    catchability = logistic_trend(parameters.catchability, times) * drivers.catchability[regime]
    catchability *= parameters.catchability_season[period]
    capacity = parameters.capacity * drivers.capacity[regime]
    refuge = np.maximum(parameters.refuge[period], drivers.refuge_floor[regime])
    threshold = refuge * capacity[:, structure.pair_stock]
    price = parameters.price * drivers.price[regime]
    cost = parameters.cost[period] * drivers.cost[regime]
    cost -= np.maximum(cost, 0) * (1 - drivers.borne[regime])
    allowed = (drivers.open[:, None, tactic] * drivers.allowed)[regime]
    growth, preference = parameters.growth_rate / periods, parameters.preference[:, tactic]
    sensitivity, inertia = parameters.sensitivity[strategy], parameters.inertia[strategy]
    limited, unlicensed = len(drivers.limited) > 0, drivers.licensed.min() < 1

    biomass, cpue = np.empty((steps + 1, sizes.stocks)), np.empty((steps, sizes.pairs))
    trips, revenue = np.empty((2, steps, sizes.tactics))
    shares, expected = np.empty((steps, sizes.choices)), np.zeros(sizes.choices)
    chosen, taken = np.zeros((len(drivers.cohorts), sizes.choices)), np.zeros(sizes.stocks)
    biomass[0] = parameters.initial_biomass
    for t in range(steps):
        biomass[t] *= drivers.biomass[regime[t]]
        stocks = (biomass[t], growth, capacity[t], catchability[t], threshold[t])
        sea = _Sea(structure, parameters.working_days, units[t], *stocks, t < structure.settling_steps)
        if limited:
            taken *= period[t] > 0
            allowed[t] *= ~((taken >= REACHED * drivers.limit[regime[t]]) @ sea.takers())

        for cohort, is_open in enumerate(allowed[t]):
            if structure.linear_rule:
                chosen[cohort] = linear_shares(chosen[cohort], expected, sensitivity, is_open, strategy)
            else:
                weights = appeal(sensitivity * expected + preference[period[t]], is_open, structure)
                chosen[cohort] = logit_shares(chosen[cohort], weights, inertia, is_open, strategy)
        using = drivers.cohorts[:, None] * chosen
        if unlicensed:
            using = turned_away(using, drivers.licensed[regime[t]][:, strategy], structure)
        if limited:
            using = rationed(using, sea, taken, drivers.limit[regime[t]])
            taken += sea.catch(using.sum(axis=0))

        shares[t] = using.sum(axis=0)
        trips[t], caught, biomass[t + 1] = sea.fished(shares[t])
        cpue[t] = caught * parameters.catch_per_biomass
        revenue[t] = trip_revenue(cpue[t], price[t], cost[t], structure)
        year_before = t + 1 - periods if t + 1 >= periods else t  # the first year has none to remember
        expected = expected_revenue(revenue[t], revenue[year_before])[tactic]
    return Trajectory(biomass, cpue, trips, revenue, shares, units)


def _totals(owner: Ints, values: Floats, owners: int = 0) -> Floats:
    return cast(Floats, np.bincount(owner, values, owners))
