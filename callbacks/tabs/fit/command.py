"""The command that repeats a fit."""

from callbacks.analyses.fit import FitOptions, money_entries, setup_values, stage_entries
from callbacks.options.declaring import Entry
from callbacks.options.fields import option_values
from callbacks.options.lines import line_of
from callbacks.tabs.fit.state import FitState, study
from callbacks.uploads import Stored, UploadedTable
from data.fleet.fitting.example import EDITIONS
from engine.fleet.fitting.hindcast import DEFAULT_YEARS
from engine.fleet.fitting.members import DEFAULT_MEMBERS
from engine.fleet.fitting.money import money_in
from engine.fleet.fitting.setup import Setup, setup_of
from engine.fleet.fitting.starter import STARTER
from engine.fleet.fitting.verdict import unassessed
from engine.fleet.model.fishery import Model

START_FILE, MODEL_FILE, MEMBERS_FILE = "starting-model.json", "fitted-model.json", "fitted-members.json"


def starting_model(state: FitState) -> Model:
    """As the command's file holds it: a stored model before the form, or else the model that was fitted."""
    chosen = study(state)
    return chosen.plain if isinstance(state.model, Stored) else chosen.as_run.model


def needs_start_file(state: FitState) -> bool:
    """Whether no name gives the starting model, as for a fit that an earlier release saved."""
    chosen = study(state)
    if isinstance(state.model, Stored) or unassessed(chosen.as_run.model):
        return True
    return not chosen.takes_money and chosen.as_run.model != chosen.plain


def command(state: FitState) -> str:
    return line_of(options_of(state))


def options_of(state: FitState) -> FitOptions:
    """Those of the fit on screen, whatever has been set since. Its record takes the place of the fields."""
    chosen = study(state)
    fit, last_year = chosen.fit, chosen.compared.comparison.observations.last_year
    from_file = needs_start_file(state)
    years = last_year - fit.hindcast.first_year + 1 if fit.hindcast else 0
    drawn = len(fit.members) + fit.members_missed if fit.members else None
    setup = setup_of(fit.model) if state.model == STARTER and not from_file else Setup()
    values = option_values(FitOptions, state) | {
        "table": _series(state, fit.edition),
        "model": START_FILE if from_file else state.model,
        **setup_values(setup),
        "no_fit": not fit.stages,
        "hindcast": years if fit.stages and years != DEFAULT_YEARS else None,
        "members": drawn if drawn != DEFAULT_MEMBERS else None,
        "save": MODEL_FILE if fit.stages else None,
        "save_members": MEMBERS_FILE if drawn else None,
    }
    entries: list[Entry] = []
    if chosen.takes_money:
        entries += money_entries(money_in(chosen.as_run.model), money_in(chosen.plain))
        if fit is not chosen.as_run:
            entries += [("after_fit", True), *money_entries(money_in(fit.model), money_in(chosen.plain))]
    return FitOptions.from_tab(values, [*entries, *stage_entries([result.stage for result in fit.stages])])


def _series(state: FitState, edition: int) -> UploadedTable | str:
    if state.series is None:
        return next(name for name, number in EDITIONS.items() if number == edition)
    is_ambiguous = state.series.name in EDITIONS
    return state.series.but(name=f"./{state.series.name}") if is_ambiguous else state.series
