"""The wind file: year, catch, effort and an environmental index of any name."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from data.tables import Format, TableFile, read_tables
from data.tables.cells.values import header_key
from data.tables.meaning.choosing import choose_catch, choose_effort, choose_unnamed_catch, take_on_a_guess
from data.tables.meaning.names import SUMMARY, is_called
from data.tables.meaning.roles import CATCHES, CPUE, DATE, EFFORT, YEAR, Role, best_role
from data.tables.meaning.table import Column, Table
from data.tables.meaning.tags import kind_of, tagged
from data.tables.series.amounts import too_extreme, units_of
from data.tables.series.splits import Rules
from data.tables.series.totals import effort_rows, yearly_catch
from data.tables.series.yearly import (
    WITHIN_YEAR,
    Rows,
    Yearly,
    Years,
    no_common_year,
    on_years,
    only_table_with,
)
from data.vocabulary import Kind, Term
from engine.messages import InputError, Message, translatable
from engine.wind.fitting import suggested_decay
from engine.wind.series import LARGEST_VALUE, MAX_YEARS, SMALLEST_VALUE, Records, WindSeries, prepare

INDEX = Role(
    "wind",
    translatable("Wind or other index"),
    ("winds", "wind speed", "vent", "vents", "vitesse du vent"),
)
SUMMER_WIND = Role(
    "summer_wind",
    translatable("Summer wind"),
    ("wind summer", "summer wind speed", "vent d'été", "vent été", "vent estival"),
    required=False,
)
_CPUE = replace(CPUE, required=False, many=True)
_ROLES = (YEAR, DATE, *WITHIN_YEAR, CATCHES, EFFORT, INDEX, SUMMER_WIND, _CPUE)
_RULES = Rules(summed=(Kind.FLEET, Kind.PORT, Kind.TRIP, Kind.SORT))

LONGEST_LABEL = 40


@dataclass(frozen=True, eq=False)
class WindRecord:
    """A series, with its names and its starting values. A unit is "" where the file gives none."""

    series: WindSeries
    decay: float  # assumed, per unit of effort
    winds: tuple[float, float, float]  # weak, average and strong
    index_name: str
    index_unit: str
    catch_unit: str
    effort_unit: str
    cautions: tuple[Message, ...] = ()
    safe_winds: tuple[float, float] = (-np.inf, np.inf)  # `cautions` apply outside them

    @property
    def average_wind(self) -> float:
        return self.winds[1]

    @property
    def last_effort(self) -> float:
        return float(self.series.effort[-1])

    def cautions_at(self, wind: float, effort: float) -> list[Message]:
        cautions = [] if self.safe_winds[0] <= wind <= self.safe_winds[1] else list(self.cautions)
        if not self.series.effort.min() <= effort <= self.series.effort.max():
            cautions.append(Message("The effort chosen is outside the observed range."))
        return cautions


class _Labelled(NamedTuple):
    records: Records
    labels: tuple[str, ...]  # the index's name, and the units of the index, the catch and the effort


def read_wind(file: TableFile, lag_weights: Sequence[float] = (1.0,)) -> WindRecord:
    """Read a wind file and any joined to it, and weight its index over this year and earlier ones."""
    tables = read_tables(file, FORMAT)
    records, labels = _records(tables)
    series = prepare(records, lag_weights)
    doubts = [warning for table in tables for warning in table.account.warnings]
    series = replace(series, warnings=(*doubts, *series.warnings))
    name, index_unit, catch_unit, effort_unit = (label[:LONGEST_LABEL] for label in labels)
    return WindRecord(
        series, suggested_decay(series), series.typical_winds(), name, index_unit, catch_unit, effort_unit
    )


def parse_lag_weights(text: str) -> tuple[float, ...]:
    """Read "2 1", "2,1" or "0,7; 0,3". A comma is a decimal mark where something else parts the weights."""
    words = text.replace(", ", " ").replace(";", " ").split()
    words = [word.replace(",", ".") for word in words] if len(words) > 1 else text.split(",")
    try:
        return tuple(float(word.strip(" ;")) for word in words) if text.strip() else (1.0,)
    except ValueError:
        raise InputError(
            "Lag weights are numbers, this year's first, such as “2 1”; not “{text}”.",
            text=text[:LONGEST_LABEL],
        ) from None


def _choose_columns(tables: Sequence[Table]) -> None:
    """The index is that of a file with nothing else; or the column called wind; or the numbers left."""
    for table in tables:
        choose_catch(table)
        choose_effort(table)
    choose_unnamed_catch([table for table in tables if table.has(EFFORT)] or tables)
    if any(table.is_chosen(INDEX) and table.has(INDEX) for table in tables):
        sources = []
    else:
        offering = [table for table in tables if _possible_indices(table)]
        alone = [table for table in offering if not (table.has(CATCHES) or table.has(EFFORT))]
        sources = alone or [table for table in offering if table.has(INDEX)] or offering
    for table in tables:
        possible = _possible_indices(table) if table in sources else []
        known = possible and (table.candidates(INDEX) or tagged(table, possible, Term.ENVIRONMENT))
        # In a file with nothing else, bare values are what it was joined for.
        if known or (len(possible) == 1 and is_called(possible[0].header, Term.VALUE) and len(tables) > 1):
            table.assign(INDEX, known or possible)
        else:
            take_on_a_guess(table, INDEX, possible)


def _possible_indices(table: Table) -> list[Column]:
    return table.candidates(INDEX) or [
        column
        for column in table.open_to()
        if table.is_numeric(column)
        and not (kind_of(table, column) or best_role(column.header, _ROLES))
        and (not SUMMARY.fullmatch(header_key(column.name)) or not table.has(CATCHES))
    ]


def _records(tables: Sequence[Table]) -> _Labelled:
    files = [Years(table, _RULES) for table in tables]
    for years in files:
        for column in years.table.columns(CATCHES):
            _check_sizes(years.table, column, years.rows(column))
    catch, catch_unit = yearly_catch(files)
    fished, windy = only_table_with(EFFORT, files), only_table_with(INDEX, files)
    assert fished and windy  # both roles are required
    effort = _effort(fished, catch)
    wind, summer = _index(windy, INDEX), only_table_with(SUMMER_WIND, files)
    if len(known := np.array(sorted({*catch, *effort, *wind}), dtype=np.int64)) > MAX_YEARS:
        raise InputError(
            "The table has {count} years; the limit is {limit}.", count=len(known), limit=MAX_YEARS
        )
    if catch and wind and len(files) > 1 and not (min(wind) <= max(catch) and min(catch) <= max(wind)):
        raise no_common_year(catch, wind)
    rates = _rates(fished)
    records = Records(
        known,
        on_years(catch, known),
        on_years(effort, known),
        on_years(wind, known),
        None if rates is None else on_years(rates, known),
        on_years(_index(summer, SUMMER_WIND), known) if summer else None,
    )
    index = windy.table.column(INDEX)
    name = PurePath(windy.table.file.name).stem if is_called(index.header, Term.VALUE) else index.name
    units = [
        units_of(of.table, role, of.table.column(role), weight=False)[0]
        for of, role in ((windy, INDEX), (fished, EFFORT))
    ]
    next(t for t in tables if t.has(CATCHES)).account.totals |= {Message(EFFORT.label): effort, name: wind}
    return _Labelled(records, (name, units[0], catch_unit, units[1]))


def _effort(years: Years, catch: Yearly) -> Yearly:
    table, rows = years.table, effort_rows(years)
    _check_sizes(table, table.column(EFFORT), rows)
    effort = years.whole_total(table.column(EFFORT), rows.values, rows.given)
    for year, total in effort.items():
        if total == 0 and catch.get(year, 0) > 0:
            problem = Message("there is a catch but no effort. Leave a missing value blank.")
            table.fail(int((years.year == year).argmax()), EFFORT, problem)
    return effort


def _index(years: Years, role: Role) -> Yearly:
    column = years.table.column(role)
    rows = years.rows(column, signed=True)
    _check_sizes(years.table, column, rows, signed=True)
    season, given = years.season(column, rows, whole=True) if role is INDEX else (years, rows.given)
    return season.mean(rows.values, given)


def _rates(years: Years) -> Yearly | None:
    """Catch over effort as the file rounds it, which only a yearly table can give."""
    columns = years.table.columns(_CPUE)
    if len(columns) != 1 or len(np.unique(years.year)) < len(years.table):
        years.table.assign(_CPUE, [])
        return None
    rows = years.rows(columns[0])
    _check_sizes(years.table, columns[0], rows)
    return years.mean(rows.values, rows.given)


def _check_sizes(table: Table, column: Column, rows: Rows, *, signed: bool = False) -> None:
    too_small = (rows.values > 0) & (rows.values < SMALLEST_VALUE) & (not signed)
    for row in np.flatnonzero(too_small | (np.abs(rows.values) > LARGEST_VALUE))[:1]:
        table.fail(row, column, too_extreme(rows.values[row]))


FORMAT = Format(
    _ROLES,
    _choose_columns,
    _records,
    (CATCHES, EFFORT, INDEX, _CPUE),
    ("summed", "months", "repeated", "joined"),
)
