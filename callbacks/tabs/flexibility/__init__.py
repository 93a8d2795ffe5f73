"""The Flexibility tab: the same fishery with more or fewer tactics, and the two-stock example."""

from callbacks.tab import Tab, View
from callbacks.tabs.flexibility import views
from callbacks.tabs.flexibility.actions import ACTIONS
from callbacks.tabs.flexibility.state import TWO_STOCKS, FlexibilityState
from engine.messages import translatable
from layouts.flexibility.about import about

TAB = Tab(
    name="flexibility",
    title=translatable("Flexibility"),
    question=translatable("What is it worth to be free to change tactics?"),
    state=FlexibilityState,
    controls=views.controls,
    answer=views.answer,
    views=[
        View("gears", translatable("Who gains"), views.overview),
        View.merged("winners", into="gears"),
        View("totals", translatable("Totals"), views.totals),
        View("tactics", translatable("Tactics"), views.tactics, controls=views.tactic_choices),
        View(TWO_STOCKS, translatable("Two stocks"), views.allocation),
    ],
    about=lambda _: about(),
    compared=views.compared,
    brief=views.brief,
    actions=ACTIONS,
)
