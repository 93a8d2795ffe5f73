"""Monthly climate indices, in the layouts in which NOAA issues them."""

import re
from collections.abc import Sequence

from data.tables.account import Account
from data.tables.cells.values import Cell, Grid, Row, clean, likely_year, number_readings
from data.tables.limits import check_shape
from data.tables.meaning.roles import YEAR
from engine.messages import Message

_MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_HEADER = re.compile(rf"^ {{0,20}}YEAR +{' +'.join(_MONTH_NAMES)} *$", re.I | re.M)
_TOUCHING = re.compile(r"(?<=\d)(?=-999\.9)")


def climate_grid(text: str, account: Account) -> Grid | None:
    """None for any other text."""
    return _between_years(text, account) or _in_blocks(text)


def _in_blocks(text: str) -> Grid | None:
    """The Climate Prediction Center's: tables under a title each, with codes that touch the cell before."""
    headers = len(_HEADER.findall(text))
    if not headers or (headers == 1 and not _TOUCHING.search(text)):
        return None
    check_shape(text.count("\n"), 14)
    rows: list[Row] = []
    title, titles = "", list[str]()
    for number, line in enumerate(text.split("\n"), 1):
        words = _TOUCHING.sub(" ", line[:500]).split()
        if _HEADER.match(line):
            titles.append(title or "".join(titles[-1:]))
            title = ""
            rows = rows or [Row(number, [YEAR.name, *_MONTH_NAMES])]
        elif rows and words and likely_year(words[0]):
            if not _is_climate_row(words):
                return None
            rows.append(Row(number, [*words, titles[-1]]))
        elif words:
            title = clean(line[:200])
    is_split = len(set(titles)) > 1
    rows[0].cells.append("table")
    return Grid(
        [Row(row.number, [*row.cells[13:] * is_split, *row.cells[:13]]) for row in rows],
        " ",
        text.split("\n"),
    )


def _between_years(text: str, account: Account) -> Grid | None:
    """The Physical Sciences Laboratory's: first and last year, 12 months a row, the missing code, notes."""
    head = [line.split() for line in text[:2000].split("\n") if line.strip()][:2]
    if (
        len(head) < 2
        or len(head[0]) != 2
        or not (all(map(likely_year, head[0])) and _is_climate_row(head[1]))
    ):
        return None
    check_shape(text.count("\n"), 13)
    lines = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    last = max(index for index, (_, words) in enumerate(lines) if _is_climate_row(words))
    foot = lines[last + 1][1] if last + 1 < len(lines) else []
    if len(foot) > 1 and likely_year(foot[0]) and all(map(number_readings, foot)):  # the year under way
        last += 1
        foot = lines[last + 1][1] if last + 1 < len(lines) else []
    code = number_readings(foot[0]).get(".") if len(foot) == 1 else None
    rows = [Row(lines[0][0], [YEAR.name, *_MONTH_NAMES])]
    for number, words in lines[1 : last + 1]:
        values = [number_readings(word).get(".", word) for word in words]
        cells: list[Cell] = ["" if value == code else value for value in values]
        rows.append(Row(number, cells + [""] * (13 - len(cells)) if number == lines[last][0] else cells))
    if code is not None and any("" in row.cells for row in rows):
        account.note(Message("{code:g} is the file's code for a missing value.", code=code))
    return Grid(rows, " ", text.split("\n"))


def _is_climate_row(words: Sequence[str]) -> bool:
    return len(words) == 13 and bool(likely_year(words[0])) and all(map(number_readings, words))
