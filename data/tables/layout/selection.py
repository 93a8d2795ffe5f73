"""Keeping the rows that the user picks."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from data.tables.cells.delimited import ragged
from data.tables.cells.values import Cell, as_text, header_key, listing, name_key, number_readings
from data.tables.layout.header import Layout
from data.tables.meaning.matching import positions_named
from data.tables.meaning.roles import Role, best_role
from engine.messages import InputError

Conditions = dict[int, list[str]]  # by position, the values to keep


def position_meant(wanted: str, headers: Sequence[str], roles: Sequence[Role]) -> int | None:
    """One column, by its header or else by another name of its role: "stock" for "Espèce"."""
    found = positions_named(wanted, headers)
    if not found and (match := best_role(wanted, roles)):
        found = tuple(p for p, header in enumerate(headers) if best_role(header, [match[0]]))
    if len(found) > 1:
        raise InputError(
            "“{header}” could mean several columns: {headers}.",
            header=wanted[:60],
            headers=listing(headers[position] for position in found),
        )
    return found[0] if found else None


def conditions_in(
    layout: Layout, where: Iterable[tuple[str, str]], roles: Sequence[Role]
) -> tuple[Conditions, list[tuple[str, str]]]:
    """The conditions on this layout's columns, and the others."""
    conditions: Conditions = {}
    others = []
    for header, value in where:
        if (position := position_meant(header, layout.headers, roles)) is None:
            others.append((header, value))
        else:
            conditions.setdefault(position, []).append(value)
    return conditions, others


def selected(layout: Layout, conditions: Conditions) -> Layout:
    rows, key = layout.rows, cache(_key)
    for position, values in conditions.items():
        wanted = set(map(_key, values))
        rows = [row for row in rows if key(row.cells[position]) in wanted]
    return replace(layout, rows=rows)


def overlong_fault(layout: Layout, conditions: Conditions) -> InputError | None:
    """Of a row with too many cells, unless it is plainly not picked, wherever its cells have slipped."""
    width = len(layout.headers)
    wanted = {at: {_key(value.partition(",")[0]) for value in values} for at, values in conditions.items()}
    for row in layout.overlong:
        slip = len(row.cells) - width
        if all(keys & set(map(_key, row.cells[at : at + slip + 1])) for at, keys in wanted.items()):
            return InputError(
                "{fault} If that row is not needed, pick the others (in a command: --where).",
                fault=ragged(row, width).message,
            )
    return None


def unknown_value(layout: Layout, conditions: Conditions) -> InputError | None:
    """The fault, if a value is in no row: a slip in one of several names must not pass unseen."""
    for position, values in conditions.items():
        present = dict.fromkeys(row.cells[position] for row in layout.rows)
        keys = set(map(_key, present))
        for value in values:
            if _key(value) not in keys:
                return InputError(
                    "No row has “{value}” in column “{column}”. It holds: {values}.",
                    value=value[:60],
                    column=layout.headers[position][:60] or str(position + 1),
                    values=listing(filter(None, map(as_text, present)), 20),
                )
    return None


def _key(cell: Cell) -> str | float:
    """Case and accents aside, since a terminal may lack them; "07" is 7."""
    numbers = set(number_readings(cell).values())
    if len(numbers) == 1 and as_text(cell).isdecimal():
        return numbers.pop()
    return "".join(header_key(letter) or letter for letter in name_key(cell))
