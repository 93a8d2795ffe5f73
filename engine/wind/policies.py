"""Constant effort against effort that follows the wind, with each year taken at equilibrium."""

from dataclasses import dataclass

import numpy as np

from engine.compiled import Floats
from engine.messages import InputError
from engine.wind.series import LARGEST_VALUE
from engine.wind.surface import Surface


@dataclass(frozen=True, eq=False)
class Policies:
    """A value a year. Both policies spend the same total effort."""

    constant_effort: Floats
    constant_catch: Floats
    following_effort: Floats
    following_catch: Floats

    @property
    def gain(self) -> float | None:
        """Total catch of following the wind over that of constant effort, less one."""
        constant = self.constant_catch.sum()
        return float(self.following_catch.sum() / constant - 1) if constant > 0 else None


def compare_policies(surface: Surface, winds: Floats, effort: float) -> Policies:
    """Spend `effort` a year on average: evenly, or in proportion to each year's effort at the maximum.

    A year with no maximum takes 2/decay in its place, where catch is flattest and the ridge of maxima ends.
    """
    if not 0 <= effort <= LARGEST_VALUE:
        raise InputError("The effort must be a number from 0 to {limit:g}.", limit=LARGEST_VALUE)
    ridge = surface.effort_at_maximum(winds)
    ridge = np.where(np.isnan(ridge), 2 / surface.decay, ridge)
    constant = np.full(len(winds), float(effort))
    following = effort * ridge / ridge.mean() if ridge.any() else constant
    return Policies(constant, surface.catch(constant, winds), following, surface.catch(following, winds))
