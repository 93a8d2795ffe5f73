"""Each column's tag, worked out once from its header and its cells. A column with no tag is unknown."""

import re
from contextlib import suppress

import numpy as np

from data.tables.cells.values import header_key, header_words
from data.tables.meaning.names import Name, name_of
from data.tables.meaning.table import Column, Table
from data.tables.meaning.units import unit_in_name
from data.vocabulary import CATCH_TERMS, Kind, Term
from engine.compiled import Floats
from engine.messages import InputError

_COORDINATES = (re.compile(r"lat(itude|c)?( \d+)?"), re.compile(r"lon(gitude|g|c)?( \d+)?"))
_INDICES = (Term.CATCH_RATE, Term.INDEX)
_FALLBACKS = (Term.ESTIMATE, Term.BIOMASS, Term.ACTIVITY, Term.WEIGHT)


def tag_of(table: Table, column: Column) -> Term | Kind | None:
    """The quantity that it measures, or the kind of label that it holds, unless an adapter has said."""
    if column.position not in table.tags:
        tag = table.layout.tags.get(column.header) or _kind(table, column) or _quantity(table, column)
        table.tags[column.position] = tag or (Term.OTHER if table.source else None)
    return table.tags[column.position]


def kind_of(table: Table, column: Column) -> Kind | None:
    tag = tag_of(table, column)
    return tag if isinstance(tag, Kind) else None


def tagged(table: Table, columns: list[Column], *terms: Term | None) -> list[Column]:
    """Those of the columns that hold numbers under one of the terms; under None, unknown numbers."""
    return [column for column in columns if tag_of(table, column) in terms and table.is_numeric(column)]


def values_of(table: Table, column: Column) -> Floats:
    """With NaN for a blank, and throughout if a cell is faulty: that is named once the column is read."""
    with suppress(InputError):
        return table.numbers(column, allow_negative=True)
    return np.full(len(table), np.nan)


def _kind(table: Table, column: Column) -> Kind | None:
    """None for measurements: "Fleet 2" over numbers is that fleet's index, and not a fleet."""
    name, words = name_of(column.header), header_words(column.header)
    kinds = [term for term in name.terms if isinstance(term, Kind)]
    if _is_square(table, column):
        return Kind.AREA
    if words == ["index"] and "obs" in table.headers and _all_whole(table, column):
        return Kind.SERIES  # Stock Synthesis numbers its surveys
    if not table.is_numeric(column):
        return kinds[-1 if kinds[0] is Kind.SERIES else 0] if kinds else Kind.OTHER
    if name.is_label and kinds[0] is not Kind.SERIES and words != ["size"]:
        return kinds[0] if _all_whole(table, column) or kinds[0] is Kind.AREA else None
    return Kind.OTHER if words[-1:] in (["id"], ["key"], ["code"]) and _all_whole(table, column) else None


def _quantity(table: Table, column: Column) -> Term | None:
    """A word that makes it something else comes first: "cpue_cv" is an error, and "catch_value" is money."""
    name = name_of(column.header)
    is_index = name.has(*_INDICES)
    if name.has(Term.ERROR, Term.CV):
        return Term.ERROR
    if name.has(Term.MONEY) or (name.has(Term.VALUE) and name.has(*CATCH_TERMS)):
        return Term.MONEY
    if name.has(Term.OTHER, Term.LOG) or _is_beside_the_point(table, column, name):
        return Term.OTHER
    if name.has(Term.ENVIRONMENT):
        return Term.ENVIRONMENT
    if name.has(Term.TIMING) and _holds_times(values_of(table, column)):
        return Term.TIMING
    is_yearly = name.has(Term.TIMING) and not name.has(Term.ACTIVITY, Kind.TRIP)  # as "catch per year"
    if name.has(Term.PER) and not (is_index or is_yearly):
        is_rate = name.has(*CATCH_TERMS) and name.has(Term.ACTIVITY, Term.EFFORT, Kind.TRIP)
        return Term.CATCH_RATE if is_rate else Term.OTHER if "%" in column.header else None
    if name.has(Term.DISCARDS):
        return Term.OTHER if is_index else Term.DISCARDS
    named = [term for term in name.terms if term in (*CATCH_TERMS, *_INDICES, Term.EFFORT)]
    first = next(iter(named or [term for term in _FALLBACKS if name.has(term)]), None)
    return first if isinstance(first, Term) else None


def _is_beside_the_point(table: Table, column: Column, name: Name) -> bool:
    """A bound, a mean length, a count of hauls, or the numbers of the rows."""
    is_named = name.has(*_INDICES, *CATCH_TERMS, Term.EFFORT)
    is_effort = name.has(Term.EFFORT, Term.ACTIVITY)
    if name.has(Term.BOUND) and (not is_named or _describes_another(table, column, Term.BOUND)):
        return True
    if name.has(Term.FISH_SIZE) and (name.has(Term.MEAN) or not is_named):
        return True
    if name.has(Term.PER, Term.CATCH_RATE, *CATCH_TERMS) or unit_in_name(column.header):
        return False
    if header_key(column.unit) in ("rate", "taux") or (name.has(Term.SAMPLING) and not is_effort):
        return True
    if name.has(Term.INDEX) and is_effort:  # the survey's own
        return True
    if is_named and name.has(Kind.TRIP) and _describes_another(table, column, Kind.TRIP):  # "survey day"
        return _all_whole(table, column)
    if name.has(Term.COUNT) and not is_effort:
        return _all_whole(table, column) and (not is_named or _describes_another(table, column, Term.COUNT))
    return column.position == 0 and len(table) > 2 and _counts_rows(values_of(table, column))


def _counts_rows(values: Floats) -> bool:
    return values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _holds_times(values: Floats) -> bool:
    """Months, shares of a year, or years."""
    return not (values > 13).any() or not ((values < 1800) | (values > 2200)).any()


def _describes_another(table: Table, column: Column, term: Term | Kind) -> bool:
    """Whether it is "cpue_high" beside "cpue" or "cpue_low", where "high" is of the term."""
    rest = {w for w in header_words(column.name) if not (w.isdecimal() or name_of(w).has(term))}
    return any(rest <= set(header_words(other.name)) for other in table.every_column if other != column)


def _is_square(table: Table, column: Column) -> bool:
    """Of a grid. A latitude with no longitude may be a measurement, such as a front's."""
    if not any(pattern.fullmatch(header_key(column.name)) for pattern in _COORDINATES):
        return False
    keys = [header_key(other.name) for other in table.every_column]
    return all(any(map(pattern.fullmatch, keys)) for pattern in _COORDINATES)


def _all_whole(table: Table, column: Column) -> bool:
    cells = set(table.cells(column))
    return not any(("." in cell or "," in cell) if isinstance(cell, str) else cell % 1 for cell in cells)
