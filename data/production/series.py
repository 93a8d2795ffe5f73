"""The production file: `year`, `catch`, and `effort` or any number of abundance indices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from data.tables import (
    CATCH,
    CPUE,
    DATE,
    EFFORT,
    YEAR,
    Format,
    Role,
    Table,
    TableFile,
    optional,
    preview,
    read_table,
)
from data.tables.roles import best_role, header_key
from data.tables.spreadsheets import Sheet
from engine.compiled import Floats, Ints
from engine.messages import InputError, Message, translatable
from engine.production.series import MAX_INDICES, MAX_YEARS, ProductionSeries

INDEX = Role(
    "index",
    translatable("Abundance indices"),
    (CPUE.name, *CPUE.aliases, "indices", "indice", "abundance", "abondance", "survey", "campagne"),
    required=False,
    many=True,
    rest=True,
)
_YEAR = replace(YEAR, aliases=(*YEAR.aliases, "period", "période"))
ROLES = (_YEAR, DATE, CATCH, optional(EFFORT), INDEX)

_LONGEST_NAME, _LONGEST_UNIT = 80, 20
_WEIGHTS = ("t", "kg", "kt", "tonnes", "tons")


@dataclass(frozen=True, eq=False)
class StockRecord:
    """A series and its units, which are "" where the file gives none."""

    series: ProductionSeries
    catch_unit: str = ""
    effort_unit: str = ""


def roles_of(file: TableFile) -> tuple[Role, ...]:
    """Beside an effort column, one of unknown name is more likely a price or a boat count than an index."""
    if preview(file, ROLES).columns[EFFORT.name]:
        return (*ROLES[:-1], replace(INDEX, rest=False))
    return ROLES


def production_format(named: Sequence[str] = ()) -> Format:
    return Format(ROLES)


def read_production(file: TableFile, named: Sequence[str] = ()) -> StockRecord:
    """Rows come in any order. Years before the first catch, or over one after the last, are left out."""
    table = read_table(file, roles_of(file))
    if len(table) > MAX_YEARS:
        raise InputError(
            "There are {count} years, and the limit is {limit}.", count=len(table), limit=MAX_YEARS
        )
    if len(columns := table.columns(INDEX)) > MAX_INDICES:
        raise InputError(
            "There are {count} indices, and the limit is {limit}.", count=len(columns), limit=MAX_INDICES
        )
    if not (table.has(EFFORT) or columns):
        raise InputError("Catch alone cannot be fitted: an abundance index or the effort is needed too.")
    years = table.years()
    table.require_unique(years.tolist(), YEAR)
    catch = table.numbers(CATCH)
    indices = {column.header: table.numbers(column) for column in columns}
    if any(len(name) > _LONGEST_NAME for name in indices):
        indices = {
            f"{name[:_LONGEST_NAME]} ({n})": values for n, (name, values) in enumerate(indices.items(), 1)
        }

    notes = []
    if guessed := [column.header for column in columns if not best_role(column.header, [INDEX])]:
        notes.append(
            Message("These columns are taken as abundance indices: {names}.", names=", ".join(guessed)[:400])
        )
    rows = _rows_with_catch(table, years, catch, list(indices.values()))
    if len(rows) < len(table):
        left_out = np.setdiff1d(years, years[rows])
        names = ", ".join(map(str, left_out[:6])) + ("…" if len(left_out) > 6 else "")
        notes.append(
            Message(
                "The catch is missing in {years}, at the ends of the series, which are left out.", years=names
            )
        )
    series = ProductionSeries(
        years[rows],
        catch[rows],
        table.numbers(EFFORT)[rows] if table.has(EFFORT) else None,
        {name: values[rows] for name, values in indices.items()},
        notes=tuple(notes),
    )
    return StockRecord(series, _unit(table, CATCH), _unit(table, EFFORT) if table.has(EFFORT) else "")


def production_sheet(series: ProductionSeries, notes: tuple[str, ...] = ()) -> Sheet:
    """The series as a production file."""
    effort = {} if series.effort is None else {EFFORT.name: series.effort}
    columns = {YEAR.name: series.years, CATCH.name: series.catch, **effort, **series.indices}
    return Sheet("production", list(columns), list(zip(*columns.values(), strict=True)), notes)


def _unit(table: Table, role: Role) -> str:
    """From brackets or a row of units, or else from a header such as `catch_t`."""
    column = table.column(role)
    last_word = header_key(column.header).rpartition(" ")[2]
    return column.unit[:_LONGEST_UNIT] or (last_word if last_word in _WEIGHTS else "")


def _rows_with_catch(table: Table, years: Ints, catch: Floats, indices: list[Floats]) -> Ints:
    """In order of year, from the first catch to the last, and the next year if it has an index."""
    order = np.argsort(years)
    known = np.flatnonzero(~np.isnan(catch[order]))
    if not len(known):
        table.fail(0, CATCH, Message("the catch is missing in every year."))
    rows = order[known[0] : known[-1] + 1]
    for row in rows[np.isnan(catch[rows])]:
        problem = Message(
            "the catch of {year} is missing. Give an estimate, or 0 if nothing was caught.",
            year=str(years[row]),
        )
        table.fail(row, CATCH, problem)
    following = np.flatnonzero(years == years[rows[-1]] + 1)
    return np.append(rows, following) if any((values[following] > 0).any() for values in indices) else rows
