"""The Sardinella tab: sustainable catch against effort and the wind."""

from callbacks.tab import Tab, View
from callbacks.tabs.sardinella import views
from callbacks.tabs.sardinella.actions import ACTIONS, UPLOADS
from callbacks.tabs.sardinella.state import SardinellaState
from engine.messages import translatable
from layouts.sardinella.about import about

TAB = Tab(
    name="sardinella",
    title=translatable("Sardinella"),
    question=translatable("How much does the sustainable catch depend on the wind?"),
    state=SardinellaState,
    controls=views.controls,
    answer=views.answer,
    views=[
        View("map", translatable("Slice and map"), views.slice_and_map),
        View("surface", translatable("3-D surface"), views.surface),
        View("winds", translatable("Weak to strong"), views.typical_winds),
        View("years", translatable("Year by year"), views.year_by_year),
        View("fit", translatable("Quality of the fit"), views.quality),
        View("rivals", translatable("Rival forms"), later=views.rivals),
    ],
    about=about,
    actions=ACTIONS,
    uploads=UPLOADS,
)
