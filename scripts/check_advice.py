"""The whole advice in closed loop, on simulated overfished stocks that break the model's assumptions.

Each stock is assessed every second year for twelve years, and the advised catch is taken in both years. With
--checks, each is assessed once, to see which checks pick out bad advice.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.production.series import ProductionSeries
from engine.production.settings import Settings
from engine.production.state_space.assessment import StateSpaceAssessment, assess, assess_run
from engine.production.state_space.model import Posed
from engine.production.state_space.priors import Priors
from engine.production.state_space.rules import STANDARD, Kind
from engine.production.state_space.run import Run
from engine.production.state_space.sampler import FULL, Effort, sample
from engine.production.state_space.trials import COLLAPSE, Bench

CAPACITY, YEARS_MANAGED, YEARS_BETWEEN = 10_000.0, 12, 2
MOST_TAKEN = 0.8  # of the biomass, in a year
BAD_RATE = 1.25  # advice is bad if it fishes at more than this times F_MSY
# F/F_MSY at evenly spaced times.
HISTORIES = ((0.2, 0.8, 1.3, 1.6, 1.7), (0.3, 1.2, 1.5, 1.5, 1.5), (0.4, 1.8, 0.9, 1.2, 1.7))


class Flaw(NamedTuple):
    creep: float = 0.0  # a year
    power: float = 1.0  # the catch rate follows biomass to this power
    start: tuple[float, float] = (0.8, 1.0)  # shares of K


FLAWS = {
    "none": Flaw(),
    "creep of 2 %": Flaw(creep=0.02),
    "hyperstable": Flaw(power=0.6),
    "depleted start": Flaw(start=(0.25, 0.45)),
}


@dataclass
class Fishery:
    """A Schaefer stock with a catch rate. `shares` of K has one more year than the records."""

    flaw: Flaw
    r: float
    index_error: float
    random: np.random.Generator
    shares: list[float]
    catches: list[float]
    rates: list[float]

    @classmethod
    def overfished(cls, flaw: Flaw, seed: list[int]) -> "Fishery":
        """One that has had 25 to 40 years of fishing, and is at 0.3 to 0.9 of B_MSY."""
        random = np.random.default_rng(seed)
        while True:
            r, years = float(np.exp(random.uniform(np.log(0.2), np.log(0.8)))), random.integers(25, 41)
            stock = cls(flaw, r, random.uniform(0.1, 0.25), random, [random.uniform(*flaw.start)], [], [])
            pressures = np.interp(np.linspace(0, 4, years), range(5), random.choice(HISTORIES))
            if flaw.start[1] < 0.5:
                pressures = np.maximum(pressures, 1.2)
            for pressure in pressures * random.uniform(0.8, 1.1) * random.lognormal(0, 0.1, years):
                stock.fish(pressure * r / 2 * stock.shares[-1] * CAPACITY)
            if COLLAPSE < stock.biomass_ratio < 0.9:
                return stock

    @property
    def biomass_ratio(self) -> float:
        return 2 * self.shares[-1]

    @property
    def msy(self) -> float:
        return self.r * CAPACITY / 4

    @property
    def series(self) -> ProductionSeries:
        years = 1980 + np.arange(len(self.catches))
        return ProductionSeries(
            years, np.array(self.catches), indices={"cpue": np.array(self.rates)}, commercial={"cpue": True}
        )

    def fish(self, catch: float) -> None:
        share = self.shares[-1]
        taken = min(catch / CAPACITY, MOST_TAKEN * share)
        self.shares.append((share + self.r * share * (1 - share) - taken) * self.random.lognormal(0, 0.1))
        seen = ((share + self.shares[-1]) / 2) ** self.flaw.power * (1 + self.flaw.creep) ** len(self.rates)
        self.catches.append(taken * CAPACITY)
        self.rates.append(seen * self.random.lognormal(0, self.index_error))


def without_peels(series: ProductionSeries, effort: Effort = FULL) -> StateSpaceAssessment:
    """It gives the same advice as the whole assessment, since no check on the peels has a veto."""
    posed = Posed.of(series, Settings(), Priors())
    draws = sample(posed.model, np.random.default_rng(0), effort)
    return assess_run(posed, Run(*draws, np.zeros(0, int), *np.zeros((2, 0))))


def next_catch(result: StateSpaceAssessment, kind: Kind | None = None) -> float:
    """Without `kind`, under the advised rule."""
    bench = Bench(result.fit, result.future)
    return bench.next_catch(STANDARD[kind] if kind else bench.strictest(result.rules))


def manage(stock: Fishery, advise: Callable[[ProductionSeries], float]) -> tuple[float, float]:
    """The final B/B_MSY, and the mean catch over MSY."""
    for _ in range(YEARS_MANAGED // YEARS_BETWEEN):
        catch = advise(stock.series)
        for _ in range(YEARS_BETWEEN):
            stock.fish(catch)
    return stock.biomass_ratio, float(np.mean(stock.catches[-YEARS_MANAGED:])) / stock.msy


def _closed_loop(stocks: int, seed: int, kind: Kind | None) -> None:
    def advise(series: ProductionSeries) -> float:
        return next_catch(without_peels(series), kind)

    for number, (name, flaw) in enumerate(FLAWS.items()):
        fisheries = (Fishery.overfished(flaw, [seed, number, each]) for each in range(stocks))
        ratios, catches = np.transpose([manage(stock, advise) for stock in fisheries])
        print(
            f"{name}: {(ratios < COLLAPSE).sum()} of {stocks} collapse, median B/B_MSY "
            f"{np.median(ratios):.2f}, mean catch {catches.mean():.0%} of MSY",
            flush=True,
        )


def _checks(stocks: int, seed: int) -> None:
    failed: list[set[str]] = []
    rates = []
    for number, flaw in enumerate(FLAWS.values()):
        for each in range(stocks):
            stock = Fishery.overfished(flaw, [seed, number, each])
            result = assess(stock.series)
            catches = [next_catch(result, kind) for kind in (Kind.FRACTILE, Kind.TREND, None)]
            rates.append(np.divide(catches, stock.biomass_ratio * stock.msy))
            failed.append({check.key for check in result.failures})
    is_bad = np.array(rates) > BAD_RATE
    for key in (check.key for check in result.checks):
        fails = np.array([key in keys for keys in failed])
        print(
            f"{key}: bad advice for {is_bad[fails, 0].sum()} of {fails.sum()} that fail (the trend rule: "
            f"{is_bad[fails, 1].sum()}; as advised: {is_bad[fails, 2].sum()}), and "
            f"{is_bad[~fails, 0].sum()} of {(~fails).sum()} that pass"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=40, help="with each flaw")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rule", type=Kind, help="in place of the advised one")
    parser.add_argument("--checks", action="store_true")
    asked = parser.parse_args()
    if asked.checks:
        _checks(asked.stocks, asked.seed)
    else:
        _closed_loop(asked.stocks, asked.seed, asked.rule)
    print(f"{time.process_time():.0f} CPU seconds")
