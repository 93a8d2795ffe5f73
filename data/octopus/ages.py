"""Tables by age, with a column an age or a row an age: catches, weights or mortalities."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from data.octopus.catch_tables import AGE, AMOUNT, CLASSES, Calendar, amounts, calendar_of, rows_to_sum
from data.tables.cells.values import (
    UNIT,
    Cell,
    as_text,
    header_key,
    listing,
    number_readings,
    shortened,
    whole_number,
)
from data.tables.meaning.names import SUMMARY
from data.tables.meaning.roles import MONTH, Role
from data.tables.meaning.table import BLANK, Column, Table
from data.tables.series.splits import Rules
from engine.compiled import Floats, Ints
from engine.messages import InputError, Message
from engine.octopus.catch import check_size

# Of a header's key: "5", "age_5", "10+", "5 mois", and R's "X10."
_AGE = re.compile(
    r"(?:(?:catch|age|ages|group|groupe|a|c|n|x) )*(\d{1,3})"
    r"(?: (?:plus|et|and|over|gp|months?|mois|years?|yrs?|ans?))*"
)
_PLUS = re.compile(r"\+|plus|gp\b|over|≥|>=|^X\d+\.$", re.I)
_BARE_PLUS = ("gp", "plus", "plus group", "plusgroup", "groupe plus")
_YEARS, _MONTHS = {"year", "years", "yr", "yrs", "an", "ans"}, {"month", "months", "mois"}
_LENGTHS = {"cm", "mm", "inch", "inches", "length", "lengths", "len", "lngt", "longueur", "fl", "tl"}

Convert = Callable[[Role, Column, Floats], Floats]


class ByAge(NamedTuple):
    values: Floats  # (step, age)
    first_age: int
    calendar: Calendar
    has_plus_group: bool  # the oldest age is marked as one


def age_in(label: Cell) -> int | None:
    if number_readings(label):  # as a spreadsheet formats it: "6,00"
        return whole_number(label, 0, 999)
    match = _AGE.fullmatch(header_key(UNIT.sub(" ", as_text(label)[:200])))
    return int(match[1]) if match else None


def is_bare_plus(label: Cell) -> bool:
    """As "+gp", which follows the last true age."""
    return label == "+" or header_key(as_text(label)) in _BARE_PLUS


def refuse_lengths(labels: list[str]) -> None:
    for label in labels:
        if _LENGTHS & set(header_key(label).split()) or re.fullmatch(r"L_?\d+", label):
            raise InputError(
                "“{label}” is a length, not an age. A cohort analysis needs catches by age: convert the "
                "lengths first, with an age–length key or a growth curve.",
                label=shortened(label),
            )


def by_age(table: Table, rules: Rules, convert: Convert) -> ByAge:
    """`convert` brings a column's values to the unit wanted."""
    calendar = calendar_of(table)
    read = _from_rows if table.has(AGE) else _from_columns
    values, ages, labels = read(table, calendar, rules, convert)
    _check_age_unit(table, labels, calendar, ages[0])
    return ByAge(values, ages[0], calendar, bool(_PLUS.search(labels[len(ages) - 1])))


def _from_columns(
    table: Table, calendar: Calendar, rules: Rules, convert: Convert
) -> tuple[Floats, list[int], list[str]]:
    columns = table.columns(CLASSES)
    refuse_lengths([f"{column.name} ({column.unit})".removesuffix(" ()") for column in columns])
    ages = _ages([column.header for column in columns])
    for column in columns:
        if ages[column.header] is None:
            raise InputError(
                "Column “{column}” is not an age. Head each with its number, such as 5 or 14+.",
                column=column.header[:60],
            )
    ordered = sorted(((ages[column.header] or 0, column) for column in columns), key=lambda pair: pair[0])
    for (younger, before), (older, column) in pairwise(ordered):
        if older != younger + 1:
            raise InputError(
                "Ages must follow one another, but column “{column}” comes after “{before}”.",
                column=column.header[:60],
                before=before.header[:60],
            )
    check_size(calendar.steps, len(columns))
    kept = rows_to_sum(table, calendar, rules, MONTH)
    values = np.zeros((calendar.steps, len(columns)))
    given = np.column_stack([convert(CLASSES, column, amounts(table, column)) for _, column in ordered])
    np.add.at(values, calendar.step[kept], given[kept])
    labels = [column.header for _, column in ordered]
    return values, [age for age, _ in ordered], [*labels, ordered[0][1].unit]


def _from_rows(
    table: Table, calendar: Calendar, rules: Rules, convert: Convert
) -> tuple[Floats, list[int], list[str]]:
    column, cells = table.column(AGE), table.cells(AGE)
    refuse_lengths(
        [
            *map(as_text, list(dict.fromkeys(cells))[:200]),
            f"{column.name} ({column.unit})" * bool(column.unit),
        ]
    )
    found = _ages(list(dict.fromkeys(cells)))
    totals = {cell for cell in found if SUMMARY.match(as_text(cell))}
    for cell in (cell for cell in found if found[cell] is None and cell not in totals):
        problem = Message(
            "“{value}” is not an age. Write its number, such as 5 or 14+.", value=shortened(cell)
        )
        table.fail(cells.index(cell), AGE, BLANK if cell == "" else problem)
    age: Ints = np.array([-1 if found[cell] is None else found[cell] for cell in cells])
    names = {
        known: as_text(cell)
        for cell, known in sorted(found.items(), key=lambda pair: len(as_text(pair[0])))
        if known is not None
    }
    ages = sorted(names)
    check_size(calendar.steps, len(ages))
    for younger, older in pairwise(ages):
        if older != younger + 1:
            raise InputError("Ages must follow one another, but no row has age {age}.", age=younger + 1)
    kept = rows_to_sum(table, calendar, rules, AGE, age) & (age >= 0)
    table.account.rows_left_out.update(table.row_numbers[index] for index in np.flatnonzero(age < 0))
    places = (calendar.step[kept], age[kept] - ages[0])
    values, counts = np.zeros((2, calendar.steps, len(ages)))
    np.add.at(values, places, convert(AMOUNT, table.column(AMOUNT), amounts(table, AMOUNT, age))[kept])
    np.add.at(counts, places, 1)
    if not counts.all():
        absent = (f"{calendar.label(step)} ({ages[place]})" for step, place in np.argwhere(counts == 0))
        table.warn(
            "Some periods have no row for an age, which counts as zero: {places}.", places=listing(absent, 6)
        )
    return values, ages, [*(names[age] for age in ages), column.header]


def _ages(labels: list[Cell]) -> dict[Cell, int | None]:
    ages = {label: age_in(label) for label in labels}
    oldest = max((age for age in ages.values() if age is not None), default=None)
    return {
        label: oldest + 1 if oldest is not None and is_bare_plus(label) else age
        for label, age in ages.items()
    }


def _check_age_unit(table: Table, labels: list[str], calendar: Calendar, first_age: int) -> None:
    """A cohort grows one age older at each step, so both must be in one unit."""
    words = {word for label in labels for word in header_key(label).split()}
    if calendar.first_month is not None and words & _YEARS:
        raise InputError(
            "The ages are in years but the rows are months: a cohort would grow a year older every month. "
            "Sum the rows by year (in a command: --step year), or give ages in months."
        )
    if calendar.first_month is None and words & _MONTHS:
        raise InputError(
            "The ages are in months but the rows are years. Give a row for each month, or ages in years."
        )
    if calendar.first_month is None and first_age >= 10:
        table.warn(
            "The youngest age is {age} years. Check that these are ages, and not lengths.", age=first_age
        )
    table.account.note(
        Message("The rows are years, so ages are taken in years.")
        if calendar.first_month is None
        else Message("The rows are months, so ages are taken in months.")
    )
