"""The time loop, tuned: `equations.py` says the same in plain NumPy, and the tests hold the two together.

One loop serves a single run and an ensemble, several models abreast (`lanes.py`). What a lane computes never
depends on the lanes beside it, so a member's results are those of its own run. Time is counted in steps, so
rates are per step and a step lasts 1. In the steps' helpers, `w` is the workspace, `n` the parameters and
`x` the structure.
"""

import math
from collections.abc import Callable
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba.extending import register_jitable

from engine.compiled import Flags, Floats, Ints, kernel
from engine.fleet.kernel.lanes import (
    ROUNDER,
    WIDTH,
    Lanes,
    Mask,
    Rows,
    first_lane,
    in_all,
    larger,
    log,
    named,
    power_of_two,
    rows_of,
    smaller,
    some,
    sqrt,
    unchecked,
    where,
)
from engine.fleet.kernel.workspace import Numbers, Work, first_state, numbers_of, places_of
from engine.fleet.model.arrays import Parameters, Structure, Trajectory
from engine.fleet.model.drivers import AIM, REACHED, Drivers

__all__ = ["Terms", "Trajectory", "advance", "trajectory"]

_MAX_BIOMASS = 1e30  # however many events multiply it
_PRECISION = 1e-12  # of the catch under a limit, as a share of the limit
_MAX_TRIES = 200

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Parameters = Any  # `Parameters`, each field as flattened `Rows`


class Terms(NamedTuple):
    """Sums of products of the workspace's rows: sum i has the terms from starts[i] to starts[i + 1] − 1."""

    starts: Ints  # [sum + 1]
    first: Ints  # [term]
    second: Ints  # [term]


class _Span(NamedTuple):
    first: int
    stop: int
    every: int  # steps that are summed together


class _Index(NamedTuple):
    """The structure as the step reads it: counts, and pointers in place of arrays."""

    stocks: int
    pairs: int
    tactics: int
    strategies: int
    choices: int
    cohorts: int
    periods: int
    pair_tactic: Ints
    stock_pairs: Ints
    choice_strategy: Ints
    choice_tactic: Ints
    strategy_choices: Ints
    other_work: Ints
    fishing: Flags


_NO_TERMS = Terms(np.zeros(1, np.int64), np.empty(0, np.int64), np.empty(0, np.int64))
_NO_TABLE = np.empty((0, 0))
_NO_RECORD = Trajectory._make([_NO_TABLE] * len(Trajectory._fields))


def trajectory(
    structure: Structure, parameters: Parameters, drivers: Drivers, held_shares: Floats | None = None
) -> Trajectory:
    """Run one model. With `held_shares` [step, choice], units follow those and do not choose."""
    steps, sizes, numbers = len(drivers.regime), structure.sizes, numbers_of(structure, [parameters])
    widths = (sizes.stocks, sizes.pairs, sizes.tactics, sizes.tactics, sizes.choices, sizes.strategies)
    # One block, which the allocator reuses from run to run; six would go back to the system each time.
    block = np.empty((steps + 1) * sum(widths))
    ends = accumulate([(steps + 1) * width for width in widths], initial=0)
    biomass, *others = (block[first:stop].reshape(steps + 1, -1) for first, stop in pairwise(ends))
    record = Trajectory(biomass, *(array[:steps] for array in others))
    places = places_of(structure, numbers.periods, len(drivers.cohorts))
    state, held = first_state(structure, numbers), _NO_TABLE if held_shares is None else held_shares
    _run(structure, numbers, drivers, places, state, _Span(0, steps, steps), _NO_TERMS, held, record)
    return record


def advance(
    structure: Structure,
    numbers: Numbers,
    drivers: Drivers,
    state: Floats,
    steps: range,
    terms: Terms = _NO_TERMS,
    every: int = 1,
) -> tuple[Floats, Floats]:
    """Run many models over whole years, from a state [block, row, lane] that stays as it is.

    Returns the state reached, and the terms' sums [sum, member, time] over each `every` steps. The members
    include those that fill spare lanes.
    """
    places, state = places_of(structure, numbers.periods, len(drivers.cohorts)), state.copy()
    span = _Span(steps.start, steps.stop, every)
    sums = _run(structure, numbers, drivers, places, state, span, terms, _NO_TABLE, _NO_RECORD)
    blocks, times, count = len(state), len(steps) // every, len(terms.starts) - 1
    by_sum = sums.reshape(blocks, times, count, WIDTH).transpose(2, 0, 3, 1)
    return state, by_sum.reshape(count, blocks * WIDTH, times)


def _helper(function: _Function) -> _Function:
    """Compiled into its caller, and with no counting of references to the arrays that it is passed.

    It must therefore return no array.
    """
    return cast(_Function, register_jitable(_nrt=False, forceinline=True, error_model="numpy")(function))


@kernel()
def _run(
    structure: Structure,
    numbers: Numbers,
    drivers: Drivers,
    places: Work,
    state: Floats,
    span: _Span,
    terms: Terms,
    held: Floats,
    record: Trajectory,
) -> Floats:
    """Advances `state`, fills `record` from the first lane, and returns sums [block × time × sum, lane]."""
    blocks, kept, limited = len(state), state.shape[1], drivers.limited
    times, count = (span.stop - span.first) // span.every, len(terms.starts) - 1
    # `Rows` do not keep their array alive, so the workspace shares the array that is returned.
    table = np.zeros((blocks * times * count + places.end, WIDTH))
    rows = rows_of(table, blocks * times * count)
    w, x = named(rows, places), _index(structure, len(drivers.cohorts), numbers.periods)
    for block in range(blocks):
        n = named(rows_of(numbers.blocks, block * numbers.blocks.shape[1]), numbers.places)
        saved = rows_of(state, block * kept)
        for row in range(kept):
            w.left[row] = saved[row]
        for c in range(x.choices, x.cohorts * x.choices):
            w.chosen[c] = w.chosen[c - x.choices]
        w.one[0], nearing = 1.0, False

        for t in range(span.first, span.stop):
            regime, period = drivers.regime[t], t % x.periods
            entering = t == span.first or regime != drivers.regime[t - 1]
            settling = t < structure.settling_steps
            if entering:
                _enter(w, n, x, drivers, regime)
            if entering or t < structure.trend_steps:
                _follow_trends(w, n, numbers.trending, drivers, regime, min(t + 1, structure.trend_steps))
            for p in numbers.seasonal:
                w.catchability[p] = w.catchability_level[p] * n.catchability_season[period * x.pairs + p]
            if period == 0:
                for k in limited:
                    w.taken[k] = 0.0
            if entering or nearing or (period == 0 and len(limited)):
                _open(w, x, drivers, regime)
            for cohort in range(x.cohorts):
                at, size = cohort * x.choices, drivers.cohorts[cohort]
                if len(held):
                    for c in range(x.choices):
                        w.using[at + c] = size * held[t, c]
                elif structure.linear_rule:
                    _choose_linear(w, n, x, at, size)
                else:
                    if cohort == 0 or not _opens_as_before(w, x, at):
                        _weigh(w, n, x, at, period)
                    _choose_logit(w, n, x, at, size)
                _keep_ashore(w, x, at, unchecked(drivers.licensed[regime, cohort]), len(held) > 0)
            _count_trips(w, n, x)
            if len(limited):
                nearing = _ration(w, n, x, limited, drivers.limit[regime], period, settling)
            _fish(w, n, x, period, settling)
            _land(w, n, x, period, limited)
            _remember(w, x, period, t >= x.periods - 1)
            _add(rows_of(table, (block * times + (t - span.first) // span.every) * count), rows, terms)
            if len(record.trips):
                _record(w, record, t)

        for row in range(kept):
            saved[row] = w.left[row]
    return table[: blocks * times * count]


@_helper
def _index(structure: Structure, cohorts: int, periods: int) -> _Index:
    return _Index(
        len(structure.stock_pairs) - 1,
        len(structure.pair_stock),
        len(structure.fishing),
        len(structure.other_work),
        len(structure.choice_tactic),
        cohorts,
        periods,
        unchecked(structure.pair_tactic),
        unchecked(structure.stock_pairs),
        unchecked(structure.choice_strategy),
        unchecked(structure.choice_tactic),
        unchecked(structure.strategy_choices),
        unchecked(structure.other_work),
        unchecked(structure.fishing),
    )


@_helper
def _enter(w: Work, n: _Parameters, x: _Index, drivers: Drivers, regime: int) -> None:
    """What changes only when the events in force do."""
    for k in range(x.stocks):
        w.left[k] = smaller(w.left[k] * drivers.biomass[regime, k], _MAX_BIOMASS)
        w.capacity[k] = n.capacity[k] * drivers.capacity[regime, k]
        w.growth[k] = n.growth_rate[k] / x.periods
        w.crowding[k] = w.growth[k] / w.capacity[k]
        w.price[k] = n.price[k] * drivers.price[regime, k]
    for p in range(x.pairs):
        level = n.catchability[4 * p] * drivers.catchability[regime, p]
        w.catchability[p] = w.catchability_level[p] = level
        w.floor[p] = drivers.refuge_floor[regime, p]
    for j in range(x.tactics):
        w.cost_factor[j], w.subsidy_rate[j] = drivers.cost[regime, j], 1 - drivers.borne[regime, j]


@_helper
def _follow_trends(w: Work, n: _Parameters, trending: Ints, drivers: Drivers, regime: int, time: int) -> None:
    for p in trending:
        level = _trend(n.catchability, p, time) * drivers.catchability[regime, p]
        w.catchability[p] = w.catchability_level[p] = level
    for s in range(drivers.units.shape[1]):
        w.units[s] = _trend(n.units, s, time) * drivers.units[regime, s]
        w.active_units[s] = w.units[s] * drivers.active[regime, s]


@_helper
def _trend(trends: Rows, row: int, time: int) -> Lanes:
    """Equations 2 and 13."""
    value, final = trends[4 * row], trends[4 * row + 1]
    if not some(value != final):
        return value
    exponent = 4 * trends[4 * row + 3] * (trends[4 * row + 2] - time)
    return value + (final - value) / (1 + _exp(smaller(exponent, 700.0)))


@_helper
def _open(w: Work, x: _Index, drivers: Drivers, regime: int) -> None:
    """What each cohort may choose, under the closures and the catch limits that it obeys."""
    is_open = unchecked(drivers.open[regime])
    for cohort in range(x.cohorts):
        allowed = unchecked(drivers.allowed[regime, cohort])
        for j in range(x.tactics):
            w.kept[j] = is_open[j]
        for k in drivers.limited:
            reached = w.taken[k] >= REACHED * drivers.limit[regime, cohort, k]
            for p in range(x.stock_pairs[k], x.stock_pairs[k + 1]):
                j = x.pair_tactic[p]
                w.kept[j] = where(reached & (w.catchability[p] > 0), 0.0, w.kept[j])
        for c in range(x.choices):
            w.open[cohort * x.choices + c] = w.kept[x.choice_tactic[c]] * allowed[c]


@_helper
def _opens_as_before(w: Work, x: _Index, at: int) -> bool:
    """Whether the cohort whose rows start `at` has the choices of the one before, and so its weights."""
    differences = in_all(0.0)
    for c in range(at, at + x.choices):
        differences += abs(w.open[c] - w.open[c - x.choices])
    return not some(differences > 0)


@_helper
def _weigh(w: Work, n: _Parameters, x: _Index, at: int, period: int) -> None:
    """Equation 4, shifted by each strategy's best exponent so that it cannot overflow."""
    for s in range(x.strategies):
        sensitivity, best = n.sensitivity[s], in_all(-1e300)
        for c in range(x.strategy_choices[s], x.strategy_choices[s + 1]):
            j = x.choice_tactic[c]
            exponent = sensitivity * w.expected[j] + n.preference[period * x.tactics + j]
            w.weight[c] = exponent = where(w.open[at + c] > 0, exponent, -np.inf)
            best = larger(best, exponent)
        for c in range(x.strategy_choices[s], x.strategy_choices[s + 1]):
            w.weight[c] -= best
    for c in range(x.choices):
        w.weight[c] = _exp(w.weight[c])


@_helper
def _choose_logit(w: Work, n: _Parameters, x: _Index, at: int, size: float) -> None:
    """Equation 5. Units whose tactic has closed choose afresh, whatever their inertia."""
    for s in range(x.strategies):
        first, stop, inertia = x.strategy_choices[s], x.strategy_choices[s + 1], n.inertia[s]
        choosing, total = in_all(1.0), in_all(0.0)
        for c in range(first, stop):
            w.chosen[at + c] = staying = w.chosen[at + c] * inertia * w.open[at + c]
            choosing -= staying
            total += w.weight[c]
        choosing = larger(choosing, 0.0) / larger(total, 1.0)
        for c in range(first, stop):
            w.chosen[at + c] = share = w.chosen[at + c] + choosing * w.weight[c]
            w.using[at + c] = size * share


@_helper
def _choose_linear(w: Work, n: _Parameters, x: _Index, at: int, size: float) -> None:
    """The 1991 rule. Dividing by the mean's size, kept off zero, lets the better tactic always gain."""
    for s in range(x.strategies):
        first, stop = x.strategy_choices[s], x.strategy_choices[s + 1]
        count = mean = spread = total = in_all(0.0)
        for c in range(first, stop):
            count += w.open[at + c]
            mean += w.open[at + c] * w.expected[x.choice_tactic[c]]
            spread += w.open[at + c] * abs(w.expected[x.choice_tactic[c]])
        count = larger(count, 1.0)
        mean /= count
        scale = larger(abs(mean), 1e-6 * spread)
        for c in range(first, stop):
            move = where(scale > 0, n.sensitivity[s] * (w.expected[x.choice_tactic[c]] - mean) / scale, 0.0)
            w.chosen[at + c] = share = w.open[at + c] * smaller(larger(w.chosen[at + c] + move, 0.0), 1.0)
            total += share
        for c in range(at + first, at + stop):
            w.chosen[c] = share = where(total > 0, w.chosen[c], w.open[c]) / where(total > 0, total, count)
            w.using[c] = size * share


@_helper
def _keep_ashore(w: Work, x: _Index, at: int, licensed: Floats, held: bool) -> None:
    """Units with no licence do not fish; nor do those that are held to a tactic that has closed."""
    for s in range(x.strategies):
        if licensed[s] < 1 or held:
            for c in range(x.strategy_choices[s], x.strategy_choices[s + 1]):
                _turn_away(w, x, at, c, licensed[s] * w.open[at + c])


@_helper
def _turn_away(w: Work, x: _Index, at: int, c: int, kept: Lanes) -> None:
    """All but the share `kept` of a fishing choice's units take other work, if their strategy has any."""
    if x.fishing[x.choice_tactic[c]]:
        other_work = x.other_work[x.choice_strategy[c]]
        if other_work >= 0:
            w.using[at + other_work] += w.using[at + c] * (1 - kept)
        w.using[at + c] *= kept


@_helper
def _count_trips(w: Work, n: _Parameters, x: _Index) -> None:
    """Equation 1."""
    working_days, using = n.working_days[0], w.using
    for j in range(x.tactics):
        w.trips[j] = 0.0
    for cohort in range(1, x.cohorts):
        for c in range(x.choices):
            w.shares[c] = using[c] + w.using[cohort * x.choices + c]
        using = w.shares
    for c in range(x.choices):
        w.shares[c] = share = using[c]
        w.days[c] = days = share * (w.units[x.choice_strategy[c]] * working_days)
        w.trips[x.choice_tactic[c]] += days


@_helper
def _threshold(w: Work, n: _Parameters, x: _Index, period: int, p: int, capacity: Lanes) -> Lanes:
    w.threshold[p] = edge = larger(n.refuge[period * x.pairs + p], w.floor[p]) * capacity
    return edge


@_helper
def _ration(
    w: Work, n: _Parameters, x: _Index, limited: Ints, limits: Floats, period: int, settling: bool
) -> bool:
    """Cut short the trips that would pass `limits` [cohort, stock], which rise from cohort to cohort.

    Returns whether this step may reach one.
    """
    nearing = False
    for _ in range(_MAX_TRIES):
        cuts = 0
        for k in limited:
            first, stop = x.stock_pairs[k], x.stock_pairs[k + 1]
            for last in range(x.cohorts):
                limit = limits[last, k]
                if limit == np.inf or (last + 1 < x.cohorts and limits[last + 1, k] == limit):
                    continue
                room, most = AIM * limit - w.taken[k], in_all(0.0)
                highest = w.left[k] + w.growth[k] * w.capacity[k] / 4
                for p in range(first, stop):
                    accessible = larger(highest - _threshold(w, n, x, period, p, w.capacity[k]), 0.0)
                    most += w.catchability[p] * w.trips[x.pair_tactic[p]] * accessible
                near = (w.taken[k] + most >= REACHED * limit) & (w.taken[k] < REACHED * limit)
                if not some(near):
                    continue
                nearing = True
                _split_trips(w, n, x, last)
                w.biomass[k] = w.left[k]
                kept = _share_within(w, x, k, near, room, _PRECISION * limit, settling)
                if not some(kept < 1):
                    continue
                for j in range(x.tactics):
                    w.kept[j] = 1.0
                for p in range(first, stop):
                    w.kept[x.pair_tactic[p]] = where(w.catchability[p] > 0, kept, 1.0)
                for cohort in range(last + 1):
                    for c in range(x.choices):
                        _turn_away(w, x, cohort * x.choices, c, w.kept[x.choice_tactic[c]])
                _count_trips(w, n, x)
                cuts += 1
        # Over a long step, sparing one stock can raise the catch of another, so several are checked again.
        if cuts == 0 or len(limited) == 1:
            break
    return nearing


@_helper
def _split_trips(w: Work, n: _Parameters, x: _Index, last: int) -> None:
    """The trips of the cohorts up to `last` are bound, and the others' free."""
    for j in range(x.tactics):
        w.bound[j] = w.free[j] = 0.0
    for cohort in range(x.cohorts):
        trips = w.bound if cohort <= last else w.free
        for c in range(x.choices):
            days = w.units[x.choice_strategy[c]] * n.working_days[0]
            trips[x.choice_tactic[c]] += w.using[cohort * x.choices + c] * days


@_helper
def _share_within(
    w: Work, x: _Index, k: int, near: Mask, room: Lanes, precision: float, settling: bool
) -> Lanes:
    """The share of the bound trips at which the step's catch of a stock fills the room left, from 0 to 1.

    It tries 1, then 0, and then false position, weighting down an end that stays (Anderson–Björck).
    """
    first, stop = x.stock_pairs[k], x.stock_pairs[k + 1]
    share, high, searching = in_all(1.0), in_all(1.0), near
    low = at_low = at_high = last = in_all(0.0)
    for tries in range(_MAX_TRIES):
        for p in range(first, stop):
            j = x.pair_tactic[p]
            w.mortality[p] = w.catchability[p] * (w.free[j] + share * w.bound[j])
            w.accessible[p] = larger(w.biomass[k] - w.threshold[p], 0.0)
        if not settling:
            _cross(w, k, first, stop, searching)
        excess = -room
        for p in range(first, stop):
            excess += w.mortality[p] * w.accessible[p]
        if tries == 0:
            searching, at_high = searching & (excess > 2 * precision), excess
            share = where(searching, 0.0, share)
        else:
            over = excess > 0
            searching = searching & (excess < 0 if tries == 1 else abs(excess) > precision)
            shrink = where(excess * last > 0, 1 - excess / last, 1.0)
            shrink, last = where(shrink > 0, shrink, 0.5), excess
            low, at_low = where(over, low, share), where(over, at_low * shrink, excess)
            high, at_high = where(over, share, high), where(over, excess, at_high * shrink)
            share = where(searching, low + (high - low) * at_low / (at_low - at_high), share)
        if not some(searching):
            break
    return where(searching, low, share)


@_helper
def _fish(w: Work, n: _Parameters, x: _Index, period: int, settling: bool) -> None:
    """Equation 7, first on the assumption that no threshold α·Bv is crossed.

    Each loop is short in itself, so that the processor works on several stocks at once.
    """
    for k in range(x.stocks):
        w.biomass[k] = w.mean[k] = level = w.left[k]
        capacity, upper = w.capacity[k], in_all(np.inf)
        fished = spared = lower = in_all(0.0)
        for p in range(x.stock_pairs[k], x.stock_pairs[k + 1]):
            mortality = w.catchability[p] * w.trips[x.pair_tactic[p]]
            edge = _threshold(w, n, x, period, p, capacity)
            within = edge < level
            mortality = where(within, mortality, 0.0)
            fished += mortality
            spared += mortality * edge
            lower, upper = (
                larger(lower, where(within, edge, 0.0)),
                smaller(upper, where(within, np.inf, edge)),
            )
        w.net[k], w.inflow[k], w.below[k], w.above[k] = w.growth[k] - fished, spared, lower, upper
    if not settling:
        for k in range(x.stocks):
            w.balance[k], w.rate[k] = _balance(w.crowding[k], w.net[k], w.inflow[k])
        for k in range(x.stocks):
            weight = _fading(w.rate[k])
            w.curve[k] = curve = w.crowding[k] * (w.biomass[k] - w.balance[k]) * weight
            w.left[k] = _end(w.biomass[k], w.net[k], w.inflow[k], w.rate[k], weight, curve)
        for k in range(x.stocks):
            w.mean[k] = w.balance[k] + _log1p(w.curve[k]) / w.crowding[k]


@_helper
def _cross(w: Work, k: int, first: int, stop: int, lanes: Mask) -> Lanes:
    """Equation 7 over a step, cut at each threshold that is passed; biomass moves one way within a step.

    In these lanes, fills the mean accessible biomass of the stock's pairs and returns the biomass at the end.
    """
    biomass, growth, crowding = w.biomass[k], w.growth[k], w.crowding[k]
    change = biomass * (growth - crowding * biomass)
    for p in range(first, stop):
        change -= w.mortality[p] * larger(biomass - w.threshold[p], 0.0)
        w.accessible[p] = 0.0
    rising, left = change > 0, where(lanes, 1.0, 0.0)
    while some(left > 0):
        net, inflow, lower, upper = growth, in_all(0.0), in_all(-np.inf), in_all(np.inf)
        for p in range(first, stop):
            edge = w.threshold[p]
            within = (edge < biomass) | (rising & (edge == biomass))
            mortality = where(within, w.mortality[p], 0.0)
            net -= mortality
            inflow += mortality * edge
            lower, upper = (
                where(within, larger(lower, edge), lower),
                where(within, upper, smaller(upper, edge)),
            )
        balance, rate = _balance(crowding, net, inflow)
        gap, weight, lasted = biomass - balance, left * _fading(rate * left), left
        end = _end(biomass, net, inflow, rate, weight, crowding * gap * weight)
        passing = (left > 0) & ((rising & (end > upper)) | (~rising & (end < lower)))
        if some(passing):
            edge = where(rising, upper, lower)
            to_edge = (biomass - edge) / (gap * (crowding * (edge - balance) + rate))
            passing = passing & (to_edge >= 0) & (to_edge < weight)
            time = where(rate > 0, -_log1p(where(passing, -rate * to_edge, 0.0)) / rate, to_edge)
            end, weight = where(passing, edge, end), where(passing, to_edge, weight)
            lasted = where(passing, smaller(time, left), left)
        integral = balance * lasted + _log1p(crowding * gap * weight) / crowding
        for p in range(first, stop):
            edge = w.threshold[p]
            within = (edge < biomass) | (rising & (edge == biomass))
            w.accessible[p] += where(within, larger(integral - edge * lasted, 0.0), 0.0)
        biomass, left = end, left - lasted
    return biomass


@_helper
def _land(w: Work, n: _Parameters, x: _Index, period: int, limited: Ints) -> None:
    """Equation 6, and a trip's revenue. A stock that crossed a threshold is first solved again."""
    catch_per_biomass = n.catch_per_biomass[0]
    for j in range(x.tactics):
        cost = n.cost[period * x.tactics + j] * w.cost_factor[j]
        w.subsidy[j] = subsidy = larger(cost, 0.0) * w.subsidy_rate[j]
        w.revenue[j] = subsidy - cost
    for k in range(x.stocks):
        first, stop, mean, price = x.stock_pairs[k], x.stock_pairs[k + 1], w.mean[k], w.price[k]
        crossing = (w.left[k] < w.below[k]) | (w.left[k] > w.above[k])
        if some(crossing):
            for p in range(first, stop):
                w.mortality[p] = w.catchability[p] * w.trips[x.pair_tactic[p]]
            w.left[k] = where(crossing, _cross(w, k, first, stop, crossing), w.left[k])
            for p in range(first, stop):
                _earn(
                    w,
                    x,
                    p,
                    where(crossing, w.accessible[p], larger(mean - w.threshold[p], 0.0)),
                    catch_per_biomass,
                    price,
                )
        else:
            for p in range(first, stop):
                _earn(w, x, p, larger(mean - w.threshold[p], 0.0), catch_per_biomass, price)
    for k in limited:
        for p in range(x.stock_pairs[k], x.stock_pairs[k + 1]):
            w.taken[k] += w.trips[x.pair_tactic[p]] * w.cpue[p] / catch_per_biomass


@_helper
def _earn(w: Work, x: _Index, p: int, accessible: Lanes, catch_per_biomass: Lanes, price: Lanes) -> None:
    w.cpue[p] = cpue = w.catchability[p] * accessible * catch_per_biomass
    w.worth[p] = worth = price * cpue
    w.revenue[x.pair_tactic[p]] += worth


@_helper
def _remember(w: Work, x: _Index, period: int, a_year_on: bool) -> None:
    """Equation 3; in the first year there is no year before to remember."""
    now = period * x.tactics
    year_before = (period + 1) % x.periods * x.tactics if a_year_on else now
    for j in range(x.tactics):
        w.remembered[now + j] = revenue = w.revenue[j]
        w.expected[j] = (revenue + w.remembered[year_before + j]) * 0.5


@_helper
def _add(sums: Rows, rows: Rows, terms: Terms) -> None:
    starts, first, second = unchecked(terms.starts), unchecked(terms.first), unchecked(terms.second)
    for i in range(len(terms.starts) - 1):
        total = in_all(0.0)
        for term in range(starts[i], starts[i + 1]):
            total += rows[first[term]] * rows[second[term]]
        sums[i] += total


@_helper
def _record(w: Work, record: Trajectory, t: int) -> None:
    _copy(w.biomass, record.biomass, t)
    _copy(w.left, record.biomass, t + 1)
    _copy(w.cpue, record.cpue, t)
    _copy(w.trips, record.trips, t)
    _copy(w.revenue, record.revenue, t)
    _copy(w.shares, record.shares, t)
    _copy(w.units, record.units, t)


@_helper
def _copy(rows: Rows, table: Floats, t: int) -> None:
    line = unchecked(table[t])
    for row in range(table.shape[1]):
        line[row] = first_lane(rows[row])


@_helper
def _balance(crowding: Lanes, net: Lanes, inflow: Lanes) -> tuple[Lanes, Lanes]:
    """The equilibrium of dB/dt = inflow + net·B − crowding·B², and the rate at which it is approached."""
    rate = sqrt(net * net + 4 * crowding * inflow)
    return where(net >= 0, net + rate, 2 * inflow) / where(net >= 0, 2 * crowding, rate - net), rate


@_helper
def _end(biomass: Lanes, net: Lanes, inflow: Lanes, rate: Lanes, weight: Lanes, curve: Lanes) -> Lanes:
    """Biomass under that equation, where weight = (1 − exp(−rate·time)) / rate."""
    return larger((biomass * (1 - weight * (rate - net) / 2) + weight * inflow) / (1 + curve), 0.0)


@_helper
def _fading(x: Lanes) -> Lanes:
    """(1 − exp(−x)) / x for x ≥ 0; up to 1/8 by a series that is exact to 15 digits."""
    y = x * x
    even = 1 + y * (1 / 6 + y * (1 / 120 + y * (1 / 5040 + y * (1 / 362880))))
    odd = 1 / 2 + y * (1 / 24 + y * (1 / 720 + y * (1 / 40320 + y * (1 / 3628800))))
    large = x > 1 / 8
    return where(large, (1 - _exp(-x)) / x, even - x * odd) if some(large) else even - x * odd


@_helper
def _log1p(x: Lanes) -> Lanes:
    """log(1 + x); within 1/20 of zero by a series that is exact to 15 digits."""
    s = x / (2 + x)
    y = s * s
    series = 2 * s * (1 + y * (1 / 3 + y * (1 / 5 + y * (1 / 7 + y * (1 / 9)))))
    large = abs(x) > 1 / 20
    return where(large, log(1 + x), series) if some(large) else series


@_helper
def _exp(x: Lanes) -> Lanes:
    """exp(x) for x ≤ 700, as 2ⁿ times a series, with no library call. It is 0 below −709."""
    x = larger(x, -709.0)
    biased = x * (1 / math.log(2)) + ROUNDER
    rest = x - (biased - ROUNDER) * math.log(2)
    y = rest * rest
    even = 1 + y * (
        1 / 2 + y * (1 / 24 + y * (1 / 720 + y * (1 / 40320 + y * (1 / 3628800 + y * (1 / 479001600)))))
    )
    odd = 1 + y * (1 / 6 + y * (1 / 120 + y * (1 / 5040 + y * (1 / 362880 + y * (1 / 39916800)))))
    return (even + rest * odd) * power_of_two(biased)
