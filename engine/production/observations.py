"""Which values drive the model and which it is fitted to, with a note for each that is left out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats, Ints
from engine.messages import InputError, Message
from engine.production.series import ProductionSeries
from engine.production.settings import EVERY_INDEX, Driver, Settings

MIN_INDEX_VALUES = 3
MISSING_CATCH_ERRORS = (0.3, 0.8)  # the least and the most, as standard errors of the logarithm

DERIVED_CPUE = Message("catch per unit of effort")

Name = Message | str  # ours are translated; the user's stay as typed


@dataclass(frozen=True, eq=False)
class Observations:
    """`years`, `catch`, `effort` (NaN if catch drives) and `drive` are [year], in the user's units.

    `values` is [series, year + 1], with NaN for gaps. Unless catch drives, its first row is no index but
    the catch or the CPUE itself, and `first_index` is 1. `timing` and `log_errors` have its shape, with NaN
    for a series that has none. `catch_log_errors` is [year], and 0 for an exact catch.
    """

    years: Ints
    catch: Floats
    effort: Floats
    drive: Floats
    names: tuple[Name, ...]
    values: Floats
    notes: tuple[Message, ...]
    first_index: int
    timing: Floats
    log_errors: Floats
    catch_log_errors: Floats

    def longest_trend(self) -> tuple[Name, float]:
        """The longest abundance series, and its last three values over its first three: no model needed."""
        names, rows = self.names, self.values
        if self.first_index and len(names) > 1:
            names, rows = names[1:], rows[1:]
        elif self.first_index:
            names, rows = (DERIVED_CPUE,), _ratio(self.catch, self.effort)[None]
        longest = int(np.isfinite(rows).sum(axis=1).argmax())
        known = rows[longest][rows[longest] > 0]
        return names[longest], float(known[-3:].mean() / known[:3].mean())


class _Selection(NamedTuple):
    rows: slice  # of the series' years
    effort: Floats
    drive: Floats
    names: tuple[Name, ...]
    values: Floats


def select_observations(series: ProductionSeries, settings: Settings) -> Observations:
    notes = list(series.notes)
    indices = _chosen_indices(series, settings)
    if by_catch := settings.driver is Driver.CATCH:
        rows, effort, _, names, values = _driven_by_catch(series, indices, notes)
        series = _with_every_catch(series, settings, notes)  # only now: a guessed catch gives no catch rate
        drive = series.catch[rows]
    else:
        rows, effort, drive, names, values = _driven_by_effort(series, settings, indices, notes)
    first_index, exact = int(not by_catch), np.zeros(len(drive))
    timing, errors = np.full((2, *values.shape), np.nan)
    stated = [(name, log_error(cv)) for name, cv in settings.cvs]
    for row, name in enumerate(names[first_index:], first_index):
        timing[row] = _along(values[row], rows.start, name, series.timing, settings.timing)
        errors[row] = _along(values[row], rows.start, name, series.log_errors, stated)
    timing[:, -1:] *= 0  # without that year's catch, nothing is known past its start
    if settings.driver is Driver.EQUILIBRIUM and np.isfinite(timing).any():
        timing[:] = np.nan
        notes.append(Message("The months of the indices have no effect on a curve at equilibrium."))
    if not by_catch and (settings.catch_cv or series.catch_log_errors is not None):
        notes.append(Message("The catches' CV has no effect unless catch drives the fit."))
    if len(names) == first_index and (settings.timing or settings.cvs):
        notes.append(Message("This fit uses no index, so months and CVs have no effect."))
    catch_errors = (
        series.catch_log_errors[rows] if by_catch and series.catch_log_errors is not None else exact
    )
    years, catch = series.years[rows], series.catch[rows]
    return Observations(
        years, catch, effort, drive, names, values, tuple(notes), first_index, timing, errors, catch_errors
    )


def log_error(cv: float) -> float:
    """The standard deviation of the logarithm of a lognormal value with this coefficient of variation."""
    return float(np.sqrt(np.log1p(cv**2)))


def weighted_effort(effort: Floats, window: int) -> Floats:
    """The mean of the last `window` years, weighted window, window − 1, … 1. NaN until the window is full."""
    weights = np.arange(window, 0, -1)
    mean = np.convolve(effort, weights / weights.sum())[: len(effort)]
    mean[: window - 1] = np.nan
    return mean


def _along(
    values: Floats, first: int, name: Name, own: Mapping[str, Floats], stated: Iterable[tuple[str, float]]
) -> Floats:
    """What the user stated of an index, or else the series' own figures, with their median in any gap."""
    chosen, result = dict(stated), np.full(len(values), np.nan)
    key = name if isinstance(name, str) else EVERY_INDEX
    if key in chosen or EVERY_INDEX in chosen:
        result[:] = chosen[key if key in chosen else EVERY_INDEX]
    elif key in own:
        given = own[key][first : first + len(values)]
        result[: len(given)] = given
        known = result[np.isfinite(result + values)]
        result[np.isnan(result + values)] = np.median(known) if len(known) else np.nan
    return result


def _with_every_catch(series: ProductionSeries, settings: Settings, notes: list[Message]) -> ProductionSeries:
    """A missing catch lies on the line between its neighbours, give or take what such a line misses by."""
    catch, fished = series.catch.copy(), series.fished_years
    errors = np.full(len(catch), log_error(settings.catch_cv))
    if series.catch_log_errors is not None:
        errors = np.where(np.isnan(series.catch_log_errors), errors, series.catch_log_errors)
    known, missing = np.flatnonzero(np.isfinite(catch)), np.flatnonzero(np.isnan(catch[:fished]))
    if len(missing):
        changes = np.diff(np.log(np.where(catch > 0, catch, np.nan)))
        changes = np.abs(changes[np.isfinite(changes)])
        step = 1.48 * np.median(changes) if len(changes) else 0.0  # a standard deviation, less outliers
        after = np.searchsorted(known, missing)
        since, until = missing - known[after - 1], known[after] - missing
        # The spread of a random walk that is tied at both ends of the gap.
        errors[missing] = np.clip(step * np.sqrt(since * until / (since + until)), *MISSING_CATCH_ERRORS)
        notes.append(
            Message(
                "The catch is missing in {years}. It is taken from the years on either side, as an uncertain "
                "figure.",
                years=series.name_years(np.isnan(catch[:fished])),
            )
        )
        catch[missing] = np.interp(missing, known, catch[known])
    return replace(series, catch=catch, catch_log_errors=errors)


def _chosen_indices(series: ProductionSeries, settings: Settings) -> dict[Name, Floats]:
    described = {name for name, _ in (*settings.timing, *settings.cvs)} - {EVERY_INDEX}
    series.require_indices([*(settings.indices or ()), *sorted(described)])
    chosen = series.indices if settings.indices is None else settings.indices
    return {name: values for name, values in series.indices.items() if name in chosen}


def _driven_by_catch(
    series: ProductionSeries, indices: dict[Name, Floats], notes: list[Message]
) -> _Selection:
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
        indices = {DERIVED_CPUE: _ratio(series.catch, series.effort)}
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
    return _Selection(slice(0, fished), np.full(fished, np.nan), series.catch[:fished], tuple(usable), values)


def _driven_by_effort(
    series: ProductionSeries, settings: Settings, indices: dict[Name, Floats], notes: list[Message]
) -> _Selection:
    fished = series.fished_years
    catch, effort = series.catch[:fished], _effort(series, indices, notes)
    if fished < len(series.years):
        notes.append(Message("{year} has no catch, and is left out.", year=str(series.years[-1])))
    if np.isnan(catch).any():
        missing = series.name_years(np.isnan(catch))
        notes.append(
            Message("The catch is missing in {years}, so only the effort counts there.", years=missing)
        )
    cpue = _ratio(catch, effort)
    # An index that is only catch over effort would count the same evidence twice.
    others = {name: values[:fished] for name, values in indices.items() if not _alike(values[:fished], cpue)}
    usable = _usable(series, others, notes)
    if settings.driver is Driver.EFFORT:
        name, fitted, drive, first = Message("catch"), np.where(effort > 0, catch, np.nan), effort, 0
    else:
        name, fitted = DERIVED_CPUE, cpue
        drive, first = weighted_effort(effort, settings.window), settings.window - 1
        notes.append(
            Message(
                "The equilibrium approximation takes the stock to have settled at its recent effort. While "
                "a stock is being fished down, this overstates MSY."
            )
        )
    values = _padded([fitted, *usable.values()], fished)[:, first:]
    return _Selection(slice(first, fished), effort[first:], drive[first:], (name, *usable), values)


def _effort(series: ProductionSeries, indices: dict[Name, Floats], notes: list[Message]) -> Floats:
    fished = series.fished_years
    if series.effort is None:
        if np.isnan(series.catch[:fished]).any():
            raise InputError(
                "The effort is missing in {years}. Fill it in, or drive the fit by catch.",
                years=series.name_years(np.isnan(series.catch[:fished])),
            )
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
