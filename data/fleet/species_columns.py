"""A series file or a landing survey with a column for each species."""

from dataclasses import replace

import numpy as np

from data.tables.account import Answer
from data.tables.cells.values import Cell, Row, header_key, is_blank, listing, name_key
from data.tables.layout.header import Layout
from data.tables.layout.selection import position_meant
from data.tables.layout.sources import WCPFC
from data.tables.limits import check_shape
from data.tables.meaning.choosing import adds_up, headers
from data.tables.meaning.names import name_of
from data.tables.meaning.roles import CATCHES, CPUE, Role
from data.tables.meaning.table import Column, Table, choosing
from data.tables.meaning.tags import kind_of, tag_of, tagged
from data.tables.meaning.units import is_description, is_unit_word, kilograms, over, unit_in_name
from data.tables.series.amounts import taken_as, units_of
from data.vocabulary import Kind, Term
from engine.messages import Message, translatable

PER_SPECIES = Role("per_species", translatable("A column a species"), required=False, many=True, exact=True)

_AMOUNTS = (Term.CATCH, Term.LANDINGS, Term.WEIGHT, Term.CATCH_RATE)
_IN_NAMES = {Kind.SUBJECT, Term.PART, Term.AROUND}  # as in "species 1" and "other fish"
_LINKS = ("of", "de", "du", "des", "d")


def choose_species(table: Table) -> None:
    """Two or more such as "catch_hake" or "cpue_hake"; or, where nothing else is the catch, "hake"."""
    free = table.open_to(CATCHES, CPUE)
    if table.source == WCPFC:
        table.assign(PER_SPECIES, tagged(table, free, Term.CATCH))
        return
    columns = [column for column in tagged(table, free, None, *_AMOUNTS) if _could_be_species(column)]
    rates = [column for column in columns if _is_rate(column)]
    catches = [
        column for column in columns if column not in rates and _species(column) != _without_unit(column)
    ]
    named = [*table.candidates(CPUE), *table.candidates(CATCHES)]
    found = next(
        (each for each in (rates, catches) if len({name_key(_species(c)) for c in each}) == len(each) > 1), []
    )
    if (
        not (found or rates or catches)
        and len(columns) > 1
        and (not named or adds_up(table, columns, named[0], 0.01))
    ):
        found = columns
    # Tuna commissions keep a column for every species, caught or not.
    found = [c for c in found if not all(is_blank(x) or x in (0, "0") for x in set(table.cells(c)))]
    table.assign(PER_SPECIES, found)
    if found and not table.is_chosen(PER_SPECIES):
        _guess_species(table, found)


def _guess_species(table: Table, found: list[Column]) -> None:
    text = Message(
        "Each of these columns is read as a species: {columns}. If they are parts of one catch, "
        "choose them as the catch (in a command: repeat --column catch=HEADER).",
        columns=headers(found),
    )
    between = [c for c in table.unused() if found[0].position < c.position <= found[-1].position + 1]
    if skipped := [
        c for c in tagged(table, between, Term.OTHER, None) if not name_of(c.header).has(Term.COUNT)
    ]:
        text = Message("{guess} Left out beside them: {columns}.", guess=text, columns=headers(skipped))
    as_parts = Answer(Message("No, they are parts of one catch"), choosing(CATCHES, found))
    table.guess(text, choosing(PER_SPECIES, found), *[as_parts] * (not _is_rate(found[0])), columns=found)


def _could_be_species(column: Column) -> bool:
    """A name that the vocabulary does not know, in a unit of weight if it has one."""
    words = header_key(_species(column)).split()
    name = name_of(_species(column))
    allowed = _IN_NAMES | ({Term.VERSION} if name.rest else set())  # as in "old wife"
    if not words or words[0].isdecimal() or not set(name.terms) <= allowed:
        return False
    return is_description(column.unit) or bool(kilograms(over(column.unit)[0]))


def _is_rate(column: Column) -> bool:
    unit = over(column.unit or unit_in_name(column.header))
    per_effort = bool(kilograms(unit[0])) and header_key(unit[1]) not in ("", "year", "month", "an", "mois")
    return per_effort or name_of(column.header).has(Term.CATCH_RATE)


def _without_unit(column: Column) -> str:
    words = column.name.replace("_", " ").replace(".", " ").replace("-", " ").split()
    units = (place for place, word in enumerate(words) if place and is_unit_word(header_key(word)))
    return " ".join(words[: next(units, None)])


def _species(column: Column) -> str:
    """The name in a header such as "Catch of hake (t)" or "hake_kg"."""
    words = [
        word
        for word in _without_unit(column).split()
        if not (name_of(word).has(*_AMOUNTS) or word.lower() in ("c", "rate"))
    ]
    return " ".join(words[1:] if words and header_key(words[0]) in _LINKS else words)


def with_a_row_a_species(table: Table, roles: tuple[Role, ...], stock: Role, *, blank: Cell = "") -> Table:
    """The same table, long. `blank` stands in for an empty cell. The account is shared, but for its units."""
    species = table.columns(PER_SPECIES)
    names = [_species(column) or column.header for column in species]
    is_rate = _is_rate(species[0])
    role = CPUE if is_rate else CATCHES
    units = [units_of(table, PER_SPECIES, column) for column in species]
    below = {over(unit)[1] for each in units for unit in each} if is_rate else set()
    if len(below) > 1 or any(_is_rate(column) != is_rate for column in species):
        table.refuse(
            "The species' columns must all be catches, or all be rates for the same unit of effort: "
            "{columns}.",
            columns=listing(column.header for column in species),
        )
    given = dict(table.file.units).get(role.name)
    table.account.relevant.add(f"unit of {role.name}")
    for column, unit in zip(species, units, strict=True):
        if given or not any(unit):
            table.account.units[column.position] = given or taken_as("kg/" if is_rate else "kg")
    # Measurements that play no role would only make the long table larger.
    idle = [
        column for column in table.unused() if not kind_of(table, column) and not _is_picked(table, column)
    ]
    replaced = {*species, *idle, *table.columns(CATCHES), *table.columns(CPUE), *table.columns(stock)}
    kept = [column for column in table.every_column if column not in replaced]
    values = [(name, c, table.cells(c), unit) for name, c, unit in zip(names, species, units, strict=True)]
    if table.source == WCPFC:
        values = _over_kinds_of_set(table, species, units)
    check_shape(len(table) * len(values), len(kept) + 3)
    rows = []
    for index, cells in enumerate(table.some_rows(0, len(table))):
        labels = [cells[column.position] for column in kept]
        for name, column, own, unit in values:
            origin = {len(kept) + 2: table.place(index, column)}
            row = [unit[index % len(unit)], *labels, name, blank if own[index] == "" else own[index]]
            rows.append(Row(table.row_numbers[index], row, origin))
    # The column of units comes first, so that it is found before any that the file has.
    titles = (f"{role.name} unit", *(table.headers[c.position] for c in kept), stock.name, role.name)
    places = {column: place for place, column in enumerate(kept, 1)}
    chosen = {each.name: tuple(places[c] for c in table.columns(each) if c in places) for each in roles}
    chosen |= {stock.name: (len(kept) + 1,), role.name: (len(kept) + 2,)}

    def renamed(wanted: tuple[str, ...]) -> tuple[str, ...]:
        positions = {header: position_meant(header, table.headers, ()) for header in wanted}
        return tuple(h if p is None else table.headers[p] or f"@{p + 2}" for h, p in positions.items())

    file = replace(
        table.file,
        columns=tuple(chosen.items()),
        summed=renamed(table.file.summed),
        apart=renamed(table.file.apart),
    )
    tags = {table.headers[column.position]: tag for column in kept if (tag := tag_of(table, column))}
    own_units = ("", *(column.unit for column in kept), "", "")
    layout = Layout(titles, own_units, rows, delimiter=table.layout.delimiter, tags=tags)
    return Table(file, layout, roles, replace(table.account, units={}))


def _is_picked(table: Table, column: Column) -> bool:
    said = (*table.file.summed, *table.file.apart)
    return any(position_meant(header, table.headers, ()) == column.position for header in said)


def _over_kinds_of_set(
    table: Table, columns: tuple[Column, ...], units: list[list[str]]
) -> list[tuple[str, Column, list[Cell], list[str]]]:
    """WCPFC's "skj_c_una" and "skj_c_log" are one species."""
    found = []
    for name in dict.fromkeys(column.header[:3] for column in columns):
        own = [column for column in columns if column.header[:3] == name]
        values = np.array([table.numbers(column) for column in own])
        sums: list[Cell] = np.nansum(values, axis=0).tolist()
        cells = [
            "" if is_empty else total
            for total, is_empty in zip(sums, np.isnan(values).all(axis=0), strict=True)
        ]
        found.append((name, own[0], cells, units[columns.index(own[0])]))
    return found
