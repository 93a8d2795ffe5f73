"""The Policy tab: a manager's levers, what they do to whom, and the search for the best of them."""

from callbacks.tab import Tab, View
from callbacks.tabs.policy import views
from callbacks.tabs.policy.actions import ACTIONS
from callbacks.tabs.policy.board import BOARD
from callbacks.tabs.policy.running import JOB, SEARCH_VIEW
from callbacks.tabs.policy.state import PolicyState, case_for, study
from engine.messages import translatable
from layouts.policy.about import about
from layouts.policy.ledger import trade_offs
from layouts.policy.trajectories import compared

TAB = Tab(
    name="policy",
    title=translatable("Policy"),
    question=translatable("What should we do, and who pays?"),
    state=PolicyState,
    controls=views.controls,
    answer=views.answer,
    views=[
        View("overview", translatable("Overview"), views.overview, glance=views.glance),
        View("payers", translatable("Who pays"), views.who_pays),
        View(SEARCH_VIEW, translatable("Best policies"), views.search, controls=views.goals),
        View("stocks", translatable("Stocks"), views.all_stocks, controls=views.protected, folded=True),
        View("command", translatable("Command"), views.repeat, folded=True),
    ],
    about=lambda state: about(case_for(state)),
    actions=ACTIONS,
    trade_offs=lambda state: trade_offs(study(state)),
    compared=lambda state: compared(study(state)),
    brief=views.brief,
    job=JOB,
    board=BOARD,
    dispensable=("found",),
    kept=("model", "members"),
)
