"""What would be read from a file, for the user to check before any result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from data.tables.account import Question, Split
from data.tables.cells.values import Cell, as_text, is_blank, is_value, name_key
from data.tables.files import TableFile
from data.tables.formats import Format
from data.tables.layout.selection import position_meant, rows_where
from data.tables.meaning.matching import is_numeric
from data.tables.meaning.roles import TIME_ROLES, Role, best_role
from data.tables.meaning.table import Column, Table
from data.tables.meaning.tags import tag_of
from data.tables.reading import Opened, checked, open_tables
from data.vocabulary import Kind
from engine.messages import InputError, Message, translatable

Certainty = Literal["known", "chosen", "guessed", "unknown"]
_MOST_QUESTIONS = 16
PREVIEW_ROWS = 8
_MOST_PICKS, _MOST_VALUES, _LONGEST_VALUE = 8, 2000, 300
_WAYS = {"sum": translatable("Added up"), "apart": translatable("Kept apart")}
_IDLE = {
    "sheet": translatable("The choice of a sheet has no effect: this is not a workbook."),
    "decimal": translatable("The choice of a decimal mark has no effect: this format has decimal points."),
    "day_first": translatable("The order in dates has no effect: no dates are read."),
    "months": translatable("The choice of months has no effect: no index is given by month."),
    "step": translatable("The choice of a period has no effect: the rows are yearly."),
    "main_species": translatable("The number of main species has no effect: there are no more than that."),
    "absent": translatable("The choice for absent species has no effect: no species lacks a row."),
    "repeated": translatable("The choice for repeated values has no effect: none is repeated."),
    "raising": translatable("The raising factor has no effect: a column gives it."),
}


class Use(NamedTuple):
    """Columns that are read as one thing."""

    label: Message
    columns: list[tuple[str, str | Message]]  # each header, and its unit or ""


class Meaning(NamedTuple):
    use: Message | None  # None if the column is left out
    certainty: Certainty


class Pick(NamedTuple):
    """A column by whose values rows can be picked."""

    header: str
    values: list[str]
    chosen: list[str]
    split: Split | None  # if it parts the rows of one period


@dataclass(frozen=True)
class Preview:
    file: TableFile
    sheets: tuple[str, ...]  # empty for text
    sheet: str | None
    own_headers: tuple[str, ...]  # as the file has them
    headers: tuple[str, ...]  # as read; "" for a column without one
    rows: tuple[tuple[str, ...], ...]  # the first rows of data
    rows_read: int
    rows_kept: int
    columns: dict[str, tuple[int, ...]]  # every role's name -> positions, guessed or chosen; () if none
    uses: list[Use]
    left_out: list[str]  # headers
    picks: list[Pick]
    relevant: set[str]  # the fields of `TableFile` that bear on this file
    notices: list[Message]
    warnings: list[Message]  # but for the guesses
    meanings: list[Meaning]  # by position
    questions: list[Question]  # all that stop the reading
    guesses: list[Question]
    totals: dict[Message | str, dict[int, float]]  # each series by year, once nothing stops the reading

    @property
    def name(self) -> str:
        return self.file.name


def previews(file: TableFile, wanted: Format) -> list[Preview]:
    """One for each file, even if columns are missing. A file with no table raises `InputError`."""
    first = opened = open_tables(file, wanted)
    questions: list[Question] = []
    # Each question is given its first answer, to find the next. Those answers together read the file.
    while (
        (found := _tried(opened, wanted)) and isinstance(found, Question) and len(questions) < _MOST_QUESTIONS
    ):
        if any(found.message == earlier.message for earlier in questions):
            break
        questions.append(found)
        asked, own = opened[found.place].table.account.splits, first[found.place].table.account.splits
        own |= {header: split for header, split in asked.items() if not split.way}
        if not found.answers:
            break
        file = file.answered(found.answers[0].choices, found.place)
        opened = open_tables(file, wanted, first)
    for each, last in zip(first, opened, strict=True):
        each.table.account.guesses = last.table.account.guesses
        if questions or found:
            each.table.account.totals.clear()
    return [_preview(each, wanted, questions) for each in first]


def _tried(opened: Sequence[Opened], wanted: Format) -> InputError | None:
    """What stops the reading, if anything does."""
    try:
        tables = checked(opened, wanted)
        if wanted.interpret:
            wanted.interpret(tables)
    except InputError as error:
        return error
    for table in tables:
        _note_idle_choices(table)
    return next((each.bad_row for each in opened if each.bad_row), None)


def preview(file: TableFile, wanted: Format) -> Preview:
    """That of the first file."""
    return previews(file, wanted)[0]


def _preview(opened: Opened, wanted: Format, questions: Sequence[Question]) -> Preview:
    table, account = opened.table, opened.table.account
    uses = [
        Use(Message(role.label), _with_units(table, table.columns(role)))
        for role in wanted.roles
        if table.has(role)
    ]
    unused = [
        column for column in table.unused() if table.headers[column.position] or _is_filled(table, column)
    ]
    picked = {
        opened.parsed.layout.headers[position]: values for position, values in opened.conditions.items()
    }
    others = {
        translatable("Rows picked"): [(header, ", ".join(values)) for header, values in picked.items()],
        **{
            label: [(header, "") for header, split in account.splits.items() if split.way == way]
            for way, label in _WAYS.items()
        },
        translatable("Units"): [(c.header, "") for c in unused if c.position in account.units],
    }
    uses += [Use(Message(label), list(columns)) for label, columns in others.items() if columns]
    accounted = {header for columns in others.values() for header, _ in columns}
    return Preview(
        file=table.file,
        sheets=account.sheets,
        sheet=account.sheet,
        own_headers=opened.parsed.layout.headers,
        headers=table.headers,
        rows=tuple(tuple(as_text(cell)[:200] for cell in row) for row in _first_rows(table)),
        rows_read=account.rows_read,
        rows_kept=account.rows_selected - len(account.rows_left_out),
        columns=table.positions,
        uses=uses,
        left_out=[_name(table, column) for column in unused if column.header not in accounted],
        picks=_picks(opened, [question.rows for question in questions]),
        relevant=account.relevant & {*wanted.choices, "sheet", "decimal", "day_first"},
        notices=account.notices,
        warnings=[warning for warning in account.warnings if warning not in account.guesses],
        meanings=_meanings(table, wanted.roles, others),
        questions=[question for question in questions if question.place == account.place],
        guesses=list(account.guesses.values()),
        totals=account.totals,
    )


def _meanings(
    table: Table, roles: Sequence[Role], others: Mapping[str, Sequence[tuple[str, str]]]
) -> list[Meaning]:
    guessed = {column for guess in table.account.guesses.values() for column in guess.columns}
    labels = {header: Message(label) for label, columns in others.items() for header, _ in columns}
    found = [
        Meaning(
            use := labels.get(c.header),
            "known" if use or tag_of(table, c) not in (None, Kind.OTHER) else "unknown",
        )
        for c in table.every_column
    ]
    for role in roles:
        certainty: Certainty = "chosen" if role.name in dict(table.file.columns) else "known"
        for column in table.columns(role):
            is_guess = column.position in guessed
            found[column.position] = Meaning(Message(role.label), "guessed" if is_guess else certainty)
    return found


def _first_rows(table: Table) -> list[list[Cell]]:
    """Or those from the first value on, where the file starts with years that have none."""
    timed = {column.position for role in TIME_ROLES for column in table.columns(role)}
    rows = enumerate(table.some_rows(0, 2000))
    start = next(
        (n for n, row in rows if any(not is_blank(c) for p, c in enumerate(row) if p not in timed)), 0
    )
    return table.some_rows(start if start >= PREVIEW_ROWS else 0, PREVIEW_ROWS)


def _is_filled(table: Table, column: Column) -> bool:
    return not all(map(is_blank, set(table.cells(column))))


def _with_units(table: Table, columns: Sequence[Column]) -> list[tuple[str, str | Message]]:
    """A unit that several columns in a row share stands after the last."""
    units = [table.account.units.get(column.position, column.unit) for column in columns]
    names = [_name(table, column, unit) for column, unit in zip(columns, units, strict=True)]
    following = [*units[1:], None]
    return [
        (name, "" if unit == after else unit)
        for name, unit, after in zip(names, units, following, strict=True)
    ]


def _name(table: Table, column: Column, unit: str | Message = "") -> str:
    if not table.headers[column.position]:
        return f"@{column.position + 1}"
    return (
        column.header.removesuffix(f"({column.unit})").strip()
        if unit and column.name != column.header
        else column.header
    )


def _picks(opened: Opened, asked: Sequence[str | None]) -> list[Pick]:
    """Columns of names with a few rows each. Each offers the values that the other picks leave."""
    whole, splits = opened.parsed.layout, opened.table.account.splits
    picks = []
    for position in opened.across.labels if opened.across else range(len(whole.headers)):
        header = whole.headers[position]
        split = splits.get(header or str(position + 1))
        needed = bool(split) or position in opened.conditions or header in asked
        if not needed and (is_numeric(whole.rows, position) or best_role(header, TIME_ROLES)):
            continue
        others = {other: values for other, values in opened.conditions.items() if other != position}
        rows = rows_where(whole.rows, others)
        cells = dict.fromkeys(row.cells[position] for row in rows)
        names = {
            name_key(cell): as_text(cell) for cell in reversed(cells) if len(as_text(cell)) <= _LONGEST_VALUE
        }
        repeats = (opened.across or 2 * len(names) <= len(rows)) and not all(map(is_value, names.values()))
        if needed or (repeats and len(names.keys() - {""}) > 1):
            values = sorted(names.values(), key=name_key)[:_MOST_VALUES]
            chosen = opened.conditions.get(position, [])
            picks.append((not needed, Pick(header or f"@{position + 1}", values, chosen, split)))
    first = sorted(range(len(picks)), key=lambda place: picks[place][0])[:_MOST_PICKS]
    return [picks[place][1] for place in sorted(first)]


def _note_idle_choices(table: Table) -> None:
    file, account = table.file, table.account
    for name, text in _IDLE.items():
        if getattr(file, name) not in (None, ()) and name not in account.relevant:
            account.note(Message(text))
    for header in (*file.summed, *file.apart):
        position = position_meant(header, table.headers, ())
        if position is None or table.every_column[position].header not in account.splits:
            account.note(
                Message(
                    "Adding up or keeping apart “{column}” has no effect: it parts no rows.", column=header
                )
            )
    for name, unit in file.units:
        is_read = any(position in account.units for position in table.positions.get(name, ()))
        if not (is_read or f"unit of {name}" in account.relevant):
            account.note(Message("The unit “{unit}” has no effect: no such column is read.", unit=unit))
