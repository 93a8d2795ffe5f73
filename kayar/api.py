"""What `import kayar` offers."""

import argparse
import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

import pandas as pd

from data.fleet import files
from data.validation import validated
from engine.fleet import simulation
from engine.fleet.model.scenario import Scenario
from engine.fleet.results.run import Run
from engine.fleet.results.tables import columns
from engine.messages import InputError, not_one_of
from kayar import commands
from kayar.commands.output import plain, warn

_Path = str | os.PathLike[str]
_Table = _Path | pd.DataFrame


class Results:
    """A run of the fleet model, from `simulate`. Its numbers are synthetic, and are not a forecast."""

    def __init__(self, finished: Run) -> None:
        self._run = finished

    def table(self, by: str = "series", *, yearly: bool = False) -> pd.DataFrame:
        """A row for each time and each "stock", "stratum", "tactic", "strategy", "choice" or "series".

        A choice is a strategy's tactic, and a series is a stratum's stock. For the bundled models, biomass
        and catch are in tonnes, cpue in kg a trip, and money in FCFA.
        """
        table = pd.DataFrame(columns(self._run, by, yearly))
        table.attrs["origin"] = f"synthetic: simulated with {self._run.model.id}, not observed"
        return table

    def __repr__(self) -> str:
        first, last = self._run.years[[0, -1]]
        return f"<synthetic results of {self._run.model.id}, {first}–{last}>"


def simulate(
    scenario: _Path | Iterable[Mapping[str, Any]] = "baseline",
    *,
    model: _Path = files.DEFAULT_MODEL,
    until: int | None = None,
    hold_shares: bool = False,
) -> Results:
    """Run the fleet model to the end of the year `until`.

    `scenario` is a preset's name, a scenario file, or events as that file lists them; `model` is a bundled
    model's name or a model file. With `hold_shares`, units keep the baseline's tactic shares.
    """
    fishery = files.load_model(model)
    if isinstance(scenario, str | os.PathLike):
        events = files.load_scenario(scenario, fishery)
    else:
        events = validated(Scenario, {"events": list(scenario)}, "scenario")
    return Results(simulation.simulate(fishery, events, until, hold_shares=hold_shares))


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError("{problem}.", problem=message)


def run(command: str, table: _Table | Sequence[_Table] | None = None, /, **options: Any) -> dict[str, Any]:
    """What `kayar COMMAND TABLE --json` gives, as a dict: `run("wind", fit_to="catch", wind=5.5)`.

    `table` is a file or a DataFrame, or a list of them to be joined on the year. An option is True for a bare
    flag, a tuple for values with commas between them, a list for a flag that repeats, and a dict for one that
    takes NAME=VALUE: `where={"stock": "grouper"}`. Any thread may call this.
    """
    if command not in commands.ANALYSES:
        raise not_one_of(command, commands.ANALYSES)
    module = commands.load(command)
    parser = _Parser(
        allow_abbrev=False, add_help=False
    )  # the one statement of each option's type and default
    module.add_arguments(parser)
    tables: list[Any] = [] if table is None else list(table) if isinstance(table, list | tuple) else [table]
    with tempfile.TemporaryDirectory() as folder:
        words, paths = [], []
        for number, each in enumerate(tables, 1):
            if isinstance(each, pd.DataFrame):
                words.append(f"--decimal={number}:point")
                each = _saved(each, Path(folder, f"table{number if len(tables) > 1 else ''}.csv"))
            paths.append(os.fspath(each))
        for name, value in options.items():
            if isinstance(value, pd.DataFrame):  # weights, or M
                value = _saved(value, Path(folder, f"{name}.csv"))
            words += _flags(name, value)
        result = module.analyse(parser.parse_args([*words, "--", *paths] if paths else words))
    warn(result.warnings)
    return plain(result.values)


def _saved(frame: pd.DataFrame, path: Path) -> Path:
    frame.to_csv(path, index=any(frame.index.names))
    return path


def _flags(name: str, value: Any) -> list[str]:
    flag = "--" + name.rstrip("_").replace("_", "-")  # "raise" is a keyword, so it is written "raise_"
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    if isinstance(value, Mapping):
        lists = {key: each if isinstance(each, list) else [each] for key, each in value.items()}
        return [f"{flag}={key}={item}" for key, items in lists.items() for item in items]
    if isinstance(value, list):
        return [word for item in value for word in _flags(name, item)]
    return [f"{flag}={','.join(map(str, value)) if isinstance(value, tuple) else value}"]
