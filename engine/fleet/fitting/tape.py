"""Exact derivatives of a run, by forward differentiation on a sparse tape.

`record` walks a finished run once and writes down how a small change in each quantity follows from changes
in the few that it depends on. `replay` then pushes any block of parameters through that list, a whole block
an instruction, skipping whatever the block has not reached. Values come from the engine's own run; only the
path of biomass inside a step, which the run does not keep, is worked out again.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiled import Flags, Floats, Ints, kernel
from engine.fleet.fitting.criterion import Makeup
from engine.fleet.kernel.loop import Trajectory
from engine.fleet.model.arrays import Parameters, Structure
from engine.fleet.model.drivers import Drivers

# The inputs of a step, through which parameters act. All are logs but REFUGE (logit α), COST, INERTIA and
# PREFERENCE.
BIOMASS, CAPACITY, GROWTH, PRICE, CATCHABILITY, REFUGE = range(6)
COST, COST_FACTOR, UNITS, INERTIA, SENSITIVITY, PREFERENCE = range(6, 12)
N_INPUTS = 12

# CLEAR: target = 0. ADD: target += weight × source. INPUT: target += weight × the input numbered `source`.
# ROW: target is the derivative of residual number `source`, whose value is `weight`. STEP: time is `source`.
CLEAR, ADD, INPUT, ROW, STEP = range(5)
ENTRY = np.dtype([("weight", "f8"), ("source", "i4"), ("target", "i4"), ("action", "i4")], align=True)

Tape = NDArray[Any]


class Registers(NamedTuple):
    """Where each kind of quantity starts among the registers, and how many there are in all."""

    biomass: int
    cpue: int
    trips: int
    appeal: int
    shares: int  # twice: this step's and the last's
    revenue: int  # a year of them
    levels: int  # sums so far, in the order of `Levels.residuals`
    spare: int
    size: int
    width: int  # of each kind of input


class Levels(NamedTuple):
    """Residuals on each total catch, each series' recent level, and each stock's depletion in some windows.

    There may be none at all.
    """

    residuals: Floats  # [total + series + window × stock]
    counted: Flags  # [step, pair]: the catches that make the totals; the steps end with the run
    totals_of: Ints  # [pair, 2]
    by_total: Floats  # [total]: the derivatives of the first residuals by the totals
    recency: Floats  # [step, series]: the next are sums of the series' residuals, with these weights
    windows: Floats  # [step, window]: the last are sums of ln(biomass / capacity) at the steps' ends …
    by_depletion: Floats  # [stock]: … with the products of these as weights


def registers_of(structure: Structure, periods: int, levels: int) -> Registers:
    stocks, pairs, tactics = len(structure.stock_pairs) - 1, len(structure.pair_stock), len(structure.fishing)
    choices = len(structure.choice_tactic)
    starts = np.cumsum(
        [0, stocks, pairs, tactics, tactics, 2 * choices, periods * tactics, levels, 4]
    ).tolist()
    return Registers._make([*starts, max(stocks, pairs, tactics, choices)])


@kernel()
def record(
    tape: Tape,
    at: Registers,
    structure: Structure,
    parameters: Parameters,
    drivers: Drivers,
    run: Trajectory,
    makeup: Makeup,
    residuals: Floats,
    slopes: Floats,
    levels: Levels,
) -> tuple[int, Floats]:
    """Fill the tape. Returns the entries needed, which may be more than fit, and biomass [step, stock] at
    the end of each step, as found here.

    `residuals` [step, series] end with the run; `slopes` are their derivatives by the predicted values, and
    zero where there is no observation. The residuals of `levels` are numbered after them.
    """
    steps, periods, width = len(run.trips), len(parameters.cost), at.width
    n_tactics, n_pairs = len(structure.fishing), len(structure.pair_stock)
    ends = np.empty((steps, len(parameters.capacity)))
    by_refuge, expected = np.empty(n_pairs), np.zeros(n_tactics)
    n = 0
    for t in range(steps):
        regime, period = drivers.regime[t], t % periods
        n = _put(tape, n, STEP, 0, t, 1.0)
        n = _choices(tape, n, at, structure, parameters, drivers.open[regime], run, expected, t)

        revenue = at.revenue + period * n_tactics
        for j in range(n_tactics):
            n = _put(tape, n, CLEAR, revenue + j, 0, 1.0)
            n = _put(tape, n, INPUT, revenue + j, COST * width + j, -drivers.cost[regime, j])
            n = _put(tape, n, INPUT, revenue + j, COST_FACTOR * width + j, -run.cost[t, j])
        for p in range(n_pairs):
            refuge, capacity = parameters.refuge[period, p], run.capacity[t, structure.pair_stock[p]]
            by_refuge[p] = refuge * (1 - refuge) * capacity * (refuge >= drivers.refuge_floor[regime, p])
        n = _stocks(tape, n, at, structure, parameters, drivers, run, by_refuge, ends, t)
        for p in range(n_pairs):
            k, target = structure.pair_stock[p], revenue + structure.pair_tactic[p]
            price = run.price[t, p]
            n = _put(tape, n, INPUT, at.cpue + p, CATCHABILITY * width + p, run.cpue[t, p])
            n = _put(tape, n, ADD, target, at.cpue + p, price)
            n = _put(tape, n, INPUT, target, PRICE * width + k, price * run.cpue[t, p])

        before = t - periods + 1 if t >= periods - 1 else t  # equation 3
        for j in range(n_tactics):
            expected[j] = (run.revenue[t, j] + run.revenue[before, j]) / 2
            n = _put(tape, n, CLEAR, at.appeal + j, 0, 1.0)
            n = _put(tape, n, ADD, at.appeal + j, revenue + j, 0.5)
            n = _put(tape, n, ADD, at.appeal + j, at.revenue + before % periods * n_tactics + j, 0.5)
        if t >= steps - len(residuals):
            n = _rows(tape, n, at, run, makeup, residuals, slopes, levels, t)
            for p in range(n_pairs if len(levels.residuals) else 0):
                if levels.counted[t - steps + len(residuals), p]:
                    j = structure.pair_tactic[p]
                    for i in levels.totals_of[p]:
                        slope = levels.by_total[i]
                        n = _put(tape, n, ADD, at.levels + i, at.cpue + p, slope * run.trips[t, j])
                        n = _put(tape, n, ADD, at.levels + i, at.trips + j, slope * run.cpue[t, p])
            n = _depletions(tape, n, at, levels, ends[t], t - steps + len(residuals))
    for i in range(len(levels.residuals)):
        n = _put(tape, n, ROW, at.levels + i, residuals.size + i, levels.residuals[i])
    return n, ends


@kernel()
def _depletions(tape: Tape, n: int, at: Registers, levels: Levels, biomass: Floats, step: int) -> int:
    first = at.levels + len(levels.by_total) + levels.recency.shape[1]
    for window in range(levels.windows.shape[1]):
        for k in range(len(biomass)):
            weight = levels.windows[step, window] * levels.by_depletion[k]
            if weight > 0 and biomass[k] > 0:
                target = first + window * len(biomass) + k
                n = _put(tape, n, ADD, target, at.biomass + k, weight / biomass[k])
                n = _put(tape, n, INPUT, target, CAPACITY * at.width + k, -weight)
    return n


@kernel()
def _put(tape: Tape, n: int, action: int, target: int, source: int, weight: float) -> int:
    if weight == 0 and action != ROW:
        return n
    if n < len(tape):
        entry = tape[n]
        entry.action, entry.target, entry.source, entry.weight = action, target, source, weight
    return n + 1


@kernel()
def _choices(
    tape: Tape,
    n: int,
    at: Registers,
    structure: Structure,
    parameters: Parameters,
    is_open: Floats,
    run: Trajectory,
    expected: Floats,
    t: int,
) -> int:
    """Equations 1, 2, 4 and 5, or the linear rule."""
    tactic, width, common = structure.choice_tactic, at.width, at.spare
    now, last = at.shares + t % 2 * len(tactic), at.shares + (t + 1) % 2 * len(tactic)
    odds, preference = np.empty(len(tactic)), parameters.preference[t % len(parameters.cost)]
    before = run.shares[t - 1] if t else np.zeros(len(tactic))
    for j in range(len(is_open)):
        n = _put(tape, n, CLEAR, at.trips + j, 0, 1.0)
    for s in range(len(parameters.units)):
        first, stop = structure.strategy_choices[s], structure.strategy_choices[s + 1]
        rho = parameters.sensitivity[s]
        for c in range(first, stop):
            n = _put(tape, n, CLEAR, now + c, 0, 1.0)
        if t > 0 and stop - first > 1 and structure.linear_rule:
            n = _linear(tape, n, at, tactic, first, stop, is_open, before, expected, rho, s, now, last)
        elif stop - first > 1 and not structure.linear_rule:
            inertia, best, staying, total, usual = parameters.inertia[s], -np.inf, 0.0, 0.0, 0.0
            for c in range(first, stop):
                odds[c] = rho * expected[tactic[c]] + preference[tactic[c]]
                if is_open[tactic[c]]:
                    best = max(best, odds[c])
                    staying += before[c]
            for c in range(first, stop):
                odds[c] = math.exp(odds[c] - best) if is_open[tactic[c]] else 0.0
                total += odds[c]
                usual += odds[c] * expected[tactic[c]]
            choosing = 1 - inertia * staying
            n = _put(tape, n, CLEAR, common, 0, 1.0)
            for c in range(first, stop):
                if is_open[tactic[c]]:
                    drawn = choosing * odds[c] / total
                    n = _put(tape, n, ADD, common, at.appeal + tactic[c], -rho * drawn)
                    n = _put(tape, n, INPUT, common, PREFERENCE * width + tactic[c], -drawn)
                else:  # shares sum to 1, so the open ones lose what the closed ones gain
                    n = _put(tape, n, ADD, common, last + c, inertia)
            for c in range(first, stop):
                if is_open[tactic[c]]:
                    chance, lead = odds[c] / total, expected[tactic[c]] - usual / total
                    n = _put(tape, n, ADD, now + c, last + c, inertia)
                    n = _put(tape, n, ADD, now + c, common, chance)
                    n = _put(tape, n, ADD, now + c, at.appeal + tactic[c], rho * choosing * chance)
                    n = _put(tape, n, INPUT, now + c, PREFERENCE * width + tactic[c], choosing * chance)
                    n = _put(tape, n, INPUT, now + c, SENSITIVITY * width + s, rho * choosing * chance * lead)
                    n = _put(tape, n, INPUT, now + c, INERTIA * width + s, before[c] - chance * staying)
        days = run.units[t, s] * parameters.working_days
        for c in range(first, stop):
            if structure.fishing[tactic[c]]:
                n = _put(tape, n, ADD, at.trips + tactic[c], now + c, days)
                n = _put(tape, n, INPUT, at.trips + tactic[c], UNITS * width + s, days * run.shares[t, c])
    return n


@kernel()
def _linear(
    tape: Tape,
    n: int,
    at: Registers,
    tactic: Ints,
    first: int,
    stop: int,
    is_open: Floats,
    shares: Floats,
    expected: Floats,
    sensitivity: float,
    strategy: int,
    now: int,
    last: int,
) -> int:
    """The 1991 rule: move by λ × (revenue − mean) / |mean|, clip, and divide by the total."""
    mean_at, scale_at, total_at = at.spare, at.spare + 1, at.spare + 2
    count, mean, size, total = 0.0, 0.0, 0.0, 0.0
    for c in range(first, stop):
        count += is_open[tactic[c]]
        mean += is_open[tactic[c]] * expected[tactic[c]]
        size += is_open[tactic[c]] * abs(expected[tactic[c]])
    mean /= max(count, 1.0)
    scale = max(abs(mean), 1e-6 * size)
    rate = sensitivity / scale if scale > 0 else 0.0
    for register in (mean_at, scale_at, total_at):
        n = _put(tape, n, CLEAR, register, 0, 1.0)
    for c in range(first, stop):
        j = tactic[c]
        if is_open[j]:
            total += min(max(shares[c] + rate * (expected[j] - mean), 0.0), 1.0)
            by_scale = np.sign(mean) / count if scale == abs(mean) else 1e-6 * np.sign(expected[j])
            n = _put(tape, n, ADD, mean_at, at.appeal + j, 1 / count)
            n = _put(tape, n, ADD, scale_at, at.appeal + j, by_scale)
    if total == 0:
        return n
    for c in range(first, stop):
        move = rate * (expected[tactic[c]] - mean)
        if is_open[tactic[c]] and 0 < shares[c] + move < 1:
            n = _put(tape, n, ADD, now + c, last + c, 1 / total)
            n = _put(tape, n, ADD, now + c, at.appeal + tactic[c], rate / total)
            n = _put(tape, n, ADD, now + c, mean_at, -rate / total)
            n = _put(tape, n, ADD, now + c, scale_at, -move / scale / total if scale > 0 else 0.0)
            n = _put(tape, n, INPUT, now + c, SENSITIVITY * at.width + strategy, move / total)
            n = _put(tape, n, ADD, total_at, now + c, 1.0)
    for c in range(first, stop):
        clipped = min(max(shares[c] + rate * (expected[tactic[c]] - mean), 0.0), 1.0)
        n = _put(tape, n, ADD, now + c, total_at, -is_open[tactic[c]] * clipped / total)
    return n


@kernel()
def _stocks(
    tape: Tape,
    n: int,
    at: Registers,
    structure: Structure,
    parameters: Parameters,
    drivers: Drivers,
    run: Trajectory,
    by_refuge: Floats,
    ends: Floats,
    t: int,
) -> int:
    """Equations 6 and 7. `by_refuge` [pair] is the derivative of the threshold α·Bv by logit α.

    The step is cut where biomass passes a threshold α·Bv. Equation 7 is continuous there, so moving the cut
    changes nothing to first order, and each stretch is differentiated at a fixed length.
    """
    regime, width, tactic = drivers.regime[t], at.width, structure.pair_tactic
    net_at, inflow_at, mean_at, end_at = at.spare, at.spare + 1, at.spare + 2, at.spare + 3
    for k in range(len(parameters.capacity)):
        first, stop, here = structure.stock_pairs[k], structure.stock_pairs[k + 1], at.biomass + k
        biomass, capacity = run.biomass[t, k], run.capacity[t, k]
        growth = parameters.growth_rate[k] / len(parameters.cost)
        crowding, settling = growth / capacity, t < structure.settling_steps
        if drivers.biomass[regime, k] != 1:
            n = _put(tape, n, CLEAR, end_at, 0, 1.0)
            n = _put(tape, n, ADD, end_at, here, drivers.biomass[regime, k])
            n = _put(tape, n, CLEAR, here, 0, 1.0)
            n = _put(tape, n, ADD, here, end_at, 1.0)
        n = _put(tape, n, INPUT, here, BIOMASS * width + k, biomass)
        change = biomass * (growth - crowding * biomass)
        for p in range(first, stop):
            change -= (
                run.catchability[t, p] * run.trips[t, tactic[p]] * max(biomass - run.threshold[t, p], 0.0)
            )
            n = _put(tape, n, CLEAR, at.cpue + p, 0, 1.0)
        rising, left = change > 0 and not settling, 1.0
        while left > 0:
            for register in (net_at, inflow_at, mean_at, end_at):
                n = _put(tape, n, CLEAR, register, 0, 1.0)
            net, inflow, edge = growth, 0.0, np.inf if rising else -np.inf
            for p in range(first, stop):
                threshold, trips = run.threshold[t, p], at.trips + tactic[p]
                if threshold < biomass or (rising and threshold == biomass):
                    mortality = run.catchability[t, p] * run.trips[t, tactic[p]]
                    net, inflow = net - mortality, inflow + mortality * threshold
                    edge = edge if rising else max(edge, threshold)
                    n = _put(tape, n, ADD, net_at, trips, -run.catchability[t, p])
                    n = _put(tape, n, INPUT, net_at, CATCHABILITY * width + p, -mortality)
                    n = _put(tape, n, ADD, inflow_at, trips, run.catchability[t, p] * threshold)
                    n = _put(tape, n, INPUT, inflow_at, CATCHABILITY * width + p, mortality * threshold)
                    n = _put(tape, n, INPUT, inflow_at, REFUGE * width + p, mortality * by_refuge[p])
                elif rising:
                    edge = min(edge, threshold)
            lasted, end = 1.0, biomass
            if settling:
                n = _put(tape, n, ADD, mean_at, here, 1.0)
            else:
                lasted, end, integral = _stretch(biomass, net, inflow, crowding, edge, rising, left)
                by_end, by_integral = _partials(biomass, net, inflow, crowding, lasted, end, integral)
                for target, slopes in ((end_at, by_end), (mean_at, by_integral)):
                    by_start, by_net, by_inflow, by_crowding = slopes
                    n = _put(tape, n, ADD, target, here, by_start)
                    n = _put(tape, n, ADD, target, net_at, by_net)
                    n = _put(tape, n, ADD, target, inflow_at, by_inflow)
                    n = _put(
                        tape, n, INPUT, target, GROWTH * width + k, by_net * growth + by_crowding * crowding
                    )
                    n = _put(
                        tape,
                        n,
                        INPUT,
                        target,
                        CAPACITY * width + k,
                        by_inflow * inflow - by_crowding * crowding,
                    )
                n = _put(tape, n, CLEAR, here, 0, 1.0)
                n = _put(tape, n, ADD, here, end_at, 1.0)
            for p in range(first, stop):
                threshold, yielded = (
                    run.threshold[t, p],
                    run.catchability[t, p] * parameters.catch_per_biomass,
                )
                if threshold < biomass or (rising and threshold == biomass):
                    n = _put(tape, n, ADD, at.cpue + p, mean_at, yielded)
                    n = _put(tape, n, INPUT, at.cpue + p, CAPACITY * width + k, -yielded * lasted * threshold)
                    n = _put(
                        tape, n, INPUT, at.cpue + p, REFUGE * width + p, -yielded * lasted * by_refuge[p]
                    )
            biomass, left = end, left - lasted
        ends[t, k] = biomass
    return n


@kernel()
def _stretch(
    biomass: float, net: float, inflow: float, crowding: float, edge: float, rising: bool, left: float
) -> tuple[float, float, float]:
    """dB/dt = inflow + net·B − crowding·B² until `left` or `edge`: the time taken, the end and ∫B."""
    rate = math.sqrt(net * net + 4 * crowding * inflow)
    balance = (net + rate) / (2 * crowding) if net >= 0 else 2 * inflow / (rate - net)
    gap, weight = biomass - balance, -math.expm1(-rate * left) / rate if rate > 0 else left
    end = max(
        (biomass * (1 - weight * (rate - net) / 2) + weight * inflow) / (1 + crowding * gap * weight), 0.0
    )
    if end > edge if rising else end < edge:
        to_edge = (biomass - edge) / (gap * (crowding * (edge - balance) + rate))
        if 0 <= to_edge < weight:
            weight, end = to_edge, edge
            left = min(-math.log1p(-rate * weight) / rate if rate > 0 else weight, left)
    return left, end, balance * left + math.log1p(crowding * gap * weight) / crowding


_Four = tuple[float, float, float, float]


@kernel()
def _partials(
    start: float, net: float, inflow: float, crowding: float, time: float, end: float, integral: float
) -> tuple[_Four, _Four]:
    """Derivatives of the end and of ∫B, each by the start, net, inflow and crowding.

    With z = net²/4 + crowding·inflow, T = tanh(time·√z)/√z and d = 1 + (crowding·start − net/2)·T, the end is
    (start + (inflow + net·start/2)·T)/d and ∫B is (net·time/2 + ln cosh(time·√z) + ln d)/crowding. Unlike the
    form that the engine runs, this one is smooth at z = 0.
    """
    z = net * net / 4 + crowding * inflow
    x = z * time * time
    if x < 1e-3:
        t = time * (1 - x * (1 / 3 - x * (2 / 15 - x * 17 / 315)))
        t_by_z = -(time**3) * (1 / 3 - x * (4 / 15 - x * (17 / 105 - x * 248 / 2835)))
    else:
        t = math.tanh(math.sqrt(x)) / math.sqrt(z)
        t_by_z = (time * (1 - z * t * t) - t) / (2 * z)
    lean = crowding * start - net / 2
    d = 1 + lean * t
    end_by_z = (inflow + net * start / 2 - end * lean) / d * t_by_z
    log_by_z = time * t / 2 + lean * t_by_z / d
    by_end = (
        (1 + (net / 2 - end * crowding) * t) / d,
        (start + end) * t / (2 * d) + end_by_z * net / 2,
        t / d + end_by_z * crowding,
        end_by_z * inflow - end * start * t / d,
    )
    by_integral = (
        t / d,
        (time - t / d + log_by_z * net) / (2 * crowding),
        log_by_z,
        (start * t / d + log_by_z * inflow - integral) / crowding,
    )
    return by_end, by_integral


@kernel()
def _rows(
    tape: Tape,
    n: int,
    at: Registers,
    run: Trajectory,
    makeup: Makeup,
    residuals: Floats,
    slopes: Floats,
    levels: Levels,
    t: int,
) -> int:
    """Equation 9. A residual that nothing can move, such as a closed stratum's, gets no row."""
    step, (starts, tactic, pair, is_cpue) = t - len(run.trips) + len(residuals), makeup
    for i in range(len(is_cpue)):
        effort, catch = 0.0, 0.0
        for entry in range(starts[i], starts[i + 1]):
            effort += run.trips[t, tactic[entry]]
            catch += run.trips[t, tactic[entry]] * run.cpue[t, pair[entry]] if pair[entry] >= 0 else 0.0
        if slopes[step, i] == 0 or effort < 1e-200 or (is_cpue[i] and catch == 0):
            continue
        n = _put(tape, n, CLEAR, at.spare, 0, 1.0)
        for entry in range(starts[i], starts[i + 1]):
            j, p, slope = tactic[entry], pair[entry], slopes[step, i]
            if not is_cpue[i]:
                n = _put(tape, n, ADD, at.spare, at.trips + j, slope)
                continue
            if p >= 0:
                n = _put(tape, n, ADD, at.spare, at.cpue + p, slope * run.trips[t, j] / effort)
            if starts[i + 1] - starts[i] > 1:
                lead = (run.cpue[t, p] if p >= 0 else 0.0) - catch / effort
                n = _put(tape, n, ADD, at.spare, at.trips + j, slope * lead / effort)
        if len(levels.residuals):
            n = _put(tape, n, ADD, at.levels + len(levels.by_total) + i, at.spare, levels.recency[step, i])
        n = _put(tape, n, ROW, at.spare, step * len(is_cpue) + i, residuals[step, i])
    return n
