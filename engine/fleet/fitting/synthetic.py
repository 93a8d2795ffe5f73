"""Synthetic survey series: a model's own, with noise and gaps."""

from dataclasses import replace

import numpy as np

from engine.fleet.fitting.parameters import Kind, parameters_in, with_values
from engine.fleet.model.fishery import Model
from engine.fleet.results.series import SurveySeries
from engine.fleet.results.survey import survey_series
from engine.fleet.simulation import simulate

EFFORT_NOISE, CPUE_NOISE = 0.2, 0.4  # standard deviations of logs
GAPS = 0.05  # the share of a stratum's periods that go unsurveyed


def with_other_catch_rates(model: Model, error: float, seed: int) -> Model:
    """The model with each catchability off by up to `error`, a share, up or down."""
    parameters = parameters_in(model)
    factors = 1 + np.random.RandomState(seed).uniform(-error, error, len(parameters))
    values = [
        p.value * (f if p.kind is Kind.CATCHABILITY else 1) for p, f in zip(parameters, factors, strict=True)
    ]
    return with_values(model, parameters, np.array(values))


def synthetic_survey(model: Model, seed: int, noise: float = 1.0, gaps: float = GAPS) -> SurveySeries:
    """The model's series over its fitted period. `noise` scales the usual noise, which is lognormal."""
    exact, random = survey_series(simulate(model)), np.random.RandomState(seed)  # its stream is frozen
    effort, cpue = exact.effort.copy(), exact.cpue.copy()
    cpue[effort == 0] = np.nan
    # Equation 11 compares efforts and the logs of catch rates, so noise must bias neither of those.
    spread = noise * EFFORT_NOISE
    effort *= random.lognormal(-(spread**2) / 2, spread, effort.shape)
    cpue *= random.lognormal(0, noise * CPUE_NOISE, cpue.shape)
    unsurveyed = random.uniform(size=effort.shape) < gaps
    effort[unsurveyed], cpue[unsurveyed] = np.nan, np.nan
    return replace(exact, effort=effort, cpue=cpue)
