"""A stock's yearly catch rate over all gears, and the effort that goes with it."""

from dataclasses import dataclass

import numpy as np

from engine.compiled import Floats
from engine.fleet.fitting.summaries import known_mean

LEVEL_YEARS = 3  # over which the index is averaged to compare one time with another
_ROUNDS = 30  # of iterative proportional fitting
_LEAST_ERROR, _USUAL_ERROR = 0.02, 0.4  # of the log of one period's catch rate


@dataclass(frozen=True, eq=False)
class Abundance:
    """Each array is [year]. The index has a mean of 1, and index × effort is the year's catch."""

    index: Floats  # NaN in a year with no catch rate
    error: Floats  # the standard error of its log, from the scatter within years
    effort: Floats  # in units of catch, with gaps filled
    season: float  # by how much the best months' catch rates pass the mean, as a share of it

    @property
    def share_of_peak(self) -> float:
        """The index of the last years over that of its best run of years."""
        known = self.index[~np.isnan(self.index)]
        levels = np.convolve(known, np.ones(min(LEVEL_YEARS, len(known))), "valid")
        return float(levels[-1] / levels.max())


def abundance_of(effort: Floats, rates: Floats, periods: int) -> Abundance | None:
    """From effort [step, stratum] and one stock's catch rates [step, stratum]. None if none was caught.

    A catch rate is taken as the year's index × the usual rate of its gear in its period, which is the
    log-linear model of a standardised CPUE. Gears therefore weigh as their catches do, whatever their units.
    """
    effort, rates = (values.reshape(-1, periods, values.shape[1]) for values in (effort, rates))
    effort = _filled(effort)
    surveyed = np.where(np.isnan(rates), 0.0, effort)
    catch = surveyed * np.nan_to_num(rates)  # [year, period, stratum]
    if not catch.sum() > 0:
        return None
    index = np.ones(len(catch))
    for _ in range(_ROUNDS):
        usual = _over(catch.sum(axis=0), np.tensordot(index, surveyed, 1))  # [period, stratum]
        weights = np.sum(surveyed * usual, axis=2)  # [year, period]
        index = _over(catch.sum(axis=(1, 2)), weights.sum(axis=1))
    known = weights.sum(axis=1) > 0
    level = index[known].mean()
    overall = _over(usual.sum(axis=0), np.sum(surveyed.any(axis=0), axis=0))  # [stratum]
    usual = np.where(surveyed.any(axis=0), usual, overall)
    errors = _errors(catch.sum(axis=2), weights * index[:, None])
    return Abundance(
        np.where(known, index / level, np.nan),
        errors,
        level * np.sum(effort * usual, axis=(1, 2)),
        _season(usual, overall, catch.sum(axis=(0, 1)), float(np.median(errors[known])), len(index)),
    )


def _filled(effort: Floats) -> Floats:
    """[year, period, stratum]: a gap takes its year's level × its period's usual share.

    A stratum with no effort at all counts 1 a period.
    """
    season = np.nan_to_num(known_mean(effort) / np.maximum(known_mean(known_mean(effort)), 1e-300), nan=1.0)
    covered = np.sum(~np.isnan(effort) * season, axis=1)
    levels, years = _over(np.nansum(effort, axis=1), covered), np.arange(len(effort))
    for level, known in zip(levels.T, covered.T > 0, strict=True):
        level[:] = np.interp(years, years[known], level[known]) if known.any() else 1.0
    return np.where(np.isnan(effort), levels[:, None] * season, effort)


def _errors(catch: Floats, expected: Floats) -> Floats:
    """[year], from catches [year, period]. A year that rests on a few periods is less sure."""
    totals = expected.sum(axis=1, keepdims=True)
    shares = _over(expected, totals)
    seen = expected > 0
    freedom = seen.sum() - seen.any(axis=0).sum() - seen.any(axis=1).sum() + 1
    scatter = _USUAL_ERROR
    if freedom >= 3:
        squares = np.sum(shares * (_over(catch, expected) - 1) ** 2) / seen.any(axis=1).sum()
        scatter = max(np.sqrt(squares * seen.sum() / freedom), _LEAST_ERROR)
    elif catch.shape[1] == 1:  # yearly series show no scatter; the assessment estimates all of their error
        scatter = _LEAST_ERROR
    return scatter * np.sqrt(np.where(seen.any(axis=1), np.sum(shares**2, axis=1), 1.0))


def _season(usual: Floats, overall: Floats, catches: Floats, error: float, years: int) -> float:
    """The amplitude of a sine with the variance of the usual rates [period, stratum], less their noise."""
    variance = np.mean((_over(usual, overall) - 1) ** 2, axis=0) @ catches / catches.sum()
    return float(np.sqrt(2 * max(variance - error**2 * len(usual) / years, 0.0)))


def _over(amount: Floats, base: Floats) -> Floats:
    return np.divide(amount, base, out=np.zeros(np.broadcast(amount, base).shape), where=base > 0)
