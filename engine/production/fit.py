"""The best fit of one model, found from many starts, and what follows from its parameters."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats
from engine.messages import InputError
from engine.production._kernels import ALPHA, BIOMASS, LOG_K, LOG_M, LOG_Q, LOG_RATE, LOG_START, MORTALITY
from engine.production.observations import Observations, select_observations
from engine.production.problem import STARTS, Optimum, Problem
from engine.production.series import ProductionSeries
from engine.production.settings import Settings
from engine.production.stock import Stock, peak_share, reference_points


class History(NamedTuple):
    """Each [parameter vector, year]. Biomass is at the start of the year; mortality is catch over biomass."""

    biomass: Floats
    biomass_ratio: Floats  # B / B_MSY
    mortality_ratio: Floats  # F / F_MSY


@dataclass(frozen=True, eq=False)
class Fit:
    """`optima` holds where each start ended, the best first."""

    settings: Settings
    observations: Observations
    problem: Problem
    optima: tuple[Optimum, ...]

    @property
    def best(self) -> Optimum:
        return self.optima[0]

    @cached_property
    def stock(self) -> Stock:
        """The fitted model, with the last year's α. At equilibrium r, K and q are each arbitrary."""
        values = {name: float(value) for name, value in self.quantities(self.best.theta).items()}
        values["alpha"] *= float(self.problem.setup.fade[-1])
        return Stock(**{name: values[name] for name in ("r", "K", "B0", "m", "alpha", "q")})

    @property
    def values(self) -> dict[str, float]:
        """The best fit's `quantities`, less those that it says nothing of."""
        absent = self.settings.absent
        return {
            name: float(value)
            for name, value in self.quantities(self.best.theta).items()
            if name not in absent
        }

    @property
    def biomass(self) -> Floats:
        return self.history(self.best.theta[None]).biomass[0]

    @cached_property
    def residuals(self) -> Floats:
        """[series, year + 1]: log ratios for indices; differences over the mean for catch or CPUE."""
        return self.problem.setup.observed - self.problem.expected(self.best.theta)

    @property
    def errors(self) -> Floats:
        """Each series' root mean square residual, with the years weighed by their stated errors."""
        return np.sqrt(np.nanmean((self.residuals * self.problem.setup.precision) ** 2, axis=1))

    @property
    def expected(self) -> Floats:
        """The model's counterpart of `observations.values`, in the user's units."""
        expected, first = self.problem.expected(self.best.theta), self.problem.first_index
        expected[first:] = np.exp(expected[first:])
        return expected * self.problem.series_units[:, None]

    @property
    def r_squared(self) -> float:
        """The share of variance explained, averaged over the series: of the logarithm, for an index."""
        return variance_explained(
            self.problem.setup.observed, self.residuals, self.problem.setup.precision**2
        )

    @property
    def negative_log_likelihood(self) -> float:
        """Of normal errors in `residuals`."""
        return self.best.misfit + float(self.problem.counts.sum() * np.log(2 * np.pi) / 2)

    @property
    def aicc(self) -> float:
        """Akaike's criterion for small samples, counting catchabilities and variances; NaN if undefined."""
        points = int(self.problem.counts.sum())
        used = points - self.problem.spare_points + len(self.residuals)
        if points <= used + 1:
            return np.nan
        return 2 * self.negative_log_likelihood + 2 * used * points / (points - used - 1)

    def quantities(self, thetas: Floats) -> dict[str, Floats]:
        """Parameters and reference points of vectors [..., parameter], in the user's units."""
        problem, fade = self.problem, self.problem.setup.fade[-1]
        capacity, m = np.exp(thetas[..., LOG_K]) * problem.catch_unit, np.exp(thetas[..., LOG_M])
        msy, b_msy = (value * problem.catch_unit for value in reference_points(thetas, fade))
        q, hidden = np.exp(thetas[..., LOG_Q]) / problem.effort_unit, thetas[..., ALPHA] * fade
        with np.errstate(divide="ignore"):
            effort_msy = np.where(hidden < 0.5, msy / (q * (b_msy - hidden * capacity)), np.inf)
        return {
            "r": np.exp(thetas[..., LOG_RATE]) * m / peak_share(thetas[..., LOG_M]),
            "K": capacity,
            "B0": capacity * np.exp(thetas[..., LOG_START]),
            "m": m,
            "alpha": thetas[..., ALPHA],
            "q": q,
            "msy": msy,
            "b_msy": b_msy,
            "f_msy": msy / b_msy,
            "effort_msy": effort_msy,
        }

    def history(self, thetas: Floats, drives: Floats | None = None) -> History:
        """Each year is judged against the reference points of its own α."""
        paths = self.problem.follow(thetas, drives)[0][:, :, :-1]
        msy, b_msy = reference_points(thetas[:, None], self.problem.setup.fade[:-1])
        biomass = paths[:, BIOMASS] * np.exp(thetas[:, LOG_K, None])
        return History(biomass * self.problem.catch_unit, biomass / b_msy, paths[:, MORTALITY] * b_msy / msy)


def variance_explained(observed: Floats, residuals: Floats, weights: Floats) -> float:
    """Averaged over the series. All three are [series, year], and the first two have NaN for gaps."""
    counts, weights = np.isfinite(observed).sum(axis=1), np.isfinite(observed) * weights
    mean = np.nansum(weights * observed, axis=1) / weights.sum(axis=1)
    spread = np.nansum(weights * (observed - mean[:, None]) ** 2, axis=1)
    varies = spread > 1e-20 * counts
    explained = 1 - np.nansum(weights * residuals**2, axis=1)[varies] / spread[varies]
    return float(np.average(explained, weights=counts[varies])) if varies.any() else np.nan


def fit_model(series: ProductionSeries, settings: Settings, starts: int = STARTS) -> Fit:
    """Maximum likelihood, with no starting values to give. The same input always gives the same result."""
    observations = select_observations(series, settings)
    problem = Problem.pose(observations, settings)
    optima = [
        optimum for optimum in map(problem.descend, problem.starts()[:starts]) if np.isfinite(optimum.misfit)
    ]
    if not optima:
        raise InputError(
            "The model cannot be computed for this series. Look for a value of the wrong magnitude."
        )
    # Among starts that reach the same optimum, one that converged speaks for it.
    optima.sort(key=lambda optimum: optimum.misfit - 1e-3 * optimum.converged)
    return Fit(settings, observations, problem, tuple(optima))
