"""What tables of catch at age and of landings share: their columns, their calendar and their amounts."""

from typing import NamedTuple

import numpy as np

from data.tables.account import Answer
from data.tables.meaning.roles import DATE, MONTH, QUARTER, YEAR, Role
from data.tables.meaning.table import Column, Table
from data.tables.series.doubts import name_codes
from data.tables.series.periods import periods_of, require_calendar_years
from data.tables.series.splits import Rules, joint, parts_of, without_totals
from data.vocabulary import Kind
from engine.compiled import Flags, Floats, Ints
from engine.messages import InputError, Message, translatable
from engine.octopus.catch import MAX_STEPS, is_amount

MAX_FLEETS = 50
SUMMED = Rules(summed=(Kind.FLEET, Kind.PORT, Kind.TRIP, Kind.SORT))
NOT_SUMMED = Rules(ways=())

CLASSES = Role("classes", translatable("Ages or categories"), required=False, many=True)
AGE = Role(
    "age",
    translatable("Age"),
    ("ages", "age class", "age group", "classe d'âge", "groupe d'âge", "AgeOrLength"),
    required=False,
    exact=True,
)
AMOUNT = Role("amount", translatable("Value at that age"), required=False, exact=True)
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
ROLES = (YEAR, QUARTER, MONTH, DATE, CLASSES, AGE, AMOUNT, FLEET, CATEGORY, TONNES, FLEET_TOTAL)


class Calendar(NamedTuple):
    step: Ints  # each row's, from 0
    steps: int
    first_year: int
    first_month: int | None  # None in a yearly table
    moment: Ints  # each row's own time, which may be finer than its step

    def label(self, step: int) -> str:
        """As `CatchAtAge.step_labels`."""
        if self.first_month is None:
            return str(self.first_year + step)
        years, month = divmod(self.first_month - 1 + step, 12)
        return f"{self.first_year + years}-{month + 1:02}"

    def by_year(self, values: Floats) -> dict[int, float]:
        """The yearly sums of a value for each step."""
        steps = np.arange(self.steps)
        years = steps if self.first_month is None else (self.first_month - 1 + steps) // 12
        return dict(enumerate(np.bincount(years, values).tolist(), self.first_year))


def calendar_of(table: Table) -> Calendar:
    """Rows may come in any order, but none may be missing: a cohort cannot be followed across a gap."""
    when = periods_of(table)
    require_calendar_years(table, when)
    if when.steps_per_year == 24:
        when = when.coarsened(12)
        table.note("The dates are closer than a month apart, so rows are summed by month.")
    if when.steps_per_year == 4:
        text = Message(
            "These catches are by quarter, and a cohort analysis takes months or years. If the ages are in "
            "years, sum the rows by year (in a command: --step year)."
        )
        table.ask(text, [Answer(Message("Sum the rows by year"), {"step": "year"})])
    first = int(when.step.min())
    step = when.step - first
    if step.max() >= MAX_STEPS:
        stray = int(np.abs(step - np.median(step)).argmax())
        problem = Message("the catches would span more than {limit:,.0f} months or years.", limit=MAX_STEPS)
        table.fail(stray, YEAR, problem)
    year, month = divmod(first, when.steps_per_year)
    first_month = month + 1 if when.steps_per_year == 12 else None
    calendar = Calendar(step, int(step.max()) + 1, year, first_month, when.moment)
    for gap in np.flatnonzero(np.bincount(step) == 0)[:1]:
        raise InputError(
            "There is no row for {when}. If nothing was caught then, add a row of zeros.",
            when=calendar.label(int(gap)),
        )
    return calendar


def fleets_of(table: Table) -> tuple[tuple[str, ...], Ints]:
    """The fleets' names, and each row's place among them."""
    names = table.text(FLEET) if table.has(FLEET) else [""] * len(table)
    fleets, places = np.unique(names, return_inverse=True)
    if len(fleets) > MAX_FLEETS:
        raise InputError("The file has more than {limit} fleets.", limit=MAX_FLEETS)
    return tuple(fleets.tolist()), places


def rows_to_sum(table: Table, calendar: Calendar, rules: Rules, source: Role, *keys: Ints) -> Flags:
    """All but the totals. Rows that share a time and the keys must differ in fleet, port or the like."""
    key, kept = joint(calendar.moment, *keys), np.ones(len(table), dtype=bool)
    if table.has(FLEET):
        kept = without_totals(table, table.column(FLEET), key, kept)
        key = joint(key, fleets_of(table)[1])
    return parts_of(table, key, kept, source, rules)[1]


def amounts(table: Table, source: Role | Column, series: Ints | None = None) -> Floats:
    """Numbers that are neither blank nor negative: a missing catch is not a zero."""
    values = table.numbers(source, allow_negative=True)
    for index in np.flatnonzero(~is_amount(values))[:1]:
        if np.isnan(values[index]):
            table.fail(index, source, Message("the value is missing. If nothing was caught, write 0."))
        problem = Message("{value:g} cannot be a catch or a weight.", value=float(values[index]))
        table.fail(index, source, problem)
    name_codes(table, table.column(source), values, series)
    return values
