"""The time loop: equations 1–8 and 13 of Pech et al. (2001), and the choice rule of Laloë & Samba (1991).

Time is counted in steps, so rates are per step and a step lasts 1. The common case is written out in `_run`,
since passing arrays to a helper costs as much as a step's arithmetic; helpers take the rarer cases.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiled import Flags, Floats, kernel
from engine.fleet.arrays import Parameters, Structure
from engine.fleet.drivers import Drivers

_Indices = NDArray[np.uint64]  # unsigned, which spares numba's test for negative ones
_FUSED = {"contract"}  # fused multiply-adds, and none of fastmath's liberties with infinities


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
    steps = len(drivers.regime)
    widths = map(len, (structure.pair_stock, structure.fishing, structure.fishing, structure.choice_tactic))
    result = Trajectory(
        np.empty((steps + 1, len(parameters.capacity))),
        *(np.empty((steps, width)) for width in (*widths, len(parameters.units))),
    )
    _run(structure, parameters, drivers, held, result)
    return result


@kernel(fastmath=_FUSED)
def _run(
    structure: Structure, parameters: Parameters, drivers: Drivers, held: Floats, result: Trajectory
) -> None:
    biomass, cpue, trips, revenue, shares, units = result
    steps, periods = len(drivers.regime), len(parameters.cost)
    pair_stock, pair_tactic = structure.pair_stock.astype(np.uint64), structure.pair_tactic.astype(np.uint64)
    pairs, choices = structure.stock_pairs.astype(np.uint64), structure.strategy_choices.astype(np.uint64)
    choice_tactic = structure.choice_tactic.astype(np.uint64)
    n_stocks, n_pairs, n_tactics = biomass.shape[1], cpue.shape[1], trips.shape[1]
    n_strategies = units.shape[1]

    catchability, mortality, accessible = np.empty(n_pairs), np.empty(n_pairs), np.empty(n_pairs)
    threshold, price = np.empty((periods, n_pairs)), np.empty(n_pairs)
    capacity, crowding, growth = np.empty(n_stocks), np.empty(n_stocks), parameters.growth_rate / periods
    net, inflow, mean = np.empty(n_stocks), np.empty(n_stocks), np.empty(n_stocks)
    below, above = np.empty(n_stocks), np.empty(n_stocks)
    share, expected, weight = np.zeros(shares.shape[1]), np.zeros(n_tactics), np.empty(n_tactics)
    trending = np.flatnonzero(parameters.catchability[:, 0] != parameters.catchability[:, 1])
    filled = np.full(periods, -1)
    biomass[0] = parameters.initial_biomass
    regime = -1

    for t in range(steps):
        period = t % periods
        if regime != drivers.regime[t]:
            regime = drivers.regime[t]
            for k in range(n_stocks):
                biomass[t, k] *= drivers.biomass[regime, k]
                capacity[k] = parameters.capacity[k] * drivers.capacity[regime, k]
                crowding[k] = growth[k] / capacity[k]
            for p in range(n_pairs):
                catchability[p] = parameters.catchability[p, 0] * drivers.catchability[regime, p]
                price[p] = parameters.price[pair_stock[p]] * drivers.price[regime, pair_stock[p]]
        if filled[period] != regime:
            filled[period] = regime
            for p in range(n_pairs):
                refuge = max(parameters.refuge[period, p], drivers.refuge_floor[regime, p])
                threshold[period, p] = refuge * capacity[pair_stock[p]]
        for i in range(len(trending)):
            p = trending[i]
            catchability[p] = _trend(parameters.catchability, p, t + 1) * drivers.catchability[regime, p]

        # Equation 4, shifted by the best revenue so that it cannot overflow.
        best = -np.inf
        for j in range(n_tactics):
            best = max(best, expected[j])
            trips[t, j] = 0.0
            revenue[t, j] = -parameters.cost[period, j] * drivers.cost[regime, j]
        for j in range(n_tactics):
            weight[j] = (
                math.exp(parameters.sensitivity * (expected[j] - best)) if drivers.open[regime, j] else 0
            )

        # Equations 5, 2 and 1. Units whose tactic has closed choose afresh, whatever their inertia.
        for s in range(n_strategies):
            first, stop = choices[s], choices[s + 1]
            if len(held):
                _follow(share, first, stop, choice_tactic, drivers.open[regime], held[t], structure.fishing)
            elif structure.linear_rule:
                is_open = drivers.open[regime]
                _choose_linear(share, first, stop, choice_tactic, is_open, expected, parameters.sensitivity)
            else:
                choosing, total = 1.0, 0.0
                for c in range(first, stop):
                    share[c] *= parameters.inertia[s] * drivers.open[regime, choice_tactic[c]]
                    choosing -= share[c]
                    total += weight[choice_tactic[c]]
                choosing = max(choosing, 0.0)
                if total > 1e-100:
                    choosing /= total
                    for c in range(first, stop):
                        share[c] += choosing * weight[choice_tactic[c]]
                else:
                    utility = np.where(drivers.open[regime] > 0, parameters.sensitivity * expected, -np.inf)
                    _choose_far_below_best(share, first, stop, choice_tactic, utility, choosing)
            units[t, s] = _trend(parameters.units, s, t + 1) * drivers.units[regime, s]
            days = units[t, s] * parameters.working_days
            for c in range(first, stop):
                shares[t, c] = share[c]
                trips[t, choice_tactic[c]] += days * share[c]

        # Equation 7, first on the assumption that no threshold α·Bv is crossed.
        for k in range(n_stocks):
            start, fished, spared, lower, upper = biomass[t, k], 0.0, 0.0, -np.inf, np.inf
            for p in range(pairs[k], pairs[k + 1]):
                mortality[p] = catchability[p] * trips[t, pair_tactic[p]]
                edge = threshold[period, p]
                if edge < start:
                    fished += mortality[p]
                    spared += mortality[p] * edge
                    lower = max(lower, edge)
                else:
                    upper = min(upper, edge)
            net[k], inflow[k], below[k], above[k] = growth[k] - fished, spared, lower, upper
        for k in range(n_stocks):
            if t < structure.settling_steps:
                biomass[t + 1, k] = mean[k] = biomass[t, k]
            else:
                biomass[t + 1, k], mean[k] = _solve(biomass[t, k], crowding[k], net[k], inflow[k], 1.0)
        for p in range(n_pairs):
            accessible[p] = max(mean[pair_stock[p]] - threshold[period, p], 0.0)
        for k in range(n_stocks):
            if not below[k] <= biomass[t + 1, k] <= above[k]:
                first, stop, rising = pairs[k], pairs[k + 1], biomass[t + 1, k] > above[k]
                biomass[t + 1, k] = _cross(
                    biomass[t, k],
                    growth[k],
                    crowding[k],
                    rising,
                    mortality[first:stop],
                    threshold[period, first:stop],
                    accessible[first:stop],
                )

        # Equations 6 and 3; in the first year there is no year before to remember.
        for p in range(n_pairs):
            cpue[t, p] = catchability[p] * accessible[p] * parameters.catch_per_biomass
            revenue[t, pair_tactic[p]] += price[p] * cpue[t, p]
        year_before = t - periods + 1 if t >= periods - 1 else t
        for j in range(n_tactics):
            expected[j] = (revenue[t, j] + revenue[year_before, j]) / 2


@kernel(inline="always")
def _trend(trends: Floats, row: int, time: int) -> float:
    """Equations 2 and 13."""
    value, final, midpoint, slope = trends[row, 0], trends[row, 1], trends[row, 2], trends[row, 3]
    return (
        value if value == final else value + (final - value) / (1 + math.exp(4 * slope * (midpoint - time)))
    )


@kernel()
def _choose_far_below_best(
    share: Floats, first: int, stop: int, tactic: _Indices, utility: Floats, choosing: float
) -> None:
    """Equation 5 for a strategy whose weights underflow beside another's, or whose tactics are all closed."""
    best, total = -np.inf, 0.0
    for c in range(first, stop):
        best = max(best, utility[tactic[c]])
    if best > -np.inf:
        for c in range(first, stop):
            total += math.exp(utility[tactic[c]] - best)
        for c in range(first, stop):
            share[c] += choosing * math.exp(utility[tactic[c]] - best) / total


@kernel()
def _choose_linear(
    share: Floats,
    first: int,
    stop: int,
    tactic: _Indices,
    is_open: Floats,
    expected: Floats,
    sensitivity: float,
) -> None:
    """The 1991 rule. Dividing by the mean's size, kept off zero, lets the better tactic always gain."""
    count, mean, size, total = 0.0, 0.0, 0.0, 0.0
    for c in range(first, stop):
        j = tactic[c]
        count += is_open[j]
        mean += is_open[j] * expected[j]
        size += is_open[j] * abs(expected[j])
    mean /= max(count, 1.0)
    scale = max(abs(mean), 1e-6 * size)
    for c in range(first, stop):
        move = sensitivity * (expected[tactic[c]] - mean) / scale if scale > 0 else 0.0
        share[c] = is_open[tactic[c]] * min(max(share[c] + move, 0.0), 1.0)
        total += share[c]
    for c in range(first, stop):
        share[c] = share[c] / total if total > 0 else is_open[tactic[c]] / max(count, 1.0)


@kernel()
def _follow(
    share: Floats, first: int, stop: int, tactic: _Indices, is_open: Floats, held: Floats, fishing: Flags
) -> None:
    """Units that do not adapt stop fishing when their tactic is closed."""
    displaced = 0.0
    for c in range(first, stop):
        share[c] = held[c] * is_open[tactic[c]]
        displaced += held[c] - share[c]
    for c in range(first, stop):
        if not fishing[tactic[c]]:
            share[c] += displaced
            break


@kernel(inline="always", fastmath=_FUSED)
def _balance(crowding: float, net: float, inflow: float) -> tuple[float, float]:
    """The equilibrium of dB/dt = inflow + net·B − crowding·B², and the rate at which it is approached."""
    rate = math.sqrt(net * net + 4 * crowding * inflow)
    above, under = (net + rate, 2 * crowding) if net >= 0 else (2 * inflow, rate - net)
    return above / under, rate


@kernel(inline="always", fastmath=_FUSED)
def _solve(biomass: float, crowding: float, net: float, inflow: float, time: float) -> tuple[float, float]:
    """Biomass after `time` under that equation, and its integral."""
    balance, rate = _balance(crowding, net, inflow)
    weight = time * _mean_decay(rate * time)
    curve = crowding * (biomass - balance) * weight
    end = (biomass * (1 - weight * (rate - net) / 2) + weight * inflow) / (1 + curve)
    return max(end, 0.0), balance * time + _log1p(curve) / crowding


@kernel(fastmath=_FUSED)
def _cross(
    biomass: float,
    growth: float,
    crowding: float,
    rising: bool,
    mortality: Floats,
    threshold: Floats,
    accessible: Floats,
) -> float:
    """Equation 7 over a step, cut at each threshold that is passed; biomass moves one way within a step.

    Fills the mean accessible biomass of the stock's pairs, and returns the biomass at the end.
    """
    accessible[:] = 0.0
    left = 1.0
    while left > 0:
        net, inflow, edge = growth, 0.0, np.inf if rising else -np.inf
        for p in range(len(threshold)):
            if threshold[p] < biomass or (rising and threshold[p] == biomass):
                net -= mortality[p]
                inflow += mortality[p] * threshold[p]
                if not rising:
                    edge = max(edge, threshold[p])
            elif rising:
                edge = min(edge, threshold[p])
        lasted = left
        end, integral = _solve(biomass, crowding, net, inflow, left)
        if end > edge if rising else end < edge:
            balance, rate = _balance(crowding, net, inflow)
            weight = (biomass - edge) / ((biomass - balance) * (crowding * (edge - balance) + rate))
            to_edge = -math.log1p(-rate * weight) / rate if rate > 0 else weight
            if 0 <= to_edge < left:
                lasted, end = to_edge, edge
                integral = _solve(biomass, crowding, net, inflow, lasted)[1]
        for p in range(len(threshold)):
            if threshold[p] < biomass or (rising and threshold[p] == biomass):
                accessible[p] += max(integral - threshold[p] * lasted, 0.0)
        biomass, left = end, left - lasted
    return biomass


@kernel(inline="always", fastmath=_FUSED)
def _mean_decay(x: float) -> float:
    """(1 − exp(−x)) / x. For the usual small x a series is faster, and as exact as a float allows."""
    if x > 0.125:
        return -math.expm1(-x) / x
    y = x * x
    even = 1 + y * (1 / 6 + y * (1 / 120 + y * (1 / 5040 + y * (1 / 362880))))
    odd = 1 / 2 + y * (1 / 24 + y * (1 / 720 + y * (1 / 40320 + y * (1 / 3628800))))
    return even - x * odd


@kernel(inline="always", fastmath=_FUSED)
def _log1p(x: float) -> float:
    """log(1 + x), likewise."""
    if abs(x) > 0.05:
        return math.log1p(x)
    s = x / (2 + x)
    y = s * s
    return 2 * s * (1 + y * (1 / 3 + y * (1 / 5 + y * (1 / 7 + y * (1 / 9)))))
