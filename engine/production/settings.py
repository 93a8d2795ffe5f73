"""What the user chooses about a fit."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

import numpy as np

from engine.compiled import Floats
from engine.messages import InputError, Message, translatable

MAX_ALPHA = 0.9
MAX_WINDOW = 15
START_SHARES = (0.02, 1.5)
MAX_CV, MAX_CATCH_CV = 3.0, 1.0
EVERY_INDEX = ""
MID_YEAR = 0.5

Month = Literal["start", "mid-year"] | int


class Form(StrEnum):
    SCHAEFER = "schaefer"
    FOX = "fox"
    PELLA = "pella"
    REFUGE = "refuge"


class Driver(StrEnum):
    CATCH = "catch"  # annual difference model, lognormal indices
    EFFORT = "effort"  # exact integration, least squares on catches
    EQUILIBRIUM = "equilibrium"  # CPUE against the weighted mean of recent effort


_UNKNOWN = {
    Driver.CATCH: {"q", "effort_msy"},
    Driver.EFFORT: set(),
    Driver.EQUILIBRIUM: {"r", "K", "B0", "q", "b_msy", "f_msy"},
}
FORM_NAMES = {
    Form.SCHAEFER: translatable("Schaefer"),
    Form.FOX: translatable("Fox"),
    Form.PELLA: translatable("Pella–Tomlinson"),
    Form.REFUGE: translatable("Inaccessible biomass"),
}


@dataclass(frozen=True)
class Settings:
    """A model and how to fit it. No starting values are needed.

    alpha: the refuge form's inaccessible share of K in the first year; estimated if None.
    alpha_fall: the part of that share which is lost, in a straight line, by the last year.
    start_share: the first year's biomass over K; estimated if None.
    window: the years of effort that the equilibrium approximation averages.
    indices: the names of those to use; all of them if None.
    timing: pairs of an index and the share of the year that has passed when it is measured.
    cvs: pairs of an index and its coefficient of variation.
    catch_cv: that of the catches for which the series gives none.
    `timing` and `cvs` take the place of the series' own. `EVERY_INDEX` stands for all that are not named.
    """

    form: Form = Form.SCHAEFER
    driver: Driver = Driver.CATCH
    alpha: float | None = None
    alpha_fall: float = 0.0
    start_share: float | None = None
    window: int = 3
    indices: tuple[str, ...] | None = None
    timing: tuple[tuple[str, float], ...] = ()
    cvs: tuple[tuple[str, float], ...] = ()
    catch_cv: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "form", Form(self.form))
        object.__setattr__(self, "driver", Driver(self.driver))
        require_within(Message("The inaccessible share α"), self.alpha, 0, MAX_ALPHA)
        require_within(Message("The fall in α"), self.alpha_fall, 0, 1)
        require_within(Message("The first year's share of K"), self.start_share, *START_SHARES)
        require_within(Message("The window"), self.window, 1, MAX_WINDOW)
        for _, share in self.timing:
            require_within(Message("The share of the year"), share, 0, 1)
        for _, cv in self.cvs:
            require_within(Message("An index's CV"), cv, 0, MAX_CV)
        require_within(Message("The catches' CV"), self.catch_cv, 0, MAX_CATCH_CV)

    @property
    def absent(self) -> set[str]:
        """The quantities that such a fit says nothing of."""
        return _UNKNOWN[self.driver] | ({"alpha"} if self.form is not Form.REFUGE else set())

    def fade(self, years: int) -> Floats:
        """[year + 1]: what multiplies α."""
        return 1 - self.alpha_fall * np.minimum(np.arange(years + 1) / (years - 1), 1)


def require_within(name: Message, value: float | None, low: float, high: float) -> None:
    if value is not None and not low <= value <= high:
        raise InputError("{name} must be between {low:g} and {high:g}.", name=name, low=low, high=high)


def share_of_year(month: Month) -> float:
    """How much of the year has passed. A number stands for the middle of that month, and January is 1."""
    return {"start": 0.0, "mid-year": MID_YEAR}[month] if isinstance(month, str) else (month - 0.5) / 12
