"""The Fit tab: the fleet model fitted to survey series."""

from callbacks.tab import Tab, View
from callbacks.tabs.fit import views
from callbacks.tabs.fit.actions import ACTIONS, UPLOADS
from callbacks.tabs.fit.running import JOB
from callbacks.tabs.fit.state import FitState, after_reset
from callbacks.tabs.fit.views import shown_with_progress
from engine.messages import translatable
from layouts.fit.about import about

TAB = Tab(
    name="fit",
    title=translatable("Fit"),
    question=translatable("What do the survey series show?"),
    state=FitState,
    controls=views.controls,
    answer=views.answer,
    views=[
        # The status leads where it was assessed. Any other model's is only what its starting values imply.
        View(
            "status", translatable("Stock status"), shown_with_progress(views.stocks), shown=views.is_assessed
        ),
        View(
            "series",
            translatable("One series"),
            shown_with_progress(views.one_series),
            controls=views.series_choice,
        ),
        View(
            "all",
            translatable("All series"),
            shown_with_progress(views.all_series),
            controls=views.page_choice,
        ),
        View(
            "biomass",
            translatable("Stock status"),
            shown_with_progress(views.stocks),
            shown=lambda state: not views.is_assessed(state),
            folded=True,
        ),
        View(
            "accounts",
            translatable("Catch and money"),
            shown_with_progress(views.catch_and_money),
            shown=views.has_accounts,
            folded=True,
        ),
        View("criterion", translatable("Misfit"), shown_with_progress(views.criterion), folded=True),
        View(
            "trust", translatable("How sure?"), shown_with_progress(views.trust), controls=views.series_choice
        ),
        View(
            "parameters",
            translatable("Parameters"),
            views.parameters,
            controls=views.parameter_editor,
            folded=True,
        ),
        View(
            "model",
            translatable("Model"),
            views.about_tables,
            controls=views.model_editor,
            folded=True,
            reported=False,
        ),
        View("command", translatable("Command"), shown_with_progress(views.repeat), folded=True),
    ],
    about=lambda state: about(),
    actions=ACTIONS,
    uploads=UPLOADS,
    after_reset=after_reset,
    brief=views.brief,
    report=views.report,
    job=JOB,
)
