"""A command's tables with its options applied, and its recipe."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

from callbacks.analyses.tables import TableOptions
from callbacks.options.kinds import is_frame
from data.recipes import with_recipe, write_recipe
from data.tables import Format, Preview, TableFile, previews
from data.tables.files import STEPS_PER_YEAR
from data.tables.layout.selection import position_meant
from data.tables.layout.sources import SIDE_BY_SIDE
from data.tables.limits import MAX_RAISING
from data.tables.meaning.matching import no_column, positions_named
from data.tables.meaning.roles import TIME_ROLES
from data.tables.series.periods import month_of
from engine.messages import InputError
from kayar.commands.table_account import give_account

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
    "repeated": "--repeated",
    "recipe": "--recipe",
    "save_recipe": "--save-recipe",
}
_REPEATED = ("column", "where", "summed", "apart", "units", "repeated")  # the others take one value a file
_RECIPES = ("recipe", "save_recipe")  # for all the files that are joined
_FOR_ONE_FILE = re.compile(r"([1-9]|weights|m):(.*)", re.S)


def table_file(sources: Sequence[Any], options: TableOptions, wanted: Format) -> TableFile:
    """Paths or DataFrames, joined, with the options applied. The account goes to standard error."""
    labels = [str(number) for number in range(1, len(sources) + 1)]
    sides = [name for name in ("weights", "m") if is_table(getattr(options, name, None))]
    for name, flag in _FLAGS.items():
        for value in _given(options, name):
            if (match := _FOR_ONE_FILE.fullmatch(value)) and match[1] not in (*labels, *sides):
                raise InputError("“{option}” names a file that was not given.", option=f"{flag} {value}")
    names = [f"table {label}" for label in labels] if len(sources) > 1 else ["table"]
    own = [_options(options, label) for label in labels]
    shared = _options(options, None)
    for name in (name for name in _RECIPES for each in own if each[name]):
        raise InputError("{flag} is for all the files together.", flag=_FLAGS[name])
    file = _prepared(list(map(as_loaded, sources, names)), shared, own, wanted)
    prefixes = [f"{label}:" * (len(labels) > 1) for label in labels]
    return _accounted(file, options, wanted, prefixes, shared["save_recipe"])


def side_file(option: str, options: TableOptions, wanted: Format) -> TableFile:
    """A second table, such as that of --weights. It shares each --where whose column it has."""
    plain = as_loaded(getattr(options, option), option)
    own, shared = _options(options, option), _options(options, None)
    if shared["where"]:
        with suppress(InputError):
            shown = previews(_file(plain, own), wanted)[0]
            own["where"] += [text for text in shared["where"] if _has_column(shown, text, wanted)]
    file = _prepared([plain], dict.fromkeys(_FLAGS, ()), [own], wanted)
    return _accounted(file, options, wanted, [f"{option}:"], own["save_recipe"])


def _accounted(
    file: TableFile, options: TableOptions, wanted: Format, prefixes: Sequence[str], recipes: Sequence[str]
) -> TableFile:
    """The file, once its account is given, it leaves no question open, and its recipe is saved."""
    shown = previews(file, wanted)
    give_account(shown, prefixes)
    options.tables_read.extend(shown)
    for path in recipes[:1]:
        try:
            Path(path).write_bytes(write_recipe(file, [each.headers for each in shown]))
        except OSError as error:
            raise InputError(
                "“{name}” cannot be written: {reason}.", name=path, reason=error.strerror
            ) from None
    return file


def is_table(value: object) -> bool:
    return isinstance(value, str) or is_frame(value)


def as_loaded(source: Any, name: str) -> TableFile:
    """A path or a DataFrame, with no choice made. `name` is for a DataFrame."""
    return TableFile.from_frame(source, name) if is_frame(source) else TableFile.from_path(source)


def without_table(options: TableOptions) -> None:
    """Warn of these options, where a command's table is a bundled one that it does not read."""
    given = (flag for name, flag in _FLAGS.items() if _given(options, name))
    options.warnings += [f"{flag} has no effect without a file." for flag in given]


def _given(options: TableOptions, name: str) -> Sequence[str]:
    return options.table_choices(_FLAGS[name][2:].replace("-", "_").replace("raise", "raise_"))


def _options(options: TableOptions, label: str | None) -> dict[str, list[str]]:
    """The values that are for one file, or with None those for every file."""
    found: dict[str, list[str]] = {name: [] for name in _FLAGS}
    for name, values in found.items():
        for value in _given(options, name):
            match = _FOR_ONE_FILE.fullmatch(value)
            if (match[1] if match else None) == label:
                values.append(match[2] if match else value)
        if name not in _REPEATED and len(set(values)) > 1:
            raise InputError("{flag} is given more than once, and takes one value.", flag=_FLAGS[name])
    return found


def _prepared(
    plain: Sequence[TableFile],
    shared: Mapping[str, Sequence[str]],
    own: Sequence[dict[str, list[str]]],
    wanted: Format,
) -> TableFile:
    options = [{name: [*shared[name], *each[name]] for name in _FLAGS} for each in own]
    if len(plain) > 1:
        _share_out(plain, shared, options, wanted)
    file = _joined(list(map(_file, plain, options)))
    for path in options[0]["recipe"][:1]:
        file = with_recipe(file, TableFile.from_path(path).content, wanted)
    if any(each["column"] for each in options):
        shown = previews(file, wanted)
        if shown[0].own_headers == SIDE_BY_SIDE and not (file.where or file.summed):
            file = replace(file, is_accepted=True)  # --column then picks the stock, where its columns stand
            shown = previews(file, wanted)
        columns = _chosen_columns(shared["column"], [each["column"] for each in own], shown, wanted)
        for place, chosen in enumerate(columns):
            file = file.answered({"columns": chosen}, place)
    return file


def _joined(files: Sequence[TableFile]) -> TableFile:
    return replace(files[0], joined=tuple(files[1:]))


def _share_out(
    plain: Sequence[TableFile],
    shared: Mapping[str, Sequence[str]],
    options: Sequence[dict[str, list[str]]],
    wanted: Format,
) -> None:
    """Leave each option with the files that it bears on, or with the first if it bears on none."""
    if not any(shared[name] for name in _FLAGS if name not in ("column", *_RECIPES)):
        return

    def keep(name: str, value: str, bears: Sequence[bool]) -> None:
        for number, each in enumerate(options):
            if not bears[number] and (number or any(bears)):
                each[name].remove(value)

    def shown_with(*names: str) -> list[Preview]:
        chosen = [{name: each[name] * (name in names) for name in _FLAGS} for each in options]
        return previews(_joined(list(map(_file, plain, chosen))), wanted)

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
    if shared["units"] or shared["repeated"] or shared["months"] or shared["date_order"]:
        shown = shown_with("sheet", "decimal", "where", "summed", "apart", "date_order")
    for name in ("units", "repeated"):
        for text in shared[name]:
            keep(name, text, [bool(each.columns.get(text.partition("=")[0])) for each in shown])
    for name, field in (("months", "months"), ("date_order", "day_first"), ("decimal", "decimal")):
        for text in shared[name]:
            keep(name, text, [field in each.relevant for each in shown])


def _has_column(shown: Preview, text: str, wanted: Format) -> bool:
    header = text.partition("=")[0]
    return any(
        position_meant(header, headers, wanted.roles) is not None
        for headers in (shown.own_headers, shown.headers)
    )


def _file(plain: TableFile, options: Mapping[str, Sequence[str]]) -> TableFile:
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
        "repeated": tuple(map(_repeated, options["repeated"])),
        "months": last("months", _months, "11-4, 1,2,3, jan-mar…") or (),
        "step": last("step", lambda text: text if text in STEPS_PER_YEAR else None, "|".join(STEPS_PER_YEAR)),
        "absent": last("absent", lambda text: text if text in ("zero", "missing") else None, "zero|missing"),
        "main_species": last("main_species", lambda text: int(text) if int(text) > 0 else None, "1, 2, 3…"),
        "raising": last(
            "raising", lambda text: float(text) if 0 < float(text) <= MAX_RAISING else None, "FACTOR > 0"
        ),
    }
    return replace(plain, **{name: value for name, value in choices.items() if value is not None})


def _takes(name: str, expected: str, text: str) -> InputError:
    return InputError(
        "{flag} takes {expected}, not “{text}”.", flag=_FLAGS[name], expected=expected, text=text[:80]
    )


def _pair(name: str, text: str, expected: str) -> tuple[str, str]:
    left, equals, right = text.partition("=")
    if not (equals and left.strip()):
        raise _takes(name, expected, text)
    return left.strip(), right.strip()


def _repeated(text: str) -> tuple[str, str]:
    role, way = _pair("repeated", text, "ROLE=once|each")
    if role not in ("catch", "effort", "value") or way not in ("once", "each"):
        raise _takes("repeated", "catch, effort or value, then =once or =each", text)
    return role, way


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
