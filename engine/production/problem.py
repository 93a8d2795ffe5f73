"""The estimation problem in scaled units, with its bounds and starting points."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from engine.compiled import Flags, Floats
from engine.messages import InputError
from engine.production import _kernels
from engine.production._kernels import ALPHA, CATCH, LOG_K, LOG_M, LOG_Q, LOG_RATE, LOG_START, SEEN, Setup
from engine.production.observations import Observations
from engine.production.settings import MAX_ALPHA, START_SHARES, Driver, Form, Settings

STARTS = 32
SPARE_POINTS = 3  # beyond the parameters; with fewer, the error variance is unknown
# Without a floor, the likelihood of several series is infinite wherever one of them is fitted exactly.
LEAST_ERROR_AMONG_SEVERAL, LEAST_ERROR_ALONE = 0.05, 1e-4
_DRIVERS = {
    Driver.CATCH: _kernels.BY_CATCH,
    Driver.EFFORT: _kernels.BY_EFFORT,
    Driver.EQUILIBRIUM: _kernels.AT_EQUILIBRIUM,
}


class Optimum(NamedTuple):
    theta: Floats
    misfit: float  # the negative log-likelihood, less a constant
    converged: bool


@dataclass(frozen=True, eq=False)
class Problem:
    """Catch, effort and indices are divided by their means, so that no result depends on their units."""

    setup: Setup
    catch_unit: float
    effort_unit: float
    series_units: Floats

    @classmethod
    def pose(cls, observations: Observations, settings: Settings) -> Self:
        driver, years = settings.driver, len(observations.years)
        lower, upper = _bounds(settings)
        first_index = observations.first_index
        require_enough(observations, int((lower < upper).sum()))
        if not (observations.catch > 0).any():
            raise InputError("No year has a catch above zero, so there is nothing to assess.")
        catch_unit, drive_unit = np.nanmean(observations.catch), observations.drive.mean()
        effort_unit = 1.0 if driver is Driver.CATCH else drive_unit
        units = np.nanmean(observations.values, axis=1)
        units[:first_index] = catch_unit / (effort_unit if driver is Driver.EQUILIBRIUM else 1)
        observed = observations.values / units[:, None]
        observed[first_index:] = np.log(observed[first_index:])
        precision, least_error = _precisions(observations)
        # Rounding removes the last trace of the units, which a flat likelihood would magnify.
        drive, observed = (observations.drive / drive_unit).round(10), observed.round(10)
        fade, timing = settings.fade(years), observations.timing
        setup = Setup(
            _DRIVERS[driver], drive, fade, observed, timing, precision, least_error**2, lower, upper
        )
        return cls(setup, float(catch_unit), float(effort_unit), units)

    @property
    def free(self) -> Flags:
        return self.setup.lower < self.setup.upper

    @property
    def first_index(self) -> int:
        """The first observed row that is an abundance index."""
        return int(self.setup.driver != _kernels.BY_CATCH)

    @property
    def counts(self) -> Floats:
        """Observations in each series."""
        return np.isfinite(self.setup.observed).sum(axis=1)

    @property
    def spare_points(self) -> int:
        """Observations, less parameters and catchabilities."""
        return int(self.counts.sum() - self.free.sum() - np.count_nonzero(self.counts[self.first_index :]))

    def observing(self, observed: Floats) -> Self:
        return replace(self, setup=self.setup._replace(observed=observed))

    def driven_by(self, drive: Floats) -> Self:
        return replace(self, setup=self.setup._replace(drive=drive))

    def before(self, year: int) -> Self:
        """The problem as it stood with only its first `year` years."""
        observed = self.setup.observed[:, : year + 1].copy()
        observed[:, -1] = np.nan
        drive, fade = self.setup.drive[:year], self.setup.fade[: year + 1]
        return replace(self, setup=self.setup._replace(drive=drive, fade=fade, observed=observed))

    def descend(
        self, start: Floats, pinned: int = _kernels.NOTHING, pin: float = 0.0, *, roughly: bool = False
    ) -> Optimum:
        """The nearest optimum, with the quantity `pinned` held close to `pin`."""
        tolerance, iterations = (1e-3, 150) if roughly else (1e-9, 600)
        return Optimum(*_kernels._descend(start, self.setup, pinned, pin, tolerance, iterations))

    def follow(self, thetas: Floats, drives: Floats | None = None) -> tuple[Floats, Floats]:
        """Paths [vector, row, year + 1], and the catch that each could not supply."""
        drives = self.setup.drive[None] if drives is None else drives
        return _kernels._follow_each(thetas, self.setup.driver, drives, self.setup.fade)

    def expected(self, theta: Floats, known: int | None = None) -> Floats:
        """What the model expects of `observed`, with catchabilities from the first `known` years."""
        path = self.follow(theta[None])[0][0]
        observed, timing = self.setup.observed, self.setup.timing
        expected = np.tile(path[_kernels.LOG_SEEN], (len(observed), 1))
        for row, year in np.argwhere(np.isfinite(timing)):
            expected[row, year] = _kernels._log_seen(theta, self.setup.fade, path, year, timing[row, year])
        gaps = (observed - expected)[:, :known]
        weights = np.isfinite(gaps) * self.setup.precision[:, :known] ** 2
        with np.errstate(invalid="ignore"):
            expected += (np.nansum(weights * gaps, axis=1) / weights.sum(axis=1))[:, None]
        if self.setup.driver == _kernels.BY_EFFORT:
            expected[0] = path[CATCH]
        elif self.setup.driver == _kernels.AT_EQUILIBRIUM:
            expected[0] = np.exp(theta[LOG_K] + theta[LOG_Q]) * path[SEEN]
        return expected

    def starts(self) -> Floats:
        """[start, parameter]: a fixed Latin hypercube over plausible stocks."""
        ranks = np.random.default_rng(0).permuted(np.tile(np.arange(STARTS), (6, 1)), axis=1).T.copy()
        spread = (ranks + 0.5) / STARTS
        low = np.array([*np.log([0.2, 0.01, 0.2, 0.6]), 0.0, np.log(0.5)])
        high = np.array([*np.log([2.0, 0.4, 1.3, 3.0]), 0.5, np.log(2.0)])
        drawn = low + spread * (high - low)
        starts = np.clip(drawn, self.setup.lower, self.setup.upper)
        if self.free[LOG_START]:  # it was drawn as a share of what lies outside the refuge
            hidden = starts[:, ALPHA]
            starts[:, LOG_START] = np.log(hidden + (1 - hidden) * np.exp(drawn[:, LOG_START]))
        if self.first_index:
            starts[:, LOG_K] = drawn[:, LOG_K] - starts[:, LOG_RATE]  # it was drawn as MSY
            # About the catchability that takes the mean catch from half of what is accessible.
            starts[:, LOG_Q] = drawn[:, LOG_Q] - starts[:, LOG_K] - np.log((1 - starts[:, ALPHA]) / 2)
        else:
            self._size_to_catches(starts, final_shares=0.05 + 0.85 * spread[:, LOG_K])
        return np.clip(starts, self.setup.lower, self.setup.upper)

    def _size_to_catches(self, starts: Floats, final_shares: Floats) -> None:
        """Set each K, by bisection, so that the catches leave that share of the accessible stock.

        An overfished stock lies on a knife edge, between a K that it never dents and one that it empties.
        """
        low, high = (np.full(len(starts), bound[LOG_K]) for bound in (self.setup.lower, self.setup.upper))
        wanted = final_shares * (1 - starts[:, ALPHA] * self.setup.fade[-1])
        for _ in range(30):
            starts[:, LOG_K] = (low + high) / 2
            paths, shortfalls = self.follow(starts)
            enough = (shortfalls == 0) & (paths[:, SEEN, -1] > wanted)
            low, high = np.where(enough, low, starts[:, LOG_K]), np.where(enough, starts[:, LOG_K], high)
        starts[:, LOG_K] = high


def _precisions(observations: Observations) -> tuple[Floats, Floats]:
    """Stated errors weigh an index's years against each other, and are the least that it is credited with."""
    errors = np.maximum(observations.log_errors, LEAST_ERROR_AMONG_SEVERAL)
    precision = np.ones(errors.shape)
    least = np.full(len(errors), LEAST_ERROR_AMONG_SEVERAL if len(errors) > 1 else LEAST_ERROR_ALONE)
    for row in np.flatnonzero(np.isfinite(errors).all(axis=1)):
        least[row] = np.exp(np.log(errors[row, np.isfinite(observations.values[row])]).mean())
        precision[row] = least[row] / errors[row]
    return precision, least


def _bounds(settings: Settings) -> tuple[Floats, Floats]:
    """Wide enough that an estimate on a bound means that the data do not hold it."""
    bounds = np.zeros((6, 2))
    bounds[LOG_K] = np.log([0.1, 2000.0])  # times the mean catch
    # For Schaefer's model r is four times this rate, and the annual model oscillates from r = 2.
    bounds[LOG_RATE] = np.log([0.002, 0.5 if settings.driver is Driver.CATCH else 2.0])
    bounds[LOG_START] = np.log(settings.start_share or START_SHARES)
    bounds[LOG_M] = np.log({Form.FOX: (1.0, 1.0), Form.PELLA: (0.2, 6.0)}.get(settings.form, (2.0, 2.0)))
    if settings.form is Form.REFUGE:
        bounds[ALPHA] = (0.0, MAX_ALPHA) if settings.alpha is None else settings.alpha
    if settings.driver is not Driver.CATCH:
        bounds[LOG_Q] = np.log([1e-4, 10.0])  # the fishing mortality at mean effort
    if settings.driver is Driver.EQUILIBRIUM:  # a curve at rest has no time scale and no first year
        bounds[LOG_RATE], bounds[LOG_START] = np.log(0.1), 0.0
    return bounds[:, 0].copy(), bounds[:, 1].copy()


def require_enough(observations: Observations, parameters: int) -> None:
    known = np.isfinite(observations.values)
    catchabilities = len(known) - observations.first_index
    points, needed = int(known.any(axis=0).sum()), parameters + min(catchabilities, 1) + SPARE_POINTS
    if points < needed or known.sum() < parameters + catchabilities + SPARE_POINTS:
        raise InputError(
            "Too few points: this model needs at least {needed} years with a value to fit, and there are "
            "{points}.",
            needed=max(needed, points + 1),
            points=points,
        )
