"""The time loop, tuned: `equations.py` says the same in plain NumPy, and the tests hold the two together.

One loop serves a single run, an ensemble and a search: several models, or several scenarios, go abreast
(`lanes.py`). What a lane computes never depends on the lanes beside it. Time is counted in steps, so rates
are per step and a step lasts 1. Throughout, `work` is the workspace, `given` the parameters, and `index` the
structure.
"""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats, Ints, kernel
from engine.fleet.kernel.choice import choose, count_surplus, count_trips, remember
from engine.fleet.kernel.elementary import exp
from engine.fleet.kernel.lanes import (
    WIDTH,
    Lanes,
    Rows,
    first_lane,
    gathered,
    in_all,
    inlined,
    named,
    rows_of,
    smaller,
    some,
    unchecked,
)
from engine.fleet.kernel.limits import count_taken, open_choices, ration
from engine.fleet.kernel.responses import (
    admit_newcomers,
    allowed,
    compare_income,
    make_up_days,
    note_closures,
    plan_days,
    sell,
    set_reach,
)
from engine.fleet.kernel.stocks import earn, fish, land
from engine.fleet.kernel.workspace import (
    NOT_RESPONDING,
    Index,
    Numbers,
    ParameterRows,
    Regimes,
    Responding,
    ResponseRows,
    Work,
    first_state,
    index_of,
    numbers_of,
    places_of,
    responding_of,
    usual_rows,
)
from engine.fleet.model.arrays import Parameters, Structure, Trajectory
from engine.fleet.model.drivers import Drivers
from engine.fleet.model.responding import (
    Response,
)

__all__ = ["Terms", "Trajectory", "advance", "trajectory"]

_MAX_BIOMASS = 1e30  # however many events multiply it


class Terms(NamedTuple):
    """Sums of products of the workspace's rows: sum i has the terms from starts[i] to starts[i + 1] − 1."""

    starts: Ints  # [sum + 1]
    first: Ints  # [term]
    second: Ints  # [term]


class _Span(NamedTuple):
    first: int
    stop: int
    every: int  # steps that are summed together
    surplus: bool  # whether to work it out, which takes a logarithm for every choice


_NO_TERMS = Terms(np.zeros(1, np.int64), np.empty(0, np.int64), np.empty(0, np.int64))
_NO_TABLE = np.empty((0, 0))
_NO_RECORD = Trajectory._make([_NO_TABLE] * len(Trajectory._fields))


def trajectory(
    structure: Structure,
    parameters: Parameters,
    drivers: Drivers,
    held_shares: Floats | None = None,
    *,
    response: Response | None = None,
    surplus: bool = False,
) -> Trajectory:
    """Run one model. With `held_shares` [step, choice], units follow those and do not choose.

    The surplus adds a third to the time, and a fit has no use for it: it stays 0 unless it is asked for.
    """
    steps, numbers = len(drivers.regime), numbers_of(structure, [parameters])
    responding = (
        responding_of(response.start, [response.strengths], usual_rows([response.usual]), numbers.periods)
        if response
        else NOT_RESPONDING
    )
    places, record = places_of(structure, numbers.periods, len(drivers.cohorts)), _blank(structure, steps)
    state, held = first_state(structure, numbers), _NO_TABLE if held_shares is None else held_shares
    drivers, span = drivers._replace(regime=drivers.regime[None]), _Span(0, steps, steps, surplus)
    _run(structure, numbers, drivers, responding, places, state, span, _NO_TERMS, held, record)
    return record


def _blank(structure: Structure, steps: int) -> Trajectory:
    """Tables in one block, which the allocator reuses; small ones would go back to the system each time."""
    stocks, pairs, tactics, strategies, choices = structure.sizes
    widths = (stocks, pairs, tactics, tactics, choices, strategies, strategies, strategies, strategies, 1)
    widths_used = (stocks, pairs, pairs, pairs, tactics, tactics)
    ends = list(accumulate([(steps + 1) * width for width in widths + widths_used], initial=0))
    block = np.empty(ends[-1])
    biomass, *others = (block[first:stop].reshape(steps + 1, -1) for first, stop in pairwise(ends))
    # The trips beyond reach are written only by a run that responds.
    return Trajectory._make((biomass, *(table[:steps] for table in others), *np.zeros((2, steps, pairs))))


def advance(
    structure: Structure,
    numbers: Numbers,
    drivers: Drivers,
    state: Floats,
    steps: range,
    terms: Terms = _NO_TERMS,
    every: int = 1,
    responding: Responding = NOT_RESPONDING,
) -> tuple[Floats, Floats]:
    """Run many models under one scenario, or one model under many, over whole years.

    They start from a state [block, row, lane] that stays as it is. Returns the state reached, and the terms'
    sums [sum, run, time] over each `every` steps. The runs include those that fill spare lanes.
    """
    places, regime = (
        places_of(structure, numbers.periods, len(drivers.cohorts)),
        np.atleast_2d(drivers.regime),
    )
    state, drivers = np.repeat(state, -(-len(regime) // WIDTH), axis=0), drivers._replace(regime=regime)
    surplus = (places.surplus <= terms.first) & (terms.first < places.taste + structure.sizes.strategies)
    span = _Span(steps.start, steps.stop, every, bool(surplus.any()))
    sums = _run(structure, numbers, drivers, responding, places, state, span, terms, _NO_TABLE, _NO_RECORD)
    blocks, times, count = len(state), len(steps) // every, len(terms.starts) - 1
    by_sum = sums.reshape(blocks, times, count, WIDTH).transpose(2, 0, 3, 1)
    return state, by_sum.reshape(count, blocks * WIDTH, times)


@kernel()
def _run(
    structure: Structure,
    numbers: Numbers,
    drivers: Drivers,
    responding: Responding,
    places: Work,
    state: Floats,
    span: _Span,
    terms: Terms,
    held: Floats,
    record: Trajectory,
) -> Floats:
    """Advances `state`, fills `record` from the first lane, and returns sums [block × time × sum, lane]."""
    blocks, limited = len(state), drivers.limited
    times, count = (span.stop - span.first) // span.every, len(terms.starts) - 1
    # `Rows` do not keep their array alive, so the workspace shares the array that is returned.
    table = np.zeros((blocks * times * count + places.end, WIDTH))
    rows = rows_of(table, blocks * times * count)
    work, index = named(rows, places), index_of(structure, len(drivers.cohorts), numbers.periods)
    for block in range(blocks):
        models = min(block, len(numbers.blocks) - 1)  # scenarios abreast share one block of models
        given = named(rows_of(numbers.blocks, models * numbers.blocks.shape[1]), numbers.places)
        strengths = named(
            rows_of(responding.strengths, models * responding.strengths.shape[1]), responding.strength_places
        )
        saved, nearing, regimes = (
            rows_of(state, block * state.shape[1]),
            False,
            _regimes(drivers, block, span.first),
        )
        _restore(work, index, saved, state.shape[1])

        for t in range(span.first, span.stop):
            before, regimes = regimes, _regimes(drivers, block, t)
            entering, period = t == span.first or regimes != before, t % index.periods
            settling, responds = t < structure.settling_steps, t >= responding.start
            usual = _usual(responding, models, t if responds else responding.start)
            if entering:
                _enter(work, given, index, drivers, regimes)
            if responds:
                if period == 0:
                    admit_newcomers(work, index, strengths)
                    for ahead in range(index.periods):
                        coming = _regimes(drivers, block, t + ahead)
                        note_closures(
                            work, index, drivers, coming, _usual(responding, models, t + ahead), ahead
                        )
                    plan_days(work, index, strengths)
                set_reach(work, structure, strengths, usual)
            if entering or t < structure.trend_steps or period == 0:
                _follow_trends(work, given, index, numbers.trending, min(t + 1, structure.trend_steps))
            for p in numbers.seasonal:
                work.catchability[p] = (
                    work.catchability_level[p] * given.catchability_season[period * index.pairs + p]
                )
            if period == 0:
                for k in limited:
                    work.taken[k] = 0.0
            if entering or nearing or (period == 0 and len(limited)):
                open_choices(work, index, limited)

            choose(work, given, index, drivers, held, t, structure.linear_rule)
            if responds:
                make_up_days(work, index, period)
            count_trips(work, given, index)
            if len(limited):
                nearing = ration(work, given, index, limited, period, settling)
            fish(work, given, index, period, settling)
            land(work, given, index)
            count_taken(work, given, index, limited)
            if responds:
                sell(work, index, strengths, usual, responding.memory_weight)
            earn(work, given, index, period)
            if responds:
                compare_income(work, given, index, usual)
            if span.surplus:
                count_surplus(work, given, index, period, structure.linear_rule)
            remember(work, index, period, t >= index.periods - 1)

            _add(rows_of(table, (block * times + (t - span.first) // span.every) * count), rows, terms)
            if len(record.trips):
                _record(work, record, t, responds)

        for row in range(state.shape[1]):
            saved[row] = work.state[row]
    return table[: blocks * times * count]


@inlined
def _regimes(drivers: Drivers, block: int, t: int) -> Regimes:
    """Each lane's. The last scenario fills spare lanes, so a single one fills them all."""
    regime, first, last = drivers.regime, block * WIDTH, len(drivers.regime) - 1
    return (
        regime[min(first, last), t],
        regime[min(first + 1, last), t],
        regime[min(first + 2, last), t],
        regime[min(first + 3, last), t],
    )


@inlined
def _usual(responding: Responding, block: int, t: int) -> ResponseRows:
    _, steps, rows, _ = responding.usual.shape
    first = (block * steps + t - responding.start) * rows
    return named(rows_of(responding.usual, first), responding.usual_places)


@inlined
def _restore(work: Work, index: Index, saved: Rows, length: int) -> None:
    """A saved state has one cohort, which all the others copy."""
    for row in range(length):
        work.state[row] = saved[row]
    for c in range(index.choices, index.cohorts * index.choices):
        work.chosen[c] = work.chosen[c - index.choices]
    for p in range(index.pairs):
        work.reach[p] = 1.0
        work.unreached_trips[p] = work.extra_trips[p] = 0.0
    work.one[0], work.buyers[0] = 1.0, 0.0


@inlined
def _enter(work: Work, given: ParameterRows, index: Index, drivers: Drivers, regimes: Regimes) -> None:
    """What changes only when the events in force do, in any lane."""
    for k in range(index.stocks):
        work.biomass_end[k] = smaller(
            work.biomass_end[k] * gathered(drivers.biomass, regimes, k), _MAX_BIOMASS
        )
        work.capacity[k] = given.capacity[k] * gathered(drivers.capacity, regimes, k)
        work.growth[k] = given.growth_rate[k] / index.periods
        work.crowding[k] = work.growth[k] / work.capacity[k]
        work.usual_price[k] = given.price[k] * gathered(drivers.price, regimes, k)
        for p in range(index.stock_pairs[k], index.stock_pairs[k + 1]):
            work.price[p] = work.usual_price[k]
    for p in range(index.pairs):
        work.catchability_factor[p] = factor = gathered(drivers.catchability, regimes, p)
        work.catchability[p] = work.catchability_level[p] = given.catchability[4 * p] * factor
        work.floor[p] = gathered(drivers.refuge_floor, regimes, p)
    for j in range(index.tactics):
        work.cost_factor[j] = gathered(drivers.cost, regimes, j)
        work.subsidy_rate[j] = 1 - gathered(drivers.borne, regimes, j)
    for s in range(index.strategies):
        work.units_factor[s] = gathered(drivers.units, regimes, s)
        work.active[s] = gathered(drivers.active, regimes, s)
        work.unlicensed[s] = gathered(drivers.unlicensed, regimes, s)
    for row in range(index.cohorts * index.strategies):
        work.licensed[row] = gathered(drivers.licensed, regimes, row)
    for cohort in range(index.cohorts):
        for k in drivers.limited:
            work.limit[cohort * index.stocks + k] = gathered(
                drivers.limit, regimes, cohort * index.stocks + k
            )
        for c in range(index.choices):
            work.allowed[cohort * index.choices + c] = allowed(index, drivers, regimes, cohort, c)


@inlined
def _follow_trends(work: Work, given: ParameterRows, index: Index, trending: Ints, time: int) -> None:
    for p in trending:
        level = _trend(given.catchability, p, time) * work.catchability_factor[p]
        work.catchability[p] = work.catchability_level[p] = level
    for s in range(index.strategies):
        work.incumbents[s] = _trend(given.units, s, time) * work.units_factor[s]
        work.units[s] = work.incumbents[s] * (1 + work.newcomers[s])
        work.active_units[s] = work.units[s] * work.active[s]


@inlined
def _trend(trends: Rows, row: int, time: int) -> Lanes:
    """Equations 2 and 13."""
    value, final = trends[4 * row], trends[4 * row + 1]
    if not some(value != final):
        return value
    exponent = 4 * trends[4 * row + 3] * (trends[4 * row + 2] - time)
    return value + (final - value) / (1 + exp(smaller(exponent, 700.0)))


@inlined
def _add(sums: Rows, rows: Rows, terms: Terms) -> None:
    starts, first, second = unchecked(terms.starts), unchecked(terms.first), unchecked(terms.second)
    for i in range(len(terms.starts) - 1):
        total = in_all(0.0)
        for term in range(starts[i], starts[i + 1]):
            total += rows[first[term]] * rows[second[term]]
        sums[i] += total


@inlined
def _record(work: Work, record: Trajectory, t: int, responds: bool) -> None:
    _copy(work.biomass_end, record.biomass, t + 1)
    _copy(work.biomass, record.biomass, t)
    _copy(work.cpue, record.cpue, t)
    _copy(work.trips, record.trips, t)
    _copy(work.revenue, record.revenue, t)
    _copy(work.shares, record.shares, t)
    _copy(work.units, record.units, t)
    _copy(work.active_units, record.active_units, t)
    _copy(work.surplus, record.surplus, t)
    _copy(work.taste, record.taste, t)
    _copy(work.buyers, record.buyers, t)
    _copy(work.capacity, record.capacity, t)
    _copy(work.catchability, record.catchability, t)
    _copy(work.threshold, record.threshold, t)
    _copy(work.price, record.price, t)
    _copy(work.cost, record.cost, t)
    _copy(work.subsidy, record.subsidy, t)
    if responds:
        _copy(work.unreached_trips, record.unreached_trips, t)
        _copy(work.extra_trips, record.extra_trips, t)


@inlined
def _copy(rows: Rows, table: Floats, t: int) -> None:
    line = unchecked(table[t])
    for row in range(table.shape[1]):
        line[row] = first_lane(rows[row])
