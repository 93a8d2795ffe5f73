"""Equations 9, 11 and 12: survey series beside a model's, and the distance between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from engine.compiled import Floats, Ints, kernel
from engine.fleet.fitting.plan import Weight, matching, name_of, word
from engine.fleet.fitting.summaries import fished_rates, stray_records
from engine.fleet.kernel.loop import Trajectory
from engine.fleet.model.arrays import Structure
from engine.fleet.model.fishery import Model, Stock, Stratum
from engine.fleet.results.series import SurveySeries
from engine.fleet.simulation import Prepared
from engine.messages import InputError, Message

MAX_OBSERVED = 1e15
_NAMED_IN_A_WARNING = 6
_Item = TypeVar("_Item", Stock, Stratum)


@dataclass(frozen=True, eq=False)
class Series:
    """A stratum's effort or, with a stock, its catch a unit of effort."""

    stratum: Stratum
    stock: Stock | None = None

    @cached_property
    def words(self) -> tuple[str, ...]:
        return ("cpue", self.stratum.id, self.stock.id) if self.stock else ("effort", self.stratum.id)

    @property
    def name(self) -> str:
        return name_of(self.words)

    @cached_property
    def tags(self) -> frozenset[str]:
        return frozenset(map(word, self.words))


class Makeup(NamedTuple):
    """What each series is made of: series i sums entries starts[i] to starts[i + 1] − 1."""

    starts: Ints  # [series + 1]
    tactic: Ints  # [entry]: the stratum's fishing tactics
    pair: Ints  # [entry]: that tactic's pair with the series' stock, or −1
    is_cpue: Ints  # [series], 1 or 0


@dataclass(frozen=True, eq=False)
class Observations:
    """The series that a model can be compared with. Step 0 is the first period of `first_year`."""

    series: tuple[Series, ...]
    values: Floats  # [step, series], in the survey's units; NaN is missing
    first_year: int
    steps_per_year: int
    offset: int  # the model's steps before step 0
    makeup: Makeup
    warnings: tuple[Message, ...]
    lacking: bool  # whether the model lacks some of the survey's series or years

    @property
    def last_year(self) -> int:
        return self.first_year + len(self.values) // self.steps_per_year - 1

    @property
    def times(self) -> Floats:
        """The start of each step, as a decimal year."""
        return self.first_year + np.arange(len(self.values)) / self.steps_per_year

    @cached_property
    def scaled(self) -> Floats:
        return self.on_scale(self.values)

    @cached_property
    def counts(self) -> Ints:
        """[series]: the number of observations."""
        return np.sum(~np.isnan(self.values), axis=0)

    @cached_property
    def spread(self) -> Floats:
        """[series]: equation 11's denominators. As printed, a catch rate is centred on ln(mean + 1)."""
        mean = np.nansum(self.values, axis=0) / np.maximum(self.counts, 1)
        return np.nansum((self.scaled - self.on_scale(mean)) ** 2, axis=0)

    def on_scale(self, values: Floats) -> Floats:
        """[…, series] as equation 11 compares them: efforts as they are, catch rates as ln(c + 1)."""
        return np.log1p(values, out=values.copy(), where=self.makeup.is_cpue > 0)

    def predicted(self, trajectory: Trajectory) -> Floats:
        """[step, series]: equation 9, in the survey's units."""
        return _aggregate(self.makeup, trajectory.trips, trajectory.cpue, self.offset, len(self.values))

    @cached_property
    def flat(self) -> float:
        """The criterion of the best flat line through each series."""
        return float(np.sum(np.nanvar(self.scaled, axis=0) * self.counts / self.spread))

    def misfits(self, predicted: Floats) -> Floats:
        """[series]: the terms of equation 11, whose sum is the criterion."""
        errors = np.where(np.isnan(self.values), 0.0, self.on_scale(predicted) - self.scaled)
        return np.sum(errors**2, axis=0) / self.spread

    def weights(self, weights: tuple[Weight, ...]) -> Floats:
        """[series]: the weights of equation 12."""
        result = np.ones(len(self.series))
        for weight in weights:
            result[matching(weight.series, self.series)] = weight.weight
        if not result.any():
            raise InputError("Every series has a weight of zero, so there is nothing to fit.")
        return result


def spanning(model: Model, survey: SurveySeries, projecting: bool = False) -> Model:
    """The model, with its fitted period ending where the series end.

    Trends that stopped with that period follow it, unless the model is `projecting` beyond it.
    """
    if survey.steps_per_year != model.steps_per_year:
        raise InputError(
            "The series have {series} periods a year and the model has {model}. "
            "Choose the starter model, which is built from the series.",
            series=survey.steps_per_year,
            model=model.steps_per_year,
        )
    last = int(survey.years[-1])
    further = None if model.max_year is None or last >= model.max_year else model.max_year
    until = last if model.trends_until == model.last_year and not projecting else model.trends_until
    spanned = model.model_copy(update={"last_year": last, "max_year": further, "trends_until": until})
    if not model.first_year <= last <= spanned.horizon_limit:
        raise InputError(
            "The series end in {year}, but this model runs from {first} to {last}. "
            "Choose the starter model, which is built from the series.",
            year=str(last),
            first=str(model.first_year),
            last=str(model.horizon_limit),
        )
    return spanned


def observations_of(prepared: Prepared, survey: SurveySeries) -> Observations:
    """Match a survey's series with a model's, by id or by name. What is left out gets a warning."""
    model = prepared.model
    if max(np.nanmax(values, initial=0) for values in (survey.effort, survey.cpue)) > MAX_OBSERVED:
        raise InputError("The series hold a value above {limit:g}. Use larger units.", limit=MAX_OBSERVED)
    first_year = max(survey.first_year, model.first_year)
    kept, cpue = survey.years >= first_year, fished_rates(survey)
    warnings = list(survey.notes)
    if not kept.all():
        warnings.append(
            Message("Data before {year}, when the model starts, are left out.", year=str(first_year))
        )
    found: dict[tuple[str, ...], Floats] = {}
    unknown, flat, slight = [], [], []
    stray = {(survey.strata[g], survey.stocks[k]) for g, k in np.argwhere(stray_records(survey))}
    for g, stratum_name in enumerate(survey.strata):
        stratum = find(model.strata, stratum_name)
        caught = [stock for stock in model.stocks if stratum and stock.id in model.stocks_of(stratum.id)]
        columns = [(None, survey.effort[kept, g]), *zip(survey.stocks, cpue[kept, g].T, strict=True)]
        for stock_name, values in columns:
            if np.isnan(values).all():
                continue
            label = " / ".join(filter(None, (stratum_name, stock_name)))
            stock = find(caught, stock_name) if stock_name else None
            if stratum and not stock and (stratum_name, stock_name) in stray:
                slight.append(label)
            elif (
                stratum is None
                or not caught
                or (stock_name and not stock)
                or Series(stratum, stock).words in found
            ):
                unknown.append(label)
            elif not _varies(values, logged=stock is not None):
                flat.append(label)
            else:
                found[Series(stratum, stock).words] = values
    if not found and not flat and unknown:
        raise InputError(
            "The model has none of these series: {names}. Its strata are {strata}. "
            "Choose the starter model, which is built from the series.",
            names=_some(unknown),
            strata=_some([stratum.id for stratum in model.strata]),
        )
    if not found and np.sum(~np.isnan(survey.effort).all(axis=1) | ~np.isnan(cpue).all(axis=(1, 2))) < 2:
        raise InputError(
            "The series cover one period only. A fit needs two different values at least, and several years "
            "to mean much."
        )
    if not found:
        raise InputError("No series has two different values, so there is nothing to fit.")
    if unknown:
        warnings.append(
            Message("Left out, because the model has no such series: {names}.", names=_some(unknown))
        )
    if slight:
        warnings.append(Message("Left out as stray records: {names}.", names=_some(slight)))
    if flat:
        warnings.append(Message("Left out, because they never vary: {names}.", names=_some(flat)))
    possible = (Series(g, k) for g in model.strata for k in (None, *model.stocks))
    series = tuple(one for one in possible if one.words in found)
    return Observations(
        series,
        np.column_stack([found[one.words] for one in series]),
        first_year,
        model.steps_per_year,
        (first_year - model.start_year) * model.steps_per_year,
        _makeup(model, prepared.structure, series),
        tuple(warnings),
        bool(unknown) or not kept.all(),
    )


def _varies(values: Floats, logged: bool) -> bool:
    known = values[~np.isnan(values)]
    scaled = np.log1p(known) if logged else known
    return bool(np.ptp(scaled) > max(1e-9 * scaled.max(), 1e-100))


def find(items: Sequence[_Item], name: str) -> _Item | None:
    exact = [item for item in items if item.id == name]
    alike = [
        item
        for item in items
        if name.casefold() in (text.casefold() for text in (item.id, item.label.en, item.label.fr or ""))
    ]
    return next(iter(exact + alike), None)


def _some(names: list[str]) -> str:
    return ", ".join(names[:_NAMED_IN_A_WARNING]) + ("…" if len(names) > _NAMED_IN_A_WARNING else "")


def _makeup(model: Model, structure: Structure, series: tuple[Series, ...]) -> Makeup:
    pairs = {
        (int(j), model.stocks[k].id): p
        for p, (j, k) in enumerate(zip(structure.pair_tactic, structure.pair_stock, strict=True))
    }
    entries = [
        (i, j, pairs.get((j, one.stock.id), -1) if one.stock else -1)
        for i, one in enumerate(series)
        for j, tactic in enumerate(model.tactics)
        if tactic.stratum == one.stratum.id and tactic.fishing
    ]
    owner, tactic, pair = np.array(entries, dtype=np.int64).T.copy()
    is_cpue = np.array([one.stock is not None for one in series], dtype=np.int64)
    return Makeup(np.searchsorted(owner, np.arange(len(series) + 1)), tactic, pair, is_cpue)


@kernel()
def _aggregate(makeup: Makeup, trips: Floats, cpue: Floats, offset: int, steps: int) -> Floats:
    starts, tactic, pair, is_cpue = makeup
    result = np.empty((steps, len(is_cpue)))
    for step in range(steps):
        t = step + offset
        for i in range(len(is_cpue)):
            effort, catch = 0.0, 0.0
            for entry in range(starts[i], starts[i + 1]):
                effort += trips[t, tactic[entry]]
                if pair[entry] >= 0:
                    catch += trips[t, tactic[entry]] * cpue[t, pair[entry]]
            result[step, i] = effort if not is_cpue[i] else catch / effort if effort > 0 else 0.0
    return result
