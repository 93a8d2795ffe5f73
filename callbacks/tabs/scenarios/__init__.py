"""The Scenarios tab: a fleet model under dated events, against its baseline."""

from callbacks.tab import Tab
from callbacks.tabs.scenarios import views
from callbacks.tabs.scenarios.actions import ACTIONS
from callbacks.tabs.scenarios.state import ScenarioState, state_for, without_shocks
from engine.messages import translatable

__all__ = ["TAB", "state_for"]

TAB = Tab(
    name="scenarios",
    title=translatable("Scenarios"),
    question=translatable("Who gains and who loses from a change?"),
    state=ScenarioState,
    controls=views.controls,
    answer=views.answer,
    views=views.VIEWS,
    about=views.about,
    actions=ACTIONS,
    trade_offs=views.trade_offs,
    compared=views.compared,
    brief=views.brief,
    report=views.report,
    kept=("model", "members"),
    after_reset=without_shocks,
)
