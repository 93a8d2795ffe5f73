"""What tables of catch at age and of landings share: their columns, their calendar and their amounts."""

from typing import NamedTuple

import numpy as np

from data.tables import DATE, MONTH, YEAR, Column, Role, Table
from engine.compiled import Floats, Ints
from engine.messages import InputError, Message, translatable
from engine.octopus.catch import MAX_STEPS, is_amount

MAX_FLEETS = 50

CLASSES = Role("classes", translatable("Ages or categories"), required=False, many=True, rest=True)
FLEET = Role(
    "fleet", translatable("Fleet"), ("fleets", "fishery", "flottille", "flotte", "pêcherie"), required=False
)
CATEGORY = Role(
    "category",
    translatable("Category"),
    ("commercial category", "grade", "size", "catégorie", "catégorie commerciale", "calibre", "taille"),
    required=False,
)
TONNES = Role(
    "tonnes",
    translatable("Tonnes landed"),
    (
        *("t", "tons", "tonnage", "kg", "weight", "landings", "catch", "quantity"),
        *("poids", "débarquements", "capture", "captures", "quantité"),
    ),
    required=False,
)
FLEET_TOTAL = Role(
    "fleet_total",
    translatable("Fleet's total, to raise a sample"),
    ("national total", "total flottille", "total national"),
    required=False,
)
ROLES = (YEAR, MONTH, DATE, CLASSES, FLEET, CATEGORY, TONNES, FLEET_TOTAL)


class Calendar(NamedTuple):
    step: Ints  # each row's, from 0
    steps: int
    first_year: int
    first_month: int | None  # None in a yearly table


def calendar_of(table: Table) -> Calendar:
    """Rows may come in any order, but none may be missing: a cohort cannot be followed across a gap."""
    when = table.periods()
    if when.steps_per_year > 12:
        raise InputError("Catches must be by month or by year; these dates are closer together.")
    first = int(when.step.min())
    step = when.step - first
    if step.max() >= MAX_STEPS:
        stray = int(np.abs(step - np.median(step)).argmax())
        problem = Message("the catches would span more than {limit:,.0f} months or years.", limit=MAX_STEPS)
        table.fail(stray, YEAR, problem)
    monthly = when.steps_per_year == 12
    for gap in np.flatnonzero(np.bincount(step) == 0)[:1]:
        year, month = divmod(first + int(gap), when.steps_per_year)
        raise InputError(
            "There is no row for {when}. If nothing was caught then, add a row of zeros.",
            when=f"{year}-{month + 1:02}" if monthly else str(year),
        )
    year, month = divmod(first, when.steps_per_year)
    return Calendar(step, int(step.max()) + 1, year, month + 1 if monthly else None)


def fleets_of(table: Table) -> tuple[tuple[str, ...], Ints]:
    """The fleets' names, and each row's place among them."""
    names = table.text(FLEET) if table.has(FLEET) else [""] * len(table)
    fleets, places = np.unique(names, return_inverse=True)
    if len(fleets) > MAX_FLEETS:
        raise InputError("The file has more than {limit} fleets.", limit=MAX_FLEETS)
    return tuple(fleets.tolist()), places


def amounts(table: Table, source: Role | Column) -> Floats:
    """Numbers that are neither blank nor negative: a missing catch is not a zero."""
    values = table.numbers(source, allow_negative=True)
    for index in np.flatnonzero(~is_amount(values))[:1]:
        if np.isnan(values[index]):
            table.fail(int(index), source, Message("the value is missing. If nothing was caught, write 0."))
        problem = Message("{value:g} cannot be a catch or a weight.", value=float(values[index]))
        table.fail(int(index), source, problem)
    return values
