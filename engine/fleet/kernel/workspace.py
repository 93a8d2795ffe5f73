"""The kernel's numbers: tables [row, lane], a lane for each model and some rows for each name."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats, Ints
from engine.fleet.kernel.lanes import Rows, abreast
from engine.fleet.model.arrays import Parameters, Sizes, Structure


class Work(NamedTuple):
    """In the kernel each field is `Rows`; outside it, the number of its first row."""

    # What outputs are made of: the factors of `outputs.Products`.
    one: Rows
    biomass: Rows  # [stock], at the start of the step
    capacity: Rows  # [stock]
    units: Rows  # [strategy]
    active_units: Rows  # [strategy]
    days: Rows  # [choice]
    trips: Rows  # [tactic]
    revenue: Rows  # [tactic]
    subsidy: Rows  # [tactic]
    cpue: Rows  # [pair]
    worth: Rows  # [pair]
    # Worked out within a step.
    price: Rows  # [stock]
    growth: Rows  # [stock], r a step
    crowding: Rows  # [stock], that over capacity
    net: Rows  # [stock]: dB/dt = inflow + net·B − crowding·B² …
    inflow: Rows  # [stock]
    below: Rows  # [stock]: … between these two thresholds
    above: Rows  # [stock]
    balance: Rows  # [stock]
    rate: Rows  # [stock]
    curve: Rows  # [stock]
    mean: Rows  # [stock]
    taken: Rows  # [stock], this year, of the stocks that have a catch limit
    catchability_level: Rows  # [pair], before its season
    catchability: Rows  # [pair]
    floor: Rows  # [pair], the least α
    threshold: Rows  # [pair], α·Bv
    mortality: Rows  # [pair]
    accessible: Rows  # [pair]
    cost_factor: Rows  # [tactic]
    subsidy_rate: Rows  # [tactic]
    kept: Rows  # [tactic], the share of its trips that a catch limit leaves
    bound: Rows  # [tactic], trips that obey a catch limit
    free: Rows  # [tactic], the other trips
    weight: Rows  # [choice], equation 4
    shares: Rows  # [choice], over all cohorts
    # The state: what one year leaves to the next, down to the first cohort's `chosen`.
    left: Rows  # [stock], biomass at the end of the step
    expected: Rows  # [tactic]
    remembered: Rows  # [period, tactic], revenue over the last year
    chosen: Rows  # [cohort, choice], the share of the cohort that chose it
    # Last, so that no row above depends on the number of cohorts.
    using: Rows  # [cohort, choice], the share of the strategy that acts on that choice
    open: Rows  # [cohort, choice], 1 or 0
    end: Rows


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
    stocks, pairs, tactics, strategies, choices = sizes
    lengths = {
        **dict.fromkeys(("biomass", "capacity", "price", "growth", "crowding", "net", "inflow"), stocks),
        **dict.fromkeys(("below", "above", "balance", "rate", "curve", "mean", "taken", "left"), stocks),
        **dict.fromkeys(("cpue", "worth", "catchability", "threshold", "mortality", "accessible"), pairs),
        **dict.fromkeys(("trips", "revenue", "subsidy", "kept", "bound", "free", "expected"), tactics),
        **dict.fromkeys(("cost_factor", "subsidy_rate"), tactics),
        **dict.fromkeys(("floor", "catchability_level"), pairs),
        **dict.fromkeys(("units", "active_units"), strategies),
        **dict.fromkeys(("days", "weight", "shares"), choices),
        **dict.fromkeys(("chosen", "using", "open"), cohorts * choices),
        "one": 1,
        "remembered": periods * tactics,
    }
    return Work._make(accumulate((lengths[name] for name in Work._fields[:-1]), initial=0))


def first_state(structure: Structure, numbers: Numbers) -> Floats:
    """[block, row, lane]: the state at the model's start. No one has yet chosen, or expects anything."""
    places, stocks = places_of(structure, numbers.periods), structure.sizes.stocks
    state = np.zeros((len(numbers.blocks), places.using - places.left, numbers.blocks.shape[2]))
    state[:, :stocks] = numbers.blocks[:, numbers.places.initial_biomass :][:, :stocks]
    return state
