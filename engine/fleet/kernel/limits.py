"""Closures, and catch limits as in `equations.rationed`. Limits rise from cohort to cohort."""

import numpy as np

from engine.compiled import Ints
from engine.fleet.kernel.choice import count_trips, turn_away
from engine.fleet.kernel.lanes import (
    Lanes,
    Mask,
    in_all,
    inlined,
    larger,
    smaller,
    some,
    where,
)
from engine.fleet.kernel.stocks import cross, set_threshold
from engine.fleet.kernel.workspace import (
    Index,
    ParameterRows,
    Work,
)
from engine.fleet.model.drivers import AIM, PRECISION, REACHED

_MAX_TRIES = 200


@inlined
def open_choices(work: Work, index: Index, limited: Ints) -> None:
    """What each cohort may choose, under the closures and the catch limits that it obeys."""
    for cohort in range(index.cohorts):
        for j in range(index.tactics):
            work.halted[j] = 0.0
        for k in limited:
            _mark_takers(work, index, k, work.taken[k] >= REACHED * work.limit[cohort * index.stocks + k])
        for c in range(index.choices):
            row = cohort * index.choices + c
            work.open[row] = work.allowed[row] * (1 - work.halted[index.choice_tactic[c]])


@inlined
def _mark_takers(work: Work, index: Index, k: int, lanes: Mask) -> None:
    for p in range(index.stock_pairs[k], index.stock_pairs[k + 1]):
        j = index.pair_tactic[p]
        work.halted[j] = where(lanes & (work.catchability[p] * work.reach[p] > 0), 1.0, work.halted[j])


@inlined
def count_taken(work: Work, given: ParameterRows, index: Index, limited: Ints) -> None:
    for k in limited:
        for p in range(index.stock_pairs[k], index.stock_pairs[k + 1]):
            work.taken[k] += (
                work.reach[p] * work.trips[index.pair_tactic[p]] * work.cpue[p] / given.catch_per_biomass[0]
            )


@inlined
def ration(
    work: Work, given: ParameterRows, index: Index, limited: Ints, period: int, settling: bool
) -> bool:
    """Cut short the trips that would pass a limit. Returns whether this step may reach one."""
    nearing = some_stopped = False
    for _ in range(_MAX_TRIES):
        least, its_stock, its_cohort = in_all(1.0), in_all(-1.0), in_all(-1.0)
        for k in limited:
            for last in range(index.cohorts):
                near = _near(work, given, index, k, last, period)
                if some(near):
                    nearing = True
                    _split_trips(work, given, index, last, some_stopped)
                    kept = _share_within(work, index, k, near, work.limit[last * index.stocks + k], settling)
                    its_stock = where(kept < least, k, its_stock)
                    its_cohort, least = where(kept < least, last, its_cohort), smaller(kept, least)
        if some(least < 1):
            for j in range(index.tactics):
                work.halted[j] = 0.0
            for k in limited:
                _mark_takers(work, index, k, its_stock == k)
            _stop(work, index, least, its_cohort, some_stopped)
            count_trips(work, given, index)
            some_stopped = True
        elif some_stopped:  # over a long step, less fishing can give more catch, so all is checked again
            some_stopped = False
        else:
            break
    return nearing


@inlined
def _near(work: Work, given: ParameterRows, index: Index, k: int, last: int, period: int) -> Mask:
    """Where the step may reach a limit on the stock that the cohorts up to `last` obey, and no later one."""
    limit, most = work.limit[last * index.stocks + k], in_all(0.0)
    unmet = (work.taken[k] < REACHED * limit) & (limit < np.inf)
    if last + 1 < index.cohorts:
        unmet = unmet & (work.limit[(last + 1) * index.stocks + k] > limit)
    if not some(unmet):
        return unmet
    highest = work.biomass_end[k] + work.growth[k] * work.capacity[k] / 4
    for p in range(index.stock_pairs[k], index.stock_pairs[k + 1]):
        accessible = larger(highest - set_threshold(work, given, index, period, p, work.capacity[k]), 0.0)
        most += work.catchability[p] * work.reach[p] * work.trips[index.pair_tactic[p]] * accessible
    return unmet & (work.taken[k] + most >= REACHED * limit)


@inlined
def _stop(work: Work, index: Index, kept: Lanes, last: Lanes, some_stopped: bool) -> None:
    """The cohorts up to `last` keep that share of their `halted` trips, unless those were cut before."""
    for cohort in range(index.cohorts):
        at = cohort * index.choices
        for c in range(index.choices):
            before = work.stopped[at + c] if some_stopped else in_all(0.0)
            stops = (work.halted[index.choice_tactic[c]] > before) & (last >= cohort)
            work.stopped[at + c] = where(stops, 1.0, before)
            if some(stops):
                turn_away(work, index, at, c, where(stops, kept, 1.0))


@inlined
def _split_trips(work: Work, given: ParameterRows, index: Index, last: int, some_stopped: bool) -> None:
    """The trips of the cohorts up to `last` are bound, unless another limit has already stopped them."""
    for j in range(index.tactics):
        work.bound[j] = work.free[j] = 0.0
    for cohort in range(index.cohorts):
        for c in range(index.choices):
            j, row = index.choice_tactic[c], cohort * index.choices + c
            trips = work.using[row] * work.units[index.choice_strategy[c]] * given.working_days[0]
            free = in_all(1.0) if cohort > last else work.stopped[row] if some_stopped else in_all(0.0)
            work.free[j] += trips * free
            work.bound[j] += trips * (1 - free)


@inlined
def _share_within(work: Work, index: Index, k: int, near: Mask, limit: Lanes, settling: bool) -> Lanes:
    """The share of the bound trips at which the step's catch of a stock fills the room left, from 0 to 1.

    It tries 1, then 0, and then false position, weighting down an end that stays (Anderson–Björck).
    """
    first, stop = index.stock_pairs[k], index.stock_pairs[k + 1]
    room, precision, bound = AIM * limit - work.taken[k], PRECISION * limit, in_all(0.0)
    for p in range(first, stop):
        bound += work.catchability[p] * work.reach[p] * work.bound[index.pair_tactic[p]]
    work.biomass[k] = work.biomass_end[k]
    share, high, searching = in_all(1.0), in_all(1.0), near & (bound > 0)
    low = at_low = at_high = last = in_all(0.0)
    for tries in range(_MAX_TRIES):
        for p in range(first, stop):
            j = index.pair_tactic[p]
            reached = work.reach[p] * (work.free[j] + share * work.bound[j])
            work.mortality[p] = work.catchability[p] * (reached + work.unreached_trips[p])
            work.accessible[p] = larger(work.biomass[k] - work.threshold[p], 0.0)
        if not settling:
            cross(work, k, first, stop, searching)
        excess = -room
        for p in range(first, stop):
            excess += (work.mortality[p] - work.catchability[p] * work.unreached_trips[p]) * work.accessible[
                p
            ]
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
