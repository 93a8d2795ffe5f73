"""Which assumption, pushed to one of its extremes, would turn a policy's gain into a loss, or the reverse."""

from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from engine.fleet.model.responses import Responses
from engine.fleet.policy.case import Case
from engine.fleet.policy.outcomes import NEGLIGIBLE, Outcome, Outputs, Trials


class Assumption(StrEnum):
    """The fields of `Responses`."""

    MADE_UP = "made_up"
    ENTRY = "entry"
    PRICES = "price_flexibility"
    REACH = "reach"
    INDUSTRY_COST = "industry_cost"


class Reversal(NamedTuple):
    assumption: Assumption
    value: float  # an extreme; for industry's costs, the share at which the nation breaks even
    of_income: bool  # what changes sign: the canoes' income, or else the nation's net benefit
    gains: bool  # whether it is a gain at that extreme, or above that share


_LEAST_REACH = 0.3
_ROUNDING = 1e-4  # of a negligible change: anything less has no sign
# In the order in which they are named.
_EXTREMES = (
    *((assumption, end) for assumption in tuple(Assumption)[:3] for end in (1.0, 0.0)),
    (Assumption.REACH, 1.0),
    (Assumption.REACH, _LEAST_REACH),
)


def reversals(outcome: Outcome) -> list[Reversal]:
    """In the model itself, moving one assumption at a time. Those of the income come first."""
    if not outcome.measures.levers:
        return []
    pushed, income = _extreme_trials(outcome.case).run(outcome.measures), outcome.outputs.income
    least = NEGLIGIBLE * abs(float(outcome.means(income)[0][0]))

    def opposed(own: float, other: float) -> bool:
        return own * other < 0 and abs(own) > least and abs(other) > _ROUNDING * least

    of_income, of_nation = (
        [
            Reversal(*end, is_income, bool(other > 0))
            for end, other in zip(_EXTREMES, others, strict=True)
            if opposed(own, other)
        ]
        for own, others, is_income in (
            (outcome.difference(income)[0], pushed.difference(income), True),
            (outcome.account.nation[0], pushed.account.nation, False),
        )
    )
    share = outcome.break_even_cost
    costs = [Reversal(Assumption.INDUSTRY_COST, share, False, outcome.cost_saved > 0)] if share else []
    return [*of_income, *costs, *of_nation]


@lru_cache(maxsize=8)
def _extreme_trials(case: Case) -> Trials:
    draws = tuple(_pushed(case, *extreme) for extreme in _EXTREMES)
    return Trials(case, (case.prepared,) * len(draws), draws, Outputs(case).accounts())


def _pushed(case: Case, assumption: Assumption, end: float) -> Responses:
    given = case.responses
    if assumption is not Assumption.REACH:
        # A value that is already past the upper extreme has none to be pushed to.
        return given.model_copy(update={assumption.value: end and max(end, getattr(given, assumption))})
    shares = dict(given.reach)
    reach = tuple((s.id, min(shares.get(s.id, 1), end) if end < 1 else 1) for s in case.model.stocks)
    return given.model_copy(update={"reach": reach})
