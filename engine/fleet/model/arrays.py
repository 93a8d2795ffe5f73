"""A model as the flat arrays that the kernel reads.

A *pair* is a tactic with a stock that it catches; a *choice* is a strategy with a tactic that it may use.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from engine.compiled import Flags, Floats, Ints
from engine.fleet.model.fishery import MAX_STEPS, Catch, Model, Trend


class Sizes(NamedTuple):
    stocks: int
    pairs: int
    tactics: int
    strategies: int
    choices: int


class Structure(NamedTuple):
    """Who catches what and who may do what. Pairs are sorted by stock, and choices by strategy."""

    pair_stock: Ints  # [pair]
    pair_tactic: Ints  # [pair]
    stock_pairs: Ints  # [stock + 1]: stock k owns pairs stock_pairs[k] to stock_pairs[k + 1] − 1
    choice_strategy: Ints  # [choice]
    choice_tactic: Ints  # [choice]
    strategy_choices: Ints  # [strategy + 1], as stock_pairs
    other_work: Ints  # [strategy]: its first choice that is not fishing, or −1
    fishing: Flags  # [tactic]
    artisanal: Flags  # [strategy]
    offshore: Flags  # [tactic]: only industrial fleets fish with it, so its catch is not sold on the beach
    offshore_pairs: Ints  # the pairs of those tactics
    settling_steps: int  # biomass is held during these
    trend_steps: int  # trends move during these, and then hold
    linear_rule: bool

    @property
    def sizes(self) -> Sizes:
        others = (self.pair_stock, self.fishing, self.other_work, self.choice_tactic)
        return Sizes(len(self.stock_pairs) - 1, *map(len, others))


class Parameters(NamedTuple):
    """Every number of the model. A trend's four columns are its first value, final value, midpoint, slope."""

    initial_biomass: Floats  # [stock]
    capacity: Floats  # [stock]
    growth_rate: Floats  # [stock], per year
    price: Floats  # [stock]
    catchability: Floats  # [pair, 4], a trend
    catchability_season: Floats  # [period, pair], a factor
    refuge: Floats  # [period, pair], α
    cost: Floats  # [period, tactic]
    preference: Floats  # [period, tactic]
    units: Floats  # [strategy, 4], a trend
    inertia: Floats  # [strategy]
    sensitivity: Floats  # [strategy]
    working_days: float
    catch_per_biomass: float


class Trajectory(NamedTuple):
    """A run from the model's start, settling years included.

    Outputs and derivatives read what the step used from here, and never work it out again.
    """

    biomass: Floats  # [step + 1, stock], at the start of the step
    cpue: Floats  # [step, pair], in catch units a trip, whether or not anyone makes the trip
    trips: Floats  # [step, tactic]; working days for a tactic that is not fishing
    revenue: Floats  # [step, tactic], net, a trip
    shares: Floats  # [step, choice]
    units: Floats  # [step, strategy]
    active_units: Floats  # [step, strategy], those that may fish
    surplus: Floats  # [step, strategy], over other work, of the units that are no newcomers
    taste: Floats  # [step, strategy], the part of that which is not money
    buyers: Floats  # [step, 1]: what those who buy on the beach gain against the baseline
    # What the step used.
    capacity: Floats  # [step, stock]
    catchability: Floats  # [step, pair]
    threshold: Floats  # [step, pair], α·Bv
    price: Floats  # [step, pair]
    cost: Floats  # [step, tactic], a trip, before any subsidy
    subsidy: Floats  # [step, tactic], a trip
    unreached_trips: Floats  # [step, pair], by the part of an industrial fleet that no rule reaches
    extra_trips: Floats  # [step, pair]: what that part adds to `trips`, which count as if all were reached


def harmonics(steps_per_year: int, terms: int) -> Floats:
    """[period, term]: 1, then the sine and cosine of one, two, … cycles a year, at periods 1, 2, …"""
    term = np.arange(terms)
    angle = np.outer(np.arange(1, steps_per_year + 1), (term + 1) // 2) * (2 * np.pi / steps_per_year)
    return np.where(term % 2 == 1, np.sin(angle), np.cos(angle))


def refuge_profile(catch: Catch, steps_per_year: int) -> Floats:
    """[period]: the inaccessible share α (equation 15, with the sign that the paper's text implies)."""
    if catch.refuge_harmonics:
        return expit(-_seasonal(catch.refuge_harmonics, steps_per_year))
    return np.full(steps_per_year, catch.refuge or 0.0, dtype=np.float64)


def pairs_of(model: Model) -> list[tuple[int, int, Catch]]:
    """The stock's index, the tactic's index and the catch of each pair, in the arrays' order."""
    stock_index = {stock.id: k for k, stock in enumerate(model.stocks)}
    pairs = [(stock_index[c.stock], j, c) for j, tactic in enumerate(model.tactics) for c in tactic.catches]
    return sorted(pairs, key=lambda pair: pair[:2])


def structure_of(model: Model) -> Structure:
    tactic_index = {tactic.id: j for j, tactic in enumerate(model.tactics)}
    pairs = pairs_of(model)
    pair_stock = _ints([k for k, _, _ in pairs])
    choice_strategy = _ints([s for s, strategy in enumerate(model.strategies) for _ in strategy.tactics])
    choice_tactic = _ints([tactic_index[name] for s in model.strategies for name in s.tactics])
    fishing = np.array([tactic.fishing for tactic in model.tactics])
    ashore = {choice_strategy[c]: c for c in np.flatnonzero(~fishing[choice_tactic])[::-1]}
    trend_years = MAX_STEPS if model.trends_until is None else model.trends_until - model.start_year + 1
    pair_tactic, names = _ints([j for _, j, _ in pairs]), {fleet.id for fleet in model.artisanal}
    artisanal = np.array([fleet.id in names for fleet in model.strategies])
    offshore = fishing.copy()
    offshore[choice_tactic[artisanal[choice_strategy]]] = False
    return Structure(
        pair_stock=pair_stock,
        pair_tactic=pair_tactic,
        stock_pairs=np.searchsorted(pair_stock, np.arange(len(model.stocks) + 1)),
        choice_strategy=choice_strategy,
        choice_tactic=choice_tactic,
        strategy_choices=np.searchsorted(choice_strategy, np.arange(len(model.strategies) + 1)),
        other_work=_ints([ashore.get(s, -1) for s in range(len(model.strategies))]),
        fishing=fishing,
        artisanal=artisanal,
        offshore=offshore,
        offshore_pairs=np.flatnonzero(offshore[pair_tactic]),
        settling_steps=(model.first_year - model.start_year) * model.steps_per_year,
        trend_steps=trend_years * model.steps_per_year,
        linear_rule=model.choice_rule == "linear",
    )


def parameters_of(model: Model) -> Parameters:
    periods = model.steps_per_year
    catches = [catch for _, _, catch in pairs_of(model)]
    refuges = np.reshape([refuge_profile(catch, periods) for catch in catches], (-1, periods))
    seasons = np.zeros((len(catches), periods))
    for p, catch in enumerate(catches):
        if catch.catchability_harmonics:
            seasons[p] = _seasonal((0, *catch.catchability_harmonics), periods)
    return Parameters(
        initial_biomass=_floats([stock.initial_biomass for stock in model.stocks]),
        capacity=_floats([stock.capacity for stock in model.stocks]),
        growth_rate=_floats([stock.growth_rate for stock in model.stocks]),
        price=_floats([stock.price for stock in model.stocks]),
        catchability=_floats([_trend(catch.catchability, catch.trend) for catch in catches]).reshape(-1, 4),
        catchability_season=_floats(np.exp(seasons.T)),
        refuge=_floats(refuges.T),
        cost=np.column_stack([_seasonal((t.cost, *t.cost_harmonics), periods) for t in model.tactics]),
        preference=np.column_stack([_seasonal(t.preference, periods) for t in model.tactics]),
        units=_floats([_trend(strategy.units, strategy.trend) for strategy in model.strategies]),
        inertia=_floats([strategy.inertia for strategy in model.strategies]),
        sensitivity=_floats([model.sensitivity_of(strategy) for strategy in model.strategies]),
        working_days=float(model.working_days),
        catch_per_biomass=float(model.units.catch_per_biomass),
    )


def _seasonal(terms: Sequence[float], steps_per_year: int) -> Floats:
    return harmonics(steps_per_year, len(terms)) @ _floats(terms)


def _trend(value: float, trend: Trend | None) -> tuple[float, float, float, float]:
    return (value, trend.final, trend.midpoint, trend.slope) if trend else (value, value, 0, 0)


def _floats(values: object) -> Floats:
    return np.array(values, dtype=np.float64, order="C")


def _ints(values: object) -> Ints:
    return np.array(values, dtype=np.int64)
