"""An option's declaration."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from callbacks.options.kinds import Kind, Named, is_sequence, word_for

Entry = tuple[str, Any]  # an option's name and one value, as a command line gives them
Condition = Mapping[str, tuple[Any, ...]]
_SAME: Any = object()


def when(**values: Any) -> Condition:
    """Holds if any of these options has its value. A tuple lists several values, and True stands for any."""
    return {name: _as_tuple(wanted) for name, wanted in values.items()}


def _as_tuple(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


@dataclass(frozen=True, eq=False)
class Option:
    """`option` explains the fields. The class that declares it gives it its name and heading."""

    kind: Kind
    default: Any
    help: str
    unit: str
    advised: Any
    repeats: bool
    required: bool
    positional: bool
    needs: Condition
    warns: bool
    unless: tuple[str, ...]
    section: str
    tab: str | bool
    percent: bool
    name: str = ""
    heading: str = ""

    @property
    def flag(self) -> str:
        return "--" + self.name.rstrip("_").replace("_", "-")

    @property
    def label(self) -> str:
        return self.kind.metavar if self.positional else self.flag

    def written(self, value: Any) -> str:
        """A default, for --help and the manual. Empty if there is nothing to say."""
        if value is None or isinstance(value, bool):
            return "on" if value else ""
        return " ".join(map(self.kind.write, value)) if self.repeats else self.kind.write(value)

    def values_in(self, given: Any) -> list[Any]:
        """What Python gives, as one value for each time that the flag would be written."""
        if given is None or given is False:
            return []
        if isinstance(given, Mapping):
            return [value for pair in given.items() for value in self._named(*pair)]
        if not is_sequence(given):
            return [given]
        items = list(given)
        if self.repeats and not (items and self._is_one_value(given, items[0])):
            return [value for item in items for value in (self.values_in(item) if _is_dict(item) else [item])]
        return items if len(items) == 1 and isinstance(given, list) else [given]

    def _is_one_value(self, given: Any, first: Any) -> bool:
        """("a", "b") and [7, 2] are the parts of one value. ["a,b", "c,d"] and [(7, 2), (1, 1)] are two."""
        if not self.kind.is_compound or is_sequence(first) or _is_dict(first):
            return False
        return isinstance(given, tuple) or not isinstance(first, str)

    def _named(self, name: object, value: Any) -> list[Any]:
        if isinstance(self.kind, Named):
            several = isinstance(value, list) and not self.kind.value.is_compound
            return [(str(name), each) for each in (value if several else [value])]
        return [f"{name}={word_for(each)}" for each in (value if isinstance(value, list) else [value])]


def _is_dict(value: object) -> bool:
    return isinstance(value, Mapping)


def option(
    kind: Kind,
    default: Any,
    help: str,
    *,
    unit: str = "",
    advised: Any = _SAME,
    repeats: bool = False,
    required: bool = False,
    positional: bool = False,
    needs: Condition | None = None,
    warns: bool = False,
    unless: str | tuple[str, ...] = (),
    section: str = "",
    tab: str | bool = True,
    percent: bool = False,
) -> Any:
    """Declare an option, as an attribute of an `Options` class.

    default: the command's, and `kayar.run`'s. Once released it never changes.
    advised: the default of the tab and of the typed function, where it is another.
    required, positional: it must be given; it is a bare word, with no flag.
    repeats: the flag may be given several times, and the value is a tuple.
    needs: a `when(…)` without which the option does nothing. A command is refused, and a tab drops the value.
    unless: other options, beside any of which this one does nothing. It is refused or dropped likewise.
    warns: a released command went on in those cases, so it still does, with a warning.
    section: the `Section` option to whose sections this one belongs.
    tab: the name of the tab's field, if it is not the option's; False if the tab has no such field.
    percent: the tab's field holds 100 times the value.
    """
    return Option(
        kind,
        default,
        help,
        unit=unit,
        advised=default if advised is _SAME else advised,
        repeats=repeats,
        required=required,
        positional=positional,
        needs=needs or {},
        warns=warns,
        unless=_as_tuple(unless),
        section=section,
        tab=tab,
        percent=percent,
    )
