"""How often the state-space model's 95 % intervals hold the truth, over simulated stocks of many kinds."""

import argparse
import time
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats
from engine.production.series import ProductionSeries
from engine.production.settings import Settings
from engine.production.state_space.assessment import ANSWERS
from engine.production.state_space.model import Posed
from engine.production.state_space.posterior import Posterior
from engine.production.state_space.priors import Convention, Priors
from engine.production.state_space.sampler import sample

PROCESS_ERRORS = (0.05, 0.1, 0.2)
# Fishing rate over its level at MSY, at evenly spaced times, before each stock's own scaling and noise.
HISTORIES = {
    "one-way trip": (0.1, 0.6, 1.1, 1.6, 2.0),
    "fished down, then rebuilt": (0.2, 1.4, 2.0, 0.8, 0.6),
    "down, up and down": (0.3, 1.9, 0.5, 0.8, 1.6),
    "rise to a plateau": (0.2, 1.0, 1.2, 1.2, 1.2),
    "lightly fished": (0.1, 0.4, 0.6, 0.6, 0.7),
}
_COLLAPSED = 0.02


class Simulated(NamedTuple):
    series: ProductionSeries
    truth: dict[str, float]


def simulate(process_error: float, random: np.random.Generator, fishing: float = 1.0) -> Simulated:
    """A Schaefer stock. None of these laws is the fit's prior. One that collapses is drawn again."""
    while True:
        years, r = int(random.integers(20, 51)), np.exp(random.uniform(np.log(0.1), np.log(0.9)))
        history = str(random.choice(list(HISTORIES)))
        pressure = fishing * np.interp(np.linspace(0, 4, years), range(5), HISTORIES[history])
        rate = np.minimum(
            r / 2 * pressure * random.uniform(0.75, 1.25) * random.lognormal(0, 0.1, years), 0.8
        )
        shocks = random.lognormal(0, process_error, years + 1)
        share = [random.uniform(0.5, 1.0) * shocks[0]]
        for year in range(years):
            now = share[-1]
            share.append(max(now + r * now * (1 - now) - rate[year] * now, 1e-6) * shocks[year + 1])
        if min(share) > _COLLAPSED:
            break
    biomass = 10_000 * np.array(share)
    # Half have a catch rate, which follows the year's mean biomass, and half a survey on 1 January.
    name, seen = (
        ("cpue", (biomass[:-1] + biomass[1:]) / 2) if random.random() < 0.5 else ("survey", biomass[:-1])
    )
    index = seen * random.lognormal(0, random.uniform(0.1, 0.3), years)
    if random.random() < 0.3:
        index[: years // 3] = np.nan
    truth = {"msy": r * 2500, "biomass_ratio": 2 * share[-2], "mortality_ratio": rate[-1] / (r / 2)}
    catch, kind = rate * biomass[:-1], {name: name == "cpue"}
    return Simulated(ProductionSeries(np.arange(years), catch, indices={name: index}, commercial=kind), truth)


def stocks_of(process_error: float, count: int, seed: int, fishing: float = 1.0) -> Iterator[Simulated]:
    for stock in range(count):
        yield simulate(
            process_error, np.random.default_rng([seed, round(100 * process_error), stock]), fishing
        )


def coverage(stocks: Iterable[Simulated], priors: Priors) -> dict[str, Floats]:
    """By quantity, [stock, 2]: whether the interval held the truth, and its upper limit over its lower."""
    rows: dict[str, list[tuple[bool, float]]] = {name: [] for name in ANSWERS}
    for series, truth in stocks:
        posed = Posed.of(series, Settings(), priors)
        estimates = Posterior(posed, sample(posed.model, np.random.default_rng(0))).estimates
        for name, found in rows.items():
            _, low, high = estimates[name]
            found.append((low <= truth[name] <= high, high / low))
    return {name: np.array(found) for name, found in rows.items()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=100, help="at each size of process error")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--priors", type=Convention, default=Convention.KAYAR)
    parser.add_argument("--fishing", type=float, default=1.0, help="multiplies every fishing rate")
    asked = parser.parse_args()
    priors = Priors(asked.priors, trust_model=True)  # the model is right here
    for error in PROCESS_ERRORS:
        drawn = stocks_of(error, asked.stocks, asked.seed, asked.fishing)
        words = [
            f"{name} held {rows[:, 0].mean():.1%} (median width ×{np.median(rows[:, 1]):.2f})"
            for name, rows in coverage(drawn, priors).items()
        ]
        print(f"process sd {error}:", ", ".join(words), flush=True)
    print(f"{time.process_time():.0f} CPU seconds")
