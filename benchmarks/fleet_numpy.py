"""The fleet model in plain NumPy: the reference for the kernel's tests, and the yardstick for its speed.

Each step is vectorised over stocks, pairs and choices, and whatever does not depend on the state is computed
for all steps beforehand. Only the loop over time remains, which the model's feedback makes unavoidable.
"""

import numpy as np
from scipy.special import expit

from engine.compiled import Floats, Ints
from engine.fleet.arrays import Parameters, Structure
from engine.fleet.drivers import Drivers
from engine.fleet.kernel import Trajectory


def advance(
    biomass: Floats, growth: Floats, capacity: Floats, stock: Ints, mortality: Floats, threshold: Floats
) -> tuple[Floats, Floats]:
    """Equation 7 over one step: biomass [stock] at its end, and mean accessible biomass [pair]."""
    count, crowding = len(biomass), growth / capacity
    accessible, left = np.zeros(len(stock)), np.ones(count)
    active = threshold < biomass[stock]
    passed = np.zeros(len(stock), bool)
    while True:
        net = growth - np.bincount(stock, mortality * active, count)
        inflow = np.bincount(stock, mortality * active * threshold, count)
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


def trajectory(structure: Structure, parameters: Parameters, drivers: Drivers) -> Trajectory:
    regime, periods = drivers.regime, len(parameters.cost)
    steps, n_tactics = len(regime), len(structure.fishing)
    stock, tactic, period = structure.pair_stock, structure.pair_tactic, np.arange(steps) % periods
    strategy, chosen, starts = (
        structure.choice_strategy,
        structure.choice_tactic,
        structure.strategy_choices[:-1],
    )

    times, sensitivity = (
        np.minimum(np.arange(1, steps + 1), structure.trend_steps),
        parameters.sensitivity[strategy],
    )
    preference = parameters.preference[:, chosen]
    units = _trends(parameters.units, times) * drivers.units[regime]
    days = units[:, strategy] * parameters.working_days
    catchability = _trends(parameters.catchability, times) * drivers.catchability[regime]
    capacity = parameters.capacity * drivers.capacity[regime]
    threshold = np.maximum(parameters.refuge[period], drivers.refuge_floor[regime]) * capacity[:, stock]
    price = (parameters.price * drivers.price[regime])[:, stock]
    cost = parameters.cost[period] * drivers.cost[regime]
    is_open, jump = drivers.open[regime][:, chosen], drivers.biomass[regime]
    growth, inertia = parameters.growth_rate / periods, parameters.inertia[strategy]

    biomass, cpue = np.empty((steps + 1, len(growth))), np.empty((steps, len(stock)))
    trips, revenue = np.empty((steps, n_tactics)), np.empty((steps, n_tactics))
    shares, share, expected = np.empty((steps, len(chosen))), np.zeros(len(chosen)), np.zeros(len(chosen))
    biomass[0] = parameters.initial_biomass
    for t in range(steps):
        if structure.linear_rule:
            share = _linear(share, is_open[t], expected, sensitivity, strategy)
        else:
            utility = np.where(is_open[t], sensitivity * expected + preference[period[t]], -1e300)
            weight = is_open[t] * np.exp(utility - np.maximum.reduceat(utility, starts)[strategy])
            kept = inertia * share * is_open[t]
            choosing = (1 - np.bincount(strategy, kept)) / np.maximum(np.bincount(strategy, weight), 1)
            share = kept + choosing[strategy] * weight
        shares[t] = share
        trips[t] = np.bincount(chosen, days[t] * share, n_tactics)
        biomass[t] *= jump[t]
        if t < structure.settling_steps:
            biomass[t + 1], accessible = biomass[t], np.maximum(biomass[t, stock] - threshold[t], 0)
        else:
            mortality = catchability[t] * trips[t, tactic]
            biomass[t + 1], accessible = advance(
                biomass[t], growth, capacity[t], stock, mortality, threshold[t]
            )
        cpue[t] = catchability[t] * accessible * parameters.catch_per_biomass
        revenue[t] = np.bincount(tactic, price[t] * cpue[t], n_tactics) - cost[t]
        expected = ((revenue[t] + revenue[t - periods + 1 if t >= periods - 1 else t]) / 2)[chosen]
    return Trajectory(biomass, cpue, trips, revenue, shares, units)


def _linear(share: Floats, is_open: Floats, expected: Floats, flexibility: Floats, strategy: Ints) -> Floats:
    count = np.maximum(np.bincount(strategy, is_open), 1)
    mean = np.bincount(strategy, is_open * expected) / count
    scale = np.maximum(np.abs(mean), 1e-6 * np.bincount(strategy, is_open * np.abs(expected)) + 1e-300)
    share = is_open * np.clip(
        share + flexibility * is_open * (expected - mean[strategy]) / scale[strategy], 0, 1
    )
    total = np.bincount(strategy, share)[strategy]
    return np.where(total > 0, share / np.maximum(total, 1e-300), is_open / count[strategy])


def _trends(trends: Floats, times: Ints) -> Floats:
    value, final, midpoint, slope = trends.T
    return value + (final - value) * expit(4 * slope * (times[:, None] - midpoint))
