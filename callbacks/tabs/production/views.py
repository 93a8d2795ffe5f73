"""The panels of each of the Production tab's views."""

import shlex

from callbacks.tabs.production.state import ProductionState, study_of
from callbacks.tabs.table_words import table_words
from data.production.examples import PAPER_ALPHA
from engine.messages import InputError, Message
from engine.production.settings import Driver, Form, Settings
from layouts.language import tr
from layouts.panels import Panel, Text, command_panel
from layouts.production import curves, diagnostics, fits, status, tables
from layouts.production.study import Study


def overview(state: ProductionState) -> list[Panel]:
    study = study_of(state)
    main, *others = fits.fitted_series(study)
    if state.is_lesson:
        panels = [main, curves.equilibrium([study]), *curves.trajectories([study]), tables.lesson(study)]
    else:
        panels = [main, status.kobe(study), *(others or [fits.catches(study)]), tables.estimates(study)]
    panels[2:2] = [chart for chart in diagnostics.profiles(study) if chart.key == "profile-alpha"]
    return [*panels, command_panel(command(state))]


def stock_status(state: ProductionState) -> list[Panel]:
    study = study_of(state)
    return [*status.ratios(study), status.kobe(study), tables.estimates(study)]


def forms(state: ProductionState) -> list[Panel]:
    studies: list[Study] = []
    refusals: dict[Form, Message] = {}
    for form in Form:
        try:
            studies.append(study_of(state.but(form=form)))
        except InputError as error:  # a form with one more parameter may have too few points
            refusals[form] = error.message
    return [tables.forms(studies, refusals), curves.equilibrium(studies), *curves.trajectories(studies)]


def projection(state: ProductionState) -> list[Panel]:
    if state.driver is Driver.EQUILIBRIUM:
        advice = tr("A curve at equilibrium cannot be projected. Drive the fit by catch or by effort.")
        return [Text("no-projection", "", [advice])]
    study = study_of(state)
    return status.projection(study, study.assessment.project(state.level, state.horizon))


def checklist(state: ProductionState) -> list[Panel]:
    study = study_of(state)
    charts = [diagnostics.residuals(study), diagnostics.retrospective(study), *diagnostics.profiles(study)]
    return [tables.checklist(study), *charts]


def command(state: ProductionState) -> str:
    """The command that repeats this assessment."""
    source = ["--example", state.example]
    if state.table:
        name = state.table.name
        source = [f"./{name}" if name.startswith("-") else name, *table_words(state.table.file())]
    elif state.is_lesson and state.true_alpha != PAPER_ALPHA:
        source += ["--true-alpha", str(state.true_alpha)]
    words = ["kayar", "production", *source, "--form", state.form, "--driver", state.driver]
    settings = state.settings()
    for name in ("window", "alpha", "alpha_fall", "start_share"):
        if getattr(settings, name) != getattr(Settings, name):
            words += [f"--{name.replace('_', '-')}", str(getattr(settings, name))]
    if state.indices is not None:
        words += [f"--index={name}" for name in state.indices or [""]]
    if (state.level, state.horizon) != (1, 10):
        words += ["--level", str(state.level), "--horizon", str(state.horizon)]
    return shlex.join(words)
