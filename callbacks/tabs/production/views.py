"""From the Production tab's state to its answer, its controls and each view's panels."""

from callbacks.tabs.production.command import command
from callbacks.tabs.production.state import ProductionState, record_of, study
from engine.messages import InputError, Message
from engine.production.settings import Driver, Form
from layouts.controls import Control
from layouts.language import tr
from layouts.panels import Answer, KeyFigure, Panel, Text, command_panel
from layouts.production import answer as words
from layouts.production import controls, curves, diagnostics, fits, status, tables
from layouts.production.study import Study


def answer(state: ProductionState) -> Answer:
    shown = study(state)
    return words.lesson(shown) if state.is_lesson else words.assessment(shown)


def trade_offs(state: ProductionState) -> list[KeyFigure]:
    shown = study(state)
    figures = words.key_figures(shown)
    if state.driver is Driver.EQUILIBRIUM:
        return figures
    return [*figures, *words.projected(shown, shown.assessment.project(state.level, state.horizon))]


def side_controls(state: ProductionState) -> list[Control]:
    shown = controls.model(state.driver)
    if state.form is Form.REFUGE or state.view == "forms":
        shown.append(controls.refuge(fixed=state.fix_alpha, is_lesson=state.is_lesson))
    series = record_of(state).series
    shown.append(controls.source(series, is_example=state.table is None, is_lesson=state.is_lesson))
    return shown + controls.expert(state.driver)


def projection_controls(state: ProductionState) -> list[Control]:
    return controls.projection(state.driver)


def overview(state: ProductionState) -> list[Panel]:
    shown = study(state)
    main, *others = fits.fitted_series(shown)
    if state.is_lesson:
        panels = [main, curves.equilibrium([shown]), *curves.trajectories([shown]), tables.lesson(shown)]
    else:
        panels = [main, status.kobe(shown), *(others or [fits.catches(shown)]), tables.estimates(shown)]
    panels[2:2] = [chart for chart in diagnostics.profiles(shown) if chart.key == "profile-alpha"]
    return [*panels, command_panel(command(state))]


def stock_status(state: ProductionState) -> list[Panel]:
    shown = study(state)
    return [*status.ratios(shown), status.kobe(shown), tables.estimates(shown)]


def forms(state: ProductionState) -> list[Panel]:
    studies: list[Study] = []
    refusals: dict[Form, Message] = {}
    for form in Form:
        try:
            studies.append(study(state.but(form=form)))
        except InputError as error:  # a form with one more parameter may have too few points
            refusals[form] = error.message
    return [tables.forms(studies, refusals), curves.equilibrium(studies), *curves.trajectories(studies)]


def projection(state: ProductionState) -> list[Panel]:
    if state.driver is Driver.EQUILIBRIUM:
        advice = tr("A curve at equilibrium cannot be projected. Drive the fit by catch or by effort.")
        return [Text("no-projection", "", [advice])]
    shown = study(state)
    return status.projection(shown, shown.assessment.project(state.level, state.horizon))


def checklist(state: ProductionState) -> list[Panel]:
    shown = study(state)
    charts = [diagnostics.residuals(shown), diagnostics.retrospective(shown), *diagnostics.profiles(shown)]
    return [tables.checklist(shown), *charts]
