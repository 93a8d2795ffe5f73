"""A column's unit, wherever the file gives it, and weights converted between units."""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from data.tables.account import Answer
from data.tables.cells.values import as_text, header_key, header_words, listing, shortened
from data.tables.meaning.names import is_called, squeezed
from data.tables.meaning.roles import EFFORT, Role
from data.tables.meaning.table import Column, Table
from data.tables.meaning.units import is_description, kilograms, over, unit_in_name
from data.vocabulary import Term
from engine.compiled import Floats
from engine.messages import Message

_PERIODS = ("year", "yr", "y", "an", "month", "mois", "quarter", "trimestre")


def units_of(table: Table, role: Role, column: Column, *, weight: bool = True) -> list[str]:
    """Each row's unit, or one for all: the user's, the header's, or that in a column of units; else ""."""
    unit = dict(table.file.units).get(role.name) or column.unit
    if weight and is_description(unit):
        unit = unit_in_name(column.header)
    units = [unit]
    if not unit and (source := _column_of_units(table, column, weight)):
        units = list(map(as_text, table.cells(source)))
        units = list(given) if len(given := set(units) - {""}) == 1 else units
        table.account.units[source.position] = Message("the unit of “{column}”", column=column.label)
    table.account.units[column.position] = shortened(", ".join(filter(None, dict.fromkeys(units))))
    return units


def _column_of_units(table: Table, column: Column, weight: bool) -> Column | None:
    own, key = set(header_words(column.name)), squeezed(column.header)
    general = None
    for other in table.unused():
        words = set(header_words(other.header))
        if squeezed(other.header) == ("eff1type" if key == "eff1" else f"{key}unit"):  # the first is ICCAT's
            return other
        rest = {word for word in words if not is_called(word, Term.UNIT)}
        if rest == words or table.is_numeric(other):
            continue
        if rest and (rest <= own or own <= rest) and rest != {"fishing"}:
            return other
        if weight and not general and is_called(other.header, Term.UNIT):
            is_weight = any(kilograms(over(as_text(cell))[0]) for cell in list(set(table.cells(other)))[:50])
            general = other if is_weight else None
    return general


def in_unit(table: Table, role: Role, column: Column, values: Floats, target: str) -> Floats:
    """Weights, or weights for each unit of effort, in `target`. With no unit given they are in it already."""
    units = [over(unit)[0] if "/" in target else unit for unit in units_of(table, role, column)]
    weight, factors = over(target)[0], {}
    for unit in dict.fromkeys(units):
        own, wanted = kilograms(unit) or kilograms(_without_time(unit)), kilograms(weight)
        factors[unit] = own / wanted if own and wanted else 1.0
        if unit in ("", target) or (own and wanted):
            continue
        if len(units) == 1 or not np.isnan(values[[other == unit for other in units]]).all():
            text = Message(
                "Column “{column}” is in “{unit}”, which cannot be converted to {target}. "
                "Convert it, or say which unit it is in (in a command: --unit {name}=kg).",
                column=column.label,
                unit=shortened(unit),
                target=shortened(weight),
                name=role.name,
            )
            table.ask(text, [Answer(each, {"units": ((role.name, each),)}) for each in ("kg", "t", "lb")])
    said = table.account.units[column.position]
    if not any(units):
        said = taken_as(target)
    elif set(factors.values()) != {1.0}:
        said = Message("{unit}, converted to {target}", unit=said, target=weight)
    table.account.units[column.position] = said
    with np.errstate(over="ignore"):
        converted = values * np.array([factors[unit] for unit in units])
    for index in np.flatnonzero(np.isinf(converted))[:1]:
        table.fail(index, column, too_extreme(values[index]))
    return converted


def taken_as(unit: str) -> Message:
    return Message("taken as kg a unit of effort") if "/" in unit else Message("taken as {unit}", unit=unit)


def refuse_mixed_efforts(table: Table, units: Sequence[str]) -> NoReturn:
    names = list(filter(None, dict.fromkeys(units)))
    text = Message(
        "The effort is in several units ({units}), which cannot be added up. Convert it, or pick the rows "
        "of one (in a command: --where).",
        units=listing(names),
    )
    source = _column_of_units(table, table.column(EFFORT), weight=False)
    table.ask(text, [Answer(name, {"where": ((source.header, name),)}) for name in names] if source else [])


def too_extreme(value: float) -> Message:
    return Message("{value:g} is too large or too small. Use another unit.", value=float(value))


def _without_time(unit: str) -> str:
    """A catch in "t/year" is in tonnes."""
    above, below = over(unit)
    return above if header_key(below) in _PERIODS else ""
