"""What leaves the tab: files, the command that repeats the fit, and the model for the scenarios."""

import shlex
from typing import Any

from callbacks.tab import Download, Handover
from callbacks.tabs.fit.command import stage_words
from callbacks.tabs.fit.state import FitState, study
from callbacks.tabs.scenarios import state_for
from callbacks.tabs.table_words import table_words
from callbacks.uploads import Stored
from data.fleet.files import dump_model
from data.fleet.fitting.example import SYNTHETIC, SYNTHETIC_NOTE, example_survey
from data.fleet.fitting.files import fitted_sheet
from data.fleet.fitting.members import dump_members
from data.fleet.series import series_sheet
from data.tables.spreadsheets import write_csv, write_xlsx
from engine.fleet.fitting.hindcast import DEFAULT_YEARS
from engine.fleet.fitting.members import DEFAULT_MEMBERS
from layouts.fleet_words import name_of
from layouts.language import language, tr
from layouts.panels import Panel, command_panel

_START, _MODEL, _MEMBERS = "starting-model.json", "fitted-model.json", "fitted-members.json"


def command(state: FitState) -> str:
    """Repeats the fit on screen, whatever has been set since."""
    outcome = study(state).compared
    fit, last_year = outcome.fit, outcome.comparison.observations.last_year
    words = ["kayar", "fit", state.series.name if state.series else SYNTHETIC]
    if state.series and (words[-1].startswith("-") or words[-1] == SYNTHETIC):
        words[-1] = f"./{words[-1]}"
    words += table_words(state.series.file()) if state.series else []
    words += ["--model", _START if isinstance(state.model, Stored) else state.model]
    if not fit.stages:
        return shlex.join([*words, "--no-fit"])
    years = last_year - fit.hindcast.first_year + 1 if fit.hindcast else 0
    words += ["--hindcast", str(years)] if years != DEFAULT_YEARS else []
    words += ["--save", _MODEL]
    if fit.members:
        drawn = len(fit.members) + fit.members_missed
        words += [
            "--save-members",
            _MEMBERS,
            *(["--members", str(drawn)] if drawn != DEFAULT_MEMBERS else []),
        ]
    return shlex.join([*words, *stage_words([result.stage for result in fit.stages])])


def repeat(state: FitState) -> list[Panel]:
    paragraphs = [tr("The same series and the same command give the same fit.")]
    if isinstance(state.model, Stored):
        paragraphs.append(tr("Save the starting model first, beside the series, as {name}.", name=_START))
    return [command_panel(command(state), paragraphs)]


def use_in_scenarios(state: FitState, _: Any) -> Handover:
    chosen = study(state)
    model = Stored.keep(dump_model(chosen.model), name_of(chosen.model))
    members = Stored.keep(dump_members(chosen.compared), _MEMBERS) if chosen.fit.members else None
    return Handover("scenarios", state_for(model=model, members=members))


def template(state: FitState, _: Any) -> Download:
    sheet = series_sheet(example_survey(), notes=(tr(SYNTHETIC_NOTE),))
    return Download("synthetic-series.csv", write_csv(sheet, french=language() == "fr"))


def save(state: FitState, what: Any) -> Download:
    chosen = study(state)
    if what == "start":
        return Download(_START, dump_model(chosen.fit.model))
    if what == "members":
        return Download(_MEMBERS, dump_members(chosen.compared))
    if what == "csv":
        return Download(
            "fitted-series.csv", write_csv(fitted_sheet(chosen.compared), french=language() == "fr")
        )
    if what == "xlsx":
        return Download("fitted-series.xlsx", write_xlsx([fitted_sheet(chosen.compared)]))
    return Download(_MODEL if chosen.fit.stages else "model.json", dump_model(chosen.model))
