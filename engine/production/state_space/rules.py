"""Harvest rules: how each sets a year's catch from what a manager can know, and its wording for a decree."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, NamedTuple, Self

import numpy as np

from engine.compiled import Floats
from engine.messages import Message, translatable
from engine.production.observations import Name
from engine.production.settings import require_within
from engine.production.state_space.advice import rounded_down

FRACTILE = 0.35  # as ICES advises from production models
MAX_CHANGE = 0.2
MAX_FIRST_RISE = 0.2  # over recent catches, whatever the rule
INDEX_YEARS = 5  # the trend compares the last two values with the three before
RATE_LIMITS, TRIGGER_LIMITS, CHANGE_LIMITS = (0.0, 2.0), (0.0, 2.0), (0.01, 1.0)


class Kind(StrEnum):
    FRACTILE = "fractile"
    INDEX = "index"
    TREND = "trend"
    CONSTANT = "constant"


RULE_NAMES = {
    Kind.FRACTILE: translatable("Assessment rule"),
    Kind.INDEX: translatable("Index rule"),
    Kind.TREND: translatable("Trend rule"),
    Kind.CONSTANT: translatable("Constant catch"),
}


class Benchmarks(NamedTuple):
    """The figures that a decree fixes today, in the user's units."""

    msy: float
    index_name: Name
    index_at_msy: float  # its value when biomass is at B_MSY
    catch_per_index: float  # at F_MSY


class Knowledge(NamedTuple):
    """What the manager knows when a catch is set. Each is one number, or [draw]."""

    last_catch: Floats
    index_values: Floats  # [INDEX_YEARS, ...], the latest last
    # The assessment's `FRACTILE` of the catch at F_MSY, and of B/B_MSY, in the year to be fished.
    catch_at_f_msy: Floats
    biomass_ratio: Floats


@dataclass(frozen=True)
class Rule:
    """rate: a multiple of F_MSY; for a constant catch, of MSY; for the trend rule, of the trend's catch.

    trigger: the B/B_MSY under which the catch is cut in proportion.
    max_change: the largest yearly change in the catch, as a share of it. Under B_MSY it may fall faster.
    """

    kind: Kind
    rate: float
    trigger: float
    max_change: float = MAX_CHANGE

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", Kind(self.kind))
        require_within(Message("The rule's rate"), self.rate, *RATE_LIMITS)
        require_within(Message("The rule's trigger"), self.trigger, *TRIGGER_LIMITS)
        require_within(Message("The largest yearly change"), self.max_change, *CHANGE_LIMITS)

    def but(
        self, rate: float | None = None, trigger: float | None = None, max_change: float | None = None
    ) -> Self:
        """With those that are given."""
        given = {"rate": rate, "trigger": trigger, "max_change": max_change}
        changes: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
        return replace(self, **changes)

    def catch(self, known: Knowledge, marks: Benchmarks) -> Floats:
        highest = known.last_catch * (1 + self.max_change)
        if self.kind is Kind.CONSTANT:
            return np.minimum(self.rate * marks.msy, highest)
        if self.kind is Kind.FRACTILE:
            full, level = known.catch_at_f_msy, known.biomass_ratio
        else:
            recent = (known.index_values[-1] + known.index_values[-2]) / 2
            level = recent / marks.index_at_msy
            if self.kind is Kind.INDEX:
                full = marks.catch_per_index * recent
            else:
                full = known.last_catch * recent / known.index_values[:-2].mean(axis=0)
        cut = np.minimum(level / self.trigger, 1) if self.trigger else 1.0
        lowest = known.last_catch * (1 - self.max_change) * (level >= self._levels[1])
        return np.minimum(np.maximum(self.rate * full * cut, lowest), highest)

    def wording(self, marks: Benchmarks, unit: str = "") -> Message:
        """One sentence. `unit` is that of the catches."""
        if self.kind is Kind.CONSTANT:
            return Message(
                "The catch is {catch} every year, reached by rises of at most {change:.0%} a year.",
                catch=_amount(self.rate * marks.msy, unit),
                change=self.max_change,
            )
        rate, index = self.rate, marks.index_name
        if self.kind is Kind.FRACTILE:
            basis = Message("{rate:.0%} of the assessed catch at F_MSY (35th percentile)", rate=rate)
            measure = Message("the biomass")
            trigger, ample = map(_share_of_b_msy, self._levels)
        else:
            if self.kind is Kind.INDEX:
                basis = Message(
                    "{catch} times the mean of the last two values of “{index}”",
                    catch=_amount(rate * marks.catch_per_index, unit),
                    index=index,
                )
            else:
                basis = Message(
                    "{rate:.0%} of the last, times the mean of the last two values of “{index}” over that of "
                    "the three before",
                    rate=rate,
                    index=index,
                )
            measure = Message("the two-year mean")
            trigger, ample = (_amount(level * marks.index_at_msy) for level in self._levels)
        if self.trigger:
            basis = Message(
                "{basis}, cut in proportion when {measure} is under {trigger}",
                basis=basis,
                measure=measure,
                trigger=trigger,
            )
        return Message(
            "Each year's catch is {basis}; it may rise by at most {change:.0%} a year, and falls by more "
            "only when {measure} is under {ample}.",
            basis=basis,
            change=self.max_change,
            measure=measure,
            ample=ample,
        )

    @property
    def _levels(self) -> tuple[float, float]:
        """The B/B_MSY under which the catch is cut, and that under which it may fall without limit."""
        return self.trigger, max(self.trigger, 1.0)


# The fractile rule's settings, and the trend rule's as its fallback, are tested by `scripts/check_advice.py`.
STANDARD = {
    Kind.FRACTILE: Rule(Kind.FRACTILE, rate=0.9, trigger=0.4),
    Kind.INDEX: Rule(Kind.INDEX, rate=0.7, trigger=0.4),
    Kind.TREND: Rule(Kind.TREND, rate=0.96, trigger=0.4),
    Kind.CONSTANT: Rule(Kind.CONSTANT, rate=0.7, trigger=0.0),
}


def _share_of_b_msy(share: float) -> Message:
    return Message("B_MSY") if share == 1 else Message("{share:.0%} of B_MSY", share=share)


def _amount(value: float, unit: str = "") -> Message:
    figure = Message("{value:,.12g}", value=rounded_down(value))
    return Message("{figure} {unit}", figure=figure, unit=unit) if unit else figure
