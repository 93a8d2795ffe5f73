"""Files in a tab's state, and how a tab takes a table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, Literal, Self, TypeVar

from pydantic import Field

from callbacks.frozen import Frozen
from callbacks.storage import load_blob, save_blob
from data.tables import Format, Role, TableFile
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
            raise InputError(
                "This needs the file “{name}”, which is not on this server. "
                "Load it again, or open a workspace that holds it.",
                name=self.name,
            )
        return content


class UploadedTable(Stored):
    """A stored table, with the choices that the user made in its preview."""

    sheet: str | None = None
    columns: Annotated[tuple[tuple[str, tuple[int, ...]], ...], Field(max_length=50)] = ()
    decimal: Literal[".", ","] | None = None
    day_first: bool | None = None

    def file(self) -> TableFile:
        return TableFile(self.content(), self.name, self.sheet, self.columns, self.decimal, self.day_first)


@dataclass(frozen=True)
class TableInput(Generic[State]):
    """How an `Upload` is read. `accept` reads the file, raising InputError, and gives the new state."""

    roles: Format | Sequence[Role] | Callable[[TableFile], Sequence[Role]]
    accept: Callable[[State, UploadedTable], State]
    remove: Callable[[State], State] | None = None  # where more than the field goes back to its default
