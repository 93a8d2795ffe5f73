"""The production file: `year`, `catch`, and `effort` or any number of abundance indices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from pathlib import PurePath

import numpy as np

from data.production.columns import (
    BIOMASS,
    ENVIRONMENT,
    ERROR,
    INDEX,
    ROLES,
    choose_columns,
    drivers,
    warn_of_estimates,
)
from data.production.companions import log_errors, own_time, timing
from data.tables import CATCH, CATCHES, CPUE, EFFORT, YEAR, Column, Format, Table, TableFile, read_tables
from data.tables.cells.values import header_words, listing, name_key
from data.tables.meaning.names import is_called, name_of
from data.tables.meaning.tags import tag_of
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
from data.vocabulary import Kind, Term
from engine.compiled import Ints
from engine.messages import InputError, Message
from engine.production.series import MAX_INDICES, MAX_YEARS, ProductionSeries

_LONGEST_NAME, _LONGEST_UNIT = 80, 20
_FEWEST_SHARED = 4  # years, to tell that two indices are one
_RULES = Rules(
    summed=(Kind.PORT, Kind.TRIP, Kind.SORT), apart=(Kind.FLEET, Kind.SERIES), ways=("sum", "apart")
)


@dataclass(frozen=True, eq=False)
class StockRecord:
    """A series and its units, which are "" where the file gives none."""

    series: ProductionSeries
    catch_unit: str = ""
    effort_unit: str = ""
    drivers: tuple[str, ...] = ()  # the names of the columns that could be an environmental driver


@dataclass(frozen=True)
class _Index:
    name: str
    file: str
    values: Yearly
    errors: Yearly = field(default_factory=dict)
    timing: Yearly = field(default_factory=dict)
    is_commercial: bool | None = None  # a fishery's catch rate, or a survey; None if its name does not say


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
    _check_count(sum(len(table.columns(INDEX)) for table in tables))
    files = [Years(table, _RULES) for table in tables]
    catch, catch_unit = yearly_catch(files)
    if not any(table.has(EFFORT) or table.has(INDEX) for table in tables):
        raise InputError(
            "Catch alone cannot be fitted: an abundance index or the effort is needed too, in this file or "
            "in another joined to it."
        )
    indices = _each_once([index for years in files for index in _indices(years, files)], asked, tables[0])
    effort, effort_unit = None, ""
    if fished := only_table_with(EFFORT, files):
        rows = effort_rows(fished)
        if any(part.way == "apart" for part in rows.parts):
            indices += _fleet_rates(fished, rows, files)
        else:
            effort = fished.whole_total(fished.table.column(EFFORT), rows.values, rows.given)
            effort_unit = units_of(fished.table, EFFORT, fished.table.column(EFFORT), weight=False)[0]
    _check_count(len(indices))
    landed = next(years for years in files if years.table.has(CATCHES))
    years = _years_with_catch(landed, catch, indices, effort)
    named = dict(zip(_distinct_names(indices), indices, strict=True))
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
        is_rate = table.has(EFFORT) and tag_of(table, column) is Term.CATCH_RATE
        weights = table.numbers(EFFORT, allow_negative=True) if is_rate else None
        for count, (part, given) in enumerate(dated.apart(rows), 1):
            _check_count(count)
            years, given = dated.season(column, rows._replace(given=given), whole=False)
            yield _Index(
                name := _name(table, column, part),
                table.file.name,
                years.mean(rows.values, given, weights),
                log_errors(years, column, rows.values, given, files),
                timing(years, column, given),
                _is_commercial(name),
            )


def _is_commercial(name: str) -> bool | None:
    words = name_of(name)
    if words.has(Term.CATCH_RATE) or (words.has(Term.CATCH, Term.LANDINGS) and words.has(Term.PER)):
        return True
    return (
        False
        if words.has(Term.BIOMASS, Term.ESTIMATE) or {"survey", "campagne"} & set(header_words(name))
        else None
    )


def _each_once(indices: Sequence[_Index], asked: Sequence[str], table: Table) -> list[_Index]:
    """An index given twice, even under another name or on another scale, is one piece of evidence."""
    _check_count(len(indices))
    kept: list[_Index] = []
    for index in indices:
        place, scale = next(((n, s) for n, other in enumerate(kept) if (s := _scale(other, index))), (0, 0.0))
        if not scale:
            kept.append(index)
            continue
        first = kept[place]
        names = {"column": index.name, "file": index.file, "other": first.name}
        if index.name != first.name and {index.name, first.name} <= set(asked):
            table.account.warn(
                Message("“{column}” of “{file}” repeats “{other}”: leave one of them out.", **names)
            )
            kept.append(index)
            continue
        table.account.warn(Message("“{column}” of “{file}” repeats “{other}”, and counts once.", **names))
        values = {year: scale * value for year, value in index.values.items()} | first.values
        name = index.name if index.name in asked else first.name
        kept[place] = replace(
            first,
            name=name,
            values=values,
            errors=index.errors | first.errors,
            timing=index.timing | first.timing,
        )
    return kept


def _scale(one: _Index, other: _Index) -> float | None:
    """The ratio of one to the other, if it is the same in all the years that they share, but for rounding."""
    shared = [
        (value, other.values[y]) for y, value in one.values.items() if min(value, other.values.get(y, 0)) > 0
    ]
    if len(shared) < _FEWEST_SHARED:
        return None
    logs = np.log(shared)
    gaps = logs[:, 0] - logs[:, 1]
    return float(np.exp(np.median(gaps))) if np.ptp(gaps) < min(0.02, 0.05 * np.ptp(logs[:, 0])) else None


def _environment(files: Sequence[Years]) -> tuple[str, Yearly]:
    """The driver's name and its yearly means."""
    if not (years := only_table_with(ENVIRONMENT, files)):
        return "", {}
    name, column = next(iter(drivers(years.table).items()))
    rows = years.rows(column, signed=True)
    season, given = years.season(column, rows, whole=True)
    return name[:_LONGEST_NAME], season.mean(rows.values, given)


def _name(table: Table, column: Column, part: str) -> str:
    if is_called(column.header, Term.VALUE) and not table.has(CATCHES):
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


def _fleet_rates(fished: Years, effort: Rows, files: Sequence[Years]) -> Iterator[_Index]:
    """Fleets' efforts do not add up. Each fleet's catch over its effort is an index, if the file has none."""
    table = fished.table
    landed = fished if table.has(CATCHES) else next(years for years in files if years.table.has(CATCHES))
    columns = [landed.rows(column) for column in landed.table.columns(CATCHES)]
    catch = np.nansum([rows.values for rows in columns], axis=0)
    known = np.any([rows.given for rows in columns], axis=0)
    every = effort._replace(given=known | effort.given) if landed is fished else effort
    by_fleet = fished.apart(every) if landed is fished else landed.apart(columns[0]._replace(given=known))
    catches = {name_key(name): given & known for name, given in islice(by_fleet, MAX_INDICES + 1)}
    if table.has(INDEX) or landed.table.has(INDEX) or "" in catches:
        table.account.note(
            Message("The efforts are kept apart, so there is no total effort, and none is used.")
        )
        return
    table.account.note(
        Message("The efforts are kept apart: each one gives an index, its catch over its effort.")
    )
    for count, (name, given) in enumerate(fished.apart(every), 1):
        _check_count(count)
        if name_key(name) not in catches:
            table.warn(Message("“{name}” has an effort but no catch, so it gives no index.", name=name))
            continue
        rows = catches[name_key(name)]
        if fished.is_finer(effort.given) and landed.is_finer(known):  # only the months that have an effort
            rows = rows & np.isin(
                landed.year + landed.share, (fished.year + fished.share)[given & effort.given]
            )
        efforts = fished.total(effort.values, given & effort.given)
        caught = landed.total(catch, rows)
        rates = {year: caught[year] / total for year, total in efforts.items() if total and year in caught}
        yield _Index(f"{CPUE.name} {name}", table.file.name, rates, is_commercial=True)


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
