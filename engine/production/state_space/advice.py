"""The years to come under a constant catch, and the largest catch that leaves the stock healthy."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from engine.compiled import Floats
from engine.messages import InputError, Message
from engine.production.findings import Projection, require_projectable
from engine.production.series import MAX_VALUE
from engine.production.settings import require_within
from engine.production.state_space.doubts import Doubts
from engine.production.state_space.layout import LAST_FISH
from engine.production.state_space.posterior import Posterior
from engine.production.uncertainty import LEVEL, Band, quantiles

CHANCE = 0.6  # as ICCAT asks of its management procedures
CHANCE_LIMITS = (0.05, 0.99)
ENVIRONMENT_LIMITS = (-2.0, 2.0)  # in standard deviations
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
    first_year: int  # of that catch
    year: int
    catch: float | None  # the largest that meets it, rounded down to three digits
    catches: Floats
    chances: Chances


class Stocks(NamedTuple):
    """The stocks that may be the true one. Each array is [draw]."""

    share: Floats  # of K, as the first year to come starts; like the next three
    hidden: Floats
    b_msy: Floats
    msy: Floats
    capacity: Floats
    r: Floats
    power: Floats  # m − 1, and never quite 0
    process_error: Floats
    persistence: Floats  # the correlation between one good or bad year and the next
    effect: Floats  # of the environment

    @classmethod
    def of(cls, fit: Posterior, doubts: Doubts) -> Self:
        paths, named = fit.paths, fit.modelled
        power = doubts.m - 1
        return cls(
            paths.shares[:, -1] * doubts.size,
            paths.hidden[:, -1] * np.minimum(doubts.size, 1),
            paths.b_msy[:, -1] * doubts.peak,
            paths.msy[:, -1] / doubts.productivity,
            named["K"] / doubts.size,
            named["r"] / doubts.fishing * doubts.m / named["m"],
            np.where(np.abs(power) < 1e-9, 1e-9, power),
            named["process_error"],
            doubts.persistence,
            named["environment_effect"],
        )

    def fished(self, share: Floats, catch: float | Floats) -> tuple[Floats, Floats]:
        """The accessible share of K after a year's growth and `catch`, and the catch that was there."""
        grown = share - self.r * share * np.expm1(self.power * np.log(share)) / self.power
        # Crowding brings a stock back to K. In a yearly step it could otherwise empty a fast-growing one.
        accessible = np.maximum(np.maximum(grown, np.minimum(share, 1)) - self.hidden, LAST_FISH)
        taken = np.minimum(catch, (accessible - LAST_FISH) * self.capacity)
        return accessible - taken / self.capacity, taken


@dataclass(frozen=True, eq=False)
class Future:
    """Every catch meets the same good and bad years, so chances change smoothly.

    interim_catch: one that is already set for the first year.
    environment: where the environment stays, in standard deviations. If None, it varies as it has done, with
        `environment_persistence` as the correlation between one year and the next.
    """

    first_year: int
    last_catch: float
    stocks: Stocks
    interim_catch: float | None = None
    environment: float | None = None
    environment_persistence: float = 0.0

    @classmethod
    def of(cls, fit: Posterior, doubts: Doubts) -> Self:
        past = fit.posed.model.environment
        persistence = float(past[1:] @ past[:-1] / (past @ past)) if past.any() else 0.0
        seen = fit.observations
        return cls(
            int(seen.years[-1]) + 1, float(seen.catch[-1]), Stocks.of(fit, doubts), None, None, persistence
        )

    def given(self, interim_catch: float | None = None, environment: float | None = None) -> Self:
        require_within(Message("The interim catch"), interim_catch, 0, MAX_VALUE)
        require_within(Message("The future environment"), environment, *ENVIRONMENT_LIMITS)
        return replace(self, interim_catch=interim_catch, environment=environment)

    @property
    def open_year(self) -> int:
        """The first whose catch is still to be decided."""
        return self.first_year + (self.interim_catch is not None)

    @property
    def msy(self) -> float:
        return float(np.median(self.stocks.msy * self.stocks.capacity))

    def project(self, level: float = 1.0, horizon: int = 10, catch: float | None = None) -> Outlook:
        """`catch` is in the user's unit. Without it, the catch is `level` times the last."""
        require_projectable(level, horizon, catch)
        wanted = self._plan(level * self.last_catch if catch is None else catch, horizon)
        ratios, taken = self._follow(wanted, self.shocks(horizon))
        tail = (1 - LEVEL) / 2
        levels = quantiles(ratios.T, (0.5, tail, 1 - tail, 0.25, 0.75))
        short = np.logical_or.accumulate(taken < wanted).mean(axis=1)
        years, chances = self.first_year + np.arange(horizon), self._chances(wanted, ratios)
        return Outlook(
            years,
            Band(*levels[:3]),
            Band.about_median(taken.T),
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
        if self.first_year + horizon <= self.open_year:
            raise InputError(
                "The catch of {year} is already set, so aim for a later year.", year=str(self.first_year)
            )
        shocks = self.shocks(horizon)

        def chances(catch: float) -> Chances:
            wanted = self._plan(catch, horizon)
            return self._chances(wanted, self._follow(wanted, shocks)[0])

        def meets(catch: float) -> bool:
            return bool(chances(catch).both[-1] >= chance)

        largest = None
        if meets(0):
            low, high = 0.0, self.msy
            while meets(high):
                low, high = high, 2 * high
            for _ in range(18):
                middle = (low + high) / 2
                low, high = (middle, high) if meets(middle) else (low, middle)
            largest = rounded_down(low)
        catches = self.steps(largest or 0)
        table = Chances(*np.swapaxes(list(map(chances, catches)), 0, 1))
        return Advice(chance, self.open_year, self.first_year + horizon - 1, largest, catches, table)

    def steps(self, at_least: float = 0) -> Floats:
        """About ten round catches, from none to beyond the MSY, the last catch and `at_least`."""
        top = max(1.3 * self.msy, 1.1 * self.last_catch, 1.1 * at_least)
        unit = 10 ** math.floor(math.log10(top / _TABLE_STEPS))
        step = next(size * unit for size in (1, 2, 2.5, 5, 10) if size * unit * 1.3 * _TABLE_STEPS >= top)
        return step * np.arange(math.ceil(top / step) + 1.0)

    def shocks(self, horizon: int) -> Floats:
        """[year, draw]: what multiplies biomass. A longer horizon keeps the shorter one's years."""
        stocks, shape = self.stocks, (horizon, len(self.stocks.r))
        logs = stocks.process_error * persistent_noise(0, shape, stocks.persistence)
        if self.environment is not None:
            logs += stocks.effect * self.environment
        elif stocks.effect.any():
            logs += stocks.effect * persistent_noise(1, shape, self.environment_persistence)
        return np.exp(logs)

    def _plan(self, catch: float, horizon: int) -> Floats:
        """[year, 1]."""
        wanted = np.full((horizon, 1), float(catch))
        if self.interim_catch is not None:
            wanted[0] = self.interim_catch
        return wanted

    def _follow(self, wanted: Floats, shocks: Floats) -> tuple[Floats, Floats]:
        """B/B_MSY as each year starts, and the catch that the stock can supply: [year, draw]."""
        shares, taken = np.empty((2, *shocks.shape))
        stocks, share = self.stocks, self.stocks.share
        for year, shock in enumerate(shocks):
            shares[year] = share
            left, taken[year] = stocks.fished(share, wanted[year])
            share = stocks.hidden + left * shock
        return shares / stocks.b_msy, taken

    def _chances(self, wanted: Floats, ratios: Floats) -> Chances:
        above, under = ratios >= 1, wanted <= ratios * (self.stocks.msy * self.stocks.capacity)
        return Chances(above.mean(axis=-1), under.mean(axis=-1), (above & under).mean(axis=-1))


def persistent_noise(seed: int, shape: tuple[int, int], persistence: float | Floats) -> Floats:
    """[year, draw]: standard normal values, with that correlation between one year and the next."""
    noise = np.random.default_rng(seed).standard_normal(shape)
    for year in range(1, len(noise)):
        noise[year] = persistence * noise[year - 1] + np.sqrt(1 - persistence**2) * noise[year]
    return noise


def rounded_down(value: float) -> float:
    """To three digits."""
    if not value:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(value)) - 2)
    return float(f"{math.floor(value / unit + 1e-9) * unit:.3g}")
