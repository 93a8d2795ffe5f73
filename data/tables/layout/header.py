"""Where the table lies in a grid: its header, its units and its rows of data."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import pairwise

from data.tables.cells.delimited import ragged, realign
from data.tables.cells.values import (
    UNIT,
    Cell,
    Grid,
    Row,
    as_text,
    is_value,
    likely_year,
    month_number,
    number_readings,
)
from data.tables.limits import MAX_OTHER_ROWS, check_shape
from data.tables.meaning.matching import Positions, match_headers, names_exactly
from data.tables.meaning.names import SUMMARY, is_called, opening
from data.tables.meaning.roles import DATE, EXACT, LOOSE, MONTH, QUARTER, YEAR, Role, best_role
from data.vocabulary import Kind, Term
from engine.messages import InputError

_HEADER_WITHIN = 100  # rows, not counting comments
_NOTE_ROWS = 50  # under the header, and at the foot
_YEAR_HEADER = re.compile(r"(?:\[|X[._]?|Y|YR|[Yy]ear[ _]?)?(\d{4})(?:\]|\.| \[YR\d{4}\])?")
_WHOLE_YEAR = re.compile(rf"{opening(Term.ALL).pattern}|annual|annuel|year|année", re.I)
_SERIES = ("catch", "effort", "cpue", "index", "wind")
_UNDER_THE_AGES = re.compile(r"TOTALNUM|TONSLAND|SOPCOF")  # under the ages, in an ICES report


@dataclass(frozen=True)
class Layout:
    headers: tuple[str, ...]
    units: tuple[str, ...]
    rows: list[Row]  # all as wide as the header
    skipped: tuple[int, ...] = ()  # numbers of the totals and notes below the first row of data
    overlong: Sequence[Row] = ()  # rows with more cells than the header: a fault, if they are picked
    twins: frozenset[int] = frozenset()  # positions of the repeated headers that only a number tells apart
    delimiter: str | None = None  # None in a workbook
    source: str = ""  # the database whose export this is
    tags: Mapping[str, Term | Kind] = field(default_factory=dict)  # by header, from the source's conventions

    def address(self, position: int) -> str:
        """How an option names the column."""
        return self.headers[position] or f"@{position + 1}"


def year_in_header(cell: Cell) -> int | None:
    """From "1957", "1957/58", R's "X1957", FishStat's "[1957]" or the World Bank's "1957 [YR1957]"."""
    match = _YEAR_HEADER.fullmatch(as_text(cell))
    return likely_year(match[1] if match else cell)


def years_across(cells: Sequence[Cell]) -> dict[int, int]:
    """Each year by position, if these are the headers of a table with a column a year."""
    years = {position: year for position, cell in enumerate(cells) if (year := year_in_header(cell))}
    gaps = [later - earlier for earlier, later in pairwise(years.values())]
    steady = 2 * max(gaps.count(1), gaps.count(-1)) > len(gaps) and len(set(years.values())) == len(years)
    # Before many years, the corner may hold a number, such as the 1000 of catches in thousands.
    others = [
        cell for position, cell in enumerate(cells) if position not in years and (position or len(years) < 4)
    ]
    return years if steady and not any(map(number_readings, others)) else {}


def find_header(grid: Grid, roles: Sequence[Role]) -> tuple[int | None, int]:
    """The header's index among the rows, if there is a header, and how well it names the roles."""
    role_of = cache(lambda cell: best_role(cell, roles) if isinstance(cell, str) and cell else None)

    def score(row: Row) -> int:
        matches = sorted(filter(None, map(role_of, row.cells)), key=lambda match: match[1])
        return sum({role.name: level for role, level in matches}.values()) if _filled(row) > 1 else 0

    plain = [index for index, row in enumerate(grid.rows[:5000]) if not _is_comment(row)][:_HEADER_WITHIN]
    if not plain:
        return None, 0

    def rank(index: int) -> tuple[int, bool, int]:
        """In a long table, a row of data may name a role as well as the header does."""
        row = grid.rows[index]
        return score(row), bool(score(row)) and not any(map(_is_year, row.cells)), _filled(row)

    best = max(plain, key=rank)
    top, width = score(grid.rows[best]), max(_filled(grid.rows[index]) for index in plain)
    has_year_column = top > EXACT and any(names_exactly(as_text(c), [YEAR]) for c in grid.rows[best].cells)
    for index in [best] if has_year_column else plain:
        row = grid.rows[index]
        if _filled(row) * 2 > width and years_across(row.cells):
            return index, max(score(row), EXACT) + LOOSE
        if _filled(row) * 2 > width and sum(map(is_value, row.cells)) > 1:
            break
    if top and (_filled(grid.rows[best]) * 2 > width or top > EXACT):
        return best, top
    first = next(index for index in plain if _filled(grid.rows[index]) * 2 > width)
    if not any(_is_year(cell) for cell in grid.rows[first].cells):
        return first, score(grid.rows[first])
    if top:
        return best, top
    if first and _is_comment(grid.rows[first - 1]):  # "# year catch", as NumPy writes it
        return first - 1, score(_uncomment(grid.rows[first - 1]))
    return None, 0


def lay_out(grid: Grid, roles: Sequence[Role], chosen: Positions) -> Layout:
    index, _ = find_header(grid, roles)
    header = Row(0, []) if index is None else _uncomment(grid.rows[index])
    below = grid.rows if index is None else grid.rows[index + 1 :]
    if years_across(header.cells):
        descriptions, rows, skipped = _sort_labelled_rows(header, below, roles)
    else:
        named, _ = match_headers([as_text(cell) for cell in header.cells], roles, chosen)
        descriptions, rows, skipped = _sort_rows(header, below, named, roles)
    overlong: list[Row] = []
    if index is not None and rows:
        header, rows = _square(grid, header, rows)
        if grid.delimiter == ",":  # where a comma in a name or a number would shift the cells
            overlong = [row for row in rows if any(row.cells[len(header.cells) :])]
            rows = [row for row in rows if not any(row.cells[len(header.cells) :])]
        if not rows:
            raise ragged(overlong[0], len(header.cells))
    width = max(len(row.cells) for row in (header, *rows))
    check_shape(len(rows), width)
    for row in (header, *descriptions, *rows):
        row.cells.extend([""] * (width - len(row.cells)))
    while width and all(row.cells[width - 1] == "" for row in (header, *rows)):
        width -= 1
    headers = [as_text(cell) for cell in header.cells[:width]]
    if grid.lines is not None:  # split at spaces, these rows do not line up with the header
        descriptions = []
    units = _units(headers, descriptions)
    names = _tell_apart(headers, descriptions)
    twins = frozenset(p for p, header in enumerate(headers) if names[p].startswith(f"{header} "))
    return Layout(names, units, rows, tuple(skipped), overlong, twins, grid.delimiter)


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)


def _is_year(cell: Cell) -> bool:
    return bool(re.search(r"\b(1[89]|20)\d\d\b", as_text(cell))) and is_value(cell)


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    return isinstance(first, str) and first.startswith("#") and not re.match(r"#[A-Z/0]+[!?A]$", first)


def _uncomment(row: Row) -> Row:
    if not _is_comment(row):
        return row
    first = str(row.cells[0]).lstrip("# ")
    return Row(row.number, [first, *row.cells[1:]] if first else row.cells[1:])


def _sort_rows(
    header: Row, below: Sequence[Row], columns: Positions, roles: Sequence[Role]
) -> tuple[list[Row], list[Row], list[int]]:
    """The descriptions under the header, the data, and the numbers of the other rows."""
    valued = lru_cache(maxsize=10_000)(is_value)
    time = next(iter(columns.get(YEAR.name) or columns.get(DATE.name) or ()), None)
    period = next(iter(columns.get(MONTH.name) or columns.get(QUARTER.name) or ()), None)
    sums_a_year = cache(lambda cell: SUMMARY.match(as_text(cell)) or _WHOLE_YEAR.fullmatch(as_text(cell)))

    def when(row: Row) -> Cell:
        return row.cells[time] if time is not None and time < len(row.cells) else ""

    descriptions: list[Row] = []
    rows: list[Row] = []
    skipped = []
    for count, row in enumerate(below):
        _check_other_rows(count - len(rows))
        if _is_comment(row) and not (time and re.match(r"#\d", str(row.cells[0]))):  # "#1" is a name
            if sum(map(valued, row.cells)) * 2 >= len(header.cells) and row.cells[0] != "#":
                skipped.append(row.number)  # data that was commented out, or a name that starts with #
        elif valued(when(row)):
            is_total = period is not None and any(map(sums_a_year, row.cells[period : period + 1]))
            skipped.append(row.number) if is_total else rows.append(row)
        elif row.cells == header.cells:
            continue
        elif any(map(valued, row.cells)):
            is_total = any(isinstance(cell, str) and SUMMARY.match(cell) for cell in row.cells)
            skipped.append(row.number) if is_total else rows.append(row)
        elif not rows:
            descriptions.append(row)
        elif sum(names_exactly(as_text(cell), roles) for cell in row.cells[:20]) > 1:
            raise InputError("Row {row} starts a second table. Keep one table a sheet.", row=row.number)
        else:
            skipped.append(row.number)
    for row in reversed(rows[1:][-_NOTE_ROWS:]):
        if not _is_note(row, when(row)):
            break
        skipped.append(rows.pop().number)
    return descriptions[:_NOTE_ROWS], rows, sorted(skipped)


def _sort_labelled_rows(
    header: Row, below: Sequence[Row], roles: Sequence[Role]
) -> tuple[list[Row], list[Row], list[int]]:
    """As `_sort_rows`, under years across the top. There "Total catch" is a series and not a total."""
    first_year, series = min(years_across(header.cells)), [role for role in roles if role.name in _SERIES]
    rows: list[Row] = []
    skipped: list[int] = []
    for row in below:
        _check_other_rows(len(skipped))
        if row.cells == header.cells or _is_comment(row):
            continue
        labels = map(as_text, row.cells[: max(first_year, 1)])
        is_total = any(SUMMARY.match(label) and not best_role(label, series) for label in labels)
        has_numbers = any(re.match(r"[-−+.,]?\d", as_text(cell)) for cell in row.cells[first_year:])
        if has_numbers and not (is_total or _UNDER_THE_AGES.match(as_text(row.cells[0]))):
            rows.append(row)
        else:
            skipped.append(row.number)
    return [], rows, skipped


def _check_other_rows(count: int) -> None:
    if count > MAX_OTHER_ROWS:
        raise InputError(
            "More than {limit:,.0f} rows hold notes, totals or no numbers.", limit=float(MAX_OTHER_ROWS)
        )


def _is_note(row: Row, when: Cell) -> bool:
    """Whether words stand in the year's place, and the row is not just data with a mistyped date."""
    if is_value(when) or not re.match(r"\W*[^\W\d]{3}", as_text(when)):
        return False
    return not (re.search(r"\d{4}", as_text(when)) and sum(map(is_value, row.cells)) == _filled(row) - 1)


def _square(grid: Grid, header: Row, rows: list[Row]) -> tuple[Row, list[Row]]:
    """Make sure that each cell of a text file is under its own header."""
    width = len(header.cells)
    corner = header.cells[0]
    no_corner = year_in_header(corner) or number_readings(corner) or month_number(as_text(corner))
    if all(
        len(row.cells) == width + 1 and (no_corner or row.cells[0] == str(n)) for n, row in enumerate(rows, 1)
    ):
        return Row(header.number, ["", *header.cells]), rows  # R's row names
    if grid.lines is not None and any(len(row.cells) != width for row in rows):
        header, *rows = realign([header, *rows], grid.lines)
    return header, rows


def _units(headers: Sequence[str], descriptions: Sequence[Row]) -> tuple[str, ...]:
    """From brackets in the header, else from a row called "Unit", else from the only row under the header."""
    labelled = [row for row in descriptions if is_called(as_text(row.cells[0]), Term.UNIT)]
    lone = [row for row in descriptions if len(descriptions) == 1 and _filled(row) > 1]
    below = (labelled or lone or [Row(0, [""] * len(headers))])[0].cells
    return tuple(
        (UNIT.findall(header) or [as_text(cell).strip("()[]")])[-1].strip()
        for header, cell in zip(headers, below, strict=False)
    )


def _tell_apart(headers: Sequence[str], descriptions: Sequence[Row]) -> tuple[str, ...]:
    """Add to each repeated header the description that sets it apart, or else a number."""
    names = list(headers)
    for header in filter(None, dict.fromkeys(headers)):
        twins = [position for position, other in enumerate(headers) if other == header]
        if len(twins) > 1:
            details = [[as_text(row.cells[position]) for position in twins] for row in descriptions]
            distinct = [texts for texts in details if all(texts) and len(set(texts)) == len(twins)]
            for order, position in enumerate(twins):
                longest = max(distinct, key=lambda texts: len("".join(texts)), default=None)
                names[position] = f"{header}: {longest[order]}" if longest else f"{header} {order + 1}"
    return tuple(names)
