"""From the Production tab's state to its answer, its controls and each view's panels."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from callbacks.analyses import production as shared
from callbacks.tabs.production import running
from callbacks.tabs.production.command import command
from callbacks.tabs.production.runs import NotReadyError, once_fitted
from callbacks.tabs.production.state import (
    ProductionState,
    advice,
    future_catch,
    managed_stock,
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
from engine.production.state_space.priors import DEFAULTS, Convention
from engine.production.state_space.rules import STANDARD, Kind, Rule
from engine.production.uncertainty import profile
from layouts.comparison import Compared
from layouts.controls import Control
from layouts.documents import Brief, Section
from layouts.panels import Answer, KeyFigure, Panel, command_panel
from layouts.production import advice as future
from layouts.production import answer as words
from layouts.production import (
    briefs,
    comparison,
    controls,
    curves,
    diagnostics,
    environment,
    fits,
    managed,
    notices,
    priors,
    rules,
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
    options = options_of(state)
    if state.is_state_space and state.view == "projection":
        whole = shared.constant_answer(options, shown)
    else:
        whole = shared.answer(options, shown)
    if options.constant_catch:
        whole = replace(whole, buttons=[controls.to_rules()])
    return whole if state.view in ("", "overview") else replace(whole, warnings=())


def is_by_rule(state: ProductionState) -> bool:
    return state.is_state_space and not state.constant_catch


def draft(state: ProductionState) -> Answer | None:
    """The lesson's slider makes a new series at each move, and its checklist would not keep up."""
    is_quick = state.is_lesson and not state.is_state_space and state.view in ("", "overview")
    return words.lesson(study(state), checked=False) if is_quick else None


def trade_offs(state: ProductionState) -> list[KeyFigure]:
    with once_fitted():
        shown = study(state)
    if is_by_rule(state):
        return [*words.key_figures(shown), *managed.compared_figures(managed_stock(state))]
    ahead = projection(state)
    figures = [*words.key_figures(shown), *(words.projected(shown, ahead) if ahead else [])]
    return [*figures, *(words.advised(shown, advice(state), outlook(state)) if state.is_state_space else [])]


def compared(state: ProductionState) -> Compared:
    with once_fitted():
        shown = study(state)
    if is_by_rule(state):
        return comparison.by_rule(managed_stock(state))
    return comparison.compared(shown, projection(state))


def brief(state: ProductionState) -> Brief:
    with once_fitted():
        shown = study(state)
    if is_by_rule(state):
        return briefs.of_rule(managed_stock(state))
    return briefs.of_fit(shown, shared.answer(options_of(state), shown), overview(state))


def report(state: ProductionState) -> list[Section]:
    with once_fitted():
        return [briefs.inputs(study(state))]


def side_controls(state: ProductionState) -> list[Control]:
    record, is_state_space = record_of(state), state.is_state_space
    shown: list[Control] = [controls.try_again()] if state.job_failed else []
    model = controls.model(state.driver, is_state_space=is_state_space)
    if state.form is Form.REFUGE or state.view == "forms":
        model.append(controls.refuge(fixed=state.fix_alpha, is_lesson=state.is_lesson))
    source = controls.source(is_example=state.table is None, is_lesson=state.is_lesson)
    used = used_indices(state)
    if is_state_space:
        if is_by_rule(state) and state.view != "projection":
            shown += controls.rule(_standard_rule(state))
            shown += [source, controls.goals()]
        else:
            shown += [*controls.constant_catch(record, future_catch(state), state.horizon), source]
        known = controls.priors(
            DEFAULTS[state.priors],
            record,
            used,
            own_r=state.resilience == controls.OWN_RANGE,
            own_start=state.depletion == controls.OWN_RANGE,
            is_start_fixed=state.start_share is not None,
            is_k_half_given=(state.k_low is None) != (state.k_high is None),
        )
        shown += [known, controls.folded_model([*model, *controls.indices(record.series)])]
    else:
        shown += [*model, source, *controls.indices(record.series)]
    if used:
        at_mid_year = is_state_space and state.priors is Convention.KAYAR
        shown.append(controls.measures(record.series, used, state.driver, rates_at_mid_year=at_mid_year))
    if state.driver is not Driver.EQUILIBRIUM:
        shown.append(controls.expert(is_state_space=is_state_space, is_vague=state.vague_process))
    return shown


def _standard_rule(state: ProductionState) -> Rule:
    """The controls are drawn even while there is no fit to choose the rule."""
    with suppress(NotReadyError, InputError):
        return STANDARD[managed_stock(state).rule.kind]
    return STANDARD[state.rule or Kind.FRACTILE]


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
    if is_by_rule(state):  # few panels, since they follow the rule's sliders
        stock = managed_stock(state)
        return [
            *rules.course(stock),
            rules.decree(stock),
            replace(tables.estimates(shown), width="full"),
            command_panel(command(state)),
        ]
    main, *others = fits.fitted_series(shown)
    panels: list[Panel]
    if state.is_state_space:
        fan = future.fan(shown, outlook(state), future_catch(state))
        panels = [fan, status.kobe(shown), main, fits.catches(shown), tables.estimates(shown)]
    elif state.is_lesson:
        panels = [curves.equilibrium([shown]), main, *curves.trajectories([shown]), tables.lesson(shown)]
    else:
        panels = [main, status.kobe(shown), *(others or [fits.catches(shown)]), tables.estimates(shown)]
    if isinstance(shown.fit, Fit) and state.form is Form.REFUGE and not state.fix_alpha:
        panels[2:2] = diagnostics.profiles(shown, {"alpha": profile(shown.fit, "alpha")})
    first, second, *rest = panels
    return [
        replace(first, width="wide"),
        replace(second, width="third"),
        *rest,
        command_panel(command(state)),
    ]


@_once_fitted
def harvest_rules(state: ProductionState) -> list[Panel]:
    stock = managed_stock(state)
    return [rules.trade_off(stock), rules.catches(stock, "third"), rules.tuning(stock), rules.decree(stock)]


@_once_fitted
def weak_and_strong_years(state: ProductionState) -> list[Panel]:
    return environment.panels(managed_stock(state))


@_once_fitted
def stock_status(state: ProductionState) -> list[Panel]:
    shown = study(state)
    fitted = [*fits.fitted_series(shown), fits.catches(shown)]
    if shown.is_state_space and not shown.status_known:
        return [*fitted, notices.withheld(shown), tables.estimates(shown)]
    return [status.kobe(shown), *fitted[:1], *status.ratios(shown), *fitted[1:], tables.estimates(shown)]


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
def checklist(state: ProductionState) -> list[Panel]:
    shown = study(state)
    panels = [tables.checklist(shown), diagnostics.residuals(shown), diagnostics.retrospective(shown)]
    if isinstance(result := shown.assessment, Assessment):
        return [*panels, *diagnostics.profiles(shown, result.profiles)]
    return [*panels, *priors.beside_posteriors(shown, result), priors.sources(shown, result)]
