"""The Fit tab: the fleet model fitted to survey series."""

from callbacks.tab import Tab, View
from callbacks.tabs.fit import editing, exports, running, views
from callbacks.tabs.fit.answer import answer
from callbacks.tabs.fit.controls import controls
from callbacks.tabs.fit.state import FitState, afresh, with_series, without_series
from callbacks.tabs.fit.views import shown_with_progress
from callbacks.uploads import TableInput
from data.fleet.series import ROLES
from engine.messages import translatable
from layouts.fit.about import about

TAB = Tab(
    name="fit",
    title=translatable("Fit"),
    question=translatable("How well does the fleet model describe the survey series?"),
    state=FitState,
    controls=controls,
    answer=answer,
    views=[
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
        View("criterion", translatable("Criterion"), shown_with_progress(views.criterion)),
        View(
            "trust", translatable("How sure?"), shown_with_progress(views.trust), controls=views.series_choice
        ),
        View("parameters", translatable("Parameters"), views.parameters, controls=editing.parameter_editor),
        View("model", translatable("Model"), views.about_tables, controls=editing.model_editor),
        View("command", translatable("Command"), shown_with_progress(exports.repeat)),
    ],
    about=about,
    actions={
        "start": running.start,
        "check": running.check,
        "cancel": running.cancel,
        "poll": running.poll,
        "undo_stage": running.undo_stage,
        "start_again": running.start_again,
        "use_model": lambda state, source: afresh(state, model=source) if source else state,
        "edit_model": editing.edit_model,
        "add_row": editing.add_row,
        "show_kind": lambda state, kind: state.but(kind=kind),
        "edit_parameters": editing.edit_parameters,
        "fix_kind": editing.fix_kind,
        "clear_rules": lambda state, _: state.but(rules=()),
        "edit_weights": editing.edit_weights,
        "weigh_all": editing.weigh_all,
        "show_series": views.show_series,
        "template": exports.template,
        "save": exports.save,
        "use_in_scenarios": exports.use_in_scenarios,
    },
    uploads={"series": TableInput(ROLES, with_series, without_series)},
    pending=lambda state: state.job is not None,
)
