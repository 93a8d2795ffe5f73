"""What the vocabulary makes of a header, or of a file's name."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain
from typing import NamedTuple

from babel import Locale
from babel.core import get_global

from data.tables.cells.values import UNIT, header_key, header_words
from data.tables.meaning.units import is_unit_word
from data.vocabulary import INSIDE_WORDS, Kind, Term, names

_LONGEST_PHRASE = 5  # words
_GLUED = re.compile("|".join(INSIDE_WORDS))
_AGES = re.compile(r" \d+ \d+$")


class Name(NamedTuple):
    terms: tuple[Term | Kind, ...]  # in the order of the header's words
    rest: tuple[str, ...] = ()  # the words that are neither in the vocabulary nor units
    is_label: bool = False  # it names one kind of label and nothing else, as "landing site code" does

    def has(self, *terms: Term | Kind) -> bool:
        return any(term in self.terms for term in terms)


@cache
def _meanings() -> dict[str, tuple[Term | Kind, ...]]:
    found: dict[str, tuple[Term | Kind, ...]] = {}
    for term in (*Term, *Kind):
        for name in names(term):
            key = "=" * name.startswith("=") + squeezed(name)
            found[key] = (*found.get(key, ()), term)
    return found


def squeezed(header: str) -> str:
    """Without its spaces, its unit, or the description that tells it from a twin."""
    return header_key(UNIT.sub(" ", header[:200]).partition(":")[0]).replace(" ", "")


@lru_cache(maxsize=2048)
def name_of(header: str) -> Name:
    """The longest phrase wins: "catch per unit effort" is a catch rate, and neither a catch nor an effort."""
    bare = " ".join(header_words(UNIT.sub(" ", header[:200])))
    if whole := _meanings().get("=" + squeezed(header)) or _meanings().get("=" + _AGES.sub("", bare)):
        return Name(whole + _meanings().get(squeezed(header), ()), is_label=isinstance(whole[0], Kind))
    phrases = list(_phrases(_GLUED.sub(r" \g<0> ", bare).split()))
    meant = [_meanings().get(phrase, ()) for phrase in phrases]
    rest = [phrase for phrase in phrases if phrase not in _meanings() and not is_unit_word(phrase)]
    telling = [terms for terms in meant if Term.AROUND not in terms]
    is_label = len(telling) == 1 and any(isinstance(term, Kind) for term in telling[0])
    return Name((*chain(*meant), *[Term.PER] * ("%" in header)), tuple(rest), is_label)


def _phrases(words: list[str]) -> Iterator[str]:
    while words:
        sizes = range(min(len(words), _LONGEST_PHRASE), 1, -1)
        size = next((size for size in sizes if "".join(words[:size]) in _meanings()), 1)
        yield "".join(words[:size])
        words = words[size:]


def is_called(header: str, term: Term) -> bool:
    """Whether the whole header, but for its unit, is one of the term's names."""
    return any(term in _meanings().get(mark + squeezed(header), ()) for mark in ("", "="))


def preference(header: str, *terms: Term) -> int:
    """The header's place among the terms' names; after them all if it is none."""
    keys = list(map(squeezed, names(*terms)))
    return keys.index(squeezed(header)) if squeezed(header) in keys else len(keys)


def opening(*terms: Term) -> re.Pattern[str]:
    """Matches a cell that starts with one of the terms' names."""
    return re.compile(rf"(?:{'|'.join(name.replace(' ', '.?') for name in names(*terms))})\b", re.I)


SUMMARY = opening(Term.TOTAL, Term.SUM, Term.MEAN)


def file_holds(file_name: str) -> Term | None:
    """CATCH, EFFORT or ENVIRONMENT, if the file's name speaks of that one quantity alone."""
    stem = file_name.rpartition(".")[0] or file_name
    terms: set[Term] = {Term.ENVIRONMENT} if name_of(stem).has(Term.ENVIRONMENT) else set()
    for term in (Term.CATCH, Term.LANDINGS, Term.EFFORT, Term.CATCH_RATE, Term.INDEX):
        if any(len(key) > 3 and key in squeezed(stem) for key in map(squeezed, names(term))):
            terms.add(Term.CATCH if term is Term.LANDINGS else term)
    return terms.pop() if len(terms) == 1 and terms <= {Term.CATCH, Term.EFFORT, Term.ENVIRONMENT} else None


@cache
def countries() -> frozenset[str]:
    """English and French names, and three-letter codes, squeezed."""
    spelt = (name for language in ("en", "fr") for name in Locale(language).territories.values())
    codes = (code for code in get_global("territory_aliases") if len(code) == 3 and code.isalpha())
    return frozenset(map(squeezed, (*spelt, *codes)))
