"""The recipe file: the answers that read a table, kept so that next year's file opens in one step.

Columns go by their headers, so a later file may have more of them, or in another order.
"""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

import orjson
from pydantic import BaseModel, ConfigDict, Field

from data.tables import Format, TableFile, previews
from data.tables.cells.values import header_key, listing
from data.tables.files import Step
from data.tables.limits import MAX_FILES, MAX_RAISING
from data.tables.meaning.matching import no_column, positions_named
from data.validation import read_versioned, validated
from engine.messages import InputError, Message

FORMAT = "kayar-recipe"
VERSION = 1
MAX_RECIPE_BYTES = 200_000

_Texts = Annotated[list[str], Field(max_length=500)]


class FileRecipe(BaseModel):
    """`TableFile` explains the choices."""

    model_config = ConfigDict(extra="forbid")

    name: str = ""  # of the file that it was made for, as a reminder
    sheet: str | None = None
    columns: dict[str, _Texts] = {}
    decimal: Literal[".", ","] | None = None
    day_first: bool | None = None
    where: dict[str, _Texts] = {}
    summed: _Texts = []
    apart: _Texts = []
    units: dict[str, str] = {}
    months: Annotated[list[Annotated[int, Field(ge=1, le=12)]], Field(max_length=12)] = []
    step: Step | None = None
    main_species: Annotated[int, Field(ge=1, le=1000)] | None = None
    raising: Annotated[float, Field(gt=0, le=MAX_RAISING)] | None = None
    absent: Literal["zero", "missing"] | None = None
    repeated: dict[str, Literal["once", "each"]] = {}


class Recipe(BaseModel):
    model_config = ConfigDict(extra="forbid")

    files: Annotated[list[FileRecipe], Field(min_length=1, max_length=MAX_FILES)]


def write_recipe(file: TableFile, headers: Sequence[Sequence[str]]) -> bytes:
    """The choices made for a file and for those joined to it. `headers` are each one's, as it was read."""
    files = []
    for each, own in zip((file, *file.joined), headers, strict=True):
        fields: dict[str, Any] = {name: getattr(each, name) for name in FileRecipe.model_fields}
        fields["columns"] = {role: [own[at] or f"@{at + 1}" for at in found] for role, found in each.columns}
        fields["where"] = {header: [v for h, v in each.where if h == header] for header, _ in each.where}
        fields |= {"units": dict(each.units), "repeated": dict(each.repeated)}
        files.append(FileRecipe(**fields).model_dump(exclude_defaults=True))
    content = {"format": FORMAT, "version": VERSION, "files": files}
    return orjson.dumps(content, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE)


def with_recipe(file: TableFile, content: bytes, wanted: Format) -> TableFile:
    """The files with the recipe's choices, and over those any that they have already, but for columns."""
    what = Message("The recipe")
    recipes = validated(Recipe, read_versioned(content, FORMAT, VERSION, what, MAX_RECIPE_BYTES), what).files
    if len(recipes) != 1 + len(file.joined):
        raise InputError(
            "The recipe is for these files, in this order: {names}. Give as many.",
            names=listing(recipe.name or "–" for recipe in recipes),
        )
    for place, recipe in enumerate(recipes):
        file = file.answered(_unmade(recipe, (file, *file.joined)[place], wanted), place)
    for place, (recipe, shown) in enumerate(zip(recipes, previews(file, wanted), strict=True)):
        columns = [
            (role, tuple(_position(h, shown.headers) for h in named))
            for role, named in recipe.columns.items()
        ]
        file = file.answered({"columns": columns}, place)
    return file


def _unmade(recipe: FileRecipe, file: TableFile, wanted: Format) -> dict[str, Any]:
    """The recipe's choices, but for its columns and for those that the file has already."""
    roles, fields = {role.name for role in wanted.roles}, recipe.model_dump(exclude_defaults=True)
    always = {"name", "sheet", "columns", "decimal", "day_first", "where", "units"}
    if foreign := ({*recipe.columns, *recipe.units} - roles) | (fields.keys() - always - {*wanted.choices}):
        raise InputError(
            "The recipe is for another kind of table: it sets {names}.", names=listing(sorted(foreign))
        )
    picked = {header_key(header) for header, _ in file.where}
    fields["where"] = [
        (h, v) for h, values in recipe.where.items() if header_key(h) not in picked for v in values
    ]
    for name in ("units", "repeated"):
        fields[name] = (fields.get(name, {}) | dict(getattr(file, name))).items()
    for name in ("summed", "apart"):
        fields[name] = [
            header for header in fields.get(name, ()) if header not in (*file.summed, *file.apart)
        ]
    merged = ("where", "units", "repeated", "summed", "apart")
    return {
        name: tuple(value) if name in (*merged, "months") else value
        for name, value in fields.items()
        if name in merged or (name not in ("name", "columns") and getattr(file, name) in (None, ()))
    }


def _position(header: str, headers: Sequence[str]) -> int:
    """Only the very header will do, whatever its case: a near one may be another quantity or unit."""
    for position in positions_named(header, headers):
        if header.startswith("@") or header_key(header) == header_key(headers[position]):
            return position
    raise InputError("The recipe does not fit. {fault}", fault=no_column(header, headers).message)
