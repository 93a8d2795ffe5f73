"""Rival equilibrium forms, in which the index acts on abundance, on catchability, on both or on neither.

With z the standardised index, the stock is B = level + abundance·z, and q = 1 + catchability·z:

    linear (Schaefer)    CPUE = q·(B − depletion·q·effort)
    exponential (Fox)    CPUE = q·B·exp(−depletion·q·effort)

Effort is a share of its highest value and CPUE a share of its mean, so that no search depends on units.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import leastsq

from engine.compiled import Floats
from engine.messages import translatable


@dataclass(frozen=True)
class Form:
    """Its parameters are always (level, depletion, abundance, catchability); those not in use stay zero."""

    key: str
    name: str
    exponential: bool
    on_abundance: bool = False
    on_catchability: bool = False

    @property
    def free(self) -> list[int]:
        return [0, 1] + [2] * self.on_abundance + [3] * self.on_catchability

    def cpue(self, parameters: Floats, effort: Floats, index: Floats) -> Floats:
        level, depletion, abundance, catchability = parameters
        q, stock = np.maximum(1 + catchability * index, 0), level + abundance * index
        if self.exponential:
            return q * stock * np.exp(np.minimum(-depletion * q * effort, 50))
        return q * (stock - depletion * q * effort)

    def peak(self, parameters: Floats, index: float) -> tuple[float, float] | None:
        """The maximum catch and its effort, if there is one."""
        level, depletion, abundance, catchability = parameters.tolist()
        q, stock = 1 + catchability * index, level + abundance * index
        if min(q, stock, depletion) <= 0:
            return None
        if self.exponential:
            return stock / (np.e * depletion), 1 / (depletion * q)
        return stock**2 / (4 * depletion), stock / (2 * depletion * q)

    def fit(self, effort: Floats, index: Floats, weight: Floats, target: Floats) -> Floats | None:
        """Least squares of weight × CPUE on `target`, from fixed starts. None where no search converges."""
        free = self.free

        def completed(values: Floats) -> Floats:
            parameters = np.zeros(4)
            parameters[free] = values
            return parameters

        def residuals(values: Floats) -> Floats:
            return weight * self.cpue(completed(values), effort, index) - target

        # Abundance and catchability can stand in for each other, which makes two optima.
        tilts = (-0.3, 0.3) if self.on_abundance and self.on_catchability else (0.1,)
        starts = [np.array([1.3, 0.6, -tilt, tilt])[free] for tilt in tilts]
        with np.errstate(all="ignore"):  # leastsq also works out a covariance, unused, which can overflow
            searches = [leastsq(residuals, start, full_output=True, ftol=1e-12) for start in starts]
        optima = [search[0] for search in searches if search[-1] in (1, 2, 3, 4)]
        return completed(min(optima, key=lambda values: (residuals(values) ** 2).sum())) if optima else None


FORMS = (
    Form("linear_effort", translatable("Linear, effort alone"), False),
    Form("linear_abundance", translatable("Linear, index on abundance"), False, True),
    Form("linear_catchability", translatable("Linear, index on catchability"), False, False, True),
    Form("linear_both", translatable("Linear, index on both"), False, True, True),
    Form("exponential_effort", translatable("Exponential, effort alone"), True),
    Form("exponential_abundance", translatable("Exponential, index on abundance"), True, True),
    Form("exponential_catchability", translatable("Exponential, index on catchability"), True, False, True),
    Form("exponential_both", translatable("Exponential, index on both"), True, True, True),
)
