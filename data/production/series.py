"""The production file: `year`, `catch`, and `effort` or any number of abundance indices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePath

import numpy as np

from data.production.columns import BIOMASS, ERROR, INDEX, ROLES, choose_columns, warn_of_guesses
from data.production.companions import log_errors, own_time, timing
from data.tables import CATCH, CPUE, EFFORT, YEAR, Column, Format, Table, TableFile, header_key, read_tables
from data.tables.cells.values import listing
from data.tables.layout.reshaping import VALUE_HEADERS
from data.tables.meaning.catches import CATCHES
from data.tables.meaning.labels import Kind
from data.tables.meaning.roles import best_role
from data.tables.series.amounts import units_of
from data.tables.series.splits import Rules
from data.tables.series.totals import effort_rows, yearly_catch
from data.tables.series.yearly import (
    Rows,
    Yearly,
    Years,
    no_common_year,
    on_years,
    only_table_with,
    year_span,
)
from data.tables.spreadsheets import Sheet
from engine.compiled import Ints
from engine.messages import InputError, Message
from engine.production.series import MAX_INDICES, MAX_YEARS, ProductionSeries

_LONGEST_NAME, _LONGEST_UNIT = 80, 20
_RULES = Rules(
    summed=(Kind.PORT, Kind.TRIP, Kind.SORT), apart=(Kind.FLEET, Kind.SERIES), ways=("sum", "apart")
)


@dataclass(frozen=True, eq=False)
class StockRecord:
    """A series and its units, which are "" where the file gives none."""

    series: ProductionSeries
    catch_unit: str = ""
    effort_unit: str = ""


@dataclass(frozen=True)
class _Index:
    name: str
    file: str
    values: Yearly
    errors: Yearly = field(default_factory=dict)
    timing: Yearly = field(default_factory=dict)


def production_format(named: Sequence[str] = ()) -> Format:
    """`named` are headers to take as indices, even those that would be left out."""
    return Format(
        ROLES,
        partial(choose_columns, named=named),
        _record,
        measures=(CATCHES, EFFORT, INDEX, BIOMASS),
        choices=("summed", "apart", "months", "joined"),
    )


def read_production(file: TableFile, named: Sequence[str] = ()) -> StockRecord:
    """Rows come in any order. Years before the first catch, or over one after the last, are left out."""
    return _record(read_tables(file, production_format(named)))


def production_sheet(series: ProductionSeries, notes: tuple[str, ...] = ()) -> Sheet:
    """The series as a production file."""
    effort = {} if series.effort is None else {EFFORT.name: series.effort}
    columns = {YEAR.name: series.years, CATCH.name: series.catch, **effort, **series.indices}
    return Sheet("production", list(columns), list(zip(*columns.values(), strict=True)), notes)


def _record(tables: Sequence[Table]) -> StockRecord:
    _check_count(sum(len(table.columns(INDEX)) for table in tables))
    files = [Years(table, _RULES) for table in tables]
    catch, catch_unit = yearly_catch(files)
    if not any(table.has(EFFORT) or table.has(INDEX) for table in tables):
        raise InputError(
            "Catch alone cannot be fitted: an abundance index or the effort is needed too, in this file or "
            "in another joined to it."
        )
    indices = [index for years in files for index in _indices(years, files)]
    effort, effort_unit = None, ""
    if fished := only_table_with(EFFORT, files):
        rows = effort_rows(fished)
        if any(part.way == "apart" for part in rows.parts):
            indices += _fleet_rates(fished, rows)
        else:
            effort = fished.whole_total(fished.table.column(EFFORT), rows.values, rows.given)
            effort_unit = units_of(fished.table, EFFORT, fished.table.column(EFFORT), weight=False)[0]
    _check_count(len(indices))
    landed = next(years for years in files if years.table.has(CATCHES))
    years = _years_with_catch(landed, catch, indices, effort)
    named = dict(zip(_distinct_names(indices), indices, strict=True))
    for table in tables:
        warn_of_guesses(table)
    catch_errors = _catch_errors(landed, files)
    series = ProductionSeries(
        years,
        on_years(catch, years),
        None if effort is None else on_years(effort, years),
        {name: on_years(index.values, years) for name, index in named.items()},
        notes=tuple(warning for table in tables for warning in table.account.warnings),
        log_errors={name: on_years(index.errors, years) for name, index in named.items() if index.errors},
        timing={name: on_years(index.timing, years) for name, index in named.items() if index.timing},
        catch_log_errors=on_years(catch_errors, years) if catch_errors else None,
    )
    return StockRecord(series, catch_unit[:_LONGEST_UNIT], effort_unit[:_LONGEST_UNIT])


def _check_count(indices: int) -> None:
    if indices > MAX_INDICES:
        raise InputError(
            "There are {count} indices, and the limit is {limit}.", count=indices, limit=MAX_INDICES
        )


def _indices(own: Years, files: Sequence[Years]) -> Iterator[_Index]:
    """A year's catch rates are weighted by their efforts, where the file has those."""
    table = own.table
    for column in table.columns(INDEX):
        time = own_time(table, column)
        dated = Years(table, _RULES, time) if time else own
        rows = dated.rows(column, is_index=True)
        is_rate = table.has(EFFORT) and best_role(column.header, [CPUE])
        weights = table.numbers(EFFORT, allow_negative=True) if is_rate else None
        for count, (part, given) in enumerate(dated.apart(rows), 1):
            _check_count(count)
            years, given = dated.season(column, rows._replace(given=given), whole=False)
            yield _Index(
                _name(table, column, part),
                table.file.name,
                years.mean(rows.values, given, weights),
                log_errors(years, column, rows.values, given, files),
                timing(years, column, given),
            )


def _name(table: Table, column: Column, part: str) -> str:
    if header_key(column.header) in VALUE_HEADERS and not table.has(CATCHES):
        return part or PurePath(table.file.name).stem
    return f"{column.header} {part}".strip()


def _distinct_names(indices: Sequence[_Index]) -> list[str]:
    names = [index.name for index in indices]
    names = [
        f"{index.name} ({index.file})" if names.count(index.name) > 1 else index.name for index in indices
    ]
    if len(set(names)) < len(names) or any(len(name) > _LONGEST_NAME for name in names):
        return [f"{name[:_LONGEST_NAME]} ({n})" for n, name in enumerate(names, 1)]
    return names


def _fleet_rates(years: Years, effort: Rows) -> Iterator[_Index]:
    """Fleets' efforts do not add up. Each fleet's catch over its effort is an index, if the file has none."""
    table = years.table
    if table.has(INDEX) or not table.has(CATCHES):
        table.account.note(
            Message("The efforts are kept apart, so there is no total effort, and none is used.")
        )
        return
    table.account.note(
        Message("The efforts are kept apart: each one gives an index, its catch over its effort.")
    )
    landed = [years.rows(column) for column in table.columns(CATCHES)]
    catch = np.nansum([rows.values for rows in landed], axis=0)
    known = np.any([rows.given for rows in landed], axis=0)
    every = effort._replace(given=known | effort.given)
    for count, (name, given) in enumerate(years.apart(every), 1):
        _check_count(count)
        efforts = years.total(effort.values, given & effort.given)
        caught = years.total(catch, given & known & np.isin(years.moment, years.moment[given & effort.given]))
        rates = {year: caught[year] / total for year, total in efforts.items() if total and year in caught}
        yield _Index(f"{CPUE.name} {name}", table.file.name, rates)


def _catch_errors(years: Years, files: Sequence[Years]) -> Yearly:
    column, *others = years.table.columns(CATCHES)
    if others or not years.table.has(ERROR):
        return {}
    rows = years.rows(column)
    return log_errors(years, column, rows.values, rows.given, files)


def _years_with_catch(landed: Years, catch: Yearly, indices: Sequence[_Index], effort: Yearly | None) -> Ints:
    """From the first catch to the last, and the next year if it has an index."""
    table = landed.table
    if not catch:
        table.fail(0, CATCHES, Message("the catch is missing in every year."))
    first, last = year_span(landed, catch, MAX_YEARS)
    last += any(index.values.get(last + 1, 0) > 0 for index in indices)
    measured = {year for values in (*(index.values for index in indices), effort or {}) for year in values}
    if measured and not any(first <= year <= last for year in measured):
        raise no_common_year(catch, measured)
    if outside := sorted(
        year for year in {*measured, *landed.year.tolist()} - {-1} if not first <= year <= last
    ):
        table.warn(
            Message(
                "The catch is missing in {years}, at the ends of the series, which are left out.",
                years=listing(outside, 6),
            )
        )
    return np.arange(first, last + 1)
