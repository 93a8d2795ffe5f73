"""Who gains and loses, in money a year, against the same fishery without the policy."""

from typing import NamedTuple

import numpy as np

from engine.compiled import Floats


class Industry(NamedTuple):
    """An industrial fleet's yearly means [run]."""

    value: Floats  # of its catch within reach of the country's rules
    costs: Floats  # of that part, as the model itself has them
    trips: Floats


class Account(NamedTuple):
    """Each is [run]. Taxes and subsidies appear on both sides, and so cancel in `nation`."""

    canoes: Floats  # the logit surplus: income, less other work given up
    buyers: Floats  # consumer surplus on the beach
    industry: Floats  # the value of its catch, less its costs
    state: Floats

    @property
    def nation(self) -> Floats:
        return self.canoes + self.buyers + self.industry + self.state


def taste_weight(income: Floats, surplus: Floats, taste: Floats) -> Floats:
    """How much of the taste for fishing to count, from the baseline's figures: 1, or less if need be.

    A fit may find that fleets hardly follow their earnings, and the logit model then explains their choices
    by a huge taste. Fishing is never counted as worth more, over other work, than all that it earns.
    """
    other_work_given_up = income - (surplus - taste)
    return np.clip(np.divide(other_work_given_up, taste, out=np.ones(len(taste)), where=taste > 0), 0, 1)


def cost_saved(before: Industry, after: Industry) -> Floats:
    """If the fleet's costs were the whole of its baseline catch value. They move with its trips."""
    kept = np.divide(after.trips, before.trips, out=np.ones(len(after.trips)), where=before.trips > 0)
    return before.value * (1 - kept)


def profit_change(before: Industry, after: Industry, cost_shares: Floats | None) -> Floats:
    """`cost_shares` [run], of the baseline's catch value, take the place of the model's own costs."""
    saved = before.costs - after.costs if cost_shares is None else cost_shares * cost_saved(before, after)
    return after.value - before.value + saved
