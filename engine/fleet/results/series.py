"""Effort and catch rates by stratum and stock, as a survey reports them."""

from dataclasses import dataclass

import numpy as np

from engine.compiled import Floats, Ints
from engine.messages import Message


@dataclass(frozen=True, eq=False)
class SurveySeries:
    """Step 0 is the first period of `first_year`, and the steps cover whole years. NaN is missing.

    `effort` is [step, stratum], in trips or any other unit a step. `cpue` is [step, stratum, stock], in
    kg a unit of effort; a stock that a stratum does not report is NaN throughout.
    """

    steps_per_year: int  # 1, 4, 12 or 24
    first_year: int
    strata: tuple[str, ...]
    stocks: tuple[str, ...]
    effort: Floats
    cpue: Floats
    effort_unit: str = ""  # as the file names it
    prices: Floats | None = None  # [stock], a kg, from the landed value; NaN where it is unknown
    currency: str = ""
    notes: tuple[Message, ...] = ()  # doubts about the file, which go with every result

    def __post_init__(self) -> None:
        steps = len(self.effort)
        if self.effort.shape != (steps, len(self.strata)) or self.cpue.shape != (
            *self.effort.shape,
            len(self.stocks),
        ):
            raise ValueError("effort must be [step, stratum] and cpue [step, stratum, stock]")

    @property
    def years(self) -> Ints:
        """Each step's year."""
        return self.first_year + np.arange(len(self.effort)) // self.steps_per_year

    @property
    def periods(self) -> Ints:
        """Each step's quarter, month or fortnight, from 1."""
        return np.arange(len(self.effort)) % self.steps_per_year + 1
