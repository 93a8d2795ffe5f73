"""Which of a table's columns make up the catch."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from data.tables.cells.values import as_text, listing
from data.tables.layout.reshaping import VALUE_HEADERS
from data.tables.meaning.labels import kind_of
from data.tables.meaning.matching import names_exactly
from data.tables.meaning.roles import CATCH, UNIT, Role, best_role, header_key, header_words, word_set
from data.tables.meaning.table import Column, Table
from data.tables.meaning.units import UNIT_HEADERS, is_unit_word, kilograms, unit_in_name
from engine.messages import InputError, Message

# In order of preference, with the names of CMSY (ct), SPiCT (obsC) and RAM Legacy (TCbest, TC, TL).
_WHOLE = ("catch", "catches", "capture", "captures", "prise", "prises", "yield", "ct", "obsc", "tcbest", "tc")
_LANDED = ("landings", "debarquements", "landing", "debarquement", "tl", "caton")
_DISCARDS = ("discards", "rejets")
_NOT_LANDED = word_set("discards discard discarded rejets rejet unallocated unreported")
_TOTAL = word_set("total totals totale totales totaux tot all")
_NO_CATCH = word_set(
    "value valeur price prix revenue usd eur fcfa limit tac quota advice cumulative cumul share pct percent "
    "ratio rate taux proportion per par cv se sd low high lower upper log unit units id code site port ssb"
)
COUNTED = word_set("number numbers nombre n count no")
_VERSIONS = word_set(
    "estimated estimee estimees reconstructed corrected corrigee corrigees revised raw predicted pred fitted "
    "adjusted raised old new scenario alt base official"
)
_CATCH_FILE = re.compile(r"catch|landing|capture|debarq|prise|production")

CATCHES = replace(
    CATCH,
    aliases=(*CATCH.aliases, "mises à terre", "ct", "obsC", "obs C", "TCbest", "TC", "TL", "caton"),
    many=True,
)


def choose_catch(table: Table, roles: Sequence[Role]) -> None:
    """A total if there is one; else landings and discards; else every fleet's column, to be summed."""
    if table.is_chosen(CATCHES):
        return
    named = [column for column in table.open_to(CATCHES) if _names_a_catch(column, roles)]
    amounts = [column for column in named if table.is_numeric(column) and is_amount(column)]
    amounts = [column for column in amounts if not _words(column) & COUNTED] or amounts
    extra = [column for column in amounts if _words(column) & _NOT_LANDED]
    main = [column for column in amounts if column not in extra]
    if not main:  # keep a faulty column, so that its fault is named
        table.assign(CATCHES, [column for column in named if names_exactly(column.header, [CATCH])][:1])
        return
    if all_discards := _called(extra, _DISCARDS):  # then those of each fleet are its parts
        extra = [all_discards[0], *(column for column in extra if not _words(column) & set(_DISCARDS))]
    whole, landed = _called(main, _WHOLE), _called(main, _LANDED)
    exact = [column for column in main if names_exactly(column.header, [CATCH])]
    if not whole and not landed and len(exact) == 1 and len(main) > 1:
        whole = exact
    if whole and landed and _go_further(table, [landed[0], *extra], whole[0]):
        whole = []
    if whole:
        table.assign(CATCHES, whole[:1])
        if not landed and not _words(whole[0]) & _TOTAL:
            _warn_left_out(table, whole[0], extra)
    elif landed:
        table.assign(CATCHES, [landed[0], *extra])
        if not _words(landed[0]) & _TOTAL:
            others = [c for c in main if not _words(c) & {*_LANDED, *_VERSIONS} and not _called([c], _WHOLE)]
            _warn_left_out(table, landed[0], others)
    else:
        total = [column for column in main if _words(column) & _TOTAL]
        total = total if len(total) == 1 else _sum_of_others(table, main)
        versions = not total and len(main) > 1 and any(_words(column) & _VERSIONS for column in main)
        table.assign(CATCHES, main if versions else [*(total or main), *extra], undecided=versions)


def is_amount(column: Column) -> bool:
    """Not the price of a catch, its mean weight, or the mortality that it causes, as ICES's "F_Discards"."""
    words = _words(column)
    is_mortality = header_words(column.header)[:1] in (["f"], ["fbar"])
    return not (words & _NO_CATCH or is_mortality or {"mean", "weight"} <= words)


def _go_further(table: Table, parts: Sequence[Column], whole: Column) -> bool:
    """Whether landings and discards add up to the catch, and also cover years that it lacks."""
    with suppress(InputError), np.errstate(all="ignore"):
        catch, values = table.numbers(whole), np.array([table.numbers(column) for column in parts])
        known = ~np.isnan(catch)
        if (~known & ~np.isnan(values[0])).any():
            if np.allclose(np.nansum(values, axis=0)[known], catch[known], rtol=0.003):
                return True
            table.warn(
                Message(
                    "“{column}” is blank on rows where “{other}” has a value. To use that instead, choose "
                    "it (in a command: --column catch=HEADER).",
                    column=whole.header[:60],
                    other=parts[0].header[:60],
                )
            )
    return False


def choose_unnamed_catch(tables: Sequence[Table]) -> None:
    """Where no header names the catch: a total, a column of weights, or the numbers of a file called so."""
    if any(
        table.has(CATCHES) or table.is_chosen(CATCHES) or CATCHES.name in table.rivals for table in tables
    ):
        return
    by_name = [table for table in tables if is_catch_file(table)]
    for table in by_name or [table for table in tables if _is_in_tonnes(table)][:1] or tables[:1]:
        numbers = [
            column for column in table.open_to() if table.is_numeric(column) and not kind_of(table, column)
        ]
        totals = [
            column
            for column in numbers
            if _words(column) and _words(column) <= _TOTAL | {"t"} and _words(column) & _TOTAL
        ]
        values = [
            column
            for column in numbers
            if header_key(column.name)
            in (*VALUE_HEADERS, "quantity", "quantite", "weight", "poids", "production")
            or kilograms(column.header)
            or kilograms(unit_in_name(column.header))
        ]
        if len(values) > 1 and (in_tonnes := [c for c in values if kilograms(c.header) == 1000]):
            values = in_tonnes  # beside the same in pounds
        if totals or values:
            table.assign(CATCHES, totals[:1] or values, undecided=True)
        elif by_name:
            table.assign(
                CATCHES, numbers, undecided=len(tables) == 1 or any(_words(c) & _TOTAL for c in numbers)
            )


def _is_in_tonnes(table: Table) -> bool:
    """Whether a column of units says so, as in FishStat's tables."""
    units = [column for column in table.unused() if header_key(column.header) in UNIT_HEADERS]
    return any(kilograms(as_text(cell)) for column in units for cell in table.cells(column)[:1])


def is_catch_file(table: Table) -> bool:
    name = header_key(table.file.name)
    return bool(_CATCH_FILE.search(name)) and not re.search(r"cpue|ind(ex|ice)|rate|effort|survey", name)


def parts_of_total(table: Table, columns: Sequence[Column]) -> list[Column]:
    """Those of the columns, from the first on, that add up to the catch, and so are no indices."""
    with suppress(InputError):
        catch, running = np.nansum(table.matrix(CATCHES), axis=1), np.zeros(len(table))
        for count, column in enumerate(columns, 1):
            running += np.nan_to_num(table.numbers(column))
            if count > 1 and np.allclose(running, catch, rtol=0.003):
                return list(columns[:count])
    return []


def _names_a_catch(column: Column, roles: Sequence[Role]) -> bool:
    match = best_role(column.header, roles) or best_role(" ".join(header_words(column.header)), roles)
    return match[0].name == CATCH.name if match else bool(_words(column) & _NOT_LANDED)


def _words(column: Column) -> set[str]:
    return {*header_words(column.header), *(["percent"] if "%" in column.header else [])}


def _called(columns: Sequence[Column], names: Sequence[str]) -> list[Column]:
    """Those whose header is one of the names, but for a unit or the word "total"; totals first."""

    def name(column: Column) -> str:
        header = UNIT.sub(" ", column.header) if kilograms(column.unit) else column.header
        return "".join(word for word in header_words(header) if word not in _TOTAL and not is_unit_word(word))

    found = [column for column in columns if name(column) in names]
    return sorted(found, key=lambda c: (not names_exactly(c.header, [CATCHES]), names.index(name(c))))


def _sum_of_others(table: Table, columns: Sequence[Column]) -> list[Column]:
    """A total that is not called one. Where shares never vary, one that equals the others is chance."""
    with suppress(InputError), np.errstate(all="ignore"):
        sizes = [kilograms(column.unit or unit_in_name(column.header)) or 1 for column in columns]
        values = np.nan_to_num(np.column_stack([table.numbers(column) for column in columns])) * sizes
        shares = (values / values.sum(axis=1, keepdims=True))[values.any(axis=1)]
        if len(shares) and (len(set(sizes)) > 1 or np.ptp(shares, axis=0).max() > 0.02):
            return [
                c for c, share in zip(columns, shares.T, strict=True) if np.allclose(share, 0.5, atol=0.005)
            ][:1]
    return []


def _warn_left_out(table: Table, used: Column, others: Sequence[Column]) -> None:
    if others:
        table.warn(
            Message(
                "“{column}” is taken as the whole catch, without {others}. If it does not include them, "
                "choose them too (in a command: repeat --column catch=HEADER).",
                column=used.header[:60],
                others=listing(column.header for column in others),
            )
        )
