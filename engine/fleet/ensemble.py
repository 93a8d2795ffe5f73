"""Models that describe the past about equally well: how to vary one, and how to sum up many."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from engine.compiled import Flags, Floats
from engine.fleet.results import Output, Quantity, Run
from engine.fleet.simulation import Prepared

BAND = (0.05, 0.95)  # a band holds the middle 90 % of the members
COLLAPSE = 0.05  # of what the same member's baseline catches a trip in the same year
_TRACE = 1e-6  # of a series' highest yearly value: below this there is nothing left to collapse


class Band(NamedTuple):
    """Each is [time]."""

    low: Floats
    median: Floats
    high: Floats


def band(members: Floats) -> Band:
    """From [member, time]. These are NumPy's default quantiles, at a tenth of their cost."""
    ordered = np.sort(members, axis=0)
    places = (share * (len(members) - 1) for share in (BAND[0], 0.5, BAND[1]))
    return Band(*(ordered[int(p)] + p % 1 * (ordered[math.ceil(p)] - ordered[int(p)]) for p in places))


def collapses(usual: Floats, found: Floats, trips: Floats) -> Flags:
    """[member]: whether a catch a trip [member, year] ends under COLLAPSE of the baseline's, `usual`.

    Where the last year has no `trips` [member], as under a closure, there is no catch a trip to judge.
    """
    fallen = found[:, -1] < COLLAPSE * usual[:, -1]
    return fallen & (trips > 0) & (usual[:, -1] > _TRACE * usual.max(axis=1))


def collapsed(baseline: Run, run: Run, stratum: str) -> list[str]:
    """The stocks whose catch a trip collapses in one model."""
    trips = np.array(run.last_year(Output(Quantity.TRIPS, stratum=stratum)))
    flags = collapses(baseline.yearly_cpue(stratum).T, run.yearly_cpue(stratum).T, trips)
    return [stock.id for stock, flag in zip(run.model.stocks, flags, strict=True) if flag]


@dataclass(frozen=True)
class Variation:
    """Other values for what a model assumes. The three lists hold a value for each stock.

    They act on logit α of the tactics that belong to a stratum; `industrial_shift` acts on the others.
    """

    sensitivity: float
    working_days: float
    industrial_shift: float
    shifts: Sequence[float]  # added to the yearly mean
    swings: Sequence[float]  # multiply the departures from that mean
    delays: Sequence[int]  # periods by which the season comes later


def varied(prepared: Prepared, variation: Variation, kept: Sequence[tuple[str, str]] = ()) -> Prepared:
    """The model under a variation. The (tactic, stock) pairs in `kept` keep their yearly mean of logit α."""
    model, stock, tactic = prepared.model, prepared.structure.pair_stock, prepared.structure.pair_tactic
    surveyed = np.array([t.stratum is not None for t in model.tactics])[tactic]
    shift = np.where(surveyed, np.take(variation.shifts, stock), variation.industrial_shift)
    shift *= [
        (model.tactics[j].id, model.stocks[k].id) not in kept for j, k in zip(tactic, stock, strict=True)
    ]
    level = logit(prepared.parameters.refuge)
    earlier = (np.arange(len(level))[:, None] - np.take(variation.delays, stock)) % len(level)
    season = np.take_along_axis(level - level.mean(axis=0), earlier, axis=0)
    refuge = expit(level.mean(axis=0) + shift + np.take(variation.swings, stock) * season)
    parameters = prepared.parameters._replace(
        refuge=np.ascontiguousarray(refuge),
        sensitivity=np.full(len(model.strategies), float(variation.sensitivity)),
        working_days=float(variation.working_days),
    )
    return replace(prepared, parameters=parameters)
