"""Plain summaries of a survey."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from engine.compiled import Flags, Floats
from engine.fleet.results.series import SurveySeries

# A catch is stray under this share of both its stratum's and its stock's; or under the next, if it is rare.
_STRAY, _STRAY_IF_RARE, _RARE = 0.002, 0.05, 2


def fished_rates(survey: SurveySeries) -> Floats:
    """[step, stratum, stock]: a catch rate where no one fished is no observation."""
    return np.where((survey.effort == 0)[..., None], np.nan, survey.cpue)


def known_mean(values: Floats) -> Floats:
    """Along the first axis, skipping what is missing; NaN where all is."""
    counts = np.sum(~np.isnan(values), axis=0)
    return np.nansum(values, axis=0) / np.where(counts > 0, counts, np.nan)


def mean_rates(survey: SurveySeries) -> Floats:
    """[stratum, stock]: the mean catch rate while anyone fished; 0 where none is reported."""
    return np.nan_to_num(known_mean(fished_rates(survey)))


def stray_records(survey: SurveySeries) -> Flags:
    """[stratum, stock]: catches too slight to tie a fleet to a stock, which a limit on it would then stop."""
    effort = np.where(
        np.isnan(survey.effort), np.nan_to_num(known_mean(survey.effort), nan=1.0), survey.effort
    )
    catches = np.nan_to_num(effort[..., None] * survey.cpue)
    totals = catches.sum(axis=0)
    share = np.where(np.count_nonzero(catches, axis=0) <= _RARE, _STRAY_IF_RARE, _STRAY)
    return (totals > 0) & (totals < share * np.minimum(totals.sum(axis=0), totals.sum(axis=1, keepdims=True)))


def running_mean(values: Floats, steps: int) -> Floats:
    """[step, …]: centred over `steps` steps, skipping what is missing."""
    sums, counts = (
        uniform_filter1d(part, steps, axis=0, mode="constant")
        for part in (np.nan_to_num(values), 1.0 * ~np.isnan(values))
    )
    return np.divide(sums, counts, out=np.full_like(sums, np.nan), where=counts > 0.5 / steps)
