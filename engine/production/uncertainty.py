"""How sure a fit is: a bootstrap for everything, and likelihood profiles for what the data may not hold."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from engine.compiled import Floats
from engine.production._kernels import ALPHA, LOG_K, LOG_M, LOG_MSY
from engine.production.fit import Fit

LEVEL = 0.95
REPLICATES = 400
_PINS = {"K": LOG_K, "msy": LOG_MSY, "m": LOG_M, "alpha": ALPHA}
# How far a profile walks from the estimate: in logarithms, so up to twentyfold, but for α.
_LOG_STEPS = np.array([0.004, 0.01, 0.025, 0.05, 0.1, 0.17, 0.25, 0.37, 0.5, 0.75, 1, 1.3, 1.6, 2, 2.5, 3])
_SHARE_STEPS = np.array([0.005, 0.01, 0.025, *np.arange(0.05, 0.91, 0.05)])


class Estimate(NamedTuple):
    """A value and its 95 % interval."""

    value: float
    low: float
    high: float


class Band(NamedTuple):
    """A series and its 95 % interval."""

    value: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, samples: Floats) -> "Band":
        """From [replicate, ...], whose first is the best fit."""
        tail = (1 - LEVEL) / 2
        low, high = np.quantile(samples, [tail, 1 - tail], axis=0, method="nearest")
        return cls(samples[0], np.minimum(low, samples[0]), np.maximum(high, samples[0]))

    @classmethod
    def about_median(cls, draws: Floats) -> "Band":
        """From [draw, ...]."""
        tail = (1 - LEVEL) / 2
        return cls(*quantiles(draws, (0.5, tail, 1 - tail)))

    def at(self, index: int | tuple[()] = ()) -> Estimate:
        return Estimate(*(float(values[index]) for values in self))


def quantiles(draws: Floats, levels: Sequence[float]) -> Floats:
    """[level, ...] from [draw, ...]: the nearest draws. One sort is far quicker than `np.quantile`."""
    ordered = np.sort(draws.T)
    return ordered[..., np.rint(np.multiply(levels, len(draws) - 1)).astype(int)].T


@dataclass(frozen=True, eq=False)
class Profile:
    """The `loss` in log-likelihood when a quantity is held at each of `values` and the rest is refitted.

    The data allow the values whose loss is under `threshold`.
    """

    values: Floats
    loss: Floats
    threshold: float

    @property
    def interval(self) -> tuple[float, float]:
        """It stops at the end of the walk if the threshold is not crossed."""
        depth, limit = np.sqrt(np.maximum(self.loss, 0)), np.sqrt(self.threshold)
        inside = np.flatnonzero(depth <= limit)
        low, high = [inside[0], max(inside[0] - 1, 0)], [inside[-1], min(inside[-1] + 1, len(depth) - 1)]
        return float(np.interp(limit, depth[low], self.values[low])), float(
            np.interp(limit, depth[high], self.values[high])
        )


def profile(fit: Fit, name: str) -> Profile:
    """Walk `K`, `msy`, `m` or `alpha` away from its estimate until the fit is clearly worse."""
    problem, best, pinned = fit.problem, fit.best, _PINS[name]
    points, spare = problem.counts.sum(), problem.spare_points
    threshold = (
        points / 2 * np.log1p(stdtrit(spare, (1 + LEVEL) / 2) ** 2 / spare)
    )  # an F test, exact if linear
    if pinned == LOG_MSY:
        centre, low, high = np.log(fit.stock.msy / problem.catch_unit), -np.inf, np.inf
    else:
        centre, low, high = best.theta[pinned], problem.setup.lower[pinned], problem.setup.upper[pinned]
    reached = [best]
    for direction in (-1, 1):
        last = best
        for pin in centre + direction * (_SHARE_STEPS if pinned == ALPHA else _LOG_STEPS):
            last = problem.descend(last.theta, pinned, min(max(pin, low), high), roughly=True)
            reached.append(last)
            if last.misfit - best.misfit > 2 * threshold or not low < pin < high:
                break
    values = fit.quantities(np.array([optimum.theta for optimum in reached]))[name]
    loss = np.array([optimum.misfit for optimum in reached]) - best.misfit
    order = np.argsort(values)
    return Profile(values[order], loss[order], float(threshold))


def bootstrap(fit: Fit) -> Floats:
    """[replicate, parameter]: the best fit, then refits to its expected values plus simulated errors."""
    problem, theta = fit.problem, fit.best.theta
    expected = problem.expected(theta)
    errors = _simulated_errors(fit) / problem.setup.precision
    if problem.first_index:  # a large catch is less precise, in tonnes, than a small one
        size = np.where(np.isnan(problem.setup.observed[0]), np.nan, expected[0])
        errors[:, 0] *= size / max(np.sqrt(np.nanmean(size**2)), 1e-12)
    copies = np.ascontiguousarray(np.where(np.isnan(problem.setup.observed), np.nan, expected + errors))
    refits = (
        problem.observing(copy).driven_by(drive).descend(theta, roughly=True).theta
        for copy, drive in zip(copies, simulated_drives(fit)[1:], strict=True)
    )
    return np.array([theta, *refits])


def simulated_drives(fit: Fit) -> Floats:
    """[replicate, year]: what drives the best fit, and then each refit, whose uncertain catches are drawn."""
    drive = fit.problem.setup.drive
    slips = np.random.default_rng(1).standard_normal((REPLICATES + 1, len(drive)))
    slips[0] = 0
    return drive * np.exp(slips * fit.observations.catch_log_errors)


def _simulated_errors(fit: Fit) -> Floats:
    """[replicate, series, year + 1], as persistent and as alike between series as the residuals.

    Independent errors would count a run of good years, or two indices from one survey, as separate evidence.
    """
    random = np.random.default_rng(0)
    scaled = fit.residuals * fit.problem.setup.precision / np.maximum(fit.errors, 1e-12)[:, None]
    series, years = scaled.shape
    seen = float(np.clip(_mean(scaled[:, 1:] * scaled[:, :-1]), -0.5, 0.9))
    # Fitting a smooth curve soaks up part of the persistence; this is the first-order bias.
    used, length = int(fit.problem.free.sum()) + 1, np.isfinite(scaled).any(axis=0).sum()
    persistence = float(np.clip(seen + (used + (used + 2) * max(seen, 0)) / length, 0, 0.9))
    first, second = np.triu_indices(series, 1)
    shared = float(np.clip(_mean(scaled[first] * scaled[second]), 0, 1))

    errors = np.sqrt(shared) * random.standard_normal((REPLICATES, 1, years))
    ranks = fit.errors.argsort().argsort()  # so that the order of a file's columns changes nothing
    errors = errors + np.sqrt(1 - shared) * random.standard_normal((REPLICATES, series, years))[:, ranks]
    errors[:, :, 0] /= np.sqrt(1 - persistence**2)
    for year in range(1, years):
        errors[:, :, year] += persistence * errors[:, :, year - 1]
    # The variance is itself estimated, which widens the intervals as Student's t does.
    variance = fit.problem.counts.sum() / random.chisquare(fit.problem.spare_points, REPLICATES)
    is_stated = np.isfinite(fit.observations.log_errors).any(axis=1)
    sizes = np.maximum(fit.errors, is_stated * np.sqrt(fit.problem.setup.least_variance))
    return errors * np.sqrt(variance * (1 - max(seen, 0) ** 2))[:, None, None] * sizes[:, None]


def _mean(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if known.size else 0.0
