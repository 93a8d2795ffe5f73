"""What goes with an abundance index: the error of each value, and when in the year it was measured."""

from collections.abc import Sequence

import numpy as np

from data.production.columns import ERROR, INDEX, TIMING, is_error_file, owners
from data.tables.cells.values import (
    Cell,
    date_readings,
    header_key,
    is_blank,
    number_readings,
    quarter_number,
    shortened,
)
from data.tables.meaning.names import name_of
from data.tables.meaning.roles import MONTH, QUARTER
from data.tables.meaning.table import Column, Table
from data.tables.series.doubts import measurements
from data.tables.series.periods import NOT_A_MONTH, month_of
from data.tables.series.yearly import Yearly, Years
from data.vocabulary import Term
from engine.compiled import Flags, Floats
from engine.messages import Message, translatable

_USUAL_ERROR = 0.2
_SCALES = {
    "cv": translatable("a CV"),
    "percent": translatable("a CV in per cent"),
    "log": translatable("the standard error of the logarithm"),
    "own": translatable("a standard error in the index's unit"),
}


def companion_of(table: Table, role_columns: Sequence[Column], owner: Column) -> Column | None:
    return next((column for column in role_columns if owner in owners(table, column)), None)


def log_errors(years: Years, owner: Column, values: Floats, given: Flags, files: Sequence[Years]) -> Yearly:
    """The standard error of ln(value), from a column beside it or from a file of errors with its header."""
    table = years.table
    if column := companion_of(table, table.columns(ERROR), owner):
        errors = _as_log_errors(table, column, owner, values)
        return years.mean(errors, given & ~np.isnan(errors))
    for other in files if owner in table.columns(INDEX) else ():
        columns = [] if other.table.has(INDEX) else other.table.columns(ERROR)
        same = [column for column in columns if column.header == owner.header]
        if not same and len(other.table.headers) == len(table.headers):
            same = [c for c in columns if c.position == owner.position and c.header not in table.headers]
        if same:
            rows = other.rows(same[0])
            errors = _as_log_errors(other.table, same[0], owner, None)
            return other.mean(errors, rows.given)
    return {}


def _as_log_errors(table: Table, column: Column, owner: Column, values: Floats | None) -> Floats:
    """An "se" may be on either scale: the one that makes it nearer a CV of 20 % is taken, and said."""
    errors = measurements(table, column)
    said = f"{column.header} {table.file.name}" if values is None and is_error_file(table) else column.header
    with np.errstate(all="ignore"):
        relative = errors if values is None else np.where(values > 0, errors / values, np.nan)
        typical, typical_relative = (
            np.median(e[e > 0]) if (e > 0).any() else np.nan for e in (errors, relative)
        )
        if name_of(said).has(Term.CV) or name_of(column.unit).has(Term.CV):
            scale = "percent" if "%" in column.header + column.unit or typical > 3 else "cv"
        elif "log" in said.lower() or name_of(said).has(Term.LOG):
            scale = "log"
        else:
            scale = (
                "own"
                if abs(np.log(typical_relative / _USUAL_ERROR)) < abs(np.log(typical / _USUAL_ERROR))
                else "log"
            )
        cv = {"cv": errors, "percent": errors / 100, "own": relative}.get(scale)
        table.account.units[column.position] = Message(_SCALES[scale])
        if values is not None and len(table.columns(INDEX)) > 1:
            table.note("“{column}” goes with “{owner}”.", column=column.label, owner=owner.label)
        return errors if cv is None else np.sqrt(np.log1p(cv**2))


def own_time(table: Table, index: Column) -> Column | None:
    """The index's column of decimal years, which need not be those of the catch on the same rows."""
    column = companion_of(table, table.columns(TIMING), index)
    if not (column and table.is_numeric(column)):
        return None
    times = table.numbers(column)
    is_spict = header_key(column.name).startswith("time") and header_key(column.name) != "time"
    return (
        column
        if np.nanmax(times) > 13 and (is_spict or 1000 < np.nanmin(times) <= np.nanmax(times) < 2200)
        else None
    )


def timing(years: Years, index: Column, given: Flags) -> Yearly:
    """The share of the year passed at each value. An index averaged over most of the year has none."""
    table, share = years.table, years.share
    column = companion_of(table, table.columns(TIMING), index)
    if column and not own_time(table, index):
        share = _shares(table, column, strict=table.is_chosen(TIMING))
    elif np.isnan(share).all() and table.has(MONTH):
        share = _shares(table, table.column(MONTH), strict=False)
    elif np.isnan(share).all() and table.has(QUARTER):
        share = (np.array([quarter_number(cell) or np.nan for cell in table.cells(QUARTER)]) - 0.5) / 4
    dated = given & ~np.isnan(share)
    if (
        not (share[dated].any() or column)
        or not dated.any()
        or (years.is_finer(dated) and np.ptp(share[dated]) >= 0.5)
    ):
        return {}
    return years.mean(share, dated)


def _shares(table: Table, column: Column, *, strict: bool) -> Floats:
    cells = table.cells(column)
    fractions = all(0 <= number_readings(cell).get(".", 0) < 1 for cell in set(cells))
    shares = {cell: _share(cell, fractions) for cell in dict.fromkeys(cells)}
    unread = [index for index, cell in enumerate(cells) if np.isnan(shares[cell]) and not is_blank(cell)]
    if unread and strict:
        table.fail(unread[0], column, Message(NOT_A_MONTH, value=shortened(cells[unread[0]])))
    if unread:
        table.warn(
            "Column “{column}” gives no month in rows: {rows}.",
            column=column.label,
            rows=table.rows_named(unread, column),
        )
    return np.array([shares[cell] for cell in cells])


def _share(cell: Cell, fractions: bool) -> float:
    """From a month, a date, a decimal year, or with `fractions` the share itself."""
    number = next(iter(number_readings(cell).values()), np.nan)
    months = {date.month for date in date_readings(cell).values()}
    if month := month_of(cell) or (months.pop() if len(months) == 1 else None):
        return (month - 0.5) / 12
    if 1 <= number < 13:
        return (number - 1) / 12
    return number % 1 if fractions or 1800 < number < 2200 else np.nan
