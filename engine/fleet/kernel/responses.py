"""Entry, made-up days, the reach of rules and beach prices, as in `equations._Responding`.

`strengths` and `usual` are the fields of `Strengths` and of one step of `Usual`, as rows.
"""

from engine.fleet.kernel.elementary import exp, log
from engine.fleet.kernel.lanes import (
    Lanes,
    gathered,
    in_all,
    inlined,
    larger,
    smaller,
    some,
    where,
)
from engine.fleet.kernel.workspace import (
    Index,
    ParameterRows,
    Regimes,
    ResponseRows,
    Work,
)
from engine.fleet.model.arrays import Structure
from engine.fleet.model.drivers import Drivers
from engine.fleet.model.responding import (
    MAX_EXTRA_DAYS,
    MAX_NEWCOMERS,
    MAX_PRICE_RISE,
    MAX_SUPPLY_RATIO,
)


@inlined
def admit_newcomers(work: Work, index: Index, strengths: ResponseRows) -> None:
    for s in range(index.strategies):
        if index.artisanal[s]:
            gap = larger(smaller(work.lead[s] / larger(abs(work.usual_income[s]), 1e-200), 1.0), -1.0)
            growth = exp(strengths.entry[0] * where(gap > 0, gap * work.unlicensed[s], gap))
            work.newcomers[s] = smaller(larger((1 + work.newcomers[s]) * growth - 1, 0.0), MAX_NEWCOMERS)
        work.lead[s] = work.usual_income[s] = 0.0


@inlined
def note_closures(
    work: Work, index: Index, drivers: Drivers, regimes: Regimes, usual: ResponseRows, period: int
) -> None:
    """For a step of the coming year, `pace` holds a fleet's usual days at sea: negative if laid up."""
    for cohort in range(index.cohorts):
        for s in range(index.strategies):
            may_fish = in_all(0.0)
            for c in range(index.strategy_choices[s], index.strategy_choices[s + 1]):
                if index.fishing[index.choice_tactic[c]]:
                    may_fish = larger(may_fish, allowed(index, drivers, regimes, cohort, c))
                    if not some(may_fish < 1):
                        break
            work.pace[(period * index.cohorts + cohort) * index.strategies + s] = usual.at_sea[s] * (
                2 * may_fish - 1
            )


@inlined
def allowed(index: Index, drivers: Drivers, regimes: Regimes, cohort: int, c: int) -> Lanes:
    for_all = gathered(drivers.open, regimes, index.choice_tactic[c])
    return for_all * gathered(drivers.allowed, regimes, cohort * index.choices + c)


@inlined
def plan_days(work: Work, index: Index, strengths: ResponseRows) -> None:
    """From the year's `note_closures` to `equations.pace`."""
    fleets = index.cohorts * index.strategies
    for fleet in range(fleets):
        lost = left = in_all(0.0)
        for row in range(fleet, index.periods * fleets, fleets):
            lost += larger(-work.pace[row], 0.0)
            left += larger(work.pace[row], 0.0)
        moved = smaller(strengths.made_up[0] * lost, MAX_EXTRA_DAYS * left)
        more, fewer = moved / larger(left, 1e-200), moved / larger(lost, 1e-200)
        for row in range(fleet, index.periods * fleets, fleets):
            work.pace[row] = 1 + where(work.pace[row] > 0, more, where(work.pace[row] < 0, -fewer, 0.0))


@inlined
def make_up_days(work: Work, index: Index, period: int) -> None:
    for cohort in range(index.cohorts):
        for s in range(index.strategies):
            pace = work.pace[(period * index.cohorts + cohort) * index.strategies + s]
            if some(pace != 1):
                for c in range(index.strategy_choices[s], index.strategy_choices[s + 1]):
                    work.using[cohort * index.choices + c] *= pace


@inlined
def set_reach(work: Work, structure: Structure, strengths: ResponseRows, usual: ResponseRows) -> None:
    for place in range(len(structure.offshore_pairs)):
        p = structure.offshore_pairs[place]
        work.reach[p] = reach = strengths.reach[structure.pair_stock[p]]
        work.unreached_trips[p] = (1 - reach) * usual.offshore_trips[place]


@inlined
def sell(work: Work, index: Index, strengths: ResponseRows, usual: ResponseRows, weight: float) -> None:
    """`weight` is the step's in the market's memory. Short loops let the processor overlap the stocks."""
    for k in range(index.stocks):
        landed = in_all(0.0)
        for p in range(index.stock_pairs[k], index.stock_pairs[k + 1]):
            trips = work.trips[index.pair_tactic[p]]
            if index.offshore[index.pair_tactic[p]]:
                work.extra_trips[p] = work.unreached_trips[p] - (1 - work.reach[p]) * trips
            else:
                landed += trips * work.cpue[p]
        work.landed[k] = landed
        work.glut[k] += weight * (landed - usual.landed[k] - work.glut[k])
    for k in range(index.stocks):
        ratio = 1 + work.glut[k] / larger(usual.supply[k], 1e-200)
        work.beach_price[k] = log(smaller(larger(ratio, 1 / MAX_SUPPLY_RATIO), MAX_SUPPLY_RATIO))
    for k in range(index.stocks):
        factor = exp(-strengths.price_flexibility[0] * work.beach_price[k])
        work.beach_price[k] = work.usual_price[k] * smaller(factor, MAX_PRICE_RISE)
    buyers = in_all(0.0)
    for k in range(index.stocks):
        buyers += (work.usual_price[k] - work.beach_price[k]) * (usual.landed[k] + work.landed[k])
        for p in range(index.stock_pairs[k], index.stock_pairs[k + 1]):
            if not index.offshore[index.pair_tactic[p]]:
                work.price[p] = work.beach_price[k]
    work.buyers[0] = buyers / 2


@inlined
def compare_income(work: Work, given: ParameterRows, index: Index, usual: ResponseRows) -> None:
    for s in range(index.strategies):
        income = in_all(0.0)
        for c in range(index.strategy_choices[s], index.strategy_choices[s + 1]):
            if index.fishing[index.choice_tactic[c]]:
                income += work.shares[c] * work.revenue[index.choice_tactic[c]]
        a_unit = given.working_days[0] * income / larger(work.active[s], 1e-200)
        work.lead[s] += where(work.active[s] > 0, a_unit - usual.income[s], 0.0)
        work.usual_income[s] += usual.income[s]
