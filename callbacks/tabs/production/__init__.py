"""The Production tab: an assessment of one stock, and a harvest rule for it."""

from callbacks.tab import Tab, View
from callbacks.tabs.production import running, views
from callbacks.tabs.production.actions import ACTIONS, UPLOADS
from callbacks.tabs.production.board import BOARD
from callbacks.tabs.production.state import ProductionState
from engine.messages import translatable
from layouts.production.about import about

TAB = Tab(
    name="production",
    title=translatable("Production"),
    question=translatable("How much may be caught from one stock?"),
    state=ProductionState,
    controls=views.side_controls,
    answer=views.answer,
    views=[
        View("overview", translatable("Overview"), views.overview),
        View("rules", translatable("Harvest rules"), views.harvest_rules, shown=views.is_by_rule),
        View(
            "environment",
            translatable("Environment"),
            views.weak_and_strong_years,
            shown=lambda state: state.is_state_space and bool(state.environment),
        ),
        View("status", translatable("Stock status"), views.stock_status),
        View("checklist", translatable("Checklist"), views.checklist, folded=True),
        View(
            "projection",
            translatable("Projection"),
            views.years_to_come,
            controls=views.projection_controls,
            folded=True,
        ),
        View("forms", translatable("Four models"), later=views.forms, folded=True),
        View.merged("priors", into="checklist"),
    ],
    about=lambda state: about(is_state_space=state.is_state_space),
    actions=ACTIONS,
    uploads=UPLOADS,
    trade_offs=views.trade_offs,
    compared=views.compared,
    brief=views.brief,
    report=views.report,
    draft=views.draft,
    job=running.JOB,
    board=BOARD,
)
