"""A checked set of values for one analysis's options, from a command, a Python call or a tab."""

import keyword
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, ClassVar, Self

from callbacks.options.declaring import Condition, Entry, Option
from callbacks.options.kinds import Named, Section, is_frame, is_sequence, refusal
from engine.messages import InputError


class Options:
    """The values of an analysis's options, as attributes.

    A subclass names its `command`. Its bases are groups of options, whose docstrings head them in --help.
    """

    command: ClassVar[str]
    declared: ClassVar[dict[str, Option]]

    def __init_subclass__(cls) -> None:
        cls.declared = {}
        for group in cls.__mro__:
            heading = "" if "command" in vars(group) else group.__doc__ or ""
            for name, value in vars(group).items():
                if isinstance(value, Option):
                    cls.declared.setdefault(name, replace(value, name=name, heading=heading))

    def __init__(self, entries: Iterable[Entry] = (), advice: Mapping[str, Any] | None = None) -> None:
        """Each value is checked, but not how they go together: use one of the `from_` methods."""
        self.entries = tuple(self._checked(entries))  # in the order given
        self.given = frozenset(name for name, _ in self.entries)
        self.advice = dict(advice or {})  # the values that stand in place of defaults
        self.warnings: list[str] = []
        self._arguments: Mapping[str, Any] | None = None  # of a typed function
        for name, declared in self.declared.items():
            setattr(self, name, self.advice.get(name, declared.default))
        for name in self.given:
            values = [value for each, value in self.entries if each == name]
            setattr(self, name, tuple(values) if self.declared[name].repeats else values[-1])

    @classmethod
    def from_command(cls, entries: Iterable[Entry]) -> Self:
        """With the command's defaults."""
        asked = cls(entries)
        idle = [name for name in asked._idle() if asked._only_warns(cls.declared[name])]
        kept = asked._without(*idle)
        kept._refuse_idle()
        for declared in (cls.declared[name] for name in idle):
            reason = (
                f"without {cls.needed_by(declared)}" if declared.needs else f"with {asked._rival(declared)}"
            )
            kept.warnings.append(f"{declared.flag} has no effect {reason}.")
        return kept

    @classmethod
    def from_python(cls, values: Mapping[str, Any]) -> Self:
        """With the tab's defaults. None, or False for a switch, turns such a default off."""
        entries = list(cls.entries_in(values))
        advice = {name: value for name, value in cls.advised(values).items() if name not in values}
        options = cls(entries, advice)
        while idle := list(filter(options._is_default, options._idle())):
            options = options._without(idle[0])
        options._refuse_idle()
        options._arguments = values
        return options

    @classmethod
    def from_tab(cls, values: Mapping[str, Any], more: Iterable[Entry] = ()) -> Self:
        """Without the values that are defaults or do nothing at present. `more` follows, in its order."""
        changed = {
            name: values[name]
            for name, declared in cls.declared.items()
            if name in values and values[name] != declared.default
        }
        options = cls([*cls.entries_in(changed), *more])
        while idle := options._idle():
            options = options._without(idle[0])
        return options

    @classmethod
    def advised(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """The tab's defaults, where they are not the command's. A subclass may suit them to `values`."""
        return {name: each.advised for name, each in cls.declared.items() if each.advised != each.default}

    @classmethod
    def entries_in(cls, values: Mapping[str, Any]) -> Iterator[Entry]:
        """Python's arguments in their order, but for sections given as dicts, which come last."""
        sections: list[tuple[str, Mapping[str, Any]]] = []
        for key, given in values.items():
            declared = cls._named(key)
            if isinstance(declared.kind, Section):
                for item in given if is_sequence(given) else [given] * bool(given):
                    if isinstance(item, Mapping):
                        sections.append((declared.name, item))
                    else:
                        yield declared.name, item
            else:
                yield from ((declared.name, value) for value in declared.values_in(given))
        for name, section in sections:
            yield name, True
            for key, value in cls.entries_in(section):
                if cls.declared[key].section != name:
                    raise refusal(f"{cls.declared[key].flag} cannot stand inside {cls.declared[name].flag}.")
                yield key, value

    def is_open(self, name: str) -> bool:
        """Whether this is a typed function's call, which left the option to the tab's default."""
        return self._arguments is not None and name not in self._arguments

    def advise(self, **values: Any) -> None:
        """Set those of the tab's defaults that depend on the data. A command keeps its own."""
        for name in filter(self.is_open, values):
            self.advice[name] = values[name]
            setattr(self, name, values[name])

    def section_entries(self, section: str) -> list[list[Entry]]:
        """The entries that come before the first such section, and then those of each."""
        found: list[list[Entry]] = [[]]
        for name, value in self.entries:
            if name == section:
                found.append([])
            elif self.declared[name].section == section:
                found[-1].append((name, value))
        return found

    @classmethod
    def needed_by(cls, declared: Option) -> str:
        def wording(other: Option, value: Any) -> str:
            if other.positional:
                return "a file"
            return other.flag if value is True else f"{other.flag} {value}"

        pairs = ((cls.declared[name], value) for name, wanted in declared.needs.items() for value in wanted)
        return " or ".join(wording(other, value) for other, value in pairs)

    @classmethod
    def _named(cls, key: str) -> Option:
        name = key.rstrip("_").replace("-", "_")
        name += "_" * keyword.iskeyword(name)
        if name not in cls.declared:
            near = "".join(f" Did you mean {each}?" for each in get_close_matches(name, cls.declared, 1))
            raise refusal(f"{cls.command} has no option “{key}”.{near}")
        return cls.declared[name]

    def _checked(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """A second value that would take the place of the first is refused."""
        seen: dict[tuple[str, int, str], Any] = {}
        opened: dict[str, int] = {}
        for name, given in entries:
            declared = self.declared[name]
            try:
                value = declared.kind.read(given)
            except InputError as error:
                raise refusal(f"{declared.label}: {error}.") from None
            if isinstance(declared.kind, Section):
                opened[name] = opened.get(name, 0) + 1
            is_keyed = declared.repeats and isinstance(declared.kind, Named) and not declared.kind.later_wins
            if is_keyed or not declared.repeats:
                place = (name, opened.get(declared.section, 0), value[0] if is_keyed else "")
                if place in seen and (is_frame(value) or seen[place] != value):
                    about = f" for “{place[2]}”" * bool(place[2])
                    raise refusal(f"{declared.label} is given more than once{about}, and takes one value.")
                if place in seen:
                    continue
                seen[place] = value
            if value is not False:
                yield name, value

    def _without(self, *names: str) -> Self:
        advice = {name: value for name, value in self.advice.items() if name not in names}
        return type(self)((entry for entry in self.entries if entry[0] not in names), advice)

    def _is_default(self, name: str) -> bool:
        """Left to the tab's default, or given as the value that a function's signature shows."""
        declared = self.declared[name]
        is_plain = declared.default is not None and declared.default == declared.advised
        return name in self.advice or (
            is_plain and not declared.repeats and getattr(self, name) == declared.default
        )

    def _idle(self) -> list[str]:
        """The options that are set and do nothing: first those whose `needs` fail, then those replaced."""
        in_use = [each for name, each in self.declared.items() if name in self.given or name in self.advice]
        unmet = [each.name for each in in_use if each.needs and not self._holds(each.needs)]
        return list(dict.fromkeys([*unmet, *(each.name for each in in_use if self._rival(each))]))

    def _rival(self, declared: Option) -> str:
        """The option that was given and leaves this one idle, if any."""
        return next((self.declared[name].label for name in declared.unless if name in self.given), "")

    def _only_warns(self, declared: Option) -> bool:
        """Where an option has both `needs` and `unless`, a release went on only without the first."""
        return declared.warns and not (declared.needs and self._holds(declared.needs))

    def _holds(self, condition: Condition) -> bool:
        def holds(name: str, value: Any) -> bool:
            if value is True:
                return name in self.given or bool(self.advice.get(name))
            return getattr(self, name) == value

        return any(holds(name, value) for name, wanted in condition.items() for value in wanted)

    def _refuse_idle(self) -> None:
        for declared in self.declared.values():
            if declared.required and declared.name not in {*self.given, *self.advice}:
                raise refusal(f"{declared.label} is needed: {declared.help}.")
        for declared in (self.declared[name] for name in self._idle()):
            if declared.needs and not self._holds(declared.needs):
                raise refusal(f"{declared.label} needs {self.needed_by(declared)}.")
            raise refusal(f"Give {self._rival(declared)} or {declared.label}, but not both.")
