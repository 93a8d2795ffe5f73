"""The `kayar` command."""

import argparse
import codecs
import io
import os
import sys
from collections.abc import Sequence

import kayar
from data.paths import as_text
from engine.messages import InputError
from kayar import commands
from kayar.commands.output import print_result


def parse(words: list[str]) -> argparse.Namespace:
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words = ["serve", *words]
    parser = argparse.ArgumentParser(prog="kayar", description="Explore fishery management scenarios.")
    parser.add_argument("--version", action="version", version=f"kayar {kayar.__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in commands.COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if name == words[0]:  # only the chosen command pays for its imports
            words = _prepare(subparser, name, words)
    return parser.parse_args(words)


def _prepare(parser: argparse.ArgumentParser, name: str, words: list[str]) -> list[str]:
    """Give the parser this command's flags, and return the words that it is to read."""
    module = commands.load(name)
    if not hasattr(module, "OPTIONS"):
        module.add_arguments(parser)
        return words
    from kayar.commands import parsing  # it loads NumPy, which `serve` must not do yet

    parsing.add_options(parser, module.OPTIONS, with_json=name in commands.ANALYSES)
    return parsing.unescaped(words)


def _run(arguments: argparse.Namespace) -> None:
    module = commands.load(arguments.command)
    if not hasattr(module, "OPTIONS"):
        module.run(arguments)
    elif arguments.command in commands.ANALYSES:
        print_result(commands.analyse(module.OPTIONS.from_command(arguments.entries)), as_json=arguments.json)
    else:
        module.run(module.OPTIONS.from_command(arguments.entries))


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # redirected on Windows, it would refuse "α" or "−"
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    if isinstance(sys.stderr, io.TextIOWrapper) and codecs.lookup(sys.stderr.encoding).name == "ascii":
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")  # the C locale
    try:
        _run(parse([as_text(word) for word in (sys.argv[1:] if argv is None else argv)]))
        sys.stdout.flush()
    except InputError as error:
        print(f"kayar: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # `kayar simulate | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
