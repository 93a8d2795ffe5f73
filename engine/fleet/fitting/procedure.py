"""A whole fit: its stages, then the hindcast, then the members."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, partial

import numpy as np

from engine.compiled import Floats
from engine.fleet.fitting.closed_seasons import recent_closures
from engine.fleet.fitting.hindcast import hindcast
from engine.fleet.fitting.members import draw_members
from engine.fleet.fitting.money import losing_strata, repriced, takes_money
from engine.fleet.fitting.parameters import is_starter
from engine.fleet.fitting.plan import Stage
from engine.fleet.fitting.problem import Comparison, Evaluation, workers
from engine.fleet.fitting.results import Fit, values_by_name
from engine.fleet.fitting.search import Ending
from engine.fleet.fitting.stages import run_stage
from engine.fleet.fitting.verdict import contradicted, quality_of, unassessed
from engine.fleet.model.fishery import Model
from engine.fleet.model.quality import Quality, doubts_in
from engine.fleet.results.ensemble import Band, band
from engine.fleet.results.series import SurveySeries
from engine.messages import InputError, Message

_WORTH_REFITTING = 1.05  # times the criterion that was reached
_MEMBERS_PER_START = 15  # about as long to draw as one start takes


class Phase(StrEnum):
    FITTING = "fitting"
    HINDCAST = "hindcast"
    MEMBERS = "members"


@dataclass(frozen=True)
class Progress:
    fit: Fit  # the best so far
    phase: Phase
    share: float  # of the work, roughly


@dataclass(frozen=True, eq=False)
class Outcome:
    """A fit beside its series."""

    fit: Fit
    comparison: Comparison

    @cached_property
    def values(self) -> Floats:
        return self.fit.values(self.comparison.space)

    @cached_property
    def _evaluation(self) -> Evaluation:
        return self.comparison.evaluate(self.values)

    @property
    def predicted(self) -> Floats:
        """[step, series]"""
        return self._evaluation.predicted

    @cached_property
    def catch_ratios(self) -> Floats:
        """[stock]: the model's total catch over the survey's."""
        return self.comparison.catch_ratios(self._evaluation.run)

    @property
    def surveyed_catches(self) -> Floats:
        """[stock]: the survey's total catch, in the unit of biomass."""
        model = self.fit.model
        return self.comparison.landings.surveyed[: len(model.stocks)] / model.units.catch_per_biomass

    @cached_property
    def depletion(self) -> Floats:
        """[year, stock], as shares of capacity."""
        return self.comparison.depletion(self._evaluation)

    def depletion_band(self, stock: int) -> Band | None:
        """[year]: over the stock's assessment or, without one, over any plausible models."""
        if assessment := self.comparison.assessments.get(stock):
            return band(assessment.depletion)
        return band(self._members_depletion[..., stock]) if self.fit.members else None

    @cached_property
    def _members_depletion(self) -> Floats:
        comparison, fit = self.comparison, self.fit
        values = (values_by_name(comparison.space.parameters, fit.names, member) for member in fit.members)
        return np.array([comparison.depletion(comparison.evaluate(each)) for each in values])

    @cached_property
    def misfits(self) -> Floats:
        """[series]: the terms of equation 11."""
        return self.comparison.observations.misfits(self.predicted)

    @property
    def criterion(self) -> float:
        return float(self.misfits.sum())

    @cached_property
    def quality(self) -> Quality:
        return quality_of(self.fit, self.comparison, self.criterion, self.catch_ratios, self.depletion[-1])

    @cached_property
    def model(self) -> Model:
        """With its quality, unless it was only compared here and gives no new cause for doubt."""
        model, quality = self.fit.fitted_model(self.comparison.space), self.quality
        if not quality.fitted and quality.beats_a_flat_line and (model.quality or not is_starter(model)):
            return model
        return model.model_copy(update={"quality": quality})

    @cached_property
    def notes(self) -> list[Message]:
        """The warnings about the series, the status given and the money."""
        model, comparison = self.fit.model, self.comparison
        notes = [
            *comparison.observations.warnings,
            *recent_closures(model),
            *contradicted(model, comparison.survey),
        ]
        if not takes_money(model):
            return notes
        if losing := losing_strata(self.comparison.space, self.values):
            notes.append(
                Message(
                    "At these prices, the mean trip costs more than its catch is worth for: {names}. Check "
                    "the prices, the costs and their units.",
                    names=", ".join(losing)[:300],
                )
            )
        if self.fit.stages and self.criterion > _WORTH_REFITTING * self.fit.stages[-1].criterion + 1e-3:
            notes.append(
                Message(
                    "The new prices raise the misfit from {before:.2f} to {after:.2f}. Fit again with them.",
                    before=self.fit.stages[-1].criterion / len(self.misfits),
                    after=self.quality.misfit,
                )
            )
        return notes

    @property
    def warnings(self) -> list[Message]:
        return [*unassessed(self.fit.model), *doubts_in(self.quality), *self.notes]

    def repriced(self, priced: Model, survey: SurveySeries) -> "Outcome":
        """The same fit with the money of `priced`, a starter model with the same stocks and tactics."""
        fit = repriced(self.fit, priced, self.comparison.space)
        return self if fit is self.fit else Outcome(fit, Comparison(fit.model, survey))


def fit_model(
    start: Model | Fit,
    survey: SurveySeries,
    stages: Sequence[Stage] = (Stage(),),
    *,
    hindcast_years: int = 0,
    members: int = 0,
    threads: int | None = None,
    watch: Callable[[Progress], bool] | None = None,
) -> Outcome:
    """Fit a model, or add stages to a fit. The same input gives the same fit, whatever `threads` is.

    `watch` is called at each iteration. Once it returns True, the best fit so far is returned.
    """
    fit = start if isinstance(start, Fit) else Fit(model=start)
    comparison = Comparison(fit.model, survey)
    work = sum(stage.starts for stage in stages) + bool(hindcast_years) + members / _MEMBERS_PER_START
    stopped = False

    def report(best: Fit, phase: Phase, done: float) -> bool:
        nonlocal stopped
        stopped = stopped or bool(watch and watch(Progress(best, phase, done / work)))
        return stopped

    def follow(done: int, best: Fit, starts: int) -> bool:
        iterations = len(best.stages[-1].history)
        return report(best, Phase.FITTING, done + (starts or iterations / (iterations + 10)))

    done = 0
    with workers(threads) as mapper:
        for stage in stages:
            if not stopped:
                fit = run_stage(comparison, fit, stage, mapper, partial(follow, done) if watch else None)
                done += stage.starts
        checkable = bool(fit.stages) and fit.stages[-1].ending is not Ending.FAILED
        if hindcast_years and checkable and not stopped:
            told = partial(report, fit, Phase.HINDCAST, done)
            try:
                tested = hindcast(comparison, survey, fit, hindcast_years, mapper, told)
                fit = fit.model_copy(update={"hindcast": tested, "hindcast_failed": False})
            except InputError:  # the earlier years alone cannot be fitted, which takes nothing from the fit
                fit = fit.model_copy(update={"hindcast": None, "hindcast_failed": True})
            done += 1
        if members and checkable and not stopped:
            drawn = draw_members(
                comparison,
                fit,
                members,
                mapper,
                lambda tried: report(fit, Phase.MEMBERS, done + tried / _MEMBERS_PER_START),
            )
            if not stopped:  # a part of them would depend on timing
                found = tuple(tuple(values.tolist()) for values in drawn)
                fit = fit.model_copy(update={"members": found, "members_missed": members - len(found)})
    return Outcome(fit, comparison)
