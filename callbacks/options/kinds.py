"""The kinds of value that an option takes. Each reads a word or a Python value, and writes a word."""

import math
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import reduce
from operator import or_
from types import GenericAlias
from typing import Annotated, Any, Literal

from pydantic import Field

from callbacks.uploads import Stored, UploadedTable
from data.paths import as_text
from engine.messages import InputError

_MAX_ITEMS = 100  # of a list in a tab's state
_SHOWN_CHARACTERS = 60


def refusal(sentence: str) -> InputError:
    """For the command line and Python, which speak English alone. A tab's state is checked before this."""
    return InputError("{problem}", problem=sentence)


def is_frame(value: object) -> bool:
    """Asked without importing pandas, which a command has no need to load."""
    return hasattr(value, "columns") and hasattr(value, "to_csv")


def is_sequence(value: object) -> bool:
    """A list, tuple, range, array or Series."""
    is_single = isinstance(value, str | bytes | Mapping | Stored) or is_frame(value)
    return isinstance(value, Iterable) and not is_single and getattr(value, "ndim", 1) > 0


def word_for(value: object) -> str:
    """A number keeps every digit, and a sequence gets commas."""
    if isinstance(value, Iterable) and is_sequence(value):
        return ",".join(map(word_for, value))
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def several_of(field_type: Any) -> Any:
    return Annotated[GenericAlias(tuple, (field_type, ...)), Field(max_length=_MAX_ITEMS)]


class Kind:
    metavar = ""  # stands for the value in --help
    expected = ""  # ends the sentence "… is not"
    hint = "str"  # the Python argument's type
    is_compound = False  # whether one value has several parts

    def read(self, value: Any) -> Any:
        raise NotImplementedError

    def write(self, value: Any) -> str:
        return word_for(value)

    def field_type(self) -> Any:
        """The pydantic type of a tab's field that holds such a value."""
        return str

    def wrong(self, value: object) -> InputError:
        return refusal(f"“{word_for(value)[:_SHOWN_CHARACTERS]}” is not {self.expected}")


class Switch(Kind):
    """A bare flag."""

    expected, hint = "True or False", "bool"

    def read(self, value: Any) -> bool:
        if is_sequence(value) or value not in (True, False):
            raise self.wrong(value)
        return bool(value)

    def field_type(self) -> Any:
        return bool


class Section(Switch):
    """A bare flag that opens a section, such as a stage, to which the options after it belong.

    Python gives a dict of those options, or a list of dicts for several sections.
    """

    hint = "Mapping[str, Any] | Sequence[Mapping[str, Any]]"


class Number(Kind):
    hint, _noun = "float", "a number"

    def __init__(self, low: float = -math.inf, high: float = math.inf, metavar: str = "X") -> None:
        self.low, self.high, self.metavar = low, high, metavar
        bounds = f" from {low:.10g}" * math.isfinite(low) + f" to {high:.10g}" * math.isfinite(high)
        self.expected = self._noun + bounds

    def read(self, value: Any) -> Any:
        with suppress(TypeError, ValueError, OverflowError):
            if not (isinstance(value, bool) or is_sequence(value)):
                number = float(value)
                if math.isfinite(number) and self.low <= number <= self.high:
                    return number
        raise self.wrong(value)

    def field_type(self, scale: float = 1) -> Any:
        return Annotated[float, Field(ge=scale * self.low, le=scale * self.high)]


class Whole(Number):
    hint, _noun = "int", "a whole number"

    def __init__(self, low: int, high: int, metavar: str = "N") -> None:
        super().__init__(low, high, metavar)

    def read(self, value: Any) -> int:
        number = super().read(value)
        if not number.is_integer():
            raise self.wrong(value)
        return int(number)

    def field_type(self, scale: float = 1) -> Any:
        return Annotated[int, Field(ge=self.low, le=self.high)]


class OneOf(Kind):
    """One of some words, or of a StrEnum's members."""

    def __init__(self, words: Iterable[str], metavar: str = "") -> None:
        self._source, self.words = words, {str(word): word for word in words}
        self.metavar = metavar or "|".join(self.words)
        self.expected = f"one of: {', '.join(self.words)}"
        self.hint = f"Literal[{', '.join(map(repr, self.words))}]"

    def read(self, value: Any) -> Any:
        if not isinstance(value, str) or value.strip() not in self.words:
            raise self.wrong(value)
        return self.words[value.strip()]

    def field_type(self) -> Any:
        return self._source if isinstance(self._source, type) else Literal[tuple(self.words)]


class Text(Kind):
    """Any text. With `commas` it is a list, which Python may give as a sequence."""

    expected = "text"

    def __init__(self, metavar: str = "NAME", *, commas: bool = False, hint: str = "str") -> None:
        self.metavar, self.is_compound, self.hint = metavar, commas, hint

    def read(self, value: Any) -> str:
        if isinstance(value, bool | Mapping) or is_frame(value):
            raise self.wrong(value)
        return word_for(value)


class File(Kind):
    """A path, or the name of something bundled. A tab gives its stored file, whose name is printed."""

    expected, hint = "a file's path", "str | PathLike[str]"

    def __init__(self, metavar: str = "FILE") -> None:
        self.metavar = metavar

    def read(self, value: Any) -> Any:
        if not isinstance(value, str | os.PathLike | Stored):
            raise self.wrong(value)
        return value if isinstance(value, Stored) else as_text(os.fspath(value))

    def write(self, value: Any) -> str:
        return value.name if isinstance(value, Stored) else value

    def field_type(self) -> Any:
        return Stored


class Table(File):
    """A table's path, a DataFrame, or a tab's upload with the choices of its preview."""

    expected, hint = "a file's path or a DataFrame", "str | PathLike[str] | DataFrame"

    def read(self, value: Any) -> Any:
        return value if is_frame(value) else super().read(value)

    def field_type(self) -> Any:
        return UploadedTable


class Parts(Kind):
    """A tuple with one kind for each part, such as LOW,HIGH. `rest` gives the last parts' defaults."""

    is_compound = True

    def __init__(self, metavar: str, *parts: Kind, rest: tuple[Any, ...] = (), between: str = ",") -> None:
        self.metavar, self.parts, self.rest, self.between = metavar, parts, rest, between
        self.expected = f"of the form {metavar}"
        hints = [part.hint for part in parts]
        lengths = range(len(parts) - len(rest), len(parts) + 1)
        self.hint = " | ".join(f"tuple[{', '.join(hints[:length])}]" for length in lengths)

    def read(self, value: Any) -> tuple[Any, ...]:
        pieces = value.split(self.between, len(self.parts) - 1) if isinstance(value, str) else value
        given: list[Any] = list(pieces) if is_sequence(pieces) else [pieces]
        lacking = len(self.parts) - len(given)
        if not 0 <= lacking <= len(self.rest):
            raise self.wrong(value)
        given += self.rest[len(self.rest) - lacking :]
        return tuple(part.read(each) for part, each in zip(self.parts, given, strict=True))

    def write(self, value: Any) -> str:
        return self.between.join(part.write(each) for part, each in zip(self.parts, value, strict=True))

    def field_type(self) -> Any:
        return GenericAlias(tuple, tuple(part.field_type() for part in self.parts))


class Commas(Kind):
    """A tuple of any length, with commas between its values."""

    is_compound = True

    def __init__(self, item: Kind) -> None:
        self.item, self.metavar = item, f"{item.metavar},…"
        self.expected, self.hint = f"a list, each {item.expected}", f"{item.hint} | Sequence[{item.hint}]"

    def read(self, value: Any) -> tuple[Any, ...]:
        if isinstance(value, str):
            value = value.split(",") if value else []
        return tuple(map(self.item.read, value if is_sequence(value) else [value]))

    def field_type(self) -> Any:
        return several_of(self.item.field_type())


class Spaced(Commas):
    """The same, written as several words after one flag."""

    def __init__(self, item: Kind) -> None:
        super().__init__(item)
        self.metavar = item.metavar


class Named(Kind):
    """A pair, written NAME=VALUE. Python gives a dict.

    optional: a bare value is allowed, and has the name "".
    later_wins: a name may come twice, as where names are patterns that overlap.
    """

    is_compound = True

    def __init__(self, name: str, value: Kind, *, optional: bool = False, later_wins: bool = False) -> None:
        self.value, self.optional, self.later_wins = value, optional, later_wins
        self.metavar = (f"[{name}=]" if optional else f"{name}=") + value.metavar
        self.expected = f"of the form {self.metavar}"
        self.hint = f"Mapping[str, {value.hint}]" + f" | {value.hint}" * optional

    def read(self, value: Any) -> tuple[str, Any]:
        if isinstance(value, str):
            name, _, given = value.rpartition("=")
        elif isinstance(value, tuple) and len(value) == 2 and isinstance(value[0], str):
            name, given = value
        else:
            name, given = "", value
        if not (name or self.optional):
            raise self.wrong(value)
        return name, self.value.read(given)

    def write(self, value: Any) -> str:
        name, given = value
        return f"{name}=" * bool(name) + self.value.write(given)

    def field_type(self) -> Any:
        return GenericAlias(tuple, (str, self.value.field_type()))


class Either(Kind):
    """The first of these kinds that fits."""

    def __init__(self, *kinds: Kind, metavar: str = "") -> None:
        self.kinds, self.metavar = kinds, metavar or "|".join(kind.metavar for kind in kinds)
        self.expected = ", or ".join(kind.expected for kind in kinds)
        self.hint = " | ".join(kind.hint for kind in kinds)
        self.is_compound = any(kind.is_compound for kind in kinds)

    def read(self, value: Any) -> Any:
        for kind in self.kinds:
            with suppress(InputError):
                return kind.read(value)
        raise self.wrong(value)

    def field_type(self) -> Any:
        return reduce(or_, (kind.field_type() for kind in self.kinds))
