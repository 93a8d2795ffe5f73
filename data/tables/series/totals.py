"""A year's whole catch and whole effort, from any number of rows, columns and files."""

from collections.abc import Sequence

import numpy as np

from data.tables.account import Answer
from data.tables.cells.values import listing
from data.tables.meaning.choosing import look_alike
from data.tables.meaning.roles import CATCHES, EFFORT
from data.tables.meaning.table import Column, choosing
from data.tables.meaning.units import kilograms
from data.tables.series.amounts import in_unit, refuse_mixed_efforts, units_of
from data.tables.series.splits import (
    effort_key,
    is_repeated,
    is_their_total,
    joint,
    leaders,
    without_sums,
)
from data.tables.series.yearly import Rows, Yearly, Years, on_years
from data.vocabulary import Kind
from engine.compiled import Flags
from engine.messages import Message, translatable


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
        rows = years.rows(column)
        if several or (len(sources) > 1 and kilograms(unit)):
            rows = rows._replace(values=in_unit(table, CATCHES, column, rows.values, unit))
        if not table.account.units[column.position]:
            table.account.units[column.position] = Message("no unit given")
        totals = years.whole_total(column, rows.values, _catch_rows(years, column, rows))
        earlier = [(other, each) for other, _, each in found if other is not years]
        if twin := next((other for other, each in earlier if _agree(each, totals)), None):
            table.note("The catch repeats that of “{file}”, and counts once.", file=twin.table.file.name)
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
    table, shared = years.table, np.intersect1d(list(catch), list(earlier))
    if not len(shared) or table.is_chosen(CATCHES):
        return
    summed = Answer(Message("All, added up"), choosing(CATCHES, table.columns(CATCHES)))
    unused = Answer(Message("Leave this one out"), choosing(CATCHES, []))
    names = {"column": listing(c.header for c in table.columns(CATCHES)), "file": other.table.file.name}
    if look_alike(on_years(catch, shared), on_years(earlier, shared)) and not table.file.is_accepted:
        text = Message("“{column}” is close to the catch of “{file}”. Is it another version of it?", **names)
        table.ask(text, (unused, summed))
    table.guess(Message("“{column}” is added to the catch of “{file}”.", **names), summed.choices, unused)


def _catch_rows(years: Years, column: Column, rows: Rows) -> Flags:
    """Beside a row for each survey the catch is repeated, and counts once."""
    given, parts = without_sums(years.table, CATCHES, years.moment, *rows), rows.parts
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
    found[-1][0].table.note("The catch is the sum of: {columns}.", columns=names)
    for years, column, totals in found:
        if totals and (absent := sorted(catch.keys() - totals.keys())):
            text = translatable("“{column}” has no value in {years}, where it counts as zero.")
            start = min(totals)
            grew_from_little = absent[-1] < start and totals[start] < catch[start] / 4
            say = years.table.note if grew_from_little else years.table.warn
            say(text, column=column.label, years=listing(absent, 6))


def effort_rows(years: Years) -> Rows:
    """With each effort on one row only, where the file repeats it for every species."""
    table = years.table
    column = table.column(EFFORT)
    values, given, parts = years.rows(column)
    given = without_sums(table, EFFORT, years.moment, values, given, parts)
    units = units_of(table, EFFORT, column, weight=False)
    if len(units) > 1 and not any(part.way == "apart" for part in parts):
        refuse_mixed_efforts(table, units)
    key = effort_key(table, years.moment, parts, np.where(given, values, np.nan))
    if any(part.kind is Kind.FLEET and part.way == "sum" for part in parts):
        table.warn("The efforts of different fleets are added up, as if they were in one unit.")
    return Rows(values, np.isin(np.arange(len(table)), leaders(key, np.flatnonzero(given))), parts)
