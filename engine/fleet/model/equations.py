"""The fleet model in plain NumPy: a function for each numbered equation of Pech et al. (2001).

This is the statement to read, and the one that the kernel and the fit's derivatives are tested against.
Time is counted in steps, so rates are per step and a step lasts 1. Equations 14 and 15, the seasons of cost
and of the inaccessible share, are in `arrays.py`; 9 is in `outputs.py`, and 10 to 12 in `fitting/`.
"""

from typing import NamedTuple, cast

import numpy as np
from scipy.optimize import brentq
from scipy.special import entr, expit

from engine.compiled import Flags, Floats, Ints
from engine.fleet.model.arrays import Parameters, Structure, Trajectory
from engine.fleet.model.drivers import AIM, PRECISION, REACHED, Drivers
from engine.fleet.model.responding import (
    MAX_EXTRA_DAYS,
    MAX_NEWCOMERS,
    MAX_PRICE_RISE,
    MAX_SUPPLY_RATIO,
    Response,
    memory_weight,
)


def effort(units: Floats, shares: Floats, working_days: float, structure: Structure) -> Floats:
    """Equation 1: trips [tactic], from units [strategy] and their shares [choice]."""
    days = units[structure.choice_strategy] * working_days * shares
    return _totals(structure.choice_tactic, days, len(structure.fishing))


def logistic_trend(trends: Floats, times: Ints) -> Floats:
    """Equations 2 and 13: units or catchability [time, row], from trends [row, 4]."""
    value, final, midpoint, slope = trends.T
    return value + (final - value) * expit(4 * slope * (times[:, None] - midpoint))


def trip_revenue(cpue: Floats, price: Floats, cost: Floats, structure: Structure) -> Floats:
    """R of equation 3 [tactic]: catch a trip [pair] at its price [pair], less the cost [tactic]."""
    return _totals(structure.pair_tactic, price * cpue, len(cost)) - cost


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


def beach_price(glut: Floats, usual_supply: Floats, flexibility: float) -> Floats:
    """The factor on each stock's price, (supply / the baseline's) ^ −flexibility; `glut` is their gap."""
    ratio = 1 + glut / np.maximum(usual_supply, 1e-200)
    return np.minimum(np.clip(ratio, 1 / MAX_SUPPLY_RATIO, MAX_SUPPLY_RATIO) ** -flexibility, MAX_PRICE_RISE)


def buyers_gain(usual_price: Floats, price: Floats, usual_landed: Floats, landed: Floats) -> float:
    """The change in consumer surplus, by the rule of a half. All are [stock]."""
    return float((usual_price - price) @ (usual_landed + landed) / 2)


def newcomers_after(newcomers: Floats, lead: Floats, usual: Floats, entry: Floats, free: Floats) -> Floats:
    """New units a year on, as a share of each fleet without them. All are [strategy].

    The fleet grows by exp(entry × gap), where the gap is last year's `lead` in income a unit, as a share of
    the baseline's, `usual`. Only the share that is `free` of licences grows, and only newcomers leave.
    """
    gap = np.clip(lead / np.maximum(np.abs(usual), 1e-200), -1, 1)
    return np.clip((1 + newcomers) * np.exp(entry * np.where(gap > 0, gap * free, gap)) - 1, 0, MAX_NEWCOMERS)


def pace(may_fish: Floats, usually_at_sea: Floats, made_up: float) -> Floats:
    """The factor on a year's working days [period, cohort, strategy].

    A fleet loses its usual days at sea in the steps in which a closure leaves it no way to fish. It moves the
    share `made_up` of them to the other steps.
    """
    closed, is_open = usually_at_sea * (1 - may_fish), usually_at_sea * may_fish
    lost, left = closed.sum(axis=0), is_open.sum(axis=0)
    moved = np.minimum(made_up * lost, MAX_EXTRA_DAYS * left)
    return 1 + moved * ((is_open > 0) / np.maximum(left, 1e-200) - (closed > 0) / np.maximum(lost, 1e-200))


def surplus_a_day(
    chosen: Floats,
    using: Floats,
    revenue: Floats,
    preference: Floats,
    sensitivity: Floats,
    structure: Structure,
) -> Floats:
    """What a working day is worth over other work, in money and in taste: [2, strategy].

    A day at sea earns its revenue, gives up other work, and suits the taste of whoever chose it. That taste
    is (entropy + preference) / ρ, so that with logit shares the sum is ln(Σ w / w of other work) / ρ: the
    logit surplus. Under the linear rule, or with no other work to measure it from, taste is not counted.
    """
    strategy, tactic = structure.choice_strategy, structure.choice_tactic
    fishing, has_other, other = (
        structure.fishing[tactic],
        structure.other_work >= 0,
        tactic[structure.other_work],
    )
    at_sea = _totals(strategy, chosen * fishing)
    liking = entr(chosen) + chosen * (preference[tactic] - preference[other][strategy])
    taste = _totals(strategy, fishing * liking) + entr(np.maximum(1 - at_sea, 0))
    counted = has_other & (sensitivity > 0) & (not structure.linear_rule)
    taste = np.where(counted, taste / np.maximum(sensitivity * at_sea, 1e-200), 0)
    money = revenue[tactic] - (has_other * revenue[other])[strategy]
    return np.array([_totals(strategy, fishing * using * worth) for worth in (money, taste[strategy])])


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
    reach: Floats  # [pair], the share of its trips that rules reach
    unreached_trips: Floats  # [pair]
    settling: bool

    def fished(self, shares: Floats) -> tuple[Floats, Floats, Floats]:
        """Trips [tactic], catch a trip [pair] and biomass at the end [stock], from shares [choice]."""
        stock = self.structure.pair_stock
        trips = effort(self.units, shares, self.working_days, self.structure)
        if self.settling:
            end, accessible = self.biomass, np.maximum(self.biomass[stock] - self.threshold, 0)
        else:
            all_trips = self.reach * trips[self.structure.pair_tactic] + self.unreached_trips
            end, accessible = biomass_step(
                self.biomass, self.growth, self.capacity, stock, self.catchability * all_trips, self.threshold
            )
        return trips, catch_per_trip(self.catchability, accessible), end

    def catch(self, shares: Floats) -> Floats:
        """[stock]: what counts towards a limit."""
        trips, cpue, _ = self.fished(shares)
        reached = self.reach * trips[self.structure.pair_tactic]
        return _totals(self.structure.pair_stock, reached * cpue, len(self.biomass))

    def takers(self) -> Flags:
        """[stock, choice]: whether the choice's tactic takes the stock, within reach of a limit."""
        takes = np.zeros((len(self.biomass), len(self.structure.fishing)), bool)
        takes[self.structure.pair_stock, self.structure.pair_tactic] = self.catchability * self.reach > 0
        return takes[:, self.structure.choice_tactic]


def rationed(shares: Floats, sea: _Sea, taken: Floats, limits: Floats) -> Floats:
    """Shares [cohort, choice], cut so that the year's catch, `taken` so far, passes no limit [cohort, stock].

    The limit that is reached soonest stops the trips that take its stock, among the cohorts that obey it.
    The other trips go on, until the next limit is reached.
    """
    stopped = np.zeros(shares.shape, bool)
    while True:
        cuts = [(1.0, stopped)]
        for stock in np.flatnonzero(np.isfinite(limits[0])).tolist():
            for limit in np.unique(limits[:, stock]):
                bound = np.outer(limits[:, stock] <= limit, sea.takers()[stock]) & ~stopped
                if taken[stock] < REACHED * limit < np.inf and (shares * bound).any():
                    cuts.append((_share_within(limit, taken[stock], shares, bound, sea, stock), bound))
        kept, bound = min(cuts, key=lambda cut: cut[0])
        if kept < 1:
            shares, stopped = turned_away(shares, np.where(bound, kept, 1), sea.structure), stopped | bound
        elif stopped.any():  # over a long step, less fishing can give more catch, so all is checked again
            stopped[:] = False
        else:
            return shares


def _share_within(limit: float, taken: float, shares: Floats, bound: Flags, sea: _Sea, stock: int) -> float:
    def excess(kept: float) -> float:
        using = turned_away(shares, np.where(bound, kept, 1), sea.structure)
        return float(taken + sea.catch(using.sum(axis=0))[stock] - AIM * limit)

    if excess(1) <= 2 * PRECISION * limit:
        return 1.0
    return 0.0 if excess(0) >= 0 else brentq(excess, 0, 1, xtol=1e-300)


class _Responding:
    """What the responses carry from step to step. Without them, nothing here ever changes."""

    def __init__(self, structure: Structure, parameters: Parameters, cohorts: int) -> None:
        self.structure, self.periods, sizes = structure, len(parameters.cost), structure.sizes
        self.glut = np.zeros(sizes.stocks)
        self.newcomers, self.lead, self.usual_income = np.zeros((3, sizes.strategies))
        self.pace = np.ones((self.periods, cohorts, sizes.strategies))
        self.reach, self.unreached_trips = np.ones(sizes.pairs), np.zeros(sizes.pairs)

    def begin_year(self, response: Response, t: int, allowed: Floats, unlicensed: Floats) -> None:
        """`allowed` is [period, cohort, choice], under this year's closures."""
        structure, (start, strengths, usual) = self.structure, response
        entry = np.where(structure.artisanal, strengths.entry, 0.0)
        self.newcomers = newcomers_after(self.newcomers, self.lead, self.usual_income, entry, unlicensed)
        self.lead, self.usual_income = np.zeros((2, len(entry)))
        ways = allowed * structure.fishing[structure.choice_tactic]
        may_fish = np.maximum.reduceat(ways, structure.strategy_choices[:-1], axis=2)
        self.pace = pace(may_fish, usual.at_sea[t - start :][: self.periods, None], strengths.made_up)

    def begin_step(self, response: Response, t: int) -> None:
        pairs, (start, strengths, usual) = self.structure.offshore_pairs, response
        self.reach[pairs] = strengths.reach[self.structure.pair_stock[pairs]]
        self.unreached_trips[pairs] = (1 - self.reach[pairs]) * usual.offshore_trips[t - start]

    def sell(self, response: Response, t: int, catch: Floats, price: Floats) -> tuple[Floats, float]:
        """The price [pair] and the buyers' gain, from the catch [pair] and the usual price [stock]."""
        structure, (start, strengths, usual) = self.structure, response
        stock, offshore = structure.pair_stock, structure.offshore[structure.pair_tactic]
        landed, usual_landed = _totals(stock, catch * ~offshore, len(price)), usual.landed[t - start]
        self.glut += memory_weight(self.periods) * (landed - usual_landed - self.glut)
        paid = price * beach_price(self.glut, usual.supply[t - start], strengths.price_flexibility)
        return np.where(offshore, price[stock], paid[stock]), buyers_gain(price, paid, usual_landed, landed)

    def compare_income(self, response: Response, t: int, income: Floats, active: Floats) -> None:
        """`income` [strategy] is for each unit, of which the share `active` may fish."""
        usual = response.usual.income[t - response.start]
        self.lead += np.where(active > 0, income / np.maximum(active, 1e-200) - usual, 0)
        self.usual_income += usual


def trajectory(
    structure: Structure, parameters: Parameters, drivers: Drivers, *, response: Response | None = None
) -> Trajectory:
    """System 8: units choose, fish, and learn what to expect, step after step.

    What does not depend on the state is worked out beforehand, for all steps. Without rules that only some
    units obey there is one cohort, and without a catch limit nothing is rationed.
    """
    regime, periods, sizes = drivers.regime, len(parameters.cost), structure.sizes
    steps, strategy, tactic = len(regime), structure.choice_strategy, structure.choice_tactic
    period, times = np.arange(steps) % periods, np.minimum(np.arange(1, steps + 1), structure.trend_steps)

    incumbents = logistic_trend(parameters.units, times) * drivers.units[regime]
    catchability = logistic_trend(parameters.catchability, times) * drivers.catchability[regime]
    catchability *= parameters.catchability_season[period]
    capacity = parameters.capacity * drivers.capacity[regime]
    refuge = np.maximum(parameters.refuge[period], drivers.refuge_floor[regime])
    threshold = refuge * capacity[:, structure.pair_stock]
    usual_price = parameters.price * drivers.price[regime]
    cost = parameters.cost[period] * drivers.cost[regime]
    subsidy = np.maximum(cost, 0) * (1 - drivers.borne[regime])
    allowed = (drivers.open[:, None, tactic] * drivers.allowed)[regime]
    growth, preference = parameters.growth_rate / periods, parameters.preference[period]
    sensitivity, inertia = parameters.sensitivity[strategy], parameters.inertia[strategy]
    limited, unlicensed = len(drivers.limited) > 0, drivers.licensed.min() < 1
    working_days, active = parameters.working_days, drivers.active[regime]

    biomass, price = np.empty((steps + 1, sizes.stocks)), usual_price[:, structure.pair_stock]
    cpue, unreached, extra = np.zeros((3, steps, sizes.pairs))
    trips, revenue = np.empty((2, steps, sizes.tactics))
    (units, surplus, taste), buyers = np.zeros((3, steps, sizes.strategies)), np.zeros((steps, 1))
    shares, expected = np.empty((steps, sizes.choices)), np.zeros(sizes.choices)
    chosen, taken = np.zeros((len(drivers.cohorts), sizes.choices)), np.zeros(sizes.stocks)
    now = _Responding(structure, parameters, len(drivers.cohorts))
    biomass[0] = parameters.initial_biomass
    for t in range(steps):
        responding = response if response and t >= response.start else None
        if responding:
            if period[t] == 0:
                now.begin_year(responding, t, allowed[t : t + periods], drivers.unlicensed[regime[t]])
            now.begin_step(responding, t)
        biomass[t] *= drivers.biomass[regime[t]]
        units[t], unreached[t] = incumbents[t] * (1 + now.newcomers), now.unreached_trips
        stocks = (biomass[t], growth, capacity[t], catchability[t], threshold[t], now.reach, unreached[t])
        sea = _Sea(structure, working_days, units[t], *stocks, t < structure.settling_steps)
        if limited:
            taken *= period[t] > 0
            allowed[t] *= ~((taken >= REACHED * drivers.limit[regime[t]]) @ sea.takers())

        for cohort, is_open in enumerate(allowed[t]):
            if structure.linear_rule:
                chosen[cohort] = linear_shares(chosen[cohort], expected, sensitivity, is_open, strategy)
            else:
                weights = appeal(sensitivity * expected + preference[t, tactic], is_open, structure)
                chosen[cohort] = logit_shares(chosen[cohort], weights, inertia, is_open, strategy)
        using = drivers.cohorts[:, None] * chosen
        if unlicensed:
            using = turned_away(using, drivers.licensed[regime[t]][:, strategy], structure)
        using *= now.pace[period[t]][:, strategy]
        if limited:
            using = rationed(using, sea, taken, drivers.limit[regime[t]])
            taken += sea.catch(using.sum(axis=0))

        shares[t] = using.sum(axis=0)
        trips[t], caught, biomass[t + 1] = sea.fished(shares[t])
        cpue[t], pair_trips = caught * parameters.catch_per_biomass, trips[t, structure.pair_tactic]
        extra[t] = unreached[t] - (1 - now.reach) * pair_trips
        if responding:
            price[t], buyers[t] = now.sell(responding, t, pair_trips * cpue[t], usual_price[t])
        revenue[t] = trip_revenue(cpue[t], price[t], cost[t] - subsidy[t], structure)
        if responding:
            income = working_days * _totals(strategy, shares[t] * (structure.fishing * revenue[t])[tactic])
            now.compare_income(responding, t, income, active[t])
        for own in zip(chosen, using, strict=True):
            a_day = surplus_a_day(*own, revenue[t], preference[t], parameters.sensitivity, structure)
            surplus[t] += incumbents[t] * working_days * a_day.sum(axis=0)
            taste[t] += incumbents[t] * working_days * a_day[1]
        year_before = t + 1 - periods if t + 1 >= periods else t  # the first year has none to remember
        expected = expected_revenue(revenue[t], revenue[year_before])[tactic]
    outcome = (biomass, cpue, trips, revenue, shares, units, units * active, surplus, taste, buyers)
    return Trajectory(*outcome, capacity, catchability, threshold, price, cost, subsidy, unreached, extra)


def _totals(owner: Ints, values: Floats, owners: int = 0) -> Floats:
    return cast(Floats, np.bincount(owner, values, owners))
