"""A command's flags and --help, from its declared options."""

import argparse
from typing import Any

from callbacks.options import Option, Options, Spaced, Switch
from callbacks.options.lines import ESCAPED, unescaped

__all__ = ["add_options", "unescaped"]


class _Entry(argparse.Action):
    """Keeps every option in one list, in order and unread, for `Options.from_command`."""

    def __init__(self, declared: Option, **settings: Any) -> None:
        super().__init__(**settings)
        self.declared = declared

    def __call__(self, parser: Any, namespace: argparse.Namespace, given: Any, flag: Any = None) -> None:
        if isinstance(self.declared.kind, Switch):
            values = [True]
        elif self.declared.positional:
            values = given if isinstance(given, list) else [given]
        else:
            values = [given]
        namespace.entries = [*namespace.entries, *((self.declared.name, value) for value in values)]


def add_options(parser: argparse.ArgumentParser, options: type[Options], *, with_json: bool) -> None:
    parser.set_defaults(entries=[])
    if with_json:
        parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    parser.add_argument(ESCAPED, action="store_true", help=argparse.SUPPRESS)
    groups: dict[str, Any] = {"": parser}
    for declared in options.declared.values():
        if declared.heading not in groups:
            title, _, about = declared.heading.partition("\n\n")
            groups[declared.heading] = parser.add_argument_group(title, about or None)
        groups[declared.heading].add_argument(
            declared.name if declared.positional else declared.flag,
            action=_Entry,
            declared=declared,
            nargs=_count(declared),
            default=argparse.SUPPRESS,
            metavar=declared.kind.metavar or None,
            help=_help(declared).replace("%", "%%"),
        )


def _count(declared: Option) -> int | str | None:
    if declared.positional:
        return "*" if declared.repeats else None if declared.required else "?"
    return 0 if isinstance(declared.kind, Switch) else "+" if isinstance(declared.kind, Spaced) else None


def _help(declared: Option) -> str:
    default = declared.written(declared.default)
    notes = [declared.unit, default and f"default: {default}", "needed" * declared.required]
    notes.append(
        "it may repeat" * (declared.repeats and not declared.positional and "repeat" not in declared.help)
    )
    return f"{declared.help} ({'; '.join(filter(None, notes))})" if any(notes) else declared.help
