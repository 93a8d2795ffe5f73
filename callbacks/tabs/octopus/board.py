"""Octopus on a room's board: a closure and a minimum size, by their gain overall and in the worst year."""

from callbacks.boards.declaration import Frontier, OnBoard
from callbacks.tabs.octopus.state import OctopusState, study
from engine.messages import InputError
from engine.octopus.advice import Option
from layouts.board.study import Point
from layouts.language import capitalised, tr
from layouts.octopus import comparison, words


def _point(state: OctopusState) -> Point:
    found = study(state)
    trade_off = comparison.compared(found).trade_off
    if trade_off is None:
        raise InputError("A board compares closures, which need monthly catches.")
    return Point(
        trade_off, capitalised(words.rules(found.option)), ranges=tr("Ranges span all the plausible models.")
    )


def _frontier(state: OctopusState) -> Frontier[OctopusState]:
    def choosing(option: Option) -> OctopusState:
        closure, size = option
        return state.but(first_month=closure.first_month, months=closure.months, min_size_g=size)

    agreement = study(state).agreement
    return Frontier(
        [choosing(option) for option in agreement.gains[0].frontier()],
        choosing(agreement.advised),
        tr("Advised option"),
    )


BOARD = OnBoard(
    option=("first_month", "months", "min_size_g"), goals=("year",), point=_point, frontier=_frontier
)
