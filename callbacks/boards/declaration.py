"""What a tab declares so that a room can put its options on a board."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from layouts.board.study import Point
from layouts.panels import Json

State = TypeVar("State")


@dataclass(frozen=True)
class Frontier(Generic[State]):
    """The options that no other beats on both axes, each as a state."""

    options: Sequence[State]
    best: State | None  # within the goals, if any is
    best_name: str  # what the tab calls it, translated


class Search(NamedTuple):
    """For a frontier that a background job finds."""

    action: str  # starts the job
    result: str  # the field that takes its result, which a board's link leaves out


@dataclass(frozen=True)
class OnBoard(Generic[State]):
    """Any field outside `option` and `goals` is background, on which the whole room must agree."""

    option: Sequence[str]  # the fields that a participant chooses
    goals: Sequence[str]  # those that only judge an option or pick what is shown; the presenter's are used
    point: Callable[[State], Point]  # as quick as a slider's move
    frontier: Callable[[State], Frontier[State]]
    search: Search | None = None
    rules: Callable[[State], Sequence[Json]] = lambda state: ()  # `charts.rule`s, such as a floor
