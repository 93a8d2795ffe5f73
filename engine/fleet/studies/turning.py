"""Whether the sign of a change turns on how depleted a stock is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats
from engine.fleet.model.fishery import Stock
from engine.fleet.model.quality import OVERFISHED
from engine.fleet.outlook import projection
from engine.fleet.results.outputs import Output, Quantity
from engine.fleet.simulation import Prepared

_LEAST_SHARE = 0.1  # of the members, in each case and of each sign
_NEARLY = 0.1  # of the members: stocks that sort the signs this nearly as well count as equals


class Case(NamedTuple):
    members: int
    change: float  # their median


class Turn(NamedTuple):
    stock: Stock
    overfished: Case
    healthy: Case


def turning_stock(members: Sequence[Prepared], changes: Floats) -> Turn | None:
    """The assessed stock whose status in the last fitted year decides the sign of `changes` [member].

    The median change must have one sign among the members in which it is overfished, and the other among
    the rest. Of several such stocks, it is the one whose catch is worth most.
    """
    model = members[0].model if len(members) else None
    stocks = [stock for stock in model.stocks if stock.status_bounds] if model else []
    least = max(_LEAST_SHARE * len(members), 2)
    if not model or not stocks or min(np.sum(changes > 0), np.sum(changes < 0)) < least:
        return None
    outputs = [
        Output(quantity, stock.id) for stock in stocks for quantity in (Quantity.STATUS, Quantity.VALUE)
    ]
    last_year = projection(members, outputs, model.last_year, since=model.last_year).baseline
    found = []
    for stock in stocks:
        low = last_year[Output(Quantity.STATUS, stock.id)][:, 0] < OVERFISHED
        if min(low.sum(), (~low).sum()) < least:
            continue
        cases = (Case(int(side.sum()), float(np.median(changes[side]))) for side in (low, ~low))
        turn = Turn(stock, *cases)
        if turn.overfished.change * turn.healthy.change < 0:
            sorted_rightly = np.mean((changes * turn.overfished.change > 0) == low)
            found.append((sorted_rightly, last_year[Output(Quantity.VALUE, stock.id)].mean(), turn))
    best = max((share for share, _, _ in found), default=0)
    equals = [(value, turn) for share, value, turn in found if share >= best - _NEARLY]
    return max(equals, key=lambda pair: pair[0])[1] if equals else None
