"""Monthly landings by commercial category and fleet: a column a category, or a row a category."""

from collections.abc import Sequence

import numpy as np

from data.octopus.catch_tables import (
    CATEGORY,
    CLASSES,
    FLEET_TOTAL,
    NOT_SUMMED,
    SUMMED,
    TONNES,
    amounts,
    calendar_of,
    fleets_of,
    rows_to_sum,
)
from data.tables.cells.values import header_key
from data.tables.meaning.roles import MONTH, Role
from data.tables.meaning.table import Column, Table
from data.tables.series.amounts import in_unit
from engine.compiled import Flags, Floats, Ints
from engine.messages import InputError, Message
from engine.octopus.sizes import Landings

_OTHER_NAMES = {"pulpo": "t 10"}  # Table 1


def landings_in(table: Table, categories: Sequence[str]) -> Landings:
    """With a `fleet_total` column, the categories are a sample, raised to it by fleet and month."""
    calendar = calendar_of(table)
    fleets, fleet = fleets_of(table)
    tonnes = np.zeros((len(fleets), calendar.steps, len(categories)))
    rules = NOT_SUMMED if table.has(FLEET_TOTAL) else SUMMED
    if table.has(CATEGORY):
        category = _categories_by_row(table, categories)
        kept = rows_to_sum(table, calendar, rules, CATEGORY, category)
        np.add.at(tonnes, (fleet, calendar.step, category), _tonnes(table, TONNES, series=category) * kept)
    else:
        columns = _categories_by_column(table, categories)
        kept = rows_to_sum(table, calendar, rules, MONTH)
        for place, column in columns.items():
            np.add.at(tonnes[..., place], (fleet, calendar.step), _tonnes(table, CLASSES, column) * kept)
    if calendar.first_month is None:
        raise InputError("Landings by category need a month on each row.")
    if table.has(FLEET_TOTAL):
        tonnes *= _raising_factors(table, tonnes.sum(axis=2), fleet, calendar.step, kept)[..., None]
    table.account.totals[Message(TONNES.label)] = calendar.by_year(tonnes.sum(axis=(0, 2)))
    return Landings(tonnes, fleets, tuple(categories), calendar.first_year, calendar.first_month)


def category_place(name: str, categories: Sequence[str]) -> int | None:
    """As written, or else without regard to case, accents and spaces."""
    if name in categories:
        return categories.index(name)
    keys, key = [header_key(category) for category in categories], header_key(name)
    key = key if key in keys else _OTHER_NAMES.get(key, key)
    return keys.index(key) if key and keys.count(key) == 1 else None


def _categories_by_row(table: Table, categories: Sequence[str]) -> Ints:
    names = table.text(CATEGORY)
    places = {}
    for name in dict.fromkeys(names):
        places[name] = category_place(name, categories)
        if places[name] is None:
            problem = Message(
                "“{name}” is not in the category table ({known}).", name=name, known=", ".join(categories)
            )
            table.fail(names.index(name), CATEGORY, problem)
    return np.array([places[name] for name in names])


def _categories_by_column(table: Table, categories: Sequence[str]) -> dict[int, Column]:
    columns: dict[int, Column] = {}
    for column in table.columns(CLASSES):
        place = category_place(column.name, categories)
        if place is None:
            raise InputError(
                "Column “{column}” is neither an age nor in the category table ({known}).",
                column=column.header[:60],
                known=", ".join(categories),
            )
        if columns.setdefault(place, column) is not column:
            raise InputError("Two columns hold the category “{name}”.", name=categories[place])
    return columns


def _tonnes(table: Table, role: Role, column: Column | None = None, series: Ints | None = None) -> Floats:
    column = column or table.column(role)
    return in_unit(table, role, column, amounts(table, column, series), "t")


def _raising_factors(table: Table, sampled: Floats, fleet: Ints, step: Ints, kept: Flags) -> Floats:
    """(fleet, month)"""
    given, totals = _tonnes(table, FLEET_TOTAL) * kept, np.zeros_like(sampled)
    totals[fleet, step] = given
    for wrong, problem in (
        (
            totals[fleet, step] != given,
            Message("a fleet has one total a month, repeated on each of its rows."),
        ),
        (
            (sampled[fleet, step] == 0) & (given > 0),
            Message("no category was sampled, so this total cannot be shared out."),
        ),
        (sampled[fleet, step] > 1.01 * given, Message("the total is less than the sum of its categories.")),
    ):
        for index in np.flatnonzero(wrong)[:1]:
            table.fail(index, FLEET_TOTAL, problem)
    return np.divide(totals, sampled, out=np.zeros_like(totals), where=sampled > 0)
