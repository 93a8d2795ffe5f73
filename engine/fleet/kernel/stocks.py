"""The stocks are fished, and the catch is sold: equations 6 and 7."""

import numpy as np

from engine.fleet.kernel.elementary import fading, log1p
from engine.fleet.kernel.lanes import (
    Lanes,
    Mask,
    in_all,
    inlined,
    larger,
    smaller,
    some,
    sqrt,
    where,
)
from engine.fleet.kernel.workspace import (
    Index,
    ParameterRows,
    Work,
)


@inlined
def set_threshold(
    work: Work, given: ParameterRows, index: Index, period: int, p: int, capacity: Lanes
) -> Lanes:
    work.threshold[p] = edge = larger(given.refuge[period * index.pairs + p], work.floor[p]) * capacity
    return edge


@inlined
def _mortality(work: Work, index: Index, p: int) -> Lanes:
    return work.catchability[p] * (work.reach[p] * work.trips[index.pair_tactic[p]] + work.unreached_trips[p])


@inlined
def fish(work: Work, given: ParameterRows, index: Index, period: int, settling: bool) -> None:
    """Equation 7, first on the assumption that no threshold α·Bv is crossed.

    Each loop is short in itself, so that the processor works on several stocks at once.
    """
    for k in range(index.stocks):
        work.biomass[k] = work.mean[k] = level = work.biomass_end[k]
        capacity, upper = work.capacity[k], in_all(np.inf)
        fished = spared = lower = in_all(0.0)
        for p in range(index.stock_pairs[k], index.stock_pairs[k + 1]):
            mortality = _mortality(work, index, p)
            edge = set_threshold(work, given, index, period, p, capacity)
            within = edge < level
            mortality = where(within, mortality, 0.0)
            fished += mortality
            spared += mortality * edge
            lower, upper = (
                larger(lower, where(within, edge, 0.0)),
                smaller(upper, where(within, np.inf, edge)),
            )
        work.net[k], work.inflow[k], work.below[k], work.above[k] = (
            work.growth[k] - fished,
            spared,
            lower,
            upper,
        )
    if not settling:
        for k in range(index.stocks):
            work.balance[k], work.rate[k] = _balance(work.crowding[k], work.net[k], work.inflow[k])
        for k in range(index.stocks):
            weight = fading(work.rate[k])
            work.curve[k] = curve = work.crowding[k] * (work.biomass[k] - work.balance[k]) * weight
            work.biomass_end[k] = _end(
                work.biomass[k], work.net[k], work.inflow[k], work.rate[k], weight, curve
            )
        for k in range(index.stocks):
            work.mean[k] = work.balance[k] + log1p(work.curve[k]) / work.crowding[k]


@inlined
def cross(work: Work, k: int, first: int, stop: int, lanes: Mask) -> Lanes:
    """Equation 7 over a step, cut at each threshold that is passed; biomass moves one way within a step.

    In these lanes, fills the mean accessible biomass of the stock's pairs and returns the biomass at the end.
    """
    biomass, growth, crowding = work.biomass[k], work.growth[k], work.crowding[k]
    change = biomass * (growth - crowding * biomass)
    for p in range(first, stop):
        change -= work.mortality[p] * larger(biomass - work.threshold[p], 0.0)
        work.accessible[p] = 0.0
    rising, left = change > 0, where(lanes, 1.0, 0.0)
    while some(left > 0):
        net, inflow, lower, upper = growth, in_all(0.0), in_all(-np.inf), in_all(np.inf)
        for p in range(first, stop):
            edge = work.threshold[p]
            within = (edge < biomass) | (rising & (edge == biomass))
            mortality = where(within, work.mortality[p], 0.0)
            net -= mortality
            inflow += mortality * edge
            lower, upper = (
                where(within, larger(lower, edge), lower),
                where(within, upper, smaller(upper, edge)),
            )
        balance, rate = _balance(crowding, net, inflow)
        gap, weight, lasted = biomass - balance, left * fading(rate * left), left
        end = _end(biomass, net, inflow, rate, weight, crowding * gap * weight)
        passing = (left > 0) & ((rising & (end > upper)) | (~rising & (end < lower)))
        if some(passing):
            edge = where(rising, upper, lower)
            to_edge = (biomass - edge) / (gap * (crowding * (edge - balance) + rate))
            passing = passing & (to_edge >= 0) & (to_edge < weight)
            time = where(rate > 0, -log1p(where(passing, -rate * to_edge, 0.0)) / rate, to_edge)
            end, weight = where(passing, edge, end), where(passing, to_edge, weight)
            lasted = where(passing, smaller(time, left), left)
        integral = balance * lasted + log1p(crowding * gap * weight) / crowding
        for p in range(first, stop):
            edge = work.threshold[p]
            within = (edge < biomass) | (rising & (edge == biomass))
            work.accessible[p] += where(within, larger(integral - edge * lasted, 0.0), 0.0)
        biomass, left = end, left - lasted
    return biomass


@inlined
def land(work: Work, given: ParameterRows, index: Index) -> None:
    """Equation 6. A stock that crossed a threshold is first solved again."""
    catch_per_biomass = given.catch_per_biomass[0]
    for k in range(index.stocks):
        first, stop, mean = index.stock_pairs[k], index.stock_pairs[k + 1], work.mean[k]
        for p in range(first, stop):
            work.cpue[p] = work.catchability[p] * larger(mean - work.threshold[p], 0.0) * catch_per_biomass
        crossing = (work.biomass_end[k] < work.below[k]) | (work.biomass_end[k] > work.above[k])
        if some(crossing):
            for p in range(first, stop):
                work.mortality[p] = _mortality(work, index, p)
            work.biomass_end[k] = where(crossing, cross(work, k, first, stop, crossing), work.biomass_end[k])
            for p in range(first, stop):
                work.cpue[p] = where(
                    crossing, work.catchability[p] * work.accessible[p] * catch_per_biomass, work.cpue[p]
                )


@inlined
def earn(work: Work, given: ParameterRows, index: Index, period: int) -> None:
    """A trip's revenue."""
    for j in range(index.tactics):
        work.cost[j] = cost = given.cost[period * index.tactics + j] * work.cost_factor[j]
        work.subsidy[j] = subsidy = larger(cost, 0.0) * work.subsidy_rate[j]
        work.revenue[j] = subsidy - cost
    for p in range(index.pairs):
        work.worth[p] = worth = work.price[p] * work.cpue[p]
        work.revenue[index.pair_tactic[p]] += worth


@inlined
def _balance(crowding: Lanes, net: Lanes, inflow: Lanes) -> tuple[Lanes, Lanes]:
    """The equilibrium of dB/dt = inflow + net·B − crowding·B², and the rate at which it is approached."""
    rate = sqrt(net * net + 4 * crowding * inflow)
    return where(net >= 0, net + rate, 2 * inflow) / where(net >= 0, 2 * crowding, rate - net), rate


@inlined
def _end(biomass: Lanes, net: Lanes, inflow: Lanes, rate: Lanes, weight: Lanes, curve: Lanes) -> Lanes:
    """Biomass under that equation, where weight = (1 − exp(−rate·time)) / rate."""
    return larger((biomass * (1 - weight * (rate - net) / 2) + weight * inflow) / (1 + curve), 0.0)
