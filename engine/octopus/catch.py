"""Catch at age, the input of a cohort analysis."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.compiled import Flags, Floats, Ints
from engine.messages import InputError, Message
from engine.origins import Origin

MAX_STEPS = 1200
MAX_AGES = 100
# Outside these bounds a number is a slip, and sums and ratios could overflow.
MIN_AMOUNT = 1e-15
MAX_AMOUNT = 1e15


def check_size(steps: int, ages: int) -> None:
    """Refuse a table that is too small to follow a cohort through, or past the limits."""
    if not 2 <= steps <= MAX_STEPS:
        raise InputError(
            "A cohort analysis needs 2 to {limit:,.0f} months or years; these catches cover {count}.",
            limit=MAX_STEPS,
            count=steps,
        )
    if not 2 <= ages <= MAX_AGES:
        raise InputError(
            "A cohort analysis needs 2 to {limit} ages; these catches have {count}.",
            limit=MAX_AGES,
            count=ages,
        )


def is_amount(values: Floats) -> Flags:
    """Where a value can be a catch or a weight. Zero can; NaN cannot."""
    return (values == 0) | ((values >= MIN_AMOUNT) & (values <= MAX_AMOUNT))


@dataclass(frozen=True, eq=False)
class CatchAtAge:
    """Animals caught in consecutive months, or years, at consecutive ages counted in the same unit."""

    numbers: Floats  # (step, age), in units of `animals_per_unit`
    first_age: int
    first_year: int
    first_month: int | None = None  # None for yearly steps
    weights_kg: Floats | None = None  # (step, age), mean weight of an animal
    animals_per_unit: float = 1.0
    origin: Origin = Origin.USER
    marked_plus_group: bool = False  # the file heads its oldest age as holding all older animals, as in “6+”
    from_landings: bool = False  # sliced from commercial categories, by the size tables
    notes: tuple[Message, ...] = ()  # doubts about the file, which go with every result

    def __post_init__(self) -> None:
        self._freeze("numbers")
        check_size(*self.numbers.shape)
        if not self.numbers.any():
            raise InputError("Every catch is zero, so there is nothing to analyse.")
        if self.weights_kg is not None:
            self._freeze("weights_kg")

    def _freeze(self, field: str) -> None:
        values = np.array(np.broadcast_to(getattr(self, field), np.shape(self.numbers)), float, order="C")
        for step, age in np.argwhere(~is_amount(values))[:1]:
            raise InputError(
                "Row {row}, age {age}: {value:g} cannot be a catch or a weight.",
                row=int(step) + 1,
                age=self.first_age + int(age),
                value=float(values[step, age]),
            )
        values.flags.writeable = False
        object.__setattr__(self, field, values)

    def with_weights(self, weights_kg: Floats) -> "CatchAtAge":
        """The same catches with mean weights by age, or by step and age."""
        return replace(self, weights_kg=weights_kg)

    @property
    def monthly(self) -> bool:
        return self.first_month is not None

    @cached_property
    def ages(self) -> Ints:
        return self.first_age + np.arange(self.numbers.shape[1])

    @cached_property
    def step_years(self) -> Ints:
        steps = np.arange(len(self.numbers))
        return self.first_year + (steps if self.first_month is None else (self.first_month - 1 + steps) // 12)

    @cached_property
    def step_months(self) -> Ints:
        """The calendar month, 1 to 12, of each monthly step."""
        return ((self.first_month or 1) - 1 + np.arange(len(self.numbers))) % 12 + 1

    @cached_property
    def years(self) -> Ints:
        return np.unique(self.step_years)

    @cached_property
    def step_labels(self) -> list[str]:
        if not self.monthly:
            return [str(year) for year in self.step_years]
        return [f"{year}-{month:02}" for year, month in zip(self.step_years, self.step_months, strict=True)]

    def weights(self) -> Floats:
        if self.weights_kg is None:
            raise InputError("Yield and biomass need the mean weight at each age.")
        return self.weights_kg

    @cached_property
    def tonnes_per_unit(self) -> Floats:
        """(step, age): what turns numbers into tonnes."""
        return self.weights() * self.animals_per_unit / 1000

    def by_year(self, values: Floats) -> Floats:
        """Sum the last axis, a value a step, into a value a year."""
        return np.add.reduceat(values, np.searchsorted(self.step_years, self.years), axis=-1)
