"""The subcommands of `kayar`, one module each. None but `serve` loads Dash.

An analysis has `OPTIONS`, a class from `callbacks/analyses/`, and `analyse(options)`, which returns a
`Result` and leaves standard output alone. `simulate` has `OPTIONS` and `run(options)`. The others have
`add_arguments(parser)` and `run(arguments)`.
"""

from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from kayar.commands.output import Result

if TYPE_CHECKING:
    from callbacks.options import Options

ANALYSES = {
    "policy": "find the measures that raise income most, within a manager's goals",
    "fit": "fit the fleet model to a series file",
    "vpa": "run a cohort analysis of catch at age",
    "octopus": "compare closures and minimum sizes",
    "wind": "fit a production model that depends on the wind",
    "production": "assess a single stock with a production model",
    "flexibility": "compare flexible and narrow fleets",
}
COMMANDS = {
    "serve": "open the dashboard (the default)",
    "simulate": "run the fleet model and write a series file",
    **ANALYSES,
    "worker": "run background jobs for servers that share a Redis",
}


def load(name: str) -> ModuleType:
    return import_module(f"{__name__}.{name}")


def analyse(options: "Options") -> Result:
    """The analysis that these options belong to, with what every result adds to its own values."""
    result = load(options.command).analyse(options)
    values, warnings = dict(result.values), list(options.warnings)
    if files := getattr(options, "tables_read", ()):
        from kayar.commands.table_account import reading_of  # the list of commands loads no reader

        values["reading"] = reading_of(files)
        warnings += [text for text in values["reading"]["guesses"] if text not in map(str, result.warnings)]
    return replace(result, values=values | ({"warnings": [*result.warnings, *warnings]} if warnings else {}))
