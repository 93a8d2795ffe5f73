"""A first model of any survey: a tactic and a non-fishing option for each stratum."""

from typing import Any

import numpy as np
from scipy.special import logit

from engine.compiled import Floats
from engine.fleet.fields import Label, Source
from engine.fleet.fitting.parameters import SEASONAL_TERMS
from engine.fleet.model import Model
from engine.fleet.series import SurveySeries
from engine.messages import InputError
from engine.origins import Origin

STARTER = "starter"
PRICE = 500.0  # a unit of catch
COST_SHARE = 0.4  # of a trip's mean gross revenue
WORKING_DAYS_A_YEAR = 288
_GROWTH_RATE, _DEPLETION, _REFUGE, _INERTIA, _SHARE_FISHING = 1.0, 0.6, 0.2, 0.3, 0.5
_CATCH_PER_BIOMASS = 1000
_LEAST_YEARS_FOR_A_TREND = 4
_LONGEST_NAME = 100
_UNREPORTED = "unreported catch"

_FROM_SERIES = Source(origin=Origin.ASSUMED, note="A starting value, from the series’ means.")
_MONEY = Source(origin=Origin.ASSUMED, note="The series hold no prices or costs: replace this with your own.")


def starter_model(survey: SurveySeries) -> Model:
    """Each stock starts in balance with its mean catch, and half of each fleet is at sea.

    Catch rates are taken to be in kg. Fleet sizes and catchabilities get the logistic trends of equations 2
    and 13, started at the clearest change of level in each series.
    """
    periods, last_year = survey.steps_per_year, int(survey.years[-1])
    for name in (*survey.strata, *survey.stocks):
        if len(name) > _LONGEST_NAME or not name.isprintable():
            raise InputError(
                "The name “{name}” must fit on one line of {limit} characters.",
                name=name[:40],
                limit=_LONGEST_NAME,
            )
    effort = [_level(column, logged=False) for column in survey.effort.T]
    rates = [
        {
            stock: column
            for stock, column in zip(survey.stocks, table.T, strict=True)
            if not np.isnan(column).all()
        }
        or {_UNREPORTED: table[:, :0].sum(axis=1) * np.nan}
        for table in survey.cpue.transpose(1, 0, 2)
    ]
    landed: dict[str, float] = {}
    for trips, caught in zip(effort, rates, strict=True):
        for stock, column in caught.items():
            landed[stock] = landed.get(stock, 0) + trips * _level(column) * periods / _CATCH_PER_BIOMASS
    capacity = {
        stock: catch / (_GROWTH_RATE * _DEPLETION * (1 - _DEPLETION)) for stock, catch in landed.items()
    }
    gross = [PRICE * sum(map(_level, caught.values())) for caught in rates]
    seasons = [0.0] * SEASONAL_TERMS if periods > SEASONAL_TERMS else []
    days = WORKING_DAYS_A_YEAR / periods

    tactics: list[dict[str, Any]] = []
    strategies = []
    for g, stratum in enumerate(survey.strata):
        catches = []
        for stock, column in rates[g].items():
            reach = _CATCH_PER_BIOMASS * (_DEPLETION - _REFUGE) * capacity[stock]
            first, trend = _trend(column, 1 / reach, periods, logged=True)
            harmonics = [-float(logit(_REFUGE)), *seasons]
            catches.append(
                {"stock": stock, "catchability": first, "trend": trend, "refuge_harmonics": harmonics}
            )
        fishing, ashore = f"{stratum} fishing", f"{stratum} ashore"
        tactics += [
            {
                "id": fishing,
                "label": Label(en=stratum),
                "stratum": stratum,
                "cost": COST_SHARE * gross[g],
                "catches": catches,
                "sources": {"cost": _MONEY},
            },
            {
                "id": ashore,
                "label": Label(en=f"{stratum}, not fishing", fr=f"{stratum}, hors pêche"),
                "cost": -(1 - COST_SHARE) * gross[g],
                "cost_harmonics": seasons,
            },
        ]
        first, trend = _trend(survey.effort[:, g], 1 / (days * _SHARE_FISHING), periods, logged=False)
        strategies.append(
            {
                **_named(stratum),
                "tactics": [fishing, ashore],
                "units": first,
                "trend": trend,
                "inertia": _INERTIA,
            }
        )
    stocks = [
        {
            **_named(stock),
            "initial_biomass": _DEPLETION * size,
            "capacity": size,
            "growth_rate": _GROWTH_RATE,
            "price": PRICE,
            "exported": True,
            "sources": {"price": _MONEY},
        }
        for stock, size in capacity.items()
    ]
    fields = {
        "id": STARTER,
        "label": Label(en="Starter model", fr="Modèle sommaire"),
        "source": _FROM_SERIES,
        "steps_per_year": periods,
        "start_year": survey.first_year - 1,
        "first_year": survey.first_year,
        "last_year": last_year,
        "working_days": days,
        "sensitivity": 1 / max(gross),
        "stocks": stocks,
        "strata": [_named(stratum) for stratum in survey.strata],
        "tactics": tactics,
        "strategies": strategies,
    }
    try:
        return Model.model_validate(fields)
    except ValueError:
        raise InputError(
            "No starter model can be built from these series: they are too many, or their units too extreme."
        ) from None


def _named(name: str) -> dict[str, Any]:
    french = "captures non déclarées" if name == _UNREPORTED else None
    return {"id": name, "label": Label(en=name, fr=french)}


def _level(values: Floats, logged: bool = True) -> float:
    """The mean on equation 11's scale; 1 for a series that is empty or all zeros."""
    known = values[~np.isnan(values)]
    if not known.any():
        return 1.0
    return float(np.expm1(np.log1p(known).mean()) if logged else known.mean())


def _trend(
    values: Floats, factor: float, periods: int, logged: bool
) -> tuple[float, dict[str, float] | None]:
    """A first value and a trend, times `factor`, at the split that leaves the least squares."""
    level, steps = _level(values, logged), np.flatnonzero(~np.isnan(values))
    if len(steps) < 8 or np.ptp(steps) < (_LEAST_YEARS_FOR_A_TREND - 1) * periods:
        return level * factor, None
    scaled = np.log1p(values[steps]) if logged else values[steps]
    splits = np.arange(len(steps) // 8, len(steps) - len(steps) // 8)
    gains = np.cumsum(scaled - scaled.mean())[splits - 1] ** 2 / (splits * (len(steps) - splits))
    split = steps[splits[gains.argmax()]]
    before, after = (_level(part, logged) if np.nansum(part) else 0 for part in np.split(values, [split]))
    first, final = (max(part, level / 50) * factor for part in (before, after))
    return first, {"final": final, "midpoint": float(split + periods), "slope": 0.5 / periods}
