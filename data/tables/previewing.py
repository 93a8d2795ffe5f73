"""What would be read from a file, for the user to check before any result."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from data.tables.account import Question, Split
from data.tables.cells.values import Cell, as_text, is_blank, is_value, name_key
from data.tables.files import TableFile
from data.tables.layout.selection import position_meant, selected
from data.tables.meaning.matching import is_numeric
from data.tables.meaning.roles import TIME_ROLES, Role, best_role
from data.tables.meaning.table import Column, Table
from data.tables.meaning.tags import tag_of
from data.tables.reading import Format, Opened, checked, open_tables
from data.vocabulary import Kind
from engine.messages import InputError, Message, translatable

Certainty = Literal["known", "chosen", "guessed", "unknown"]
_MOST_QUESTIONS = 16
PREVIEW_ROWS = 8
_MOST_PICKS, _MOST_VALUES, _LONGEST_VALUE = 8, 2000, 300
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


class Preview:
    """What would be read from one file. It keeps none of the table but its first rows."""

    def __init__(self, opened: Opened, wanted: Format, questions: Sequence[Question]) -> None:
        table, account = opened.table, opened.table.account
        self.file, self.name = table.file, table.file.name
        self.sheets, self.sheet = account.sheets, account.sheet
        self.own_headers = opened.whole.headers  # as the file has them
        self.headers = table.headers  # as read; "" for a column without one
        self.rows = tuple(tuple(as_text(cell)[:200] for cell in row) for row in _first_rows(table))
        self.rows_read, self.rows_kept = account.rows_read, account.rows_selected - len(account.rows_left_out)
        self.columns = table.positions  # by role name, guessed or chosen; () if it has none
        others = _other_uses(opened)
        roles = {role.label: _with_units(table, table.columns(role)) for role in wanted.roles}
        self.uses = [Use(Message(label), list(found)) for label, found in (roles | others).items() if found]
        labels = {header: Message(label) for label, columns in others.items() for header, _ in columns}
        self.left_out = [
            _name(table, c) for c in table.unused() if c.header not in labels and _shows(table, c)
        ]
        self.meanings = _meanings(table, wanted.roles, labels)  # by position
        self.picks = _picks(opened, [question.rows for question in questions])
        self.relevant = account.relevant & {*wanted.choices, "sheet", "decimal", "day_first"}
        self.notices = account.notices
        self.warnings = [warning for warning in account.warnings if warning not in account.guesses]
        self.questions = [question for question in questions if question.place == account.place]
        self.guesses = list(account.guesses.values())
        self.totals = account.totals  # empty while something stops the reading


def previews(file: TableFile, wanted: Format) -> list[Preview]:
    """One for each file, even if columns are missing. A file with no table raises `InputError`."""
    first = opened = open_tables(file, wanted)
    questions: list[Question] = []
    # Each question is given its first answer, to find the next. Those answers together read the file.
    while isinstance(found := _tried(opened, wanted), Question) and len(questions) < _MOST_QUESTIONS:
        if any(found.message == earlier.message for earlier in questions):
            break
        questions.append(found)
        asked, own = opened[found.place].table.account.splits, first[found.place].table.account.splits
        own |= {header: split for header, split in asked.items() if not split.way}
        file = file.answered(found.answers[0].choices, found.place)
        opened = open_tables(file, wanted, first)
    for each, last in zip(first, opened, strict=True):
        each.table.account.guesses = last.table.account.guesses
        if questions or found:
            each.table.account.totals.clear()
    return [Preview(each, wanted, questions) for each in first]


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


def _other_uses(opened: Opened) -> dict[str, list[tuple[str, str | Message]]]:
    """By label, the columns that play no role but bear on the reading."""
    table, account, headers = opened.table, opened.table.account, opened.whole.headers
    return {
        translatable("Rows picked"): [
            (headers[at], ", ".join(kept)) for at, kept in opened.conditions.items()
        ],
        translatable("Added up"): [(h, "") for h, split in account.splits.items() if split.way == "sum"],
        translatable("Kept apart"): [(h, "") for h, split in account.splits.items() if split.way == "apart"],
        translatable("Units"): [(c.header, "") for c in table.unused() if c.position in account.units],
    }


def _meanings(table: Table, roles: Sequence[Role], labels: Mapping[str, Message]) -> list[Meaning]:
    guessed = {position for guess in table.account.guesses.values() for position in guess.columns}
    role_of = {column: role for role in roles for column in table.columns(role)}

    def meaning(column: Column) -> Meaning:
        if role := role_of.get(column):
            sure: Certainty = "chosen" if role.name in dict(table.file.columns) else "known"
            return Meaning(Message(role.label), "guessed" if column.position in guessed else sure)
        use = labels.get(column.header)
        return Meaning(use, "known" if use or tag_of(table, column) not in (None, Kind.OTHER) else "unknown")

    return list(map(meaning, table.every_column))


def _first_rows(table: Table) -> list[list[Cell]]:
    """Or those from the first value on, where the file starts with years that have none."""
    timed = {column.position for role in TIME_ROLES for column in table.columns(role)}
    values = ([c for p, c in enumerate(row) if p not in timed] for row in table.some_rows(0, 2000))
    start = next((n for n, cells in enumerate(values) if not all(map(is_blank, cells))), 0)
    return table.some_rows(start if start >= PREVIEW_ROWS else 0, PREVIEW_ROWS)


def _shows(table: Table, column: Column) -> bool:
    return bool(table.headers[column.position]) or not all(map(is_blank, set(table.cells(column))))


def _with_units(table: Table, columns: Sequence[Column]) -> list[tuple[str, str | Message]]:
    """A unit that several columns in a row share stands after the last."""
    units = [table.account.units.get(column.position, column.unit) for column in columns]
    together = zip(columns, units, [*units[1:], None], strict=False)
    return [(_name(table, column, unit), "" if unit == after else unit) for column, unit, after in together]


def _name(table: Table, column: Column, unit: str | Message = "") -> str:
    header = table.layout.address(column.position)
    return header.removesuffix(f"({column.unit})").strip() if unit and column.name != header else header


def _picks(opened: Opened, asked: Sequence[str | None]) -> list[Pick]:
    """Columns of names with a few rows each. Each offers the values that the other picks leave."""
    whole, splits = opened.whole, opened.table.account.splits
    picks = []
    for position in opened.across.labels if opened.across else range(len(whole.headers)):
        header = whole.headers[position]
        split = splits.get(header or str(position + 1))
        needed = bool(split) or position in opened.conditions or header in asked
        if not needed and (is_numeric(whole.rows, position) or best_role(header, TIME_ROLES)):
            continue
        others = {other: values for other, values in opened.conditions.items() if other != position}
        rows = selected(whole, others).rows
        cells = dict.fromkeys(row.cells[position] for row in rows)
        names = {
            name_key(cell): as_text(cell) for cell in reversed(cells) if len(as_text(cell)) <= _LONGEST_VALUE
        }
        repeats = (opened.across or 2 * len(names) <= len(rows)) and not all(map(is_value, names.values()))
        if needed or (repeats and len(names.keys() - {""}) > 1):
            values = sorted(names.values(), key=name_key)[:_MOST_VALUES]
            chosen = opened.conditions.get(position, [])
            picks.append((not needed, Pick(whole.address(position), values, chosen, split)))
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
            table.note(
                "Adding up or keeping apart “{column}” has no effect: it parts no rows.", column=header
            )
    for name, unit in file.units:
        is_read = any(position in account.units for position in table.positions.get(name, ()))
        if not (is_read or f"unit of {name}" in account.relevant):
            table.note("The unit “{unit}” has no effect: no such column is read.", unit=unit)
