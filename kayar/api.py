"""What `import kayar` offers, with the typed functions of `functions.py`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from data.fleet import files
from data.validation import validated
from engine.fleet import simulation
from engine.fleet.model.scenario import Scenario
from engine.fleet.results.run import Run
from engine.fleet.results.tables import columns
from engine.messages import not_one_of
from kayar import commands
from kayar.commands.output import plain
from kayar.results import analysed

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


def run(command: str, table: _Table | Sequence[_Table] | None = None, /, **options: Any) -> dict[str, Any]:
    """What `kayar COMMAND TABLE --json` gives, as a dict: `run("wind", fit_to="catch", wind=5.5)`.

    It has the command's defaults, where the typed functions have the tabs'. `table` is a file or a DataFrame,
    or a list of them to be joined on the year. An option is True for a bare flag, a list for several values,
    and a dict for NAME=VALUE: `where={"stock": "grouper"}`. Any thread may call this.
    """
    if command not in commands.ANALYSES:
        raise not_one_of(command, commands.ANALYSES)
    declared = commands.load(command).OPTIONS
    options.pop("json", None)
    if table is not None:
        options["table"] = table
    return plain(analysed(declared, lambda: declared.from_command(declared.entries_in(options))).values)
