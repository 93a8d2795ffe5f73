"""The columns of a series file or a landing survey."""

from collections.abc import Sequence
from dataclasses import replace

from data.fleet.species_columns import PER_SPECIES, choose_species
from data.tables.cells.values import header_words
from data.tables.meaning.choosing import choose_catch, choose_effort, take_on_a_guess
from data.tables.meaning.matching import names_exactly
from data.tables.meaning.names import name_of
from data.tables.meaning.roles import (
    CATCHES,
    CPUE,
    DATE,
    EFFORT,
    FORTNIGHT,
    MONTH,
    QUARTER,
    YEAR,
    Role,
    optional,
)
from data.tables.meaning.table import Column, Table
from data.tables.meaning.tags import kind_of, tagged
from data.tables.meaning.units import unit_in_name
from data.vocabulary import Kind, Term
from engine.messages import translatable

STRATUM = Role(
    "stratum",
    translatable("Stratum"),
    ("strata", "fleet", "gear", "métier", "strate", "strates", "flottille", "engin"),
    required=False,
)
STOCK = Role(
    "stock", translatable("Stock"), ("stocks", "species", "taxon", "espèce", "espèces"), required=False
)
_TRIP_HEADERS = [
    form.format(name)
    for name in ("trip", "fishing trip", "interview", "sortie", "marée", "enquête")
    for form in (
        "{}",
        "{} id",
        "{}id",
        "{} no",
        "{} number",
        "{} code",
        "id {}",
        "no {}",
        "n {}",
        "numéro de {}",
    )
]
TRIP = Role(
    "trip",
    translatable("Trip"),
    (*_TRIP_HEADERS, "landing id", "submission id"),
    required=False,
    exact=True,
)
VALUE = Role(
    "value",
    translatable("Landed value"),
    ("valeur", "revenue", "recette", "recettes", "chiffre d'affaires"),
    required=False,
)
PRICE = Role("price", translatable("Price"), ("prix",), required=False)
RAISING = Role(
    "raising",
    translatable("Raising factor"),
    ("expansion factor", "extrapolation", "facteur d'élévation", "coefficient d'élévation"),
    required=False,
)
ROLES = (
    *(YEAR, QUARTER, MONTH, FORTNIGHT, DATE, STRATUM, STOCK, optional(EFFORT), optional(CPUE)),
    *(replace(CATCHES, required=False), PER_SPECIES, TRIP, VALUE, PRICE, RAISING),
)


def choose_columns(tables: Sequence[Table]) -> None:
    table = tables[0]
    choose_catch(table)
    choose_effort(table)
    if table.has(MONTH) or table.has(FORTNIGHT):
        table.assign(QUARTER, [])
    _choose_labels(table)
    _choose_money(table)
    if not table.candidates(EFFORT):
        table.assign(
            EFFORT,
            tagged(table, table.open_to(), Term.ACTIVITY) or tagged(table, table.open_to(), Term.EFFORT),
        )
    is_settled = any(table.is_chosen(role) and table.has(role) for role in (CATCHES, CPUE))
    if not (table.candidates(STOCK) or is_settled):
        choose_species(table)
    if table.has(PER_SPECIES) or table.has(CPUE):  # then no catch is read from these columns
        table.forget_guesses(CATCHES)
        table.rivals.pop(CATCHES.name, None)
    if table.has(PER_SPECIES):
        for role in (CATCHES, CPUE, STOCK, VALUE, PRICE):  # a row's value is that of all its species
            table.assign(role, [])
        return
    if not (table.candidates(CPUE) or table.candidates(CATCHES)):
        table.assign(CPUE, tagged(table, table.open_to(), Term.CATCH_RATE))
    if not (table.candidates(CPUE) or table.candidates(CATCHES)):
        numbers = tagged(table, table.open_to(), None, Term.WEIGHT, Term.BIOMASS, Term.DISCARDS)
        weights = [c for c in numbers if name_of(c.header).has(Term.WEIGHT) or unit_in_name(c.header)]
        table.assign(CATCHES, weights, undecided=True)
        if any(name_of(c.header).rest or not name_of(c.header).has(Term.WEIGHT) for c in weights):
            take_on_a_guess(table, CATCHES, weights)


def _choose_labels(table: Table) -> None:
    if not any(names_exactly(column.header, [STRATUM]) for column in table.candidates(STRATUM)):
        gears = [column for column in table.open_to(STRATUM) if kind_of(table, column) is Kind.FLEET]
        table.assign(STRATUM, _names_first(table, gears) or table.candidates(STRATUM))
    stocks = table.candidates(STOCK) or [
        c for c in table.open_to() if _words(c) & {"sp", "spp", "scientific"}
    ]
    if not any(names_exactly(column.header, [STOCK]) for column in stocks):
        table.assign(STOCK, _names_first(table, stocks))


def _choose_money(table: Table) -> None:
    numbers = [column for column in table.open_to(VALUE, PRICE, RAISING) if table.is_numeric(column)]
    for role, words in ((VALUE, {"value", "valeur"}), (PRICE, {"price", "prix"}), (RAISING, set())):
        found = [c for c in numbers if c in table.candidates(role) or _words(c) & words]
        table.assign(role, found if len(found) == 1 else [])
    if table.has(VALUE):
        table.assign(PRICE, [])


def _words(column: Column) -> set[str]:
    return set(header_words(column.header))


def _names_first(table: Table, columns: list[Column]) -> list[Column]:
    """Where all say the same, as a species' code and its name do, the one in words; else all, as rivals."""
    if any((table.codes(column) != table.codes(columns[0])).any() for column in columns):
        return columns
    return sorted(columns, key=lambda column: (table.is_numeric(column), "code" in _words(column)))[:1]
