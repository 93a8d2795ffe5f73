"""Words and numbers in the language of the request being answered."""

import math
import re
import string
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal

from babel.dates import get_month_names
from babel.lists import format_list
from babel.messages.pofile import read_po

from engine.messages import Message

Language = Literal["en", "fr"]
FRENCH_CATALOGUES = Path(__file__).parent / "locales" / "fr"
MISSING = "–"

_current: ContextVar[Language] = ContextVar("language", default="en")
_SYMBOLS = {"en": str.maketrans({"-": "−"}), "fr": str.maketrans({"-": "−", ",": "\u202f", ".": ","})}


def language() -> Language:
    return _current.get()


@contextmanager
def speaking(chosen: Language) -> Iterator[None]:
    token = _current.set(chosen)
    try:
        yield
    finally:
        _current.reset(token)


@cache
def french(catalogues: str = "*") -> dict[Any, Any]:
    """English to French, from the catalogues whose names match; plurals are (one, many) pairs."""
    merged: dict[Any, Any] = {}
    for path in sorted(FRENCH_CATALOGUES.glob(f"{catalogues}.po")):
        with path.open("rb") as file:
            for entry in read_po(file, locale="fr"):
                if entry.id and entry.pluralizable:
                    merged[entry.id] = tuple(map(_typeset, entry.string or ()))
                elif entry.id and entry.string:
                    merged[entry.id] = _typeset(str(entry.string))
    return merged


def _typeset(text: str) -> str:
    """Keep French punctuation on the line of the word that it goes with."""
    return re.sub(r" (?=[:;?!%»])|(?<=«) ", "\u00a0", text).replace("'", "’")


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return say(value)
        if isinstance(value, float) or (format_spec and not isinstance(value, str)):
            return _localise(format(value, format_spec or ".10g"))
        return format(value, format_spec)


_FORMATTER = _Formatter()


def _localise(digits: str) -> str:
    text = digits.translate(_SYMBOLS[language()])
    return text.replace("%", "\u00a0%") if language() == "fr" else text


def tr(text: str, /, **values: object) -> str:
    """Translate a `str.format` template and fill it; floats, and integers with a spec, are localised."""
    template = french().get(text, text) if language() == "fr" else text
    if not values:
        return template
    if all(type(value) in (str, int) for value in values.values()) and _has_bare_fields(template):
        return template.format(**values)  # several times faster
    return _FORMATTER.format(template, **values)


@lru_cache(maxsize=4096)
def _has_bare_fields(template: str) -> bool:
    return not re.search(r"\{[^{}]*:", template)


def plural(one: str, many: str, count: float, /, **values: object) -> str:
    """Like `tr`, in the form that suits `count`, which the templates may use as `{count}`."""
    if language() == "fr":
        template = french().get((one, many), (one, many))[count >= 2]
    else:
        template = one if count == 1 else many
    return _FORMATTER.format(template, count=count, **values)


def say(message: Message) -> str:
    return tr(message.template, **dict(message.values))


def number(value: float | None, digits: int = 3, *, signed: bool = False) -> str:
    """`value` to `digits` significant digits, with its thousands grouped; a dash if it is missing."""
    if value is None or not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    sign = "+" if signed else ""
    if not 1e-6 <= abs(value) < 1e15:
        return _localise(f"{value:{sign}.{digits}g}")
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    text = f"{round(value, decimals):{sign},.{max(decimals, 0)}f}"
    return _localise(text.rstrip("0").rstrip(".") if "." in text else text)


def whole(value: int) -> str:
    """Every digit, with the thousands grouped unless it could be a year."""
    return str(value) if 1800 <= value <= 2200 else _localise(f"{value:,}")


def percent(share: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """A share of one as a percentage: 0.042 is "+4.2%" with one decimal and a sign."""
    if share is None or not math.isfinite(share):
        return MISSING
    rounded = round(100 * share, decimals) + 0.0
    return _localise(f"{rounded:{'+' if signed and rounded else ''},.{decimals}f}%")


def month_name(month: int, *, short: bool = False) -> str:
    """January is 1."""
    return _month_names(language(), short)[month]


@cache
def _month_names(locale: Language, short: bool) -> dict[int, str]:
    return dict(get_month_names("abbreviated" if short else "wide", locale=locale))


def listed(items: Iterable[str]) -> str:
    """The items as a phrase: a, b and c."""
    return format_list(list(items), locale="fr" if language() == "fr" else "en_GB")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
