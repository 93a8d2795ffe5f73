"""The columns of a series file or a landing survey."""

from collections.abc import Sequence
from dataclasses import replace

from data.fleet.species_columns import PER_SPECIES, species_columns
from data.tables import CPUE, DATE, EFFORT, FORTNIGHT, MONTH, QUARTER, YEAR, Column, Role, Table, optional
from data.tables.meaning.catches import CATCHES, choose_catch
from data.tables.meaning.labels import Kind, kind_of
from data.tables.meaning.matching import names_exactly
from data.tables.meaning.roles import header_words
from data.tables.series.totals import choose_effort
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
_DURATIONS = {"duration", "duree", "days", "jours", "hours", "heures", "hooks", "sets"}
_WEIGHTS = {"weight", "poids", "kg", "tonnes", "quantity", "quantite"}


def choose_columns(tables: Sequence[Table]) -> None:
    table = tables[0]
    choose_catch(table, ROLES)
    choose_effort(table)
    if table.has(MONTH) or table.has(FORTNIGHT):
        table.assign(QUARTER, [])
    if not any(names_exactly(column.header, [STRATUM]) for column in table.candidates(STRATUM)):
        gears = [column for column in table.open_to(STRATUM) if kind_of(table, column) is Kind.FLEET]
        table.assign(STRATUM, _names_first(table, gears) or table.candidates(STRATUM))
    stocks = table.candidates(STOCK) or [
        c for c in table.open_to() if _words(c) & {"sp", "spp", "scientific"}
    ]
    if not any(names_exactly(column.header, [STOCK]) for column in stocks):
        table.assign(STOCK, _names_first(table, stocks))
    numbers = [column for column in table.open_to(VALUE, PRICE, RAISING) if table.is_numeric(column)]
    for role, words in ((VALUE, {"value", "valeur"}), (PRICE, {"price", "prix"}), (RAISING, set())):
        found = [c for c in numbers if c in table.candidates(role) or _words(c) & words]
        table.assign(role, found if len(found) == 1 else [])
    if table.has(VALUE):
        table.assign(PRICE, [])
    numbers = [column for column in table.open_to() if table.is_numeric(column)]
    if not table.candidates(EFFORT):
        efforts = [c for c in numbers if _words(c) & _DURATIONS and not _words(c) & {*_WEIGHTS, "cpue"}]
        table.assign(EFFORT, efforts or [column for column in numbers if _words(column) == {"eff", "1"}])
        numbers = [column for column in numbers if column not in table.columns(EFFORT)]
    is_settled = any(table.is_chosen(role) and table.has(role) for role in (CATCHES, CPUE))
    if not (table.candidates(STOCK) or is_settled):
        table.assign(PER_SPECIES, species_columns(table))
    if table.has(PER_SPECIES):
        for role in (CATCHES, CPUE, STOCK, VALUE, PRICE):  # a row's value is that of all its species
            table.assign(role, [])
        return
    if not (table.candidates(CPUE) or table.candidates(CATCHES)):
        table.assign(CPUE, [column for column in numbers if _words(column) & {"cpue", "lpue", "pue"}])
    if not (table.candidates(CPUE) or table.candidates(CATCHES)):
        table.assign(CATCHES, [column for column in numbers if _words(column) & _WEIGHTS], undecided=True)


def _words(column: Column) -> set[str]:
    return set(header_words(column.header))


def _names_first(table: Table, columns: list[Column]) -> list[Column]:
    """Where all say the same, as a species' code and its name do, the one in words; else all, as rivals."""
    if any((table.codes(column) != table.codes(columns[0])).any() for column in columns):
        return columns
    return sorted(columns, key=lambda column: (table.is_numeric(column), "code" in _words(column)))[:1]
