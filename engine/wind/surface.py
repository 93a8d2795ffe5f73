"""Equations 3 and 5 of Fréon (1983), and their maximum in closed form."""

from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from scipy.special import lambertw

from engine.compiled import Floats

Values = float | Floats


@dataclass(frozen=True, eq=False)
class Surface:
    """CPUE = a·exp(−decay·effort) + b·wind + c, at equilibrium.

    `a` and `c` are in CPUE units, `decay` is per unit of effort, and `b` is CPUE per unit of wind.
    The parameters may be arrays, such as one value a bootstrap draw; everything broadcasts.
    """

    a: Values
    decay: Values
    b: Values
    c: Values

    def cpue(self, effort: Values, wind: Values) -> Floats:
        """The formula as fitted, which goes negative at low wind and high effort."""
        return np.asarray(self.a * np.exp(-self.decay * effort) + self.b * wind + self.c)

    def catch(self, effort: Values, wind: Values) -> Floats:
        """The catch, which is zero where the formula is negative."""
        return np.asarray(effort * np.maximum(self.cpue(effort, wind), 0))

    def effort_at_maximum(self, wind: Values) -> Floats:
        """Effort at the first local maximum of catch: NaN where catch only rises, 0 where there is no catch.

        With x = decay·effort and g = b·wind + c, the slope of catch is a·(1 − x)·exp(−x) + g, and its
        first root is x = 1 − W(−e·g/a), where W is Lambert's function. It exists for −a < g < a/e².
        """
        floor = np.asarray(self.b * wind + self.c)
        barren = (self.a + floor <= 0) & (floor <= 0)
        peaked = (-self.a < floor) & (floor < self.a * np.exp(-2))
        argument = -np.e * np.where(peaked, floor, 0) / np.where(peaked, self.a, 1)
        root = (1 - np.real(lambertw(cast(Any, argument)))) / self.decay
        return np.where(peaked, root, np.where(barren, 0.0, np.nan))
