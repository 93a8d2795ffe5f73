"""A table that has been found in a file, and typed access to its columns."""

import math
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, NoReturn

import numpy as np

from data.tables.cells import Cell, Date, as_text, date_readings, is_blank, month_number, number_readings
from data.tables.files import TableFile
from data.tables.layout import Layout
from data.tables.roles import DATE, FORTNIGHT, MONTH, UNIT, YEAR, Role
from engine.compiled import Floats, Ints
from engine.messages import InputError, Message

_LONGEST_NAME = 200


@dataclass(frozen=True)
class Column:
    position: int  # from 0
    header: str  # as written, "Catch (t)"; repeated headers are made distinct
    unit: str  # "t", from brackets or a row of units; "" if there is none

    @property
    def name(self) -> str:
        """The header without its unit."""
        return " ".join(UNIT.sub(" ", self.header).split()) or self.header


class Periods(NamedTuple):
    """When each row is."""

    year: Ints
    period: Ints  # the month or fortnight, from 1; always 1 in a yearly table
    steps_per_year: int  # 1, 12 or 24

    @property
    def step(self) -> Ints:
        """Steps since the start of year 0: consecutive periods differ by 1, also over New Year."""
        return self.year * self.steps_per_year + self.period - 1


class Table:
    """Rows of data, in the file's order. An accessor takes a role, or one of a role's `columns`.

    An `index` counts these rows from 0; `row_numbers[index]` is the row as the user sees it.
    `notices` say what was assumed or left out; pages and commands show them with the preview.
    """

    def __init__(
        self, file: TableFile, layout: Layout, delimiter: str | None, notices: Iterable[Message]
    ) -> None:
        self._file, self._layout, self._delimiter = file, layout, delimiter
        self.row_numbers = tuple(row.number for row in layout.rows)
        self.notices = tuple(notices)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def has(self, role: Role) -> bool:
        return bool(self._layout.columns.get(role.name))

    def columns(self, role: Role) -> tuple[Column, ...]:
        """The role's columns; none if it is optional and absent."""
        layout = self._layout
        return tuple(
            Column(position, layout.headers[position] or str(position + 1), layout.units[position])
            for position in layout.columns.get(role.name, ())
        )

    def column(self, source: Role | Column) -> Column:
        """The role's first column. The date's column stands in for a year, month or fortnight."""
        if isinstance(source, Column):
            return source
        stand_ins = (DATE, MONTH, YEAR) if source.name in (YEAR.name, MONTH.name, FORTNIGHT.name) else ()
        for role in (source, *stand_ins):
            if self.has(role):
                return self.columns(role)[0]
        raise missing_column(source, self._layout.headers)

    def fail(self, index: int, source: Role | Column, problem: Message) -> NoReturn:
        """Raise "Row 12, column “catch”: <problem>"; write the problem in lower case, with a full stop."""
        raise InputError(
            "Row {row}, column “{column}”: {problem}",
            row=self.row_numbers[index],
            column=_short(self.column(source).header),
            problem=problem,
        )

    def require_unique(self, keys: Iterable[Hashable], source: Role | Column) -> None:
        """Refuse two rows with one key: `years`, `periods.step`, or a `zip` of several columns."""
        first: dict[Hashable, int] = {}
        for index, key in enumerate(keys):
            if first.setdefault(key, index) != index:
                row = self.row_numbers[first[key]]
                self.fail(index, source, Message("this repeats row {row}. Keep one of the two.", row=row))

    def text(self, source: Role | Column, *, allow_blank: bool = False) -> list[str]:
        """Names. Spellings that differ only in case or a final full stop all become the commonest."""
        texts = [as_text(cell) for cell in self._cells(source)]
        commonest: dict[str, str] = {}
        spelling = {}
        for text, _ in Counter(texts).most_common():
            if not text and not allow_blank:
                self.fail(texts.index(text), source, _blank())
            if len(text) > _LONGEST_NAME:
                problem = Message("a name may have at most {limit} characters.", limit=_LONGEST_NAME)
                self.fail(texts.index(text), source, problem)
            key = unicodedata.normalize("NFKC", text).casefold().rstrip(".")
            spelling[text] = commonest.setdefault(key or text, text)
        return [spelling[text] for text in texts]

    def numbers(
        self, source: Role | Column, *, allow_blank: bool = True, allow_negative: bool = False
    ) -> Floats:
        """Finite numbers, with NaN for a blank. A zero is zero."""
        cells = self._cells(source)
        readings = {cell: number_readings(cell) for cell in dict.fromkeys(cells)}
        marks = _proven_marks(readings.values())
        values = {}
        for cell, options in readings.items():
            value = self._number(cell, options, marks)
            if isinstance(value, Message):
                self.fail(cells.index(cell), source, value)
            if math.isnan(value) and not allow_blank:
                self.fail(cells.index(cell), source, _blank())
            if value < 0 and not allow_negative:
                problem = Message("{value} is negative. Leave a missing value blank.", value=as_text(cell))
                self.fail(cells.index(cell), source, problem)
            values[cell] = value + 0.0  # no negative zero
        return np.array([values[cell] for cell in cells], dtype=np.float64)

    def matrix(self, role: Role, *, allow_blank: bool = True, allow_negative: bool = False) -> Floats:
        """`numbers` for every column of a role, as [row, column]."""
        self.column(role)
        return np.column_stack(
            [
                self.numbers(c, allow_blank=allow_blank, allow_negative=allow_negative)
                for c in self.columns(role)
            ]
        )

    def integers(self, source: Role | Column, lowest: int = 0, highest: int = 10**9) -> Ints:
        """Whole numbers within bounds, with no blanks."""
        cells = self._cells(source)
        values = {cell: _whole(cell, lowest, highest) for cell in dict.fromkeys(cells)}
        for cell, value in values.items():
            if value is None:
                problem = Message(
                    "“{value}” is not a whole number from {lowest} to {highest}.",
                    value=_short(cell),
                    lowest=str(lowest),
                    highest=str(highest),
                )
                self.fail(cells.index(cell), source, _blank() if cell == "" else problem)
        return np.array([values[cell] for cell in cells], dtype=np.int64)

    def years(self) -> Ints:
        """Each row's year, from YEAR or else DATE."""
        if self.has(YEAR) and not self._holds_dates(YEAR):
            return self.integers(YEAR, 0, 9999)
        return np.array([date.year for date in self._dates(YEAR, any_order=True)], dtype=np.int64)

    def periods(self) -> Periods:
        """Each row's year and period, from those of YEAR, MONTH, FORTNIGHT and DATE that the format lists.

        Months may be names. Fortnights run 1–24, or 1–2 beside a month. Dates give fortnights if some month
        has a date in each half (the 15th starts the second if no later day occurs), years if all share one
        month, and otherwise months.
        """
        if self.has(FORTNIGHT):
            fortnight = self.integers(FORTNIGHT, 1, 24)
            if self.has(MONTH) and fortnight.max() <= 2:
                fortnight += 2 * (self._months() - 1)
            return Periods(self.years(), fortnight, 24)
        if self.has(MONTH) and not self._holds_dates(MONTH):
            return Periods(self.years(), self._months(), 12)
        if not (self.has(MONTH) or self.has(DATE) or self._holds_dates(YEAR)):
            return Periods(self.years(), np.ones(len(self), dtype=np.int64), 1)
        dates = self._dates(MONTH)
        year, month, day = np.array([(d.year, d.month or 1, d.day or 1) for d in dates], dtype=np.int64).T
        late = day >= (15 if day.max() == 15 else 16)
        if set((12 * year + month)[late]) & set((12 * year + month)[~late]):
            return Periods(year, 2 * month - 1 + late, 24)
        if len(set(month)) == 1 and not self.has(MONTH):
            return Periods(year, np.ones_like(year), 1)
        return Periods(year, month, 12)

    def _cells(self, source: Role | Column) -> list[Cell]:
        position = self.column(source).position
        return [row.cells[position] for row in self._layout.rows]

    def _number(self, cell: Cell, readings: dict[str, float], column_marks: set[str]) -> float | Message:
        if is_blank(cell):
            return math.nan
        if self._file.decimal:
            readings = {mark: value for mark, value in readings.items() if mark == self._file.decimal}
        if not readings or not all(map(math.isfinite, readings.values())):
            return Message("“{value}” is not a number.", value=_short(cell))
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        marks = column_marks or self._table_marks
        if len(marks) == 1:
            return readings[next(iter(marks))]
        # Where commas or spaces part the cells, nobody groups thousands with a point.
        if not marks and self._delimiter in (",", " ") and "." in str(cell):
            return readings["."]
        return Message(
            "“{value}” could have decimals or thousands. Choose the decimal mark (in a command: --decimal).",
            value=cell,
        )

    @cached_property
    def _table_marks(self) -> set[str]:
        cells = {cell for row in self._layout.rows for cell in row.cells}
        return _proven_marks(map(number_readings, cells))

    def _months(self) -> Ints:
        cells = self._cells(MONTH)
        months = {cell: _whole(cell, 1, 12) or month_number(as_text(cell)) for cell in dict.fromkeys(cells)}
        for cell, month in months.items():
            if month is None:
                problem = Message("“{value}” is not a month. Write 1 to 12, or its name.", value=_short(cell))
                self.fail(cells.index(cell), MONTH, _blank() if cell == "" else problem)
        return np.array([months[cell] for cell in cells], dtype=np.int64)

    def _holds_dates(self, role: Role) -> bool:
        cells = set(self._cells(role))
        return all(date_readings(cell) and _whole(cell, 0, 9999) is None for cell in cells)

    def _dates(self, source: Role, *, any_order: bool = False) -> list[Date]:
        cells = self._cells(source)
        readings = {cell: date_readings(cell) for cell in dict.fromkeys(cells)}
        orders = [True, False] if self._file.day_first is None else [self._file.day_first]
        for cell, options in readings.items():
            orders = [order for order in orders if order in options]
            if not orders:
                problem = Message(
                    "“{value}” is not a date, or not in the order of the others. Write it like 2004-01-31.",
                    value=_short(cell),
                )
                self.fail(cells.index(cell), source, _blank() if cell == "" else problem)
        unclear = [cell for cell, options in readings.items() if len({options[o] for o in orders}) > 1]
        if unclear and not any_order:
            # 01/01, 01/02, 01/03 are the firsts of the months: nobody reports only January's first days.
            orders = [order for order in orders if {dates[order].day for dates in readings.values()} == {1}]
            if not orders:
                problem = Message(
                    "“{value}” could start with the day or the month. "
                    "Choose the order (in a command: --date-order).",
                    value=unclear[0],
                )
                self.fail(cells.index(unclear[0]), source, problem)
        return [readings[cell][orders[0]] for cell in cells]


def missing_column(role: Role, headers: Iterable[str]) -> InputError:
    return InputError(
        "No column was found for “{role}”. Name it “{name}”, or choose it "
        "(in a command: --column {name}=HEADER). The columns are: {headers}.",
        role=Message(role.label),
        name=role.name,
        headers=_short(", ".join(filter(None, headers)), 300) or "–",
    )


def _proven_marks(readings: Iterable[dict[str, float]]) -> set[str]:
    """The decimal marks of the numbers that can be read in only one way."""
    return {next(iter(options)) for options in readings if len(options) == 1}


def _whole(cell: Cell, lowest: int, highest: int) -> int | None:
    values = {int(v) for v in number_readings(cell).values() if lowest <= v <= highest and v.is_integer()}
    return values.pop() if len(values) == 1 else None


def _blank() -> Message:
    return Message("the value is missing.")


def _short(cell: Cell, length: int = 60) -> str:
    text = as_text(cell)
    return text if len(text) <= length else text[: length - 1] + "…"
