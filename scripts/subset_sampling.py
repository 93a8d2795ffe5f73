"""Even draws from the part of a unit cube that passes some checks, where that part is too small to hit.

This is subset simulation: keep the draws that miss by least, spread them again by random moves that miss by
no more, and repeat until none misses. The result stands for plain draws of which only the passing are kept.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats

Shortfalls = Callable[[Floats], Iterable[float]]  # of a point, 0 for each check that it passes

_KEPT = 1 / 3  # of the draws, at each level
_MAX_LEVELS = 60


class Sample(NamedTuple):
    points: Floats  # [draw, coordinate]
    share: float  # an estimate of how much of the cube passes


def sample(
    shortfalls: Shortfalls, dimensions: int, draws: int, moves: int, random: np.random.RandomState
) -> Sample:
    points = random.uniform(size=(draws, dimensions))
    misses, share = np.array([sum(shortfalls(point)) for point in points]), 1.0
    for _ in range(_MAX_LEVELS):
        level = float(np.quantile(misses, _KEPT, method="lower"))
        kept = np.flatnonzero(misses <= level)
        share *= len(kept) / draws
        copies = np.resize(random.permutation(kept), draws)
        points, misses = points[copies], misses[copies]
        for draw in range(draws):
            points[draw], misses[draw] = wander(shortfalls, points[draw], misses[draw], level, moves, random)
        if level == 0:
            return Sample(points, share)
    raise SystemExit(f"No draw passes every check: the best still misses by {misses.min():.3g}.")


def wander(
    shortfalls: Shortfalls,
    point: Floats,
    miss: float,
    level: float,
    moves: int,
    random: np.random.RandomState,
) -> tuple[Floats, float]:
    """A Metropolis walk, even over the points that miss by `level` at most. Steps wrap round the cube."""
    for _ in range(moves):
        moved = random.choice(len(point), random.randint(1, max(2, len(point) // 6)), replace=False)
        trial, total = point.copy(), 0.0
        trial[moved] = (trial[moved] + random.normal(0, random.choice([0.03, 0.1, 0.3]), len(moved))) % 1
        if all((total := total + shortfall) <= level for shortfall in shortfalls(trial)):
            point, miss = trial, total
    return point, miss
