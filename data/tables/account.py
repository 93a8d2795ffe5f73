"""What was done to a file as it was read, to be shown before any result."""

from dataclasses import dataclass, field
from typing import Literal

from engine.messages import Message

Way = Literal["sum", "apart"]


@dataclass
class Split:
    """A column, such as a port, that parts the rows of one period."""

    way: Way | None  # None until the user says
    ways: tuple[Way, ...]  # those that the format allows


@dataclass
class Account:
    """`notices` say what was assumed or left out. `warnings` are doubts, which also go with the results."""

    sheets: tuple[str, ...] = ()  # empty for text
    sheet: str | None = None
    rows_read: int = 0
    rows_selected: int = 0  # by `where`
    notices: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    rows_left_out: set[int] = field(default_factory=set)  # by a format, as totals
    units: dict[int, str | Message] = field(default_factory=dict)  # by position, as read or converted
    splits: dict[str, Split] = field(default_factory=dict)  # by header
    relevant: set[str] = field(default_factory=set)  # the fields of `TableFile` that bear on this file

    def note(self, notice: Message) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def warn(self, warning: Message) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)
