"""The Production tab: an assessment of one stock, and why a good fit proves little."""

from callbacks.tab import Tab, View
from callbacks.tabs.production import running, views
from callbacks.tabs.production.actions import ACTIONS, UPLOADS
from callbacks.tabs.production.state import ProductionState
from engine.messages import translatable
from layouts.production.about import about

TAB = Tab(
    name="production",
    title=translatable("Production"),
    question=translatable("How much can one stock yield, and can the fit be trusted?"),
    state=ProductionState,
    controls=views.side_controls,
    answer=views.answer,
    views=[
        View("overview", translatable("Overview"), views.overview),
        View("status", translatable("Stock status"), views.stock_status),
        View("forms", translatable("Four models"), later=views.forms),
        View(
            "projection", translatable("Projection"), views.years_to_come, controls=views.projection_controls
        ),
        View(
            "priors",
            translatable("Priors"),
            views.priors_and_posteriors,
            shown=lambda state: state.is_state_space,
        ),
        View("checklist", translatable("Checklist"), views.checklist),
    ],
    about=lambda state: about(is_state_space=state.is_state_space),
    actions=ACTIONS,
    uploads=UPLOADS,
    trade_offs=views.trade_offs,
    compared=views.compared,
    draft=views.draft,
    job=running.JOB,
)
