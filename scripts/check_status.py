"""Does a fitted starter model know its stocks' status? `python -m scripts.check_status`.

Each simulated fishery is surveyed with noise and fitted. The middle 90 % of its plausible models should hold
the true last-year depletion, and the true gain in income from half the licences.
"""

import argparse
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats
from engine.fleet.fitting.money import Money
from engine.fleet.fitting.procedure import fit_model
from engine.fleet.fitting.starter import starter_model
from engine.fleet.fitting.synthetic import synthetic_survey
from engine.fleet.model.fishery import Model
from engine.fleet.model.scenario import Event, Kind, Scenario
from engine.fleet.outlook import projection
from engine.fleet.results.ensemble import BAND
from engine.fleet.results.outputs import Output, Quantity
from engine.fleet.results.series import SurveySeries
from engine.fleet.simulation import Prepared, prepare
from kayar.commands.output import print_table
from scripts.simulated_fisheries import HISTORIES, fishery

NOISE = 0.6  # times the synthetic series' own
MATERIAL = 0.15  # a change in income whose sign must not be missed


class Estimate(NamedTuple):
    truth: float
    low: float
    high: float

    @property
    def held(self) -> bool:
        return self.low <= self.truth <= self.high

    @property
    def right_sign(self) -> bool:
        return self.low * self.truth > 0 and self.high * self.truth > 0

    @property
    def wrong_sign(self) -> bool:
        return abs(self.truth) > MATERIAL and self.low * self.truth < 0 and self.high * self.truth < 0


class Trial(NamedTuple):
    status: list[Estimate]  # of each stock
    gain: Estimate


def status_and_gain(models: Sequence[Prepared], stocks: Sequence[str]) -> Floats:
    """[stock and then gain, model]. Licences are halved for ten years, from two years after the series."""
    last = models[0].model.last_year
    income, biomass = Output(Quantity.INCOME), [Output(Quantity.BIOMASS, stock) for stock in stocks]
    ahead = projection(models, [income, *biomass], last + 11, since=last)
    halved = ahead.run(Scenario(events=(Event(kind=Kind.LICENCE, year=last + 2, factor=0.5),)))
    usual, changed = (side[income][:, 2:].sum(axis=1) for side in (ahead.baseline, halved))
    places = [[stock.id for stock in models[0].model.stocks].index(name) for name in stocks]
    capacity = np.array([model.parameters.capacity[places] for model in models]).T
    return np.vstack(
        ([ahead.baseline[one][:, 0] for one in biomass] / capacity, (changed - usual) / abs(usual))
    )


def trial(truth: Model, survey: SurveySeries, members: int = 100, priced: bool = False) -> Trial:
    """With `priced`, the fit is given the true prices and trip costs."""
    prices = tuple((stock.id, stock.price) for stock in truth.stocks)
    money = Money(prices=prices, costs=tuple((t.stratum, t.cost) for t in truth.tactics if t.stratum))
    outcome = fit_model(
        starter_model(survey, money=money if priced else None), survey, members=members, threads=1
    )
    drawn = [outcome.comparison.space.prepared(np.array(values)) for values in outcome.fit.members]
    true = status_and_gain([prepare(truth)], survey.stocks)[:, 0]
    low, high = np.quantile(status_and_gain(drawn, survey.stocks), BAND, axis=1)
    *status, gain = map(Estimate, true.tolist(), low.tolist(), high.tolist())
    return Trial(status, gain)


def simulated_trial(history: str, seed: int, members: int = 100, priced: bool = False) -> Trial:
    truth = fishery(history, seed)
    return trial(truth, synthetic_survey(truth, seed, NOISE), members, priced)


def _row(name: str, trials: Sequence[Trial]) -> tuple[str | float, ...]:
    status, gains = [one for each in trials for one in each.status], [each.gain for each in trials]
    return (
        name,
        f"{sum(one.held for one in status)} of {len(status)}",
        float(np.median([one.high - one.low for one in status])),
        f"{sum(one.held for one in gains)} of {len(gains)}",
        sum(one.right_sign for one in gains),
        sum(one.wrong_sign for one in gains),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs=2, type=int, default=(100, 110), metavar=("FIRST", "STOP"))
    parser.add_argument("--priced", action="store_true", help="give each fit the true prices and costs")
    arguments = parser.parse_args()
    seeds = range(*arguments.seeds)
    trials = {
        history: [simulated_trial(history, seed, priced=arguments.priced) for seed in seeds]
        for history in HISTORIES
    }
    trials["all"] = [one for some in trials.values() for one in some]
    header = ["history", "status held", "median width", "gain held", "sign sure and right", "sure and wrong"]
    print_table(header, [_row(*item) for item in trials.items()])


if __name__ == "__main__":
    main()
