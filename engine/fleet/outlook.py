"""A scenario and its baseline in every member of an ensemble."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.compiled import Floats
from engine.fleet.ensemble import collapsed
from engine.fleet.results import Output
from engine.fleet.scenario import Scenario
from engine.fleet.simulation import BASELINE, Prepared, horizon, simulate


@dataclass(frozen=True, eq=False)
class Spread:
    members: int
    scenario: dict[Output, Floats]  # [member, time]
    last_year_change: dict[Output, Floats]  # [member], as a share of the baseline
    collapses: dict[str, int]


def spread(
    members: Sequence[Prepared],
    scenario: Scenario,
    outputs: Sequence[Output],
    stratum: str | None,
    *,
    yearly: bool = True,
) -> Spread:
    model = members[0].model
    until = horizon(model, scenario)
    collapses = dict.fromkeys(model.stocks_of(stratum) if stratum else (), 0)
    under: dict[Output, list[Floats]] = {output: [] for output in outputs}
    changes: dict[Output, list[float]] = {output: [] for output in outputs}
    for member in members:
        reference, run = simulate(member, BASELINE, until), simulate(member, scenario, until)
        for output in outputs:
            under[output].append(run.series(output, yearly))
            before, after = reference.series(output, True)[-1], run.series(output, True)[-1]
            changes[output].append((after - before) / abs(before) if before else 0.0)
        for stock in collapsed(reference, run, stratum) if stratum else ():
            collapses[stock] += 1
    return Spread(
        len(members),
        {output: np.array(rows) for output, rows in under.items()},
        {output: np.array(rows) for output, rows in changes.items()},
        collapses,
    )
