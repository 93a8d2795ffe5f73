"""Which column plays each role, by its header and its cells."""

from collections.abc import Callable, Sequence
from itertools import filterfalse, islice

from data.tables.cells.values import (
    Cell,
    Row,
    date_readings,
    header_key,
    is_blank,
    likely_year,
    listing,
    number_readings,
    whole_number,
)
from data.tables.meaning.names import squeezed
from data.tables.meaning.roles import DATE, EXACT, MONTH, YEAR, Role, best_role
from engine.messages import InputError

Positions = dict[str, tuple[int, ...]]  # by role name
_TIME = ("time", "validtime")
_MONTH = ("mm", "mo", "monthstart", "timeperiodid")  # WCPFC's, NOAA's, IOTC's and ICCAT's


def match_columns(
    headers: Sequence[str], rows: Sequence[Row], roles: Sequence[Role], chosen: Positions
) -> tuple[Positions, Positions]:
    """As `match_headers`; where no header names the year, a column of years is taken for it.

    Headers that only their cells can confirm, such as "time" and "mm", are matched here too.
    """
    if any(not 0 <= position < len(headers) for role in roles for position in chosen.get(role.name, ())):
        raise InputError(
            "A chosen column is not in the table, which has {count} columns.", count=len(headers)
        )
    columns, rivals = match_headers(headers, roles, chosen)
    settled = {*chosen, *rivals}
    for role, names, holds in _BY_CELLS if len(rows) > 1 else ():
        has_year = columns.get(YEAR.name) or YEAR.name in settled
        is_open = columns.get(role.name) == () and role.name not in settled
        if is_open and not (columns.get(DATE.name) or (has_year and role is not MONTH)):
            taken = {position for positions in columns.values() for position in positions}
            named = (p for p, h in enumerate(headers) if not names or squeezed(h) in names)
            found = (p for p in named if p not in taken and holds([row.cells[p] for row in rows]))
            columns[role.name] = tuple(islice(found, 1))
    return columns, rivals


def _holds_years(cells: list[Cell]) -> bool:
    if len(set(cells)) > 300 or not all(years := [likely_year(cell) or 0 for cell in set(cells)]):
        return False
    return 1 < len(years) >= 0.8 * (max(years) - min(years))


# A role, the headers that may hold it (any, if there are none), and the test of their cells.
_BY_CELLS: tuple[tuple[Role, Sequence[str], Callable[[list[Cell]], bool]], ...] = (
    (YEAR, (), _holds_years),
    (YEAR, _TIME, lambda cells: all(1800 < number_readings(c).get(".", 0) < 2100 for c in cells[:200])),
    (DATE, _TIME, lambda cells: all(map(date_readings, cells[:200]))),
    (MONTH, _MONTH, lambda cells: all(whole_number(cell, 1, 12) for cell in set(cells))),
)


def names_exactly(header: str, roles: Sequence[Role]) -> bool:
    match = best_role(header, roles)
    return match is not None and match[1] == EXACT


def positions_named(wanted: str, headers: Sequence[str]) -> tuple[int, ...]:
    """The columns that a user means: by header, by its first words or some of them, or as @3."""
    if wanted in headers:
        return (headers.index(wanted),)
    if wanted.startswith("@") and wanted[1:].isdecimal() and len(wanted) < 6:
        return (int(wanted[1:]) - 1,) if 1 <= int(wanted[1:]) <= len(headers) else ()
    key, keys = header_key(wanted), [f" {header_key(header)} " for header in headers]
    for fits in (str.__eq__, str.startswith, str.__contains__):
        if key and (found := tuple(p for p, other in enumerate(keys) if fits(other, f" {key} "))):
            return found
    return ()


def no_column(wanted: str, headers: Sequence[str]) -> InputError:
    return InputError(
        "There is no column “{header}”. The columns are: {headers}.",
        header=wanted[:60],
        headers=listing((header or f"@{n}" for n, header in enumerate(headers, 1)), 30),
    )


def match_headers(
    headers: Sequence[str], roles: Sequence[Role], chosen: Positions
) -> tuple[Positions, Positions]:
    """Each role's columns, and the rivals for a role that wants one column and finds several."""
    columns = {role.name: tuple(chosen.get(role.name, ())) for role in roles}
    taken = {position for positions in columns.values() for position in positions}
    matches = {p: match for p, h in enumerate(headers) if p not in taken and (match := best_role(h, roles))}
    rivals: Positions = {}
    for role in roles:
        levels = {position: level for position, (match, level) in matches.items() if match is role}
        if role.name not in chosen and levels:
            found = tuple(p for p, level in levels.items() if role.many or level == max(levels.values()))
            (columns if role.many or len(found) == 1 else rivals)[role.name] = found
    return columns, rivals


def is_numeric(rows: Sequence[Row], position: int) -> bool:
    """Whether most of the first cells that are not blank are numbers."""
    cells = list(islice(filterfalse(is_blank, (row.cells[position] for row in rows)), 200))
    return sum(1 for cell in cells if number_readings(cell)) * 2 > len(cells)
