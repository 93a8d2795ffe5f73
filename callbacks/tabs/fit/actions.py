"""The Fit tab's buttons, clicks and uploads."""

from collections.abc import Callable
from typing import Any

from callbacks import jobs
from callbacks.tab import Download, Handover
from callbacks.tabs.fit import editing, running
from callbacks.tabs.fit.command import MEMBERS_FILE, MODEL_FILE, START_FILE, starting_model
from callbacks.tabs.fit.state import FitState, afresh, study, with_series, without_series
from callbacks.tabs.fleet_models import FleetState
from callbacks.tabs.scenarios import state_for
from callbacks.uploads import Stored, TableInput
from data.fleet.files import dump_model
from data.fleet.fitting.example import SYNTHETIC_NOTE, example_survey
from data.fleet.fitting.files import fitted_sheet
from data.fleet.fitting.members import dump_members
from data.fleet.series import FORMAT, series_sheet
from data.spreadsheets import write_csv, write_xlsx
from layouts.fleet_words import name_of
from layouts.language import language, tr


def _fishery(state: FitState) -> tuple[Stored, Stored | None]:
    chosen = study(state)
    model = Stored.keep(dump_model(chosen.model), name_of(chosen.model))
    return model, Stored.keep(dump_members(chosen.compared), MEMBERS_FILE) if chosen.fit.members else None


def use_in_scenarios(state: FitState, _: Any) -> Handover:
    return Handover("scenarios", state_for(*_fishery(state)))


def try_policies(state: FitState, _: Any) -> Handover:
    model, members = _fishery(state)
    return Handover("policy", FleetState(model=model, members=members))


def template(state: FitState, _: Any) -> Download:
    sheet = series_sheet(example_survey(), notes=(tr(SYNTHETIC_NOTE),))
    return Download("synthetic-series.csv", write_csv(sheet, french=language() == "fr"))


def save(state: FitState, what: Any) -> Download:
    chosen = study(state)
    if what == "start":
        return Download(START_FILE, dump_model(starting_model(state)))
    if what == "members":
        return Download(MEMBERS_FILE, dump_members(chosen.compared))
    if what == "csv":
        return Download(
            "fitted-series.csv", write_csv(fitted_sheet(chosen.compared), french=language() == "fr")
        )
    if what == "xlsx":
        with jobs.own_turn():
            return Download("fitted-series.xlsx", write_xlsx([fitted_sheet(chosen.compared)]))
    return Download(MODEL_FILE if chosen.fit.stages else "model.json", dump_model(chosen.model))


def show_series(state: FitState, point: Any) -> FitState:
    """A click on a chart whose points carry their series' place."""
    series = study(state).compared.comparison.observations.series
    place = point.get("customdata") if isinstance(point, dict) else None
    if isinstance(place, int) and 0 <= place < len(series):
        return state.but(view="series", shown=series[place].name)
    return state


ACTIONS: dict[str, Callable[[FitState, Any], FitState | Download | Handover]] = {
    "start": running.start,
    "check": running.check,
    "cancel": running.JOB.cancel,
    "poll": running.JOB.poll,
    "undo_stage": running.undo_stage,
    "start_again": running.start_again,
    "use_model": lambda state, source: afresh(state, model=source) if source else state,
    "use_suggestion": lambda state, _: state.but(fleets=study(state).suggested or state.fleets),
    "edit_model": editing.edit_model,
    "add_row": editing.add_row,
    "show_kind": lambda state, kind: state.but(kind=kind),
    "edit_parameters": editing.edit_parameters,
    "fix_kind": editing.fix_kind,
    "clear_rules": lambda state, _: state.but(rules=()),
    "edit_weights": editing.edit_weights,
    "weigh_all": editing.weigh_all,
    "show_series": show_series,
    "template": template,
    "save": save,
    "use_in_scenarios": use_in_scenarios,
    "try_policies": try_policies,
}
UPLOADS = {"series": TableInput(FORMAT, with_series, without_series)}
