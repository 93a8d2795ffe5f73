"""What an assessment gives, by either method."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

from engine.compiled import Floats, Ints
from engine.messages import InputError, Message
from engine.production.checks import Check
from engine.production.retrospective import Retrospective
from engine.production.series import MAX_VALUE, ProductionSeries
from engine.production.settings import require_within
from engine.production.stock import f01_factors
from engine.production.uncertainty import Band, Estimate

MAX_HORIZON = 100
MAX_LEVEL = 10.0
PARAMETERS = ("r", "K", "B0", "m", "alpha", "q")


@dataclass(frozen=True, eq=False)
class Projection:
    """[year], from the year after the series. The chances are shares of the replicates or of the draws."""

    years: Ints
    biomass_ratio: Band
    catch: Band
    chance_above: float  # that the last year starts at B_MSY or more
    chance_short: float  # that some year's catch cannot be taken
    first_short_year: int | None  # when that happens to the best fit, or to half of the draws


@dataclass(frozen=True, eq=False)
class Findings(ABC):
    """Estimates with their 95 % intervals, and the checklist, in the user's units.

    estimates: those of `PARAMETERS`, `msy`, `b_msy`, `f_msy` (a fishing mortality) and `effort_msy` that the
        fit can give; and the last year's `biomass_ratio` (B/B_MSY) and `mortality_ratio` (F/F_MSY).
    status_cloud: those two ratios for each replicate or draw, [2, replicate].
    """

    estimates: Mapping[str, Estimate]
    biomass: Band
    biomass_ratio: Band
    mortality_ratio: Band
    status_cloud: Floats
    retrospective: Retrospective
    checks: tuple[Check, ...]

    @property
    def failures(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if check.passed is False)

    @property
    def warnings(self) -> tuple[Message, ...]:
        """Checks that failed or could not be run, then what was left out or assumed."""
        return (*(check.finding for check in self.checks if not check.passed), *self.cautions())

    @property
    def chance_overfished(self) -> float:
        """That the last year's biomass is under its level at MSY."""
        return float((self.status_cloud[0] < 1).mean())

    @property
    def chance_overfishing(self) -> float:
        """That the last year's fishing rate is over its level at MSY."""
        return float((self.status_cloud[1] > 1).mean())

    @property
    def against_f01(self) -> dict[str, Estimate]:
        """The last year's B/B0.1 and F/F0.1, by which CECAF states a stock's status."""
        factors = f01_factors(self.estimates["m"].value)
        return {
            f"{name}_01": Estimate(*(value / factor for value in self.estimates[name]))
            for name, factor in zip(("biomass_ratio", "mortality_ratio"), factors, strict=True)
        }

    @abstractmethod
    def cautions(self) -> list[Message]:
        """The warnings that come from no check."""


def horizon_to(year: int, series: ProductionSeries) -> int:
    """How many years lie between the last catch and that year."""
    last = int(series.years[series.fished_years - 1])
    if not last < year <= last + MAX_HORIZON:
        raise InputError(
            "The year to aim for must be between {first} and {last}.",
            first=str(last + 1),
            last=str(last + MAX_HORIZON),
        )
    return year - last


def require_projectable(level: float, horizon: int, catch: float | None) -> None:
    require_within(Message("The projected level"), level, 0, MAX_LEVEL)
    require_within(Message("The horizon"), horizon, 1, MAX_HORIZON)
    require_within(Message("The future catch"), catch, 0, MAX_VALUE)
