"""Where the table lies in a grid: its header, its rows of data, and the column that plays each role."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import filterfalse, islice

from data.tables.cells import Cell, Grid, Row, as_text, is_blank, is_value, number_readings
from data.tables.delimited import ragged, realign
from data.tables.limits import MAX_OTHER_ROWS, check_shape
from data.tables.roles import DATE, EXACT, UNCERTAINTY, UNIT, YEAR, Role, best_role, header_key
from engine.messages import InputError

_HEADER_WITHIN = 100  # rows, not counting comments
_NOTE_ROWS = 50  # under the header, and at the foot
_TOTAL = re.compile(r"(grand |sub.?|sous.)?(totals?|totaux|sum|somme|mean|average|moyenne|ensemble)\b", re.I)
_UNIT_ROW = re.compile(r"(unit|units|unite|unites)")

Positions = Mapping[str, tuple[int, ...]]


@dataclass(frozen=True)
class Layout:
    headers: tuple[str, ...]
    units: tuple[str, ...]
    rows: list[Row]  # all as wide as the header
    columns: dict[str, tuple[int, ...]]  # by role name
    rivals: dict[str, tuple[int, ...]]  # for a role that wants one column and found several
    skipped: tuple[int, ...]  # numbers of the totals and notes below the first row of data


def find_header(grid: Grid, roles: Sequence[Role]) -> tuple[int | None, int]:
    """The header's index among the rows, if there is a header, and how well it names the roles."""
    role_of = cache(lambda cell: best_role(cell, roles) if isinstance(cell, str) and cell else None)

    def score(row: Row) -> int:
        matches = sorted(filter(None, map(role_of, row.cells)), key=lambda match: match[1])
        return sum({role.name: level for role, level in matches}.values()) if _filled(row) > 1 else 0

    plain = [index for index, row in enumerate(grid.rows[:5000]) if not _is_comment(row)][:_HEADER_WITHIN]
    if not plain:
        return None, 0
    best = max(plain, key=lambda index: (score(grid.rows[index]), _filled(grid.rows[index])))
    width = max(_filled(grid.rows[index]) for index in plain)
    if score(grid.rows[best]) and (_filled(grid.rows[best]) * 2 > width or score(grid.rows[best]) > EXACT):
        return best, score(grid.rows[best])
    first = next(index for index in plain if _filled(grid.rows[index]) * 2 > width)
    if not any(_is_year(cell) for cell in grid.rows[first].cells):
        return first, score(grid.rows[first])
    if score(grid.rows[best]):
        return best, score(grid.rows[best])
    if first and _is_comment(grid.rows[first - 1]):  # "# year catch", as NumPy writes it
        return first - 1, score(_uncomment(grid.rows[first - 1]))
    return None, 0


def lay_out(grid: Grid, roles: Sequence[Role], chosen: Positions) -> Layout:
    index, _ = find_header(grid, roles)
    header = Row(0, []) if index is None else _uncomment(grid.rows[index])
    below = grid.rows if index is None else grid.rows[index + 1 :]
    named, _ = _locate([as_text(cell) for cell in header.cells], roles, chosen)
    descriptions, rows, skipped = _sort_rows(header, below, named, roles)
    if index is not None and rows:
        header, rows = _square(grid, header, rows)
    width = max(len(row.cells) for row in (header, *rows))
    check_shape(len(rows), width)
    for row in (header, *descriptions, *rows):
        row.cells.extend([""] * (width - len(row.cells)))
    while width and all(row.cells[width - 1] == "" for row in (header, *rows)):
        width -= 1
    headers = [as_text(cell) for cell in header.cells[:width]]
    for role in roles:
        if any(not 0 <= position < width for position in chosen.get(role.name, ())):
            raise InputError("A chosen column is not in the table, which has {count} columns.", count=width)
    columns, rivals = _locate(headers, roles, chosen)
    _take_rest(headers, rows, roles, chosen, columns, rivals)
    if grid.lines is not None:  # split at spaces, these rows do not line up with the header
        descriptions = []
    units = _units(headers, descriptions)
    return Layout(_tell_apart(headers, descriptions), units, rows, columns, rivals, tuple(skipped))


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

    def when(row: Row) -> Cell:
        return row.cells[time] if time is not None and time < len(row.cells) else ""

    descriptions: list[Row] = []
    rows: list[Row] = []
    skipped = []
    for count, row in enumerate(below):
        if count - len(rows) > MAX_OTHER_ROWS:
            raise InputError(
                "More than {limit:,.0f} rows hold notes, totals or no numbers.", limit=float(MAX_OTHER_ROWS)
            )
        if _is_comment(row) and not (time and re.match(r"#\d", str(row.cells[0]))):  # "#1" is a name
            if sum(map(valued, row.cells)) * 2 >= len(header.cells) and row.cells[0] != "#":
                skipped.append(row.number)  # data that was commented out, or a name that starts with #
        elif valued(when(row)):
            rows.append(row)
        elif row.cells == header.cells:
            continue
        elif any(map(valued, row.cells)):
            is_total = any(isinstance(cell, str) and _TOTAL.match(cell) for cell in row.cells)
            skipped.append(row.number) if is_total else rows.append(row)
        elif not rows:
            descriptions.append(row)
        elif sum(_names_exactly(cell, roles) for cell in row.cells[:20]) > 1:
            raise InputError("Row {row} starts a second table. Keep one table a sheet.", row=row.number)
        else:
            skipped.append(row.number)
    for row in reversed(rows[1:][-_NOTE_ROWS:]):
        if not _is_note(row, when(row)):
            break
        skipped.append(rows.pop().number)
    return descriptions[:_NOTE_ROWS], rows, sorted(skipped)


def _is_note(row: Row, when: Cell) -> bool:
    """Whether words stand in the year's place, and the row is not just data with a mistyped date."""
    if is_value(when) or not re.match(r"\W*[^\W\d]{3}", as_text(when)):
        return False
    return not (re.search(r"\d{4}", as_text(when)) and sum(map(is_value, row.cells)) == _filled(row) - 1)


def _names_exactly(cell: Cell, roles: Sequence[Role]) -> bool:
    match = best_role(as_text(cell), roles)
    return match is not None and match[1] == EXACT


def _square(grid: Grid, header: Row, rows: list[Row]) -> tuple[Row, list[Row]]:
    """Make sure that each cell of a text file is under its own header."""
    width = len(header.cells)
    if all(len(row.cells) == width + 1 and row.cells[0] == str(n) for n, row in enumerate(rows, 1)):
        return Row(header.number, ["", *header.cells]), rows  # R's row names
    if grid.lines is not None and any(len(row.cells) != width for row in rows):
        header, *rows = realign([header, *rows], grid.lines)
    elif grid.delimiter == ",":  # where a decimal comma would shift the cells
        for row in rows:
            if any(row.cells[width:]):
                raise ragged(row, width)
    return header, rows


def _locate(
    headers: Sequence[str], roles: Sequence[Role], chosen: Positions
) -> tuple[dict[str, tuple[int, ...]], dict[str, tuple[int, ...]]]:
    columns = {role.name: tuple(chosen.get(role.name, ())) for role in roles}
    taken = {position for positions in columns.values() for position in positions}
    matches = {p: match for p, h in enumerate(headers) if p not in taken and (match := best_role(h, roles))}
    rivals: dict[str, tuple[int, ...]] = {}
    for role in roles:
        levels = {position: level for position, (match, level) in matches.items() if match is role}
        if role.name not in chosen and levels:
            found = tuple(p for p, level in levels.items() if role.many or level == max(levels.values()))
            (columns if role.many or len(found) == 1 else rivals)[role.name] = found
    return columns, rivals


def _take_rest(
    headers: Sequence[str],
    rows: Sequence[Row],
    roles: Sequence[Role],
    chosen: Positions,
    columns: dict[str, tuple[int, ...]],
    rivals: dict[str, tuple[int, ...]],
) -> None:
    for role in roles:
        if not role.rest or role.name in chosen or role.name in rivals:
            continue
        named = columns[role.name]
        # "Survey SEN" beside "Artisanal SEN" only happens to hold an alias: both are indices.
        if named and (not role.many or any(_names_exactly(headers[position], roles) for position in named)):
            continue
        taken = {position for positions in columns.values() for position in positions}
        found = named + tuple(
            position
            for position, header in enumerate(headers)
            if position not in taken
            and header
            and not best_role(header, roles)
            and not _TOTAL.fullmatch(header_key(UNIT.sub("", header)))
            and not (role.many and UNCERTAINTY.search(header_key(header)))
            and _is_numeric(rows, position)
        )
        (columns if role.many or len(found) < 2 else rivals)[role.name] = tuple(sorted(found))


def _is_numeric(rows: Sequence[Row], position: int) -> bool:
    cells = list(islice(filterfalse(is_blank, (row.cells[position] for row in rows)), 200))
    return sum(1 for cell in cells if number_readings(cell)) * 2 > len(cells)


def _units(headers: Sequence[str], descriptions: Sequence[Row]) -> tuple[str, ...]:
    """From brackets in the header, else from a row called "Unit", else from the only row under the header."""
    labelled = [row for row in descriptions if _UNIT_ROW.fullmatch(header_key(as_text(row.cells[0])))]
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
