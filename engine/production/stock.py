"""A production model with known parameters: its reference points, equilibrium curve and trajectory."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel

from engine.compiled import Floats
from engine.production import _kernels
from engine.production._kernels import ALPHA, BIOMASS, CATCH, LOG_K, LOG_M, LOG_RATE, SEEN


class Trajectory(NamedTuple):
    biomass: Floats  # [year + 1], at the start of each year
    catch: Floats  # [year]


class Equilibrium(NamedTuple):
    biomass: Floats
    catch: Floats
    cpue: Floats


@dataclass(frozen=True)
class Stock:
    """dB/dt = r/(m − 1)·B·(1 − (B/K)^(m − 1)) − q·f·(B − α·K): Laloë's eqs 1 and 2, where K is Bv.

    m = 2 is Schaefer's model, and m = 1 is Fox's, r·B·ln(K/B). A refuge (α > 0) goes with m = 2 only.
    r is per year, K and B0 are in the unit of catch, and q is per unit of effort.
    """

    r: float
    K: float
    B0: float
    m: float = 2.0
    alpha: float = 0.0
    q: float = 1.0

    def __post_init__(self) -> None:
        if self.alpha and not math.isclose(self.m, 2):
            raise ValueError("an inaccessible share needs m = 2")

    @property
    def msy(self) -> float:
        return float(reference_points(self._theta(), 1.0)[0])

    @property
    def b_msy(self) -> float:
        return float(reference_points(self._theta(), 1.0)[1])

    @property
    def effort_msy(self) -> float:
        """Infinite if half of K or more is inaccessible: catch then rises with effort for ever."""
        return self.msy / (self.q * (self.b_msy - self.alpha * self.K)) if self.alpha < 0.5 else math.inf

    def equilibrium(self, effort: Floats) -> Equilibrium:
        """Where the stock settles under each constant effort."""
        path = self._follow(_kernels.AT_EQUILIBRIUM, effort)[:, :-1]
        return Equilibrium(self.K * path[BIOMASS], path[CATCH], self.q * self.K * path[SEEN])

    def under_effort(self, effort: Floats) -> Trajectory:
        """Exact integration, with effort constant within a year."""
        path = self._follow(_kernels.BY_EFFORT, effort)
        return Trajectory(self.K * path[BIOMASS], path[CATCH, :-1])

    def under_catch(self, catch: Floats) -> Trajectory:
        """B(t + 1) = B(t) + production(B(t)) − catch(t). A catch that the stock cannot supply is cut."""
        path = self._follow(_kernels.BY_CATCH, catch)
        return Trajectory(self.K * path[BIOMASS], path[CATCH, :-1])

    def _theta(self) -> Floats:
        rate = self.r / self.m * float(peak_share(np.log(self.m)))
        theta = np.log([self.K, rate, self.B0 / self.K, self.m, 1.0, self.q])
        theta[ALPHA] = self.alpha
        return theta

    def _follow(self, driver: int, drive: Floats) -> Floats:
        drive = np.array(drive, dtype=float)
        return _kernels._follow_each(self._theta()[None], driver, drive[None], np.ones(len(drive) + 1))[0][0]


def peak_share(log_m: Floats) -> Floats:
    """The share of K at which production is greatest: m^(−1/(m − 1)), and 1/e at m = 1."""
    return np.exp(-1 / exprel(log_m))


def f01_factors(m: float) -> tuple[float, float]:
    """B0.1 over B_MSY, and F0.1 over F_MSY: 1.1 and 0.9 for Schaefer's curve.

    At F0.1, the slope of the lasting catch against F is a tenth of its slope at no fishing.
    """

    def rate(share: float) -> float:
        """The F, over r, that holds the stock at this share of K."""
        return float(-math.log(share) * exprel((m - 1) * math.log(share)))

    peak = float(peak_share(np.log(m)))
    share = brentq(lambda share: share - rate(share) * share ** (2 - m) - 0.1, peak, 1)
    return share / peak, rate(share) * m


def reference_points(thetas: Floats, fade: float | Floats) -> tuple[Floats, Floats]:
    """MSY and B_MSY of parameter vectors [..., parameter]. A refuge above K/2 keeps the peak out of reach."""
    capacity, hidden = np.exp(thetas[..., LOG_K]), thetas[..., ALPHA] * fade
    reachable = np.maximum(hidden, 0.5)
    msy = capacity * np.exp(thetas[..., LOG_RATE]) * 4 * reachable * (1 - reachable)
    return msy, capacity * np.where(hidden > 0.5, hidden, peak_share(thetas[..., LOG_M]))
