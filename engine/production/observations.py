"""Which values drive the model and which it is fitted to, with a note for each that is left out."""

from dataclasses import dataclass, replace

import numpy as np

from engine.compiled import Floats, Ints
from engine.messages import InputError, Message
from engine.production.series import ProductionSeries
from engine.production.settings import Driver, Settings

MIN_INDEX_VALUES = 3

Name = Message | str  # ours are translated; the user's stay as typed


@dataclass(frozen=True, eq=False)
class Observations:
    """`years`, `catch`, `effort` (NaN if catch drives) and `drive` are [year], in the user's units.

    `values` is [series, year + 1], with NaN for gaps. Unless catch drives, its first row is no index but
    the catch or the CPUE itself, and `first_index` is 1.
    """

    years: Ints
    catch: Floats
    effort: Floats
    drive: Floats
    names: tuple[Name, ...]
    values: Floats
    notes: tuple[Message, ...]
    first_index: int

    def longest_trend(self) -> tuple[Name, float]:
        """The longest abundance series, and its last three values over its first three: no model needed."""
        names, rows = self.names, self.values
        if self.first_index and len(names) > 1:
            names, rows = names[1:], rows[1:]
        elif self.first_index:
            names, rows = (Message("catch per unit of effort"),), _ratio(self.catch, self.effort)[None]
        longest = int(np.isfinite(rows).sum(axis=1).argmax())
        known = rows[longest][rows[longest] > 0]
        return names[longest], float(known[-3:].mean() / known[:3].mean())


def select_observations(series: ProductionSeries, settings: Settings) -> Observations:
    series = _with_every_catch(series)
    notes = list(series.notes)
    indices = _chosen_indices(series, settings)
    if settings.driver is Driver.CATCH:
        return _driven_by_catch(series, indices, notes)
    return _driven_by_effort(series, settings, indices, notes)


def weighted_effort(effort: Floats, window: int) -> Floats:
    """The mean of the last `window` years, weighted window, window − 1, … 1. NaN until the window is full."""
    weights = np.arange(window, 0, -1)
    mean = np.convolve(effort, weights / weights.sum())[: len(effort)]
    mean[: window - 1] = np.nan
    return mean


def _with_every_catch(series: ProductionSeries) -> ProductionSeries:
    catch = series.catch.copy()
    known = np.flatnonzero(np.isfinite(catch))
    missing = np.isnan(catch) & (np.arange(len(catch)) < series.fished_years)
    if not missing.any():
        return series
    catch[missing] = np.interp(np.flatnonzero(missing), known, catch[known])
    note = Message(
        "The catch is missing in {years}. It is taken from the years on either side, as an uncertain figure.",
        years=series.name_years(missing),
    )
    return replace(series, catch=catch, notes=(*series.notes, note))


def _chosen_indices(series: ProductionSeries, settings: Settings) -> dict[Name, Floats]:
    for name in settings.indices or ():
        if name not in series.indices:
            raise InputError(
                "There is no index named “{name}”. The series has: {names}.",
                name=name,
                names=", ".join(series.indices) or Message("none"),
            )
    chosen = series.indices if settings.indices is None else settings.indices
    return {name: values for name, values in series.indices.items() if name in chosen}


def _driven_by_catch(
    series: ProductionSeries, indices: dict[Name, Floats], notes: list[Message]
) -> Observations:
    fished = series.fished_years
    if not indices:
        if series.effort is None:
            raise InputError("Catch alone cannot be fitted: an abundance index or the effort is needed too.")
        _require_some_effort(series.effort)
        if (idle := (series.effort == 0) & (series.catch > 0)).any():
            notes.append(
                Message(
                    "There is a catch but no effort in {years}, so no CPUE.", years=series.name_years(idle)
                )
            )
        indices = {Message("catch per unit of effort"): _ratio(series.catch, series.effort)}
    usable = _usable(series, indices, notes)
    if not usable:
        raise InputError(
            "Too few points: no index has {needed} values above zero.",
            needed=MIN_INDEX_VALUES,
        )
    values = _padded(list(usable.values()), fished)
    if np.isfinite(values[:, -1]).any():
        notes.append(
            Message(
                "{year} has indices but no catch. They are fitted to the biomass at the start of that year.",
                year=str(series.years[-1]),
            )
        )
    catch = series.catch[:fished]
    years, effort = series.years[:fished], np.full(fished, np.nan)
    return Observations(years, catch, effort, catch, tuple(usable), values, tuple(notes), 0)


def _driven_by_effort(
    series: ProductionSeries, settings: Settings, indices: dict[Name, Floats], notes: list[Message]
) -> Observations:
    fished = series.fished_years
    catch, effort = series.catch[:fished], _effort(series, indices, notes)
    if fished < len(series.years):
        notes.append(Message("{year} has no catch, and is left out.", year=str(series.years[-1])))
    cpue = _ratio(catch, effort)
    # An index that is only catch over effort would count the same evidence twice.
    others = {name: values[:fished] for name, values in indices.items() if not _alike(values[:fished], cpue)}
    usable = _usable(series, others, notes)
    if settings.driver is Driver.EFFORT:
        name, fitted, drive, first = Message("catch"), np.where(effort > 0, catch, np.nan), effort, 0
    else:
        name, fitted = Message("catch per unit of effort"), cpue
        drive, first = weighted_effort(effort, settings.window), settings.window - 1
        notes.append(
            Message(
                "The equilibrium approximation takes the stock to have settled at its recent effort. While "
                "a stock is being fished down, this overstates MSY."
            )
        )
    values = _padded([fitted, *usable.values()], fished)[:, first:]
    years, names = series.years[first:fished], (name, *usable)
    return Observations(years, catch[first:], effort[first:], drive[first:], names, values, tuple(notes), 1)


def _effort(series: ProductionSeries, indices: dict[Name, Floats], notes: list[Message]) -> Floats:
    fished = series.fished_years
    if series.effort is None:
        complete = next((name for name, values in indices.items() if (values[:fished] > 0).all()), None)
        if complete is None:
            raise InputError(
                "There is no effort column, nor an index without gaps to derive effort from. Drive the fit "
                "by catch."
            )
        notes.append(
            Message("There is no effort column: effort is taken as catch over “{name}”.", name=complete)
        )
        return series.catch[:fished] / indices[complete][:fished]
    effort = series.effort[:fished]
    _require_some_effort(effort)
    if np.isnan(effort).any():
        raise InputError(
            "The effort is missing in {years}. Fill it in, or drive the fit by catch.",
            years=series.name_years(np.isnan(effort)),
        )
    if (idle := (effort == 0) & (series.catch[:fished] > 0)).any():
        raise InputError(
            "There is a catch but no effort in {years}. Correct it, or drive the fit by catch.",
            years=series.name_years(idle),
        )
    return effort


def _require_some_effort(effort: Floats) -> None:
    if not (effort > 0).any():
        raise InputError("The effort is zero or blank in every year, so it cannot explain the catches.")


def _usable(
    series: ProductionSeries, indices: dict[Name, Floats], notes: list[Message]
) -> dict[Name, Floats]:
    usable = {}
    for name, values in indices.items():
        if (values > 0).sum() < MIN_INDEX_VALUES:
            notes.append(
                Message(
                    "“{name}” has fewer than {needed} values above zero, and is left out.",
                    name=name,
                    needed=MIN_INDEX_VALUES,
                )
            )
            continue
        if (values == 0).any():
            notes.append(
                Message(
                    "“{name}” is zero in {years}. A lognormal index cannot be zero, so these values are "
                    "left out, which may flatter the stock.",
                    name=name,
                    years=series.name_years(values == 0),
                )
            )
        usable[name] = np.where(values > 0, values, np.nan)
    return usable


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return top / np.where(bottom > 0, bottom, np.nan)


def _alike(index: Floats, cpue: Floats) -> bool:
    """Whether two series are proportional, but for rounding."""
    both = (index > 0) & (cpue > 0)
    return bool(both.sum() >= MIN_INDEX_VALUES and np.log(index[both] / cpue[both]).std() < 0.02)


def _padded(rows: list[Floats], fished: int) -> Floats:
    values = np.full((len(rows), fished + 1), np.nan)
    values[:, : len(rows[0])] = rows
    return values
