"""From observations and priors to the numbers that the sampler works on."""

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
from engine.production.state_space.layout import CEILING, LEVEL, LOG_K, LOG_R, LOGIT_ALPHA, Model
from engine.production.state_space.priors import EFFECT, R_LIMITS, Convention, InverseGamma, Lognormal, Priors

ALPHA_PRIOR = (-1.2, 1.2)  # the mean and standard deviation of logit(α / 0.9): α from 0.02 to 0.68
_FLAT, _NONE = Lognormal(1, np.inf), Lognormal(1, 0)
MIN_ENVIRONMENT_VALUES = 8
_MOST_TURNOVER = 2.0  # a year's catch over a true biomass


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
        observations = _dated(select_observations(series, settings), series, priors)
        require_enough(observations, 3)
        catch_unit = float(observations.catch.max())
        laws = priors.laws(observations.catch)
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
        # An absolute index comes first, or else the longest, whatever the order of a file's columns.
        is_relative = np.array([name != priors.absolute for name in observations.names])
        order = np.lexsort((np.nansum(logs**2, axis=1), -known.sum(axis=1), is_relative))
        creeps = _creeping(observations, series, priors)[order]
        series_of, year = np.nonzero(known[order])
        at = order[series_of], year
        has_errors = np.isfinite(observations.log_errors[order, 0])
        floors = np.where(has_errors, *priors.defaults.floors[::-1])
        if priors.error_floor is not None:
            floors[:] = priors.error_floor
        environment = _standardised(series, len(observations.years))
        drivers = priors.creep_law if creeps.any() else _NONE, EFFECT if environment.any() else _NONE
        table, fixed = _parameters(settings, priors, laws, catch_unit, has_errors, drivers)
        years, like_jabba = len(observations.years), priors.convention is Convention.JABBA
        catch = (observations.catch / catch_unit).round(8)
        weights, pressure = catch / catch.sum(), laws.get("pressure", _FLAT)
        model = Model(
            catch=catch,
            catch_error=np.where(observations.catch > 0, observations.catch_log_errors, 0.0),
            environment=environment,
            fade=settings.fade(years),
            year=np.ascontiguousarray(year),
            series=np.ascontiguousarray(series_of),
            timing=observations.timing[at],
            value=logs[at],
            known_variance=np.nan_to_num(observations.log_errors[at]) ** 2 + floors[series_of] ** 2,
            tilt=np.full(len(order), float(like_jabba)),
            creeps=creeps.astype(float),
            mean_year=np.bincount(series_of, year) / np.bincount(series_of),
            priors=table.round(8),
            fixed=np.nan_to_num(fixed, posinf=np.inf, neginf=-np.inf),
            free=np.flatnonzero(np.isnan(fixed)),
            true_level=_true_level(observations, priors.absolute),
            start=np.array([np.log(laws["start"].median), laws["start"].spread]),
            pressure=np.array([xlogy(weights, catch).sum() - np.log(pressure.median), pressure.spread**-2]),
            weights=weights,
            walls=np.log([priors.defaults.walls[0], priors.ceiling or priors.defaults.walls[1]]),
            walled_years=years if like_jabba else years + 1,  # the last catch, too, had to be there to take
            steady_years=int(year.min()) if priors.steady_start else 0,
        )
        return cls(observations, settings, priors, laws, model, catch_unit, order)


def is_catch_rate(series: ProductionSeries, name: Name) -> bool | None:
    """Whether an index is a fishery's catch rate or a survey; None if that is not known."""
    return True if isinstance(name, Message) else series.commercial.get(name)


def before(model: Model, year: int) -> Model:
    """With every catch, but only the index values from before that year."""
    kept = model.year < year
    columns = {
        name: getattr(model, name)[kept] for name in ("year", "series", "timing", "value", "known_variance")
    }
    is_seen = np.bincount(columns["series"], minlength=len(model.tilt)) > 0
    return model._replace(tilt=model.tilt * is_seen, **columns)


def _dated(observations: Observations, series: ProductionSeries, priors: Priors) -> Observations:
    """A fishery's catch rate is the mean of its year. JABBA, and any other index, go by 1 January."""
    is_ours = priors.convention is Convention.KAYAR
    mid_year = [is_ours and bool(is_catch_rate(series, name)) for name in observations.names]
    timing = np.where(
        np.isnan(observations.timing), MID_YEAR * np.array(mid_year)[:, None], observations.timing
    )
    timing[:, -1] = 0
    return replace(observations, timing=timing)


def _creeping(observations: Observations, series: ProductionSeries, priors: Priors) -> Flags:
    """By index, whether its catchability may creep. One of unknown kind may."""
    relative = np.array([name != priors.absolute for name in observations.names])
    creeps = relative & [is_catch_rate(series, name) is not False for name in observations.names]
    if priors.creep is None:
        return creeps & (priors.defaults.creep.spread > 0)
    if priors.creep and not relative.any():
        raise InputError("An index in true biomass has no catchability that could creep.")
    return creeps if creeps.any() else relative


def _true_level(observations: Observations, name: str | None) -> float:
    """See `Model.true_level`."""
    if name is None:
        return np.nan
    if name not in observations.names:
        raise InputError(
            "“{name}” is not among the indices that are fitted: {names}.",
            name=name,
            names=", ".join(map(str, observations.names)),
        )
    biomass = observations.values[observations.names.index(name)]
    turnover = float(np.nanmedian(np.append(observations.catch, observations.catch[-1]) / biomass))
    if turnover > _MOST_TURNOVER:
        raise InputError(
            "The catches are {times:,.3g} times “{name}”, so it cannot be the true biomass. Give it in the "
            "unit of the catches.",
            times=turnover,
            name=name,
        )
    return round(float(np.nanmean(np.log(biomass / observations.catch.max()))), 8)


def _standardised(series: ProductionSeries, years: int) -> Floats:
    """The environment, in standard deviations about its mean. A gap counts as an average year."""
    if series.environment is None:
        return np.zeros(years)
    values = series.environment[:years]
    known = values[np.isfinite(values)]
    if len(known) < MIN_ENVIRONMENT_VALUES or not np.ptp(known):
        raise InputError(
            "“{name}” needs a value in at least {needed} of the years with a catch, and must vary.",
            name=series.environment_name,
            needed=MIN_ENVIRONMENT_VALUES,
        )
    return np.where(np.isfinite(values), (values - known.mean()) / known.std(), 0.0).round(8)


def _parameters(
    settings: Settings,
    priors: Priors,
    laws: dict[str, Lognormal],
    catch_unit: float,
    has_errors: Flags,
    drivers: tuple[Lognormal, Lognormal],
) -> tuple[Floats, Floats]:
    """The table of priors, and each parameter's value, which is NaN if it is free.

    `drivers` are the laws of the creep and of the environment's effect.
    """
    defaults = priors.defaults
    shape = {Form.FOX: Lognormal(1, 0), Form.PELLA: defaults.shape}.get(settings.form, Lognormal(2, 0))
    capacity = laws["K"]._replace(median=laws["K"].median / catch_unit) if "K" in laws else _FLAT
    errors = [defaults.extra_error if given else defaults.index_error for given in has_errors]
    share = Lognormal(np.exp(ALPHA_PRIOR[0]), ALPHA_PRIOR[1])
    in_order = [laws["r"], capacity, _FLAT, priors.process, shape, share, *errors, *drivers]
    table, fixed = np.zeros((len(in_order), 5)), np.full(len(in_order), np.nan)
    for at, law in enumerate(in_order):
        if isinstance(law, InverseGamma):
            table[at] = 0, 0, -2 * law.shape, law.rate, np.log(law.ceiling)
        elif law.spread:
            table[at] = np.log(law.median), law.spread**-2, 0, 0, np.inf
        else:
            fixed[at] = np.log(law.median)
    table[LOG_R, CEILING] = np.log(R_LIMITS[1])  # beyond it the annual model oscillates by itself
    table[LEVEL, CEILING] = 2.0
    if priors.absolute:
        fixed[LOG_K] = 0.0  # the kernel sets it from the level
    alpha = settings.alpha if settings.form is Form.REFUGE else 0.0
    if alpha is not None:
        with np.errstate(divide="ignore"):
            fixed[LOGIT_ALPHA] = np.log(alpha) - np.log(MAX_ALPHA - alpha)
    return table, fixed
