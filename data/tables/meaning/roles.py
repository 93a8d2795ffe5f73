"""The columns that a format wants, and how headers are matched to them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from engine.messages import translatable

UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
TOTAL = re.compile(r"(grand |sub.?|sous.)?(totals?|totaux|sum|somme|mean|average|moyenne|ensemble)\b", re.I)
_WORD = re.compile(r"[^\W\d_]+|\d+")
# "catch per trip" is not a catch, and "cpue_cv" is not an index.
_ANOTHER_QUANTITY = re.compile(
    r"\b(per|par|rate|taux|log|ln|cv|se|sd|std|ci|lower|upper|error|erreur|ecart)\b"
)
_CASE_RISES = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LONGEST_HEADER = 200
EXACT, LOOSE = 2, 1


@dataclass(frozen=True)
class Role:
    """A column that a format wants.

    `name` is the header that we write, and `label` a `translatable` text for pages and messages.
    `aliases` are other English and French headers. Case, accents, punctuation and units are ignored, and a
    header that only contains an alias ("catch_t", "Total catch") is taken when none equals one.
    With `exact`, only an equal header is taken. `many` takes every matching column.
    """

    name: str
    label: str
    aliases: tuple[str, ...] = ()
    required: bool = True
    many: bool = False
    exact: bool = False

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(map(header_key, (self.name, *self.aliases)))


def optional(role: Role) -> Role:
    """The same role, which a file may lack. A `Table` knows roles by name, so either one reads it."""
    return replace(role, required=False)


def header_key(text: str) -> str:
    """Lower-case words without accents or punctuation: "Année_2" gives "annee 2"."""
    decomposed = unicodedata.normalize("NFKD", text[:_LONGEST_HEADER].casefold())
    return " ".join(_WORD.findall("".join(c for c in decomposed if not unicodedata.combining(c))))


def header_words(text: str) -> list[str]:
    """The words of `header_key`, parted also where the case rises: "StockSize" gives stock and size."""
    return header_key(_CASE_RISES.sub(" ", text[:_LONGEST_HEADER])).split()


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def best_role(header: str, roles: Sequence[Role]) -> tuple[Role, int] | None:
    """The role that a header names best, and whether the match is EXACT or LOOSE."""
    whole, bare = header_key(header), header_key(UNIT.sub(" ", header[:_LONGEST_HEADER]))
    for key in (whole, bare):
        for role in roles:
            if key in role.keys:
                return role, EXACT
    # The alias that comes first wins, then the longest: "catch rate 2" is a catch rate, not a catch.
    found = [
        (f" {bare} ".index(f" {key} "), -len(key), order)
        for order, role in enumerate(roles)
        if not role.exact
        for key in role.keys
        if len(key) > 2 and f" {key} " in f" {bare} " and not _ANOTHER_QUANTITY.search(bare.replace(key, ""))
    ]
    return (roles[min(found)[2]], LOOSE) if found else None


# A date column stands in for a required year, if the format also lists DATE.
YEAR = Role("year", translatable("Year"), ("years", "yr", "année", "années", "an"))
MONTH = Role("month", translatable("Month"), ("months", "mois"), required=False)
FORTNIGHT = Role("fortnight", translatable("Fortnight"), ("half month", "quinzaine"), required=False)
QUARTER = Role(
    "quarter", translatable("Quarter"), ("quarters", "qtr", "trimestre", "trim"), required=False, exact=True
)
DATE = Role("date", translatable("Date"), ("dates", "year month", "année mois"), required=False)
TIME_ROLES = (YEAR, QUARTER, MONTH, FORTNIGHT, DATE)
CATCH = Role(
    "catch",
    translatable("Catch"),
    ("catches", "landings", "yield", "capture", "captures", "prise", "prises", "débarquements"),
)
EFFORT = Role(
    "effort",
    translatable("Effort"),
    (
        "efforts",
        "fishing effort",
        "trips",
        "fishing days",
        "effort de pêche",
        "sorties",
        "marées",
        "jours de mer",
    ),
)
CPUE = Role(
    "cpue",
    translatable("Catch per unit effort"),
    (
        *("lpue", "catch rate", "catch per unit effort", "catch per unit of effort", "catch per trip"),
        *("pue", "rendement", "rendements", "capture par unité d'effort", "captures par unité d'effort"),
        *("prise par unité d'effort", "prises par unité d'effort", "capture par sortie", "prise par sortie"),
    ),
)
