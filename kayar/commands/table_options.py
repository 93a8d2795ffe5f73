"""The options of every command that reads a table, and the account that it gives of what it read."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any, TypeVar

from data.tables import Format, Preview, TableFile, previews
from data.tables.cells.values import listing
from data.tables.files import STEPS_PER_YEAR
from data.tables.layout.selection import position_meant
from data.tables.limits import MAX_RAISING
from data.tables.meaning.matching import no_column, positions_named
from data.tables.meaning.roles import TIME_ROLES
from data.tables.series.periods import month_of
from engine.messages import InputError
from kayar.commands.output import warn

_Path = str | os.PathLike[str]
_Value = TypeVar("_Value")
_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}
_FLAGS = {
    "sheet": "--sheet",
    "column": "--column",
    "decimal": "--decimal",
    "date_order": "--date-order",
    "where": "--where",
    "summed": "--sum",
    "apart": "--apart",
    "units": "--unit",
    "months": "--months",
    "step": "--step",
    "main_species": "--main-species",
    "raising": "--raise",
    "absent": "--absent",
}
_WAYS = {"sum": "--sum adds them up", "apart": "--apart keeps them apart"}
_FOR_ONE_FILE = re.compile(r"([1-9]|weights|m):(.*)", re.S)


def add_table_options(parser: argparse.ArgumentParser, wanted: Format) -> None:
    """Add the options that can have an effect on this format."""
    about = "With several files, a value that starts with 2: is for the second alone." * (
        "joined" in wanted.choices
    )
    group = parser.add_argument_group("reading the table", about or None)
    roles = ", ".join(role.name for role in wanted.roles)
    for name, metavar, meaning in (
        ("sheet", "NAME", "the workbook's sheet (default: the one whose headers fit best)"),
        (
            "column",
            "ROLE=HEADER",
            "the column to use, by header or as @3 for the third; repeat it for several, or leave HEADER "
            f"empty for none. Roles: {roles}",
        ),
        ("where", "COLUMN=VALUE", "keep only these rows; repeat it for other columns, or for more values"),
        ("summed", "COLUMN", "add up the rows that differ in this column, such as a country"),
        ("apart", "COLUMN", "keep apart the rows that differ in this column, such as a port"),
        ("units", "ROLE=UNIT", "a column's unit, in place of what the file says: catch=t"),
        ("months", "11-4", "the months of a monthly index to average, as a range or a list (default: all)"),
        ("step", "|".join(STEPS_PER_YEAR), "sum the rows to this period"),
        ("main_species", "N", "keep the N species most caught, and group the others"),
        ("raising", "FACTOR", "the fleet's trips for each trip sampled"),
        ("absent", "zero|missing", "what a species with no row means, if effort is known (default: zero)"),
        ("decimal", "point|comma", "the decimal mark, if unclear"),
        ("date_order", "dmy|mdy", "day first or month first, if unclear"),
    ):
        if name in (*wanted.choices, "sheet", "column", "where", "units", "decimal", "date_order"):
            group.add_argument(
                _FLAGS[name], dest=f"table_{name}", action="append", default=[], metavar=metavar, help=meaning
            )


def table_file(paths: _Path | Sequence[_Path], arguments: argparse.Namespace, wanted: Format) -> TableFile:
    """The files with the options applied. The account of what is read goes to standard error."""
    paths = [paths] if isinstance(paths, str | os.PathLike) else paths
    labels = [str(number) for number in range(1, len(paths) + 1)]
    sides = [name for name in ("weights", "m") if isinstance(getattr(arguments, name, None), str)]
    for name, flag in _FLAGS.items():
        for value in getattr(arguments, f"table_{name}", ()):
            if (match := _FOR_ONE_FILE.fullmatch(value)) and match[1] not in (*labels, *sides):
                raise InputError("“{option}” names a file that was not given.", option=f"{flag} {value}")
    own = [_options(arguments, label) for label in labels]
    return _prepared(paths, _options(arguments, None), own, wanted)


def side_file(option: str, arguments: argparse.Namespace, wanted: Format) -> TableFile:
    """A second table, such as that of --weights. It shares each --where whose column it has."""
    path, own, shared = getattr(arguments, option), _options(arguments, option), _options(arguments, None)
    if shared["where"]:
        with suppress(InputError):
            shown = previews(_file(path, own), wanted)[0]
            own["where"] += [text for text in shared["where"] if _has_column(shown, text, wanted)]
    return _prepared([path], dict.fromkeys(_FLAGS, ()), [own], wanted)


def without_table(arguments: argparse.Namespace) -> None:
    """Say which of these options were given in vain, where a command reads no table."""
    given = _options(arguments, None)
    warn(f"{flag} has no effect without a file." for name, flag in _FLAGS.items() if given[name])


def _options(arguments: argparse.Namespace, label: str | None) -> dict[str, list[str]]:
    """The values that are for one file, or with None those for every file."""
    found: dict[str, list[str]] = {name: [] for name in _FLAGS}
    for name, values in found.items():
        for value in getattr(arguments, f"table_{name}", ()):
            match = _FOR_ONE_FILE.fullmatch(value)
            if (match[1] if match else None) == label:
                values.append(match[2] if match else value)
    return found


def _prepared(
    paths: Sequence[_Path],
    shared: Mapping[str, Sequence[str]],
    own: Sequence[dict[str, list[str]]],
    wanted: Format,
) -> TableFile:
    options = [{name: [*shared[name], *each[name]] for name in _FLAGS} for each in own]
    if len(paths) > 1:
        _share_out(paths, shared, options, wanted)
    files = [_file(path, each) for path, each in zip(paths, options, strict=True)]
    if any(each["column"] for each in options):
        shown = previews(_joined(files), wanted)
        columns = _chosen_columns(shared["column"], [each["column"] for each in own], shown, wanted)
        files = [replace(file, columns=chosen) for file, chosen in zip(files, columns, strict=True)]
    for shown_file, file in zip(previews(_joined(files), wanted), files, strict=True):
        for line in _account(shown_file, file):
            print(line, file=sys.stderr)
    return _joined(files)


def _joined(files: Sequence[TableFile]) -> TableFile:
    return replace(files[0], joined=tuple(files[1:]))


def _share_out(
    paths: Sequence[_Path],
    shared: Mapping[str, Sequence[str]],
    options: Sequence[dict[str, list[str]]],
    wanted: Format,
) -> None:
    """Leave each option with the files that it bears on, or with the first if it bears on none."""
    if not any(shared[name] for name in _FLAGS if name != "column"):
        return

    def keep(name: str, value: str, bears: Sequence[bool]) -> None:
        for number, each in enumerate(options):
            if not bears[number] and (number or any(bears)):
                each[name].remove(value)

    def shown_with(*names: str) -> list[Preview]:
        chosen = [{name: each[name] * (name in names) for name in _FLAGS} for each in options]
        return previews(_joined(list(map(_file, paths, chosen))), wanted)

    books = [shown.sheets for shown in shown_with()] if shared["sheet"] else []
    for sheet in shared["sheet"]:
        keep(
            "sheet",
            sheet,
            [sheet.strip().casefold() in (n.strip().casefold() for n in names) for names in books],
        )
    shown = shown_with("sheet", "decimal")
    for name in ("where", "summed", "apart"):
        for text in shared[name]:
            keep(name, text, [_has_column(each, text, wanted) for each in shown])
    if shared["units"] or shared["months"] or shared["date_order"]:
        shown = shown_with("sheet", "decimal", "where", "summed", "apart", "date_order")
    for text in shared["units"]:
        keep("units", text, [bool(each.columns.get(text.partition("=")[0])) for each in shown])
    for name, field in (("months", "months"), ("date_order", "day_first"), ("decimal", "decimal")):
        for text in shared[name]:
            keep(name, text, [field in each.relevant for each in shown])


def _has_column(shown: Preview, text: str, wanted: Format) -> bool:
    header = text.partition("=")[0]
    return any(
        position_meant(header, headers, wanted.roles) is not None
        for headers in (shown.own_headers, shown.headers)
    )


def _file(path: _Path, options: Mapping[str, Sequence[str]]) -> TableFile:
    def last(name: str, read: Callable[[str], _Value | None], expected: str) -> _Value | None:
        for text in options[name][-1:]:
            with suppress(ValueError):
                if (value := read(text)) is not None:
                    return value
            raise _takes(name, expected, text)
        return None

    choices: dict[str, Any] = {
        "sheet": last("sheet", str, "NAME"),
        "decimal": last("decimal", _MARKS.get, "point|comma"),
        "day_first": last("date_order", {"dmy": True, "mdy": False}.get, "dmy|mdy"),
        "where": tuple(_pair("where", text, "COLUMN=VALUE") for text in options["where"]),
        "summed": tuple(options["summed"]),
        "apart": tuple(options["apart"]),
        "units": tuple(_pair("units", text, "ROLE=UNIT") for text in options["units"]),
        "months": last("months", _months, "11-4, 1,2,3, jan-mar…") or (),
        "step": last("step", lambda text: text if text in STEPS_PER_YEAR else None, "|".join(STEPS_PER_YEAR)),
        "absent": last("absent", lambda text: text if text in ("zero", "missing") else None, "zero|missing"),
        "main_species": last("main_species", lambda text: int(text) if int(text) > 0 else None, "1, 2, 3…"),
        "raising": last(
            "raising", lambda text: float(text) if 0 < float(text) <= MAX_RAISING else None, "FACTOR > 0"
        ),
    }
    return TableFile.from_path(path, **choices)


def _takes(name: str, expected: str, text: str) -> InputError:
    return InputError(
        "{flag} takes {expected}, not “{text}”.", flag=_FLAGS[name], expected=expected, text=text[:80]
    )


def _pair(name: str, text: str, expected: str) -> tuple[str, str]:
    left, equals, right = text.partition("=")
    if not (equals and left.strip()):
        raise _takes(name, expected, text)
    return left.strip(), right.strip()


def _months(text: str) -> tuple[int, ...] | None:
    """In order; a range may run over New Year."""
    months: list[int] = []
    for piece in text.split(","):
        first, last, *more = (
            month_of(word.strip()) for word in (piece.split("-") * 2)[: max(2, piece.count("-") + 1)]
        )
        if not (first and last) or more:
            return None
        months += [(first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1)]
    turns = sum(later < earlier for earlier, later in pairwise(months))
    in_order = turns == 0 or (turns == 1 and months[-1] < months[0])
    return tuple(months) if len(set(months)) == len(months) and in_order else None


def _chosen_columns(
    shared: Sequence[str], own: Sequence[Sequence[str]], shown: Sequence[Preview], wanted: Format
) -> list[tuple[tuple[str, tuple[int, ...]], ...]]:
    """A shared option takes the column from the first file that has it, and none from the others."""
    names = [role.name for role in wanted.roles]
    every = range(len(shown))
    chosen: list[dict[str, tuple[int, ...]]] = [{} for _ in every]
    for option, files in [
        *((text, every) for text in shared),
        *((text, [n]) for n in every for text in own[n]),
    ]:
        name, equals, header = option.partition("=")
        if not equals or name not in names:
            raise InputError(
                "--column takes ROLE=HEADER, not “{option}”. The roles are: {roles}.",
                option=option,
                roles=", ".join(names),
            )
        found = {n: at for n in files if header and (at := positions_named(header, shown[n].headers))}
        if header and not found:
            raise no_column(header, [header for n in files for header in shown[n].headers])
        exact = [n for n in found if header in shown[n].headers]
        is_time = any(role.name == name for role in TIME_ROLES)
        for n in found if is_time and found else files:
            taken = n in found and (is_time or n == (exact or list(found))[0])
            chosen[n][name] = chosen[n].get(name, ()) + (found[n] if taken else ())
    return [tuple(each.items()) for each in chosen]


def _account(shown: Preview, file: TableFile) -> Iterator[str]:
    """Its warnings are left to the result, which carries them."""
    sheet = f", sheet {shown.sheet.strip()}" if shown.sheet else ""
    yield f"{shown.name}{sheet}: {shown.rows_kept} of {shown.rows_read} rows kept."
    for use in shown.uses:
        named = (f"{header} ({unit})" if unit else header for header, unit in use.columns)
        yield f"  {use.label}: {', '.join(named)}"
    if shown.left_out:
        yield f"  Left out: {', '.join(shown.left_out)}"
    yield from (f"  {notice}" for notice in shown.notices)
    for pick in shown.picks:
        if pick.split and pick.split.way and pick.header not in (*file.summed, *file.apart):
            others = [_WAYS[way] for way in pick.split.ways if way != pick.split.way]
            picking = f"--where picks among: {listing(pick.values)}"
            yield f"  For “{pick.header}”, {', and '.join([*others, picking])}."
    if len(shown.sheets) > 1 and file.sheet is None:
        yield f"  --sheet chooses among: {', '.join(name.strip() for name in shown.sheets)}."
