"""From the Flexibility tab's state to its answer, controls and panels."""

from callbacks.tabs.flexibility.command import command
from callbacks.tabs.flexibility.state import TWO_STOCKS, FlexibilityState, study
from layouts.comparison import Compared
from layouts.controls import Control
from layouts.documents import Brief
from layouts.flexibility import answer as answers
from layouts.flexibility import brief as briefs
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


def brief(state: FlexibilityState) -> Brief:
    if state.view == TWO_STOCKS:
        return briefs.on_two_stocks(state.units, state.grounds)
    return briefs.brief(study(state))


def overview(state: FlexibilityState) -> list[Panel]:
    found = study(state)
    gear = fleets.gear(found, state.stratum, state.stock)
    return [fleets.gains(found), *gear, fleets.by_fleet(found), command_panel(command(state))]


def totals(state: FlexibilityState) -> list[Panel]:
    return fleets.yearly_totals(study(state))


def tactics(state: FlexibilityState) -> list[Panel]:
    return fleets.shares(study(state), state.strategy, state.yearly)


def tactic_choices(_: FlexibilityState) -> list[Control]:
    return parts.fleet_and_step()


def allocation(state: FlexibilityState) -> list[Panel]:
    return [*two_stocks.panels(state.units, state.grounds), command_panel(command(state))]
