"""The options that hold up in every plausible model of the stock.

Catches cannot tell the last step's F, and reconstructed catches could have been otherwise. A plausible model
is one set of catches with one terminal F. They are a range of assumptions, not a sample with probabilities.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.compiled import Flags, Floats
from engine.octopus.advice import ALL_YEARS, CLOSURES, Analysis, Gains, Option, gains_of
from engine.octopus.catch import CatchAtAge
from engine.octopus.cohort import MAX_MORTALITY, MIN_TERMINAL_F, Rates

ADVISED = "advised"  # in place of a month, a length or a size: that of the advised option
TERMINAL_F_FACTORS = (1.0, 0.5, 2.0)
# Options this close cannot be told apart: the reconstruction misses cells left out of it by 0.8 points.
TIE_POINTS = 1.0


@dataclass(frozen=True, eq=False)
class Agreement:
    central: Analysis
    other_catches: tuple[CatchAtAge, ...] = ()  # with the same steps, ages and weights

    @cached_property
    def models(self) -> list[Analysis]:
        """Each set of catches with each terminal F. The first is `central`."""
        central, given = self.central, self.central.assumptions
        rates = dict.fromkeys(_scaled(given.terminal_f, factor) for factor in TERMINAL_F_FACTORS)
        assumed = [replace(given, terminal_f=rate) for rate in rates]
        catches = (central.catch, *self.other_catches)
        return [replace(central, catch=catch, assumptions=each) for catch in catches for each in assumed]

    @cached_property
    def gains(self) -> list[Gains]:
        """Of each model."""
        return [Gains(tuple(self.central.spared_ages), percent) for percent in self._percent]

    @cached_property
    def _percent(self) -> Floats:
        return gains_of(self.models)

    def of(self, option: Option) -> Floats:
        """(model, year then ALL_YEARS)"""
        return self._percent[:, *self.gains[0].place(option)]

    def worst_year(self, option: Option) -> int:
        """The place of the year with the lowest gain in any model."""
        return int(np.nanargmin(self.of(option)[:, :ALL_YEARS].min(axis=0)))

    @cached_property
    def shortfalls(self) -> Floats:
        """(closure, size): the most, in points, by which an option trails a model's own best."""
        overall = self._percent[..., ALL_YEARS]
        return (overall.max(axis=(1, 2), keepdims=True) - overall).max(axis=0)

    def shortfall(self, option: Option) -> float:
        return float(self.shortfalls[self.gains[0].place(option)])

    @cached_property
    def advised(self) -> Option:
        """Of the options tied for the least shortfall, the shortest closure, and then the smallest size."""
        tied = self._options(self.shortfalls <= self.shortfalls.min() + TIE_POINTS)
        return min(
            tied, key=lambda option: (option.closure.months, option.min_size_g, self.shortfall(option))
        )

    @cached_property
    def worst_years(self) -> Floats:
        """(closure, size): the lowest gain of any year in any model."""
        return np.fmin.reduce(self._percent[..., :ALL_YEARS].min(axis=0), axis=-1)

    @cached_property
    def safest(self) -> Option:
        """Of the options tied for the best worst year, that with the least shortfall.

        An option that loses is never tied with one that does not.
        """
        top = self.worst_years.max()
        return min(self._options(self.worst_years >= max(top - TIE_POINTS, min(top, 0))), key=self.shortfall)

    def leaders(self, count: int) -> list[Option]:
        """The options with the least shortfall, best first."""
        return self.gains[0].ranked(-self.shortfalls, count)

    def _options(self, flags: Flags) -> list[Option]:
        sizes = self.gains[0].sizes
        return [Option(CLOSURES[closure], sizes[size]) for closure, size in np.argwhere(flags).tolist()]


def _scaled(rates: Rates, factor: float) -> Rates:
    def one(rate: float) -> float:
        return rate if factor == 1 else min(max(factor * rate, MIN_TERMINAL_F), MAX_MORTALITY)

    return tuple(map(one, rates)) if isinstance(rates, tuple) else one(rates)
