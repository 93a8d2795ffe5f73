"""The kernel's numbers: tables [row, lane], a lane for each model and some rows for each name."""

import math
import sys
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Annotated, Any, NamedTuple, get_type_hints

import numpy as np

from engine.compiled import Flags, Floats, Ints
from engine.fleet.kernel.lanes import WIDTH, Rows, abreast, inlined, unchecked
from engine.fleet.model.arrays import Parameters, Sizes, Structure
from engine.fleet.model.responding import Strengths, Usual, memory_weight

ParameterRows = Any  # `Parameters`, each field as flattened `Rows`
ResponseRows = Any  # `Strengths` or one step of `Usual`, likewise
Regimes = tuple[int, int, int, int]  # [lane]

# Rows, with the axes that give their number.
_One = Annotated[Rows, ()]
_ByStock = Annotated[Rows, ("stocks",)]
_ByPair = Annotated[Rows, ("pairs",)]
_ByTactic = Annotated[Rows, ("tactics",)]
_ByStrategy = Annotated[Rows, ("strategies",)]
_ByChoice = Annotated[Rows, ("choices",)]
_ByCohortAndChoice = Annotated[Rows, ("cohorts", "choices")]
_Mark = Annotated[Rows, ("none",)]  # a place, with no rows of its own


class Work(NamedTuple):
    """In the kernel each field is `Rows`; outside it, the number of its first row."""

    # The step's results and what it used, as in `Trajectory`. Outputs are made of these.
    one: _One
    buyers: _One
    biomass: _ByStock  # at the start of the step
    capacity: _ByStock
    units: _ByStrategy
    active_units: _ByStrategy
    surplus: _ByStrategy
    taste: _ByStrategy
    shares: _ByChoice  # over all cohorts
    days: _ByChoice
    trips: _ByTactic
    revenue: _ByTactic
    cost: _ByTactic
    subsidy: _ByTactic
    catchability: _ByPair
    threshold: _ByPair  # α·Bv
    cpue: _ByPair
    price: _ByPair
    worth: _ByPair  # cpue × price
    unreached_trips: _ByPair
    extra_trips: _ByPair
    # Set by the events in force, as in `Drivers`, and by the trends.
    usual_price: _ByStock
    catchability_factor: _ByPair
    catchability_level: _ByPair  # before its season
    floor: _ByPair  # the least α
    cost_factor: _ByTactic
    subsidy_rate: _ByTactic
    units_factor: _ByStrategy
    incumbents: _ByStrategy  # units, without newcomers
    active: _ByStrategy
    unlicensed: _ByStrategy
    # Equation 4, and equation 7: dB/dt = inflow + net·B − crowding·B², between two thresholds.
    weight: _ByChoice
    growth: _ByStock  # r a step
    crowding: _ByStock
    net: _ByStock
    inflow: _ByStock
    below: _ByStock  # the nearest threshold under the biomass
    above: _ByStock
    balance: _ByStock  # the equilibrium
    rate: _ByStock  # at which that is approached
    curve: _ByStock
    mean: _ByStock  # biomass over the step
    mortality: _ByPair
    accessible: _ByPair
    # Catch limits.
    taken: _ByStock  # this year
    halted: _ByTactic  # 1 if it takes a stock whose limit is reached
    bound: _ByTactic  # trips that a limit may cut
    free: _ByTactic  # the other trips
    # Responses.
    reach: _ByPair
    landed: _ByStock  # on the beach
    beach_price: _ByStock
    # What one year leaves to the next: every row from here to the end of the first cohort's `chosen`.
    state: _Mark
    biomass_end: _ByStock
    glut: _ByStock  # the market's memory of landings, less the baseline's
    newcomers: _ByStrategy
    lead: _ByStrategy  # this year's income a unit, less the baseline's
    usual_income: _ByStrategy  # the baseline's
    expected: _ByTactic
    remembered: Annotated[Rows, ("periods", "tactics")]  # revenue over the last year
    chosen: _ByCohortAndChoice  # the share of the cohort that chose it
    # Last, so that no row above depends on the number of cohorts.
    using: _ByCohortAndChoice  # the share of the strategy that acts on that choice
    allowed: _ByCohortAndChoice  # 1 or 0, under the closures
    open: _ByCohortAndChoice  # and under the catch limits too
    stopped: _ByCohortAndChoice  # 1 if a limit has cut it in this step
    licensed: Annotated[Rows, ("cohorts", "strategies")]
    limit: Annotated[Rows, ("cohorts", "stocks")]
    pace: Annotated[Rows, ("periods", "cohorts", "strategies")]
    end: _Mark


class Index(NamedTuple):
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
    artisanal: Flags
    offshore: Flags


@inlined
def index_of(structure: Structure, cohorts: int, periods: int) -> Index:
    return Index(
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
        unchecked(structure.artisanal),
        unchecked(structure.offshore),
    )


class Numbers(NamedTuple):
    """The parameters of some models of one structure, side by side."""

    blocks: Floats  # [block, row, lane]
    places: Parameters  # the first row of each field, which is flattened
    trending: Ints  # the pairs whose catchability has a trend in any of them
    seasonal: Ints  # and those in which it has a season
    periods: int


def numbers_of(structure: Structure, members: Sequence[Parameters]) -> Numbers:
    periods = len(members[0].cost)
    places, length = _parameter_places(structure.sizes, periods)
    table = np.concatenate([field for member in members for field in member], axis=None, dtype=np.float64)
    table = table.reshape(
        len(members), length
    )  # the kernel checks no bounds, so a wrong shape must fail here
    trends = table[:, places.catchability : places.catchability_season]
    trending = (trends[:, 0::4] != trends[:, 1::4]).any(axis=0).nonzero()[0]
    seasons = table[:, places.catchability_season : places.refuge].reshape(len(members) * periods, -1)
    return Numbers(abreast(table), places, trending, (seasons != 1).any(axis=0).nonzero()[0], periods)


@lru_cache(64)
def _parameter_places(sizes: Sizes, periods: int) -> tuple[Parameters, int]:
    lengths = {
        **dict.fromkeys(("initial_biomass", "capacity", "growth_rate", "price"), sizes.stocks),
        **dict.fromkeys(("cost", "preference"), periods * sizes.tactics),
        **dict.fromkeys(("inertia", "sensitivity"), sizes.strategies),
        **dict.fromkeys(("working_days", "catch_per_biomass"), 1),
        "catchability": 4 * sizes.pairs,
        **dict.fromkeys(("catchability_season", "refuge"), periods * sizes.pairs),
        "units": 4 * sizes.strategies,
    }
    *starts, length = accumulate((lengths[name] for name in Parameters._fields), initial=0)
    return Parameters._make(starts), length


def places_of(structure: Structure, periods: int, cohorts: int = 1) -> Work:
    return _work_places(structure.sizes, periods, cohorts)


@lru_cache(64)
def _work_places(sizes: Sizes, periods: int, cohorts: int) -> Work:
    counts = sizes._asdict() | {"periods": periods, "cohorts": cohorts, "none": 0}
    axes = (hint.__metadata__[0] for hint in get_type_hints(Work, include_extras=True).values())
    *starts, _ = accumulate((math.prod(counts[axis] for axis in each) for each in axes), initial=0)
    return Work._make(starts)


def first_state(structure: Structure, numbers: Numbers) -> Floats:
    """[block, row, lane]: the state at the model's start. No one has yet chosen, or expects anything."""
    places, stocks = places_of(structure, numbers.periods), structure.sizes.stocks
    state = np.zeros((len(numbers.blocks), places.using - places.state, WIDTH))
    biomass = state[:, places.biomass_end - places.state :]
    biomass[:, :stocks] = numbers.blocks[:, numbers.places.initial_biomass :][:, :stocks]
    return state


class Responding(NamedTuple):
    """The `Response` of each of some models, side by side."""

    start: int
    memory_weight: float
    strengths: Floats  # [block, row, lane]
    strength_places: Strengths  # the first row of each field
    usual: Floats  # [block, step, row, lane]
    usual_places: Usual


UsualRows = tuple[Floats, Usual]  # the last two fields of `Responding`
_STRENGTH_PLACES = Strengths._make(range(len(Strengths._fields)))  # only the last has several rows


def usual_rows(members: Sequence[Usual]) -> UsualRows:
    *starts, length = accumulate((table.shape[1] for table in members[0]), initial=0)
    blocks = abreast(np.array([np.hstack(member).ravel() for member in members]))
    return blocks.reshape(len(blocks), -1, length, WIDTH), Usual._make(starts)


def responding_of(start: int, members: Sequence[Strengths], usual: UsualRows, periods: int) -> Responding:
    strengths = abreast(np.array([(*member[:-1], *member.reach.tolist()) for member in members], np.float64))
    return Responding(start, memory_weight(periods), strengths, _STRENGTH_PLACES, *usual)


_NO_USUAL = np.empty((0, 0, 0, WIDTH)), Usual._make([0] * len(Usual._fields))
NOT_RESPONDING = Responding(sys.maxsize, 0.0, np.empty((0, 0, WIDTH)), _STRENGTH_PLACES, *_NO_USUAL)
