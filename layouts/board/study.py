"""A board's options with their results, from which the rest is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from engine.messages import Message
from layouts.comparison import TradeOff
from layouts.panels import Json


@dataclass(frozen=True)
class Point:
    """What a tab says of one option. More is better on the y axis."""

    trade_off: TradeOff
    words: str  # its measures, in a line
    shortcoming: str = ""  # the goals that it misses, in a few words
    ranges: str = ""  # a sentence that says what its ranges hold, for under a table

    @property
    def x(self) -> float:
        return self.trade_off.x.value

    @property
    def y(self) -> float:
        return self.trade_off.y.value


@dataclass(frozen=True)
class Mark:
    key: str  # empty on the frontier, like the name of all but its best
    name: str
    option: Json  # its fields of the tab's state
    point: Point


@dataclass(frozen=True)
class Revealed:
    frontier: list[Mark]
    best: Mark | None


@dataclass(frozen=True)
class Tally:
    candidates: Sequence[str]  # keys of marks
    voters: int
    counts: Mapping[str, int] | None  # None while the vote is open


@dataclass(frozen=True)
class BoardStudy:
    marks: Sequence[Mark]
    opening: Point  # of the settings that the board was opened on
    rules: Sequence[Json]
    revealed: Revealed | None
    tally: Tally | None
    trouble: Message | None  # why the frontier cannot be shown

    @property
    def axes(self) -> TradeOff:
        return self.opening.trade_off

    @property
    def best(self) -> Mark | None:
        return self.revealed.best if self.revealed else None

    @property
    def plotted(self) -> list[Mark]:
        """A point's `customdata` is its place in this list."""
        frontier = self.revealed.frontier if self.revealed else []
        return [*self.marks, *frontier, *([self.best] if self.best else [])]

    @property
    def leaders(self) -> list[Mark]:
        """The highest of the room's options that meet the goals."""
        sound = [mark for mark in self.marks if not mark.point.shortcoming]
        top = max((mark.point.y for mark in sound), default=None)
        return [mark for mark in sound if mark.point.y == top]
