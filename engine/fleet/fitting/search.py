"""Levenberg–Marquardt within bounds, on a problem's misfit plus a pull towards a centre."""

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from engine.compiled import Floats
from engine.fleet.fitting.problem import Problem, Trial
from engine.messages import InputError

TOLERANCE = 1e-4  # the search ends when three iterations together gain less than this share
_NEGLIGIBLE = 1e-9
_PATIENCE = 3
_LONGEST_STEP = 2.0  # in natural units, for any one parameter
_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1.0, 1e-7, 1e10


class Ending(StrEnum):
    CONVERGED = "converged"
    LIMIT = "limit"  # of iterations
    STOPPED = "stopped"  # by the caller
    FAILED = "failed"  # the derivatives are not finite


class Found(NamedTuple):
    trial: Trial
    objective: float  # with the pull
    iterations: int
    ending: Ending


def minimise(
    problem: Problem,
    start: Floats,
    iterations: int,
    watch: Callable[[Trial], bool] = lambda trial: False,
    pull: tuple[Floats, Floats] | None = None,
    damping: float = _FIRST_DAMPING,
) -> Found:
    """`watch` sees the start and each improvement, and stops the search by returning True.

    `pull` is the strengths and the centre, in place of the problem's own.
    """
    strength, centre = pull or (problem.pull, problem.centre)

    def objective(trial: Trial) -> float:
        return trial.misfit + float(strength @ (trial.point - centre) ** 2)

    best = problem.trial(np.clip(start, problem.low, problem.high))
    path = [objective(best)]
    if not np.isfinite(path[0]):
        raise InputError("The starting model gives series that are not finite. Check its values.")
    while not watch(best):
        done = len(path) - 1
        if done >= _PATIENCE and path[-1 - _PATIENCE] - path[-1] <= TOLERANCE * path[-1] + _NEGLIGIBLE:
            return Found(best, path[-1], done, Ending.CONVERGED)
        if done == iterations:
            return Found(best, path[-1], done, Ending.LIMIT)
        with np.errstate(all="ignore"):
            curvature, gradient = problem.linearise(best)
        if not (np.isfinite(curvature).all() and np.isfinite(gradient).all()):
            return Found(best, path[-1], done, Ending.FAILED)
        curvature[np.diag_indices_from(curvature)] += strength
        gradient += strength * (best.point - centre)

        # A trial costs a small part of a Jacobian, so each iteration looks for a good damping.
        origin, value, first = best.point, path[-1], damping
        while damping < _MOST_DAMPING:
            trial = problem.trial(_step(problem, origin, curvature, gradient, damping))
            if objective(trial) < value:
                best, value = trial, objective(trial)
                if damping > first or damping <= max(first / 20, _LEAST_DAMPING):
                    break
                damping /= 5
            elif value < path[-1]:
                damping *= 5
                break
            else:
                damping *= 5
        if value == path[-1]:
            return Found(best, value, done, Ending.CONVERGED)
        path.append(value)
    return Found(best, path[-1], len(path) - 1, Ending.STOPPED)


def _step(problem: Problem, point: Floats, curvature: Floats, gradient: Floats, damping: float) -> Floats:
    """The next point. Parameters that would pass a bound stop on it, and the rest are solved for again."""
    low = np.maximum(problem.low - point, -_LONGEST_STEP)
    high = np.minimum(problem.high - point, _LONGEST_STEP)
    held = ((low >= 0) & (gradient > 0)) | ((high <= 0) & (gradient < 0))
    step = np.zeros_like(point)
    for _ in range(3):
        loose = np.flatnonzero(~held)
        if not len(loose):
            break
        step[loose] = 0
        system = curvature[loose][:, loose] if held.any() else curvature.copy()
        system[np.diag_indices_from(system)] += damping
        try:
            factor = cho_factor(system.T, lower=True, overwrite_a=True, check_finite=False)
        except LinAlgError:
            return point
        step[loose] = -cho_solve(factor, (gradient + curvature @ step)[loose], check_finite=False)
        outside = (step < low) | (step > high)
        step = np.clip(step, low, high)
        if not outside.any():
            break
        held |= outside
    return np.clip(point + step, problem.low, problem.high)
