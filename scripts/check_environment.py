"""How often the state-space model finds an environmental effect that is there, and one that is not."""

import argparse
import time

import numpy as np
from scipy.signal import lfilter

from engine.compiled import Floats
from engine.production.series import ProductionSeries
from engine.production.uncertainty import Estimate
from scripts.check_advice import CAPACITY, without_peels

YEARS = 35
# By name: the true effect, and the correlation from one year to the next in the other good and bad years.
CASES = {
    "an effect of 0.15": (0.15, 0.0),
    "an effect of 0.08": (0.08, 0.0),
    "no effect": (0.0, 0.0),
    "no effect, and runs of poor years": (0.0, 0.5),
}


def _noise(random: np.random.Generator, persistence: float) -> Floats:
    shocks = random.normal(0, np.sqrt(1 - persistence**2), 3 * YEARS)
    return np.asarray(lfilter([1], [1, -persistence], shocks)[-YEARS:])


def simulate(effect: float, persistence: float, seed: list[int]) -> ProductionSeries:
    """A Schaefer stock with a survey. The wind itself comes in runs of years."""
    random = np.random.default_rng(seed)
    r, wind = random.uniform(0.25, 0.7), _noise(random, 0.5)
    wind = (wind - wind.mean()) / wind.std()
    shocks = np.exp(effect * wind + 0.08 * _noise(random, persistence))
    rates = r / 2 * np.interp(np.linspace(0, 3, YEARS), range(4), (0.3, 1.5, 1.2, 0.8))
    shares = [0.9]
    for rate, shock in zip(rates[:-1], shocks, strict=False):
        shares.append(shares[-1] * (1 + r * (1 - shares[-1]) - rate) * shock)
    biomass = CAPACITY * np.array(shares)
    survey = biomass * random.lognormal(0, 0.15, YEARS)
    years = 1990 + np.arange(YEARS)
    return ProductionSeries(
        years,
        rates * biomass,
        indices={"survey": survey},
        commercial={"survey": False},
        environment=5 + wind,
        environment_name="wind",
    )


def effects(effect: float, persistence: float, stocks: int, seed: int = 1) -> list[Estimate]:
    simulated = (simulate(effect, persistence, [seed, each]) for each in range(stocks))
    return [without_peels(series).estimates["environment_effect"] for series in simulated]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=60, help="in each case")
    stocks = parser.parse_args().stocks
    for name, (effect, persistence) in CASES.items():
        value, low, high = np.transpose(effects(effect, persistence, stocks))
        print(
            f"{name}: found in {((low > 0) | (high < 0)).sum()} of {stocks}; the interval holds the truth in "
            f"{((low <= effect) & (effect <= high)).sum()}; median estimate {np.median(value):.3f}",
            flush=True,
        )
    print(f"{time.process_time():.0f} CPU seconds")
