"""The assessments of a model's stocks, and the parameter values that follow one draw of them."""

from collections.abc import Mapping
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import expit, ndtri

from engine.compiled import Floats
from engine.fleet.fitting.abundance import abundance_of
from engine.fleet.fitting.criterion import find
from engine.fleet.fitting.parameters import Kind, Parameter
from engine.fleet.fitting.space import Space
from engine.fleet.fitting.status import Assessment, Draw, assess
from engine.fleet.fitting.summaries import fished_rates
from engine.fleet.model.fishery import Model
from engine.fleet.results.series import SurveySeries

Draws = Mapping[int, Draw]  # by the stock's place in the model
# Stocks that the same boats fish tend to be depleted together. Independent draws would cancel in a total.
_SHARED = 0.9  # the correlation between their draws

_Key = tuple[int, tuple[float, float], int]
_known: WeakKeyDictionary[SurveySeries, dict[_Key, Assessment | None]] = WeakKeyDictionary()


def assessment_of(
    survey: SurveySeries, column: int, bounds: tuple[float, float], first_year: int
) -> Assessment | None:
    """Of one of the survey's stocks, from `first_year`. None if it was never caught."""
    known, key = _known.setdefault(survey, {}), (column, bounds, max(first_year, survey.first_year))
    if key not in known:
        kept = survey.years >= first_year
        seen = abundance_of(survey.effort[kept], fished_rates(survey)[kept, :, column], survey.steps_per_year)
        known[key] = assess(seen, bounds) if seen else None
    return known[key]


def assessments_of(model: Model, survey: SurveySeries) -> dict[int, Assessment]:
    """By the place of each stock that has `status_bounds` and a catch in the survey."""
    found: dict[int, Assessment] = {}
    for column, name in enumerate(survey.stocks):
        stock = find(model.stocks, name)
        if stock and stock.status_bounds:
            assessment = assessment_of(survey, column, stock.status_bounds, model.first_year)
            found |= {model.stocks.index(stock): assessment} if assessment else {}
    return found


def draws_for(assessments: Mapping[int, Assessment], count: int) -> list[Draws]:
    """For `count` members. Each stock's draws are evenly spread over its quantiles."""
    random = np.random.RandomState(2)
    quantiles = (np.arange(count) + 0.5) / count
    shared = ndtri(random.permutation(quantiles))
    ranks = {
        k: (np.sqrt(_SHARED) * shared + np.sqrt(1 - _SHARED) * random.normal(size=count)).argsort().argsort()
        for k in assessments
    }
    return [{k: one.at(quantiles[ranks[k][i]]) for k, one in assessments.items()} for i in range(count)]


def redrawn(
    space: Space, parameters: tuple[Parameter, ...], values: Floats, old: Draws, new: Draws
) -> Floats:
    """[parameter]: the values of a fit to the draws `old`, moved to `new` with about the same catch rates.

    `parameters` are the space's under the user's rules: what those fix stays.
    """
    arrays, structure = space.prepared(values).parameters, space.base.structure
    periods, pair_stock = len(arrays.cost), structure.pair_stock
    moved = values.copy()
    catchability, steps = arrays.catchability.copy(), len(next(iter(new.values())).depletion) * periods
    last_step = (space.base.model.last_year - space.base.model.start_year + 1) * periods
    times = np.minimum(np.arange(last_step - steps, last_step) + 1, structure.trend_steps)
    for k, draw in new.items():
        within_reach = [
            np.repeat(one.capacity * (one.depletion - one.refuge), periods) for one in (old[k], draw)
        ]
        for p in np.flatnonzero((pair_stock == k) & (catchability[:, 0] > 0)):
            catchability[p, :2] = _rescaled(catchability[p], times, within_reach[0] / within_reach[1])
    for place, parameter in enumerate(parameters):
        kind, index = parameter.kind, parameter.index
        if parameter.fixed and not parameter.drawn:
            continue
        if (kind, parameter.term) in ((Kind.CATCHABILITY, 0), (Kind.CATCHABILITY_TREND, 1)):
            moved[place] = catchability[index, parameter.term]
        elif kind is Kind.REFUGE and parameter.drawn and pair_stock[index] in new:
            moved[place] = new[pair_stock[index]].refuge
        elif kind is Kind.GROWTH_RATE and index in new:
            moved[place] = new[index].growth_rate
        elif kind in (Kind.CAPACITY, Kind.INITIAL_BIOMASS) and index in new:
            moved[place] *= new[index].capacity / old[index].capacity
            moved[place] *= new[index].initial / old[index].initial if kind is Kind.INITIAL_BIOMASS else 1
    return moved


def _rescaled(trend: Floats, times: Floats, factors: Floats) -> Floats:
    """The first and final values that bring a logistic trend nearest to itself × `factors` [time]."""
    done = expit(4 * trend[3] * (times - trend[2]))
    parts = np.column_stack((trend[0] * (1 - done), trend[1] * done))
    usual = np.exp(np.log(factors).mean())
    if trend[3] == 0:
        return usual * trend[:2]
    parts /= (parts.sum(axis=1) * factors / usual)[:, None]
    # The ridge keeps a value that the series never reach in step with the other.
    scales = np.linalg.solve(parts.T @ parts + np.eye(2), parts.sum(axis=0) + 1)
    return usual * np.clip(scales, 0.1, 10) * trend[:2]
