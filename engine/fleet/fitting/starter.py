"""A first model of any survey: a tactic for each stratum, and fleets that may also stay ashore.

Every value is in proportion to the series, so that no unit of effort or of money changes how it behaves.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import logit

from engine.compiled import Floats
from engine.fleet.fitting.books import ACCOUNTING_YEARS
from engine.fleet.fitting.closed_seasons import closed_seasons
from engine.fleet.fitting.depletion import assessment_of
from engine.fleet.fitting.money import CURRENCY, EFFORT_UNIT, Money, money_in, takes_money, with_money
from engine.fleet.fitting.parameters import STARTER
from engine.fleet.fitting.setup import check_industrial, check_status, setup_of
from engine.fleet.fitting.status import GROWTH_RATE, UNKNOWN, Assessment, Draw
from engine.fleet.fitting.summaries import fished_rates, mean_rates, running_mean, stray_records
from engine.fleet.fitting.switching import checked_fleets
from engine.fleet.model.fields import Label, Source
from engine.fleet.model.fishery import Model
from engine.fleet.model.quality import OVERFISHED
from engine.fleet.model.scenario import MAX_EVENTS
from engine.fleet.results.series import SurveySeries
from engine.messages import InputError
from engine.origins import Origin

__all__ = ["STARTER", "rebuilt", "starter_model"]

PRICE = 500.0  # a unit of catch
COST_SHARE = 0.4  # of a trip's gross revenue in the last years, which is where scenarios start
WORKING_DAYS_A_YEAR = 288
_INERTIA = 0.3
# For a stock with no catch to assess. It is too large for a token catch to move.
_UNCAUGHT = Draw(growth_rate=GROWTH_RATE, capacity=1e6, refuge=0.0, initial=1.0, depletion=np.ones(1))
_AT_SEA_WHEN_BUSIEST, _BUSIEST = 0.9, 0.95  # a share of the fleet, and a quantile of its effort
_CATCH_PER_BIOMASS = 1000
_LEAST_YEARS_FOR_A_TREND = 4
_MANY_SERIES = 60
_LONGEST_NAME = 100
_UNREPORTED = "unreported catch"
# Names that we give, here or in the table reader, and not the user.
_FRENCH = {_UNREPORTED: "captures non déclarées", "other species": "autres espèces", "fleet": "flottille"}

_FROM_SERIES = Source(origin=Origin.ASSUMED, note="A starting value, from the series’ means.")
_ASSESSED = Source(origin=Origin.ASSUMED, note="A central draw of the stock’s assessment; mostly its prior.")
_MONEY = Source(
    origin=Origin.ASSUMED,
    note="The series hold no prices or costs. Give yours on the Fit tab, or with --price and --cost.",
)
_Fields = dict[str, Any]


def starter_model(
    survey: SurveySeries,
    fleets: Sequence[Sequence[str]] = (),
    money: Money | None = None,
    *,
    industrial: Collection[str] = (),
    status: Iterable[tuple[str, tuple[float, float]]] = (),
) -> Model:
    """Each stock starts from the central draw of its assessment, within any bounds that `status` gives it.

    The strata of each of `fleets` share their units, and those of `industrial` are not canoes.
    Fleet sizes and catchabilities get the logistic trends of equations 2 and 13, started at the clearest
    change of level that the stocks do not explain, and held once the series end.
    """
    for name in (*survey.strata, *survey.stocks):
        if len(name) > _LONGEST_NAME or not name.isprintable():
            raise InputError(
                "The name “{name}” must fit on one line of {limit} characters.",
                name=name[:40],
                limit=_LONGEST_NAME,
            )
    shared = {name: fleet for fleet in checked_fleets(fleets, survey.strata) for name in fleet}
    groups = list(dict.fromkeys(shared.get(name, (name,)) for name in survey.strata))
    check_industrial(industrial, groups)
    check_status(known := dict(status), survey.stocks)
    try:
        model = Model.model_validate(_Builder(survey, known).fields(groups, industrial))
    except ValueError:
        raise InputError(
            "No starter model can be built from these series: they are too many, or their units too extreme."
        ) from None
    return with_money(model, _money_in(survey, model).under(money or Money()))


def rebuilt(model: Model, survey: SurveySeries, other: SurveySeries) -> Model:
    """The starter model of `other` if `model` is that of `survey`, unedited; else `model` itself.

    What the user knows of the stocks is about the last year of `survey`, so it is left behind.
    """
    if model.id != STARTER or not takes_money(model):
        return model
    (fleets, industrial, status), money = setup_of(model), money_in(model)
    plain = model.model_copy(update={"quality": None})
    try:
        if plain != starter_model(survey, fleets, money, industrial=industrial, status=status):
            return model
    except InputError:  # it was built for other series
        return model
    known = {stock.id for stock in starter_model(other).stocks}
    prices = tuple(price for price in money.prices if price[0] in known)
    return starter_model(other, fleets, money.model_copy(update={"prices": prices}), industrial=industrial)


def _money_in(survey: SurveySeries, model: Model) -> Money:
    prices = () if survey.prices is None else zip(survey.stocks, survey.prices.tolist(), strict=True)
    stocks = {stock.id for stock in model.stocks}
    return Money(
        currency=survey.currency[:40],
        effort_unit=survey.effort_unit[:40],
        prices=tuple((stock, price) for stock, price in prices if price > 0 and stock in stocks),
    )


class _Builder:
    def __init__(self, survey: SurveySeries, status: Mapping[str, tuple[float, float]]) -> None:
        self.survey, self.periods = survey, survey.steps_per_year
        self.seasons = [0.0] * _seasonal_terms(survey)
        self.effort = dict(zip(survey.strata, survey.effort.T, strict=True))
        self.cpue = fished_rates(survey)
        self.rates = {
            name: self._rates(g, rates)
            for (g, name), rates in zip(enumerate(survey.strata), mean_rates(survey), strict=True)
        }
        stocks = dict.fromkeys(stock for rates in self.rates.values() for stock in rates)
        for g, k in np.argwhere(stray_records(survey)):
            del self.rates[survey.strata[g]][survey.stocks[k]]
        self.gross = {name: PRICE * sum(rates.values()) for name, rates in self.rates.items()}
        self.cost = {
            name: COST_SHARE * (self._recent_gross(g) or self.gross[name])
            for g, name in enumerate(survey.strata)
        }
        self.status = status
        self.assessments = {stock: self._assessment(stock) for stock in stocks}
        self.draws = {stock: one.central if one else _UNCAUGHT for stock, one in self.assessments.items()}

    def _assessment(self, stock: str) -> Assessment | None:
        if stock not in self.survey.stocks:
            return None
        column, bounds = self.survey.stocks.index(stock), self.status.get(stock, UNKNOWN)
        return assessment_of(self.survey, column, bounds, self.survey.first_year)

    def _rates(self, g: int, means: Floats) -> dict[str, float]:
        """A stratum with no catch lands a token kilogram a period, so that it has a revenue to weigh."""
        reported = np.flatnonzero(~np.isnan(self.cpue[:, g]).all(axis=0))
        rates = {self.survey.stocks[k]: float(means[k]) for k in reported}
        return rates if means.any() else rates | {_UNREPORTED: 1 / _mean(self.survey.effort[:, g])}

    def _recent_gross(self, g: int) -> float:
        last = slice(-ACCOUNTING_YEARS * self.periods, None)
        rates, effort = self.cpue[last, g], self.survey.effort[last, g, None]
        efforts = np.nansum(effort * ~np.isnan(rates), axis=0)
        return PRICE * float(np.sum(np.nansum(effort * rates, axis=0) / np.where(efforts > 0, efforts, 1)))

    def fields(self, groups: Sequence[tuple[str, ...]], industrial: Collection[str]) -> _Fields:
        survey, last_year = self.survey, int(self.survey.years[-1])
        strategies, tactics = zip(
            *(self._fleet(group, group[0] in industrial) for group in groups), strict=True
        )
        main = max(survey.strata, key=lambda name: _mean(self.effort[name]) * self.gross[name])
        return {
            "id": STARTER,
            "label": Label(en="Starter model", fr="Modèle sommaire"),
            "source": _FROM_SERIES,
            "steps_per_year": self.periods,
            "start_year": survey.first_year - 1,
            "first_year": survey.first_year,
            "last_year": last_year,
            "trends_until": last_year,
            "working_days": WORKING_DAYS_A_YEAR / self.periods,
            "sensitivity": 1 / self.gross[main],
            "units": {"currency": CURRENCY, "effort": EFFORT_UNIT},
            "focus": {"stratum": main, "stock": self._stock_to_watch(main)},
            "stocks": list(map(self._stock, self.draws)),
            "strata": list(map(_named, survey.strata)),
            "tactics": [tactic for own in tactics for tactic in own],
            "strategies": strategies,
            "events": list(closed_seasons(survey))[:MAX_EVENTS],
        }

    def _stock_to_watch(self, stratum: str) -> str:
        """Its largest catch, among its overfished stocks if it has any: other tabs open on this one."""

        def concern(stock: str) -> tuple[bool, float]:
            found = self.assessments[stock]
            return bool(found and found.last_range[1] < OVERFISHED), self.rates[stratum][stock]

        return max(self.rates[stratum], key=concern)

    def _stock(self, name: str) -> _Fields:
        draw = self.draws[name]
        return {
            **_named(name),
            "initial_biomass": draw.initial * draw.capacity / _CATCH_PER_BIOMASS,
            "capacity": draw.capacity / _CATCH_PER_BIOMASS,
            "growth_rate": draw.growth_rate,
            "status_bounds": self.status.get(name, UNKNOWN),
            "price": PRICE,
            "exported": True,
            "sources": {"price": _MONEY, "growth_rate": _ASSESSED},
        }

    def _fleet(self, strata: tuple[str, ...], industrial: bool) -> tuple[_Fields, list[_Fields]]:
        """A strategy and its tactics. Staying ashore pays what the mean trip does, net of its cost."""
        efforts = np.array([_mean(self.effort[name]) for name in strata])
        shares = efforts / efforts.sum()
        gross = float(shares @ [self.gross[name] for name in strata])
        total = _total(np.column_stack([self.effort[name] for name in strata]), shares)
        at_sea = _share_at_sea(total, self.periods)
        sensitivity = 1 / max(gross, *(self.gross[name] / 2 for name in strata))
        income = max(gross - float(shares @ [self.cost[name] for name in strata]), 0.0)
        tactics = []
        for name, share in zip(strata, shares.tolist(), strict=True):
            lead = (self.gross[name] - self.cost[name] - income) * sensitivity
            tactics.append(self._fishing(name, float(np.log(share) + logit(at_sea)) - lead))
        name = " + ".join(strata)
        name = name if len(name) <= _LONGEST_NAME else f"{strata[0]} + {len(strata) - 1}"
        ashore = {
            "id": f"{name} ashore",
            "label": Label(en=f"{name}, not fishing", fr=f"{_FRENCH.get(name, name)}, hors pêche"),
            "cost": -income,
        }
        first, trend = _trend(total, self.periods / (WORKING_DAYS_A_YEAR * at_sea), self.periods)
        strategy = {
            **_named(name),
            "tactics": [tactic["id"] for tactic in (*tactics, ashore)],
            "units": first,
            "trend": trend,
            "inertia": _INERTIA,
            "sensitivity": sensitivity,
            "industrial": industrial,
        }
        return strategy, [*tactics, ashore]

    def _fishing(self, stratum: str, preference: float) -> _Fields:
        catches = []
        for stock, rate in self.rates[stratum].items():
            draw = self.draws[stock]
            reach = draw.capacity * (draw.depletion - draw.refuge)  # [year]
            first, trend = rate / reach.mean(), None
            if rate and stock in self.survey.stocks:
                series = self.cpue[:, self.survey.strata.index(stratum), self.survey.stocks.index(stock)]
                first, trend = _trend(series / np.repeat(reach, self.periods), 1, self.periods)
            catches.append(
                {
                    "stock": stock,
                    "catchability": first,
                    "trend": trend,
                    "catchability_harmonics": self.seasons,
                    "refuge": [draw.refuge],
                }
            )
        return {
            "id": f"{stratum} fishing",
            "label": Label(en=stratum, fr=_FRENCH.get(stratum)),
            "stratum": stratum,
            "cost": self.cost[stratum],
            "preference": [preference, *self.seasons],
            "catches": catches,
            "sources": {"cost": _MONEY},
        }


def _seasonal_terms(survey: SurveySeries) -> int:
    """A cycle a year for every two years of data, from two to four, as far as the calendar and size allow."""
    periods, series = survey.steps_per_year, np.sum(~np.isnan(survey.cpue).all(axis=0))
    most = 4 if series <= _MANY_SERIES else 2
    return 2 * min(max(len(survey.effort) // (2 * periods), 2), most, (periods - 1) // 2)


def _named(name: str) -> _Fields:
    return {"id": name, "label": Label(en=name, fr=_FRENCH.get(name))}


def _mean(values: Floats) -> float:
    """1 for a series that is empty or all zeros."""
    known = values[~np.isnan(values)]
    return float(known.mean()) if known.any() else 1.0


def _total(efforts: Floats, shares: Floats) -> Floats:
    """[step]: a fleet's effort, raised for the strata that were not surveyed."""
    covered = ~np.isnan(efforts) @ shares
    return np.nansum(efforts, axis=1) / np.where(covered > 0, covered, np.nan)


def _share_at_sea(effort: Floats, periods: int) -> float:
    """A fleet has little more to give than in its busiest periods (its peak-to-peak capacity)."""
    usual = running_mean(effort, max(periods, 5))
    known = (usual > 1e-6 * _mean(effort)) & ~np.isnan(effort)
    peak = np.quantile(effort[known] / usual[known], _BUSIEST) if known.any() else 1.0
    return _AT_SEA_WHEN_BUSIEST / max(float(peak), 1.0)


def _trend(values: Floats, factor: float, periods: int) -> tuple[float, dict[str, float] | None]:
    """A first value and a trend, times `factor`, at the split that leaves the least squares."""
    level, steps = _mean(values), np.flatnonzero(~np.isnan(values))
    if len(steps) < 8 or np.ptp(steps) < (_LEAST_YEARS_FOR_A_TREND - 1) * periods:
        return level * factor, None
    scaled = np.log1p(values[steps] / level)
    splits = np.arange(len(steps) // 8, len(steps) - len(steps) // 8)
    gains = np.cumsum(scaled - scaled.mean())[splits - 1] ** 2 / (splits * (len(steps) - splits))
    split = steps[splits[gains.round(12).argmax()]]
    before, after = (_mean(part) if np.nansum(part) else 0 for part in np.split(values, [split]))
    first, final = (max(part, level / 50) * factor for part in (before, after))
    return first, {"final": final, "midpoint": float(split + periods), "slope": 0.5 / periods}
