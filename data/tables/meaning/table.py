"""A table that has been found in a file, and typed access to its columns."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn, SupportsInt

import numpy as np
from numpy.typing import NDArray

from data.tables.account import Account, Answer, Question, refusal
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
from engine.messages import InputError, Message, translatable

_LONGEST_NAME = 200
BLANK = Message("the value is missing.")
_UNCLEAR = translatable(
    "“{value}” could have decimals or thousands. Choose the decimal mark (in a command: --decimal)."
)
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

    @property
    def label(self) -> str:
        """The header, short enough for a message."""
        return shortened(self.header)


class Table:
    """Rows of data, in the file's order. An accessor takes a role, or one of a role's `columns`.

    An `index` counts these rows from 0; `row_numbers[index]` is the row as the user sees it.
    Whatever reads the table writes in its `account`, which pages and commands show before a result.
    """

    def __init__(self, file: TableFile, layout: Layout, roles: Sequence[Role], account: Account) -> None:
        self.file, self.layout, self.account = file, layout, account
        self.headers, self.source, self._rows = layout.headers, layout.source, layout.rows
        wanted = {role.name for role in roles}
        self._chosen = {name: positions for name, positions in file.columns if name in wanted}
        self.positions, self.rivals = match_columns(self.headers, self._rows, roles, self._chosen)
        self.every_column = tuple(
            Column(position, header or str(position + 1), layout.units[position])
            for position, header in enumerate(self.headers)
        )
        self.row_numbers = tuple(row.number for row in self._rows)
        self.tags: dict[int, Term | Kind | None] = {}  # by position, as `tag_of` works them out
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
        return [self.every_column[at] for at in self.rivals.get(role.name, ())] or list(self.columns(role))

    def used(self) -> list[Column]:
        """The columns of every role."""
        return [self.every_column[at] for positions in self.positions.values() for at in positions]

    def unused(self) -> list[Column]:
        used = set(self.used())
        return [column for column in self.every_column if column not in used]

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

    def note(self, template: str, /, **values: object) -> None:
        """Say what was done. As with `warn` and `refuse`, the arguments are those of a `Message`."""
        self.account.note(Message(template, **values))

    def warn(self, template: str, /, **values: object) -> None:
        self.account.warn(self.account.about(Message(template, **values)))

    def refuse(self, template: str, /, **values: object) -> NoReturn:
        raise refusal(self.account.about(Message(template, **values)))

    def ask(self, text: Message, answers: Sequence[Answer], rows: str | None = None) -> NoReturn:
        """With no answer to offer, it is a plain refusal."""
        text = self.account.about(text)
        raise Question(text, self.account.place, answers, rows) if answers else refusal(text)

    def guess(
        self, text: Message, taken: Mapping[str, Any], *others: Answer, columns: Sequence[Column] = ()
    ) -> None:
        """Go on as if the user had made the choices `taken`, and say so. It gives `columns` their role."""
        text, yes = self.account.about(text), Answer(Message("Yes, that is right"), taken)
        self.account.guesses[text] = Question(text, self.account.place, (yes, *others))
        self.account.guesses[text].columns = [column.position for column in columns]
        self.account.warn(text)

    def forget_guesses(self, role: Role) -> None:
        """For a role whose columns turn out not to be read."""
        for text, guess in list(self.account.guesses.items()):
            if role.name in dict(guess.answers[0].choices.get("columns", ())):
                del self.account.guesses[text]
                self.account.warnings.remove(text)

    def fail(self, index: SupportsInt, source: Role | Column, problem: Message, *answers: Answer) -> NoReturn:
        """Raise "Row 12, column “catch”: <problem>"; write the problem in lower case, with a full stop."""
        row, header = self.place(int(index), source)
        text = Message(
            "Row {row}, column “{column}”: {problem}", row=row, column=shortened(header), problem=problem
        )
        self.ask(text, answers)

    def text(self, source: Role | Column, *, allow_blank: bool = False) -> list[str]:
        """Names. Spellings that differ only in case or a final full stop all become the commonest."""
        texts = [as_text(cell) for cell in self.cells(source)]
        commonest: dict[str, str] = {}
        spelling = {}
        for text, _ in Counter(texts).most_common():
            if not text and not allow_blank:
                self.fail(texts.index(text), source, BLANK)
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
        faulty = (np.isnan(values) & (not allow_blank)) | ((values < 0) & (not allow_negative))
        for index in np.flatnonzero(faulty)[:1]:
            self.fail(index, column, negative(self.cells(column)[index]) if values[index] < 0 else BLANK)
        return values

    def _parsed(self, column: Column) -> Floats:
        cells, decimal = self.cells(column), self.file.decimal
        readings = {cell: number_readings(cell) for cell in dict.fromkeys(cells) if not is_blank(cell)}
        proven, values = _proven_marks(readings.values()), {}
        for cell, options in readings.items():
            found = {value for mark, value in options.items() if decimal in (None, mark)}
            if not found or not all(map(math.isfinite, found)):
                self.fail(
                    cells.index(cell), column, Message("“{value}” is not a number.", value=shortened(cell))
                )
            if len(found) > 1:
                marks = proven or self._table_marks
                # Where commas or spaces part the cells, nobody groups thousands with a point.
                if not marks and self.layout.delimiter in (",", " ") and "." in str(cell):
                    marks = {"."}
                if len(marks) != 1:
                    self.fail(cells.index(cell), column, Message(_UNCLEAR, value=cell), *_MARKS)
                found = {options[mark] for mark in marks}
            values[cell] = found.pop() + 0.0  # no negative zero
        return np.array([values.get(cell, math.nan) for cell in cells], dtype=np.float64)

    def each(
        self, source: Role | Column, read: Callable[[Cell], Any], problem: str, **more: str
    ) -> NDArray[Any]:
        """What `read` makes of each cell. If that is None, fail with `problem`, a template of its {value}."""
        cells = self.cells(source)
        values = {cell: read(cell) for cell in dict.fromkeys(cells)}
        for cell in (cell for cell, value in values.items() if value is None):
            text = BLANK if cell == "" else Message(problem, value=shortened(cell), **more)
            self.fail(cells.index(cell), source, text)
        return np.array([values[cell] for cell in cells])

    def integers(self, source: Role | Column, lowest: int = 0, highest: int = 10**9) -> Ints:
        """Whole numbers within bounds, with no blanks."""
        problem = translatable("“{value}” is not a whole number from {lowest} to {highest}.")
        bounds = {"lowest": str(lowest), "highest": str(highest)}
        return self.each(source, lambda cell: whole_number(cell, lowest, highest), problem, **bounds)

    @cached_property
    def _table_marks(self) -> set[str]:
        return _proven_marks(map(number_readings, {cell for row in self._rows for cell in row.cells}))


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


def negative(cell: Cell) -> Message:
    return Message("{value} is negative. Leave a missing value blank.", value=as_text(cell))


def _proven_marks(readings: Iterable[dict[str, float]]) -> set[str]:
    """The decimal marks of the numbers that can be read in only one way."""
    return {next(iter(options)) for options in readings if len(options) == 1}
