"""A model and its series as a least-squares problem, with exact derivatives."""

import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import psutil
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from engine.compiled import Floats, Ints
from engine.fleet.fitting import tape
from engine.fleet.fitting.criterion import Observations, observations_of, spanning
from engine.fleet.fitting.depletion import Draws, assessments_of
from engine.fleet.fitting.landings import Landings
from engine.fleet.fitting.objective import Objective, Residuals
from engine.fleet.fitting.parameters import is_starter, ruled
from engine.fleet.fitting.plan import Stage, matching
from engine.fleet.fitting.replay import replay
from engine.fleet.fitting.seeds import Seeding
from engine.fleet.fitting.space import Space
from engine.fleet.fitting.status import Assessment
from engine.fleet.kernel.loop import Trajectory, trajectory
from engine.fleet.model.drivers import Drivers
from engine.fleet.model.fishery import Model
from engine.fleet.results.series import SurveySeries
from engine.fleet.simulation import Prepared
from engine.messages import InputError

MAX_FREE_PARAMETERS = 2000
MAX_DERIVATIVES = 60_000_000  # observations × free parameters, at 4 bytes each
MAX_TAPE = 15_000_000  # entries, at 24 bytes each
MAX_THREADS = 4
# Work is cut by the problem's size alone, and summed in order, so threads cannot change the result.
_BLOCK_COLUMNS = 256
_CHUNK_ROWS = 2048
_WORTH_SHARING = 500_000  # derivatives

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


@contextmanager
def workers(threads: int | None = None) -> Iterator[Mapper]:
    """A `map` over our own threads. Linear algebra gets one each, since its sums depend on their number."""
    count = threads or min(psutil.cpu_count() or 1, MAX_THREADS)
    with threadpool_limits(1), ThreadPoolExecutor(count) as pool:
        yield pool.map if count > 1 else map


class Evaluation(NamedTuple):
    values: Floats  # [parameter]
    prepared: Prepared
    drivers: Drivers
    run: Trajectory
    predicted: Floats  # [step, series]


class Comparison:
    """A model beside a survey, for any values of its parameters."""

    def __init__(self, model: Model, survey: SurveySeries, projecting: bool = False) -> None:
        self.space = Space(spanning(model, survey, projecting))
        self.observations: Observations = observations_of(self.space.base, survey)
        self.landings = Landings(self.space.base, survey)
        self._drivers, self.survey = self.space.base.drivers(), survey

    @cached_property
    def assessments(self) -> dict[int, Assessment]:
        """Of a starter model's stocks, by their places."""
        model = self.space.base.model
        return assessments_of(model, self.survey) if is_starter(model) else {}

    @property
    def central(self) -> Draws:
        return {k: assessment.central for k, assessment in self.assessments.items()}

    def evaluate(self, values: Floats) -> Evaluation:
        prepared = self.space.prepared(values)
        drivers = prepared.drivers() if self.space.moves_events(values) else self._drivers
        run = trajectory(prepared.structure, prepared.parameters, drivers)
        return Evaluation(values, prepared, drivers, run, self.observations.predicted(run))

    def catch_ratios(self, run: Trajectory) -> Floats:
        """[stock]: the model's total catch over the survey's."""
        return self.landings.ratios(run)[: len(self.space.base.model.stocks)]

    def depletion(self, evaluation: Evaluation) -> Floats:
        """[year of the series, stock]: mean biomass as a share of capacity."""
        seen = self.observations
        biomass = evaluation.run.biomass[-len(seen.values) - 1 :]
        factors = evaluation.drivers.capacity[evaluation.drivers.regime[-len(seen.values) :]]
        shares = (biomass[1:] + biomass[:-1]) / (2 * evaluation.prepared.parameters.capacity * factors)
        return shares.reshape(-1, seen.steps_per_year, shares.shape[1]).mean(axis=1)

    def misfits(self, values: Floats) -> Floats:
        """[series]: the terms of equation 11."""
        return self.observations.misfits(self.evaluate(values).predicted)


@dataclass(frozen=True, eq=False)
class Trial:
    """A point of the free parameters, and how it fits."""

    point: Floats
    evaluation: Evaluation
    residuals: Floats  # [step, series], weighted; zero where nothing is observed
    levels: tape.Levels
    misfit: float  # equation 12, or a starter model's form of it


class Problem:
    """One stage: its free parameters and its weights. The other parameters keep `values`."""

    def __init__(self, comparison: Comparison, stage: Stage, values: Floats, mapper: Mapper = map) -> None:
        space, seen = comparison.space, comparison.observations
        self.comparison, self._values = comparison, values.copy()
        self.parameters = parameters = ruled(space.parameters, stage.rules)
        low, high = np.array([(p.low, p.high) for p in parameters]).T
        named = {word for pattern in stage.only for word in re.split("[/,]", pattern)}
        moving = np.array([not p.fixed or (p.drawn and p.kind in named) for p in parameters])
        if stage.only:
            moving &= np.any([matching(pattern, parameters) for pattern in stage.only], axis=0)
        self._values[moving] = np.clip(values, low, high)[moving]
        self.free: Ints = np.flatnonzero(moving & (low < high))
        _check_size(len(self.free), int(seen.counts.sum()))
        self.limits = low[self.free], high[self.free]
        self.move_to(self._values)
        self.centre = space.point(space.start)[self.free]
        self.low, self.high = space.point(low)[self.free], space.point(high)[self.free]
        self._objective = Objective(
            space.base.model, seen, comparison.landings, stage.weights, comparison.central
        )
        self.hold = self._objective.hold
        self.pull = np.array([p.pull for p in parameters])[self.free] * self._objective.pull

        rows, columns = self._objective.rows, len(self.free)
        shared = rows * columns >= _WORTH_SHARING
        self._map = mapper if shared else map
        count = 2 * -(-columns // (2 * _BLOCK_COLUMNS)) if shared else 1
        self._blocks = [slice(*ends) for ends in pairwise(np.linspace(0, columns, count + 1, dtype=int))]
        self._registers = tape.registers_of(space.base.structure, seen.steps_per_year, self._objective.levels)
        steps = seen.offset + len(seen.values)
        self._seeding = Seeding(space, self.free, self._blocks, steps, self._registers.width)
        self._tape = np.empty(0, tape.ENTRY)
        self._jacobian = np.empty((rows, columns), np.float32)

    @property
    def bytes_held(self) -> int:
        return self._jacobian.nbytes + self._tape.nbytes

    def trial(self, point: Floats) -> Trial:
        whole, values = self._point.copy(), self._values.copy()
        whole[self.free] = point
        moved = np.clip(self.comparison.space.values(whole)[self.free], *self.limits)
        values[self.free] = np.where(point == self.start, values[self.free], moved)
        evaluation = self.comparison.evaluate(values)
        residuals = self.residuals(evaluation)
        return Trial(point, evaluation, *residuals, residuals.misfit)

    def residuals(self, evaluation: Evaluation) -> Residuals:
        capacity = evaluation.prepared.parameters.capacity
        return self._objective.residuals(evaluation.predicted, evaluation.run, capacity)

    def move_to(self, values: Floats) -> None:
        """Start from other values of all the parameters, the fixed ones included."""
        self._values = values.copy()
        self._values[self.free] = np.clip(values[self.free], *self.limits)
        self._point = self.comparison.space.point(self._values)
        self.start = self._point[self.free]

    def record(self, trial: Trial) -> tuple[tape.Tape, Floats]:
        """The tape of a trial, and the biomass [step, stock] at each step's end that writing it found."""
        _, prepared, drivers, run, predicted = trial.evaluation
        makeup = self.comparison.observations.makeup
        slopes = self._objective.slopes(predicted)
        given = (prepared.structure, prepared.parameters, drivers, run, makeup, trial.residuals, slopes)
        while True:
            needed, ends = tape.record(self._tape, self._registers, *given, trial.levels)
            if needed <= len(self._tape):
                return self._tape[:needed], ends
            if needed > MAX_TAPE:
                raise InputError(
                    "This model is too large to fit over so many years. Use fewer years or tactics."
                )
            self._tape = np.empty(needed + needed // 8, tape.ENTRY)

    def jacobian(self, trial: Trial) -> tuple[NDArray[np.float32], Ints, Floats]:
        """J [row, free parameter], the flat place among the residuals of each row, and Jᵀ·residuals.

        J is overwritten by the next call. Rows that would be all zeros are left out, and those of the levels
        come last.
        """
        entries, _ = self.record(trial)
        seeds = self._seeding.at(trial.evaluation.prepared, trial.evaluation.values)

        def fill(index: int) -> tuple[Floats, Ints]:
            block = self._blocks[index]
            return replay(
                entries, self._registers.size, seeds[index], self._jacobian, block.start, block.stop
            )

        gradients, rows = zip(*self._map(fill, range(len(self._blocks))), strict=True)
        return self._jacobian[: len(rows[0])], rows[0], np.concatenate(gradients)

    def linearise(self, trial: Trial) -> tuple[Floats, Floats]:
        """JᵀJ and Jᵀ·residuals. Single precision in the first shapes the steps, not the optimum."""
        jacobian, _, gradient = self.jacobian(trial)
        chunks = np.array_split(jacobian, 2 * max(1, len(jacobian) // (2 * _CHUNK_ROWS)))
        curvature = np.zeros((len(gradient), len(gradient)))
        for part in self._map(lambda chunk: chunk.T @ chunk, chunks):
            curvature += part
        return curvature, gradient


def _check_size(free: int, observations: int) -> None:
    if not free:
        raise InputError("Every chosen parameter is fixed, so there is nothing to fit. Free at least one.")
    if free > MAX_FREE_PARAMETERS or free * observations > MAX_DERIVATIVES:
        raise InputError(
            "{free:,.0f} free parameters and {observations:,.0f} observations are too many for one fit. "
            "The limits are {most:,.0f} parameters, and {product:,.0f} for the product of the two. "
            "Fix some parameters, or fit in stages.",
            free=float(free),
            observations=float(observations),
            most=float(MAX_FREE_PARAMETERS),
            product=float(MAX_DERIVATIVES),
        )
