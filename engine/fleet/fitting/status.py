"""How depleted a stock is: a Bayesian Schaefer model of its yearly catch rates, driven by effort.

With b the biomass as a share of capacity and α the share out of reach, this is equation 7 for one gear:

    db/dt = r·b·(1 − b) − F·(b − α),   F ∝ effort·exp(creep·t),   catch rate ∝ (b − α)·exp(creep·t)

The prior is an arcsine on the first depletion, and nearly flat in the log of its change since. Level series
then say nothing about the status, where a prior on F would favour a healthy stock. The posterior is found by
importance sampling on a fixed sequence, so the same series always give the same draws.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import expit, log_ndtr, logit, logsumexp, ndtri

from engine.compiled import Floats
from engine.fleet.fitting.abundance import LEVEL_YEARS, Abundance
from engine.fleet.results.ensemble import band

UNKNOWN = (0.0, 1.0)  # bounds on the last year's depletion that say nothing
FIRST_DEPLETION = (0.09, 0.98)
_SCARCE = 0.05  # the depletion whose prior weight is halved: few fisheries go on with so little
GROWTH_RATE, GROWTH_SPREAD = 0.55, 0.5  # the median a year, and the standard deviation of its log
CREEP_SPREADS = (0.0075, 0.015)  # down and up, a year, in the log of catchability: gear seldom gets worse
_CHANGE_SPREAD, _MOST_CHANGE_SPREAD = 0.15, 2.0  # of the log of the stock within reach: a year, and in all
_LEAST_REFUGE, _MOST_REFUGE = (
    0.1,
    0.5,
)  # the prior's top, as a share of the stock: with no season, and at most
_MOST_MORTALITY = 4.0  # times r, at the mean effort
_PROCESS_ERRORS = np.geomspace(0.02, 1.0, 7)  # standard deviations of a year's log catch rate, equally likely
_PERSISTENCES = (0.3, 0.7)  # their correlations from one year to the next, equally likely
_SMOOTHING = 1 / 6  # of the series' length: the standard deviation of the weights in effort's trend
_OVERSHOOT = 0.2  # in logs: how far a run of good years may take a stock past its capacity
_FLOOR = 0.01  # of the mean index, added before taking logs
_EXTREMES = (0.002, 0.995)  # of the last year's depletion
_NARROWEST = 0.01  # bounds
_TRIALS = (1000, 4000)  # in the round that finds the change, and in the one that is kept
_KEPT = 400
_SECANT_STEPS = 5


class Draw(NamedTuple):
    """One plausible history of a stock."""

    growth_rate: float  # a year
    capacity: float  # in units of catch
    refuge: float  # α
    initial: float  # depletion, as the series begin
    depletion: Floats  # [year], the year's mean


@dataclass(frozen=True, eq=False)
class Assessment:
    """Equally likely draws, from the most depleted in the last year to the least."""

    growth_rate: Floats  # [draw]
    capacity: Floats  # [draw]
    refuge: Floats  # [draw]
    creep: Floats  # [draw]
    initial: Floats  # [draw]
    depletion: Floats  # [draw, year]
    seen: Abundance

    def at(self, quantile: float) -> Draw:
        return self._draw(min(int(quantile * len(self.initial)), len(self.initial) - 1))

    @property
    def last_range(self) -> tuple[float, float]:
        """The middle 90 % of the last year's depletion."""
        low, _, high = band(self.depletion[:, -1:])
        return float(low[0]), float(high[0])

    @cached_property
    def central(self) -> Draw:
        """Of the draws near the median status, the most typical in all else."""
        traits = np.column_stack((np.log(self.growth_rate), self.refuge, self.creep, self.initial))
        middle = slice(len(traits) * 9 // 20, len(traits) * 11 // 20 + 1)
        gaps = (traits[middle] - np.median(traits, axis=0)) / np.maximum(traits.std(axis=0), 1e-9)
        return self._draw(middle.start + int(np.sum(gaps**2, axis=1).round(9).argmin()))

    def _draw(self, i: int) -> Draw:
        numbers = (self.growth_rate[i], self.capacity[i], self.refuge[i], self.initial[i])
        growth_rate, capacity, refuge, initial = map(float, numbers)
        return Draw(growth_rate, capacity, refuge, initial, self.depletion[i])


class _Trials(NamedTuple):
    """Each is [trial], but `depletion`, which is [trial, year]."""

    growth_rate: Floats
    refuge: Floats
    creep: Floats
    initial: Floats
    depletion: Floats
    landed: Floats  # in all, as a share of capacity
    change: Floats  # in the log of the catch rate, from the start to the last year
    weight: Floats  # they sum to 1


def assess(seen: Abundance, bounds: tuple[float, float] = UNKNOWN) -> Assessment:
    """`bounds` hold the last year's depletion."""
    middle = float(np.clip(np.mean(bounds), _EXTREMES[0] + _NARROWEST / 2, _EXTREMES[1] - _NARROWEST / 2))
    low = min(max(bounds[0], _EXTREMES[0]), middle - _NARROWEST / 2)
    high = max(min(bounds[1], _EXTREMES[1]), middle + _NARROWEST / 2)
    logs = np.log(seen.index[~np.isnan(seen.index)] + _FLOOR)
    centre, scale = float(logs[-2:].mean() - logs[:2].mean()), 0.3
    for count in _TRIALS:
        trials = _weighed(seen, (low, high), count, centre, scale)
        centre = float(trials.weight @ trials.change)
        scale = 0.7 * float(np.sqrt(trials.weight @ (trials.change - centre) ** 2)) + 0.02
    order = np.argsort(trials.depletion[:, -1], kind="stable")
    places = np.searchsorted(np.cumsum(trials.weight[order]), (np.arange(_KEPT) + 0.5) / _KEPT)
    kept = _Trials._make(field[order[places]] for field in trials)
    catch = float(np.nan_to_num(seen.index, nan=1.0) @ seen.effort)
    return Assessment(
        kept.growth_rate, catch / kept.landed, kept.refuge, kept.creep, kept.initial, kept.depletion, seen
    )


def _weighed(
    seen: Abundance, bounds: tuple[float, float], count: int, centre: float, scale: float
) -> _Trials:
    """Trials from the prior, but for the change in catch rate: it is logistic, with this centre and scale."""
    points, years = _spread_points(count), len(seen.index)
    least = min(FIRST_DEPLETION[0], bounds[1] / 2)
    initial = least + (FIRST_DEPLETION[1] - least) * np.sin(points[0] * np.pi / 2) ** 2
    growth_rate = GROWTH_RATE * np.exp(GROWTH_SPREAD * ndtri(points[1]))
    creep = ndtri(points[2]) * np.where(points[2] < 0.5, *CREEP_SPREADS)
    pressure = _pressure(seen.effort, creep, points[5])
    # A season of catch rates may be fish moving out of reach, and then they fall faster than the stock.
    top = min(_LEAST_REFUGE + seen.season, _MOST_REFUGE)
    refuge = np.maximum(top * points[3] ** 2, 1e-3) * np.minimum(initial, bounds[1])

    unchanged = np.log(initial - refuge) - creep * (years - 0.5)  # ln(b − α) in the last year
    low, high = (
        expit((np.log(np.maximum(bound - refuge, 1e-9)) - unchanged - centre) / scale) for bound in bounds
    )
    chance = np.clip(low + (high - low) * points[4], 1e-300, 1 - 1e-15)
    change = centre + scale * logit(chance)
    aim = np.log(
        np.clip(refuge + np.exp(unchanged + change), np.maximum(bounds[0], 1.001 * refuge), bounds[1])
        - refuge
    )
    mortality, depletion = _reaching(aim, initial, growth_rate, refuge, pressure)

    within_reach = np.log(np.maximum(depletion - refuge[:, None], 1e-300))
    spread = min(_CHANGE_SPREAD * years, _MOST_CHANGE_SPREAD)
    prior = -(((aim - np.log(initial - refuge)) / spread) ** 2) / 2
    prior -= np.log1p((_SCARCE / np.maximum(depletion[:, -1], 1e-9)) ** 2)
    prior += _below_its_peak(seen, within_reach[:, -1] - np.log1p(-refuge))
    proposal = np.log(chance) + np.log1p(-chance) - np.log(np.maximum(high - low, 1e-300))
    # No fishing can reach some aims. The penalty is finite so that the nearest win if none is reached.
    missed = 1e3 * np.maximum(np.abs(within_reach[:, -1] - aim) - 0.01, 0)
    score = _likelihood(seen, within_reach + creep[:, None] * np.arange(years)) + prior - proposal - missed
    weight = np.exp(score - logsumexp(score))
    landed = mortality * np.sum(pressure.T * np.exp(within_reach), axis=1)
    return _Trials(growth_rate, refuge, creep, initial, depletion, landed, aim - unchanged, weight)


def _below_its_peak(seen: Abundance, log_share: Floats) -> Floats:
    """[trial]: the log chance that the stock within reach can now be this share of its unfished size.

    A stock is seldom above capacity, so one whose catch rates are a third of their peak is under about a
    third of it, even where effort does not explain the fall. The likelihood alone would call that noise.
    """
    logs = np.log(seen.index[~np.isnan(seen.index)] + _FLOOR)
    if len(logs) <= LEVEL_YEARS:
        return np.zeros_like(log_share)
    noise = np.median(np.abs(np.diff(logs))) / (np.sqrt(2) * ndtri(0.75))  # of one year, from their steps
    doubt = np.hypot(_OVERSHOOT / 2, noise * np.sqrt(2 / LEVEL_YEARS))
    return log_ndtr((np.log(seen.share_of_peak + _FLOOR) + _OVERSHOOT - log_share) / doubt)


def _spread_points(count: int) -> Floats:
    """[6, point] in (0, 1), spread more evenly than random ones: a Kronecker sequence."""
    steps: Floats = np.sqrt([2.0, 3, 5, 7, 11, 13])
    return np.mod(0.5 + np.outer(steps, np.arange(1.0, count + 1)), 1.0)


def _pressure(effort: Floats, creep: Floats, real: Floats) -> Floats:
    """[year, trial]: F over its value at the mean effort in the middle year.

    Only the share `real` [trial] of effort's swings about its trend is fishing; the rest is the survey's
    coverage. Otherwise a busy year of sampling that leaves catch rates level would prove a stock healthy.
    """
    years = np.arange(len(effort)) - (len(effort) - 1) / 2
    trend = gaussian_filter1d(effort, max(len(effort) * _SMOOTHING, 1.0), mode="reflect")
    mixed = trend[:, None] + (effort - trend)[:, None] * real
    return mixed / effort.mean() * np.exp(years[:, None] * creep)


def _reaching(
    aim: Floats, initial: Floats, growth_rate: Floats, refuge: Floats, pressure: Floats
) -> tuple[Floats, Floats]:
    """The mortality [trial] at which ln(b − α) is `aim` in the last year, and its depletion [trial, year]."""

    def gap_at(mortality: Floats) -> tuple[Floats, Floats]:
        depletion = history(initial, growth_rate, refuge, mortality * pressure)
        return np.log(np.maximum(depletion[-1] - refuge, 1e-300)) - aim, depletion

    limits = 1e-3 * growth_rate, _MOST_MORTALITY * growth_rate
    before = np.clip(growth_rate * (1 - refuge - np.exp(aim)), *limits)  # in balance at the aim
    mortality, earlier = 1.2 * before, gap_at(before)[0]
    for _ in range(_SECANT_STEPS - 1):
        gap = gap_at(mortality)[0]
        step = np.divide(gap * (mortality - before), earlier - gap, out=0 * gap, where=earlier != gap)
        before, earlier, mortality = mortality, gap, np.clip(mortality + step, *limits)
    return mortality, gap_at(mortality)[1].T


def history(initial: Floats, growth_rate: Floats, refuge: Floats, mortality: Floats) -> Floats:
    """Mean depletion [year, trial] under F [year, trial], by the closed form of equation 7 over a year."""
    net = growth_rate - mortality
    rate = np.sqrt(net**2 + 4 * growth_rate * mortality * refuge) + 1e-9
    balance, weight = (net + rate) / (2 * growth_rate), -np.expm1(-rate) / rate
    bends, depletion = np.empty_like(net), initial
    for year in range(len(net)):
        gap = depletion - balance[year]
        bends[year] = growth_rate * gap * weight[year]
        depletion = balance[year] + gap * (1 - rate[year] * weight[year]) / (1 + bends[year])
    return balance + np.log1p(bends) / growth_rate


def _likelihood(seen: Abundance, predicted: Floats) -> Floats:
    """[trial], in logs, from log catch rates [trial, year]. Their level and the process error are unknown."""
    years = np.flatnonzero(~np.isnan(seen.index))
    rates = np.exp(predicted[:, years] - predicted[:, years].max(axis=1, keepdims=True))
    errors = np.log((seen.index[years] + _FLOOR) / (rates / rates.mean(axis=1, keepdims=True) + _FLOOR))
    lags = np.abs(years[:, None] - years)
    scores = []
    for size, persistence in product(_PROCESS_ERRORS, _PERSISTENCES):
        covariance = size**2 * persistence**lags + np.diag(seen.error[years] ** 2)
        precision = np.linalg.inv(covariance)
        total, by_year = precision.sum(), precision.sum(axis=0)
        squares = np.einsum("ij,ij->i", errors @ (precision - np.outer(by_year, by_year) / total), errors)
        scores.append(-(squares + np.linalg.slogdet(covariance)[1] + np.log(total)) / 2)
    return logsumexp(scores, axis=0)
