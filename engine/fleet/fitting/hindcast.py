"""Fit without the last years, predict them, and set the result beside two simple rivals."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.compiled import Floats
from engine.fleet.fitting.criterion import Observations
from engine.fleet.fitting.problem import Comparison, Mapper
from engine.fleet.fitting.results import Fit, Hindcast
from engine.fleet.fitting.stages import run_stage
from engine.fleet.fitting.starter import rebuilt
from engine.fleet.fitting.summaries import known_mean
from engine.fleet.model.quality import LEAST_YEARS_FITTED
from engine.fleet.results.series import SurveySeries
from engine.messages import InputError

DEFAULT_YEARS = 2
RECENT_YEARS = 2


def is_long_enough(seen: Observations, years: int) -> bool:
    return seen.last_year - years + 1 - seen.first_year >= LEAST_YEARS_FITTED


def before(survey: SurveySeries, year: int) -> SurveySeries:
    early = survey.years < year
    return replace(survey, effort=survey.effort[early], cpue=survey.cpue[early])


def hindcast(
    comparison: Comparison,
    survey: SurveySeries,
    fit: Fit,
    years: int = DEFAULT_YEARS,
    mapper: Mapper = map,
    stopped: Callable[[], bool] = lambda: False,
) -> Hindcast | None:
    """Repeat the fit's stages, one start each, on the earlier years. None if it is stopped.

    An unedited starter model is built again from those years, so that it knows nothing of the rest.
    """
    whole = comparison.observations
    first = whole.last_year - years + 1
    if not is_long_enough(whole, years):
        raise InputError("The series are too short for a hindcast.")
    past = before(survey, first)
    refit = Fit(model=rebuilt(fit.model, survey, past))
    training = Comparison(refit.model, past)
    for result in fit.stages:
        stage = result.stage.model_copy(update={"starts": 1})
        refit = run_stage(training, refit, stage, mapper, lambda *_: stopped(), judge=False)
        if stopped():
            return None

    ahead = Comparison(refit.fitted_model(training.space), survey, projecting=True)
    seen, held = ahead.observations, years * whole.steps_per_year
    predicted = ahead.evaluate(ahead.space.start).predicted[-held:]
    trained = {series.name for series in training.observations.series}
    tested = np.sum(~np.isnan(seen.values[-held:]), axis=0)
    scored = np.flatnonzero([series.name in trained for series in seen.series] & (tested > 0))
    if not len(scored):
        raise InputError("The series are too short for a hindcast.")

    def scores(scaled: Floats) -> list[float]:
        squares = np.nansum((scaled - seen.scaled[-held:]) ** 2, axis=0)
        return (squares / np.maximum(tested, 1) / (seen.spread / seen.counts))[scored].tolist()

    return Hindcast(
        first_year=first,
        series=tuple(seen.series[i].name for i in scored),
        predicted=predicted[:, scored].T.tolist(),
        model_scores=tuple(scores(seen.on_scale(predicted))),
        seasonal_scores=tuple(scores(seasonal_forecast(seen, first))),
        recent_scores=tuple(scores(recent_forecast(seen, first))),
    )


def seasonal_forecast(seen: Observations, first_year: int) -> Floats:
    """[step from `first_year`, series], on equation 11's scale: each period's mean over the years before.

    A period never surveyed gets the series' mean.
    """
    years = seen.scaled.reshape(-1, seen.steps_per_year, len(seen.series))
    earlier = years[: first_year - seen.first_year]
    sums, counts = np.nansum(earlier, axis=0), np.sum(~np.isnan(earlier), axis=0)
    overall = sums.sum(axis=0) / np.maximum(counts.sum(axis=0), 1)
    return np.tile(
        np.where(counts > 0, sums / np.maximum(counts, 1), overall), (len(years) - len(earlier), 1)
    )


def recent_forecast(seen: Observations, first_year: int) -> Floats:
    """Like `seasonal_forecast`: the level of the last two years, plus each period's usual departure.

    A series with no value in those years keeps its seasonal mean.
    """
    earlier = seen.scaled[: (first_year - seen.first_year) * seen.steps_per_year]
    overall, recent = (known_mean(part) for part in (earlier, earlier[-RECENT_YEARS * seen.steps_per_year :]))
    return seasonal_forecast(seen, first_year) + np.nan_to_num(recent - overall)
