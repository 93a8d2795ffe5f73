"""The Octopus tab: closures and minimum sizes, from landings to advice."""

from callbacks.tab import Tab, View
from callbacks.tabs.octopus import views
from callbacks.tabs.octopus.actions import ACTIONS, UPLOADS
from callbacks.tabs.octopus.board import BOARD
from callbacks.tabs.octopus.state import OctopusState
from engine.messages import translatable
from layouts.octopus.about import about

TAB = Tab(
    name="octopus",
    title=translatable("Octopus"),
    question=translatable("Which closed season and minimum size suit octopus?"),
    state=OctopusState,
    controls=views.controls,
    answer=views.answer,
    views=[
        View("map", translatable("Closures"), views.closures, shown=views.is_monthly),
        View("sure", translatable("How sure"), views.how_sure, shown=views.is_monthly),
        View.merged("mortality", into="sure"),
        View("stock", translatable("Stock"), views.cohorts),
        View("options", translatable("Every option"), views.options, shown=views.is_monthly, folded=True),
        View("effort", translatable("Effort"), views.effort, shown=views.has_tonnes, folded=True),
        View(
            "paper",
            translatable("Tables 4 and 5"),
            views.beside_the_paper,
            shown=views.is_the_papers,
            folded=True,
        ),
        View(
            "sizes",
            translatable("Size tables"),
            views.sizes,
            controls=views.size_editors,
            shown=views.is_monthly,
            folded=True,
        ),
    ],
    about=lambda _: about(),
    actions=ACTIONS,
    uploads=UPLOADS,
    trade_offs=views.trade_offs,
    compared=views.compared,
    brief=views.brief,
    board=BOARD,
)
