"""The options of every analysis that reads a table. A tab makes these choices in the table's preview."""

from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

from callbacks.options import Options, Text, option, when
from data.tables import Format, Preview
from data.tables.files import STEPS_PER_YEAR

_Words = tuple[str, ...]
_PAIRS, _PATH = "str | Mapping[str, Any]", "str | PathLike[str]"
# The options that only some formats can use, with their names in `Format.choices`.
_CHOICES = {
    "sum": "summed",
    "apart": "apart",
    "months": "months",
    "step": "step",
    "main_species": "main_species",
    "raise_": "raising",
    "absent": "absent",
    "repeated": "repeated",
}


def _choice(metavar: str, help: str, hint: str = "str", commas: bool = False) -> Any:
    """It stays text until the files are known, since 2:VALUE is for the second file alone."""
    kind = Text(metavar, commas=commas, hint=hint)
    return option(kind, (), help, repeats=True, needs=when(table=True), warns=True, tab=False)


class TableOptions(Options):
    """reading the table; with several files, a value that starts with 2: is for the second alone"""

    reads: ClassVar[Format]

    sheet: _Words = _choice("NAME", "the workbook's sheet (default: the one whose headers fit best)")
    column: _Words = _choice(
        "ROLE=HEADER",
        "the column to use, by header or as @3 for the third; repeat it for several, or leave HEADER empty "
        "for none",
        _PAIRS,
    )
    where: _Words = _choice(
        "COLUMN=VALUE", "keep only these rows; repeat it for other columns, or for more values", _PAIRS
    )
    sum: _Words = _choice("COLUMN", "add up the rows that differ in this column, such as a country")
    apart: _Words = _choice("COLUMN", "keep apart the rows that differ in this column, such as a port")
    unit: _Words = _choice("ROLE=UNIT", "a column's unit, in place of what the file says: catch=t", _PAIRS)
    months: _Words = _choice(
        "11-4",
        "the months of a monthly index to average, as a range or a list (default: all)",
        "str | int",
        commas=True,
    )
    step: _Words = _choice("|".join(STEPS_PER_YEAR), "sum the rows to this period")
    main_species: _Words = _choice("N", "keep the N species most caught, and group the others", "int")
    raise_: _Words = _choice("FACTOR", "the fleet's trips for each trip sampled", "float")
    absent: _Words = _choice(
        "zero|missing", "what a species with no row means, if effort is known (default: zero)"
    )
    repeated: _Words = _choice(
        "ROLE=once|each",
        "whether a value that several rows repeat is their total, or is each one's own",
        _PAIRS,
    )
    decimal: _Words = _choice("point|comma", "the decimal mark, if unclear")
    date_order: _Words = _choice("dmy|mdy", "day first or month first, if unclear")
    recipe: _Words = _choice("FILE", "take the answers saved in this recipe; other options come first", _PATH)
    save_recipe: _Words = _choice("FILE", "save the answers given here as a recipe", _PATH)

    def __init_subclass__(cls) -> None:
        """Offer only the options that can have an effect on the format that the analysis `reads`."""
        super().__init_subclass__()
        for name, choice in _CHOICES.items():
            if choice not in cls.reads.choices and getattr(cls, name) is getattr(TableOptions, name):
                del cls.declared[name]
        column, roles = cls.declared["column"], ", ".join(role.name for role in cls.reads.roles)
        cls.declared["column"] = replace(column, help=f"{column.help}. Roles: {roles}")

    @cached_property
    def tables_read(self) -> list[Preview]:
        """The account of each file that a command has read so far."""
        return []

    def table_choices(self, name: str) -> _Words:
        """Empty if this analysis lacks that option, or has one of its own with that name."""
        is_offered = name in self.declared and getattr(type(self), name) is getattr(TableOptions, name)
        return getattr(self, name) if is_offered else ()
