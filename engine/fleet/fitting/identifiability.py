"""Which parameters the series cannot tell apart (section 2.4), from the criterion's curvature."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from engine.compiled import Floats
from engine.fleet.fitting.problem import Problem, Trial
from engine.fleet.fitting.results import Doubts

LOOSE = 0.25  # a standard error, in natural units, above which a parameter is not settled
TANGLED = 0.9  # the correlation above which two loose parameters are not told apart
_VAGUE = 3.0  # the standard error given to what nothing informs, which keeps the covariance finite


def doubts_about(problem: Problem, trial: Trial) -> Doubts:
    """Judge the series alone, leaving out the pull."""
    curvature, _ = problem.linearise(trial)
    names = np.array([problem.comparison.space.parameters[place].name for place in problem.free])
    bounded = (trial.point <= problem.low) | (trial.point >= problem.high)
    if not np.isfinite(curvature).all():
        return Doubts(bounded=names[bounded].tolist())
    information = curvature / _variance(trial.residuals)
    alone = np.diag(information)
    unseen = alone < 1  # its standard error is above 1 even if all the others were known
    # Scaled to a unit diagonal, where the rounding of single precision is a known floor.
    scale = np.sqrt(alone + 1 / _VAGUE**2)
    roots, vectors = np.linalg.eigh((information + np.eye(len(names)) / _VAGUE**2) / np.outer(scale, scale))
    covariance = (vectors / np.maximum(roots, 1e-6)) @ vectors.T / np.outer(scale, scale)
    error = np.sqrt(np.diag(covariance))
    loose = np.flatnonzero(((error > LOOSE) | (error * scale > 100)) & ~unseen)
    linked = np.abs(covariance / np.outer(error, error))[np.ix_(loose, loose)] > TANGLED
    count, group = connected_components(linked)
    groups = [loose[group == number] for number in range(count)]
    tangled = sorted((g for g in groups if len(g) > 1), key=lambda g: -np.max((error * scale)[g]))
    return Doubts(
        tangled=tuple(names[members].tolist() for members in tangled),
        unseen=names[unseen].tolist(),
        bounded=names[bounded & ~unseen].tolist(),
    )


def autocorrelation(residuals: Floats) -> float:
    """Of residuals [step, series] from one step to the next, over all series; zeros are missing."""
    now, before = residuals[1:], residuals[:-1]
    both = (now != 0) & (before != 0)
    size = np.sqrt(np.sum(now**2, where=both) * np.sum(before**2, where=both))
    return float(np.sum(now * before) / size) if size > 0 else 0.0


def _variance(residuals: Floats) -> float:
    """Of one residual, raised because runs of like residuals hold less information than independent ones."""
    persistence = np.clip(autocorrelation(residuals), 0, 0.9)
    variance = np.sum(residuals**2) / max(int(np.count_nonzero(residuals)), 1)
    return float(max(variance, 1e-9) * (1 + persistence) / (1 - persistence))
