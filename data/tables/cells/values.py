"""What one cell can mean: a blank, a number or a date."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import NamedTuple

from babel import Locale

# A workbook's numbers are floats, and need no decimal mark; its dates come as ISO text.
Cell = str | float


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[Cell]
    origins: Mapping[int, tuple[int, str]] | None = None  # by position, a moved cell's row and header


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. `lines` keeps whitespace-aligned text, whose blanks need positions."""

    rows: list[Row]
    delimiter: str | None = None
    lines: list[str] | None = None


UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_CASE_RISES = re.compile(r"(?<=[a-z])(?=[A-Z])")
LONGEST_HEADER = 200
DASHES = frozenset({"-", "--", "–", "—"})
_ABBREVIATIONS = {"na", "n/a", "n.a.", "#n/a", "nan", "nd", "n.d.", "n/d", "null"}
_BLANKS = DASHES | _ABBREVIATIONS | {"", ".", "..", "...", "…", "?", ":", "***", "****"}
_LONGEST_VALUE = 60
_PLAIN = re.compile(r"\d+(\.(?:\d\d?|\d{4,}))?", re.ASCII)
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?P<group>[{group} '’])\d{{3}}(?:(?P=group)\d{{3}})*)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, group in ((".", ","), (",", "."))
}
_THREE_MONTHS = ("djf", "jfm", "fma", "mam", "amj", "mjj", "jja", "jas", "aso", "son", "ond", "ndj")
_HAS_YEAR = re.compile(r"(?<!\d)(?:\d{4}|(?:19|20)\d{4}(?:\d\d)?)(?!\d)")
_SPLIT_YEAR = re.compile(r"((?:18|19|20)\d\d) ?[/_–-] ?(\d\d|\d{4})", re.ASCII)
_QUARTER_WORD = r"(?:q|t|qtr|quarter|trim|trimestre)"
_QUARTER = re.compile(rf"{_QUARTER_WORD} 0?([1-4])|([1-4])(?: (?:st|nd|rd|th|er|e|eme))? {_QUARTER_WORD}")
_TIME_OF_DAY = re.compile(r"[T ]\d{1,2}:\d\d.*$")


def clean(text: str) -> str:
    """One line of printable text, without the apostrophe that keeps a formula from running."""
    text = " ".join(text.split())
    if not (text.isascii() and text.isprintable()):
        text = "".join(c for c in unicodedata.normalize("NFC", text) if unicodedata.category(c) != "Cc")
        text = text.strip("\u200b ")
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@", "'#")) else text


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANKS


def is_value(cell: Cell) -> bool:
    """Whether the cell is a number or a date, on any reading."""
    return bool(number_readings(cell) or date_readings(cell) or split_year(cell))


def whole_number(cell: Cell, lowest: int, highest: int) -> int | None:
    values = {int(v) for v in number_readings(cell).values() if lowest <= v <= highest and v.is_integer()}
    return values.pop() if len(values) == 1 else None


def split_year(cell: Cell) -> int | None:
    """The year in which a season such as "1991/92" starts."""
    match = _SPLIT_YEAR.fullmatch(cell) if isinstance(cell, str) else None
    return int(match[1]) if match and (int(match[1]) + 1) % 10 ** len(match[2]) == int(match[2]) else None


def likely_year(cell: Cell) -> int | None:
    return whole_number(cell, 1800, 2100) or split_year(cell)


def header_key(text: str) -> str:
    """Lower-case words without accents or punctuation: "Année_2" gives "annee 2"."""
    decomposed = unicodedata.normalize("NFKD", text[:LONGEST_HEADER].casefold())
    return " ".join(_WORD.findall("".join(c for c in decomposed if not unicodedata.combining(c))))


def header_words(text: str) -> list[str]:
    """The words of `header_key`, parted also where the case rises: "StockSize" gives stock and size."""
    return header_key(_CASE_RISES.sub(" ", text[:LONGEST_HEADER])).split()


def name_key(cell: Cell) -> str:
    """The same for spellings that differ only in case or a final full stop."""
    text = as_text(cell)
    return unicodedata.normalize("NFKC", text).casefold().rstrip(".") or text


def shortened(cell: Cell, length: int = 60) -> str:
    text = as_text(cell)
    return text if len(text) <= length else text[: length - 1] + "…"


def listing(items: Iterable[object], most: int = 10) -> str:
    """The first few, for a message."""
    first = [shortened(str(item)) for item in islice(items, most + 1)]
    return ", ".join(first[:most]) + ("…" if len(first) > most else "")


def number_readings(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number."""
    if not isinstance(cell, str):
        return {".": cell, ",": cell}
    if len(cell) > _LONGEST_VALUE:
        return {}
    if plain := _PLAIN.fullmatch(cell):  # most cells, so worth a short cut
        return {".": float(cell)} if plain[1] else dict.fromkeys(".,", float(cell))
    cell = cell.rstrip("*†")  # the mark of a provisional figure
    if not cell.isascii():  # NFKC mends full-width digits, but would also turn a footnote mark into a digit
        cell = "".join(unicodedata.normalize("NFKC", c) if c >= "！" else c for c in cell).replace("−", "-")
    readings = {}
    for mark, pattern in _NUMBERS.items():
        if match := pattern.fullmatch(cell):
            digits = cell.replace(match["group"], "") if match["group"] else cell
            readings[mark] = float(digits.replace(",", "."))
    return readings


@cache
def _month_names() -> list[str]:
    english, french = (Locale(language).months["format"]["wide"] for language in ("en", "fr"))
    return [header_key(f"{english[month]} {french[month]}") for month in range(1, 13)]


def month_number(name: str) -> int | None:
    """1–12, from an English or French name or its unambiguous start, or as the middle of NOAA's "DJF"."""
    key = header_key(name)
    if key in _THREE_MONTHS:
        return _THREE_MONTHS.index(key) + 1
    months = [n for n, names in enumerate(_month_names(), 1) if len(key) >= 3 and f" {key}" in f" {names}"]
    return months[0] if len(months) == 1 else None


def quarter_number(cell: Cell) -> int | None:
    """1–4, from "3", "Q3" or "3e trimestre"."""
    match = _QUARTER.fullmatch(header_key(as_text(cell)))
    return int(match[1] or match[2]) if match else whole_number(cell, 1, 4)


class Date(NamedTuple):
    year: int
    month: int | None = None
    day: int | None = None
    is_quarter: bool = False  # then `month` is its first


def date_readings(cell: Cell) -> dict[bool, Date]:
    """The cell's date with the day first (True) and with the month first, where each is possible."""
    text = as_text(cell)[:_LONGEST_VALUE]
    if not _HAS_YEAR.search(text):
        return {}
    text = _TIME_OF_DAY.sub("", text)
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)?", text):
        text = "-".join(filter(None, compact.groups()))
    if re.fullmatch(r"\d{4}[.,]\d", text):  # 2004.5 is not May
        return {}
    words = [word for word in header_key(text).split() if word not in ("er", "st", "nd", "rd", "th", "m")]
    years = [word for word in (words[:1] + words[1:][-1:]) if len(word) == 4 and word.isdecimal()]
    if len(years) == 1 and (quarter := _QUARTER.fullmatch(" ".join(w for w in words if w != years[0]))):
        first_month = 3 * int(quarter[1] or quarter[2]) - 2
        return dict.fromkeys((True, False), Date(int(years[0]), first_month, is_quarter=True))
    if len(years) != 1 or len(words) > 3 or re.search(r"\d[,;|\t]\d|^\d+ \d|[^\w ./,-]", text):
        return {}
    year_first = words[0] == years[0]
    rest = words[1:] if year_first else words[:-1]
    named = [word for word in rest if not word.isdecimal()]
    parts = [int(word) if word.isdecimal() else month_number(word) or 0 for word in rest]
    if len(parts) < 2 or (named == rest[:1]) or (year_first and not named):
        orders = {True: parts, False: parts}
    elif len(named) == 1:
        orders = {True: parts[::-1], False: parts[::-1]}
    else:
        orders = {} if named else {True: parts[::-1], False: parts}
    return {
        day_first: Date(int(years[0]), next(iter(order), None), next(iter(order[1:]), None))
        for day_first, order in orders.items()
        if all(1 <= part <= most for part, most in zip(order, (12, 31), strict=False))
    }
