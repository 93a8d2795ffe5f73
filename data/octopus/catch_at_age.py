"""Catches, weights and mortality for a cohort analysis: tables by age, Lowestoft files or landings."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from data.octopus.ages import ByAge, age_in, by_age, is_bare_plus, refuse_lengths
from data.octopus.catch_tables import (
    AGE,
    AMOUNT,
    CATEGORY,
    CLASSES,
    FLEET,
    FLEET_TOTAL,
    NOT_SUMMED,
    ROLES,
    SUMMED,
    TONNES,
)
from data.octopus.landings import category_place, landings_in
from data.octopus.lowestoft import Content, lowestoft_grid
from data.tables import Format, TableFile, read_table
from data.tables.cells.values import UNIT, header_key, header_words, shortened
from data.tables.meaning.choosing import take_on_a_guess
from data.tables.meaning.names import SUMMARY
from data.tables.meaning.roles import MONTH, QUARTER, Role, best_role
from data.tables.meaning.table import Column, Table
from data.tables.meaning.tags import kind_of
from data.tables.meaning.units import kilograms, multiple
from data.tables.series.amounts import in_unit, units_of
from engine.compiled import Floats
from engine.messages import InputError, Message
from engine.octopus.catch import CatchAtAge
from engine.octopus.sizes import MAX_CATEGORIES, SizeTables

# Beside a column of ages, the words that head the values. FLR calls them "data".
_AMOUNTS: dict[Content, set[str]] = {
    "catch": {"number", "numbers", "n", "canum", "nombre", "effectif", "effectifs", "count", "caught"},
    "weights": {"weight", "weights", "wt", "weca", "poids"},
    "mortality": {"m", "mortality", "natmor", "mortalite"},
}
_ANY_AMOUNT = {"data", "value", "valeur", "catch", "captures"}


def read_catch(file: TableFile, tables: SizeTables) -> CatchAtAge:
    """Any of the formats, told apart by content. `tables` slices landings by category into ages."""
    categories = [category.name for category in tables.categories]
    table = read_table(
        file, replace(CATCH_FORMAT, choose=partial(_choose, content="catch", categories=categories))
    )
    if _is_at_age(table, categories):
        return _catch([table])
    return replace(tables.catch_at_age(landings_in(table, categories)), notes=tuple(table.account.warnings))


def read_weights(file: TableFile, catch: CatchAtAge) -> CatchAtAge:
    """The catch with mean weights in kg, from a Lowestoft file or a table laid out like catch at age."""
    table = read_table(file, WEIGHTS_FORMAT)
    weights = _covering(_weights([table]), catch, file)
    for step, column in np.argwhere((weights == 0) & (catch.numbers > 0)):
        raise InputError(
            "The weight for {when} at age {age} is zero, yet animals were caught.",
            when=catch.step_labels[step],
            age=int(catch.ages[column]),
        )
    if np.array_equal(weights, catch.numbers):
        raise InputError("“{name}” holds the catches themselves, and not their weights.", name=file.name)
    return replace(catch.with_weights(weights), notes=(*catch.notes, *table.account.warnings))


def read_mortality(file: TableFile, catch: CatchAtAge) -> tuple[tuple[float, ...], ...]:
    """Natural mortality for each of the catch's steps and ages, from a file laid out like the weights."""
    return tuple(
        map(tuple, _covering(_mortality([read_table(file, MORTALITY_FORMAT)]), catch, file).tolist())
    )


def _covering(found: ByAge, catch: CatchAtAge, file: TableFile) -> Floats:
    """The values at the catch's steps and ages; the file may have more."""
    rows = {found.calendar.label(step): step for step in range(found.calendar.steps)}
    for label in catch.step_labels:
        if label not in rows:
            raise InputError("“{name}” has no row for {when}.", name=file.name, when=label)
    for age in np.setdiff1d(catch.ages, found.first_age + np.arange(found.values.shape[1])):
        raise InputError("“{name}” has no column for age {age}.", name=file.name, age=int(age))
    return found.values[[rows[label] for label in catch.step_labels]][:, catch.ages - found.first_age]


def _choose(tables: Sequence[Table], content: Content, categories: Sequence[str] = ()) -> None:
    """Take every column headed by an age or a category, so that a faulty one is reported and not skipped."""
    table = tables[0]
    table.assign(
        MONTH, [column for column in table.candidates(MONTH) if age_in(column.header) is None]
    )  # not "5 mois"
    if table.has(MONTH):
        table.assign(QUARTER, [])
    if content != "catch":
        table.assign(FLEET, [])  # weights and rates do not add up, so one fleet must be picked
    table.assign(AMOUNT, [])
    free = table.open_to(CLASSES, TONNES, CATEGORY)
    named = [
        column
        for column in free
        if age_in(column.header) is not None
        or is_bare_plus(column.header)
        or category_place(UNIT.sub("", column.header).strip(), categories) is not None
    ]
    numbers = [
        column
        for column in free
        if table.is_numeric(column)
        and not kind_of(table, column)
        and not SUMMARY.fullmatch(header_key(column.name))
    ]
    if not (named or table.has(AGE) or table.has(CATEGORY)):
        table.assign(AGE, [column for column in table.unused() if _holds_ages(table, column)][:1])
    if table.has(AGE) and not table.has(CLASSES):
        _choose_amount(table, [column for column in numbers if column not in table.columns(AGE)], content)
        return
    others = [column for column in numbers if not best_role(column.header, ROLES)]
    if named or not table.has(CATEGORY):
        table.assign(CLASSES, sorted({*named, *others}, key=lambda column: column.position))
    if named:
        table.assign(TONNES, [])


def _holds_ages(table: Table, column: Column) -> bool:
    """For a column with no header, or one such as "age (years)" or "age/year"."""
    words = set(header_words(table.headers[column.position]))
    cells = set(table.cells(column))
    unnamed = (
        not words
        and 1 < len(cells) < len(table)
        and all(age_in(c) is not None or is_bare_plus(c) for c in cells)
    )
    return unnamed or bool(words & {"age", "ages"})


def _choose_amount(table: Table, numbers: list[Column], content: Content) -> None:
    others = {word for name, words in _AMOUNTS.items() if name != content for word in words}
    numbers = [column for column in numbers if not others & set(header_words(column.name))]
    for words in (_AMOUNTS[content], _ANY_AMOUNT):
        numbers = [column for column in numbers if words & set(header_words(column.header))] or numbers
    for role in (TONNES, CATEGORY, FLEET_TOTAL):
        table.assign(role, [])
    table.assign(AMOUNT, numbers)
    if not any((_AMOUNTS[content] | _ANY_AMOUNT) & set(header_words(column.header)) for column in numbers):
        take_on_a_guess(table, AMOUNT, numbers)


def _is_at_age(table: Table, categories: Sequence[str]) -> bool:
    if table.has(AGE) or table.has(CATEGORY):
        return table.has(AGE)
    names = [column.name for column in table.columns(CLASSES)]
    known = sum(category_place(name, categories) is not None for name in names)
    if not known:
        refuse_lengths([header for header in table.headers if age_in(header) is None])
    if not names:
        raise InputError(
            "No ages or categories were found. Give each a column, or have columns “age” and “number”, "
            "or “category” and “tonnes”."
        )
    return sum(age_in(name) is not None for name in names) > known


def _catch(tables: Sequence[Table]) -> CatchAtAge:
    table = tables[0]
    role = AMOUNT if table.has(AGE) else CLASSES
    unit = _animals_per_unit(table, role, table.column(role))
    found = by_age(
        table, SUMMED, lambda role, column, values: values * (_animals_per_unit(table, role, column) / unit)
    )
    table.account.totals[Message("Animals caught")] = found.calendar.by_year(unit * found.values.sum(axis=1))
    return CatchAtAge(
        found.values,
        found.first_age,
        found.calendar.first_year,
        found.calendar.first_month,
        animals_per_unit=unit,
        marked_plus_group=found.has_plus_group,
        notes=tuple(table.account.warnings),
    )


def _animals_per_unit(table: Table, role: Role, column: Column) -> int:
    units = units_of(table, role, column)
    if any(map(kilograms, set(units))):
        table.refuse(
            "Column “{column}” is a weight ({unit}), and a cohort analysis needs numbers of animals.",
            column=column.label,
            unit=shortened(units[0]),
        )
    return int(multiple(units[0] or (column.header if role is AMOUNT else ""))[0])


def _weights(tables: Sequence[Table]) -> ByAge:
    def in_kilograms(role: Role, column: Column, values: Floats) -> Floats:
        if not column.unit and header_words(column.header)[-1:] == ["g"]:
            column = replace(column, unit="g")
        return in_unit(tables[0], role, column, values, "kg")

    return _one_value_each(tables[0], in_kilograms)


def _mortality(tables: Sequence[Table]) -> ByAge:
    return _one_value_each(tables[0], lambda role, column, values: values)


def _one_value_each(table: Table, convert: Callable[[Role, Column, Floats], Floats]) -> ByAge:
    table.column(AMOUNT if table.has(AGE) else CLASSES)
    found = by_age(table, NOT_SUMMED, convert)
    if len(np.unique(found.calendar.moment)) > found.calendar.steps:
        raise InputError(
            "“{name}” must have one row for each month or year of the catches.", name=table.file.name
        )
    return found


def _catch_or_landings(tables: Sequence[Table]) -> None:
    """For a preview, which does not know the user's categories: those in the file stand for them."""
    table = tables[0]
    names = (
        table.text(CATEGORY) if table.has(CATEGORY) else [column.name for column in table.columns(CLASSES)]
    )
    categories = [name for name in dict.fromkeys(names) if table.has(CATEGORY) or age_in(name) is None][
        :MAX_CATEGORIES
    ]
    _catch(tables) if _is_at_age(table, categories) else landings_in(table, categories)


def _format(content: Content, interpret: Callable[[Sequence[Table]], object]) -> Format:
    roles = (
        ROLES
        if content == "catch"
        else [role for role in ROLES if role not in (CATEGORY, TONNES, FLEET_TOTAL)]
    )
    return Format(
        roles,
        partial(_choose, content=content),
        interpret,
        choices=("summed", "step") if content == "catch" else (),
        own_grid=partial(lowestoft_grid, content=content),
    )


CATCH_FORMAT = _format("catch", _catch_or_landings)
WEIGHTS_FORMAT = _format("weights", _weights)
MORTALITY_FORMAT = _format("mortality", _mortality)
