"""A year's whole catch and whole effort, from any number of rows, columns and files."""

from collections.abc import Sequence

import numpy as np

from data.tables.account import Answer
from data.tables.cells.values import listing, shortened
from data.tables.meaning.choosing import look_alike
from data.tables.meaning.roles import CATCHES, EFFORT
from data.tables.meaning.table import Column, choosing
from data.tables.meaning.units import kilograms
from data.tables.series.amounts import in_unit, refuse_mixed_efforts, units_of
from data.tables.series.splits import effort_key, is_repeated, is_their_total, joint, leaders
from data.tables.series.yearly import Rows, Yearly, Years
from data.vocabulary import Kind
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
        earlier = [(other, each) for other, _, each in found if other is not years]
        if twin := next((other for other, each in earlier if _agree(each, totals)), None):
            table.account.note(
                Message("The catch repeats that of “{file}”, and counts once.", file=twin.table.file.name)
            )
            totals = {year: value for year, value in totals.items() if all(year not in f[2] for f in found)}
        for other, each in earlier:
            _doubt_two_files(years, totals, other, each)
        found.append((years, column, totals))
    catch: Yearly = {}
    for _, _, totals in found:
        catch |= {year: catch.get(year, 0.0) + value for year, value in totals.items()}
    if sum(len(totals) for _, _, totals in found) > len(catch):
        _account_for_sum(found, catch)
    sources[0][0].table.account.totals[Message(CATCHES.label)] = catch
    return catch, unit if several or len(sources) == 1 or len(set(units) - {""}) == 1 else ""


def _doubt_two_files(years: Years, catch: Yearly, other: Years, earlier: Yearly) -> None:
    """Two files' catches for the same years may be two fleets', or two versions."""
    table, shared = years.table, sorted(catch.keys() & earlier.keys())
    if not shared or table.is_chosen(CATCHES):
        return
    summed = Answer(Message("All, added up"), choosing(CATCHES, table.columns(CATCHES)))
    unused = Answer(Message("Leave this one out"), choosing(CATCHES, []))
    names = {"column": listing(c.header for c in table.columns(CATCHES)), "file": other.table.file.name}
    if not table.file.is_accepted and look_alike(
        *(np.array([each[year] for year in shared]) for each in (catch, earlier))
    ):
        text = Message("“{column}” is close to the catch of “{file}”. Is it another version of it?", **names)
        table.ask(text, (unused, summed))
    table.guess(Message("“{column}” is added to the catch of “{file}”.", **names), summed.choices, unused)


def _catch_rows(years: Years, column: Column, rows: Rows) -> Flags:
    """Beside a row for each survey the catch is repeated, and counts once."""
    given, parts = rows.given, rows.parts
    for part in parts:
        key = joint(years.moment, *(other.codes for other in parts if other is not part))
        by_trip = any(other.kind is Kind.TRIP for other in parts if other is not part)
        if is_repeated(rows.values, key, np.flatnonzero(given), part) and (
            part.kind is Kind.SERIES
            or is_their_total(years.table, CATCHES, column, part.column, by_trip=by_trip)
        ):
            given = np.isin(np.arange(len(given)), leaders(key, np.flatnonzero(given)))
    return given


def _agree(one: Yearly, other: Yearly) -> bool:
    shared = one.keys() & other.keys()
    return bool(shared) and all(abs(one[year] - other[year]) <= 1e-3 * one[year] for year in shared)


def _account_for_sum(found: Sequence[tuple[Years, Column, Yearly]], catch: Yearly) -> None:
    names = listing(column.header for _, column, _ in found)
    table = found[-1][0].table
    table.account.note(Message("The catch is the sum of: {columns}.", columns=names))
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
        refuse_mixed_efforts(table, units)
    catch = (
        np.nansum(table.matrix(CATCHES, allow_negative=True), axis=1)
        if parts and table.has(CATCHES)
        else None
    )
    key = effort_key(table, years.moment, parts, np.where(given, values, np.nan), catch)
    if any(part.kind is Kind.FLEET and part.way == "sum" for part in parts):
        table.warn(Message("The efforts of different fleets are added up, as if they were in one unit."))
    return Rows(values, np.isin(np.arange(len(table)), leaders(key, np.flatnonzero(given))), parts)
