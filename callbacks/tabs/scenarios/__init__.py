"""The Scenarios tab: a fleet model under dated events, against its baseline."""

from callbacks.tab import Tab, View
from callbacks.tabs.scenarios import explanations, overview, views
from callbacks.tabs.scenarios.actions import ACTIONS
from callbacks.tabs.scenarios.answer import answer, trade_offs
from callbacks.tabs.scenarios.controls import controls, toolbar
from callbacks.tabs.scenarios.state import ScenarioState, state_for
from engine.messages import translatable
from layouts.scenarios.about import about

__all__ = ["TAB", "state_for"]

_MEASURED = toolbar("quantity", "stratum", "stock")

TAB = Tab(
    name="scenarios",
    title=translatable("Scenarios"),
    question=translatable("Who gains and who loses when prices, stocks or rules change?"),
    state=ScenarioState,
    controls=controls,
    answer=answer,
    views=[
        View(
            "overview",
            translatable("Overview"),
            overview.lines,
            overview.with_bands,
            toolbar("stratum", "stock"),
        ),
        View("winners", translatable("Who gains"), views.winners, controls=toolbar()),
        View("stocks", translatable("Stocks"), views.stocks, controls=toolbar("stock")),
        View("tactics", translatable("Tactics"), views.tactics, controls=toolbar("strategy")),
        View("causes", translatable("Causes"), later=explanations.causes, controls=_MEASURED),
        View("adapting", translatable("Worth of adapting"), explanations.adapting, controls=_MEASURED),
        View(
            "paper",
            translatable("Figures 12 and 13"),
            overview.paper_figures,
            controls=toolbar("stratum", span_choice=False),
        ),
    ],
    about=about,
    actions=ACTIONS,
    trade_offs=trade_offs,
    kept=("model", "members"),
)
