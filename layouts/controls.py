"""Controls as plain data. `components` turns them into Mantine widgets; briefs list them as settings.

A control's `field` is a path into the tab's state, such as "mortality" or "events.0.year". Labels are
already translated. The controls are redrawn when their `repr` changes, so values stay out of it.
"""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from layouts.language import language, number, tr, whole

Options = Mapping[Any, str]  # a state value (text, number, bool or None) and its label


@dataclass(frozen=True)
class Input:
    field: str
    label: str
    _: KW_ONLY
    help: str = ""
    action: str = ""  # if set, a change calls this action with the value and leaves the field alone
    fallback: Any = dataclasses.field(default=None, repr=False)  # shown while the field is None

    @property
    def full_label(self) -> str:
        """The label as it reads away from the control."""
        return self.label

    def in_words(self, value: Any) -> str:
        return tr("none") if value in (None, "") else str(value)


def _with_unit(digits: str, unit: str) -> str:
    if unit == "×":
        return f"×{digits}"
    is_joined = unit.startswith("%") and language() == "en"
    return f"{digits}{'' if is_joined else ' '}{unit}".strip()


@dataclass(frozen=True)
class Number(Input):
    unit: str = ""
    whole: bool = False
    empty: str = ""  # what an empty box means, such as "never"; without it the box needs a number
    part_of: str = ""  # the label of the slider above, if the box is a detail of it

    @property
    def full_label(self) -> str:
        return f"{self.part_of} · {self.label}" if self.part_of else self.label

    def in_words(self, value: Any) -> str:
        if value is None:
            return self.empty or tr("none")
        return _with_unit(whole(value) if self.whole else number(value, 6), self.unit)


@dataclass(frozen=True)
class Slider(Input):
    """A slider with a box, which takes any value that the state allows, on or off the slider's range."""

    low: float
    high: float
    step: float
    unit: str = ""
    paper: float | None = None  # marked on the track
    paper_label: str = ""  # in place of "as published"

    def in_words(self, value: Any) -> str:
        digits = whole(value) if isinstance(value, int) and not self.unit else number(value, 4)
        return _with_unit(digits, self.unit)


@dataclass(frozen=True)
class Choice(Input):
    options: Options
    buttons: bool = False  # side by side, for two or three short options

    def in_words(self, value: Any) -> str:
        return self.options.get(value, str(value))


@dataclass(frozen=True)
class Several(Input):
    options: Options
    empty: str = ""  # what no selection means, such as "all stocks"
    ticks: bool = False  # tick boxes in place of a list that drops down

    def in_words(self, value: Any) -> str:
        return (
            " · ".join(self.options.get(item, str(item)) for item in value or ()) or self.empty or tr("none")
        )


@dataclass(frozen=True)
class Switch(Input):
    def in_words(self, value: Any) -> str:
        return tr("yes") if value else tr("no")


@dataclass(frozen=True)
class TextBox(Input):
    pass


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    kind: Literal["number", "text", "tick"] = "number"
    editable: bool = True
    options: Sequence[str] = ()  # the only texts that a cell may hold


@dataclass(frozen=True)
class Grid(Input):
    """An editable table. Its value is a list of rows, each a dict by column key; a blank is None."""

    columns: Sequence[Column]

    def in_words(self, value: Any) -> str:
        return "; ".join(
            " · ".join(_cell(row.get(column.key)) for column in self.columns) for row in value or ()
        )


def _cell(value: object) -> str:
    return number(value, 6) if value is None or isinstance(value, float) else str(value)


@dataclass(frozen=True)
class Upload(Input):
    """Opens the table preview. The field holds an `UploadedTable` or None; see `Tab.uploads`."""

    empty: str = ""  # what is shown without a file, such as "the paper's series"

    @property
    def full_label(self) -> str:
        return tr("Data")

    def in_words(self, value: Any) -> str:
        if value is None:
            return self.empty or tr("none")
        return " + ".join(map(_file_name, [value, *value.get("joined", ())]))


def _file_name(file: Mapping[str, Any]) -> str:
    """With the sheet and the rows that were picked from it."""
    details = ", ".join(filter(None, (file.get("sheet"), *(picked for _, picked in file.get("where", ())))))
    return f"{file['name']} ({details})" if details else str(file["name"])


@dataclass(frozen=True)
class Button:
    """Calls one of the tab's actions. With `file`, it asks for a file and passes it as the argument.

    With `source`, the name of another tab, the argument is that tab's values: empty if it was never opened.
    """

    label: str
    action: str
    argument: Any = None
    _: KW_ONLY
    look: Literal["plain", "main", "quiet"] = "plain"
    disabled: bool = False
    file: bool = False
    source: str = ""


@dataclass(frozen=True)
class Note:
    text: str


@dataclass(frozen=True)
class Row:
    """Controls side by side."""

    controls: Sequence["Control"]


@dataclass(frozen=True)
class Group:
    title: str
    controls: Sequence["Control"]
    folded: bool | None = None  # None: always open. True: starts folded. False: starts open.
    key: str = ""  # tells groups apart when their titles change or repeat


Control = Input | Button | Note | Row | Group


def inputs(controls: Sequence[Control], heading: str = "") -> Iterator[tuple[str, Input]]:
    """Every input, with the title of the group that it is in."""
    for control in controls:
        if isinstance(control, Input):
            yield heading, control
        elif isinstance(control, Group):
            yield from inputs(control.controls, control.title)
        elif isinstance(control, Row):
            yield from inputs(control.controls, heading)


def value_of(control: Input, values: Mapping[str, Any]) -> Any:
    """What the control shows, given the state as JSON values."""
    value: Any = values
    for step in control.field.split("."):
        if isinstance(value, list):
            value = value[int(step)] if int(step) < len(value) else None
        elif value is not None:
            value = value.get(step)
    value = control.fallback if value is None else value
    if isinstance(control, Slider) and isinstance(value, float) and float(f"{value:.8g}") != value:
        return float(
            f"{value:.3g}" if abs(value) < 100 else round(value)
        )  # computed, so too long for the box
    return value
