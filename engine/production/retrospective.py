"""Refits without the last years: does the assessment keep revising itself, and can it predict?"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.compiled import Floats, Ints
from engine.production.fit import Fit
from engine.production.problem import SPARE_POINTS

PEELS = 5


@dataclass(frozen=True, eq=False)
class Retrospective:
    """cuts: how many years each peel knows. Each hides one more year of the indices.

    biomass_ratio: B/B_MSY [peel, year], with NaN in the hidden years.
    mohn_rho: the mean relative gap between each peel's last B/B_MSY and the full fit's for that year.
    hindcast_ratio: the mean absolute error of predictions a year ahead, over that of repeating the last.
    Each of those two is NaN if the series is too short to tell.
    """

    cuts: Ints
    biomass_ratio: Floats
    mohn_rho: float
    hindcast_ratio: float

    @classmethod
    def of(cls, observed: Floats, full: Floats, cuts: Ints, ratios: Floats, predictions: Floats) -> Self:
        """`predictions` [peel, series] are of `observed` [series, year] in the first hidden year."""
        revisions, model_errors, naive_errors = [], [], []
        for known, ratio, predicted in zip(cuts, ratios, predictions, strict=True):
            if full[known - 1] > 0:
                revisions.append(ratio[known - 1] / full[known - 1] - 1)
            for values, prediction in zip(observed, predicted, strict=True):
                past = values[:known][np.isfinite(values[:known])]
                if np.isfinite(values[known]) and len(past):
                    model_errors.append(abs(values[known] - prediction))
                    naive_errors.append(abs(values[known] - past[-1]))
        can_compare = len(naive_errors) >= 3 and any(naive_errors)
        return cls(
            cuts,
            np.where(np.arange(len(full)) < cuts[:, None], np.reshape(ratios, (-1, len(full))), np.nan),
            float(np.mean(revisions)) if len(revisions) >= 3 else np.nan,
            float(np.sum(model_errors) / np.sum(naive_errors)) if can_compare else np.nan,
        )


def cuts_among(observed_years: Ints, fished: int) -> Ints:
    """The last years that have a value to hide, the latest first. A peel that hid none would test nothing."""
    years = np.unique(observed_years)
    return years[(years > 0) & (years < fished)][::-1][:PEELS]


def look_back(fit: Fit) -> Retrospective:
    problem, years = fit.problem, len(fit.observations.years)
    observed, starts = problem.setup.observed, [fit.best.theta, *problem.starts()[:4]]
    cuts, ratios, predictions = cuts_among(np.nonzero(np.isfinite(observed))[1], years), [], []
    for known in cuts:
        earlier = problem.before(known)
        if earlier.spare_points < SPARE_POINTS:
            break
        theta = min(map(earlier.descend, starts), key=lambda optimum: optimum.misfit).theta
        ratios.append(fit.history(theta[None]).biomass_ratio[0])
        predictions.append(problem.expected(theta, known)[:, known])
    full = fit.history(fit.best.theta[None]).biomass_ratio[0]
    return Retrospective.of(observed, full, cuts[: len(ratios)], np.array(ratios), np.array(predictions))
