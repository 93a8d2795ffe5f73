"""Run one stage of a fit, from one start or several."""

from collections.abc import Callable

import numpy as np

from engine.fleet.fitting.identifiability import doubts_about
from engine.fleet.fitting.plan import MAX_STAGES, Stage
from engine.fleet.fitting.problem import Comparison, Mapper, Problem, Trial
from engine.fleet.fitting.results import Fit, StageResult, agrees
from engine.fleet.fitting.search import Ending, Found, minimise
from engine.messages import InputError

START_SPREAD = 0.3  # of the other starts, in natural units: about 30 % for a positive quantity
_DISPUTE = 0.4  # a factor of 1.5
_MOST_DISPUTED = 5

# Sees the best fit so far and the number of starts finished, and stops the stage by returning True.
Watch = Callable[[Fit, int], bool]


def run_stage(
    comparison: Comparison,
    fit: Fit,
    stage: Stage,
    mapper: Mapper = map,
    watch: Watch | None = None,
    *,
    judge: bool = True,
) -> Fit:
    """The fit with one more stage, from the best of its starts. `judge` adds what the series leave open."""
    if len(fit.stages) >= MAX_STAGES:
        raise InputError(
            "A fit has at most {limit} stages. Save the model and go on from it.", limit=MAX_STAGES
        )
    space, seen = comparison.space, comparison.observations
    problem = Problem(comparison, stage, fit.values(space), mapper)
    before = float(comparison.misfits(fit.values(space)).sum())
    ends: list[Found] = []
    histories: list[list[float]] = []

    def result(trial: Trial, history: list[float], ending: Ending, **more: object) -> Fit:
        # A stage that is cut short records the work done, so that its command repeats it.
        iterations = max(len(history) - 1, 1) if ending is Ending.STOPPED else stage.iterations
        outcome = {
            "stage": stage.model_copy(update={"starts": max(len(ends), 1), "iterations": iterations}),
            "values": trial.evaluation.values.tolist(),
            "free": len(problem.free),
            "before": before,
            "criterion": history[-1],
            "partial": float(seen.weights(stage.weights) @ seen.misfits(trial.evaluation.predicted)),
            "history": history,
            "ending": ending,
        }
        return fit.then(StageResult.model_validate(outcome | more), space)

    def leader() -> int:
        return int(np.argmin([end.objective for end in ends]))

    def follow(trial: Trial) -> bool:
        histories[-1].append(float(seen.misfits(trial.evaluation.predicted).sum()))
        if watch is None:
            return False
        if ends:
            return watch(result(ends[leader()].trial, histories[leader()], ends[leader()].ending), len(ends))
        return watch(result(trial, histories[-1], Ending.STOPPED), 0)

    for number in range(stage.starts):
        shift = np.random.RandomState(number).normal(0, START_SPREAD if number else 0, len(problem.free))
        histories.append([])
        found = minimise(problem, problem.start + shift, stage.iterations, follow)
        if found.ending is not Ending.STOPPED or not ends:
            ends.append(found)
        if found.ending is Ending.STOPPED:
            break
    best = ends[leader()]
    if best.ending is Ending.FAILED and not best.iterations:
        raise InputError(
            "The fit failed: the model is too sensitive to its parameters for their effects to be computed. "
            "Lower its sensitivity to revenue, or start from other values."
        )
    judged = judge and best.ending in (Ending.CONVERGED, Ending.LIMIT)
    return result(
        best.trial,
        histories[leader()],
        best.ending,
        starts=[end.objective for end in ends],
        disputed=_disputed(problem, [end.trial for end in ends if agrees(end.objective, best.objective)]),
        doubts=doubts_about(problem, best.trial) if judged else None,
    )


def _disputed(problem: Problem, trials: list[Trial]) -> list[tuple[str, float, float]]:
    """The parameters that differ most between fits that are as good as each other."""
    gaps = np.ptp([trial.point for trial in trials], axis=0)
    values = np.array([trial.evaluation.values for trial in trials])
    places = [
        problem.free[i] for i in np.argsort(-gaps, kind="stable")[:_MOST_DISPUTED] if gaps[i] > _DISPUTE
    ]
    parameters = problem.comparison.space.parameters
    return [(parameters[i].name, float(values[:, i].min()), float(values[:, i].max())) for i in places]
