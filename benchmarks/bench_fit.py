"""A whole fit of the Senegal model against SciPy's finite differences, on the same kernel."""

import time
from collections.abc import Iterator

import numpy as np
import psutil
from scipy.optimize import OptimizeResult, least_squares
from threadpoolctl import threadpool_limits

from benchmarks.measure import Figure, median_seconds
from data.fleet.files import load_model
from data.fleet.fitting.members import dump_members, read_members
from engine.compiled import Floats
from engine.fleet.fitting.plan import Stage
from engine.fleet.fitting.problem import Comparison, Problem
from engine.fleet.fitting.procedure import Outcome, Progress, fit_model
from engine.fleet.fitting.search import TOLERANCE
from engine.fleet.fitting.synthetic import synthetic_survey, with_other_catch_rates
from engine.fleet.model.presets import paper
from engine.fleet.outlook import spread
from engine.fleet.results.run import Output, Quantity


def figures() -> Iterator[Figure]:
    model = load_model()
    survey = synthetic_survey(with_other_catch_rates(model, 0.6, seed=1), seed=1)
    fitted = fit_model(model, survey)
    ours = median_seconds(lambda: fit_model(model, survey), repeats=3)
    yield Figure(f"whole fit, {fitted.fit.stages[0].free} parameters", ours, "s")

    memory = []

    def weigh(_: Progress) -> bool:
        memory.append(psutil.Process().memory_info().rss)
        return False

    start = time.perf_counter()
    drawn = fit_model(fitted.fit, survey, [], members=100, watch=weigh)
    yield Figure(f"finding {len(drawn.fit.members)} members", time.perf_counter() - start, "s")
    fit_model(model, survey, watch=weigh)
    yield Figure("memory of the fitting process", max(memory) / 1e6, "MB", at_most=1000)
    yield Figure("a scenario over those members", _scenario_seconds(drawn), "s")

    objective = fitted.fit.stages[0].starts[0]
    seconds, reached, steps = _scipy(Comparison(model, survey), objective)
    iterations = len(fitted.fit.stages[0].history) - 1
    yield Figure("an iteration, faster than one of least_squares", seconds / steps / (ours / iterations), "×")
    yield Figure("objective over that of least_squares", objective / reached, "×", at_most=1.005)
    yield Figure(
        "whole fit, faster than least_squares with finite differences", seconds / ours, "×", at_least=15
    )


def _scenario_seconds(drawn: Outcome) -> float:
    members, scenario = read_members(dump_members(drawn), drawn.model), paper(drawn.model)
    outputs = [Output(Quantity.TRIPS, stratum="lines_kayar")]
    return median_seconds(lambda: spread(members, scenario, outputs, "lines_kayar"), repeats=3)


def _scipy(comparison: Comparison, goal: float) -> tuple[float, float, int]:
    """Seconds, objective and Jacobians, with the same start, scales, bounds and pull.

    It stops on reaching our objective, or when an iteration gains less than ours must on average.
    """
    problem = Problem(comparison, Stage(), comparison.space.start)
    observed = ~np.isnan(comparison.observations.values)

    def residuals(shift: Floats) -> Floats:
        trial = problem.trial(problem.start + shift)
        return np.concatenate((trial.residuals[observed], np.sqrt(problem.pull) * shift))

    def stop(intermediate_result: OptimizeResult) -> None:
        if 2 * intermediate_result["cost"] <= goal:
            raise StopIteration

    start = time.perf_counter()
    bounds = (problem.low - problem.start, problem.high - problem.start)
    with threadpool_limits(1):  # its SVD stalls when threads compete, which would flatter the ratio
        found = least_squares(residuals, 0 * problem.start, bounds=bounds, ftol=TOLERANCE / 3, callback=stop)
    return time.perf_counter() - start, 2 * found.cost, found.njev or 1
