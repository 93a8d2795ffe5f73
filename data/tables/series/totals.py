"""A year's whole catch and whole effort, from any number of rows, columns and files."""

from collections.abc import Sequence

import numpy as np

from data.tables.cells.values import listing, shortened
from data.tables.meaning.catches import CATCHES
from data.tables.meaning.labels import Kind
from data.tables.meaning.roles import EFFORT
from data.tables.meaning.table import Column, Table
from data.tables.meaning.units import kilograms
from data.tables.series.amounts import in_unit, units_of
from data.tables.series.splits import effort_key, is_repeated, joint, leaders
from data.tables.series.yearly import Rows, Yearly, Years
from engine.compiled import Flags
from engine.messages import Message


def yearly_catch(tables: Sequence[Years]) -> tuple[Yearly, str]:
    """The sum of every column of catch, in the first unit that is given, and that unit."""
    sources = [(years, column) for years in tables for column in years.table.columns(CATCHES)]
    units = [
        unit for years, column in sources for unit in dict.fromkeys(units_of(years.table, CATCHES, column))
    ]
    several = len(set(filter(None, units))) > 1 and any(map(kilograms, units))
    unit = next(filter(kilograms if several else None, units), "")
    found: list[tuple[Years, Column, Yearly]] = []
    for years, column in sources:
        table = years.table
        values, given, parts = years.rows(column)
        if several or (len(sources) > 1 and kilograms(unit)):
            values = in_unit(table, CATCHES, column, values, unit)
        table.account.units[column.position] = table.account.units[column.position] or Message(
            "no unit given"
        )
        totals = years.whole_total(column, values, _catch_rows(years, column, Rows(values, given, parts)))
        twin = next(
            (other for other, _, earlier in found if other is not years and _agree(earlier, totals)), None
        )
        if twin:
            table.account.note(
                Message("The catch repeats that of “{file}”, and counts once.", file=twin.table.file.name)
            )
            totals = {year: value for year, value in totals.items() if all(year not in f[2] for f in found)}
        found.append((years, column, totals))
    catch: Yearly = {}
    for _, _, totals in found:
        catch |= {year: catch.get(year, 0.0) + value for year, value in totals.items()}
    if sum(len(totals) for _, _, totals in found) > len(catch):
        _account_for_sum(found, catch)
    return catch, unit if several or len(sources) == 1 or len(set(units) - {""}) == 1 else ""


def _catch_rows(years: Years, column: Column, rows: Rows) -> Flags:
    """Beside a row for each survey the catch is repeated, and counts once."""
    given, parts = rows.given, rows.parts
    for part in parts:
        key = joint(years.moment, *(other.codes for other in parts if other is not part))
        if not is_repeated(rows.values, key, np.flatnonzero(given), part):
            continue
        if part.kind is Kind.SERIES:
            given = np.isin(np.arange(len(given)), leaders(key, np.flatnonzero(given)))
        else:
            years.table.warn(
                Message(
                    "“{column}” is the same for every “{part}”, and was added up. If that is their total, "
                    "pick one of them (in a command: --where).",
                    column=shortened(column.header),
                    part=shortened(part.column.header),
                )
            )
    return given


def _agree(one: Yearly, other: Yearly) -> bool:
    shared = one.keys() & other.keys()
    return bool(shared) and all(abs(one[year] - other[year]) <= 1e-3 * one[year] for year in shared)


def _account_for_sum(found: Sequence[tuple[Years, Column, Yearly]], catch: Yearly) -> None:
    names = listing(column.header for _, column, _ in found)
    table = found[-1][0].table
    summed = Message("The catch is the sum of: {columns}.", columns=names)
    table.account.note(summed) if found[0][0].table is table else table.warn(summed)
    for years, column, totals in found:
        if totals and (absent := sorted(catch.keys() - totals.keys())):
            message = Message(
                "“{column}” has no value in {years}, where it counts as zero.",
                column=shortened(column.header),
                years=listing(absent, 6),
            )
            start = min(totals)
            grew_from_little = absent[-1] < start and totals[start] < catch[start] / 4
            years.table.account.note(message) if grew_from_little else years.table.warn(message)


def effort_rows(years: Years) -> Rows:
    """With each effort on one row only, where the file repeats it for every species."""
    table = years.table
    column = table.column(EFFORT)
    values, given, parts = years.rows(column)
    units = units_of(table, EFFORT, column, weight=False)
    if len(units) > 1 and not any(part.way == "apart" for part in parts):
        table.refuse(mixed_effort_units(units))
    catch = (
        np.nansum(table.matrix(CATCHES, allow_negative=True), axis=1)
        if parts and table.has(CATCHES)
        else None
    )
    key = effort_key(table, years.moment, parts, np.where(given, values, np.nan), catch)
    if any(part.kind is Kind.FLEET and part.way == "sum" for part in parts):
        table.warn(Message("The efforts of different fleets are added up, as if they were in one unit."))
    return Rows(values, np.isin(np.arange(len(table)), leaders(key, np.flatnonzero(given))), parts)


def mixed_effort_units(units: Sequence[str]) -> Message:
    return Message(
        "The effort is in several units ({units}), which cannot be added up. Convert it, or pick the rows "
        "of one (in a command: --where).",
        units=listing(filter(None, dict.fromkeys(units))),
    )


def choose_effort(table: Table) -> None:
    """Among rivals, set aside the columns of text, such as "effort_unit"."""
    columns = table.candidates(EFFORT)
    table.assign(EFFORT, [column for column in columns if table.is_numeric(column)] or columns)
