"""Files in a tab's state, and how a tab takes a table."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from callbacks.frozen import Frozen
from callbacks.storage import load_blob, save_blob
from data.recipes import with_recipe
from data.tables import Format, TableFile
from data.tables.files import Step
from data.tables.limits import MAX_FILES, MAX_RAISING
from engine.messages import InputError

State = TypeVar("State", bound=Frozen)


class Stored(Frozen):
    """A file kept on the server under the hash of its content. Workspaces carry it along."""

    id: Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]
    name: str

    @classmethod
    def keep(cls, content: bytes, name: str) -> Self:
        return cls(id=save_blob(content), name=name[:200])

    def content(self) -> bytes:
        content = load_blob(self.id)
        if content is None:
            raise self.absence()
        return content

    def absence(self) -> InputError:
        return InputError(
            "This needs the file “{name}”, which is not on this server. "
            "Load it again, or open a workspace that holds it.",
            name=self.name,
        )


_Pairs = Annotated[tuple[tuple[str, str], ...], Field(max_length=200)]
_Headers = Annotated[tuple[str, ...], Field(max_length=20)]


class JoinedTable(Stored):
    """A stored table, with the choices that the user made in its preview. `TableFile` explains them."""

    sheet: str | None = None
    columns: Annotated[tuple[tuple[str, tuple[int, ...]], ...], Field(max_length=50)] = ()
    decimal: Literal[".", ","] | None = None
    day_first: bool | None = None
    where: _Pairs = ()
    summed: _Headers = ()
    apart: _Headers = ()
    units: _Pairs = ()
    months: Annotated[tuple[Annotated[int, Field(ge=1, le=12)], ...], Field(max_length=12)] = ()
    step: Step | None = None
    main_species: Annotated[int, Field(ge=1, le=1000)] | None = None
    raising: Annotated[float, Field(gt=0, le=MAX_RAISING)] | None = None
    absent: Literal["zero", "missing"] | None = None
    repeated: Annotated[tuple[tuple[str, Literal["once", "each"]], ...], Field(max_length=10)] = ()

    def file(self, *, is_accepted: bool = True) -> TableFile:
        choices = {name: getattr(self, name) for name in JoinedTable.model_fields if name != "id"}
        return TableFile(self.content(), is_accepted=is_accepted, **choices)

    @model_serializer(mode="wrap")
    def _without_defaults(self, serialise: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Choices from `where` on are written only once made, which keeps links short."""
        fields = list(type(self).model_fields)
        unmade = {name for name in fields[fields.index("where") :] if not getattr(self, name)}
        return {name: value for name, value in serialise(self).items() if name not in unmade}


class UploadedTable(JoinedTable):
    """The first table, and any that are joined to it on the year."""

    joined: Annotated[tuple[JoinedTable, ...], Field(max_length=MAX_FILES - 1)] = ()

    def file(self, *, is_accepted: bool = True) -> TableFile:
        joined = tuple(table.file(is_accepted=is_accepted) for table in self.joined)
        return replace(super().file(is_accepted=is_accepted), joined=joined)

    def following(self, recipe: bytes, wanted: Format) -> Self:
        """The same files, with the recipe's choices in place of their own."""
        stored: list[Stored] = [self, *self.joined]
        first, *joined = (TableFile(table.content(), table.name) for table in stored)
        file = with_recipe(replace(first, joined=tuple(joined)), recipe, wanted)
        first_fields, *others = (
            {name: getattr(table if name == "id" else each, name) for name in JoinedTable.model_fields}
            for table, each in zip(stored, (file, *file.joined), strict=True)
        )
        return self.checked(first_fields | {"joined": others})


@dataclass(frozen=True)
class TableInput(Generic[State]):
    """How an `Upload` is read. `accept` reads the file, raising InputError, and gives the new state."""

    format: Format
    accept: Callable[[State, UploadedTable], State]
    remove: Callable[[State], State] | None = None  # where more than the field goes back to its default
