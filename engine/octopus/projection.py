"""The Thompson–Bell model: the same recruits, fished under other rules."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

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
    obeying = _obeying(cohorts, ~closed_steps(cohorts, [closure]), response)[0]
    ignoring = np.full(len(obeying), response.effort * (1 - response.compliance), float)
    obeying[:from_step], ignoring[:from_step] = 0.0, 1.0
    landed, abundance = _project(*_stock(cohorts), obeying, ignoring, response.release_survival, spared_ages)
    return Projection(cohorts, landed, abundance)


def project_grid(
    stocks: Sequence[Cohorts],
    closures: Sequence[Closure],
    spared_ages: Sequence[int],
    response: Response,
    worth: Floats,
) -> tuple[Floats, Floats]:
    """Landings (stock, closure, size, year) under each rule, and (stock, year) with past effort and no rule.

    The stocks share their steps and ages. Each animal counts for its `worth` (step, age).
    """
    catch = stocks[0].catch
    is_open, years = ~closed_steps(stocks[0], closures), catch.step_years - catch.first_year
    spared = np.array(spared_ages, np.int64)
    # The reference, in which nobody heeds a rule, fills the lanes after the closures up to a whole vector.
    count, lanes = len(closures), 4 * (len(closures) // 4 + 1)
    if response.displacement:  # each closure fishes at a level of its own
        level_of, levels = np.tile(np.arange(lanes, dtype=np.uint32), (len(years), 1)), count
    else:  # closed or open, which spares most of the exponentials
        level_of, levels = np.full((len(years), lanes), 2, np.uint32), 2
        level_of[:, :count] = is_open.T
    ignoring = np.ones(4 * (levels // 4 + 1))
    ignoring[:levels] = response.effort * (1 - response.compliance)
    obeying = np.zeros((len(years), len(ignoring)))
    obeying[:, 1] = response.effort * response.compliance * (not response.displacement)
    totals = np.zeros((len(stocks), len(catch.years), len(spared), lanes))
    for cohorts, landed in zip(stocks, totals, strict=True):
        if response.displacement:
            obeying[:, :count] = _obeying(cohorts, is_open, response).T
        survival = response.release_survival
        _project_grid(*_stock(cohorts), obeying, ignoring, level_of, survival, spared, worth, years, landed)
    return totals[..., :count].transpose(0, 3, 2, 1), totals[:, :, 0, -1]


def closed_steps(cohorts: Cohorts, closures: Sequence[Closure]) -> Flags:
    """(closure, step)"""
    first = np.array([closure.first_month for closure in closures])[:, None]
    months = np.array([closure.months for closure in closures])[:, None]
    if months.any() and not cohorts.catch.monthly:
        raise InputError("Closures need monthly catches, and these are yearly.")
    return (cohorts.catch.step_months - first) % 12 < months


def _obeying(cohorts: Cohorts, is_open: Flags, response: Response) -> Floats:
    """(closure, step): the multiplier of F for those who obey the rules."""
    catch = cohorts.catch
    obeying: Floats = np.where(is_open, float(response.effort * response.compliance), 0.0)
    if response.displacement:
        effort = cohorts.fishing_mortality.sum(axis=1)  # catches carry no other measure of effort
        kept = catch.by_year(is_open * effort)
        moved = np.divide(catch.by_year(effort) - kept, kept, out=np.zeros_like(kept), where=kept > 0)
        obeying *= (1 + response.displacement * moved)[:, catch.step_years - catch.first_year]
    return obeying


def _stock(cohorts: Cohorts) -> tuple[Floats, Floats, Floats, bool]:
    return cohorts.abundance, cohorts.fishing_mortality, cohorts.natural_mortality, cohorts.plus_group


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
    steps, ages = fishing.shape
    landed, abundance = np.zeros_like(fishing), estimated.copy()
    for step in range(steps):
        for age in range(ages):
            small, f, alive = age < spared, fishing[step, age], abundance[step, age]
            z = natural[step, age] + f * (ignoring[step] + obeying[step] * (1 - survival * small))
            if z > 0:
                landed[step, age] = (
                    -alive * math.expm1(-z) * f * (ignoring[step] + obeying[step] * (not small)) / z
                )
            if step + 1 < steps:
                if age + 1 < ages:
                    abundance[step + 1, age + 1] = alive * math.exp(-z)
                elif plus_group:
                    abundance[step + 1, age] += alive * math.exp(-z)
    return landed, abundance


@kernel(inline="always")
def _share_dying(z: float) -> float:
    """1 − e^(−z) to rounding error, with no library call, so that a loop over it is vectorised.

    A series gives it for z / 256, and each 1 − (1 − d)² doubles the time.
    """
    x = min(z, 40.0) * (1 / 256)
    dying = x * (1 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120 - x * (1 / 720))))))
    for _ in range(8):
        dying *= 2 - dying
    return dying


@kernel(fastmath={"contract", "nnan"})
def _project_grid(
    estimated: Floats,
    fishing: Floats,
    natural: Floats,
    plus_group: bool,
    obeying: Floats,
    ignoring: Floats,
    level_of: NDArray[np.uint32],
    survival: float,
    spared: Ints,
    worth: Floats,
    years: Ints,
    totals: Floats,
) -> None:
    """`_project` for every rule, added to `totals` (year, size, closure). Closures run in vector lanes.

    `obeying` (step, level) and `ignoring` (level,) are the efforts that occur; `level_of` is (step, closure).
    """
    steps, ages = fishing.shape
    sizes, closures = totals.shape[1:]
    # A cohort keeps one slot for life, and each step's recruits take that of the cohort that has just left.
    alive, landed = np.empty((ages, sizes, closures)), np.zeros_like(totals)
    surviving, landing = np.empty((2, closures)), np.empty((2, closures))  # over the size, and under it
    surviving_at, landing_at = np.empty(len(ignoring)), np.empty(len(ignoring))
    most_spared = spared.max()
    for age in range(ages):
        alive[age] = estimated[0, age]
    for step in range(steps):
        for age in range(ages):
            f, m, value = fishing[step, age], natural[step, age], worth[step, age]
            for small in range(1 + (age < most_spared)):
                killed, kept = 1 - survival * small, 1.0 - small
                for level in range(len(ignoring)):
                    ignored, obeyed = f * ignoring[level], f * obeying[step, level]
                    z = m + ignored + obeyed * killed + 1e-200
                    dying = _share_dying(z)
                    surviving_at[level] = 1 - dying
                    landing_at[level] = dying / z * value * (ignored + obeyed * kept)
                for lane in range(closures):
                    surviving[small, lane] = surviving_at[level_of[step, lane]]
                    landing[small, lane] = landing_at[level_of[step, lane]]
            slot, year = (age - step) % ages, years[step]
            for size in range(sizes):
                row = int(age < spared[size])
                for lane in range(closures):
                    landed[year, size, lane] += alive[slot, size, lane] * landing[row, lane]
                    alive[slot, size, lane] *= surviving[row, lane]
        if plus_group:
            alive[(ages - 2 - step) % ages] += alive[(ages - 1 - step) % ages]
        alive[(ages - 1 - step) % ages] = estimated[min(step + 1, steps - 1), 0]
    totals += landed
