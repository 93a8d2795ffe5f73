"""Units as headers write them: weights, multiples, and a weight for each unit of effort."""

import re
from typing import NamedTuple

from data.tables.cells.values import UNIT, header_key, header_words
from data.vocabulary import Term, names

_KILOGRAMS = {
    **dict.fromkeys(("t", "mt", "ton", "tons", "tonne", "tonnes", "tonnage", "tlw", "tm", "toneladas"), 1e3),
    **dict.fromkeys(
        ("kg", "kgs", "kilo", "kilos", "kilogram", "kilograms", "kilogramme", "kilogrammes"), 1.0
    ),
    **dict.fromkeys(("g", "gram", "grams", "gramme", "grammes"), 1e-3),
    **dict.fromkeys(("kt", "kilotonne", "kilotonnes", "kilotons"), 1e6),
    **dict.fromkeys(("lb", "lbs", "pound", "pounds"), 0.45359237),
}
_MULTIPLES = (
    (re.compile(r"\b(millions?|1 ?000 ?000|10 6|(1 )?e 0?6)\b"), 1e6),
    (re.compile(r"\b(thousands?|milliers?|mille|(1 ?)?000( s)?|10 3|(1 )?e 0?3|k)\b"), 1e3),
    (re.compile(r"\b(hundreds?|centaines?|100)\b"), 1e2),
    (re.compile(r"\b(tens|dizaines?|10)\b"), 1e1),
)
# Words that describe an amount without changing its unit.
_DESCRIPTIVE = {word for name in names(Term.TOTAL, Term.MEAN, Term.ALL) for word in header_words(name)} | {
    *header_words("x q in of en de d metric metrique metriques live whole round wet weight poids vif frais"),
    *header_words("landed debarque debarquees nominal standardised standardized estimated reported raised"),
    *header_words("observed retained gears species na"),
}
_EFFORT_WORDS = {
    "hour": ("h", "hr", "hrs", "hour", "hours", "heure", "heures"),
    "day": ("d", "j", "day", "days", "jour", "jours"),
    "trip": ("trip", "trips", "sortie", "sorties", "maree", "marees"),
    "hook": ("hook", "hooks", "hamecon", "hamecons"),
    "set": ("set", "sets", "haul", "hauls", "tow", "tows", "trait", "traits", "coup", "coups"),
}
_SIZE_CLASS = re.compile(r"\d ?(-|–|to|à) ?\d|[<>≤≥+] ?\d")
_PER = re.compile(r"/|\b(?:per|par)\b", re.I)


def multiple(unit: str) -> tuple[float, list[str]]:
    """1000 and ["hooks"], from "thousand hooks", "'000 hooks" or "x1000 hooks"."""
    key = header_key(unit)
    for pattern, factor in _MULTIPLES:
        if pattern.search(key):
            return factor, pattern.sub(" ", key, count=1).split()
    return 1.0, key.split()


def kilograms(unit: str) -> float | None:
    """How many kg the unit is; None if it is no weight that we know."""
    factor, words = multiple(unit)
    words = [word for word in words if word not in _DESCRIPTIVE]
    return factor * _KILOGRAMS[words[0]] if len(words) == 1 and words[0] in _KILOGRAMS else None


def is_description(unit: str) -> bool:
    """Whether it is no unit at all: "total", a size class such as "1-2 kg", or a whole phrase."""
    words = [word for word in multiple(over(unit)[0])[1] if word not in _DESCRIPTIVE]
    is_phrase = len(words) > 2 and not any(word in _KILOGRAMS for word in words)
    return is_phrase or bool(_SIZE_CLASS.search(unit)) or set(header_key(unit).split()) <= _DESCRIPTIVE


def unit_in_name(header: str) -> str:
    """From "catch_t", "Catch in thousand tonnes" or "cpue_kg_per_trip". A lone "g" may be a gear."""
    words = header_words(UNIT.sub(" ", header))
    for place, word in enumerate(words):
        if word not in _KILOGRAMS or word == "g":
            continue
        if (is_last := _ends_unit(words[place:])) or len(word) > 2 or word == "kg":
            start = place - (place > 0 and multiple(words[place - 1])[0] > 1)
            per = words[place + 1 :] if is_last else []
            below = " ".join(word for word in per if word not in ("per", "par"))
            return " ".join(words[start : place + 1]) + (f"/{below}" if below else "")
    return ""


def _ends_unit(words: list[str]) -> bool:
    return len(words) == 1 or words[1] in ("per", "par") or effort_unit(" ".join(words[1:])).kind != ""


def is_unit_word(word: str) -> bool:
    return word in (*_KILOGRAMS, "in", "en", "metric", "000") or word.startswith(("thousand", "millier"))


def over(unit: str) -> tuple[str, str]:
    """What stands above and below the line: "kg" and "trip"."""
    above, *below = _PER.split(re.sub(r"[.· ](\w+)\^?(?:-1|⁻¹)", r"/\1", unit))
    return above.strip(), " ".join(below).strip()


class EffortUnit(NamedTuple):
    size: float  # 1000 for a thousand hooks
    kind: str  # "hook"; "" if it is none that we know


def effort_unit(unit: str) -> EffortUnit:
    size, words = multiple(unit)
    words = words[:1] + [word for word in words[1:] if word != "d"]  # "milliers d'hameçons"
    words = words[1:] if len(words) > 1 and words[0] == "d" else words
    kind = next((kind for kind, own in _EFFORT_WORDS.items() if set(own) & set(words)), "")
    return EffortUnit(size, kind)
