"""Models that fit about as well as the best one, yet differ wherever the series allow.

Each member is pulled towards its own random target and refitted until its criterion is within the margin.
Directions that the series settle barely move, and the others follow the target. A starter model's members
first take a draw of each stock's assessment. They also draw their own assumed prices and trip costs, and the
share of each fleet that stays ashore.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from engine.compiled import Floats
from engine.fleet.fitting.books import Books
from engine.fleet.fitting.depletion import draws_for, redrawn
from engine.fleet.fitting.money import takes_money, with_drawn_money
from engine.fleet.fitting.objective import STARTER_PULL
from engine.fleet.fitting.parameters import is_starter
from engine.fleet.fitting.plan import Stage
from engine.fleet.fitting.problem import Comparison, Evaluation, Mapper, Problem
from engine.fleet.fitting.results import Fit
from engine.fleet.fitting.search import minimise
from engine.fleet.model.quality import CATCH_TOLERANCE

DEFAULT_MEMBERS = 100
MARGIN = 0.05  # a member's criterion is at most this share above the fit's
SPREAD = 0.5  # of the targets, in natural units
ASHORE_SPREAD = 1.0  # of the log of the odds of fishing, which series of effort barely show
DIGITS = 6  # members are rounded before they are checked, so that their file is short and exact
_LEAST_CRITERION = 0.02  # a series, which leaves room around a perfect fit
_ITERATIONS = 6
# By how much a member's target is shrunk at each attempt, and its margin. The assessment has already weighed
# its draws against the series, and dropping those that fit less well would narrow the range of status.
_ATTEMPTS = ((1.0, MARGIN), (0.5, MARGIN), (0.2, MARGIN))
_ATTEMPTS_AT_A_DRAW = ((1.0, 2 * MARGIN), (0.3, 10 * MARGIN))
_AIM_AT_A_DRAW = 1.9 * MARGIN  # a little within the first margin, which leaves room for the drawn money
_BATCH = 5
_ROOM_A_THREAD = 100_000_000  # bytes; members of a larger problem are drawn one at a time


def ceiling(criterion: float, n_series: int, margin: float = MARGIN) -> float:
    """The highest criterion that counts as fitting about equally well."""
    return criterion + margin * max(criterion, _LEAST_CRITERION * n_series)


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
    space, n_series = comparison.space, len(comparison.observations.series)
    most, fitted = ceiling(best.misfit, n_series), problem.residuals(best.evaluation)
    starter, draws_money = is_starter(space.base.model), takes_money(space.base.model)
    widest_gap = max(_catch_gap(comparison, best.evaluation), CATCH_TOLERANCE) if starter else np.inf
    curvature, _ = problem.linearise(best)
    if not np.isfinite(curvature).all():
        return []
    # A starter's strong pull steadies its fit, but is no evidence, so it must not narrow the members.
    held = problem.pull / (STARTER_PULL if starter else 1)
    tension = problem.pull * (problem.centre - best.point)  # kept in full, which centres them on the fit
    roots, vectors = np.linalg.eigh(curvature + np.diag(held))
    roots = np.maximum(roots, 0)
    strength = _strength(roots, (most - best.misfit) / 2)
    following = (vectors * (strength / (roots + strength))) @ vectors.T
    books = Books(space, values) if draws_money else None
    central, draws = comparison.central, draws_for(comparison.assessments, count)
    tried: list[int] = []
    side_by_side = problem.bytes_held <= _ROOM_A_THREAD

    close_enough = ceiling(best.misfit, n_series, _AIM_AT_A_DRAW) if central else most

    def fits(own: Problem, drawn: Floats, margin: float) -> bool:
        evaluation = comparison.evaluate(drawn)
        found = own.residuals(evaluation)
        return (
            found.misfit <= ceiling(best.misfit, n_series, margin)
            and found.of_series <= ceiling(fitted.of_series, n_series, margin)
            and (not starter or _catch_gap(comparison, evaluation) <= widest_gap)
        )

    def member(own: Problem, number: int) -> Floats | None:
        random = np.random.RandomState([1, number])
        target = random.normal(0, SPREAD, len(best.point))
        odds = random.lognormal(0, ASHORE_SPREAD, len(space.base.model.strategies))
        if central:
            own.hold(draws[number])
            own.move_to(redrawn(space, own.parameters, values, central, draws[number]))
        for shrinking, margin in _ATTEMPTS_AT_A_DRAW if central else _ATTEMPTS:
            origin = space.point(books.with_odds_at_sea(odds**shrinking))[own.free] if books else best.point
            origin = origin + (own.start - best.point)
            shift, pull = shrinking * target, held + strength
            centre = own.start + (strength * (origin + shift - own.start) + tension) / pull
            start = origin + following @ shift
            found = minimise(
                own, start, _ITERATIONS, lambda trial: trial.misfit < close_enough, (pull, centre), strength
            )
            reached = found.trial.evaluation.values
            for drawn in with_drawn_money(space, reached, random) if draws_money else [reached.copy()]:
                moved = drawn != values
                drawn[moved] = [float(f"{value:.{DIGITS}g}") for value in drawn[moved]]
                drawn[own.free] = np.clip(drawn[own.free], *own.limits)
                if fits(own, drawn, margin):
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


def _catch_gap(comparison: Comparison, evaluation: Evaluation) -> float:
    return float(np.abs(comparison.catch_ratios(evaluation.run) - 1).max())


def _strength(roots: Floats, rise: float) -> float:
    """The pull towards the targets at which the criterion, if quadratic, would rise by `rise` on average."""

    def excess(log_strength: float) -> float:
        return float(SPREAD**2 * np.sum(roots / (1 + roots * np.exp(-log_strength)) ** 2)) - rise

    least, most = -30.0, 10.0
    return float(np.exp(most if excess(most) < 0 else brentq(excess, least, most)))
