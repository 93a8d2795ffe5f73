"""From yearly records to the series that is fitted: lag weights, gaps and checks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.compiled import Flags, Floats, Ints
from engine.messages import InputError, Message

MIN_YEARS = 6
FEW_YEARS = 12
MAX_YEARS = 300
MAX_LAG_WEIGHTS = 10
# Sizes are bounded so that sums of squares neither overflow nor vanish.
LARGEST_VALUE = 1e15
SMALLEST_VALUE = 1e-15


@dataclass(frozen=True, eq=False)
class Records:
    """One row a year, in any order and any units. NaN is a blank; `wind` is any environmental index."""

    year: Ints
    catch: Floats
    effort: Floats
    wind: Floats
    cpue: Floats | None = None  # catch / effort as its source rounds it
    summer_wind: Floats | None = None


@dataclass(frozen=True, eq=False)
class WindSeries:
    """The complete years, in order, with `wind` already weighted over its lags."""

    year: Ints
    catch: Floats
    effort: Floats
    cpue: Floats
    wind: Floats
    summer_wind: Floats | None = None  # may have blanks
    warnings: tuple[Message, ...] = ()

    def select(self, kept: Flags) -> "WindSeries":
        columns = (self.catch[kept], self.effort[kept], self.cpue[kept], self.wind[kept])
        return WindSeries(
            self.year[kept], *columns, None if self.summer_wind is None else self.summer_wind[kept]
        )

    def typical_winds(self) -> tuple[float, float, float]:
        """Weak, average and strong: the means of the years under the mean, of all, and of those over it."""
        score = standardised(self.wind)
        weak, strong = self.wind[score < -1e-9], self.wind[score > 1e-9]
        return float(weak.mean()), float(self.wind.mean()), float(strong.mean())


def standardised(values: Floats) -> Floats:
    return (values - values.mean()) / values.std()


def is_constant(values: Floats) -> bool:
    return bool(np.ptp(values) <= 1e-9 * max(np.abs(values).max(), SMALLEST_VALUE**2))


def prepare(records: Records, lag_weights: Sequence[float] = (1.0,)) -> WindSeries:
    """Weight the index over this year and earlier ones, and keep the years that have all they need.

    The weights (2, 1) give equation 4 of Fréon (1983). Each year left out is named in a warning.
    """
    wind, lag_warnings = _lagged_wind(records, _normalised(lag_weights))
    fished = ~np.isnan(records.catch) & (records.effort > 0)
    order = np.argsort(records.year)
    rows = order[(fished & ~np.isnan(wind))[order]]

    # A row with an index alone is there to feed the lag, so it needs no warning.
    index_only = np.isnan(records.catch) & np.isnan(records.effort)
    warnings = lag_warnings
    if (unusable := ~fished & ~index_only).any():
        years = _listed(records.year[unusable])
        warnings.append(
            Message("Left out, for a blank catch or a blank or zero effort: {years}.", years=years)
        )
    if len(rows) < MIN_YEARS:
        raise InputError(
            "Too few years: {count} have a catch, an effort and an index for each lag, "
            "and at least {needed} are needed.",
            count=len(rows),
            needed=MIN_YEARS,
        )
    if len(rows) < FEW_YEARS:
        warnings.append(Message("Only {count} years are fitted: every figure is fragile.", count=len(rows)))

    catch, effort = records.catch[rows], records.effort[rows]
    cpue = catch / effort
    if records.cpue is not None:
        if np.allclose(records.cpue[rows], cpue, rtol=0.02, atol=0):
            cpue = records.cpue[rows]
        else:
            warnings.append(
                Message("The CPUE column is not catch ÷ effort in every year, so it is not used.")
            )
    summer = None if records.summer_wind is None else records.summer_wind[rows]
    series = WindSeries(records.year[rows], catch, effort, cpue, wind[rows], summer, tuple(warnings))
    _check_contrast(series)
    return series


def _normalised(lag_weights: Sequence[float]) -> Floats:
    weights = np.asarray(lag_weights, dtype=float)
    if len(weights) > MAX_LAG_WEIGHTS:
        raise InputError("Give at most {limit} lag weights.", limit=MAX_LAG_WEIGHTS)
    if not (np.isfinite(weights).all() and (weights >= 0).all() and weights.any()):
        raise InputError("Lag weights must be zero or more, and at least one must be above zero.")
    weights = weights / weights.max()
    return weights / weights.sum()


def _lagged_wind(records: Records, weights: Floats) -> tuple[Floats, list[Message]]:
    """Lags count calendar years, not rows, so that a missing year is never bridged."""
    known = {
        int(year): wind for year, wind in zip(records.year, records.wind, strict=True) if not np.isnan(wind)
    }
    lags = np.flatnonzero(weights)
    needed = records.year[:, None] - lags
    winds = np.array([known.get(int(year), np.nan) for year in needed.flat]).reshape(needed.shape)
    absent = np.isnan(winds) & (records.effort > 0)[:, None]
    too_early = absent & (needed < min(known, default=0)) & (lags > 0)

    warnings = []
    if too_early.any():
        years = _listed(records.year[too_early.any(axis=1)])
        warnings.append(
            Message("Left out, as the lag reaches back before the index begins: {years}.", years=years)
        )
    if (gap := absent & ~too_early).any():
        warnings.append(
            Message(
                "The index has a gap in {gaps}. Left out, as they need it: {years}.",
                gaps=_listed(needed[gap]),
                years=_listed(records.year[gap.any(axis=1)]),
            )
        )
    return winds @ weights[lags], warnings


def _check_contrast(series: WindSeries) -> None:
    if is_constant(series.wind):
        raise InputError("The index is constant over the years fitted, so its effect cannot be estimated.")
    if is_constant(series.effort):
        raise InputError("Effort is constant over the years fitted, so its effect cannot be estimated.")
    if is_constant(series.cpue):
        raise InputError(
            "Catch per unit of effort is constant over the years fitted: there is nothing to explain."
        )


def _listed(years: Ints, most: int = 12) -> str:
    names = [str(year) for year in np.unique(years)]
    return ", ".join(names[:most]) + ("…" if len(names) > most else "")
