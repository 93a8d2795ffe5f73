"""When each row is: its year, and its quarter, month or fortnight."""

from typing import NamedTuple, NoReturn

import numpy as np

from data.tables.account import Answer
from data.tables.cells.values import (
    Cell,
    Date,
    as_text,
    date_readings,
    month_number,
    quarter_number,
    shortened,
    split_year,
    whole_number,
)
from data.tables.files import STEPS_PER_YEAR
from data.tables.meaning.roles import DATE, FORTNIGHT, MONTH, QUARTER, YEAR, Role
from data.tables.meaning.table import BLANK, Table
from engine.compiled import Ints
from engine.messages import Message, translatable

NOT_A_MONTH = translatable("“{value}” is not a month. Write 1 to 12, or its name.")
_NOT_A_QUARTER = translatable("“{value}” is not a quarter. Write 1 to 4.")
_UNCLEAR = translatable(
    "“{value}” could start with the day or the month. Choose the order (in a command: --date-order)."
)
_ORDERS = (
    Answer(Message("The day comes first"), {"day_first": True}),
    Answer(Message("The month comes first"), {"day_first": False}),
)


class Periods(NamedTuple):
    year: Ints
    period: Ints  # the quarter, month or fortnight, from 1; always 1 in a yearly table
    steps_per_year: int  # 1, 4, 12 or 24
    moment: Ints  # the same for two rows only if the file gives them the same time, however fine

    @property
    def step(self) -> Ints:
        """Steps since the start of year 0: consecutive periods differ by 1, also over New Year."""
        return self.year * self.steps_per_year + self.period - 1

    def coarsened(self, steps_per_year: int) -> "Periods":
        period = (self.period - 1) * steps_per_year // self.steps_per_year + 1
        return self._replace(period=period, steps_per_year=steps_per_year)


def years_of(table: Table) -> Ints:
    """Each row's year, from YEAR or else DATE. A season such as 1991/92 counts for its first year."""
    if _holds_seasons(table):
        season = next(filter(split_year, table.cells(YEAR)))
        table.note("A season such as {season} counts as {year}.", season=season, year=str(split_year(season)))
        problem = translatable("“{value}” is not a year, or a season such as 1991/92.")
        return table.each(YEAR, lambda cell: split_year(cell) or whole_number(cell, 0, 9999), problem)
    if table.has(YEAR) and not _holds_dates(table, YEAR):
        return table.integers(YEAR, 0, 9999)
    return np.array([date.year for date in _dates(table, YEAR, any_order=True)], dtype=np.int64)


def periods_of(table: Table) -> Periods:
    """Each row's period, from the columns of time that the format lists, at the step that was chosen."""
    when = _own_periods(table)
    if when.steps_per_year > 1:
        table.account.relevant.add("step")
    if table.file.step is None:
        return when
    if STEPS_PER_YEAR[table.file.step] > when.steps_per_year:
        table.refuse("Rows can be summed to a longer period, but not split into shorter ones.")
    return when.coarsened(STEPS_PER_YEAR[table.file.step])


def _own_periods(table: Table) -> Periods:
    if table.has(FORTNIGHT):
        period, steps = table.integers(FORTNIGHT, 1, 24), 24
        if table.has(MONTH) and period.max() <= 2:
            period += 2 * (table.each(MONTH, month_of, NOT_A_MONTH) - 1)
    elif table.has(MONTH) and not _holds_dates(table, MONTH):
        period, steps = table.each(MONTH, month_of, NOT_A_MONTH), 12
    elif table.has(MONTH) or (not _holds_seasons(table) and (table.has(DATE) or _holds_dates(table, YEAR))):
        return _dated_periods(table)
    elif table.has(QUARTER) and _holds_dates(table, QUARTER):
        return _dated_periods(table, QUARTER)
    elif table.has(QUARTER):
        period, steps = table.each(QUARTER, quarter_number, _NOT_A_QUARTER), 4
    else:
        period, steps = np.ones(len(table), dtype=np.int64), 1
    year = years_of(table)
    moment = year * steps + period
    if table.has(DATE):
        moment = moment * (len(table) + 1) + table.codes(table.column(DATE))
    return Periods(year, period, steps, moment)


def _dated_periods(table: Table, source: Role = MONTH) -> Periods:
    dates = _dates(table, source)
    year, month, day = np.array([(d.year, d.month or 1, d.day or 1) for d in dates], dtype=np.int64).T
    moment = (12 * year + month) * 31 + day
    late = day >= (15 if day.max() == 15 else 16)  # the 15th starts a second half, if no later day occurs
    if set((12 * year + month)[late]) & set((12 * year + month)[~late]):
        return Periods(year, 2 * month - 1 + late, 24, moment)
    months = np.unique(month)
    every_third = len(months) == 4 and len(set(months % 3)) == 1 and table.file.step != "month"
    if every_third:
        table.note("The dates fall in every third month, so each row is read as a quarter.")
    if every_third or all(date.is_quarter for date in dates):
        return Periods(year, (month + 2) // 3, 4, moment)
    if len(months) == 1 and not table.has(MONTH):
        return Periods(year, np.ones_like(year), 1, moment)
    return Periods(year, month, 12, moment)


def require_calendar_years(table: Table, when: Periods) -> None:
    """For a model that steps through the months: January of 1991/92 could be in either year."""
    if when.steps_per_year > 1 and _holds_seasons(table):
        problem = Message("beside a month or a quarter, give the calendar year and not the season.")
        table.fail(0, YEAR, problem)


def month_of(cell: Cell) -> int | None:
    return whole_number(cell, 1, 12) or month_number(as_text(cell))


def _holds_seasons(table: Table) -> bool:
    """Alone, 2001/02 could be February; the other rows tell."""
    cells = set(table.cells(YEAR)) if table.has(YEAR) or table.has(DATE) else set()
    return any(map(split_year, cells)) and not any(_is_date(cell) for cell in cells if not split_year(cell))


def _holds_dates(table: Table, role: Role) -> bool:
    return table.has(role) and all(map(_is_date, set(table.cells(role))))


def _is_date(cell: Cell) -> bool:
    return bool(date_readings(cell)) and whole_number(cell, 0, 9999) is None


def _dates(table: Table, source: Role, *, any_order: bool = False) -> list[Date]:
    table.account.relevant.add("day_first")
    cells = table.cells(source)
    readings = {cell: date_readings(cell) for cell in dict.fromkeys(cells)}
    orders = [True, False] if table.file.day_first is None else [table.file.day_first]
    for cell, options in readings.items():
        if not (orders := [order for order in orders if order in options]):
            problem = Message(
                "“{value}” is not a date, or not in the order of the others. Write it like 2004-01-31.",
                value=shortened(cell),
            )
            table.fail(cells.index(cell), source, BLANK if cell == "" else problem)
    unclear = [cell for cell, options in readings.items() if len({options[o] for o in orders}) > 1]
    if unclear and not any_order:
        # 01/01, 01/02, 01/03 are the firsts of the months: nobody reports only January's first days.
        orders = [order for order in orders if {dates[order].day for dates in readings.values()} == {1}]
        if not orders:
            table.fail(cells.index(unclear[0]), source, Message(_UNCLEAR, value=unclear[0]), *_ORDERS)
    return [readings[cell][orders[0]] for cell in cells]


def too_long(table: Table, index: int, year: int, limit: int) -> NoReturn:
    problem = Message(
        "with {year}, the series would span more than {limit} years.", year=str(year), limit=limit
    )
    table.fail(index, YEAR, problem)
