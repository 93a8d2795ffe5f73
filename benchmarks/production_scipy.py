"""The catch-driven Schaefer fit in plain Python and SciPy: the yardstick for speed and for answers."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import least_squares

from engine.compiled import Floats
from engine.production._kernels import LOG_MSY, NOTHING
from engine.production.problem import Optimum, Problem


def log_residuals(
    r: float, capacity: float, start: float, catch: Sequence[float], log_index: Floats
) -> Floats:
    """Of one index, whose catchability is at its best."""
    biomass = [start]
    for taken in catch:
        now = biomass[-1]
        biomass.append(max(now + r * now * (1 - now / capacity) - taken, 1e-5 * capacity))
    gaps = log_index - np.log(biomass[: len(log_index)])
    gaps = gaps[~np.isnan(gaps)]
    return gaps - gaps.mean()


def descend(
    problem: Problem, start: Floats, pinned: int = NOTHING, pin: float = 0.0, *, roughly: bool = False
) -> Optimum:
    """A stand-in for `Problem.descend`, for one index: the same start, bounds and stopping accuracy."""
    setup = problem.setup
    catch, log_index = setup.drive.tolist(), setup.observed[0]

    def residuals(theta: Floats) -> Floats:
        capacity, rate, share = map(math.exp, theta)
        gaps = log_residuals(4 * rate, capacity, share * capacity, catch, log_index)
        if pinned == NOTHING:
            return gaps
        return np.append(gaps, 30 * (theta[0] + (theta[1] if pinned == LOG_MSY else 0) - pin))

    points = int(np.isfinite(log_index).sum())
    tolerance = (1e-3 if roughly else 1e-9) * 2 / points
    solution = least_squares(residuals, start[:3], bounds=(setup.lower[:3], setup.upper[:3]), ftol=tolerance)
    misfit = points / 2 * (math.log(np.mean(solution.fun[:points] ** 2)) + 1)
    return Optimum(np.append(solution.x, start[3:]), misfit, bool(solution.success))
