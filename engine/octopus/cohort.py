"""Cohort analysis (virtual population analysis) of any species, by month or by year."""

import math
from dataclasses import dataclass

import numpy as np

from engine.compiled import Floats, kernel
from engine.messages import InputError, Message
from engine.octopus.catch import CatchAtAge

MAX_MORTALITY = 5.0
MIN_TERMINAL_F = 1e-6
_TOLERABLE_GAP = 0.02


@dataclass(frozen=True)
class Assumptions:
    """What catches cannot tell. Rates are per time step: one for all ages, or one an age."""

    natural_mortality: float | tuple[float, ...]
    terminal_f: float | tuple[float, ...]  # in the last step
    # If not 0, terminal F is scaled at each age by the mean F of this many earlier steps, relative to its peak.
    selectivity_steps: int = 0
    # F at the oldest age is the mean of this many ages before it; with 0 it is the terminal F.
    oldest_from_ages: int = 3
    # The oldest age keeps its survivors, and shares the F of the age before it.
    plus_group: bool = False
    exact: bool = False  # solve Baranov's equation, in place of Pope's approximation


@dataclass(frozen=True, eq=False)
class Cohorts:
    """The stock that explains a table of catches."""

    catch: CatchAtAge
    abundance: Floats  # (step, age), at the start of the step, in the catch's unit
    fishing_mortality: Floats  # (step, age)
    natural_mortality: Floats  # (age,)
    plus_group: bool
    warnings: tuple[Message, ...] = ()

    @property
    def recruitment(self) -> Floats:
        return self.abundance[:, 0]


def cohort_analysis(catch: CatchAtAge, assumptions: Assumptions) -> Cohorts:
    """Rebuild each cohort backwards from its last catch.

    Pope (1972): N(a, t) = N(a+1, t+1)·e^M + C(a, t)·e^(M/2); Jouffre & Caverivière print it with the signs
    reversed. The exact option solves C = N·(1 − e^(−Z))·F/Z, with Z = F + M, which in both cases gives N where
    F is assumed. A zero catch has F = 0, and a cohort whose last cells are zero starts from its last catch.
    """
    natural = _by_age(assumptions.natural_mortality, catch, Message("Natural mortality M"), 0.0)
    terminal = _by_age(assumptions.terminal_f, catch, Message("Terminal F"), MIN_TERMINAL_F)
    if min(assumptions.selectivity_steps, assumptions.oldest_from_ages) < 0:
        raise InputError("The number of ages or steps to average cannot be negative.")
    steps, ages = catch.numbers.shape
    abundance, fishing, restarts, settled = _analyse(
        catch.numbers,
        natural,
        terminal,
        min(assumptions.selectivity_steps, steps - 1),
        min(assumptions.oldest_from_ages, ages - 1),
        assumptions.plus_group,
        assumptions.exact,
    )
    if not (abundance.max() < 1e100 and np.isfinite(fishing).all()):
        raise InputError("No stock can explain these catches with so high a natural mortality. Lower M.")
    warnings = []
    if restarts:
        warnings.append(
            Message(
                "Cohorts whose last catches are zero: {count}. Each starts from its last catch, "
                "at the terminal F.",
                count=restarts,
            )
        )
    if not settled:
        warnings.append(
            Message("The selectivity of the last step did not settle: distrust the last cohorts.")
        )
    total = fishing + natural
    implied = -abundance * np.expm1(-total) * fishing / np.maximum(total, 1e-300)
    gap = float(np.abs(implied - catch.numbers).sum() / catch.numbers.sum())
    if gap > _TOLERABLE_GAP:
        warnings.append(
            Message(
                "Mortality is so high that Pope's approximation misses the catches by {gap:.1f} %. "
                "Try the exact solution.",
                gap=100 * gap,
            )
        )
    return Cohorts(catch, abundance, fishing, natural, assumptions.plus_group, tuple(warnings))


def _by_age(rates: float | tuple[float, ...], catch: CatchAtAge, name: Message, lowest: float) -> Floats:
    values = np.atleast_1d(np.asarray(rates, float))
    if values.size not in (1, len(catch.ages)):
        raise InputError(
            "{name}: give one value, or one for each of the {ages} ages, not {count}.",
            name=name,
            ages=len(catch.ages),
            count=values.size,
        )
    for value in values[~((values >= lowest) & (values <= MAX_MORTALITY))]:
        raise InputError(
            "{name} must lie between {lowest:g} and {highest:g}, not {value:g}.",
            name=name,
            lowest=lowest,
            highest=MAX_MORTALITY,
            value=float(value),
        )
    return np.resize(values, len(catch.ages))


@kernel()
def _share_caught(f: float, m: float) -> float:
    return -math.expm1(-f - m) * f / (f + m)


@kernel()
def _abundance(catch: float, f: float, m: float, exact: bool) -> float:
    return catch / _share_caught(f, m) if exact else catch * math.exp(m / 2) / -math.expm1(-f)


@kernel()
def _f_leaving(survivors: float, catches: Floats, natural: Floats, exact: bool) -> float:
    """The F, shared by one or two ages, that takes their catches and leaves these survivors."""
    discounted = 0.0
    for age in range(len(catches)):
        discounted += catches[age] * math.exp(-natural[age] / 2)
    f = math.log1p(discounted / survivors)
    for _ in range(50 if exact else 0):  # Newton's method on logarithms, from Pope's value
        left = slope = 0.0
        for age in range(len(catches)):
            z = f + natural[age]
            part = catches[age] * z / (f * math.expm1(z))
            left += part
            slope += part * (f / z - 1 + f / math.expm1(-z))
        change = math.log(survivors / left) * left / slope
        f *= math.exp(change)
        if abs(change) < 1e-13:
            break
    return f


@kernel()
def _f_taking(share: float, m: float) -> float:
    """The F that catches this share of the animals, by bisection."""
    low, high = 0.0, 1e3
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if _share_caught(middle, m) < share else (low, middle)
    return high


@kernel()
def _backwards(
    catch: Floats, natural: Floats, terminal: Floats, window: int, plus_group: bool, exact: bool
) -> tuple[Floats, Floats, int]:
    steps, ages = catch.shape
    oldest = ages - 1
    abundance, fishing = np.zeros((steps, ages)), np.zeros((steps, ages))
    restarts = 0
    for step in range(steps - 1, -1, -1):
        for age in range(ages):
            caught, m = catch[step, age], natural[age]
            pooled = plus_group and age >= oldest - 1
            is_terminal = step == steps - 1 or (age == oldest and not plus_group)
            survivors = 0.0 if is_terminal else abundance[step + 1, min(age + 1, oldest)]
            first, last = (oldest - 1, ages) if pooled else (age, age + 1)
            if caught > 0 and survivors > 0:
                f = _f_leaving(survivors, catch[step, first:last], natural[first:last], exact)
                abundance[step, age], fishing[step, age] = _abundance(caught, f, m, exact), f
            elif caught > 0:
                f = terminal[age]
                if is_terminal and step < steps - 1 and window:
                    younger = fishing[step, oldest - window : oldest].mean()
                    f = younger if younger > 0 else f
                restarts += not is_terminal
                abundance[step, age], fishing[step, age] = caught / _share_caught(f, m), f
            elif survivors > 0 and catch[step, first:last].sum() == 0:
                # With no catch to tell the two pooled ages apart, they keep the next step's proportions.
                share = abundance[step + 1, age] / abundance[step + 1, first:].sum() if pooled else 1.0
                abundance[step, age] = share * survivors * math.exp(m)
    return abundance, fishing, restarts


@kernel()
def _carry_survivors(
    catch: Floats, natural: Floats, abundance: Floats, fishing: Floats, plus_group: bool
) -> None:
    """Age the animals that outlive their cohort's last catch, so that none vanishes."""
    steps, ages = catch.shape
    oldest = ages - 1
    for step in range(1, steps):
        survivors = abundance[step - 1] * np.exp(-fishing[step - 1] - natural)
        if plus_group:
            survivors[oldest - 1] += survivors[oldest]
        for age in range(1, ages):
            if survivors[age - 1] > abundance[step, age] * (1 + 1e-12):
                abundance[step, age] = survivors[age - 1]
                if catch[step, age] > 0 and plus_group and age == oldest:
                    fishing[step, age] = _f_taking(catch[step, age] / abundance[step, age], natural[age])


@kernel()
def _analyse(
    catch: Floats, natural: Floats, terminal: Floats, recent: int, window: int, plus_group: bool, exact: bool
) -> tuple[Floats, Floats, int, bool]:
    selectivity = np.ones(len(terminal))
    settled = False
    for _ in range(500):
        abundance, fishing, restarts = _backwards(
            catch, natural, terminal * selectivity, window, plus_group, exact
        )
        pattern = fishing[-1 - recent : -1].sum(axis=0)
        # An age that was not fished lately says nothing of its selectivity.
        updated = np.where(pattern > 0, np.maximum(pattern / pattern.max(), 1e-4), 1.0)
        settled = np.abs(updated / selectivity - 1).max() < 1e-9
        if settled:
            break
        selectivity = updated
    _carry_survivors(catch, natural, abundance, fishing, plus_group)
    return abundance, fishing, restarts, settled
