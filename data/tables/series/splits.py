"""Rows finer than a model's: which columns part them, and whether they are summed or kept apart."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple, NoReturn

import numpy as np

from data.tables.account import Answer, Split, Way
from data.tables.cells.values import as_text, header_words, listing, name_key, shortened
from data.tables.layout.selection import position_meant
from data.tables.meaning.matching import no_column
from data.tables.meaning.names import opening
from data.tables.meaning.roles import EFFORT, Role
from data.tables.meaning.table import Column, Table
from data.tables.meaning.tags import kind_of
from data.vocabulary import Kind, Term
from engine.compiled import Flags, Floats, Ints
from engine.messages import Message

_TOTAL = re.compile(rf"{opening(Term.TOTAL).pattern}.*", re.I)
_TOTAL_OR_ALL = re.compile(rf"{_TOTAL.pattern}|{opening(Term.ALL).pattern}( \w+)?", re.I)
_SHARE_EFFORT = (Kind.SUBJECT, Kind.SORT, Kind.SERIES)
_SAME_WITHIN = 1e-6  # relative: one figure, rounded differently


@dataclass(frozen=True)
class Rules:
    """What a format does with each kind of part. Of any other kind, it asks."""

    summed: Collection[Kind] = ()
    apart: Collection[Kind] = ()
    ways: tuple[Way, ...] = ("sum",)  # what the user may choose, besides picking one


class Part(NamedTuple):
    column: Column
    kind: Kind
    way: Way
    codes: Ints  # each row's value, numbered


def joint(*keys: Ints) -> Ints:
    """One number from 0 for each combination of the keys."""
    combined = np.zeros(len(keys[0]), dtype=np.int64)
    for key in keys:
        distinct, codes = np.unique(key, return_inverse=True)
        combined = np.unique(combined * len(distinct) + codes, return_inverse=True)[1]
    return combined


def parts_of(
    table: Table,
    key: Ints,
    given: Flags,
    source: Role | Column,
    rules: Rules,
    *,
    may_repeat: bool = False,
    series: Ints | None = None,
) -> tuple[list[Part], Flags]:
    """The columns that tell apart the `given` rows which share a key, and those rows less any totals.

    Two rows that nothing tells apart are refused, in the column `source`, unless they `may_repeat`.
    `series` is a coarser key, within which stocks, fleets and surveys are told apart even at different times.
    """
    chosen = _chosen_ways(table, rules)
    parts: list[Part] = []
    key = joint(key)
    count = len(np.unique(key[given]))
    is_mixed = series is not None and len(np.unique(series[given])) < given.sum()
    for column, kind in _candidates(table, chosen) if count < given.sum() or chosen or is_mixed else ():
        way, codes = chosen.get(column.position), table.codes(column)
        is_own_series = series is not None and (kind in rules.apart or kind is Kind.SUBJECT)
        if not (way or is_own_series) and (count == given.sum() or (may_repeat and kind is Kind.OTHER)):
            continue
        within = (
            joint(series, *(part.codes for part in parts)) if series is not None and is_own_series else key
        )
        if _parts_rows(codes, within, given):
            given = without_totals(table, column, key, given)
        elif way != "apart":
            continue
        way = way or ("apart" if kind in rules.apart else "sum" if kind in rules.summed else None)
        if way == "sum" and kind is Kind.AREA:
            given = _without_subareas(table, column, key, given)
        if way or _parts_rows(codes, within, given):
            table.account.splits[column.header] = Split(way, rules.ways)
            parts.append(Part(column, kind, way or _ask(table, column, given, rules), codes))
        key = joint(key, codes)
        count = len(np.unique(key[given]))
    if count < given.sum() and not may_repeat:
        _refuse_repeat(table, key, given, source)
    return parts, given


def _parts_rows(codes: Ints, key: Ints, given: Flags) -> bool:
    rows = np.flatnonzero(given)
    return bool((codes[rows] != codes[leaders(key, rows)]).any())


def without_totals(table: Table, column: Column, key: Ints, given: Flags, *, strict: bool = False) -> Flags:
    """`given`, less the rows called "Total", or unless `strict` "All", that share their key with others."""
    cells = table.cells(column)
    names = {cell for cell in set(cells) if (_TOTAL if strict else _TOTAL_OR_ALL).fullmatch(as_text(cell))}
    if not names:
        return given
    totals = given & np.array([cell in names for cell in cells])
    totals &= np.isin(key, key[given & ~totals])
    if totals.any():
        table.account.rows_left_out.update(table.row_numbers[index] for index in np.flatnonzero(totals))
        table.account.note(
            Message(
                "The rows with “{name}” in column “{column}” are left out, as totals of the others.",
                name=shortened(cells[int(totals.argmax())]),
                column=shortened(column.header),
            )
        )
    return given & ~totals


def _without_subareas(table: Table, column: Column, key: Ints, given: Flags) -> Flags:
    """ICES gives the catch of 27.4.a again in 27.4 and in 27: only the widest of them is added up."""
    if not {"area", "areas", "zone", "subarea", "division"} & set(header_words(column.header)):
        return given
    areas = [as_text(cell)[:60] for cell in table.cells(column)]
    names = set(areas)
    wider = {name: names & {name[: dot.start()] for dot in re.finditer(r"\.|_NK", name)} for name in names}
    if not any(wider.values()):
        return given
    rows, keys = np.flatnonzero(given).tolist(), key.tolist()
    present = {(keys[row], areas[row]) for row in rows}
    inside = [row for row in rows if any((keys[row], area) in present for area in wider[areas[row]])]
    if inside:
        table.warn(
            Message(
                "In column “{column}”, these areas lie within another that has its own row, and are left "
                "out so as not to count twice: {areas}.",
                column=shortened(column.header),
                areas=listing(dict.fromkeys(areas[row] for row in inside)),
            )
        )
    return given & ~np.isin(np.arange(len(given)), inside)


def _chosen_ways(table: Table, rules: Rules) -> dict[int, Way]:
    chosen: dict[int, Way] = {}
    ways: dict[Way, Sequence[str]] = {"sum": table.file.summed, "apart": table.file.apart}
    for way, headers in ways.items():
        for header in headers if way in rules.ways else ():
            position = position_meant(header, table.headers, ())
            if position is None:
                raise no_column(header, table.headers)
            chosen[position] = way
    return chosen


def _candidates(table: Table, chosen: Collection[int]) -> list[tuple[Column, Kind]]:
    """The user's first; then by kind, names before numbers, and those with few values first."""
    found = []
    for column in table.unused():
        kind = kind_of(table, column) or (Kind.OTHER if column.position in chosen else None)
        if kind and (values := int(table.codes(column).max())):
            found.append(
                (column.position not in chosen, kind.value, table.is_numeric(column), values, column, kind)
            )
    return [(column, kind) for *_, column, kind in sorted(found, key=lambda entry: entry[:4])]


def _ask(table: Table, column: Column, given: Flags, rules: Rules) -> NoReturn:
    cells = table.cells(column)
    names = list({name_key(cell): as_text(cell) for cell in dict.fromkeys(compress(cells, given))}.values())
    header = table.headers[column.position] or f"@{column.position + 1}"
    values = {
        "column": shortened(column.header),
        "count": len(names),
        "values": listing(n or "–" for n in names),
    }
    answers = [Answer(name, {"where": ((header, name),)}) for name in names]
    text = Message(
        "Column “{column}” holds {count} different values: {values}. Pick one (in a command: --where).",
        **values,
    )
    if "sum" in rules.ways:
        answers.append(Answer(Message("All, added up"), {"summed": (header,)}))
        text = Message(
            "Column “{column}” holds {count} different values: {values}. "
            "Pick one, or add them up (in a command: --where, or --sum).",
            **values,
        )
    table.ask(text, answers, header)


def _refuse_repeat(table: Table, key: Ints, given: Flags, source: Role | Column) -> NoReturn:
    rows = np.flatnonzero(given)
    _, first, inverse = np.unique(key[rows], return_index=True, return_inverse=True)
    at = int((first[inverse] != np.arange(len(rows))).argmax())
    earlier, later = int(rows[first[inverse[at]]]), int(rows[at])
    row = table.place(earlier, source)[0]
    for column in table.every_column:
        if table.codes(column)[earlier] != table.codes(column)[later]:
            problem = Message(
                "this repeats row {row}, but with another value in “{column}”. Correct the one that "
                "is wrong, "
                "or add a column, such as a port, that tells them apart.",
                row=row,
                column=shortened(column.header),
            )
            table.fail(later, source, problem)
    table.fail(later, source, Message("this repeats row {row}. Keep one of the two.", row=row))


def leaders(key: Ints, rows: Ints) -> Ints:
    """For each of the rows, the first among them that has its key."""
    _, first, inverse = np.unique(key[rows], return_index=True, return_inverse=True)
    return rows[first][inverse]


def differing(values: Floats, rows: Ints, others: Ints) -> Flags:
    return ~np.isclose(values[rows], values[others], rtol=_SAME_WITHIN, atol=0)


def is_repeated(values: Floats, key: Ints, rows: Ints, part: Part) -> bool:
    """Whether rows that share a key always have one value, whatever their value of the part."""
    first = leaders(key, rows)
    return bool((part.codes[rows] != part.codes[first]).any() and not differing(values, rows, first).any())


def counting(role: Role) -> tuple[Answer, Answer]:
    """The two things that a value repeated on several rows can be."""
    return (
        Answer(Message("It is their total: count it once"), {"repeated": ((role.name, "once"),)}),
        Answer(Message("Each has that much: add them up"), {"repeated": ((role.name, "each"),)}),
    )


def is_their_total(table: Table, role: Role, column: Column, part: Column, *, by_trip: bool) -> bool:
    """Of a value that is the same for every `part`. Within a trip, only the user can say."""
    table.account.relevant.add("repeated")
    if said := dict(table.file.repeated).get(role.name):
        return said == "once"
    once, each = counting(role)
    names = {"column": shortened(column.header), "part": shortened(part.header), "name": role.name}
    if by_trip and not table.file.is_accepted:
        text = Message(
            "Within a trip, “{column}” is the same on every row. Is it their total "
            "(in a command: --repeated {name}=once, or {name}=each)?",
            **names,
        )
        table.ask(text, (once, each))
    text = Message(
        "“{column}” is the same for every “{part}”, and was added up. If that is their total, say so "
        "(in a command: --repeated {name}=once).",
        **names,
    )
    table.guess(text, each.choices, once)
    return False


def effort_key(
    table: Table, key: Ints, parts: Sequence[Part], effort: Floats, catch: Floats | None = None
) -> Ints:
    """The same for rows that repeat one effort, so that it is counted once.

    Species and sizes share their effort where it is the same on each. Ports and fleets have their own, unless
    it is the same in all of them in every period although their catches differ.
    """
    rows = np.flatnonzero(~np.isnan(effort))
    own = list(parts)
    for part in parts:
        others = [other for other in own if other is not part]
        coarser = joint(key, *(other.codes for other in others))
        if part.way == "apart" or part.kind is Kind.TRIP or not is_repeated(effort, coarser, rows, part):
            continue
        table.account.relevant.add("repeated")
        if part.kind not in _SHARE_EFFORT and (said := dict(table.file.repeated).get(EFFORT.name)) != "once":
            by_part = None if catch is None else _sum_by(joint(coarser, part.codes), catch)
            is_even = by_part is not None and is_repeated(by_part, coarser, rows, part)
            if said or is_even or part.column.header in table.file.summed or len(np.unique(effort[rows])) < 3:
                continue
            text = Message(
                "“{column}” is the same for every “{part}”, so it is taken as their total and counted once. "
                "If each has that effort, say so (in a command: --repeated effort=each).",
                column=shortened(table.column(EFFORT).header),
                part=shortened(part.column.header),
            )
            once, each = counting(EFFORT)
            table.guess(text, once.choices, each)
        own = others
    return joint(key, *(part.codes for part in own))


def _sum_by(key: Ints, values: Floats) -> Floats:
    """On each row, the sum over the rows that have its key."""
    return np.bincount(key, np.nan_to_num(values)).astype(np.float64)[key]
