"""The Thompson–Bell model: the same recruits, fished under other rules."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.compiled import Flags, Floats, Ints, kernel
from engine.messages import InputError, Message
from engine.octopus.cohort import Cohorts

MAX_EFFORT = 3.0


@dataclass(frozen=True)
class Closure:
    """Whole months closed every year. It may run over New Year."""

    first_month: int = 1
    months: int = 0

    def __post_init__(self) -> None:
        if self.first_month not in range(1, 13) or self.months not in range(13):
            raise InputError("A closure starts in a month from 1 to 12 and lasts 0 to 12 months.")

    @property
    def last_month(self) -> int:
        return (self.first_month + self.months - 2) % 12 + 1


@dataclass(frozen=True)
class Response:
    """How the fleet fishes under the rules. The defaults are the paper's."""

    effort: float = 1.0  # multiplies every F
    compliance: float = 1.0  # share of the effort that obeys both rules; the rest obeys neither
    displacement: float = (
        0.0  # share of the effort stopped by a closure that moves to that year's open months
    )
    release_survival: float = 1.0  # share of undersized animals that survive being caught and released

    def __post_init__(self) -> None:
        for name, value, highest in (
            (Message("The effort multiplier"), self.effort, MAX_EFFORT),
            (Message("Compliance"), self.compliance, 1.0),
            (Message("Displaced effort"), self.displacement, 1.0),
            (Message("Survival after release"), self.release_survival, 1.0),
        ):
            if not 0 <= value <= highest:
                raise InputError(
                    "{name} must lie between {lowest:g} and {highest:g}, not {value:g}.",
                    name=name,
                    lowest=0.0,
                    highest=highest,
                    value=value,
                )


@dataclass(frozen=True)
class Correction:
    """Undoes a past closure (Table 3): F in this month becomes `factor` times that of `from_month`."""

    year: int
    month: int
    from_month: int
    factor: float


@dataclass(frozen=True, eq=False)
class Projection:
    """One run. Both arrays are (step, age), in the catch's unit."""

    cohorts: Cohorts
    landed: Floats
    abundance: Floats  # at the start of the step

    @property
    def yield_t(self) -> Floats:
        """(step, age)"""
        return self.landed * self.cohorts.catch.tonnes_per_unit

    @property
    def biomass_t(self) -> Floats:
        """(step,)"""
        return (self.abundance * self.cohorts.catch.tonnes_per_unit).sum(axis=1)


NO_CLOSURE = Closure()
PAPER_RESPONSE = Response()


def without_past_closures(cohorts: Cohorts, corrections: Sequence[Correction]) -> Cohorts:
    """The fishing mortality of the no-closure reference. Months that the catches do not cover are skipped."""
    catch = cohorts.catch
    fishing = cohorts.fishing_mortality.copy()
    warnings = [Message("The catches cover none of the past closures, so no correction was made.")]
    for correction in corrections if catch.monthly else ():
        in_year = catch.step_years == correction.year
        target = in_year & (catch.step_months == correction.month)
        source = in_year & (catch.step_months == correction.from_month)
        if target.any() and source.any():
            fishing[target] = correction.factor * cohorts.fishing_mortality[source]
            warnings = []
    return replace(cohorts, fishing_mortality=fishing, warnings=(*cohorts.warnings, *warnings))


def project(
    cohorts: Cohorts,
    closure: Closure = NO_CLOSURE,
    spared_ages: int = 0,
    response: Response = PAPER_RESPONSE,
    from_step: int = 0,
) -> Projection:
    """Replay every step in one unbroken run, sparing the youngest `spared_ages` ages.

    N(a+1, t+1) = N(a, t)·e^(−Z) and C = N·(1 − e^(−Z))·F/Z (Jouffre & Caverivière, section 2.8). Recruitment
    and the first step's numbers are the cohort analysis's. Before `from_step` nothing changes.
    """
    obeying, ignoring = _efforts(cohorts, [closure], response)
    obeying[:, :from_step], ignoring[:from_step] = 0.0, 1.0
    landed, abundance = _project(
        *_stock(cohorts), obeying[0], ignoring, response.release_survival, spared_ages
    )
    return Projection(cohorts, landed, abundance)


def project_grid(
    cohorts: Cohorts,
    closures: Sequence[Closure],
    spared_ages: Sequence[int],
    response: Response,
    worth: Floats,
) -> Floats:
    """Landings (closure, size, year), each animal counting for its `worth` (step, age)."""
    obeying, ignoring = _efforts(cohorts, closures, response)
    spared = np.array(spared_ages, np.int64)
    by_step = _project_grid(*_stock(cohorts), obeying, ignoring, response.release_survival, spared, worth)
    return cohorts.catch.by_year(by_step)


def closed_steps(cohorts: Cohorts, closures: Sequence[Closure]) -> Flags:
    """(closure, step)"""
    first = np.array([closure.first_month for closure in closures])[:, None]
    months = np.array([closure.months for closure in closures])[:, None]
    if months.any() and not cohorts.catch.monthly:
        raise InputError("Closures need monthly catches, and these are yearly.")
    return (cohorts.catch.step_months - first) % 12 < months


def _efforts(cohorts: Cohorts, closures: Sequence[Closure], response: Response) -> tuple[Floats, Floats]:
    """Multipliers of F for those who obey the rules (closure, step) and those who ignore them (step,)."""
    catch = cohorts.catch
    is_open = ~closed_steps(cohorts, closures)
    obeying: Floats = is_open.astype(np.float64) * (response.effort * response.compliance)
    if response.displacement:
        effort = cohorts.fishing_mortality.mean(axis=1)  # catches carry no other measure of effort
        stopped, kept = catch.by_year(~is_open * effort), catch.by_year(is_open * effort)
        moved = np.divide(stopped, kept, out=np.zeros_like(kept), where=kept > 0)
        obeying *= 1 + response.displacement * moved[:, catch.step_years - catch.first_year]
    return obeying, np.full(len(catch.numbers), response.effort * (1 - response.compliance), float)


def _stock(cohorts: Cohorts) -> tuple[Floats, Floats, Floats, bool]:
    return cohorts.abundance, cohorts.fishing_mortality, cohorts.natural_mortality, cohorts.plus_group


# The first axis of `rates`: the shares that survive a step and that are landed, above and under the size.
_SURVIVING, _LANDED, _SMALL_SURVIVING, _SMALL_LANDED = range(4)


@kernel()
def _set_rates(
    rates: Floats,
    step: int,
    fishing: Floats,
    natural: Floats,
    obeying: float,
    ignoring: float,
    survival: float,
) -> None:
    for age in range(fishing.shape[1]):
        f = fishing[step, age]
        for row, killing, landing in (
            (_SURVIVING, ignoring + obeying, ignoring + obeying),
            (_SMALL_SURVIVING, ignoring + obeying * (1 - survival), ignoring),
        ):
            z = natural[step, age] + killing * f
            dying = -math.expm1(-z)
            rates[row, step, age] = 1 - dying if z < 1 else math.exp(-z)
            rates[row + 1, step, age] = dying * landing * f / z if z > 0 else 0.0


@kernel()
def _run(rates: Floats, spared: int, plus_group: bool, landed: Floats, abundance: Floats) -> None:
    """Fill `landed`, and `abundance` but for its first row and column, which are given."""
    steps, ages = abundance.shape
    for step in range(steps):
        for age in range(ages):
            row = _SMALL_SURVIVING if age < spared else _SURVIVING
            alive = abundance[step, age]
            landed[step, age] = alive * rates[row + 1, step, age]
            if step + 1 < steps:
                if age + 1 < ages:
                    abundance[step + 1, age + 1] = alive * rates[row, step, age]
                elif plus_group:
                    abundance[step + 1, age] += alive * rates[row, step, age]


@kernel()
def _project(
    estimated: Floats,
    fishing: Floats,
    natural: Floats,
    plus_group: bool,
    obeying: Floats,
    ignoring: Floats,
    survival: float,
    spared: int,
) -> tuple[Floats, Floats]:
    rates, landed, abundance = np.empty((4, *fishing.shape)), np.empty_like(fishing), estimated.copy()
    for step in range(len(fishing)):
        _set_rates(rates, step, fishing, natural, obeying[step], ignoring[step], survival)
    _run(rates, spared, plus_group, landed, abundance)
    return landed, abundance


@kernel()
def _project_grid(
    estimated: Floats,
    fishing: Floats,
    natural: Floats,
    plus_group: bool,
    obeying: Floats,
    ignoring: Floats,
    survival: float,
    spared: Ints,
    worth: Floats,
) -> Floats:
    steps, ages = fishing.shape
    rates, landed, abundance = np.empty((4, steps, ages)), np.empty_like(fishing), estimated.copy()
    totals = np.empty((len(obeying), len(spared), steps))
    for closure in range(len(obeying)):
        for step in range(steps):
            # Neighbouring closures share most months, and the exponentials are most of the cost.
            if closure == 0 or obeying[closure, step] != obeying[closure - 1, step]:
                _set_rates(rates, step, fishing, natural, obeying[closure, step], ignoring[step], survival)
        for size in range(len(spared)):
            _run(rates, spared[size], plus_group, landed, abundance)
            for step in range(steps):
                total = 0.0
                for age in range(ages):
                    total += landed[step, age] * worth[step, age]
                totals[closure, size, step] = total
    return totals
