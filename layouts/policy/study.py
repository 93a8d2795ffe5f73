"""A policy's outcome, and a search's findings, with what is needed to put them in words."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats
from engine.fleet.model.fishery import Model
from engine.fleet.policy.case import Case
from engine.fleet.policy.goals import ROUNDING, Goal, Goals, missed
from engine.fleet.policy.measures import Lever, Measures
from engine.fleet.policy.outcomes import NEGLIGIBLE, Objective, Outcome
from engine.fleet.policy.reversals import Reversal, reversals
from engine.fleet.policy.search import Findings, Question
from engine.fleet.results.ensemble import band
from engine.fleet.results.run import Quantity
from engine.fleet.studies.turning import Turn, turning_stock
from layouts.fleet_words import unit_of
from layouts.language import percent
from layouts.policy.words import objective_name, short_money, stock_name


@dataclass(frozen=True, eq=False)
class PolicyStudy:
    """The outcome's first model is the one in use, and its plausible models follow."""

    outcome: Outcome
    question: Question

    @property
    def stock(self) -> str:
        """The one to protect."""
        return self.question.stock

    @property
    def goals(self) -> Goals:
        return self.question.goals

    @property
    def objective(self) -> Objective:
        return self.question.objective

    @property
    def aim_name(self) -> str:
        return objective_name(self.case, self.objective)

    @cached_property
    def aim(self) -> Floats:
        """[model]: what the search raises, in per cent for income and in `money` for the net benefit."""
        if self.objective is Objective.INCOME:
            return 100 * self.outcome.gain
        return self.outcome.account.nation / self.money[1]

    @property
    def aim_unit(self) -> str:
        return "%" if self.objective is Objective.INCOME else self.money[0]

    def aim_words(self, merit: float | None = None) -> str:
        """That of the model itself, or another gain that is given as a share of the baseline's income."""
        merit = float(self.outcome.merit(self.objective)[0]) if merit is None else merit
        if self.objective is Objective.INCOME:
            return percent(merit, 1, signed=True)
        return short_money(self.model, merit * abs(self.outcome.means(self.outcome.outputs.income)[0][0]))

    @cached_property
    def income_changes(self) -> Floats:
        return self.outcome.change(self.outcome.outputs.income)

    @cached_property
    def turn(self) -> Turn | None:
        return turning_stock(self.case.members, self.income_changes[1:])

    @cached_property
    def direction(self) -> int:
        """1 if income rises and −1 if it falls, where the plausible models agree; otherwise 0."""
        own = float(self.income_changes[0])
        low, high = self.range_of(self.income_changes) or (own, own)
        if self.turn or not abs(own) >= NEGLIGIBLE:
            return 0
        return int(own > 0 and low > -NEGLIGIBLE) - int(own < 0 and high < NEGLIGIBLE)

    @cached_property
    def reversals(self) -> list[Reversal]:
        return reversals(self.outcome)

    @property
    def case(self) -> Case:
        return self.outcome.case

    @property
    def model(self) -> Model:
        return self.outcome.case.model

    @property
    def measures(self) -> Measures:
        return self.outcome.measures

    @property
    def members(self) -> int:
        return len(self.case.members)

    @property
    def floor(self) -> float | None:
        return dict(self.goals.keep).get(self.stock)

    @property
    def stock_name(self) -> str:
        return stock_name(self.model, self.stock)

    @property
    def money(self) -> tuple[str, float]:
        """The unit of a yearly amount, and how much currency makes one."""
        return unit_of(self.model, Quantity.INCOME, yearly=True)

    @cached_property
    def missed(self) -> list[Goal]:
        return missed(self.goals, self.outcome)

    def range_of(self, values: Floats) -> tuple[float, float] | None:
        """The middle 90 % of the plausible models' figures, from [model]."""
        known = values[1:][~np.isnan(values[1:])]
        if not len(known):
            return None
        low, _, high = band(known)
        return float(low), float(high)

    def keeping(self, stock: str, floor: float) -> int:
        """The plausible models in which a stock ends at or above a floor."""
        return int(np.count_nonzero(self.outcome.status(stock)[1:] >= floor - ROUNDING))


class Blocked(NamedTuple):
    goal: Goal
    nearest: PolicyStudy


@dataclass(frozen=True, eq=False)
class Found:
    question: Question
    findings: Findings
    best: PolicyStudy | None
    simpler: tuple[PolicyStudy, ...]
    frontier: tuple[PolicyStudy, ...]
    obstacles: tuple[Blocked, ...]
    without: dict[Lever, PolicyStudy]  # the best, less each of its levers

    @classmethod
    def of(cls, question: Question, findings: Findings, run: Callable[[Measures], Outcome]) -> "Found":
        studies: dict[Measures, PolicyStudy] = {}

        def study(measures: Measures) -> PolicyStudy:
            if measures not in studies:
                studies[measures] = PolicyStudy(run(measures), question)
            return studies[measures]

        goals = dict(enumerate(question.goals.listed()))
        return cls(
            question,
            findings,
            study(findings.best) if findings.best else None,
            tuple(map(study, findings.simpler)),
            tuple(map(study, findings.frontier)),
            tuple(Blocked(goals[o.goal], study(o.nearest)) for o in findings.obstacles if o.goal in goals),
            {lever: study(findings.best.without(lever)) for lever in findings.best.levers}
            if findings.best
            else {},
        )

    @cached_property
    def policies(self) -> tuple[PolicyStudy, ...]:
        """Each once. A point of the chart holds its place here."""
        nearest = (blocked.nearest for blocked in self.obstacles)
        return tuple(dict.fromkeys([*filter(None, [self.best]), *self.simpler, *nearest, *self.frontier]))
