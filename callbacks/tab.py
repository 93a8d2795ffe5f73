"""What a tab is: a state, controls that edit it, and functions from it to what is shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, Self, TypeVar

from callbacks.boards.declaration import OnBoard
from callbacks.following import Following
from callbacks.frozen import Frozen
from callbacks.uploads import TableInput
from engine.messages import InputError
from layouts.comparison import Compared
from layouts.controls import Control
from layouts.documents import Brief, Section
from layouts.panels import Answer, Chart, KeyFigure, Panel, Topic

_FEWEST_SAVED_FIELDS = 10  # every tab of every release has at least these


class TabState(Frozen):
    """Everything that a tab shows follows from its state. Its fields are the address's, so they stay."""

    # What each field meant in the first format of links, where today's default is something else: the old
    # default, or for a newer field the value that gives the old results. As JSON; entries never change.
    released: ClassVar[Mapping[str, Any]] = {}

    view: str = ""  # the first view

    @classmethod
    def as_released(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """Values from a link or an older release, with what they meant by the fields that they leave out."""
        return {**cls.released, **values}

    @classmethod
    def completed(cls, values: Mapping[str, Any]) -> Mapping[str, Any]:
        """Saved settings list every field, so a field that they lack is newer than they are."""
        is_saved = "view" in values and len(values) >= _FEWEST_SAVED_FIELDS
        return cls.as_released(values) if is_saved else values

    @classmethod
    def checked(cls, values: object) -> Self:
        return super().checked(cls.completed(values) if isinstance(values, Mapping) else values)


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
    shown: Callable[[State], bool] = lambda state: True  # asked on every move
    # During a drag, while only the first row is in view: a quick answer, and that row's charts.
    glance: Callable[[State], tuple[Answer, Sequence[Chart]]] | None = None
    folded: bool = False  # few need it, so it is listed under "More"
    reported: bool = True  # False for what the Report can do without, such as an editor
    merged_into: str = ""  # see `merged`

    @classmethod
    def merged(cls, name: str, into: str) -> "View[Any]":
        """A released view whose panels are now part of another, which its links open."""
        return cls(name, "", merged_into=into)

    def suits(self, state: State) -> bool:
        try:
            return not self.merged_into and self.shown(state)
        except InputError:  # the answer reports it
            return True


@dataclass(frozen=True)
class Tab(Generic[State]):
    """Any function here may raise InputError: the user sees it, and keeps the last result and all settings.

    An action gets the state and an argument from the browser, which it must check. While `pending` holds,
    nothing is cached and the browser keeps calling the action "poll".
    """

    name: str  # its address
    title: str  # marked `translatable`, like `question`
    question: str
    state: type[State]
    controls: Callable[[State], Sequence[Control]]
    answer: Callable[[State], Answer]
    views: Sequence[View[State]]
    about: Callable[[State], Sequence[Topic]]
    actions: Mapping[str, Callable[[State, Any], State | Download | Handover]] = field(default_factory=dict)
    uploads: Mapping[str, TableInput[State]] = field(default_factory=dict)  # by field
    trade_offs: Callable[[State], Sequence[KeyFigure]] | None = None  # to compare; else the key figures
    compared: Callable[[State], Compared] | None = None  # to overlay; else the main view's lines
    brief: Callable[[State], Brief] | None = None  # the page for who decides; else from the main view
    report: Callable[[State], Sequence[Section]] = lambda state: ()  # what the Report adds to the views
    draft: Callable[[State], Answer | None] = lambda state: None  # a quicker answer, while a slider moves
    job: Following[Any] | None = None  # its work in the background
    board: OnBoard[State] | None = None  # how a room's options are set side by side
    dispensable: Sequence[str] = ()  # fields whose stored file the answer can do without
    kept: Sequence[str] = ()  # fields that Reset leaves alone, besides the view and the uploads
    after_reset: Callable[[State], State] = lambda state: state  # where the defaults do not suit what is kept

    def pending(self, state: State) -> bool:
        return self.job is not None and self.job.pending(state)

    def main_view(self, state: State) -> View[State]:
        return next(view for view in self.views if view.suits(state))

    def view(self, state: State) -> View[State]:
        """The open view. The main one stands in for a view that the state hides."""
        if not state.view:
            return self.main_view(state)
        for view in self.views:
            if view.name == state.view:
                if view.merged_into:
                    return self.view(state.model_copy(update={"view": view.merged_into}))
                return view if view.suits(state) else self.main_view(state)
        raise InputError("Field “view”: there is no view called “{name}”.", name=state.view)
