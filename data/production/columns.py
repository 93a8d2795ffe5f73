"""Which columns of a production table are abundance indices, and which go with one."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NoReturn

import numpy as np

from data.tables.account import Answer, refusal
from data.tables.cells.values import header_key, header_words
from data.tables.layout.reshaping import VALUE
from data.tables.meaning.choosing import (
    adds_up,
    choose_catch,
    choose_effort,
    choose_unnamed_catch,
    headers,
    take_on_a_guess,
)
from data.tables.meaning.matching import names_exactly, no_column, positions_named
from data.tables.meaning.names import SUMMARY, countries, file_holds, name_of, preference
from data.tables.meaning.roles import CATCHES, CPUE, DATE, EFFORT, YEAR, Role, optional
from data.tables.meaning.table import Column, Table, choosing
from data.tables.meaning.tags import kind_of, tag_of, tagged, values_of
from data.tables.series.yearly import WITHIN_YEAR
from data.vocabulary import Term, names
from engine.messages import Message, translatable
from engine.production.series import MAX_INDICES

INDEX = Role(
    "index", translatable("Abundance indices"), names(Term.CATCH_RATE, Term.INDEX), required=False, many=True
)
ERROR = Role("error", translatable("CV or standard error"), required=False, many=True, exact=True)
TIMING = Role("timing", translatable("Month of an index"), required=False, many=True, exact=True)
ENVIRONMENT = Role("environment", translatable("Environmental driver"), required=False, exact=True)
BIOMASS = Role("biomass", INDEX.label, names(Term.BIOMASS, Term.ESTIMATE))
_YEAR = replace(YEAR, aliases=(*YEAR.aliases, "period", "période", "timeC", "tsyear"))
ROLES = (_YEAR, DATE, *WITHIN_YEAR, CATCHES, optional(EFFORT), INDEX, ERROR, TIMING, ENVIRONMENT)

_MARKS = (Term.ERROR, Term.CV, Term.TIMING, Term.LOG, Term.PER, Term.AROUND)
_SPICT = re.compile(r"(obs|time|stdevfac) ?([cie])(?: (\d+))?")


def choose_columns(
    tables: Sequence[Table], named: Sequence[str] = (), environment: str | None = None
) -> None:
    """`named` are headers that the user asked for as indices, and `environment` names the driver."""
    if environment:
        _choose_driver(tables, environment)
    for table in tables:
        choose_catch(table)
        choose_effort(table)
        if not any(table.is_numeric(c) or _is_faulty(table, c) for c in table.candidates(EFFORT)):
            table.assign(EFFORT, [])
    choose_unnamed_catch(tables)
    for table in tables:
        if file_holds(table.file.name) is Term.EFFORT and not table.candidates(EFFORT):
            take_on_a_guess(table, EFFORT, tagged(table, table.open_to(), None, Term.ACTIVITY))
        if not _choose_file_of_errors(table, tables):
            _choose_indices(table, named, is_alone=len(tables) == 1)
            _choose_companions(table)
    if not any(table.has(INDEX) or table.candidates(EFFORT) for table in tables):
        for table in tables:
            take_on_a_guess(table, EFFORT, tagged(table, table.open_to(), Term.EFFORT, Term.ACTIVITY))


def ask_for_a_measure(tables: Sequence[Table]) -> NoReturn:
    """Where there is only a catch. A count of boats, or a column called "f", may be meant as the effort."""
    text = Message(
        "Catch alone cannot be fitted: an abundance index or the effort is needed too, in this file or "
        "in another joined to it."
    )
    for table in tables:
        others = tagged(table, table.open_to(), Term.OTHER)
        if counts := [c for c in others if c.name == "f" or name_of(c.header).has(Term.SAMPLING, Term.COUNT)]:
            labels = (Message("“{column}” is the effort", column=c.label) for c in counts)
            table.ask(
                text, [Answer(label, choosing(EFFORT, [c])) for label, c in zip(labels, counts, strict=True)]
            )
    raise refusal(text)


def drivers(table: Table) -> dict[str, Column]:
    """By name, the columns that could be an environmental driver. Bare values go by their file's name."""
    free = [*table.columns(ENVIRONMENT), *table.open_to(INDEX)]
    found = dict.fromkeys([*table.columns(ENVIRONMENT), *tagged(table, free, Term.ENVIRONMENT, None)])
    return {PurePath(table.file.name).stem if c.header == VALUE else c.header: c for c in found}


def _choose_driver(tables: Sequence[Table], name: str) -> None:
    found = [(table, drivers(table)[name]) for table in tables if name in drivers(table)]
    found += [(t, t.every_column[position]) for t in tables for position in positions_named(name, t.headers)]
    if not found:
        raise no_column(name, [header for table in tables for header in table.headers])
    for table in tables:
        table.choose(ENVIRONMENT, [found[0][1]] * (table is found[0][0]))


def _choose_indices(table: Table, named: Sequence[str], *, is_alone: bool) -> None:
    """Those that are called indices, and unless one is plainly so, any other numbers that could be."""
    if table.is_chosen(INDEX):
        return
    free = table.open_to(INDEX)
    asked = [column for column in free if column.header in named]
    plain = [column for column in table.columns(INDEX) if names_exactly(column.header, [INDEX])]
    found = tagged(table, free, Term.CATCH_RATE, Term.INDEX)
    found += [column for column in plain if _is_faulty(table, column)]  # so that its fault is named
    if not (table.candidates(EFFORT) or set(plain) & set(found)):
        found += _unnamed_indices(table, free, is_alone=is_alone) or ([] if found else _estimates(table)[:1])
    found = sorted({*_without_nominal(table, found, asked), *asked}, key=lambda column: column.position)
    table.assign(INDEX, found)
    if doubtful := [
        column for column in found[:MAX_INDICES] if column not in asked and _is_a_guess(table, column)
    ]:
        _guess_indices(table, doubtful)
    if not tagged(table, found, Term.ESTIMATE):
        _warn_unused(table, tagged(table, table.open_to(), Term.BIOMASS, Term.ESTIMATE))


def _unnamed_indices(table: Table, free: list[Column], *, is_alone: bool) -> list[Column]:
    unknown = [] if _is_for_something_else(table, is_alone) else _unexplained(table, free)
    return tagged(table, free, Term.BIOMASS) + unknown


def _estimates(table: Table) -> list[Column]:
    return sorted(
        tagged(table, table.open_to(), Term.ESTIMATE), key=lambda c: preference(c.header, Term.ESTIMATE)
    )


def _is_a_guess(table: Table, index: Column) -> bool:
    """One more word may change all, as in "condition index", or in "survey area" beside "survey"."""
    name, tag = name_of(index.header), tag_of(table, index)
    if index.position in table.layout.twins:  # each may be another stock's
        return True
    if tag in (None, Term.WEIGHT) or name.has(Term.VERSION):
        return not table.source
    is_odd = tag is not Term.CATCH_RATE and any(
        len(word) > 4 and word not in countries() for word in name.rest
    )
    words = {word for word in _words(index, Term.STANDARDISED) if not word.isdecimal()}
    return is_odd or any(_words(other) < words for other in table.columns(INDEX))


def _is_for_something_else(table: Table, is_alone: bool) -> bool:
    """Beside a catch that is itself a guess, or in a file of winds, unknown numbers are no indices."""
    holds = file_holds(table.file.name)
    is_named = any(tag_of(table, column) for column in table.columns(CATCHES))
    return holds is Term.ENVIRONMENT or (
        not is_named and (holds is Term.CATCH or bool(table.candidates(CATCHES) and not is_alone))
    )


def _unexplained(table: Table, free: list[Column]) -> list[Column]:
    """Unknown numbers that vary and are not negative, less any that add up to the catch."""
    unknown = [c for c in tagged(table, free, None, Term.WEIGHT) if not SUMMARY.fullmatch(header_key(c.name))]
    for count in range(2, min(len(unknown), 40) + 1) if len(table.columns(CATCHES)) == 1 else ():
        if adds_up(table, unknown[:count], table.column(CATCHES)):
            unknown = unknown[count:]
            break
    values = {column: (found := values_of(table, column))[~np.isnan(found)] for column in unknown}
    return [c for c, v in values.items() if len(v) < 3 or (np.ptp(v) and (v < 0).mean() < 0.2)]


def _guess_indices(table: Table, unknown: Sequence[Column]) -> None:
    every = table.columns(INDEX)
    known = [column for column in every if column not in unknown]
    others = [Answer(Message("No, do not use"), choosing(INDEX, known))]
    for column in unknown if len(unknown) > 1 else ():
        label = Message("Only “{column}”", column=column.label)
        others.append(Answer(label, choosing(INDEX, [*known, column])))
    text = Message("These columns are taken as abundance indices: {names}.", names=headers(unknown))
    if len(unknown) == 1:
        text = Message("“{column}” is taken as an abundance index.", column=headers(unknown))
        as_effort = choosing(INDEX, known)["columns"] + choosing(EFFORT, unknown)["columns"]
        others.append(Answer(Message("No, it is the effort"), {"columns": as_effort}))
    table.guess(text, choosing(INDEX, every), *others, columns=unknown)


def _is_faulty(table: Table, column: Column) -> bool:
    """Text under "cpue" is a fault; under "survey" it names the surveys."""
    return not table.is_numeric(column) and any(
        re.match(r"\W*\d", str(cell)) for cell in table.cells(column)[:200]
    )


def _without_nominal(table: Table, found: list[Column], asked: Sequence[Column]) -> list[Column]:
    """A standardised rate stands for its nominal twin. Beside "cpue", "cpue_std" may be a deviation."""
    kept = list(found)
    for column in (column for column in found if name_of(column.header).has(Term.STANDARDISED)):
        for twin in [other for other in kept if not name_of(other.header).has(Term.STANDARDISED)]:
            if _words(twin, Term.NOMINAL) not in (_words(column, Term.STANDARDISED), set()):
                continue
            if "std" in _words(column) and not name_of(twin.header).has(Term.NOMINAL):
                kept.remove(column)
                _warn_unused(table, [] if column in asked else [column])
                break
            kept.remove(twin)
            if twin not in asked:
                names = {"column": column.label, "other": twin.label}
                table.note("The standardised “{column}” is taken in place of “{other}”.", **names)
    return kept


def _warn_unused(table: Table, columns: Sequence[Column]) -> None:
    if columns:
        table.warn(
            "Not used, though they may be abundance indices: {names}. To fit one, choose it "
            "(in a command: repeat --column index=HEADER).",
            names=headers(columns),
        )


def warn_of_estimates(table: Table) -> None:
    for column in [] if table.is_chosen(INDEX) else tagged(table, list(table.columns(INDEX)), Term.ESTIMATE):
        table.warn(
            "“{column}” looks like an assessment's estimate and not a survey: a fit to it is no "
            "independent check, and its limits are too narrow.",
            column=column.label,
        )


def _choose_companions(table: Table) -> None:
    for role, term in ((ERROR, Term.ERROR), (TIMING, Term.TIMING)):
        table.assign(role, [column for column in table.open_to(role) if _is_companion(table, column, term)])


def _is_companion(table: Table, column: Column, term: Term) -> bool:
    """Whether it gives the errors, or the times, of one of the table's series."""
    if not table.is_numeric(column):
        is_marked = term is Term.TIMING and name_of(column.header).has(term)
    else:
        repeats_year = table.has(YEAR) and np.array_equal(
            values_of(table, column), values_of(table, table.column(YEAR))
        )
        is_marked = tag_of(table, column) is term and not repeats_year
    return is_marked and bool(owners(table, column, sure=True))


def owners(table: Table, companion: Column, *, sure: bool = False) -> list[Column]:
    """The indices, or the catch, that a column of errors or of months goes with."""
    indices, words = table.columns(INDEX), _words(companion, *_MARKS) - {"standard", "std", "of", "in"}
    measured = [*indices, *(table.columns(CATCHES) if tag_of(table, companion) is Term.ERROR else ())]
    same = [column for column in measured if _words(column, *_MARKS) - {"obs", "std"} == words]
    wider = [column for column in measured if words and words <= _words(column)]
    if same or len(wider) == 1:
        return (same or wider)[:1]
    if sure and not (wider or words <= {"i", CPUE.name, *names(Term.INDEX)}):
        return []
    before = [column for column in wider or indices if column.position < companion.position]
    return before[-1:] or list(wider or indices)[:1]


def _words(column: Column, *less: Term) -> set[str]:
    """In any case of letters, SPiCT's timeI2 and obsI2 share "i" and "2"."""
    spict = _SPICT.fullmatch(header_key(column.name))
    words = filter(None, spict.groups()) if spict else header_words(column.name)
    return {word for word in words if not name_of(word).has(*less)}


def is_error_file(table: Table) -> bool:
    """As JABBA's "seSWO_SA.csv", or "bigeye_cv.csv"."""
    return name_of(table.file.name).has(Term.ERROR, Term.CV)


def _choose_file_of_errors(table: Table, tables: Sequence[Table]) -> bool:
    """If the file gives the errors of another's indices, under the same headers, take it so."""
    columns = [
        c for c in table.open_to(INDEX, ERROR, TIMING) if table.is_numeric(c) and not kind_of(table, c)
    ]
    if (table.is_chosen(INDEX) and table.has(INDEX)) or table.has(CATCHES) or not columns:
        return False
    values = np.concatenate([values_of(table, column) for column in columns])
    values = values[~np.isnan(values)]
    others = (
        [t for t in tables if not is_error_file(t)] if is_error_file(table) else tables[: tables.index(table)]
    )
    twins = [other for other in others if {column.header for column in columns} <= set(other.headers)]
    if is_error_file(table):
        as_wide = any(len(t.headers) == len(table.headers) for t in others if not t.has(CATCHES))
        holds_errors = bool(twins) or (as_wide and not (values > 3).any())
    else:
        is_small = len(values) > 0 and values.max() <= 1.5 and np.median(values) < 0.6
        holds_errors = is_small and bool(twins) and not _repeats(table, columns[0], twins[0])
    if not holds_errors:
        return False
    table.assign(INDEX, [])
    table.assign(ERROR, columns)
    if not (is_error_file(table) or table.is_chosen(ERROR)):
        text = Message(
            "This file is taken as the standard errors of {columns}, as it has those headers.",
            columns=headers(columns),
        )
        table.guess(
            text,
            choosing(ERROR, columns),
            Answer(Message("No, they are other indices"), choosing(INDEX, columns)),
            columns=columns,
        )
    return True


def _repeats(table: Table, column: Column, other: Table) -> bool:
    own, theirs = (
        values_of(table, column),
        values_of(other, other.every_column[other.headers.index(column.header)]),
    )
    return bool(np.isin(own[~np.isnan(own)], theirs).all())
