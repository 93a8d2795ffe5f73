"""How often the production tab's 95 % intervals hold the truth, over series simulated from a known stock."""

from collections import Counter

import numpy as np
from scipy.signal import lfilter

from data.production.examples import SYNTHETIC_STOCK, synthetic_example
from engine.production.assessment import assess
from engine.production.series import ProductionSeries
from engine.production.settings import Driver, Settings

ERROR = 0.15


def coverage(driver: Driver, persistence: float, trials: int) -> dict[str, float]:
    """`persistence` is the correlation between one year's error and the next."""
    example, stock, random = synthetic_example().series, SYNTHETIC_STOCK, np.random.default_rng(1)
    assert example.effort is not None
    truth = stock.under_catch(example.catch) if driver is Driver.CATCH else stock.under_effort(example.effort)
    true_values = {"msy": stock.msy, "K": stock.K, "biomass_ratio": truth.biomass[-2] / stock.b_msy}
    hits: Counter[str] = Counter()
    for _ in range(trials):
        shocks = random.normal(0, ERROR * np.sqrt(1 - persistence**2), 100)
        noise = np.exp(lfilter([1], [1, -persistence], shocks)[-len(example.years) :] - ERROR**2 / 2)
        if driver is Driver.CATCH:
            series = ProductionSeries(
                example.years, truth.catch, indices={"index": truth.biomass[:-1] * noise}
            )
        else:
            series = ProductionSeries(example.years, truth.catch * noise, example.effort)
        estimates = assess(series, Settings(driver=driver)).estimates
        hits.update(
            name for name, true in true_values.items() if estimates[name].low <= true <= estimates[name].high
        )
    return {name: hits[name] / trials for name in true_values}


if __name__ == "__main__":
    for driver in (Driver.CATCH, Driver.EFFORT):
        for persistence in (0.0, 0.6):
            shares = coverage(driver, persistence, trials=400)
            print(
                f"{driver}, persistence {persistence}:",
                *(f"{name} {share:.0%}" for name, share in shares.items()),
            )
