"""From the Production tab's state to its answer, its controls and each view's panels."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from callbacks.analyses import production as shared
from callbacks.tabs.production import running
from callbacks.tabs.production.command import command
from callbacks.tabs.production.runs import NotReadyError
from callbacks.tabs.production.state import (
    ProductionState,
    advice,
    future_catch,
    options_of,
    outlook,
    projection,
    record_of,
    study,
    used_indices,
)
from engine.messages import InputError, Message
from engine.production.assessment import Assessment, misleading_rank
from engine.production.fit import Fit
from engine.production.settings import Driver, Form
from engine.production.state_space.assessment import StateSpaceAssessment
from engine.production.state_space.priors import DEFAULTS, Convention
from engine.production.uncertainty import profile
from layouts.comparison import Compared
from layouts.controls import Control
from layouts.panels import Answer, KeyFigure, Panel, command_panel
from layouts.production import advice as future
from layouts.production import answer as words
from layouts.production import (
    comparison,
    controls,
    curves,
    diagnostics,
    fits,
    notices,
    priors,
    status,
    tables,
)
from layouts.production.study import ProductionStudy

_Panels = Callable[[ProductionState], Sequence[Panel]]


def answer(state: ProductionState) -> Answer:
    """The warnings stand above the first view alone."""
    try:
        shown = study(state)
    except NotReadyError as waiting:
        running.raise_if_failed(state, waiting.request)
        return words.waiting(record_of(state).series.origin)
    whole = shared.answer(options_of(state), shown)
    return whole if state.view in ("", "overview") else replace(whole, warnings=())


def draft(state: ProductionState) -> Answer | None:
    """The lesson's slider makes a new series at each move, and its checklist would not keep up."""
    is_quick = state.is_lesson and not state.is_state_space and state.view in ("", "overview")
    return words.lesson(study(state), checked=False) if is_quick else None


def trade_offs(state: ProductionState) -> list[KeyFigure]:
    shown, ahead = _finished(state), projection(state)
    figures = [*words.key_figures(shown), *(words.projected(shown, ahead) if ahead else [])]
    return [*figures, *(words.advised(shown, advice(state), outlook(state)) if state.is_state_space else [])]


def compared(state: ProductionState) -> Compared:
    return comparison.compared(_finished(state), projection(state))


def _finished(state: ProductionState) -> ProductionStudy:
    try:
        return study(state)
    except NotReadyError:
        raise InputError("Open this scenario first, so that its long fit can run.") from None


def side_controls(state: ProductionState) -> list[Control]:
    record, is_state_space = record_of(state), state.is_state_space
    shown = controls.advice(record, future_catch(state), state.horizon) if is_state_space else []
    shown += controls.model(state.driver, is_state_space=is_state_space, has_failed=state.job_failed)
    if state.form is Form.REFUGE or state.view == "forms":
        shown.append(controls.refuge(fixed=state.fix_alpha, is_lesson=state.is_lesson))
    if is_state_space:
        shown.append(
            controls.priors(
                DEFAULTS[state.priors],
                record.catch_unit,
                own_r=state.resilience == controls.OWN_RANGE,
                own_start=state.depletion == controls.OWN_RANGE,
                is_start_fixed=state.start_share is not None,
                is_k_half_given=(state.k_low is None) != (state.k_high is None),
            )
        )
    shown.append(controls.source(record.series, is_example=state.table is None, is_lesson=state.is_lesson))
    if used := used_indices(state):
        at_mid_year = is_state_space and state.priors is Convention.KAYAR
        shown.append(controls.measures(record.series, used, state.driver, rates_at_mid_year=at_mid_year))
    if state.driver is not Driver.EQUILIBRIUM:
        shown.append(controls.expert(is_state_space=is_state_space, is_vague=state.vague_process))
    return shown


def projection_controls(state: ProductionState) -> list[Control]:
    return (
        []
        if state.is_state_space
        else controls.projection(record_of(state), state.driver, future_catch(state))
    )


def _once_fitted(draw: _Panels) -> _Panels:
    def panels(state: ProductionState) -> Sequence[Panel]:
        try:
            return draw(state)
        except NotReadyError as waiting:
            running.raise_if_failed(state, waiting.request)
            return notices.waiting(record_of(state), waiting.posed)

    return panels


@_once_fitted
def overview(state: ProductionState) -> list[Panel]:
    shown = study(state)
    main, *others = fits.fitted_series(shown)
    panels: list[Panel]
    if state.is_state_space:
        panels = [
            shared.main_chart(options_of(state), shown),
            status.kobe(shown),
            main,
            fits.catches(shown),
        ]
        panels.append(tables.estimates(shown))
    elif state.is_lesson:
        panels = [main, curves.equilibrium([shown]), *curves.trajectories([shown]), tables.lesson(shown)]
    else:
        panels = [main, status.kobe(shown), *(others or [fits.catches(shown)]), tables.estimates(shown)]
    if isinstance(shown.fit, Fit) and state.form is Form.REFUGE and not state.fix_alpha:
        panels[2:2] = diagnostics.profiles(shown, {"alpha": profile(shown.fit, "alpha")})
    return [*panels, command_panel(command(state))]


@_once_fitted
def stock_status(state: ProductionState) -> list[Panel]:
    shown = study(state)
    return [*status.ratios(shown), status.kobe(shown), tables.estimates(shown)]


@_once_fitted
def forms(state: ProductionState) -> list[Panel]:
    studies: list[ProductionStudy] = []
    refusals: dict[Form, Message] = {}
    for form in Form:
        try:
            studies.append(study(state.but(form=form)))
        except InputError as error:  # a form with one more parameter may have too few points
            refusals[form] = error.message
    results = [shown.assessment for shown in studies]
    caution = misleading_rank(result for result in results if isinstance(result, Assessment))
    charts = [curves.equilibrium(studies), *curves.trajectories(studies)]
    return [*notices.ranking(caution), tables.forms(studies, refusals), *charts]


@_once_fitted
def years_to_come(state: ProductionState) -> list[Panel]:
    shown = study(state)
    if state.is_state_space:
        ahead, advised, catch = outlook(state), advice(state), future_catch(state)
        charts = [future.fan(shown, ahead, catch), future.chances(shown, ahead, catch, advised.chance)]
        return [*charts, *future.matrices(shown, advised)]
    projected = projection(state)
    return status.projection(shown, projected) if projected else [notices.no_projection()]


@_once_fitted
def priors_and_posteriors(state: ProductionState) -> list[Panel]:
    shown = study(state)
    if not isinstance(result := shown.assessment, StateSpaceAssessment):
        return []
    return [*priors.beside_posteriors(shown, result), priors.sources(shown, result)]


@_once_fitted
def checklist(state: ProductionState) -> list[Panel]:
    shown = study(state)
    profiles = result.profiles if isinstance(result := shown.assessment, Assessment) else {}
    charts = [diagnostics.residuals(shown), diagnostics.retrospective(shown)]
    return [tables.checklist(shown), *charts, *diagnostics.profiles(shown, profiles)]
