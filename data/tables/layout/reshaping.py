"""Tables in other shapes, turned into one with a row a period and a column a quantity."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from data.tables.cells.values import (
    UNIT,
    Cell,
    Row,
    as_text,
    header_key,
    likely_year,
    month_number,
    name_key,
    number_readings,
    whole_number,
)
from data.tables.layout.header import Layout, years_across
from data.tables.limits import MAX_CELLS, MAX_ROWS, check_shape
from data.tables.meaning.matching import is_numeric
from data.tables.meaning.names import SUMMARY, is_called
from data.tables.meaning.roles import CATCH, CPUE, EFFORT, MONTH, YEAR, Role, best_role
from data.tables.meaning.units import multiple
from data.vocabulary import Term

VALUE = "value"  # the header over the cells of a table that had years or months across
_MONTHS = range(1, 13)
_TWO_MONTHS = ["dj", "jf", "fm", "ma", "am", "mj", "jj", "ja", "as", "so", "on", "nd"]
_SEASON = re.compile(r"annual|ann|annuel|j d|d n|djfm?|mam|jja|son")
# FishStat marks an estimate with a letter. "0 0" and "<0.5" are under half a tonne; ICES's "0 c" is withheld.
_FLAGGED = re.compile(r"(\d[\d .,]*?) ?[FEIX]|<?(0)(?: 0|(?<=<0)[.,]5)|0 c")
_FLAG_HEADER = re.compile(r"(s|symbol|symbole|flag|status|\d{4} (?:s|flag))?( \d+)?")


def with_plain_headers(layout: Layout) -> Layout:
    """Headers for a bare list of years and values, or of years, months and values."""
    if any(layout.headers) or not all(likely_year(row.cells[0]) for row in layout.rows):
        return layout
    if len(layout.headers) == 3 and {whole_number(row.cells[1], 1, 12) for row in layout.rows} == {*_MONTHS}:
        return replace(layout, headers=(YEAR.name, MONTH.name, VALUE))
    return replace(layout, headers=(YEAR.name, VALUE)) if len(layout.headers) == 2 else layout


class Across(NamedTuple):
    """Columns that each hold one year, or one month."""

    role: Role
    times: dict[int, int]  # by position
    labels: list[int]  # positions of the columns that say what a row is

    def fits(self, rows: int) -> int:
        """How many of the rows stay within the limits, once each has become a row a period."""
        return min(rows, min(MAX_ROWS, MAX_CELLS // (len(self.labels) + 2)) // len(self.times))


def across_in(layout: Layout, *, numbered_months: bool) -> Across | None:
    """With `numbered_months`, the headers 1 to 12 are months and not ages."""
    headers = layout.headers
    role, times = YEAR, years_across(headers)
    if not times:
        role, times = MONTH, _months_across(layout, numbered_months)
    if not times:
        return None
    flags = {p for p, header in enumerate(headers) if _FLAG_HEADER.fullmatch(header_key(header))}
    sums = {p for p, header in enumerate(headers) if SUMMARY.fullmatch(header)}
    sums |= {p for p, header in enumerate(headers) if role is MONTH and _SEASON.fullmatch(header_key(header))}
    others = {*times, *flags, *sums}
    return Across(role, times, [p for p in range(len(headers)) if p < min(times) or p not in others])


def _months_across(layout: Layout, numbered: bool) -> dict[int, int]:
    keys = [header_key(header) for header in layout.headers]
    is_bare = numbered and len(keys) in (13, 14) and not any(keys)  # the last may be the year's mean
    if keys[1:] == _TWO_MONTHS or (is_bare and layout.rows and likely_year(layout.rows[0].cells[0])):
        return {month: month for month in _MONTHS}
    numbers = {
        p: int(key.removeprefix("x ")) for p, key in enumerate(keys) if re.fullmatch(r"(x )?\d\d?", key)
    }
    if numbered and list(numbers.values()) == list(_MONTHS):
        return numbers
    named = {position: month for position, key in enumerate(keys) if (month := month_number(key))}
    if len(named) > 12:  # seasons such as DJF follow the months
        named = {p: month for p, month in named.items() if not _SEASON.fullmatch(keys[p])}
    return named if len(named) == len(set(named.values())) >= 6 else {}


def lengthened(layout: Layout, across: Across) -> Layout:
    """A row for each year or month. A yearly catch or effort beside the months stays on the first month."""
    width = len(across.labels)
    yearly = {p for p in across.labels if best_role(layout.headers[p], (CATCH, EFFORT, CPUE))}
    yearly = {p for p in yearly if across.role is MONTH and is_numeric(layout.rows, p)}
    rows = []
    for row in layout.rows:
        labels = [row.cells[position] for position in across.labels]
        later = ["" if position in yearly else row.cells[position] for position in across.labels]
        for position, time in across.times.items():
            cell = row.cells[position]
            if isinstance(cell, str) and (flagged := _FLAGGED.fullmatch(cell)):
                cell = flagged[1] or flagged[2] or ""
            origin = {width + 1: (row.number, layout.headers[position] or str(position + 1))}
            rows.append(Row(row.number, [*labels, float(time), cell], origin))
            labels = later
    headers = [layout.headers[position] for position in across.labels]
    if across.role is YEAR:  # a corner cell such as "Year" or "age/year" heads the years, not the labels
        headers = [_without_year(header) for header in headers]
    units = [layout.units[position] for position in across.labels]
    corner = layout.units[0] if across.role is YEAR and width == 1 else ""
    if across.role is YEAR and headers and number_readings(headers[0]):
        corner, headers[0] = headers[0] if multiple(headers[0])[0] >= 1000 else "", ""
    unit = layout.units[min(across.times)] if across.role is MONTH else corner
    return replace(layout, headers=(*headers, across.role.name, VALUE), units=(*units, "", unit), rows=rows)


def _without_year(header: str) -> str:
    if not best_role(header, [YEAR]):
        return header
    return " ".join(word for word in header_key(UNIT.sub("", header)).split() if word not in YEAR.keys)


class Variables(NamedTuple):
    """A column that says which quantity each row's value is."""

    position: int  # once the table has a row a period
    names: dict[str, str]  # by `name_key`


def variables_in(layout: Layout, across: Across | None, measures: Sequence[Role]) -> Variables | None:
    """Found before any row is left out, so that a column keeps its position whatever is picked."""
    if not measures or not (across or _value_position(layout) is not None):
        return None
    for position in across.labels if across else range(len(layout.headers)):
        header = layout.headers[position]
        header = _without_year(header) if across and across.role is YEAR else header
        if is_numeric(layout.rows, position):
            continue
        cells = dict.fromkeys(as_text(row.cells[position]) for row in layout.rows)
        names = {name_key(cell): cell for cell in list(cells)[:1000]}
        roles = {match[0].name for name in names.values() if (match := best_role(name, measures))}
        if len(roles) > (bool(header_key(header)) and not is_called(header, Term.VARIABLE)):
            check_shape(1, len(cells))
            return Variables(across.labels.index(position) if across else position, names)
    return None


def _value_position(layout: Layout) -> int | None:
    return max((p for p, header in enumerate(layout.headers) if is_called(header, Term.VALUE)), default=None)


def widened(layout: Layout, variables: Variables) -> Layout:
    """A column for each variable, with the unit that a column of units gives it."""
    variable, value = variables.position, _value_position(layout)
    if value is None:
        return layout
    others = [position for position in range(len(layout.headers)) if position not in (variable, value)]
    unit = next((p for p in others if is_called(layout.headers[p], Term.UNIT)), None)
    places = {key: place for place, key in enumerate(variables.names)}
    named = {cell: places[name_key(cell)] for cell in {row.cells[variable] for row in layout.rows}}
    units: list[set[str]] = [set() for _ in places]
    for row in layout.rows if unit is not None else ():
        units[named[row.cells[variable]]].add(as_text(row.cells[unit or 0]))
    kept = [position for position in others if position != unit or any(len(found) > 1 for found in units)]
    rows: list[Row] = []
    latest: dict[tuple[Cell, ...], tuple[list[Cell], dict[int, tuple[int, str]]]] = {}
    for row in layout.rows:
        labels, place = tuple(row.cells[p] for p in kept), len(kept) + named[row.cells[variable]]
        if labels not in latest or place in latest[labels][1]:
            latest[labels] = [*labels, *[""] * len(places)], {}
            rows.append(Row(row.number, *latest[labels]))
            check_shape(len(rows), len(kept) + len(places))
        cells, origins = latest[labels]
        cells[place] = row.cells[value]
        origins[place] = (row.origins or {}).get(value, (row.number, layout.headers[value]))
    names = variables.names.values()
    new_units = [
        (UNIT.findall(name) or (list(found) if len(found) == 1 else [layout.units[value]]))[-1]
        for name, found in zip(names, units, strict=True)
    ]
    headers = (*(layout.headers[position] for position in kept), *names)
    return replace(layout, headers=headers, units=(*(layout.units[p] for p in kept), *new_units), rows=rows)
