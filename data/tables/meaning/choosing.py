"""From tags to roles: which columns are the catch and the effort, and what is asked when that is unclear."""

from collections.abc import Sequence
from itertools import combinations
from typing import NoReturn

import numpy as np

from data.tables.account import Answer
from data.tables.cells.values import as_text, header_words, listing
from data.tables.layout.sources import WCPFC
from data.tables.meaning.matching import names_exactly
from data.tables.meaning.names import countries, file_holds, is_called, name_of, preference, squeezed
from data.tables.meaning.roles import CATCHES, EFFORT, YEAR, Role
from data.tables.meaning.table import Column, Table, choosing, missing_column
from data.tables.meaning.tags import kind_of, tag_of, tagged, values_of
from data.tables.meaning.units import kilograms, unit_in_name
from data.vocabulary import CATCH_TERMS, TOTAL_TERMS, Kind, Term
from engine.compiled import Floats
from engine.messages import Message

_VERSIONS = (Term.VERSION, Term.NOMINAL, Term.STANDARDISED, Term.BOUND)
_PARTS = (Term.GEAR, Term.PART, Kind.FLEET, Kind.AREA, Kind.PORT, Kind.SORT)
_ALIKE = 1.4  # two series that stay within this ratio may be versions of one


def headers(columns: Sequence[Column]) -> str:
    return listing((column.header for column in columns), 20)


def each_alone(role: Role, columns: Sequence[Column]) -> list[Answer]:
    return [Answer(column.label, choosing(role, [column])) for column in columns]


def ask_among(table: Table, role: Role, rivals: Sequence[Column]) -> NoReturn:
    text = Message(
        "Several columns could be “{role}”: {headers}. Choose one (in a command: --column {name}=HEADER).",
        role=Message(role.label),
        name=role.name,
        headers=headers(rivals),
    )
    answers = each_alone(role, rivals)
    if table.source == WCPFC:  # a species has a column for each kind of set
        species = dict.fromkeys(column.header[:3] for column in rivals)
        answers = [Answer(s, choosing(role, [c for c in rivals if c.header[:3] == s])) for s in species]
    table.ask(text, [*answers, *[Answer(Message("All, added up"), choosing(role, rivals))] * role.many])


def ask_for(role: Role, tables: Sequence[Table]) -> NoReturn:
    """For a role that no header names, offer the numbers that have no sure role, the unknown ones first."""
    error = missing_column(role, [header for table in tables for header in table.headers])
    for table in tables if role.name != YEAR.name else ():
        guessed = [table.every_column[at] for guess in table.account.guesses.values() for at in guess.columns]
        free = [c for c in (*table.unused(), *guessed) if table.is_numeric(c) and not kind_of(table, c)]
        if free:
            table.ask(error.message, each_alone(role, sorted(free, key=lambda c: bool(tag_of(table, c)))))
    tables[0].ask(error.message, ())


def take_on_a_guess(table: Table, role: Role, columns: Sequence[Column]) -> None:
    """Give the role columns whose headers do not name it. Several are rivals, and the user is asked."""
    table.assign(role, columns, undecided=True)
    if table.has(role) and not table.is_chosen(role):
        text = Message("“{column}” is taken as “{role}”.", column=headers(columns), role=Message(role.label))
        table.guess(text, choosing(role, columns), columns=columns)


def choose_effort(table: Table) -> None:
    """Among rivals, set aside text such as "effort_unit", and the effort of a survey."""
    named = table.candidates(EFFORT) or tagged(table, table.open_to() if table.source else [], Term.EFFORT)
    table.assign(EFFORT, tagged(table, named, Term.EFFORT) or named)


def choose_catch(table: Table) -> None:
    """A whole catch if there is one; else landings and discards; else every fleet's column."""
    if table.is_chosen(CATCHES):
        return
    amounts = tagged(table, table.open_to(CATCHES), *CATCH_TERMS)
    amounts = [column for column in amounts if not name_of(column.header).has(Term.COUNT)] or amounts
    extra = tagged(table, amounts, Term.DISCARDS)
    main = [column for column in amounts if column not in extra]
    if not main:  # keep a faulty column, so that its fault is named
        table.assign(CATCHES, [c for c in table.columns(CATCHES) if names_exactly(c.header, [CATCHES])][:1])
        return
    if discards := [column for column in _plain(extra, Term.DISCARDS) if _is_thrown_back(column)]:
        extra = [discards[0], *(c for c in extra if not _is_thrown_back(c))]  # each fleet's are its parts
    whole, landed = _plain(main, Term.CATCH), _plain(main, Term.LANDINGS)
    if whole and not (landed and _go_further(table, [landed[0], *extra], whole[0])):
        others = [column for column in main if column not in (whole[0], *landed)]
        _take_whole(table, whole[:1], others if landed else [*others, *extra])
    elif landed:
        _take_whole(table, [landed[0], *extra], [c for c in main if c not in (landed[0], *whole)])
    else:
        _take_parts(table, main, extra)


def _plain(columns: Sequence[Column], term: Term) -> list[Column]:
    """Those that the term names with no other word but a unit or "total", the likeliest first."""
    allowed, names = {term, *TOTAL_TERMS, Term.AROUND}, {column: name_of(column.header) for column in columns}
    found = [
        c for c, name in names.items() if name.has(term) and not name.rest and set(name.terms) <= allowed
    ]
    units = {column.unit for column in found if not kilograms(column.unit)}
    return [] if len(units) == len(found) > 1 else sorted(found, key=lambda c: preference(c.header, term))


def _is_thrown_back(column: Column) -> bool:
    return not {"unallocated", "unreported"} & set(header_words(column.header))


def _take_whole(table: Table, taken: Sequence[Column], others: Sequence[Column]) -> None:
    table.assign(CATCHES, taken)
    if not others or table.source or name_of(taken[0].header).has(*TOTAL_TERMS):
        return
    if _sum_of_others(table, [taken[0], *others]) != taken[0]:
        text = Message(
            "“{column}” is taken as the whole catch, without {others}. If it does not include them, "
            "choose them too (in a command: repeat --column catch=HEADER).",
            column=taken[0].label,
            others=headers(others),
        )
        every = Answer(Message("All, added up"), choosing(CATCHES, [*taken, *others]))
        table.guess(text, choosing(CATCHES, taken), every, *each_alone(CATCHES, others), columns=taken)


def _take_parts(table: Table, columns: Sequence[Column], extra: Sequence[Column] = ()) -> None:
    """Their total, or else their sum. Of what may be versions of one catch, the user is asked."""
    named = tagged(table, list(columns), *CATCH_TERMS)
    totals = [column for column in named if name_of(column.header).has(*TOTAL_TERMS)]
    if total := totals[0] if len(totals) == 1 else _sum_of_others(table, columns):
        columns = [total]
    if len(columns) == 1:
        table.assign(CATCHES, [*columns, *extra]) if named else take_on_a_guess(table, CATCHES, columns)
        return
    own = _own_words(columns)
    are_parts = all(name_of(words).has(*_PARTS) or squeezed(words) in countries() for words in own)
    are_versions = any(name_of(words).has(*_VERSIONS, *TOTAL_TERMS) for words in own)
    are_twins = any(column.position in table.layout.twins for column in columns)
    is_catch = named or table.account.name  # a lone file of catches must hold an index too
    could_be_parts = are_parts or (is_catch and not _some_alike(table, columns))
    are_rivals = are_versions or are_twins or table.source == WCPFC or not could_be_parts  # WCPFC's: species
    if are_rivals and not table.file.is_accepted:
        table.assign(CATCHES, columns, undecided=True)
        return
    table.assign(CATCHES, summed := [*columns, *extra])
    if are_rivals or not (are_parts and named):
        text = Message("The catch is taken as the sum of: {columns}.", columns=headers(summed))
        table.guess(text, choosing(CATCHES, summed), *each_alone(CATCHES, columns), columns=columns)


def _own_words(columns: Sequence[Column]) -> list[str]:
    """What tells each header from the others. Where that is a number, as in "fleet 2", all its words."""
    words = [header_words(column.header) for column in columns]
    own = [" ".join(word for word in each if not all(word in other for other in words)) for each in words]
    return [column.header if text.isdecimal() else text for column, text in zip(columns, own, strict=True)]


def choose_unnamed_catch(tables: Sequence[Table]) -> None:
    """Where no header names the catch: a total, a column of weights, or the numbers of a file called so."""
    by_name = [table for table in tables if file_holds(table.file.name) is Term.CATCH]
    for table in tables:
        is_named = any(tag_of(table, column) in CATCH_TERMS for column in table.candidates(CATCHES))
        if is_named or (table not in by_name and (table.candidates(CATCHES) or table.is_chosen(CATCHES))):
            return
    for table in by_name or [table for table in tables if _is_in_tonnes(table)][:1] or tables[:1]:
        numbers = [] if table.is_chosen(CATCHES) else tagged(table, table.open_to(), None, Term.WEIGHT)
        totals = [
            c for c in numbers if (n := name_of(c.header)).has(*TOTAL_TERMS) and len(n.terms + n.rest) == 1
        ]
        weights = [c for c in numbers if kilograms(c.header) == 1000] or list(filter(_is_weight, numbers))
        if totals or len(weights) == 1 or (weights and not by_name):
            take_on_a_guess(table, CATCHES, totals[:1] or weights)
        elif by_name and numbers:
            _take_parts(table, weights or numbers)


def _is_weight(column: Column) -> bool:
    is_bare = is_called(column.header, Term.VALUE) or is_called(column.header, Term.WEIGHT)
    return bool(is_bare or kilograms(column.header) or kilograms(unit_in_name(column.header)))


def _is_in_tonnes(table: Table) -> bool:
    """Whether a column of units says so."""
    units = [column for column in table.unused() if is_called(column.header, Term.UNIT)]
    return any(kilograms(as_text(cell)) for column in units for cell in table.cells(column)[:1])


def _weights(table: Table, columns: Sequence[Column]) -> Floats:
    """[row, column], in one unit where the headers give units."""
    sizes = [kilograms(column.unit or unit_in_name(column.header)) for column in columns]
    usual = next(filter(None, sizes), 1)
    with np.errstate(all="ignore"):
        return np.column_stack([values_of(table, c) for c in columns]) * [(s or usual) / usual for s in sizes]


def adds_up(table: Table, parts: Sequence[Column], whole: Column, within: float = 0.003) -> bool:
    values = _weights(table, [whole, *parts])
    values = values[~np.isnan(values[:, 0])]
    with np.errstate(all="ignore"):
        return bool(len(values) and np.allclose(np.nansum(values[:, 1:], axis=1), values[:, 0], rtol=within))


def _go_further(table: Table, parts: Sequence[Column], whole: Column) -> bool:
    """Whether landings and discards add up to the catch, and also cover years that it lacks."""
    if not (np.isnan(values_of(table, whole)) & ~np.isnan(values_of(table, parts[0]))).any():
        return False
    if not (agree := adds_up(table, parts, whole)):
        table.warn(
            "“{column}” is blank on rows where “{other}” has a value. To use that instead, choose "
            "it (in a command: --column catch=HEADER).",
            column=whole.label,
            other=parts[0].label,
        )
    return agree


def _sum_of_others(table: Table, columns: Sequence[Column]) -> Column | None:
    """A total that is not called one. Where shares never vary, one that equals the others is chance."""
    values = np.nan_to_num(_weights(table, columns))
    with np.errstate(all="ignore"):
        shares = (values / values.sum(axis=1, keepdims=True))[values.any(axis=1)]
    units = {kilograms(column.unit or unit_in_name(column.header)) for column in columns}
    if not len(shares) or (len(units) == 1 and np.ptp(shares, axis=0).max() <= 0.02):
        return None
    return next((c for c, s in zip(columns, shares.T, strict=True) if np.allclose(s, 0.5, atol=0.005)), None)


def _some_alike(table: Table, columns: Sequence[Column]) -> bool:
    return any(look_alike(one, other) for one, other in combinations(_weights(table, columns[:40]).T, 2))


def look_alike(one: Floats, other: Floats) -> bool:
    """Whether they stay close on most rows, or are equal on many, as two estimates of one catch are."""
    both = (one > 0) & (other > 0)
    gaps = np.abs(np.log(one[both]) - np.log(other[both]))
    return len(gaps) > 2 and bool((gaps < np.log(_ALIKE)).mean() >= 0.75 or (gaps < 1e-3).mean() >= 0.25)
