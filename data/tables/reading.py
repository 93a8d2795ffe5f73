"""Reading a table for a format, and previewing it for a user."""

from collections.abc import Sequence
from dataclasses import dataclass

from data.tables.cells import DASHES, Grid, as_text, date_readings
from data.tables.decoding import decode
from data.tables.delimited import split_text
from data.tables.files import TableFile
from data.tables.formats import Format
from data.tables.layout import Layout, find_header, lay_out
from data.tables.roles import DATE, MONTH, YEAR, Role
from data.tables.table import Table, missing_column
from data.tables.workbooks import is_workbook, read_workbook
from engine.messages import InputError, Message

PREVIEW_ROWS = 8


@dataclass(frozen=True)
class Preview:
    sheets: tuple[str, ...]  # empty for text
    sheet: str | None
    headers: tuple[str, ...]  # "" for a column without one
    rows: tuple[tuple[str, ...], ...]  # the first rows of data
    row_count: int
    columns: dict[str, tuple[int, ...]]  # every role's name -> positions, guessed or chosen; () if none
    notices: tuple[Message, ...]  # what was assumed or left out, to be shown to the user


def preview(file: TableFile, roles: Format | Sequence[Role]) -> Preview:
    """What `read_table` would read, even if columns are missing. A file with no table raises `InputError`."""
    roles = roles.roles if isinstance(roles, Format) else roles
    sheets, sheet, grid, notices = _open(file, roles)
    layout = lay_out(grid, roles, dict(file.columns))
    width = len(layout.headers)
    rows = tuple(
        tuple(as_text(cell)[:200] for cell in row.cells[:width]) for row in layout.rows[:PREVIEW_ROWS]
    )
    notices += _layout_notices(layout)
    return Preview(sheets, sheet, layout.headers, rows, len(layout.rows), layout.columns, tuple(notices))


def read_table(file: TableFile, roles: Sequence[Role]) -> Table:
    """Find the table, with at least one row and a column for every required role, or raise `InputError`."""
    _, _, grid, notices = _open(file, roles)
    layout = lay_out(grid, roles, dict(file.columns))
    if not layout.rows:
        raise InputError("“{name}” has no rows of data.", name=file.name)
    for role in roles:
        _check_role(role, layout)
    used = [position for positions in layout.columns.values() for position in positions]
    for position in used:
        if used.count(position) > 1:
            raise InputError(
                "Column “{column}” is chosen twice.", column=layout.headers[position] or str(position + 1)
            )
    return Table(file, layout, grid.delimiter, notices + _layout_notices(layout))


def _check_role(role: Role, layout: Layout) -> None:
    positions = layout.rivals.get(role.name) or layout.columns[role.name]
    if len(positions) > 1 and not role.many:
        raise InputError(
            "Several columns could be “{role}”: {headers}. "
            "Choose one (in a command: --column {name}=HEADER).",
            role=Message(role.label),
            name=role.name,
            headers=", ".join(layout.headers[position] for position in positions),
        )
    dated = layout.columns.get(DATE.name) or any(
        date_readings(layout.rows[0].cells[position]) for position in layout.columns.get(MONTH.name, ())
    )
    if role.required and not positions and not (role.name == YEAR.name and dated):
        raise missing_column(role, layout.headers)


def _open(file: TableFile, roles: Sequence[Role]) -> tuple[tuple[str, ...], str | None, Grid, list[Message]]:
    notices = []
    if is_workbook(file.content):
        workbook = read_workbook(file.content, file.sheet)
        scores = {
            name: (find_header(grid, roles)[1], bool(grid.rows)) for name, grid in workbook.grids.items()
        }
        sheet = max(scores, key=scores.__getitem__)
        others = [name for name in workbook.names if name != sheet and any(scores.get(name, (True,)))]
        if others and file.sheet is None:
            notices.append(Message("The workbook has several sheets; “{sheet}” was read.", sheet=sheet))
        return workbook.names, sheet, workbook.grids[sheet], notices
    text, guess = decode(file.content)
    if not text.strip():
        raise InputError("“{name}” is empty.", name=file.name)
    if guess and guess != "cp1252":
        notices.append(
            Message(
                "The file is not in UTF-8, and was read as {encoding}. "
                "If names look wrong, save it as UTF-8.",
                encoding=guess,
            )
        )
    return (), None, split_text(text), notices


def _layout_notices(layout: Layout) -> list[Message]:
    notices = []
    if layout.skipped:
        rows = ", ".join(map(str, layout.skipped[:10])) + ("…" if len(layout.skipped) > 10 else "")
        notices.append(Message("Rows left out as totals or notes: {rows}.", rows=rows))
    used = [position for positions in layout.columns.values() for position in positions]
    dashed = next((row for row in layout.rows for position in used if row.cells[position] in DASHES), None)
    if dashed:
        notices.append(
            Message("A dash is read as missing, not as zero (first in row {row}).", row=dashed.number)
        )
    return notices
