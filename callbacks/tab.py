"""What a tab is: a state, controls that edit it, and functions from it to what is shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from callbacks.storage import load_blob, save_blob
from data.tables import Role, TableFile
from data.validation import validated
from engine.messages import InputError, Message
from layouts.controls import Control
from layouts.panels import Answer, KeyFigure, Panel, Topic


class Frozen(BaseModel):
    """Hashable, so that `functools.lru_cache` can key on it: use tuples, never lists or dicts."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, str_max_length=300)

    @classmethod
    def checked(cls, values: object) -> Self:
        return validated(cls, values, Message("Settings"))

    def but(self, **changes: Any) -> Self:
        """A checked copy with these fields changed."""
        return self.checked({**dict(self), **changes})


class TabState(Frozen):
    """Everything that a tab shows follows from its state. Its fields are the address's, so they stay."""

    view: str = ""  # the first view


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
class Download:
    name: str
    content: bytes


@dataclass(frozen=True)
class Handover:
    """Open another tab with this state."""

    tab: str
    state: TabState


State = TypeVar("State", bound=TabState)


@dataclass(frozen=True)
class View(Generic[State]):
    """One of the tab's pages of detail. Only the open view is computed.

    `panels` follows a drag, so it takes a few milliseconds. `later` runs when the drag has ended and the
    server has room, and its panels replace those of `panels`. A view has either, or both.
    """

    name: str
    label: str  # marked `translatable`
    panels: Callable[[State], Sequence[Panel]] | None = None
    later: Callable[[State], Sequence[Panel]] | None = None
    controls: Callable[[State], Sequence[Control]] | None = None  # shown above the panels


@dataclass(frozen=True)
class TableInput(Generic[State]):
    """How an `Upload` is read. `accept` reads the file, raising InputError, and gives the new state."""

    roles: Sequence[Role] | Callable[[TableFile], Sequence[Role]]
    accept: Callable[[State, UploadedTable], State]
    remove: Callable[[State], State] | None = None  # where more than the field goes back to its default


@dataclass(frozen=True)
class Tab(Generic[State]):
    """Any function here may raise InputError: the user sees it, and keeps the last result and all settings.

    An action gets the state and an argument from the browser, which it must check. While `pending` holds,
    nothing is cached and the browser calls the action "poll" every second.
    """

    name: str  # its address
    title: str  # marked `translatable`, like `question`
    question: str
    state: type[State]
    controls: Callable[[State], Sequence[Control]]
    answer: Callable[[State], Answer]
    views: Sequence[View[State]]
    about: Callable[[], Sequence[Topic]]
    actions: Mapping[str, Callable[[State, Any], State | Download | Handover]] = field(default_factory=dict)
    uploads: Mapping[str, TableInput[State]] = field(default_factory=dict)  # by field
    trade_offs: Callable[[State], Sequence[KeyFigure]] | None = None  # to compare; else the key figures
    pending: Callable[[State], bool] = lambda state: False
    kept: Sequence[str] = ()  # fields that Reset leaves alone, besides the view and the uploads

    def view(self, state: State) -> View[State]:
        for view in self.views:
            if state.view in ("", view.name):
                return view
        raise InputError("Field “view”: there is no view called “{name}”.", name=state.view)
