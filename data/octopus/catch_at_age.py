"""Catches for a cohort analysis: a table at age, a Lowestoft file, or landings by category."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from data.octopus import lowestoft
from data.octopus.catch_tables import CATEGORY, CLASSES, ROLES, TONNES, amounts, calendar_of, fleets_of
from data.octopus.landings import category_place, landings_in
from data.tables import MONTH, Format, Table, TableFile, header_key, preview, read_table
from data.tables.cells import number_readings
from data.tables.roles import UNIT
from engine.messages import InputError
from engine.octopus.catch import CatchAtAge, check_size
from engine.octopus.sizes import SizeTables

# Of a header's key: "5", "age_5", "10+", "5 mois", and R's "X10."
_AGE = re.compile(
    r"(?:(?:catch|age|ages|group|groupe|a|c|n|x) )*(\d{1,3})(?: (?:plus|gp|months?|mois|years?|ans?))*"
)
_THOUSANDS = {"thousands", "milliers", "000", "1000", "000 s"}

CATCH_FORMAT = WEIGHTS_FORMAT = MORTALITY_FORMAT = Format(ROLES)


def read_catch(file: TableFile, tables: SizeTables) -> CatchAtAge:
    """Any of the three formats, told apart by content. `tables` slices landings by category into ages."""
    if lowestoft.is_lowestoft(file):
        found = _lowestoft(file, lowestoft.CATCH_NUMBERS)
        return replace(found, animals_per_unit=1000)  # the format's convention
    categories = [category.name for category in tables.categories]
    table = _read(file, categories)
    if table.has(CATEGORY) or not _is_at_age(table, categories):
        return tables.catch_at_age(landings_in(table, categories))
    in_thousands = header_key(table.column(CLASSES).unit) in _THOUSANDS
    return replace(_at_age(table), animals_per_unit=1000 if in_thousands else 1)


def read_weights(file: TableFile, catch: CatchAtAge) -> CatchAtAge:
    """The catch with mean weights in kg, from a Lowestoft file or a table laid out like catch at age."""
    if lowestoft.is_lowestoft(file):
        found = _lowestoft(file, lowestoft.CATCH_WEIGHTS, lowestoft.STOCK_WEIGHTS)
    else:
        table = _read(file, [])
        found = _at_age(table)
        table.require_unique(table.periods().step.tolist(), MONTH)
        if header_key(table.column(CLASSES).unit) == "g":
            found = replace(found, numbers=found.numbers / 1000)
    rows = {label: row for row, label in enumerate(found.step_labels)}
    for label in catch.step_labels:
        if label not in rows:
            raise InputError("The weights have no row for {when}.", when=label)
    for age in np.setdiff1d(catch.ages, found.ages):
        raise InputError("The weights have no column for age {age}.", age=int(age))
    weights = found.numbers[[rows[label] for label in catch.step_labels]][:, catch.ages - found.first_age]
    for step, column in np.argwhere((weights == 0) & (catch.numbers > 0)):
        raise InputError(
            "The weight for {when} at age {age} is zero, yet animals were caught.",
            when=catch.step_labels[step],
            age=int(catch.ages[column]),
        )
    return catch.with_weights(weights)


def read_mortality(file: TableFile, catch: CatchAtAge) -> tuple[tuple[float, ...], ...]:
    """Natural mortality for each of the catch's steps and ages."""
    found = lowestoft.read_lowestoft(file)
    values = found.values[catch.step_years - found.first_year][:, catch.ages - found.first_age]
    return tuple(map(tuple, values.tolist()))


def _lowestoft(file: TableFile, *kinds: int) -> CatchAtAge:
    table = lowestoft.read_lowestoft(file)
    if table.kind not in kinds:
        raise InputError(
            "“{name}” is a Lowestoft file of kind {kind}. Catch in numbers is kind 2; weights are 3 or 4.",
            name=file.name,
            kind=table.kind,
        )
    return CatchAtAge(table.values, table.first_age, table.first_year)


def _age(header: str) -> int | None:
    for value in number_readings(header).values():  # as a spreadsheet formats it: "6,00"
        if value.is_integer() and 0 <= value < 1000:
            return int(value)
    match = _AGE.fullmatch(header_key(UNIT.sub(" ", header[:200])))
    return int(match[1]) if match else None


def _read(file: TableFile, categories: list[str]) -> Table:
    """Take every column headed by an age or a category, so that a faulty one is reported and not skipped."""
    chosen = dict(file.columns)
    if CLASSES.name not in chosen:
        shown = preview(file, ROLES)
        taken = {position for positions in chosen.values() for position in positions}
        named = [
            position
            for position, header in enumerate(shown.headers)
            if _age(header) is not None
            or category_place(UNIT.sub("", header).strip(), categories) is not None
        ]
        classes = tuple(sorted({*named, *shown.columns[CLASSES.name]} - taken))
        if named:
            file = replace(file, columns=(*{TONNES.name: (), **chosen}.items(), (CLASSES.name, classes)))
    table = read_table(file, ROLES)
    if not (table.has(CLASSES) or table.has(CATEGORY)):
        raise InputError(
            "No ages or categories were found. Give each a column, or have columns “category” and “tonnes”."
        )
    return table


def _is_at_age(table: Table, categories: list[str]) -> bool:
    names = [column.name for column in table.columns(CLASSES)]
    ages = sum(_age(name) is not None for name in names)
    return ages > sum(category_place(name, categories) is not None for name in names)


def _at_age(table: Table) -> CatchAtAge:
    columns = []
    for column in table.columns(CLASSES):
        age = _age(column.header)
        if age is None:
            raise InputError(
                "Column “{column}” is not an age. Head each with its number, such as 5 or 14+.",
                column=column.header[:60],
            )
        columns.append((age, column))
    columns.sort(key=lambda pair: pair[0])
    for (younger, before), (older, column) in pairwise(columns):
        if older != younger + 1:
            raise InputError(
                "Ages must follow one another, but column “{column}” comes after “{before}”.",
                column=column.header[:60],
                before=before.header[:60],
            )
    calendar = calendar_of(table)
    check_size(calendar.steps, len(columns))
    table.require_unique(zip(fleets_of(table)[1], calendar.step, strict=True), MONTH)
    numbers = np.zeros((calendar.steps, len(columns)))
    np.add.at(numbers, calendar.step, np.column_stack([amounts(table, column) for _, column in columns]))
    return CatchAtAge(numbers, columns[0][0], calendar.first_year, calendar.first_month)
