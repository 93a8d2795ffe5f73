"""Refits without the last years: does the assessment keep revising itself, and can it predict?"""

from dataclasses import dataclass

import numpy as np

from engine.compiled import Floats
from engine.production.fit import Fit
from engine.production.problem import SPARE_POINTS

PEELS = 5


@dataclass(frozen=True, eq=False)
class Retrospective:
    """biomass_ratio: B/B_MSY [peel, year] with 1, 2… years removed; NaN in those years.

    mohn_rho: the mean relative gap between each peel's last B/B_MSY and the full fit's for that year.
    hindcast_ratio: the mean absolute error of predictions a year ahead, over that of repeating the last.
    Each is NaN if the series is too short to tell.
    """

    biomass_ratio: Floats
    mohn_rho: float
    hindcast_ratio: float


def look_back(fit: Fit) -> Retrospective:
    problem, years = fit.problem, len(fit.observations.years)
    observed, starts = problem.setup.observed, [fit.best.theta, *problem.starts()[:4]]
    full = fit.history(fit.best.theta[None]).biomass_ratio[0]
    ratios, revisions, model_errors, naive_errors = [], [], [], []
    for known in range(years - 1, years - 1 - PEELS, -1):
        earlier = problem.before(known)
        if earlier.spare_points < SPARE_POINTS:
            break
        theta = min(map(earlier.descend, starts), key=lambda optimum: optimum.misfit).theta
        ratio = fit.history(theta[None]).biomass_ratio[0]
        ratio[known:] = np.nan
        ratios.append(ratio)
        if full[known - 1] > 0:
            revisions.append(ratio[known - 1] / full[known - 1] - 1)
        for values, predicted in zip(observed, problem.expected(theta, known)[:, known], strict=True):
            past = values[:known][np.isfinite(values[:known])]
            if np.isfinite(values[known]) and len(past):
                model_errors.append(abs(values[known] - predicted))
                naive_errors.append(abs(values[known] - past[-1]))
    return Retrospective(
        np.reshape(ratios, (-1, years)),
        float(np.mean(revisions)) if len(revisions) >= 3 else np.nan,
        float(np.sum(model_errors) / np.sum(naive_errors))
        if len(naive_errors) >= 3 and any(naive_errors)
        else np.nan,
    )
