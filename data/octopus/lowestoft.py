"""The Lowestoft format, in which assessment scientists exchange tables by year and age.

A title; the sex and the kind of table; the first and last year; the first and last age; a layout; the values.
"""

import math
import re
from dataclasses import dataclass

import numpy as np

from data.tables import TableFile, decode_text
from data.tables.workbooks import is_workbook
from engine.compiled import Floats
from engine.messages import InputError
from engine.octopus.catch import check_size, is_amount

CATCH_NUMBERS, CATCH_WEIGHTS, STOCK_WEIGHTS = 2, 3, 4
MAX_BYTES = 2_000_000
_HEADER_COUNTS = [2, 2, 2, 1]
_HEADER_WITHIN = 20  # lines
_TOKEN = re.compile(r'[^\s,;"]+')
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?", re.ASCII)
_WHOLE = re.compile(r"\d{1,4}", re.ASCII)

_Line = tuple[int, list[str]]  # its number, and its words


@dataclass(frozen=True, eq=False)
class LowestoftTable:
    kind: int
    first_year: int
    first_age: int
    values: Floats  # (year, age)


def is_lowestoft(file: TableFile) -> bool:
    return not is_workbook(file.content) and _header_start(_lines(file.content[:20_000])) is not None


def read_lowestoft(file: TableFile) -> LowestoftTable:
    """Layouts 1 (a row a year), 2 (one row), 3 (one value) and 5 (a value a year). Rows may wrap."""
    if len(file.content) > MAX_BYTES:
        raise InputError(
            "“{name}” is larger than the limit of {limit} MB.", name=file.name, limit=MAX_BYTES // 1_000_000
        )
    lines = _lines(file.content)
    start = _header_start(lines)
    if start is None:
        raise InputError("“{name}” does not start like a Lowestoft file.", name=file.name)
    (_, kind), (first_year, last_year), (first_age, last_age), (layout,) = (
        _leading_integers(words) for _, words in lines[start : start + 4]
    )
    years, ages = last_year - first_year + 1, last_age - first_age + 1
    check_size(years, ages)
    shapes = {1: (years, ages), 2: (1, ages), 3: (1, 1), 5: (years, 1)}
    if layout not in shapes:
        raise InputError("Row {row}: the layout must be 1, 2, 3 or 5.", row=lines[start + 3][0])
    values = _values(lines[start + 4 :], *shapes[layout])
    return LowestoftTable(kind, first_year, first_age, np.broadcast_to(values, (years, ages)))


def _lines(content: bytes) -> list[_Line]:
    lines = decode_text(content).split("\n")
    words = (_TOKEN.findall(line.partition("#")[0]) for line in lines)
    return [(number, found) for number, found in enumerate(words, 1) if found]


def _leading_integers(words: list[str]) -> list[int]:
    """The numbers before any comment, if all are whole."""
    count = next((index for index, word in enumerate(words) if not _NUMBER.fullmatch(word)), len(words))
    return [int(word) for word in words[:count]] if all(map(_WHOLE.fullmatch, words[:count])) else []


def _header_start(lines: list[_Line]) -> int | None:
    counts = [len(_leading_integers(words)) for _, words in lines[:_HEADER_WITHIN]]
    for start, count in enumerate(counts):
        if counts[start : start + 4] == _HEADER_COUNTS:
            return start
        if count > 2:  # a table's row
            break
    return None


def _values(lines: list[_Line], rows: int, columns: int) -> Floats:
    table: list[list[float]] = []
    first_line = 0
    for number, words in lines:
        if not table or len(table[-1]) == columns:
            if len(table) >= rows and not _NUMBER.fullmatch(words[0]):
                continue  # a note at the foot
            table.append([])
            first_line = number
        if len(table) > rows:
            raise InputError("Row {row} is one more than the header's years call for.", row=number)
        table[-1] += [_value(word, number, column) for column, word in enumerate(words[: columns + 1], 1)]
        if len(table[-1]) > columns:
            raise InputError(
                "Row {row} does not hold the {count} values that the header calls for. "
                "A Lowestoft file has decimal points, and no marks between thousands.",
                row=first_line,
                count=columns,
            )
    found = sum(map(len, table))
    if found < rows * columns:
        raise InputError(
            "The file ends after {found} values; its header calls for {count}.",
            found=found,
            count=rows * columns,
        )
    return np.array(table)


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
