"""The Sardinella tab: sustainable catch against effort and the wind."""

from callbacks.tab import Tab, View
from callbacks.tabs.sardinella import views
from callbacks.tabs.sardinella.actions import ACTIONS, UPLOADS
from callbacks.tabs.sardinella.state import SardinellaState
from engine.messages import translatable

TAB = Tab(
    name="sardinella",
    title=translatable("Sardinella"),
    question=translatable("How much does the environment change the sustainable catch?"),
    state=SardinellaState,
    controls=views.controls,
    answer=views.answer,
    views=[
        View("map", translatable("Catch and effort"), views.slice_and_map),
        View("years", translatable("Year by year"), views.year_by_year),
        View("fit", translatable("Quality of the fit"), views.quality),
        View("winds", translatable("Poor and good years"), views.typical_winds, folded=True),
        View("surface", translatable("3-D surface"), views.surface, folded=True, reported=False),
        View("rivals", translatable("Rival models"), later=views.rivals, folded=True),
    ],
    about=views.topics,
    brief=views.brief,
    actions=ACTIONS,
    uploads=UPLOADS,
)
