"""The Flexibility tab: the same fishery with more or fewer tactics, and the two-stock example."""

from callbacks.tab import Tab, View
from callbacks.tabs.flexibility.controls import ACTIONS, controls, toolbar
from callbacks.tabs.flexibility.state import TWO_STOCKS, FlexibilityState, fleets
from engine.messages import translatable
from layouts.flexibility import fleets as fleet_panels
from layouts.flexibility import two_stocks
from layouts.flexibility.about import about
from layouts.panels import Answer, Panel, command_panel


def command_of(state: FlexibilityState) -> str:
    if state.view != TWO_STOCKS:
        allowed = (f" --allow {name}={','.join(tactics)}" for name, tactics in state.allowed.items())
        return f"kayar flexibility{''.join(allowed)}"
    return (
        f"kayar flexibility --two-stocks {state.units:.10g} --growth-a {state.growth_a:.10g} "
        f"--growth-b {state.growth_b:.10g} --refuge-b {state.refuge_b / 100:.10g} "
        f"--price-b {state.price_b:.10g}"
    )


def _with_command(state: FlexibilityState, panels: list[Panel]) -> list[Panel]:
    return [*panels, command_panel(command_of(state))]


def _answer(state: FlexibilityState) -> Answer:
    if state.view == TWO_STOCKS:
        return two_stocks.answer(state.units, state.grounds)
    return fleet_panels.answer(fleets(state))


TAB = Tab(
    name="flexibility",
    title=translatable("Flexibility"),
    question=translatable("What is it worth to a fleet to be able to change tactics?"),
    state=FlexibilityState,
    controls=controls,
    answer=_answer,
    views=[
        View(
            "gears",
            translatable("Side by side"),
            lambda state: fleet_panels.gear(fleets(state), state.stratum, state.stock),
            controls=toolbar("stratum", "stock"),
        ),
        View("totals", translatable("Totals"), lambda state: fleet_panels.yearly_totals(fleets(state))),
        View(
            "winners",
            translatable("Who gains"),
            lambda state: _with_command(state, fleet_panels.winners(fleets(state))),
        ),
        View(
            "tactics",
            translatable("Tactics"),
            lambda state: fleet_panels.shares(fleets(state), state.strategy, state.yearly),
            controls=toolbar("strategy", "yearly"),
        ),
        View(
            TWO_STOCKS,
            translatable("Two stocks"),
            lambda state: _with_command(state, two_stocks.panels(state.units, state.grounds)),
        ),
    ],
    about=about,
    actions=ACTIONS,
)
