"""What the fitted model leaves out, carried by its draws into the status and the years to come.

Each draw keeps its biomass in tonnes, and gets reference points that are wrong by as much as this model's are
on assessed stocks.
"""

from typing import NamedTuple, Self

import numpy as np

from engine.compiled import Floats
from engine.production.settings import Form
from engine.production.state_space.priors import Lognormal, ModelError
from engine.production.stock import peak_share

RECENT_YEARS = 3
FALLEN_CATCH = 1 / 3  # of the peak
# Of assessed stocks whose catches had fallen that far and whose fit said that all was well, the share that
# was overfished by its own assessment, and the B/B_MSY and F/F_MSY of those. See `check_assessed_stocks`.
LOST_SHARE, LOST_BIOMASS, LOST_FISHING = 0.4, Lognormal(0.55, 0.4), Lognormal(1.1, 0.6)


class Doubts(NamedTuple):
    """Each [draw]."""

    size: Floats  # the model's K over the true K
    productivity: Floats  # the model's MSY/K over the true one
    m: Floats  # the true curve's shape
    peak: Floats  # the true B_MSY/K over the model's, which follows from that shape
    persistence: Floats  # the correlation between one good or bad year and the next

    @classmethod
    def of(cls, error: ModelError | None, form: Form, m: Floats) -> Self:
        if error is None:
            return cls(np.ones(len(m)), np.ones(len(m)), m, np.ones(len(m)), np.zeros(len(m)))
        random = np.random.default_rng(1)
        first, second, third = _paired_normals(random, 3, len(m))
        second = error.correlation * first + np.sqrt(1 - error.correlation**2) * second
        bent = m * np.exp(error.shape * third) if form in (Form.SCHAEFER, Form.FOX) else m
        return cls(
            np.exp(error.biomass * first),
            np.exp(error.fishing * second),
            bent,
            peak_share(np.log(bent)) / peak_share(np.log(m)),
            random.uniform(*error.persistence, len(m)),
        )

    @property
    def biomass(self) -> Floats:
        """What multiplies the model's B/B_MSY."""
        return self.size / self.peak

    @property
    def fishing(self) -> Floats:
        """What multiplies the model's F/F_MSY."""
        return self.productivity * self.peak

    def with_lost_productivity(self, biomass_ratio: Floats, mortality_ratio: Floats) -> Self:
        """With `LOST_SHARE` of the draws overfished, whatever these ratios, which carry the doubts, say."""
        random = np.random.default_rng(2)
        lost = random.random(len(self.m)) < LOST_SHARE
        biomass, fishing = (
            random.lognormal(np.log(law.median), law.spread, len(lost))
            for law in (LOST_BIOMASS, LOST_FISHING)
        )
        # A closed fishery has no fishing rate to tell its productivity by.
        slower = np.clip(fishing / np.maximum(mortality_ratio, 1e-9), 1, 20)
        return self._replace(
            size=self.size * np.where(lost, biomass / biomass_ratio, 1),
            productivity=self.productivity * np.where(lost, slower, 1),
        )


def running_means(catch: Floats) -> Floats:
    """Of each `RECENT_YEARS` years in a row, so that one odd year makes no peak."""
    return np.convolve(catch, np.full(RECENT_YEARS, 1 / RECENT_YEARS), "valid")


def _paired_normals(random: np.random.Generator, rows: int, draws: int) -> Floats:
    """Each value is followed by its opposite, so that the errors leave the medians where they are."""
    halves = random.standard_normal((rows, (draws + 1) // 2))
    return np.stack([halves, -halves], axis=-1).reshape(rows, -1)[:, :draws]
