"""The subcommands of `kayar`, one module each. None but `serve` loads Dash.

Each has `add_arguments(parser)`. An analysis then has `analyse(arguments)`, which returns a `Result` and
leaves standard output alone. Any other command has `run(arguments)`.
"""

from importlib import import_module
from types import ModuleType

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
