"""Models that describe the past about equally well: how to vary one, and how to sum up many."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from engine.compiled import Floats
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
    """From [member, time]."""
    return Band(*np.quantile(members, (BAND[0], 0.5, BAND[1]), axis=0))


def collapsed(baseline: Run, run: Run, stratum: str) -> list[str]:
    """The stocks whose catch a trip in the last year is under COLLAPSE of the baseline's.

    A stratum that makes no trips, as under a closure, has no catch a trip to judge.
    """
    if not run.series(Output(Quantity.TRIPS, stratum=stratum), yearly=True)[-1]:
        return []
    usual, found = baseline.yearly_cpue(stratum), run.yearly_cpue(stratum)
    flags = (found[-1] < COLLAPSE * usual[-1]) & (usual[-1] > _TRACE * usual.max(axis=0))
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
