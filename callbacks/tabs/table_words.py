"""The choices made in a table's preview, as options of the `kayar` command."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from data.tables import TableFile


def file_words(file: TableFile) -> list[str]:
    """The names of a file and of those joined to it, and the options that repeat their choices."""
    files = (file, *file.joined)
    words = [f"./{each.name}" if each.name.startswith("-") else each.name for each in files]
    for number, each in enumerate(files, 1):
        words += _words(each, f"{number}:" if file.joined else "")
    return words


def side_words(option: str, file: TableFile) -> list[str]:
    """The option that names a second table, such as the weights, and those that repeat its choices."""
    return [f"--{option}={file.name}", *_words(file, f"{option}:")]


def answer_words(choices: Mapping[str, Any], headers: Sequence[str], prefix: str) -> list[str]:
    """The options that give one answer to a question. `headers` are those of its file."""
    return _words(TableFile(b"", "", **choices), prefix, headers)


def _words(file: TableFile, prefix: str, headers: Sequence[str] = ()) -> list[str]:
    return [
        word
        for option, value in _options(file, headers)
        for word in (
            [f"--{option}={value}"] if (prefix + value).startswith("-") else [f"--{option}", prefix + value]
        )
    ]


def _options(file: TableFile, headers: Sequence[str]) -> Iterator[tuple[str, str]]:
    if file.sheet is not None:
        yield "sheet", file.sheet
    for name, positions in file.columns:
        for column in [(headers and headers[at]) or f"@{at + 1}" for at in positions] or [""]:
            yield "column", f"{name}={column}"
    if file.decimal:
        yield "decimal", "point" if file.decimal == "." else "comma"
    if file.day_first is not None:
        yield "date-order", "dmy" if file.day_first else "mdy"
    yield from (("where", f"{header}={value}") for header, value in file.where)
    yield from (("sum", header) for header in file.summed)
    yield from (("apart", header) for header in file.apart)
    yield from (("unit", f"{name}={unit}") for name, unit in file.units)
    yield from (("repeated", f"{name}={way}") for name, way in file.repeated)
    if file.absent:
        yield "absent", file.absent
    if file.months:
        yield "months", ",".join(map(str, file.months))
    for option, value in (("step", file.step), ("main-species", file.main_species), ("raise", file.raising)):
        if value is not None:
            yield option, str(value)
