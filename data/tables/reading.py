"""From a file to the tables that a format reads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from data.tables.account import Account
from data.tables.cells.climate import climate_grid
from data.tables.cells.decoding import decode
from data.tables.cells.delimited import split_text
from data.tables.cells.values import DASHES, Grid, date_readings, listing
from data.tables.cells.workbooks import is_workbook, read_workbook
from data.tables.files import TableFile
from data.tables.formats import Format
from data.tables.layout.header import Layout, find_header, lay_out
from data.tables.layout.reshaping import (
    Across,
    across_in,
    from_spict_file,
    lengthened,
    variables_in,
    widened,
    with_plain_headers,
)
from data.tables.layout.selection import Conditions, conditions_in, selected, unknown_value
from data.tables.meaning.matching import no_column
from data.tables.meaning.roles import DATE, MONTH, QUARTER, TIME_ROLES, YEAR, Role
from data.tables.meaning.table import Table, in_file, missing_column, refusal
from engine.messages import InputError, Message


@dataclass(frozen=True)
class Opened:
    """A table whose columns are not checked yet, with what a preview needs to offer other rows."""

    table: Table
    whole: Layout  # as the file has it
    conditions: Conditions  # on `whole`
    across: Across | None
    fault: InputError | None  # what is wrong with the rows picked


def read_table(file: TableFile, wanted: Format | Sequence[Role]) -> Table:
    """The table of a format that takes one file."""
    return read_tables(file, wanted if isinstance(wanted, Format) else Format(wanted))[0]


def read_tables(file: TableFile, wanted: Format) -> list[Table]:
    """A table for each file, with rows and between them every required role, or else `InputError`."""
    return checked(open_tables(file, wanted), wanted)


def open_tables(file: TableFile, wanted: Format) -> list[Opened]:
    if file.joined and "joined" not in wanted.choices:
        raise InputError("Only one file can be read here.")
    opened = []
    for each in (file, *file.joined):
        try:
            opened.append(_open(each, wanted, bool(file.joined)))
        except InputError as error:
            if not file.joined or each.name in str(error):
                raise
            raise refusal(in_file(each, error.message)) from None
    if wanted.choose:
        wanted.choose([each.table for each in opened])
    for found in opened:
        _note_dashes(found.table)
    return opened


def checked(opened: Sequence[Opened], wanted: Format) -> list[Table]:
    tables = [each.table for each in opened]
    for each, table in zip(opened, tables, strict=True):
        if each.fault:
            table.refuse(each.fault.message)
        if not len(table):
            raise InputError("“{name}” has no rows of data.", name=table.file.name)
    for role in wanted.roles:
        for table in tables:
            _check_role(role, table, tables)
    for table in tables:
        used = [position for positions in table.positions.values() for position in positions]
        for position in used:
            if used.count(position) > 1:
                table.refuse(
                    Message("Column “{column}” is chosen twice.", column=table.every_column[position].header)
                )
        timed = {column for role in TIME_ROLES for column in table.columns(role)}
        if len(tables) > 1 and len(used) == len(timed):
            table.warn(Message("No column of this file is used. Choose one (in a command: --column)."))
    return tables


def _check_role(role: Role, table: Table, tables: Sequence[Table]) -> None:
    rivals = table.rivals.get(role.name) or (() if role.many else table.positions[role.name])
    if len(rivals) > 1:
        table.refuse(
            Message(
                "Several columns could be “{role}”: {headers}. "
                "Choose one (in a command: --column {name}=HEADER).",
                role=Message(role.label),
                name=role.name,
                headers=listing((table.headers[position] for position in rivals), 20),
            )
        )
    if role.name != YEAR.name:
        if role.required and not any(other.has(role) or role.name in other.rivals for other in tables):
            raise missing_column(role, [header for other in tables for header in other.headers])
        return
    first = table.some_rows(0, 1)[0]
    dated = any(date_readings(first[c.position]) for role in (MONTH, QUARTER) for c in table.columns(role))
    if role.required and not (table.has(YEAR) or table.has(DATE) or dated):
        table.refuse(missing_column(role, table.headers).message)


def _open(file: TableFile, wanted: Format, is_joined: bool) -> Opened:
    account = Account()
    grid = _grid(file, wanted, account)
    whole = from_spict_file(lay_out(grid, wanted.roles, dict(file.columns)))
    if is_joined:
        whole = with_plain_headers(whole)
    if whole.skipped:
        account.note(Message("Rows left out as totals or notes: {rows}.", rows=listing(whole.skipped)))
    timed = any(role.name == YEAR.name for role in wanted.roles)
    across = across_in(whole, numbered_months="months" in wanted.choices) if timed else None
    variables = variables_in(whole, across, wanted.measures)
    conditions, later = conditions_in(whole, file.where, wanted.roles)
    fault = unknown_value(whole, conditions)
    layout = selected(whole, conditions)
    account.rows_read, account.rows_selected = len(whole.rows), len(layout.rows)
    if across:
        if across.fits(len(layout.rows)) < len(layout.rows):
            layout = replace(layout, rows=layout.rows[:10])
            fault = InputError(
                "The table has too many series to read at once. Pick some rows (in a command: --where)."
            )
        layout = lengthened(layout, across)
        account.note(
            Message("The years run across the top: each becomes a row.")
            if across.role is YEAR
            else Message("The months run across the top: each becomes a row.")
        )
        on_time, later = conditions_in(layout, later, wanted.roles)
        fault = fault or unknown_value(layout, on_time)
        layout = selected(layout, on_time)
    if variables:
        layout = widened(layout, variables)
        account.note(Message("The rows hold several quantities: each becomes a column."))
    if later:
        fault = no_column(later[0][0], whole.headers)
    elif whole.rows and not layout.rows:
        fault = fault or InputError("No row has all the values that were picked.")
    table = Table(file, layout, wanted.roles, grid.delimiter, account, is_joined=is_joined)
    return Opened(table, whole, conditions, across, fault)


def _grid(file: TableFile, wanted: Format, account: Account) -> Grid:
    if is_workbook(file.content):
        workbook = read_workbook(file.content, file.sheet)
        scores = {
            name: (find_header(grid, wanted.roles)[1], bool(grid.rows))
            for name, grid in workbook.grids.items()
        }
        sheet = max(scores, key=scores.__getitem__)
        others = [name for name in workbook.names if name != sheet and any(scores.get(name, (True,)))]
        if others and file.sheet is None:
            account.note(Message("The workbook has several sheets; “{sheet}” was read.", sheet=sheet))
        account.sheets, account.sheet = workbook.names, sheet
        account.relevant |= {"sheet", "decimal"}
        return workbook.grids[sheet]
    if wanted.own_grid and (own := wanted.own_grid(file, account)):
        return own
    text, guess = decode(file.content)
    if not text.strip():
        raise InputError("“{name}” is empty.", name=file.name)
    if guess and guess != "cp1252":
        account.note(
            Message(
                "The file is not in UTF-8, and was read as {encoding}. "
                "If names look wrong, save it as UTF-8.",
                encoding=guess,
            )
        )
    if climate := climate_grid(text, account):
        return climate
    account.relevant.add("decimal")
    return split_text(text)


def _note_dashes(table: Table) -> None:
    used = [table.every_column[position] for positions in table.positions.values() for position in positions]
    firsts = [
        table.place(index, column)[0]
        for column in used
        for index in [next((n for n, cell in enumerate(table.cells(column)) if cell in DASHES), None)]
        if index is not None
    ]
    if firsts:
        table.account.note(
            Message("A dash is read as missing, not as zero (first in row {row}).", row=min(firsts))
        )
