"""The responses as a step reads them: their strengths, and the baseline against which they act."""

from typing import NamedTuple

import numpy as np

from engine.compiled import Floats, Ints
from engine.fleet.model.arrays import Parameters, Structure, Trajectory
from engine.fleet.model.responses import Responses

MARKET_MEMORY = 0.25  # years of landings that a price follows
MAX_SUPPLY_RATIO = 10.0  # a price stops following landings this far from the baseline's, either way
MAX_PRICE_RISE = 3.0  # times the usual price
MAX_EXTRA_DAYS = 0.5  # of an open step's working days, however many closed days are to be made up
MAX_NEWCOMERS = 100.0  # times the fleet's size without entry


class Strengths(NamedTuple):
    """`Responses` as a step reads them."""

    made_up: float
    price_flexibility: float
    entry: float
    reach: Floats  # [stock]


class Usual(NamedTuple):
    """What the baseline did at each step after the fitted period."""

    landed: Floats  # [step, stock], on the beach, in catch units
    supply: Floats  # [step, stock], the market's memory of that
    income: Floats  # [step, strategy], a unit
    at_sea: Floats  # [step, strategy], the share of its working days
    offshore_trips: Floats  # [step, offshore pair]


class Response(NamedTuple):
    start: int  # the first step after the fitted period
    strengths: Strengths
    usual: Usual


def strengths_of(responses: Responses, stocks: list[str]) -> Strengths:
    shares = dict(responses.reach)
    reach = np.array([shares.get(stock, 1.0) for stock in stocks])
    return Strengths(responses.made_up, responses.price_flexibility, responses.entry, reach)


def memory_weight(steps_per_year: int) -> float:
    """The newest step's weight in the market's memory."""
    return min(1 / (MARKET_MEMORY * steps_per_year), 1.0)


def usual_of(structure: Structure, parameters: Parameters, baseline: Trajectory, start: int) -> Usual:
    trips = baseline.trips[start:, structure.pair_tactic]
    on_beach = trips * baseline.cpue[start:] * ~structure.offshore[structure.pair_tactic]
    landed = on_beach @ _membership(structure.pair_stock, structure.sizes.stocks)
    weight = memory_weight(len(parameters.cost))
    supply = weight * landed
    for step in range(1, len(supply)):
        supply[step] += (1 - weight) * supply[step - 1]
    fishing = baseline.shares[start:] * structure.fishing[structure.choice_tactic]
    fleets = _membership(structure.choice_strategy, structure.sizes.strategies)
    income = parameters.working_days * (fishing * baseline.revenue[start:, structure.choice_tactic]) @ fleets
    return Usual(landed, supply, income, fishing @ fleets, trips[:, structure.offshore_pairs])


def _membership(owner: Ints, owners: int) -> Floats:
    """[item, owner], 1 or 0."""
    return np.eye(owners)[owner]
