"""The time loop: equations 1–8 and 13 of Pech et al. (2001), and the choice rule of Laloë & Samba (1991).

Time is counted in steps, so rates are per step and a step lasts 1. The common case is written out in `_run`,
since passing arrays to a helper costs as much as a step's arithmetic; helpers take the rarer cases. The loops
that need exp and log use series and padded arrays, so that they compile to vector instructions.
"""

import math
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiled import Flags, Floats, kernel
from engine.fleet.arrays import Parameters, Structure
from engine.fleet.drivers import Drivers

_Indices = NDArray[np.uint64]  # unsigned, which spares numba's test for negative ones
_MAX_BIOMASS = 1e30  # however many events multiply it
_LANES = 16  # padding that leaves a vector loop no remainder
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
    axes = (
        structure.pair_stock,
        structure.fishing,
        structure.fishing,
        structure.choice_tactic,
        parameters.units,
    )
    widths = [len(parameters.capacity), *map(len, axes)]
    # One block, which the allocator reuses from run to run; six would go back to the system each time.
    block, ends = (
        np.empty((steps + 1) * sum(widths)),
        accumulate([(steps + 1) * w for w in widths], initial=0),
    )
    biomass, *others = (block[first:stop].reshape(steps + 1, -1) for first, stop in pairwise(ends))
    result = Trajectory(biomass, *(array[:steps] for array in others))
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
    capacity, growth = np.empty(n_stocks), parameters.growth_rate / periods
    below, above, share = np.empty(n_stocks), np.empty(n_stocks), np.zeros(shares.shape[1])
    start, crowding, net, inflow = _padded(n_stocks), _padded(n_stocks), _padded(n_stocks), _padded(n_stocks)
    end, mean, reach = _padded(n_stocks), _padded(n_stocks), _padded(n_stocks)
    expected, weight, is_open = np.zeros(n_tactics), _padded(len(share)), np.ones(n_tactics)
    trending = np.flatnonzero(parameters.catchability[:, 0] != parameters.catchability[:, 1])
    trends = _trends(parameters.catchability[trending], steps, structure.trend_steps)
    fleets = _trends(parameters.units, steps, structure.trend_steps)
    filled = np.full(periods, -1)  # the regime that each period's thresholds were computed for
    biomass[0] = parameters.initial_biomass
    regime = -1

    for t in range(steps):
        period = t % periods
        if regime != drivers.regime[t]:
            regime = drivers.regime[t]
            for k in range(n_stocks):
                biomass[t, k] = min(biomass[t, k] * drivers.biomass[regime, k], _MAX_BIOMASS)
                capacity[k] = parameters.capacity[k] * drivers.capacity[regime, k]
                crowding[k] = growth[k] / capacity[k]
            for j in range(n_tactics):
                is_open[j] = drivers.open[regime, j]
            for p in range(n_pairs):
                catchability[p] = parameters.catchability[p, 0] * drivers.catchability[regime, p]
                price[p] = parameters.price[pair_stock[p]] * drivers.price[regime, pair_stock[p]]
        if filled[period] != regime:
            filled[period] = regime
            for p in range(n_pairs):
                refuge = max(parameters.refuge[period, p], drivers.refuge_floor[regime, p])
                threshold[period, p] = refuge * capacity[pair_stock[p]]
        for i in range(len(trending)):
            catchability[trending[i]] = trends[i, t] * drivers.catchability[regime, trending[i]]

        # Equation 4, shifted by the best revenue so that it cannot overflow.
        for j in range(n_tactics):
            trips[t, j] = 0.0
            revenue[t, j] = -parameters.cost[period, j] * drivers.cost[regime, j]
        for s in range(n_strategies):
            best = -1e300
            for c in range(choices[s], choices[s + 1]):
                j = choice_tactic[c]
                utility = parameters.sensitivity[s] * expected[j] + parameters.preference[period, j]
                weight[c] = utility if is_open[j] else -np.inf
                best = max(best, weight[c])
            for c in range(choices[s], choices[s + 1]):
                weight[c] -= best
        for i in range(len(weight)):
            weight[i] = _exp(weight[i])

        # Equations 5, 2 and 1. Units whose tactic has closed choose afresh, whatever their inertia.
        for s in range(n_strategies):
            first, stop = choices[s], choices[s + 1]
            if len(held):
                _follow(share, first, stop, choice_tactic, is_open, held[t], structure.fishing)
            elif structure.linear_rule:
                _choose_linear(
                    share, first, stop, choice_tactic, is_open, expected, parameters.sensitivity[s]
                )
            else:
                choosing, total = 1.0, 0.0
                for c in range(first, stop):
                    share[c] *= parameters.inertia[s] * is_open[choice_tactic[c]]
                    choosing -= share[c]
                    total += weight[c]
                choosing = max(choosing, 0.0) / max(total, 1.0)
                for c in range(first, stop):
                    share[c] += choosing * weight[c]
            units[t, s] = fleets[s, t] * drivers.units[regime, s]
            days = units[t, s] * parameters.working_days
            for c in range(first, stop):
                shares[t, c] = share[c]
                trips[t, choice_tactic[c]] += days * share[c]

        # Equation 7, first on the assumption that no threshold α·Bv is crossed.
        for k in range(n_stocks):
            level, fished, spared, lower, upper = biomass[t, k], 0.0, 0.0, -np.inf, np.inf
            for p in range(pairs[k], pairs[k + 1]):
                mortality[p] = catchability[p] * trips[t, pair_tactic[p]]
                edge = threshold[period, p]
                if edge < level:
                    fished += mortality[p]
                    spared += mortality[p] * edge
                    lower = max(lower, edge)
                else:
                    upper = min(upper, edge)
            start[k], net[k], inflow[k], below[k], above[k] = level, growth[k] - fished, spared, lower, upper
        for k in range(len(start)):
            end[k], mean[k], reach[k] = _solve_slow_change(start[k], crowding[k], net[k], inflow[k])
        for k in range(n_stocks):
            if t < structure.settling_steps:
                end[k] = mean[k] = start[k]
            elif not reach[k] <= 1:
                end[k], mean[k] = _solve(start[k], crowding[k], net[k], inflow[k], 1.0)
            biomass[t + 1, k] = end[k]
        for p in range(n_pairs):
            accessible[p] = max(mean[pair_stock[p]] - threshold[period, p], 0.0)
        for k in range(n_stocks):
            if not below[k] <= end[k] <= above[k]:
                own = slice(structure.stock_pairs[k], structure.stock_pairs[k + 1])
                rising, edges = end[k] > above[k], threshold[period, own]
                biomass[t + 1, k] = _cross(
                    start[k], growth[k], crowding[k], rising, mortality[own], edges, accessible[own]
                )

        # Equations 6 and 3; in the first year there is no year before to remember.
        for p in range(n_pairs):
            cpue[t, p] = catchability[p] * accessible[p] * parameters.catch_per_biomass
            revenue[t, pair_tactic[p]] += price[p] * cpue[t, p]
        year_before = t - periods + 1 if t >= periods - 1 else t
        for j in range(n_tactics):
            expected[j] = (revenue[t, j] + revenue[year_before, j]) / 2


@kernel()
def _padded(length: int) -> Floats:
    return np.ones(-(-length // _LANES) * _LANES)


@kernel(fastmath=_FUSED)
def _trends(rows: Floats, steps: int, moving: int) -> Floats:
    """[row, step]: equations 2 and 13."""
    values = np.empty((len(rows), steps))
    for row, (value, final, midpoint, slope) in enumerate(rows):
        for t in range(steps):
            values[row, t] = value + (final - value) / (1 + _exp(4 * slope * (midpoint - min(t + 1, moving))))
    return values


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
    above = net + rate if net >= 0 else 2 * inflow
    under = 2 * crowding if net >= 0 else rate - net
    return above / under, rate


@kernel(fastmath=_FUSED)
def _solve(biomass: float, crowding: float, net: float, inflow: float, time: float) -> tuple[float, float]:
    """Biomass after `time` under that equation, and its integral."""
    balance, rate = _balance(crowding, net, inflow)
    weight = -math.expm1(-rate * time) / rate if rate > 0 else time
    curve = crowding * (biomass - balance) * weight
    end = (biomass * (1 - weight * (rate - net) / 2) + weight * inflow) / (1 + curve)
    return max(end, 0.0), balance * time + math.log1p(curve) / crowding


@kernel(inline="always", fastmath=_FUSED)
def _solve_slow_change(
    biomass: float, crowding: float, net: float, inflow: float
) -> tuple[float, float, float]:
    """`_solve` for one step, by series. They are exact to 15 digits if the third result is at most 1."""
    balance, rate = _balance(crowding, net, inflow)
    y = rate * rate
    even = 1 + y * (1 / 6 + y * (1 / 120 + y * (1 / 5040 + y * (1 / 362880))))
    odd = 1 / 2 + y * (1 / 24 + y * (1 / 720 + y * (1 / 40320 + y * (1 / 3628800))))
    weight = even - rate * odd
    curve = crowding * (biomass - balance) * weight
    end = (biomass * (1 - weight * (rate - net) / 2) + weight * inflow) / (1 + curve)
    s = curve / (2 + curve)
    y = s * s
    log1p = 2 * s * (1 + y * (1 / 3 + y * (1 / 5 + y * (1 / 7 + y * (1 / 9)))))
    return max(end, 0.0), balance + log1p / crowding, max(8 * rate, 20 * abs(curve))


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
def _exp(x: float) -> float:
    """exp(x) as 2ⁿ times a series, with no library call. It is 0 below −709, and stays finite."""
    x = min(max(x, -709.0), 700.0)
    n = np.floor(x * (1 / math.log(2)) + 0.5)
    rest = x - n * math.log(2)
    y = rest * rest
    even = 1 + y * (
        1 / 2 + y * (1 / 24 + y * (1 / 720 + y * (1 / 40320 + y * (1 / 3628800 + y * (1 / 479001600)))))
    )
    odd = 1 + y * (1 / 6 + y * (1 / 120 + y * (1 / 5040 + y * (1 / 362880 + y * (1 / 39916800)))))
    return (even + rest * odd) * np.int64((np.int64(np.int32(n)) + 1023) << 52).view(np.float64)
