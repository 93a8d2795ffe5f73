"""The columns that a format wants, and how headers are matched to them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from data.tables.cells.values import LONGEST_HEADER, UNIT, header_key, header_words
from data.tables.meaning.names import name_of
from data.vocabulary import Term, names
from engine.messages import translatable

# "catch per trip" is not a catch, and "cpue_cv" is not an index.
_ANOTHER_QUANTITY = (Term.PER, Term.LOG, Term.ERROR, Term.CV)
EXACT, LOOSE = 2, 1


@dataclass(frozen=True)
class Role:
    """A column that a format wants.

    `name` is the header that we write, and `label` a `translatable` text for pages and messages.
    `aliases` are other English and French headers. Case, accents, punctuation and units are ignored, and a
    header that only contains an alias ("catch_t", "Total catch") is taken when none equals one.
    With `exact`, or for an alias after "=", only an equal header is taken.
    `many` takes every matching column.
    """

    name: str
    label: str
    aliases: tuple[str, ...] = ()
    required: bool = True
    many: bool = False
    exact: bool = False

    @cached_property
    def keys(self) -> frozenset[str]:
        keys = set(map(header_key, (self.name, *self.aliases)))
        return frozenset(keys | {" ".join(header_words(alias)) for alias in self.aliases})

    @cached_property
    def loose_keys(self) -> frozenset[str]:
        whole = {header_key(alias) for alias in self.aliases if alias.startswith("=")}
        return frozenset(key for key in self.keys - whole if len(key) > 2)


def optional(role: Role) -> Role:
    """The same role, which a file may lack. A `Table` knows roles by name, so either one reads it."""
    return replace(role, required=False)


def best_role(header: str, roles: Sequence[Role]) -> tuple[Role, int] | None:
    """The role that a header names best, and whether the match is EXACT or LOOSE."""
    whole, bare = header_key(header), header_key(UNIT.sub(" ", header[:LONGEST_HEADER]))
    for key in (whole, bare):
        for role in roles:
            if key in role.keys:
                return role, EXACT
    # The alias that comes first wins, then the longest: "catch rate 2" is a catch rate, not a catch.
    found = [
        (f" {bare} ".index(f" {key} "), -len(key), order)
        for order, role in enumerate(roles)
        if not role.exact
        for key in role.loose_keys
        if f" {key} " in f" {bare} " and not name_of(bare.replace(key, "")).has(*_ANOTHER_QUANTITY)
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
CATCH = Role("catch", translatable("Catch"), names(Term.CATCH, Term.LANDINGS))
CATCHES = replace(CATCH, many=True)
EFFORT = Role("effort", translatable("Effort"), names(Term.EFFORT))
CPUE = Role("cpue", translatable("Catch per unit effort"), names(Term.CATCH_RATE))
