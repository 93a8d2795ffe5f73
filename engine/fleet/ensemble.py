"""A scenario over many models that describe the past about equally well."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from engine.compiled import Floats
from engine.fleet.model import Model
from engine.fleet.results import Output, Quantity, Run
from engine.fleet.scenario import Scenario
from engine.fleet.simulation import BASELINE, Prepared, horizon, prepare, simulate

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


@dataclass(frozen=True, eq=False)
class Spread:
    """One output in every member, and the stocks whose catch a trip collapses in the output's stratum."""

    times: Floats
    baseline: Floats  # [member, time]
    scenario: Floats  # [member, time]
    collapses: dict[str, int]  # stock -> the number of members; empty if the output names no stratum

    @property
    def members(self) -> int:
        return len(self.scenario)


def spread(
    members: Sequence[Model | Prepared],
    scenario: Scenario,
    output: Output,
    until: int | None = None,
    *,
    yearly: bool = True,
) -> Spread:
    """Run the scenario and the baseline in each member. Members share their names and calendar.

    Take `band(result.scenario)`, or `band(result.scenario - result.baseline)` for the change. A catch a trip
    *collapses* where, in the last year, it is under COLLAPSE of the baseline's although trips are still made.
    Only the outputs are kept, so memory does not grow with the members' runs.
    """
    model = prepare(members[0]).model
    until = horizon(model, scenario, until)
    collapses = dict.fromkeys(model.stocks_of(output.stratum) if output.stratum else (), 0)
    without, under = [], []
    for member in map(prepare, members):
        reference, run = simulate(member, BASELINE, until), simulate(member, scenario, until)
        without.append(reference.series(output, yearly))
        under.append(run.series(output, yearly))
        for stock in collapsed(reference, run, output.stratum) if output.stratum else ():
            collapses[stock] += 1
    return Spread(run.times(yearly), np.array(without), np.array(under), collapses)


def collapsed(baseline: Run, run: Run, stratum: str) -> list[str]:
    """The stocks whose catch a trip has collapsed in a stratum by the run's last year."""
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
        sensitivity=float(variation.sensitivity),
        working_days=float(variation.working_days),
    )
    return replace(prepared, parameters=parameters)
