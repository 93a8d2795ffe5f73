"""Models that fit about as well as the best one, yet differ wherever the series allow.

Each member is pulled towards its own random target and refitted until its criterion is within the margin.
Directions that the series settle barely move, and the others follow the target.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from engine.compiled import Floats
from engine.fleet.fitting.plan import Stage
from engine.fleet.fitting.problem import Comparison, Mapper, Problem
from engine.fleet.fitting.results import Fit
from engine.fleet.fitting.search import minimise

DEFAULT_MEMBERS = 100
MARGIN = 0.05  # a member's criterion is at most this share above the fit's
SPREAD = 0.5  # of the targets, in natural units
DIGITS = 6  # members are rounded before they are checked, so that their file is short and exact
_LEAST_MARGIN = 0.001  # a series, which leaves room around a perfect fit
_ITERATIONS = 6
_SHRINKINGS = (1.0, 0.5, 0.2)
_BATCH = 5
_ROOM_A_THREAD = 100_000_000  # bytes; members of a larger problem are drawn one at a time


def ceiling(criterion: float, n_series: int) -> float:
    """The highest criterion that counts as fitting about equally well."""
    return criterion + max(MARGIN * criterion, _LEAST_MARGIN * n_series)


def draw_members(
    comparison: Comparison,
    fit: Fit,
    count: int = DEFAULT_MEMBERS,
    mapper: Mapper = map,
    watch: Callable[[int], bool] = lambda tried: False,
) -> list[Floats]:
    """Values [parameter] of up to `count` members; a draw that stays above the ceiling is dropped.

    What the last stage's rules fix stays fixed, and their bounds and pulls hold. `watch` gets the number of
    draws made, and ends them by returning True.
    """
    stage, values = Stage(rules=fit.stages[-1].stage.rules), fit.values(comparison.space)
    problem = Problem(comparison, stage, values, mapper)
    best = problem.trial(problem.start)
    most = ceiling(fit.stages[-1].criterion, len(comparison.observations.series))
    curvature, _ = problem.linearise(best)
    if not np.isfinite(curvature).all() or best.misfit >= most:
        return []
    roots, vectors = np.linalg.eigh(curvature + np.diag(problem.pull))
    roots = np.maximum(roots, 0)
    strength = _strength(roots, (most - best.misfit) / 2)
    following = (vectors * (strength / (roots + strength))) @ vectors.T
    tried: list[int] = []
    side_by_side = problem.bytes_held <= _ROOM_A_THREAD

    def member(own: Problem, number: int) -> Floats | None:
        target = np.random.RandomState([1, number]).normal(0, SPREAD, len(best.point))
        for shrinking in _SHRINKINGS:
            shift, pull = shrinking * target, own.pull + strength
            centre = (strength * (best.point + shift) + own.pull * own.centre) / pull
            start = best.point + following @ shift
            found = minimise(
                own, start, _ITERATIONS, lambda trial: trial.misfit < most, (pull, centre), strength
            )
            drawn = found.trial.evaluation.values.copy()
            drawn[own.free] = np.clip([float(f"{v:.{DIGITS}g}") for v in drawn[own.free]], *own.limits)
            if comparison.misfits(drawn).sum() <= most:
                return drawn
        return None

    def batch(first: int) -> list[Floats | None]:
        own, drawn = Problem(comparison, stage, values) if side_by_side else problem, []
        for number in range(first, min(first + _BATCH, count)):
            if watch(len(tried)):
                break
            drawn.append(member(own, number))
            tried.append(number)
        return drawn

    batches = (mapper if side_by_side else map)(batch, range(0, count, _BATCH))
    return [drawn for some in batches for drawn in some if drawn is not None]


def _strength(roots: Floats, rise: float) -> float:
    """The pull towards the targets at which the criterion, if quadratic, would rise by `rise` on average."""

    def excess(log_strength: float) -> float:
        return float(SPREAD**2 * np.sum(roots / (1 + roots * np.exp(-log_strength)) ** 2)) - rise

    least, most = -30.0, 10.0
    return float(np.exp(most if excess(most) < 0 else brentq(excess, least, most)))
