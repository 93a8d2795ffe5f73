"""A series file or a landing survey with a column for each species."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from data.tables import CPUE, Column, Role, Table
from data.tables.cells.values import Cell, Row, is_blank, listing, name_key
from data.tables.layout.header import Layout
from data.tables.layout.selection import position_meant
from data.tables.limits import check_shape
from data.tables.meaning.catches import CATCHES, COUNTED, is_amount
from data.tables.meaning.labels import is_label_word, kind_of
from data.tables.meaning.roles import best_role, header_key, header_words, word_set
from data.tables.meaning.units import is_description, is_unit_word, kilograms, over, unit_in_name
from data.tables.series.amounts import units_of
from engine.messages import InputError, Message, translatable

PER_SPECIES = Role("per_species", translatable("A column a species"), required=False, many=True, exact=True)

_RATE = word_set("cpue lpue pue rendement rendements")
_QUANTITY = _RATE | word_set(
    "catch catches landings landing capture captures prise prises debarquements weight poids c"
)
_LINKS = word_set("of de du des d")
_TOTAL = word_set("total totals totale totales totaux tot all sum")
_NO_SPECIES = word_set(
    # versions and fates of one catch
    "nominal nominale std standardised standardized estimated reported official raised raw observed sampled "
    "sample predicted corrected live gutted landed retained discard discards discarded rejets unreported "
    "unallocated mean min max "
    # the fleets that share it
    "canoes pirogues trawl trawlers chalutiers seine seiners longline gillnet artisanal artisanale "
    "industrial industrielle commercial recreational foreign domestic national "
    # what else a survey records
    "effort eff hooks hhooks sets days hours jours heures duration duree trips boats vessels crew fishers "
    "equipage pecheurs fuel carburant cost cout ice glace depth profondeur distance length longueur age "
    "power hp mesh sst temp temperature wind vent rain pluie moon lat lon year month week period season time"
)


def species_columns(table: Table) -> list[Column]:
    """Two or more such as "catch_hake" or "cpue_hake"; or, where nothing else is the catch, "hake"."""
    columns = [
        column
        for column in table.open_to(CATCHES, CPUE)
        if table.is_numeric(column) and not kind_of(table, column) and _could_be_species(column)
    ]
    rates = [column for column in columns if _is_rate(column)]
    catches = [c for c in columns if c not in rates and _QUANTITY & set(header_words(c.header))]
    for found in (rates, catches):
        if len({name_key(_species(column)) for column in found}) == len(found) > 1:
            return _ever_caught(table, found)
    named = [*table.candidates(CPUE), *table.candidates(CATCHES)]
    if len(columns) < 2 or rates or catches or (named and not _adds_up(table, columns, named[0])):
        return []
    return _ever_caught(table, columns)


def _could_be_species(column: Column) -> bool:
    words = header_words(_species(column))
    if not words or not is_amount(Column(column.position, _without_unit(column), "")):
        return False
    if set(words) & (_NO_SPECIES | _TOTAL | COUNTED) or is_label_word(words[0]) or words[0].isdecimal():
        return False
    return is_description(column.unit) or bool(kilograms(over(column.unit)[0]))


def _ever_caught(table: Table, columns: list[Column]) -> list[Column]:
    """Tuna commissions keep a column for every species, caught or not."""
    return [c for c in columns if not all(is_blank(x) or x in (0, "0") for x in set(table.cells(c)))]


def _adds_up(table: Table, columns: list[Column], total: Column) -> bool:
    with suppress(InputError), np.errstate(all="ignore"):
        summed = np.nansum([table.numbers(column) for column in columns], axis=0)
        return bool(np.allclose(summed, np.nan_to_num(table.numbers(total)), rtol=0.01))
    return False


def _is_rate(column: Column) -> bool:
    unit = over(column.unit or unit_in_name(column.header))
    per_effort = bool(kilograms(unit[0])) and header_key(unit[1]) not in ("", "year", "month", "an", "mois")
    return bool(per_effort or _RATE & set(header_words(column.header)) or best_role(column.header, [CPUE]))


def _without_unit(column: Column) -> str:
    words = column.name.replace("_", " ").replace(".", " ").replace("-", " ").split()
    units = (place for place, word in enumerate(words) if place and is_unit_word(header_key(word)))
    return " ".join(words[: next(units, None)])


def _species(column: Column) -> str:
    """The name in a header such as "Catch of hake (t)" or "hake_kg"."""
    words = [word for word in _without_unit(column).split() if header_key(word) not in _QUANTITY]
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
            Message(
                "The species' columns must all be catches, or all be rates for the same unit of effort: "
                "{columns}.",
                columns=listing(column.header for column in species),
            )
        )
    given = dict(table.file.units).get(role.name)
    table.account.relevant.add(f"unit of {role.name}")
    for column, unit in zip(species, units, strict=True):
        if given or not any(unit):
            table.account.units[column.position] = given or (
                Message("taken as kg a unit of effort") if is_rate else Message("taken as {unit}", unit="kg")
            )
    replaced = {*species, *table.columns(CATCHES), *table.columns(CPUE), *table.columns(stock)}
    kept = [column for column in table.every_column if column not in replaced]
    check_shape(len(table) * len(species), len(kept) + 3)
    rows = []
    for index, cells in enumerate(table.some_rows(0, len(table))):
        labels = [cells[column.position] for column in kept]
        for column, name, unit in zip(species, names, units, strict=True):
            value = blank if cells[column.position] == "" else cells[column.position]
            origin = {len(kept) + 2: table.place(index, column)}
            rows.append(
                Row(table.row_numbers[index], [unit[index % len(unit)], *labels, name, value], origin)
            )
    # The column of units comes first, so that it is found before any that the file has.
    headers = (f"{role.name} unit", *(table.headers[c.position] for c in kept), stock.name, role.name)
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
    if not table.is_chosen(PER_SPECIES):
        table.warn(
            Message(
                "Each of these columns is read as a species: {columns}. If they are parts of one catch, "
                "choose them as the catch (in a command: repeat --column catch=HEADER).",
                columns=listing((column.header for column in species), 20),
            )
        )
    layout = Layout(headers, ("", *(column.unit for column in kept), "", ""), rows)
    return Table(file, layout, roles, table.delimiter, replace(table.account, units={}))
