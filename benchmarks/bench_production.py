"""A catch-driven fit with its checklist, against the same work in plain Python and SciPy."""

from collections.abc import Iterator
from unittest.mock import patch

import numpy as np

from benchmarks import production_scipy
from benchmarks.measure import Figure, median_seconds
from data.production.examples import SYNTHETIC_STOCK, synthetic_example
from engine.production.assessment import assess
from engine.production.problem import Problem
from engine.production.series import ProductionSeries
from engine.production.settings import Settings


def _cycles(years: int) -> ProductionSeries:
    catch = np.resize(synthetic_example().series.catch[:28], years) * 0.8
    index = SYNTHETIC_STOCK.under_catch(catch).biomass[:-1] * np.random.default_rng(0).lognormal(
        0, 0.1, years
    )
    return ProductionSeries(np.arange(years), catch, indices={"index": index})


def figures() -> Iterator[Figure]:
    series, settings = synthetic_example().series, Settings(indices=("cpue",))
    ours = assess(series, settings)
    seconds = median_seconds(lambda: assess(series, settings))
    # Only the model and optimiser are swapped: both run the same starts, profiles, peels and replicates.
    with patch.object(Problem, "descend", production_scipy.descend):
        plain = assess(series, settings)
        plain_seconds = median_seconds(lambda: assess(series, settings), repeats=3)
    gap = max(
        np.abs(np.divide(ours.estimates[name], plain.estimates[name]) - 1).max() for name in ("msy", "K")
    )
    yield Figure("catch-driven fit with checklist and intervals, 35 years", 1000 * seconds, "ms")
    yield Figure("speed over plain Python and SciPy", plain_seconds / seconds, "×", at_least=10)
    yield Figure("largest gap between the two in MSY, K and their limits", 100 * gap, "%", at_most=1)

    usual, long = _cycles(28), _cycles(280)
    growth = median_seconds(lambda: assess(long), 5) / median_seconds(lambda: assess(usual), 5)
    yield Figure("time for ten times the years", growth, "×", at_most=12)
    projected = assess(series)
    yield Figure("a projection with its band", 1000 * median_seconds(projected.project), "ms")
