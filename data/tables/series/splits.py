"""Rows finer than a model's: which columns part them, and whether they are summed or kept apart."""

import re
from collections.abc import Collection, Sequence
from itertools import compress
from typing import NamedTuple, NoReturn

import numpy as np

from data.tables.account import Answer, Split, Way
from data.tables.cells.values import as_text, header_words, listing, name_key, shortened
from data.tables.layout.selection import position_meant
from data.tables.meaning.matching import no_column
from data.tables.meaning.names import name_of, opening
from data.tables.meaning.roles import CATCHES, EFFORT, Role
from data.tables.meaning.table import Column, Table
from data.tables.meaning.tags import kind_of, values_of
from data.vocabulary import Kind, Term
from engine.compiled import Flags, Floats, Ints
from engine.messages import Message, translatable

_TOTAL = re.compile(rf"{opening(Term.TOTAL).pattern}.*", re.I)
_TOTAL_OR_ALL = re.compile(rf"{_TOTAL.pattern}|{opening(Term.ALL).pattern}( \w+)?", re.I)
_SHARE_EFFORT = (Kind.SUBJECT, Kind.SORT, Kind.SERIES)
_SAME_WITHIN = 1e-6  # relative: one figure, rounded differently
_MOST_LABELS = 200
_A_SUM = translatable(
    "“{value}” in column “{column}” is taken as a total of other rows, and left out. "
    "If it is not, say so (in a command: --repeated {name}=each)."
)
_IN_A_TRIP = translatable(
    "Within a trip, “{column}” is the same on every row. Is it their total "
    "(in a command: --repeated {name}=once, or {name}=each)?"
)
_ADDED_UP = translatable(
    "“{column}” is the same for every “{part}”, and was added up. If that is their total, say so "
    "(in a command: --repeated {name}=once)."
)
_COUNTED_ONCE = translatable(
    "“{column}” is the same for every “{part}”, so it is taken as their total and counted once. "
    "If each has that effort, say so (in a command: --repeated effort=each)."
)


class Rules(NamedTuple):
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
    is_crowded = _is_shared(key, given)
    may_mix = series is not None and _is_shared(series, given)
    for column, kind in _candidates(table, chosen) if is_crowded or chosen or may_mix else ():
        way, codes, within = chosen.get(column.position), table.codes(column), key
        if series is not None and (kind in rules.apart or kind is Kind.SUBJECT):
            within = joint(series, *(part.codes for part in parts))
        elif not way and (not is_crowded or (may_repeat and kind is Kind.OTHER)):
            continue
        if way != "apart" and not _parts_rows(codes, within, given):
            continue
        way = way or _usual_way(table, column, kind, rules)
        given = without_totals(table, column, key, given)
        if way == "sum" and kind is Kind.AREA:
            given = _without_subareas(table, column, key, given)
        if way or _parts_rows(codes, within, given):
            table.account.splits[column.header] = Split(way, rules.ways)
            parts.append(Part(column, kind, way or _ask(table, column, given, rules), codes))
        key = joint(key, codes)
        is_crowded = _is_shared(key, given)
    if is_crowded and not may_repeat:
        _refuse_repeat(table, key, given, source)
    return parts, given


def _usual_way(table: Table, column: Column, kind: Kind, rules: Rules) -> Way | None:
    """None for rows that may overlap, as "Reported" and "Estimated" do, or "Hann" and "National total"."""
    labels = list(map(as_text, dict.fromkeys(table.cells(column))))[:_MOST_LABELS]
    names = [name_of(label) for label in labels if not _TOTAL_OR_ALL.fullmatch(label)]
    are_versions = len(names) > 1 and all(name.has(Term.VERSION) and not name.rest for name in names)
    may_overlap = are_versions or any(name.has(Term.TOTAL) for name in names)
    if may_overlap and table.has(CATCHES) and not table.file.is_accepted:
        return None
    return "apart" if kind in rules.apart else "sum" if kind in rules.summed else None


def _is_shared(key: Ints, given: Flags) -> bool:
    return len(np.unique(key[given])) < given.sum()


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
        table.note(
            "The rows with “{name}” in column “{column}” are left out, as totals of the others.",
            name=shortened(cells[int(totals.argmax())]),
            column=column.label,
        )
    return given & ~totals


def without_sums(
    table: Table, role: Role, when: Ints, values: Floats, given: Flags, parts: list[Part]
) -> Flags:
    """Less rows that add up others under any name, as "Combined" does, or some others, as "U.S. Total"."""
    for part in (part for part in parts if part.codes.max() < _MOST_LABELS):
        key = joint(when, *(other.codes for other in parts if other is not part))
        beside = np.bincount(key, given & (values > 0))[key] - 1  # other rows with a value
        telling = np.flatnonzero(given & (values > 0) & (beside > 1))
        shares = values[telling] / np.bincount(key[telling], values[telling])[key[telling]]
        firsts, cells = np.unique(leaders(part.codes, telling)), table.cells(part.column)
        varies = len(np.unique(shares.round(2))) > 2 * len(firsts)  # else a half may be chance
        for first in firsts:
            name, is_own = shortened(cells[first]), part.codes == part.codes[first]
            own = shares[is_own[telling]]
            is_half = varies and len(own) > 2 and own.min() > 0.497
            if own.max() < 0.503 and (is_half or name_of(name).has(Term.TOTAL)):
                text = Message(_A_SUM, value=name, column=part.column.label, name=role.name)
                given = given & ~(is_own & (beside > 0) & counts_once(table, role, text, True))
    return given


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
            "In column “{column}”, these areas lie within another that has its own row, and are left "
            "out so as not to count twice: {areas}.",
            column=column.label,
            areas=listing(dict.fromkeys(areas[row] for row in inside)),
        )
    return given & ~np.isin(np.arange(len(given)), inside)


def _chosen_ways(table: Table, rules: Rules) -> dict[int, Way]:
    chosen: dict[int, Way] = {}
    ways: dict[Way, Sequence[str]] = {"sum": table.file.summed, "apart": table.file.apart}
    for way, headers in ways.items():
        for header in headers if way in rules.ways else ():
            if (position := position_meant(header, table.headers, ())) is None:
                raise no_column(header, table.headers)
            chosen[position] = way
    return chosen


def _candidates(table: Table, chosen: Collection[int]) -> list[tuple[Column, Kind]]:
    """The user's first; then by kind, names before numbers, and those with few values first."""
    ranks = {}
    for column in table.unused():
        kind = kind_of(table, column) or (Kind.OTHER if column.position in chosen else None)
        if kind and (values := int(table.codes(column).max())):
            ranks[column, kind] = column.position not in chosen, kind.value, table.is_numeric(column), values
    return sorted(ranks, key=ranks.__getitem__)


def _ask(table: Table, column: Column, given: Flags, rules: Rules) -> NoReturn:
    cells = table.cells(column)
    names = list({name_key(cell): as_text(cell) for cell in dict.fromkeys(compress(cells, given))}.values())
    header, shown = table.layout.address(column.position), listing(name or "–" for name in names)
    values = {"column": column.label, "count": len(names), "values": shown}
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
    first = leaders(key, rows)
    earlier, later = first[first != rows][0], rows[first != rows][0]
    row = table.place(earlier, source)[0]
    for column in table.every_column:
        if table.codes(column)[earlier] != table.codes(column)[later]:
            problem = Message(
                "this repeats row {row}, but with another value in “{column}”. "
                "Correct the one that is wrong, or add a column, such as a port, that tells them apart.",
                row=row,
                column=column.label,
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


def counts_once(table: Table, role: Role, text: Message, guess: bool | None) -> bool:
    """Whether a value is the total of several rows: as the user says, or else as guessed. None asks."""
    table.account.relevant.add("repeated")
    if said := dict(table.file.repeated).get(role.name):
        return said == "once"
    once = Answer(Message("It is their total: count it once"), {"repeated": ((role.name, "once"),)})
    each = Answer(Message("Each has that much: add them up"), {"repeated": ((role.name, "each"),)})
    if guess is None:
        table.ask(text, (once, each))
    table.guess(text, (once if guess else each).choices, each if guess else once)
    return guess


def is_their_total(table: Table, role: Role, column: Column, part: Column, *, by_trip: bool) -> bool:
    """Of a value that is the same for every `part`. Within a trip, only the user can say."""
    names = {"column": column.label, "part": part.label, "name": role.name}
    if by_trip and not table.file.is_accepted:
        return counts_once(table, role, Message(_IN_A_TRIP, **names), None)
    return counts_once(table, role, Message(_ADDED_UP, **names), False)


def effort_key(table: Table, key: Ints, parts: Sequence[Part], effort: Floats) -> Ints:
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
        if part.kind in _SHARE_EFFORT or _is_one_effort(table, effort, coarser, rows, part):
            own = others
    return joint(key, *(part.codes for part in own))


def _is_one_effort(table: Table, effort: Floats, key: Ints, rows: Ints, part: Part) -> bool:
    """Of an effort that is the same in every port. It is each one's own if their catches are the same too."""
    catch = sum((np.nan_to_num(values_of(table, c)) for c in table.columns(CATCHES)), np.zeros(len(table)))
    finer = joint(key, part.codes)
    is_even = catch.any() and is_repeated(np.bincount(finer, catch).astype(float)[finer], key, rows, part)
    if is_even or part.column.header in table.file.summed or len(np.unique(effort[rows])) < 3:
        return dict(table.file.repeated).get(EFFORT.name) == "once"
    text = Message(_COUNTED_ONCE, column=table.column(EFFORT).label, part=part.column.label)
    return counts_once(table, EFFORT, text, True)
