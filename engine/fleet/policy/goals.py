"""What a policy must achieve, and how far an outcome is from each goal."""

import math
from enum import StrEnum
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from engine.compiled import Floats
from engine.fleet.model.fields import Amount, Frozen, Id, Share
from engine.fleet.model.fishery import MAX_STOCKS
from engine.fleet.policy.outcomes import Effects, Outcome, relative

ROUNDING = 1e-9  # a goal missed by less than this share is met


class Aim(StrEnum):
    STOCK = "stock"  # its status in the last year is at least the level
    INDUSTRY = "industry"  # the value of its catch within reach is at least this share of the baseline's
    LOSS = "loss"  # no canoe fleet loses more than this share of its income
    BUDGET = "budget"  # the state pays at most this much a year


class Goal(NamedTuple):
    aim: Aim
    level: float
    stock: str = ""


class Goals(Frozen):
    """A stock's floor must hold in the model itself, and in `confidence` of its members, over half at least.

    The other goals are judged on the model itself. None sets no goal.
    """

    keep: Annotated[tuple[tuple[Id, Share], ...], Field(max_length=MAX_STOCKS)] = ()
    confidence: Annotated[float, Field(ge=0.5, le=1)] = 0.5
    keep_industrial: Annotated[float, Field(ge=0, le=10)] | None = None
    max_loss: Share | None = None
    budget: Amount | None = None

    def listed(self) -> tuple[Goal, ...]:
        others = {Aim.INDUSTRY: self.keep_industrial, Aim.LOSS: self.max_loss, Aim.BUDGET: self.budget}
        return (
            *(Goal(Aim.STOCK, floor, stock) for stock, floor in self.keep),
            *(Goal(aim, level) for aim, level in others.items() if level is not None),
        )

    def needed(self, members: int) -> int:
        """In how many of this many members a floor must hold."""
        return min(max(math.ceil(self.confidence * members - ROUNDING), members // 2 + 1), members)

    def assured(self, statuses: Floats) -> float:
        """The highest floor that enough of these members keep."""
        return float(np.sort(statuses)[-self.needed(len(statuses))])


def attained(goal: Goal, effects: Effects) -> Floats:
    """[run]: what to set beside the goal's level."""
    if goal.aim is Aim.STOCK:
        return effects.status(goal.stock)
    if goal.aim is Aim.BUDGET:
        return effects.state_cost
    if goal.aim is Aim.INDUSTRY:
        return 1 + np.nan_to_num(relative(*effects.industrial_value))
    changes = np.array([effects.change(fleet) for fleet in effects.outputs.fleets.values()])
    return -np.nan_to_num(np.fmin.reduce(changes))


def reached(goal: Goal, outcome: Outcome, goals: Goals) -> float:
    """What the model itself attains; for a floor, no more than enough of its members do."""
    own, *members = attained(goal, outcome).tolist()
    return float(min(own, goals.assured(np.array(members))) if members and goal.aim is Aim.STOCK else own)


def gap_to(goal: Goal, values: Floats | float, income: float) -> Floats:
    """Above 0 if the goal is missed. Money counts as a share of the baseline's `income`, so that gaps add."""
    gap = goal.level - values if goal.aim in (Aim.STOCK, Aim.INDUSTRY) else values - goal.level
    return np.asarray(gap / (abs(income) or 1) if goal.aim is Aim.BUDGET else gap)


def shortfall(gap: Floats) -> Floats:
    return np.where(gap > ROUNDING, gap, 0.0)


def missed(goals: Goals, outcome: Outcome) -> list[Goal]:
    income = float(outcome.means(outcome.outputs.income)[0][0])
    return [goal for goal in goals.listed() if shortfall(gap_to(goal, reached(goal, outcome, goals), income))]
