"""Cohort analysis (virtual population analysis) of any species, by month or by year."""

import math
from dataclasses import dataclass

import numpy as np

from engine.compiled import Floats, kernel
from engine.messages import InputError, Message
from engine.octopus.catch import CatchAtAge
from engine.octopus.plus_group import plus_group_doubts

MAX_MORTALITY = 5.0
MIN_TERMINAL_F = 1e-6
MAX_SELECTIVITY_STEPS = 60
YEARLY_M, YEARLY_TERMINAL_F = 0.2, 0.4  # first guesses for a fish stock, a year
_MAX_PASSES = 200
_TOLERABLE_GAP = 0.02


Rates = float | tuple[float, ...]  # per time step: one for all ages, or one an age


@dataclass(frozen=True)
class Assumptions:
    """What catches cannot tell."""

    natural_mortality: Rates | tuple[tuple[float, ...], ...]  # or a row of ages for each step
    terminal_f: Rates  # in the last step
    # If not 0, terminal F is scaled by age, by the mean F of this many earlier steps relative to its peak.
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
    natural_mortality: Floats  # (step, age)
    plus_group: bool
    warnings: tuple[Message, ...] = ()

    @property
    def recruitment(self) -> Floats:
        return self.abundance[:, 0]


def cohort_analysis(catch: CatchAtAge, assumptions: Assumptions) -> Cohorts:
    """Rebuild each cohort backwards from its last catch.

    Pope (1972): N(a, t) = N(a+1, t+1)·e^M + C(a, t)·e^(M/2); Jouffre & Caverivière print it with the signs
    reversed. The exact option solves C = N·(1 − e^(−Z))·F/Z, with Z = F + M, which in both cases gives N
    where F is assumed. A zero catch has F = 0, and a cohort that ends in zeros starts from its last catch.
    """
    natural = _natural_mortality(assumptions, catch)
    terminal = np.full(
        len(catch.ages), _by_age(assumptions.terminal_f, catch, Message("Terminal F"), MIN_TERMINAL_F)
    )
    if not 0 <= assumptions.selectivity_steps <= MAX_SELECTIVITY_STEPS or assumptions.oldest_from_ages < 0:
        raise InputError(
            "Selectivity is averaged over 0 to {limit} steps, and the oldest age's F over 0 or more ages.",
            limit=MAX_SELECTIVITY_STEPS,
        )
    steps, ages = catch.numbers.shape
    recent, window = (
        min(assumptions.selectivity_steps, steps - 1),
        min(assumptions.oldest_from_ages, ages - 1),
    )
    plus_group, exact = assumptions.plus_group, assumptions.exact
    abundance, fishing = np.empty((steps, ages)), np.empty((steps, ages))
    rules = (terminal, window, plus_group, exact)
    tail = slice(-1 - recent, None)  # no earlier step bears on the selectivity
    settled = _settle(catch.numbers[tail], natural[tail], *rules, abundance[tail], fishing[tail])
    restarts = _backwards(catch.numbers, natural, *rules, abundance, fishing)
    _carry_survivors(catch.numbers, natural, plus_group, abundance, fishing)
    if not (abundance.max() < 1e100 and np.isfinite(fishing).all()):
        raise InputError("No stock can explain these catches with so high a natural mortality. Lower M.")
    doubts = _doubts(catch, abundance, fishing, natural, restarts, settled)
    warnings = (*catch.notes, *plus_group_doubts(catch, plus_group), *doubts)
    return Cohorts(catch, abundance, fishing, natural, plus_group, warnings)


def _doubts(
    catch: CatchAtAge, abundance: Floats, fishing: Floats, natural: Floats, restarts: int, settled: bool
) -> list[Message]:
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
    early, late = fishing[: len(catch.ages)], fishing[-len(catch.ages) :]
    if early.sum() < 0.02 * min(late.sum(), natural.sum() * early.size / natural.size):
        warnings.append(
            Message(
                "F fades to nothing in the earliest steps, so their numbers may be far too high. "
                "Try a plus group, a lower M, or the terminal F at the oldest age."
            )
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
    return warnings


def _natural_mortality(assumptions: Assumptions, catch: CatchAtAge) -> Floats:
    """(step, age)"""
    rows = np.array(assumptions.natural_mortality, float, ndmin=2)
    if len(rows) not in (1, len(catch.numbers)):
        raise InputError(
            "Natural mortality M: give one row, or one for each of the {steps} steps, not {count}.",
            steps=len(catch.numbers),
            count=len(rows),
        )
    return np.full(catch.numbers.shape, _by_age(rows, catch, Message("Natural mortality M"), 0.0))


def _by_age(rates: Rates | Floats, catch: CatchAtAge, name: Message, lowest: float) -> Floats:
    """The rates, checked, with a last axis of one value or of one an age."""
    values = np.array(rates, float, ndmin=1)
    if values.shape[-1] not in (1, len(catch.ages)):
        raise InputError(
            "{name}: give one value, or one for each of the {ages} ages, not {count}.",
            name=name,
            ages=len(catch.ages),
            count=values.shape[-1],
        )
    for value in values[~((values >= lowest) & (values <= MAX_MORTALITY))]:
        raise InputError(
            "{name} must lie between {lowest:g} and {highest:g}, not {value:g}.",
            name=name,
            lowest=lowest,
            highest=MAX_MORTALITY,
            value=float(value),
        )
    return values


@kernel()
def _share_caught(f: float, m: float) -> float:
    return -math.expm1(-f - m) * f / (f + m)


@kernel()
def _abundance(catch: float, f: float, m: float, exact: bool) -> float:
    return catch / _share_caught(f, m) if exact else catch * math.exp(m / 2) / -math.expm1(-f)


@kernel()
def _f_leaving(survivors: float, catch: Floats, natural: Floats, first: int, last: int, exact: bool) -> float:
    """The F, shared by the ages `first` to `last`, that takes their catch and leaves these survivors."""
    discounted = 0.0
    for age in range(first, last + 1):
        discounted += catch[age] * math.exp(-natural[age] / 2)
    f = math.log1p(discounted / survivors)
    for _ in range(50 if exact else 0):  # Newton's method on logarithms, from Pope's value
        left = slope = 0.0
        for age in range(first, last + 1):
            z = f + natural[age]
            part = catch[age] * z / (f * math.expm1(z))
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
    catch: Floats,
    natural: Floats,
    terminal: Floats,
    window: int,
    plus_group: bool,
    exact: bool,
    abundance: Floats,
    fishing: Floats,
) -> int:
    """Fill `abundance` and `fishing`, and count the cohorts that had to start from an earlier catch."""
    steps, ages = catch.shape
    oldest = ages - 1
    restarts, last_m, half_step = 0, 0.0, 1.0
    for step in range(steps - 1, -1, -1):
        for age in range(ages):
            caught, m = catch[step, age], natural[step, age]
            pooled = plus_group and age >= oldest - 1
            first, last = (oldest - 1, oldest) if pooled else (age, age)
            is_terminal = step == steps - 1 or (age == oldest and not plus_group)
            survivors = 0.0 if is_terminal else abundance[step + 1, first + 1]
            alive = f = 0.0
            if caught > 0 and survivors > 0 and not (exact or pooled):  # the usual case, kept quick
                if m != last_m:
                    last_m, half_step = m, math.exp(m / 2)
                alive = (survivors * half_step + caught) * half_step
                f = math.log1p(caught / (survivors * half_step))
            elif caught > 0 and survivors > 0:
                f = _f_leaving(survivors, catch[step], natural[step], first, last, exact)
                alive = _abundance(caught, f, m, exact)
            elif caught > 0:
                if is_terminal and step < steps - 1:
                    for younger in range(oldest - window, oldest):
                        f += fishing[step, younger] / window
                f = f if f > 0 else terminal[age]
                alive = caught / _share_caught(f, m)
                restarts += not is_terminal
            elif survivors > 0 and catch[step, first] + catch[step, last] == 0:
                alive = survivors * math.exp(m)
                if pooled:  # with no catch to tell the two ages apart, they keep the next step's proportions
                    alive *= abundance[step + 1, age] / (abundance[step + 1, first] + survivors)
            abundance[step, age], fishing[step, age] = alive, f
    return restarts


@kernel()
def _carry_survivors(
    catch: Floats, natural: Floats, plus_group: bool, abundance: Floats, fishing: Floats
) -> None:
    """Age the animals that outlive their cohort's last catch, so that none vanishes."""
    steps, ages = catch.shape
    for step in range(1, steps):
        for age in range(1, ages):
            is_plus = plus_group and age == ages - 1
            survivors = 0.0
            for source in range(age - 1, age + is_plus):
                survivors += abundance[step - 1, source] * math.exp(
                    -fishing[step - 1, source] - natural[step - 1, source]
                )
            if survivors > abundance[step, age] * (1 + 1e-12):
                abundance[step, age] = survivors
                if is_plus and catch[step, age] > 0:
                    fishing[step, age] = _f_taking(catch[step, age] / survivors, natural[step, age])


@kernel()
def _follow_selectivity(fishing: Floats, full: Floats, terminal: Floats) -> bool:
    """Set `terminal` to `full` times the selectivity of the earlier steps, and say whether it has settled."""
    steps, ages = fishing.shape
    pattern, peak, settled = np.zeros(ages), 0.0, True
    for age in range(ages):
        for step in range(steps - 1):
            pattern[age] += fishing[step, age]
        peak = max(peak, pattern[age])
    for age in range(ages):
        # An age that was not fished lately says nothing of its selectivity.
        updated = full[age] * (max(pattern[age] / peak, 1e-4) if pattern[age] > 0 else 1.0)
        settled &= abs(updated / terminal[age] - 1) < 1e-9
        terminal[age] = updated
    return settled


@kernel()
def _settle(
    catch: Floats,
    natural: Floats,
    terminal: Floats,
    window: int,
    plus_group: bool,
    exact: bool,
    abundance: Floats,
    fishing: Floats,
) -> bool:
    """Shape `terminal` by the selectivity that it implies in these last steps, until the two agree."""
    full = terminal.copy()
    for _ in range(_MAX_PASSES):
        _backwards(catch, natural, terminal, window, plus_group, exact, abundance, fishing)
        if _follow_selectivity(fishing, full, terminal):
            return True
    return False
