"""The `kayar` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from engine.messages import InputError

# Each is a module of callbacks.commands with `add_arguments(parser)` and `run(arguments)`.
_COMMANDS = {
    "serve": "open the dashboard (the default)",
    "simulate": "run the fleet model and write a series file",
    "fit": "fit the fleet model to a series file",
    "vpa": "run a cohort analysis of catch at age",
    "octopus": "compare closures and minimum sizes",
    "wind": "fit a production model that depends on the wind",
    "production": "assess a single stock with a production model",
    "flexibility": "compare flexible and narrow fleets",
    "worker": "run fits for servers that share a Redis",
}


def _parse(words: list[str]) -> argparse.Namespace:
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words = ["serve", *words]
    parser = argparse.ArgumentParser(prog="kayar", description="Explore fishery management scenarios.")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if name == words[0]:  # only the chosen command pays for its imports
            module = import_module(f"callbacks.commands.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run, load_app=_load_app)
    return parser.parse_args(words)


def _load_app() -> object:
    from app import server

    return server


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # redirected on Windows, it would refuse "α" or "−"
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    try:
        arguments = _parse(list(sys.argv[1:] if argv is None else argv))
        arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"kayar: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # `kayar simulate | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
