"""The Lowestoft format, in which assessment scientists exchange tables by year and age.

A title; the sex and the kind of table; the first and last year; the first and last age; a layout; the values.
Programs number the kinds as they please, so the title tells them apart, where it can.
"""

import math
import re
from typing import Literal

import numpy as np

from data.tables import TableFile
from data.tables.account import Account
from data.tables.cells.decoding import decode
from data.tables.cells.values import Cell, Grid, Row, header_key, header_words
from data.tables.meaning.roles import YEAR
from data.tables.meaning.units import multiple
from engine.messages import InputError, Message, translatable
from engine.octopus.catch import check_size, is_amount

Content = Literal["catch", "weights", "mortality"]

MAX_BYTES = 2_000_000
_HEADER_COUNTS = [2, 2, 1]  # years, ages, layout
_USUAL_KINDS: dict[Content, tuple[int, ...]] = {"catch": (2,), "weights": (3, 4), "mortality": (5,)}
_TITLE_WORDS = {
    "catch": re.compile(r"\b(numbers?|catch no?|canum|nombres?|effectifs|thousands)\b"),
    "weights": re.compile(r"\b(weights?|wt|weca|poids|kg|kilograms)\b"),
    "mortality": re.compile(r"\b(mortality|natmor|mortalite)\b"),
    "maturity": re.compile(r"\b(maturity|matprop|maturite|ogive|proportion)\b"),
}
_NAMES = {
    "catch": translatable("catch in numbers"),
    "weights": translatable("mean weights"),
    "mortality": translatable("natural mortality"),
    "maturity": translatable("maturity or another proportion"),
}
_HEADER_WITHIN = 20  # lines
_TOKEN = re.compile(r'[^\s,;"]+')
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?", re.ASCII)
_WHOLE = re.compile(r"\d{1,4}", re.ASCII)

_Line = tuple[int, list[str]]  # its number, and its words


def lowestoft_grid(file: TableFile, account: Account, content: Content) -> Grid | None:
    """The file as a table with a row a year, or None if it is in another format.

    It has layout 1 (a row a year), 2 (one row), 3 (one value) or 5 (a value a year). Rows may wrap.
    """
    start = _header_start(_completed(_lines(file.content[:20_000])))
    if start is None:
        return None
    if len(file.content) > MAX_BYTES:
        raise InputError(
            "“{name}” is larger than the limit of {limit} MB.", name=file.name, limit=MAX_BYTES // 1_000_000
        )
    lines = _completed(written := _lines(file.content))
    (first_year, last_year), (first_age, last_age), (layout,) = (
        _leading_integers(words) for _, words in lines[start : start + 3]
    )
    years, ages = last_year - first_year + 1, last_age - first_age + 1
    if years < 1 or ages < 1:
        row = lines[start + (years > 0)][0]
        raise InputError("Row {row}: the first year or age must come before the last.", row=row)
    check_size(years, ages)
    shapes = {1: (years, ages), 2: (1, ages), 3: (1, 1), 5: (years, 1)}
    if layout not in shapes:
        raise InputError("Row {row}: the layout must be 1, 2, 3 or 5.", row=lines[start + 2][0])
    kinds = _leading_integers(lines[start - 1][1])[1:2] if start else []
    title = " ".join(word for _, words in lines[: start - len(kinds)] for word in words)[:200]
    _check_content(file, account, content, title, kinds)
    body = _without_extra_columns(lines[start + 3 :], first_year, *shapes[layout], account)
    numbers, values = _values(body, *shapes[layout])
    account.note(Message("Read as a Lowestoft file: {title}", title=title or "–"))
    header: list[Cell] = [YEAR.name, *map(str, range(first_age, last_age + 1))]
    header[-1] = f"{last_age}{'+' * written[start + 1][1][1].endswith('+')}"
    units: list[Cell] = ["unit", *[_unit(content, title)] * ages]
    rows = [
        Row(numbers[min(place, len(numbers) - 1)], [float(first_year + place), *row])
        for place, row in enumerate(np.broadcast_to(values, (years, ages)).tolist())
    ]
    return Grid([Row(lines[start + 1][0], header), Row(lines[start + 2][0], units), *rows])


def _unit(content: Content, title: str) -> str:
    """The format's convention, unless the title gives another."""
    words = set(header_words(title))
    if content == "catch":
        return "millions" if multiple(title)[0] == 1e6 else "thousands"
    return "" if content == "mortality" else "g" if words & {"grams", "grammes"} or "(g)" in title else "kg"


def _check_content(file: TableFile, account: Account, content: Content, title: str, kinds: list[int]) -> None:
    named = [name for name, words in _TITLE_WORDS.items() if words.search(header_key(title))]
    usual = bool(kinds) and kinds[0] in _USUAL_KINDS[content]
    if content in named:
        return
    # SAM marks every file as kind 2, which therefore proves nothing.
    if named and (not usual or content == "catch"):
        raise InputError(
            "“{name}” is titled “{title}”, so it seems to hold {found} and not {wanted}. If the title is "
            "wrong, correct it.",
            name=file.name,
            title=title[:80],
            found=Message(_NAMES[named[-1]]),
            wanted=Message(_NAMES[content]),
        )
    if not usual and kinds and kinds[0] in (3, 4, 5, 6, 7, 8):
        account.warn(
            Message(
                "“{name}” is marked as kind {kind}, which is unusual for {wanted}. Check that it is "
                "the right file.",
                name=file.name,
                kind=kinds[0],
                wanted=Message(_NAMES[content]),
            )
        )


def _lines(content: bytes) -> list[_Line]:
    lines = decode(content)[0].split("\n")
    words = (_TOKEN.findall(line.partition("#")[0]) for line in lines)
    return [(number, found) for number, found in enumerate(words, 1) if found]


def _completed(lines: list[_Line]) -> list[_Line]:
    """Some files mark the last age with "+", and go from the ages straight to a row a year."""
    for place, (number, words) in enumerate(lines[1:_HEADER_WITHIN], 1):
        years, ages = _leading_integers(lines[place - 1][1]), [word.rstrip("+") for word in words]
        if (
            len(years) == 2
            and min(years) > 1800
            and len(span := _leading_integers(ages)) == 2
            and max(span) < 200
        ):
            below = lines[place + 1 :]
            has_no_layout = (
                bool(below) and len(below[0][1]) > 1 and all(map(_NUMBER.fullmatch, below[0][1][:2]))
            )
            return [*lines[:place], (number, ages), *[(number, ["1"])] * has_no_layout, *below]
    return lines


def _leading_integers(words: list[str]) -> list[int]:
    """The numbers before any comment, if all are whole."""
    count = next((index for index, word in enumerate(words) if not _NUMBER.fullmatch(word)), len(words))
    return [int(word) for word in words[:count]] if all(map(_WHOLE.fullmatch, words[:count])) else []


def _header_start(lines: list[_Line]) -> int | None:
    """The place of the line of years. In a table, every line would have as many words."""
    head = lines[:_HEADER_WITHIN]
    counts = [len(_leading_integers(words)) for _, words in head]
    for start, count in enumerate(counts):
        if counts[start : start + 3] == _HEADER_COUNTS:
            years, ages, layout = (_leading_integers(words) for _, words in head[start : start + 3])
            is_table = ages[0] > 200 or layout[0] > 200
            return None if is_table or not (max(years) > 200 or counts[start - 1] == 2) else start
        if count > 2:  # a table's row
            break
    return None


def _without_extra_columns(
    lines: list[_Line], first_year: int, rows: int, columns: int, account: Account
) -> list[_Line]:
    """Some files start each row with its year, and SAM ignores the ages past the header's last."""
    data = [(number, words) for number, words in lines if _NUMBER.fullmatch(words[0])]
    if len(data) != rows or len({len(words) for _, words in data}) > 1 or len(data[0][1]) <= columns:
        return lines
    if len(data[0][1]) == columns + 1 and [words[0] for _, words in data] == [
        str(first_year + n) for n in range(rows)
    ]:
        return [(number, words[1:]) for number, words in data]
    if len(data[0][1]) >= 1.5 * columns + 1:  # decimal commas, more likely
        return lines
    account.warn(
        Message(
            "The rows hold more values than the header has ages: only the first {count} are read.",
            count=columns,
        )
    )
    return [(number, words[:columns]) for number, words in data]


def _values(lines: list[_Line], rows: int, columns: int) -> tuple[list[int], list[list[float]]]:
    """The line on which each row starts, and the rows."""
    table: list[list[float]] = []
    starts = []
    for number, words in lines:
        if not table or len(table[-1]) == columns:
            if len(table) >= rows and not _NUMBER.fullmatch(words[0]):
                continue  # a note at the foot
            table.append([])
            starts.append(number)
        if len(table) > rows:
            raise InputError("Row {row} is one more than the header's years call for.", row=number)
        table[-1] += [_value(word, number, column) for column, word in enumerate(words[: columns + 1], 1)]
        if len(table[-1]) > columns:
            raise InputError(
                "Row {row} does not hold the {count} values that the header calls for. "
                "A Lowestoft file has decimal points, and no marks between thousands.",
                row=starts[-1],
                count=columns,
            )
    found = sum(map(len, table))
    if found < rows * columns:
        raise InputError(
            "The file ends after {found} values; its header calls for {count}.",
            found=found,
            count=rows * columns,
        )
    return starts, table


def _value(word: str, row: int, column: int) -> float:
    value = float(word.lower().replace("d", "e")) if len(word) < 60 and _NUMBER.fullmatch(word) else math.nan
    if not is_amount(np.array(value)):
        raise InputError(
            "Row {row}, column {column}: “{value}” cannot be a catch or a weight.",
            row=row,
            column=column,
            value=word[:60],
        )
    return value
