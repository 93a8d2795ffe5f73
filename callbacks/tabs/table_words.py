"""The choices made in a table's preview, as options of the `kayar` command."""

from data.tables import TableFile


def file_words(file: TableFile) -> list[str]:
    """The names of a file and of those joined to it, and the options that repeat their choices."""
    return [f"./{file.name}" if file.name.startswith("-") else file.name, *table_words(file)]


def side_words(option: str, file: TableFile) -> list[str]:
    """The option that names a second table, such as the weights."""
    return [f"--{option}={file.name}"]


def table_words(file: TableFile) -> list[str]:
    """The options that repeat a file's choices, for a command shown to the user."""
    words = [] if file.sheet is None else ["--sheet", file.sheet]
    for name, positions in file.columns:
        for column in [f"@{position + 1}" for position in positions] or [""]:
            words += ["--column", f"{name}={column}"]
    if file.decimal:
        words += ["--decimal", "point" if file.decimal == "." else "comma"]
    if file.day_first is not None:
        words += ["--date-order", "dmy" if file.day_first else "mdy"]
    return words
