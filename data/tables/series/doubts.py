"""Values that are probably not measurements: codes for "missing", and slips of a digit or a unit."""

import re

import numpy as np

from data.tables.cells.values import listing, shortened
from data.tables.layout.sources import SEA_AROUND_US, WCPFC
from data.tables.meaning.roles import Role
from data.tables.meaning.table import Column, Table, negative
from engine.compiled import Flags, Floats, Ints
from engine.messages import translatable

_CODE = re.compile(r"-?9{2,}(\.9+)?|-9(\.9+)?|-?8888+|-32768|-?1e\+(20|3\d)|9\.969\d*e\+36")
_FEWEST = 6  # values, to tell what is usual
_FAR = 8  # times the next value in size
_LEAP = 6  # times the neighbours in time
_LEFT_OUT = translatable(
    "In column “{column}”, {values} is taken as a code for a missing value, and left out. Rows: {rows}."
)
_KEPT = translatable(
    "In column “{column}”, {values} is far from the other values or looks like a code, and was kept. "
    "Check rows: {rows}."
)


def measurements(
    table: Table,
    source: Role | Column,
    *,
    signed: bool = False,
    is_index: bool = False,
    series: Ints | None = None,
) -> Floats:
    """`Table.numbers`, with codes such as −999 read as missing. Those and any stray values are named by row.

    `series` numbers the rows whose values can be compared, such as one gear's catches of one species.
    A catch may well be tiny in some year; a tiny value is doubted sooner if the column `is_index`.
    """
    column = table.column(source)
    values = table.numbers(column, allow_negative=True)
    groups = _groups(values, series)
    codes = _codes(values, groups, signed)
    _warn_of(table, column, codes, _LEFT_OUT)
    values[codes] = np.nan
    for index in np.flatnonzero(values < 0)[: not signed]:
        table.fail(index, column, negative(table.cells(column)[index]))
    strays = _repeated_nines(values)
    for rows in groups if table.source not in (SEA_AROUND_US, WCPFC) else ():  # their rows are of any size
        rows = rows[~codes[rows]]
        strays[rows] |= _strays(values[rows], signed, is_index)
        strays[rows] |= not signed and _spikes(values[rows], is_index)
    _warn_of(table, column, strays, _KEPT)
    return values


def name_codes(table: Table, column: Column, values: Floats, series: Ints | None = None) -> None:
    """Name the likely codes, where a value cannot be left out."""
    _warn_of(table, column, _codes(values, _groups(values, series), False) | _repeated_nines(values), _KEPT)


def _warn_of(table: Table, column: Column, chosen: Flags, text: str) -> None:
    if len(rows := np.flatnonzero(chosen)):
        cells = table.cells(column)
        values = listing(dict.fromkeys(shortened(cells[row]) for row in rows[:100]), 4)
        table.warn(text, column=column.label, values=values, rows=table.rows_named(rows, column))


def _groups(values: Floats, series: Ints | None) -> list[Ints]:
    rows = np.flatnonzero(~np.isnan(values))
    if series is None:
        return [rows]
    rows = rows[np.argsort(series[rows], kind="stable")]
    groups = np.split(rows, np.flatnonzero(np.diff(series[rows])) + 1)
    return [group for group in groups if len(group) >= _FEWEST] or [rows[:0]]


def _looks_like_code(values: Floats) -> Flags:
    size = np.abs(values)
    leading = size / 10 ** np.floor(np.log10(np.where(size >= 1, size, 1)))
    possible = np.unique(values[(size >= 9) & ((leading >= 8.8) | (size >= 1e20) | (size == 32768))])
    return np.isin(values, [value for value in possible if _CODE.fullmatch(f"{value:.10g}")])


def _codes(values: Floats, groups: list[Ints], signed: bool) -> Flags:
    """A run of nines is a code where it is impossible, or well clear of everything else in its series."""
    alike = _looks_like_code(values)
    codes = alike & (values < 0) & (not signed)
    for rows in groups if alike.any() else ():
        suspects, others = rows[alike[rows]], values[rows[~alike[rows]]]
        if len(others) < 3:
            continue
        found = values[suspects]
        if signed:
            codes[suspects] = np.maximum((found - others.max()) / 2, others.min() - found) > np.ptp(others)
        else:
            codes[suspects] |= found > np.where(found > 9000, 2, 5) * others.max()
    return codes


def _repeated_nines(values: Floats) -> Flags:
    """9999 among values of its own size: once is chance, but not in one row of fifty."""
    nines = _looks_like_code(values) & (np.abs(values) > 9000)
    return nines & (nines.sum() >= max(2, len(values) / 50))


def _strays(values: Floats, signed: bool, is_index: bool) -> Flags:
    """The few values that a wide gap parts from all the others."""
    ordered = np.sort(values if signed else values[values > 0])
    strays = np.zeros(len(values), dtype=bool)
    if len(ordered) < _FEWEST:
        return strays
    few = max(1, len(ordered) // 10)
    spread = ordered[-1 - few] - ordered[few]
    for count in range(1, few + 1):
        high, under = ordered[-count], ordered[-count - 1]
        low, over = ordered[count - 1], ordered[count]
        if high - under > 4 * spread > 0 if signed else high > _FAR * under:
            strays |= values >= high
        if over - low > 4 * spread > 0 if signed else low * _FAR ** (2 if is_index else 3) < over:
            strays |= (values <= low) & (signed | (values > 0))
    return strays


def _spikes(values: Floats, is_index: bool) -> Flags:
    """In a smooth series, a value that leaps away from both its neighbours, as when a decimal point slips."""
    spikes, rows = np.zeros(len(values), dtype=bool), np.flatnonzero(values > 0)
    if len(rows) >= 2 * _FEWEST:
        steps = np.diff(np.log(values[rows]))
        leap = max(np.log(_LEAP), _FAR * np.median(np.abs(steps)))
        up, down = steps > leap, steps < -leap
        spikes[rows[1:-1]] = (up[:-1] & down[1:]) | (down[:-1] & up[1:] & is_index)
    return spikes
