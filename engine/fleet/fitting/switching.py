"""Which strata the same fishing units move among: as the user says, as a model has it, as the series hint."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from engine.compiled import Floats
from engine.fleet.fitting.summaries import known_mean, mean_rates, running_mean
from engine.fleet.model.fishery import Model
from engine.fleet.results.series import SurveySeries
from engine.messages import InputError

Fleets = tuple[tuple[str, ...], ...]  # groups of two or more strata

_CLEAR = 3.0  # standard errors of a correlation
_COMPARABLE, _ALIKE = 5.0, 2.0  # ratios of catch rates


def checked_fleets(fleets: Sequence[Sequence[str]], strata: Sequence[str]) -> Fleets:
    """The groups in the order of `strata`. A stratum alone is a fleet anyway, and is dropped."""
    taken: set[str] = set()
    for name in (name for fleet in fleets for name in dict.fromkeys(fleet)):
        if name not in strata:
            raise InputError(
                "A fleet names “{name}”, which is not one of the strata: {known}.",
                name=name[:100],
                known=", ".join(strata),
            )
        if name in taken:
            raise InputError("“{name}” is in two fleets. A stratum belongs to one.", name=name)
        taken.add(name)
    groups = (tuple(name for name in strata if name in fleet) for fleet in fleets)
    return tuple(sorted((g for g in groups if len(g) > 1), key=lambda group: strata.index(group[0])))


def fleets_of(model: Model) -> Fleets:
    strata = {tactic.id: tactic.stratum for tactic in model.tactics}
    groups = (dict.fromkeys(filter(None, map(strata.get, s.tactics))) for s in model.strategies)
    return tuple(tuple(group) for group in groups if len(group) > 1)


def suggested_fleets(survey: SurveySeries) -> Fleets:
    """Strata that share a stock, and of which one is busy when the other is quiet, trend and season apart.

    Their catch rates must be comparable, or their efforts are hardly in one unit. A stratum with the very
    same stocks and a like catch rate joins them, since a small one's departures are lost in the others'.
    """
    departures = _departures(survey.effort, survey.steps_per_year)
    known = (~np.isnan(departures)).astype(float)
    departures = np.nan_to_num(departures)
    caught = np.nansum(survey.cpue, axis=0) > 0
    with np.errstate(all="ignore"):
        squares = (departures**2).T @ known
        clearness = departures.T @ departures / np.sqrt(squares * squares.T) * np.sqrt(known.T @ known)
        rates = np.log(mean_rates(survey).sum(axis=1))
        apart = np.exp(np.abs(rates[:, None] - rates))
    linked = (clearness < -_CLEAR) & (caught @ caught.T) & (apart < _COMPARABLE)
    twins = (caught[:, None] == caught).all(axis=2) & (caught.sum(axis=1) > 1) & (apart < _ALIKE)
    count, group = connected_components(linked | twins & linked.any(axis=0), directed=False)
    groups = [[survey.strata[g] for g in np.flatnonzero(group == number)] for number in range(count)]
    return checked_fleets(groups, survey.strata)


def _departures(effort: Floats, periods: int) -> Floats:
    """[step, stratum]: from the year's running mean and the period's usual departure."""
    years = (effort - running_mean(effort, max(periods + 1, 5))).reshape(-1, periods, effort.shape[1])
    return (years - known_mean(years)).reshape(effort.shape)
