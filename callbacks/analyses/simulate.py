"""The options of `kayar simulate`. The Scenarios tab prints them, and saves its events as a file."""

from typing import Any

from callbacks.options import File, OneOf, Options, Switch, Text, Whole, option, when
from data.fleet.files import DEFAULT_MODEL, MODELS
from engine.fleet.model.fields import MAX_YEAR
from engine.fleet.model.presets import PRESETS
from engine.fleet.results.run import Quantity
from engine.fleet.results.tables import QUANTITIES

_QUANTITY = OneOf(Quantity, "QUANTITY")
_OF_A_QUANTITY = when(compare=True, attribute=True, ensemble=True)


def _part(name: str) -> Any:
    return option(Text("ID"), None, f"only this {name}", needs=_OF_A_QUANTITY)


class _Output(Options):
    """in place of the series file"""

    table: str | None = option(
        OneOf([by for by in QUANTITIES if by != "series"]), None, "results for each of these"
    )
    compare: Quantity | None = option(
        _QUANTITY,
        None,
        f"the baseline beside the scenario, for one of: {', '.join(Quantity)}",
        unless="table",
    )
    attribute: Quantity | None = option(
        _QUANTITY,
        None,
        "the same, with the part of the change that each event causes",
        unless=("table", "compare"),
    )
    ensemble: Quantity | None = option(
        _QUANTITY,
        None,
        "the same, with bands over a set of plausible models",
        unless=("table", "compare", "attribute"),
    )


class _Parts(Options):
    """the part of the fishery that a QUANTITY covers (default: all)"""

    stock: str | None = _part("stock")
    stratum: str | None = _part("stratum")
    tactic: str | None = _part("tactic")
    strategy: str | None = _part("strategy")
    artisanal: bool = option(Switch(), False, "leave out the industrial fleet", needs=_OF_A_QUANTITY)


class SimulateOptions(_Output, _Parts):
    command = "simulate"

    model: str = option(File("NAME|FILE"), DEFAULT_MODEL, f"a model file, or one of {', '.join(MODELS)}")
    scenario: str = option(File("NAME|FILE"), "baseline", f"a scenario file, or one of {', '.join(PRESETS)}")
    until: int | None = option(
        Whole(-100, MAX_YEAR, "YEAR"), None, "the last year (default: the scenario's, or the model's)"
    )
    yearly: bool = option(Switch(), False, "a row a year, not a row a step")
    hold_shares: bool = option(
        Switch(), False, "units keep the baseline's tactic shares", unless=("attribute", "ensemble")
    )
    members: str | None = option(
        File(), None, "the plausible models that came with a fitted model", needs=when(ensemble=True)
    )
    save_model: str | None = option(File(), None, "also write the model, as a file to edit")
    save_scenario: str | None = option(File(), None, "also write the scenario, as a file to edit")
