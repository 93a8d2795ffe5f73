"""Units choose their tactics: equations 1 and 3 to 5. The rows of a cohort start `at` some number."""

import numpy as np

from engine.compiled import Floats
from engine.fleet.kernel.elementary import exp, log
from engine.fleet.kernel.lanes import (
    Lanes,
    in_all,
    inlined,
    larger,
    smaller,
    some,
    where,
)
from engine.fleet.kernel.workspace import (
    Index,
    ParameterRows,
    Work,
)
from engine.fleet.model.drivers import Drivers


@inlined
def choose(
    work: Work, given: ParameterRows, index: Index, drivers: Drivers, held: Floats, t: int, linear: bool
) -> None:
    """Fills `using`, for every cohort. With `held` shares [step, choice], units follow those."""
    for cohort in range(index.cohorts):
        at, size = cohort * index.choices, drivers.cohorts[cohort]
        if len(held):
            for c in range(index.choices):
                work.chosen[at + c], work.using[at + c] = held[t, c], size * held[t, c]
        elif linear:
            _choose_linear(work, given, index, at, size)
        else:
            if cohort == 0 or not _opens_as_before(work, index, at):
                _weigh(work, given, index, at, t % index.periods)
            _choose_logit(work, given, index, at, size)
        _keep_ashore(work, index, cohort, len(held) > 0)


@inlined
def _opens_as_before(work: Work, index: Index, at: int) -> bool:
    """Whether the cohort whose rows start `at` has the choices of the one before, and so its weights."""
    differences = in_all(0.0)
    for c in range(at, at + index.choices):
        differences += abs(work.open[c] - work.open[c - index.choices])
    return not some(differences > 0)


@inlined
def _weigh(work: Work, given: ParameterRows, index: Index, at: int, period: int) -> None:
    """Equation 4, shifted by each strategy's best exponent so that it cannot overflow."""
    for s in range(index.strategies):
        sensitivity, best = given.sensitivity[s], in_all(-1e300)
        for c in range(index.strategy_choices[s], index.strategy_choices[s + 1]):
            j = index.choice_tactic[c]
            exponent = sensitivity * work.expected[j] + given.preference[period * index.tactics + j]
            work.weight[c] = exponent = where(work.open[at + c] > 0, exponent, -np.inf)
            best = larger(best, exponent)
        for c in range(index.strategy_choices[s], index.strategy_choices[s + 1]):
            work.weight[c] -= best
    for c in range(index.choices):
        work.weight[c] = exp(work.weight[c])


@inlined
def _choose_logit(work: Work, given: ParameterRows, index: Index, at: int, size: float) -> None:
    """Equation 5. Units whose tactic has closed choose afresh, whatever their inertia."""
    for s in range(index.strategies):
        first, stop, inertia = index.strategy_choices[s], index.strategy_choices[s + 1], given.inertia[s]
        choosing, total = in_all(1.0), in_all(0.0)
        for c in range(first, stop):
            work.chosen[at + c] = staying = work.chosen[at + c] * inertia * work.open[at + c]
            choosing -= staying
            total += work.weight[c]
        choosing = larger(choosing, 0.0) / larger(total, 1.0)
        for c in range(first, stop):
            work.chosen[at + c] = share = work.chosen[at + c] + choosing * work.weight[c]
            work.using[at + c] = size * share


@inlined
def _choose_linear(work: Work, given: ParameterRows, index: Index, at: int, size: float) -> None:
    """The 1991 rule. Dividing by the mean's size, kept off zero, lets the better tactic always gain."""
    for s in range(index.strategies):
        first, stop = index.strategy_choices[s], index.strategy_choices[s + 1]
        count = mean = spread = total = in_all(0.0)
        for c in range(first, stop):
            count += work.open[at + c]
            mean += work.open[at + c] * work.expected[index.choice_tactic[c]]
            spread += work.open[at + c] * abs(work.expected[index.choice_tactic[c]])
        count = larger(count, 1.0)
        mean /= count
        scale = larger(abs(mean), 1e-6 * spread)
        for c in range(first, stop):
            move = where(
                scale > 0, given.sensitivity[s] * (work.expected[index.choice_tactic[c]] - mean) / scale, 0.0
            )
            work.chosen[at + c] = share = work.open[at + c] * smaller(
                larger(work.chosen[at + c] + move, 0.0), 1.0
            )
            total += share
        for c in range(at + first, at + stop):
            work.chosen[c] = share = where(total > 0, work.chosen[c], work.open[c]) / where(
                total > 0, total, count
            )
            work.using[c] = size * share


@inlined
def _keep_ashore(work: Work, index: Index, cohort: int, held: bool) -> None:
    """Units with no licence do not fish; nor do those that are held to a tactic that has closed."""
    at = cohort * index.choices
    for s in range(index.strategies):
        licensed = work.licensed[cohort * index.strategies + s]
        if some(licensed < 1) or held:
            for c in range(index.strategy_choices[s], index.strategy_choices[s + 1]):
                turn_away(work, index, at, c, licensed * work.open[at + c])


@inlined
def turn_away(work: Work, index: Index, at: int, c: int, kept: Lanes) -> None:
    """All but the share `kept` of a fishing choice's units take other work, if their strategy has any."""
    if index.fishing[index.choice_tactic[c]]:
        other_work = index.other_work[index.choice_strategy[c]]
        if other_work >= 0:
            work.using[at + other_work] += work.using[at + c] * (1 - kept)
        work.using[at + c] *= kept


@inlined
def count_trips(work: Work, given: ParameterRows, index: Index) -> None:
    """Equation 1."""
    working_days, using = given.working_days[0], work.using
    for j in range(index.tactics):
        work.trips[j] = 0.0
    for cohort in range(1, index.cohorts):
        for c in range(index.choices):
            work.shares[c] = using[c] + work.using[cohort * index.choices + c]
        using = work.shares
    for c in range(index.choices):
        work.shares[c] = share = using[c]
        work.days[c] = days = share * (work.units[index.choice_strategy[c]] * working_days)
        work.trips[index.choice_tactic[c]] += days


@inlined
def remember(work: Work, index: Index, period: int, a_year_on: bool) -> None:
    """Equation 3; in the first year there is no year before to remember."""
    now = period * index.tactics
    year_before = (period + 1) % index.periods * index.tactics if a_year_on else now
    for j in range(index.tactics):
        work.remembered[now + j] = revenue = work.revenue[j]
        work.expected[j] = (revenue + work.remembered[year_before + j]) * 0.5


@inlined
def count_surplus(work: Work, given: ParameterRows, index: Index, period: int, linear: bool) -> None:
    """As `equations.surplus_a_day`, over all cohorts and working days."""
    for s in range(index.strategies):
        other, money, tastes = index.other_work[s], in_all(0.0), in_all(0.0)
        given_up = usual_liking = in_all(0.0)
        if other >= 0:
            given_up = work.revenue[index.choice_tactic[other]]
            usual_liking = given.preference[period * index.tactics + index.choice_tactic[other]]
        for cohort in range(index.cohorts):
            at_sea = using = taste = in_all(0.0)
            for c in range(index.strategy_choices[s], index.strategy_choices[s + 1]):
                j, row = index.choice_tactic[c], cohort * index.choices + c
                if index.fishing[j]:
                    liking = given.preference[period * index.tactics + j] - usual_liking
                    taste += work.chosen[row] * (liking - log(larger(work.chosen[row], 1e-300)))
                    at_sea += work.chosen[row]
                    using += work.using[row]
                    money += work.using[row] * (work.revenue[j] - given_up)
            if other >= 0 and not linear:
                ashore = larger(1 - at_sea, 1e-300)
                taste = (taste - ashore * log(ashore)) / larger(given.sensitivity[s] * at_sea, 1e-200)
                tastes += where(given.sensitivity[s] > 0, using * taste, 0.0)
        days = work.incumbents[s] * given.working_days[0]
        work.surplus[s], work.taste[s] = days * (money + tastes), days * tastes
