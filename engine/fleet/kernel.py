"""The time loop: equations 1–8 and 13 of Pech et al. (2001), and the choice rule of Laloë & Samba (1991).

Time is counted in steps, so rates are per step and a step lasts 1.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats, kernel
from engine.fleet.arrays import Parameters, Structure
from engine.fleet.drivers import Drivers


class Trajectory(NamedTuple):
    """A run from the model's start, settling years included."""

    biomass: Floats  # [step + 1, stock], at the start of the step
    cpue: Floats  # [step, pair], in catch units a trip, whether or not anyone makes the trip
    trips: Floats  # [step, tactic]; working days for a tactic that is not fishing
    revenue: Floats  # [step, tactic], net, a trip
    shares: Floats  # [step, choice]
    units: Floats  # [step, strategy]


def trajectory(
    structure: Structure, parameters: Parameters, drivers: Drivers, held_shares: Floats | None = None
) -> Trajectory:
    """Run the model. With `held_shares` [step, choice], units follow those and do not choose."""
    held = np.empty((0, 0)) if held_shares is None else held_shares
    return Trajectory(*_run(structure, parameters, drivers, held))


@kernel()
def _run(
    structure: Structure, parameters: Parameters, drivers: Drivers, held: Floats
) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats]:
    steps, periods = len(drivers.regime), len(parameters.cost)
    n_stocks, n_pairs = len(parameters.capacity), len(structure.pair_stock)
    n_tactics, n_choices = len(structure.fishing), len(structure.choice_tactic)
    n_strategies = len(parameters.units)
    biomass, cpue = np.empty((steps + 1, n_stocks)), np.empty((steps, n_pairs))
    trips, revenue = np.zeros((steps, n_tactics)), np.empty((steps, n_tactics))
    shares, units = np.empty((steps, n_choices)), np.empty((steps, n_strategies))
    catchability, mortality = np.empty(n_pairs), np.empty(n_pairs)
    threshold, accessible = np.empty(n_pairs), np.empty(n_pairs)
    share, expected = np.zeros(n_choices), np.zeros(n_tactics)
    biomass[0] = parameters.initial_biomass

    for t in range(steps):
        regime, period = drivers.regime[t], t % periods
        is_open = drivers.open[regime]

        for s in range(n_strategies):
            first, stop = structure.strategy_choices[s], structure.strategy_choices[s + 1]
            if len(held):
                _follow(share, first, stop, structure, is_open, held[t])
            elif structure.linear_rule:
                _choose_linear(share, first, stop, structure, is_open, expected, parameters.sensitivity)
            else:
                inertia = parameters.inertia[s]
                _choose_logit(
                    share, first, stop, structure, is_open, expected, parameters.sensitivity, inertia
                )
            units[t, s] = _trend(parameters.units, s, t + 1) * drivers.units[regime, s]
            for c in range(first, stop):
                shares[t, c] = share[c]
                trips[t, structure.choice_tactic[c]] += units[t, s] * share[c] * parameters.working_days

        for j in range(n_tactics):
            revenue[t, j] = -parameters.cost[period, j] * drivers.cost[regime, j]

        for k in range(n_stocks):
            first, stop = structure.stock_pairs[k], structure.stock_pairs[k + 1]
            capacity = parameters.capacity[k] * drivers.capacity[regime, k]
            biomass[t, k] *= drivers.biomass[regime, k]
            for p in range(first, stop):
                catchability[p] = _trend(parameters.catchability, p, t + 1) * drivers.catchability[regime, p]
                mortality[p] = catchability[p] * trips[t, structure.pair_tactic[p]]
                threshold[p] = max(parameters.refuge[period, p], drivers.refuge_floor[regime, p]) * capacity
            if t < structure.settling_steps:
                biomass[t + 1, k] = biomass[t, k]
                for p in range(first, stop):
                    accessible[p] = max(biomass[t, k] - threshold[p], 0.0)
            else:
                growth = parameters.growth_rate[k] / periods
                biomass[t + 1, k] = _advance(
                    biomass[t, k], growth, capacity, first, stop, mortality, threshold, accessible
                )
            price = parameters.price[k] * drivers.price[regime, k]
            for p in range(first, stop):
                cpue[t, p] = catchability[p] * accessible[p] * parameters.catch_per_biomass
                revenue[t, structure.pair_tactic[p]] += price * cpue[t, p]

        # Equation 3; in the first year there is no year before to remember.
        year_before = t - periods + 1 if t >= periods - 1 else t
        for j in range(n_tactics):
            expected[j] = (revenue[t, j] + revenue[year_before, j]) / 2

    return biomass, cpue, trips, revenue, shares, units


@kernel()
def _trend(trends: Floats, row: int, time: int) -> float:
    """Equations 2 and 13."""
    value, final = trends[row, 0], trends[row, 1]
    if value == final:
        return value
    return value + (final - value) / (1 + math.exp(4 * trends[row, 3] * (trends[row, 2] - time)))


@kernel()
def _choose_logit(
    share: Floats,
    first: int,
    stop: int,
    structure: Structure,
    is_open: Floats,
    expected: Floats,
    sensitivity: float,
    inertia: float,
) -> None:
    """Equations 4 and 5. Units whose tactic has closed choose afresh, whatever their inertia."""
    best, choosing, total = -np.inf, 1.0, 0.0
    for c in range(first, stop):
        j = structure.choice_tactic[c]
        share[c] *= inertia * is_open[j]
        choosing -= share[c]
        if is_open[j]:
            best = max(best, expected[j])
    for c in range(first, stop):
        j = structure.choice_tactic[c]
        if is_open[j]:
            total += math.exp(sensitivity * (expected[j] - best))
    for c in range(first, stop):
        j = structure.choice_tactic[c]
        if is_open[j]:
            share[c] += max(choosing, 0.0) * math.exp(sensitivity * (expected[j] - best)) / total


@kernel()
def _choose_linear(
    share: Floats,
    first: int,
    stop: int,
    structure: Structure,
    is_open: Floats,
    expected: Floats,
    sensitivity: float,
) -> None:
    """The 1991 rule. Dividing by the mean's size, kept off zero, lets the better tactic always gain."""
    count, mean, size, total = 0.0, 0.0, 0.0, 0.0
    for c in range(first, stop):
        j = structure.choice_tactic[c]
        count += is_open[j]
        mean += is_open[j] * expected[j]
        size += is_open[j] * abs(expected[j])
    mean /= max(count, 1.0)
    scale = max(abs(mean), 1e-6 * size)
    for c in range(first, stop):
        j = structure.choice_tactic[c]
        move = sensitivity * (expected[j] - mean) / scale if scale > 0 else 0.0
        share[c] = is_open[j] * min(max(share[c] + move, 0.0), 1.0)
        total += share[c]
    for c in range(first, stop):
        share[c] = share[c] / total if total > 0 else is_open[structure.choice_tactic[c]] / max(count, 1.0)


@kernel()
def _follow(
    share: Floats, first: int, stop: int, structure: Structure, is_open: Floats, held: Floats
) -> None:
    """Units that do not adapt stop fishing when their tactic is closed."""
    ashore, displaced = -1, 0.0
    for c in range(first, stop):
        j = structure.choice_tactic[c]
        share[c] = held[c] * is_open[j]
        displaced += held[c] - share[c]
        if ashore < 0 and not structure.fishing[j]:
            ashore = c
    if ashore >= 0:
        share[ashore] += displaced


@kernel()
def _advance(
    biomass: float,
    growth: float,
    capacity: float,
    first: int,
    stop: int,
    mortality: Floats,
    threshold: Floats,
    accessible: Floats,
) -> float:
    """Equation 7 over one step, exactly. Fills each pair's mean accessible biomass and returns the end's.

    Between two thresholds α·Bv, dB/dt = inflow + net·B − crowding·B² has a closed form. Biomass moves one way
    within a step, so the step is cut at each threshold that it passes.
    """
    crowding = growth / capacity
    change = biomass * (growth - crowding * biomass)
    for p in range(first, stop):
        accessible[p] = 0.0
        change -= mortality[p] * max(biomass - threshold[p], 0.0)
    rising, left = change > 0, 1.0
    while left > 0:
        net, inflow, edge = growth, 0.0, np.inf if rising else -np.inf
        for p in range(first, stop):
            if threshold[p] < biomass or (rising and threshold[p] == biomass):
                net -= mortality[p]
                inflow += mortality[p] * threshold[p]
                if not rising:
                    edge = max(edge, threshold[p])
            elif rising:
                edge = min(edge, threshold[p])
        rate = math.sqrt(net * net + 4 * crowding * inflow)
        balance = (net + rate) / (2 * crowding) if net >= 0 else 2 * inflow / (rate - net)
        gap = biomass - balance
        lasted = left
        weight = -math.expm1(-rate * left) / rate if rate > 0 else left
        end = (biomass * (1 - weight * (rate - net) / 2) + weight * inflow) / (1 + crowding * gap * weight)
        end = max(end, 0.0)
        if end > edge if rising else end < edge:
            to_edge = (biomass - edge) / (gap * (crowding * (edge - balance) + rate))
            if 0 <= to_edge < weight:
                weight, end = to_edge, edge
                lasted = min(-math.log1p(-rate * weight) / rate if rate > 0 else weight, left)
        integral = balance * lasted + math.log1p(crowding * gap * weight) / crowding
        for p in range(first, stop):
            if threshold[p] < biomass or (rising and threshold[p] == biomass):
                accessible[p] += max(integral - threshold[p] * lasted, 0.0)
        biomass, left = end, left - lasted
    return biomass
