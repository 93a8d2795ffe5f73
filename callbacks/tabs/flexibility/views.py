"""From the Flexibility tab's state to its answer, controls and panels."""

from callbacks.tabs.flexibility.command import command
from callbacks.tabs.flexibility.state import TWO_STOCKS, FlexibilityState, study
from layouts.comparison import Compared
from layouts.controls import Control
from layouts.flexibility import answer as answers
from layouts.flexibility import comparison, fleets, two_stocks
from layouts.flexibility import controls as parts
from layouts.panels import Answer, Panel, command_panel


def answer(state: FlexibilityState) -> Answer:
    if state.view == TWO_STOCKS:
        return two_stocks.answer(state.units, state.grounds)
    return answers.answer(study(state))


def compared(state: FlexibilityState) -> Compared:
    if state.view == TWO_STOCKS:
        return two_stocks.compared(state.units, state.grounds)
    return comparison.compared(study(state))


def controls(state: FlexibilityState) -> list[Control]:
    return parts.two_stock_sliders() if state.view == TWO_STOCKS else parts.tactic_ticks()


def gear(state: FlexibilityState) -> list[Panel]:
    return fleets.gear(study(state), state.stratum, state.stock)


def gear_choices(_: FlexibilityState) -> list[Control]:
    return parts.gear_and_stock()


def totals(state: FlexibilityState) -> list[Panel]:
    return fleets.yearly_totals(study(state))


def winners(state: FlexibilityState) -> list[Panel]:
    return [*fleets.winners(study(state)), command_panel(command(state))]


def tactics(state: FlexibilityState) -> list[Panel]:
    return fleets.shares(study(state), state.strategy, state.yearly)


def tactic_choices(_: FlexibilityState) -> list[Control]:
    return parts.fleet_and_step()


def allocation(state: FlexibilityState) -> list[Panel]:
    return [*two_stocks.panels(state.units, state.grounds), command_panel(command(state))]
