"""The years to come under a constant catch, and the largest catch that leaves the stock healthy."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.special import exprel

from engine.compiled import Floats
from engine.messages import Message
from engine.production.findings import Projection, require_projectable
from engine.production.settings import require_within
from engine.production.state_space._kernels import LAST_FISH
from engine.production.state_space.posterior import Posterior
from engine.production.uncertainty import LEVEL, Band, quantiles

CHANCE = 0.6  # as ICCAT asks of its management procedures
CHANCE_LIMITS = (0.05, 0.99)
_TABLE_STEPS = 10


class Chances(NamedTuple):
    """Each [..., year]."""

    above: Floats  # that the year starts with biomass at B_MSY or more
    under: Floats  # that its fishing rate is at most F_MSY
    both: Floats  # the green quadrant of the Kobe plot


@dataclass(frozen=True, eq=False)
class Outlook(Projection):
    middle_half: Floats  # [2, year]: the quartiles of B/B_MSY
    chances: Chances


@dataclass(frozen=True, eq=False)
class Advice:
    """The chances are [catch, year]. `catch` is None if even a closed fishery falls short of `chance`."""

    chance: float
    year: int
    catch: float | None  # the largest that meets it, rounded down to three digits
    catches: Floats
    chances: Chances


@dataclass(frozen=True, eq=False)
class Future:
    """Each array is [draw]. Every catch meets the same good and bad years, so chances change smoothly."""

    first_year: int
    last_catch: float
    share: Floats  # of K, as the first year starts; like the next three
    hidden: Floats
    b_msy: Floats
    msy: Floats
    capacity: Floats
    r: Floats
    power: Floats | None  # m − 1; None for Schaefer's curve
    process_error: Floats

    @classmethod
    def of(cls, fit: Posterior) -> Self:
        paths, named = fit.paths, fit.quantities
        return cls(
            int(fit.observations.years[-1]) + 1,
            float(fit.observations.catch[-1]),
            paths.shares[:, -1].copy(),
            paths.hidden[:, -1].copy(),
            paths.b_msy[:, -1].copy(),
            paths.msy[:, -1].copy(),
            named["K"],
            named["r"],
            None if np.allclose(named["m"], 2) else named["m"] - 1,
            named["process_error"],
        )

    def project(self, level: float = 1.0, horizon: int = 10, catch: float | None = None) -> Outlook:
        """`catch` is in the user's unit. Without it, the catch is `level` times the last."""
        require_projectable(level, horizon, catch)
        catch = level * self.last_catch if catch is None else catch
        shares, taken = self._follow(catch, self._shocks(horizon))
        tail = (1 - LEVEL) / 2
        levels = quantiles((shares / self.b_msy).T, (0.5, tail, 1 - tail, 0.25, 0.75))
        short = np.logical_or.accumulate(taken < catch / self.capacity).mean(axis=1)
        years, chances = self.first_year + np.arange(horizon), self._chances(catch, shares)
        return Outlook(
            years,
            Band(*levels[:3]),
            Band.about_median((taken * self.capacity).T),
            float(chances.above[-1]),
            float(short[-1]),
            int(years[short >= 0.5][0]) if short[-1] >= 0.5 else None,
            levels[3:],
            chances,
        )

    def advise(self, chance: float = CHANCE, horizon: int = 10) -> Advice:
        """For the chance that the last of `horizon` years is neither overfished nor overfishing."""
        require_within(Message("The chance"), chance, *CHANCE_LIMITS)
        require_projectable(1, horizon, None)
        shocks = self._shocks(horizon)

        def meets(catch: float) -> bool:
            return bool(self._chances(catch, self._follow(catch, shocks)[0][-1]).both >= chance)

        largest = None
        if meets(0):
            low, high = 0.0, float(np.median(self.msy * self.capacity))
            while meets(high):
                low, high = high, 2 * high
            for _ in range(18):
                middle = (low + high) / 2
                low, high = (middle, high) if meets(middle) else (low, middle)
            largest = _rounded_down(low)
        catches = self.steps(largest or 0)
        rows = [self._chances(catch, self._follow(catch, shocks)[0]) for catch in catches]
        table = Chances(*np.swapaxes(rows, 0, 1))
        return Advice(chance, self.first_year + horizon - 1, largest, catches, table)

    def steps(self, at_least: float = 0) -> Floats:
        """About ten round catches, from none to beyond the MSY, the last catch and `at_least`."""
        top = max(1.3 * float(np.median(self.msy * self.capacity)), 1.1 * self.last_catch, 1.1 * at_least)
        unit = 10 ** math.floor(math.log10(top / _TABLE_STEPS))
        step = next(size * unit for size in (1, 2, 2.5, 5, 10) if size * unit * 1.3 * _TABLE_STEPS >= top)
        return step * np.arange(math.ceil(top / step) + 1.0)

    def _shocks(self, horizon: int) -> Floats:
        """[year, draw]. A longer horizon keeps the shorter one's years."""
        return np.exp(self.process_error * np.random.default_rng(0).standard_normal((horizon, len(self.r))))

    def _follow(self, catch: float, shocks: Floats) -> tuple[Floats, Floats]:
        """Biomass as each year starts, and the catch that it can supply: [year, draw], as shares of K."""
        shares, taken = np.empty((2, *shocks.shape))
        share, wanted = self.share, catch / self.capacity
        for year, shock in enumerate(shocks):
            room = 1 - share if self.power is None else -np.log(share) * exprel(self.power * np.log(share))
            accessible = np.maximum(share * (1 + self.r * room) - self.hidden, LAST_FISH)
            shares[year], taken[year] = share, np.minimum(wanted, accessible - LAST_FISH)
            share = self.hidden + (accessible - taken[year]) * shock
        return shares, taken

    def _chances(self, catch: float, shares: Floats) -> Chances:
        ratio = shares / self.b_msy
        above, under = ratio >= 1, catch <= ratio * (self.msy * self.capacity)
        return Chances(above.mean(axis=-1), under.mean(axis=-1), (above & under).mean(axis=-1))


def _rounded_down(value: float) -> float:
    if not value:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(value)) - 2)
    return float(f"{math.floor(value / unit) * unit:.3g}")
