"""Which closure and minimum size to choose: gains, their robustness, and the wait for them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from engine.compiled import Flags, Floats
from engine.messages import InputError, Message
from engine.octopus.catch import CatchAtAge
from engine.octopus.cohort import Assumptions, Cohorts, cohort_analysis
from engine.octopus.projection import (
    MAX_EFFORT,
    NO_CLOSURE,
    PAPER_RESPONSE,
    Closure,
    Correction,
    Projection,
    Response,
    project,
    project_grid,
    without_past_closures,
)
from engine.octopus.sizes import SizeTables

LONGEST_CLOSURE = 4
# Shortest first, so that a tie goes to the lighter rule.
CLOSURES = (
    NO_CLOSURE,
    *(Closure(first, months) for months in range(1, LONGEST_CLOSURE + 1) for first in range(1, 13)),
)
# The paper's range of monthly M, in steps of 0.025.
PLAUSIBLE_M = tuple(thousandths / 1000 for thousandths in range(100, 301, 25))
EFFORTS = np.linspace(0, MAX_EFFORT, 31)
PAYBACK_HORIZON = 12  # months: up to the next closure
ALL_YEARS = -1  # the last place on an axis of years

# The fleet's response and the prices leave the stock as it is, so their sliders find it here.
_cohort_analysis = lru_cache(maxsize=64)(cohort_analysis)


class Option(NamedTuple):
    closure: Closure = NO_CLOSURE
    min_size_g: float = 0  # none

    @property
    def has_rule(self) -> bool:
        return bool(self.closure.months or self.min_size_g)


@dataclass(frozen=True, eq=False)
class Gains:
    """Percentage changes from the reference, NaN in a year that landed nothing."""

    sizes: tuple[float, ...]
    percent: Floats  # (closure of CLOSURES, size, year then ALL_YEARS)

    def place(self, option: Option) -> tuple[int, int]:
        closure = option.closure
        index = 12 * (closure.months - 1) + closure.first_month if closure.months else 0
        return index, self.sizes.index(option.min_size_g)

    def of(self, option: Option) -> Floats:
        return self.percent[self.place(option)]

    def by_first_month(self, months: int, min_size_g: float) -> Floats:
        """(first month, year then ALL_YEARS) for closures of one length."""
        january, size = self.place(Option(Closure(1, months), min_size_g))
        return self.percent[january + np.arange(12) * (months > 0), size]

    @property
    def on_average(self) -> Floats:
        """(closure, size)"""
        return self.percent[..., ALL_YEARS]

    @property
    def in_worst_year(self) -> Floats:
        """(closure, size)"""
        return np.fmin.reduce(self.percent[..., :ALL_YEARS], axis=-1)

    def ranked(self, scores: Floats, count: int | None = None) -> list[Option]:
        """The options, best first, by `scores` (closure, size)."""
        order = np.argsort(-scores, axis=None, kind="stable")[:count]
        places = zip(*np.unravel_index(order, scores.shape), strict=True)
        return [Option(CLOSURES[closure], self.sizes[size]) for closure, size in places]

    def frontier(self) -> list[Option]:
        """The options that no other beats both on average and in the worst year, by falling average."""
        kept: list[Option] = []
        worst, floor = self.in_worst_year, -np.inf
        for option in self.ranked(self.on_average):
            if worst[self.place(option)] > floor:
                kept.append(option)
                floor = worst[self.place(option)]
        return kept

    def best(self, scores: Floats) -> Option:
        return self.ranked(scores, 1)[0]


@dataclass(frozen=True, eq=False)
class Payback:
    """What follows an option's introduction, at the start of its closure or else in January."""

    balance: Floats  # (year, month since): landings so far less the reference's; NaN past the data

    @property
    def months(self) -> list[int | None]:
        """For each year, the months until the first shortfall is made up: 0 if none, None if not seen."""
        waits: list[int | None] = []
        for balance in self.balance:
            has_fallen = np.logical_or.accumulate(balance < 0)
            repaid = np.flatnonzero(has_fallen & (balance >= 0))
            never_falls = not has_fallen[-1] and not np.isnan(balance[0])
            waits.append(int(repaid[0]) + 1 if repaid.size else 0 if never_falls else None)
        return waits

    @property
    def cut_short(self) -> Flags:
        """(year,): where the catches end before the horizon."""
        return np.isnan(self.balance[:, -1])


@dataclass(frozen=True, eq=False)
class Analysis:
    """Catches and assumptions, from which everything else follows.

    Gains are measured against the reference: past effort, no rules, and any `corrections` applied.
    """

    catch: CatchAtAge
    tables: SizeTables
    assumptions: Assumptions
    response: Response = PAPER_RESPONSE
    corrections: tuple[Correction, ...] = ()
    by_value: bool = False  # weigh landings by the price of their size
    equal_years: bool = False  # in ALL_YEARS, weigh the years by their length and not by their landings

    def at(self, natural_mortality: float) -> "Analysis":
        """The same analysis from its cohort analysis on, at another M (section 2.9)."""
        return replace(self, assumptions=replace(self.assumptions, natural_mortality=natural_mortality))

    @cached_property
    def cohorts(self) -> Cohorts:
        estimated = _cohort_analysis(self.catch, self.assumptions)
        return without_past_closures(estimated, self.corrections) if self.corrections else estimated

    @cached_property
    def warnings(self) -> tuple[Message, ...]:
        catch, found = self.catch, list(self.cohorts.warnings)
        if (
            catch.monthly
            and not PLAUSIBLE_M[0] <= self.cohorts.natural_mortality.mean().round(9) <= PLAUSIBLE_M[-1]
        ):
            found.append(Message("For octopus, the paper finds no coherent stock with M outside 0.1 to 0.3."))
        if catch.monthly and (catch.step_months[0], catch.step_months[-1]) != (1, 12):
            found.append(Message("The first or last year is incomplete, and counts only its own months."))
        if len(catch.numbers) < 2 * len(catch.ages):
            found.append(Message("The series is short, so the results lean heavily on the terminal F."))
        return tuple(found)

    @cached_property
    def reference(self) -> Projection:
        return project(self.cohorts)

    @cached_property
    def reference_yield_t(self) -> Floats:
        """(year,)"""
        return self.catch.by_year(self.reference.yield_t.sum(axis=1))

    @cached_property
    def spared_ages(self) -> dict[float, int]:
        return self.tables.spared_ages(self.catch)

    @cached_property
    def worth(self) -> Floats:
        """(step, age): what a unit of catch counts for."""
        tonnes = self.catch.tonnes_per_unit
        return tonnes * self.tables.prices(self.catch.weights()) if self.by_value else tonnes

    def check(self, option: Option) -> None:
        if option.min_size_g not in self.spared_ages:
            raise InputError(
                "The growth table has no minimum size of {size:g} g. Choose among: {sizes}.",
                size=float(option.min_size_g),
                sizes=", ".join(f"{size:g}" for size in self.spared_ages),
            )

    def run(self, option: Option, from_step: int = 0) -> Projection:
        self.check(option)
        spared = self.spared_ages[option.min_size_g]
        return project(self.cohorts, option.closure, spared, self.response, from_step)

    @cached_property
    def gains(self) -> Gains:
        """Every closure with every size, each in force in all the years."""
        return Gains(tuple(self.spared_ages), gains_of([self])[0])

    def gain(self, option: Option) -> Floats:
        """(year then ALL_YEARS,) for one option, whose closure may be of any length."""
        return self.percent(self.catch.by_year(self._landed(self.run(option))), self._reference_landed)

    def gains_against_mortality(self, option: Option) -> Floats:
        """(M of PLAUSIBLE_M, year then ALL_YEARS)"""
        return gains_of(self._at_plausible_m, option)[:, 0, 0]

    @cached_property
    def _at_plausible_m(self) -> list["Analysis"]:
        return [self.at(mortality) for mortality in PLAUSIBLE_M]

    def lowest_gains(self) -> Gains:
        """Each option's lowest gain over PLAUSIBLE_M."""
        percent = gains_of(self._at_plausible_m)
        return Gains(tuple(self.spared_ages), percent.min(axis=0))

    @property
    def year_weights(self) -> Floats:
        """(year,): each one's share in the gain over ALL_YEARS."""
        return self._weights(self._reference_landed)

    def payback(self, option: Option) -> Payback:
        """Introduce the option in each year in turn."""
        catch, reference = self.catch, self._landed(self.reference)
        first_month = option.closure.first_month if option.closure.months else 1
        balance = np.full((len(catch.years), PAYBACK_HORIZON), np.nan)
        for start in np.flatnonzero(catch.step_months == first_month).tolist():
            window = slice(start, start + PAYBACK_HORIZON)
            change = (self._landed(self.run(option, start)) - reference)[window]
            change[np.abs(change) < 1e-12 * reference[window]] = 0  # rounding is not a loss
            balance[catch.step_years[start] - catch.first_year, : len(change)] = change.cumsum()
        return Payback(balance)

    def effort_curves(self) -> tuple[Floats, Floats]:
        """Annual yield and mean biomass in tonnes (effort of EFFORTS, year then their mean): Figure 1."""
        runs = [project(self.cohorts, response=Response(effort=effort)) for effort in EFFORTS]
        steps = self.catch.by_year(np.ones(len(self.catch.numbers)))
        yields = self.catch.by_year(np.array([run.yield_t.sum(axis=1) for run in runs]))
        biomass = self.catch.by_year(np.array([run.biomass_t for run in runs])) / steps
        return np.column_stack([yields, yields.mean(axis=1)]), np.column_stack(
            [biomass, biomass.mean(axis=1)]
        )

    def _landed(self, run: Projection) -> Floats:
        return (run.landed * self.worth).sum(axis=1)

    @cached_property
    def _reference_landed(self) -> Floats:
        return self.catch.by_year(self._landed(self.reference))

    def _weights(self, reference: Floats) -> Floats:
        steps = np.bincount(self.catch.step_years - self.catch.first_year)
        weights = steps * (reference > 0) if self.equal_years else reference
        return weights / weights.sum(axis=-1, keepdims=True)

    def percent(self, landed: Floats, reference: Floats) -> Floats:
        """(…, year then ALL_YEARS): the change from the reference's landings, both being (…, year)."""
        per_tonne = 1 / np.where(reference > 0, reference, np.inf)
        change, percent = landed - reference, np.empty((*landed.shape[:-1], landed.shape[-1] + 1))
        percent[..., :ALL_YEARS] = change * np.where(reference > 0, 100 * per_tonne, np.nan)
        worth = (
            self._weights(reference) * per_tonne if self.equal_years else 1 / reference.sum(-1, keepdims=True)
        )
        percent[..., ALL_YEARS] = np.einsum("...y,...y->...", change, 100 * worth)
        return percent.round(9) + 0.0  # so that doing nothing gains exactly nothing


def gains_of(analyses: Sequence[Analysis], only: Option | None = None) -> Floats:
    """(analysis, closure, size, year then ALL_YEARS), for analyses that differ in their stock alone."""
    first, stocks = analyses[0], [analysis.cohorts for analysis in analyses]
    closures = CLOSURES if only is None else (only.closure,)
    spared = list(first.spared_ages.values()) if only is None else [first.spared_ages[only.min_size_g]]
    landed, reference = project_grid(stocks, closures, spared, first.response, first.worth)
    return first.percent(landed, reference[:, None, None])
