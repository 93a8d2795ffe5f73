"""Columns that say what a row is about, such as a species, a fleet or a port."""

import re
from enum import Enum, auto

from data.tables.meaning.roles import header_key, header_words
from data.tables.meaning.table import Column, Table


class Kind(Enum):
    """In the order in which they are tried, to tell rows apart."""

    SUBJECT = auto()  # stocks and countries
    AREA = auto()
    SERIES = auto()  # the name of a survey
    FLEET = auto()
    PORT = auto()
    TRIP = auto()  # also a vessel or a day: each has an effort of its own
    SORT = auto()  # sizes, sexes, landed or discarded: all share an effort
    OTHER = auto()


_WORDS = {
    Kind.SUBJECT: "stock stocks stockid stocklong fishstock species espece especes taxon sp spp scientific "
    "scientificname commonname country pays flag pavillon assessid assessment slot qname scenario iter",
    Kind.AREA: "area areas zone region subarea division subdivision stratum strate province district",
    Kind.SERIES: "survey campagne index indice series serie",
    Kind.FLEET: "fleet fleets flottille flotte gear engin metier fishery pecherie sector secteur",
    Kind.PORT: "port ports site harbour harbor beach plage village centre center quai market marche",
    Kind.TRIP: "trip sortie maree vessel boat navire bateau pirogue canoe day jour week semaine "
    "haul interview",
    Kind.SORT: "size grade calibre taille sex sexe category categorie fate disposition",
}
_KINDS = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_AROUND = {
    *("name", "nom", "code", "id", "key", "no", "label", "type", "fishing", "landing", "major", "minor"),
    *("fao", "ices", "asfis", "un", "alpha", "en", "de", "du", "d", "peche", "debarquement", "fish"),
}
_COORDINATES = (re.compile(r"lat(itude|c)?( \d+)?"), re.compile(r"lon(gitude|g|c)?( \d+)?"))


def kind_of(table: Table, column: Column) -> Kind | None:
    """None for a column of measurements: "Fleet 2" over numbers is that fleet's index, not a fleet."""
    words = header_words(column.header)
    kinds = [_KINDS[word] for word in words if word in _KINDS]
    if header_key(column.header) in ("fishing unit", "unite de peche", "stratum", "strate"):
        return Kind.FLEET
    if _is_place(table, column):
        return Kind.AREA
    if words == ["index"] and "obs" in table.headers and _all_whole(table, column):
        return Kind.SERIES  # Stock Synthesis numbers its surveys
    if not table.is_numeric(column):
        return kinds[-1 if kinds[0] is Kind.SERIES else 0] if kinds else Kind.OTHER
    others = [word for word in words if word not in _AROUND and not (word == "3" and "alpha" in words)]
    if len(kinds) == len(others) == 1 and kinds[0] is not Kind.SERIES and words != ["size"]:
        return kinds[0] if _all_whole(table, column) or kinds[0] is Kind.AREA else None
    return Kind.OTHER if words[-1:] in (["id"], ["key"], ["code"]) and _all_whole(table, column) else None


def is_label_word(word: str) -> bool:
    """Whether it is "fleet", "port", "size" or the like. Columns such as "species 1" are species."""
    return _KINDS.get(word, Kind.SUBJECT) is not Kind.SUBJECT


def _is_place(table: Table, column: Column) -> bool:
    """A square of a grid. A latitude with no longitude may be a measurement, such as a front's."""
    key = header_key(column.name)
    if not any(pattern.fullmatch(key) for pattern in _COORDINATES):
        return key in ("grid", "cwp grid", "quadid")
    keys = [header_key(other.name) for other in table.every_column]
    return all(any(map(pattern.fullmatch, keys)) for pattern in _COORDINATES)


def _all_whole(table: Table, column: Column) -> bool:
    cells = set(table.cells(column))
    return not any(("." in cell or "," in cell) if isinstance(cell, str) else cell % 1 for cell in cells)
