"""Kayar for notebooks and scripts. The names in `__all__` are the whole public API; see docs/notebooks.md."""

import argparse
import contextlib
import io
import json
import os
import sys
import tempfile
from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

import pandas as pd

# A notebook's folder comes first on the path, and may hold a `data` or an `engine` of its own.
sys.path.insert(0, str(Path(__file__).parent))
try:
    from callbacks import commands as _commands
    from data import fleet_files as _files
    from data.validation import validated as _validated
    from engine.fleet import results as _results
    from engine.fleet import scenario as _scenario
    from engine.fleet import simulation as _simulation
    from engine.messages import InputError
    from engine.messages import not_one_of as _not_one_of
finally:
    del sys.path[0]

__all__ = ["InputError", "Results", "run", "simulate"]

_Path = str | os.PathLike[str]
_ANALYSES = ("fit", "vpa", "octopus", "wind", "production", "flexibility")


class Results:
    """A run of the fleet model, from `simulate`. Its numbers are synthetic, and are not a forecast."""

    def __init__(self, finished: _results.Run) -> None:
        self._run = finished

    def table(self, by: str = "series", *, yearly: bool = False) -> pd.DataFrame:
        """A row for each time and each "stock", "stratum", "tactic", "strategy", "choice" or "series".

        A choice is a strategy's tactic, and a series is a stratum's stock. For the bundled models, biomass
        and catch are in tonnes, cpue in kg a trip, and money in FCFA.
        """
        table = self._run.table(by, yearly)
        table.attrs["origin"] = f"synthetic: simulated with {self._run.model.id}, not observed"
        return table

    def __repr__(self) -> str:
        first, last = self._run.years[[0, -1]]
        return f"<synthetic results of {self._run.model.id}, {first}–{last}>"


def simulate(
    scenario: _Path | Iterable[Mapping[str, Any]] = "baseline",
    *,
    model: _Path = _files.DEFAULT_MODEL,
    until: int | None = None,
    hold_shares: bool = False,
) -> Results:
    """Run the fleet model to the end of the year `until`.

    `scenario` is a preset's name, a scenario file, or events as that file lists them; `model` is a bundled
    model's name or a model file. With `hold_shares`, units keep the baseline's tactic shares.
    """
    fishery = _files.load_model(model)
    if isinstance(scenario, str | os.PathLike):
        events = _files.load_scenario(scenario, fishery)
    else:
        events = _validated(_scenario.Scenario, {"events": list(scenario)}, "scenario")
    return Results(_simulation.simulate(fishery, events, until, hold_shares=hold_shares))


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError("{problem}.", problem=message)


def run(command: str, table: _Path | pd.DataFrame | None = None, /, **options: Any) -> dict[str, Any]:
    """What `kayar COMMAND TABLE --json` gives, as a dict: `run("wind", fit_to="catch", wind=5.5)`.

    An option is True for a bare flag, a tuple for values with commas between them, and a list for a flag
    that repeats. Standard output is borrowed meanwhile, so call this from one thread at a time.
    """
    if command not in _ANALYSES:
        raise _not_one_of(command, _ANALYSES)
    module = import_module(f"{_commands.__name__}.{command}")
    parser = _Parser(allow_abbrev=False, add_help=False)
    module.add_arguments(parser)
    words = ["--json", *(word for name, value in options.items() for word in _flags(name, value))]
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as printed:
        if isinstance(table, pd.DataFrame):
            frame, table = table, Path(folder, "table.csv")
            frame.to_csv(table, index=any(frame.index.names))
            words.insert(0, "--decimal=point")
        module.run(parser.parse_args(words if table is None else [*words, "--", os.fspath(table)]))
    return json.loads(printed.getvalue())


def _flags(name: str, value: Any) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    if isinstance(value, list):
        return [word for item in value for word in _flags(name, item)]
    return [f"{flag}={','.join(map(str, value)) if isinstance(value, tuple) else value}"]
