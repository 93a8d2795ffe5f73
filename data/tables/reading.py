"""From a file to the tables that a format reads."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import NamedTuple

from data.tables.account import Account, Answer, Question, refusal
from data.tables.cells.climate import climate_grid
from data.tables.cells.decoding import decode
from data.tables.cells.delimited import split_text
from data.tables.cells.values import DASHES, Grid, as_text, date_readings, listing
from data.tables.cells.workbooks import is_workbook, read_workbook
from data.tables.files import TableFile
from data.tables.layout.header import Layout, find_header, lay_out
from data.tables.layout.reshaping import (
    Across,
    across_in,
    lengthened,
    variables_in,
    widened,
    with_plain_headers,
)
from data.tables.layout.selection import Conditions, conditions_in, overlong_fault, selected, unknown_value
from data.tables.layout.sources import adapted, described, with_stocks_in_rows
from data.tables.meaning.choosing import ask_among, ask_for
from data.tables.meaning.matching import no_column
from data.tables.meaning.roles import DATE, MONTH, QUARTER, TIME_ROLES, YEAR, Role
from data.tables.meaning.table import Table
from engine.messages import InputError, Message


@dataclass(frozen=True)
class Format:
    """Only `roles` is needed. The functions get one table for each file that is joined.

    choose: corrects the columns that the headers suggest, with `Table.assign`.
    interpret: reads the values. A preview runs it too, to show what it adds to each table's account.
    measures: roles that a long table may name in a column of variables, beside a column of values.
    choices: the fields of `TableFile` that can have an effect, from `summed` on; `units` always can.
    own_grid: lays out a file that is no ordinary table, or gives None.
    """

    roles: Sequence[Role]
    choose: Callable[[Sequence[Table]], None] | None = None
    interpret: Callable[[Sequence[Table]], object] | None = None
    measures: Sequence[Role] = ()
    choices: Sequence[str] = ()
    own_grid: Callable[[TableFile, Account], Grid | None] | None = None


class Opened(NamedTuple):
    """A table whose columns are not checked yet, with what a preview needs to offer other rows."""

    table: Table
    whole: Layout  # before any row is picked
    parsing: Account  # as it stood then
    conditions: Conditions  # on the whole table
    across: Across | None
    fault: InputError | None  # what is wrong with the choice of rows
    bad_row: InputError | None  # one of those picked cannot be read


def read_table(file: TableFile, wanted: Format | Sequence[Role]) -> Table:
    """The table of a format that takes one file."""
    return read_tables(file, wanted if isinstance(wanted, Format) else Format(wanted))[0]


def read_tables(file: TableFile, wanted: Format) -> list[Table]:
    """A table for each file, with rows and between them every required role, or else `InputError`."""
    opened = open_tables(file, wanted)
    for each in opened:
        if each.bad_row:
            each.table.ask(each.bad_row.message, ())
    return checked(opened, wanted)


def open_tables(file: TableFile, wanted: Format, earlier: Sequence[Opened] = ()) -> list[Opened]:
    """`earlier` are the same files under other choices, which need not be parsed again."""
    if file.joined and "joined" not in wanted.choices:
        raise InputError("Only one file can be read here.")
    opened = []
    for place, each in enumerate((file, *file.joined)):
        account = earlier[place].parsing if earlier else Account(place, each.name if file.joined else "")
        try:
            whole = earlier[place].whole if earlier else _parse(each, wanted, account)
            opened.append(_open(each, wanted, whole, account))
        except InputError as error:
            raise (error if each.name in str(error) else refusal(account.about(error.message))) from None
    if wanted.choose:
        wanted.choose([each.table for each in opened])
    for found in opened:
        _note_dashes(found.table)
    return opened


def checked(opened: Sequence[Opened], wanted: Format) -> list[Table]:
    tables = [each.table for each in opened]
    for each, table in zip(opened, tables, strict=True):
        if fault := each.fault:
            answers, rows = (fault.answers, fault.rows) if isinstance(fault, Question) else ((), None)
            table.ask(fault.message, answers, rows)
        if not len(table):
            raise InputError("“{name}” has no rows of data.", name=table.file.name)
    for role in wanted.roles:
        for table in tables:
            _check_role(role, table, tables)
    for table in tables:
        used = table.used()
        for column in (column for column in used if used.count(column) > 1):
            table.refuse("Column “{column}” is chosen twice.", column=column.header)
        if len(tables) > 1 and len(used) == sum(len(table.columns(role)) for role in TIME_ROLES):
            table.warn("No column of this file is used. Choose one (in a command: --column).")
    return tables


def _check_role(role: Role, table: Table, tables: Sequence[Table]) -> None:
    if role.name in table.rivals or (len(table.columns(role)) > 1 and not role.many):
        ask_among(table, role, table.candidates(role))
    if role.name != YEAR.name:
        if role.required and not any(other.candidates(role) for other in tables):
            ask_for(role, tables)
        return
    first = table.some_rows(0, 1)[0]
    dated = any(date_readings(first[c.position]) for role in (MONTH, QUARTER) for c in table.columns(role))
    if role.required and not (table.has(YEAR) or table.candidates(DATE) or dated):
        ask_for(role, [table])


def _parse(file: TableFile, wanted: Format, account: Account) -> Layout:
    grid = _grid(file, wanted, account)
    if not file.is_accepted or file.where or file.summed:  # else its columns were chosen where they stand
        grid = with_stocks_in_rows(grid)
    layout = adapted(lay_out(grid, wanted.roles, dict(file.columns)))
    if layout.source:
        account.note(Message("Recognised as a table from {source}.", source=layout.source))
    if layout.skipped:
        account.note(Message("Rows left out as totals or notes: {rows}.", rows=listing(layout.skipped)))
    return with_plain_headers(layout) if account.name else layout


def _open(file: TableFile, wanted: Format, whole: Layout, parsing: Account) -> Opened:
    account = deepcopy(parsing)
    timed = any(role.name == YEAR.name for role in wanted.roles)
    across = across_in(whole, numbered_months="months" in wanted.choices) if timed else None
    variables = variables_in(whole, across, wanted.measures)
    conditions, later = conditions_in(whole, file.where, wanted.roles)
    fault = unknown_value(whole, conditions)
    layout = selected(whole, conditions)
    account.rows_read, account.rows_selected = len(whole.rows) + len(whole.overlong), len(layout.rows)
    if across:
        if across.fits(len(layout.rows)) < len(layout.rows):
            fault, layout = _too_many_series(layout, across), replace(layout, rows=layout.rows[:10])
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
    table = Table(file, described(layout), wanted.roles, account)
    return Opened(table, whole, parsing, conditions, across, fault, overlong_fault(whole, conditions))


def _too_many_series(layout: Layout, across: Across) -> InputError:
    error = InputError(
        "The table has too many series to read at once. Pick some rows (in a command: --where)."
    )
    for position in across.labels:
        header = layout.address(position)
        if len(values := dict.fromkeys(as_text(row.cells[position]) for row in layout.rows)) > 1:
            return Question(error.message, 0, [Answer(v, {"where": ((header, v),)}) for v in values], header)
    return error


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
    dashes = ((n, c) for c in table.used() for n, cell in enumerate(table.cells(c)) if cell in DASHES)
    if row := min((table.place(*dash)[0] for dash in dashes), default=0):
        table.note("A dash is read as missing, not as zero (first in row {row}).", row=row)
