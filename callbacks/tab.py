"""What a tab is: a state, controls that edit it, and functions from it to what is shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from callbacks.frozen import Frozen
from callbacks.uploads import TableInput
from engine.messages import InputError
from layouts.comparison import Compared
from layouts.controls import Control
from layouts.panels import Answer, KeyFigure, Panel, Topic


class TabState(Frozen):
    """Everything that a tab shows follows from its state. Its fields are the address's, so they stay."""

    view: str = ""  # the first view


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

    def suits(self, state: State) -> bool:
        try:
            return self.shown(state)
        except InputError:  # the answer reports it
            return True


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
    about: Callable[[State], Sequence[Topic]]
    actions: Mapping[str, Callable[[State, Any], State | Download | Handover]] = field(default_factory=dict)
    uploads: Mapping[str, TableInput[State]] = field(default_factory=dict)  # by field
    trade_offs: Callable[[State], Sequence[KeyFigure]] | None = None  # to compare; else the key figures
    compared: Callable[[State], Compared] | None = None  # to overlay; else the main view's lines
    draft: Callable[[State], Answer | None] = lambda state: None  # a quicker answer, while a slider moves
    pending: Callable[[State], bool] = lambda state: False
    kept: Sequence[str] = ()  # fields that Reset leaves alone, besides the view and the uploads
    after_reset: Callable[[State], State] = lambda state: state  # where the defaults do not suit what is kept

    def main_view(self, state: State) -> View[State]:
        return next(view for view in self.views if view.suits(state))

    def view(self, state: State) -> View[State]:
        """The open view. The main one stands in for a view that the state hides."""
        if not state.view:
            return self.main_view(state)
        for view in self.views:
            if view.name == state.view:
                return view if view.suits(state) else self.main_view(state)
        raise InputError("Field “view”: there is no view called “{name}”.", name=state.view)
