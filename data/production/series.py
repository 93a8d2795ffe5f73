"""The production file: `year`, `catch`, and `effort` or any number of abundance indices."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from data.production.columns import (
    BIOMASS,
    ENVIRONMENT,
    ERROR,
    INDEX,
    ROLES,
    ask_for_a_measure,
    choose_columns,
    drivers,
    warn_of_estimates,
)
from data.production.companions import log_errors
from data.production.indices import (
    LONGEST_NAME,
    RULES,
    Index,
    check_count,
    distinct_names,
    each_once,
    fleet_rates,
    indices_in,
)
from data.spreadsheets import Sheet
from data.tables import Format, TableFile, read_tables
from data.tables.cells.values import listing
from data.tables.meaning.roles import CATCH, CATCHES, EFFORT, YEAR
from data.tables.meaning.table import Table
from data.tables.series.amounts import units_of
from data.tables.series.totals import effort_rows, yearly_catch
from data.tables.series.yearly import (
    Yearly,
    Years,
    no_common_year,
    on_years,
    only_table_with,
    year_span,
)
from engine.compiled import Ints
from engine.messages import Message
from engine.production.series import MAX_YEARS, ProductionSeries

_LONGEST_UNIT = 20


@dataclass(frozen=True, eq=False)
class StockRecord:
    """A series and its units, which are "" where the file gives none."""

    series: ProductionSeries
    catch_unit: str = ""
    effort_unit: str = ""
    drivers: tuple[str, ...] = ()  # the names of the columns that could be an environmental driver


def production_format(named: Sequence[str] = (), environment: str | None = None) -> Format:
    """`named` are headers to take as indices, even those that would be left out. `environment` is the
    header of an environmental driver, or the name of its file without the extension.
    """
    return Format(
        ROLES,
        partial(choose_columns, named=named, environment=environment),
        partial(_record, asked=named),
        measures=(CATCHES, EFFORT, INDEX, BIOMASS),
        choices=("summed", "apart", "months", "repeated", "joined"),
    )


def read_production(
    file: TableFile, named: Sequence[str] = (), environment: str | None = None
) -> StockRecord:
    """Rows come in any order. Years before the first catch, or over one after the last, are left out."""
    return _record(read_tables(file, production_format(named, environment)), named)


def production_sheet(series: ProductionSeries, notes: tuple[str, ...] = ()) -> Sheet:
    """The series as a production file."""
    effort = {} if series.effort is None else {EFFORT.name: series.effort}
    columns = {YEAR.name: series.years, CATCH.name: series.catch, **effort, **series.indices}
    return Sheet("production", list(columns), list(zip(*columns.values(), strict=True)), notes)


def _record(tables: Sequence[Table], asked: Sequence[str]) -> StockRecord:
    check_count(sum(len(table.columns(INDEX)) for table in tables))
    files = [Years(table, RULES) for table in tables]
    catch, catch_unit = yearly_catch(files)
    if not any(table.has(EFFORT) or table.has(INDEX) for table in tables):
        ask_for_a_measure(tables)
    indices = each_once([index for years in files for index in indices_in(years, files)], asked, tables[0])
    effort, effort_unit = None, ""
    if fished := only_table_with(EFFORT, files):
        rows = effort_rows(fished)
        if any(part.way == "apart" for part in rows.parts):
            indices += fleet_rates(fished, rows, files)
        else:
            effort = fished.whole_total(fished.table.column(EFFORT), rows.values, rows.given)
            effort_unit = units_of(fished.table, EFFORT, fished.table.column(EFFORT), weight=False)[0]
    check_count(len(indices))
    landed = next(years for years in files if years.table.has(CATCHES))
    years = _years_with_catch(landed, catch, indices, effort)
    named = dict(zip(distinct_names(indices), indices, strict=True))
    for table in tables:
        warn_of_estimates(table)
    catch_errors = _catch_errors(landed, files)
    driver, environment = _environment(files)
    totals: dict[Message | str, Yearly | None] = {
        Message(EFFORT.label): effort,
        **{name: i.values for name, i in named.items()},
        driver: environment,
    }
    landed.table.account.totals |= {name: values for name, values in totals.items() if values}
    series = ProductionSeries(
        years,
        on_years(catch, years),
        None if effort is None else on_years(effort, years),
        {name: on_years(index.values, years) for name, index in named.items()},
        notes=tuple(warning for table in tables for warning in table.account.warnings),
        log_errors={name: on_years(index.errors, years) for name, index in named.items() if index.errors},
        timing={name: on_years(index.timing, years) for name, index in named.items() if index.timing},
        catch_log_errors=on_years(catch_errors, years) if catch_errors else None,
        commercial={name: i.is_commercial for name, i in named.items() if i.is_commercial is not None},
        environment=on_years(environment, years) if driver else None,
        environment_name=driver,
    )
    return StockRecord(
        series,
        catch_unit[:_LONGEST_UNIT],
        effort_unit[:_LONGEST_UNIT],
        tuple(name for table in tables for name in drivers(table)),
    )


def _environment(files: Sequence[Years]) -> tuple[str, Yearly]:
    """The driver's name and its yearly means."""
    if not (years := only_table_with(ENVIRONMENT, files)):
        return "", {}
    name, column = next(iter(drivers(years.table).items()))
    rows = years.rows(column, signed=True)
    season, given = years.season(column, rows, whole=True)
    return name[:LONGEST_NAME], season.mean(rows.values, given)


def _catch_errors(years: Years, files: Sequence[Years]) -> Yearly:
    column, *others = years.table.columns(CATCHES)
    if others or not years.table.has(ERROR):
        return {}
    rows = years.rows(column)
    return log_errors(years, column, rows.values, rows.given, files)


def _years_with_catch(landed: Years, catch: Yearly, indices: Sequence[Index], effort: Yearly | None) -> Ints:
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
            "The catch is missing in {years}, at the ends of the series, which are left out.",
            years=listing(outside, 6),
        )
    return np.arange(first, last + 1)
