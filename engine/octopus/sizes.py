"""Commercial categories and growth: from tonnes landed to numbers at age (Tables 1 and 2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.compiled import Floats
from engine.messages import InputError, Message
from engine.octopus.catch import MAX_AGES, CatchAtAge

MAX_CATEGORIES = 50
MAX_MINIMUM_SIZES = 12
_LOWEST, _HIGHEST = 1e-3, 1e7  # of any weight in grams, and any price


@dataclass(frozen=True)
class Category:
    """A commercial category. Weights are gutted; only the ratios between prices matter."""

    name: str
    from_g: float
    to_g: float
    price: float = 1.0


@dataclass(frozen=True)
class AgeClass:
    """A month of age, which runs from `from_g`, gutted, to the next one's."""

    age: int
    from_g: float
    mean_g: float
    min_size_g: float | None = None  # the legal size, whole weight, that spares this age and those before it


@dataclass(frozen=True, eq=False)
class Landings:
    """Gutted tonnes (fleet, month, category) in consecutive months."""

    tonnes: Floats
    fleets: tuple[str, ...]
    categories: tuple[str, ...]
    first_year: int
    first_month: int


@dataclass(frozen=True)
class SizeTables:
    """The two tables that tie weight to age. Categories come in any order, ages youngest first."""

    categories: tuple[Category, ...]
    growth: tuple[AgeClass, ...]

    def __post_init__(self) -> None:
        _check_categories(self.categories)
        _check_growth(self.growth)

    def catch_at_age(self, landings: Landings) -> CatchAtAge:
        """Slice each category into ages by weight (section 2.6), summing the fleets.

        Animals are assumed evenly spread over a category's range. Mean weights come from the same slices,
        so that numbers times weights give back the tonnes landed.
        """
        known = {category.name.strip().casefold(): category for category in self.categories}
        for name in landings.categories:
            if name.strip().casefold() not in known:
                raise InputError(
                    "The landings have a category “{name}”, which is not in the category table ({known}).",
                    name=name,
                    known=", ".join(category.name for category in self.categories),
                )
        shares, slice_g = self.slices([known[name.strip().casefold()] for name in landings.categories])
        animals = landings.tonnes.sum(axis=0) * 1e6 / (shares * slice_g).sum(axis=1)
        numbers, grams = animals @ shares, animals @ (shares * slice_g)
        mean_g = np.tile([float(row.mean_g) for row in self.growth], (len(numbers), 1))
        np.divide(grams, numbers, out=mean_g, where=numbers > 0)
        first = (int(self.growth[0].age), landings.first_year, landings.first_month)
        return CatchAtAge(numbers, *first, mean_g / 1000, from_landings=True)

    def slices(self, categories: Sequence[Category]) -> tuple[Floats, Floats]:
        """(category, age): the share of a category's animals that are of each age, and their mean weight."""
        low = np.array([[category.from_g] for category in categories])
        high = np.array([[category.to_g] for category in categories])
        edges = np.clip([0.0, *(row.from_g for row in self.growth[1:]), math.inf], low, high)
        return np.diff(edges) / (high - low), (edges[:, 1:] + edges[:, :-1]) / 2

    def weigh(self, catch: CatchAtAge) -> CatchAtAge:
        """Give monthly catches the growth table's mean weights, unless they have their own."""
        if catch.weights_kg is not None or not catch.monthly:
            return catch
        mean_g = {row.age: row.mean_g for row in self.growth}
        for age in catch.ages:
            if age not in mean_g:
                raise InputError(
                    "The catches have an age of {age} months, which is not in the growth table.", age=int(age)
                )
        return catch.with_weights(np.array([mean_g[age] for age in catch.ages]) / 1000)

    @property
    def min_sizes(self) -> list[float]:
        """0, which stands for none, and then the growth table's."""
        return [0, *(row.min_size_g for row in self.growth if row.min_size_g)]

    def spared_ages(self, catch: CatchAtAge) -> dict[float, int]:
        """How many of the catch's ages each of `min_sizes` spares."""
        sizes = {row.min_size_g: int((catch.ages <= row.age).sum()) for row in self.growth if row.min_size_g}
        return {0: 0} | sizes

    def prices(self, weights_kg: Floats) -> Floats:
        """The price of the category that holds each weight, or else of the nearest below it."""
        ordered = sorted(self.categories, key=lambda category: category.from_g)
        index = np.searchsorted(
            [category.from_g for category in ordered[1:]], weights_kg * 1000, side="right"
        )
        return np.array([category.price for category in ordered])[index]


def cell_error(table: Message, index: int, column: Message, problem: Message) -> InputError:
    return InputError(
        "{table}, row {row}, column “{column}”: {problem}",
        table=table,
        row=index + 1,
        column=column,
        problem=problem,
    )


def _check_range(table: Message, index: int, column: Message, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        problem = Message(
            "{value:g} must lie between {low:g} and {high:,.0f}.",
            value=float(value),
            low=float(low),
            high=high,
        )
        raise cell_error(table, index, column, problem)


def _check_rows(table: Message, count: int, fewest: int, most: int) -> None:
    if not fewest <= count <= most:
        raise InputError(
            "{table}: it needs {fewest} to {most} rows, not {count}.",
            table=table,
            fewest=fewest,
            most=most,
            count=count,
        )


def _check_categories(categories: tuple[Category, ...]) -> None:
    table = Message("Category table")
    _check_rows(table, len(categories), 1, MAX_CATEGORIES)
    names = [category.name.strip().casefold() for category in categories]
    for index, category in enumerate(categories):
        if not names[index] or names[index] in names[:index]:
            raise cell_error(table, index, Message("Category"), Message("each row needs a name of its own."))
        _check_range(table, index, Message("From (g)"), category.from_g, 0, _HIGHEST)
        _check_range(table, index, Message("To (g)"), category.to_g, _LOWEST, _HIGHEST)
        _check_range(table, index, Message("Relative price"), category.price, _LOWEST, _HIGHEST)
        if category.to_g <= category.from_g:
            raise cell_error(table, index, Message("To (g)"), Message("it must be above the lower limit."))
    by_weight = sorted(enumerate(categories), key=lambda pair: pair[1].from_g)
    for (_, lighter), (index, heavier) in pairwise(by_weight):
        if heavier.from_g < lighter.to_g:
            problem = Message("“{name}” overlaps “{other}”.", name=heavier.name, other=lighter.name)
            raise cell_error(table, index, Message("From (g)"), problem)


def _check_growth(growth: tuple[AgeClass, ...]) -> None:
    table = Message("Growth table")
    _check_rows(table, len(growth), 2, MAX_AGES)
    _check_range(table, 0, Message("Age (months)"), growth[0].age, 0, 1000)
    increasing = Message("it must be above those of the rows before it.")
    for index, row in enumerate(growth):
        if row.age != int(growth[0].age) + index:
            problem = Message("ages must be whole months that follow one another.")
            raise cell_error(table, index, Message("Age (months)"), problem)
        _check_range(table, index, Message("From (g)"), row.from_g, 0, _HIGHEST)
        if index and row.from_g <= growth[index - 1].from_g:
            raise cell_error(table, index, Message("From (g)"), increasing)
    sizes = [0.0]
    for index, row in enumerate(growth):
        upper = growth[index + 1].from_g if index + 1 < len(growth) else _HIGHEST
        _check_range(table, index, Message("Mean (g)"), row.mean_g, max(row.from_g, _LOWEST), upper)
        if row.min_size_g is not None:
            _check_range(table, index, Message("Spared by (g)"), row.min_size_g, _LOWEST, _HIGHEST)
            if row.min_size_g <= sizes[-1]:
                raise cell_error(table, index, Message("Spared by (g)"), increasing)
            sizes.append(row.min_size_g)
    if len(sizes) - 1 > MAX_MINIMUM_SIZES:
        raise InputError("The growth table can hold at most {limit} minimum sizes.", limit=MAX_MINIMUM_SIZES)
