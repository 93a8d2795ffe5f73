"""The Scenarios tab: a fleet model under dated events, against its baseline."""

from callbacks.tab import Tab
from callbacks.tabs.scenarios.actions import ACTIONS
from callbacks.tabs.scenarios.state import ScenarioState, state_for
from callbacks.tabs.scenarios.views import VIEWS, answer, controls, trade_offs
from engine.messages import translatable
from layouts.scenarios.about import about

__all__ = ["TAB", "state_for"]

TAB = Tab(
    name="scenarios",
    title=translatable("Scenarios"),
    question=translatable("Who gains and who loses when prices, stocks or rules change?"),
    state=ScenarioState,
    controls=controls,
    answer=answer,
    views=VIEWS,
    about=about,
    actions=ACTIONS,
    trade_offs=trade_offs,
    kept=("model", "members"),
)
