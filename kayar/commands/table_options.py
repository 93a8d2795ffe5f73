"""The options of every command that reads a table."""

import argparse
import os
from collections.abc import Sequence
from dataclasses import replace

from data.tables import Format, Role, TableFile, header_key, preview
from engine.messages import InputError
from kayar.commands.output import warn

_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}


def add_table_options(parser: argparse.ArgumentParser, roles: Format | Sequence[Role]) -> None:
    """Add --sheet, --column, --decimal and --date-order."""
    roles = roles.roles if isinstance(roles, Format) else roles
    group = parser.add_argument_group("reading the table")
    group.add_argument("--sheet", help="the workbook's sheet (default: the one whose headers fit best)")
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=HEADER",
        help="the column to use, by header or as @3 for the third; repeat it for several, or leave HEADER "
        f"empty for none. Roles: {', '.join(role.name for role in roles)}",
    )
    group.add_argument(
        "--decimal", choices=_MARKS, metavar="point|comma", help="the decimal mark, if unclear"
    )
    group.add_argument("--date-order", choices=("dmy", "mdy"), help="day first or month first, if unclear")


def table_file(
    path: str | os.PathLike[str] | list[str], arguments: argparse.Namespace, roles: Format | Sequence[Role]
) -> TableFile:
    """The file with the options applied. What the reader assumes or leaves out goes to standard error."""
    roles = roles.roles if isinstance(roles, Format) else roles
    file = TableFile.from_path(
        path[0] if isinstance(path, list) else path,
        sheet=arguments.sheet,
        decimal=_MARKS.get(arguments.decimal),
        day_first=None if arguments.date_order is None else arguments.date_order == "dmy",
    )
    try:
        shown = preview(file, roles)
    except InputError:
        if arguments.column:
            raise
        return file  # the format's reader reports it, or knows a layout that is no table
    if arguments.column:
        file = replace(file, columns=_chosen_columns(arguments.column, shown.headers, roles))
        shown = preview(file, roles)
    warn(shown.notices)
    if len(shown.sheets) > 1 and file.sheet is None:
        warn([f"--sheet chooses among: {', '.join(name.strip() for name in shown.sheets)}."])
    return file


def without_table(arguments: argparse.Namespace) -> None:
    """Say which of these options were given in vain, where a command reads no table."""
    given = [name for name in ("sheet", "column", "decimal", "date_order") if getattr(arguments, name)]
    warn(f"--{name.replace('_', '-')} has no effect without a file." for name in given)


def _chosen_columns(
    options: Sequence[str], headers: Sequence[str], roles: Sequence[Role]
) -> tuple[tuple[str, tuple[int, ...]], ...]:
    names = [role.name for role in roles]
    chosen: dict[str, tuple[int, ...]] = {}
    for option in options:
        name, equals, header = option.partition("=")
        if not equals or name not in names:
            raise InputError(
                "--column takes ROLE=HEADER, not “{option}”. The roles are: {roles}.",
                option=option,
                roles=", ".join(names),
            )
        chosen[name] = chosen.get(name, ()) + (_positions(header, headers) if header else ())
    return tuple(chosen.items())


def _positions(wanted: str, headers: Sequence[str]) -> tuple[int, ...]:
    if wanted in headers:
        return (headers.index(wanted),)
    if wanted.startswith("@") and wanted[1:].isdecimal():
        return (int(wanted[1:]) - 1,)
    key = header_key(wanted)
    keys = [header_key(header) for header in headers]
    found = [p for p, other in enumerate(keys) if other == key] or [
        p for p, other in enumerate(keys) if other.startswith(f"{key} ")
    ]
    if not found:
        raise InputError(
            "There is no column “{header}”. The columns are: {headers}.",
            header=wanted,
            headers=", ".join(filter(None, headers)),
        )
    return tuple(found)
