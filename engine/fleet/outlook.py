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
    baseline: dict[Output, Floats]  # [member, time]
    scenario: dict[Output, Floats]  # [member, time]
    last_year_change: dict[Output, Floats]  # [member], as a share of the baseline
    collapses: dict[str, int]  # for each stock of the stratum, the members in which it collapses


def spread(
    members: Sequence[Prepared],
    scenario: Scenario,
    outputs: Sequence[Output],
    stratum: str | None,
    *,
    yearly: bool = True,
) -> Spread:
    """Members share their names and calendar. Only the outputs are kept, so memory stays that of two runs."""
    model = members[0].model
    until = horizon(model, scenario)
    collapses = dict.fromkeys(model.stocks_of(stratum) if stratum else (), 0)
    without: dict[Output, list[Floats]] = {output: [] for output in outputs}
    under: dict[Output, list[Floats]] = {output: [] for output in outputs}
    changes: dict[Output, list[float]] = {output: [] for output in outputs}
    for member in members:
        reference, run = simulate(member, BASELINE, until), simulate(member, scenario, until)
        for output in under:
            usual, found = reference.series(output, True), run.series(output, True)
            without[output].append(usual if yearly else reference.series(output))
            under[output].append(found if yearly else run.series(output))
            changes[output].append((found[-1] - usual[-1]) / abs(usual[-1]) if usual[-1] else 0.0)
        for stock in collapsed(reference, run, stratum) if stratum else ():
            collapses[stock] += 1
    return Spread(
        len(members),
        {output: np.array(rows) for output, rows in without.items()},
        {output: np.array(rows) for output, rows in under.items()},
        {output: np.array(rows) for output, rows in changes.items()},
        collapses,
    )
