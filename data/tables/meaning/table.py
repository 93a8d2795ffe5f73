"""A table that has been found in a file, and typed access to its columns."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from data.tables.account import Account, Answer, Question
from data.tables.cells.values import (
    UNIT,
    Cell,
    as_text,
    is_blank,
    listing,
    name_key,
    number_readings,
    shortened,
    whole_number,
)
from data.tables.files import TableFile
from data.tables.layout.header import Layout
from data.tables.meaning.matching import is_numeric, match_columns
from data.tables.meaning.roles import DATE, MONTH, TIME_ROLES, YEAR, Role
from data.vocabulary import Kind, Term
from engine.compiled import Floats, Ints
from engine.messages import InputError, Message

_LONGEST_NAME = 200
_MARKS = (
    Answer(Message("The decimal mark is a point"), {"decimal": "."}),
    Answer(Message("The decimal mark is a comma"), {"decimal": ","}),
)


@dataclass(frozen=True)
class Column:
    position: int  # from 0
    header: str  # as written, "Catch (t)"; repeated headers are made distinct
    unit: str  # "t", from brackets or a row of units; "" if there is none

    @property
    def name(self) -> str:
        """The header without its unit."""
        return " ".join(UNIT.sub(" ", self.header).split()) or self.header


class Table:
    """Rows of data, in the file's order. An accessor takes a role, or one of a role's `columns`.

    An `index` counts these rows from 0; `row_numbers[index]` is the row as the user sees it.
    Whatever reads the table writes in its `account`, which pages and commands show before a result.
    """

    def __init__(
        self,
        file: TableFile,
        layout: Layout,
        roles: Sequence[Role],
        delimiter: str | None,
        account: Account,
        *,
        is_joined: bool = False,
    ) -> None:
        self.file, self.account = file, account
        self._rows, self.delimiter, self._is_joined = layout.rows, delimiter, is_joined
        self._chosen = {
            role.name: found for role in roles if (found := dict(file.columns).get(role.name)) is not None
        }
        self.headers = layout.headers
        self.positions, self.rivals = match_columns(layout.headers, layout.rows, roles, self._chosen)
        self.every_column = tuple(
            Column(position, header or str(position + 1), unit)
            for position, (header, unit) in enumerate(zip(layout.headers, layout.units, strict=True))
        )
        self.row_numbers = tuple(row.number for row in layout.rows)
        self.source, self.twins = layout.source, layout.twins
        self.tags: dict[int, Term | Kind | None] = {
            position: layout.tags[header]
            for position, header in enumerate(self.headers)
            if header in layout.tags
        }
        self._codes: dict[int, Ints] = {}
        self._numbers: dict[int, Floats] = {}

    def __len__(self) -> int:
        return len(self.row_numbers)

    def has(self, role: Role) -> bool:
        return bool(self.positions.get(role.name))

    def columns(self, role: Role) -> tuple[Column, ...]:
        """The role's columns; none if it is optional and absent."""
        return tuple(self.every_column[position] for position in self.positions.get(role.name, ()))

    def column(self, source: Role | Column) -> Column:
        """The role's first column. One column of time stands in for another."""
        if isinstance(source, Column):
            return source
        stand_ins = (DATE, MONTH, YEAR) if any(source.name == role.name for role in TIME_ROLES) else ()
        for role in (source, *stand_ins):
            if self.has(role):
                return self.columns(role)[0]
        raise missing_column(source, self.headers)

    def candidates(self, role: Role) -> list[Column]:
        """The role's columns, or else the rivals for it."""
        return [
            self.every_column[position]
            for position in self.rivals.get(role.name) or self.positions.get(role.name, ())
        ]

    def unused(self) -> list[Column]:
        """The columns that play no role."""
        used = {position for positions in self.positions.values() for position in positions}
        return [column for column in self.every_column if column.position not in used]

    def is_chosen(self, role: Role) -> bool:
        """Whether the user, and not a guess, gave the role its columns."""
        return role.name in self._chosen

    def open_to(self, *roles: Role) -> list[Column]:
        """The named columns that are unused, or that these roles took by a guess."""
        guessed = [column for role in roles if not self.is_chosen(role) for column in self.columns(role)]
        columns = sorted([*self.unused(), *guessed], key=lambda column: column.position)
        return [column for column in columns if self.headers[column.position]]

    def assign(self, role: Role, columns: Iterable[Column], *, undecided: bool = False) -> None:
        """Correct a guess; the user's choices stand. Several columns are rivals, if `undecided`."""
        if self.is_chosen(role) or role.name not in self.positions:
            return
        taken = {position for positions in self._chosen.values() for position in positions}
        found = tuple(column.position for column in columns if column.position not in taken)
        self.rivals.pop(role.name, None)
        if len(found) > 1 and (undecided or not role.many):
            self.rivals[role.name], found = found, ()
        for name, positions in self.positions.items():
            self.positions[name] = tuple(position for position in positions if position not in found)
        self.positions[role.name] = found

    def choose(self, role: Role, columns: Sequence[Column]) -> None:
        """Give the role these columns, as the user's choice."""
        self._chosen.pop(role.name, None)
        self.assign(role, columns)
        self._chosen[role.name] = self.positions[role.name]

    def is_numeric(self, column: Column) -> bool:
        """Whether most of its cells that are not blank are numbers."""
        return is_numeric(self._rows, column.position)

    def cells(self, source: Role | Column) -> list[Cell]:
        position = self.column(source).position
        return [row.cells[position] for row in self._rows]

    def some_rows(self, start: int, count: int) -> list[list[Cell]]:
        return [row.cells[: len(self.headers)] for row in self._rows[start : start + count]]

    def codes(self, column: Column) -> Ints:
        """Each row's name as a number from 0, in order of first appearance."""
        if column.position not in self._codes:
            cells, places = self.cells(column), dict[str, int]()
            code = {cell: places.setdefault(name_key(cell), len(places)) for cell in dict.fromkeys(cells)}
            self._codes[column.position] = np.array([code[cell] for cell in cells], dtype=np.int64)
        return self._codes[column.position]

    def place(self, index: int, source: Role | Column) -> tuple[int, str]:
        """The row and the header under which the user finds a cell."""
        row, column = self._rows[index], self.column(source)
        return (row.origins or {}).get(column.position, (row.number, column.header))

    def rows_named(self, indices: Iterable[Any], source: Role | Column) -> str:
        """The first few of these rows, for a message."""
        own = self.column(source).header
        places = (self.place(int(index), source) for index in indices)
        return listing(row if header == own else f"{row} ({header})" for row, header in places)

    def about(self, message: Message) -> Message:
        """With the file's name, where there are several."""
        return in_file(self.file, message) if self._is_joined else message

    def warn(self, message: Message) -> None:
        self.account.warn(self.about(message))

    def refuse(self, message: Message) -> NoReturn:
        raise refusal(self.about(message))

    def ask(self, text: Message, answers: Sequence[Answer], rows: str | None = None) -> NoReturn:
        raise Question(self.about(text), self.account.place, answers, rows)

    def guess(
        self, text: Message, taken: Mapping[str, Any], *others: Answer, columns: Sequence[Column] = ()
    ) -> None:
        """Go on as if the user had made the choices `taken`, and say so. It gives `columns` their role."""
        guess = Question(
            self.about(text), self.account.place, (Answer(Message("Yes, that is right"), taken), *others)
        )
        guess.columns = [column.position for column in columns]
        self.account.guesses[guess.message] = guess
        self.warn(text)

    def forget_guesses(self, role: Role) -> None:
        """For a role whose columns turn out not to be read."""
        for text, guess in list(self.account.guesses.items()):
            if role.name in dict(guess.answers[0].choices.get("columns", ())):
                del self.account.guesses[text]
                self.account.warnings.remove(text)

    def fail(self, index: int, source: Role | Column, problem: Message, *answers: Answer) -> NoReturn:
        """Raise "Row 12, column “catch”: <problem>"; write the problem in lower case, with a full stop."""
        row, header = self.place(int(index), source)
        text = Message(
            "Row {row}, column “{column}”: {problem}", row=row, column=shortened(header), problem=problem
        )
        if answers:
            self.ask(text, answers)
        self.refuse(text)

    def text(self, source: Role | Column, *, allow_blank: bool = False) -> list[str]:
        """Names. Spellings that differ only in case or a final full stop all become the commonest."""
        texts = [as_text(cell) for cell in self.cells(source)]
        commonest: dict[str, str] = {}
        spelling = {}
        for text, _ in Counter(texts).most_common():
            if not text and not allow_blank:
                self.fail(texts.index(text), source, blank())
            if len(text) > _LONGEST_NAME:
                problem = Message("a name may have at most {limit} characters.", limit=_LONGEST_NAME)
                self.fail(texts.index(text), source, problem)
            spelling[text] = commonest.setdefault(name_key(text), text)
        return [spelling[text] for text in texts]

    def numbers(
        self, source: Role | Column, *, allow_blank: bool = True, allow_negative: bool = False
    ) -> Floats:
        """Finite numbers, with NaN for a blank. A zero is zero."""
        column = self.column(source)
        if column.position not in self._numbers:
            self._numbers[column.position] = self._parsed(column)
        values = self._numbers[column.position].copy()
        for index in np.flatnonzero(
            (np.isnan(values) & (not allow_blank)) | ((values < 0) & (not allow_negative))
        )[:1]:
            self.fail(
                int(index), column, negative(self.cells(column)[index]) if values[index] < 0 else blank()
            )
        return values

    def _parsed(self, column: Column) -> Floats:
        cells = self.cells(column)
        readings = {cell: number_readings(cell) for cell in dict.fromkeys(cells)}
        marks = _proven_marks(readings.values())
        values = {}
        for cell, options in readings.items():
            value = self._number(cell, options, marks)
            if isinstance(value, Message):
                is_unclear = len(set(options.values())) > 1 and not self.file.decimal
                self.fail(cells.index(cell), column, value, *_MARKS * is_unclear)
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
        cells = self.cells(source)
        values = {cell: whole_number(cell, lowest, highest) for cell in dict.fromkeys(cells)}
        for cell, value in values.items():
            if value is None:
                problem = Message(
                    "“{value}” is not a whole number from {lowest} to {highest}.",
                    value=shortened(cell),
                    lowest=str(lowest),
                    highest=str(highest),
                )
                self.fail(cells.index(cell), source, blank() if cell == "" else problem)
        return np.array([values[cell] for cell in cells], dtype=np.int64)

    def _number(self, cell: Cell, readings: dict[str, float], column_marks: set[str]) -> float | Message:
        if is_blank(cell):
            return math.nan
        if self.file.decimal:
            readings = {mark: value for mark, value in readings.items() if mark == self.file.decimal}
        if not readings or not all(map(math.isfinite, readings.values())):
            return Message("“{value}” is not a number.", value=shortened(cell))
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        marks = column_marks or self._table_marks
        if len(marks) == 1:
            return readings[next(iter(marks))]
        # Where commas or spaces part the cells, nobody groups thousands with a point.
        if not marks and self.delimiter in (",", " ") and "." in str(cell):
            return readings["."]
        return Message(
            "“{value}” could have decimals or thousands. Choose the decimal mark (in a command: --decimal).",
            value=cell,
        )

    @cached_property
    def _table_marks(self) -> set[str]:
        cells = {cell for row in self._rows for cell in row.cells}
        return _proven_marks(map(number_readings, cells))


def missing_column(role: Role, headers: Iterable[str]) -> InputError:
    named = ", ".join(filter(None, headers))
    if not named:
        return InputError(
            "The table has no row of headers, so “{role}” was not found. Add one, or choose the column "
            "(in a command: --column {name}=@1 for the first).",
            role=Message(role.label),
            name=role.name,
        )
    return InputError(
        "No column was found for “{role}”. Name it “{name}”, or choose it "
        "(in a command: --column {name}=HEADER). The columns are: {headers}.",
        role=Message(role.label),
        name=role.name,
        headers=shortened(named, 300),
    )


def choosing(role: Role, columns: Iterable[Column]) -> dict[str, Any]:
    """The choice of these columns for the role, as an answer holds it."""
    return {"columns": ((role.name, tuple(column.position for column in columns)),)}


def in_file(file: TableFile, message: Message) -> Message:
    return Message("File “{file}”. {message}", file=file.name, message=message)


def refusal(message: Message) -> InputError:
    return InputError(message.template, **dict(message.values))


def blank() -> Message:
    return Message("the value is missing.")


def negative(cell: Cell) -> Message:
    return Message("{value} is negative. Leave a missing value blank.", value=as_text(cell))


def _proven_marks(readings: Iterable[dict[str, float]]) -> set[str]:
    """The decimal marks of the numbers that can be read in only one way."""
    return {next(iter(options)) for options in readings if len(options) == 1}
