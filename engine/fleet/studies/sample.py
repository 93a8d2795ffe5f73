"""A few plausible models whose band is much like that of them all, to follow a slider."""

from functools import lru_cache

import numpy as np

from engine.compiled import Floats
from engine.fleet.model import presets
from engine.fleet.model.scenario import Scenario
from engine.fleet.outlook import projection
from engine.fleet.results.ensemble import band
from engine.fleet.results.outputs import Output, Quantity
from engine.fleet.simulation import Prepared, horizon

SAMPLE_SIZE = 28
_SWAPS = 1500


@lru_cache(maxsize=4)
def sample_of(members: tuple[Prepared, ...]) -> tuple[Prepared, ...]:
    """Members are swapped in at random, and stay if they bring the sample's bands nearer the whole's."""
    if len(members) <= SAMPLE_SIZE:
        return members
    changes = _changes(members)
    wanted = np.array(band(changes))
    widths = np.maximum(wanted[-1] - wanted[0], 0.05)

    def miss(places: list[int]) -> float:
        return float((((band(changes[places]) - wanted) / widths) ** 2).sum())

    dice = np.random.default_rng(0)
    kept = dice.choice(len(members), SAMPLE_SIZE, replace=False).tolist()
    least = miss(kept)
    for place, member in dice.integers([SAMPLE_SIZE, len(members)], size=(_SWAPS, 2)).tolist():
        tried = [*kept[:place], member, *kept[place + 1 :]]
        if member not in kept and (missed := miss(tried)) < least:
            kept, least = tried, missed
    return tuple(members[place] for place in sorted(kept))


def _changes(members: tuple[Prepared, ...]) -> Floats:
    """[member, case]: income and the focus stock by year, under the paper's events and each alone."""
    model = members[0].model
    paper = presets.paper(model)
    alone = [
        Scenario(until=paper.until, events=(event.model_copy(update={"factor": factor}),))
        for event in paper.events
        for factor in (0.5, 2.5)
        if event.stocks and event.tactics != ()
    ]
    scenarios = paper, *alone
    outputs = Output(Quantity.INCOME, artisanal=True), Output(Quantity.BIOMASS, presets.focus(model).stock)
    projected = projection(members, outputs, horizon(model, paper), model.last_year)
    return np.hstack(
        [
            (after - before) / np.maximum(np.abs(before), 1e-9)
            for scenario in scenarios
            for before, after in zip(
                projected.baseline.values(), projected.run(scenario).values(), strict=True
            )
        ]
    )
