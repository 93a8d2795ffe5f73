"""What is believed of a stock before its series is seen."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple, Self

import numpy as np

from engine.compiled import Floats
from engine.messages import InputError, Message
from engine.production.observations import log_error
from engine.production.settings import require_within

Range = tuple[float, float]  # taken as two standard deviations either side, in logarithms: about 95 %

# FishBase's classes, with the ranges of r that JABBA gives them.
RESILIENCE: dict[str, Range] = {
    "very-low": (0.015, 0.1),
    "low": (0.05, 0.5),
    "medium": (0.2, 0.8),
    "high": (0.6, 1.5),
}
# The first year's share of K.
DEPLETION: dict[str, Range] = {
    "unfished": (0.9, 1.1),
    "light": (0.6, 1.0),
    "half": (0.35, 0.7),
    "heavy": (0.1, 0.4),
    "unknown": (0.2, 1.25),
}
R_LIMITS, START_LIMITS, K_LIMITS = (0.005, 2.0), (0.01, 2.0), (1e-30, 1e30)
CREEP_LIMITS = (-0.05, 0.1)
PROCESS_LIMITS, FLOOR_LIMITS, CEILING_LIMITS = (0.01, 0.5), (0.0, 1.0), (1.0, 5.0)


class Convention(StrEnum):
    KAYAR = "kayar"
    JABBA = "jabba"  # the defaults of JABBA 2.3.5, with exact catches


class Lognormal(NamedTuple):
    median: float
    spread: float  # the standard deviation of the logarithm

    @classmethod
    def over(cls, limits: Range) -> Self:
        low, high = limits
        return cls(math.sqrt(low * high), math.log(high / low) / 4)

    @property
    def range(self) -> Range:
        return self.median * math.exp(-2 * self.spread), self.median * math.exp(2 * self.spread)


class InverseGamma(NamedTuple):
    """Of a standard deviation s: 1/s² follows a gamma law. A soft bound holds s under `ceiling`."""

    shape: float
    rate: float
    ceiling: float


class ModelError(NamedTuple):
    """How far a real stock lies from what the model can tell, as standard deviations of logarithms.

    The first three are calibrated on assessed stocks by `scripts/check_assessed_stocks.py`.
    """

    biomass: float  # of B/B_MSY
    fishing: float  # of F/F_MSY
    correlation: float  # between those two errors
    shape: float  # of m, where the form fixes it
    persistence: Range  # the least and the greatest correlation between one year to come and the next


class Defaults(NamedTuple):
    r: Lognormal
    # One of these two sets the stock's size, unless the user gives K.
    capacity: Lognormal | None  # K over the largest catch
    pressure: Lognormal | None  # F/F_MSY, as a geometric mean over the years weighted by their catches
    start: Lognormal
    fished_start: Lognormal  # in its place, if the series opens on a fishery that is already large
    creep: Lognormal  # a catch rate's catchability over that of the year before
    model_error: ModelError | None
    shape: Lognormal
    process: Lognormal | InverseGamma
    index_error: Lognormal | InverseGamma
    extra_error: Lognormal | InverseGamma  # of an index that comes with standard errors
    floors: Range  # of an index's error, without and with those
    walls: Range  # soft bounds on the share of K


EFFECT = Lognormal(1, 0.15)  # on biomass, of a year one standard deviation above the environment's mean
_LARGE_FISHERY = (0.25, 0.6)  # the first catches over the largest, between which `fished_start` takes over
VAGUE_PROCESS = InverseGamma(0.001, 0.001, 0.2)
DEFAULTS = {
    Convention.KAYAR: Defaults(
        r=Lognormal(0.3, 0.7),
        capacity=None,
        pressure=Lognormal(1.1, 0.6),
        start=Lognormal(0.75, 0.35),
        fished_start=Lognormal(0.6, 0.5),
        creep=Lognormal(1.01, 0.01),
        model_error=ModelError(0.28, 0.42, -0.85, shape=0.35, persistence=(0.0, 0.6)),
        shape=Lognormal(1.5, 0.5),
        process=Lognormal(0.07, 0.7),
        index_error=Lognormal(0.18, 0.7),
        extra_error=Lognormal(0.1, 0.8),
        floors=(0.02, 0.02),
        walls=(0.003, 3.0),
    ),
    Convention.JABBA: Defaults(
        r=Lognormal(0.2, 0.5),
        capacity=Lognormal(8, log_error(1)),
        pressure=None,
        start=Lognormal(0.9, log_error(0.25)),
        fished_start=Lognormal(0.9, log_error(0.25)),
        creep=Lognormal(1, 0),
        model_error=None,
        shape=Lognormal(1.188, 0.3),
        process=InverseGamma(4, 0.01, 0.2),
        index_error=InverseGamma(0.001, 0.001, 1.0),
        extra_error=InverseGamma(0.001, 0.001, 1.0),
        floors=(0.1, 0.001),
        walls=(0.02, 1.3),
    ),
}


@dataclass(frozen=True)
class Priors:
    """None leaves a choice to the convention.

    r, capacity, start: ranges of the growth rate, of K in the catch's unit, and of the first year's B/K.
    process_error: the standard deviation of good and bad years, in logarithms; or JABBA's vague prior on it.
    error_floor: added, in quadrature, to every index's error.
    ceiling: a soft bound on the share of K.
    steady_start: no good or bad years before the first index value.
    creep: the yearly rise in the catch rates' catchability; in every index's, if all are surveys.
    absolute: the name of an index that is the true biomass, in the catch's unit.
    trust_model: leave out the convention's `ModelError`.
    """

    convention: Convention = Convention.KAYAR
    r: Range | None = None
    capacity: Range | None = None
    start: Range | None = None
    process_error: float | Literal["vague"] | None = None
    error_floor: float | None = None
    ceiling: float | None = None
    steady_start: bool = False
    creep: float | None = None
    absolute: str | None = None
    trust_model: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "convention", Convention(self.convention))
        _require_range(Message("The growth rate r"), self.r, R_LIMITS)
        _require_range(Message("The unfished biomass K"), self.capacity, K_LIMITS)
        _require_range(Message("The first year's share of K"), self.start, START_LIMITS)
        if self.process_error != "vague":
            require_within(Message("The size of good and bad years"), self.process_error, *PROCESS_LIMITS)
        require_within(Message("The least error of an index"), self.error_floor, *FLOOR_LIMITS)
        require_within(Message("The greatest share of K"), self.ceiling, *CEILING_LIMITS)
        require_within(Message("The yearly rise in catchability"), self.creep, *CREEP_LIMITS)

    @property
    def defaults(self) -> Defaults:
        return DEFAULTS[self.convention]

    @property
    def creep_law(self) -> Lognormal:
        return self.defaults.creep if self.creep is None else Lognormal(1 + self.creep, 0.0)

    @property
    def model_error(self) -> ModelError | None:
        return None if self.trust_model else self.defaults.model_error

    def laws(self, catch: Floats) -> dict[str, Lognormal]:
        """Of `r` and `start`; and `K`, in the user's unit, or `pressure`, unless a survey gives the size."""
        defaults, largest_catch = self.defaults, float(catch.max())
        opening = round(float(catch[:3].mean()) / largest_catch, 8)
        ends = zip(defaults.start, defaults.fished_start, strict=True)
        usual_start = Lognormal(*(float(np.interp(opening, _LARGE_FISHERY, pair)) for pair in ends))
        laws = {
            "r": Lognormal.over(self.r) if self.r else defaults.r,
            "start": Lognormal.over(self.start) if self.start else usual_start,
        }
        if self.capacity:
            laws["K"] = Lognormal.over(self.capacity)
        elif self.absolute:
            return laws
        elif defaults.capacity:
            laws["K"] = defaults.capacity._replace(median=defaults.capacity.median * largest_catch)
        elif defaults.pressure:
            laws["pressure"] = defaults.pressure
        return laws

    @property
    def process(self) -> Lognormal | InverseGamma:
        if self.process_error == "vague":
            return VAGUE_PROCESS
        return self.defaults.process if self.process_error is None else Lognormal(self.process_error, 0.0)


def _require_range(name: Message, given: Range | None, limits: Range) -> None:
    for end in given or ():
        require_within(name, end, *limits)
    if given and given[0] > given[1]:
        raise InputError(
            "{name}: the range must rise, but goes from {low:g} to {high:g}.",
            name=name,
            low=given[0],
            high=given[1],
        )
