"""What was done to a file as it was read, and what only its user can settle."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from engine.messages import InputError, Message

Way = Literal["sum", "apart"]


class Answer(NamedTuple):
    label: Message | str
    choices: Mapping[str, Any]  # fields of `TableFile`, to add to those that it has


class Question(InputError):
    """Raised, it stops the reading. As a guess, its first answer is in force until the user confirms it."""

    def __init__(self, text: Message, place: int, answers: Sequence[Answer], rows: str | None = None) -> None:
        """`place` is its file's among those joined, and `rows` the header by which the answers pick rows."""
        super().__init__(text.template, **dict(text.values))
        self.place, self.answers, self.rows = place, answers, rows
        self.columns: Sequence[int] = ()  # the positions of those whose role is a guess


def refusal(text: Message) -> InputError:
    return InputError(text.template, **dict(text.values))


class Split(NamedTuple):
    """A column, such as a port, that parts the rows of one period."""

    way: Way | None  # None until the user says
    ways: tuple[Way, ...]  # those that the format allows


@dataclass
class Account:
    """`notices` say what was done. `warnings` are doubts and guesses, which also go with the results."""

    place: int = 0  # among the files that are joined
    name: str = ""  # the file's, where there are several
    sheets: tuple[str, ...] = ()  # empty for text
    sheet: str | None = None
    rows_read: int = 0
    rows_selected: int = 0  # by `where`
    notices: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    guesses: dict[Message, Question] = field(default_factory=dict)
    rows_left_out: set[int] = field(default_factory=set)  # by a format, as totals
    units: dict[int, str | Message] = field(default_factory=dict)  # by position, as read or converted
    splits: dict[str, Split] = field(default_factory=dict)  # by header
    relevant: set[str] = field(default_factory=set)  # the fields of `TableFile` that bear on this file
    totals: dict[Message | str, dict[int, float]] = field(default_factory=dict)  # each series read, by year

    def about(self, text: Message) -> Message:
        return Message("File “{file}”. {message}", file=self.name, message=text) if self.name else text

    def note(self, notice: Message) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def warn(self, warning: Message) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)
