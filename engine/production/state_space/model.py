"""From observations and priors to the numbers that the sampler works on."""

import re
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import xlogy

from engine.compiled import Flags, Floats, Ints
from engine.messages import InputError, Message
from engine.production.observations import Name, Observations, select_observations
from engine.production.problem import require_enough
from engine.production.series import ProductionSeries
from engine.production.settings import MAX_ALPHA, MID_YEAR, Driver, Form, Settings
from engine.production.state_space._kernels import CEILING, LEVEL, LOG_R, LOG_TAU, LOGIT_ALPHA, Model
from engine.production.state_space.priors import R_LIMITS, Convention, InverseGamma, Lognormal, Priors

ALPHA_PRIOR = (-1.2, 1.2)  # the mean and standard deviation of logit(α / 0.9): α from 0.02 to 0.68
_FLAT = Lognormal(1, np.inf)
_CATCH_RATE = re.compile(r"(?<![a-z])([cl]?pue|catch.?rate|rendement)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Posed:
    """A model ready to sample. `order` is the observations' row behind each of the model's series."""

    observations: Observations
    settings: Settings
    priors: Priors
    laws: dict[str, Lognormal]  # see `Priors.laws`
    model: Model
    catch_unit: float
    order: Ints

    @classmethod
    def of(cls, series: ProductionSeries, settings: Settings, priors: Priors) -> Self:
        if settings.driver is not Driver.CATCH:
            raise InputError("The state-space model is driven by catch.")
        observations = _dated(select_observations(series, settings), priors)
        require_enough(observations, 3)
        catch_unit = float(observations.catch.max())
        laws = priors.laws(catch_unit)
        if settings.start_share:
            laws["start"] = Lognormal(settings.start_share, 0.0)
        if "K" in laws and laws["K"].range[1] < catch_unit / 2:
            raise InputError(
                "An unfished biomass K of at most {high:,.7g} could not have given a catch of {catch:,.7g}. "
                "Give K in the unit of the catches.",
                high=laws["K"].range[1],
                catch=catch_unit,
            )
        logs = np.log(observations.values)
        logs = (logs - np.nanmean(logs, axis=1, keepdims=True)).round(8)  # the last trace of the units
        known = np.isfinite(logs)
        # The longest index comes first. The order of a file's columns then changes nothing.
        order = np.lexsort((np.nansum(logs**2, axis=1), -known.sum(axis=1)))
        series_of, year = np.nonzero(known[order])
        at = order[series_of], year
        has_errors = np.isfinite(observations.log_errors[order, 0])
        floors = np.where(has_errors, *priors.defaults.floors[::-1])
        if priors.error_floor is not None:
            floors[:] = priors.error_floor
        table, fixed = _parameters(settings, priors, laws, catch_unit, has_errors)
        years, like_jabba = len(observations.years), priors.convention is Convention.JABBA
        catch = (observations.catch / catch_unit).round(8)
        weights, pressure = catch / catch.sum(), laws.get("pressure", _FLAT)
        model = Model(
            catch=catch,
            catch_error=np.where(observations.catch > 0, observations.catch_log_errors, 0.0),
            fade=settings.fade(years),
            year=np.ascontiguousarray(year),
            series=np.ascontiguousarray(series_of),
            timing=observations.timing[at],
            value=logs[at],
            known_variance=np.nan_to_num(observations.log_errors[at]) ** 2 + floors[series_of] ** 2,
            tilt=np.full(len(order), float(like_jabba)),
            priors=table.round(8),
            fixed=np.nan_to_num(fixed, posinf=np.inf, neginf=-np.inf),
            free=np.flatnonzero(np.isnan(fixed)),
            start=np.array([np.log(laws["start"].median), laws["start"].spread]),
            pressure=np.array([xlogy(weights, catch).sum() - np.log(pressure.median), pressure.spread**-2]),
            weights=weights,
            walls=np.log([priors.defaults.walls[0], priors.ceiling or priors.defaults.walls[1]]),
            walled_years=years if like_jabba else years + 1,  # the last catch, too, had to be there to take
            steady_years=int(year.min()) if priors.steady_start else 0,
        )
        return cls(observations, settings, priors, laws, model, catch_unit, order)


def is_catch_rate(name: Name) -> bool:
    """Whether an index is a fishery's catch rate, as far as its name tells."""
    return isinstance(name, Message) or bool(_CATCH_RATE.search(name))


def before(model: Model, year: int) -> Model:
    """With every catch, but only the index values from before that year."""
    kept = model.year < year
    columns = {
        name: getattr(model, name)[kept] for name in ("year", "series", "timing", "value", "known_variance")
    }
    is_seen = np.bincount(columns["series"], minlength=len(model.tilt)) > 0
    return model._replace(tilt=model.tilt * is_seen, **columns)


def _dated(observations: Observations, priors: Priors) -> Observations:
    """A fishery's catch rate is the mean of its year. JABBA, and any other index, go by 1 January."""
    mid_year = [priors.convention is Convention.KAYAR and is_catch_rate(name) for name in observations.names]
    timing = np.where(
        np.isnan(observations.timing), MID_YEAR * np.array(mid_year)[:, None], observations.timing
    )
    timing[:, -1] = 0
    return replace(observations, timing=timing)


def _parameters(
    settings: Settings, priors: Priors, laws: dict[str, Lognormal], catch_unit: float, has_errors: Flags
) -> tuple[Floats, Floats]:
    """The table of priors, and each parameter's value, which is NaN if it is free."""
    defaults = priors.defaults
    shape = {Form.FOX: Lognormal(1, 0), Form.PELLA: defaults.shape}.get(settings.form, Lognormal(2, 0))
    capacity = laws["K"]._replace(median=laws["K"].median / catch_unit) if "K" in laws else _FLAT
    errors = [defaults.extra_error if given else defaults.index_error for given in has_errors]
    share = Lognormal(np.exp(ALPHA_PRIOR[0]), ALPHA_PRIOR[1])
    table, fixed = np.zeros((LOG_TAU + len(errors), 5)), np.full(LOG_TAU + len(errors), np.nan)
    for at, law in enumerate([laws["r"], capacity, _FLAT, priors.process, shape, share, *errors]):
        if isinstance(law, InverseGamma):
            table[at] = 0, 0, -2 * law.shape, law.rate, np.log(law.ceiling)
        elif law.spread:
            table[at] = np.log(law.median), law.spread**-2, 0, 0, np.inf
        else:
            fixed[at] = np.log(law.median)
    table[LOG_R, CEILING] = np.log(R_LIMITS[1])  # beyond it the annual model oscillates by itself
    table[LEVEL, CEILING] = 2.0
    alpha = settings.alpha if settings.form is Form.REFUGE else 0.0
    if alpha is not None:
        with np.errstate(divide="ignore"):
            fixed[LOGIT_ALPHA] = np.log(alpha) - np.log(MAX_ALPHA - alpha)
    return table, fixed
