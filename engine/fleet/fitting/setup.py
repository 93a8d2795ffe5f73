"""What a starter model's user knows and the series cannot show: fleets, industry and the stocks' status."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from engine.fleet.fitting.status import UNKNOWN
from engine.fleet.fitting.switching import Fleets, fleets_of
from engine.fleet.model.fishery import Model
from engine.messages import InputError


class Setup(NamedTuple):
    fleets: Fleets = ()
    industrial: tuple[str, ...] = ()  # strata
    status: tuple[tuple[str, tuple[float, float]], ...] = ()  # a stock, and bounds on its last depletion


def setup_of(model: Model) -> Setup:
    tactics = {name for strategy in model.strategies if strategy.industrial for name in strategy.tactics}
    strata = dict.fromkeys(t.stratum for t in model.tactics if t.stratum and t.id in tactics)
    status = ((s.id, s.status_bounds) for s in model.stocks if s.status_bounds and s.status_bounds != UNKNOWN)
    return Setup(fleets_of(model), tuple(strata), tuple(status))


def check_industrial(industrial: Collection[str], groups: Sequence[Sequence[str]]) -> None:
    """`groups` are the strata of each fleet, lone ones included."""
    strata = [name for group in groups for name in group]
    for name in industrial:
        if name not in strata:
            raise InputError(
                "“{name}” is marked industrial, but is not one of the strata: {known}.",
                name=name[:100],
                known=", ".join(strata),
            )
    for group in groups:
        if len({name in industrial for name in group}) > 1:
            raise InputError(
                "The same boats move among {names}, so mark all of them industrial, or none.",
                names=", ".join(group),
            )


def check_status(status: Mapping[str, tuple[float, float]], stocks: Sequence[str]) -> None:
    for name, (low, high) in status.items():
        if name not in stocks:
            raise InputError(
                "A status is given for “{name}”, which is not one of the stocks: {known}.",
                name=name[:100],
                known=", ".join(stocks),
            )
        if not 0 <= low <= high <= 1 or high == 0:
            raise InputError(
                "The status of “{name}” needs two shares of its capacity from 0 to 1, the lower first, such "
                "as 0.1,0.4.",
                name=name,
            )
